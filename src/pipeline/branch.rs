//! What hangs on a route beside its own node, which the kernel validates with it.

use super::carry::Carrier;
use super::fit::Fit;
use crate::device::optional;
use crate::format::{Direction, Format, FormatRequest};
use crate::media::{Interface, Link, PadFormat, PadId, Which};
use crate::negotiate::Stop;

impl Carrier<'_, '_> {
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
                    format!(
                        "set {:?} to {} {} to match",
                        sink.name,
                        format.fourcc().spoken(),
                        format.size()
                    )
                }));
                continue;
            }
            let onward = self.onward(link.sink, unvisited)?;
            let is_in_line = gives.feeds_pad(&self.get(Which::Active, link.sink)?);
            if !is_in_line {
                notes.push(format!("set {:?} to {gives} to match", sink.name));
                self.enter(link.sink, &gives)?;
            }
            for (next, old) in onward {
                let new = if is_in_line {
                    old
                } else {
                    self.realign(link.sink, next.source, &gives, &old)?
                };
                open.push((next, new));
            }
        }
        Ok(())
    }

    /// Where the entity can still give what it gave, the rest of the branch stays. Otherwise the
    /// picture passes as it is.
    fn realign(
        &self,
        sink: PadId,
        source: PadId,
        incoming: &PadFormat,
        old: &PadFormat,
    ) -> Result<PadFormat, Stop> {
        let passed = match self.pass(sink, source, incoming, old.code, Fit::Stretch(old.size)) {
            Err(Stop::Rejected(_)) => self.pass(sink, source, incoming, incoming.code, Fit::Keep),
            other => other,
        };
        Ok(passed?.format)
    }

    /// Takes the links that carry a pad's pictures out of its entity, with their present formats.
    pub fn onward(
        &self,
        pad: PadId,
        unvisited: &mut Vec<Link>,
    ) -> Result<Vec<(Link, PadFormat)>, Stop> {
        let subdevice = self.subdevice(pad.entity)?;
        let leaves = |link: &Link| self.nodes.graph.joins(link.source, pad);
        let mut onward = Vec::new();
        for link in unvisited.iter().filter(|link| leaves(link)) {
            let format = optional(subdevice.format(link.source.pad))?;
            onward.extend(format.filter(PadFormat::is_picture).map(|format| (*link, format)));
        }
        unvisited.retain(|link| !leaves(link));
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
            return Err(format!(
                "{name:?} turns {gives} into {} {}",
                new.fourcc().spoken(),
                new.size()
            )
            .into());
        }
        Ok(Some(new))
    }
}
