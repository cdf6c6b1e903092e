//! Negotiation along a media graph, from sensor to buffer.
//!
//! Where a node has [`CapabilityFlags::IO_MC`](crate::CapabilityFlags::IO_MC), setting its format
//! is not enough: the sensor and each block behind it have their own. [`Pipeline::negotiate`] takes
//! the same [`Preferences`] as a device does and sets them all, and [`Pipeline::check`] says which
//! link keeps a stream from starting.

mod branch;
mod carry;
mod controls;
mod explore;
mod fit;
mod journal;
mod modes;
mod rank;
mod route;
mod search;
mod setup;
mod source;

use crate::device::Device;
use crate::error::{Action, ErrorKind, Result};
use crate::media::{Controller, Graph, Link, Measurement, Nodes, Sensor, Subdevice};
use crate::negotiate::{Mode, Negotiated, Preferences};
use route::{Frozen, Hop};
use std::path::Path;
use std::sync::Mutex;

/// The sensor and processing blocks behind a video node, which must all agree before it streams.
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
    /// What has been seen of the modes of sensors, by their entities.
    measured: Mutex<Vec<(u32, Measurement)>>,
}

impl Pipeline {
    /// Finds the media device that has this video node in its graph.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if there is none, those of [`Device::open`] for its node, and
    /// those of [`graph`](Self::graph).
    pub fn of(device: &Device) -> Result<Self> {
        Self::new(device, Controller::of(device)?)
    }

    /// As [`of`](Self::of), for a media device that is not at its usual path.
    ///
    /// # Errors
    ///
    /// As for `of`.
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

    /// Has negotiation start from the entity of that name. Without one it prefers a sensor, and
    /// the route that takes least from other cameras and needs the fewest links switched.
    #[must_use]
    pub fn source(self, name: &str) -> Self {
        Self { source: Some(name.into()), ..self }
    }

    fn nodes(&self) -> Result<Nodes<'_>> {
        Ok(Nodes::new(self.controller.graph()?, &self.device))
    }

    /// Reads the graph, with each pad's format and rectangles. An entity whose node cannot be
    /// opened is there with [its error](crate::Entity::error).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedReply`] for an id that leads nowhere, or for more than 1024 entities,
    /// 4096 pads or 8192 links. [`ErrorKind::Busy`] if it changes during each of 8 readings.
    #[doc = references!("mediactl/media-ioc-g-topology")]
    #[doc(alias = "MEDIA_IOC_G_TOPOLOGY")]
    pub fn graph(&self) -> Result<Graph> {
        Ok(self.nodes()?.describe())
    }

    /// The sensor from which negotiation would start, with its modes. This changes nothing, so it has
    /// a raw sensor's rates and any sensor's crop only for the current mode and for those measured.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if no route has a sensor, and those of [`graph`](Self::graph) and of
    /// opening its node.
    pub fn sensor(&self) -> Result<Sensor> {
        let nodes = self.nodes()?;
        self.read_source(&nodes, &self.sensor_hop(&nodes)?)
    }

    /// As [`sensor`](Self::sensor), after setting each mode for a moment to see its crop and rates.
    /// The sensor is then put back, and this `Pipeline` remembers them for its dry runs.
    ///
    /// # Errors
    ///
    /// Those of `sensor`, and [`ErrorKind::Busy`] if it feeds a stream.
    pub fn measure_sensor(&self) -> Result<Sensor> {
        let nodes = self.nodes()?;
        let hop = self.sensor_hop(&nodes)?;
        if Frozen::upstream_of(&nodes.graph, &nodes.in_use()).holds(hop.exit()) {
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
            Some(_) => Err(ACTION.error(
                ErrorKind::NotFound,
                format_args!("no source is connected to {:?}", graph.at(hop.entity).name),
            )),
        }
    }

    /// Opens the sub-device of that name.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`], with the names that there are, and those of [`Subdevice::open`].
    pub fn subdevice(&self, name: &str) -> Result<Subdevice> {
        route::named(&self.controller.graph()?, name)?.open(Subdevice::open)
    }

    /// Enables or disables a link of the [`graph`](Self::graph).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if it is immutable, [`ErrorKind::Busy`] if it is streaming or its
    /// pad takes no second link, and [`ErrorKind::NotFound`] if it is not in this graph.
    #[doc = references!("mediactl/media-ioc-setup-link")]
    #[doc(alias = "MEDIA_IOC_SETUP_LINK")]
    pub fn set_link(&self, link: &Link, enabled: bool) -> Result<()> {
        let graph = self.controller.graph()?;
        match graph.links.iter().find(|own| (own.source, own.sink) == (link.source, link.sink)) {
            Some(own) => self.controller.set_link(&graph, own, enabled),
            None => Err(Action::new("set the link")
                .error(ErrorKind::NotFound, format_args!("it is not in this graph"))),
        }
    }

    /// Holds the ends of each enabled link against each other, as starting a stream will.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BrokenPipeline`], naming the first link that disagrees with both its formats,
    /// or saying that no source is connected. Those of [`graph`](Self::graph) and of opening nodes.
    pub fn check(&self) -> Result<()> {
        let nodes = self.nodes()?;
        match nodes.mismatch(None)?.or(nodes.missing_source()?) {
            Some(fault) => Err(Action::new("use the pipeline")
                .error(ErrorKind::BrokenPipeline, format_args!("{fault}"))),
            None => Ok(()),
        }
    }

    /// Sets up the route from a source to the node for the best format that it can deliver: its
    /// links, the sensor's mode and rate, each pad, and the node's capture format.
    ///
    /// A sensor's controls keep their values where its new mode and rate allow. If a rate is wanted,
    /// a raw sensor's modes are first [measured](Self::measure_sensor).
    ///
    /// Other branches that the kernel validates with it are brought into line, and named in
    /// [`Negotiated::notes`]. What feeds a node that is streaming is left as it is.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoMatch`], whose rejections say which entity refused what;
    /// [`ErrorKind::Busy`] if the node or a link is in use; [`ErrorKind::BrokenPipeline`] if no
    /// route leads from a source; those of [`graph`](Self::graph) and of opening nodes. All links,
    /// formats and controls are then as they were.
    pub fn negotiate(&self, preferences: &Preferences) -> Result<Negotiated> {
        search::negotiate(self, preferences, Mode::Apply)
    }

    /// What [`negotiate`](Self::negotiate) would choose, without changing anything. It cannot know
    /// whether the driver will refuse a link, nor what [`Device::try_negotiate`] cannot. Of a raw
    /// sensor it knows the rates of the current mode and of those [measured](Self::measure_sensor). For
    /// another mode it gives no rate, and assumes that it is fast enough.
    ///
    /// # Errors
    ///
    /// As for `negotiate`, but never `Busy`.
    pub fn try_negotiate(&self, preferences: &Preferences) -> Result<Negotiated> {
        search::negotiate(self, preferences, Mode::DryRun)
    }
}
