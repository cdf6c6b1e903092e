/* The format and control calls as a C program would make them. */
#include <errno.h>
#include <linux/videodev2.h>
#include <stdlib.h>
#include <sys/ioctl.h>

static inline void repeat(int fd, unsigned long request, unsigned count)
{
	while (count--) {
		struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE };
		int result;

		if (request != VIDIOC_G_FMT) {
			format.fmt.pix_mp.pixelformat = V4L2_PIX_FMT_YUV444M;
			format.fmt.pix_mp.width = 640;
			format.fmt.pix_mp.height = 360;
			format.fmt.pix_mp.num_planes = 3;
		}
		do
			result = ioctl(fd, request, &format);
		while (result < 0 && errno == EINTR);
		if (result < 0)
			abort();
	}
}

void baseline_try(int fd, unsigned count) { repeat(fd, VIDIOC_TRY_FMT, count); }
void baseline_get(int fd, unsigned count) { repeat(fd, VIDIOC_G_FMT, count); }
void baseline_set(int fd, unsigned count) { repeat(fd, VIDIOC_S_FMT, count); }

static inline void repeat_control(int fd, unsigned long request, unsigned count)
{
	while (count--) {
		struct v4l2_control control = { .id = V4L2_CID_BRIGHTNESS, .value = 100 };

		if (ioctl(fd, request, &control) < 0)
			abort();
	}
}

void baseline_get_control(int fd, unsigned count) { repeat_control(fd, VIDIOC_G_CTRL, count); }
void baseline_set_control(int fd, unsigned count) { repeat_control(fd, VIDIOC_S_CTRL, count); }
