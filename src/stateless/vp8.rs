//! The controls of VP8.

structures! {
    v4l2_vp8_segment {
        quant_update: [i8; 4], lf_update: [i8; 4], segment_probs: [u8; 3], padding: u8, flags: u32,
    }
    v4l2_vp8_loop_filter {
        ref_frm_delta: [i8; 4], mb_mode_delta: [i8; 4], sharpness_level: u8, level: u8,
        padding: u16, flags: u32,
    }
    v4l2_vp8_quantization {
        y_ac_qi: u8, y_dc_delta: i8, y2_dc_delta: i8, y2_ac_delta: i8, uv_dc_delta: i8,
        uv_ac_delta: i8, padding: u16,
    }
    v4l2_vp8_entropy {
        coeff_probs: [[[[u8; 11]; 3]; 8]; 4], y_mode_probs: [u8; 4], uv_mode_probs: [u8; 3],
        mv_probs: [[u8; 19]; 2], padding: [u8; 3],
    }
    v4l2_vp8_entropy_coder_state {
        range: u8, value: u8, bit_count: u8, padding: u8,
    }
    v4l2_ctrl_vp8_frame = 0x00a409c8, "V4L2_CID_STATELESS_VP8_FRAME" {
        segment: v4l2_vp8_segment, lf: v4l2_vp8_loop_filter, quant: v4l2_vp8_quantization,
        entropy: v4l2_vp8_entropy, coder_state: v4l2_vp8_entropy_coder_state, width: u16,
        height: u16, horizontal_scale: u8, vertical_scale: u8, version: u8, prob_skip_false: u8,
        prob_intra: u8, prob_last: u8, prob_gf: u8, num_dct_parts: u8, first_part_size: u32,
        first_part_header_bits: u32, dct_part_sizes: [u32; 8], last_frame_ts: u64,
        golden_frame_ts: u64, alt_frame_ts: u64, flags: u64,
    }
}

constants! {
    VP8_SEGMENT_FLAG_ENABLED: u32 = 0x1, "V4L2_VP8_SEGMENT_FLAG_ENABLED";
    VP8_SEGMENT_FLAG_UPDATE_MAP: u32 = 0x2, "V4L2_VP8_SEGMENT_FLAG_UPDATE_MAP";
    VP8_SEGMENT_FLAG_UPDATE_FEATURE_DATA: u32 = 0x4, "V4L2_VP8_SEGMENT_FLAG_UPDATE_FEATURE_DATA";
    VP8_SEGMENT_FLAG_DELTA_VALUE_MODE: u32 = 0x8, "V4L2_VP8_SEGMENT_FLAG_DELTA_VALUE_MODE";
    VP8_LF_ADJ_ENABLE: u32 = 1, "V4L2_VP8_LF_ADJ_ENABLE";
    VP8_LF_DELTA_UPDATE: u32 = 2, "V4L2_VP8_LF_DELTA_UPDATE";
    VP8_LF_FILTER_TYPE_SIMPLE: u32 = 4, "V4L2_VP8_LF_FILTER_TYPE_SIMPLE";
    VP8_COEFF_PROB_CNT: usize = 11, "V4L2_VP8_COEFF_PROB_CNT";
    VP8_MV_PROB_CNT: usize = 19, "V4L2_VP8_MV_PROB_CNT";
    VP8_FRAME_FLAG_KEY_FRAME: u64 = 0x1, "V4L2_VP8_FRAME_FLAG_KEY_FRAME";
    VP8_FRAME_FLAG_EXPERIMENTAL: u64 = 0x2, "V4L2_VP8_FRAME_FLAG_EXPERIMENTAL";
    VP8_FRAME_FLAG_SHOW_FRAME: u64 = 0x4, "V4L2_VP8_FRAME_FLAG_SHOW_FRAME";
    VP8_FRAME_FLAG_MB_NO_SKIP_COEFF: u64 = 0x8, "V4L2_VP8_FRAME_FLAG_MB_NO_SKIP_COEFF";
    VP8_FRAME_FLAG_SIGN_BIAS_GOLDEN: u64 = 0x10, "V4L2_VP8_FRAME_FLAG_SIGN_BIAS_GOLDEN";
    VP8_FRAME_FLAG_SIGN_BIAS_ALT: u64 = 0x20, "V4L2_VP8_FRAME_FLAG_SIGN_BIAS_ALT";
}
