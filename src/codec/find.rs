//! Finding a codec by its coded format.

use super::{Decoder, Encoder};
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::{Direction, FourCc};

impl Decoder {
    /// Opens the first node that decodes `coded`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if there is none. The message lists the formats that the machine does
    /// decode, and names a node that could not be opened.
    pub fn find(coded: FourCc) -> Result<Device> {
        find(Direction::Output, coded, Action::new("find a decoder"))
    }
}

impl Encoder {
    /// Opens the first node that encodes to `coded`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if there is none. The message lists the formats that the machine does
    /// encode, and names a node that could not be opened.
    pub fn find(coded: FourCc) -> Result<Device> {
        find(Direction::Capture, coded, Action::new("find an encoder"))
    }
}

fn find(side: Direction, coded: FourCc, action: Action) -> Result<Device> {
    let (mut others, mut unopened) = (Vec::new(), None);
    for node in Device::list()? {
        // v4l2loopback calls itself memory-to-memory, and lists every format.
        if node
            .capabilities()
            .is_ok_and(|about| !about.is_memory_to_memory() || about.quirks().is_loopback)
        {
            continue;
        }
        let Ok(device) = Device::open(node.path()).map_err(|error| unopened = Some(error)) else {
            continue;
        };
        for fourcc in device.listed(side).unwrap_or_default().iter().map(|entry| entry.fourcc()) {
            match device.is_coded(side, fourcc) {
                Ok(true) if fourcc == coded => return Ok(device),
                Ok(true) if !others.contains(&fourcc.short_name()) => {
                    others.push(fourcc.short_name())
                }
                _ => {}
            }
        }
    }
    let role = if side == Direction::Output { "decoder" } else { "encoder" };
    let mut error = error!(action, NotFound, "no {role} supports {}", coded.for_message());
    if !others.is_empty() {
        error = error.and(format_args!("the supported formats are {}", others.join(", ")));
    }
    Err(unopened.into_iter().fold(error, |error, unopened| error.and(unopened)))
}
