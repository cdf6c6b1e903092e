//! The USB connection, which is USB/IP over a socket pair whose other end belongs to `vhci-hcd`.
//!
//! A message is twelve big-endian words, then data, then four words for each isochronous packet.

use crate::{Answer, Result, VIDEO_ENDPOINT};
use nix::errno::Errno;
use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::net::UnixStream;

const SUBMIT: u32 = 1;
const SUBMITTED: u32 = 3;
const UNLINKED: u32 = 4;

pub struct Transfer {
    pub id: u32,
    endpoint: u32,
    is_inward: bool,
    length: usize,
    /// The offset and length of each isochronous packet.
    packets: Vec<[u32; 2]>,
}

impl Transfer {
    pub fn is_for_video(&self) -> bool {
        self.endpoint == u32::from(VIDEO_ENDPOINT & 0x7f)
    }
}

pub enum Command {
    Control { transfer: Transfer, setup: [u8; 8], data: Vec<u8> },
    Wait(Transfer),
    Unlink { id: u32, target: u32 },
}

pub struct Wire {
    socket: UnixStream,
    newest: u32,
    /// The id and target of each unlink that has overtaken its transfer.
    early: Vec<(u32, u32)>,
}

fn word(bytes: &[u8], index: usize) -> u32 {
    u32::from_be_bytes(std::array::from_fn(|at| bytes[index * 4 + at]))
}

impl Wire {
    pub fn attach(port: u32) -> Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        // The last two are a device id and high speed.
        let order = format!("{port} {} {} 3", theirs.as_raw_fd(), port + 1);
        std::fs::write("/sys/devices/platform/vhci_hcd.0/attach", order)
            .map_err(|error| format!("cannot plug into port {port} of vhci-hcd: {error}"))?;
        Ok(Self { socket, newest: 0, early: Vec::new() })
    }

    fn read(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        self.socket.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn receive(&mut self) -> Result<Option<Command>> {
        let head = self.read(48)?;
        let [command, id, _, direction, endpoint, target, length, _, packets] =
            std::array::from_fn(|index| word(&head, index));
        if command != SUBMIT {
            if target <= self.newest {
                return Ok(Some(Command::Unlink { id, target }));
            }
            self.early.push((id, target));
            return Ok(None);
        }
        self.newest = id;
        let (is_inward, length) = (direction == 1, length as usize);
        let data = self.read(if is_inward { 0 } else { length })?;
        let packets = self.read(if packets == u32::MAX { 0 } else { packets as usize * 16 })?;
        let packets = packets.chunks(16).map(|packet| [word(packet, 0), word(packet, 1)]).collect();
        // An answer to both the transfer and its unlink would make vhci drop the device.
        if let Some(index) = self.early.iter().position(|&(_, target)| target == id) {
            let (unlink, _) = self.early.remove(index);
            return self.unlinked(unlink, true).map(|()| None);
        }
        let transfer = Transfer { id, endpoint, is_inward, length, packets };
        Ok(Some(match endpoint {
            0 => Command::Control { transfer, setup: head[40..].try_into()?, data },
            _ => Command::Wait(transfer),
        }))
    }

    /// `counts` are the bytes transferred and the number of packets.
    fn send(
        &mut self,
        command: u32,
        id: u32,
        failure: Option<Errno>,
        counts: [usize; 2],
        body: &[u8],
    ) -> Result<()> {
        let status = failure.map_or(0, |errno| -(errno as i32)) as u32;
        let head = [command, id, 0, 0, 0, status, counts[0] as u32, 0, counts[1] as u32, 0, 0, 0];
        Ok(self.socket.write_all(&[head.map(u32::to_be_bytes).as_flattened(), body].concat())?)
    }

    pub fn unlinked(&mut self, id: u32, was_waiting: bool) -> Result<()> {
        self.send(UNLINKED, id, was_waiting.then_some(Errno::ECONNRESET), [0, 0], &[])
    }

    pub fn answer(&mut self, transfer: &Transfer, answer: Answer) -> Result<()> {
        let &Transfer { id, length, .. } = transfer;
        match answer {
            None => self.send(SUBMITTED, id, Some(Errno::EPIPE), [0, 0], &[]),
            Some(_) if !transfer.is_inward => self.send(SUBMITTED, id, None, [length, 0], &[]),
            Some(mut data) => {
                data.truncate(length);
                self.send(SUBMITTED, id, None, [data.len(), 0], &data)
            }
        }
    }

    /// Completes a transfer with the data that `payload` returns for the capacity of each packet.
    pub fn fill(
        &mut self,
        transfer: &Transfer,
        mut payload: impl FnMut(usize) -> Vec<u8>,
    ) -> Result<()> {
        if transfer.packets.is_empty() {
            return self.answer(transfer, Some(payload(transfer.length)));
        }
        let (mut body, mut table) = (Vec::new(), Vec::new());
        for &[offset, room] in &transfer.packets {
            let piece = payload(room as usize);
            table.extend([offset, room, piece.len() as u32, 0].map(u32::to_be_bytes).concat());
            body.extend(piece);
        }
        let counts = [body.len(), transfer.packets.len()];
        self.send(SUBMITTED, transfer.id, None, counts, &[body, table].concat())
    }
}

impl AsFd for Wire {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

/// Unplugs the camera.
impl Drop for Wire {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
    }
}
