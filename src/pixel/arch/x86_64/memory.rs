//! Prefetching and copying.

use std::arch::x86_64::{_mm_prefetch, _MM_HINT_T0, _MM_HINT_T1};

#[inline(always)]
pub(in crate::pixel) fn prefetch_t0(address: *const u8) {
    // SAFETY: every x86-64 has SSE, and a prefetch of any address neither faults nor reads a value.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[inline(always)]
pub(in crate::pixel) fn prefetch_t1(address: *const u8) {
    // SAFETY: every x86-64 has SSE, and a prefetch of any address neither faults nor reads a value.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
}

/// Prefetches as many bytes as `block` has, one page further on. The hardware prefetcher stops at the end
/// of a page, and this makes the kernels that use it up to twice as fast on Zen 5.
#[inline(always)]
pub(super) fn prefetch_ahead(block: &[u8]) {
    for offset in (0..block.len()).step_by(crate::pixel::arch::CACHE_LINE) {
        prefetch_t0(block.as_ptr().wrapping_add(4096 + offset));
    }
}

/// Copies with the string instruction if that is likely to be fast, and returns whether it did.
///
/// glibc does not use it on AMD's processors, although it is a fifth faster on Zen 5. On Zen 3 it is
/// up to 16 times slower if the target starts just after the source's offset in its page. It needs
/// 64-bit pointers, because it uses all 64 bits of its registers.
#[cfg(target_pointer_width = "64")]
pub(in crate::pixel) fn rep_movsb(target: &mut [u8], source: &[u8]) -> bool {
    let distance = target.as_ptr().addr().wrapping_sub(source.as_ptr().addr()) % 4096;
    if target.len() != source.len()
        || (1..64).contains(&distance)
        || !std::arch::is_x86_feature_detected!("ermsb")
    {
        return false;
    }
    // SAFETY: it reads `source` and writes `target`, which are equally long and do not overlap. It
    // copies upwards, because the direction flag is clear on entry to assembly.
    unsafe {
        std::arch::asm!(
            "rep movsb",
            inout("rcx") source.len() => _,
            inout("rsi") source.as_ptr() => _,
            inout("rdi") target.as_mut_ptr() => _,
            options(nostack, preserves_flags),
        );
    }
    true
}
