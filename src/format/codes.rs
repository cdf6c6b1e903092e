//! A constant for each pixel format of Linux 7.3's `videodev2.h`.

use super::FourCc;

/// The range that `V4L2_QUANTIZATION_DEFAULT` stands for. The header's rule makes RGB and HSV full
/// range. vivid and `v4l2-ctl` also treat Bayer and grey as full range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DefaultRange {
    Full,
    Limited,
}

macro_rules! codes {
    ($($range:ident { $($name:ident $code:literal $($big_endian:ident)?, $kernel:tt;)* })*) => {
        impl FourCc {
            $($(
                #[doc = concat!("`", $kernel, "`, code `", $code, $("-", stringify!($big_endian),)? "`.")]
                #[doc(alias = $kernel)]
                pub const $name: Self = Self::from_text($code)$(.with($big_endian))?;
            )*)*

            /// Every pixel format that has a constant here.
            pub const ALL: &'static [Self] = &[$($(Self::$name,)*)*];
        }
        $($(verify!(FourCc::$name.0, $kernel);)*)*

        /// The name and default range of each of `FourCc::ALL`, in the same order.
        pub(super) static NAMES: &[(&str, DefaultRange)] = &[$($((stringify!($name), DefaultRange::$range),)*)*];
    };
}

/// The bit that marks a big-endian variant.
pub(super) const BE: u32 = 1 << 31;

codes! {
    // RGB, Bayer, HSV and grey.
    Full {
        RGB332 "RGB1", "V4L2_PIX_FMT_RGB332";
        RGB444 "R444", "V4L2_PIX_FMT_RGB444";
        ARGB444 "AR12", "V4L2_PIX_FMT_ARGB444";
        XRGB444 "XR12", "V4L2_PIX_FMT_XRGB444";
        RGBA444 "RA12", "V4L2_PIX_FMT_RGBA444";
        RGBX444 "RX12", "V4L2_PIX_FMT_RGBX444";
        ABGR444 "AB12", "V4L2_PIX_FMT_ABGR444";
        XBGR444 "XB12", "V4L2_PIX_FMT_XBGR444";
        BGRA444 "GA12", "V4L2_PIX_FMT_BGRA444";
        BGRX444 "BX12", "V4L2_PIX_FMT_BGRX444";
        RGB555 "RGBO", "V4L2_PIX_FMT_RGB555";
        ARGB555 "AR15", "V4L2_PIX_FMT_ARGB555";
        XRGB555 "XR15", "V4L2_PIX_FMT_XRGB555";
        RGBA555 "RA15", "V4L2_PIX_FMT_RGBA555";
        RGBX555 "RX15", "V4L2_PIX_FMT_RGBX555";
        ABGR555 "AB15", "V4L2_PIX_FMT_ABGR555";
        XBGR555 "XB15", "V4L2_PIX_FMT_XBGR555";
        BGRA555 "BA15", "V4L2_PIX_FMT_BGRA555";
        BGRX555 "BX15", "V4L2_PIX_FMT_BGRX555";
        RGB565 "RGBP", "V4L2_PIX_FMT_RGB565";
        RGB555X "RGBQ", "V4L2_PIX_FMT_RGB555X";
        ARGB555X "AR15" BE, "V4L2_PIX_FMT_ARGB555X";
        XRGB555X "XR15" BE, "V4L2_PIX_FMT_XRGB555X";
        RGB565X "RGBR", "V4L2_PIX_FMT_RGB565X";
        BGR666 "BGRH", "V4L2_PIX_FMT_BGR666";
        BGR24 "BGR3", "V4L2_PIX_FMT_BGR24";
        RGB24 "RGB3", "V4L2_PIX_FMT_RGB24";
        BGR32 "BGR4", "V4L2_PIX_FMT_BGR32";
        ABGR32 "AR24", "V4L2_PIX_FMT_ABGR32";
        XBGR32 "XR24", "V4L2_PIX_FMT_XBGR32";
        BGRA32 "RA24", "V4L2_PIX_FMT_BGRA32";
        BGRX32 "RX24", "V4L2_PIX_FMT_BGRX32";
        RGB32 "RGB4", "V4L2_PIX_FMT_RGB32";
        RGBA32 "AB24", "V4L2_PIX_FMT_RGBA32";
        RGBX32 "XB24", "V4L2_PIX_FMT_RGBX32";
        ARGB32 "BA24", "V4L2_PIX_FMT_ARGB32";
        XRGB32 "BX24", "V4L2_PIX_FMT_XRGB32";
        RGBX1010102 "RX30", "V4L2_PIX_FMT_RGBX1010102";
        RGBA1010102 "RA30", "V4L2_PIX_FMT_RGBA1010102";
        ARGB2101010 "AR30", "V4L2_PIX_FMT_ARGB2101010";
        BGR48_12 "B312", "V4L2_PIX_FMT_BGR48_12";
        BGR48 "BGR6", "V4L2_PIX_FMT_BGR48";
        RGB48 "RGB6", "V4L2_PIX_FMT_RGB48";
        ABGR64_12 "B412", "V4L2_PIX_FMT_ABGR64_12";
        PAL8 "PAL8", "V4L2_PIX_FMT_PAL8";
        SBGGR8 "BA81", "V4L2_PIX_FMT_SBGGR8";
        SGBRG8 "GBRG", "V4L2_PIX_FMT_SGBRG8";
        SGRBG8 "GRBG", "V4L2_PIX_FMT_SGRBG8";
        SRGGB8 "RGGB", "V4L2_PIX_FMT_SRGGB8";
        SBGGR10 "BG10", "V4L2_PIX_FMT_SBGGR10";
        SGBRG10 "GB10", "V4L2_PIX_FMT_SGBRG10";
        SGRBG10 "BA10", "V4L2_PIX_FMT_SGRBG10";
        SRGGB10 "RG10", "V4L2_PIX_FMT_SRGGB10";
        SBGGR10P "pBAA", "V4L2_PIX_FMT_SBGGR10P";
        SGBRG10P "pGAA", "V4L2_PIX_FMT_SGBRG10P";
        SGRBG10P "pgAA", "V4L2_PIX_FMT_SGRBG10P";
        SRGGB10P "pRAA", "V4L2_PIX_FMT_SRGGB10P";
        SBGGR10ALAW8 "aBA8", "V4L2_PIX_FMT_SBGGR10ALAW8";
        SGBRG10ALAW8 "aGA8", "V4L2_PIX_FMT_SGBRG10ALAW8";
        SGRBG10ALAW8 "agA8", "V4L2_PIX_FMT_SGRBG10ALAW8";
        SRGGB10ALAW8 "aRA8", "V4L2_PIX_FMT_SRGGB10ALAW8";
        SBGGR10DPCM8 "bBA8", "V4L2_PIX_FMT_SBGGR10DPCM8";
        SGBRG10DPCM8 "bGA8", "V4L2_PIX_FMT_SGBRG10DPCM8";
        SGRBG10DPCM8 "BD10", "V4L2_PIX_FMT_SGRBG10DPCM8";
        SRGGB10DPCM8 "bRA8", "V4L2_PIX_FMT_SRGGB10DPCM8";
        SBGGR12 "BG12", "V4L2_PIX_FMT_SBGGR12";
        SGBRG12 "GB12", "V4L2_PIX_FMT_SGBRG12";
        SGRBG12 "BA12", "V4L2_PIX_FMT_SGRBG12";
        SRGGB12 "RG12", "V4L2_PIX_FMT_SRGGB12";
        SBGGR12P "pBCC", "V4L2_PIX_FMT_SBGGR12P";
        SGBRG12P "pGCC", "V4L2_PIX_FMT_SGBRG12P";
        SGRBG12P "pgCC", "V4L2_PIX_FMT_SGRBG12P";
        SRGGB12P "pRCC", "V4L2_PIX_FMT_SRGGB12P";
        SBGGR14 "BG14", "V4L2_PIX_FMT_SBGGR14";
        SGBRG14 "GB14", "V4L2_PIX_FMT_SGBRG14";
        SGRBG14 "GR14", "V4L2_PIX_FMT_SGRBG14";
        SRGGB14 "RG14", "V4L2_PIX_FMT_SRGGB14";
        SBGGR14P "pBEE", "V4L2_PIX_FMT_SBGGR14P";
        SGBRG14P "pGEE", "V4L2_PIX_FMT_SGBRG14P";
        SGRBG14P "pgEE", "V4L2_PIX_FMT_SGRBG14P";
        SRGGB14P "pREE", "V4L2_PIX_FMT_SRGGB14P";
        SBGGR16 "BYR2", "V4L2_PIX_FMT_SBGGR16";
        SGBRG16 "GB16", "V4L2_PIX_FMT_SGBRG16";
        SGRBG16 "GR16", "V4L2_PIX_FMT_SGRBG16";
        SRGGB16 "RG16", "V4L2_PIX_FMT_SRGGB16";
        RAW_CRU10 "CR10", "V4L2_PIX_FMT_RAW_CRU10";
        RAW_CRU12 "CR12", "V4L2_PIX_FMT_RAW_CRU12";
        RAW_CRU14 "CR14", "V4L2_PIX_FMT_RAW_CRU14";
        RAW_CRU20 "CR20", "V4L2_PIX_FMT_RAW_CRU20";
        SPCA561 "S561", "V4L2_PIX_FMT_SPCA561";
        PAC207 "P207", "V4L2_PIX_FMT_PAC207";
        MR97310A "M310", "V4L2_PIX_FMT_MR97310A";
        JL2005BCD "JL20", "V4L2_PIX_FMT_JL2005BCD";
        SN9C2028 "SONX", "V4L2_PIX_FMT_SN9C2028";
        SQ905C "905C", "V4L2_PIX_FMT_SQ905C";
        STV0680 "S680", "V4L2_PIX_FMT_STV0680";
        SE401 "S401", "V4L2_PIX_FMT_SE401";
        HI240 "HI24", "V4L2_PIX_FMT_HI240";
        IPU3_SBGGR10 "ip3b", "V4L2_PIX_FMT_IPU3_SBGGR10";
        IPU3_SGBRG10 "ip3g", "V4L2_PIX_FMT_IPU3_SGBRG10";
        IPU3_SGRBG10 "ip3G", "V4L2_PIX_FMT_IPU3_SGRBG10";
        IPU3_SRGGB10 "ip3r", "V4L2_PIX_FMT_IPU3_SRGGB10";
        PISP_COMP1_RGGB "PC1R", "V4L2_PIX_FMT_PISP_COMP1_RGGB";
        PISP_COMP1_GRBG "PC1G", "V4L2_PIX_FMT_PISP_COMP1_GRBG";
        PISP_COMP1_GBRG "PC1g", "V4L2_PIX_FMT_PISP_COMP1_GBRG";
        PISP_COMP1_BGGR "PC1B", "V4L2_PIX_FMT_PISP_COMP1_BGGR";
        PISP_COMP2_RGGB "PC2R", "V4L2_PIX_FMT_PISP_COMP2_RGGB";
        PISP_COMP2_GRBG "PC2G", "V4L2_PIX_FMT_PISP_COMP2_GRBG";
        PISP_COMP2_GBRG "PC2g", "V4L2_PIX_FMT_PISP_COMP2_GBRG";
        PISP_COMP2_BGGR "PC2B", "V4L2_PIX_FMT_PISP_COMP2_BGGR";
        HSV24 "HSV3", "V4L2_PIX_FMT_HSV24";
        HSV32 "HSV4", "V4L2_PIX_FMT_HSV32";
        GREY "GREY", "V4L2_PIX_FMT_GREY";
        Y4 "Y04 ", "V4L2_PIX_FMT_Y4";
        Y6 "Y06 ", "V4L2_PIX_FMT_Y6";
        Y10 "Y10 ", "V4L2_PIX_FMT_Y10";
        Y12 "Y12 ", "V4L2_PIX_FMT_Y12";
        Y012 "Y012", "V4L2_PIX_FMT_Y012";
        Y14 "Y14 ", "V4L2_PIX_FMT_Y14";
        Y16 "Y16 ", "V4L2_PIX_FMT_Y16";
        Y16_BE "Y16 " BE, "V4L2_PIX_FMT_Y16_BE";
        Y10BPACK "Y10B", "V4L2_PIX_FMT_Y10BPACK";
        Y10P "Y10P", "V4L2_PIX_FMT_Y10P";
        IPU3_Y10 "ip3y", "V4L2_PIX_FMT_IPU3_Y10";
        Y12P "Y12P", "V4L2_PIX_FMT_Y12P";
        Y14P "Y14P", "V4L2_PIX_FMT_Y14P";
        Y8I "Y8I ", "V4L2_PIX_FMT_Y8I";
        Y12I "Y12I", "V4L2_PIX_FMT_Y12I";
        Y16I "Y16I", "V4L2_PIX_FMT_Y16I";
        Z16 "Z16 ", "V4L2_PIX_FMT_Z16";
        INZI "INZI", "V4L2_PIX_FMT_INZI";
        CNF4 "CNF4", "V4L2_PIX_FMT_CNF4";
        PISP_COMP1_MONO "PC1M", "V4L2_PIX_FMT_PISP_COMP1_MONO";
        PISP_COMP2_MONO "PC2M", "V4L2_PIX_FMT_PISP_COMP2_MONO";
    }
    // YUV, and codecs.
    Limited {
        UV8 "UV8 ", "V4L2_PIX_FMT_UV8";
        YUYV "YUYV", "V4L2_PIX_FMT_YUYV";
        YYUV "YYUV", "V4L2_PIX_FMT_YYUV";
        YVYU "YVYU", "V4L2_PIX_FMT_YVYU";
        UYVY "UYVY", "V4L2_PIX_FMT_UYVY";
        VYUY "VYUY", "V4L2_PIX_FMT_VYUY";
        Y41P "Y41P", "V4L2_PIX_FMT_Y41P";
        YUV444 "Y444", "V4L2_PIX_FMT_YUV444";
        YUV555 "YUVO", "V4L2_PIX_FMT_YUV555";
        YUV565 "YUVP", "V4L2_PIX_FMT_YUV565";
        YUV24 "YUV3", "V4L2_PIX_FMT_YUV24";
        YUV32 "YUV4", "V4L2_PIX_FMT_YUV32";
        AYUV32 "AYUV", "V4L2_PIX_FMT_AYUV32";
        XYUV32 "XYUV", "V4L2_PIX_FMT_XYUV32";
        VUYA32 "VUYA", "V4L2_PIX_FMT_VUYA32";
        VUYX32 "VUYX", "V4L2_PIX_FMT_VUYX32";
        YUVA32 "YUVA", "V4L2_PIX_FMT_YUVA32";
        YUVX32 "YUVX", "V4L2_PIX_FMT_YUVX32";
        M420 "M420", "V4L2_PIX_FMT_M420";
        YUV48_12 "Y312", "V4L2_PIX_FMT_YUV48_12";
        Y210 "Y210", "V4L2_PIX_FMT_Y210";
        Y212 "Y212", "V4L2_PIX_FMT_Y212";
        Y216 "Y216", "V4L2_PIX_FMT_Y216";
        NV12 "NV12", "V4L2_PIX_FMT_NV12";
        NV21 "NV21", "V4L2_PIX_FMT_NV21";
        NV16 "NV16", "V4L2_PIX_FMT_NV16";
        NV61 "NV61", "V4L2_PIX_FMT_NV61";
        NV24 "NV24", "V4L2_PIX_FMT_NV24";
        NV42 "NV42", "V4L2_PIX_FMT_NV42";
        NV15 "NV15", "V4L2_PIX_FMT_NV15";
        NV20 "NV20", "V4L2_PIX_FMT_NV20";
        P010 "P010", "V4L2_PIX_FMT_P010";
        P012 "P012", "V4L2_PIX_FMT_P012";
        NV12M "NM12", "V4L2_PIX_FMT_NV12M";
        NV21M "NM21", "V4L2_PIX_FMT_NV21M";
        NV16M "NM16", "V4L2_PIX_FMT_NV16M";
        NV61M "NM61", "V4L2_PIX_FMT_NV61M";
        P012M "PM12", "V4L2_PIX_FMT_P012M";
        YUV410 "YUV9", "V4L2_PIX_FMT_YUV410";
        YVU410 "YVU9", "V4L2_PIX_FMT_YVU410";
        YUV411P "411P", "V4L2_PIX_FMT_YUV411P";
        YUV420 "YU12", "V4L2_PIX_FMT_YUV420";
        YVU420 "YV12", "V4L2_PIX_FMT_YVU420";
        YUV422P "422P", "V4L2_PIX_FMT_YUV422P";
        YUV420M "YM12", "V4L2_PIX_FMT_YUV420M";
        YVU420M "YM21", "V4L2_PIX_FMT_YVU420M";
        YUV422M "YM16", "V4L2_PIX_FMT_YUV422M";
        YVU422M "YM61", "V4L2_PIX_FMT_YVU422M";
        YUV444M "YM24", "V4L2_PIX_FMT_YUV444M";
        YVU444M "YM42", "V4L2_PIX_FMT_YVU444M";
        NV12_4L4 "VT12", "V4L2_PIX_FMT_NV12_4L4";
        NV12_16L16 "HM12", "V4L2_PIX_FMT_NV12_16L16";
        NV12_32L32 "ST12", "V4L2_PIX_FMT_NV12_32L32";
        NV15_4L4 "VT15", "V4L2_PIX_FMT_NV15_4L4";
        P010_4L4 "T010", "V4L2_PIX_FMT_P010_4L4";
        NV12_8L128 "AT12", "V4L2_PIX_FMT_NV12_8L128";
        NV12_10BE_8L128 "AX12" BE, "V4L2_PIX_FMT_NV12_10BE_8L128";
        NV12MT "TM12", "V4L2_PIX_FMT_NV12MT";
        NV12MT_16X16 "VM12", "V4L2_PIX_FMT_NV12MT_16X16";
        NV12M_8L128 "NA12", "V4L2_PIX_FMT_NV12M_8L128";
        NV12M_10BE_8L128 "NT12" BE, "V4L2_PIX_FMT_NV12M_10BE_8L128";
        MJPEG "MJPG", "V4L2_PIX_FMT_MJPEG";
        JPEG "JPEG", "V4L2_PIX_FMT_JPEG";
        DV "dvsd", "V4L2_PIX_FMT_DV";
        MPEG "MPEG", "V4L2_PIX_FMT_MPEG";
        H264 "H264", "V4L2_PIX_FMT_H264";
        H264_NO_SC "AVC1", "V4L2_PIX_FMT_H264_NO_SC";
        H264_MVC "M264", "V4L2_PIX_FMT_H264_MVC";
        H263 "H263", "V4L2_PIX_FMT_H263";
        MPEG1 "MPG1", "V4L2_PIX_FMT_MPEG1";
        MPEG2 "MPG2", "V4L2_PIX_FMT_MPEG2";
        MPEG2_SLICE "MG2S", "V4L2_PIX_FMT_MPEG2_SLICE";
        MPEG4 "MPG4", "V4L2_PIX_FMT_MPEG4";
        XVID "XVID", "V4L2_PIX_FMT_XVID";
        VC1_ANNEX_G "VC1G", "V4L2_PIX_FMT_VC1_ANNEX_G";
        VC1_ANNEX_L "VC1L", "V4L2_PIX_FMT_VC1_ANNEX_L";
        VP8 "VP80", "V4L2_PIX_FMT_VP8";
        VP8_FRAME "VP8F", "V4L2_PIX_FMT_VP8_FRAME";
        VP9 "VP90", "V4L2_PIX_FMT_VP9";
        VP9_FRAME "VP9F", "V4L2_PIX_FMT_VP9_FRAME";
        HEVC "HEVC", "V4L2_PIX_FMT_HEVC";
        FWHT "FWHT", "V4L2_PIX_FMT_FWHT";
        FWHT_STATELESS "SFWH", "V4L2_PIX_FMT_FWHT_STATELESS";
        H264_SLICE "S264", "V4L2_PIX_FMT_H264_SLICE";
        HEVC_SLICE "S265", "V4L2_PIX_FMT_HEVC_SLICE";
        AV1_FRAME "AV1F", "V4L2_PIX_FMT_AV1_FRAME";
        AV1 "AV01", "V4L2_PIX_FMT_AV1";
        SPK "SPK0", "V4L2_PIX_FMT_SPK";
        RV30 "RV30", "V4L2_PIX_FMT_RV30";
        RV40 "RV40", "V4L2_PIX_FMT_RV40";
        CPIA1 "CPIA", "V4L2_PIX_FMT_CPIA1";
        WNVA "WNVA", "V4L2_PIX_FMT_WNVA";
        SN9C10X "S910", "V4L2_PIX_FMT_SN9C10X";
        SN9C20X_I420 "S920", "V4L2_PIX_FMT_SN9C20X_I420";
        PWC1 "PWC1", "V4L2_PIX_FMT_PWC1";
        PWC2 "PWC2", "V4L2_PIX_FMT_PWC2";
        ET61X251 "E625", "V4L2_PIX_FMT_ET61X251";
        SPCA501 "S501", "V4L2_PIX_FMT_SPCA501";
        SPCA505 "S505", "V4L2_PIX_FMT_SPCA505";
        SPCA508 "S508", "V4L2_PIX_FMT_SPCA508";
        PJPG "PJPG", "V4L2_PIX_FMT_PJPG";
        OV511 "O511", "V4L2_PIX_FMT_OV511";
        OV518 "O518", "V4L2_PIX_FMT_OV518";
        TM6000 "TM60", "V4L2_PIX_FMT_TM6000";
        CIT_YYVYUY "CITV", "V4L2_PIX_FMT_CIT_YYVYUY";
        KONICA420 "KONI", "V4L2_PIX_FMT_KONICA420";
        JPGL "JPGL", "V4L2_PIX_FMT_JPGL";
        S5C_UYVY_JPG "S5CI", "V4L2_PIX_FMT_S5C_UYVY_JPG";
        MT21C "MT21", "V4L2_PIX_FMT_MT21C";
        MM21 "MM21", "V4L2_PIX_FMT_MM21";
        MT2110T "MT2T", "V4L2_PIX_FMT_MT2110T";
        MT2110R "MT2R", "V4L2_PIX_FMT_MT2110R";
        QC08C "Q08C", "V4L2_PIX_FMT_QC08C";
        QC10C "Q10C", "V4L2_PIX_FMT_QC10C";
        AJPG "AJPG", "V4L2_PIX_FMT_AJPG";
        HEXTILE "HXTL", "V4L2_PIX_FMT_HEXTILE";
    }
}

impl FourCc {
    /// The kernel's name without `V4L2_PIX_FMT_`, such as `YUV444M`; `None` for an unknown code.
    pub fn name(self) -> Option<&'static str> {
        self.entry().map(|(name, _)| name)
    }

    pub(super) fn default_range(self) -> DefaultRange {
        self.entry().map_or(DefaultRange::Limited, |(_, range)| range)
    }

    pub(crate) fn is_rgb(self) -> bool {
        self.info().is_some_and(|info| info.placement(crate::pixel::Component::R).is_some())
    }

    pub(super) fn is_hsv(self) -> bool {
        self == Self::HSV24 || self == Self::HSV32
    }

    fn entry(self) -> Option<(&'static str, DefaultRange)> {
        Some(NAMES[Self::ALL.iter().position(|&known| known == self)?])
    }
}
