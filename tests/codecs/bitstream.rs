//! The bitstream of the stub firmware, as scripts/lib/firmware/bitstream.h defines it.

pub const SLICE: u8 = 1;
pub const IDR: u8 = 5;
pub const SEI: u8 = 6;
pub const SPS: u8 = 7;
const START_CODE: [u8; 4] = [0, 0, 0, 1];
const UNIT_SIZE: usize = 5 + 9 * 9;

#[derive(Clone, Copy, Debug, Default)]
pub struct Unit {
    pub nal: u8,
    pub size: (u32, u32),
    pub delay: u32,
    pub number: u32,
    pub sums: [u32; 3],
    pub bitrate: u32,
    pub rate: u32,
}

impl Unit {
    pub fn to_bytes(self) -> Vec<u8> {
        let Self { nal, size: (width, height), delay, number, sums: [y, cb, cr], bitrate, rate } =
            self;
        let fields = [width, height, delay, number, y, cb, cr, bitrate, rate];
        let line = fields.map(|field| format!("{field:08x}")).join(" ") + "\n";
        [&START_CODE[..], &[nal], line.as_bytes()].concat()
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (&nal, line) = bytes.strip_prefix(&START_CODE)?.split_first()?;
        let fields = std::str::from_utf8(line).ok()?.split_whitespace();
        let fields: Option<Vec<_>> = fields.map(|hex| u32::from_str_radix(hex, 16).ok()).collect();
        let [width, height, delay, number, y, cb, cr, bitrate, rate] = fields?.try_into().ok()?;
        Some(Self { nal, size: (width, height), delay, number, sums: [y, cb, cr], bitrate, rate })
    }
}

/// The units of a packet, without the filler data that mtk-vcodec puts between them.
pub fn units(packet: &[u8]) -> Vec<Unit> {
    packet.windows(UNIT_SIZE).filter_map(Unit::parse).collect()
}

pub fn checksum(samples: &[u8]) -> u32 {
    samples.iter().fold(0, |sum: u32, &sample| sum.wrapping_mul(31).wrapping_add(sample.into()))
}

/// The sample that a decoder paints. The components are numbered Y, Cb and Cr.
pub fn painted(number: u64, component: u32, x: u32, y: u32) -> u8 {
    (3 * x + 7 * y + 85 * component + number as u32) as u8
}
