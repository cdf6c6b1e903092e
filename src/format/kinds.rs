//! Direction, field order and format flags.

use std::fmt;

/// Which way frames move. A memory-to-memory device has both directions.
#[doc(alias = "v4l2_buf_type")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the device to the application: a camera's frames, or a codec's results.
    #[doc(alias = "V4L2_BUF_TYPE_VIDEO_CAPTURE", alias = "V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE")]
    Capture,
    /// From the application to the device: a display's frames, or a codec's input.
    #[doc(alias = "V4L2_BUF_TYPE_VIDEO_OUTPUT", alias = "V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE")]
    Output,
}

impl Direction {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Capture => "capture",
            Self::Output => "output",
        }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

open_enum! {
    /// How the fields of interlaced video are arranged in a buffer.
    #[doc(alias = "v4l2_field")]
    Field {
        /// In a request, leaves the choice to the driver.
        ANY = 0, "V4L2_FIELD_ANY", "Any";
        /// The video is progressive.
        NONE = 1, "V4L2_FIELD_NONE", "None";
        /// Only the top field.
        TOP = 2, "V4L2_FIELD_TOP", "Top";
        /// Only the bottom field.
        BOTTOM = 3, "V4L2_FIELD_BOTTOM", "Bottom";
        /// Rows alternate; the video standard says which field is older.
        INTERLACED = 4, "V4L2_FIELD_INTERLACED", "Interlaced";
        /// All rows of the top field come first.
        SEQ_TB = 5, "V4L2_FIELD_SEQ_TB", "Sequential Top-Bottom";
        /// All rows of the bottom field come first.
        SEQ_BT = 6, "V4L2_FIELD_SEQ_BT", "Sequential Bottom-Top";
        /// Each buffer holds one field, and its metadata identifies that field.
        ALTERNATE = 7, "V4L2_FIELD_ALTERNATE", "Alternating";
        /// Rows alternate; the top field is older.
        INTERLACED_TB = 8, "V4L2_FIELD_INTERLACED_TB", "Interlaced Top-Bottom";
        /// Rows alternate; the bottom field is older.
        INTERLACED_BT = 9, "V4L2_FIELD_INTERLACED_BT", "Interlaced Bottom-Top";
    }
}

impl Field {
    pub(crate) fn is_sequential(self) -> bool {
        self == Self::SEQ_TB || self == Self::SEQ_BT
    }
}

open_flags! {
    /// The flags of a format.
    FormatFlags {
        /// Colour values are already multiplied by alpha.
        PREMUL_ALPHA = 1, "V4L2_PIX_FMT_FLAG_PREMUL_ALPHA";
        /// Asks a capture device to convert to the colorimetry in the request.
        /// [`FormatRequest::colorimetry`](crate::FormatRequest::colorimetry) sets this flag for
        /// you.
        SET_CSC = 2, "V4L2_PIX_FMT_FLAG_SET_CSC";
    }
}
