//! A connected piece of the ink that no stroke draws.

use kurbo::{Line, Point, Vec2};

use crate::image::Bits;
use crate::watch;

pub(super) type Pixel = (i32, i32);

/// Some pixels, at least one, in order.
pub(super) struct Patch(Vec<Pixel>);

impl Patch {
    /// The connected parts of some bits.
    pub fn all(mut bits: Bits) -> Vec<Self> {
        watch::check();
        let mut patches = Vec::new();
        for row in 0..bits.height() {
            for run in bits.runs(row).collect::<Vec<_>>() {
                let (mut pixels, mut waiting) = (Vec::new(), vec![(run.start as i32, row as i32)]);
                while let Some((x, y)) = waiting.pop() {
                    if bits.get(x, y) {
                        bits.row_mut(y as usize)[x as usize / 64] ^= 1 << (x % 64);
                        pixels.push((x, y));
                        waiting.extend(square((x, y), 1).filter(|&(x, y)| bits.get(x, y)));
                    }
                }
                pixels.sort_unstable();
                patches.extend((!pixels.is_empty()).then_some(Self(pixels)));
            }
        }
        patches
    }

    pub fn area(&self) -> usize {
        self.0.len()
    }

    /// The pixels within a `reach` of it along x and y, many of them more than once.
    pub fn grown(&self, reach: i32) -> impl Iterator<Item = Pixel> {
        self.0.iter().flat_map(move |&pixel| square(pixel, reach))
    }

    /// The centres of its pixels.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().map(|&(x, y)| Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5))
    }

    pub fn middle(&self) -> Point {
        (self.points().fold(Vec2::ZERO, |sum, at| sum + at.to_vec2()) / self.area() as f64)
            .to_point()
    }

    /// A line between two points of it that are about the farthest apart.
    pub fn span(&self) -> Line {
        let farthest = |from: Point| {
            let apart = |at: &Point| at.distance_squared(from);
            self.points().max_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(from)
        };
        let start = farthest(self.middle());
        Line::new(start, farthest(start))
    }

    /// Whether it is a hole in what is `drawn`, which may taper into a crevice.
    pub fn is_enclosed(&self, drawn: &Bits) -> bool {
        /// The share of its surroundings that may be undrawn.
        const LEAK: f64 = 0.1;
        let around = || self.grown(1).filter(|&pixel| !self.has(pixel));
        around().filter(|&(x, y)| !drawn.get(x, y)).count() as f64 <= LEAK * around().count() as f64
    }

    /// Whether it goes on `by` so many pixels to all four sides of one of its own.
    pub fn is_thick(&self, by: i32) -> bool {
        let sides = |&(x, y): &Pixel| [(x - by, y), (x + by, y), (x, y - by), (x, y + by)];
        self.0.iter().map(sides).any(|sides| sides.into_iter().all(|side| self.has(side)))
    }

    fn has(&self, pixel: Pixel) -> bool {
        self.0.binary_search(&pixel).is_ok()
    }
}

fn square((x, y): Pixel, reach: i32) -> impl Iterator<Item = Pixel> {
    (-reach..=reach).flat_map(move |j| (-reach..=reach).map(move |i| (x + i, y + j)))
}
