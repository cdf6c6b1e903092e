//! libyuv's functions that do what one call of this crate does.
//!
//! Left out are those for formats that V4L2 lacks, and most of the H, J and U forms of a conversion,
//! which run the same loop with other constants.

use test_support::pixels::Picture;
use v4l2_mplane::FourCc;

/// Each argument occupies its own register or stack slot, so a function ignores any extra arguments.
#[rustfmt::skip]
type Function = unsafe extern "C" fn(
    usize, usize, usize, usize, usize, usize, usize, usize, usize, usize, usize, usize, usize, usize,
);

pub struct Pair {
    pub group: &'static str,
    pub name: &'static str,
    function: Function,
    pub from: FourCc,
    pub to: FourCc,
}

macro_rules! pairs {
    ($($group:literal { $($name:ident $from:ident $to:ident;)* })*) => {
        pub const PAIRS: &[Pair] = &[$($({
            #[link(name = "yuv", kind = "static")]
            extern "C" {
                fn $name(_: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize, _: usize);
            }
            Pair { group: $group, name: stringify!($name), function: $name, from: FourCc::$from, to: FourCc::$to }
        },)*)*];
    };
}

// libyuv names a four-byte format in the reverse of its order in memory.
pairs! {
    "copies" {
        CopyPlane GREY GREY;
        CopyPlane_16 Y16 Y16;
        ARGBCopy ABGR32 ABGR32;
        I420Copy YUV420 YUV420;
        I422Copy YUV422P YUV422P;
        I444Copy YUV444M YUV444M;
        NV12Copy NV12 NV12;
    }
    "among NV12, NV21 and YUV420" {
        NV12ToI420 NV12 YUV420;
        NV21ToI420 NV21 YUV420;
        I420ToNV12 YUV420 NV12;
        I420ToNV21 YUV420 NV21;
        NV21ToNV12 NV21 NV12;
    }
    "YUYV and UYVY to and from planes" {
        YUY2ToI422 YUYV YUV422P;
        UYVYToI422 UYVY YUV422P;
        I422ToYUY2 YUV422P YUYV;
        I422ToUYVY YUV422P UYVY;
    }
    "packed 4:4:4 to and from planes" {
        SplitRGBPlane YUV24 YUV444M;
        MergeRGBPlane YUV444M YUV24;
        SplitARGBPlane VUYX32 YUV444M;
        MergeARGBPlane YUV444M VUYX32;
    }
    "among RGB of three and four bytes" {
        RAWToRGB24 RGB24 BGR24;
        ARGBToABGR ABGR32 RGBA32;
        ARGBToBGRA ABGR32 ARGB32;
        ARGBToRGBA ABGR32 BGRA32;
        ABGRToARGB RGBA32 ABGR32;
        BGRAToARGB ARGB32 ABGR32;
        RGBAToARGB BGRA32 ABGR32;
        RGB24ToARGB BGR24 XBGR32;
        RAWToARGB RGB24 XBGR32;
        RAWToRGBA RGB24 BGRX32;
        ARGBToRGB24 XBGR32 BGR24;
        ARGBToRAW XBGR32 RGB24;
    }
    "between Y12 and Y012" {
        ConvertToLSBPlane_16 Y012 Y12;
        ConvertToMSBPlane_16 Y12 Y012;
    }
    "MM21 and MT2110T to rows" {
        MM21ToNV12 MM21 NV12;
        MT2TToP010 MT2110T P010;
    }
    "NV12 and NV21 to RGB" {
        NV12ToRAW NV12 RGB24;
        NV12ToRGB24 NV12 BGR24;
        NV12ToARGB NV12 ABGR32;
        NV12ToABGR NV12 RGBA32;
        NV21ToRAW NV21 RGB24;
        NV21ToRGB24 NV21 BGR24;
        NV21ToARGB NV21 ABGR32;
        NV21ToABGR NV21 RGBA32;
    }
    "YUV420 to RGB" {
        I420ToRAW YUV420 RGB24;
        I420ToRGB24 YUV420 BGR24;
        I420ToARGB YUV420 ABGR32;
        I420ToABGR YUV420 RGBA32;
        I420ToBGRA YUV420 ARGB32;
        I420ToRGBA YUV420 BGRA32;
    }
    "YUV422P to RGB" {
        I422ToRAW YUV422P RGB24;
        I422ToRGB24 YUV422P BGR24;
        I422ToARGB YUV422P ABGR32;
        I422ToABGR YUV422P RGBA32;
        I422ToBGRA YUV422P ARGB32;
        I422ToRGBA YUV422P BGRA32;
    }
    "YUV444M to RGB" {
        I444ToRAW YUV444M RGB24;
        I444ToRGB24 YUV444M BGR24;
        I444ToARGB YUV444M ABGR32;
        I444ToABGR YUV444M RGBA32;
    }
    "YUYV and UYVY to RGB" {
        YUY2ToARGB YUYV ABGR32;
        UYVYToARGB UYVY ABGR32;
    }
    "P010 and P012 to RGB" {
        P010ToARGBMatrix P010 ABGR32;
        P010ToARGBMatrix P012 ABGR32;
    }
    "grey of both ranges to RGB" {
        J400ToARGB GREY ABGR32;
        I400ToARGB GREY ABGR32;
    }
    "RGB of 16 bits to 32" {
        RGB565ToARGB RGB565 ABGR32;
        ARGB1555ToARGB XRGB555 XBGR32;
        ARGB4444ToARGB XRGB444 XBGR32;
    }
    "RGB of 10 and 12 bits a colour to 8" {
        AR30ToARGB ARGB2101010 XBGR32;
        AR30ToABGR ARGB2101010 RGBX32;
        AR64ToARGB ABGR64_12 XBGR32;
    }
    "RGB to NV12, YUV420 and YUYV" {
        ARGBToI420 XBGR32 YUV420;
        ABGRToI420 RGBX32 YUV420;
        BGRAToI420 XRGB32 YUV420;
        RGBAToI420 BGRX32 YUV420;
        RGB24ToI420 BGR24 YUV420;
        RAWToI420 RGB24 YUV420;
        ARGBToJ420 XBGR32 YUV420;
        RAWToJ420 RGB24 YUV420;
        ARGBToNV12 XBGR32 NV12;
        ABGRToNV12 RGBX32 NV12;
        ARGBToNV21 XBGR32 NV21;
        ABGRToNV21 RGBX32 NV21;
        RAWToJNV21 RGB24 NV21;
        ARGBToYUY2 XBGR32 YUYV;
        ARGBToUYVY XBGR32 UYVY;
    }
    "YUYV and UYVY to NV12 and YUV420" {
        YUY2ToNV12 YUYV NV12;
        UYVYToNV12 UYVY NV12;
        YUY2ToI420 YUYV YUV420;
        UYVYToI420 UYVY YUV420;
    }
    "RGB to other YUV and to grey" {
        ARGBToI422 XBGR32 YUV422P;
        ARGBToI444 XBGR32 YUV444M;
        ARGBToI400 XBGR32 GREY;
        ARGBToJ400 XBGR32 GREY;
        ABGRToJ400 RGBX32 GREY;
        RGBAToJ400 BGRX32 GREY;
        RGB24ToJ400 BGR24 GREY;
        RAWToJ400 RGB24 GREY;
    }
    "RGB of 16 bits to YUV420" {
        RGB565ToI420 RGB565 YUV420;
        ARGB1555ToI420 XRGB555 YUV420;
        ARGB4444ToI420 XRGB444 YUV420;
    }
    "YUV to less chroma" {
        I422ToI420 YUV422P YUV420;
        I444ToI420 YUV444M YUV420;
        I422ToNV21 YUV422P NV21;
        I444ToNV12 YUV444M NV12;
        I444ToNV21 YUV444M NV21;
        AYUVToNV12 VUYA32 NV12;
        AYUVToNV21 VUYA32 NV21;
        P010ToNV12 P010 NV12;
    }
    "YUV to more chroma" {
        I420ToYUY2 YUV420 YUYV;
        I420ToUYVY YUV420 UYVY;
        I420ToI422 YUV420 YUV422P;
        I420ToI444 YUV420 YUV444M;
        I422ToI444 YUV422P YUV444M;
        NV12ToNV24 NV12 NV24;
        NV16ToNV24 NV16 NV24;
    }
    "between YUV and grey" {
        I420ToI400 YUV420 GREY;
        YUY2ToY YUYV GREY;
        UYVYToY UYVY GREY;
        I400ToI420 GREY YUV420;
        I400ToNV21 GREY NV21;
    }
}

extern "C" {
    static kYuvI601Constants: u8;
}

/// The address and stride of each colour plane.
fn planes(picture: &mut Picture) -> Vec<usize> {
    if picture.format.fourcc().linear_twin().is_some() {
        let stride = picture.format.planes()[0].bytes_per_line() as usize;
        return picture.memory.iter().flat_map(|plane| [plane.as_ptr() as usize, stride]).collect();
    }
    // libyuv counts the stride of 16-bit samples in samples, not in bytes.
    let words =
        [FourCc::P010, FourCc::P012, FourCc::Y12, FourCc::Y012, FourCc::Y16, FourCc::ABGR64_12];
    let unit = if words.contains(&picture.format.fourcc()) { 2 } else { 1 };
    picture
        .image_mut()
        .planes_mut()
        .flat_map(|mut plane| [plane.data_mut().as_mut_ptr() as usize, plane.stride() / unit])
        .collect()
}

impl Pair {
    /// Returns a closure that calls the function.
    ///
    /// # Safety
    ///
    /// The pictures must be of the pair's formats and of one size. At each call their memory must
    /// still be there, and not be borrowed.
    pub unsafe fn bind(&self, source: &mut Picture, target: &mut Picture) -> impl Fn() {
        let size = [source.format.width(), source.format.height()].map(|length| length as usize);
        let (source, target, no_alpha) = (&planes(source)[..], &planes(target)[..], &[0, 0][..]);
        let mut a = match self.name {
            "SplitARGBPlane" => [source, target, no_alpha, &size].concat(),
            "MergeARGBPlane" => [source, no_alpha, target, &size].concat(),
            "P010ToARGBMatrix" => {
                [source, target, &[&raw const kYuvI601Constants as usize], &size].concat()
            }
            "ConvertToLSBPlane_16" | "ConvertToMSBPlane_16" => {
                [source, target, &size, &[12]].concat()
            }
            _ => [source, target, &size].concat(),
        };
        a.resize(14, 0);
        let function = self.function;
        // SAFETY: these are the planes of the two formats that the function is named for.
        move || unsafe {
            function(
                a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10], a[11], a[12],
                a[13],
            )
        }
    }
}
