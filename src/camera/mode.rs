//! Pauses a camera, and changes its mode.

use super::attempt;
use super::parts::{Goal, Parts, Shared};
use super::state::{Event, State};
use super::Camera;
use crate::codec::Encoder;
use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::format::Direction;
use crate::negotiate::Preferences;
use std::sync::Arc;
use std::time::Duration;

/// # Pausing and changing the mode
///
/// Frames that you hold stay readable through these calls, and the controls keep their values. The
/// calls block while the driver stops and starts the camera, and cannot be interrupted.
impl Camera {
    /// Stops the stream, which switches a webcam's lamp off. The next call for a frame starts it
    /// again. The device stays open, and its controls can still be set. A replug is noticed only when
    /// the camera starts again.
    pub fn pause(&mut self) {
        self.finish_background_attempt();
        self.stream = None;
        self.report(Event::Pause);
    }

    /// Changes to the best mode for other preferences, which are ranked as in [`open`](Self::open).
    /// A paused camera stays paused.
    ///
    /// ```no_run
    /// use v4l2_mplane::{Camera, Preferences};
    ///
    /// let mut camera = Camera::open_first(&Preferences::any().size(640, 360))?;
    /// camera.reconfigure(&Preferences::any().largest_size())?;
    /// println!("{}", camera.negotiated().format().size());
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The errors of [`Device::negotiate`] and [`CaptureStream::start`](crate::CaptureStream::start),
    /// and at once [`ErrorKind::Disconnected`] or [`ErrorKind::NoSignal`] if the camera or its signal
    /// is missing. After any error, the camera continues in its old mode.
    pub fn reconfigure(&mut self, preferences: &Preferences) -> Result<()> {
        preferences.validate(Action::new("reconfigure the camera"))?;
        self.change_goal(|_| Ok((Goal::new(preferences), ())))
    }

    /// Starts an encoder that reads this camera's frames without a copy. Pass each frame to
    /// [`Encoder::send_frame`].
    ///
    /// This is [`Encoder::start_for`] for a `Camera`. It changes the camera to the best format that
    /// both devices support. The camera keeps exactly that format across pauses and replugs, until you
    /// call [`reconfigure`](Self::reconfigure). If an input's signal changes and no longer allows that
    /// format, the calls for frames return [`ErrorKind::NoMatch`]. Then start another encoder.
    ///
    /// ```no_run
    /// use std::time::Duration;
    /// use v4l2_mplane::{Camera, Encoder, FourCc, Preferences};
    ///
    /// let wanted = Preferences::any().size(1280, 720).coded_formats([FourCc::H264]);
    /// let mut camera = Camera::open_first(&wanted)?;
    /// let encoder = camera.start_encoder(&Encoder::find(FourCc::H264)?, &wanted)?;
    /// let timeout = Duration::from_secs(5);
    /// encoder.send_frame(camera.next_frame(timeout)?, timeout)?;
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The errors of [`Encoder::start_for`] and [`reconfigure`](Self::reconfigure). After any error,
    /// the camera continues in its old mode.
    pub fn start_encoder(&mut self, device: &Device, preferences: &Preferences) -> Result<Encoder> {
        self.change_goal(|parts| {
            parts.lock_to_source(Duration::ZERO)?;
            // Negotiating with the encoder sets only the video node, which must match its pipeline.
            let mut preferences = preferences.clone();
            if let Some(pipeline) = &parts.pipeline {
                let size = pipeline.negotiate(&preferences)?.format().size();
                preferences = preferences.with_exact_size(size);
            }
            let (encoder, camera) = Encoder::start_shared(&parts.device, device, &preferences)?;
            let preferences = preferences.fixed_to(&camera);
            let shared = Some(Shared { camera, encoder: encoder.negotiated().format() });
            Ok((Goal { preferences, shared }, encoder))
        })
    }

    /// Stops the stream, and changes to the goal that `choose` returns.
    fn change_goal<T>(&mut self, choose: impl Fn(&Parts) -> Result<(Goal, T)>) -> Result<T> {
        let was_paused = matches!(self.machine.state(), State::Paused { .. });
        self.pause();
        let was_unplugged = self.machine.is_unplugged();
        let mut result = self.try_goal(&choose, was_paused);
        // The camera may have been replugged since it was last used.
        if !was_unplugged && self.machine.is_unplugged() {
            result = self.try_goal(&choose, was_paused);
        }
        if !was_paused {
            self.report(Event::Resume);
            self.attempt_here();
        }
        result
    }

    fn try_goal<T>(
        &mut self,
        choose: impl Fn(&Parts) -> Result<(Goal, T)>,
        stays_paused: bool,
    ) -> Result<T> {
        if self.machine.is_unplugged() {
            self.adopt_parts(attempt::find(self.tracker.clone())?);
        }
        let parts = Arc::clone(&self.parts);
        let result = parts.undo_on_failure(|| {
            let (goal, extra) = choose(&parts)?;
            let controls = self.controls.clone().without_blanking();
            if stays_paused {
                self.outcome = parts.negotiate(&goal)?;
            } else {
                self.adopt_stream(attempt::start(&parts, &goal, &controls, self.machine.reason())?);
            }
            (self.goal, self.controls) = (goal, controls);
            Ok(extra)
        });
        // The error may be the encoder's.
        if result.is_err() {
            match parts.device.format(Direction::Capture) {
                Err(error) if error.kind() == ErrorKind::Disconnected => self.fail(error),
                _ => {}
            }
        }
        result
    }
}
