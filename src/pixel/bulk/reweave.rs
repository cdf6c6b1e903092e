//! Repacking 8-bit samples between formats that divide them among their planes differently.

use super::access::{pieces, PIECE};
use super::weave::Weave;
use crate::pixel::{Image, ImageMut, Layout, MAX_COLOR_PLANES};

/// Of the planes that are left on each side, one side always has a single one, which holds all the
/// components. So each row is one split or one merge, and for a side that has chroma in pairs, one
/// more of the other kind.
pub(super) struct Reweave {
    /// The source is the side with the single plane.
    splits: bool,
    woven: (usize, Weave),
    /// For each of its lines, the other side's plane that holds nothing else.
    planes: [Option<usize>; 4],
    /// The other side's plane of pairs, and the two lines that it is made of.
    pairs: Option<(usize, Weave, [usize; 2])>,
}

impl Reweave {
    /// `left` marks the planes to do, in the source and in the target.
    pub fn new(from: &Layout, to: &Layout, left: [[bool; MAX_COLOR_PLANES]; 2]) -> Option<Self> {
        let count = |side: usize| left[side].iter().filter(|&&is_left| is_left).count();
        let splits = count(0) == 1;
        let (single, others) = if splits { (from, to) } else { (to, from) };
        let index = left[usize::from(!splits)].iter().position(|&is_left| is_left)?;
        let woven =
            Weave::of(&single.info.planes[index]).filter(|_| count(0).min(count(1)) == 1)?;
        let mut reweave = Self { splits, woven: (index, woven), planes: [None; 4], pairs: None };
        for (index, spec) in others
            .info
            .planes
            .iter()
            .enumerate()
            .filter(|(index, _)| left[usize::from(splits)][*index])
        {
            let weave = Weave::of(spec)?;
            let line = |at: usize| {
                woven.lines.iter().position(|line| line.is_some() && *line == weave.lines[at])
            };
            match weave.count {
                1 => reweave.planes[line(0)?] = Some(index),
                2 => reweave.pairs = Some((index, weave, [line(0)?, line(1)?])),
                _ => return None,
            }
        }
        Some(reweave)
    }

    /// Gives the width that is done, which leaves out the pixels of an unfinished group.
    pub fn run(&self, source: &Image<'_>, target: &mut ImageMut<'_>) -> u32 {
        let (from, to) = (source.0.layout, target.0.layout);
        let single = if self.splits { from } else { to };
        let (spec, width) = (&single.info.planes[self.woven.0], from.size.width);
        let whole =
            if self.woven.1.count == 2 { width } else { width - width % u32::from(spec.pixels) };
        let rows = single.planes[self.woven.0].rows;

        // Without lines on the stack a row needs no pieces, and planes without padding are one row.
        let needs_lines = self.pairs.is_some() || self.woven.1.count == 4;
        let lengths = |layout: Layout| layout.planes.map(|plane| plane.unbroken());
let mut lines = [[255; PIECE]; 4];
        if !needs_lines
            && whole == width
            && lengths(from).iter().chain(&lengths(to)).all(Option::is_some)
        {
            let mut lengths = lengths(to).into_iter().flatten();
            let targets =
                target.0.data.each_mut().map(|data| &mut data[..lengths.next().unwrap_or(0)]);
            self.weave(source.0.data, targets, &mut lines);
return whole;
}
        if !needs_lines || width as usize <= PIECE {
            (0..rows).for_each(|y| self.weave(source.rows_at(y), target.rows_at(y), &mut lines));
            return whole;
        }
        for y in 0..rows {
            for pixels in pieces(whole) {
                let (mut rows, mut targets) = (source.rows_at(y), target.rows_at(y));
                for (row, spec) in rows.iter_mut().zip(from.info.planes) {
                    *row = spec.piece(row, &pixels);
                }
                for (row, spec) in targets.iter_mut().zip(to.info.planes) {
                    *row = spec.piece_mut(std::mem::take(row), &pixels);
                }
                self.weave(rows, targets, &mut lines);
            }
        }
        whole
    }

    #[inline(always)]
    fn weave(
        &self,
        rows: [&[u8]; MAX_COLOR_PLANES],
        mut targets: [&mut [u8]; MAX_COLOR_PLANES],
        lines: &mut [[u8; PIECE]; 4],
    ) {
        let (index, woven) = self.woven;
        if self.splits {
            let mut own: [&mut [u8]; 4] = Default::default();
for ((own, spare), plane) in own.iter_mut().zip(&mut *lines).zip(self.planes) {
    *own = plane.map_or(spare, |plane| std::mem::take(&mut targets[plane]));
}
(woven.split)(rows[index], own);
            if let Some((plane, pairs, [a, b])) = self.pairs {
                (pairs.merge)([&lines[a], &lines[b], &[], &[]], targets[plane]);
            }
        } else {
            if let Some((plane, pairs, [a, b])) = self.pairs {
                let (low, high) = lines.split_at_mut(a.max(b));
                let (low, high) = (&mut low[a.min(b)][..], &mut high[0][..]);
                let (a, b) = if a < b { (low, high) } else { (high, low) };
                (pairs.split)(rows[plane], [a, b, &mut [], &mut []]);
            }
            let mut own: [&[u8]; 4] = Default::default();
for ((own, spare), plane) in own.iter_mut().zip(&*lines).zip(self.planes) {
    *own = plane.map_or(spare, |plane| rows[plane]);
}
(woven.merge)(own, targets[index]);
        }
    }
}
