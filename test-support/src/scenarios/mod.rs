//! The scenarios that every decoder and every encoder must pass. Each is written once, and runs on
//! vicodec and on the drivers of tests/codecs. Most of the decoder's also run on the imitations.

pub mod decoding;
pub mod encoding;
pub mod pictures;

use std::time::Duration;

/// Long enough for a slow machine under emulation. Nothing waits this long when all is well.
pub const TIMEOUT: Duration = Duration::from_secs(20);
pub const SMALL: (u32, u32) = (640, 360);
/// Every codec pads this size.
pub const ODD: (u32, u32) = (650, 370);

/// Makes a test of each named scenario, with the attribute in the brackets.
#[macro_export]
macro_rules! scenarios {
    ($marks:tt $subject:expr; $set:ident:) => {};
    ([$($mark:meta)?] $subject:expr; $set:ident: $name:ident $($others:ident)*) => {
        #[test]
        $(#[$mark])?
        fn $name() {
            $crate::scenarios::$set::$name(&$subject);
        }
        $crate::scenarios!([$($mark)?] $subject; $set: $($others)*);
    };
}
