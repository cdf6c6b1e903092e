//! The kernel's format and capability structures, which are public.
#![allow(unsafe_code)]

use std::fmt;

/// The maximum number of memory planes in a format or a buffer.
pub const VIDEO_MAX_PLANES: usize = 8;
verify!(VIDEO_MAX_PLANES, "VIDEO_MAX_PLANES");

/// The value of [`v4l2_pix_format::priv_`] that makes the fields after it valid.
pub const V4L2_PIX_FMT_PRIV_MAGIC: u32 = 0xfeed_cafe;
verify!(V4L2_PIX_FMT_PRIV_MAGIC, "V4L2_PIX_FMT_PRIV_MAGIC");

/// The size and stride of one memory plane.
#[repr(C, packed)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct v4l2_plane_pix_format {
    /// The maximum size of this plane's data, in bytes.
    pub sizeimage: u32,
    /// Bytes from the start of one row to the start of the next.
    pub bytesperline: u32,
    /// Zero.
    pub reserved: [u16; 6],
}

macro_rules! encoding_union {
    ($(#[$doc:meta])* $name:ident: $integer:ty) => {
        $(#[$doc])*
        #[repr(C)]
        #[derive(Clone, Copy)]
        pub union $name {
            /// An `enum v4l2_ycbcr_encoding`.
            pub ycbcr_enc: $integer,
            /// An `enum v4l2_hsv_encoding`.
            pub hsv_enc: $integer,
        }

        impl $name {
            /// Returns the value, whichever member was written.
            #[inline]
            pub const fn get(self) -> $integer {
                // SAFETY: both members are the same integer type, so either initialises the other.
                unsafe { self.ycbcr_enc }
            }
        }

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                Self { ycbcr_enc: 0 }
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.get() == other.get()
            }
        }

        impl Eq for $name {}

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.get().fmt(f)
            }
        }
    };
}

encoding_union! {
    /// The anonymous union in [`v4l2_pix_format_mplane`].
    v4l2_pix_format_mplane_encoding: u8
}

encoding_union! {
    /// The anonymous union in [`v4l2_pix_format`].
    v4l2_pix_format_encoding: u32
}

/// An image format of the multi-planar API.
#[repr(C, packed)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct v4l2_pix_format_mplane {
    /// Width in pixels.
    pub width: u32,
    /// Height in pixels.
    pub height: u32,
    /// A [`FourCc`](crate::FourCc).
    pub pixelformat: u32,
    /// A [`Field`](crate::Field).
    pub field: u32,
    /// A [`Colorspace`](crate::Colorspace).
    pub colorspace: u32,
    /// The memory planes; the first `num_planes` are valid.
    pub plane_fmt: [v4l2_plane_pix_format; VIDEO_MAX_PLANES],
    /// The number of memory planes.
    pub num_planes: u8,
    /// [`FormatFlags`](crate::FormatFlags).
    pub flags: u8,
    /// The union of `ycbcr_enc` and `hsv_enc`, which has no name in C.
    pub encoding: v4l2_pix_format_mplane_encoding,
    /// A [`Quantization`](crate::Quantization).
    pub quantization: u8,
    /// A [`TransferFunction`](crate::TransferFunction).
    pub xfer_func: u8,
    /// Zero.
    pub reserved: [u8; 7],
}

/// An image format of the single-planar API.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct v4l2_pix_format {
    /// Width in pixels.
    pub width: u32,
    /// Height in pixels.
    pub height: u32,
    /// A [`FourCc`](crate::FourCc).
    pub pixelformat: u32,
    /// A [`Field`](crate::Field).
    pub field: u32,
    /// Bytes from the start of one row to the start of the next.
    pub bytesperline: u32,
    /// The maximum size of an image, in bytes.
    pub sizeimage: u32,
    /// A [`Colorspace`](crate::Colorspace).
    pub colorspace: u32,
    /// [`V4L2_PIX_FMT_PRIV_MAGIC`] if the fields below are valid.
    pub priv_: u32,
    /// [`FormatFlags`](crate::FormatFlags).
    pub flags: u32,
    /// The union of `ycbcr_enc` and `hsv_enc`, which has no name in C.
    pub encoding: v4l2_pix_format_encoding,
    /// A [`Quantization`](crate::Quantization).
    pub quantization: u32,
    /// A [`TransferFunction`](crate::TransferFunction).
    pub xfer_func: u32,
}

/// The union in [`v4l2_format`].
#[repr(C)]
#[derive(Clone, Copy)]
pub union v4l2_format_fmt {
    /// For the single-planar video buffer types.
    pub pix: v4l2_pix_format,
    /// For the multi-planar video buffer types.
    pub pix_mp: v4l2_pix_format_mplane,
    /// The whole union as bytes.
    pub raw_data: [u8; 200],
    // C's `v4l2_window` member holds pointers, which set the alignment and with it the ioctl
    // number.
    _window: [usize; 0],
}

impl Default for v4l2_format_fmt {
    #[inline]
    fn default() -> Self {
        Self { raw_data: [0; 200] }
    }
}

impl fmt::Debug for v4l2_format_fmt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("v4l2_format_fmt").finish_non_exhaustive()
    }
}

/// The argument of `VIDIOC_G_FMT`, `VIDIOC_S_FMT` and `VIDIOC_TRY_FMT`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct v4l2_format {
    /// An `enum v4l2_buf_type`, which selects the member of `fmt`.
    pub type_: u32,
    /// The format.
    pub fmt: v4l2_format_fmt,
}

/// The reply to `VIDIOC_QUERYCAP`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct v4l2_capability {
    /// The driver's name, NUL-terminated.
    pub driver: [u8; 16],
    /// The device's name, NUL-terminated.
    pub card: [u8; 32],
    /// Where the device is attached, NUL-terminated.
    pub bus_info: [u8; 32],
    /// The kernel version, as encoded by `KERNEL_VERSION`.
    pub version: u32,
    /// [`CapabilityFlags`](crate::CapabilityFlags) of all the device's nodes together.
    pub capabilities: u32,
    /// [`CapabilityFlags`](crate::CapabilityFlags) of this node.
    pub device_caps: u32,
    /// Zero.
    pub reserved: [u32; 3],
}
