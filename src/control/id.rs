//! The ids of common controls, and the values of their menus.

open_enum! {
    /// The id of a control. For a control without a constant here, use `From<u32>`.
    ControlId {
        BRIGHTNESS = 0x0098_0900, "V4L2_CID_BRIGHTNESS", "Brightness";
        CONTRAST = 0x0098_0901, "V4L2_CID_CONTRAST", "Contrast";
        SATURATION = 0x0098_0902, "V4L2_CID_SATURATION", "Saturation";
        HUE = 0x0098_0903, "V4L2_CID_HUE", "Hue";
        AUTO_WHITE_BALANCE = 0x0098_090c, "V4L2_CID_AUTO_WHITE_BALANCE", "Automatic white balance";
        RED_BALANCE = 0x0098_090e, "V4L2_CID_RED_BALANCE", "Red balance";
        BLUE_BALANCE = 0x0098_090f, "V4L2_CID_BLUE_BALANCE", "Blue balance";
        GAMMA = 0x0098_0910, "V4L2_CID_GAMMA", "Gamma";
        EXPOSURE = 0x0098_0911, "V4L2_CID_EXPOSURE", "Exposure in the driver's units";
        AUTOGAIN = 0x0098_0912, "V4L2_CID_AUTOGAIN", "Automatic gain";
        GAIN = 0x0098_0913, "V4L2_CID_GAIN", "Gain";
        HFLIP = 0x0098_0914, "V4L2_CID_HFLIP", "Horizontal flip";
        VFLIP = 0x0098_0915, "V4L2_CID_VFLIP", "Vertical flip";
        POWER_LINE_FREQUENCY = 0x0098_0918, "V4L2_CID_POWER_LINE_FREQUENCY", "Power line frequency";
        WHITE_BALANCE_TEMPERATURE = 0x0098_091a, "V4L2_CID_WHITE_BALANCE_TEMPERATURE", "White balance in kelvins";
        SHARPNESS = 0x0098_091b, "V4L2_CID_SHARPNESS", "Sharpness";
        BACKLIGHT_COMPENSATION = 0x0098_091c, "V4L2_CID_BACKLIGHT_COMPENSATION", "Backlight compensation";
        ROTATE = 0x0098_0922, "V4L2_CID_ROTATE", "Rotation in degrees";
        MIN_BUFFERS_FOR_CAPTURE = 0x0098_0927, "V4L2_CID_MIN_BUFFERS_FOR_CAPTURE", "Least number of capture buffers";
        MIN_BUFFERS_FOR_OUTPUT = 0x0098_0928, "V4L2_CID_MIN_BUFFERS_FOR_OUTPUT", "Least number of output buffers";
        ALPHA_COMPONENT = 0x0098_0929, "V4L2_CID_ALPHA_COMPONENT", "Alpha";
        EXPOSURE_AUTO = 0x009a_0901, "V4L2_CID_EXPOSURE_AUTO", "Exposure mode";
        EXPOSURE_ABSOLUTE = 0x009a_0902, "V4L2_CID_EXPOSURE_ABSOLUTE", "Exposure in tenths of a millisecond";
        EXPOSURE_AUTO_PRIORITY = 0x009a_0903, "V4L2_CID_EXPOSURE_AUTO_PRIORITY", "Exposure may lower the frame rate";
        PAN_ABSOLUTE = 0x009a_0908, "V4L2_CID_PAN_ABSOLUTE", "Pan";
        TILT_ABSOLUTE = 0x009a_0909, "V4L2_CID_TILT_ABSOLUTE", "Tilt";
        FOCUS_ABSOLUTE = 0x009a_090a, "V4L2_CID_FOCUS_ABSOLUTE", "Focus";
        FOCUS_AUTO = 0x009a_090c, "V4L2_CID_FOCUS_AUTO", "Automatic focus";
        ZOOM_ABSOLUTE = 0x009a_090d, "V4L2_CID_ZOOM_ABSOLUTE", "Zoom";
        VBLANK = 0x009e_0901, "V4L2_CID_VBLANK", "Vertical blanking";
        HBLANK = 0x009e_0902, "V4L2_CID_HBLANK", "Horizontal blanking";
        ANALOGUE_GAIN = 0x009e_0903, "V4L2_CID_ANALOGUE_GAIN", "Analogue gain";
        DIGITAL_GAIN = 0x009f_0905, "V4L2_CID_DIGITAL_GAIN", "Digital gain";
        PIXEL_RATE = 0x009f_0902, "V4L2_CID_PIXEL_RATE", "Pixel rate";
        TEST_PATTERN = 0x009f_0903, "V4L2_CID_TEST_PATTERN", "Test pattern";
        JPEG_CHROMA_SUBSAMPLING = 0x009d_0901, "V4L2_CID_JPEG_CHROMA_SUBSAMPLING", "JPEG subsampling";
        JPEG_RESTART_INTERVAL = 0x009d_0902, "V4L2_CID_JPEG_RESTART_INTERVAL", "JPEG restart interval";
        JPEG_COMPRESSION_QUALITY = 0x009d_0903, "V4L2_CID_JPEG_COMPRESSION_QUALITY", "JPEG quality";
        B_FRAMES = 0x0099_09ca, "V4L2_CID_MPEG_VIDEO_B_FRAMES", "Number of B-frames";
        GOP_SIZE = 0x0099_09cb, "V4L2_CID_MPEG_VIDEO_GOP_SIZE", "Frames from one key frame to the next";
        BITRATE_MODE = 0x0099_09ce, "V4L2_CID_MPEG_VIDEO_BITRATE_MODE", "Bitrate mode";
        BITRATE = 0x0099_09cf, "V4L2_CID_MPEG_VIDEO_BITRATE", "Bitrate";
        BITRATE_PEAK = 0x0099_09d0, "V4L2_CID_MPEG_VIDEO_BITRATE_PEAK", "Peak bitrate";
        FRAME_RC_ENABLE = 0x0099_09d7, "V4L2_CID_MPEG_VIDEO_FRAME_RC_ENABLE", "Rate control";
        REPEAT_SEQ_HEADER = 0x0099_09e2, "V4L2_CID_MPEG_VIDEO_REPEAT_SEQ_HEADER", "Repeat the sequence header";
        FORCE_KEY_FRAME = 0x0099_09e5, "V4L2_CID_MPEG_VIDEO_FORCE_KEY_FRAME", "Force a key frame";
        H264_I_PERIOD = 0x0099_0a66, "V4L2_CID_MPEG_VIDEO_H264_I_PERIOD", "H.264 I-frame period";
        H264_LEVEL = 0x0099_0a67, "V4L2_CID_MPEG_VIDEO_H264_LEVEL", "H.264 level";
        H264_PROFILE = 0x0099_0a6b, "V4L2_CID_MPEG_VIDEO_H264_PROFILE", "H.264 profile";
        HEVC_LEVEL = 0x0099_0b68, "V4L2_CID_MPEG_VIDEO_HEVC_LEVEL", "HEVC level";
        HEVC_PROFILE = 0x0099_0b67, "V4L2_CID_MPEG_VIDEO_HEVC_PROFILE", "HEVC profile";
        VP8_PROFILE = 0x0099_0aff, "V4L2_CID_MPEG_VIDEO_VP8_PROFILE", "VP8 profile";
        VP9_PROFILE = 0x0099_0b00, "V4L2_CID_MPEG_VIDEO_VP9_PROFILE", "VP9 profile";
    }
}

/// The entries of common menus, as [`Device::control`](crate::Device::control) returns them.
#[derive(Debug)]
#[non_exhaustive]
pub struct MenuValue;

macro_rules! menus {
    ($($control:ident { $($name:ident = $value:literal, $kernel:tt;)* })*) => {
        impl MenuValue {
            $($(
                #[doc = concat!("For [`ControlId::", stringify!($control), "`].")]
                #[doc(alias = $kernel)]
                pub const $name: i64 = $value;
            )*)*
        }
        $($(verify!(MenuValue::$name, $kernel);)*)*
    };
}

menus! {
    EXPOSURE_AUTO {
        EXPOSURE_AUTO = 0, "V4L2_EXPOSURE_AUTO";
        EXPOSURE_MANUAL = 1, "V4L2_EXPOSURE_MANUAL";
        EXPOSURE_SHUTTER_PRIORITY = 2, "V4L2_EXPOSURE_SHUTTER_PRIORITY";
        EXPOSURE_APERTURE_PRIORITY = 3, "V4L2_EXPOSURE_APERTURE_PRIORITY";
    }
    POWER_LINE_FREQUENCY {
        POWER_LINE_FREQUENCY_DISABLED = 0, "V4L2_CID_POWER_LINE_FREQUENCY_DISABLED";
        POWER_LINE_FREQUENCY_50HZ = 1, "V4L2_CID_POWER_LINE_FREQUENCY_50HZ";
        POWER_LINE_FREQUENCY_60HZ = 2, "V4L2_CID_POWER_LINE_FREQUENCY_60HZ";
        POWER_LINE_FREQUENCY_AUTO = 3, "V4L2_CID_POWER_LINE_FREQUENCY_AUTO";
    }
    JPEG_CHROMA_SUBSAMPLING {
        JPEG_CHROMA_SUBSAMPLING_444 = 0, "V4L2_JPEG_CHROMA_SUBSAMPLING_444";
        JPEG_CHROMA_SUBSAMPLING_422 = 1, "V4L2_JPEG_CHROMA_SUBSAMPLING_422";
        JPEG_CHROMA_SUBSAMPLING_420 = 2, "V4L2_JPEG_CHROMA_SUBSAMPLING_420";
        JPEG_CHROMA_SUBSAMPLING_GRAY = 5, "V4L2_JPEG_CHROMA_SUBSAMPLING_GRAY";
    }
    BITRATE_MODE {
        BITRATE_MODE_VBR = 0, "V4L2_MPEG_VIDEO_BITRATE_MODE_VBR";
        BITRATE_MODE_CBR = 1, "V4L2_MPEG_VIDEO_BITRATE_MODE_CBR";
        BITRATE_MODE_CQ = 2, "V4L2_MPEG_VIDEO_BITRATE_MODE_CQ";
    }
    H264_PROFILE {
        H264_PROFILE_BASELINE = 0, "V4L2_MPEG_VIDEO_H264_PROFILE_BASELINE";
        H264_PROFILE_CONSTRAINED_BASELINE = 1, "V4L2_MPEG_VIDEO_H264_PROFILE_CONSTRAINED_BASELINE";
        H264_PROFILE_MAIN = 2, "V4L2_MPEG_VIDEO_H264_PROFILE_MAIN";
        H264_PROFILE_HIGH = 4, "V4L2_MPEG_VIDEO_H264_PROFILE_HIGH";
    }
    H264_LEVEL {
        H264_LEVEL_3_0 = 8, "V4L2_MPEG_VIDEO_H264_LEVEL_3_0";
        H264_LEVEL_3_1 = 9, "V4L2_MPEG_VIDEO_H264_LEVEL_3_1";
        H264_LEVEL_3_2 = 10, "V4L2_MPEG_VIDEO_H264_LEVEL_3_2";
        H264_LEVEL_4_0 = 11, "V4L2_MPEG_VIDEO_H264_LEVEL_4_0";
        H264_LEVEL_4_1 = 12, "V4L2_MPEG_VIDEO_H264_LEVEL_4_1";
        H264_LEVEL_4_2 = 13, "V4L2_MPEG_VIDEO_H264_LEVEL_4_2";
        H264_LEVEL_5_0 = 14, "V4L2_MPEG_VIDEO_H264_LEVEL_5_0";
        H264_LEVEL_5_1 = 15, "V4L2_MPEG_VIDEO_H264_LEVEL_5_1";
    }
    HEVC_PROFILE {
        HEVC_PROFILE_MAIN = 0, "V4L2_MPEG_VIDEO_HEVC_PROFILE_MAIN";
        HEVC_PROFILE_MAIN_10 = 2, "V4L2_MPEG_VIDEO_HEVC_PROFILE_MAIN_10";
    }
}
