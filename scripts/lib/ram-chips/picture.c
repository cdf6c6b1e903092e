// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Draws the scene in a given layout, and copies it to a DMA engine's addresses. */
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/unaligned.h>
#include "chips.h"

static bool stamp;
module_param(stamp, bool, 0644);
MODULE_PARM_DESC(stamp, "start each plane with the frame's number and start time");

static unsigned int strays;
module_param(strays, uint, 0644);
MODULE_PARM_DESC(strays, "the number of planes that had no valid address");

static char truth[400];
module_param_string(truth, truth, sizeof(truth), 0444);
MODULE_PARM_DESC(truth, "the last frame's raw depth, Bayer phase and black level, then its matrices");

const struct matrix to_full_601 = {
	{ 77, 150, 29, -43, -85, 128, 128, -107, -21 }, .after = { 0, 128, 128 },
};
const struct matrix to_limited_601 = {
	{ 66, 129, 25, -38, -74, 112, 112, -94, -18 }, .after = { 16, 128, 128 },
};
const struct matrix from_full_601 = {
	{ 256, 0, 359, 256, -88, -183, 256, 454, 0 }, .before = { 0, -128, -128 },
};
const struct matrix from_limited_601 = {
	{ 298, 0, 409, 298, -100, -208, 298, 516, 0 }, .before = { -16, -128, -128 },
};

static void convert(const struct matrix *matrix, int value[3])
{
	int in[3];

	for (int i = 0; i < 3; i++)
		in[i] = value[i] + matrix->before[i];
	for (int i = 0; i < 3; i++) {
		const int *row = &matrix->m[3 * i];
		int sum = row[0] * in[0] + row[1] * in[1] + row[2] * in[2];

		value[i] = clamp(((sum + 128) >> 8) + matrix->after[i], 0, 255);
	}
}

/* Eight colour bars, with a fine texture that makes a misplaced sample differ from the right one. */
static void scene(const struct picture *picture, u32 x, u32 y, int value[3])
{
	/* Bit 2 is red, bit 1 is green and bit 0 is blue. */
	static const u8 bars[] = { 7, 6, 3, 2, 5, 4, 1, 0 };
	u32 bar = bars[min((x & ~1) * 8 / picture->width, 7)];
	u32 row = y % PATTERN_ROWS;

	for (int i = 0; i < 3; i++)
		value[i] = (bar & (4 >> i) ? 200 : bar ? 24 : 0) + (x * 7 + row * 3) % 11;
	value[0] += (x / 2 + row / 2 * 2) % 5 * 2;
	value[2] += (x / 2 * 3 + row / 2) % 7;
	for (int i = 0; i < picture->stages; i++)
		convert(&picture->stage[i], value);
}

static u32 raw_sample(const struct picture *picture, u32 x, u32 y)
{
	int site = ((y & 1) << 1 | (x & 1)) ^ picture->phase;
	int range = BIT(picture->bits) - 1 - picture->black;
	int value[3];

	scene(picture, x, y, value);
	return picture->black + (value[(site + 1) / 2] * range + 127) / 255;
}

/* CSI-2 sends the top eight bits of each sample, and then a byte with all their low bits. */
static u8 *pack_raw(const struct picture *picture, u32 pixels, u32 x, u32 y, u8 *out)
{
	u32 low_bits = picture->bits - 8, low = 0;

	for (int i = 0; i < pixels; i++) {
		u32 sample = raw_sample(picture, x + i, y);

		*out++ = sample >> low_bits;
		low |= (sample & (BIT(low_bits) - 1)) << (i * low_bits);
	}
	*out++ = low;
	return out;
}

static u8 *draw_group(const struct picture *picture, const struct plane *plane, u32 x, u32 y, u8 *out)
{
	int v[3], next[3];
	u16 rgb565;

	scene(picture, x, y, v);
	rgb565 = v[0] >> 3 << 11 | v[1] >> 2 << 5 | v[2] >> 3;
	for (const char *part = plane->group; *part; part++) {
		switch (*part) {
		case 'Y':
		case 'R':
			*out++ = v[0];
			break;
		case 'U':
		case 'G':
			*out++ = v[1];
			break;
		case 'V':
		case 'B':
			*out++ = v[2];
			break;
		case 'y':
			scene(picture, x + 1, y, next);
			*out++ = next[0];
			break;
		case 'X':
			*out++ = 255;
			break;
		case '5':
		case '6':
			put_unaligned_le16(*part == '5' ? rgb565 : swab16(rgb565), out);
			out += 2;
			break;
		case 'a':
			put_unaligned_le32(3u << 30 | v[0] << 22 | v[1] << 12 | v[2] << 2, out);
			out += 4;
			break;
		case '8':
			*out++ = raw_sample(picture, x, y) >> (picture->bits - 8);
			break;
		case 'w':
			put_unaligned_le16(raw_sample(picture, x, y), out);
			out += 2;
			break;
		case 'p':
			out = pack_raw(picture, plane->pixels, x, y, out);
			break;
		}
	}
	return out;
}

/* At an odd size, subsampled planes round down. */
void set_plane(struct picture *picture, int index, const char *group, u32 pixels,
	       u32 vertical_subsampling, u32 stride)
{
	picture->plane[index] = (struct plane){
		.group = group,
		.pixels = pixels,
		.vertical_subsampling = vertical_subsampling,
		.groups = picture->width / pixels,
		.rows = picture->height / vertical_subsampling,
		.stride = stride,
	};
}

static void draw_plane(struct dma *dma, const struct picture *picture, int index)
{
	const struct plane *plane = &picture->plane[index];
	/* An odd width of packed 4:2:2 ends with the first two bytes of a group. */
	bool has_half_group = strchr(plane->group, 'y') && picture->width % 2;

	for (u32 row = 0; row < PATTERN_ROWS / plane->vertical_subsampling; row++) {
		u8 *start = dma->rows[index][row], *out = start;

		for (u32 i = 0; i < plane->groups + has_half_group && out < start + MAX_ROW_BYTES - 8; i++)
			out = draw_group(picture, plane, i * plane->pixels,
					 row * plane->vertical_subsampling, out);
		dma->row_bytes[index] = out - start - (has_half_group ? 2 : 0);
	}
}

static void write_plane(struct chip *chip, struct dma *dma, const struct plane *plane, int index)
{
	u32 stride = plane->stride ?: dma->row_bytes[index];
	u32 length = min(dma->row_bytes[index], stride);
	u64 address = dma->address[index];
	u8 *memory = phys_to_virt(address);

	if (!pfn_valid(PHYS_PFN(address)) || !pfn_valid(PHYS_PFN(address + (u64)stride * plane->rows - 1))) {
		strays++;
		return;
	}
	for (u32 y = 0; y < plane->rows; y++) {
		const u8 *row = dma->rows[index][y % (PATTERN_ROWS / plane->vertical_subsampling)];

		if (plane->is_tiled) {
			for (u32 x = 0; x < length; x += 16)
				memcpy(memory + y / 16 * 16 * stride + x * 16 + y % 16 * 16, row + x, 16);
		} else {
			memcpy(memory + y * stride, row, length);
		}
	}
	if (stamp) {
		put_unaligned_le32(chip->frame_number, memory);
		put_unaligned_le32(chip->frame_start_us, memory + 4);
	}
}

static void publish_truth(const struct picture *picture)
{
	const int *numbers = (const int *)picture->stage;
	int used = scnprintf(truth, sizeof(truth), "%u %u %u", picture->bits, picture->phase, picture->black);

	for (int i = 0; i < picture->stages * sizeof(struct matrix) / sizeof(int); i++)
		used += scnprintf(truth + used, sizeof(truth) - used, " %d", numbers[i]);
}

void write_frame(struct chip *chip, struct dma *dma, const struct picture *picture)
{
	bool has_changed = memcmp(&dma->drawn, picture, sizeof(*picture));

	if (!picture->width || !picture->height)
		return;
	publish_truth(picture);
	dma->drawn = *picture;
	for (int i = 0; i < 3 && picture->plane[i].group; i++) {
		if (has_changed)
			draw_plane(dma, picture, i);
		write_plane(chip, dma, &picture->plane[i], i);
	}
}
