// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The first CSI-2 channel of the Raspberry Pi 5's camera front end. */
#include "chips.h"

#define CSI2_STATUS	0x00
#define   IRQ_FS	BIT(0)
#define   IRQ_FE_ACK	BIT(8)
#define CH_CTRL		0x28
#define   DMA_EN	BIT(0)
#define   CH_MODE	GENMASK(2, 1)
#define   MODE_REMAP	1
#define CH_ADDR0	0x2c
#define CH_STRIDE	0x30
#define CH_LENGTH	0x34

/* In the third range of registers. */
#define MIPICFG_INTS	0x34
#define   INT_CSI_DMA	BIT(0)

/* Addresses and lengths are in units of 16 bytes. Each address is used for one frame. */
static void handle(struct chip *chip, enum event event)
{
	struct picture picture = chip->picture;
	struct dma *dma = chip->dma;

	if (test_and_clear(chip, CSI2_STATUS, ~0) || !(GET(CH_CTRL) & DMA_EN))
		dma->is_active = false;
	if (!(GET(CH_CTRL) & DMA_EN))
		return;
	writel(INT_CSI_DMA, chip->third_range + MIPICFG_INTS);
	if (event == FRAME_START) {
		dma->address[0] = (u64)GET(CH_ADDR0) << 4;
		dma->is_active = test_and_clear(chip, CH_ADDR0, ~0);
		raise_irq(chip, CSI2_STATUS, IRQ_FS);
	}
	if (event != FRAME_END || !dma->is_active)
		return;
	if (FIELD(CH_CTRL, CH_MODE) == MODE_REMAP) {
		/* Each sample moves to the top of a 16-bit word. */
		picture.black <<= 16 - picture.bits;
		picture.bits = 16;
		set_plane(&picture, 0, "w", 1, 1, 0);
	}
	picture.plane[0].stride = GET(CH_STRIDE) << 4;
	picture.plane[0].rows = min(picture.height, GET(CH_LENGTH) / GET(CH_STRIDE));
	write_frame(chip, dma, &picture);
	raise_irq(chip, CSI2_STATUS, IRQ_FE_ACK);
}

const struct receiver cfe = { "raspberrypi,rp1-cfe", handle };
