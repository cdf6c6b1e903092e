//! Analogue video standards.

use crate::device::{rate_of, read_list, text, Device};
use crate::error::{Action, ErrorKind, Result};
use crate::format::FrameRate;
use crate::sys::{ioctl, v4l2_standard};
use std::os::fd::AsFd;

open_flags! {
    /// An analogue standard, or a set of them.
    #[doc(alias = "v4l2_std_id")]
    Standard: u64 {
        /// The NTSC standards with a 3.58 MHz carrier.
        NTSC = 0xb000, "V4L2_STD_NTSC";
        /// The common PAL standards of 625 lines.
        PAL = 0xff, "V4L2_STD_PAL";
        /// All SECAM standards.
        SECAM = 0xff0000, "V4L2_STD_SECAM";
        /// PAL-B.
        PAL_B = 0x1, "V4L2_STD_PAL_B";
        /// PAL-B1.
        PAL_B1 = 0x2, "V4L2_STD_PAL_B1";
        /// PAL-G.
        PAL_G = 0x4, "V4L2_STD_PAL_G";
        /// PAL-H.
        PAL_H = 0x8, "V4L2_STD_PAL_H";
        /// PAL-I.
        PAL_I = 0x10, "V4L2_STD_PAL_I";
        /// PAL-D.
        PAL_D = 0x20, "V4L2_STD_PAL_D";
        /// PAL-D1.
        PAL_D1 = 0x40, "V4L2_STD_PAL_D1";
        /// PAL-K.
        PAL_K = 0x80, "V4L2_STD_PAL_K";
        /// PAL-M.
        PAL_M = 0x100, "V4L2_STD_PAL_M";
        /// PAL-N.
        PAL_N = 0x200, "V4L2_STD_PAL_N";
        /// PAL-Nc.
        PAL_NC = 0x400, "V4L2_STD_PAL_Nc";
        /// PAL-60.
        PAL_60 = 0x800, "V4L2_STD_PAL_60";
        /// NTSC-M.
        NTSC_M = 0x1000, "V4L2_STD_NTSC_M";
        /// NTSC-M JP.
        NTSC_M_JP = 0x2000, "V4L2_STD_NTSC_M_JP";
        /// NTSC-443.
        NTSC_443 = 0x4000, "V4L2_STD_NTSC_443";
        /// NTSC-M KR.
        NTSC_M_KR = 0x8000, "V4L2_STD_NTSC_M_KR";
        /// SECAM-B.
        SECAM_B = 0x10000, "V4L2_STD_SECAM_B";
        /// SECAM-D.
        SECAM_D = 0x20000, "V4L2_STD_SECAM_D";
        /// SECAM-G.
        SECAM_G = 0x40000, "V4L2_STD_SECAM_G";
        /// SECAM-H.
        SECAM_H = 0x80000, "V4L2_STD_SECAM_H";
        /// SECAM-K.
        SECAM_K = 0x100000, "V4L2_STD_SECAM_K";
        /// SECAM-K1.
        SECAM_K1 = 0x200000, "V4L2_STD_SECAM_K1";
        /// SECAM-L.
        SECAM_L = 0x400000, "V4L2_STD_SECAM_L";
        /// SECAM-LC.
        SECAM_LC = 0x800000, "V4L2_STD_SECAM_LC";
    }
}

/// A standard that a device offers, from [`Device::standards`].
#[doc(alias = "v4l2_standard")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StandardDescription {
    standard: Standard,
    name: String,
    frame_rate: Option<FrameRate>,
    lines: u32,
}

impl StandardDescription {
    /// The standards that the device treats as this one.
    pub fn standard(&self) -> Standard {
        self.standard
    }

    /// The name of the standard, such as `PAL-BG`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rate of frames, not of fields. It is `None` if the driver does not report one.
    pub fn frame_rate(&self) -> Option<FrameRate> {
        self.frame_rate
    }

    /// The number of lines in a frame, including blanking.
    pub fn lines(&self) -> u32 {
        self.lines
    }
}

/// # Analogue standards
impl Device {
    /// Lists the standards of the current input or output. The list is empty unless that connector
    /// is analogue.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the list has more than 1024 entries.
    #[doc = references!("v4l/vidioc-enumstd")]
    #[doc(alias = "VIDIOC_ENUMSTD")]
    pub fn standards(&self) -> Result<Vec<StandardDescription>> {
        read_list(Action::new("list the standards"), |index| {
            let mut raw = v4l2_standard { index, ..Default::default() };
            ioctl::ENUMSTD.call(self.as_fd(), &mut raw)?;
            Ok(StandardDescription {
                standard: Standard::from_bits_retain(raw.id),
                name: text(&raw.name),
                frame_rate: rate_of(raw.frameperiod),
                lines: raw.framelines,
            })
        })
    }

    /// Returns the standard that is currently set.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] unless the current input or output is analogue.
    #[doc = references!("v4l/vidioc-g-std")]
    #[doc(alias = "VIDIOC_G_STD")]
    pub fn standard(&self) -> Result<Standard> {
        self.ioctl(&ioctl::G_STD, 0, Action::new("get the standard"))
            .map(Standard::from_bits_retain)
    }

    /// Sets a standard, and returns the one that the driver chose. If `standard` is a set, the
    /// driver chooses from it. This can change the format.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] unless the current input or output is analogue,
    /// [`ErrorKind::Refused`] if it does not support the standard, and [`ErrorKind::Busy`] if the
    /// driver cannot change the standard now.
    #[doc = references!("v4l/vidioc-g-std")]
    #[doc(alias = "VIDIOC_S_STD")]
    pub fn set_standard(&self, standard: Standard) -> Result<Standard> {
        self.ioctl(&ioctl::S_STD, standard.bits(), Action::new("set the standard"))?;
        self.standard()
    }

    /// Detects the standards that the incoming signal could be in, with `VIDIOC_QUERYSTD`. This
    /// changes no setting.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoSignal`] if no standard is detected, and [`ErrorKind::Unsupported`] if the
    /// input cannot detect standards.
    #[doc = references!("v4l/vidioc-querystd")]
    #[doc(alias = "VIDIOC_QUERYSTD")]
    pub fn query_standard(&self) -> Result<Standard> {
        const ACTION: Action = Action::new("detect the standard");
        match self.ioctl(&ioctl::QUERYSTD, 0, ACTION)? {
            0 => Err(error!(ACTION, NoSignal, "there is no signal in a known standard")),
            bits => Ok(Standard::from_bits_retain(bits)),
        }
    }
}
