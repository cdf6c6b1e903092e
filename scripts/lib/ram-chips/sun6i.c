// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Allwinner's parallel camera interface. */
#include "chips.h"

#define CAP			0x08
#define   VCAP_ON		BIT(1)
#define CH_CFG			0x44
#define   INPUT_SEQ_VU		BIT(8)
#define   OUTPUT_FMT		GENMASK(19, 16)
#define   INPUT_FMT		GENMASK(23, 20)
#define   INPUT_YUV422		3
#define CH_FIFO_ADDR(i)		(0x50 + 8 * (i))
#define CH_INT_STA		0x74
#define   FD			BIT(1)
#define   VS			BIT(7)
#define CH_BUF_LEN		0x88
#define   LUMA_LINE		GENMASK(13, 0)
#define   CHROMA_LINE		GENMASK(29, 16)

/* The first output format of each kind. An odd number is 4:2:0. */
enum { OUTPUT_SEMI_PLANAR = 4, OUTPUT_TILED = 8 };

static void set_yuv_planes(struct chip *chip, struct picture *picture)
{
	u32 output = FIELD(CH_CFG, OUTPUT_FMT), subsampling = 1 + output % 2;
	u32 luma = FIELD(CH_BUF_LEN, LUMA_LINE), chroma = FIELD(CH_BUF_LEN, CHROMA_LINE);
	/* The driver swaps Cb and Cr by misstating their order on the bus. */
	bool is_swapped = GET(CH_CFG) & INPUT_SEQ_VU;
	u64 *address = chip->dma->address;

	set_plane(picture, 0, "Y", 1, 1, luma);
	if (output < OUTPUT_SEMI_PLANAR) {
		set_plane(picture, 1, is_swapped ? "V" : "U", 2, subsampling, chroma);
		set_plane(picture, 2, is_swapped ? "U" : "V", 2, subsampling, chroma);
	} else {
		set_plane(picture, 1, is_swapped ? "VU" : "UV", 2, subsampling, chroma);
	}
	if (output >= OUTPUT_TILED) {
		picture->plane[0].is_tiled = picture->plane[1].is_tiled = true;
		/*
		 * For tiles the driver leaves an earlier buffer's address in the chroma register.
		 * Writing there would corrupt the guest's memory, so the plane counts as a stray.
		 */
		address[1] = 0;
	}
}

static void handle(struct chip *chip, enum event event)
{
	struct picture picture = chip->picture;
	struct dma *dma = chip->dma;
	bool is_enabled = GET(CAP) & VCAP_ON;

	if (test_and_clear(chip, CH_INT_STA, ~0) || !is_enabled)
		dma->is_active = false;
	if (event == FRAME_START && is_enabled) {
		for (int i = 0; i < 3; i++)
			dma->address[i] = (u64)GET(CH_FIFO_ADDR(i)) << 2;
		dma->is_active = true;
		raise_irq(chip, CH_INT_STA, VS);
	}
	if (event != FRAME_END || !dma->is_active)
		return;
	picture.plane[0].stride = FIELD(CH_BUF_LEN, LUMA_LINE);
	if (FIELD(CH_CFG, INPUT_FMT) == INPUT_YUV422)
		set_yuv_planes(chip, &picture);
	write_frame(chip, dma, &picture);
	raise_irq(chip, CH_INT_STA, FD);
}

const struct receiver sun6i = { "allwinner,sun50i-a64-csi", handle };
