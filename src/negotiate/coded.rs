//! A codec's coded queue: the size of its buffers, and its place in setting up an encoder.

use super::candidates::Offer;
use super::side::{Mode, Side, Stop};
use super::Preferences;
use crate::device::{optional, FormatDescriptionFlags};
use crate::error::{ErrorKind, Result};
use crate::format::{Adjustment, Direction, Format, FormatRequest, FourCc, FrameRate, Size};

/// The minimum buffer size that is proposed to a driver that leaves the size of coded buffers to
/// the caller. It is also proposed to every decoder, because a decoder's default is based on a
/// placeholder resolution and not on the stream.
pub(crate) const LEAST_PROPOSAL: u32 = 1 << 20;

pub(super) fn buffer_size(format: &Format) -> u32 {
    format.planes().first().map_or(0, |plane| plane.size_image())
}

impl Side<'_> {
    /// Tries a coded format with the buffer size `named`, or otherwise with the driver's own size.
    pub fn try_coded(
        &self,
        direction: Direction,
        request: FormatRequest,
        named: Option<u32>,
    ) -> Result<Offer, Stop> {
        let mut request = request.size_images(named);
        let mut format = match self.try_format(direction, &request) {
            // mtk-vcodec refuses to choose a size.
            Err(Stop::Rejected(_)) if named.is_none() => {
                request = request.size_images([LEAST_PROPOSAL]);
                self.try_format(direction, &request)?
            }
            other => other?,
        };
        if named.is_none() {
            let size = if format.size.is_empty() { request.asked.size } else { format.size };
            let old = self.before.queue(direction).format.filter(|old| old.fourcc == format.fourcc);
            let wanted = match old {
                // Some drivers only echo the buffer size, or have one default for every resolution.
                // Propose the size of a raw 4:2:0 frame, which is larger than a coded frame.
                _ if u64::from(buffer_size(&format)) <= size.area() / 2 => {
                    let raw_frame = (size.area() / 2)
                        .saturating_mul(3)
                        .clamp(LEAST_PROPOSAL.into(), u32::MAX.into());
                    (raw_frame as u32).max(old.as_ref().map_or(0, buffer_size))
                }
                // The caller may already have set larger buffers for this resolution.
                Some(old) if old.size == size || old.size == request.asked.size => {
                    buffer_size(&old)
                }
                _ => 0,
            };
            let wanted =
                wanted.max(if direction == Direction::Output { LEAST_PROPOSAL } else { 0 });
            if wanted > buffer_size(&format) {
                request = request.size_images([wanted]);
                format = self.try_format(direction, &request)?;
            }
        }
        if format.fourcc != request.asked.fourcc {
            return Err(format!("the driver substitutes {}", format.fourcc.for_message()).into());
        }
        check_buffers(&format)?;
        Ok(Offer { request, format })
    }

    /// Sets an encoder's coded format for raw frames of `size`. This can reset its raw format.
    pub fn set_coded(
        &self,
        fourcc: FourCc,
        size: Size,
        preferences: &Preferences,
    ) -> Result<Format, Stop> {
        let set = || -> Result<Format, Stop> {
            let request = FormatRequest::new(fourcc, size.width, size.height);
            let offer =
                self.try_coded(Direction::Capture, request, preferences.coded_buffer_size)?;
            if self.mode == Mode::DryRun {
                return Ok(offer.format);
            }
            let suffices = |old: &Format| {
                old.fourcc == fourcc && buffer_size(old) >= buffer_size(&offer.format)
            };
            match self.before.set_format(Direction::Capture, &offer.request) {
                // The coded buffers are already allocated. Keep them if they are suitable.
                Err(error) if error.kind() == ErrorKind::Busy => Ok(self
                    .before
                    .queue(Direction::Capture)
                    .format
                    .filter(suffices)
                    .ok_or(error)?),
                other => Ok(other?),
            }
        };
        set().map_err(|stop| stop.at(&format!("for the coded format {}", fourcc.for_message())))
    }

    /// Reads and checks the coded format, which setting the raw format can change.
    pub fn verify_coded(&self, fourcc: FourCc) -> Result<Format, Stop> {
        let format = self.device.format(Direction::Capture)?;
        if format.fourcc != fourcc {
            return Err(format!("the coded format becomes {}", format.fourcc.for_message()).into());
        }
        check_buffers(&format)?;
        Ok(format)
    }

    /// Sets the frame rate on the coded queue. Some encoders keep the rate that they write into the
    /// stream separate from the rate of their input.
    pub fn set_coded_rate(&self, fourcc: FourCc, rate: FrameRate) -> Result<()> {
        let flag = FormatDescriptionFlags::ENC_CAP_FRAME_INTERVAL;
        let listed = self.device.listed(Direction::Capture)?;
        if listed.iter().any(|entry| entry.fourcc() == fourcc && entry.flags().contains(flag)) {
            optional(self.device.set_frame_rate(Direction::Capture, rate))?;
        }
        Ok(())
    }
}

pub(super) fn check_buffers(coded: &Format) -> Result<(), String> {
    match buffer_size(coded) {
        0 => Err("the driver offers coded buffers of 0 bytes".into()),
        _ => Ok(()),
    }
}

impl Preferences {
    pub(super) fn buffer_difference(&self, coded: &Format) -> Option<Adjustment> {
        let (asked, got) = (self.coded_buffer_size?, buffer_size(coded));
        (asked != got).then_some(Adjustment::CodedBufferSize { asked, got })
    }

    pub(super) fn coded_differences(&self, coded: &Format) -> Vec<Adjustment> {
        let first = self.coded_formats.first().filter(|&&first| first != coded.fourcc);
        let other = first.map(|&asked| Adjustment::CodedFormat { asked, got: coded.fourcc });
        other.into_iter().chain(self.buffer_difference(coded)).collect()
    }
}
