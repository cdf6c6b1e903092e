// The layout of the stateless decoders' controls, in the form of sys/layouts.rs.
layouts! {
    v4l2_ctrl_h264_sps 1048, 4 => {
        profile_idc @ 0, 1; constraint_set_flags @ 1, 1; level_idc @ 2, 1;
        seq_parameter_set_id @ 3, 1; chroma_format_idc @ 4, 1; bit_depth_luma_minus8 @ 5, 1;
        bit_depth_chroma_minus8 @ 6, 1; log2_max_frame_num_minus4 @ 7, 1; pic_order_cnt_type @ 8, 1;
        log2_max_pic_order_cnt_lsb_minus4 @ 9, 1; max_num_ref_frames @ 10, 1;
        num_ref_frames_in_pic_order_cnt_cycle @ 11, 1; offset_for_ref_frame @ 12, 1020;
        offset_for_non_ref_pic @ 1032, 4; offset_for_top_to_bottom_field @ 1036, 4;
        pic_width_in_mbs_minus1 @ 1040, 2; pic_height_in_map_units_minus1 @ 1042, 2;
        flags @ 1044, 4;
    }
    v4l2_ctrl_h264_pps 12, 2 => {
        pic_parameter_set_id @ 0, 1; seq_parameter_set_id @ 1, 1; num_slice_groups_minus1 @ 2, 1;
        num_ref_idx_l0_default_active_minus1 @ 3, 1; num_ref_idx_l1_default_active_minus1 @ 4, 1;
        weighted_bipred_idc @ 5, 1; pic_init_qp_minus26 @ 6, 1; pic_init_qs_minus26 @ 7, 1;
        chroma_qp_index_offset @ 8, 1; second_chroma_qp_index_offset @ 9, 1; flags @ 10, 2;
    }
    v4l2_ctrl_h264_scaling_matrix 480, 1 => {
        scaling_list_4x4 @ 0, 96; scaling_list_8x8 @ 96, 384;
    }
    v4l2_h264_weight_factors 384, 2 => {
        luma_weight @ 0, 64; luma_offset @ 64, 64; chroma_weight @ 128, 128;
        chroma_offset @ 256, 128;
    }
    v4l2_ctrl_h264_pred_weights 772, 2 => {
        luma_log2_weight_denom @ 0, 2; chroma_log2_weight_denom @ 2, 2; weight_factors @ 4, 768;
    }
    v4l2_h264_reference 2, 1 => {
        fields @ 0, 1; index @ 1, 1;
    }
    v4l2_ctrl_h264_slice_params 152, 4 => {
        header_bit_size @ 0, 4; first_mb_in_slice @ 4, 4; slice_type @ 8, 1; colour_plane_id @ 9, 1;
        redundant_pic_cnt @ 10, 1; cabac_init_idc @ 11, 1; slice_qp_delta @ 12, 1;
        slice_qs_delta @ 13, 1; disable_deblocking_filter_idc @ 14, 1;
        slice_alpha_c0_offset_div2 @ 15, 1; slice_beta_offset_div2 @ 16, 1;
        num_ref_idx_l0_active_minus1 @ 17, 1; num_ref_idx_l1_active_minus1 @ 18, 1;
        reserved @ 19, 1; ref_pic_list0 @ 20, 64; ref_pic_list1 @ 84, 64; flags @ 148, 4;
    }
    v4l2_h264_dpb_entry 32, abi(8, 8, 4) => {
        reference_ts @ 0, 8; pic_num @ 8, 4; frame_num @ 12, 2; fields @ 14, 1; reserved @ 15, 5;
        top_field_order_cnt @ 20, 4; bottom_field_order_cnt @ 24, 4; flags @ 28, 4;
    }
    v4l2_ctrl_h264_decode_params 560, abi(8, 8, 4) => {
        dpb @ 0, 512; nal_ref_idc @ 512, 2; frame_num @ 514, 2; top_field_order_cnt @ 516, 4;
        bottom_field_order_cnt @ 520, 4; idr_pic_id @ 524, 2; pic_order_cnt_lsb @ 526, 2;
        delta_pic_order_cnt_bottom @ 528, 4; delta_pic_order_cnt0 @ 532, 4;
        delta_pic_order_cnt1 @ 536, 4; dec_ref_pic_marking_bit_size @ 540, 4;
        pic_order_cnt_bit_size @ 544, 4; slice_group_change_cycle @ 548, 4; reserved @ 552, 4;
        flags @ 556, 4;
    }
    v4l2_ctrl_fwht_params 40, abi(8, 8, 4) => {
        backward_ref_ts @ 0, 8; version @ 8, 4; width @ 12, 4; height @ 16, 4; flags @ 20, 4;
        colorspace @ 24, 4; xfer_func @ 28, 4; ycbcr_enc @ 32, 4; quantization @ 36, 4;
    }
    v4l2_vp8_segment 16, 4 => {
        quant_update @ 0, 4; lf_update @ 4, 4; segment_probs @ 8, 3; padding @ 11, 1; flags @ 12, 4;
    }
    v4l2_vp8_loop_filter 16, 4 => {
        ref_frm_delta @ 0, 4; mb_mode_delta @ 4, 4; sharpness_level @ 8, 1; level @ 9, 1;
        padding @ 10, 2; flags @ 12, 4;
    }
    v4l2_vp8_quantization 8, 2 => {
        y_ac_qi @ 0, 1; y_dc_delta @ 1, 1; y2_dc_delta @ 2, 1; y2_ac_delta @ 3, 1;
        uv_dc_delta @ 4, 1; uv_ac_delta @ 5, 1; padding @ 6, 2;
    }
    v4l2_vp8_entropy 1104, 1 => {
        coeff_probs @ 0, 1056; y_mode_probs @ 1056, 4; uv_mode_probs @ 1060, 3; mv_probs @ 1063, 38;
        padding @ 1101, 3;
    }
    v4l2_vp8_entropy_coder_state 4, 1 => {
        range @ 0, 1; value @ 1, 1; bit_count @ 2, 1; padding @ 3, 1;
    }
    v4l2_ctrl_vp8_frame 1232, abi(8, 8, 4) => {
        segment @ 0, 16; lf @ 16, 16; quant @ 32, 8; entropy @ 40, 1104; coder_state @ 1144, 4;
        width @ 1148, 2; height @ 1150, 2; horizontal_scale @ 1152, 1; vertical_scale @ 1153, 1;
        version @ 1154, 1; prob_skip_false @ 1155, 1; prob_intra @ 1156, 1; prob_last @ 1157, 1;
        prob_gf @ 1158, 1; num_dct_parts @ 1159, 1; first_part_size @ 1160, 4;
        first_part_header_bits @ 1164, 4; dct_part_sizes @ 1168, 32; last_frame_ts @ 1200, 8;
        golden_frame_ts @ 1208, 8; alt_frame_ts @ 1216, 8; flags @ 1224, 8;
    }
    v4l2_ctrl_mpeg2_sequence 12, 4 => {
        horizontal_size @ 0, 2; vertical_size @ 2, 2; vbv_buffer_size @ 4, 4;
        profile_and_level_indication @ 8, 2; chroma_format @ 10, 1; flags @ 11, 1;
    }
    v4l2_ctrl_mpeg2_picture 32, abi(8, 8, 4) => {
        backward_ref_ts @ 0, 8; forward_ref_ts @ 8, 8; flags @ 16, 4; f_code @ 20, 4;
        picture_coding_type @ 24, 1; picture_structure @ 25, 1; intra_dc_precision @ 26, 1;
        reserved @ 27, 5;
    }
    v4l2_ctrl_mpeg2_quantisation 256, 1 => {
        intra_quantiser_matrix @ 0, 64; non_intra_quantiser_matrix @ 64, 64;
        chroma_intra_quantiser_matrix @ 128, 64; chroma_non_intra_quantiser_matrix @ 192, 64;
    }
    v4l2_ctrl_hevc_sps 40, abi(8, 8, 4) => {
        video_parameter_set_id @ 0, 1; seq_parameter_set_id @ 1, 1;
        pic_width_in_luma_samples @ 2, 2; pic_height_in_luma_samples @ 4, 2;
        bit_depth_luma_minus8 @ 6, 1; bit_depth_chroma_minus8 @ 7, 1;
        log2_max_pic_order_cnt_lsb_minus4 @ 8, 1; sps_max_dec_pic_buffering_minus1 @ 9, 1;
        sps_max_num_reorder_pics @ 10, 1; sps_max_latency_increase_plus1 @ 11, 1;
        log2_min_luma_coding_block_size_minus3 @ 12, 1;
        log2_diff_max_min_luma_coding_block_size @ 13, 1;
        log2_min_luma_transform_block_size_minus2 @ 14, 1;
        log2_diff_max_min_luma_transform_block_size @ 15, 1;
        max_transform_hierarchy_depth_inter @ 16, 1; max_transform_hierarchy_depth_intra @ 17, 1;
        pcm_sample_bit_depth_luma_minus1 @ 18, 1; pcm_sample_bit_depth_chroma_minus1 @ 19, 1;
        log2_min_pcm_luma_coding_block_size_minus3 @ 20, 1;
        log2_diff_max_min_pcm_luma_coding_block_size @ 21, 1; num_short_term_ref_pic_sets @ 22, 1;
        num_long_term_ref_pics_sps @ 23, 1; chroma_format_idc @ 24, 1;
        sps_max_sub_layers_minus1 @ 25, 1; reserved @ 26, 6; flags @ 32, 8;
    }
    v4l2_ctrl_hevc_pps 64, abi(8, 8, 4) => {
        pic_parameter_set_id @ 0, 1; num_extra_slice_header_bits @ 1, 1;
        num_ref_idx_l0_default_active_minus1 @ 2, 1; num_ref_idx_l1_default_active_minus1 @ 3, 1;
        init_qp_minus26 @ 4, 1; diff_cu_qp_delta_depth @ 5, 1; pps_cb_qp_offset @ 6, 1;
        pps_cr_qp_offset @ 7, 1; num_tile_columns_minus1 @ 8, 1; num_tile_rows_minus1 @ 9, 1;
        column_width_minus1 @ 10, 20; row_height_minus1 @ 30, 22; pps_beta_offset_div2 @ 52, 1;
        pps_tc_offset_div2 @ 53, 1; log2_parallel_merge_level_minus2 @ 54, 1; reserved @ 55, 1;
        flags @ 56, 8;
    }
    v4l2_hevc_dpb_entry 16, abi(8, 8, 4) => {
        timestamp @ 0, 8; flags @ 8, 1; field_pic @ 9, 1; reserved @ 10, 2;
        pic_order_cnt_val @ 12, 4;
    }
    v4l2_hevc_pred_weight_table 194, 1 => {
        delta_luma_weight_l0 @ 0, 16; luma_offset_l0 @ 16, 16; delta_chroma_weight_l0 @ 32, 32;
        chroma_offset_l0 @ 64, 32; delta_luma_weight_l1 @ 96, 16; luma_offset_l1 @ 112, 16;
        delta_chroma_weight_l1 @ 128, 32; chroma_offset_l1 @ 160, 32;
        luma_log2_weight_denom @ 192, 1; delta_chroma_log2_weight_denom @ 193, 1;
    }
    v4l2_ctrl_hevc_slice_params 280, abi(8, 8, 4) => {
        bit_size @ 0, 4; data_byte_offset @ 4, 4; num_entry_point_offsets @ 8, 4;
        nal_unit_type @ 12, 1; nuh_temporal_id_plus1 @ 13, 1; slice_type @ 14, 1;
        colour_plane_id @ 15, 1; slice_pic_order_cnt @ 16, 4; num_ref_idx_l0_active_minus1 @ 20, 1;
        num_ref_idx_l1_active_minus1 @ 21, 1; collocated_ref_idx @ 22, 1;
        five_minus_max_num_merge_cand @ 23, 1; slice_qp_delta @ 24, 1; slice_cb_qp_offset @ 25, 1;
        slice_cr_qp_offset @ 26, 1; slice_act_y_qp_offset @ 27, 1; slice_act_cb_qp_offset @ 28, 1;
        slice_act_cr_qp_offset @ 29, 1; slice_beta_offset_div2 @ 30, 1;
        slice_tc_offset_div2 @ 31, 1; pic_struct @ 32, 1; reserved0 @ 33, 3;
        slice_segment_addr @ 36, 4; ref_idx_l0 @ 40, 16; ref_idx_l1 @ 56, 16;
        short_term_ref_pic_set_size @ 72, 2; long_term_ref_pic_set_size @ 74, 2;
        pred_weight_table @ 76, 194; reserved1 @ 270, 2; flags @ 272, 8;
    }
    v4l2_ctrl_hevc_decode_params 328, abi(8, 8, 4) => {
        pic_order_cnt_val @ 0, 4; short_term_ref_pic_set_size @ 4, 2;
        long_term_ref_pic_set_size @ 6, 2; num_active_dpb_entries @ 8, 1;
        num_poc_st_curr_before @ 9, 1; num_poc_st_curr_after @ 10, 1; num_poc_lt_curr @ 11, 1;
        poc_st_curr_before @ 12, 16; poc_st_curr_after @ 28, 16; poc_lt_curr @ 44, 16;
        num_delta_pocs_of_ref_rps_idx @ 60, 1; reserved @ 61, 3; dpb @ 64, 256; flags @ 320, 8;
    }
    v4l2_ctrl_hevc_scaling_matrix 1000, 1 => {
        scaling_list_4x4 @ 0, 96; scaling_list_8x8 @ 96, 384; scaling_list_16x16 @ 480, 384;
        scaling_list_32x32 @ 864, 128; scaling_list_dc_coef_16x16 @ 992, 6;
        scaling_list_dc_coef_32x32 @ 998, 2;
    }
    v4l2_ctrl_hevc_ext_sps_st_rps 80, 4 => {
        delta_idx_minus1 @ 0, 1; delta_rps_sign @ 1, 1; num_negative_pics @ 2, 1;
        num_positive_pics @ 3, 1; used_by_curr_pic @ 4, 4; use_delta_flag @ 8, 4;
        abs_delta_rps_minus1 @ 12, 2; delta_poc_s0_minus1 @ 14, 32; delta_poc_s1_minus1 @ 46, 32;
        flags @ 78, 2;
    }
    v4l2_ctrl_hevc_ext_sps_lt_rps 4, 2 => {
        lt_ref_pic_poc_lsb_sps @ 0, 2; flags @ 2, 2;
    }
    v4l2_vp9_loop_filter 16, 1 => {
        ref_deltas @ 0, 4; mode_deltas @ 4, 2; level @ 6, 1; sharpness @ 7, 1; flags @ 8, 1;
        reserved @ 9, 7;
    }
    v4l2_vp9_quantization 8, 1 => {
        base_q_idx @ 0, 1; delta_q_y_dc @ 1, 1; delta_q_uv_dc @ 2, 1; delta_q_uv_ac @ 3, 1;
        reserved @ 4, 4;
    }
    v4l2_vp9_segmentation 88, 2 => {
        feature_data @ 0, 64; feature_enabled @ 64, 8; tree_probs @ 72, 7; pred_probs @ 79, 3;
        flags @ 82, 1; reserved @ 83, 5;
    }
    v4l2_ctrl_vp9_frame 168, abi(8, 8, 4) => {
        lf @ 0, 16; quant @ 16, 8; seg @ 24, 88; flags @ 112, 4; compressed_header_size @ 116, 2;
        uncompressed_header_size @ 118, 2; frame_width_minus_1 @ 120, 2;
        frame_height_minus_1 @ 122, 2; render_width_minus_1 @ 124, 2;
        render_height_minus_1 @ 126, 2; last_frame_ts @ 128, 8; golden_frame_ts @ 136, 8;
        alt_frame_ts @ 144, 8; ref_frame_sign_bias @ 152, 1; reset_frame_context @ 153, 1;
        frame_context_idx @ 154, 1; profile @ 155, 1; bit_depth @ 156, 1;
        interpolation_filter @ 157, 1; tile_cols_log2 @ 158, 1; tile_rows_log2 @ 159, 1;
        reference_mode @ 160, 1; reserved @ 161, 7;
    }
    v4l2_vp9_mv_probs 69, 1 => {
        joint @ 0, 3; sign @ 3, 2; classes @ 5, 20; class0_bit @ 25, 2; bits @ 27, 20;
        class0_fr @ 47, 12; fr @ 59, 6; class0_hp @ 65, 2; hp @ 67, 2;
    }
    v4l2_ctrl_vp9_compressed_hdr 2040, 1 => {
        tx_mode @ 0, 1; tx8 @ 1, 2; tx16 @ 3, 4; tx32 @ 7, 6; coef @ 13, 1728; skip @ 1741, 3;
        inter_mode @ 1744, 21; interp_filter @ 1765, 8; is_inter @ 1773, 4; comp_mode @ 1777, 5;
        single_ref @ 1782, 10; comp_ref @ 1792, 5; y_mode @ 1797, 36; uv_mode @ 1833, 90;
        partition @ 1923, 48; mv @ 1971, 69;
    }
    v4l2_ctrl_av1_sequence 12, 4 => {
        flags @ 0, 4; seq_profile @ 4, 1; order_hint_bits @ 5, 1; bit_depth @ 6, 1; reserved @ 7, 1;
        max_frame_width_minus_1 @ 8, 2; max_frame_height_minus_1 @ 10, 2;
    }
    v4l2_ctrl_av1_tile_group_entry 16, 4 => {
        tile_offset @ 0, 4; tile_size @ 4, 4; tile_row @ 8, 4; tile_col @ 12, 4;
    }
    v4l2_av1_global_motion 236, 4 => {
        flags @ 0, 8; type_ as type @ 8, 32; params @ 40, 192; invalid @ 232, 1; reserved @ 233, 3;
    }
    v4l2_av1_loop_restoration 28, 4 => {
        flags @ 0, 1; lr_unit_shift @ 1, 1; lr_uv_shift @ 2, 1; reserved @ 3, 1;
        frame_restoration_type @ 4, 12; loop_restoration_size @ 16, 12;
    }
    v4l2_av1_cdef 34, 1 => {
        damping_minus_3 @ 0, 1; bits @ 1, 1; y_pri_strength @ 2, 8; y_sec_strength @ 10, 8;
        uv_pri_strength @ 18, 8; uv_sec_strength @ 26, 8;
    }
    v4l2_av1_segmentation 138, 2 => {
        flags @ 0, 1; last_active_seg_id @ 1, 1; feature_enabled @ 2, 8; feature_data @ 10, 128;
    }
    v4l2_av1_loop_filter 17, 1 => {
        flags @ 0, 1; level @ 1, 4; sharpness @ 5, 1; ref_deltas @ 6, 8; mode_deltas @ 14, 2;
        delta_lf_res @ 16, 1;
    }
    v4l2_av1_quantization 11, 1 => {
        flags @ 0, 1; base_q_idx @ 1, 1; delta_q_y_dc @ 2, 1; delta_q_u_dc @ 3, 1;
        delta_q_u_ac @ 4, 1; delta_q_v_dc @ 5, 1; delta_q_v_ac @ 6, 1; qm_y @ 7, 1; qm_u @ 8, 1;
        qm_v @ 9, 1; delta_q_res @ 10, 1;
    }
    v4l2_av1_tile_info 1040, 4 => {
        flags @ 0, 1; context_update_tile_id @ 1, 1; tile_cols @ 2, 1; tile_rows @ 3, 1;
        mi_col_starts @ 4, 260; mi_row_starts @ 264, 260; width_in_sbs_minus_1 @ 524, 256;
        height_in_sbs_minus_1 @ 780, 256; tile_size_bytes @ 1036, 1; reserved @ 1037, 3;
    }
    v4l2_ctrl_av1_frame 1784, abi(8, 8, 4) => {
        tile_info @ 0, 1040; quantization @ 1040, 11; superres_denom @ 1051, 1;
        segmentation @ 1052, 138; loop_filter @ 1190, 17; cdef @ 1207, 34;
        skip_mode_frame @ 1241, 2; primary_ref_frame @ 1243, 1; loop_restoration @ 1244, 28;
        global_motion @ 1272, 236; flags @ 1508, 4; frame_type @ 1512, 4; order_hint @ 1516, 4;
        upscaled_width @ 1520, 4; interpolation_filter @ 1524, 4; tx_mode @ 1528, 4;
        frame_width_minus_1 @ 1532, 4; frame_height_minus_1 @ 1536, 4;
        render_width_minus_1 @ 1540, 2; render_height_minus_1 @ 1542, 2; current_frame_id @ 1544, 4;
        buffer_removal_time @ 1548, 128; reserved @ 1676, 4; order_hints @ 1680, 32;
        reference_frame_ts @ 1712, 64; ref_frame_idx @ 1776, 7; refresh_frame_flags @ 1783, 1;
    }
    v4l2_ctrl_av1_film_grain 194, 2 => {
        flags @ 0, 1; cr_mult @ 1, 1; grain_seed @ 2, 2; film_grain_params_ref_idx @ 4, 1;
        num_y_points @ 5, 1; point_y_value @ 6, 16; point_y_scaling @ 22, 16; num_cb_points @ 38, 1;
        point_cb_value @ 39, 16; point_cb_scaling @ 55, 16; num_cr_points @ 71, 1;
        point_cr_value @ 72, 16; point_cr_scaling @ 88, 16; grain_scaling_minus_8 @ 104, 1;
        ar_coeff_lag @ 105, 1; ar_coeffs_y_plus_128 @ 106, 25; ar_coeffs_cb_plus_128 @ 131, 25;
        ar_coeffs_cr_plus_128 @ 156, 25; ar_coeff_shift_minus_6 @ 181, 1;
        grain_scale_shift @ 182, 1; cb_mult @ 183, 1; cb_luma_mult @ 184, 1; cr_luma_mult @ 185, 1;
        cb_offset @ 186, 2; cr_offset @ 188, 2; reserved @ 190, 4;
    }
}
