//! Where a driver departs from the specification in a way that no reply shows, so that only its name
//! tells. All of it is from the drivers' source.

use super::Device;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// It announces its first format, though its coded formats lack `DYN_RESOLUTION`.
    pub announces_format: bool,
    /// It may mark no last frame when the format changes.
    pub omits_last_of_format: bool,
    /// It marks the end of a drain only if a frame is still to come, and then needs a key frame.
    pub omits_last_of_drain: bool,
    /// A drain outlives a change of format. A second command to stop is not refused: it is
    /// carried out too, or corrupts the driver's list of buffers.
    pub stops_twice: bool,
    /// A drain outlives any restart of the capture queue.
    pub never_drops_drain: bool,
    /// Its capture queue starts only once it has all of its buffers.
    pub needs_every_buffer: bool,
    /// Its encoder takes the command to go on for one to stop.
    pub cannot_go_on: bool,
    /// It starts the sensor only when every video node with an enabled link is streaming.
    pub waits_for_linked_nodes: bool,
    /// `VIDIOC_STREAMON` succeeds without starting anything if the source has no link frequency.
    pub hides_missing_link_frequency: bool,
    /// It programs no address for the chroma plane of `NV12_16L16`.
    pub loses_tiled_chroma: bool,
}

impl Device {
    pub(crate) fn habits(&self) -> Habits {
        let plain = Habits::default();
        match self.capabilities.driver() {
            "mtk-vcodec-dec" => Habits {
                omits_last_of_format: true,
                stops_twice: true,
                never_drops_drain: true,
                ..plain
            },
            "qcom-venus" => Habits { stops_twice: true, ..plain },
            "meson-vdec" => Habits {
                omits_last_of_format: true,
                omits_last_of_drain: true,
                needs_every_buffer: true,
                ..plain
            },
            "coda" => Habits { announces_format: true, cannot_go_on: true, ..plain },
            "rp1-cfe" => {
                Habits { waits_for_linked_nodes: true, hides_missing_link_frequency: true, ..plain }
            }
            "sun6i-csi" => Habits { loses_tiled_chroma: true, ..plain },
            name if name.starts_with("mtk-jpeg") => {
                Habits { announces_format: true, omits_last_of_format: true, ..plain }
            }
            _ => plain,
        }
    }
}
