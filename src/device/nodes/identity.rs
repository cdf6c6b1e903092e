//! Names for a node that outlast its number, from sysfs.

use std::fs;
use std::path::Path;

fn attribute(folder: &Path, name: &str) -> Option<String> {
    Some(crate::device::text(fs::read(folder.join(name)).ok()?.trim_ascii()))
}

fn last_part(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Joins the parts that there are into one word that a shell leaves alone.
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

/// The node's own name.
pub(super) fn name(file: &str) -> Option<String> {
    attribute(&Path::new("/sys/class/video4linux").join(file), "name")
}

/// The texts that name the node `/dev/{file}`. Each tells more nodes apart than the one before, and
/// survives less. The last is unique.
pub(super) fn ids(file: &str) -> Vec<String> {
    let node = Path::new("/sys/class/video4linux").join(file);
    let index = attribute(&node, "index").map(|index| format!("index{index}")).unwrap_or_default();
    let parent = fs::canonicalize(node.join("device")).ok();
    let mut ids =
        parent.as_deref().and_then(|parent| usb_ids(parent, &index)).unwrap_or_else(|| {
            let bus = fs::read_link(node.join("device/subsystem"))
                .map_or("virtual".into(), |bus| last_part(&bus));
            let place = parent.as_deref().map(last_part).unwrap_or_default();
            // A driver with several instances on one device counts each one's nodes from 0.
            let named = word(&[&bus, &place, &name(file).unwrap_or_default()]);
            vec![named.clone(), word(&[&named, &index])]
        });
    ids.push(word(&[&ids[ids.len() - 1], file]));
    ids
}

fn usb_ids(parent: &Path, index: &str) -> Option<Vec<String>> {
    // The parent is an interface, or for some drivers the device itself.
    let device = parent.ancestors().take(2).find(|folder| folder.join("idVendor").exists())?;
    let model = format!("{}:{}", attribute(device, "idVendor")?, attribute(device, "idProduct")?);
    let serial = attribute(device, "serial").unwrap_or_default();
    let interface = attribute(parent, "bInterfaceNumber")
        .map(|number| format!("if{number}"))
        .unwrap_or_default();
    // The number of a bus depends on the order of probing, and its controller's name does not.
    let controller = device.ancestors().find(|folder| !folder.join("idVendor").exists())?;
    let port = format!("at-{}-{}", last_part(controller), attribute(device, "devpath")?);
    let id = |port: &str| word(&["usb", &model, &serial, port, &interface, index]);
    Some(if serial.is_empty() { vec![id(&port)] } else { vec![id(""), id(&port)] })
}
