//! AVX2's intrinsics as safe functions. Each is named after its intrinsic, without `_mm256_`.
//!
//! They are fast only if they are inlined into [`Avx2::run`]. Most of them work on each 128-bit half
//! of a vector separately. A build without optimisation does not inline them, because their temporaries
//! would add up to more than 100 KiB of stack.

use std::arch::x86_64::*;
use std::mem::transmute;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(in crate::pixel) struct Avx2(());

/// A vector of 32 bytes. Only an [`Avx2`] can make one, so it is the same proof.
#[derive(Clone, Copy)]
pub(super) struct Vector(__m256i);

/// The index that makes `shuffle_epi8` write 0.
pub(super) const ZERO: u8 = 0x80;
/// With these, `shuffle_ps` takes the dwords 0 and 2, or 1 and 3, of both vectors.
pub(super) const EVEN_DWORDS: i32 = 0x88;
pub(super) const ODD_DWORDS: i32 = 0xdd;
/// With this, `permute4x64_epi64` swaps the middle two quarters.
pub(super) const SWAP_MIDDLE: i32 = 0xd8;

#[cfg(test)]
thread_local!(pub(in crate::pixel) static IS_DISABLED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// The first `N` bytes.
#[cfg_attr(not(unoptimized), inline(always))]
fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes[..N].try_into().unwrap_or([0; N])
}

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        #[cfg(test)]
        if IS_DISABLED.get() {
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

    /// Like `run`, and lets the compiler see that nothing else overlaps `output`.
    #[inline]
    pub fn run_on<T: ?Sized, R>(self, output: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        #[target_feature(enable = "avx2")]
        unsafe fn with_avx2<T: ?Sized, R>(output: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
            work(output)
        }
        // SAFETY: the processor has AVX2.
        unsafe { with_avx2(output, work) }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn loadu_si256(self, bytes: &[u8]) -> Vector {
        // SAFETY: any 32 bytes are a vector.
        Vector(unsafe { transmute::<[u8; 32], __m256i>(first(bytes)) })
    }

    /// Unlike the intrinsic, this takes the low half first.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn loadu2_m128i(self, low: &[u8], high: &[u8]) -> Vector {
        // SAFETY: any 16 bytes are a vector, and the processor has AVX2.
        unsafe {
            let low = transmute::<[u8; 16], __m128i>(first(low));
            Vector(_mm256_set_m128i(transmute::<[u8; 16], __m128i>(first(high)), low))
        }
    }

    /// Broadcasts up to 8 bytes to each quarter.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn broadcast_sd(self, bytes: &[u8]) -> Vector {
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        // SAFETY: the processor has AVX2.
        Vector(unsafe { _mm256_castpd_si256(_mm256_set1_pd(f64::from_le_bytes(word))) })
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn setr_epi32(self, dwords: [i32; 8]) -> Vector {
        // SAFETY: any 32 bytes are a vector.
        Vector(unsafe { transmute::<[i32; 8], __m256i>(dwords) })
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn set1_epi32(self, dword: i32) -> Vector {
        // SAFETY: the processor has AVX2.
        Vector(unsafe { _mm256_set1_epi32(dword) })
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn set1_epi16(self, word: i16) -> Vector {
        // SAFETY: the processor has AVX2.
        Vector(unsafe { _mm256_set1_epi16(word) })
    }
}

macro_rules! binary {
    ($($name:ident = $intrinsic:ident;)*) => {$(
        #[cfg_attr(not(unoptimized), inline(always))]
        pub fn $name(self, other: Self) -> Self {
            // SAFETY: the processor has AVX2.
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

macro_rules! with_immediate {
    ($($name:ident = $intrinsic:ident;)*) => {$(
        #[cfg_attr(not(unoptimized), inline(always))]
        pub fn $name<const IMMEDIATE: i32>(self) -> Self {
            // SAFETY: the processor has AVX2.
            Self(unsafe { $intrinsic::<IMMEDIATE>(self.0) })
        }
    )*};
}

/// For the instructions whose intrinsics LLVM rewrites into slower code.
macro_rules! in_assembly {
    ($($(#[$doc:meta])* $name:ident = $mnemonic:literal;)*) => {$(
        $(#[$doc])*
        #[cfg_attr(not(unoptimized), inline(always))]
        pub fn $name(self, other: Self) -> Self {
            #[inline]
            #[target_feature(enable = "avx2")]
            unsafe fn run(a: __m256i, b: __m256i) -> __m256i {
                let result;
                // SAFETY: it reads two registers, writes a third, and does nothing else.
                unsafe {
                    std::arch::asm!(
                        concat!($mnemonic, " {}, {}, {}"),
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

impl Vector {
    binary! {
        and_si256 = _mm256_and_si256;
        or_si256 = _mm256_or_si256;
        xor_si256 = _mm256_xor_si256;
        add_epi16 = _mm256_add_epi16;
        adds_epi16 = _mm256_adds_epi16;
        subs_epi16 = _mm256_subs_epi16;
        avg_epu8 = _mm256_avg_epu8;
        mullo_epi16 = _mm256_mullo_epi16;
        madd_epi16 = _mm256_madd_epi16;
        maddubs_epi16 = _mm256_maddubs_epi16;
        packus_epi16 = _mm256_packus_epi16;
        permutevar8x32_epi32 = _mm256_permutevar8x32_epi32;
    }

    in_assembly! {
        /// LLVM 22 turns the intrinsic into nine instructions if a sum follows it.
        hadd_epi16 = "vphaddw";
        /// LLVM 22 replaces the intrinsic with two other shuffles for some constant indices.
        shuffle_epi8 = "vpshufb";
        /// LLVM 22 widens the intrinsic's words to 32 bits if one factor is a broadcast.
        mulhi_epu16 = "vpmulhuw";
    }

    with_immediate! {
        srai_epi16 = _mm256_srai_epi16;
        srli_epi16 = _mm256_srli_epi16;
        permute4x64_epi64 = _mm256_permute4x64_epi64;
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn shuffle_ps<const IMMEDIATE: i32>(self, other: Self) -> Self {
        // SAFETY: the processor has AVX2.
        unsafe {
            let (a, b) = (_mm256_castsi256_ps(self.0), _mm256_castsi256_ps(other.0));
            Self(_mm256_castps_si256(_mm256_shuffle_ps::<IMMEDIATE>(a, b)))
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn storeu_si256(self, target: &mut [u8]) {
        // SAFETY: a vector is 32 initialised bytes.
        target[..32].copy_from_slice(&unsafe { transmute::<__m256i, [u8; 32]>(self.0) });
    }

    /// Extracts both halves.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn extracti128_si256(self) -> [[u8; 16]; 2] {
        // SAFETY: the processor has AVX2, and a half is 16 initialised bytes.
        unsafe {
            let halves = [_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0)];
            transmute::<[__m128i; 2], [[u8; 16]; 2]>(halves)
        }
    }
}
