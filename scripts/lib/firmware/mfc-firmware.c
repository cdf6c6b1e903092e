// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The firmware of an MFC v8, for one instance at a time. The whole driver is real. This module sees
 * its commands by polling the registers, which are RAM, and answers with the real interrupt.
 *
 * The encoder has B-frames. The driver's source shows that the firmware names the source buffer of
 * each packet. How long the firmware keeps a picture, and that its GOPs are closed, are guesses.
 */
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/platform_device.h>
#include "s5p-mfc/s5p_mfc_common.h"
#include "s5p-mfc/s5p_mfc_opr.h"
#include "bitstream.h"

#define GET(name) readl(dev->mfc_regs->name)
#define PUT(name, value) writel(value, dev->mfc_regs->name)

static struct s5p_mfc_dev *dev;

struct source { u32 luma, chroma, slice_type; };

static struct {
	struct unit header;
	struct picture picture;
	u32 period, b_frames, taken, coded;
	bool joins_header, is_nv21;
	/* The first `ready` are in coding order. The others wait for their forward reference. */
	struct source sources[8];
	u32 count, ready;
} encoder;

static struct {
	bool is_open, has_reference;
	u32 width, height, delay;
	/* The buffers that are decoded and not yet displayed. */
	u32 waiting[8], count;
} decoder;

static void start_encoding(void)
{
	u32 chroma_stride = GET(e_source_second_plane_stride), rate = GET(e_rc_frame_rate);
	u32 width = GET(e_cropped_frame_width), height = GET(e_cropped_frame_height);

	memset(&encoder, 0, sizeof(encoder));
	encoder.picture = (struct picture){ {}, { GET(e_source_first_plane_stride), chroma_stride, chroma_stride },
					    2, width, height };
	encoder.header = (struct unit){
		NAL_SPS, width, height,
		.bitrate = GET(e_rc_config) & BIT(9) ? GET(e_rc_bit_rate) : 0,
		.rate = rate & 0xffff ? (rate >> 16) / (rate & 0xffff) : 0,
	};
	encoder.period = GET(e_gop_config) & 0xffff;
	encoder.b_frames = GET(e_gop_config) >> 16 & 3;
	encoder.joins_header = GET(e_enc_options) & BIT(2);
	encoder.is_nv21 = GET(pixel_format) == 1;
	PUT(e_stream_size, write_unit(GET(e_stream_buffer_addr), &encoder.header));
	PUT(e_num_dpb, 2 + encoder.b_frames);
}

/* Makes the newest waiting picture a P-frame, and puts it before the B-frames that refer to it. */
static void close_group(void)
{
	struct source *first = encoder.sources + encoder.ready, reference;

	if (encoder.count == encoder.ready)
		return;
	reference = encoder.sources[encoder.count - 1];
	reference.slice_type = S5P_FIMV_ENC_SI_SLICE_TYPE_P;
	memmove(first + 1, first, (encoder.count - 1 - encoder.ready) * sizeof(*first));
	*first = reference;
	encoder.ready = encoder.count;
}

static void take_source(u32 luma, u32 chroma)
{
	bool is_key = encoder.period ? encoder.taken % encoder.period == 0 : !encoder.taken;

	encoder.taken++;
	if (is_key) {
		close_group();
		encoder.sources[encoder.count++] = (struct source){ luma, chroma, S5P_FIMV_ENC_SI_SLICE_TYPE_I };
		encoder.ready++;
		return;
	}
	encoder.sources[encoder.count++] = (struct source){ luma, chroma, S5P_FIMV_ENC_SI_SLICE_TYPE_B };
	if (encoder.count - encoder.ready > encoder.b_frames)
		close_group();
}

static u32 encode(bool is_last)
{
	u32 stream = GET(e_stream_buffer_addr), size = 0;
	struct unit u = encoder.header;
	struct source source;

	if (GET(e_source_first_plane_addr))
		take_source(GET(e_source_first_plane_addr), GET(e_source_second_plane_addr));
	if (is_last)
		close_group();
	if (!encoder.ready) {
		PUT(e_slice_type, -1);
		PUT(e_stream_size, 0);
		return is_last ? S5P_MFC_R2H_CMD_COMPLETE_SEQ_RET : S5P_MFC_R2H_CMD_FRAME_DONE_RET;
	}
	source = encoder.sources[0];
	memmove(encoder.sources, encoder.sources + 1, --encoder.count * sizeof(source));
	encoder.ready--;

	encoder.picture.at[0] = source.luma;
	encoder.picture.at[1] = source.chroma;
	interleave_chroma(&encoder.picture, encoder.is_nv21);
	msleep(frame_ms);
	checksum(&encoder.picture, &u);
	u.nal = source.slice_type == S5P_FIMV_ENC_SI_SLICE_TYPE_I ? NAL_IDR : NAL_SLICE;
	if (!encoder.coded++ && encoder.joins_header)
		size = write_unit(stream, &encoder.header);
	PUT(e_stream_size, size + write_unit(stream + size, &u));
	PUT(e_slice_type, source.slice_type);
	PUT(e_encoded_source_first_plane_addr, source.luma);
	PUT(e_encoded_source_second_plane_addr, source.chroma);
	return S5P_MFC_R2H_CMD_FRAME_DONE_RET;
}

/* Finds the first header, or else the first picture, of the current packet. */
static bool find(bool wants_header, struct unit *u)
{
	u32 offset = 0;

	while (next_unit(GET(d_cpb_buffer_addr), GET(d_stream_data_size), &offset, u))
		if (wants_header ? u->nal == NAL_SPS : is_picture(u))
			return true;
	return false;
}

static u32 parse_header(void)
{
	struct unit u;

	if (!find(true, &u)) {
		PUT(error_code, S5P_FIMV_ERR_NO_VALID_SEQ_HDR);
		return S5P_MFC_R2H_CMD_ERR_RET;
	}
	decoder.width = u.width;
	decoder.height = u.height;
	decoder.delay = u.delay;
	PUT(d_display_frame_width, ALIGN(u.width, 16));
	PUT(d_display_frame_height, ALIGN(u.height, 16));
	PUT(d_display_crop_info1, (-u.width & 15) << 16);
	PUT(d_display_crop_info2, (-u.height & 15) << 16);
	PUT(d_min_num_dpb, u.delay + 2);
	PUT(d_min_num_mv, u.delay + 2);
	PUT(d_decoded_nal_size, UNIT_SIZE);
	return S5P_MFC_R2H_CMD_SEQ_DONE_RET;
}

static void decode_picture(const struct unit *u)
{
	u32 free = GET(d_available_dpb_flag_lower), stride = GET(d_first_plane_dpb_stride_size), index;
	struct picture p = { {}, { stride, stride, stride }, 2, decoder.width, decoder.height };

	for (u32 k = 0; k < decoder.count; k++)
		free &= ~BIT(decoder.waiting[k]);
	if (WARN_ON(!free))
		return;
	index = __ffs(free);
	decoder.waiting[decoder.count++] = index;
	p.at[0] = GET(d_first_plane_dpb + 4 * index);
	p.at[1] = GET(d_second_plane_dpb + 4 * index);
	interleave_chroma(&p, GET(pixel_format) == 1);
	msleep(frame_ms);
	decoder.has_reference |= u->nal == NAL_IDR;
	paint(&p, decoder.has_reference ? u->number : GARBAGE);
	PUT(d_decoded_status, S5P_FIMV_DEC_STATUS_DECODING_DISPLAY);
	PUT(d_decoded_first_plane_addr, p.at[0]);
	PUT(d_decoded_frame_type, S5P_FIMV_DECODE_FRAME_P_FRAME);
	PUT(d_display_frame_type, S5P_FIMV_DECODE_FRAME_P_FRAME);
}

static u32 decode(bool is_last)
{
	struct unit u;

	PUT(d_decoded_status, 0);
	PUT(d_decoded_nal_size, GET(d_stream_data_size));
	PUT(d_display_status, is_last ? S5P_FIMV_DEC_STATUS_DECODING_EMPTY : S5P_FIMV_DEC_STATUS_DECODING_ONLY);
	if (find(true, &u) && (u.width != decoder.width || u.height != decoder.height)) {
		PUT(d_display_status, S5P_FIMV_DEC_STATUS_RESOLUTION_INC);
		return S5P_MFC_R2H_CMD_FRAME_DONE_RET;
	}
	if (find(false, &u))
		decode_picture(&u);
	if (decoder.count > (is_last ? 0 : decoder.delay)) {
		PUT(d_display_status, is_last ? S5P_FIMV_DEC_STATUS_DISPLAY_ONLY : S5P_FIMV_DEC_STATUS_DECODING_DISPLAY);
		PUT(d_display_first_plane_addr, GET(d_first_plane_dpb + 4 * decoder.waiting[0]));
		memmove(decoder.waiting, decoder.waiting + 1, --decoder.count * sizeof(u32));
	}
	return S5P_MFC_R2H_CMD_FRAME_DONE_RET;
}

/* Returns the reply, which for most commands has the command's own number. */
static u32 execute(u32 command)
{
	bool is_last = command == S5P_FIMV_CH_LAST_FRAME_V6;

	PUT(error_code, 0);
	switch (command) {
	case S5P_FIMV_H2R_CMD_OPEN_INSTANCE_V6:
		decoder.is_open = GET(codec_type) == S5P_FIMV_CODEC_H264_DEC_V6;
		fallthrough;
	case S5P_FIMV_H2R_CMD_FLUSH_V6:
		decoder.count = 0;
		decoder.has_reference = false;
		break;
	case S5P_FIMV_CH_SEQ_HEADER_V6:
		if (decoder.is_open)
			return parse_header();
		start_encoding();
		break;
	case S5P_FIMV_CH_FRAME_START_V6:
	case S5P_FIMV_CH_LAST_FRAME_V6:
		return decoder.is_open ? decode(is_last) : encode(is_last);
	}
	return command;
}

static int firmware(void *unused)
{
	for (;; usleep_range(2000, 3000)) {
		u32 reply;

		mfc_write(dev, 3, S5P_FIMV_MFC_BUS_RESET_CTRL);
		if (GET(risc_on)) {
			PUT(risc_on, 0);
			reply = S5P_MFC_R2H_CMD_FW_STATUS_RET;
		} else if (GET(host2risc_int)) {
			PUT(host2risc_int, 0);
			reply = execute(GET(host2risc_command));
		} else {
			continue;
		}
		PUT(risc2host_command, reply);
		irq_set_irqchip_state(dev->irq, IRQCHIP_STATE_PENDING, true);
	}
	return 0;
}

static int __init start(void)
{
	dev = dev_get_drvdata(bus_find_device_by_name(&platform_bus_type, NULL, "80400000.mfc"));
	return PTR_ERR_OR_ZERO(kthread_run(firmware, NULL, "mfc"));
}
module_init(start);
MODULE_LICENSE("GPL");
MODULE_DESCRIPTION("Stub firmware for s5p-mfc");
