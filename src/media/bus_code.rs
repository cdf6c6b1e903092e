//! The table of media bus codes and their properties.

use crate::format::FourCc;
use crate::pixel::Component::{self, B, G, R};

/// What the samples of a bus code represent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Samples {
    /// The pattern, and the bits of a sample before any compression.
    Bayer([Component; 4], u32),
    /// The bits of a sample.
    Grey(u32),
    Rgb,
    Yuv,
    Jpeg,
    /// HSV, metadata, vendor-specific codes and unknown codes.
    Other,
}

const BGGR: [Component; 4] = [B, G, G, R];
const GBRG: [Component; 4] = [G, B, R, G];
const GRBG: [Component; 4] = [G, R, B, G];
const RGGB: [Component; 4] = [R, G, G, B];

/// One row of the table. Numbers that do not apply to a code are 0.
pub(super) struct Properties {
    pub samples: Samples,
    /// The clock cycles that one pixel takes, rounded up.
    pub cycles: u32,
    /// The bits that each clock cycle transfers.
    pub bus_width: u32,
    pixel_formats: &'static [FourCc],
}

macro_rules! bus_codes {
    ($(
        $code:ident = $value:literal, $kernel:tt, $samples:expr, $cycles:literal x $width:literal,
        [$($fourcc:ident)*];
    )*) => {
        open_enum! {
            /// A media bus code, which describes how pixels are transferred over a link. A
            /// [`FourCc`] describes how they are stored in memory.
            ///
            /// It prints as the kernel's name without the `MEDIA_BUS_FMT_` prefix, as in `media-ctl`.
            ///
            /// ```
            /// use v4l2_mplane::{BusCode, FourCc};
            ///
            /// assert_eq!(BusCode::SRGGB10_1X10.to_string(), "SRGGB10_1X10");
            /// assert!(BusCode::SRGGB10_1X10.pixel_formats().contains(&FourCc::SRGGB10P));
            /// ```
            #[doc(alias = "mbus_code")]
            BusCode { $($code = $value, $kernel, stringify!($code);)* }
        }

        impl BusCode {
            pub(super) fn properties(self) -> Properties {
                use Samples::*;
                match self {
                    $(Self::$code => Properties {
                        samples: $samples,
                        cycles: $cycles,
                        bus_width: $width,
                        pixel_formats: &[$(FourCc::$fourcc),*],
                    },)*
                    _ => Properties { samples: Other, cycles: 0, bus_width: 0, pixel_formats: &[] },
                }
            }
        }
    };
}

// The columns are the name, the value, the kernel's name, the samples, the clock cycles by the bus
// width, and the pixel formats that store the samples unchanged.
bus_codes! {
    FIXED = 0x0001, "MEDIA_BUS_FMT_FIXED", Other, 0 x 0, [];
    RGB444_1X12 = 0x1016, "MEDIA_BUS_FMT_RGB444_1X12", Rgb, 1 x 12, [];
    RGB444_2X8_PADHI_BE = 0x1001, "MEDIA_BUS_FMT_RGB444_2X8_PADHI_BE", Rgb, 2 x 8, [];
    RGB444_2X8_PADHI_LE = 0x1002, "MEDIA_BUS_FMT_RGB444_2X8_PADHI_LE", Rgb, 2 x 8, [];
    RGB555_2X8_PADHI_BE = 0x1003, "MEDIA_BUS_FMT_RGB555_2X8_PADHI_BE", Rgb, 2 x 8, [XRGB555X];
    RGB555_2X8_PADHI_LE = 0x1004, "MEDIA_BUS_FMT_RGB555_2X8_PADHI_LE", Rgb, 2 x 8, [XRGB555];
    RGB565_1X16 = 0x1017, "MEDIA_BUS_FMT_RGB565_1X16", Rgb, 1 x 16, [RGB565];
    BGR565_2X8_BE = 0x1005, "MEDIA_BUS_FMT_BGR565_2X8_BE", Rgb, 2 x 8, [];
    BGR565_2X8_LE = 0x1006, "MEDIA_BUS_FMT_BGR565_2X8_LE", Rgb, 2 x 8, [];
    RGB565_2X8_BE = 0x1007, "MEDIA_BUS_FMT_RGB565_2X8_BE", Rgb, 2 x 8, [RGB565X];
    RGB565_2X8_LE = 0x1008, "MEDIA_BUS_FMT_RGB565_2X8_LE", Rgb, 2 x 8, [RGB565];
    RGB666_1X18 = 0x1009, "MEDIA_BUS_FMT_RGB666_1X18", Rgb, 1 x 18, [];
    RGB666_2X9_BE = 0x1025, "MEDIA_BUS_FMT_RGB666_2X9_BE", Rgb, 2 x 9, [];
    BGR666_1X18 = 0x1023, "MEDIA_BUS_FMT_BGR666_1X18", Rgb, 1 x 18, [];
    RBG888_1X24 = 0x100e, "MEDIA_BUS_FMT_RBG888_1X24", Rgb, 1 x 24, [];
    RGB666_1X24_CPADHI = 0x1015, "MEDIA_BUS_FMT_RGB666_1X24_CPADHI", Rgb, 1 x 24, [];
    BGR666_1X24_CPADHI = 0x1024, "MEDIA_BUS_FMT_BGR666_1X24_CPADHI", Rgb, 1 x 24, [];
    RGB565_1X24_CPADHI = 0x1022, "MEDIA_BUS_FMT_RGB565_1X24_CPADHI", Rgb, 1 x 24, [];
    RGB666_1X7X3_SPWG = 0x1010, "MEDIA_BUS_FMT_RGB666_1X7X3_SPWG", Rgb, 7 x 3, [];
    BGR888_1X24 = 0x1013, "MEDIA_BUS_FMT_BGR888_1X24", Rgb, 1 x 24, [BGR24 RGB24];
    BGR888_3X8 = 0x101b, "MEDIA_BUS_FMT_BGR888_3X8", Rgb, 3 x 8, [BGR24 RGB24];
    GBR888_1X24 = 0x1014, "MEDIA_BUS_FMT_GBR888_1X24", Rgb, 1 x 24, [];
    RGB888_1X24 = 0x100a, "MEDIA_BUS_FMT_RGB888_1X24", Rgb, 1 x 24, [RGB24 BGR24];
    RGB888_2X12_BE = 0x100b, "MEDIA_BUS_FMT_RGB888_2X12_BE", Rgb, 2 x 12, [];
    RGB888_2X12_LE = 0x100c, "MEDIA_BUS_FMT_RGB888_2X12_LE", Rgb, 2 x 12, [];
    RGB888_3X8 = 0x101c, "MEDIA_BUS_FMT_RGB888_3X8", Rgb, 3 x 8, [RGB24 BGR24];
    RGB888_3X8_DELTA = 0x101d, "MEDIA_BUS_FMT_RGB888_3X8_DELTA", Rgb, 3 x 8, [];
    RGB888_1X7X4_SPWG = 0x1011, "MEDIA_BUS_FMT_RGB888_1X7X4_SPWG", Rgb, 7 x 4, [];
    RGB888_1X7X4_JEIDA = 0x1012, "MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA", Rgb, 7 x 4, [];
    RGB666_1X30_CPADLO = 0x101e, "MEDIA_BUS_FMT_RGB666_1X30_CPADLO", Rgb, 1 x 30, [];
    RGB888_1X30_CPADLO = 0x101f, "MEDIA_BUS_FMT_RGB888_1X30_CPADLO", Rgb, 1 x 30, [];
    ARGB8888_1X32 = 0x100d, "MEDIA_BUS_FMT_ARGB8888_1X32", Rgb, 1 x 32, [ARGB32];
    RGB888_1X32_PADHI = 0x100f, "MEDIA_BUS_FMT_RGB888_1X32_PADHI", Rgb, 1 x 32, [];
    RGB101010_1X30 = 0x1018, "MEDIA_BUS_FMT_RGB101010_1X30", Rgb, 1 x 30, [];
    RGB101010_1X7X5_SPWG = 0x1026, "MEDIA_BUS_FMT_RGB101010_1X7X5_SPWG", Rgb, 7 x 5, [];
    RGB101010_1X7X5_JEIDA = 0x1027, "MEDIA_BUS_FMT_RGB101010_1X7X5_JEIDA", Rgb, 7 x 5, [];
    RGB666_1X36_CPADLO = 0x1020, "MEDIA_BUS_FMT_RGB666_1X36_CPADLO", Rgb, 1 x 36, [];
    RGB888_1X36_CPADLO = 0x1021, "MEDIA_BUS_FMT_RGB888_1X36_CPADLO", Rgb, 1 x 36, [];
    RGB121212_1X36 = 0x1019, "MEDIA_BUS_FMT_RGB121212_1X36", Rgb, 1 x 36, [];
    RGB161616_1X48 = 0x101a, "MEDIA_BUS_FMT_RGB161616_1X48", Rgb, 1 x 48, [];
    RGB202020_1X60 = 0x1028, "MEDIA_BUS_FMT_RGB202020_1X60", Rgb, 1 x 60, [];
    Y8_1X8 = 0x2001, "MEDIA_BUS_FMT_Y8_1X8", Grey(8), 1 x 8, [GREY];
    UV8_1X8 = 0x2015, "MEDIA_BUS_FMT_UV8_1X8", Other, 1 x 8, [UV8];
    UYVY8_1_5X8 = 0x2002, "MEDIA_BUS_FMT_UYVY8_1_5X8", Yuv, 2 x 8, [];
    VYUY8_1_5X8 = 0x2003, "MEDIA_BUS_FMT_VYUY8_1_5X8", Yuv, 2 x 8, [];
    YUYV8_1_5X8 = 0x2004, "MEDIA_BUS_FMT_YUYV8_1_5X8", Yuv, 2 x 8, [];
    YVYU8_1_5X8 = 0x2005, "MEDIA_BUS_FMT_YVYU8_1_5X8", Yuv, 2 x 8, [];
    UYVY8_2X8 = 0x2006, "MEDIA_BUS_FMT_UYVY8_2X8", Yuv, 2 x 8, [UYVY];
    VYUY8_2X8 = 0x2007, "MEDIA_BUS_FMT_VYUY8_2X8", Yuv, 2 x 8, [VYUY];
    YUYV8_2X8 = 0x2008, "MEDIA_BUS_FMT_YUYV8_2X8", Yuv, 2 x 8, [YUYV];
    YVYU8_2X8 = 0x2009, "MEDIA_BUS_FMT_YVYU8_2X8", Yuv, 2 x 8, [YVYU];
    Y10_1X10 = 0x200a, "MEDIA_BUS_FMT_Y10_1X10", Grey(10), 1 x 10, [Y10 Y10P Y10BPACK IPU3_Y10];
    Y10_2X8_PADHI_LE = 0x202c, "MEDIA_BUS_FMT_Y10_2X8_PADHI_LE", Grey(10), 2 x 8, [];
    UYVY10_2X10 = 0x2018, "MEDIA_BUS_FMT_UYVY10_2X10", Yuv, 2 x 10, [];
    VYUY10_2X10 = 0x2019, "MEDIA_BUS_FMT_VYUY10_2X10", Yuv, 2 x 10, [];
    YUYV10_2X10 = 0x200b, "MEDIA_BUS_FMT_YUYV10_2X10", Yuv, 2 x 10, [Y210];
    YVYU10_2X10 = 0x200c, "MEDIA_BUS_FMT_YVYU10_2X10", Yuv, 2 x 10, [];
    Y12_1X12 = 0x2013, "MEDIA_BUS_FMT_Y12_1X12", Grey(12), 1 x 12, [Y12 Y12P];
    UYVY12_2X12 = 0x201c, "MEDIA_BUS_FMT_UYVY12_2X12", Yuv, 2 x 12, [];
    VYUY12_2X12 = 0x201d, "MEDIA_BUS_FMT_VYUY12_2X12", Yuv, 2 x 12, [];
    YUYV12_2X12 = 0x201e, "MEDIA_BUS_FMT_YUYV12_2X12", Yuv, 2 x 12, [Y212];
    YVYU12_2X12 = 0x201f, "MEDIA_BUS_FMT_YVYU12_2X12", Yuv, 2 x 12, [];
    Y14_1X14 = 0x202d, "MEDIA_BUS_FMT_Y14_1X14", Grey(14), 1 x 14, [Y14 Y14P];
    Y16_1X16 = 0x202e, "MEDIA_BUS_FMT_Y16_1X16", Grey(16), 1 x 16, [Y16];
    UYVY8_1X16 = 0x200f, "MEDIA_BUS_FMT_UYVY8_1X16", Yuv, 1 x 16, [UYVY];
    VYUY8_1X16 = 0x2010, "MEDIA_BUS_FMT_VYUY8_1X16", Yuv, 1 x 16, [VYUY];
    YUYV8_1X16 = 0x2011, "MEDIA_BUS_FMT_YUYV8_1X16", Yuv, 1 x 16, [YUYV];
    YVYU8_1X16 = 0x2012, "MEDIA_BUS_FMT_YVYU8_1X16", Yuv, 1 x 16, [YVYU];
    YDYUYDYV8_1X16 = 0x2014, "MEDIA_BUS_FMT_YDYUYDYV8_1X16", Yuv, 1 x 16, [];
    UYVY10_1X20 = 0x201a, "MEDIA_BUS_FMT_UYVY10_1X20", Yuv, 1 x 20, [];
    VYUY10_1X20 = 0x201b, "MEDIA_BUS_FMT_VYUY10_1X20", Yuv, 1 x 20, [];
    YUYV10_1X20 = 0x200d, "MEDIA_BUS_FMT_YUYV10_1X20", Yuv, 1 x 20, [Y210];
    YVYU10_1X20 = 0x200e, "MEDIA_BUS_FMT_YVYU10_1X20", Yuv, 1 x 20, [];
    VUY8_1X24 = 0x2024, "MEDIA_BUS_FMT_VUY8_1X24", Yuv, 1 x 24, [];
    YUV8_1X24 = 0x2025, "MEDIA_BUS_FMT_YUV8_1X24", Yuv, 1 x 24, [YUV24];
    UYYVYY8_0_5X24 = 0x2026, "MEDIA_BUS_FMT_UYYVYY8_0_5X24", Yuv, 1 x 24, [];
    UYVY12_1X24 = 0x2020, "MEDIA_BUS_FMT_UYVY12_1X24", Yuv, 1 x 24, [];
    VYUY12_1X24 = 0x2021, "MEDIA_BUS_FMT_VYUY12_1X24", Yuv, 1 x 24, [];
    YUYV12_1X24 = 0x2022, "MEDIA_BUS_FMT_YUYV12_1X24", Yuv, 1 x 24, [Y212];
    YVYU12_1X24 = 0x2023, "MEDIA_BUS_FMT_YVYU12_1X24", Yuv, 1 x 24, [];
    YUV10_1X30 = 0x2016, "MEDIA_BUS_FMT_YUV10_1X30", Yuv, 1 x 30, [];
    UYYVYY10_0_5X30 = 0x2027, "MEDIA_BUS_FMT_UYYVYY10_0_5X30", Yuv, 1 x 30, [];
    AYUV8_1X32 = 0x2017, "MEDIA_BUS_FMT_AYUV8_1X32", Yuv, 1 x 32, [AYUV32];
    UYYVYY12_0_5X36 = 0x2028, "MEDIA_BUS_FMT_UYYVYY12_0_5X36", Yuv, 1 x 36, [];
    YUV12_1X36 = 0x2029, "MEDIA_BUS_FMT_YUV12_1X36", Yuv, 1 x 36, [];
    YUV16_1X48 = 0x202a, "MEDIA_BUS_FMT_YUV16_1X48", Yuv, 1 x 48, [];
    UYYVYY16_0_5X48 = 0x202b, "MEDIA_BUS_FMT_UYYVYY16_0_5X48", Yuv, 1 x 48, [];
    SBGGR8_1X8 = 0x3001, "MEDIA_BUS_FMT_SBGGR8_1X8", Bayer(BGGR, 8), 1 x 8, [SBGGR8];
    SGBRG8_1X8 = 0x3013, "MEDIA_BUS_FMT_SGBRG8_1X8", Bayer(GBRG, 8), 1 x 8, [SGBRG8];
    SGRBG8_1X8 = 0x3002, "MEDIA_BUS_FMT_SGRBG8_1X8", Bayer(GRBG, 8), 1 x 8, [SGRBG8];
    SRGGB8_1X8 = 0x3014, "MEDIA_BUS_FMT_SRGGB8_1X8", Bayer(RGGB, 8), 1 x 8, [SRGGB8];
    SBGGR10_ALAW8_1X8 = 0x3015, "MEDIA_BUS_FMT_SBGGR10_ALAW8_1X8", Bayer(BGGR, 10), 1 x 8, [SBGGR10ALAW8];
    SGBRG10_ALAW8_1X8 = 0x3016, "MEDIA_BUS_FMT_SGBRG10_ALAW8_1X8", Bayer(GBRG, 10), 1 x 8, [SGBRG10ALAW8];
    SGRBG10_ALAW8_1X8 = 0x3017, "MEDIA_BUS_FMT_SGRBG10_ALAW8_1X8", Bayer(GRBG, 10), 1 x 8, [SGRBG10ALAW8];
    SRGGB10_ALAW8_1X8 = 0x3018, "MEDIA_BUS_FMT_SRGGB10_ALAW8_1X8", Bayer(RGGB, 10), 1 x 8, [SRGGB10ALAW8];
    SBGGR10_DPCM8_1X8 = 0x300b, "MEDIA_BUS_FMT_SBGGR10_DPCM8_1X8", Bayer(BGGR, 10), 1 x 8, [SBGGR10DPCM8];
    SGBRG10_DPCM8_1X8 = 0x300c, "MEDIA_BUS_FMT_SGBRG10_DPCM8_1X8", Bayer(GBRG, 10), 1 x 8, [SGBRG10DPCM8];
    SGRBG10_DPCM8_1X8 = 0x3009, "MEDIA_BUS_FMT_SGRBG10_DPCM8_1X8", Bayer(GRBG, 10), 1 x 8, [SGRBG10DPCM8];
    SRGGB10_DPCM8_1X8 = 0x300d, "MEDIA_BUS_FMT_SRGGB10_DPCM8_1X8", Bayer(RGGB, 10), 1 x 8, [SRGGB10DPCM8];
    SBGGR10_2X8_PADHI_BE = 0x3003, "MEDIA_BUS_FMT_SBGGR10_2X8_PADHI_BE", Bayer(BGGR, 10), 2 x 8, [];
    SBGGR10_2X8_PADHI_LE = 0x3004, "MEDIA_BUS_FMT_SBGGR10_2X8_PADHI_LE", Bayer(BGGR, 10), 2 x 8, [];
    SBGGR10_2X8_PADLO_BE = 0x3005, "MEDIA_BUS_FMT_SBGGR10_2X8_PADLO_BE", Bayer(BGGR, 10), 2 x 8, [];
    SBGGR10_2X8_PADLO_LE = 0x3006, "MEDIA_BUS_FMT_SBGGR10_2X8_PADLO_LE", Bayer(BGGR, 10), 2 x 8, [];
    SBGGR10_1X10 = 0x3007, "MEDIA_BUS_FMT_SBGGR10_1X10", Bayer(BGGR, 10), 1 x 10, [SBGGR10 SBGGR10P IPU3_SBGGR10];
    SGBRG10_1X10 = 0x300e, "MEDIA_BUS_FMT_SGBRG10_1X10", Bayer(GBRG, 10), 1 x 10, [SGBRG10 SGBRG10P IPU3_SGBRG10];
    SGRBG10_1X10 = 0x300a, "MEDIA_BUS_FMT_SGRBG10_1X10", Bayer(GRBG, 10), 1 x 10, [SGRBG10 SGRBG10P IPU3_SGRBG10];
    SRGGB10_1X10 = 0x300f, "MEDIA_BUS_FMT_SRGGB10_1X10", Bayer(RGGB, 10), 1 x 10, [SRGGB10 SRGGB10P IPU3_SRGGB10];
    SBGGR12_1X12 = 0x3008, "MEDIA_BUS_FMT_SBGGR12_1X12", Bayer(BGGR, 12), 1 x 12, [SBGGR12 SBGGR12P];
    SGBRG12_1X12 = 0x3010, "MEDIA_BUS_FMT_SGBRG12_1X12", Bayer(GBRG, 12), 1 x 12, [SGBRG12 SGBRG12P];
    SGRBG12_1X12 = 0x3011, "MEDIA_BUS_FMT_SGRBG12_1X12", Bayer(GRBG, 12), 1 x 12, [SGRBG12 SGRBG12P];
    SRGGB12_1X12 = 0x3012, "MEDIA_BUS_FMT_SRGGB12_1X12", Bayer(RGGB, 12), 1 x 12, [SRGGB12 SRGGB12P];
    SBGGR14_1X14 = 0x3019, "MEDIA_BUS_FMT_SBGGR14_1X14", Bayer(BGGR, 14), 1 x 14, [SBGGR14 SBGGR14P];
    SGBRG14_1X14 = 0x301a, "MEDIA_BUS_FMT_SGBRG14_1X14", Bayer(GBRG, 14), 1 x 14, [SGBRG14 SGBRG14P];
    SGRBG14_1X14 = 0x301b, "MEDIA_BUS_FMT_SGRBG14_1X14", Bayer(GRBG, 14), 1 x 14, [SGRBG14 SGRBG14P];
    SRGGB14_1X14 = 0x301c, "MEDIA_BUS_FMT_SRGGB14_1X14", Bayer(RGGB, 14), 1 x 14, [SRGGB14 SRGGB14P];
    SBGGR16_1X16 = 0x301d, "MEDIA_BUS_FMT_SBGGR16_1X16", Bayer(BGGR, 16), 1 x 16, [SBGGR16];
    SGBRG16_1X16 = 0x301e, "MEDIA_BUS_FMT_SGBRG16_1X16", Bayer(GBRG, 16), 1 x 16, [SGBRG16];
    SGRBG16_1X16 = 0x301f, "MEDIA_BUS_FMT_SGRBG16_1X16", Bayer(GRBG, 16), 1 x 16, [SGRBG16];
    SRGGB16_1X16 = 0x3020, "MEDIA_BUS_FMT_SRGGB16_1X16", Bayer(RGGB, 16), 1 x 16, [SRGGB16];
    SBGGR20_1X20 = 0x3021, "MEDIA_BUS_FMT_SBGGR20_1X20", Bayer(BGGR, 20), 1 x 20, [];
    SGBRG20_1X20 = 0x3022, "MEDIA_BUS_FMT_SGBRG20_1X20", Bayer(GBRG, 20), 1 x 20, [];
    SGRBG20_1X20 = 0x3023, "MEDIA_BUS_FMT_SGRBG20_1X20", Bayer(GRBG, 20), 1 x 20, [];
    SRGGB20_1X20 = 0x3024, "MEDIA_BUS_FMT_SRGGB20_1X20", Bayer(RGGB, 20), 1 x 20, [];
    JPEG_1X8 = 0x4001, "MEDIA_BUS_FMT_JPEG_1X8", Jpeg, 1 x 8, [JPEG MJPEG];
    S5C_UYVY_JPEG_1X8 = 0x5001, "MEDIA_BUS_FMT_S5C_UYVY_JPEG_1X8", Other, 1 x 8, [];
    AHSV8888_1X32 = 0x6001, "MEDIA_BUS_FMT_AHSV8888_1X32", Other, 1 x 32, [HSV32];
    METADATA_FIXED = 0x7001, "MEDIA_BUS_FMT_METADATA_FIXED", Other, 0 x 0, [];
    META_8 = 0x8001, "MEDIA_BUS_FMT_META_8", Other, 1 x 8, [];
    META_10 = 0x8002, "MEDIA_BUS_FMT_META_10", Other, 1 x 10, [];
    META_12 = 0x8003, "MEDIA_BUS_FMT_META_12", Other, 1 x 12, [];
    META_14 = 0x8004, "MEDIA_BUS_FMT_META_14", Other, 1 x 14, [];
    META_16 = 0x8005, "MEDIA_BUS_FMT_META_16", Other, 1 x 16, [];
    META_20 = 0x8006, "MEDIA_BUS_FMT_META_20", Other, 1 x 20, [];
    META_24 = 0x8007, "MEDIA_BUS_FMT_META_24", Other, 1 x 24, [];
}

impl BusCode {
    /// Returns the pixel formats that store this code's samples without converting them, with the
    /// most common one first.
    ///
    /// A receiver may offer other formats too. [`Device::formats_for`](crate::Device::formats_for)
    /// lists those of a particular video node.
    pub fn pixel_formats(self) -> &'static [FourCc] {
        self.properties().pixel_formats
    }

    /// The number of bits that each clock cycle transfers.
    pub(crate) fn bus_width(self) -> u32 {
        self.properties().bus_width
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The kernel's naming scheme is in Documentation/userspace-api/media/v4l/subdev-formats.rst, and
    /// media-bus-format.h gives each kind of code a range of values.
    #[test]
    fn the_table_agrees_with_the_names_and_values_of_the_codes() {
        let named = (0..0x9000).map(BusCode).filter(|code| !code.to_string().starts_with("0x"));
        let mut checked = 0;
        for code in named.filter(|code| (0x1000..0x4000).contains(&code.0)) {
            let (name, Properties { samples, cycles, bus_width, .. }) =
                (code.to_string(), code.properties());
            let is_right = match samples {
                Samples::Bayer([a, b, c, d], bits) => {
                    name.starts_with(&format!("S{a:?}{b:?}{c:?}{d:?}{bits}_"))
                }
                Samples::Grey(bits) => name.starts_with(&format!("Y{bits}_")),
                Samples::Rgb => code.0 >> 12 == 1,
                Samples::Yuv => code.0 >> 12 == 2 && name.contains('U') && name.contains('Y'),
                Samples::Jpeg | Samples::Other => code == BusCode::UV8_1X8,
            };
            let transfers = [
                format!("_{cycles}X{bus_width}"),
                format!("_{}_5X{bus_width}", cycles - 1),
                format!("_1X{cycles}X{bus_width}"),
            ];
            assert!(is_right && transfers.iter().any(|part| name.contains(part)), "{name}");
            checked += 1;
        }
        assert!(checked > 100);
    }
}
