//! Finds a device again after it has been unplugged, without opening any other node.

use super::identity::{device_number, Identity};
use super::video_paths;
use crate::device::{Capabilities, Device};
use crate::error::{Error, ErrorKind, Result};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// What identifies one device across replugs.
#[derive(Clone, Debug)]
pub(crate) struct Tracker {
    identity: Identity,
    /// The position of the id that a node must have. It never decreases.
    required: usize,
    /// The path that was opened. In a container it may be outside `/dev/video*`.
    path: PathBuf,
    /// Without sysfs, only these and the path identify the device.
    capabilities: Capabilities,
}

impl Tracker {
    /// `name` is the text by which the device was found. If it is an id, that id stays required.
    pub fn new(device: &Device, path: &Path, name: &str) -> Self {
        let identity = Identity::of(device.fd.number);
        let named = identity.ids.iter().position(|id| id == name).unwrap_or(0);
        Self {
            required: identity.first_unique(&Identity::all()).max(named),
            identity,
            path: std::path::absolute(path).unwrap_or(path.into()),
            capabilities: device.capabilities().clone(),
        }
    }

    /// The device's id, or else its path, for a message.
    pub fn name(&self) -> String {
        self.required_id().cloned().unwrap_or_else(|| self.path.display().to_string())
    }

    fn required_id(&self) -> Option<&String> {
        self.identity.ids.get(self.required)
    }

    /// Call this when `device` has gone, and before it is closed. Another camera may have the same
    /// serial number. If that one was plugged in before this one left, it cannot be the same
    /// camera, and from now on the port has to match too.
    pub fn note_unplug(&mut self, device: &Device, last_seen: Instant) {
        let absence = time_since_removal(device).unwrap_or(Duration::MAX).min(last_seen.elapsed());
        let noticed = Instant::now();
        let mut earlier = Identity::all();
        // If only the driver was rebound, the same USB device is still this camera.
        earlier.retain(|node| {
            !node.is_on_same_usb_device(&self.identity)
                && node.connected_duration().is_some_and(|time| time > absence + noticed.elapsed())
        });
        self.required = self.required.max(self.identity.first_unique(&earlier));
    }

    /// Opens the device if it is back.
    pub fn reopen(&mut self) -> Result<Option<Device>> {
        let Some(path) = self.locate()? else { return Ok(None) };
        let device = match Device::open(path) {
            Err(error) if is_absent(&error) => return Ok(None),
            other => other?,
        };
        // The path may lead to another device by now.
        let identity = Identity::of(device.fd.number);
        let is_same = match self.required_id() {
            Some(id) => identity.ids.contains(id),
            None => *device.capabilities() == self.capabilities,
        };
        if !is_same {
            return Ok(None);
        }
        self.identity = identity;
        Ok(Some(device))
    }

    fn locate(&self) -> Result<Option<PathBuf>> {
        let Some(id) = self.required_id() else { return Ok(Some(self.path.clone())) };
        let mut matches = Vec::new();
        for path in [self.path.clone()].into_iter().chain(video_paths()?) {
            let identity = device_number(&path).map(Identity::of);
            matches
                .extend(identity.filter(|found| found.ids.contains(id)).map(|found| (found, path)));
        }
        // Of several cameras with one serial number, only the one on the old port qualifies.
        if matches.iter().any(|(other, _)| other.number != matches[0].0.number) {
            let with_port = self.identity.ids.get(self.required + 1);
            matches.retain(|(found, _)| with_port.is_some_and(|id| found.ids.contains(id)));
        }
        Ok(matches.into_iter().next().map(|(_, path)| path))
    }
}

fn is_absent(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Disconnected)
}

/// When the kernel deletes a node's file, that changes the file's `st_ctime`. A container's own
/// copy of the node is not deleted.
fn time_since_removal(device: &Device) -> Option<Duration> {
    let file = device.fd.metadata().ok()?;
    if file.nlink() != 0 {
        return None;
    }
    let changed = Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    SystemTime::UNIX_EPOCH.checked_add(changed)?.elapsed().ok()
}
