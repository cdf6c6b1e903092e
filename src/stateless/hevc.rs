//! The controls of HEVC.

structures! {
    v4l2_ctrl_hevc_sps = 0x00a40a90, "V4L2_CID_STATELESS_HEVC_SPS" {
        video_parameter_set_id: u8, seq_parameter_set_id: u8, pic_width_in_luma_samples: u16,
        pic_height_in_luma_samples: u16, bit_depth_luma_minus8: u8, bit_depth_chroma_minus8: u8,
        log2_max_pic_order_cnt_lsb_minus4: u8, sps_max_dec_pic_buffering_minus1: u8,
        sps_max_num_reorder_pics: u8, sps_max_latency_increase_plus1: u8,
        log2_min_luma_coding_block_size_minus3: u8, log2_diff_max_min_luma_coding_block_size: u8,
        log2_min_luma_transform_block_size_minus2: u8,
        log2_diff_max_min_luma_transform_block_size: u8, max_transform_hierarchy_depth_inter: u8,
        max_transform_hierarchy_depth_intra: u8, pcm_sample_bit_depth_luma_minus1: u8,
        pcm_sample_bit_depth_chroma_minus1: u8, log2_min_pcm_luma_coding_block_size_minus3: u8,
        log2_diff_max_min_pcm_luma_coding_block_size: u8, num_short_term_ref_pic_sets: u8,
        num_long_term_ref_pics_sps: u8, chroma_format_idc: u8, sps_max_sub_layers_minus1: u8,
        reserved: [u8; 6], flags: u64,
    }
    v4l2_ctrl_hevc_pps = 0x00a40a91, "V4L2_CID_STATELESS_HEVC_PPS" {
        pic_parameter_set_id: u8, num_extra_slice_header_bits: u8,
        num_ref_idx_l0_default_active_minus1: u8, num_ref_idx_l1_default_active_minus1: u8,
        init_qp_minus26: i8, diff_cu_qp_delta_depth: u8, pps_cb_qp_offset: i8, pps_cr_qp_offset: i8,
        num_tile_columns_minus1: u8, num_tile_rows_minus1: u8, column_width_minus1: [u8; 20],
        row_height_minus1: [u8; 22], pps_beta_offset_div2: i8, pps_tc_offset_div2: i8,
        log2_parallel_merge_level_minus2: u8, reserved: u8, flags: u64,
    }
    v4l2_hevc_dpb_entry {
        timestamp: u64, flags: u8, field_pic: u8, reserved: u16, pic_order_cnt_val: i32,
    }
    v4l2_hevc_pred_weight_table {
        delta_luma_weight_l0: [i8; 16], luma_offset_l0: [i8; 16],
        delta_chroma_weight_l0: [[i8; 2]; 16], chroma_offset_l0: [[i8; 2]; 16],
        delta_luma_weight_l1: [i8; 16], luma_offset_l1: [i8; 16],
        delta_chroma_weight_l1: [[i8; 2]; 16], chroma_offset_l1: [[i8; 2]; 16],
        luma_log2_weight_denom: u8, delta_chroma_log2_weight_denom: i8,
    }
    v4l2_ctrl_hevc_slice_params = 0x00a40a92, "V4L2_CID_STATELESS_HEVC_SLICE_PARAMS" {
        bit_size: u32, data_byte_offset: u32, num_entry_point_offsets: u32, nal_unit_type: u8,
        nuh_temporal_id_plus1: u8, slice_type: u8, colour_plane_id: u8, slice_pic_order_cnt: i32,
        num_ref_idx_l0_active_minus1: u8, num_ref_idx_l1_active_minus1: u8, collocated_ref_idx: u8,
        five_minus_max_num_merge_cand: u8, slice_qp_delta: i8, slice_cb_qp_offset: i8,
        slice_cr_qp_offset: i8, slice_act_y_qp_offset: i8, slice_act_cb_qp_offset: i8,
        slice_act_cr_qp_offset: i8, slice_beta_offset_div2: i8, slice_tc_offset_div2: i8,
        pic_struct: u8, reserved0: [u8; 3], slice_segment_addr: u32, ref_idx_l0: [u8; 16],
        ref_idx_l1: [u8; 16], short_term_ref_pic_set_size: u16, long_term_ref_pic_set_size: u16,
        pred_weight_table: v4l2_hevc_pred_weight_table, reserved1: [u8; 2], flags: u64,
    }
    v4l2_ctrl_hevc_decode_params = 0x00a40a94, "V4L2_CID_STATELESS_HEVC_DECODE_PARAMS" {
        pic_order_cnt_val: i32, short_term_ref_pic_set_size: u16, long_term_ref_pic_set_size: u16,
        num_active_dpb_entries: u8, num_poc_st_curr_before: u8, num_poc_st_curr_after: u8,
        num_poc_lt_curr: u8, poc_st_curr_before: [u8; 16], poc_st_curr_after: [u8; 16],
        poc_lt_curr: [u8; 16], num_delta_pocs_of_ref_rps_idx: u8, reserved: [u8; 3],
        dpb: [v4l2_hevc_dpb_entry; 16], flags: u64,
    }
    v4l2_ctrl_hevc_scaling_matrix = 0x00a40a93, "V4L2_CID_STATELESS_HEVC_SCALING_MATRIX" {
        scaling_list_4x4: [[u8; 16]; 6], scaling_list_8x8: [[u8; 64]; 6],
        scaling_list_16x16: [[u8; 64]; 6], scaling_list_32x32: [[u8; 64]; 2],
        scaling_list_dc_coef_16x16: [u8; 6], scaling_list_dc_coef_32x32: [u8; 2],
    }
    v4l2_ctrl_hevc_ext_sps_st_rps = 0x00a40a98, "V4L2_CID_STATELESS_HEVC_EXT_SPS_ST_RPS" {
        delta_idx_minus1: u8, delta_rps_sign: u8, num_negative_pics: u8, num_positive_pics: u8,
        used_by_curr_pic: u32, use_delta_flag: u32, abs_delta_rps_minus1: u16,
        delta_poc_s0_minus1: [u16; 16], delta_poc_s1_minus1: [u16; 16], flags: u16,
    }
    v4l2_ctrl_hevc_ext_sps_lt_rps = 0x00a40a99, "V4L2_CID_STATELESS_HEVC_EXT_SPS_LT_RPS" {
        lt_ref_pic_poc_lsb_sps: u16, flags: u16,
    }
}

constants! {
    HEVC_DECODE_MODE_SLICE_BASED: i64 = 0, "V4L2_STATELESS_HEVC_DECODE_MODE_SLICE_BASED";
    HEVC_DECODE_MODE_FRAME_BASED: i64 = 1, "V4L2_STATELESS_HEVC_DECODE_MODE_FRAME_BASED";
    HEVC_START_CODE_NONE: i64 = 0, "V4L2_STATELESS_HEVC_START_CODE_NONE";
    HEVC_START_CODE_ANNEX_B: i64 = 1, "V4L2_STATELESS_HEVC_START_CODE_ANNEX_B";
    HEVC_SLICE_TYPE_B: u8 = 0, "V4L2_HEVC_SLICE_TYPE_B";
    HEVC_SLICE_TYPE_P: u8 = 1, "V4L2_HEVC_SLICE_TYPE_P";
    HEVC_SLICE_TYPE_I: u8 = 2, "V4L2_HEVC_SLICE_TYPE_I";
    HEVC_SPS_FLAG_SEPARATE_COLOUR_PLANE: u64 = 0x1, "V4L2_HEVC_SPS_FLAG_SEPARATE_COLOUR_PLANE";
    HEVC_SPS_FLAG_SCALING_LIST_ENABLED: u64 = 0x2, "V4L2_HEVC_SPS_FLAG_SCALING_LIST_ENABLED";
    HEVC_SPS_FLAG_AMP_ENABLED: u64 = 0x4, "V4L2_HEVC_SPS_FLAG_AMP_ENABLED";
    HEVC_SPS_FLAG_SAMPLE_ADAPTIVE_OFFSET: u64 = 0x8, "V4L2_HEVC_SPS_FLAG_SAMPLE_ADAPTIVE_OFFSET";
    HEVC_SPS_FLAG_PCM_ENABLED: u64 = 0x10, "V4L2_HEVC_SPS_FLAG_PCM_ENABLED";
    HEVC_SPS_FLAG_PCM_LOOP_FILTER_DISABLED: u64 = 0x20, "V4L2_HEVC_SPS_FLAG_PCM_LOOP_FILTER_DISABLED";
    HEVC_SPS_FLAG_LONG_TERM_REF_PICS_PRESENT: u64 = 0x40, "V4L2_HEVC_SPS_FLAG_LONG_TERM_REF_PICS_PRESENT";
    HEVC_SPS_FLAG_SPS_TEMPORAL_MVP_ENABLED: u64 = 0x80, "V4L2_HEVC_SPS_FLAG_SPS_TEMPORAL_MVP_ENABLED";
    HEVC_SPS_FLAG_STRONG_INTRA_SMOOTHING_ENABLED: u64 = 0x100, "V4L2_HEVC_SPS_FLAG_STRONG_INTRA_SMOOTHING_ENABLED";
    HEVC_PPS_FLAG_DEPENDENT_SLICE_SEGMENT_ENABLED: u64 = 0x1, "V4L2_HEVC_PPS_FLAG_DEPENDENT_SLICE_SEGMENT_ENABLED";
    HEVC_PPS_FLAG_OUTPUT_FLAG_PRESENT: u64 = 0x2, "V4L2_HEVC_PPS_FLAG_OUTPUT_FLAG_PRESENT";
    HEVC_PPS_FLAG_SIGN_DATA_HIDING_ENABLED: u64 = 0x4, "V4L2_HEVC_PPS_FLAG_SIGN_DATA_HIDING_ENABLED";
    HEVC_PPS_FLAG_CABAC_INIT_PRESENT: u64 = 0x8, "V4L2_HEVC_PPS_FLAG_CABAC_INIT_PRESENT";
    HEVC_PPS_FLAG_CONSTRAINED_INTRA_PRED: u64 = 0x10, "V4L2_HEVC_PPS_FLAG_CONSTRAINED_INTRA_PRED";
    HEVC_PPS_FLAG_TRANSFORM_SKIP_ENABLED: u64 = 0x20, "V4L2_HEVC_PPS_FLAG_TRANSFORM_SKIP_ENABLED";
    HEVC_PPS_FLAG_CU_QP_DELTA_ENABLED: u64 = 0x40, "V4L2_HEVC_PPS_FLAG_CU_QP_DELTA_ENABLED";
    HEVC_PPS_FLAG_PPS_SLICE_CHROMA_QP_OFFSETS_PRESENT: u64 = 0x80, "V4L2_HEVC_PPS_FLAG_PPS_SLICE_CHROMA_QP_OFFSETS_PRESENT";
    HEVC_PPS_FLAG_WEIGHTED_PRED: u64 = 0x100, "V4L2_HEVC_PPS_FLAG_WEIGHTED_PRED";
    HEVC_PPS_FLAG_WEIGHTED_BIPRED: u64 = 0x200, "V4L2_HEVC_PPS_FLAG_WEIGHTED_BIPRED";
    HEVC_PPS_FLAG_TRANSQUANT_BYPASS_ENABLED: u64 = 0x400, "V4L2_HEVC_PPS_FLAG_TRANSQUANT_BYPASS_ENABLED";
    HEVC_PPS_FLAG_TILES_ENABLED: u64 = 0x800, "V4L2_HEVC_PPS_FLAG_TILES_ENABLED";
    HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED: u64 = 0x1000, "V4L2_HEVC_PPS_FLAG_ENTROPY_CODING_SYNC_ENABLED";
    HEVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES_ENABLED: u64 = 0x2000, "V4L2_HEVC_PPS_FLAG_LOOP_FILTER_ACROSS_TILES_ENABLED";
    HEVC_PPS_FLAG_PPS_LOOP_FILTER_ACROSS_SLICES_ENABLED: u64 = 0x4000, "V4L2_HEVC_PPS_FLAG_PPS_LOOP_FILTER_ACROSS_SLICES_ENABLED";
    HEVC_PPS_FLAG_DEBLOCKING_FILTER_OVERRIDE_ENABLED: u64 = 0x8000, "V4L2_HEVC_PPS_FLAG_DEBLOCKING_FILTER_OVERRIDE_ENABLED";
    HEVC_PPS_FLAG_PPS_DISABLE_DEBLOCKING_FILTER: u64 = 0x10000, "V4L2_HEVC_PPS_FLAG_PPS_DISABLE_DEBLOCKING_FILTER";
    HEVC_PPS_FLAG_LISTS_MODIFICATION_PRESENT: u64 = 0x20000, "V4L2_HEVC_PPS_FLAG_LISTS_MODIFICATION_PRESENT";
    HEVC_PPS_FLAG_SLICE_SEGMENT_HEADER_EXTENSION_PRESENT: u64 = 0x40000, "V4L2_HEVC_PPS_FLAG_SLICE_SEGMENT_HEADER_EXTENSION_PRESENT";
    HEVC_PPS_FLAG_DEBLOCKING_FILTER_CONTROL_PRESENT: u64 = 0x80000, "V4L2_HEVC_PPS_FLAG_DEBLOCKING_FILTER_CONTROL_PRESENT";
    HEVC_PPS_FLAG_UNIFORM_SPACING: u64 = 0x100000, "V4L2_HEVC_PPS_FLAG_UNIFORM_SPACING";
    HEVC_DPB_ENTRY_LONG_TERM_REFERENCE: u8 = 1, "V4L2_HEVC_DPB_ENTRY_LONG_TERM_REFERENCE";
    HEVC_SEI_PIC_STRUCT_FRAME: u8 = 0, "V4L2_HEVC_SEI_PIC_STRUCT_FRAME";
    HEVC_SEI_PIC_STRUCT_TOP_FIELD: u8 = 1, "V4L2_HEVC_SEI_PIC_STRUCT_TOP_FIELD";
    HEVC_SEI_PIC_STRUCT_BOTTOM_FIELD: u8 = 2, "V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_FIELD";
    HEVC_SEI_PIC_STRUCT_TOP_BOTTOM: u8 = 3, "V4L2_HEVC_SEI_PIC_STRUCT_TOP_BOTTOM";
    HEVC_SEI_PIC_STRUCT_BOTTOM_TOP: u8 = 4, "V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_TOP";
    HEVC_SEI_PIC_STRUCT_TOP_BOTTOM_TOP: u8 = 5, "V4L2_HEVC_SEI_PIC_STRUCT_TOP_BOTTOM_TOP";
    HEVC_SEI_PIC_STRUCT_BOTTOM_TOP_BOTTOM: u8 = 6, "V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_TOP_BOTTOM";
    HEVC_SEI_PIC_STRUCT_FRAME_DOUBLING: u8 = 7, "V4L2_HEVC_SEI_PIC_STRUCT_FRAME_DOUBLING";
    HEVC_SEI_PIC_STRUCT_FRAME_TRIPLING: u8 = 8, "V4L2_HEVC_SEI_PIC_STRUCT_FRAME_TRIPLING";
    HEVC_SEI_PIC_STRUCT_TOP_PAIRED_PREVIOUS_BOTTOM: u8 = 9, "V4L2_HEVC_SEI_PIC_STRUCT_TOP_PAIRED_PREVIOUS_BOTTOM";
    HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_PREVIOUS_TOP: u8 = 10, "V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_PREVIOUS_TOP";
    HEVC_SEI_PIC_STRUCT_TOP_PAIRED_NEXT_BOTTOM: u8 = 11, "V4L2_HEVC_SEI_PIC_STRUCT_TOP_PAIRED_NEXT_BOTTOM";
    HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_NEXT_TOP: u8 = 12, "V4L2_HEVC_SEI_PIC_STRUCT_BOTTOM_PAIRED_NEXT_TOP";
    HEVC_DPB_ENTRIES_NUM_MAX: usize = 16, "V4L2_HEVC_DPB_ENTRIES_NUM_MAX";
    HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_LUMA: u64 = 0x1, "V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_LUMA";
    HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_CHROMA: u64 = 0x2, "V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_SAO_CHROMA";
    HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED: u64 = 0x4, "V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_TEMPORAL_MVP_ENABLED";
    HEVC_SLICE_PARAMS_FLAG_MVD_L1_ZERO: u64 = 0x8, "V4L2_HEVC_SLICE_PARAMS_FLAG_MVD_L1_ZERO";
    HEVC_SLICE_PARAMS_FLAG_CABAC_INIT: u64 = 0x10, "V4L2_HEVC_SLICE_PARAMS_FLAG_CABAC_INIT";
    HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0: u64 = 0x20, "V4L2_HEVC_SLICE_PARAMS_FLAG_COLLOCATED_FROM_L0";
    HEVC_SLICE_PARAMS_FLAG_USE_INTEGER_MV: u64 = 0x40, "V4L2_HEVC_SLICE_PARAMS_FLAG_USE_INTEGER_MV";
    HEVC_SLICE_PARAMS_FLAG_SLICE_DEBLOCKING_FILTER_DISABLED: u64 = 0x80, "V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_DEBLOCKING_FILTER_DISABLED";
    HEVC_SLICE_PARAMS_FLAG_SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED: u64 = 0x100, "V4L2_HEVC_SLICE_PARAMS_FLAG_SLICE_LOOP_FILTER_ACROSS_SLICES_ENABLED";
    HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT: u64 = 0x200, "V4L2_HEVC_SLICE_PARAMS_FLAG_DEPENDENT_SLICE_SEGMENT";
    HEVC_DECODE_PARAM_FLAG_IRAP_PIC: u64 = 0x1, "V4L2_HEVC_DECODE_PARAM_FLAG_IRAP_PIC";
    HEVC_DECODE_PARAM_FLAG_IDR_PIC: u64 = 0x2, "V4L2_HEVC_DECODE_PARAM_FLAG_IDR_PIC";
    HEVC_DECODE_PARAM_FLAG_NO_OUTPUT_OF_PRIOR: u64 = 0x4, "V4L2_HEVC_DECODE_PARAM_FLAG_NO_OUTPUT_OF_PRIOR";
    HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED: u16 = 0x1, "V4L2_HEVC_EXT_SPS_ST_RPS_FLAG_INTER_REF_PIC_SET_PRED";
    HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT: u16 = 0x1, "V4L2_HEVC_EXT_SPS_LT_RPS_FLAG_USED_LT";
}

control_ids! {
    HEVC_DECODE_MODE = 0x00a40a95, "V4L2_CID_STATELESS_HEVC_DECODE_MODE";
    HEVC_START_CODE = 0x00a40a96, "V4L2_CID_STATELESS_HEVC_START_CODE";
    HEVC_ENTRY_POINT_OFFSETS = 0x00a40a97, "V4L2_CID_STATELESS_HEVC_ENTRY_POINT_OFFSETS";
}
