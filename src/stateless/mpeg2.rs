//! The controls of MPEG-2.

structures! {
    v4l2_ctrl_mpeg2_sequence = 0x00a409dc, "V4L2_CID_STATELESS_MPEG2_SEQUENCE" {
        horizontal_size: u16, vertical_size: u16, vbv_buffer_size: u32,
        profile_and_level_indication: u16, chroma_format: u8, flags: u8,
    }
    v4l2_ctrl_mpeg2_picture = 0x00a409dd, "V4L2_CID_STATELESS_MPEG2_PICTURE" {
        backward_ref_ts: u64, forward_ref_ts: u64, flags: u32, f_code: [[u8; 2]; 2],
        picture_coding_type: u8, picture_structure: u8, intra_dc_precision: u8, reserved: [u8; 5],
    }
    v4l2_ctrl_mpeg2_quantisation = 0x00a409de, "V4L2_CID_STATELESS_MPEG2_QUANTISATION" {
        intra_quantiser_matrix: [u8; 64], non_intra_quantiser_matrix: [u8; 64],
        chroma_intra_quantiser_matrix: [u8; 64], chroma_non_intra_quantiser_matrix: [u8; 64],
    }
}

constants! {
    MPEG2_SEQ_FLAG_PROGRESSIVE: u8 = 0x1, "V4L2_MPEG2_SEQ_FLAG_PROGRESSIVE";
    MPEG2_PIC_CODING_TYPE_I: u8 = 1, "V4L2_MPEG2_PIC_CODING_TYPE_I";
    MPEG2_PIC_CODING_TYPE_P: u8 = 2, "V4L2_MPEG2_PIC_CODING_TYPE_P";
    MPEG2_PIC_CODING_TYPE_B: u8 = 3, "V4L2_MPEG2_PIC_CODING_TYPE_B";
    MPEG2_PIC_CODING_TYPE_D: u8 = 4, "V4L2_MPEG2_PIC_CODING_TYPE_D";
    MPEG2_PIC_TOP_FIELD: u8 = 1, "V4L2_MPEG2_PIC_TOP_FIELD";
    MPEG2_PIC_BOTTOM_FIELD: u8 = 2, "V4L2_MPEG2_PIC_BOTTOM_FIELD";
    MPEG2_PIC_FRAME: u8 = 3, "V4L2_MPEG2_PIC_FRAME";
    MPEG2_PIC_FLAG_TOP_FIELD_FIRST: u32 = 0x1, "V4L2_MPEG2_PIC_FLAG_TOP_FIELD_FIRST";
    MPEG2_PIC_FLAG_FRAME_PRED_DCT: u32 = 0x2, "V4L2_MPEG2_PIC_FLAG_FRAME_PRED_DCT";
    MPEG2_PIC_FLAG_CONCEALMENT_MV: u32 = 0x4, "V4L2_MPEG2_PIC_FLAG_CONCEALMENT_MV";
    MPEG2_PIC_FLAG_Q_SCALE_TYPE: u32 = 0x8, "V4L2_MPEG2_PIC_FLAG_Q_SCALE_TYPE";
    MPEG2_PIC_FLAG_INTRA_VLC: u32 = 0x10, "V4L2_MPEG2_PIC_FLAG_INTRA_VLC";
    MPEG2_PIC_FLAG_ALT_SCAN: u32 = 0x20, "V4L2_MPEG2_PIC_FLAG_ALT_SCAN";
    MPEG2_PIC_FLAG_REPEAT_FIRST: u32 = 0x40, "V4L2_MPEG2_PIC_FLAG_REPEAT_FIRST";
    MPEG2_PIC_FLAG_PROGRESSIVE: u32 = 0x80, "V4L2_MPEG2_PIC_FLAG_PROGRESSIVE";
}
