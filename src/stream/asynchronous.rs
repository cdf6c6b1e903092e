//! Awaiting frames and buffers under tokio.

use super::queue::Queue;
use super::{CaptureStream, DmaBufOutputStream, Frame, OutputFrame, OutputStream};
use crate::device::wait_async;
use crate::error::{ErrorKind, Result};
use futures_core::Stream;
use std::future::Future;
use std::pin::Pin;
use std::task::{ready, Context, Poll};
use tokio::sync::Notify;

impl Queue {
    async fn wait_async<T>(
        &self,
        returns: &Notify,
        attempt: impl FnMut() -> Result<Option<T>>,
    ) -> Result<T> {
        wait_async(self.fd(), self.awaited(), returns, self.dequeue_action(), attempt).await
    }
}

impl CaptureStream {
    /// Awaits the next frame, even while every buffer is held. Cancelling the future loses no
    /// frame. This method needs [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// The errors of [`dequeue`](Self::dequeue), except `TimedOut` and `AllBuffersHeld`.
    pub async fn dequeue_async(&self) -> Result<Frame> {
        self.pool.queue.wait_async(&self.pool.tasks, || self.try_dequeue()).await
    }

    /// Returns the results of [`dequeue_async`](Self::dequeue_async) as a `Stream`. It ends at
    /// [`ErrorKind::EndOfStream`], and after yielding any other error that ends a capture stream.
    pub fn frames(&self) -> impl Stream<Item = Result<Frame>> + Send + Unpin + '_ {
        let next = || self.dequeue_async();
        Frames { pending: Some(Box::pin(next())), next }
    }
}

struct Frames<F, N> {
    pending: Option<Pin<Box<F>>>,
    next: N,
}

impl<F: Future<Output = Result<Frame>>, N: Fn() -> F + Unpin> Stream for Frames<F, N> {
    type Item = Result<Frame>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Result<Frame>>> {
        let Self { pending, next } = self.get_mut();
        let Some(future) = pending else { return Poll::Ready(None) };
        let result = ready!(future.as_mut().poll(context));
        future.set(next());
        let kind = result.as_ref().err().map(|error| error.kind());
        if let Some(
            ErrorKind::EndOfStream
            | ErrorKind::SourceChanged
            | ErrorKind::NoSignal
            | ErrorKind::StreamFailed
            | ErrorKind::Disconnected,
        ) = kind
        {
            *pending = None;
        }
        Poll::Ready((kind != Some(ErrorKind::EndOfStream)).then_some(result))
    }
}

impl OutputStream {
    /// Awaits a buffer to fill, even while every buffer is held. Cancelling the future loses no
    /// buffer. This method needs [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// The errors of [`acquire`](Self::acquire), except `TimedOut` and `AllBuffersHeld`.
    pub async fn acquire_async(&self) -> Result<OutputFrame> {
        self.pool.queue.wait_async(&self.pool.tasks, || self.try_acquire()).await
    }
}

impl<B> DmaBufOutputStream<B> {
    /// Awaits a buffer that the driver has finished with. Cancelling the future loses no buffer.
    /// This method needs [the `tokio` feature](crate#features).
    ///
    /// # Errors
    ///
    /// The errors of [`reclaim`](Self::reclaim), except `TimedOut`.
    pub async fn reclaim_async(&mut self) -> Result<B> {
        self.check_any_queued()?;
        let found =
            self.queue.wait_async(&Notify::new(), || self.queue.reclaim(&mut self.slots)).await?;
        Ok(self.count_if_failed(found))
    }
}
