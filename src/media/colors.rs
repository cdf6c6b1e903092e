//! Traces the colorimetry of a pipeline's data from the sensor through each block.
//!
//! What a pad or a video node reports is often a constant, or an echo of the last request. So only
//! the sensor and a block that demosaics are believed, and all else follows from what enters a
//! block. docs/pipelines.md has the rules.

use super::bus_code::Samples;
use super::{BusCode, Interface, Nodes, PadFormat, PadId};
use crate::device::{optional, Device};
use crate::error::Result;
use crate::format::{Colorimetry, Format, FourCc, Quantization, YcbcrEncoding};
use crate::pixel::Component;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ColorModel {
    Yuv,
    Rgb,
    /// JPEG, HSV and anything unknown, whose reported colorimetry is taken as it is.
    Other,
    Grey,
    Bayer,
}

impl ColorModel {
    pub fn of_code(code: BusCode) -> Self {
        match code.properties().samples {
            Samples::Yuv => Self::Yuv,
            Samples::Rgb => Self::Rgb,
            Samples::Grey(_) => Self::Grey,
            Samples::Bayer(..) => Self::Bayer,
            Samples::Jpeg | Samples::Other => Self::Other,
        }
    }

    pub fn of_format(fourcc: FourCc) -> Self {
        let Some(info) = fourcc.linear_twin().unwrap_or(fourcc).info() else { return Self::Other };
        let has = |component| info.placement(component).is_some();
        if info.bayer_pattern().is_some() {
            Self::Bayer
        } else if has(Component::R) {
            Self::Rgb
        } else if has(Component::Y) && has(Component::Cb) {
            Self::Yuv
        } else if has(Component::Y) {
            Self::Grey
        } else {
            Self::Other
        }
    }

    /// Whether such data comes from a sensor unprocessed.
    pub fn is_raw(self) -> bool {
        matches!(self, Self::Grey | Self::Bayer)
    }
}

/// The colours of the data at one point of a route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TracedColors {
    model: ColorModel,
    /// Its defaults are resolved, because their meaning changes with the colour model.
    pub colorimetry: Colorimetry,
    /// A block has converted YUV to RGB with a matrix that does not match the YUV.
    pub has_wrong_matrix: bool,
}

impl TracedColors {
    /// The colours that a trusted pad reports.
    pub fn of_pad(format: &PadFormat) -> Self {
        Self::reported(ColorModel::of_code(format.code), format.colorimetry)
    }

    fn reported(model: ColorModel, reported: Colorimetry) -> Self {
        let colorimetry = match model {
            ColorModel::Yuv => reported.resolve(FourCc::YUYV),
            ColorModel::Rgb | ColorModel::Grey => reported.resolve(FourCc::RGB24),
            ColorModel::Bayer => {
                reported.resolve(FourCc::SRGGB8).with_quantization(Quantization::FULL_RANGE)
            }
            ColorModel::Other => reported,
        };
        Self { model, colorimetry, has_wrong_matrix: false }
    }

    /// The colours after a block whose source pad reports `format`.
    pub fn through(self, format: &PadFormat) -> Self {
        self.converted(ColorModel::of_code(format.code), format.colorimetry)
    }

    /// The colours in the buffers of a video node that reports `format`.
    pub fn stored_as(self, format: &Format) -> Self {
        self.converted(ColorModel::of_format(format.fourcc()), format.colorimetry())
    }

    /// Whether these colours count for more than the video node's report. A driver without `IO_MC`
    /// may set up a conversion itself, so there they count only if the node converts nothing.
    pub fn override_node(&self, device: &Device, fourcc: FourCc) -> bool {
        device.is_in_pipeline() || self.model == ColorModel::of_format(fourcc)
    }

    /// Replaces the colorimetry of a video node's format, unless it already means the same.
    pub fn label(self, format: Format) -> Format {
        let colorimetry = self.stored_as(&format).colorimetry;
        if colorimetry == format.effective_colorimetry() {
            format
        } else {
            format.with_colorimetry(colorimetry)
        }
    }

    fn converted(self, model: ColorModel, reported: Colorimetry) -> Self {
        use ColorModel::{Bayer, Grey, Rgb, Yuv};
        // V4L2 drivers convert between YUV and RGB with this one matrix, whatever the pads say.
        let fixed_matrix = self
            .colorimetry
            .with_encoding(YcbcrEncoding::BT601)
            .with_quantization(Quantization::LIMITED_RANGE);
        match (self.model, model) {
            (Yuv, Yuv | Grey) | (Rgb, Rgb) | (Grey, Grey) | (Bayer, Bayer) => {
                Self { model, ..self }
            }
            (Rgb, Yuv) => Self { model, colorimetry: fixed_matrix, ..self },
            (Yuv, Rgb) => Self {
                model,
                colorimetry: self.colorimetry.with_quantization(Quantization::FULL_RANGE),
                has_wrong_matrix: self.has_wrong_matrix || self.colorimetry != fixed_matrix,
            },
            _ => Self::reported(model, reported),
        }
    }
}

impl Nodes<'_> {
    /// The colours that leave a source pad; `None` if the enabled links lead back to memory and not
    /// to a sensor.
    pub fn trace_colors_to(&self, pad: PadId) -> Result<Option<TracedColors>> {
        let graph = &self.graph;
        let pads: Vec<_> =
            graph.chain_to(pad).iter().map(|link| link.source).chain([pad]).collect();
        let is_from_memory = graph.feeders(pads[0]).any(|link| {
            link.is_enabled() && graph.at(link.source.entity).interface == Interface::Video
        });
        if is_from_memory {
            return Ok(None);
        }
        let mut colors: Option<TracedColors> = None;
        for pad in pads {
            // Some vendors' blocks have no format on their source pad, and change nothing.
            if let Some(format) = optional(self.subdevice(pad.entity)?.format(pad.pad))? {
                colors = Some(match colors {
                    Some(colors) => colors.through(&format),
                    None => TracedColors::of_pad(&format),
                });
            }
        }
        Ok(colors)
    }

    /// The colours that reach the video node; `None` if the node's own report for `fourcc` stands.
    pub fn trace_colors(&self, fourcc: FourCc) -> Result<Option<TracedColors>> {
        let last = self.graph.chain().pop().filter(|_| !self.node_stands_alone());
        let Some(link) = last else { return Ok(None) };
        Ok(self
            .trace_colors_to(link.source)?
            .filter(|colors| colors.override_node(self.own, fourcc)))
    }
}

/// The colours that a pipeline delivers to a capture device, if those can be found out.
pub(crate) fn trace_colors(device: &Device, fourcc: FourCc) -> Option<TracedColors> {
    Nodes::of(device)?.trace_colors(fourcc).ok()?
}

/// A capture device's format with the colorimetry of its data.
pub(crate) fn label_colors(device: &Device, format: Format) -> Format {
    let model = ColorModel::of_format(format.fourcc());
    match trace_colors(device, format.fourcc()) {
        Some(colors) => colors.label(format),
        // Even if the graph cannot be read, a sensor's Bayer data is full range.
        None if device.is_in_pipeline() => {
            TracedColors::reported(model, format.colorimetry()).label(format)
        }
        None => format,
    }
}
