//! Traces the colorimetry of a pipeline's data from the sensor through each block.
//!
//! What a pad or a video node reports is often a constant, or an echo of the last request. So only
//! the sensor and a block that demosaics are believed, and all else follows from what enters a
//! block. docs/pipelines.md has the rules.

use super::bus_code::Samples;
use super::{BusCode, Interface, Nodes, PadFormat, PadId};
use crate::device::Device;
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
        // imx8-isi and rkisp1 convert between YUV and RGB with this matrix, whatever their pads
        // say.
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
            // Demosaicing keeps the range, although mali-c55's pad reports limited range.
            (Bayer, Rgb) => {
                Self::reported(model, reported.with_quantization(Quantization::FULL_RANGE))
            }
            _ => Self::reported(model, reported),
        }
    }
}

impl Nodes<'_> {
    /// The colours that leave a source pad. This is `None` if the enabled links do not lead back to a
    /// source, because the input is memory or is disconnected.
    pub fn trace_colors_to(&self, pad: PadId) -> Result<Option<TracedColors>> {
        let graph = &self.graph;
        // A video decoder's connector is an entity without a device node.
        let is_connector = |pad: &PadId| graph.at(pad.entity).interface == Interface::None;
        let chain = graph.chain_to(pad);
        let pads: Vec<_> =
            chain.iter().map(|link| link.source).chain([pad]).skip_while(is_connector).collect();
        let Some(&first) = pads.first() else { return Ok(None) };
        let head = graph.at(first.entity);
        let needs_input = (head.is_bridge() && head.first_sink().is_some())
            || graph.feeders(first).any(|link| !is_connector(&link.source));
        if needs_input {
            return Ok(None);
        }
        let mut colors: Option<TracedColors> = None;
        for pad in pads {
            // Some vendors' blocks have no format on their source pad, and change nothing.
            let Ok(format) = self.subdevice(pad.entity)?.format(pad.pad) else { continue };
            colors = Some(match colors {
                Some(colors) => colors.through(&format),
                None => TracedColors::of_pad(&format),
            });
        }
        Ok(colors)
    }

    /// The colours that reach the video node; `None` if its own report for `fourcc` is to be used.
    fn trace_colors(&self, fourcc: FourCc) -> Result<Option<TracedColors>> {
        let chain = self.graph.chain();
        let Some(last) = chain.last() else { return Ok(None) };
        let blocks = chain[1..].iter().map(|link| link.source.entity);
        let colors = self.trace_colors_to(last.source)?;
        Ok(colors.filter(|&colors| self.overrides_node(colors, blocks, fourcc)))
    }

    /// Whether colours that were traced through these `blocks` replace the video node's report. A
    /// driver without `IO_MC` may set up real conversions itself, as the i.MX6's does. So there the
    /// trace is used only if neither a block nor the node can have converted anything.
    pub fn overrides_node(
        &self,
        colors: TracedColors,
        mut blocks: impl Iterator<Item = u32>,
        fourcc: FourCc,
    ) -> bool {
        self.own.is_in_pipeline()
            || (colors.model == ColorModel::of_format(fourcc)
                && blocks.all(|block| self.graph.at(block).is_bridge()))
    }
}

/// The colours of a capture device's data in that format; `None` if the format's own are right.
pub(crate) fn trace_colors(device: &Device, format: &Format) -> Option<TracedColors> {
    match Nodes::of(device).map(|nodes| nodes.trace_colors(format.fourcc())) {
        Some(Ok(colors)) => colors,
        // Even if the pipeline cannot be read, its Bayer data is full range.
        _ => device.is_in_pipeline().then(|| {
            TracedColors::reported(ColorModel::of_format(format.fourcc()), format.colorimetry())
        }),
    }
}

/// A capture device's format with the colorimetry of its data.
pub(crate) fn label_colors(device: &Device, format: Format) -> Format {
    trace_colors(device, &format).map_or(format, |colors| colors.label(format))
}
