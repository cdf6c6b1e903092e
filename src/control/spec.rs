//! A driver's description of one control, and the errors that name that control.

use super::ControlId;
use crate::device::{text, Device};
use crate::error::{Action, Error, ErrorKind, Result};
use crate::sys::ioctl::{self, Failure};
use crate::sys::{v4l2_query_ext_ctrl, v4l2_queryctrl, v4l2_querymenu};
use nix::errno::Errno;
use std::fmt;
use std::os::fd::AsFd;

open_enum! {
    /// The type of a control, or of the elements of an array. `AREA` and later types are compound.
    #[doc(alias = "v4l2_ctrl_type")]
    ControlKind {
        INTEGER = 1, "V4L2_CTRL_TYPE_INTEGER", "Integer";
        BOOLEAN = 2, "V4L2_CTRL_TYPE_BOOLEAN", "Boolean";
        /// The value is the index of an entry.
        MENU = 3, "V4L2_CTRL_TYPE_MENU", "Menu";
        /// Setting it to any value performs its action.
        BUTTON = 4, "V4L2_CTRL_TYPE_BUTTON", "Button";
        INTEGER64 = 5, "V4L2_CTRL_TYPE_INTEGER64", "64-bit integer";
        /// The range applies to the length of the string.
        STRING = 7, "V4L2_CTRL_TYPE_STRING", "String";
        /// The maximum has the bits that may be set.
        BITMASK = 8, "V4L2_CTRL_TYPE_BITMASK", "Bitmask";
        /// The value is the index of an entry, and the entries are numbers.
        INTEGER_MENU = 9, "V4L2_CTRL_TYPE_INTEGER_MENU", "Integer menu";
        U8 = 0x100, "V4L2_CTRL_TYPE_U8", "8-bit unsigned";
        U16 = 0x101, "V4L2_CTRL_TYPE_U16", "16-bit unsigned";
        U32 = 0x102, "V4L2_CTRL_TYPE_U32", "32-bit unsigned";
        /// A `v4l2_area`: a width and a height.
        AREA = 0x106, "V4L2_CTRL_TYPE_AREA", "Area";
        /// A `v4l2_rect`, such as a region of interest.
        RECT = 0x107, "V4L2_CTRL_TYPE_RECT", "Rectangle";
    }
}

open_enum! {
    /// The group that a control belongs to, such as for the tabs of a settings panel.
    ControlClass {
        USER = 0x0098_0000, "V4L2_CTRL_CLASS_USER", "User";
        CODEC = 0x0099_0000, "V4L2_CTRL_CLASS_CODEC", "Codec";
        CAMERA = 0x009a_0000, "V4L2_CTRL_CLASS_CAMERA", "Camera";
        FLASH = 0x009c_0000, "V4L2_CTRL_CLASS_FLASH", "Flash";
        JPEG = 0x009d_0000, "V4L2_CTRL_CLASS_JPEG", "JPEG compression";
        IMAGE_SOURCE = 0x009e_0000, "V4L2_CTRL_CLASS_IMAGE_SOURCE", "Image source";
        IMAGE_PROCESSING = 0x009f_0000, "V4L2_CTRL_CLASS_IMAGE_PROC", "Image processing";
        DIGITAL_VIDEO = 0x00a0_0000, "V4L2_CTRL_CLASS_DV", "Digital video";
        DETECTION = 0x00a3_0000, "V4L2_CTRL_CLASS_DETECT", "Detection";
        CODEC_STATELESS = 0x00a4_0000, "V4L2_CTRL_CLASS_CODEC_STATELESS", "Stateless codec";
        COLORIMETRY = 0x00a5_0000, "V4L2_CTRL_CLASS_COLORIMETRY", "Colorimetry";
    }
}

open_flags! {
    /// The state and nature of a control.
    ControlFlags {
        /// It can never be used.
        DISABLED = 0x1, "V4L2_CTRL_FLAG_DISABLED";
        /// It cannot be set at present, usually because the device is streaming.
        GRABBED = 0x2, "V4L2_CTRL_FLAG_GRABBED";
        /// It cannot be set.
        READ_ONLY = 0x4, "V4L2_CTRL_FLAG_READ_ONLY";
        /// Setting it may change other controls.
        UPDATE = 0x8, "V4L2_CTRL_FLAG_UPDATE";
        /// It has no effect at present, because another control, such as an automatic mode, overrides it.
        INACTIVE = 0x10, "V4L2_CTRL_FLAG_INACTIVE";
        /// It is best shown as a slider.
        SLIDER = 0x20, "V4L2_CTRL_FLAG_SLIDER";
        /// It cannot be read.
        WRITE_ONLY = 0x40, "V4L2_CTRL_FLAG_WRITE_ONLY";
        /// The device changes it.
        VOLATILE = 0x80, "V4L2_CTRL_FLAG_VOLATILE";
        /// It is a string, an array or a compound value.
        HAS_PAYLOAD = 0x100, "V4L2_CTRL_FLAG_HAS_PAYLOAD";
        /// Setting it acts even if the value is the same.
        EXECUTE_ON_WRITE = 0x200, "V4L2_CTRL_FLAG_EXECUTE_ON_WRITE";
        /// Setting it may change the format.
        MODIFY_LAYOUT = 0x400, "V4L2_CTRL_FLAG_MODIFY_LAYOUT";
        /// It is an array of any length from 1 to its dimension.
        DYNAMIC_ARRAY = 0x800, "V4L2_CTRL_FLAG_DYNAMIC_ARRAY";
        /// The driver can report its minimum and maximum in the control's own type.
        HAS_WHICH_MIN_MAX = 0x1000, "V4L2_CTRL_FLAG_HAS_WHICH_MIN_MAX";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Spec {
    pub id: ControlId,
    pub kind: ControlKind,
    pub name: [u8; 32],
    pub minimum: i64,
    pub maximum: i64,
    pub step: u64,
    pub default: i64,
    pub flags: ControlFlags,
    pub element_size: u32,
    pub elements: u32,
    pub dimensions: [u32; 4],
    pub rank: usize,
}

impl Spec {
    /// `id` may carry the flags that ask for the next control.
    #[inline]
    pub fn query(device: &Device, id: u32) -> Result<Self, Failure> {
        let mut raw = v4l2_query_ext_ctrl { id, ..Default::default() };
        ioctl::QUERY_EXT_CTRL.call(device.as_fd(), &mut raw)?;
        let kind = ControlKind(raw.type_);
        // Some drivers extend a mask's top bit as a sign.
        let number =
            |value: i64| if kind == ControlKind::BITMASK { i64::from(value as u32) } else { value };
        Ok(Self {
            id: ControlId(raw.id),
            kind,
            name: raw.name,
            minimum: raw.minimum,
            maximum: number(raw.maximum),
            step: raw.step,
            default: number(raw.default_value),
            flags: ControlFlags::from_bits_retain(raw.flags),
            element_size: raw.elem_size,
            elements: raw.elems,
            dimensions: raw.dims,
            rank: raw.nr_of_dims.min(4) as usize,
        })
    }

    /// Queries the control with exactly that id. `verb` is the operation that an error names.
    #[inline]
    pub fn of(device: &Device, id: ControlId, verb: &'static str) -> Result<Self> {
        let absent = |error: Error| {
            error.with_kind(ErrorKind::Unsupported).because("the device has no such control".into())
        };
        let error = match Self::query(device, id.0) {
            Ok(spec) if spec.id == id && !spec.flags.contains(ControlFlags::DISABLED) => {
                return Ok(spec)
            }
            Ok(_) => absent(Action::new(verb).bare(ErrorKind::Unsupported)),
            Err(failure) if has_only_old_ioctls(device, failure, id.0) => {
                only_old_ioctls(Action::new(verb), failure)
            }
            Err(failure) if failure.errno == Errno::EINVAL => {
                absent(Action::new(verb).failed(failure))
            }
            Err(failure) => Action::new(verb).failed(failure),
        };
        Err(error.during(format_args!("{verb} the control \"{id}\"")))
    }

    pub fn is_menu(&self) -> bool {
        self.kind == ControlKind::MENU || self.kind == ControlKind::INTEGER_MENU
    }

    pub fn has_payload(&self) -> bool {
        self.flags.contains(ControlFlags::HAS_PAYLOAD)
    }

    /// The bytes of a menu entry, or `None` for a gap in the menu.
    pub fn entry(&self, device: &Device, index: u32) -> Result<Option<[u8; 32]>> {
        let mut raw = v4l2_querymenu { id: self.id.0, index, ..Default::default() };
        match ioctl::QUERYMENU.call(device.as_fd(), &mut raw) {
            Ok(()) => Ok(Some(raw.name)),
            Err(Failure { errno: Errno::EINVAL, .. }) => Ok(None),
            Err(failure) => Err(self.failed("list the menu of", failure)),
        }
    }

    /// The number that an entry holds, in a menu of integers.
    pub fn number_in(&self, entry: &[u8; 32]) -> Option<i64> {
        (self.kind == ControlKind::INTEGER_MENU)
            .then(|| i64::from_ne_bytes(std::array::from_fn(|at| entry[at])))
    }

    #[cold]
    pub fn error(&self, verb: &'static str, kind: ErrorKind, cause: impl fmt::Display) -> Error {
        self.named(verb, Action::new(verb).error(kind, cause))
    }

    #[cold]
    pub fn failed(&self, verb: &'static str, failure: Failure) -> Error {
        let error = Action::new(verb).failed(failure);
        let error = match failure.errno {
            Errno::EBUSY => error.because(BUSY.into()),
            Errno::ERANGE => {
                error.because("the driver reports that the value is out of range".into())
            }
            Errno::EACCES => error.because("it is read-only, write-only or inactive".into()),
            _ => error,
        };
        self.named(verb, error)
    }

    fn named(&self, verb: &str, error: Error) -> Error {
        error.during(format_args!("{verb} the control \"{}\"", text(&self.name)))
    }
}

/// Whether a query for `id` has failed only because the kernel is older than its ioctl.
pub(super) fn has_only_old_ioctls(device: &Device, failure: Failure, id: u32) -> bool {
    let mut raw = v4l2_queryctrl { id, ..Default::default() };
    matches!(failure.errno, Errno::ENOTTY | Errno::EINVAL)
        && ioctl::QUERYCTRL.call(device.as_fd(), &mut raw).is_ok()
}

pub(super) fn only_old_ioctls(action: Action, failure: Failure) -> Error {
    let cause = "the driver has only the old control ioctls, as before Linux 3.17";
    action.failed(failure).with_kind(ErrorKind::Unsupported).because(cause.into())
}

pub(super) const BUSY: &str = "it is busy, as some are while the device streams";
