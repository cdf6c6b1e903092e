// SPDX-License-Identifier: GPL-2.0 OR MIT
/* This replaces vdec_vpu_if.c. It paints NV12 where the hardware writes compressed MT21. */
#include "vcodec/decoder/vdec/vdec_h264_if.c"
#include "bitstream.h"

/* Only the MT8173's H.264 decoder is built. */
const struct vdec_common_if vdec_h264_slice_if, vdec_h264_slice_multi_if, vdec_vp8_if, vdec_vp8_slice_if, vdec_vp9_if,
	vdec_vp9_slice_lat_if, vdec_hevc_slice_multi_if, vdec_av1_slice_lat_if;
const struct mtk_vcodec_dec_pdata mtk_vdec_8183_pdata, mtk_lat_sig_core_pdata, mtk_vdec_single_core_pdata;
const struct media_device_ops mtk_vcodec_media_ops;

/* `held` are the last frames decoded: all but the newest `shown` of them wait for display. */
struct firmware { struct vdec_h264_vsi vsi; u64 held[16]; u32 count, shown, delay; };

static void push(struct h264_ring_fb_list *list, u64 fb)
{
	list->fb_list[list->write_idx].vdec_fb_va = fb;
	list->write_idx = (list->write_idx + 1) % H264_MAX_FB_NUM;
	list->count++;
}

static void release(struct firmware *fw, u32 unshown, u32 references)
{
	while (fw->count - fw->shown > unshown)
		push(&fw->vsi.list_disp, fw->held[fw->shown++]);
	for (; fw->shown && fw->count > references; fw->shown--) {
		push(&fw->vsi.list_free, fw->held[0]);
		memmove(fw->held, fw->held + 1, --fw->count * sizeof(u64));
	}
}

int vpu_dec_init(struct vdec_vpu_inst *vpu)
{
	vpu->vsi = kzalloc(sizeof(struct firmware), GFP_KERNEL);
	return 0;
}

int vpu_dec_deinit(struct vdec_vpu_inst *vpu)
{
	kfree(vpu->vsi);
	return 0;
}

/*
 * That this frees every reference frame is inferred: the driver's VP8 and VP9 layers do so here, and
 * VIDIOC_STREAMOFF relies on it to get its buffers back.
 */
int vpu_dec_reset(struct vdec_vpu_inst *vpu)
{
	release(vpu->vsi, 0, 0);
	return 0;
}

int vpu_dec_end(struct vdec_vpu_inst *vpu)
{
	return 0;
}

int vpu_dec_start(struct vdec_vpu_inst *vpu, uint32_t *data, unsigned int len)
{
	struct firmware *fw = vpu->vsi;
	struct vdec_h264_vsi *vsi = &fw->vsi;
	struct vdec_pic_info *pic = &vsi->pic;
	u64 fb = vsi->dec.vdec_fb_va;
	u32 offset = 0;
	struct unit u;

	vsi->dec.resolution_changed = 0;
	while (next_unit(vsi->dec.bs_dma, data[0], &offset, &u)) {
		if (u.nal == NAL_SPS && (u.width != pic->pic_w || u.height != pic->pic_h)) {
			*pic = (struct vdec_pic_info){ u.width, u.height, ALIGN(u.width, 64), ALIGN(u.height, 64) };
			pic->fb_sz[0] = pic->buf_w * pic->buf_h;
			pic->fb_sz[1] = pic->fb_sz[0] / 2;
			vsi->crop = (struct v4l2_rect){ 0, 0, u.width, u.height };
			fw->delay = u.delay;
			vsi->dec.dpb_sz = u.delay + 2;
			vsi->dec.resolution_changed = 1;
			break;
		}
		if (fb && is_picture(&u)) {
			struct picture p = { { vsi->dec.y_fb_dma, vsi->dec.c_fb_dma }, { pic->buf_w, pic->buf_w, pic->buf_w },
					     2, pic->pic_w, pic->pic_h };

			interleave_chroma(&p, false);
			msleep(frame_ms);
			paint(&p, u.nal == NAL_SLICE && !fw->count ? GARBAGE : u.number);
			fw->held[fw->count++] = fb;
			release(fw, fw->delay, 1);
			return 0;
		}
	}
	if (fb)
		push(&vsi->list_free, fb);
	return 0;
}
