/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The bitstream of the stub firmware. It has the framing of H.264's Annex B, with one unit for each
 * header and each picture. After its start code and its type, a unit is a line of nine hexadecimal
 * numbers, so nothing in it can be mistaken for a start code.
 *
 * An encoder records what it read and how it was configured. A decoder paints a pattern that depends
 * on the picture's number.
 */
#include <linux/delay.h>
#include <linux/io.h>
#include <linux/module.h>

enum { NAL_SLICE = 1, NAL_IDR = 5, NAL_SPS = 7, NAL_PPS = 8 };

struct unit {
	u8 nal;
	u32 width, height;
	u32 delay;	/* in an SPS, how many frames a decoder holds back for reordering */
	u32 number;	/* a decoder paints this picture; an encoder stores its first luma sample */
	u32 sum[3];	/* checksums of the visible Y, Cb and Cr samples that an encoder read */
	u32 bitrate;	/* 0 without rate control */
	u32 rate;	/* frames per second */
};

#define START_CODE "\0\0\0\1"
#define UNIT_FIELDS "%08x %08x %08x %08x %08x %08x %08x %08x %08x\n"
#define UNIT_SIZE (5 + 9 * 9)

/* The number of the picture that a decoder paints when a reference frame is missing. */
#define GARBAGE 0xee

/* A 4:2:0 picture, where the driver says that it is. `step` is 2 for interleaved chroma. */
struct picture {
	dma_addr_t at[3];
	u32 stride[3], step, width, height;
};

static int frame_ms = 3;
module_param(frame_ms, int, 0644);
MODULE_PARM_DESC(frame_ms, "the time that one picture takes");

static inline bool is_picture(const struct unit *u)
{
	return u->nal == NAL_SLICE || u->nal == NAL_IDR;
}

/* Returns the number of bytes written. */
static inline u32 write_unit(dma_addr_t address, const struct unit *u)
{
	char line[UNIT_SIZE + 1] = START_CODE;

	snprintf(line + 4, sizeof(line) - 4, "%c" UNIT_FIELDS, u->nal, u->width, u->height, u->delay, u->number,
		 u->sum[0], u->sum[1], u->sum[2], u->bitrate, u->rate);
	memcpy(phys_to_virt(address), line, UNIT_SIZE);
	return UNIT_SIZE;
}

/* Returns false if the UNIT_SIZE bytes at `bytes` are not a unit. */
static inline bool parse_unit(const u8 *bytes, struct unit *u)
{
	char line[UNIT_SIZE + 1] = {};

	memcpy(line, bytes, UNIT_SIZE);
	u->nal = line[4];
	return !memcmp(line, START_CODE, 4) &&
	       sscanf(line + 5, UNIT_FIELDS, &u->width, &u->height, &u->delay, &u->number,
		      &u->sum[0], &u->sum[1], &u->sum[2], &u->bitrate, &u->rate) == 9;
}

/* Reads the next unit of a packet at or after `*offset`, and moves the offset past it. */
static inline bool next_unit(dma_addr_t packet, u32 size, u32 *offset, struct unit *u)
{
	const u8 *bytes = phys_to_virt(packet);

	for (; *offset + UNIT_SIZE <= size; ++*offset) {
		if (!bytes[*offset] && parse_unit(bytes + *offset, u)) {
			*offset += UNIT_SIZE;
			return true;
		}
	}
	return false;
}

/* Turns a picture whose second address is that of interleaved chroma into one with three addresses. */
static inline void interleave_chroma(struct picture *p, bool cr_first)
{
	p->step = 2;
	p->at[2] = p->at[1] + !cr_first;
	p->at[1] += cr_first;
}

static inline void checksum(const struct picture *p, struct unit *u)
{
	for (int c = 0; c < 3; c++) {
		u32 sum = 0, shift = c ? 1 : 0, step = c ? p->step : 1, width = p->width >> shift;

		for (u32 y = 0; y < p->height >> shift; y++) {
			const u8 *row = phys_to_virt(p->at[c] + y * p->stride[c]);

			for (u32 x = 0; x < width; x++)
				sum = sum * 31 + row[x * step];
		}
		u->sum[c] = sum;
	}
	u->number = *(u8 *)phys_to_virt(p->at[0]);
}

static inline void paint(const struct picture *p, u32 number)
{
	for (int c = 0; c < 3; c++) {
		u32 shift = c ? 1 : 0, step = c ? p->step : 1, width = p->width >> shift;

		for (u32 y = 0; y < p->height >> shift; y++) {
			u8 *row = phys_to_virt(p->at[c] + y * p->stride[c]);

			for (u32 x = 0; x < width; x++)
				row[x * step] = 3 * x + 7 * y + 85 * c + number;
		}
	}
}
