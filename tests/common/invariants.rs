//! What must hold for any input. The seeded property tests and the fuzz targets both call these.

use v4l2_mplane::{
    sys, Component, ErrorKind, Format, FormatRequest, FourCc, Image, ImageMut, Rect,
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

    /// Mostly below `small`, and sometimes at an extreme or anywhere.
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

/// Any code prints and parses back, and any text parses or is refused.
pub fn fourcc(bytes: &[u8]) {
    let parsed = String::from_utf8_lossy(bytes).parse::<FourCc>();
    if let Err(error) = &parsed {
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
    }
    for code in parsed.into_iter().chain([Input(bytes.iter()).word().into()]) {
        assert_eq!(code.to_string().parse::<FourCc>().unwrap(), code, "{:#x}", u32::from(code));
    }
}

/// Any reply is kept whole or refused, in both planar APIs.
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

/// Any format over any buffers gives an error or a view on which everything works. Says which.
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
            if x < rect.width && y < rect.height && cropped.sample(component, x, y).is_some() {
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

    let before = samples(image.as_image());
    let mut tight = vec![0; image.as_image().tight_len().min(200_000)];
    if image.as_image().copy_to_tight(&mut tight).is_ok() {
        image.planes_mut().for_each(|mut plane| plane.data_mut().fill(0xaa));
        image.copy_from_tight(&tight).unwrap();
        assert_eq!(samples(image.as_image()), before);
    }
}
