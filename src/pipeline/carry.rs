//! Carrying a format from pad to pad, either for a try or for real.

use super::fit::{self, Fit};
use super::journal::Journal;
use super::route::Hop;
use crate::device::{optional, Selection};
use crate::error::{Error, ErrorKind};
use crate::format::{Rect, Size};
use crate::media::{BusCode, Nodes, PadFormat, PadId, Subdevice, Which};
use crate::negotiate::Stop;

/// What leaves a block.
#[derive(Clone, Copy)]
pub(super) struct Passed {
    pub format: PadFormat,
    /// By how much the block has widened what the picture shows.
    pub widening: f64,
    pub is_cropped: bool,
}

pub(super) struct Carrier<'j, 'a> {
    pub nodes: &'a Nodes<'a>,
    /// With a journal the hardware is set, and without one each open file's own copy.
    pub journal: Option<&'j Journal<'a>>,
}

impl Carrier<'_, '_> {
    fn which(&self) -> Which {
        if self.journal.is_some() {
            Which::Active
        } else {
            Which::Try
        }
    }

    /// Without its node no format can pass an entity, so that ends the search.
    pub fn subdevice(&self, entity: u32) -> Result<&Subdevice, Stop> {
        self.nodes.subdevice(entity).map_err(Stop::Fatal)
    }

    pub fn blame(&self, pad: PadId, what: &dyn std::fmt::Display, error: Error) -> Stop {
        let name = self.nodes.graph.pad_name(pad);
        match error.kind() {
            ErrorKind::Busy | ErrorKind::Disconnected => {
                Stop::Fatal(error.during(format_args!("give {name} {what}")))
            }
            _ => Stop::Rejected(format!("{name} refuses {what}: {}", error.cause())),
        }
    }

    pub fn get(&self, which: Which, pad: PadId) -> Result<PadFormat, Stop> {
        let format = self.subdevice(pad.entity)?.exchange_format(which, pad.pad, None);
        format.map_err(|error| self.blame(pad, &"to state its format", error))
    }

    fn set(&self, pad: PadId, format: &PadFormat) -> Result<PadFormat, Stop> {
        let subdevice = self.subdevice(pad.entity)?;
        if let Some(journal) = self.journal {
            journal.save_entity(pad.entity)?;
        }
        subdevice
            .exchange_format(self.which(), pad.pad, Some(format))
            .map_err(|error| self.blame(pad, format, error))
    }

    /// Gets a rectangle, or with `new` sets it; `None` if the pad has none.
    fn rect(&self, pad: PadId, target: Selection, new: Option<Rect>) -> Result<Option<Rect>, Stop> {
        Ok(optional(self.subdevice(pad.entity)?.exchange_rect(self.which(), pad.pad, target, new))?)
    }

    /// Crops to the middle `part` of the `whole`, which widens a crop left from another format.
    /// Gives the size of the crop, if the pad has one.
    fn crop(&self, pad: PadId, whole: Size, part: Size) -> Result<Option<Size>, Stop> {
        let bounds =
            if part == whole { self.rect(pad, Selection::CROP_BOUNDS, None)? } else { None };
        let rect = bounds.unwrap_or(fit::centred(whole, part));
        Ok(self.rect(pad, Selection::CROP, Some(rect))?.map(Rect::size))
    }

    /// Offers a mode to the first pad of a route, and gives what it became.
    pub fn begin(&self, hop: &Hop, mode: &PadFormat) -> Result<PadFormat, Stop> {
        let pad = hop.entry();
        if hop.is_frozen {
            return self.get(Which::Active, pad);
        }
        match self.journal {
            Some(journal) => journal.save_entity(pad.entity)?,
            // Some vendors' sensors cannot try, so their list has to do.
            None if self.get(Which::Try, pad).is_err() => return Ok(*mode),
            None => {}
        }
        // A crop that is left on a sensor keeps its larger modes out of reach.
        let whole = self.rect(pad, Selection::CROP_DEFAULT, None)?;
        if let Some(whole) = whole.filter(|_| hop.sink.is_none()) {
            self.rect(pad, Selection::CROP, Some(whole))?;
        }
        self.set(pad, mode)
    }

    /// Gives a sink pad the format that comes over its link.
    pub fn enter(&self, pad: PadId, incoming: &PadFormat) -> Result<(), Stop> {
        let graph = &self.nodes.graph;
        // Without a receiver of its own, as on i.MX8MP, this ISP has an input of at most 12 bits. It
        // takes and validates a wider code, and refuses only when the stream starts.
        let is_narrow =
            graph.at(pad.entity).name == "rkisp1_isp" && graph.find("rkisp1_csi").is_none();
        if is_narrow && incoming.code.to_string().ends_with("_1X16") {
            return Err(
                format!("{} has no input for {}", graph.pad_name(pad), incoming.code).into()
            );
        }
        let taken = self.set(pad, incoming)?;
        if !incoming.feeds_pad(&taken) {
            return Err(format!(
                "{} turns {incoming} into {taken}",
                self.nodes.graph.pad_name(pad)
            )
            .into());
        }
        Ok(())
    }

    /// The codes worth asking of a source pad once its sink is set, its own choice first.
    pub fn codes(&self, pad: PadId, incoming: BusCode) -> Result<Vec<BusCode>, Stop> {
        let mut codes = vec![self.get(self.which(), pad)?.code];
        // A bridge makes nothing new. sun6i's lists every code, and then has it on both pads.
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
        let worthy = codes
            .iter()
            .enumerate()
            .filter(|&(index, code)| is_new(index, code) && incoming.can_become(*code));
        Ok(worthy.map(|(_, &code)| code).collect())
    }

    /// Takes a picture through a block whose sink pad has its format: crop, scale, crop, and leave.
    pub fn pass(
        &self,
        sink: PadId,
        source: PadId,
        incoming: &PadFormat,
        code: BusCode,
        fit: Fit,
    ) -> Result<Passed, Stop> {
        let (whole, fit) = (incoming.size, self.possible(source, code, fit));
        let shape = match fit {
            Fit::Fill(size) if fit::distorts(fit::widening(whole, size)) => Some(size),
            _ => None,
        };
        let cropped =
            self.crop(sink, whole, shape.map_or(whole, |shape| fit::inside(whole, shape)))?;
        let used = cropped.unwrap_or(whole);
        // ISI crops only after its scaler.
        let late = shape.filter(|_| cropped.is_none());
        let scale = late.map(|size| fit::around(size, used)).or(fit.target()).unwrap_or(used);
        let composed = self.rect(sink, Selection::COMPOSE, Some(scale.into()))?.map(Rect::size);
        let scaled = composed.unwrap_or(used);
        let part =
            late.filter(|_| composed.is_some()).map_or(scaled, |shape| fit::inside(scaled, shape));
        let part = late.filter(|_| scaled == scale).unwrap_or(part);
        let kept = self.crop(source, scaled, part)?.unwrap_or(scaled);
        let format = self.leave(source, &PadFormat { size: kept, ..*incoming }, code, fit)?;
        let widening = fit::widening(used, scaled) * fit::widening(kept, format.size);
        Ok(Passed {
            format,
            widening,
            is_cropped: shape.is_some() && (used, kept) != (whole, scaled),
        })
    }

    fn possible(&self, source: PadId, code: BusCode, fit: Fit) -> Fit {
        if code.is_scalable() && !self.nodes.graph.at(source.entity).is_bridge() {
            fit
        } else {
            Fit::Keep
        }
    }

    /// Asks a source pad to make a code and size of what is `inside` the block, and gives what
    /// leaves by it if that can be true.
    pub fn leave(
        &self,
        pad: PadId,
        inside: &PadFormat,
        code: BusCode,
        fit: Fit,
    ) -> Result<PadFormat, Stop> {
        let size = self.possible(pad, code, fit).target().unwrap_or(inside.size);
        let now = self.get(self.which(), pad)?;
        // A pad that does not follow its sink has the colours of some earlier format.
        let colorimetry = if self.nodes.graph.at(pad.entity).is_bridge() {
            inside.colorimetry
        } else {
            now.colorimetry
        };
        let gives = self.set(pad, &PadFormat { code, size, field: inside.field, colorimetry })?;
        if !inside.code.can_become(gives.code)
            || (!gives.code.is_scalable() && gives.size != inside.size)
        {
            let name = self.nodes.graph.pad_name(pad);
            return Err(format!("{name} would only call {inside} by the name {gives}").into());
        }
        Ok(gives)
    }
}
