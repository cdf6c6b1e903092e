// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The first channel of NXP's i.MX8 Image Sensing Interface. */
#include "chips.h"

#define CHNL_CTRL		0x00
#define   CHNL_EN		BIT(31)
#define CHNL_IMG_CTRL		0x04
#define   CSC_BYPASS		BIT(0)
#define   CSC_FROM_RGB		BIT(2)
#define   CROP_EN		BIT(7)
#define   FORMAT		GENMASK(29, 24)
#define CHNL_STS		0x14
#define   BUF_ACTIVE(bank)	BIT(8 + (bank))
#define   FRM_STRD		BIT(29)
#define CHNL_CROP_ULC		0x20
#define CHNL_CROP_LRC		0x24
#define CHNL_CSC_COEFF0		0x28
#define CHNL_OUT_BUF_ADDR(bank)	((bank) ? 0x8c : 0x70)
#define CHNL_OUT_BUF_PITCH	0x7c
#define CHNL_SCL_IMG_CFG	0x98

enum { YUV444_3P = 0x12, YUV422_1P = 0x20, YUV422_2P = 0x21, YUV420_2P = 0x31 };

/* The formats with one group for each pixel. */
static const char *const packed[] = {
	"XBGR", "RGBX", "BGRX", "XBGR", "RGBX", "BGRX", "BGR", "RGB",
	[0x09] = "a", [0x0a] = "5", [0x0b] = "8", [0x0f] = "w", [0x13] = "YUVX",
};

/* The interrupt handler reads the status a second time, and expects it to have been cleared. */
static void intercept(struct chip *chip)
{
	if (GET(CHNL_STS) != ~0u)
		SET(CHNL_STS, 0);
}

/* Each register holds two values: first the nine coefficients, and then three offsets. */
static void read_matrix(struct chip *chip, struct matrix *csc)
{
	int *offsets = GET(CHNL_IMG_CTRL) & CSC_FROM_RGB ? csc->after : csc->before;

	for (int i = 0; i < 12; i++) {
		u32 value = GET(CHNL_CSC_COEFF0 + i / 2 * 4) >> (i % 2 * 16);

		if (i < 9)
			csc->m[i] = sign_extend32(value, 10);
		else
			offsets[i - 9] = sign_extend32(value, 8);
	}
}

static void write_channel(struct chip *chip)
{
	struct picture picture = chip->picture;
	u32 format = FIELD(CHNL_IMG_CTRL, FORMAT), pitch = GET(CHNL_OUT_BUF_PITCH);
	u32 size = ror32(GET(CHNL_SCL_IMG_CFG), 16);

	if (GET(CHNL_IMG_CTRL) & CROP_EN)
		size = GET(CHNL_CROP_LRC) - GET(CHNL_CROP_ULC);
	picture.width = size >> 16;
	picture.height = size & 0xffff;
	if (!(GET(CHNL_IMG_CTRL) & CSC_BYPASS))
		read_matrix(chip, &picture.stage[picture.stages++]);

	set_plane(&picture, 0, "Y", 1, 1, pitch);
	switch (format) {
	case YUV422_1P:
		set_plane(&picture, 0, "YUyV", 2, 1, pitch);
		break;
	case YUV422_2P:
	case YUV420_2P:
		set_plane(&picture, 1, "UV", 2, format == YUV420_2P ? 2 : 1, pitch);
		break;
	case YUV444_3P:
		set_plane(&picture, 1, "U", 1, 1, pitch);
		set_plane(&picture, 2, "V", 1, 1, pitch);
		break;
	default:
		if (format < ARRAY_SIZE(packed))
			picture.plane[0].group = packed[format];
	}
	write_frame(chip, chip->dma, &picture);
}

static void handle(struct chip *chip, enum event event)
{
	struct dma *dma = chip->dma;
	bool is_enabled = GET(CHNL_CTRL) & CHNL_EN;

	if (test_and_clear(chip, CHNL_STS, ~0) || !is_enabled) {
		dma->is_active = false;
		chip->bank = 0;
	}
	if (event == FRAME_START && is_enabled) {
		for (int i = 0; i < 3; i++)
			dma->address[i] = GET(CHNL_OUT_BUF_ADDR(chip->bank) + 4 * i);
		dma->is_active = true;
	}
	if (event == FRAME_END && dma->is_active) {
		write_channel(chip);
		chip->bank ^= 1;
		raise_irq(chip, CHNL_STS, FRM_STRD | BUF_ACTIVE(chip->bank));
	}
}

const struct receiver isi = { "fsl,imx8mp-isi", handle, "mxc_isi_channel_set_outbuf", intercept };
