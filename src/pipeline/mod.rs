//! Format negotiation along a media graph, from the sensor to the video node.
//!
//! On a video node with [`CapabilityFlags::IO_MC`](crate::CapabilityFlags::IO_MC), setting the
//! node's format is not enough, because the sensor and each block after it have formats of their
//! own. [`Pipeline::negotiate`] accepts the same [`Preferences`] as [`Device::negotiate`], and sets
//! all of those formats. [`Pipeline::check`] reports which link would prevent a stream from
//! starting.
//!
//! # Colours
//!
//! Many video nodes report a constant colorimetry, or repeat the one that they were sent. So the
//! crate traces the colorimetry from the sensor through each block. [`Negotiated::format`],
//! [`Frame::format`](crate::Frame::format), [`Frame::to_rgb`](crate::Frame::to_rgb) and the sink of
//! [`Device::negotiate_with`] all use the result, also if another program has configured the
//! pipeline. [`Device::format`] still returns what the driver reports.
//!
//! A preferred colorimetry that no block can produce is reported as an
//! [adjustment](Negotiated::adjustments).

mod branch;
mod carry;
mod controls;
mod explore;
mod fit;
mod idle;
mod journal;
mod modes;
mod rank;
mod route;
mod search;
mod setup;
mod source;
mod steps;
mod video_node;

use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::media::{Controller, Graph, Link, Measurement, Nodes, Sensor, Subdevice};
use crate::negotiate::{Mode, Negotiated, Preferences};
use route::{Frozen, Hop};
use std::cell::Cell;
use std::path::Path;
use std::sync::Mutex;

/// The sensor and the processing blocks that feed a video node. Their formats must all match before
/// the node can stream.
///
/// ```no_run
/// use v4l2_mplane::{ControlId, Device, FourCc, Pipeline, Preferences};
///
/// let device = Device::open("/dev/video0")?;
/// let pipeline = Pipeline::of(&device)?;
/// pipeline.negotiate(&Preferences::new([FourCc::NV12]).size(1280, 720))?;
/// println!("{}", pipeline.graph()?);
/// pipeline.sensor()?.subdevice().set_control(ControlId::EXPOSURE, 1000)?;
/// # Ok::<(), v4l2_mplane::Error>(())
/// ```
#[doc(alias = "MediaDevice", alias = "V4L2_CAP_IO_MC")]
#[derive(Debug)]
pub struct Pipeline {
    device: Device,
    controller: Controller,
    source: Option<String>,
    /// The measurements of sensor modes, each with the id of its sensor's entity.
    measured: Mutex<Vec<(u32, Measurement)>>,
}

impl Pipeline {
    /// Finds the media device whose graph contains this video node.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the node is not in any media graph, and
    /// [`ErrorKind::PermissionDenied`] if its media device cannot be opened. Reading the graph can
    /// fail as in [`graph`](Self::graph).
    pub fn of(device: &Device) -> Result<Self> {
        Self::new(device, Controller::of(device)?)
    }

    /// Uses the media device at the given path, for when it is not in `/dev`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the file is not a media device whose graph contains the node,
    /// and [`ErrorKind::NotFound`] or [`ErrorKind::PermissionDenied`] if it cannot be opened.
    /// Reading the graph can fail as in [`graph`](Self::graph).
    pub fn with_media(device: &Device, media: impl AsRef<Path>) -> Result<Self> {
        Self::new(device, Controller::open(device, media.as_ref())?)
    }

    fn new(device: &Device, controller: Controller) -> Result<Self> {
        Ok(Self {
            device: device.share(Action::new("open the pipeline"))?,
            controller,
            source: None,
            measured: Mutex::default(),
        })
    }

    /// Makes negotiation start from the entity with that name.
    ///
    /// By default, negotiation prefers a route that starts at a sensor. Among those it chooses the
    /// one that takes the fewest links from other cameras and enables the fewest new links.
    #[must_use]
    pub fn source(self, name: &str) -> Self {
        Self { source: Some(name.into()), ..self }
    }

    fn nodes(&self) -> Result<Nodes<'_>> {
        Ok(Nodes::new(self.controller.graph()?, &self.device))
    }

    /// Reads the graph, with the format and rectangles of each pad. An entity whose node cannot be
    /// opened is included, with [its error](crate::Entity::error).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] if the graph refers to an id that does not exist, or has more
    /// than 1024 entities, 4096 pads or 8192 links. [`ErrorKind::Busy`] if it changes during each
    /// of 8 attempts to read it.
    #[doc = references!("mediactl/media-ioc-g-topology")]
    #[doc(alias = "MEDIA_IOC_G_TOPOLOGY")]
    pub fn graph(&self) -> Result<Graph> {
        Ok(self.nodes()?.describe())
    }

    /// Returns the sensor from which negotiation would start, with its modes.
    ///
    /// This call changes nothing. So the crop rectangles, and a raw sensor's frame rates, are known
    /// only for the current mode and for modes that have been [measured](Self::measure_sensor).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if no route starts at a sensor, and the errors of
    /// [`graph`](Self::graph) and [`Subdevice::open`].
    pub fn sensor(&self) -> Result<Sensor> {
        let nodes = self.nodes()?;
        self.read_source(&nodes, &self.sensor_hop(&nodes)?)
    }

    /// Returns the [`sensor`](Self::sensor) after briefly setting each of its modes, in order to
    /// read their crop rectangles and frame rates.
    ///
    /// The sensor's settings are then restored. This `Pipeline` remembers the measurements for
    /// [`try_negotiate`](Self::try_negotiate).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Busy`] if the sensor feeds a stream, and the errors of
    /// [`sensor`](Self::sensor).
    pub fn measure_sensor(&self) -> Result<Sensor> {
        let nodes = self.nodes()?;
        let hop = self.sensor_hop(&nodes)?;
        if Frozen::upstream_of(&nodes.graph, &nodes.in_use()).covers(hop.exit()) {
            return Err(Action::new("measure the sensor").bare(ErrorKind::Busy));
        }
        self.measure(&nodes, &hop, true)
    }

    fn sensor_hop(&self, nodes: &Nodes<'_>) -> Result<Hop> {
        const ACTION: Action = Action::new("find the sensor");
        let (graph, none) = (&nodes.graph, Frozen::upstream_of(&nodes.graph, &[]));
        let routes = self
            .routes(nodes, &none, ACTION)
            .map_err(|error| error.with_kind(ErrorKind::NotFound))?;
        let hop = route::hops(graph, &routes[0], &none)[0];
        match hop.sink {
            None => Ok(hop),
            Some(_) => Err(error!(
                ACTION,
                NotFound,
                "no source is connected to {:?}",
                graph.at(hop.entity).name
            )),
        }
    }

    /// Opens the sub-device whose entity has that name.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if there is no such entity, with a message that lists the existing
    /// names, and the errors of [`Subdevice::open`].
    pub fn subdevice(&self, name: &str) -> Result<Subdevice> {
        route::named(&self.controller.graph()?, name)?.open(Subdevice::open)
    }

    /// Enables or disables a link of the [`graph`](Self::graph).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if the link is immutable, [`ErrorKind::Busy`] if it is streaming or
    /// its pad accepts only one enabled link, and [`ErrorKind::NotFound`] if it is not in this
    /// graph.
    #[doc = references!("mediactl/media-ioc-setup-link")]
    #[doc(alias = "MEDIA_IOC_SETUP_LINK")]
    pub fn set_link(&self, link: &Link, enabled: bool) -> Result<()> {
        let graph = self.controller.graph()?;
        match graph.links.iter().find(|own| (own.source, own.sink) == (link.source, link.sink)) {
            Some(own) => self.controller.set_link(&graph, own, enabled),
            None => Err(error!(Action::new("set the link"), NotFound, "it is not in this graph")),
        }
    }

    /// Validates each enabled link, as `VIDIOC_STREAMON` will.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BrokenPipeline`] if a link does not match or no source is connected. The
    /// message names the first such link with both of its formats. The errors of
    /// [`graph`](Self::graph) and [`Subdevice::open`] are also possible.
    pub fn check(&self) -> Result<()> {
        let nodes = self.nodes()?;
        match nodes.mismatch(None)?.or(nodes.missing_source()?) {
            Some(fault) => Err(error!(Action::new("use the pipeline"), BrokenPipeline, "{fault}")),
            None => Ok(()),
        }
    }

    /// Configures the route from a source to the video node for the best format that it can
    /// deliver. This sets the links, the sensor's mode and frame rate, each pad, and the node's
    /// capture format.
    ///
    /// The sensor's controls keep their values as far as its new mode and frame rate allow. If the
    /// preferences name a frame rate, a raw sensor's modes are [measured](Self::measure_sensor)
    /// first.
    ///
    /// The kernel also validates other branches that are linked to the route. Those are set to
    /// match or are disabled, and [`Negotiated::notes`] says so. Anything that feeds another
    /// streaming node is left as it is.
    ///
    /// The Raspberry Pi 5 delivers no frames until every linked node is streaming. On that driver,
    /// the links to idle nodes are disabled. To keep the links of a second node, open it before
    /// this call.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoMatch`] if no format is acceptable, with
    /// [rejections](crate::Error::rejections) that say which entity refused what.
    /// [`ErrorKind::Busy`] if the node or a link is in use, and [`ErrorKind::BrokenPipeline`] if no
    /// route leads from a source. The errors of [`graph`](Self::graph) and [`Subdevice::open`] are
    /// also possible. After any error, all links, formats and controls are as they were.
    pub fn negotiate(&self, preferences: &Preferences) -> Result<Negotiated> {
        search::negotiate(self, preferences, Mode::Apply, None)
    }

    /// Negotiates and then calls `start`. If that fails, the pipeline is restored. A video node
    /// that has no sub-devices is left for the caller to restore.
    pub(crate) fn negotiate_and_start<T>(
        &self,
        preferences: &Preferences,
        start: impl Fn() -> Result<T>,
    ) -> Result<(Negotiated, T)> {
        let started = Cell::new(None);
        let start = || start().map(|stream| started.set(Some(stream)));
        let outcome = search::negotiate(self, preferences, Mode::Apply, Some(&start))?;
        Ok((outcome, started.into_inner().expect("a successful negotiation has called `start`")))
    }

    /// Returns what [`negotiate`](Self::negotiate) would choose, without changing anything.
    ///
    /// It has the limits of [`Device::try_negotiate`], and cannot know whether the driver will
    /// refuse a link. It knows a raw sensor's frame rates only for the current mode and for
    /// [measured](Self::measure_sensor) modes. For any other mode it reports no frame rate, and
    /// assumes that the mode is fast enough.
    ///
    /// # Errors
    ///
    /// The errors of [`negotiate`](Self::negotiate), except for [`ErrorKind::Busy`].
    pub fn try_negotiate(&self, preferences: &Preferences) -> Result<Negotiated> {
        search::negotiate(self, preferences, Mode::DryRun, None)
    }
}
