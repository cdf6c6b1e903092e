//! `read_samples`, compared with the loop that a user would write for each format.

use crate::timing::{ratios, SIZES};
use std::hint::black_box;
use test_support::pixels::Picture;
use v4l2_mplane::{Component, FourCc, Size};

fn mipi_10(row: &[u8], values: &mut [u16]) {
    for (bytes, values) in row.chunks_exact(5).zip(values.chunks_exact_mut(4)) {
        for at in 0..4 {
            values[at] = u16::from(bytes[at]) << 2 | u16::from(bytes[4] >> (2 * at) & 3);
        }
    }
}

fn mipi_12(row: &[u8], values: &mut [u16]) {
    for (bytes, values) in row.chunks_exact(3).zip(values.chunks_exact_mut(2)) {
        values[0] = u16::from(bytes[0]) << 4 | u16::from(bytes[2] & 15);
        values[1] = u16::from(bytes[1]) << 4 | u16::from(bytes[2] >> 4);
    }
}

fn p010(row: &[u8], values: &mut [u16]) {
    for (bytes, value) in row.chunks_exact(2).zip(values) {
        *value = u16::from_le_bytes([bytes[0], bytes[1]]) >> 6;
    }
}

fn nv15(row: &[u8], values: &mut [u16]) {
    for (b, values) in row.chunks_exact(5).zip(values.chunks_exact_mut(4)) {
        let word = u64::from_le_bytes([b[0], b[1], b[2], b[3], b[4], 0, 0, 0]);
        for (at, value) in values.iter_mut().enumerate() {
            *value = (word >> (10 * at) & 0x3ff) as u16;
        }
    }
}

fn yuyv(row: &[u8], values: &mut [u16]) {
    for (bytes, value) in row.chunks_exact(2).zip(values) {
        *value = bytes[0].into();
    }
}

#[inline(never)]
fn by_hand(picture: &Picture, values: &mut [u16], each_row: impl Fn(&[u8], &mut [u16])) {
    let stride = picture.format.planes()[0].bytes_per_line() as usize;
    for (row, values) in
        picture.memory[0].chunks(stride).zip(values.chunks_mut(picture.format.width() as usize))
    {
        each_row(row, values);
    }
}

fn one(fourcc: FourCc, component: Component, each_row: impl Fn(&[u8], &mut [u16]) + Copy) {
    let prepare = |Size { width, height }| {
        (Picture::random(fourcc, width, height, 64, 1), vec![1; (width * height) as usize])
    };
    let ours = |(picture, values): &mut (Picture, Vec<u16>)| {
        picture.image().read_samples(component, black_box(values)).unwrap()
    };
    print!("read_samples {:9}", fourcc.name().unwrap());
    for size in SIZES {
        let mut work = prepare(size);
        let mut expected = work.1.clone();
        by_hand(&work.0, &mut expected, each_row);
        ours(&mut work);
        assert!(work.1 == expected);
        let times = ratios(201, 2, |way| match way {
            0 => by_hand(black_box(&work.0), black_box(&mut work.1), each_row),
            _ => ours(&mut work),
        });
        print!(" {size}: {:.2} times the time by hand;", times[1]);
    }
    crate::timing::print_growth(prepare, ours, |(picture, _)| picture.memory[0].len());
}

pub fn compare() {
    one(FourCc::SRGGB10P, Component::Raw, mipi_10);
    one(FourCc::SRGGB12P, Component::Raw, mipi_12);
    one(FourCc::P010, Component::Y, p010);
    one(FourCc::NV15, Component::Y, nv15);
    one(FourCc::YUYV, Component::Y, yuyv);
}
