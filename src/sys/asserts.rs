//! Fails the build if a structure's layout differs from the table in layouts.rs.
#![allow(dead_code)] // Rust 1.85 does not count uses in unnamed constants.

use super::*;
use std::mem::{align_of, offset_of, size_of};

const fn abi(wide: usize, narrow: usize, i686: usize) -> usize {
    if cfg!(target_pointer_width = "64") {
        wide
    } else if cfg!(target_arch = "x86") {
        i686
    } else {
        narrow
    }
}

const fn width_of<S, F>(_field: fn(S) -> F) -> usize {
    size_of::<F>()
}

macro_rules! check {
    ($actual:expr, $expected:expr, $($key:ident)+) => {
        assert!($actual == $expected, concat!("wrong ", stringify!($($key)+)));
        verify!($actual, $($key)+);
    };
}

macro_rules! layouts {
    ($($name:ident $size:expr, $align:expr => {
        $($field:ident $(as $($c_field:ident).+)? @ $offset:expr, $width:expr;)*
    })*) => {$(
        // Only the first failure is shown, so check the fields first. A wrong field is more
        // informative than the wrong size that results from it.
        const _: () = {
            $(
                check!(offset_of!($name, $field), $offset, offset $name $field);
                check!(width_of(|value: $name| value.$field), $width, width $name $field);
            )*
            check!(size_of::<$name>(), $size, size $name);
            check!(align_of::<$name>(), $align, align $name);
        };
    )*};
}

include!("layouts.rs");

#[cfg(feature = "stateless")]
mod stateless {
    use super::*;
    use crate::stateless::*;

    include!("../stateless/layouts.rs");
}
