//! Sets the branches that leave a route to match it, because the kernel validates them too.

use super::carry::Carrier;
use super::fit::Fit;
use crate::device::optional;
use crate::format::{Direction, Format, FormatRequest};
use crate::media::{Link, PadFormat, PadId, Which};
use crate::negotiate::Stop;

impl Carrier<'_, '_> {
    /// Sets everything after an enabled link to match the `incoming` format on that link, and adds
    /// a note for each change. Each of the `unvisited` links is followed only once, so a cycle
    /// ends.
    pub fn branch(
        &self,
        link: &Link,
        incoming: &PadFormat,
        unvisited: &mut Vec<Link>,
        notes: &mut Vec<String>,
    ) -> Result<(), Stop> {
        let mut open = vec![(*link, *incoming)];
        while let Some((link, incoming)) = open.pop() {
            let sink = self.nodes.graph.at(link.sink.entity);
            if sink.is_video_node() {
                let changed = self.align_node(sink.id, &incoming)?;
                notes.extend(changed.map(|format| {
                    format!(
                        "set {:?} to {} {} to match",
                        sink.name,
                        format.fourcc().for_message(),
                        format.size()
                    )
                }));
                continue;
            }
            let onward = self.onward(link.sink, unvisited)?;
            let is_matching = incoming.feeds_pad(&self.get(Which::Active, link.sink)?);
            if !is_matching {
                notes.push(format!("set {:?} to {incoming} to match", sink.name));
                self.enter(link.sink, &incoming)?;
            }
            for (next, old) in onward {
                let new = if is_matching {
                    old
                } else {
                    self.realign(link.sink, next.source, &incoming, &old)?
                };
                open.push((next, new));
            }
        }
        Ok(())
    }

    /// If the entity can still produce its `old` format, the rest of the branch stays as it is.
    /// Otherwise the entity passes the incoming format through.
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

    /// Removes from `unvisited` the links that carry a pad's images out of its entity, and returns
    /// them with their current formats.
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

    /// Sets another video node to a format that matches its link; `None` if it matches already.
    fn align_node(&self, entity: u32, incoming: &PadFormat) -> Result<Option<Format>, Stop> {
        let device = self.nodes.video(entity).map_err(Stop::Fatal)?;
        let Some(old) = self.nodes.video_format(entity)? else { return Ok(None) };
        let stores = device.stores(incoming.code)?;
        if stores.contains(&old.fourcc()) && incoming.feeds(old.size(), old.field()) {
            return Ok(None);
        }
        let name = &self.nodes.graph.at(entity).name;
        let fourcc = stores.iter().find(|&&fourcc| fourcc == old.fourcc()).or(stores.first());
        let fourcc = *fourcc.ok_or_else(|| format!("{name:?} cannot store {incoming}"))?;
        let request = FormatRequest::new(fourcc, incoming.size.width, incoming.size.height)
            .field(incoming.field);
        let request = request.colorimetry(incoming.colorimetry).without_conversion();
        let new = match self.journal {
            Some(journal) => journal.set_node(device, &request),
            None => device.try_format(Direction::Capture, &request),
        };
        let new =
            new.map_err(|error| self.set_failed(PadId { entity, pad: 0 }, incoming, error))?;
        if new.fourcc() != fourcc || !incoming.feeds(new.size(), new.field()) {
            return Err(format!(
                "{name:?} adjusts {incoming} to {} {}",
                new.fourcc().for_message(),
                new.size()
            )
            .into());
        }
        Ok(Some(new))
    }
}
