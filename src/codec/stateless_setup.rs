//! The formats of a stateless decoder.

use crate::control::{ControlId, ControlValue};
use crate::device::Device;
use crate::error::Result;
use crate::format::{Direction, FourCc, Size};
use crate::negotiate::{Negotiated, Preferences};

/// # Setting up a stateless decoder
impl Device {
    /// Sets up a stateless decoder, and returns its capture format.
    ///
    /// The steps are in the order that the driver needs. First the `coded` format and `size` are set,
    /// and then the controls of the `sequence`, such as an SPS. The capture format is the first of
    /// `fourccs` that the decoder offers for that sequence, or else the decoder's own choice.
    ///
    /// Afterwards, start an [output stream for requests](crate::OutputStream::start_for_requests) and
    /// a capture stream.
    ///
    /// # Errors
    ///
    /// Those of [`negotiate`](Self::negotiate) and [`set_controls`](Self::set_controls). The steps
    /// before the one that failed are not undone.
    #[doc = references!("v4l/dev-stateless-decoder")]
    pub fn negotiate_stateless(
        &self,
        coded: FourCc,
        size: Size,
        sequence: &[(ControlId, ControlValue)],
        fourccs: &[FourCc],
    ) -> Result<Negotiated> {
        self.negotiate(Direction::Output, &Preferences::new([coded]).with_min_size(size))?;
        if !sequence.is_empty() {
            self.set_controls(sequence)?;
        }
        // The sequence's depth and subsampling decide what is listed.
        let listed = self.formats(Direction::Capture)?;
        let own = self.format(Direction::Capture)?.fourcc();
        let offered = fourccs
            .iter()
            .copied()
            .chain([own])
            .filter(|&fourcc| listed.iter().any(|entry| entry.fourcc() == fourcc));
        let all = offered.chain(listed.first().map(|entry| entry.fourcc()));
        self.negotiate(Direction::Capture, &Preferences::new(all).with_min_size(size))
    }
}
