//! What the pixel loops ask of a processor beyond plain Rust. All their `unsafe` is here.
//!
//! On aarch64 NEON is always there, so a plain loop is vector code already. On x86-64 it is compiled
//! a second time for AVX2, or has a twin that is written for AVX2, and one is chosen at run time.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(in crate::pixel) mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(in crate::pixel) mod neon;

pub(in crate::pixel) const CACHE_LINE: usize = 64;

#[derive(Clone, Copy)]
pub(in crate::pixel) enum Cache {
    /// For what is wanted within a few kilobytes.
    First,
    /// For what would push data still in use out of the first.
    Second,
}

/// Asks for the line `offset` bytes after `start` in a cache; it need not be part of any buffer.
/// This does nothing on other targets, where it has not been measured.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(in crate::pixel) fn prefetch(start: *const u8, offset: usize, cache: Cache) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch of any address neither faults nor reads a value.
    unsafe {
        use std::arch::x86_64::{_mm_prefetch, _MM_HINT_T0, _MM_HINT_T1};
        let address = start.wrapping_add(offset).cast();
        match cache {
            Cache::First => _mm_prefetch::<_MM_HINT_T0>(address),
            Cache::Second => _mm_prefetch::<_MM_HINT_T1>(address),
        }
    }
}

/// Copies a whole plane. On AMD's processors glibc does that without x86-64's string instruction,
/// which is a fifth quicker on Zen 5. Zen 3 is up to 16 times slower with it where the target starts
/// just after the source's place in its page, so that case is left to glibc.
pub(in crate::pixel) fn copy_long(target: &mut [u8], source: &[u8]) {
    #[cfg(target_arch = "x86_64")]
    if target.len() == source.len()
        && !(1..CACHE_LINE)
            .contains(&(target.as_ptr().addr().wrapping_sub(source.as_ptr().addr()) % 4096))
        && std::arch::is_x86_feature_detected!("ermsb")
    {
        // SAFETY: it reads `source` and writes `target`, which are equally long and do not overlap.
        // It goes upwards, because the direction flag is clear on entry to assembly.
        return unsafe {
            std::arch::asm!(
                "rep movsb",
                inout("rcx") source.len() => _,
                inout("rsi") source.as_ptr() => _,
                inout("rdi") target.as_mut_ptr() => _,
                options(nostack, preserves_flags),
            );
        };
    }
    target.copy_from_slice(source);
}

/// Runs `work`, which must be marked `#[inline(always)]` to be compiled into both versions.
#[inline]
pub(in crate::pixel) fn widest<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = avx2::Avx2::detect() {
        return cpu.run(work);
    }
    work()
}

/// The same for a loop with many inputs, which is vectorised only if the compiler sees that none of
/// them overlaps `output`. It does not see that of what a closure captures.
#[inline]
pub(in crate::pixel) fn widest_on<T>(output: &mut T, work: impl FnOnce(&mut T)) {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = avx2::Avx2::detect() {
        return cpu.run_on(output, work);
    }
    work(output);
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use crate::{Colorimetry, Format, FourCc, Image, ImageMut, Quantization};
    use std::cell::Cell;

    thread_local!(pub static PLAIN: Cell<bool> = const { Cell::new(false) });

    fn noise(format: &Format) -> Vec<Vec<u8>> {
        let mut rng = fastrand::Rng::with_seed(1);
        let plane = |size| (0..size).map(|_| rng.u8(..)).collect();
        format.planes().iter().map(|plane| plane.size_image()).map(plane).collect()
    }

    /// All that can be read from one format, and what it gives in each other.
    fn results(fourcc: FourCc) -> Vec<Vec<u16>> {
        let Ok(format) = Format::minimal(fourcc, 328, 4, 1) else { return Vec::new() };
        let memory = noise(&format);
        let image =
            Image::with_layout(format.layout().unwrap(), memory.iter().map(Vec::as_slice)).unwrap();
        let mut results = Vec::new();
        for component in fourcc.info().unwrap().components() {
            let mut values = vec![0; 328 * 4];
            image.read_samples(component, &mut values).unwrap();
            results.push(values);
        }
        let orders = [
            FourCc::RGB24,
            FourCc::BGR24,
            FourCc::ABGR32,
            FourCc::RGBA32,
            FourCc::ARGB32,
            FourCc::BGRA32,
        ];
        for target in orders {
            let (format, mut rgb) = (Format::minimal(target, 328, 4, 1).unwrap(), [0; 328 * 4 * 4]);
            for range in [Quantization::FULL_RANGE, Quantization::LIMITED_RANGE] {
                let _ = ImageMut::new(&format, [&mut rgb[..]])
                    .unwrap()
                    .convert_from(&image, Colorimetry::default().with_quantization(range));
                results.push(rgb.map(u16::from).into());
            }
        }
        for other in FourCc::ALL
            .iter()
            .filter(|other| other.info().unwrap().has_samples_of(fourcc.info().unwrap()))
        {
            let format = Format::minimal(*other, 328, 4, 1).unwrap();
            let mut memory = noise(&format);
            let _ = ImageMut::new(&format, memory.iter_mut().map(Vec::as_mut_slice))
                .unwrap()
                .repack_from(&image);
            results.push(memory.concat().into_iter().map(u16::from).collect());
        }
        results
    }

    #[test]
    fn the_wide_path_equals_the_plain_one() {
        for &fourcc in FourCc::ALL {
            let [plain, wide] = [true, false].map(|plain| {
                PLAIN.set(plain);
                results(fourcc)
            });
            assert!(plain == wide, "{fourcc}");
        }
    }
}
