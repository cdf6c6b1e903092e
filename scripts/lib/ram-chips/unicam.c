// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The CSI-2 receiver of the Raspberry Pi 4 and earlier. */
#include "chips.h"

#define CTRL		0x000
#define   CPE		BIT(0)
#define STA		0x004
#define   IS		BIT(14)
#define ICTL		0x100
#define   LIP		GENMASK(6, 5)
#define ISTA		0x104
#define   FSI		BIT(0)
#define   FEI		BIT(1)
#define   LCI		BIT(2)
#define IPIPE		0x10c
#define   PPM		GENMASK(9, 7)
#define   PPM_PACK16	5
#define IBSA0		0x110
#define IBEA0		0x114
#define IBLS		0x118

static void handle(struct chip *chip, enum event event)
{
	static const u32 interrupts[] = { [FRAME_START] = FSI, [FRAME_MIDDLE] = LCI, [FRAME_END] = FEI };
	struct picture picture = chip->picture;
	struct dma *dma = chip->dma;
	/* The second address is the end of the buffer. */
	u64 *start = &dma->address[0], *end = &dma->address[1];

	if (test_and_clear(chip, ICTL, LIP) || !(GET(CTRL) & CPE))
		dma->is_active = false;
	if (event == FRAME_START && (GET(CTRL) & CPE)) {
		dma->is_active = true;
		*start = GET(IBSA0);
		*end = GET(IBEA0);
	}
	if (!dma->is_active || event == NO_SIGNAL)
		return;
	if (event == FRAME_END && *end > *start) {
		if (FIELD(IPIPE, PPM) == PPM_PACK16)
			set_plane(&picture, 0, "w", 1, 1, 0);
		picture.plane[0].stride = GET(IBLS);
		picture.plane[0].rows = min_t(u32, picture.height, (*end - *start) / GET(IBLS));
		write_frame(chip, dma, &picture);
	}
	SET(STA, IS);
	raise_irq(chip, ISTA, interrupts[event]);
}

const struct receiver unicam = { "brcm,bcm2835-unicam", handle };
