/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A model of the camera chips of cameras.dtsi, whose registers are RAM. For each frame it reads what
 * the real drivers have programmed into the sensor and the receiver, writes a known picture where the
 * receiver would, sets the status register and raises the interrupt. It uses nothing of V4L2, so it
 * is independent evidence of where the samples are.
 *
 * Registers have the names that their drivers use. docs/platforms.md describes the picture and the
 * module's parameters.
 */
#ifndef RAM_CHIPS_H
#define RAM_CHIPS_H

#include <linux/bits.h>
#include <linux/bitfield.h>
#include <linux/io.h>
#include <linux/kernel.h>

/* The picture repeats after this many rows. */
#define PATTERN_ROWS 26
#define MAX_ROW_BYTES 16384

/* A colour conversion: out = m * (in + before) / 256 + after */
struct matrix {
	int m[9], before[3], after[3];
};

extern const struct matrix to_full_601, to_limited_601, from_full_601, from_limited_601;

/*
 * One colour plane in memory. `group` has a character for each part of a group of `pixels` pixels:
 *   Y U V, R G B   the three components of the first pixel
 *   y              the luma of the second pixel
 *   X              a filler byte
 *   5, 6           RGB565, little-endian and big-endian
 *   a              ARGB2101010
 *   8, w           a raw sample in a byte, and in a 16-bit word
 *   p              raw samples, packed as on CSI-2
 */
struct plane {
	const char *group;
	u32 pixels;
	u32 vertical_subsampling;
	u32 groups, rows;
	/* 0 if the rows follow each other without padding. */
	u32 stride;
	/* The plane is stored in tiles of 16x16 bytes. */
	u32 is_tiled;
};

struct picture {
	u32 width, height;
	/* For raw data: the depth, the position of red in the Bayer pattern, and the black level. */
	u32 bits, phase, black;
	/* The conversions that the scene has passed through. */
	u32 stages;
	struct matrix stage[3];
	struct plane plane[3];
};

/* One DMA engine. */
struct dma {
	bool is_active;
	u64 address[3];
	/* The rows of the last picture, which are drawn again only when it changes. */
	struct picture drawn;
	u8 (*rows)[PATTERN_ROWS][MAX_ROW_BYTES];
	u32 row_bytes[3];
};

struct chip {
	const struct receiver *receiver;
	const struct sensor *sensor;
	/* The first and the third range of the device's `reg` property. */
	void __iomem *registers, *third_range;
	int irq, i2c_address;
	/* Which of two sets of address registers the next frame uses. */
	int bank;
	u32 frame_number, frame_start_us;
	/* What the sensor sends, with plane 0 as it is on the bus. The width is 0 if it sends nothing. */
	struct picture picture;
	struct dma dma[2];
};

enum event { FRAME_START, FRAME_MIDDLE, FRAME_END, NO_SIGNAL };

struct sensor {
	const char *compatible;
	void (*read)(struct chip *chip, struct picture *picture);
};

struct receiver {
	const char *compatible;
	void (*handle)(struct chip *chip, enum event event);
	/*
	 * RAM has no shadow or write-to-clear registers. Where a driver depends on one between two
	 * events, `intercept` runs whenever the driver calls the function `symbol`.
	 */
	const char *symbol;
	void (*intercept)(struct chip *chip);
};

extern const struct sensor imx219, ov5640, tc358743;
extern const struct receiver cfe, imx7_csi, imx8mp_isp, isi, rkcif, rkisp1, sun6i, unicam;

#define GET(reg) readl(chip->registers + (reg))
#define SET(reg, value) writel(value, chip->registers + (reg))
#define FIELD(reg, mask) FIELD_GET(mask, GET(reg))

bool test_and_clear(struct chip *chip, u32 reg, u32 mask);
void raise_irq(struct chip *chip, u32 status_reg, u32 status);

void set_plane(struct picture *picture, int index, const char *group, u32 pixels,
	       u32 vertical_subsampling, u32 stride);
void write_frame(struct chip *chip, struct dma *dma, const struct picture *picture);

#endif
