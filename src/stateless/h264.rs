//! The controls of H.264.

structures! {
    v4l2_ctrl_h264_sps = 0x00a40902, "V4L2_CID_STATELESS_H264_SPS" {
        profile_idc: u8, constraint_set_flags: u8, level_idc: u8, seq_parameter_set_id: u8,
        chroma_format_idc: u8, bit_depth_luma_minus8: u8, bit_depth_chroma_minus8: u8,
        log2_max_frame_num_minus4: u8, pic_order_cnt_type: u8,
        log2_max_pic_order_cnt_lsb_minus4: u8, max_num_ref_frames: u8,
        num_ref_frames_in_pic_order_cnt_cycle: u8, offset_for_ref_frame: [i32; 255],
        offset_for_non_ref_pic: i32, offset_for_top_to_bottom_field: i32,
        pic_width_in_mbs_minus1: u16, pic_height_in_map_units_minus1: u16, flags: u32,
    }
    v4l2_ctrl_h264_pps = 0x00a40903, "V4L2_CID_STATELESS_H264_PPS" {
        pic_parameter_set_id: u8, seq_parameter_set_id: u8, num_slice_groups_minus1: u8,
        num_ref_idx_l0_default_active_minus1: u8, num_ref_idx_l1_default_active_minus1: u8,
        weighted_bipred_idc: u8, pic_init_qp_minus26: i8, pic_init_qs_minus26: i8,
        chroma_qp_index_offset: i8, second_chroma_qp_index_offset: i8, flags: u16,
    }
    v4l2_ctrl_h264_scaling_matrix = 0x00a40904, "V4L2_CID_STATELESS_H264_SCALING_MATRIX" {
        scaling_list_4x4: [[u8; 16]; 6], scaling_list_8x8: [[u8; 64]; 6],
    }
    v4l2_h264_weight_factors {
        luma_weight: [i16; 32], luma_offset: [i16; 32], chroma_weight: [[i16; 2]; 32],
        chroma_offset: [[i16; 2]; 32],
    }
    v4l2_ctrl_h264_pred_weights = 0x00a40905, "V4L2_CID_STATELESS_H264_PRED_WEIGHTS" {
        luma_log2_weight_denom: u16, chroma_log2_weight_denom: u16,
        weight_factors: [v4l2_h264_weight_factors; 2],
    }
    v4l2_h264_reference {
        fields: u8, index: u8,
    }
    v4l2_ctrl_h264_slice_params = 0x00a40906, "V4L2_CID_STATELESS_H264_SLICE_PARAMS" {
        header_bit_size: u32, first_mb_in_slice: u32, slice_type: u8, colour_plane_id: u8,
        redundant_pic_cnt: u8, cabac_init_idc: u8, slice_qp_delta: i8, slice_qs_delta: i8,
        disable_deblocking_filter_idc: u8, slice_alpha_c0_offset_div2: i8,
        slice_beta_offset_div2: i8, num_ref_idx_l0_active_minus1: u8,
        num_ref_idx_l1_active_minus1: u8, reserved: u8, ref_pic_list0: [v4l2_h264_reference; 32],
        ref_pic_list1: [v4l2_h264_reference; 32], flags: u32,
    }
    v4l2_h264_dpb_entry {
        reference_ts: u64, pic_num: u32, frame_num: u16, fields: u8, reserved: [u8; 5],
        top_field_order_cnt: i32, bottom_field_order_cnt: i32, flags: u32,
    }
    v4l2_ctrl_h264_decode_params = 0x00a40907, "V4L2_CID_STATELESS_H264_DECODE_PARAMS" {
        dpb: [v4l2_h264_dpb_entry; 16], nal_ref_idc: u16, frame_num: u16, top_field_order_cnt: i32,
        bottom_field_order_cnt: i32, idr_pic_id: u16, pic_order_cnt_lsb: u16,
        delta_pic_order_cnt_bottom: i32, delta_pic_order_cnt0: i32, delta_pic_order_cnt1: i32,
        dec_ref_pic_marking_bit_size: u32, pic_order_cnt_bit_size: u32,
        slice_group_change_cycle: u32, reserved: u32, flags: u32,
    }
}

constants! {
    H264_DECODE_MODE_SLICE_BASED: i64 = 0, "V4L2_STATELESS_H264_DECODE_MODE_SLICE_BASED";
    H264_DECODE_MODE_FRAME_BASED: i64 = 1, "V4L2_STATELESS_H264_DECODE_MODE_FRAME_BASED";
    H264_START_CODE_NONE: i64 = 0, "V4L2_STATELESS_H264_START_CODE_NONE";
    H264_START_CODE_ANNEX_B: i64 = 1, "V4L2_STATELESS_H264_START_CODE_ANNEX_B";
    H264_SPS_CONSTRAINT_SET0_FLAG: u8 = 0x1, "V4L2_H264_SPS_CONSTRAINT_SET0_FLAG";
    H264_SPS_CONSTRAINT_SET1_FLAG: u8 = 0x2, "V4L2_H264_SPS_CONSTRAINT_SET1_FLAG";
    H264_SPS_CONSTRAINT_SET2_FLAG: u8 = 0x4, "V4L2_H264_SPS_CONSTRAINT_SET2_FLAG";
    H264_SPS_CONSTRAINT_SET3_FLAG: u8 = 0x8, "V4L2_H264_SPS_CONSTRAINT_SET3_FLAG";
    H264_SPS_CONSTRAINT_SET4_FLAG: u8 = 0x10, "V4L2_H264_SPS_CONSTRAINT_SET4_FLAG";
    H264_SPS_CONSTRAINT_SET5_FLAG: u8 = 0x20, "V4L2_H264_SPS_CONSTRAINT_SET5_FLAG";
    H264_SPS_FLAG_SEPARATE_COLOUR_PLANE: u32 = 0x1, "V4L2_H264_SPS_FLAG_SEPARATE_COLOUR_PLANE";
    H264_SPS_FLAG_QPPRIME_Y_ZERO_TRANSFORM_BYPASS: u32 = 0x2, "V4L2_H264_SPS_FLAG_QPPRIME_Y_ZERO_TRANSFORM_BYPASS";
    H264_SPS_FLAG_DELTA_PIC_ORDER_ALWAYS_ZERO: u32 = 0x4, "V4L2_H264_SPS_FLAG_DELTA_PIC_ORDER_ALWAYS_ZERO";
    H264_SPS_FLAG_GAPS_IN_FRAME_NUM_VALUE_ALLOWED: u32 = 0x8, "V4L2_H264_SPS_FLAG_GAPS_IN_FRAME_NUM_VALUE_ALLOWED";
    H264_SPS_FLAG_FRAME_MBS_ONLY: u32 = 0x10, "V4L2_H264_SPS_FLAG_FRAME_MBS_ONLY";
    H264_SPS_FLAG_MB_ADAPTIVE_FRAME_FIELD: u32 = 0x20, "V4L2_H264_SPS_FLAG_MB_ADAPTIVE_FRAME_FIELD";
    H264_SPS_FLAG_DIRECT_8X8_INFERENCE: u32 = 0x40, "V4L2_H264_SPS_FLAG_DIRECT_8X8_INFERENCE";
    H264_PPS_FLAG_ENTROPY_CODING_MODE: u16 = 0x1, "V4L2_H264_PPS_FLAG_ENTROPY_CODING_MODE";
    H264_PPS_FLAG_BOTTOM_FIELD_PIC_ORDER_IN_FRAME_PRESENT: u16 = 0x2, "V4L2_H264_PPS_FLAG_BOTTOM_FIELD_PIC_ORDER_IN_FRAME_PRESENT";
    H264_PPS_FLAG_WEIGHTED_PRED: u16 = 0x4, "V4L2_H264_PPS_FLAG_WEIGHTED_PRED";
    H264_PPS_FLAG_DEBLOCKING_FILTER_CONTROL_PRESENT: u16 = 0x8, "V4L2_H264_PPS_FLAG_DEBLOCKING_FILTER_CONTROL_PRESENT";
    H264_PPS_FLAG_CONSTRAINED_INTRA_PRED: u16 = 0x10, "V4L2_H264_PPS_FLAG_CONSTRAINED_INTRA_PRED";
    H264_PPS_FLAG_REDUNDANT_PIC_CNT_PRESENT: u16 = 0x20, "V4L2_H264_PPS_FLAG_REDUNDANT_PIC_CNT_PRESENT";
    H264_PPS_FLAG_TRANSFORM_8X8_MODE: u16 = 0x40, "V4L2_H264_PPS_FLAG_TRANSFORM_8X8_MODE";
    H264_PPS_FLAG_SCALING_MATRIX_PRESENT: u16 = 0x80, "V4L2_H264_PPS_FLAG_SCALING_MATRIX_PRESENT";
    H264_TOP_FIELD_REF: u8 = 1, "V4L2_H264_TOP_FIELD_REF";
    H264_BOTTOM_FIELD_REF: u8 = 2, "V4L2_H264_BOTTOM_FIELD_REF";
    H264_FRAME_REF: u8 = 3, "V4L2_H264_FRAME_REF";
    H264_NUM_DPB_ENTRIES: usize = 16, "V4L2_H264_NUM_DPB_ENTRIES";
    H264_REF_LIST_LEN: usize = 32, "V4L2_H264_REF_LIST_LEN";
    H264_SLICE_TYPE_P: u8 = 0, "V4L2_H264_SLICE_TYPE_P";
    H264_SLICE_TYPE_B: u8 = 1, "V4L2_H264_SLICE_TYPE_B";
    H264_SLICE_TYPE_I: u8 = 2, "V4L2_H264_SLICE_TYPE_I";
    H264_SLICE_TYPE_SP: u8 = 3, "V4L2_H264_SLICE_TYPE_SP";
    H264_SLICE_TYPE_SI: u8 = 4, "V4L2_H264_SLICE_TYPE_SI";
    H264_SLICE_FLAG_DIRECT_SPATIAL_MV_PRED: u32 = 0x1, "V4L2_H264_SLICE_FLAG_DIRECT_SPATIAL_MV_PRED";
    H264_SLICE_FLAG_SP_FOR_SWITCH: u32 = 0x2, "V4L2_H264_SLICE_FLAG_SP_FOR_SWITCH";
    H264_DPB_ENTRY_FLAG_VALID: u32 = 0x1, "V4L2_H264_DPB_ENTRY_FLAG_VALID";
    H264_DPB_ENTRY_FLAG_ACTIVE: u32 = 0x2, "V4L2_H264_DPB_ENTRY_FLAG_ACTIVE";
    H264_DPB_ENTRY_FLAG_LONG_TERM: u32 = 0x4, "V4L2_H264_DPB_ENTRY_FLAG_LONG_TERM";
    H264_DPB_ENTRY_FLAG_FIELD: u32 = 0x8, "V4L2_H264_DPB_ENTRY_FLAG_FIELD";
    H264_DECODE_PARAM_FLAG_IDR_PIC: u32 = 0x1, "V4L2_H264_DECODE_PARAM_FLAG_IDR_PIC";
    H264_DECODE_PARAM_FLAG_FIELD_PIC: u32 = 0x2, "V4L2_H264_DECODE_PARAM_FLAG_FIELD_PIC";
    H264_DECODE_PARAM_FLAG_BOTTOM_FIELD: u32 = 0x4, "V4L2_H264_DECODE_PARAM_FLAG_BOTTOM_FIELD";
    H264_DECODE_PARAM_FLAG_PFRAME: u32 = 0x8, "V4L2_H264_DECODE_PARAM_FLAG_PFRAME";
    H264_DECODE_PARAM_FLAG_BFRAME: u32 = 0x10, "V4L2_H264_DECODE_PARAM_FLAG_BFRAME";
}

control_ids! {
    H264_DECODE_MODE = 0x00a40900, "V4L2_CID_STATELESS_H264_DECODE_MODE";
    H264_START_CODE = 0x00a40901, "V4L2_CID_STATELESS_H264_START_CODE";
}
