//! AVX2's registers behind safe functions.
//!
//! x86-64 has no interleaved loads or stores, and the compiler finds no short way round them. So the
//! loops that need one for each pixel name their instructions. All this must be inlined into
//! [`Avx2::run`] to be fast.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Avx2(());

/// 32 bytes in two halves, or 16 words. Only an [`Avx2`] makes one, so it is the same proof.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Lanes(__m256i);

/// In the indices of [`Lanes::pick`], it gives 0.
pub(in crate::pixel) const ZERO: u8 = 0x80;

/// The first `N` bytes.
#[inline(always)]
fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes[..N].try_into().unwrap_or([0; N])
}

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        #[cfg(test)]
        if super::tests::PLAIN.get() {
            return None;
        }
        std::arch::is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    /// Runs `work`, which must be marked `#[inline(always)]` to be compiled for AVX2.
    #[inline]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.run_on(
            &mut (),
            #[inline(always)]
            |()| work(),
        )
    }

    /// The same, where the compiler must see that nothing else overlaps `output`.
    #[inline]
    pub fn run_on<T, R>(self, output: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        #[target_feature(enable = "avx2")]
        unsafe fn with_avx2<T, R>(output: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
            work(output)
        }
        // SAFETY: the processor has AVX2.
        unsafe { with_avx2(output, work) }
    }

    /// The first 32 bytes.
    #[inline(always)]
    pub fn load(self, bytes: &[u8]) -> Lanes {
        // SAFETY: any 32 bytes are a vector.
        Lanes(unsafe { transmute::<[u8; 32], __m256i>(first(bytes)) })
    }

    /// The first 16 bytes of each.
    #[inline(always)]
    pub fn halves(self, low: &[u8], high: &[u8]) -> Lanes {
        // SAFETY: any 16 bytes are a vector, and the processor has AVX2.
        unsafe {
            let low = transmute::<[u8; 16], __m128i>(first(low));
            Lanes(_mm256_set_m128i(transmute::<[u8; 16], __m128i>(first(high)), low))
        }
    }

    /// Up to 8 bytes, at the start of each quarter.
    #[inline(always)]
    pub fn quarters(self, bytes: &[u8]) -> Lanes {
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        // SAFETY: the processor has AVX2.
        Lanes(unsafe { _mm256_castpd_si256(_mm256_set1_pd(f64::from_le_bytes(word))) })
    }

    /// The same in each two words.
    #[inline(always)]
    pub fn pairs(self, [low, high]: [i16; 2]) -> Lanes {
        // SAFETY: the processor has AVX2.
        Lanes(unsafe { _mm256_set1_epi32(i32::from(high) << 16 | i32::from(low as u16)) })
    }

    /// The same in each word.
    #[inline(always)]
    pub fn words(self, word: i16) -> Lanes {
        // SAFETY: the processor has AVX2.
        Lanes(unsafe { _mm256_set1_epi16(word) })
    }
}

/// These are assembly because LLVM rewrites the intrinsics: it takes five instructions for `scaled`.
macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident = $mnemonic:literal $($immediate:literal)?;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, other: Self) -> Self {
            #[inline]
            #[target_feature(enable = "avx2")]
            unsafe fn run(a: __m256i, b: __m256i) -> __m256i {
                let result;
                // SAFETY: it reads two registers, writes a third, and does nothing else.
                unsafe {
                    asm!(
                        concat!($mnemonic, " {}, {}, {}" $(, ", ", $immediate)?),
                        lateout(ymm_reg) result, in(ymm_reg) a, in(ymm_reg) b,
                        options(pure, nomem, nostack, preserves_flags),
                    );
                }
                result
            }
            // SAFETY: the processor has AVX2.
            Self(unsafe { run(self.0, other.0) })
        }
    )*};
}

impl Lanes {
    operations! {
        and = "vpand";
        or = "vpor";
        xor = "vpxor";
        plus = "vpaddw";
        saturating_plus = "vpaddsw";
        saturating_minus = "vpsubsw";
        times = "vpmullw";
        /// The upper words of the products of unsigned words.
        scaled = "vpmulhuw";
        /// For each word, the sum of its two unsigned bytes times the other's signed ones.
        dot = "vpmaddubsw";
        /// For each pair of signed words, the sum of their products, in 32 bits.
        wide_dot = "vpmaddwd";
        /// Within each half, the bytes that `other` names.
        pick = "vpshufb";
        /// Within each half, the words of both, clamped to bytes.
        narrow = "vpackuswb";
        /// Within each half, the first and third four bytes of both.
        evens = "vshufps" "0x88";
        /// The second and fourth.
        odds = "vshufps" "0xdd";
    }

    /// With the middle two quarters swapped.
    #[inline(always)]
    pub fn crossed(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_permute4x64_epi64::<0xd8>(self.0) })
    }

    /// Of signed words.
    #[inline(always)]
    pub fn shift_right<const BITS: i32>(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_srai_epi16::<BITS>(self.0) })
    }

    #[inline(always)]
    pub fn bytes(self) -> [u8; 32] {
        // SAFETY: a vector is 32 initialised bytes.
        unsafe { transmute::<__m256i, [u8; 32]>(self.0) }
    }

    #[inline(always)]
    pub fn split(self) -> [[u8; 16]; 2] {
        // SAFETY: the processor has AVX2, and a half is 16 initialised bytes.
        unsafe {
            let halves = [_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0)];
            transmute::<[__m128i; 2], [[u8; 16]; 2]>(halves)
        }
    }
}
