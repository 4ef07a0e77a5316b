//! Makes a plane a tile at a time. What a chain of filters makes on the way then stays small and in the
//! cache, and blank tiles cost nothing.

use std::ops::Range;

use rayon::prelude::*;

use super::{Bits, Plane, Region};

/// The most columns and rows of a tile, without its margin. A dozen planes of that size fit the cache.
const TILE: [usize; 2] = [768, 256];

impl Region {
    fn columns(self) -> Range<usize> {
        self.x as usize..(self.x + self.width) as usize
    }

    fn rows(self) -> Range<usize> {
        self.y as usize..(self.y + self.height) as usize
    }
}

impl Plane<'static> {
    /// A plane from what `draw` makes of regions that overlap by a `margin` each way, and start at
    /// multiples of `grid`. It is zero where that makes nothing.
    pub fn from_tiles(
        [width, height]: [usize; 2],
        (margin, grid): (usize, usize),
        draw: impl Fn(Region) -> Option<Plane<'static>> + Sync,
    ) -> Self {
        let side =
            |length: usize, most: usize| length.div_ceil(length.div_ceil(most.max(8 * margin)));
        let [wide, high] = [side(width, TILE[0]), side(height, TILE[1])];
        let widened = |start: usize, side: usize, length: usize| {
            let first = start.saturating_sub(margin) / grid * grid;
            (first as u32, (length.min(start + side + margin) - first) as u32)
        };
        let mut data = vec![0; width * height];
        data.par_chunks_mut(width * high).enumerate().for_each(|(i, band)| {
            let top = i * high;
            let tile = |left: usize| {
                crate::watch::check();
                let ((x, width), (y, height)) =
                    (widened(left, wide, width), widened(top, high, height));
                Some((
                    left,
                    [left - x as usize, top - y as usize],
                    draw(Region { x, y, width, height })?,
                ))
            };
            let tiles: Vec<_> = (0..width).into_par_iter().step_by(wide).filter_map(tile).collect();
            for (left, [x, y], tile) in tiles {
                let count = wide.min(width - left);
                for (y, row) in (y..).zip(band.chunks_exact_mut(width)) {
                    row[left..][..count].copy_from_slice(&tile.row(y)[x..][..count]);
                }
            }
        });
        Self { width, height, data: data.into() }
    }
}

impl Plane<'_> {
    /// The pixels of a region that lies in the plane.
    pub fn part(&self, region: Region) -> Plane<'static> {
        let rows: Vec<&[u8]> = region.rows().map(|y| &self.row(y)[region.columns()]).collect();
        Plane { width: region.width as usize, height: rows.len(), data: rows.concat().into() }
    }

    /// The plane with its outermost pixels repeated so many times all round.
    pub fn framed(&self, frame: usize) -> Plane<'static> {
        Plane::from_rows(self.width + 2 * frame, self.height + 2 * frame, |y, row| {
            let own = self.row(y.saturating_sub(frame).min(self.height - 1));
            row[..frame].fill(own[0]);
            row[frame..][..own.len()].copy_from_slice(own);
            row[frame + own.len()..].fill(own[own.len() - 1]);
        })
    }
}

impl Bits {
    /// The pixels of a region that lies in the plane.
    pub fn part(&self, region: Region) -> Self {
        let mut part = Self::new(region.width as usize, region.height as usize);
        let (first, shift) = (region.x as usize / 64, region.x % 64);
        for (to, y) in region.rows().enumerate() {
            let words = &self.row(y)[first..];
            for (i, to) in part.row_mut(to).iter_mut().enumerate() {
                let next = words.get(i + 1).map_or(0, |word| word.unbounded_shl(64 - shift));
                *to = words[i] >> shift | next;
            }
        }
        part.clear_padding();
        part
    }
}
