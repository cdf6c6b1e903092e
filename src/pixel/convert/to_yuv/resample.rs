//! The general last step: from lines of 8-bit YUV to the target's subsampling, matrix and range.

use crate::pixel::arch::generic::chroma::{average_rows, repeat};
use crate::pixel::arch::generic::recolor::{self, Mix};
use crate::pixel::arch::generic::PIECE;
use crate::pixel::arch::{average_blocks, vectorize};
use crate::pixel::rows::writer::ByteWriter;
use std::ops::Range;

/// The lines of Y, Cb and Cr for a piece of a row. They may be longer than the piece.
pub(super) type Row<'a> = [&'a [u8]; 3];

/// What one chroma component needs between the source and the target.
pub(super) struct ChromaBuffers {
    /// The mean of two rows, before it is enlarged.
    mean: [u8; PIECE / 2],
    /// The sums of the blocks that are four pixels wide, over the rows so far.
    sums: [u16; PIECE / 4],
}

pub(super) struct Buffers {
    chroma: [ChromaBuffers; 2],
    /// Resampled chroma that still has the source's matrix and range.
    lines: [[u8; PIECE]; 2],
}

impl Buffers {
    pub const EMPTY: Self = Self {
        chroma: [const { ChromaBuffers { mean: [0; PIECE / 2], sums: [0; PIECE / 4] } }; 2],
        lines: [[0; PIECE]; 2],
    };
}

pub(super) struct Resampler<'a, 'b> {
    pub writer: ByteWriter<'a, 'b>,
    /// The pixels across that share their chroma in the source.
    pub each: usize,
    /// How Y, Cb and Cr are made, if the matrix or the range changes.
    pub mixes: Option<[Mix; 3]>,
    pub buffers: &'a mut Buffers,
}

impl Resampler<'_, '_> {
    /// Writes two rows, or the last row of an odd height. `top` is the number of the first, and is even.
    pub fn write(&mut self, top: usize, pixels: &Range<usize>, rows: &[Row<'_>]) {
        let (down, count) = (self.writer.down, pixels.len().div_ceil(self.each));
        for (y, row) in (top..).zip(rows) {
            let with_chroma = self.writer.has_chroma && (down != 2 || y == top);
            let below = if down == 2 { &rows[rows.len() - 1] } else { row };
            let step = Step {
                from: self.each,
                to: self.writer.each,
                width: pixels.len(),
                row: y & (down - 1),
            };
            let Buffers { chroma: [cb_buffers, cr_buffers], lines: [cb_line, cr_line] } =
                &mut *self.buffers;
            let mut resample_cb =
                |line: &mut [u8]| step.run(&row[1][..count], &below[1][..count], cb_buffers, line);
            let mut resample_cr =
                |line: &mut [u8]| step.run(&row[2][..count], &below[2][..count], cr_buffers, line);
            self.writer.write(y, pixels, with_chroma, |[luma, cb, cr]| {
                let Some(mixes) = &self.mixes else {
                    return if with_chroma {
                        [Some(row[0]), resample_cb(cb), resample_cr(cr)]
                    } else {
                        [Some(row[0]), None, None]
                    };
                };
                recolor_luma([&row[0][..luma.len()], row[1], row[2]], step.from, mixes[0], luma);
                if with_chroma {
                    let (cb_line, cr_line) = (&mut cb_line[..cb.len()], &mut cr_line[..cr.len()]);
                    let old_cb = resample_cb(cb_line).unwrap_or(cb_line);
                    let old_cr = resample_cr(cr_line).unwrap_or(cr_line);
                    for (line, mix) in [(cb, mixes[1]), (cr, mixes[2])] {
                        vectorize(
                            #[inline(always)]
                            || recolor::chroma(old_cb, old_cr, mix, line),
                        );
                    }
                }
                [None; 3]
            });
        }
    }
}

fn recolor_luma(row: Row<'_>, each: usize, mix: Mix, line: &mut [u8]) {
    vectorize(
        #[inline(always)]
        || match each {
            1 => recolor::luma::<1>(row, mix, line),
            2 => recolor::luma::<2>(row, mix, line),
            _ => recolor::luma::<4>(row, mix, line),
        },
    );
}

/// The resampling of one row of chroma.
#[derive(Clone, Copy)]
struct Step {
    /// The pixels across that share a sample, in the source and in the target.
    from: usize,
    to: usize,
    /// The pixels of the piece.
    width: usize,
    /// The number of the row among those that share chroma in the target.
    row: usize,
}

impl Step {
    /// Fills `line` with the mean of two rows, which may be the same. If `top` is already the
    /// result, this returns it and leaves `line` alone.
    fn run<'r>(
        self,
        top: &'r [u8],
        bottom: &[u8],
        buffers: &mut ChromaBuffers,
        line: &mut [u8],
    ) -> Option<&'r [u8]> {
        let is_one_row = std::ptr::eq(top, bottom);
        if self.to == 4 {
            self.accumulate(top, &mut buffers.sums, line);
            return None;
        }
        if self.from == self.to && is_one_row {
            return Some(top);
        }
        vectorize(
            #[inline(always)]
            || {
                if self.from == self.to {
                    return average_rows(top, bottom, line);
                } else if self.from < self.to {
                    return average_blocks(top, bottom, line);
                }
                let mut samples = top;
                if !is_one_row {
                    average_rows(top, bottom, &mut buffers.mean);
                    samples = &buffers.mean[..top.len()];
                }
                match self.from / self.to {
                    2 => repeat::<2>(samples, line),
                    _ => repeat::<4>(samples, line),
                }
            },
        );
        None
    }

    /// For the rare targets whose chroma covers four pixels across. `line` gets the mean of the rows so
    /// far, so the last row of a block leaves the right value.
    fn accumulate(self, samples: &[u8], sums: &mut [u16], line: &mut [u8]) {
        for (block, (sum, mean)) in sums.iter_mut().zip(line).enumerate() {
            let pixels = 4 * block..self.width.min(4 * block + 4);
            let count = (pixels.len() * (self.row + 1)) as u16;
            let own: u16 = pixels.map(|x| u16::from(samples[x >> self.from.ilog2()])).sum();
            *sum = if self.row == 0 { own } else { *sum + own };
            *mean = ((*sum + count / 2) / count) as u8;
        }
    }
}
