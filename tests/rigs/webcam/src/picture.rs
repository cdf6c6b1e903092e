//! The picture: eight bars at 75%, from white to black, in the order of a test card.

use crate::modes::{Format, Mode};
use crate::settings::Settings;
use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

/// Red, green and blue, each 0 or 1.
fn bar(x: usize, width: usize) -> [f32; 3] {
    let number = x * 8 / width;
    [number & 2, number & 4, number & 1].map(|bit| if bit == 0 { 1.0 } else { 0.0 })
}

/// By BT.601, in the limited range.
fn ycbcr([r, g, b]: [f32; 3]) -> [u8; 3] {
    let y = 0.299 * r + 0.587 * g + 0.114 * b;
    let parts =
        [(16.0, 219.0 * y), (128.0, 224.0 * (b - y) / 1.772), (128.0, 224.0 * (r - y) / 1.402)];
    parts.map(|(zero, full)| (zero + 0.75 * full).round() as u8)
}

pub fn draw(mode: Mode, settings: &Settings) -> Vec<u8> {
    let (width, height) = (usize::from(mode.width), usize::from(mode.height));
    let pairs = || (0..width).step_by(2).map(|x| ycbcr(bar(x, width)));
    match mode.format {
        Format::Yuyv => {
            pairs().flat_map(|[y, cb, cr]| [y, cb, y, cr]).collect::<Vec<_>>().repeat(height)
        }
        Format::Nv12 => {
            let luma: Vec<_> = pairs().flat_map(|[y, ..]| [y, y]).collect();
            let chroma: Vec<_> = pairs().flat_map(|[_, cb, cr]| [cb, cr]).collect();
            [luma.repeat(height), chroma.repeat(height / 2)].concat()
        }
        Format::Uyvy => {
            pairs().flat_map(|[y, cb, cr]| [cb, y, cr, y]).collect::<Vec<_>>().repeat(height)
        }
        Format::Grey => pairs().flat_map(|[y, ..]| [y, y]).collect::<Vec<_>>().repeat(height),
        Format::Y16 => pairs().flat_map(|[y, ..]| [0, y, 0, y]).collect::<Vec<_>>().repeat(height),
        Format::Mjpeg => jpeg(mode, settings),
        // This format has only filler data.
        Format::H264 => [&[0, 0, 0, 1, 12][..], &[0xff; 1000], &[0x80]].concat(),
    }
}

/// Every row of blocks is the same, and a restart makes it independent of the one before. So one
/// row is encoded and repeated, which takes no time even under emulation.
fn jpeg(mut mode: Mode, settings: &Settings) -> Vec<u8> {
    if settings.rows != 0 {
        mode.height = settings.rows;
    }
    let width = usize::from(mode.width);
    let row: Vec<_> = (0..width).flat_map(|x| bar(x, width).map(|on| (on * 191.0) as u8)).collect();
    let mut strip = Vec::new();
    let mut encoder = Encoder::new(&mut strip, 95);
    encoder.set_sampling_factor(SamplingFactor::R_4_2_2);
    encoder.set_restart_interval(mode.width.div_ceil(16));
    encoder.encode(&row.repeat(8), mode.width, 8, ColorType::Rgb).expect("the size is valid");

    let (mut file, mut rest) = (strip[..2].to_vec(), &strip[2..strip.len() - 2]);
    loop {
        let (segment, after) =
            rest.split_at(2 + usize::from(u16::from_be_bytes([rest[2], rest[3]])));
        rest = after;
        match segment[1] {
            // The frame's header has the height.
            0xc0 => {
                file.extend([&segment[..5], &mode.height.to_be_bytes(), &segment[7..]].concat())
            }
            // These are the standard Huffman tables, which many cameras leave out.
            0xc4 if settings.nodht => {}
            // UVC marks its frames as AVI1, and not as JFIF.
            0xe0 => file.extend(b"\xff\xe0\0\x10AVI1\0\0\0\0\0\0\0\0\0\0"),
            _ => file.extend(segment),
        }
        if segment[1] == 0xda {
            break;
        }
    }
    for number in 0..mode.height.div_ceil(8) - 1 {
        file.extend([rest, &[0xff, 0xd0 + (number % 8) as u8]].concat());
    }
    let end: &[u8] = if settings.noeoi { &[] } else { &[0xff, 0xd9] };
    [&file, rest, end].concat()
}
