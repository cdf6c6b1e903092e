//! GStreamer's converter and libyuv, loaded at run time: `scripts/lib/peers.sh` supplies them.

use libloading::Library;
use std::ffi::{c_char, c_int, c_void, CString};
use std::ptr::null_mut;
use std::sync::LazyLock;
use v4l2_mplane::{FourCc, Layout, Size};

type Pointer = *mut c_void;

fn load(name: &str) -> Library {
    // SAFETY: these libraries have no harmful initialisers.
    unsafe { Library::new(name) }.expect("this needs the libraries of scripts/lib/peers.sh")
}

static GSTREAMER: LazyLock<Library> = LazyLock::new(|| load("libgstvideo-1.0.so.0"));
pub static LIBYUV: LazyLock<Library> = LazyLock::new(|| load("libyuv.so.0"));

macro_rules! call {
    ($name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {{
        let name = concat!(stringify!($name), "\0").as_bytes();
        // SAFETY: each use gives the function's C signature, and arguments that suit it.
        unsafe { GSTREAMER.get::<unsafe extern "C" fn($($type),*) -> $result>(name).unwrap()($($argument),*) }
    }};
}

/// Each tiled format that GStreamer knows: its name there, the bytes that a row of tiles must be a
/// multiple of, and the format to compare in.
pub const TILED: [(FourCc, &str, u32, FourCc); 9] = [
    (FourCc::NV12_4L4, "NV12_4L4", 4, FourCc::NV12),
    (FourCc::NV12_32L32, "NV12_32L32", 32, FourCc::NV12),
    (FourCc::NV12MT, "NV12_64Z32", 64, FourCc::NV12),
    (FourCc::MM21, "NV12_16L32S", 16, FourCc::NV12),
    (FourCc::NV12_8L128, "NV12_8L128", 8, FourCc::NV12),
    (FourCc::NV12_10BE_8L128, "NV12_10BE_8L128", 8, FourCc::P010),
    (FourCc::MT2110T, "MT2110T", 20, FourCc::P010),
    (FourCc::MT2110R, "MT2110R", 20, FourCc::P010),
    (FourCc::NV15_4L4, "NV12_10LE40_4L4", 5, FourCc::P010),
];

/// The start of `GstVideoInfo`.
#[repr(C)]
pub struct Info {
    format: Pointer,
    flags_and_size: [c_int; 4],
    pub size: usize,
    views_and_site: [c_int; 2],
    colorimetry: [c_int; 4],
    ratios: [c_int; 4],
    pub offset: [usize; 4],
    /// For a tiled format, the tiles across are in the low 16 bits.
    pub stride: [c_int; 4],
}

impl Info {
    pub fn new(name: &str, size: Size) -> &'static Self {
        call!(gst_init(null_mut() => Pointer, null_mut() => Pointer) -> ());
        let name = CString::new(name).unwrap();
        let format = call!(gst_video_format_from_string(name.as_ptr() => *const c_char) -> c_int);
        let info = call!(gst_video_info_new() -> *mut Info);
        assert!(
            call!(gst_video_info_set_format(info => *mut Info, format => c_int, size.width => u32, size.height => u32) -> c_int)
                != 0
        );
        // SAFETY: the memory is never freed, and nothing else refers to it.
        let info = unsafe { &mut *info };
        (info.colorimetry, info.views_and_site[1]) = ([2, 3, 5, 1], 1);
        info
    }

    pub fn linear(fourcc: FourCc, size: Size) -> (&'static Self, Layout) {
        let name = match fourcc {
            FourCc::P010 => "P010_10LE",
            FourCc::NV15 => "NV12_10LE40",
            _ => "NV12",
        };
        let info = Self::new(name, size);
        (info, info.layout(fourcc, size))
    }

    pub fn layout(&self, fourcc: FourCc, size: Size) -> Layout {
        let planes = [0, 1].map(|plane| (0, self.offset[plane] as u32, self.stride[plane] as u32));
        Layout::new(fourcc, size, &planes).unwrap()
    }

    /// Returns the format that a driver would report for this tiled image, and its memory planes.
    pub fn tiled<'a>(
        &self,
        fourcc: FourCc,
        tile: u32,
        size: Size,
        bytes: &'a [u8],
    ) -> (v4l2_mplane::Format, Vec<&'a [u8]>) {
        let mut raw = v4l2_mplane::sys::v4l2_pix_format_mplane {
            width: size.width,
            height: size.height,
            pixelformat: fourcc.into(),
            ..Default::default()
        };
        raw.num_planes = fourcc.info().unwrap().memory_planes() as u8;
        for (plane, stride) in raw.plane_fmt.iter_mut().zip(self.stride) {
            plane.bytesperline = (stride as u32 & 0xffff) * tile;
        }
        (raw.try_into().unwrap(), vec![bytes, &bytes[self.offset[1]..]])
    }
}

pub struct Converter {
    converter: Pointer,
    infos: [&'static Info; 2],
}

impl Converter {
    /// The converter runs on one thread, and does not change any sample's value.
    pub fn new(from: &'static Info, to: &'static Info) -> Self {
        call!(gst_video_dither_method_get_type() -> usize);
        call!(gst_video_chroma_mode_get_type() -> usize);
        call!(gst_video_matrix_mode_get_type() -> usize);
        let options = c"options, GstVideoConverter.dither-method=(GstVideoDitherMethod)none, \
            GstVideoConverter.chroma-mode=(GstVideoChromaMode)none, \
            GstVideoConverter.matrix-mode=(GstVideoMatrixMode)none, GstVideoConverter.threads=(uint)1";
        let options = call!(gst_structure_from_string(options.as_ptr() => *const c_char, null_mut() => Pointer) -> Pointer);
        let converter = call!(gst_video_converter_new(from => &Info, to => &Info, options => Pointer) -> Pointer);
        assert!(!options.is_null() && !converter.is_null());
        Self { converter, infos: [from, to] }
    }

    pub fn convert(&self, source: &[u8], target: &mut [u8]) {
        assert!(source.len() >= self.infos[0].size && target.len() >= self.infos[1].size);
        // There is room for two `GstVideoFrame` structures.
        let mut frames = [[0u64; 128]; 2];
        let [from, to] = frames.each_mut().map(|frame| frame.as_mut_ptr().cast::<c_void>());
        let sides = [(from, source.as_ptr().cast_mut(), 1), (to, target.as_mut_ptr(), 2)];
        let mut buffers = Vec::new();
        for ((frame, data, access), info) in sides.into_iter().zip(self.infos) {
            let buffer = call!(gst_buffer_new_wrapped_full(0 => c_int, data => *mut u8, info.size => usize, 0 => usize, info.size => usize, null_mut() => Pointer, null_mut() => Pointer) -> Pointer);
            assert!(
                call!(gst_video_frame_map(frame => Pointer, info => &Info, buffer => Pointer, access => c_int) -> c_int)
                    != 0
            );
            buffers.push((frame, buffer));
        }
        call!(gst_video_converter_frame(self.converter => Pointer, from => Pointer, to => Pointer) -> ());
        for (frame, buffer) in buffers {
            call!(gst_video_frame_unmap(frame => Pointer) -> ());
            call!(gst_mini_object_unref(buffer => Pointer) -> ());
        }
    }
}

/// Calls a function of libyuv's that takes up to five planes with their strides, and then a size.
///
/// # Safety
///
/// The planes must be the ones that the function expects, and must be large enough.
pub unsafe fn libyuv(name: &str, planes: &[(*const u8, usize)], size: Size) {
    // Each argument occupies its own register or stack slot, so a function ignores any extra arguments.
    type Function = unsafe extern "C" fn(
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
        usize,
    ) -> c_int;
    let mut a: Vec<_> = planes.iter().flat_map(|&(data, stride)| [data as usize, stride]).collect();
    a.extend([size.width as usize, size.height as usize]);
    a.resize(12, 0);
    // SAFETY: the caller vouches for the arguments.
    let result = unsafe {
        LIBYUV.get::<Function>(name.as_bytes()).unwrap()(
            a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11],
        )
    };
    assert_eq!(result, 0, "{name}");
}
