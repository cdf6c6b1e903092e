// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Reads a sensor's registers from ram-i2c.c, and describes the picture that the sensor sends. */
#include <linux/i2c.h>
#include <linux/module.h>
#include "chips.h"

#define I2C_BUS 10

static bool pedestal;
module_param(pedestal, bool, 0644);
MODULE_PARM_DESC(pedestal, "add the imx219's black level");

static u32 read16(struct chip *chip, u16 reg)
{
	struct i2c_adapter *bus = i2c_get_adapter(I2C_BUS);
	u8 address[] = { reg >> 8, reg }, value[2] = {};
	struct i2c_msg messages[] = {
		{ chip->i2c_address, 0, 2, address },
		{ chip->i2c_address, I2C_M_RD, 2, value },
	};

	i2c_transfer(bus, messages, 2);
	i2c_put_adapter(bus);
	return value[0] << 8 | value[1];
}

static u32 read8(struct chip *chip, u16 reg)
{
	return read16(chip, reg) >> 8;
}

static void set_bayer(struct picture *picture, u32 bits, u32 phase)
{
	picture->bits = clamp(bits, 8, 12);
	picture->phase = phase;
	if (picture->bits == 8)
		set_plane(picture, 0, "8", 1, 1, 0);
	else
		set_plane(picture, 0, "p", 8 / (picture->bits - 8), 1, 0);
}

#define IMX219_MODE_SELECT	0x0100
#define IMX219_X_OUTPUT_SIZE	0x016c
#define IMX219_Y_OUTPUT_SIZE	0x016e
#define IMX219_ORIENTATION	0x0172
#define IMX219_CSI_DATA_FORMAT	0x018c

static void imx219_read(struct chip *chip, struct picture *picture)
{
	if (!read8(chip, IMX219_MODE_SELECT))
		return;
	picture->width = read16(chip, IMX219_X_OUTPUT_SIZE);
	picture->height = read16(chip, IMX219_Y_OUTPUT_SIZE);
	set_bayer(picture, read8(chip, IMX219_CSI_DATA_FORMAT), read8(chip, IMX219_ORIENTATION) & 3);
	if (pedestal)
		picture->black = BIT(picture->bits) / 16;
}

const struct sensor imx219 = { "sony,imx219", imx219_read };

#define OV5640_SYS_CTRL0	0x3008
#define OV5640_IO_MIPI_CTRL00	0x300e
#define OV5640_TIMING_DVPHO	0x3808
#define OV5640_TIMING_DVPVO	0x380a
#define OV5640_FORMAT_CONTROL00	0x4300

static bool ov5640_is_streaming(struct chip *chip)
{
	u32 port = read8(chip, OV5640_IO_MIPI_CTRL00);

	/* Either the CSI-2 port is on, or the parallel port is selected and the sensor is awake. */
	return port == 0x45 || (port == 0x18 && read8(chip, OV5640_SYS_CTRL0) == 2);
}

static void ov5640_read(struct chip *chip, struct picture *picture)
{
	u32 format = read8(chip, OV5640_FORMAT_CONTROL00);

	if (!ov5640_is_streaming(chip))
		return;
	picture->width = read16(chip, OV5640_TIMING_DVPHO);
	picture->height = read16(chip, OV5640_TIMING_DVPVO);
	switch (format) {
	case 0x00 ... 0x03:
		set_bayer(picture, 8, 3 - format);
		break;
	case 0x23:
		/* This assumes the order of CSI-2, which sends blue first. */
		set_plane(picture, 0, "BGR", 1, 1, 0);
		break;
	case 0x30 ... 0x3f:
		/* Its driver reports full range. */
		picture->stage[picture->stages++] = to_full_601;
		set_plane(picture, 0, format == 0x30 ? "YUyV" : "UYVy", 2, 1, 0);
		break;
	default:
		set_plane(picture, 0, format == 0x6f ? "5" : "6", 1, 1, 0);
	}
}

const struct sensor ov5640 = { "ovti,ov5640", ov5640_read };

#define TC358743_VOUT_SET2	0x8573
#define TC358743_SEL422		BIT(7)

/* The size is that of the signal in cameras.dtsi. */
static void tc358743_read(struct chip *chip, struct picture *picture)
{
	picture->width = 1280;
	picture->height = 720;
	if (read8(chip, TC358743_VOUT_SET2) & TC358743_SEL422) {
		picture->stage[picture->stages++] = to_limited_601;
		set_plane(picture, 0, "UYVy", 2, 1, 0);
	} else {
		set_plane(picture, 0, "BGR", 1, 1, 0);
	}
}

const struct sensor tc358743 = { "toshiba,tc358743", tc358743_read };
