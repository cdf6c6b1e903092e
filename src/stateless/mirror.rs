//! Macros that declare copies of the kernel's structures, and convert them to and from bytes. The
//! conversion works field by field, so it needs no `unsafe` and reads no padding.

use crate::control::{ControlId, ControlValue};
use crate::error::{Action, ErrorKind, Result};

/// A value with the kernel's memory layout. Each method requires a slice of exactly the value's
/// size.
pub trait Mirror: Copy {
    const ZERO: Self;
    fn write(&self, bytes: &mut [u8]);
    fn read(bytes: &[u8]) -> Self;
}

macro_rules! numbers {
    ($($name:ty),*) => {$(
        impl Mirror for $name {
            const ZERO: Self = 0;

            fn write(&self, bytes: &mut [u8]) {
                bytes.copy_from_slice(&self.to_ne_bytes());
            }

            fn read(bytes: &[u8]) -> Self {
                Self::from_ne_bytes(std::array::from_fn(|at| bytes[at]))
            }
        }
    )*};
}

numbers!(u8, i8, u16, i16, u32, i32, u64);

impl<T: Mirror, const N: usize> Mirror for [T; N] {
    const ZERO: Self = [T::ZERO; N];

    fn write(&self, bytes: &mut [u8]) {
        self.iter()
            .zip(bytes.chunks_exact_mut(size_of::<T>()))
            .for_each(|(element, bytes)| element.write(bytes));
    }

    fn read(bytes: &[u8]) -> Self {
        std::array::from_fn(|at| T::read(&bytes[at * size_of::<T>()..][..size_of::<T>()]))
    }
}

/// A structure that is the value of a compound control, or one element of an array control.
pub trait StatelessControl: Mirror {
    /// The id of the control.
    const ID: ControlId;

    /// Returns the control's id, and this structure as its value.
    fn to_control(&self) -> (ControlId, ControlValue) {
        Self::array_to_control(std::slice::from_ref(self))
    }

    /// Returns the control's id, and a value that holds these elements, such as one for each slice.
    fn array_to_control(elements: &[Self]) -> (ControlId, ControlValue) {
        let mut bytes = vec![0; size_of_val(elements)];
        elements
            .iter()
            .zip(bytes.chunks_exact_mut(size_of::<Self>()))
            .for_each(|(element, bytes)| element.write(bytes));
        (Self::ID, ControlValue::Bytes(bytes))
    }

    /// Reads the control's value, or the first of its elements.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`], as in [`array_from_value`](Self::array_from_value).
    fn from_value(value: &ControlValue) -> Result<Self> {
        Ok(Self::array_from_value(value)?[0])
    }

    /// Reads all the elements.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] unless the value is [`ControlValue::Bytes`] and holds one or
    /// more complete structures.
    fn array_from_value(value: &ControlValue) -> Result<Vec<Self>> {
        let size = size_of::<Self>();
        match value {
            ControlValue::Bytes(bytes) if !bytes.is_empty() && bytes.len() % size == 0 => {
                Ok(bytes.chunks_exact(size).map(Self::read).collect())
            }
            _ => Err(error!(
                Action::new("read the control's structure"),
                InvalidInput, "the structure has {size} bytes, and the value is {value}"
            )),
        }
    }
}

macro_rules! structures {
    ($($name:ident $(= $id:literal, $kernel:tt)? { $($field:ident: $type:ty,)* })*) => {$(
        #[doc = concat!("The kernel's `", stringify!($name), "`. Its default is all zeros.")]
        $(#[doc(alias = $kernel)])?
        #[repr(C)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs)] // The kernel's docs have each field.
        pub struct $name {
            $(pub $field: $type,)*
        }

        impl super::mirror::Mirror for $name {
            const ZERO: Self = Self { $($field: <$type as super::mirror::Mirror>::ZERO,)* };

            fn write(&self, bytes: &mut [u8]) {
                $(self.$field.write(&mut bytes[std::mem::offset_of!(Self, $field)..][..size_of::<$type>()]);)*
            }

            fn read(bytes: &[u8]) -> Self {
                Self { $($field: <$type>::read(&bytes[std::mem::offset_of!(Self, $field)..][..size_of::<$type>()]),)* }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                super::mirror::Mirror::ZERO
            }
        }

        $(
            impl super::StatelessControl for $name {
                const ID: crate::control::ControlId = crate::control::ControlId($id);
            }
            verify!($id, $kernel);
        )?
    )*};
}

macro_rules! constants {
    ($($name:ident: $type:ty = $value:literal, $kernel:tt;)*) => {$(
        #[doc = concat!("`", $kernel, "`.")]
        #[doc(alias = $kernel)]
        pub const $name: $type = $value;
        verify!($name, $kernel);
    )*};
}

/// The controls that are numbers or menus.
macro_rules! control_ids {
    ($($name:ident = $value:literal, $kernel:tt;)*) => {$(
        #[doc = concat!("`", $kernel, "`.")]
        #[doc(alias = $kernel)]
        pub const $name: crate::control::ControlId = crate::control::ControlId($value);
        verify!($value, $kernel);
    )*};
}
