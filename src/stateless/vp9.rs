//! The controls of VP9.

structures! {
    v4l2_vp9_loop_filter {
        ref_deltas: [i8; 4], mode_deltas: [i8; 2], level: u8, sharpness: u8, flags: u8,
        reserved: [u8; 7],
    }
    v4l2_vp9_quantization {
        base_q_idx: u8, delta_q_y_dc: i8, delta_q_uv_dc: i8, delta_q_uv_ac: i8, reserved: [u8; 4],
    }
    v4l2_vp9_segmentation {
        feature_data: [[i16; 4]; 8], feature_enabled: [u8; 8], tree_probs: [u8; 7],
        pred_probs: [u8; 3], flags: u8, reserved: [u8; 5],
    }
    v4l2_ctrl_vp9_frame = 0x00a40a2c, "V4L2_CID_STATELESS_VP9_FRAME" {
        lf: v4l2_vp9_loop_filter, quant: v4l2_vp9_quantization, seg: v4l2_vp9_segmentation,
        flags: u32, compressed_header_size: u16, uncompressed_header_size: u16,
        frame_width_minus_1: u16, frame_height_minus_1: u16, render_width_minus_1: u16,
        render_height_minus_1: u16, last_frame_ts: u64, golden_frame_ts: u64, alt_frame_ts: u64,
        ref_frame_sign_bias: u8, reset_frame_context: u8, frame_context_idx: u8, profile: u8,
        bit_depth: u8, interpolation_filter: u8, tile_cols_log2: u8, tile_rows_log2: u8,
        reference_mode: u8, reserved: [u8; 7],
    }
    v4l2_vp9_mv_probs {
        joint: [u8; 3], sign: [u8; 2], classes: [[u8; 10]; 2], class0_bit: [u8; 2],
        bits: [[u8; 10]; 2], class0_fr: [[[u8; 3]; 2]; 2], fr: [[u8; 3]; 2], class0_hp: [u8; 2],
        hp: [u8; 2],
    }
    v4l2_ctrl_vp9_compressed_hdr = 0x00a40a2d, "V4L2_CID_STATELESS_VP9_COMPRESSED_HDR" {
        tx_mode: u8, tx8: [[u8; 1]; 2], tx16: [[u8; 2]; 2], tx32: [[u8; 3]; 2],
        coef: [[[[[[u8; 3]; 6]; 6]; 2]; 2]; 4], skip: [u8; 3], inter_mode: [[u8; 3]; 7],
        interp_filter: [[u8; 2]; 4], is_inter: [u8; 4], comp_mode: [u8; 5],
        single_ref: [[u8; 2]; 5], comp_ref: [u8; 5], y_mode: [[u8; 9]; 4], uv_mode: [[u8; 9]; 10],
        partition: [[u8; 3]; 16], mv: v4l2_vp9_mv_probs,
    }
}

constants! {
    VP9_LOOP_FILTER_FLAG_DELTA_ENABLED: u8 = 0x1, "V4L2_VP9_LOOP_FILTER_FLAG_DELTA_ENABLED";
    VP9_LOOP_FILTER_FLAG_DELTA_UPDATE: u8 = 0x2, "V4L2_VP9_LOOP_FILTER_FLAG_DELTA_UPDATE";
    VP9_SEGMENTATION_FLAG_ENABLED: u8 = 0x1, "V4L2_VP9_SEGMENTATION_FLAG_ENABLED";
    VP9_SEGMENTATION_FLAG_UPDATE_MAP: u8 = 0x2, "V4L2_VP9_SEGMENTATION_FLAG_UPDATE_MAP";
    VP9_SEGMENTATION_FLAG_TEMPORAL_UPDATE: u8 = 0x4, "V4L2_VP9_SEGMENTATION_FLAG_TEMPORAL_UPDATE";
    VP9_SEGMENTATION_FLAG_UPDATE_DATA: u8 = 0x8, "V4L2_VP9_SEGMENTATION_FLAG_UPDATE_DATA";
    VP9_SEGMENTATION_FLAG_ABS_OR_DELTA_UPDATE: u8 = 0x10, "V4L2_VP9_SEGMENTATION_FLAG_ABS_OR_DELTA_UPDATE";
    VP9_SEG_LVL_ALT_Q: usize = 0, "V4L2_VP9_SEG_LVL_ALT_Q";
    VP9_SEG_LVL_ALT_L: usize = 1, "V4L2_VP9_SEG_LVL_ALT_L";
    VP9_SEG_LVL_REF_FRAME: usize = 2, "V4L2_VP9_SEG_LVL_REF_FRAME";
    VP9_SEG_LVL_SKIP: usize = 3, "V4L2_VP9_SEG_LVL_SKIP";
    VP9_SEG_LVL_MAX: usize = 4, "V4L2_VP9_SEG_LVL_MAX";
    VP9_SEGMENT_FEATURE_ENABLED_MASK: u8 = 15, "V4L2_VP9_SEGMENT_FEATURE_ENABLED_MASK";
    VP9_FRAME_FLAG_KEY_FRAME: u32 = 0x1, "V4L2_VP9_FRAME_FLAG_KEY_FRAME";
    VP9_FRAME_FLAG_SHOW_FRAME: u32 = 0x2, "V4L2_VP9_FRAME_FLAG_SHOW_FRAME";
    VP9_FRAME_FLAG_ERROR_RESILIENT: u32 = 0x4, "V4L2_VP9_FRAME_FLAG_ERROR_RESILIENT";
    VP9_FRAME_FLAG_INTRA_ONLY: u32 = 0x8, "V4L2_VP9_FRAME_FLAG_INTRA_ONLY";
    VP9_FRAME_FLAG_ALLOW_HIGH_PREC_MV: u32 = 0x10, "V4L2_VP9_FRAME_FLAG_ALLOW_HIGH_PREC_MV";
    VP9_FRAME_FLAG_REFRESH_FRAME_CTX: u32 = 0x20, "V4L2_VP9_FRAME_FLAG_REFRESH_FRAME_CTX";
    VP9_FRAME_FLAG_PARALLEL_DEC_MODE: u32 = 0x40, "V4L2_VP9_FRAME_FLAG_PARALLEL_DEC_MODE";
    VP9_FRAME_FLAG_X_SUBSAMPLING: u32 = 0x80, "V4L2_VP9_FRAME_FLAG_X_SUBSAMPLING";
    VP9_FRAME_FLAG_Y_SUBSAMPLING: u32 = 0x100, "V4L2_VP9_FRAME_FLAG_Y_SUBSAMPLING";
    VP9_FRAME_FLAG_COLOR_RANGE_FULL_SWING: u32 = 0x200, "V4L2_VP9_FRAME_FLAG_COLOR_RANGE_FULL_SWING";
    VP9_SIGN_BIAS_LAST: u8 = 1, "V4L2_VP9_SIGN_BIAS_LAST";
    VP9_SIGN_BIAS_GOLDEN: u8 = 2, "V4L2_VP9_SIGN_BIAS_GOLDEN";
    VP9_SIGN_BIAS_ALT: u8 = 4, "V4L2_VP9_SIGN_BIAS_ALT";
    VP9_RESET_FRAME_CTX_NONE: u8 = 0, "V4L2_VP9_RESET_FRAME_CTX_NONE";
    VP9_RESET_FRAME_CTX_SPEC: u8 = 1, "V4L2_VP9_RESET_FRAME_CTX_SPEC";
    VP9_RESET_FRAME_CTX_ALL: u8 = 2, "V4L2_VP9_RESET_FRAME_CTX_ALL";
    VP9_INTERP_FILTER_EIGHTTAP: u8 = 0, "V4L2_VP9_INTERP_FILTER_EIGHTTAP";
    VP9_INTERP_FILTER_EIGHTTAP_SMOOTH: u8 = 1, "V4L2_VP9_INTERP_FILTER_EIGHTTAP_SMOOTH";
    VP9_INTERP_FILTER_EIGHTTAP_SHARP: u8 = 2, "V4L2_VP9_INTERP_FILTER_EIGHTTAP_SHARP";
    VP9_INTERP_FILTER_BILINEAR: u8 = 3, "V4L2_VP9_INTERP_FILTER_BILINEAR";
    VP9_INTERP_FILTER_SWITCHABLE: u8 = 4, "V4L2_VP9_INTERP_FILTER_SWITCHABLE";
    VP9_REFERENCE_MODE_SINGLE_REFERENCE: u8 = 0, "V4L2_VP9_REFERENCE_MODE_SINGLE_REFERENCE";
    VP9_REFERENCE_MODE_COMPOUND_REFERENCE: u8 = 1, "V4L2_VP9_REFERENCE_MODE_COMPOUND_REFERENCE";
    VP9_REFERENCE_MODE_SELECT: u8 = 2, "V4L2_VP9_REFERENCE_MODE_SELECT";
    VP9_PROFILE_MAX: u8 = 3, "V4L2_VP9_PROFILE_MAX";
    VP9_NUM_FRAME_CTX: usize = 4, "V4L2_VP9_NUM_FRAME_CTX";
    VP9_TX_MODE_ONLY_4X4: u8 = 0, "V4L2_VP9_TX_MODE_ONLY_4X4";
    VP9_TX_MODE_ALLOW_8X8: u8 = 1, "V4L2_VP9_TX_MODE_ALLOW_8X8";
    VP9_TX_MODE_ALLOW_16X16: u8 = 2, "V4L2_VP9_TX_MODE_ALLOW_16X16";
    VP9_TX_MODE_ALLOW_32X32: u8 = 3, "V4L2_VP9_TX_MODE_ALLOW_32X32";
    VP9_TX_MODE_SELECT: u8 = 4, "V4L2_VP9_TX_MODE_SELECT";
}
