//! Compares the frame that was captured last with the model's picture.

use super::scene::{scene, Truth, PATTERN_ROWS};
use v4l2_mplane::*;

/// The largest error of `to_rgb` that counts as the right colour.
pub const TOLERANCE: u8 = 8;

/// Asserts that every sample is exactly what the chip wrote. `swaps_red_and_blue` is for a driver
/// that names the wrong byte order.
#[track_caller]
pub fn has_exact_samples(image: &Image<'_>, swaps_red_and_blue: bool) {
    let (truth, info) = (Truth::read(), image.fourcc().info().unwrap());
    let (width, height) = (image.size().width as usize, image.size().height as usize);
    for component in info.components() {
        let placement = info.placement(component).unwrap();
        let depth = placement.bit_depth();
        let (across, down) = placement.subsampling();
        let (across, down) = (across as usize, down as usize);
        let scaled = |channel: usize, x, y| truth.pixel(width, x, y)[channel] << depth >> 8;
        let expected = |x, y| match component {
            Component::A => (1 << depth) - 1,
            Component::Raw => truth.raw(width, x, y) >> (truth.bits - depth),
            Component::R if swaps_red_and_blue => scaled(2, x, y),
            Component::B if swaps_red_and_blue => scaled(0, x, y),
            Component::Y | Component::R => scaled(0, x, y),
            Component::Cb | Component::G => scaled(1, x, y),
            _ => scaled(2, x, y),
        };
        // At an odd size the chips write no chroma for the last column or row.
        let row = |y| (0..width / across).map(|x| expected(x * across, y * down) as u16).collect();
        let pattern: Vec<Vec<u16>> = (0..PATTERN_ROWS / down).map(row).collect();

        let size = image.sample_size(component).unwrap();
        let mut samples = vec![0; size.width as usize * size.height as usize];
        image.read_samples(component, &mut samples).unwrap();
        let rows = samples.chunks(size.width as usize).take(height / down);
        for (y, (found, expected)) in rows.zip(pattern.iter().cycle()).enumerate() {
            if !found.starts_with(expected) {
                let x = (0..).find(|&x| found[x] != expected[x]).unwrap();
                panic!(
                    "{} {}: {component:?} sample {x} of row {y} is {}, not {}",
                    image.fourcc(),
                    image.size(),
                    found[x],
                    expected[x]
                );
            }
        }
    }
}

/// The largest difference between `to_rgb` and the scene. Grey is compared with the scene's BT.601
/// luma. Of Bayer data only the measured channel of each pixel counts, because demosaicing cannot
/// recover the scene's fine texture.
pub fn rgb_error(frame: &Frame) -> u8 {
    let (rgb, info) = (frame.to_rgb().unwrap(), frame.format().fourcc().info().unwrap());
    let Size { width, height } = frame.visible_rect().size();
    let (width, height) = (width as usize, height as usize);
    assert_eq!(rgb.len(), width * height * 3);
    let (truth, is_bayer) = (Truth::read(), info.bayer_pattern().is_some());
    let expected = |x, y| {
        let [r, g, b] = scene(width, x, y);
        match frame.format().fourcc() {
            FourCc::GREY => [((299 * r + 587 * g + 114 * b) / 1000) as u8; 3],
            _ => [r, g, b].map(|value| value as u8),
        }
    };
    // The last column and row of an odd size may have no chroma of their own.
    let row = |y| (0..width & !1).flat_map(|x| expected(x, y)).collect();
    let pattern: Vec<Vec<u8>> = (0..PATTERN_ROWS).map(row).collect();

    let mut error = 0;
    let rows: Vec<_> = rgb.chunks(width * 3).take(height & !1).collect();
    for (y, &found) in rows.iter().enumerate() {
        // A row that repeats an earlier one has the same error, and comparing them is much faster.
        if y >= PATTERN_ROWS && found == rows[y - PATTERN_ROWS] {
            continue;
        }
        let expected = &pattern[y % PATTERN_ROWS];
        let starts = [truth.channel(0, y), 3 + truth.channel(1, y)];
        let (starts, step) = if is_bayer { (&starts[..], 6) } else { (&[0][..], 1) };
        for at in starts.iter().flat_map(|&start| (start..expected.len()).step_by(step)) {
            error = error.max(found[at].abs_diff(expected[at]));
        }
    }
    error
}

#[track_caller]
pub fn shows_the_scene(frame: &Frame) {
    let error = rgb_error(frame);
    assert!(error <= TOLERANCE, "to_rgb is off by {error} in\n{}", frame.format());
}
