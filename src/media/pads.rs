//! The formats and rectangles of a sub-device's pads.

use super::{BusCode, PadFormat, Subdevice};
use crate::device::{read_list, Selection, SizeRange};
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

/// The hardware's settings, or the open file's own copy for trying things out.
#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(crate) enum Which {
    Try = sys::SUBDEV_FORMAT_TRY,
    Active = sys::SUBDEV_FORMAT_ACTIVE,
}

impl Subdevice {
    /// The format on a pad.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if there is no such pad, and [`ErrorKind::Unsupported`].
    #[doc = references!("v4l/vidioc-subdev-g-fmt")]
    #[doc(alias = "VIDIOC_SUBDEV_G_FMT")]
    pub fn format(&self, pad: u32) -> Result<PadFormat> {
        self.exchange_format(Which::Active, pad, None)
    }

    /// Sets the format on a pad and returns what the driver made of it. Setting a sink pad resets
    /// what lies behind it, so go from sink to source.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`], [`ErrorKind::Unsupported`], and [`ErrorKind::Busy`] while it
    /// streams.
    #[doc = references!("v4l/vidioc-subdev-g-fmt")]
    #[doc(alias = "VIDIOC_SUBDEV_S_FMT")]
    pub fn set_format(&self, pad: u32, format: &PadFormat) -> Result<PadFormat> {
        self.exchange_format(Which::Active, pad, Some(format))
    }

    /// What [`set_format`](Self::set_format) would give. It changes only this `Subdevice`'s own
    /// copy of the settings, which starts at the driver's defaults and on which later tries build.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if there is no such pad, and [`ErrorKind::Unsupported`].
    #[doc = references!("v4l/vidioc-subdev-g-fmt")]
    pub fn try_format(&self, pad: u32, format: &PadFormat) -> Result<PadFormat> {
        self.exchange_format(Which::Try, pad, Some(format))
    }

    /// A crop or compose rectangle of a pad.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] or [`ErrorKind::Unsupported`] if the pad lacks that rectangle.
    #[doc = references!("v4l/vidioc-subdev-g-selection")]
    #[doc(alias = "VIDIOC_SUBDEV_G_SELECTION")]
    pub fn selection(&self, pad: u32, target: Selection) -> Result<Rect> {
        self.exchange_rect(Which::Active, pad, target, None)
    }

    /// Sets a rectangle and returns the one that the driver chose.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`], [`ErrorKind::Unsupported`], and [`ErrorKind::Busy`] while it
    /// streams.
    #[doc = references!("v4l/vidioc-subdev-g-selection")]
    #[doc(alias = "VIDIOC_SUBDEV_S_SELECTION")]
    pub fn set_selection(&self, pad: u32, target: Selection, rect: Rect) -> Result<Rect> {
        self.exchange_rect(Which::Active, pad, target, Some(rect))
    }

    /// What [`set_selection`](Self::set_selection) would give, in the manner of
    /// [`try_format`](Self::try_format).
    ///
    /// # Errors
    ///
    /// As for [`selection`](Self::selection).
    #[doc = references!("v4l/vidioc-subdev-g-selection")]
    pub fn try_selection(&self, pad: u32, target: Selection, rect: Rect) -> Result<Rect> {
        self.exchange_rect(Which::Try, pad, target, Some(rect))
    }

    /// The bus codes that a pad lists. On a source pad they can depend on the format of the sink.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] for more than 1024.
    #[doc = references!("v4l/vidioc-subdev-enum-mbus-code")]
    #[doc(alias = "VIDIOC_SUBDEV_ENUM_MBUS_CODE")]
    pub fn codes(&self, pad: u32) -> Result<Vec<BusCode>> {
        self.list_codes(Which::Active, pad)
    }

    /// The sizes that a pad lists for a code, such as a sensor's modes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] for more than 1024.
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
        read_list(Action::new("list the pad's codes"), |index| {
            let mut raw = v4l2_subdev_mbus_code_enum {
                pad,
                index,
                which: which as u32,
                ..Default::default()
            };
            ioctl::SUBDEV_ENUM_MBUS_CODE.call(self.as_fd(), &mut raw)?;
            Ok(raw.code.into())
        })
    }

    /// Gets a format, or with `new` sets it.
    pub(crate) fn exchange_format(
        &self,
        which: Which,
        pad: u32,
        new: Option<&PadFormat>,
    ) -> Result<PadFormat> {
        let format = new.map(PadFormat::write).unwrap_or_default();
        let request = v4l2_subdev_format { which: which as u32, pad, format, ..Default::default() };
        let (ioctl, verb) = get_or_set(new.is_some(), &ioctl::SUBDEV_G_FMT, &ioctl::SUBDEV_S_FMT);
        let reply = self.node.ask(ioctl, request, Action::new(verb));
        Ok(PadFormat::read(
            &reply
                .map_err(|error| error.during(format_args!("{verb} the format of pad {pad}")))?
                .format,
        ))
    }

    /// Gets a rectangle, or with `new` sets it.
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
        let reply = self.node.ask(ioctl, request, Action::new(verb));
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
