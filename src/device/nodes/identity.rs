//! Reads a node's names from sysfs. They stay the same when its number changes.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// What sysfs says about a video node.
#[derive(Clone, Debug, Default)]
pub(super) struct Identity {
    /// The device number.
    pub number: u64,
    pub name: Option<String>,
    pub serial: Option<String>,
    /// The ids of the node. Each one distinguishes more nodes than the one before, and survives
    /// fewer changes. The last one is unique. There are none if sysfs does not have the node.
    pub ids: Vec<String>,
    /// The sysfs directory of the USB device that the node belongs to.
    usb_device: Option<PathBuf>,
}

/// Returns the sysfs directory of the character device with that number.
pub(crate) fn sysfs_folder(number: u64) -> PathBuf {
    format!("/sys/dev/char/{}:{}", libc::major(number as _), libc::minor(number as _)).into()
}

/// The device number of the character device at `path`, if it is one.
pub(crate) fn device_number(path: &Path) -> Option<u64> {
    let file = fs::metadata(path).ok()?;
    file.file_type().is_char_device().then(|| file.rdev())
}

impl Identity {
    /// Looks a node up by its device number, because a container can give it any file name.
    pub fn of(number: u64) -> Self {
        let Ok(node) = fs::canonicalize(sysfs_folder(number)) else {
            return Self { number, ..Self::default() };
        };
        let name = attribute(&node, "name");
        let index =
            attribute(&node, "index").map_or(String::new(), |index| format!("index{index}"));
        let parent = fs::canonicalize(node.join("device")).ok();
        let usb = parent.as_deref().and_then(|parent| Self::on_usb(parent, &index));
        let mut identity = usb.unwrap_or_else(|| {
            let bus = fs::read_link(node.join("device/subsystem"))
                .map_or("virtual".into(), |bus| last_part(&bus));
            let place = parent.as_deref().map(last_part).unwrap_or_default();
            let named = word(&[&bus, &place, name.as_deref().unwrap_or_default()]);
            // A driver with several instances on one device numbers the nodes of each instance from
            // 0.
            Self { ids: vec![named.clone(), word(&[&named, &index])], ..Self::default() }
        });
        let unique = word(&[&identity.ids[identity.ids.len() - 1], &last_part(&node)]);
        identity.ids.push(unique);
        Self { number, name, ..identity }
    }

    fn on_usb(parent: &Path, index: &str) -> Option<Self> {
        // The parent is an interface, or for some drivers the device itself.
        let device = parent.ancestors().take(2).find(|folder| folder.join("idVendor").exists())?;
        let model =
            format!("{}:{}", attribute(device, "idVendor")?, attribute(device, "idProduct")?);
        let serial = attribute(device, "serial").filter(|serial| !serial.is_empty());
        let interface = attribute(parent, "bInterfaceNumber")
            .map_or(String::new(), |number| format!("if{number}"));
        // The number of a bus depends on the order of probing, but its controller's name does not.
        let controller = device.ancestors().find(|folder| !folder.join("idVendor").exists())?;
        let port = format!("at-{}-{}", last_part(controller), attribute(device, "devpath")?);
        let id = |port: &str| {
            word(&["usb", &model, serial.as_deref().unwrap_or_default(), port, &interface, index])
        };
        let ids = if serial.is_some() { vec![id(""), id(&port)] } else { vec![id(&port)] };
        Some(Self { serial, ids, usb_device: Some(device.into()), ..Self::default() })
    }

    /// Every video node of the machine, including those that a container does not show in `/dev`.
    pub fn all() -> Vec<Self> {
        let number = |entry: fs::DirEntry| {
            let text = attribute(&entry.path(), "dev")?;
            let (major, minor) = text.split_once(':')?;
            // `dev_t` is not `u64` on every target.
            #[allow(clippy::unnecessary_cast)]
            Some(libc::makedev(major.parse().ok()?, minor.parse().ok()?) as u64)
        };
        let entries = fs::read_dir("/sys/class/video4linux").into_iter().flatten().flatten();
        entries.filter_map(number).map(Self::of).collect()
    }

    /// The position of the first id that none of the other nodes has.
    pub fn first_unique<'a>(&self, nodes: impl IntoIterator<Item = &'a Self>) -> usize {
        let others = nodes.into_iter().filter(|other| other.number != self.number);
        let shared = |other: &Self| self.ids.iter().take_while(|id| other.ids.contains(id)).count();
        others.map(shared).max().unwrap_or(0).min(self.ids.len().saturating_sub(1))
    }

    pub fn is_on_same_usb_device(&self, other: &Self) -> bool {
        self.usb_device.is_some() && self.usb_device == other.usb_device
    }

    /// How long a USB device has been plugged in.
    pub fn connected_duration(&self) -> Option<Duration> {
        let milliseconds = attribute(self.usb_device.as_ref()?, "power/connected_duration")?;
        milliseconds.parse().ok().map(Duration::from_millis)
    }
}

fn attribute(folder: &Path, name: &str) -> Option<String> {
    Some(crate::device::text(fs::read(folder.join(name)).ok()?.trim_ascii()))
}

fn last_part(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Joins the parts that are not empty into one word that needs no quotes in a shell.
fn word(parts: &[&str]) -> String {
    let parts: Vec<_> = parts.iter().copied().filter(|part| !part.is_empty()).collect();
    let is_plain =
        |character: char| character.is_ascii_alphanumeric() || "-_.:".contains(character);
    parts
        .join("-")
        .chars()
        .map(|character| if is_plain(character) { character } else { '_' })
        .collect()
}
