//! Copying and reading images, compared with `memcpy` and with a hand-written loop.

use crate::timing::ratios;
use std::hint::black_box;
use v4l2_mplane::{Component, Format, FourCc, Image};

/// A picture whose rows all have padding, and a tight buffer for it.
struct Picture {
    format: Format,
    memory: Vec<Vec<u8>>,
    tight: Vec<u8>,
}

impl Picture {
    fn new(fourcc: FourCc, width: u32, height: u32) -> Self {
        let format = Format::minimal(fourcc, width, height, 512).unwrap();
        assert!(format.planes()[0].bytes_per_line() > width);
        let fill = |size: u32| (0..size).map(|at| at as u8).collect();
        let memory: Vec<Vec<u8>> =
            format.planes().iter().map(|plane| fill(plane.size_image())).collect();
        let tight: Vec<u8> = vec![1; view(&format, &memory).tight_len()];
        Self { format, memory, tight }
    }

    fn copy(&mut self) {
        view(&self.format, black_box(&self.memory))
            .copy_to_tight(black_box(&mut self.tight))
            .unwrap();
    }

    /// The same number of bytes between the same buffers, in one call for each memory plane.
    fn memcpy(&mut self) {
        let length = self.tight.len() / self.memory.len();
        for (target, source) in
            black_box(&mut self.tight).chunks_mut(length).zip(black_box(&self.memory))
        {
            target.copy_from_slice(&source[..length]);
        }
    }

    /// The least that any copy without the padding can do: one call for each row.
    fn memcpy_rows(&mut self) {
        let (width, stride) =
            (self.format.width() as usize, self.format.planes()[0].bytes_per_line() as usize);
        let rows = black_box(&self.memory).iter().flat_map(|plane| plane.chunks(stride));
        for (target, source) in black_box(&mut self.tight).chunks_mut(width).zip(rows) {
            target.copy_from_slice(&source[..width]);
        }
    }
}

fn view<'a>(format: &Format, memory: &'a [Vec<u8>]) -> Image<'a> {
    let planes: [&[u8]; 3] =
        std::array::from_fn(|index| memory.get(index).map_or(&[][..], Vec::as_slice));
    Image::new(format, &planes).unwrap()
}

fn sum_row(row: &[u8]) -> u64 {
    row.iter().map(|&byte| u32::from(byte)).sum::<u32>().into()
}

#[inline(never)]
fn sum_by_hand(bytes: &[u8], stride: usize, width: usize) -> u64 {
    bytes.chunks(stride).map(|row| sum_row(&row[..width])).sum()
}

#[inline(never)]
fn sum_by_view(format: &Format, memory: &[Vec<u8>]) -> u64 {
    view(format, memory).plane(Component::Y).unwrap().rows().map(sum_row).sum()
}

pub fn compare() {
    for fourcc in [FourCc::YUV444M, FourCc::NV12] {
        for (width, height) in [(1920, 1080), (3840, 2160)] {
            let mut picture = Picture::new(fourcc, width, height);
            let ways = [Picture::copy, Picture::memcpy, Picture::memcpy_rows];
            let times = ratios(301, 3, |way| ways[way](&mut picture));
            println!("copy {fourcc} {width}x{height}: {:.3} times the speed of memcpy, {:.3} of memcpy by rows", times[1], times[2]);
        }
        let mut pictures = [2160, 21600].map(|height| Picture::new(fourcc, 3840, height));
        let ours = ratios(31, 2, |size| pictures[size].copy())[1];
        let plain = ratios(31, 2, |size| pictures[size].memcpy())[1];
        println!("copy {fourcc} at ten times 4K: {ours:.1} times as long; memcpy {plain:.1}");
    }
    for (width, height) in [(1920, 1080), (3840, 2160)] {
        let Picture { format, memory, .. } = Picture::new(FourCc::YUV444M, width, height);
        let stride = format.planes()[0].bytes_per_line() as usize;
        let sum = |way: usize| match way {
            0 => sum_by_hand(black_box(&memory[0]), black_box(stride), black_box(width as usize)),
            _ => sum_by_view(black_box(&format), black_box(&memory)),
        };
        assert_eq!(sum(0), sum(1));
        println!(
            "sum {width}x{height}: {:.3} times the time of a hand-written loop",
            ratios(301, 2, |way| _ = black_box(sum(way)))[1]
        );
    }
}
