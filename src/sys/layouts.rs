// The layout of each kernel structure: `structure size, alignment => { field @ offset, width; }`.
// asserts.rs checks the Rust types against this table, and build/headers.rs reads the same values
// from the C header. `abi(a, b, c)` lists the values for 64-bit targets, for 32-bit targets such as
// ARM, and for i686.
layouts! {
    v4l2_plane_pix_format 20, 1 => { sizeimage @ 0, 4; bytesperline @ 4, 4; reserved @ 8, 12; }
    v4l2_pix_format_mplane 192, 1 => {
        width @ 0, 4; height @ 4, 4; pixelformat @ 8, 4; field @ 12, 4; colorspace @ 16, 4;
        plane_fmt @ 20, 160; num_planes @ 180, 1; flags @ 181, 1; encoding as ycbcr_enc @ 182, 1;
        quantization @ 183, 1; xfer_func @ 184, 1; reserved @ 185, 7;
    }
    v4l2_pix_format 48, 4 => {
        width @ 0, 4; height @ 4, 4; pixelformat @ 8, 4; field @ 12, 4; bytesperline @ 16, 4;
        sizeimage @ 20, 4; colorspace @ 24, 4; priv_ as priv @ 28, 4; flags @ 32, 4;
        encoding as hsv_enc @ 36, 4; quantization @ 40, 4; xfer_func @ 44, 4;
    }
    v4l2_format abi(208, 204, 204), abi(8, 4, 4) => {
        type_ as type @ 0, 4; fmt @ abi(8, 4, 4), 200;
    }
    v4l2_capability 104, 4 => {
        driver @ 0, 16; card @ 16, 32; bus_info @ 48, 32; version @ 80, 4; capabilities @ 84, 4;
        device_caps @ 88, 4; reserved @ 92, 12;
    }
    v4l2_fmtdesc 64, 4 => {
        index @ 0, 4; type_ as type @ 4, 4; flags @ 8, 4; description @ 12, 32; pixelformat @ 44, 4;
        mbus_code @ 48, 4; reserved @ 52, 12;
    }
    v4l2_frmsizeenum 44, 4 => {
        index @ 0, 4; pixel_format @ 4, 4; type_ as type @ 8, 4; stepwise @ 12, 24;
        reserved @ 36, 8;
    }
    v4l2_meta_format 20, 1 => {
        dataformat @ 0, 4; buffersize @ 4, 4; width @ 8, 4; height @ 12, 4; bytesperline @ 16, 4;
    }
    uvc_xu_control_query abi(16, 12, 12), abi(8, 4, 4) => {
        unit @ 0, 1; selector @ 1, 1; query @ 2, 1; size @ 4, 2; data @ 8, abi(8, 4, 4);
    }
    v4l2_fract 8, 4 => { numerator @ 0, 4; denominator @ 4, 4; }
    v4l2_frmivalenum 52, 4 => {
        index @ 0, 4; pixel_format @ 4, 4; width @ 8, 4; height @ 12, 4; type_ as type @ 16, 4;
        stepwise @ 20, 24; reserved @ 44, 8;
    }
    v4l2_captureparm 40, 4 => {
        capability @ 0, 4; capturemode @ 4, 4; timeperframe @ 8, 8; extendedmode @ 16, 4;
        readbuffers @ 20, 4; reserved @ 24, 16;
    }
    v4l2_streamparm 204, 4 => { type_ as type @ 0, 4; capture as parm.capture @ 4, 40; }
    v4l2_rect 16, 4 => { left @ 0, 4; top @ 4, 4; width @ 8, 4; height @ 12, 4; }
    v4l2_selection 64, 4 => {
        type_ as type @ 0, 4; target @ 4, 4; flags @ 8, 4; r @ 12, 16; reserved @ 28, 36;
    }
    v4l2_requestbuffers 20, 4 => {
        count @ 0, 4; type_ as type @ 4, 4; memory @ 8, 4; capabilities @ 12, 4; flags @ 16, 1;
        reserved @ 17, 3;
    }
    v4l2_plane abi(64, 60, 60), abi(8, 4, 4) => {
        bytesused @ 0, 4; length @ 4, 4; m @ 8, abi(8, 4, 4); data_offset @ abi(16, 12, 12), 4;
        reserved @ abi(20, 16, 16), 44;
    }
    v4l2_buffer abi(88, 80, 76), abi(8, 8, 4) => {
        index @ 0, 4; type_ as type @ 4, 4; bytesused @ 8, 4; flags @ 12, 4; field @ 16, 4;
        timestamp @ abi(24, 24, 20), 16; timecode @ abi(40, 40, 36), 16;
        sequence @ abi(56, 56, 52), 4; memory @ abi(60, 60, 56), 4;
        m @ abi(64, 64, 60), abi(8, 4, 4); length @ abi(72, 68, 64), 4;
        reserved2 @ abi(76, 72, 68), 4; request_fd @ abi(80, 76, 72), 4;
    }
    v4l2_exportbuffer 64, 4 => {
        type_ as type @ 0, 4; index @ 4, 4; plane @ 8, 4; flags @ 12, 4; fd @ 16, 4;
        reserved @ 20, 44;
    }
    v4l2_event abi(136, 136, 128), abi(8, 8, 4) => {
        type_ as type @ 0, 4; u @ abi(8, 8, 4), 64; pending @ abi(72, 72, 68), 4;
        sequence @ abi(76, 76, 72), 4; timestamp @ abi(80, 80, 76), 16; id @ abi(96, 96, 92), 4;
        reserved @ abi(100, 100, 96), 32;
    }
    v4l2_event_subscription 32, 4 => {
        type_ as type @ 0, 4; id @ 4, 4; flags @ 8, 4; reserved @ 12, 20;
    }
    v4l2_encoder_cmd 40, 4 => { cmd @ 0, 4; flags @ 4, 4; raw @ 8, 32; }
    v4l2_decoder_cmd 72, abi(8, 8, 4) => { cmd @ 0, 4; flags @ 4, 4; raw @ 8, 64; }
    dma_buf_sync 8, abi(8, 8, 4) => { flags @ 0, 8; }
    v4l2_create_buffers abi(256, 248, 248), abi(8, 4, 4) => {
        index @ 0, 4; count @ 4, 4; memory @ 8, 4; format @ abi(16, 12, 12), abi(208, 204, 204);
        capabilities @ abi(224, 216, 216), 4; flags @ abi(228, 220, 220), 4;
    }
    dma_heap_allocation_data 24, abi(8, 8, 4) => {
        len @ 0, 8; fd @ 8, 4; fd_flags @ 12, 4; heap_flags @ 16, 8;
    }
    v4l2_ext_control 20, 1 => {
        id @ 0, 4; size @ 4, 4; reserved2 @ 8, 4; u as value64 @ 12, 8;
    }
    v4l2_ext_controls abi(32, 24, 24), abi(8, 4, 4) => {
        which @ 0, 4; count @ 4, 4; error_idx @ 8, 4; request_fd @ 12, 4; reserved @ 16, 4;
        controls @ abi(24, 20, 20), abi(8, 4, 4);
    }
    v4l2_query_ext_ctrl 232, abi(8, 8, 4) => {
        id @ 0, 4; type_ as type @ 4, 4; name @ 8, 32; minimum @ 40, 8; maximum @ 48, 8;
        step @ 56, 8; default_value @ 64, 8; flags @ 72, 4; elem_size @ 76, 4; elems @ 80, 4;
        nr_of_dims @ 84, 4; dims @ 88, 16; reserved @ 104, 128;
    }
    v4l2_queryctrl 68, 4 => { id @ 0, 4; }
    v4l2_querymenu 44, 1 => {
        id @ 0, 4; index @ 4, 4; name @ 8, 32; reserved @ 40, 4;
    }
    v4l2_event_ctrl abi(40, 40, 36), abi(8, 8, 4) => {
        changes @ 0, 4; type_ as type @ 4, 4; value64 @ 8, 8; flags @ 16, 4; minimum @ 20, 4;
        maximum @ 24, 4; step @ 28, 4; default_value @ 32, 4;
    }
    v4l2_input abi(80, 80, 76), abi(8, 8, 4) => {
        index @ 0, 4; name @ 4, 32; type_ as type @ 36, 4; audioset @ 40, 4; tuner @ 44, 4;
        std @ 48, 8; status @ 56, 4; capabilities @ 60, 4; reserved @ 64, 12;
    }
    v4l2_output 72, abi(8, 8, 4) => {
        index @ 0, 4; name @ 4, 32; type_ as type @ 36, 4; audioset @ 40, 4; modulator @ 44, 4;
        std @ 48, 8; capabilities @ 56, 4; reserved @ 60, 12;
    }
    v4l2_standard abi(72, 72, 64), abi(8, 8, 4) => {
        index @ 0, 4; id @ abi(8, 8, 4), 8; name @ abi(16, 16, 12), 24;
        frameperiod @ abi(40, 40, 36), 8; framelines @ abi(48, 48, 44), 4;
        reserved @ abi(52, 52, 48), 16;
    }
    v4l2_bt_timings 124, 1 => {
        width @ 0, 4; height @ 4, 4; interlaced @ 8, 4; polarities @ 12, 4; pixelclock @ 16, 8;
        hfrontporch @ 24, 4; hsync @ 28, 4; hbackporch @ 32, 4; vfrontporch @ 36, 4; vsync @ 40, 4;
        vbackporch @ 44, 4; il_vfrontporch @ 48, 4; il_vsync @ 52, 4; il_vbackporch @ 56, 4;
        standards @ 60, 4; flags @ 64, 4; picture_aspect @ 68, 8; cea861_vic @ 76, 1;
        hdmi_vic @ 77, 1; reserved @ 78, 46;
    }
    v4l2_dv_timings 132, 1 => {
        type_ as type @ 0, 4; bt @ 4, 124;
    }
    v4l2_enum_dv_timings 148, 4 => {
        index @ 0, 4; pad @ 4, 4; reserved @ 8, 8; timings @ 16, 132;
    }
    v4l2_bt_timings_cap 104, 1 => {
        min_width @ 0, 4; max_width @ 4, 4; min_height @ 8, 4; max_height @ 12, 4;
        min_pixelclock @ 16, 8; max_pixelclock @ 24, 8; standards @ 32, 4; capabilities @ 36, 4;
        reserved @ 40, 64;
    }
    v4l2_dv_timings_cap 144, 4 => {
        type_ as type @ 0, 4; pad @ 4, 4; reserved @ 8, 8; bt @ 16, 104;
    }
    v4l2_edid abi(40, 36, 36), abi(8, 4, 4) => {
        pad @ 0, 4; start_block @ 4, 4; blocks @ 8, 4; reserved @ 12, 20; edid @ 32, abi(8, 4, 4);
    }
    media_v2_topology 72, 1 => {
        topology_version @ 0, 8; num_entities @ 8, 4; reserved1 @ 12, 4; ptr_entities @ 16, 8;
        num_interfaces @ 24, 4; reserved2 @ 28, 4; ptr_interfaces @ 32, 8; num_pads @ 40, 4;
        reserved3 @ 44, 4; ptr_pads @ 48, 8; num_links @ 56, 4; reserved4 @ 60, 4;
        ptr_links @ 64, 8;
    }
    media_v2_entity 96, 1 => {
        id @ 0, 4; name @ 4, 64; function @ 68, 4; flags @ 72, 4; reserved @ 76, 20;
    }
    media_v2_interface 112, 1 => {
        id @ 0, 4; intf_type @ 4, 4; flags @ 8, 4; reserved @ 12, 36; devnode @ 48, 8;
    }
    media_v2_pad 32, 1 => {
        id @ 0, 4; entity_id @ 4, 4; flags @ 8, 4; index @ 12, 4; reserved @ 16, 16;
    }
    media_v2_link 40, 1 => {
        id @ 0, 4; source_id @ 4, 4; sink_id @ 8, 4; flags @ 12, 4; reserved @ 16, 24;
    }
    media_pad_desc 20, 4 => {
        entity @ 0, 4; index @ 4, 2; flags @ 8, 4; reserved @ 12, 8;
    }
    media_link_desc 52, 4 => {
        source @ 0, 20; sink @ 20, 20; flags @ 40, 4; reserved @ 44, 8;
    }
    v4l2_subdev_capability 64, 4 => {
        version @ 0, 4; capabilities @ 4, 4; reserved @ 8, 56;
    }
    v4l2_mbus_framefmt 48, 4 => {
        width @ 0, 4; height @ 4, 4; code @ 8, 4; field @ 12, 4; colorspace @ 16, 4;
        ycbcr_enc @ 20, 2; quantization @ 22, 2; xfer_func @ 24, 2; flags @ 26, 2;
        reserved @ 28, 20;
    }
    v4l2_subdev_format 88, 4 => {
        which @ 0, 4; pad @ 4, 4; format @ 8, 48;
    }
    v4l2_subdev_mbus_code_enum 48, 4 => {
        pad @ 0, 4; index @ 4, 4; code @ 8, 4; which @ 12, 4; flags @ 16, 4;
    }
    v4l2_subdev_frame_size_enum 64, 4 => {
        index @ 0, 4; pad @ 4, 4; code @ 8, 4; min_width @ 12, 4; max_width @ 16, 4;
        min_height @ 20, 4; max_height @ 24, 4; which @ 28, 4;
    }
    v4l2_subdev_frame_interval 48, 4 => {
        pad @ 0, 4; interval @ 4, 8;
    }
    v4l2_subdev_frame_interval_enum 64, 4 => {
        index @ 0, 4; pad @ 4, 4; code @ 8, 4; width @ 12, 4; height @ 16, 4; interval @ 20, 8;
        which @ 28, 4;
    }
    v4l2_subdev_route 40, 4 => {
        sink_pad @ 0, 4; sink_stream @ 4, 4; source_pad @ 8, 4; source_stream @ 12, 4; flags @ 16, 4;
        reserved @ 20, 20;
    }
    v4l2_subdev_routing 64, abi(8, 8, 4) => {
        which @ 0, 4; len_routes @ 4, 4; routes @ 8, 8; num_routes @ 16, 4; reserved @ 20, 44;
    }
    v4l2_subdev_selection 64, 4 => {
        which @ 0, 4; pad @ 4, 4; target @ 8, 4; flags @ 12, 4; r @ 16, 16;
    }
}
