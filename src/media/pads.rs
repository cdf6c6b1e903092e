//! The formats and rectangles of a sub-device's pads.

use super::{BusCode, PadFormat, Subdevice};
use crate::device::{optional, read_list, Selection, SizeRange};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Action, Result};
use crate::format::{Rect, Size};
use crate::sys::ioctl::{self, Ioctl};
use crate::sys::{
    self, v4l2_subdev_format, v4l2_subdev_frame_size_enum, v4l2_subdev_mbus_code_enum,
    v4l2_subdev_selection,
};
use std::os::fd::AsFd;

/// Selects the hardware's active state, or the try state that each open file has for itself.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(crate) enum Which {
    Try = sys::SUBDEV_FORMAT_TRY,
    Active = sys::SUBDEV_FORMAT_ACTIVE,
}

impl Subdevice {
    /// Returns the active format on a pad.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the pad does not exist, and [`ErrorKind::Unsupported`] if the
    /// driver has no pad formats.
    #[doc = references!("v4l/vidioc-subdev-g-fmt")]
    #[doc(alias = "VIDIOC_SUBDEV_G_FMT")]
    pub fn format(&self, pad: u32) -> Result<PadFormat> {
        self.exchange_format(Which::Active, pad, None)
    }

    /// Sets the active format on a pad, and returns the format that the driver chose.
    ///
    /// Setting a sink pad usually resets the entity's rectangles and source pads, so set the sink
    /// pads first.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the pad does not exist, [`ErrorKind::Unsupported`] if the driver
    /// has no pad formats, and [`ErrorKind::Busy`] while the entity is streaming.
    #[doc = references!("v4l/vidioc-subdev-g-fmt")]
    #[doc(alias = "VIDIOC_SUBDEV_S_FMT")]
    pub fn set_format(&self, pad: u32, format: &PadFormat) -> Result<PadFormat> {
        self.exchange_format(Which::Active, pad, Some(format))
    }

    /// Returns the format that [`set_format`](Self::set_format) would choose, without changing the
    /// hardware.
    ///
    /// This changes only the try state (`V4L2_SUBDEV_FORMAT_TRY`), which belongs to this
    /// `Subdevice`. That state starts with the driver's defaults, and later tries build on earlier
    /// ones.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the pad does not exist, and [`ErrorKind::Unsupported`] if the
    /// driver has no pad formats.
    #[doc = references!("v4l/vidioc-subdev-g-fmt")]
    pub fn try_format(&self, pad: u32, format: &PadFormat) -> Result<PadFormat> {
        self.exchange_format(Which::Try, pad, Some(format))
    }

    /// Returns a crop or compose rectangle of a pad.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] or [`ErrorKind::Unsupported`] if the pad lacks that rectangle.
    #[doc = references!("v4l/vidioc-subdev-g-selection")]
    #[doc(alias = "VIDIOC_SUBDEV_G_SELECTION")]
    pub fn selection(&self, pad: u32, target: Selection) -> Result<Rect> {
        self.exchange_rect(Which::Active, pad, target, None)
    }

    /// Sets a crop or compose rectangle of a pad, and returns the rectangle that the driver chose.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] or [`ErrorKind::Unsupported`] if the pad lacks that rectangle, and
    /// [`ErrorKind::Busy`] while the entity is streaming.
    #[doc = references!("v4l/vidioc-subdev-g-selection")]
    #[doc(alias = "VIDIOC_SUBDEV_S_SELECTION")]
    pub fn set_selection(&self, pad: u32, target: Selection, rect: Rect) -> Result<Rect> {
        self.exchange_rect(Which::Active, pad, target, Some(rect))
    }

    /// Returns the rectangle that [`set_selection`](Self::set_selection) would choose. Like
    /// [`try_format`](Self::try_format), it changes only the try state.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] or [`ErrorKind::Unsupported`] if the pad lacks that rectangle.
    #[doc = references!("v4l/vidioc-subdev-g-selection")]
    pub fn try_selection(&self, pad: u32, target: Selection, rect: Rect) -> Result<Rect> {
        self.exchange_rect(Which::Try, pad, target, Some(rect))
    }

    /// Lists the bus codes of a pad. Those of a source pad can depend on the format of the sink
    /// pad.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the driver lists more than 1024 codes.
    #[doc = references!("v4l/vidioc-subdev-enum-mbus-code")]
    #[doc(alias = "VIDIOC_SUBDEV_ENUM_MBUS_CODE")]
    pub fn codes(&self, pad: u32) -> Result<Vec<BusCode>> {
        self.list_codes(Which::Active, pad)
    }

    /// Lists the sizes that a pad supports for a bus code. On a sensor these are its modes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the driver lists more than 1024 sizes.
    #[doc = references!("v4l/vidioc-subdev-enum-frame-size")]
    #[doc(alias = "VIDIOC_SUBDEV_ENUM_FRAME_SIZE")]
    pub fn sizes(&self, pad: u32, code: BusCode) -> Result<Vec<SizeRange>> {
        let list = read_list(Action::new("list the pad's sizes"), |index| {
            let mut raw = v4l2_subdev_frame_size_enum {
                index,
                pad,
                code: code.0,
                which: Which::Active as u32,
                ..Default::default()
            };
            ioctl::SUBDEV_ENUM_FRAME_SIZE.call(self.as_fd(), &mut raw)?;
            Ok(SizeRange::checked(
                Size::new(raw.min_width, raw.min_height),
                Size::new(raw.max_width, raw.max_height),
                Size::new(1, 1),
            ))
        })?;
        Ok(list.into_iter().flatten().collect())
    }

    pub(crate) fn list_codes(&self, which: Which, pad: u32) -> Result<Vec<BusCode>> {
        Ok(self.codes_with_flags(which, pad)?.into_iter().map(|(code, _)| code).collect())
    }

    /// Whether a request can choose the encoding or the range of a code on a source pad.
    pub(crate) fn converts_colors(&self, which: Which, pad: u32, code: BusCode) -> Result<bool> {
        let mask = sys::SUBDEV_MBUS_CODE_CSC_YCBCR_ENC | sys::SUBDEV_MBUS_CODE_CSC_QUANTIZATION;
        let listed = optional(self.codes_with_flags(which, pad))?.unwrap_or_default();
        Ok(listed.iter().any(|&(own, flags)| own == code && flags & mask != 0))
    }

    fn codes_with_flags(&self, which: Which, pad: u32) -> Result<Vec<(BusCode, u32)>> {
        read_list(Action::new("list the pad's codes"), |index| {
            let mut raw = v4l2_subdev_mbus_code_enum {
                pad,
                index,
                which: which as u32,
                ..Default::default()
            };
            ioctl::SUBDEV_ENUM_MBUS_CODE.call(self.as_fd(), &mut raw)?;
            Ok((raw.code.into(), raw.flags))
        })
    }

    /// Sets a format if `new` is given, and otherwise gets it.
    pub(crate) fn exchange_format(
        &self,
        which: Which,
        pad: u32,
        new: Option<&PadFormat>,
    ) -> Result<PadFormat> {
        let format = new.map(PadFormat::write).unwrap_or_default();
        let request = v4l2_subdev_format { which: which as u32, pad, format, ..Default::default() };
        let (ioctl, verb) = get_or_set(new.is_some(), &ioctl::SUBDEV_G_FMT, &ioctl::SUBDEV_S_FMT);
        let reply = self.node.ioctl(ioctl, request, Action::new(verb));
        Ok(PadFormat::read(
            &reply
                .map_err(|error| error.during(format_args!("{verb} the format of pad {pad}")))?
                .format,
        ))
    }

    /// Sets a rectangle if `new` is given, and otherwise gets it.
    pub(crate) fn exchange_rect(
        &self,
        which: Which,
        pad: u32,
        target: Selection,
        new: Option<Rect>,
    ) -> Result<Rect> {
        let request = v4l2_subdev_selection {
            which: which as u32,
            pad,
            target: target.0,
            r: new.unwrap_or_default().into(),
            ..Default::default()
        };
        let (ioctl, verb) =
            get_or_set(new.is_some(), &ioctl::SUBDEV_G_SELECTION, &ioctl::SUBDEV_S_SELECTION);
        let reply = self.node.ioctl(ioctl, request, Action::new(verb));
        reply
            .map(|raw| raw.r.into())
            .map_err(|error| error.during(format_args!("{verb} the rectangle of pad {pad}")))
    }
}

fn get_or_set<'a, T>(
    sets: bool,
    get: &'a Ioctl<T>,
    set: &'a Ioctl<T>,
) -> (&'a Ioctl<T>, &'static str) {
    if sets {
        (set, "set")
    } else {
        (get, "get")
    }
}
