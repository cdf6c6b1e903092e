// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Rockchip's ISP1, which the i.MX8MP has too. DMA engine 0 is the main path, and 1 is the self path. */
#include "chips.h"

#define ISP_CTRL		0x0400
#define   ISP_ENABLE		BIT(0)
#define   ISP_MODE		GENMASK(3, 1)	/* 0 passes raw data through. */
#define   CSM_Y_FULL		BIT(13)
#define ISP_CC_COEFF(i)		(0x0570 + 4 * (i))
#define ISP_MIS			0x05c4
#define   ISP_FRAME		BIT(1)
#define   ISP_V_START		BIT(6)
#define DUAL_CROP_CTRL		0x0880
#define DUAL_CROP_H_SIZE(self)	((self) ? 0x089c : 0x088c)
#define RSZ_CTRL(self)		((self) ? 0x1000 : 0x0c00)
#define MI_CTRL			0x1400
#define   MP_ENABLE		(BIT(0) | BIT(3))
#define   SP_ENABLE		BIT(1)
#define   SP_Y_FULL_YUV2RGB	BIT(8)
#define   MP_WRITE_FORMAT	GENMASK(23, 22)
#define   SP_WRITE_FORMAT	GENMASK(25, 24)
#define   SP_OUTPUT		GENMASK(30, 28)
#define MI_INIT			0x1404
#define   SOFT_UPDATE		BIT(4)
#define MI_SP_Y_LLENGTH		0x144c
#define MI_CTRL_SHD		0x1474
#define MI_MIS			0x1500
#define MI_XTD_FORMAT_CTRL	0x1548
#define MI_MP_Y_LLENGTH		0x1550
#define MI_OUTPUT_ALIGN_FORMAT	0x155c
#define ISP_IS_H_SIZE		0x2310

enum { WRITE_PLANAR, WRITE_SEMI_PLANAR, WRITE_PACKED };
enum { OUTPUT_RGB565 = 4 };
/* In the order of their enable bits in RSZ_CTRL. */
enum scaler { LUMA_WIDTH, CHROMA_WIDTH, LUMA_HEIGHT, CHROMA_HEIGHT };

static u32 scaled(struct chip *chip, int self, enum scaler scaler, u32 size)
{
	static const u32 ratio_offsets[] = { 0x04, 0x08, 0x10, 0x14 };
	u32 control = GET(RSZ_CTRL(self)), ratio = GET(RSZ_CTRL(self) + ratio_offsets[scaler]);

	if (!(control & BIT(scaler)) || !ratio)
		return size;
	if (control & BIT(4 + scaler))
		return 1 + (size - 1) * 65536 / ratio;
	return 1 + (size - 1) * ratio / 65536;
}

/* Copies the address registers to their shadows. */
static void latch(struct chip *chip, int self)
{
	static const u32 addresses[2][3] = { { 0x1408, 0x141c, 0x142c }, { 0x143c, 0x1450, 0x1460 } };
	int shift = chip->receiver == &imx8mp_isp ? 2 : 0;

	for (int i = 0; i < 3; i++)
		chip->dma[self].address[i] = (u64)GET(addresses[self][i]) << shift;
	chip->dma[self].is_active = GET(MI_CTRL) & (self ? SP_ENABLE : MP_ENABLE);
}

/* The driver writes the addresses of two buffers to one register, and forces an update between them. */
static void intercept(struct chip *chip)
{
	if (test_and_clear(chip, MI_INIT, SOFT_UPDATE)) {
		latch(chip, 0);
		latch(chip, 1);
		chip->bank = 0;
	}
}

/* Makes YUV of raw data. The black level stays, because no program has asked to subtract it. */
static void demosaic(struct chip *chip, struct picture *picture)
{
	int black = picture->black >> (picture->bits - 8), gain = 256 - black;
	struct matrix *csm = &picture->stage[1];

	picture->stage[0] = (struct matrix){
		{ gain, 0, 0, 0, gain, 0, 0, 0, gain }, .after = { black, black, black },
	};
	*csm = (struct matrix){ .after = { GET(ISP_CTRL) & CSM_Y_FULL ? 0 : 16, 128, 128 } };
	for (int i = 0; i < 9; i++)
		csm->m[i] = 2 * sign_extend32(GET(ISP_CC_COEFF(i)), 8);
	picture->bits = 0;
	picture->stages = 2;
}

/* The length of a luma row in pixels; 0 where the path has no such register. */
static u32 line_length(struct chip *chip, int self)
{
	if (self)
		return GET(MI_SP_Y_LLENGTH);
	return chip->receiver == &imx8mp_isp ? GET(MI_MP_Y_LLENGTH) : 0;
}

static void write_path(struct chip *chip, int self)
{
	struct picture picture = chip->picture;
	bool is_cropped = GET(DUAL_CROP_CTRL) >> (2 * self) & 3;
	u32 size = is_cropped ? DUAL_CROP_H_SIZE(self) : ISP_IS_H_SIZE;
	u32 width = GET(size), height = GET(size + 4), line = line_length(chip, self);
	u32 format = self ? FIELD(MI_CTRL, SP_WRITE_FORMAT) : FIELD(MI_CTRL, MP_WRITE_FORMAT);
	u32 output = self ? FIELD(MI_CTRL, SP_OUTPUT) : 0;
	bool is_raw = !FIELD(ISP_CTRL, ISP_MODE);

	picture.width = scaled(chip, self, LUMA_WIDTH, width);
	picture.height = scaled(chip, self, LUMA_HEIGHT, height);
	if (picture.bits && !is_raw)
		demosaic(chip, &picture);

	if (is_raw) {
		set_plane(&picture, 0, format ? "w" : "8", 1, 1, line * (format ? 2 : 1));
	} else if (output >= OUTPUT_RGB565) {
		bool is_565 = output == OUTPUT_RGB565;

		picture.stage[picture.stages++] =
			GET(MI_CTRL) & SP_Y_FULL_YUV2RGB ? from_full_601 : from_limited_601;
		set_plane(&picture, 0, is_565 ? "5" : "BGRX", 1, 1, line * (is_565 ? 2 : 4));
	} else if (format == WRITE_PACKED) {
		bool swaps_bytes = GET(MI_OUTPUT_ALIGN_FORMAT) & BIT(self ? 4 : 1);

		set_plane(&picture, 0, swaps_bytes ? "UYVy" : "YUyV", 2, 1, line * 2);
	} else {
		struct plane chroma = {
			.pixels = 2,
			.groups = scaled(chip, self, CHROMA_WIDTH, width / 2),
			.rows = scaled(chip, self, CHROMA_HEIGHT, height),
			.stride = format == WRITE_PLANAR ? line / 2 : line,
		};

		chroma.vertical_subsampling = chroma.rows < picture.height ? 2 : 1;
		set_plane(&picture, 0, "Y", 1, 1, line);
		picture.plane[1] = picture.plane[2] = chroma;
		if (format == WRITE_PLANAR) {
			picture.plane[1].group = "U";
			picture.plane[2].group = "V";
		} else {
			picture.plane[1].group = GET(MI_XTD_FORMAT_CTRL) & BIT(self) ? "VU" : "UV";
		}
	}
	write_frame(chip, &chip->dma[self], &picture);
}

/* Here `bank` is 1 once a frame has started. */
static void handle(struct chip *chip, enum event event)
{
	u32 done = 0;

	if (!(GET(ISP_CTRL) & ISP_ENABLE))
		return;
	if (event == FRAME_START) {
		chip->bank = 1;
		raise_irq(chip, ISP_MIS, ISP_V_START);
	}
	if (event != FRAME_END || !chip->bank)
		return;
	for (int self = 0; self < 2; self++) {
		if (chip->dma[self].is_active) {
			write_path(chip, self);
			done |= BIT(self);
		}
		latch(chip, self);
	}
	SET(MI_CTRL_SHD, chip->dma[0].is_active | chip->dma[1].is_active << 1);
	raise_irq(chip, MI_MIS, done);
	raise_irq(chip, ISP_MIS, ISP_FRAME);
}

const struct receiver rkisp1 = { "rockchip,rk3399-cif-isp", handle, "rkisp1_set_next_buf", intercept };
const struct receiver imx8mp_isp = { "fsl,imx8mp-isp", handle, "rkisp1_set_next_buf", intercept };
