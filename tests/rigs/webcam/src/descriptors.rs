//! How the camera describes itself, by the USB Video Class 1.1 specification.

use crate::controls::{self, EXTENSION, PROCESSING, TERMINAL};
use crate::modes::Format;
use crate::settings::Settings;
use crate::video::CLOCK_HZ;
use crate::{Answer, VIDEO_ENDPOINT};

const CLASS: u8 = 0x24;
const OUTPUT: u8 = 4;

/// A descriptor with its length in front. Each part is a byte, or `[bytes]`, or `(a wider number)`.
macro_rules! descriptor {
    (@part [$bytes:expr]) => { $bytes };
    (@part ($number:expr)) => { $number.to_le_bytes() };
    (@part $byte:expr) => { [$byte] };
    ($($part:tt),*) => {{
        let mut bytes = vec![0];
        $(bytes.extend(descriptor!(@part $part));)*
        bytes[0] = bytes.len() as u8;
        bytes
    }};
}

pub fn get(settings: &Settings, kind: u8, index: u8) -> Answer {
    let serial = if settings.serial().is_empty() { 0 } else { 3 };
    let text = |text: &str| descriptor![3, [text.encode_utf16().flat_map(u16::to_le_bytes)]];
    Some(match (kind, index) {
        // 1209:0001 is set aside for tests.
        (1, _) => descriptor![
            1,
            (0x200u16),
            0xef,
            2,
            1,
            64,
            (0x1209u16),
            (1u16),
            (0x100u16),
            1,
            2,
            serial,
            1
        ],
        (2, _) => configuration(settings),
        (3, 0) => descriptor![3, (0x409u16)],
        (3, 1) => text("Virtual"),
        (3, 2) => text("Desk Webcam"),
        (3, 3) => text(settings.serial()),
        _ => return None,
    })
}

/// Joins descriptors, and writes their total length at `offset` in the first.
fn totalled(offset: usize, parts: &[Vec<u8>]) -> Vec<u8> {
    let mut all = parts.concat();
    let total = all.len() as u16;
    all[offset..][..2].copy_from_slice(&total.to_le_bytes());
    all
}

fn configuration(settings: &Settings) -> Vec<u8> {
    let head = descriptor![2, (0u16), 2, 1, 0, 0x80, 250];
    let association = descriptor![11, 0, 2, 14, 3, 0, 0];
    totalled(2, &[head, association, control_interface(settings), streaming_interface(settings)])
}

fn control_interface(settings: &Settings) -> Vec<u8> {
    let bits = |unit| controls::bitmap(settings, unit).to_le_bytes();
    let units = [
        descriptor![CLASS, 1, (0x110u16), (0u16), (CLOCK_HZ), 1, 1],
        descriptor![CLASS, 2, TERMINAL, (0x201u16), [[0; 8]], 3, [&bits(TERMINAL)[..3]]],
        descriptor![CLASS, 5, PROCESSING, TERMINAL, (0u16), 2, [&bits(PROCESSING)[..2]], 0, 0],
        descriptor![
            CLASS,
            6,
            EXTENSION,
            [1..=16u8],
            2,
            1,
            PROCESSING,
            1,
            [&bits(EXTENSION)[..1]],
            0
        ],
        descriptor![CLASS, 3, OUTPUT, (0x101u16), 0, EXTENSION, 0],
    ];
    let interface = descriptor![4, 0, 0, 1, 14, 1, 0, 0];
    let status = [descriptor![5, 0x83, 3, (16u16), 8], descriptor![0x25, 3, (16u16)]];
    [interface, totalled(5, &units), status.concat()].concat()
}

fn streaming_interface(settings: &Settings) -> Vec<u8> {
    let formats = Format::all(settings);
    let count = formats.len() as u8;
    let head = descriptor![
        CLASS,
        1,
        count,
        (0u16),
        VIDEO_ENDPOINT,
        0,
        OUTPUT,
        0,
        0,
        0,
        1,
        [vec![0; formats.len()]]
    ];
    let described = formats.iter().flat_map(|&format| describe(settings, format)).collect();
    let described = totalled(4, &[head, described]);
    let interface = |alternative, endpoints| descriptor![4, 1, alternative, endpoints, 14, 2, 0, 0];
    if settings.iso {
        // Three packets of 1024 bytes in each microframe.
        let endpoint = descriptor![5, VIDEO_ENDPOINT, 5, (0x1400u16), 1];
        [interface(0, 0), described, interface(1, 1), endpoint].concat()
    } else {
        [interface(0, 1), described, descriptor![5, VIDEO_ENDPOINT, 2, (512u16), 0]].concat()
    }
}

fn describe(settings: &Settings, format: Format) -> Vec<u8> {
    let modes = format.modes();
    let (index, count, bits) = (format.index(settings), modes.len() as u8, format.bits_per_pixel());
    let guid = |code: &[u8]| [code, b"\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71"].concat();
    let uncompressed =
        |code: &[u8]| descriptor![CLASS, 4, index, count, [guid(code)], bits, 1, (0u32)];
    let mut bytes = match format {
        Format::Yuyv => uncompressed(b"YUY2"),
        Format::Nv12 => uncompressed(b"NV12"),
        Format::Grey => uncompressed(b"Y800"),
        Format::Uyvy => uncompressed(b"UYVY"),
        Format::Y16 => uncompressed(b"Y16 "),
        Format::Mjpeg => descriptor![CLASS, 6, index, count, 1, 1, (0u32)],
        Format::H264 => descriptor![CLASS, 16, index, count, [guid(b"H264")], bits, 1, (0u32), 1],
    };
    let subtype = bytes[2] + 1;
    for mode in modes {
        let (size, intervals) = (mode.frame_bytes(), mode.intervals(settings));
        let (index, count, default) =
            (mode.index, intervals.len() as u8, mode.default_interval(settings));
        let middle = match format {
            Format::H264 => descriptor![(default), count, (0u32)],
            _ => descriptor![(size), (default), count],
        };
        let intervals = intervals.into_iter().flat_map(u32::to_le_bytes);
        bytes.extend(descriptor![
            CLASS,
            subtype,
            index,
            0,
            (mode.width),
            (mode.height),
            (size * 8),
            (size * 40),
            [&middle[1..]],
            [intervals]
        ]);
    }
    // sRGB's primaries, Rec. 709's transfer function and BT.601's matrix, as most cameras say.
    bytes.extend(descriptor![CLASS, 13, 1, 1, 4]);
    bytes
}
