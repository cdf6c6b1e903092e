// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The first MIPI channel of Rockchip's RK3568 video capture unit. */
#include "chips.h"

#define MIPI_CTRL0		0x080
#define   CAP_EN		BIT(0)
#define   COMPACT_EN		BIT(6)
#define FRAME_ADDR_Y(bank)	(0x0a4 + 4 * (bank))
#define FRAME_VLW_Y(bank)	(0x0b4 + 4 * (bank))
#define MIPI_INTSTAT		0x128
#define   FRAME_DONE(bank)	BIT(8 + (bank))

static void handle(struct chip *chip, enum event event)
{
	struct picture picture = chip->picture;
	struct dma *dma = chip->dma;

	if (!(GET(MIPI_CTRL0) & CAP_EN) || event == NO_SIGNAL) {
		dma->is_active = false;
		chip->bank = 0;
	} else if (event == FRAME_START) {
		dma->is_active = true;
		dma->address[0] = GET(FRAME_ADDR_Y(chip->bank));
	} else if (event == FRAME_END && dma->is_active) {
		if (picture.bits > 8 && !(GET(MIPI_CTRL0) & COMPACT_EN))
			set_plane(&picture, 0, "w", 1, 1, 0);
		picture.plane[0].stride = GET(FRAME_VLW_Y(chip->bank));
		write_frame(chip, dma, &picture);
		raise_irq(chip, MIPI_INTSTAT, FRAME_DONE(chip->bank));
		chip->bank ^= 1;
	}
}

const struct receiver rkcif = { "rockchip,rk3568-vicap", handle };
