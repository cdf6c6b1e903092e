//! Every pixel format of Linux 7.3, one row each: name, memory planes, description.
//!
//! `le!(2: Y 8, Cb 8, Y 8, Cr 8)` is a colour plane whose rows repeat a group of 2 pixels, made
//! of those components with those widths in bits. `le!` lists them from the lowest bit of the
//! first byte, `be!` from the highest. `X` is padding, `* n` repeats, and `.rows(n)` is vertical
//! subsampling. Bits that the kernel leaves ill-defined as alpha count as padding.

use super::component::Component::{self, B, G, R};
use super::description::{linear, PixelFormat, COMPRESSED, TILED, VENDOR};
use super::packing::{Packing, PlaneSpec, Run};
use crate::format::FourCc;

macro_rules! component {
    (X) => {
        None
    };
    ($name:ident) => {
        Some(Component::$name)
    };
}

macro_rules! plane {
    ($packing:ident $pixels:literal: $($name:ident $bits:literal $(* $count:literal)?),+) => {
        PlaneSpec::new(Packing::$packing, $pixels, &[$(
            Run { component: component!($name), bits: $bits, count: 1 $(- 1 + $count)? }
        ),+])
    };
}

macro_rules! le { ($($row:tt)+) => { plane!(LittleEndian $($row)+) }; }
macro_rules! be { ($($row:tt)+) => { plane!(BigEndian $($row)+) }; }
macro_rules! mipi { ($($row:tt)+) => { plane!(Mipi $($row)+) }; }

macro_rules! table {
    ($($name:ident $memory_planes:literal => $description:expr;)*) => {
        pub(in crate::pixel) static TABLE: &[PixelFormat] = &[$($description.of(FourCc::$name, $memory_planes)),*];

        /// The memory planes of a format, or 1 if it is unknown. Every request asks, so this
        /// avoids a search of the table.
        #[inline]
        pub(crate) fn memory_planes(fourcc: FourCc) -> u8 {
            match fourcc {
                $(FourCc::$name => $memory_planes,)*
                _ => 1,
            }
        }
    };
}

const LUMA: PlaneSpec = le!(1: Y 8);

table! {
    // RGB
    RGB332 1 => linear(&[le!(1: B 2, G 3, R 3)]).drm(b"RGB8");
    RGB444 1 => linear(&[le!(1: B 4, G 4, R 4, X 4)]).drm(b"XR12");
    ARGB444 1 => linear(&[le!(1: B 4, G 4, R 4, A 4)]).drm(b"AR12");
    XRGB444 1 => linear(&[le!(1: B 4, G 4, R 4, X 4)]).drm(b"XR12");
    RGBA444 1 => linear(&[le!(1: A 4, B 4, G 4, R 4)]).drm(b"RA12");
    RGBX444 1 => linear(&[le!(1: X 4, B 4, G 4, R 4)]).drm(b"RX12");
    ABGR444 1 => linear(&[le!(1: R 4, G 4, B 4, A 4)]).drm(b"AB12");
    XBGR444 1 => linear(&[le!(1: R 4, G 4, B 4, X 4)]).drm(b"XB12");
    BGRA444 1 => linear(&[le!(1: A 4, R 4, G 4, B 4)]).drm(b"BA12");
    BGRX444 1 => linear(&[le!(1: X 4, R 4, G 4, B 4)]).drm(b"BX12");
    RGB555 1 => linear(&[le!(1: B 5, G 5, R 5, X 1)]).drm(b"XR15");
    ARGB555 1 => linear(&[le!(1: B 5, G 5, R 5, A 1)]).drm(b"AR15");
    XRGB555 1 => linear(&[le!(1: B 5, G 5, R 5, X 1)]).drm(b"XR15");
    RGBA555 1 => linear(&[le!(1: A 1, B 5, G 5, R 5)]).drm(b"RA15");
    RGBX555 1 => linear(&[le!(1: X 1, B 5, G 5, R 5)]).drm(b"RX15");
    ABGR555 1 => linear(&[le!(1: R 5, G 5, B 5, A 1)]).drm(b"AB15");
    XBGR555 1 => linear(&[le!(1: R 5, G 5, B 5, X 1)]).drm(b"XB15");
    BGRA555 1 => linear(&[le!(1: A 1, R 5, G 5, B 5)]).drm(b"BA15");
    BGRX555 1 => linear(&[le!(1: X 1, R 5, G 5, B 5)]).drm(b"BX15");
    RGB565 1 => linear(&[le!(1: B 5, G 6, R 5)]).drm(b"RG16");
    RGB555X 1 => linear(&[be!(1: X 1, R 5, G 5, B 5)]).drm_big_endian(b"XR15");
    ARGB555X 1 => linear(&[be!(1: A 1, R 5, G 5, B 5)]).drm_big_endian(b"AR15");
    XRGB555X 1 => linear(&[be!(1: X 1, R 5, G 5, B 5)]).drm_big_endian(b"XR15");
    RGB565X 1 => linear(&[be!(1: R 5, G 6, B 5)]).drm_big_endian(b"RG16");
    BGR666 1 => linear(&[be!(1: B 6, G 6, R 6, X 14)]);
    BGR24 1 => linear(&[le!(1: B 8, G 8, R 8)]).drm(b"RG24");
    RGB24 1 => linear(&[le!(1: R 8, G 8, B 8)]).drm(b"BG24");
    BGR32 1 => linear(&[le!(1: B 8, G 8, R 8, X 8)]).drm(b"XR24");
    ABGR32 1 => linear(&[le!(1: B 8, G 8, R 8, A 8)]).drm(b"AR24");
    XBGR32 1 => linear(&[le!(1: B 8, G 8, R 8, X 8)]).drm(b"XR24");
    BGRA32 1 => linear(&[le!(1: A 8, B 8, G 8, R 8)]).drm(b"RA24");
    BGRX32 1 => linear(&[le!(1: X 8, B 8, G 8, R 8)]).drm(b"RX24");
    RGB32 1 => linear(&[le!(1: X 8, R 8, G 8, B 8)]).drm(b"BX24");
    RGBA32 1 => linear(&[le!(1: R 8, G 8, B 8, A 8)]).drm(b"AB24");
    RGBX32 1 => linear(&[le!(1: R 8, G 8, B 8, X 8)]).drm(b"XB24");
    ARGB32 1 => linear(&[le!(1: A 8, R 8, G 8, B 8)]).drm(b"BA24");
    XRGB32 1 => linear(&[le!(1: X 8, R 8, G 8, B 8)]).drm(b"BX24");
    RGBX1010102 1 => linear(&[le!(1: X 2, B 10, G 10, R 10)]).drm(b"RX30");
    RGBA1010102 1 => linear(&[le!(1: A 2, B 10, G 10, R 10)]).drm(b"RA30");
    ARGB2101010 1 => linear(&[le!(1: B 10, G 10, R 10, A 2)]).drm(b"AR30");
    BGR48_12 1 => linear(&[le!(1: X 4, B 12, X 4, G 12, X 4, R 12)]);
    ABGR64_12 1 => linear(&[le!(1: X 4, B 12, X 4, G 12, X 4, R 12, X 4, A 12)]);
    BGR48 1 => linear(&[le!(1: B 16, G 16, R 16)]).drm(b"RG48");
    RGB48 1 => linear(&[le!(1: R 16, G 16, B 16)]).drm(b"BG48");
    PAL8 1 => linear(&[le!(1: Index 8)]).drm(b"C8  ");

    // HSV
    HSV24 1 => linear(&[le!(1: H 8, S 8, V 8)]);
    HSV32 1 => linear(&[le!(1: X 8, H 8, S 8, V 8)]);

    // Grey, stereo and depth
    GREY 1 => linear(&[le!(1: Y 8)]).drm(b"R8  ");
    Y4 1 => linear(&[le!(1: X 4, Y 4)]);
    Y6 1 => linear(&[le!(1: X 2, Y 6)]);
    Y10 1 => linear(&[le!(1: Y 10, X 6)]).drm(b"R10 ");
    Y12 1 => linear(&[le!(1: Y 12, X 4)]).drm(b"R12 ");
    Y012 1 => linear(&[le!(1: X 4, Y 12)]);
    Y14 1 => linear(&[le!(1: Y 14, X 2)]);
    Y16 1 => linear(&[le!(1: Y 16)]).drm(b"R16 ");
    Y16_BE 1 => linear(&[be!(1: Y 16)]).drm_big_endian(b"R16 ");
    Y10BPACK 1 => linear(&[be!(4: Y 10 * 4)]);
    Y10P 1 => linear(&[mipi!(4: Y 10 * 4)]);
    Y12P 1 => linear(&[mipi!(2: Y 12 * 2)]);
    Y14P 1 => linear(&[mipi!(4: Y 14 * 4)]);
    IPU3_Y10 1 => linear(&[le!(25: Y 10 * 25, X 6)]);
    Y8I 1 => linear(&[le!(1: Y 8, RightY 8)]);
    Y12I 1 => linear(&[le!(1: Y 12, RightY 12)]);
    Y16I 1 => linear(&[le!(1: Y 16, RightY 16)]);
    Z16 1 => linear(&[le!(1: Depth 16)]);
    CNF4 1 => linear(&[le!(2: Confidence 4 * 2)]);
    INZI 1 => linear(&[le!(1: Y 10, X 6), le!(1: Depth 16)]);

    // Packed YUV
    YUYV 1 => linear(&[le!(2: Y 8, Cb 8, Y 8, Cr 8)]).drm(b"YUYV");
    YVYU 1 => linear(&[le!(2: Y 8, Cr 8, Y 8, Cb 8)]).drm(b"YVYU");
    UYVY 1 => linear(&[le!(2: Cb 8, Y 8, Cr 8, Y 8)]).drm(b"UYVY");
    VYUY 1 => linear(&[le!(2: Cr 8, Y 8, Cb 8, Y 8)]).drm(b"VYUY");
    Y210 1 => linear(&[le!(2: X 6, Y 10, X 6, Cb 10, X 6, Y 10, X 6, Cr 10)]).drm(b"Y210");
    Y212 1 => linear(&[le!(2: X 4, Y 12, X 4, Cb 12, X 4, Y 12, X 4, Cr 12)]).drm(b"Y212");
    Y216 1 => linear(&[le!(2: Y 16, Cb 16, Y 16, Cr 16)]).drm(b"Y216");
    Y41P 1 => linear(&[le!(8: Cb 8, Y 8, Cr 8, Y 8, Cb 8, Y 8, Cr 8, Y 8 * 5)]);
    YUV444 1 => linear(&[le!(1: Cr 4, Cb 4, Y 4, X 4)]);
    YUV555 1 => linear(&[le!(1: Cr 5, Cb 5, Y 5, X 1)]);
    YUV565 1 => linear(&[le!(1: Cr 5, Cb 6, Y 5)]);
    YUV24 1 => linear(&[le!(1: Y 8, Cb 8, Cr 8)]).drm(b"VU24");
    YUV32 1 => linear(&[le!(1: A 8, Y 8, Cb 8, Cr 8)]);
    AYUV32 1 => linear(&[le!(1: A 8, Y 8, Cb 8, Cr 8)]);
    XYUV32 1 => linear(&[le!(1: X 8, Y 8, Cb 8, Cr 8)]);
    VUYA32 1 => linear(&[le!(1: Cr 8, Cb 8, Y 8, A 8)]).drm(b"AYUV");
    VUYX32 1 => linear(&[le!(1: Cr 8, Cb 8, Y 8, X 8)]).drm(b"XYUV");
    YUVA32 1 => linear(&[le!(1: Y 8, Cb 8, Cr 8, A 8)]).drm(b"AVUY");
    YUVX32 1 => linear(&[le!(1: Y 8, Cb 8, Cr 8, X 8)]).drm(b"XVUY");
    YUV48_12 1 => linear(&[le!(1: X 4, Y 12, X 4, Cb 12, X 4, Cr 12)]);
    UV8 1 => linear(&[le!(2: Cb 8, Cr 8)]);

    // Semi-planar YUV
    NV12 1 => linear(&[LUMA, le!(2: Cb 8, Cr 8).rows(2)]).drm(b"NV12").twin(FourCc::NV12M);
    NV12M 2 => linear(&[LUMA, le!(2: Cb 8, Cr 8).rows(2)]).drm(b"NV12").twin(FourCc::NV12);
    NV21 1 => linear(&[LUMA, le!(2: Cr 8, Cb 8).rows(2)]).drm(b"NV21").twin(FourCc::NV21M);
    NV21M 2 => linear(&[LUMA, le!(2: Cr 8, Cb 8).rows(2)]).drm(b"NV21").twin(FourCc::NV21);
    NV16 1 => linear(&[LUMA, le!(2: Cb 8, Cr 8)]).drm(b"NV16").twin(FourCc::NV16M);
    NV16M 2 => linear(&[LUMA, le!(2: Cb 8, Cr 8)]).drm(b"NV16").twin(FourCc::NV16);
    NV61 1 => linear(&[LUMA, le!(2: Cr 8, Cb 8)]).drm(b"NV61").twin(FourCc::NV61M);
    NV61M 2 => linear(&[LUMA, le!(2: Cr 8, Cb 8)]).drm(b"NV61").twin(FourCc::NV61);
    NV24 1 => linear(&[LUMA, le!(1: Cb 8, Cr 8)]).drm(b"NV24");
    NV42 1 => linear(&[LUMA, le!(1: Cr 8, Cb 8)]).drm(b"NV42");
    NV15 1 => linear(&[le!(4: Y 10 * 4), le!(4: Cb 10, Cr 10, Cb 10, Cr 10).rows(2)]).drm(b"NV15");
    NV20 1 => linear(&[le!(4: Y 10 * 4), le!(4: Cb 10, Cr 10, Cb 10, Cr 10)]).drm(b"NV20");
    P010 1 => linear(&[le!(1: X 6, Y 10), le!(2: X 6, Cb 10, X 6, Cr 10).rows(2)]).drm(b"P010");
    P012 1 => linear(&[le!(1: X 4, Y 12), le!(2: X 4, Cb 12, X 4, Cr 12).rows(2)]).drm(b"P012").twin(FourCc::P012M);
    P012M 2 => linear(&[le!(1: X 4, Y 12), le!(2: X 4, Cb 12, X 4, Cr 12).rows(2)]).drm(b"P012").twin(FourCc::P012);

    // Planar YUV
    YUV410 1 => linear(&[LUMA, le!(4: Cb 8).rows(4), le!(4: Cr 8).rows(4)]).drm(b"YUV9");
    YVU410 1 => linear(&[LUMA, le!(4: Cr 8).rows(4), le!(4: Cb 8).rows(4)]).drm(b"YVU9");
    YUV411P 1 => linear(&[LUMA, le!(4: Cb 8), le!(4: Cr 8)]).drm(b"YU11");
    YUV420 1 => linear(&[LUMA, le!(2: Cb 8).rows(2), le!(2: Cr 8).rows(2)]).drm(b"YU12").twin(FourCc::YUV420M);
    YUV420M 3 => linear(&[LUMA, le!(2: Cb 8).rows(2), le!(2: Cr 8).rows(2)]).drm(b"YU12").twin(FourCc::YUV420);
    YVU420 1 => linear(&[LUMA, le!(2: Cr 8).rows(2), le!(2: Cb 8).rows(2)]).drm(b"YV12").twin(FourCc::YVU420M);
    YVU420M 3 => linear(&[LUMA, le!(2: Cr 8).rows(2), le!(2: Cb 8).rows(2)]).drm(b"YV12").twin(FourCc::YVU420);
    YUV422P 1 => linear(&[LUMA, le!(2: Cb 8), le!(2: Cr 8)]).drm(b"YU16").twin(FourCc::YUV422M);
    YUV422M 3 => linear(&[LUMA, le!(2: Cb 8), le!(2: Cr 8)]).drm(b"YU16").twin(FourCc::YUV422P);
    YVU422M 3 => linear(&[LUMA, le!(2: Cr 8), le!(2: Cb 8)]).drm(b"YV16");
    YUV444M 3 => linear(&[LUMA, le!(1: Cb 8), le!(1: Cr 8)]).drm(b"YU24");
    YVU444M 3 => linear(&[LUMA, le!(1: Cr 8), le!(1: Cb 8)]).drm(b"YV24");

    // Bayer. A-law and DPCM samples are the 8-bit codes as stored.
    SBGGR8 1 => linear(&[le!(1: Raw 8)]).bayer([B, G, G, R]);
    SGBRG8 1 => linear(&[le!(1: Raw 8)]).bayer([G, B, R, G]);
    SGRBG8 1 => linear(&[le!(1: Raw 8)]).bayer([G, R, B, G]);
    SRGGB8 1 => linear(&[le!(1: Raw 8)]).bayer([R, G, G, B]);
    SBGGR10 1 => linear(&[le!(1: Raw 10, X 6)]).bayer([B, G, G, R]);
    SGBRG10 1 => linear(&[le!(1: Raw 10, X 6)]).bayer([G, B, R, G]);
    SGRBG10 1 => linear(&[le!(1: Raw 10, X 6)]).bayer([G, R, B, G]);
    SRGGB10 1 => linear(&[le!(1: Raw 10, X 6)]).bayer([R, G, G, B]);
    SBGGR10P 1 => linear(&[mipi!(4: Raw 10 * 4)]).bayer([B, G, G, R]);
    SGBRG10P 1 => linear(&[mipi!(4: Raw 10 * 4)]).bayer([G, B, R, G]);
    SGRBG10P 1 => linear(&[mipi!(4: Raw 10 * 4)]).bayer([G, R, B, G]);
    SRGGB10P 1 => linear(&[mipi!(4: Raw 10 * 4)]).bayer([R, G, G, B]);
    SBGGR10ALAW8 1 => linear(&[le!(1: Raw 8)]).bayer([B, G, G, R]);
    SGBRG10ALAW8 1 => linear(&[le!(1: Raw 8)]).bayer([G, B, R, G]);
    SGRBG10ALAW8 1 => linear(&[le!(1: Raw 8)]).bayer([G, R, B, G]);
    SRGGB10ALAW8 1 => linear(&[le!(1: Raw 8)]).bayer([R, G, G, B]);
    SBGGR10DPCM8 1 => linear(&[le!(1: Raw 8)]).bayer([B, G, G, R]);
    SGBRG10DPCM8 1 => linear(&[le!(1: Raw 8)]).bayer([G, B, R, G]);
    SGRBG10DPCM8 1 => linear(&[le!(1: Raw 8)]).bayer([G, R, B, G]);
    SRGGB10DPCM8 1 => linear(&[le!(1: Raw 8)]).bayer([R, G, G, B]);
    IPU3_SBGGR10 1 => linear(&[le!(25: Raw 10 * 25, X 6)]).bayer([B, G, G, R]);
    IPU3_SGBRG10 1 => linear(&[le!(25: Raw 10 * 25, X 6)]).bayer([G, B, R, G]);
    IPU3_SGRBG10 1 => linear(&[le!(25: Raw 10 * 25, X 6)]).bayer([G, R, B, G]);
    IPU3_SRGGB10 1 => linear(&[le!(25: Raw 10 * 25, X 6)]).bayer([R, G, G, B]);
    SBGGR12 1 => linear(&[le!(1: Raw 12, X 4)]).bayer([B, G, G, R]);
    SGBRG12 1 => linear(&[le!(1: Raw 12, X 4)]).bayer([G, B, R, G]);
    SGRBG12 1 => linear(&[le!(1: Raw 12, X 4)]).bayer([G, R, B, G]);
    SRGGB12 1 => linear(&[le!(1: Raw 12, X 4)]).bayer([R, G, G, B]);
    SBGGR12P 1 => linear(&[mipi!(2: Raw 12 * 2)]).bayer([B, G, G, R]);
    SGBRG12P 1 => linear(&[mipi!(2: Raw 12 * 2)]).bayer([G, B, R, G]);
    SGRBG12P 1 => linear(&[mipi!(2: Raw 12 * 2)]).bayer([G, R, B, G]);
    SRGGB12P 1 => linear(&[mipi!(2: Raw 12 * 2)]).bayer([R, G, G, B]);
    SBGGR14 1 => linear(&[le!(1: Raw 14, X 2)]).bayer([B, G, G, R]);
    SGBRG14 1 => linear(&[le!(1: Raw 14, X 2)]).bayer([G, B, R, G]);
    SGRBG14 1 => linear(&[le!(1: Raw 14, X 2)]).bayer([G, R, B, G]);
    SRGGB14 1 => linear(&[le!(1: Raw 14, X 2)]).bayer([R, G, G, B]);
    SBGGR14P 1 => linear(&[mipi!(4: Raw 14 * 4)]).bayer([B, G, G, R]);
    SGBRG14P 1 => linear(&[mipi!(4: Raw 14 * 4)]).bayer([G, B, R, G]);
    SGRBG14P 1 => linear(&[mipi!(4: Raw 14 * 4)]).bayer([G, R, B, G]);
    SRGGB14P 1 => linear(&[mipi!(4: Raw 14 * 4)]).bayer([R, G, G, B]);
    SBGGR16 1 => linear(&[le!(1: Raw 16)]).bayer([B, G, G, R]);
    SGBRG16 1 => linear(&[le!(1: Raw 16)]).bayer([G, B, R, G]);
    SGRBG16 1 => linear(&[le!(1: Raw 16)]).bayer([G, R, B, G]);
    SRGGB16 1 => linear(&[le!(1: Raw 16)]).bayer([R, G, G, B]);

    // Raw samples whose Bayer pattern the format does not state
    RAW_CRU10 1 => linear(&[le!(6: Raw 10 * 6, X 4)]);
    RAW_CRU12 1 => linear(&[le!(5: Raw 12 * 5, X 4)]);
    RAW_CRU14 1 => linear(&[le!(4: Raw 14 * 4, X 8)]);
    RAW_CRU20 1 => linear(&[le!(3: RawLow 4, Raw 16, RawLow 4, Raw 16, RawLow 4, Raw 16, X 4)]);

    // Tiled, as tiling.rs describes. M420 mixes luma and chroma rows, so no stride leads from one row to the next.
    M420 1 => TILED;
    NV12_4L4 1 => TILED;
    NV12_16L16 1 => TILED;
    NV12_32L32 1 => TILED;
    NV15_4L4 1 => TILED;
    P010_4L4 1 => TILED;
    NV12_8L128 1 => TILED.twin(FourCc::NV12M_8L128);
    NV12M_8L128 2 => TILED.twin(FourCc::NV12_8L128);
    NV12_10BE_8L128 1 => TILED.twin(FourCc::NV12M_10BE_8L128);
    NV12M_10BE_8L128 2 => TILED.twin(FourCc::NV12_10BE_8L128);
    NV12MT 2 => TILED;
    NV12MT_16X16 2 => TILED;
    MM21 2 => TILED;
    MT2110T 2 => TILED;
    MT2110R 2 => TILED;

    // Compressed
    MJPEG 1 => COMPRESSED;
    JPEG 1 => COMPRESSED;
    DV 1 => COMPRESSED;
    MPEG 1 => COMPRESSED;
    H264 1 => COMPRESSED;
    H264_NO_SC 1 => COMPRESSED;
    H264_MVC 1 => COMPRESSED;
    H264_SLICE 1 => COMPRESSED;
    H263 1 => COMPRESSED;
    MPEG1 1 => COMPRESSED;
    MPEG2 1 => COMPRESSED;
    MPEG2_SLICE 1 => COMPRESSED;
    MPEG4 1 => COMPRESSED;
    XVID 1 => COMPRESSED;
    VC1_ANNEX_G 1 => COMPRESSED;
    VC1_ANNEX_L 1 => COMPRESSED;
    VP8 1 => COMPRESSED;
    VP8_FRAME 1 => COMPRESSED;
    VP9 1 => COMPRESSED;
    VP9_FRAME 1 => COMPRESSED;
    HEVC 1 => COMPRESSED;
    HEVC_SLICE 1 => COMPRESSED;
    AV1_FRAME 1 => COMPRESSED;
    AV1 1 => COMPRESSED;
    FWHT 1 => COMPRESSED;
    FWHT_STATELESS 1 => COMPRESSED;
    SPK 1 => COMPRESSED;
    RV30 1 => COMPRESSED;
    RV40 1 => COMPRESSED;

    // Vendor-specific, whether compressed or not
    YYUV 1 => VENDOR;
    CPIA1 1 => VENDOR;
    WNVA 1 => VENDOR;
    SN9C10X 1 => VENDOR;
    SN9C20X_I420 1 => VENDOR;
    PWC1 1 => VENDOR;
    PWC2 1 => VENDOR;
    ET61X251 1 => VENDOR;
    SPCA501 1 => VENDOR;
    SPCA505 1 => VENDOR;
    SPCA508 1 => VENDOR;
    SPCA561 1 => VENDOR;
    PAC207 1 => VENDOR;
    MR97310A 1 => VENDOR;
    JL2005BCD 1 => VENDOR;
    SN9C2028 1 => VENDOR;
    SQ905C 1 => VENDOR;
    PJPG 1 => VENDOR;
    OV511 1 => VENDOR;
    OV518 1 => VENDOR;
    STV0680 1 => VENDOR;
    TM6000 1 => VENDOR;
    CIT_YYVYUY 1 => VENDOR;
    KONICA420 1 => VENDOR;
    JPGL 1 => VENDOR;
    SE401 1 => VENDOR;
    S5C_UYVY_JPG 2 => VENDOR;
    MT21C 2 => VENDOR;
    HI240 1 => VENDOR;
    QC08C 1 => VENDOR;
    QC10C 1 => VENDOR;
    AJPG 1 => VENDOR;
    HEXTILE 1 => VENDOR;
    PISP_COMP1_RGGB 1 => VENDOR;
    PISP_COMP1_GRBG 1 => VENDOR;
    PISP_COMP1_GBRG 1 => VENDOR;
    PISP_COMP1_BGGR 1 => VENDOR;
    PISP_COMP1_MONO 1 => VENDOR;
    PISP_COMP2_RGGB 1 => VENDOR;
    PISP_COMP2_GRBG 1 => VENDOR;
    PISP_COMP2_GBRG 1 => VENDOR;
    PISP_COMP2_BGGR 1 => VENDOR;
    PISP_COMP2_MONO 1 => VENDOR;
}
