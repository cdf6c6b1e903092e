//! The capabilities that `VIDIOC_QUERYCAP` reports.

use super::text;
use crate::format::Direction;
use crate::quirks::Quirks;
use crate::sys::ioctl::BufferType;
use crate::sys::v4l2_capability;

open_flags! {
    /// The `V4L2_CAP_*` flags of a node.
    CapabilityFlags {
        /// Single-planar video capture.
        VIDEO_CAPTURE = 0x1, "V4L2_CAP_VIDEO_CAPTURE";
        /// Single-planar video output.
        VIDEO_OUTPUT = 0x2, "V4L2_CAP_VIDEO_OUTPUT";
        /// Overlay of captured video on a screen.
        VIDEO_OVERLAY = 0x4, "V4L2_CAP_VIDEO_OVERLAY";
        /// Raw VBI capture.
        VBI_CAPTURE = 0x10, "V4L2_CAP_VBI_CAPTURE";
        /// Raw VBI output.
        VBI_OUTPUT = 0x20, "V4L2_CAP_VBI_OUTPUT";
        /// Sliced VBI capture.
        SLICED_VBI_CAPTURE = 0x40, "V4L2_CAP_SLICED_VBI_CAPTURE";
        /// Sliced VBI output.
        SLICED_VBI_OUTPUT = 0x80, "V4L2_CAP_SLICED_VBI_OUTPUT";
        /// RDS capture.
        RDS_CAPTURE = 0x100, "V4L2_CAP_RDS_CAPTURE";
        /// On-screen display over output video.
        VIDEO_OUTPUT_OVERLAY = 0x200, "V4L2_CAP_VIDEO_OUTPUT_OVERLAY";
        /// Frequency seeking in hardware.
        HW_FREQ_SEEK = 0x400, "V4L2_CAP_HW_FREQ_SEEK";
        /// RDS output.
        RDS_OUTPUT = 0x800, "V4L2_CAP_RDS_OUTPUT";
        /// Multi-planar video capture.
        VIDEO_CAPTURE_MPLANE = 0x1000, "V4L2_CAP_VIDEO_CAPTURE_MPLANE";
        /// Multi-planar video output.
        VIDEO_OUTPUT_MPLANE = 0x2000, "V4L2_CAP_VIDEO_OUTPUT_MPLANE";
        /// Multi-planar memory-to-memory.
        VIDEO_M2M_MPLANE = 0x4000, "V4L2_CAP_VIDEO_M2M_MPLANE";
        /// Single-planar memory-to-memory.
        VIDEO_M2M = 0x8000, "V4L2_CAP_VIDEO_M2M";
        /// A tuner.
        TUNER = 0x1_0000, "V4L2_CAP_TUNER";
        /// Audio inputs or outputs.
        AUDIO = 0x2_0000, "V4L2_CAP_AUDIO";
        /// A radio.
        RADIO = 0x4_0000, "V4L2_CAP_RADIO";
        /// A modulator.
        MODULATOR = 0x8_0000, "V4L2_CAP_MODULATOR";
        /// Software-defined radio capture.
        SDR_CAPTURE = 0x10_0000, "V4L2_CAP_SDR_CAPTURE";
        /// The extended fields of `v4l2_pix_format`, which follow `priv`.
        EXT_PIX_FORMAT = 0x20_0000, "V4L2_CAP_EXT_PIX_FORMAT";
        /// Software-defined radio output.
        SDR_OUTPUT = 0x40_0000, "V4L2_CAP_SDR_OUTPUT";
        /// Metadata capture.
        META_CAPTURE = 0x80_0000, "V4L2_CAP_META_CAPTURE";
        /// I/O with `read()` and `write()`.
        READWRITE = 0x100_0000, "V4L2_CAP_READWRITE";
        /// The node supports only the EDID ioctls.
        EDID = 0x200_0000, "V4L2_CAP_EDID";
        /// Streaming I/O with queued buffers.
        STREAMING = 0x400_0000, "V4L2_CAP_STREAMING";
        /// Metadata output.
        META_OUTPUT = 0x800_0000, "V4L2_CAP_META_OUTPUT";
        /// A touch sensor.
        TOUCH = 0x1000_0000, "V4L2_CAP_TOUCH";
        /// The pipeline behind the node is set up through the media controller.
        IO_MC = 0x2000_0000, "V4L2_CAP_IO_MC";
        /// The driver reports this node's capabilities separately from those of the physical
        /// device.
        DEVICE_CAPS = 0x8000_0000, "V4L2_CAP_DEVICE_CAPS";
    }
}

/// The names and capabilities of one node, from
/// [`Device::capabilities`](crate::Device::capabilities).
#[doc(alias = "v4l2_capability")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Capabilities {
    driver: String,
    card: String,
    bus_info: String,
    version: u32,
    flags: CapabilityFlags,
}

impl Capabilities {
    pub(super) fn new(raw: &v4l2_capability) -> Self {
        let per_node = raw.capabilities & CapabilityFlags::DEVICE_CAPS.bits() != 0;
        Self {
            driver: text(&raw.driver),
            card: text(&raw.card),
            bus_info: text(&raw.bus_info),
            version: raw.version,
            flags: CapabilityFlags::from_bits_retain(if per_node {
                raw.device_caps
            } else {
                raw.capabilities
            }),
        }
    }

    /// The driver's name, such as `vivid`.
    pub fn driver(&self) -> &str {
        &self.driver
    }

    /// The device's human-readable name.
    pub fn card(&self) -> &str {
        &self.card
    }

    /// The location of the device on its bus. All nodes of one device report the same string.
    pub fn bus_info(&self) -> &str {
        &self.bus_info
    }

    /// The kernel's major, minor and patch version.
    pub fn version(&self) -> (u32, u32, u32) {
        (self.version >> 16, self.version >> 8 & 0xff, self.version & 0xff)
    }

    /// The capabilities of this node (`device_caps`). If the driver does not report those, these
    /// are the capabilities of the physical device.
    #[doc(alias = "device_caps")]
    pub fn flags(&self) -> CapabilityFlags {
        self.flags
    }

    /// Whether the node has a video queue in that direction.
    pub fn supports(&self, direction: Direction) -> bool {
        self.buffer_type(direction).is_some()
    }

    /// Whether the node has a video queue in that direction that uses the multi-planar API.
    pub fn is_multi_planar(&self, direction: Direction) -> bool {
        self.buffer_type(direction).is_some_and(BufferType::is_multi_planar)
    }

    /// Whether the node turns output frames into capture frames, as a codec or scaler does.
    pub fn is_memory_to_memory(&self) -> bool {
        // Older drivers set the capture and output flags instead of `V4L2_CAP_VIDEO_M2M`.
        self.supports(Direction::Capture) && self.supports(Direction::Output)
    }

    pub(crate) fn is_usb(&self) -> bool {
        self.bus_info().starts_with("usb-")
    }

    pub(crate) fn quirks(&self) -> Quirks {
        Quirks::of(self.driver())
    }

    pub(super) fn buffer_type(&self, direction: Direction) -> Option<BufferType> {
        use CapabilityFlags as Flags;
        let choices = match direction {
            Direction::Capture => [
                (Flags::VIDEO_CAPTURE_MPLANE | Flags::VIDEO_M2M_MPLANE, BufferType::CaptureMplane),
                (Flags::VIDEO_CAPTURE | Flags::VIDEO_M2M, BufferType::Capture),
            ],
            Direction::Output => [
                (Flags::VIDEO_OUTPUT_MPLANE | Flags::VIDEO_M2M_MPLANE, BufferType::OutputMplane),
                (Flags::VIDEO_OUTPUT | Flags::VIDEO_M2M, BufferType::Output),
            ],
        };
        choices.into_iter().find(|(flags, _)| self.flags.intersects(*flags)).map(|(_, found)| found)
    }
}
