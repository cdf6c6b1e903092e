//! Carrying a format from pad to pad, either for a try or for real.

use super::journal::Journal;
use super::route::Hop;
use crate::device::{optional, Selection};
use crate::error::{Error, ErrorKind};
use crate::format::{Direction, Format, FormatRequest, Rect, Size};
use crate::media::{BusCode, Interface, Link, Nodes, PadFormat, PadId, Subdevice, Which};
use crate::negotiate::Stop;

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
    fn subdevice(&self, entity: u32) -> Result<&Subdevice, Stop> {
        self.nodes.subdevice(entity).map_err(Stop::Fatal)
    }

    fn blame(&self, pad: PadId, what: &dyn std::fmt::Display, error: Error) -> Stop {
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

    /// Sets a rectangle if the pad has one.
    fn set_rect(&self, pad: PadId, target: Selection, rect: Rect) -> Result<(), Stop> {
        optional(self.subdevice(pad.entity)?.exchange_rect(
            self.which(),
            pad.pad,
            target,
            Some(rect),
        ))?;
        Ok(())
    }

    /// Widens a crop that is left from another format.
    fn uncrop(&self, pad: PadId, size: Size) -> Result<(), Stop> {
        let bounds = self.subdevice(pad.entity)?.exchange_rect(
            self.which(),
            pad.pad,
            Selection::CROP_BOUNDS,
            None,
        );
        self.set_rect(pad, Selection::CROP, optional(bounds)?.unwrap_or(size.into()))
    }

    /// Offers a format to the first pad of a route, and gives what it became.
    pub fn begin(&self, hop: &Hop, mode: &PadFormat) -> Result<PadFormat, Stop> {
        if hop.is_frozen {
            return self.get(Which::Active, hop.entry());
        }
        self.set(hop.entry(), mode)
    }

    /// Gives a sink pad the format that comes over its link, and has it scaled to `target` if the
    /// entity does that on this side.
    pub fn enter(
        &self,
        pad: PadId,
        incoming: &PadFormat,
        target: Option<Size>,
    ) -> Result<(), Stop> {
        let taken = self.set(pad, incoming)?;
        if !incoming.feeds_pad(&taken) {
            return Err(format!(
                "{} turns {incoming} into {taken}",
                self.nodes.graph.pad_name(pad)
            )
            .into());
        }
        self.uncrop(pad, taken.size)?;
        self.set_rect(pad, Selection::COMPOSE, target.unwrap_or(taken.size).into())
    }

    /// The codes worth asking of a source pad once its sink is set, its own choice first.
    pub fn codes(&self, pad: PadId) -> Result<Vec<BusCode>, Stop> {
        let own = self.get(self.which(), pad)?.code;
        let listed = optional(self.subdevice(pad.entity)?.list_codes(self.which(), pad.pad))?
            .unwrap_or_default();
        Ok([own].into_iter().chain(listed.into_iter().filter(|&code| code != own)).collect())
    }

    /// Asks a source pad for a code and size, and gives what leaves by it.
    pub fn leave(
        &self,
        pad: PadId,
        incoming: &PadFormat,
        code: BusCode,
        target: Option<Size>,
    ) -> Result<PadFormat, Stop> {
        let size = target.unwrap_or(incoming.size);
        self.uncrop(pad, incoming.size)?;
        let now = self.get(self.which(), pad)?;
        self.set(pad, &PadFormat { code, size, field: incoming.field, ..now })
    }

    /// Brings what hangs on an enabled link beside the route into line with what that link `gives`,
    /// and notes each change. Each of the `unvisited` links is followed once, which ends a cycle.
    pub fn branch(
        &self,
        link: &Link,
        gives: &PadFormat,
        unvisited: &mut Vec<Link>,
        notes: &mut Vec<String>,
    ) -> Result<(), Stop> {
        let mut open = vec![(*link, *gives)];
        while let Some((link, gives)) = open.pop() {
            let sink = self.nodes.graph.at(link.sink.entity);
            if sink.interface == Interface::Video {
                let changed = self.align_node(sink.id, &gives)?;
                notes.extend(changed.map(|format| {
                    format!("set {:?} to {} {} to match", sink.name, format.fourcc(), format.size())
                }));
                continue;
            }
            let onward = self.onward(sink.id, unvisited)?;
            let is_in_line = gives.feeds_pad(&self.get(Which::Active, link.sink)?);
            if !is_in_line {
                notes.push(format!("set {:?} to {gives} to match", sink.name));
                self.enter(link.sink, &gives, None)?;
            }
            for (next, old) in onward {
                // Where the entity can still give what it gave, the rest of the branch stays.
                let new = if is_in_line {
                    old
                } else {
                    self.leave(next.source, &gives, old.code, Some(old.size))?
                };
                open.push((next, new));
            }
        }
        Ok(())
    }

    /// Takes the links that carry pictures out of an entity, with their present formats.
    pub fn onward(
        &self,
        entity: u32,
        unvisited: &mut Vec<Link>,
    ) -> Result<Vec<(Link, PadFormat)>, Stop> {
        let subdevice = self.subdevice(entity)?;
        let mut onward = Vec::new();
        for link in unvisited.iter().filter(|link| link.source.entity == entity) {
            let format = optional(subdevice.format(link.source.pad))?;
            onward.extend(format.filter(PadFormat::is_picture).map(|format| (*link, format)));
        }
        unvisited.retain(|link| link.source.entity != entity);
        Ok(onward)
    }

    /// Gives another video node a format that matches its pad; `None` if it has one.
    fn align_node(&self, entity: u32, gives: &PadFormat) -> Result<Option<Format>, Stop> {
        let device = self.nodes.video(entity).map_err(Stop::Fatal)?;
        let Some(old) = self.nodes.video_format(entity)? else { return Ok(None) };
        let stores = device.stores(gives.code)?;
        if stores.contains(&old.fourcc()) && gives.feeds(old.size(), old.field()) {
            return Ok(None);
        }
        let name = &self.nodes.graph.at(entity).name;
        let fourcc = stores.iter().find(|&&fourcc| fourcc == old.fourcc()).or(stores.first());
        let fourcc = *fourcc.ok_or_else(|| format!("{name:?} cannot store {gives}"))?;
        let request =
            FormatRequest::new(fourcc, gives.size.width, gives.size.height).field(gives.field);
        let request = request.colorimetry(gives.colorimetry).without_conversion();
        let new = match self.journal {
            Some(journal) => journal.set_node(device, &request),
            None => device.try_format(Direction::Capture, &request),
        };
        let new = new.map_err(|error| self.blame(PadId { entity, pad: 0 }, gives, error))?;
        if new.fourcc() != fourcc || !gives.feeds(new.size(), new.field()) {
            return Err(
                format!("{name:?} turns {gives} into {} {}", new.fourcc(), new.size()).into()
            );
        }
        Ok(Some(new))
    }
}
