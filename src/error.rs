//! The crate's one error type.
//!
//! An [`Error`] prints what was attempted and why it failed. A program can match on its
//! [`ErrorKind`], which also tells whether a stream can continue.

use crate::format::{Adjustment, Direction, Rejection};
use crate::sys::ioctl::{Failure, Ioctl};
use nix::errno::Errno;
use std::{fmt, io};

/// The result of this crate's calls. With both type parameters it is the standard `Result`, so a
/// glob import of this crate does not break code that uses the standard one.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The category of an [`Error`], for a program to match on. The error's message has the details.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Something that was looked up does not exist: a path, a device with the given id or name, any
    /// camera, a codec for the given format, a DMA heap, or a media graph's entity, link, sensor or
    /// device node.
    NotFound,
    /// The user does not have permission to open the device node or DMA heap.
    PermissionDenied,
    /// The file is not a V4L2 device.
    NotV4l2,
    /// The node has no video queue in that direction, or no metadata queue for a metadata call.
    WrongDirection,
    /// The device has buffers allocated, is streaming, or is in use elsewhere.
    Busy,
    /// The driver does not implement the operation.
    Unsupported,
    /// The device has been unplugged, or its driver has been unbound.
    Disconnected,
    /// The driver's reply violates the V4L2 specification.
    MalformedReply,
    /// The driver refused the request with `EINVAL`, `ERANGE` or `EACCES`. The kernel does not
    /// report the reason.
    Refused,
    /// An argument is invalid, such as a string that does not name a pixel format.
    InvalidInput,
    /// The driver did not grant a request exactly. [`Error::adjustments`] lists the differences.
    Adjusted,
    /// Negotiation found no acceptable format. [`Error::rejections`] lists the reasons.
    NoMatch,
    /// The pixel format is tiled, compressed, vendor-specific or unknown, so it has no rows.
    NotLinear,
    /// The planes, strides or sizes do not describe a valid image.
    BadLayout,
    /// A buffer is too small for its contents.
    BufferTooSmall,
    /// The driver delivered or accepted only part of an image. The stream continues.
    ShortFrame,
    /// The driver marked the frame with `V4L2_BUF_FLAG_ERROR`, or its compressed data does not
    /// decode. The stream continues.
    CorruptFrame,
    /// The timeout expired. The stream continues.
    TimedOut,
    /// The application holds every buffer, so a wait could never end. The stream continues.
    AllBuffersHeld,
    /// A drained codec has delivered its last frame.
    EndOfStream,
    /// A decoder's format or an input's signal has changed. Stop the capture stream and start a new
    /// one.
    SourceChanged,
    /// The driver has reported a fatal error on the queue. Stop the stream and start a new one.
    StreamFailed,
    /// A system call failed for another reason, which [`Error::errno`] returns.
    Os,
    /// An input has no signal, cannot lock to its signal, or has a signal that is out of range.
    NoSignal,
    /// The formats at the two ends of a link in a media pipeline differ, or the pipeline has no
    /// source.
    BrokenPipeline,
    /// An [`Interrupter`](crate::Interrupter) has ended the wait. The stream continues.
    Interrupted,
}

/// A failed operation: what was attempted, why it failed, and the errno if there was one.
///
/// ```
/// use v4l2_mplane::{Device, ErrorKind};
///
/// let error = Device::open("/dev/null").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NotV4l2);
/// assert_eq!(
///     error.to_string(),
///     "cannot open /dev/null: it is not a V4L2 device (VIDIOC_QUERYCAP: ENOTTY)",
/// );
/// ```
#[derive(Clone, thiserror::Error)]
#[error("{}{}", self.opening(), Cause(self))]
pub struct Error {
    kind: ErrorKind,
    action: Action,
    failure: Option<Failure>,
    // This is `None` for a plain ioctl failure, so that such an error allocates nothing.
    detail: Option<Box<Detail>>,
}

#[derive(Clone, Default)]
struct Detail {
    action: Option<String>,
    cause: Option<String>,
    adjustments: Vec<Adjustment>,
    rejections: Vec<Rejection>,
}

/// The operation that was attempted. In a message it follows the word "cannot".
#[derive(Clone, Copy, Debug)]
pub(crate) struct Action {
    verb: &'static str,
    object: Option<(Direction, &'static str)>,
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.object {
            Some((direction, noun)) => write!(f, "{} the {direction} {noun}", self.verb),
            None => f.write_str(self.verb),
        }
    }
}

impl Action {
    pub const fn new(text: &'static str) -> Self {
        Self { verb: text, object: None }
    }

    /// An operation on one queue, as in "set the capture format".
    pub const fn on(verb: &'static str, direction: Direction, noun: &'static str) -> Self {
        Self { verb, object: Some((direction, noun)) }
    }

    #[cold]
    pub fn error(self, kind: ErrorKind, cause: impl fmt::Display) -> Error {
        self.bare(kind).because(cause.to_string())
    }

    /// Returns an error with the default message for its kind.
    #[cold]
    pub fn bare(self, kind: ErrorKind) -> Error {
        Error { kind, action: self, failure: None, detail: None }
    }

    #[cold]
    pub fn failed(self, failure: Failure) -> Error {
        let kind = match failure.errno {
            Errno::EBUSY => ErrorKind::Busy,
            Errno::ENOTTY | Errno::ENOSYS | Errno::EOPNOTSUPP | Errno::ENODATA => {
                ErrorKind::Unsupported
            }
            Errno::ENODEV | Errno::ENXIO | Errno::ESHUTDOWN => ErrorKind::Disconnected,
            Errno::EINVAL | Errno::ERANGE | Errno::EACCES => ErrorKind::Refused,
            _ => ErrorKind::Os,
        };
        Error { failure: Some(failure), ..self.bare(kind) }
    }

    #[cold]
    pub fn failed_io(self, call: &'static str, error: &io::Error) -> Error {
        match error.raw_os_error() {
            Some(errno) => self.failed(Failure { call, errno: Errno::from_raw(errno) }),
            None => error!(self, InvalidInput, "{error}"),
        }
    }
}

impl Error {
    /// Creates an error of your own, for a test or a [`DmaBufSource`](crate::DmaBufSource). It
    /// prints as `message`.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Action::new("").bare(kind).because(message.into())
    }

    /// Returns the category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Returns the errno, if a system call failed.
    #[doc(alias = "raw_os_error")]
    pub fn errno(&self) -> Option<i32> {
        self.failure.map(|failure| failure.errno as i32)
    }

    /// For [`ErrorKind::Adjusted`], returns each part of the request that the driver changed. The
    /// list is empty for other kinds.
    pub fn adjustments(&self) -> &[Adjustment] {
        self.detail.as_ref().map_or(&[], |detail| &detail.adjustments)
    }

    /// For [`ErrorKind::NoMatch`], returns the reason why each candidate was rejected. The list is
    /// empty for other kinds.
    pub fn rejections(&self) -> &[Rejection] {
        self.detail.as_ref().map_or(&[], |detail| &detail.rejections)
    }

    /// Returns whether the error came from this ioctl.
    pub(crate) fn is_from<T>(&self, ioctl: &Ioctl<T>) -> bool {
        self.failure.is_some_and(|failure| failure.call == ioctl.name)
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Replaces the action with one that is known only at run time.
    pub(crate) fn during(mut self, action: impl fmt::Display) -> Self {
        self.detail.get_or_insert_default().action = Some(action.to_string());
        self
    }

    pub(crate) fn because(mut self, cause: String) -> Self {
        self.detail.get_or_insert_default().cause = Some(cause);
        self
    }

    pub(crate) fn with_adjustments(mut self, adjustments: Vec<Adjustment>) -> Self {
        self.detail.get_or_insert_default().adjustments = adjustments;
        self
    }

    pub(crate) fn with_rejections(mut self, rejections: Vec<Rejection>) -> Self {
        self.detail.get_or_insert_default().rejections = rejections;
        self
    }

    /// Returns the message without its "cannot ...:" prefix.
    pub(crate) fn cause(&self) -> String {
        Cause(self).to_string()
    }

    /// Adds a second fact to the message.
    pub(crate) fn and(self, fact: impl fmt::Display) -> Self {
        let cause = format!("{}; {fact}", self.reason());
        self.because(cause)
    }

    fn opening(&self) -> String {
        match self.detail.as_deref() {
            Some(Detail { action: Some(action), .. }) => format!("cannot {action}: "),
            _ if self.action.verb.is_empty() => String::new(),
            _ => format!("cannot {}: ", self.action),
        }
    }

    fn reason(&self) -> &str {
        if let Some(cause) = self.detail.as_ref().and_then(|detail| detail.cause.as_deref()) {
            return cause;
        }
        match self.kind {
            ErrorKind::NotFound => "no such path",
            ErrorKind::PermissionDenied => "permission denied; is the user in the `video` group?",
            ErrorKind::NotV4l2 => "it is not a V4L2 device",
            ErrorKind::WrongDirection => "this node has no video queue in that direction",
            ErrorKind::Busy => "the device has buffers allocated or is streaming",
            ErrorKind::Unsupported => "the driver does not support this",
            ErrorKind::Disconnected => "the device is disconnected",
            ErrorKind::Refused => "the driver refused the request",
            ErrorKind::CorruptFrame => "the driver marked the frame as corrupt",
            ErrorKind::EndOfStream => "the last frame has been delivered",
            ErrorKind::SourceChanged => "the source's format has changed; restart the stream",
            ErrorKind::StreamFailed => "the driver has given up on the stream; restart it",
            ErrorKind::Interrupted => "the wait was interrupted",
            _ => self.failure.map_or("unknown cause", |failure| failure.errno.desc()),
        }
    }
}

/// Shows the message, because this is what `unwrap` and a failed `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("message", &self.to_string())
            .finish()
    }
}

struct Cause<'a>(&'a Error);

impl fmt::Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.reason())?;
        match self.0.failure {
            Some(Failure { call, errno }) => write!(f, " ({call}: {errno:?})"),
            None => Ok(()),
        }
    }
}

/// Wraps the complete error. `get_ref` and `downcast_ref` recover it, including its errno.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.kind {
            ErrorKind::NotFound => io::ErrorKind::NotFound,
            ErrorKind::PermissionDenied => io::ErrorKind::PermissionDenied,
            ErrorKind::Busy | ErrorKind::AllBuffersHeld => io::ErrorKind::ResourceBusy,
            ErrorKind::Unsupported | ErrorKind::NotLinear => io::ErrorKind::Unsupported,
            ErrorKind::Disconnected => io::ErrorKind::NotConnected,
            ErrorKind::BrokenPipeline => io::ErrorKind::BrokenPipe,
            ErrorKind::TimedOut => io::ErrorKind::TimedOut,
            // The standard library retries after its own `Interrupted`, which would hide this one.
            ErrorKind::Interrupted => io::ErrorKind::Other,
            ErrorKind::EndOfStream => io::ErrorKind::UnexpectedEof,
            ErrorKind::NotV4l2
            | ErrorKind::WrongDirection
            | ErrorKind::Refused
            | ErrorKind::InvalidInput
            | ErrorKind::Adjusted
            | ErrorKind::NoMatch
            | ErrorKind::BufferTooSmall => io::ErrorKind::InvalidInput,
            ErrorKind::MalformedReply
            | ErrorKind::BadLayout
            | ErrorKind::ShortFrame
            | ErrorKind::CorruptFrame => io::ErrorKind::InvalidData,
            ErrorKind::SourceChanged
            | ErrorKind::StreamFailed
            | ErrorKind::NoSignal
            | ErrorKind::Os => error
                .errno()
                .map_or(io::ErrorKind::Other, |errno| io::Error::from_raw_os_error(errno).kind()),
        };
        Self::new(kind, error)
    }
}

/// Joins items into one string for a message.
pub(crate) fn join<T: fmt::Display>(items: &[T], separator: &str) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(separator)
}

/// Quotes the caller's input for a message, and shortens it to fit on a line.
pub(crate) fn excerpt(text: &str) -> String {
    const LIMIT: usize = 60;
    match text.char_indices().nth(LIMIT) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
