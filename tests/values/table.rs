//! The table of pixel formats: its completeness, its DRM codes, and its copy in the manual.

use drm_fourcc::DrmFourcc;
use v4l2_mplane::{Component, FourCc, Packing, PixelFormat, Storage};

fn all() -> impl Iterator<Item = (FourCc, &'static PixelFormat)> {
    FourCc::ALL
        .iter()
        .map(|&code| (code, code.info().unwrap_or_else(|| panic!("{code} has no row"))))
}

#[test]
fn twins_differ_only_in_memory_planes() {
    assert_eq!(FourCc::YUV422P.twin(), Some(FourCc::YUV422M));
    assert_eq!(FourCc::YUV444M.twin(), None);
    for (code, info) in all() {
        assert_eq!(info.storage() == Storage::Linear, info.color_planes() != 0, "{code}");
        let Some(twin) = code.twin() else { continue };
        let other = twin.info().unwrap();
        assert_eq!(twin.twin(), Some(code));
        assert_ne!(info.memory_planes(), other.memory_planes());
        assert!(info
            .components()
            .all(|component| info.placement(component) == other.placement(component)));
    }
}

macro_rules! named {
    ($($name:ident)*) => { &[$((DrmFourcc::$name, stringify!($name))),*] };
}

const PACKED: &[(DrmFourcc, &str)] = named![
    Rgb332 Rgb565 Rgb888 Bgr888 Vuy888 Xyuv8888 Argb2101010 Rgba1010102 Rgbx1010102
    Argb4444 Xrgb4444 Abgr4444 Xbgr4444 Rgba4444 Rgbx4444 Bgra4444 Bgrx4444
    Argb1555 Xrgb1555 Abgr1555 Xbgr1555 Rgba5551 Rgbx5551 Bgra5551 Bgrx5551
    Argb8888 Xrgb8888 Abgr8888 Xbgr8888 Rgba8888 Rgbx8888 Bgra8888 Bgrx8888
];

/// A DRM name such as `Xrgb1555` spells out a little-endian word from its highest bit. This returns
/// each component's letter, offset and width.
fn spelled_out(name: &str) -> Vec<(char, u32, u32)> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap());
    let mut offset = 0;
    let place = |(letter, digit): (char, char)| {
        let width = digit.to_digit(11).unwrap();
        offset += width;
        (letter, offset - width, width)
    };
    let (letters, digits) = (letters.to_uppercase(), digits.replace("10", "a"));
    letters
        .chars()
        .rev()
        .zip(digits.chars().rev())
        .map(place)
        .filter(|field| field.0 != 'X')
        .collect()
}

#[test]
fn drm_codes_describe_the_same_bits() {
    let mut compared = 0;
    for (code, info) in all() {
        let Some(drm) = code.to_drm() else { continue };
        assert_eq!(FourCc::from_drm(drm).unwrap().to_drm(), Some(drm));
        let Ok(known) = DrmFourcc::try_from(drm & !(1 << 31)) else {
            // These are in the drm_fourcc.h of Linux 7.3, and newer than the crate.
            let newer = [
                (FourCc::BGR48, b"RG48"),
                (FourCc::RGB48, b"BG48"),
                (FourCc::NV20, b"NV20"),
                (FourCc::Y10, b"R10 "),
                (FourCc::Y12, b"R12 "),
                (FourCc::YUVA32, b"AVUY"),
                (FourCc::YUVX32, b"XVUY"),
            ];
            assert!(newer.contains(&(code, &drm.to_le_bytes())), "{code}");
            continue;
        };
        let Some(&(_, name)) = PACKED.iter().find(|(packed, _)| *packed == known) else { continue };
        let mut expected = spelled_out(name);
        let mut found: Vec<_> = info
            .components()
            .map(|component| {
                let place = info.placement(component).unwrap();
                let big_endian = place.packing() == Packing::BigEndian;
                assert_eq!(big_endian, drm >> 31 == 1, "{code}");
                let offset = if big_endian {
                    16 - place.bit_offset() - place.bit_depth()
                } else {
                    place.bit_offset()
                };
                (letter(component), offset, place.bit_depth())
            })
            .collect();
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{code}");
        compared += 1;
    }
    assert_eq!(compared, 41);
}

fn letter(component: Component) -> char {
    match component {
        Component::Cb => 'U',
        Component::Cr => 'V',
        other => format!("{other:?}").remove(0),
    }
}

#[test]
fn drm_codes_map_both_ways() {
    use DrmFourcc as D;
    let both_ways = [
        (FourCc::RGB24, D::Bgr888),
        (FourCc::XBGR32, D::Xrgb8888),
        (FourCc::XRGB32, D::Bgrx8888),
        (FourCc::XRGB444, D::Xrgb4444),
        (FourCc::XRGB555, D::Xrgb1555),
        (FourCc::BGRA444, D::Bgra4444),
        (FourCc::VUYA32, D::Ayuv),
        (FourCc::GREY, D::R8),
        (FourCc::Y16, D::R16),
        (FourCc::PAL8, D::C8),
        (FourCc::YUYV, D::Yuyv),
        (FourCc::YVYU, D::Yvyu),
        (FourCc::UYVY, D::Uyvy),
        (FourCc::VYUY, D::Vyuy),
        (FourCc::Y210, D::Y210),
        (FourCc::Y212, D::Y212),
        (FourCc::Y216, D::Y216),
        (FourCc::P010, D::P010),
        (FourCc::P012, D::P012),
        (FourCc::NV12, D::Nv12),
        (FourCc::NV21, D::Nv21),
        (FourCc::NV16, D::Nv16),
        (FourCc::NV61, D::Nv61),
        (FourCc::NV24, D::Nv24),
        (FourCc::NV42, D::Nv42),
        (FourCc::YUV410, D::Yuv410),
        (FourCc::YVU410, D::Yvu410),
        (FourCc::YUV411P, D::Yuv411),
        (FourCc::YUV420, D::Yuv420),
        (FourCc::YVU420, D::Yvu420),
        (FourCc::YUV422P, D::Yuv422),
        (FourCc::YVU422M, D::Yvu422),
        (FourCc::YUV444M, D::Yuv444),
        (FourCc::YVU444M, D::Yvu444),
    ];
    for (code, drm) in both_ways {
        assert_eq!((code.to_drm(), FourCc::from_drm(drm as u32)), (Some(drm as u32), Some(code)));
        assert_eq!(code.twin().unwrap_or(code).to_drm(), Some(drm as u32));
    }
    // V4L2's AYUV has the bytes of DRM's in reverse.
    assert_eq!(
        [FourCc::AYUV32.to_drm(), FourCc::NV12MT.to_drm(), FourCc::H264.to_drm()],
        [None; 3]
    );
    assert_eq!(FourCc::from_drm(D::Bgr565 as u32), None);
}

fn manual_table() -> String {
    let mut text = String::from("| Name | Code | Memory planes | Colour planes: components and bits | Subsampling | Twin | DRM |\n| --- | --- | --- | --- | --- | --- | --- |\n");
    for (code, info) in all().filter(|(_, info)| info.storage() == Storage::Linear) {
        let mut planes = vec![Vec::new(); info.color_planes()];
        let mut subsampling = (1, 1);
        for component in info.components() {
            let place = info.placement(component).unwrap();
            planes[place.color_plane()].push(format!("{component:?}{}", place.bit_depth()));
            subsampling = subsampling.max(place.subsampling());
        }
        let drm = code.to_drm().map(|drm| {
            let characters = String::from_utf8((drm & !(1 << 31)).to_le_bytes().into()).unwrap();
            format!("{}{}", characters.trim(), if drm >> 31 == 1 { "-BE" } else { "" })
        });
        text += &format!(
            "| {} | {code} | {} | {} | {} | {} | {} |\n",
            code.name().unwrap(),
            info.memory_planes(),
            planes.iter().map(|plane| plane.join(" ")).collect::<Vec<_>>().join(" / "),
            if subsampling == (1, 1) {
                String::new()
            } else {
                format!("{}x{}", subsampling.0, subsampling.1)
            },
            code.twin().and_then(FourCc::name).unwrap_or(""),
            drm.unwrap_or_default(),
        );
    }
    text += "\n| Not linear | Names |\n| --- | --- |\n";
    for storage in [Storage::Tiled, Storage::Compressed, Storage::Vendor] {
        let names: Vec<_> = all()
            .filter(|(_, info)| info.storage() == storage)
            .map(|(code, _)| code.name().unwrap())
            .collect();
        text += &format!("| {storage:?} | {} |\n", names.join(", "));
    }
    text
}

#[test]
fn the_manual_has_the_current_table() {
    let table = manual_table();
    assert!(
        include_str!("../../docs/pixel-formats.md").ends_with(&table),
        "docs/pixel-formats.md must end with:\n{table}<end>"
    );
}
