//! Repacking 8-bit samples between formats that divide them among their planes differently.

use super::{PlaneSet, Remaining};
use crate::pixel::arch::generic::PIECE;
use crate::pixel::rows::interleaving::Interleaving;
use crate::pixel::{Image, ImageMut, Layout, PlaneLayout, MAX_COLOR_PLANES};

/// One side always has a single plane that holds all the remaining components. So each row takes one
/// split or one merge. If the other side has chroma in pairs, it also takes one of the other kind.
pub(super) struct Regroup {
    /// The source is the side with the single plane.
    splits: bool,
    interleaved: (usize, Interleaving),
    /// For each of its lines, the other side's plane that holds nothing else.
    planes: [Option<usize>; 4],
    /// The other side's plane of pairs, and the two lines that it is made of.
    pairs: Option<(usize, Interleaving, [usize; 2])>,
}

impl Regroup {
    pub fn new(from: &Layout, to: &Layout, remaining: Remaining) -> Option<Self> {
        let count = |planes: PlaneSet| planes.iter().filter(|&&remains| remains).count();
        let splits = count(remaining.source) == 1;
        let (single, single_planes, others, other_planes) = if splits {
            (from, remaining.source, to, remaining.target)
        } else {
            (to, remaining.target, from, remaining.source)
        };
        if count(single_planes) != 1 || count(other_planes) == 0 {
            return None;
        }
        let index = single_planes.iter().position(|&remains| remains)?;
        let interleaved = Interleaving::of(&single.info.planes[index])?;
        let mut regroup =
            Self { splits, interleaved: (index, interleaved), planes: [None; 4], pairs: None };
        for (index, spec) in
            others.info.planes.iter().enumerate().filter(|(index, _)| other_planes[*index])
        {
            let other = Interleaving::of(spec)?;
            let line = |at: usize| {
                interleaved.lines.iter().position(|line| line.is_some() && *line == other.lines[at])
            };
            match other.count {
                1 => regroup.planes[line(0)?] = Some(index),
                2 => regroup.pairs = Some((index, other, [line(0)?, line(1)?])),
                _ => return None,
            }
        }
        Some(regroup)
    }

    /// Returns the width that was repacked, which excludes the pixels of an incomplete group.
    pub fn run(&self, source: &Image<'_>, target: &mut ImageMut<'_>) -> u32 {
        let (from, to, (index, interleaved)) = (source.0.layout, target.0.layout, self.interleaved);
        let single = if self.splits { from } else { to };
        let (spec, width) = (&single.info.planes[index], from.size.width);
        let whole =
            if interleaved.count == 2 { width } else { width - width % u32::from(spec.pixels) };
        let (mut rows, mut length) = (single.planes[index].rows, spec.row_bytes(whole) as usize);
        // Planes without padding are one row, and without lines on the stack a row is one piece.
        if whole == width
            && from.planes.iter().chain(&to.planes).all(|plane| plane.unbroken().is_some())
        {
            (rows, length) = (1, rows * length);
        }
        let needs_lines = self.pairs.is_some() || interleaved.count == 4;
        let walk = Walk {
            rows,
            length,
            piece: if needs_lines { spec.row_bytes(PIECE as u32) as usize } else { length.max(1) },
            group: spec.bytes.into(),
        };
        let sources = Line::all(&from, source.0.data);
        let targets = Line::all(&to, target.0.data.each_mut().map(|data| &mut **data));
        if self.splits {
            self.split(&walk, sources, targets);
        } else {
            self.merge(&walk, sources, targets);
        }
        whole
    }

    fn split(&self, walk: &Walk, sources: Planes<&[u8]>, targets: Planes<&mut [u8]>) {
        let ((index, interleaved), mut stack) = (&self.interleaved, [[0; PIECE]; 4]);
        // Moving them shortens their lifetime, so that they can be swapped with lines on the stack.
        let mut targets = targets;
        let mut own = stack.each_mut().map(|line| Line::on_stack(&mut line[..]));
        for (line, plane) in own.iter_mut().zip(self.planes) {
            if let Some(plane) = plane {
                std::mem::swap(line, &mut targets[plane]);
            }
        }
        walk.each(|at, length| {
            let [a, b, c, d] = &mut own;
            (interleaved.split)(
                &sources[*index].read(at)[..length],
                [a.write(at), b.write(at), c.write(at), d.write(at)],
            );
            if let Some((plane, pairs, [a, b])) = &self.pairs {
                let row = &mut targets[*plane].write(at)[..length / walk.group * 2];
                (pairs.merge)([own[*a].data, own[*b].data, &[], &[]], row);
            }
        });
    }

    fn merge(&self, walk: &Walk, sources: Planes<&[u8]>, mut targets: Planes<&mut [u8]>) {
        let ((index, interleaved), [mut first, mut second]) = (&self.interleaved, [[0; PIECE]; 2]);
        let own = self
            .planes
            .map(|plane| plane.map_or(Line::on_stack(&[255; PIECE][..]), |plane| sources[plane]));
        walk.each(|at, length| {
            let mut lines = [own[0].read(at), own[1].read(at), own[2].read(at), own[3].read(at)];
            if let Some((plane, pairs, [a, b])) = &self.pairs {
                let row = &sources[*plane].read(at)[..length / walk.group * 2];
                (pairs.split)(row, [&mut first, &mut second, &mut [], &mut []]);
                (lines[*a], lines[*b]) = (&first, &second);
            }
            (interleaved.merge)(lines, &mut targets[*index].write(at)[..length]);
        });
    }
}

/// The rows and pieces of the single plane, in bytes. Each kernel stops at the end of that plane's piece.
struct Walk {
    rows: usize,
    length: usize,
    piece: usize,
    group: usize,
}

/// The number of a row, and of a piece in it.
type Position = (usize, usize);

impl Walk {
    /// `work` also gets the length of the piece.
    #[inline(always)]
    fn each(&self, mut work: impl FnMut(Position, usize)) {
        let pieces = self.length.div_ceil(self.piece);
        for y in 0..self.rows {
            for piece in 0..pieces {
                work((y, piece), self.piece.min(self.length - piece * self.piece));
            }
        }
    }
}

/// A colour plane, or a line on the stack, which holds every piece at its start.
#[derive(Clone, Copy)]
struct Line<B> {
    data: B,
    layout: PlaneLayout,
    /// The bytes of a piece.
    step: usize,
}

type Planes<B> = [Line<B>; MAX_COLOR_PLANES];

impl<B> Line<B> {
    fn on_stack(data: B) -> Self {
        Self { data, layout: PlaneLayout::default(), step: 0 }
    }

    fn all(layout: &Layout, data: [B; MAX_COLOR_PLANES]) -> Planes<B> {
        let mut lines = data.map(Self::on_stack);
        for ((line, plane), spec) in lines.iter_mut().zip(layout.planes).zip(layout.info.planes) {
            (line.layout, line.step) = (plane, spec.row_bytes(PIECE as u32) as usize);
        }
        lines
    }

    #[inline(always)]
    fn start(&self, (y, piece): Position) -> usize {
        self.layout.start_of(y) + piece * self.step
    }
}

impl<'a> Line<&'a [u8]> {
    #[inline(always)]
    fn read(&self, at: Position) -> &'a [u8] {
        &self.data[self.start(at)..]
    }
}

impl Line<&mut [u8]> {
    #[inline(always)]
    fn write(&mut self, at: Position) -> &mut [u8] {
        let start = self.start(at);
        &mut self.data[start..]
    }
}
