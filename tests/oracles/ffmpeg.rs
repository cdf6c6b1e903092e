//! `ImageMut::convert` against FFmpeg's scaler.

use std::io::Write;
use std::process::{Command, Stdio};
use test_support::pixels::Picture;
use v4l2_mplane::*;

/// A pixel format and a colorimetry, with FFmpeg's names for the format, the matrix and the range.
type Side = (FourCc, Colorimetry, [&'static str; 3]);

fn ffmpeg(
    source: &Picture,
    [from, in_matrix, in_range]: [&str; 3],
    [to, out_matrix, out_range]: [&str; 3],
) -> Vec<u8> {
    let size = source.format.size();
    let arguments = format!(
        "-v error -f rawvideo -pix_fmt {from} -s {size} -i - -f rawvideo -pix_fmt {to} -vf \
         scale=flags=neighbor+accurate_rnd+full_chroma_int:in_color_matrix={in_matrix}:in_range={in_range}:\
         out_color_matrix={out_matrix}:out_range={out_range} -"
    );
    let mut command = Command::new("ffmpeg");
    let mut child = command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&source.memory.concat()).unwrap();
    child.wait_with_output().unwrap().stdout
}

#[test]
#[ignore = "needs FFmpeg: run scripts/test --slow"]
fn colours_are_near_ffmpegs() {
    use {Colorspace as C, FourCc as F};
    let rgb: Side = (F::RGB24, Colorimetry::default(), ["rgb24", "bt601", "pc"]);
    let sides: [Side; 6] = [
        rgb,
        (F::NV12, Colorimetry::new(C::REC709), ["nv12", "bt709", "tv"]),
        (F::YUYV, Colorimetry::new(C::SMPTE170M), ["yuyv422", "bt601", "tv"]),
        (F::YUV420, Colorimetry::new(C::JPEG), ["yuv420p", "bt601", "pc"]),
        (F::YUV444M, Colorimetry::new(C::BT2020), ["yuv444p", "bt2020", "tv"]),
        (F::YUV422P, Colorimetry::new(C::SMPTE240M), ["yuv422p", "smpte240m", "tv"]),
    ];
    // Blocks of 2x2 pixels have one colour, so it does not matter how chroma is resampled.
    let mut blocks = Picture::random(F::RGB24, 64, 32, 1, 1);
    let noise = blocks.memory[0].clone();
    for (at, byte) in blocks.memory[0].iter_mut().enumerate() {
        *byte = noise[at / 384 * 384 + at % 192 / 6 * 6 + at % 3];
    }
    for (index, (from, from_colors, from_names)) in sides.into_iter().enumerate() {
        let mut source = Picture::random(from, 64, 32, 1, 2);
        source.image_mut().copy_from_tight(&ffmpeg(&blocks, rgb.2, from_names)).unwrap();
        for (to, colors, names) in [sides[(index + 1) % 6], sides[(index + 3) % 6], rgb] {
            let mut found = Picture::random(to, 64, 32, 1, 3);
            found.image_mut().convert(&source.image(), from_colors, colors).unwrap();
            let (found, expected) = (found.memory.concat(), ffmpeg(&source, from_names, names));
            assert_eq!(found.len(), expected.len());
            let worst = found.iter().zip(expected).map(|(a, b)| a.abs_diff(b)).max();
            assert!(worst <= Some(3), "{from} to {to}: {worst:?}");
        }
    }
}
