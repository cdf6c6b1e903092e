//! What `Decoder` and `Encoder` have in common: sole use of an open file, and state that several
//! threads can wait on.

use crate::device::{lock, Device, Wait};
use crate::drain::{Codec, Event};
use crate::error::{Action, ErrorKind, Result};
use nix::poll::PollFlags;
use std::os::fd::AsFd;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

/// The driver does not wake a thread when another one has dequeued what it was waiting for, or when
/// a drain completes without a buffer. So a waiting thread looks again this often.
const SLICE: Duration = Duration::from_millis(20);
/// The most buffers that one call takes from the driver, in case the driver never runs out.
pub(super) const STEP_LIMIT: usize = 64;

/// Keeps a second codec off an open file until it is dropped.
#[derive(Debug)]
pub(super) struct Claim(Device);

impl Claim {
    pub fn new(device: &Device, codec: Codec, action: Action) -> Result<Self> {
        let device = device.share(action)?;
        if device.file.has_codec.swap(true, Ordering::AcqRel) {
            return Err(error!(
                action,
                Busy, "a decoder or an encoder is already using this Device"
            ));
        }
        let claim = Self(device);
        let quirks = claim.0.quirks();
        let works_once =
            if codec == Codec::Decoder { quirks.decodes_once } else { quirks.encodes_once };
        if works_once && claim.0.drain_state().has_streamed() {
            return Err(error!(
                action,
                Unsupported,
                "this driver runs only one stream per open file; open the device again"
            ));
        }
        // An earlier codec may have been dropped in the middle of a drain.
        claim.0.report(Event::Resumed);
        Ok(claim)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.0.file.has_codec.store(false, Ordering::Release);
    }
}

/// A codec's state. Its lock is not held while a thread waits for a buffer.
#[derive(Debug)]
pub(super) struct Shared<S> {
    state: Mutex<S>,
    /// This is dropped last, when the streams have stopped.
    claim: Claim,
}

impl<S> Shared<S> {
    pub fn new(state: S, claim: Claim) -> Self {
        Self { state: Mutex::new(state), claim }
    }

    pub fn lock(&self) -> MutexGuard<'_, S> {
        lock(&self.state)
    }

    /// Calls `attempt` now and whenever there may be progress, until it returns a value.
    pub fn wait<T>(
        &self,
        events: PollFlags,
        timeout: Duration,
        action: Action,
        mut attempt: impl FnMut(&mut S) -> Result<Option<T>>,
    ) -> Result<T> {
        let mut step = || attempt(&mut self.lock());
        match step()? {
            Some(value) => Ok(value),
            None => {
                let wait = Wait::new(self.claim.0.as_fd(), events, action);
                Wait { slice: SLICE, ..wait }.until(timeout, |_| step())
            }
        }
    }

    #[cfg(feature = "tokio")]
    pub async fn wait_async<T>(
        &self,
        events: PollFlags,
        action: Action,
        mut attempt: impl FnMut(&mut S) -> Result<Option<T>>,
    ) -> Result<T> {
        let (fd, never) = (self.claim.0.as_fd(), tokio::sync::Notify::new());
        let step = || attempt(&mut self.lock());
        crate::device::wait_async_in_slices(fd, events, &never, SLICE, action, step).await
    }
}

/// Reports the progress of a drain. A driver that is busy with a source change is asked again later.
/// If the driver cannot drain at all, the drain is cancelled, so that the codec keeps running.
pub(super) fn pursue_drain(device: &Device, progress: Event) -> Result<()> {
    let Err(error) = device.advance_drain(progress) else { return Ok(()) };
    match error.kind() {
        ErrorKind::Busy => return Ok(()),
        ErrorKind::Unsupported | ErrorKind::Refused => {
            device.report(Event::Resumed);
        }
        _ => {}
    }
    Err(error)
}
