//! The table of quirks: how drivers depart from the specification in ways that no reply shows.
//!
//! This is the only place that checks the name of a driver or of a media entity. Each row says what
//! the evidence is. "Run" means that the tests show it on the driver's own code in a guest, and "read"
//! means that it comes from the source of Linux 7.3.

/// The quirks of one driver. A driver that follows the specification has none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Quirks {
    /// Every opener shares one set of buffers in ordinary memory. The node claims to be
    /// memory-to-memory, and changes its direction when it gets a writer.
    pub is_loopback: bool,
    /// The first file that sets a format owns the camera until it is closed.
    pub is_claimed_by_set_format: bool,
    /// Every mode is progressive, and no request changes its stride or buffer size.
    pub has_tight_frames: bool,

    /// The sensor starts only when every video node with an enabled link is streaming.
    pub waits_for_linked_nodes: bool,
    /// `VIDIOC_STREAMON` succeeds without starting anything if the source has no link frequency.
    pub hides_missing_link_frequency: bool,
    /// The driver programs no address for the chroma plane of `NV12_16L16`.
    pub loses_tiled_chroma: bool,

    /// The stop command must not be sent while input buffers are queued, because it overtakes them
    /// or leaves a mark on them.
    pub stop_needs_idle_input: bool,
    /// A second stop command is not refused, but executed again or left to corrupt a list of
    /// buffers. A drain also survives a source change.
    pub repeats_stop: bool,
    /// A drain survives every restart of the capture queue.
    pub keeps_drain_across_restart: bool,
    /// A drain may end without `V4L2_BUF_FLAG_LAST`.
    pub omits_last_after_drain: bool,
    /// A drain ends with an empty buffer that has no flag.
    pub ends_drain_with_empty_buffer: bool,
    /// A buffer with `V4L2_BUF_FLAG_LAST` has no data, although its `bytesused` is not 0.
    pub last_has_stale_payload: bool,

    /// The decoder sends a source change event for its first format, although its coded formats
    /// lack `V4L2_FMT_FLAG_DYN_RESOLUTION`.
    pub announces_format: bool,
    /// The decoder may omit `V4L2_BUF_FLAG_LAST` on a source change.
    pub omits_last_on_source_change: bool,
    /// The decoder fails or spins if its coded queue is streaming before it has been given a header.
    pub needs_header_first: bool,
    /// `VIDIOC_STREAMOFF` does not wait for the decoder's running job, which then uses freed memory
    /// and panics the kernel. Jobs run without a pause during a drain.
    pub abandons_jobs: bool,
    /// The decoder's capture queue can start only when all of its buffers are queued.
    pub needs_every_buffer: bool,
    /// The firmware learns the addresses of the capture buffers only after a drain or a source
    /// change. Then all of them must be queued, and at any other time they must not be replaced.
    pub registers_buffers: bool,
    /// Until it streams, the decoder lists and grants pixel formats that it cannot decode to.
    pub lists_unusable_formats: bool,
    /// The decoder accepts `V4L2_DEC_CMD_START`, but has lost its reference frames or stays stopped.
    pub decoder_cannot_resume: bool,
    /// An open file can decode only one stream.
    pub decodes_once: bool,

    /// The encoder accepts a new bitrate or a forced key frame while it is streaming, and ignores it.
    /// It cannot be restarted safely to apply them.
    pub has_fixed_settings: bool,
    /// The encoder never holds a picture back, so a drain needs no stop command.
    pub never_holds_pictures: bool,
    /// The encoder treats `V4L2_ENC_CMD_START` as `STOP`, or ignores it.
    pub encoder_cannot_resume: bool,
    /// After a drain the encoder discards its next first picture, unless it is sent the start command.
    pub stays_stopped: bool,
    /// The encoder's capture queue does not start while the raw queue uses DMABUFs.
    pub refuses_dma_buf_input: bool,
    /// An open file can encode only one stream.
    pub encodes_once: bool,
}

impl Quirks {
    /// Looks up the `driver` field of `VIDIOC_QUERYCAP`.
    pub fn of(driver: &str) -> Self {
        let none = Self::default();
        match driver {
            // Run.
            "v4l2 loopback" => Self { is_loopback: true, ..none },
            // Run on Linux 6.12.
            "uvcvideo" => Self { is_claimed_by_set_format: true, has_tight_frames: true, ..none },
            // Run.
            "vicodec" => Self { lists_unusable_formats: true, ..none },
            // Run.
            "rp1-cfe" => {
                Self { waits_for_linked_nodes: true, hides_missing_link_frequency: true, ..none }
            }
            // Run.
            "sun6i-csi" => Self { loses_tiled_chroma: true, ..none },

            // Read: it takes pictures off the queue before they are encoded, so that the
            // stop command sets `V4L2_BUF_FLAG_LAST` too early. It has no B-frames.
            "allegro" => Self { never_holds_pictures: true, ..none },
            // Read.
            "coda" => Self { announces_format: true, encoder_cannot_resume: true, ..none },
            // Read.
            "meson-vdec" => Self {
                stop_needs_idle_input: true,
                omits_last_after_drain: true,
                omits_last_on_source_change: true,
                needs_every_buffer: true,
                decoder_cannot_resume: true,
                ..none
            },
            // Read.
            "mtk-jpeg-dec" => {
                Self { announces_format: true, omits_last_on_source_change: true, ..none }
            }
            // Run.
            "mtk-jpeg-enc" => {
                Self { omits_last_after_drain: true, last_has_stale_payload: true, ..none }
            }
            // Run, except `keeps_drain_across_restart`, which is read. That a drain frees the
            // reference frames is inferred from the source.
            "mtk-vcodec-dec" => Self {
                repeats_stop: true,
                keeps_drain_across_restart: true,
                omits_last_on_source_change: true,
                needs_header_first: true,
                decoder_cannot_resume: true,
                decodes_once: true,
                ..none
            },
            // Run.
            "qcom-venus" => Self { repeats_stop: true, stays_stopped: true, ..none },
            // Run. Each restart of the encoder leaks a firmware instance.
            "s5p-mfc" => Self {
                stop_needs_idle_input: true,
                ends_drain_with_empty_buffer: true,
                needs_header_first: true,
                decodes_once: true,
                has_fixed_settings: true,
                refuses_dma_buf_input: true,
                ..none
            },
            // Run.
            "wave5-dec" => Self {
                needs_header_first: true,
                abandons_jobs: true,
                registers_buffers: true,
                decoder_cannot_resume: true,
                decodes_once: true,
                ..none
            },
            // Run, except `encoder_cannot_resume`, which is read. The driver always selects a GOP
            // without B-frames.
            "wave5-enc" => Self {
                has_fixed_settings: true,
                never_holds_pictures: true,
                encoder_cannot_resume: true,
                encodes_once: true,
                ..none
            },
            _ => none,
        }
    }
}

/// The quirks of hardware that shares its driver with other chips, and that only its media graph
/// identifies.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GraphQuirks {
    /// An entity whose input has only 12 bits, although its driver accepts and validates 16.
    pub narrow_entity: Option<&'static str>,
    /// The hardware drops the two low bits of each plane's address.
    pub truncates_addresses: bool,
}

impl GraphQuirks {
    /// `has_entity` returns whether the graph has an entity of that name.
    pub fn of(has_entity: impl Fn(&str) -> bool) -> Self {
        // Run. The i.MX8MP's ISP is an rkisp1 without a CSI-2 receiver of its own.
        if has_entity("rkisp1_isp") && !has_entity("rkisp1_csi") {
            return Self { narrow_entity: Some("rkisp1_isp"), truncates_addresses: true };
        }
        Self::default()
    }
}
