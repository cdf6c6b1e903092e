//! The one loop for NEON that is not left to the compiler.

use std::arch::aarch64::{uint8x16_t, uint8x16x3_t, vst3q_u8};
use std::arch::asm;

/// Keeps three bytes of each four, in that `order`. It does whole blocks, and gives their groups.
///
/// Where a byte is unused, LLVM 22 turns an interleaved load into some thirty instructions, also
/// that of `vld4q_u8`.
#[inline(always)]
pub(in crate::pixel) fn three_of_four(row: &[u8], target: &mut [u8], order: [usize; 3]) -> usize {
    for (to, from) in target.chunks_exact_mut(48).zip(row.chunks_exact(64)) {
        let (a, b, c, d): (uint8x16_t, uint8x16_t, uint8x16_t, uint8x16_t);
        // SAFETY: it reads the 64 bytes of `from`, and changes only the registers that are named.
        unsafe {
            asm!(
                "ld4 {{v0.16b-v3.16b}}, [{}]",
                in(reg) from.as_ptr(),
                out("v0") a, out("v1") b, out("v2") c, out("v3") d,
                options(pure, readonly, nostack, preserves_flags),
            );
        }
        let [a, b, c] = order.map(|at| [a, b, c, d][at]);
        // SAFETY: it writes the 48 bytes of `to`, and every aarch64 under Linux has NEON.
        unsafe { vst3q_u8(to.as_mut_ptr(), uint8x16x3_t(a, b, c)) };
    }
    (target.len() / 48).min(row.len() / 64) * 16
}
