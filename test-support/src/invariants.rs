//! What must hold for any input. The seeded property tests and the fuzz targets both call these.

use v4l2_mplane::{
    sys, Component, ErrorKind, Format, FormatRequest, FourCc, Image, ImageMut, Layout, Rect, Size,
};

/// Hands out an input's bytes, and zeros after its end.
struct Input<'a>(std::slice::Iter<'a, u8>);

impl Input<'_> {
    fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    fn word(&mut self) -> u32 {
        u32::from_le_bytes([(); 4].map(|()| self.byte()))
    }

    /// Returns a number that is usually below `small`, and sometimes an extreme or arbitrary value.
    fn number(&mut self, small: u32) -> u32 {
        match self.byte() {
            0..=239 => self.word() % small,
            240..=245 => u32::MAX - self.word() % 4,
            246..=250 => 1 << (self.byte() % 32),
            _ => self.word(),
        }
    }

    fn fourcc(&mut self) -> FourCc {
        FourCc::ALL.get(usize::from(self.byte())).copied().unwrap_or_else(|| self.word().into())
    }
}

/// Every code parses back from its printed form, and any text either parses or is rejected.
pub fn fourcc(bytes: &[u8]) {
    let parsed = String::from_utf8_lossy(bytes).parse::<FourCc>();
    if let Err(error) = &parsed {
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
    }
    for code in parsed.into_iter().chain([Input(bytes.iter()).word().into()]) {
        assert_eq!(code.to_string().parse::<FourCc>().unwrap(), code, "{:#x}", u32::from(code));
    }
}

/// Any reply is either decoded completely or rejected, in both planar APIs.
pub fn reply(bytes: &[u8]) {
    let mut input = Input(bytes.iter());
    let mut raw = sys::v4l2_pix_format_mplane {
        pixelformat: input.fourcc().into(),
        width: input.word(),
        height: input.word(),
        field: input.number(12),
        colorspace: input.number(14),
        num_planes: input.number(10) as u8,
        flags: input.byte(),
        encoding: sys::v4l2_pix_format_mplane_encoding { hsv_enc: input.byte() },
        quantization: input.byte(),
        xfer_func: input.byte(),
        ..Default::default()
    };
    let mut clean = raw;
    raw.reserved = [input.byte(); 7];
    for (index, plane) in raw.plane_fmt.iter_mut().enumerate() {
        (plane.bytesperline, plane.sizeimage) = (input.word(), input.word());
        if index < clean.num_planes.into() {
            clean.plane_fmt[index] = *plane;
        }
        plane.reserved = [input.byte().into(); 6];
    }
    match Format::try_from(raw) {
        Ok(format) => {
            assert_eq!(sys::v4l2_pix_format_mplane::from(format), clean);
            assert_eq!(Format::try_from(clean).unwrap(), format);
            assert_eq!(FormatRequest::from(format).adjustments(&format), []);
            assert_eq!(format.to_string().lines().count(), 9 + format.planes().len());
        }
        Err(error) => assert!(raw.num_planes > 8 && error.kind() == ErrorKind::MalformedReply),
    }

    let single = sys::v4l2_pix_format {
        width: raw.width,
        height: raw.height,
        pixelformat: raw.pixelformat,
        field: raw.field,
        bytesperline: input.word(),
        sizeimage: input.word(),
        colorspace: raw.colorspace,
        priv_: 0xfeed_cafe,
        flags: input.word(),
        encoding: sys::v4l2_pix_format_encoding { ycbcr_enc: input.word() },
        quantization: input.word(),
        xfer_func: input.word(),
    };
    assert_eq!(sys::v4l2_pix_format::try_from(Format::from(single)).unwrap(), single);
}

/// Any format over any buffers results in an error, or in a view on which every operation works.
/// Returns whether there was a view.
pub fn view(bytes: &[u8]) -> bool {
    let mut input = Input(bytes.iter());
    let (fourcc, width, height) = (input.fourcc(), input.number(60), input.number(9));
    let mut raw = match Format::minimal(fourcc, width, height, input.number(9)) {
        Ok(format) => {
            let layout = format.layout().expect("a minimal format has a layout");
            assert!(layout.planes().iter().all(|plane| plane.bytes_per_row() <= plane.stride()));
            format.into()
        }
        Err(_) => sys::v4l2_pix_format_mplane {
            width,
            height,
            pixelformat: fourcc.into(),
            ..Default::default()
        },
    };
    for _ in 0..input.byte() % 4 {
        let plane = &mut raw.plane_fmt[usize::from(input.byte() % 3)];
        match input.byte() % 6 {
            0 => plane.bytesperline = input.number(500),
            1 => plane.bytesperline = plane.bytesperline.wrapping_sub(input.number(3)),
            2 => plane.sizeimage = input.number(2) * u32::from(input.byte() == 0),
            3 => plane.sizeimage = plane.sizeimage.wrapping_sub(input.number(40)),
            4 => raw.num_planes = input.byte() % 9,
            _ => (raw.width, raw.height) = (width.wrapping_add(1), height.wrapping_add(1)),
        }
    }
    raw.field = if input.byte() < 60 { 5 } else { 1 };
    let format = Format::try_from(raw).unwrap();
    let mut buffers: Vec<Vec<u8>> = Vec::new();
    for plane in format.planes() {
        let length = if input.byte() < 200 { plane.size_image() } else { input.number(4000) };
        buffers.push((0..length.min(4000)).map(|at| (at * 7 + at / 256) as u8).collect());
    }
    let Ok(mut whole) = ImageMut::new(&format, buffers.iter_mut().map(Vec::as_mut_slice)) else {
        return false;
    };
    exercise(&mut whole, &mut input);
    let rect = Rect::new(
        input.number(5) as i32 * i32::from(input.byte() < 200),
        input.number(3) as i32,
        input.number(30),
        input.number(5),
    );
    if let Ok(cropped) = whole.as_image().crop(rect) {
        for component in fourcc.info().unwrap().components() {
            let (x, y) = (input.number(30), input.number(5));
            if raw.field == 1
                && x < rect.width
                && y < rect.height
                && cropped.sample(component, x, y).is_some()
            {
                let original =
                    whole.as_image().sample(component, x + rect.left as u32, y + rect.top as u32);
                assert_eq!(cropped.sample(component, x, y), original);
            }
        }
        exercise(&mut whole.crop(rect).unwrap(), &mut input);
    }
    true
}

fn exercise(image: &mut ImageMut<'_>, input: &mut Input<'_>) {
    let info = image.as_image().fourcc().info().unwrap();
    let size = image.as_image().size();
    let (x, y) = (input.number(size.width.max(1)), input.number(size.height.max(1)));
    let samples =
        |image: Image<'_>| -> Vec<_> { info.components().map(|c| image.sample(c, x, y)).collect() };

    for (index, component) in info.components().enumerate() {
        let mut expected = samples(image.as_image());
        let value = input.word() as u16 >> (16 - info.placement(component).unwrap().bit_depth());
        assert_eq!(image.set_sample(component, x, y, value).is_ok(), expected[index].is_some());
        expected[index] = expected[index].and(Some(value));
        assert_eq!(samples(image.as_image()), expected);
    }
    assert_eq!(image.as_image().sample(Component::Y, size.width, 0), None);
    for plane in image.as_image().planes() {
        assert!(plane.rows().all(|row| row.len() == plane.bytes_per_row()));
    }
    for mut plane in image.planes_mut() {
        let length = plane.bytes_per_row();
        assert!(plane.rows_mut().all(|row| row.len() == length));
    }

    for component in info.components() {
        let Size { width, height } = image.as_image().sample_size(component).unwrap();
        let mut values = vec![0; (u64::from(width) * u64::from(height)).min(100_000) as usize];
        if image.as_image().read_samples(component, &mut values).is_ok() {
            let (across, down) = info.placement(component).unwrap().subsampling();
            if let Some(sample) = image.as_image().sample(component, x, y) {
                assert_eq!(values[(y / down * width + x / across) as usize], sample);
            }
            let before = samples(image.as_image());
            image.write_samples(component, &values).unwrap();
            assert_eq!(samples(image.as_image()), before);
        }
    }
    repack(image, input, (x, y));
    let mut rgb = vec![0; 6000];
    let format = Format::minimal(FourCc::BGR24, size.width, size.height, 1);
    if let Ok(mut target) = format.and_then(|format| ImageMut::new(&format, [&mut rgb[..]])) {
        let converted = target.convert_from(&image.as_image(), Default::default());
        assert!(converted
            .err()
            .is_none_or(|error| error.kind() == v4l2_mplane::ErrorKind::Unsupported));
    }

    let before = samples(image.as_image());
    let mut tight = vec![0; image.as_image().tight_len().min(200_000)];
    if image.as_image().copy_to_tight(&mut tight).is_ok() {
        image.planes_mut().for_each(|mut plane| plane.data_mut().fill(0xaa));
        image.copy_from_tight(&tight).unwrap();
        assert_eq!(samples(image.as_image()), before);
    }
    paint(image, input, (x, y));
}

/// A conversion that succeeds writes to the complete image.
fn paint(image: &mut ImageMut<'_>, input: &mut Input<'_>, (x, y): (u32, u32)) {
    let sources =
        [FourCc::YUYV, FourCc::NV12, FourCc::P010, FourCc::GREY, FourCc::RGB565, FourCc::RGB48];
    let (fourcc, Size { width, height }) = (sources[usize::from(input.byte()) % 6], image.size());
    let Ok(white) = Format::minimal(fourcc, width, height, 1)
        .and_then(|format| Image::new(&format, &[&[255; 8000]]))
    else {
        return;
    };
    match image.convert_from(&white, Default::default()) {
        Ok(()) => assert!(image.as_image().sample(Component::R, x, y).is_none_or(|red| red == 255)),
        Err(error) => assert_eq!(error.kind(), ErrorKind::InvalidInput),
    }
}

/// Repacks to the first format that accepts the image, starting from a random one, and then back.
fn repack(image: &mut ImageMut<'_>, input: &mut Input<'_>, (x, y): (u32, u32)) {
    let Size { width, height } = image.size();
    let info = image.as_image().fourcc().info().unwrap();
    let alike = |other: &&FourCc| {
        other.info().unwrap().components().count() == info.components().count()
            && info
                .components()
                .all(|component| other.info().unwrap().placement(component).is_some())
    };
    for &other in FourCc::ALL.iter().cycle().skip(input.byte().into()).filter(alike).take(4) {
        let Ok(format) = Format::minimal(other, width, height, 1 + input.number(4) % 4) else {
            return;
        };
        let mut memory: Vec<_> = format
            .planes()
            .iter()
            .map(|plane| vec![0; plane.size_image().min(20_000) as usize])
            .collect();
        let Ok(mut copy) = ImageMut::new(&format, memory.iter_mut().map(Vec::as_mut_slice)) else {
            return;
        };
        if copy.repack_from(&image.as_image()).is_ok() {
            for component in info.components() {
                let sample = image.as_image().sample(component, x, y);
                assert!(sample.is_none() || copy.as_image().sample(component, x, y) == sample);
            }
            return image.repack_from(&copy.as_image()).unwrap();
        }
    }
}

/// Any stated layout is rejected, or results in a view on which every operation works. Returns
/// whether there was a view.
pub fn stated(bytes: &[u8]) -> bool {
    let mut input = Input(bytes.iter());
    let (fourcc, size) = (input.fourcc(), Size::new(input.number(20), input.number(6)));
    let count = fourcc.info().map_or(1, |info| info.color_planes());
    let mut memory = 0;
    let place = |index| {
        memory += usize::from(index != 0 && input.byte() < 100);
        (memory, input.number(60).wrapping_add(index * 300), input.number(80))
    };
    let planes: Vec<_> = (0..count as u32).map(place).collect();
    let Ok(layout) = Layout::new(fourcc, size, &planes) else { return false };
    let layout = layout.relabel(input.fourcc()).unwrap_or(layout);
    let mut buffers =
        [(); 3].map(|()| (0..input.number(3000).min(3000)).map(|at| at as u8).collect::<Vec<_>>());
    let image = ImageMut::with_layout(layout, buffers.iter_mut().map(Vec::as_mut_slice));
    image.map(|mut image| exercise(&mut image, &mut input)).is_ok()
}

/// De-tiling any buffers either fails, or has a result that does not depend on the target's earlier
/// contents. Returns whether it succeeded.
pub fn tiles(bytes: &[u8]) -> bool {
    let mut input = Input(bytes.iter());
    let tiled: Vec<_> =
        FourCc::ALL.iter().filter_map(|&code| Some((code, code.linear_twin()?))).collect();
    let (fourcc, twin) = tiled[usize::from(input.byte()) % tiled.len()];
    let (width, height) = (input.number(140), input.number(70));
    let mut raw = sys::v4l2_pix_format_mplane {
        width,
        height,
        pixelformat: fourcc.into(),
        ..Default::default()
    };
    raw.num_planes = input.number(4) as u8 % 9;
    for plane in &mut raw.plane_fmt[..2] {
        plane.bytesperline =
            input.number(9).wrapping_mul([1, 16, 20, 40, 128, 640][usize::from(input.byte() % 6)]);
    }
    let format = Format::try_from(raw).unwrap();
    let source: Vec<u8> =
        (0..input.number(200_000).min(200_000)).map(|at| (at + at / 251) as u8).collect();
    let twin = if input.byte() < 40 { FourCc::P010 } else { twin };
    let target = Format::minimal(
        twin,
        input.number(width.saturating_add(2)) % 200,
        input.number(height.saturating_add(2)) % 80,
        1,
    )
    .unwrap();
    let results = [0, 0xff].map(|old| {
        let mut memory = vec![old; target.planes()[0].size_image() as usize];
        let mut image = ImageMut::new(&target, [&mut memory[..]]).unwrap();
        image.detile_from(&format, &[&source, &source]).ok()?;
        let mut values = vec![0; 200 * 80];
        Some([Component::Y, Component::Cr].map(|component| {
            image.as_image().read_samples(component, &mut values).map(|()| values.clone()).ok()
        }))
    });
    assert!(results[0] == results[1]);
    results[0].is_some()
}

/// Any value that parses prints as a text that parses to the same value.
pub fn text(bytes: &[u8]) {
    fn holds<T: std::str::FromStr + ToString + PartialEq + std::fmt::Debug>(text: &str) {
        if let Ok(value) = text.parse::<T>() {
            assert_eq!(value.to_string().parse::<T>().ok(), Some(value));
        }
    }
    let text = String::from_utf8_lossy(bytes);
    holds::<v4l2_mplane::Settings>(&text);
    holds::<v4l2_mplane::Size>(&text);
    holds::<v4l2_mplane::FrameRate>(&text);
}
