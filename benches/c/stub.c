/*
 * An ioctl to preload, so that callgrind counts the caller's work alone. It is a camera with
 * YUV444M at any size from 16 to $RANGE in steps of 16, a frame rate, a compose rectangle and
 * controls.
 */
#include <errno.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned long calls;

__attribute__((destructor)) static void report(void)
{
	if (getenv("RANGE"))
		printf("%lu\n", calls);
}

int ioctl(int fd, unsigned long request, void *argument)
{
	struct v4l2_pix_format_mplane *format = &((struct v4l2_format *)argument)->fmt.pix_mp;
		struct v4l2_frmsizeenum *sizes = argument;
	struct v4l2_query_ext_ctrl *control = argument;

	(void)fd;
	calls += (unsigned)request != VIDIOC_QUERYCAP;
	switch ((unsigned)request) {
	case VIDIOC_QUERYCAP:
		((struct v4l2_capability *)argument)->capabilities = V4L2_CAP_VIDEO_CAPTURE_MPLANE;
		return 0;
	case VIDIOC_G_FMT:
		format->width = format->height = 640;
		/* fall through */
	case VIDIOC_S_FMT:
	case VIDIOC_TRY_FMT:
		format->pixelformat = V4L2_PIX_FMT_YUV444M;
		format->width &= ~15;
		format->height &= ~15;
		format->num_planes = 3;
		for (int plane = 0; plane < 3; plane++) {
			format->plane_fmt[plane].bytesperline = format->width;
			format->plane_fmt[plane].sizeimage = format->width * format->height;
		}
		return 0;
	case VIDIOC_ENUM_FRAMESIZES:
		if (sizes->index)
			break;
		unsigned max = atoi(getenv("RANGE"));

		sizes->type = V4L2_FRMSIZE_TYPE_STEPWISE;
		sizes->stepwise = (struct v4l2_frmsize_stepwise){ 16, max, 16, 16, max, 16 };
		return 0;
	case VIDIOC_G_PARM:
		((struct v4l2_streamparm *)argument)->parm.capture.timeperframe = (struct v4l2_fract){ 1, 30 };
		return 0;
		case VIDIOC_QUERY_EXT_CTRL:
		control->type = V4L2_CTRL_TYPE_INTEGER;
		control->maximum = 255;
		control->step = control->elems = 1;
		control->elem_size = 4;
		return 0;
	case VIDIOC_G_CTRL:
	case VIDIOC_S_CTRL:
	case VIDIOC_G_EXT_CTRLS:
	case VIDIOC_S_EXT_CTRLS:
	case VIDIOC_G_SELECTION:
	case VIDIOC_S_SELECTION:
		return 0;
	}
	errno = EINVAL;
	return -1;
}
