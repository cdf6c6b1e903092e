//! How a capture stream ends and resumes. The [state machine](crate::drain) makes the decisions.

use super::pool::{Filled, State};
use crate::device::lock;
use crate::drain::{Codec, Event, Reply};
use crate::error::{ErrorKind, Result};
use crate::format::Direction;
use crate::stream::queue::Queue;
use crate::stream::{CaptureStream, FrameFlags};
use crate::sys::ioctl::BufferInfo;

/// How a codec continued after a drain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use = "a decoder that was restarted produces wrong pictures until a key frame"]
pub enum Resumed {
    /// The codec has kept its reference frames, so the stream simply continues.
    Seamlessly,
    /// The codec had to be restarted. A decoder needs a key frame next.
    NeedsKeyFrame,
}

/// Returns the next buffer that has a frame for the application, if one is ready.
pub(super) fn next_frame(state: &mut State, queue: &Queue) -> Result<Option<Filled>> {
    let ended = |kind| Err(queue.dequeue_action().bare(kind));
    state.check_running(queue)?;
    for _ in 0..=state.queued.len() {
        // A decoder still has frames of the old format to deliver. A camera's would be mislabelled.
        if queue.is_outdated() && (!queue.is_codec() || queue.device.drain_state().has_changed()) {
            return ended(ErrorKind::SourceChanged);
        }
        let reply = match state.take(queue) {
            Ok(Some((buffer, info))) => match report_buffer(&info, queue) {
                Reply::Deliver => return state.deliver(queue, buffer, info).map(Some),
                reply => {
                    state.enqueue(queue, buffer);
                    reply
                }
            },
            Ok(None) => report_nothing(state, queue),
            Err(error) if error.kind() == ErrorKind::EndOfStream => report_end(state, queue),
            Err(error) => return Err(error),
        };
        match reply {
            Reply::Skip => {}
            Reply::SendStart => queue.device.send_start()?,
            Reply::SourceChanged => return ended(ErrorKind::SourceChanged),
            Reply::EndOfStream => return ended(ErrorKind::EndOfStream),
            _ if state.queued_count() == 0 => return Err(queue.all_held(state.queued.len())),
            _ => break,
        }
    }
    Ok(None)
}

fn report_buffer(info: &BufferInfo, queue: &Queue) -> Reply {
    let flags = FrameFlags::from_bits_retain(info.flags);
    let is_last = flags.contains(FrameFlags::LAST);
    if is_last {
        // Only an event distinguishes a source change from the end of a drain.
        queue.collect_events();
    }
    let is_empty = info.planes[0].bytes_used == 0;
    queue.report(Event::Buffer { is_empty, is_last, has_error: flags.contains(FrameFlags::ERROR) })
}

fn report_nothing(state: &State, queue: &Queue) -> Reply {
    // The frames of an old format are already decoded, so only an empty queue holds them up.
    let needed = if queue.is_outdated() { 1 } else { queue.minimum.max(1) };
    queue.report(if state.queued_count() < needed { Event::Starved } else { Event::NoBuffer })
}

fn report_end(state: &State, queue: &Queue) -> Reply {
    queue.collect_events();
    let finished = if queue.is_outdated() { state.finished(queue) } else { 0 };
    queue.report(Event::QueueEnded { finished })
}

impl CaptureStream {
    /// Lets a codec continue once a drain has returned [`ErrorKind::EndOfStream`]. Call it before
    /// queueing more input. If the driver cannot simply continue, the stream is restarted.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the drain is not complete, and the errors of
    /// [`restart`](Self::restart).
    #[doc = references!("v4l/vidioc-encoder-cmd", "v4l/vidioc-decoder-cmd")]
    #[doc(alias = "V4L2_ENC_CMD_START", alias = "V4L2_DEC_CMD_START")]
    pub fn resume(&self) -> Result<Resumed> {
        if self.try_continue()? {
            return Ok(Resumed::Seamlessly);
        }
        self.restart().map(|()| Resumed::NeedsKeyFrame)
    }

    /// Continues after a drain without a restart. Returns false if the driver cannot.
    pub(crate) fn try_continue(&self) -> Result<bool> {
        let Queue { device, format, .. } = &self.pool.queue;
        let is_encoder = device.is_coded(Direction::Capture, format.fourcc())?;
        let codec = if is_encoder { Codec::Encoder } else { Codec::Decoder };
        let continues = match device.report(Event::Resume(codec)) {
            Reply::SendStart => match device.send_start() {
                // Some drivers accept the command, and still leave their queue at its end.
                Ok(()) => lock(&self.pool.state).is_open(&self.pool.queue)?,
                Err(error)
                    if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Refused) =>
                {
                    false
                }
                Err(error) => return Err(error),
            },
            Reply::Restart => false,
            _ => true,
        };
        if continues {
            device.report(Event::Resumed);
        }
        Ok(continues)
    }
}
