//! Pixel format codes.

/// The four-character code of a pixel format. Any `u32` is a valid code, so vendor formats work
/// too.
///
/// It prints as the code (`YM24`, `Y16`, `Y16-BE`), or in hexadecimal if the code is not text. The
/// printed form always parses back to the same code. Parsing ignores surrounding spaces, and uses
/// the first of these rules that matches:
///
/// 1. Hex after `0x`.
/// 2. A known code, exactly: `YM24`, `Y16`, `pBAA`, `Y16-BE`.
/// 3. A constant's name in any case, with or without `V4L2_PIX_FMT_`: `YUV444M`.
/// 4. A known code in another case: `ym24`. It is an error if several match.
/// 5. Any other four visible ASCII characters, as a vendor format.
///
/// For user input, prefer [`from_name`](Self::from_name), which accepts more names and catches
/// typing errors.
///
/// ```
/// use v4l2_mplane::FourCc;
///
/// assert_eq!("ym24".parse::<FourCc>()?, FourCc::YUV444M);
/// assert_eq!("V4L2_PIX_FMT_Y16_BE".parse::<FourCc>()?.to_string(), "Y16-BE");
/// assert_eq!("NC12".parse::<FourCc>()?, FourCc::new(*b"NC12"));
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "pixelformat", alias = "v4l2_fourcc")]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FourCc(pub(crate) u32);

impl FourCc {
    /// The code with these four characters.
    pub const fn new(code: [u8; 4]) -> Self {
        Self(u32::from_le_bytes(code))
    }

    pub(super) const fn from_text(code: &str) -> Self {
        let code = code.as_bytes();
        Self::new([code[0], code[1], code[2], code[3]])
    }

    pub(super) const fn with(self, bit: u32) -> Self {
        Self(self.0 | bit)
    }

    pub(super) fn eq_ignore_case(self, other: Self) -> bool {
        self.0.to_le_bytes().eq_ignore_ascii_case(&other.0.to_le_bytes())
    }
}

impl From<u32> for FourCc {
    fn from(code: u32) -> Self {
        Self(code)
    }
}

impl From<FourCc> for u32 {
    fn from(code: FourCc) -> u32 {
        code.0
    }
}
