//! Links that stop a stream, and starts that fail.

mod imx219 {
    use crate::frames::check::shows_the_scene;
    use crate::frames::{capture, has_note, wanted, PATIENCE};
    use crate::rig::{Paths, Rig};
    use test_support::fails;
    use v4l2_mplane::*;

    const CFE: &str = "cfe:imx219";

    fn any() -> Preferences {
        Preferences::any().size(640, 480)
    }

    fn is_linked(rig: &Rig, source: &str, sink: &str) -> bool {
        rig.pipeline.graph().unwrap().link(source, sink).unwrap().is_enabled()
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn idle_links_are_disabled_where_they_would_stop_the_stream() {
        let rig = Rig::new(CFE);
        rig.link_the_front_end();
        let mut camera = Camera::open(&rig.path, &any()).unwrap();
        shows_the_scene(&camera.next_frame(PATIENCE).unwrap());
        for node in ["fe-image0", "fe-stats", "fe-config"] {
            assert!(has_note(camera.negotiated(), node), "{}", camera.negotiated());
        }
        drop(camera);

        rig.link_the_front_end();
        let predicted = rig.pipeline.try_negotiate(&any()).unwrap();
        let (outcome, frame) = capture(&rig, &any());
        shows_the_scene(&frame);
        assert_eq!(predicted.notes(), outcome.notes());

        // Other drivers do not wait, so their branches stay.
        let rkisp1 = Rig::new("rkisp1:imx219");
        rkisp1.media_ctl(&["-l", "'rkisp1_isp':2 -> 'rkisp1_resizer_selfpath':0 [1]"]);
        capture(&rkisp1, &any());
        assert!(is_linked(&rkisp1, "rkisp1_isp", "rkisp1_resizer_selfpath"));
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_program_that_uses_the_front_end_keeps_its_links() {
        let (rig, image) = (Rig::new(CFE), Rig::on_node(CFE, "rp1-cfe-fe-image0", 0));
        rig.link_the_front_end();
        image.pipeline.negotiate(&wanted(FourCc::SRGGB16, 640, 480)).unwrap();
        let outcome = rig.pipeline.negotiate(&wanted(FourCc::SRGGB16, 640, 480)).unwrap();
        assert!(is_linked(&rig, "pisp-fe", "rp1-cfe-fe-image0"));
        assert!(is_linked(&rig, "rp1-cfe-fe-config", "pisp-fe"));
        assert!(has_note(&outcome, "only while \"rp1-cfe-fe-image0\" is streaming"), "{outcome}");
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_failed_start_restores_the_graph() {
        let (rig, image) = (Rig::new(CFE), Paths::new(CFE, "rp1-cfe-fe-image0", 0).video);
        for has_leftovers in [true, false] {
            rig.media_ctl(&["-r"]);
            rig.pipeline.negotiate(&wanted(FourCc::SRGGB10P, 1920, 1080)).unwrap();
            if has_leftovers {
                rig.link_the_front_end();
            }
            let before = rig.state();
            fails(Camera::open(&image, &any()), ErrorKind::Refused, &["VIDIOC_STREAMON"]);
            assert_eq!(rig.state(), before);
        }
        CaptureStream::start(&rig.device, 3).unwrap().dequeue(PATIENCE).unwrap();
    }

    #[test]
    #[ignore = "needs real cameras' drivers: run scripts/test-cameras"]
    fn a_missing_link_frequency_is_named() {
        let parts = ["tc358743", "no link frequency"];
        for (pair, kind) in
            [("cfe:tc358743", ErrorKind::BrokenPipeline), ("rkcif:tc358743", ErrorKind::Os)]
        {
            let rig = Rig::new(pair);
            // rkcif loads with a crop of 0x0, and setting that again would empty the format too.
            let state = || {
                let empty_crop = "left: 0, top: 0, width: 0, height: 0";
                let state =
                    rig.state().replace(empty_crop, "left: 0, top: 0, width: 3840, height: 2160");
                (state, rig.sensor.timings().unwrap().size())
            };
            let before = state();
            assert_ne!(before.1, rig.sensor.query_timings().unwrap().size());
            let error = fails(Camera::open(&rig.path, &any()), kind, &parts);
            assert!(!error.to_string().contains("restored"), "{error}");
            assert_eq!(state(), before);

            rig.pipeline.negotiate(&any()).unwrap();
            fails(CaptureStream::start(&rig.device, 3), kind, &parts);
            rig.pipeline.check().unwrap();
        }
    }
}
