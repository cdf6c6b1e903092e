//! All the samples of one component at once.

use crate::error::{Action, ErrorKind, Result};
use crate::format::Size;
use crate::pixel::rows::access::Access;
use crate::pixel::{Component, Image, ImageMut, Layout};

impl Layout {
    /// The colour plane of a component, how to reach it there, and its samples across and down.
    pub(in crate::pixel) fn access(&self, component: Component) -> Option<(usize, Access, Size)> {
        let index = self.info.plane_of(component)?;
        let spec = &self.info.planes[index];
        let access = Access::new(spec, component);
        let Size { width, height } = self.size;
        Some((
            index,
            access,
            Size::new(width.div_ceil(access.pixels_each()), height.div_ceil(spec.rows.into())),
        ))
    }

    /// Like `access`, but also checks that a buffer of `length` values can hold the samples.
    fn access_for(
        &self,
        component: Component,
        length: usize,
        action: Action,
    ) -> Result<(usize, Access, Size)> {
        let Some((index, access, size)) = self.access(component) else {
            let components: Vec<_> = self.info.components().collect();
            return Err(error!(
                action,
                InvalidInput,
                "{} has no {component:?}, but {components:?}",
                self.fourcc().for_message()
            ));
        };
        if size.area() > length as u64 {
            return Err(error!(
                action,
                BufferTooSmall,
                "{size} samples of {component:?} need {} values, and the buffer has {length}",
                size.area()
            ));
        }
        Ok((index, access, size))
    }
}

impl Image<'_> {
    /// The number of a component's samples across and down, with chroma rounded up. Returns `None` if
    /// it is not one of [the format's components](crate::pixel::PixelFormat::components).
    pub fn sample_size(&self, component: Component) -> Option<Size> {
        self.0.layout.access(component).map(|(_, _, size)| size)
    }

    /// Unpacks every sample of a component to the start of `values`, row after row without padding. The
    /// samples are in the low bits, and are not scaled. If the driver has rounded chroma down, the last
    /// column and row are repeated. The call allocates nothing.
    ///
    /// ```
    /// use v4l2_mplane::{Component, Format, FourCc, Image};
    ///
    /// let format = Format::minimal(FourCc::SRGGB12P, 2, 1, 1)?;
    /// let mut values = [0; 2];
    /// Image::new(&format, &[&[0xab, 0x12, 0x3c]])?.read_samples(Component::Raw, &mut values)?;
    /// assert_eq!(values, [0xabc, 0x123]);
    /// # Ok::<(), v4l2_mplane::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the format lacks the component, and [`ErrorKind::BufferTooSmall`]
    /// if `values` is shorter than the area of [`sample_size`](Self::sample_size).
    pub fn read_samples(&self, component: Component, values: &mut [u16]) -> Result<()> {
        let (index, access, size) =
            self.0.layout.access_for(component, values.len(), Action::new("read the samples"))?;
        let plane = self.plane_at(index);
        let lines = values
            .chunks_exact_mut(size.width.max(1) as usize)
            .take(size.area().min(size.height.into()) as usize);
        for (y, line) in lines.enumerate() {
            access.read(plane.nearest_row(y), line, 0);
        }
        Ok(())
    }
}

impl ImageMut<'_> {
    /// Packs every sample of a component from `values`, which is arranged as [`Image::read_samples`]
    /// returns it. Other components are not changed.
    ///
    /// # Errors
    ///
    /// Those of [`Image::read_samples`], and [`ErrorKind::InvalidInput`] if a value has too many bits.
    /// After an error, nothing has been written.
    pub fn write_samples(&mut self, component: Component, values: &[u16]) -> Result<()> {
        const ACTION: Action = Action::new("write the samples");
        let (index, access, size) = self.0.layout.access_for(component, values.len(), ACTION)?;
        let values = &values[..size.area() as usize];
        let largest = values.iter().copied().fold(0, u16::max);
        if u32::from(largest) >> access.bits != 0 {
            return Err(error!(
                ACTION,
                InvalidInput, "{largest} does not fit in {} bits", access.bits
            ));
        }
        for (row, line) in
            self.plane_at(index).rows_mut().zip(values.chunks_exact(size.width.max(1) as usize))
        {
            access.write(row, line);
        }
        Ok(())
    }
}
