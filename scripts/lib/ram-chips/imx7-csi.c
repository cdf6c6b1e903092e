// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The CSI bridge of NXP's i.MX6UL, i.MX7 and i.MX8MM. */
#include "chips.h"

#define CSICR3			0x08
#define   TWO_8BIT_SENSOR	BIT(3)
#define   FRMCNT_RST		BIT(15)
#define CSISR			0x18
#define   DMA_TSF_DONE(bank)	BIT(19 + (bank))
#define CSIDMASA_FB(bank)	(0x28 + 4 * (bank))
#define CSIIMAG_PARA		0x34
#define   IMAGE_WIDTH		GENMASK(31, 16)
#define CSICR18			0x48
#define   CSI_HW_ENABLE		BIT(31)

static void handle(struct chip *chip, enum event event)
{
	struct picture picture = chip->picture;
	struct dma *dma = chip->dma;
	bool is_enabled = GET(CSICR18) & CSI_HW_ENABLE;

	if (test_and_clear(chip, CSICR3, FRMCNT_RST) || !is_enabled) {
		dma->is_active = false;
		chip->bank = 0;
	}
	if (event == FRAME_START && is_enabled) {
		dma->is_active = true;
		dma->address[0] = GET(CSIDMASA_FB(chip->bank));
		SET(CSISR, 0);
	}
	if (event != FRAME_END || !dma->is_active)
		return;
	if (picture.bits > 8)
		set_plane(&picture, 0, "w", 1, 1, 0);
	picture.plane[0].stride = FIELD(CSIIMAG_PARA, IMAGE_WIDTH) << FIELD(CSICR3, TWO_8BIT_SENSOR);
	write_frame(chip, dma, &picture);
	raise_irq(chip, CSISR, DMA_TSF_DONE(chip->bank));
	chip->bank ^= 1;
}

const struct receiver imx7_csi = { "fsl,imx7-csi", handle };
