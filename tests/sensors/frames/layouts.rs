//! Sizes and formats whose layout the drivers report in unusual ways.

mod ov5640 {
    use crate::frames::check::{has_exact_samples, shows_the_scene};
    use crate::frames::scene::{parameter, Truth};
    use crate::frames::{capture, has_note, wanted};
    use crate::rig::Rig;
    use test_support::fails;
    use v4l2_mplane::*;

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn chroma_has_the_stride_of_luma_at_an_odd_width() {
        let odd = Preferences::new([FourCc::NV12]).exact_size(1281, 721);
        let frame = capture(&Rig::new("isi:ov5640"), &odd).1;
        has_exact_samples(&frame.image().unwrap(), false);
        shows_the_scene(&frame);
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_scaled_size_keeps_to_the_listed_step() {
        let rig = Rig::new("rkisp1:ov5640");
        for wanted in [wanted(FourCc::NV12, 853, 480), Preferences::any().min_size(853, 480)] {
            let frame = capture(&rig, &wanted).1;
            assert_eq!(frame.format().size(), Size::new(854, 480));
            has_exact_samples(&frame.image().unwrap(), false);
        }

        let exactly = |fourcc| Preferences::new([fourcc]).exact_size(853, 480);
        for fourcc in [FourCc::NV12, FourCc::NV12M, FourCc::YUV420] {
            fails(rig.pipeline.negotiate(&exactly(fourcc)), ErrorKind::NoMatch, &["chroma stride"]);
        }
        for fourcc in [FourCc::GREY, FourCc::YUYV] {
            has_exact_samples(&capture(&rig, &exactly(fourcc)).1.image().unwrap(), false);
        }
    }

    /// The i.MX8MP's registers hold each address without its two low bits.
    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn planes_start_where_the_hardware_can_address_them() {
        let rig = Rig::new("imx8mpisp:ov5640");
        for (height, width) in [(122, 216), (120, 214)] {
            let frame = capture(&rig, &wanted(FourCc::YUV420, 214, height)).1;
            assert_eq!(frame.format().size(), Size::new(width, height));
            has_exact_samples(&frame.image().unwrap(), false);
        }
        let exact = Preferences::new([FourCc::YUV420]).exact_size(214, 122);
        fails(rig.pipeline.negotiate(&exact), ErrorKind::NoMatch, &["multiple of 4 bytes"]);
    }

    /// The driver programs no address for the chroma of this format, so only luma can be checked.
    /// tests/values/tiles.rs checks a complete picture with the same numbers.
    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_tiled_stride_may_count_chroma() {
        let (rig, strays) = (Rig::new("sun6i:ov5640dvp"), parameter("strays"));
        let (outcome, frame) = capture(&rig, &wanted(FourCc::NV12_16L16, 320, 240));
        assert!(has_note(&outcome, "use NV12"), "{outcome}");
        assert_eq!(frame.format().planes()[0].bytes_per_line(), 480);
        assert_eq!(frame.to_rgb().unwrap().len(), 320 * 240 * 3);
        assert_ne!(parameter("strays"), strays, "the driver now has an address for chroma");

        let (mut bytes, truth) = (vec![0; 320 * 360], Truth::read());
        let linear = Format::minimal(FourCc::NV12, 320, 240, 1).unwrap();
        frame.detile_into(&mut ImageMut::new(&linear, [&mut bytes[..]]).unwrap()).unwrap();
        let luma = (0..320 * 240).map(|at| truth.pixel(320, at % 320, at / 320)[0] as u8);
        assert!(luma.eq(bytes[..320 * 240].iter().copied()));
    }
}
