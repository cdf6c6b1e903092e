//! Random pictures, and reading their samples one by one.

use v4l2_mplane::{Component, Format, FourCc, Image, ImageMut};

pub struct Picture {
    pub format: Format,
    pub memory: Vec<Vec<u8>>,
}

impl Picture {
    pub fn random(fourcc: FourCc, width: u32, height: u32, alignment: u32, seed: u64) -> Self {
        Self::of(Format::minimal(fourcc, width, height, alignment).unwrap(), seed)
    }

    pub fn of(format: Format, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut memory: Vec<_> =
            format.planes().iter().map(|plane| vec![0; plane.size_image() as usize]).collect();
        memory.iter_mut().for_each(|plane| rng.fill(plane));
        Self { format, memory }
    }

    pub fn planes(&self) -> Vec<&[u8]> {
        self.memory.iter().map(Vec::as_slice).collect()
    }

    pub fn image(&self) -> Image<'_> {
        Image::with_layout(self.format.layout().unwrap(), self.memory.iter().map(Vec::as_slice))
            .unwrap()
    }

    pub fn image_mut(&mut self) -> ImageMut<'_> {
        ImageMut::new(&self.format, self.memory.iter_mut().map(Vec::as_mut_slice)).unwrap()
    }

    pub fn samples(&self, component: Component) -> Vec<u16> {
        let image = self.image();
        let (across, down) =
            self.format.fourcc().info().unwrap().placement(component).unwrap().subsampling();
        let row = |y| {
            (0..self.format.width())
                .step_by(across as usize)
                .map(move |x| image.sample(component, x, y).unwrap())
        };
        (0..self.format.height()).step_by(down as usize).flat_map(row).collect()
    }

    /// The bytes after each row.
    pub fn padding(&self) -> Vec<Vec<u8>> {
        let image = self.image();
        let rows = image.planes().flat_map(|plane| {
            plane
                .data()
                .chunks(plane.stride())
                .map(move |row| row[plane.bytes_per_row()..].to_vec())
        });
        rows.collect()
    }

    pub fn all_samples(&self) -> Vec<Vec<u16>> {
        self.format
            .fourcc()
            .info()
            .unwrap()
            .components()
            .map(|component| self.samples(component))
            .collect()
    }
}
