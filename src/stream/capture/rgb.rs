//! A frame's picture as RGB.

use crate::error::{Action, ErrorKind, Result};
use crate::format::{Format, FourCc, Rect, Size};
use crate::pixel::{Image, ImageMut};
use crate::stream::Frame;

const ACTION: Action = Action::new("convert the frame");

impl Frame {
    /// The [visible rectangle](Self::visible_rect) as RGB24 without padding, in the colours that
    /// the format [states or implies](Format::effective_colorimetry): see
    /// [`ImageMut::convert_from`]. Tiled formats work too, and with [the `jpeg`
    /// feature](crate#features) so do MJPEG and JPEG.
    ///
    /// # Errors
    ///
    /// Those of [`image`](Self::image) and `convert_from`. [`ErrorKind::CorruptFrame`] for a JPEG
    /// that is cut, damaged or of another size; [`ErrorKind::Unsupported`] without that feature.
    pub fn to_rgb(&self) -> Result<Vec<u8>> {
        let mut rgb = Vec::new();
        self.to_rgb_into(&mut rgb)?;
        Ok(rgb)
    }

    /// As [`to_rgb`](Self::to_rgb), into a buffer that is resized to fit. Once it is large enough,
    /// only tiles and JPEG allocate anything. Gives the picture's size.
    ///
    /// # Errors
    ///
    /// As for `to_rgb`. The buffer may then hold anything.
    pub fn to_rgb_into(&self, rgb: &mut Vec<u8>) -> Result<Size> {
        let (format, visible) = (self.format(), self.visible_rect());
        let converted = match format.fourcc().linear_twin() {
            _ if format.fourcc().is_jpeg() => self.decode_jpeg(rgb)?.into(),
            Some(twin) if self.image().is_err() => {
                let (linear, mut memory) = self.room_for_tiles(twin)?;
                let mut image = ImageMut::new(&linear, [&mut memory[..]])?;
                self.detile_into(&mut image)?;
                self.convert(image.as_image(), rgb)?
            }
            _ => self.convert(self.image()?, rgb)?,
        };
        keep(rgb, converted, visible);
        Ok(visible.size())
    }

    /// Converts the least part that takes in the visible rectangle, and gives that part.
    fn convert(&self, image: Image<'_>, rgb: &mut Vec<u8>) -> Result<Rect> {
        let mut part = self.visible_rect();
        let image = image.crop(part).or_else(|_| {
            // It starts in the middle of samples that pixels share.
            part = Rect::from(part.reach());
            image.crop(part)
        })?;
        let format = Format::minimal(FourCc::RGB24, part.width, part.height, 1)?;
        rgb.resize(format.planes()[0].size_image() as usize, 0);
        ImageMut::new(&format, [&mut rgb[..]])?
            .convert_from(&image, self.format().colorimetry())?;
        Ok(part)
    }

    fn room_for_tiles(&self, twin: FourCc) -> Result<(Format, Vec<u8>)> {
        let Size { width, height } = self.visible_rect().reach();
        let linear = Format::minimal(twin, width, height, 1)?;
        let length = linear.planes()[0].size_image() as usize;
        // The size is only the driver's word, but tiles are never smaller than their rows.
        let given: usize = (0..).map_while(|plane| self.payload(plane)).map(<[u8]>::len).sum();
        if length / 2 > given {
            self.check_readable(ACTION)?;
            return Err(ACTION.error(
                ErrorKind::ShortFrame,
                format_args!("it has {given} bytes for {width}x{height} pixels"),
            ));
        }
        Ok((linear, vec![0; length]))
    }

    #[cfg(feature = "jpeg")]
    fn decode_jpeg(&self, rgb: &mut Vec<u8>) -> Result<Size> {
        self.check_readable(ACTION)?;
        let (bytes, size) = (self.payload(0).unwrap_or_default(), self.format().size());
        // An encoder may count whole blocks.
        let most = Size::new(size.width.saturating_add(15), size.height.saturating_add(15));
        crate::pixel::decode_jpeg(bytes, self.visible_rect().reach(), most, rgb)
    }

    #[cfg(not(feature = "jpeg"))]
    fn decode_jpeg(&self, _: &mut Vec<u8>) -> Result<Size> {
        let name = self.format().fourcc().spoken();
        Err(ACTION.error(
            ErrorKind::Unsupported,
            format_args!("{name} needs the `jpeg` feature of v4l2-mplane"),
        ))
    }
}

/// Cuts the pixels of `part` down to those of `visible`, which lies within it.
fn keep(rgb: &mut Vec<u8>, part: Rect, visible: Rect) {
    let (stride, length) = (part.width as usize * 3, visible.width as usize * 3);
    let start =
        (visible.top - part.top) as usize * stride + (visible.left - part.left) as usize * 3;
    for y in (0..visible.height as usize).filter(|_| part != visible) {
        rgb.copy_within(start + y * stride..start + y * stride + length, y * length);
    }
    rgb.truncate(visible.height as usize * length);
}
