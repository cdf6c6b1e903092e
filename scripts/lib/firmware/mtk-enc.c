// SPDX-License-Identifier: GPL-2.0 OR MIT
/* This replaces venc_vpu_if.c. The driver's H.264 layer is included for its private structures. */
#include "vcodec/encoder/venc/venc_h264_if.c"
#include "bitstream.h"

const struct venc_common_if venc_vp8_if; /* There is no VP8 node. */

struct firmware { struct venc_h264_vsi vsi; struct venc_enc_param param; };

int vpu_enc_init(struct venc_vpu_inst *vpu)
{
	struct firmware *fw = kzalloc(sizeof(*fw), GFP_KERNEL);

	for (int i = 0; i < VENC_H264_VPU_WORK_BUF_MAX; i++)
		fw->vsi.work_bufs[i].size = 64;
	vpu->vsi = fw;
	return 0;
}

int vpu_enc_deinit(struct venc_vpu_inst *vpu)
{
	kfree(vpu->vsi);
	return 0;
}

int vpu_enc_set_param(struct venc_vpu_inst *vpu, enum venc_set_param_type id, struct venc_enc_param *param)
{
	struct firmware *fw = vpu->vsi;

	if (id == VENC_SET_PARAM_ENC)
		fw->param = *param;
	if (id == VENC_SET_PARAM_ADJUST_BITRATE)
		fw->param.bitrate = param->bitrate;
	if (id == VENC_SET_PARAM_ADJUST_FRAMERATE)
		fw->param.frm_rate = param->frm_rate;
	return 0;
}

int vpu_enc_encode(struct venc_vpu_inst *vpu, unsigned int mode, struct venc_frm_buf *frame,
		   struct mtk_vcodec_mem *out, struct venc_frame_info *info)
{
	struct venc_enc_param *param = &((struct firmware *)vpu->vsi)->param;
	struct venc_h264_inst *instance = container_of(vpu, struct venc_h264_inst, vpu_inst);
	struct unit u = { mode == H264_BS_MODE_SPS ? NAL_SPS : NAL_PPS, param->width, param->height };

	vpu->ctx->irq_status = mode == H264_BS_MODE_SPS ? MTK_VENC_IRQ_STATUS_SPS : MTK_VENC_IRQ_STATUS_PPS;
	if (mode == H264_BS_MODE_FRAME) {
		u32 stride = param->buf_width, format = param->input_yuv_fmt;
		struct picture p = { { frame->fb_addr[0].dma_addr, frame->fb_addr[1].dma_addr, frame->fb_addr[2].dma_addr },
				     { stride, stride, stride }, 1, param->width, param->height };

		if (format == VENC_YUV_FORMAT_NV12 || format == VENC_YUV_FORMAT_NV21)
			interleave_chroma(&p, format == VENC_YUV_FORMAT_NV21);
		else
			p.stride[1] = p.stride[2] = stride / 2;
		if (format == VENC_YUV_FORMAT_YV12)
			swap(p.at[1], p.at[2]);
		msleep(frame_ms);
		checksum(&p, &u);
		vpu->is_key_frm = info->frm_type == VENC_H264_IDR_FRM;
		u.nal = vpu->is_key_frm ? NAL_IDR : NAL_SLICE;
		vpu->ctx->irq_status = MTK_VENC_IRQ_STATUS_FRM;
	}
	u.bitrate = param->bitrate;
	u.rate = param->frm_rate;
	writel(write_unit(out->dma_addr, &u), instance->hw_base + VENC_PIC_BITSTREAM_BYTE_CNT);
	return 0;
}
