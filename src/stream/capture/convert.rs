//! Converting a frame's visible rectangle to another pixel format.

use crate::error::{Action, Error, ErrorKind, Result};
use crate::format::{Colorimetry, Format, FourCc, Rect, Size};
use crate::pixel::{Image, ImageMut};
use crate::stream::Frame;

const ACTION: Action = Action::new("convert the frame");

impl Frame {
    /// Fills `target`, which has the size of the [visible rectangle](Self::visible_rect), with the
    /// picture in the given colorimetry.
    ///
    /// This is [`ImageMut::convert`] with the colorimetry that the frame's format [states or
    /// implies](Format::effective_colorimetry). It also accepts tiled formats, and with [the `jpeg`
    /// feature](crate#features) MJPEG and JPEG, which are always full-range BT.601.
    ///
    /// It allocates a temporary image for tiles, for JPEG, and for a visible rectangle that
    /// [`Image::crop`] refuses. In the last two cases, the target must be 8-bit YUV, GREY or RGB.
    ///
    /// ```no_run
    /// use v4l2_mplane::{Camera, Colorimetry, Format, FourCc, ImageMut, Preferences};
    ///
    /// let mut camera = Camera::open_first(&Preferences::any())?;
    /// let frame = camera.next_frame(std::time::Duration::from_secs(2))?;
    /// let size = frame.visible_rect().size();
    /// let mut grey = vec![0; size.width as usize * size.height as usize];
    /// let format = Format::minimal(FourCc::GREY, size.width, size.height, 1)?;
    /// frame.convert_into(&mut ImageMut::new(&format, [&mut grey[..]])?, Colorimetry::default())?;
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The errors of [`image`](Self::image) and [`ImageMut::convert`]. [`ErrorKind::InvalidInput`]
    /// if `target` has another size. [`ErrorKind::CorruptFrame`] for a JPEG that is truncated,
    /// damaged or of another size, and [`ErrorKind::Unsupported`] for any JPEG without the `jpeg`
    /// feature. After an error, nothing has been written.
    pub fn convert_into(&self, target: &mut ImageMut<'_>, colorimetry: Colorimetry) -> Result<()> {
        let visible = self.visible_rect();
        if visible.size() != target.size() {
            return Err(error!(
                ACTION,
                InvalidInput,
                "its visible size is {}, and the target is {}",
                visible.size(),
                target.size()
            ));
        }
        if self.format().fourcc().is_jpeg() {
            return self.convert_jpeg(target, colorimetry);
        }
        let own = self.format().colorimetry();
        self.with_linear_image(|image| target.convert_part(image, visible, own, colorimetry))
    }

    /// Returns the [visible rectangle](Self::visible_rect) as full-range RGB24 without padding.
    ///
    /// It accepts the same formats as [`convert_into`](Self::convert_into).
    ///
    /// # Errors
    ///
    /// The errors of [`convert_into`](Self::convert_into).
    pub fn to_rgb(&self) -> Result<Vec<u8>> {
        let mut rgb = Vec::new();
        self.to_rgb_into(&mut rgb)?;
        Ok(rgb)
    }

    /// Like [`to_rgb`](Self::to_rgb), but resizes and fills `rgb`, and returns the picture's size.
    /// Once the buffer is large enough, only tiles and JPEG allocate anything.
    ///
    /// # Errors
    ///
    /// The errors of [`convert_into`](Self::convert_into). The contents of `rgb` are then
    /// unspecified.
    pub fn to_rgb_into(&self, rgb: &mut Vec<u8>) -> Result<Size> {
        let converted = if self.format().fourcc().is_jpeg() {
            self.decode_jpeg(FourCc::RGB24, rgb)?.1.into()
        } else {
            self.with_linear_image(|image| self.convert_to_rgb(image, rgb))?
        };
        crop_rgb(rgb, converted, self.visible_rect());
        Ok(self.visible_rect().size())
    }

    /// Like [`to_rgb_into`](Self::to_rgb_into), and also accepts a complete JPEG that has no end
    /// marker or has another size than the format.
    pub(crate) fn to_rgb_leniently(&self, rgb: &mut Vec<u8>) -> Result<Size> {
        #[cfg(feature = "jpeg")]
        if self.format().fourcc().is_jpeg() {
            self.check_readable(ACTION)?;
            let bytes = crate::pixel::with_end_marker(self.payload(0).unwrap_or_default());
            let (least, most) = self.jpeg_sizes();
            // A size beyond these limits comes from a damaged header.
            let half = Size::new(least.width.div_ceil(2), least.height.div_ceil(2));
            let limit = Size::new(most.width.saturating_mul(2), most.height.saturating_mul(2));
            let (_, size) = crate::pixel::decode_jpeg(&bytes, (half, limit), FourCc::RGB24, rgb)?;
            if !size.is_between(least, most) {
                return Ok(size);
            }
            crop_rgb(rgb, size.into(), self.visible_rect());
            return Ok(self.visible_rect().size());
        }
        self.to_rgb_into(rgb)
    }

    /// Calls `work` with the frame's image, or with a de-tiled copy of it.
    fn with_linear_image<T>(&self, work: impl FnOnce(Image<'_>) -> Result<T>) -> Result<T> {
        match (self.image(), self.format().fourcc().linear_twin()) {
            (Err(_), Some(linear_fourcc)) => {
                let (linear, mut memory) = self.allocate_linear(linear_fourcc)?;
                let mut image = ImageMut::new(&linear, [&mut memory[..]])?;
                self.detile_into(&mut image)?;
                work(image.as_image())
            }
            (image, _) => work(image?),
        }
    }

    /// Converts a part of the image that contains the visible rectangle, and returns that part.
    fn convert_to_rgb(&self, image: Image<'_>, rgb: &mut Vec<u8>) -> Result<Rect> {
        let mut part = self.visible_rect();
        let image = image.crop(part).or_else(|_| {
            // The rectangle starts between two pixels that share samples.
            part = Rect::from(part.reach());
            image.crop(part)
        })?;
        let format = Format::minimal(FourCc::RGB24, part.width, part.height, 1)?;
        rgb.resize(format.planes()[0].size_image() as usize, 0);
        ImageMut::new(&format, [&mut rgb[..]])?
            .convert_from(&image, self.format().colorimetry())?;
        Ok(part)
    }

    fn allocate_linear(&self, linear_fourcc: FourCc) -> Result<(Format, Vec<u8>)> {
        let Size { width, height } = self.visible_rect().reach();
        let linear = Format::minimal(linear_fourcc, width, height, 1)?;
        let length = linear.planes()[0].size_image() as usize;
        // The size comes from the driver, so the payload must bound the allocation.
        let given: usize = (0..).map_while(|plane| self.payload(plane)).map(<[u8]>::len).sum();
        if length / 2 > given {
            self.check_readable(ACTION)?;
            return Err(error!(
                ACTION,
                ShortFrame, "it has {given} bytes for {width}x{height} pixels"
            ));
        }
        Ok((linear, vec![0; length]))
    }

    #[cfg(feature = "jpeg")]
    fn convert_jpeg(&self, target: &mut ImageMut<'_>, colorimetry: Colorimetry) -> Result<()> {
        let mut memory = Vec::new();
        let (fourcc, size) =
            self.decode_jpeg(target.nearest_jpeg_output(colorimetry)?, &mut memory)?;
        let image = Image::new(&Format::minimal(fourcc, size.width, size.height, 1)?, &[&memory])?;
        target.convert(&image.crop(self.visible_rect())?, crate::pixel::jfif(), colorimetry)
    }

    #[cfg(feature = "jpeg")]
    fn decode_jpeg(&self, wanted: FourCc, memory: &mut Vec<u8>) -> Result<(FourCc, Size)> {
        self.check_readable(ACTION)?;
        let bytes = self.payload(0).unwrap_or_default();
        crate::pixel::decode_jpeg(bytes, self.jpeg_sizes(), wanted, memory)
    }

    /// The smallest and the largest JPEG that fit the format.
    #[cfg(feature = "jpeg")]
    fn jpeg_sizes(&self) -> (Size, Size) {
        // An encoder may round the size up to whole blocks.
        let Size { width, height } = self.format().size();
        (
            self.visible_rect().reach(),
            Size::new(width.saturating_add(15), height.saturating_add(15)),
        )
    }

    #[cfg(not(feature = "jpeg"))]
    fn convert_jpeg(&self, _: &mut ImageMut<'_>, _: Colorimetry) -> Result<()> {
        Err(without_jpeg(self.format().fourcc()))
    }

    #[cfg(not(feature = "jpeg"))]
    fn decode_jpeg(&self, _: FourCc, _: &mut Vec<u8>) -> Result<(FourCc, Size)> {
        Err(without_jpeg(self.format().fourcc()))
    }
}

impl FourCc {
    /// Fails if this is a JPEG format, and the crate was built without a decoder.
    pub(crate) fn check_jpeg_feature(self) -> Result<()> {
        if self.is_jpeg() && !cfg!(feature = "jpeg") {
            return Err(without_jpeg(self));
        }
        Ok(())
    }
}

fn without_jpeg(fourcc: FourCc) -> Error {
    error!(ACTION, Unsupported, "{} needs the `jpeg` feature of v4l2-mplane", fourcc.for_message())
}

/// Crops the pixels of `part` to `visible`, which lies within it.
fn crop_rgb(rgb: &mut Vec<u8>, part: Rect, visible: Rect) {
    if part == visible {
        return;
    }
    let (stride, length) = (part.width as usize * 3, visible.width as usize * 3);
    let start =
        (visible.top - part.top) as usize * stride + (visible.left - part.left) as usize * 3;
    for y in 0..visible.height as usize {
        rgb.copy_within(start + y * stride..start + y * stride + length, y * length);
    }
    rgb.truncate(visible.height as usize * length);
}
