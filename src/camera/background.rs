//! Work on another thread, for the calls that must not block.

use crate::error::{Action, Result};
use std::panic::{resume_unwind, AssertUnwindSafe};
use std::thread::{self, JoinHandle};

/// A thread, or none. Dropping it waits for the thread, so that a dropped camera has released its
/// device. The wrapper keeps [`Camera`](super::Camera) `UnwindSafe`.
#[derive(Debug)]
pub(super) struct Background<T>(Option<AssertUnwindSafe<JoinHandle<T>>>);

impl<T: Send + 'static> Background<T> {
    pub const NONE: Self = Self(None);

    pub fn spawn(work: impl FnOnce() -> T + Send + 'static) -> Result<Self> {
        match thread::Builder::new().name("v4l2-camera".into()).spawn(work) {
            Ok(thread) => Ok(Self(Some(AssertUnwindSafe(thread)))),
            Err(error) => Err(Action::new("start a thread").failed_io("pthread_create", &error)),
        }
    }

    /// Whether there is a thread whose result has not been collected.
    pub fn is_pending(&self) -> bool {
        self.0.is_some()
    }

    /// Waits for the result, if there is a thread.
    pub fn finish(&mut self) -> Option<T> {
        Some(self.0.take()?.0.join().unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// Returns the result if it is ready.
    pub fn try_finish(&mut self) -> Option<T> {
        if self.0.as_ref()?.is_finished() {
            self.finish()
        } else {
            None
        }
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take() {
            let _ = thread.0.join();
        }
    }
}
