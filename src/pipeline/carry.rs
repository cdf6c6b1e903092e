//! Propagates a format from pad to pad, in the try state or in the active state.

use super::fit::{self, Fit};
use super::journal::Journal;
use super::route::Hop;
use crate::device::{optional, Selection};
use crate::error::Error;
use crate::format::{Colorimetry, Rect, Size};
use crate::media::{BusCode, ColorModel, Nodes, PadFormat, PadId, Subdevice, TracedColors, Which};
use crate::negotiate::Stop;

/// The output of a block.
#[derive(Clone, Copy)]
pub(super) struct Passed {
    pub format: PadFormat,
    /// The factor by which the block has changed the aspect ratio of the picture's content.
    pub widening: f64,
    pub is_cropped: bool,
}

pub(super) struct Carrier<'j, 'a> {
    pub nodes: &'a Nodes<'a>,
    /// With a journal the active state is set, and without one the try state.
    pub journal: Option<&'j Journal<'a>>,
    /// The colorimetry to request from a block that demosaics.
    pub wanted_colors: Colorimetry,
}

impl<'j, 'a> Carrier<'j, 'a> {
    pub fn new(nodes: &'a Nodes<'a>, journal: Option<&'j Journal<'a>>) -> Self {
        Self { nodes, journal, wanted_colors: Colorimetry::default() }
    }

    fn which(&self) -> Which {
        if self.journal.is_some() {
            Which::Active
        } else {
            Which::Try
        }
    }

    /// No format can pass through an entity whose node cannot be opened, so that ends the search.
    pub fn subdevice(&self, entity: u32) -> Result<&Subdevice, Stop> {
        self.nodes.subdevice(entity).map_err(Stop::Fatal)
    }

    pub fn set_failed(&self, pad: PadId, format: &PadFormat, error: Error) -> Stop {
        let name = self.nodes.graph.pad_name(pad);
        match Stop::from(error) {
            Stop::Fatal(error) => Stop::Fatal(error.during(format_args!("set {name} to {format}"))),
            Stop::Rejected(cause) => Stop::Rejected(format!("{name} refuses {format}: {cause}")),
        }
    }

    fn get_failed(&self, pad: PadId, error: Error) -> Stop {
        let name = self.nodes.graph.pad_name(pad);
        match Stop::from(error) {
            Stop::Fatal(error) => {
                Stop::Fatal(error.during(format_args!("get the format of {name}")))
            }
            Stop::Rejected(cause) => {
                Stop::Rejected(format!("{name} does not report its format: {cause}"))
            }
        }
    }

    pub fn get(&self, which: Which, pad: PadId) -> Result<PadFormat, Stop> {
        let format = self.subdevice(pad.entity)?.exchange_format(which, pad.pad, None);
        format.map_err(|error| self.get_failed(pad, error))
    }

    fn set(&self, pad: PadId, format: &PadFormat) -> Result<PadFormat, Stop> {
        let subdevice = self.subdevice(pad.entity)?;
        if let Some(journal) = self.journal {
            journal.save_entity(pad.entity)?;
        }
        subdevice
            .exchange_format(self.which(), pad.pad, Some(format))
            .map_err(|error| self.set_failed(pad, format, error))
    }

    /// Sets a rectangle if `new` is given, and otherwise gets it; `None` if the pad has none.
    fn rect(&self, pad: PadId, target: Selection, new: Option<Rect>) -> Result<Option<Rect>, Stop> {
        Ok(optional(self.subdevice(pad.entity)?.exchange_rect(self.which(), pad.pad, target, new))?)
    }

    /// Crops to a centred `part` of the `full` size, which also widens a crop that another format
    /// has left. Returns the size of the crop, if the pad has one.
    fn crop(&self, pad: PadId, full: Size, part: Size) -> Result<Option<Size>, Stop> {
        let bounds =
            if part == full { self.rect(pad, Selection::CROP_BOUNDS, None)? } else { None };
        let rect = bounds.unwrap_or(fit::centred(full, part));
        Ok(self.rect(pad, Selection::CROP, Some(rect))?.map(Rect::size))
    }

    /// Sets a mode on the first pad of a route, and returns the format that the driver chose.
    pub fn begin(&self, hop: &Hop, mode: &PadFormat) -> Result<PadFormat, Stop> {
        let pad = hop.entry();
        if hop.is_frozen {
            return self.get(Which::Active, pad);
        }
        match self.journal {
            Some(journal) => journal.save_entity(pad.entity)?,
            // Some vendors' sensors have no try state, so their list of modes is trusted.
            None if self.get(Which::Try, pad).is_err() => return Ok(*mode),
            None => {}
        }
        // A crop that is left on a sensor prevents it from choosing its larger modes.
        if hop.sink.is_none() {
            if let Some(full) = self.rect(pad, Selection::CROP_DEFAULT, None)? {
                self.rect(pad, Selection::CROP, Some(full))?;
            }
        }
        self.set(pad, mode)
    }

    /// Sets a sink pad to the format that arrives over its link.
    pub fn enter(&self, pad: PadId, incoming: &PadFormat) -> Result<(), Stop> {
        let graph = &self.nodes.graph;
        let is_narrow = graph.quirks().narrow_entity == Some(&graph.at(pad.entity).name);
        if is_narrow && incoming.code.bus_width() == 16 {
            return Err(
                format!("{} has no input for {}", graph.pad_name(pad), incoming.code).into()
            );
        }
        let taken = self.set(pad, incoming)?;
        if !incoming.feeds_pad(&taken) {
            return Err(format!(
                "{} adjusts {incoming} to {taken}",
                self.nodes.graph.pad_name(pad)
            )
            .into());
        }
        Ok(())
    }

    /// The codes to request from a source pad once its sink pad is set, starting with the pad's
    /// current code.
    pub fn codes(&self, pad: PadId, incoming: BusCode) -> Result<Vec<BusCode>, Stop> {
        let mut codes = vec![self.get(self.which(), pad)?.code];
        // A bridge converts nothing. sun6i's lists every code, but has one format for both of its
        // pads.
        if self.nodes.graph.at(pad.entity).is_bridge() {
            codes.clear();
        } else {
            codes.extend(
                optional(self.subdevice(pad.entity)?.list_codes(self.which(), pad.pad))?
                    .unwrap_or_default(),
            );
        }
        codes.extend([incoming].into_iter().chain(incoming.widened()));
        let is_new = |index: usize, code: &BusCode| !codes[..index].contains(code);
        let usable = codes
            .iter()
            .enumerate()
            .filter(|&(index, code)| is_new(index, code) && incoming.can_become(*code));
        Ok(usable.map(|(_, &code)| code).collect())
    }

    /// Configures a block whose sink pad is set: the sink crop, the scaler, the source crop and the
    /// source pad.
    pub fn pass(
        &self,
        sink: PadId,
        source: PadId,
        incoming: &PadFormat,
        code: BusCode,
        fit: Fit,
    ) -> Result<Passed, Stop> {
        let (full, fit) = (incoming.size, self.possible(source, code, fit));
        let shape = match fit {
            Fit::Fill(size) if fit::distorts(fit::widening(full, size)) => Some(size),
            _ => None,
        };
        let cropped =
            self.crop(sink, full, shape.map_or(full, |shape| fit::inside(full, shape)))?;
        let used = cropped.unwrap_or(full);
        // ISI cannot crop at its sink pad, so it crops after its scaler.
        let late_crop = if cropped.is_none() { shape } else { None };
        let scale = late_crop.map(|size| fit::around(size, used)).or(fit.target()).unwrap_or(used);
        let composed = self.rect(sink, Selection::COMPOSE, Some(scale.into()))?.map(Rect::size);
        let scaled = composed.unwrap_or(used);
        let part = match late_crop {
            Some(size) if scaled == scale => size,
            Some(size) if composed.is_some() => fit::inside(scaled, size),
            _ => scaled,
        };
        let kept = self.crop(source, scaled, part)?.unwrap_or(scaled);
        let format = self.leave(source, &PadFormat { size: kept, ..*incoming }, code, fit)?;
        let widening = fit::widening(used, scaled) * fit::widening(kept, format.size);
        Ok(Passed {
            format,
            widening,
            is_cropped: shape.is_some() && (used, kept) != (full, scaled),
        })
    }

    fn possible(&self, source: PadId, code: BusCode, fit: Fit) -> Fit {
        if code.is_scalable() && !self.nodes.graph.at(source.entity).is_bridge() {
            fit
        } else {
            Fit::Keep
        }
    }

    /// Requests a code and size from a source pad, given the picture `inside` the block. Returns
    /// the pad's format, unless the block could only be relabelling the data.
    pub fn leave(
        &self,
        pad: PadId,
        inside: &PadFormat,
        code: BusCode,
        fit: Fit,
    ) -> Result<PadFormat, Stop> {
        let size = self.possible(pad, code, fit).target().unwrap_or(inside.size);
        let colorimetry = self.colors_to_request(pad, inside, code)?;
        let output = self.set(pad, &PadFormat { code, size, field: inside.field, colorimetry })?;
        if !inside.code.can_become(output.code)
            || (!output.code.is_scalable() && output.size != inside.size)
        {
            let name = self.nodes.graph.pad_name(pad);
            return Err(format!("{name} would only relabel {inside} as {output}").into());
        }
        Ok(output)
    }

    /// The colorimetry for a source pad. The pad's current one is never used, because many pads
    /// keep that of an earlier format.
    fn colors_to_request(
        &self,
        pad: PadId,
        inside: &PadFormat,
        code: BusCode,
    ) -> Result<Colorimetry, Stop> {
        let demosaics =
            ColorModel::of_code(inside.code).is_raw() && !ColorModel::of_code(code).is_raw();
        if !demosaics {
            let output = PadFormat::new(code, 0, 0);
            return Ok(TracedColors::of_pad(inside).through(&output).colorimetry);
        }
        let can_choose = self.wanted_colors != Colorimetry::default()
            && self.subdevice(pad.entity)?.converts_colors(self.which(), pad.pad, code)?;
        Ok(if can_choose { self.wanted_colors } else { Colorimetry::default() })
    }
}
