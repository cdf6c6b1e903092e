//! Values that are stored as tables. Each type has a separate struct for its stored form, so that
//! its private fields can change.

use super::typed::FourCcs;
use crate::format::{
    Colorimetry, Colorspace, Encoding, Field, Format, FormatFlags, FormatRequest, FourCc,
    FrameRate, PlaneFormat, Quantization, Rect, Size, TransferFunction,
};
use crate::negotiate::Preferences;
use crate::sys::VIDEO_MAX_PLANES;
use serde::{de, ser, Deserialize, Deserializer, Serialize, Serializer};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares the stored form of a type. The first list has the required keys, and the second has the
/// keys that are omitted at their default value. The form must provide `of`, which converts from
/// the type, and `value`, which converts back.
macro_rules! record {
    ($name:ident as $form:ident, $expected:literal { $($key:ident: $type:ty),* } { $($optional:ident: $other:ty),* }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields, expecting = $expected)]
        struct $form {
            $($key: $type,)*
            $(#[serde(default, skip_serializing_if = "is_default")] $optional: $other,)*
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                // Nothing is written that could not be read back.
                let _ = $form::of(self).value().map_err(ser::Error::custom)?;
                $form::of(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $form::deserialize(deserializer)?.value().map_err(de::Error::custom)
            }
        }
    };
}

record!(Rect as RectForm, "a rectangle" { left: i32, top: i32, width: u32, height: u32 } {});

impl RectForm {
    fn of(&Rect { left, top, width, height }: &Rect) -> Self {
        Self { left, top, width, height }
    }

    fn value(self) -> Result<Rect, String> {
        Ok(Rect::new(self.left, self.top, self.width, self.height))
    }
}

record!(PlaneFormat as PlaneForm, "a plane" { bytes_per_line: u32, size_image: u32 } {});

impl PlaneForm {
    fn of(&PlaneFormat { size_image, bytes_per_line }: &PlaneFormat) -> Self {
        Self { bytes_per_line, size_image }
    }

    fn value(self) -> Result<PlaneFormat, String> {
        Ok(PlaneFormat { size_image: self.size_image, bytes_per_line: self.bytes_per_line })
    }
}

record!(Colorimetry as ColorForm, "a colorimetry" {} {
    colorspace: Colorspace, encoding: Encoding, quantization: Quantization,
    transfer_function: TransferFunction
});

impl ColorForm {
    fn of(colors: &Colorimetry) -> Self {
        Self {
            colorspace: colors.colorspace(),
            encoding: colors.encoding(),
            quantization: colors.quantization(),
            transfer_function: colors.transfer_function(),
        }
    }

    fn value(self) -> Result<Colorimetry, String> {
        let colors = Colorimetry::new(self.colorspace).with_encoding(self.encoding);
        Ok(colors
            .with_quantization(self.quantization)
            .with_transfer_function(self.transfer_function))
    }
}

record!(Format as FormatForm, "a format" { fourcc: FourCc, size: Size, planes: Vec<PlaneFormat> } {
    field: Field, flags: FormatFlags, colorimetry: Colorimetry
});

impl FormatForm {
    fn of(format: &Format) -> Self {
        let mut colorimetry = format.colorimetry();
        if format.encoding == 0 {
            // The pixel format determines whether this is the Y'CbCr or the HSV default.
            colorimetry = colorimetry.with_encoding(Encoding::default());
        }
        let Format { fourcc, size, field, flags, .. } = *format;
        Self { fourcc, size, planes: format.planes().to_vec(), field, flags, colorimetry }
    }

    fn value(self) -> Result<Format, String> {
        let request = FormatRequest::sized(self.fourcc, self.size).field(self.field);
        let mut format = request.flags(self.flags).colorimetry(self.colorimetry).asked;
        format.plane_count = plane_count("planes", &self.planes)?;
        format.planes[..self.planes.len()].copy_from_slice(&self.planes);
        Ok(format)
    }
}

fn plane_count<T>(key: &str, list: &[T]) -> Result<u8, String> {
    match list.len() {
        count @ ..=VIDEO_MAX_PLANES => Ok(count as u8),
        _ => Err(format!("`{key}` has more than {VIDEO_MAX_PLANES} entries")),
    }
}

record!(FormatRequest as RequestForm, "a format request" { fourcc: FourCc, size: Size } {
    field: Field, flags: FormatFlags, colorimetry: Colorimetry, strides: Vec<u32>,
    size_images: Vec<u32>, planes: Vec<PlaneFormat>, convert: Option<bool>, restore: bool
});

impl RequestForm {
    fn of(request: &FormatRequest) -> Self {
        let FormatForm { fourcc, size, planes, field, flags, colorimetry } =
            FormatForm::of(&request.asked);
        let list = |part: fn(&PlaneFormat) -> u32| -> Vec<u32> {
            let planes = 0..usize::from(request.described_planes);
            planes.map(|index| request.asked.planes.get(index).map_or(0, part)).collect()
        };
        let (mut strides, mut size_images) =
            (list(PlaneFormat::bytes_per_line), list(PlaneFormat::size_image));
        if size_images.iter().all(is_default) {
            size_images.clear();
        } else if strides.iter().all(is_default) {
            strides.clear();
        }
        let converts = !request.conversion.is_empty();
        // `convert` is stored only if it differs from what the colorimetry implies.
        let implied = !is_default(&colorimetry);
        let convert = (converts != implied).then_some(converts);
        let restore = !request.unechoed.is_empty();
        Self {
            fourcc,
            size,
            field,
            flags,
            colorimetry,
            strides,
            size_images,
            planes,
            convert,
            restore,
        }
    }

    fn value(self) -> Result<FormatRequest, String> {
        let Self { fourcc, size, planes, field, flags, colorimetry, .. } = self;
        let mut request = FormatRequest::sized(fourcc, size);
        request.asked = FormatForm { fourcc, size, planes, field, flags, colorimetry }.value()?;
        request.described_planes = plane_count("strides", &self.strides)?
            .max(plane_count("size_images", &self.size_images)?);
        for (index, plane) in request.asked.planes.iter_mut().enumerate() {
            plane.bytes_per_line = *self.strides.get(index).unwrap_or(&plane.bytes_per_line);
            plane.size_image = *self.size_images.get(index).unwrap_or(&plane.size_image);
        }
        request
            .conversion
            .set(FormatFlags::SET_CSC, self.convert.unwrap_or(!is_default(&colorimetry)));
        request.unechoed.set(FormatFlags::SET_CSC, self.restore);
        Ok(request)
    }
}

record!(Preferences as PreferencesForm, "preferences" {} {
    fourccs: FourCcs, or_twins: bool, or_any_linear: bool, any: bool, size: Option<Size>,
    exact_size: Option<Size>, largest_size: bool, min_size: Option<Size>, size_first: bool,
    picture_first: bool,
    frame_rate: Option<FrameRate>, min_frame_rate: Option<FrameRate>, coded_formats: FourCcs,
    coded_buffer_size: Option<u32>, stride_alignment: Option<u32>, field: Field,
    colorimetry: Colorimetry
});

impl PreferencesForm {
    fn of(wanted: &Preferences) -> Self {
        Self {
            fourccs: FourCcs(wanted.fourccs.clone()),
            any: wanted.any_color,
            or_twins: wanted.twins,
            or_any_linear: wanted.any_linear,
            size: if wanted.exact { None } else { wanted.size },
            exact_size: if wanted.exact { wanted.size } else { None },
            largest_size: wanted.largest,
            min_size: wanted.min_size,
            size_first: wanted.size_first,
            picture_first: wanted.picture_first,
            frame_rate: wanted.frame_rate,
            min_frame_rate: wanted.min_frame_rate,
            coded_formats: FourCcs(wanted.coded_formats.clone()),
            coded_buffer_size: wanted.coded_buffer_size,
            stride_alignment: wanted.alignment,
            field: wanted.field,
            colorimetry: wanted.colorimetry,
        }
    }

    fn value(self) -> Result<Preferences, String> {
        let sizes = [self.size.is_some(), self.exact_size.is_some(), self.largest_size];
        if sizes.into_iter().filter(|&given| given).count() > 1 {
            return Err("give only one of `size`, `exact_size` and `largest_size`".into());
        }
        let wanted = Preferences {
            twins: self.or_twins,
            any_linear: self.or_any_linear,
            size: self.size.or(self.exact_size),
            exact: self.exact_size.is_some(),
            largest: self.largest_size,
            min_size: self.min_size,
            size_first: self.size_first,
            picture_first: self.picture_first,
            coded_formats: self.coded_formats.0,
            any_color: self.any,
            alignment: self.stride_alignment,
            field: self.field,
            colorimetry: self.colorimetry,
            ..Preferences::new(self.fourccs.0)
        };
        // These builder methods treat zero as unspecified.
        Ok(wanted
            .frame_rate(self.frame_rate.unwrap_or(0.into()))
            .min_frame_rate(self.min_frame_rate.unwrap_or(0.into()))
            .coded_buffer_size(self.coded_buffer_size.unwrap_or(0)))
    }
}
