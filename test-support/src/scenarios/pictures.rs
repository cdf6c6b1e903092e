//! Pictures for encoders, kept so that the packets can be checked against them.

use std::time::Duration;
use v4l2_mplane::*;

/// Striped blocks that brighten a little from frame to frame. vicodec keeps them well, and finds
/// them worth predicting.
pub fn luma(number: u64, x: u32, y: u32) -> u8 {
    (20 + x / 4 % 2 * 16 + (x / 64 + y / 64) % 4 * 30 + (number % 40) as u32 * 3) as u8
}

/// A picture in planar 4:2:0 without padding.
pub struct Picture {
    pub size: Size,
    pub timestamp: Duration,
    data: Vec<u8>,
}

impl Picture {
    /// A picture whose number is its timestamp in seconds.
    pub fn numbered(number: u64, (width, height): (u32, u32)) -> Self {
        let mut data = Vec::new();
        let mut add_plane = |width: u32, height: u32, sample: &dyn Fn(u32, u32) -> u8| {
            let mut row = Vec::new();
            for y in 0..height {
                if y % 32 == 0 {
                    row = (0..width).map(|x| sample(x, y)).collect();
                }
                data.extend_from_slice(&row);
            }
        };
        add_plane(width, height, &|x, y| luma(number, x, y));
        for base in [60, 130] {
            add_plane(width / 2, height / 2, &|x, y| base + (x / 32 + y / 32) as u8 % 3 * 20);
        }
        Self { size: Size::new(width, height), timestamp: Duration::from_secs(number), data }
    }

    pub fn of(frame: &Frame) -> Self {
        let source = frame.image().unwrap().crop(frame.visible_rect()).unwrap();
        let format = tight(source.size());
        let mut data = vec![0; format.planes()[0].size_image() as usize];
        ImageMut::new(&format, [&mut data[..]]).unwrap().repack_from(&source).unwrap();
        Self { size: source.size(), timestamp: frame.timestamp(), data }
    }

    pub fn image(&self) -> Image<'_> {
        Image::new(&tight(self.size), &[&self.data[..]]).unwrap()
    }

    /// Y, Cb and Cr.
    pub fn planes(&self) -> [&[u8]; 3] {
        let (luma, chroma) = self.data.split_at((self.size.width * self.size.height) as usize);
        let (cb, cr) = chroma.split_at(chroma.len() / 2);
        [luma, cb, cr]
    }
}

fn tight(size: Size) -> Format {
    Format::minimal(FourCc::YUV420, size.width, size.height, 1).unwrap()
}
