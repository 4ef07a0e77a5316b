//! The shapes of one ink, as small as they can be kept. Their paths are built when they are asked for.

use std::ops::Range;

use kurbo::{Affine, BezPath, Rect};
use rayon::prelude::*;

use super::refine::{Fitted, Placed};
use crate::drawing::{self, Color, Paint, Shape};
use crate::watch;

/// Outlines with their holes, filled in black.
#[derive(Default)]
pub(crate) struct Filled {
    pub(super) placed: Placed,
    /// The first contour of each shape, and then the number of contours.
    starts: Vec<u32>,
    /// Where the paths are taken, unless they stay as they are.
    transform: Option<Affine>,
    /// The frame and the bounds that they are then [confined](drawing::confine) by.
    confinement: Option<[Rect; 2]>,
}

impl Filled {
    /// The `shapes` of some contours, but for the contours that have vanished and the holes of those.
    pub(super) fn new(mut placed: Placed, shapes: impl Iterator<Item = Range<usize>>) -> Self {
        let (mut starts, mut kept) = (vec![0], 0);
        for shape in shapes {
            if placed.get(shape.start).0.count() == 0 {
                continue;
            }
            for index in shape {
                watch::check();
                let is_kept = placed.get(index).0.count() > 0;
                placed.contours[kept] = placed.contours[index];
                kept += usize::from(is_kept);
            }
            starts.push(kept as u32);
        }
        placed.contours.truncate(kept);
        Self { placed, starts, transform: None, confinement: None }
    }

    /// How each shape is painted, as a shape with no path.
    pub fn paint() -> Shape {
        Shape::new(BezPath::new(), Paint::Fill, Color::BLACK)
    }

    /// The number of shapes.
    pub fn count(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// The contours of a shape: its outline, and then its holes.
    pub fn contours(&self, shape: usize) -> Range<usize> {
        self.starts[shape] as usize..self.starts[shape + 1] as usize
    }

    /// About how many elements the path of a contour has.
    pub fn size(&self, contour: usize) -> usize {
        self.placed.get(contour).0.count() + 2
    }

    /// Every contour, in the ink's pixels.
    pub fn fitted(&self) -> impl Iterator<Item = Fitted> {
        self.placed.unpack()
    }

    /// Says where the ink's pixels lie. That comes before any confinement.
    pub fn place(&mut self, placement: Affine) {
        self.transform = (placement != Affine::IDENTITY).then_some(placement);
    }

    /// Keeps the shapes within `bounds`, as [`drawing::confine`] does.
    pub fn confine(&mut self, frame: Rect, bounds: Rect) {
        self.confinement = Some([frame, bounds]);
    }

    /// Makes `path` that of some contours.
    pub fn build(&self, contours: Range<usize>, path: &mut BezPath) {
        path.truncate(0);
        for index in contours {
            watch::check();
            let (packed, offset) = self.placed.get(index);
            packed.append_to(path, offset);
        }
        if let Some(transform) = self.transform {
            path.apply_affine(transform);
        }
        if let Some([frame, bounds]) = self.confinement {
            drawing::confine(path, frame, bounds);
        }
    }

    /// All the shapes with their paths.
    pub fn shapes(&self) -> Vec<Shape> {
        let shape = |shape: usize| {
            let contours = self.contours(shape);
            let mut path = BezPath::with_capacity(contours.clone().map(|k| self.size(k)).sum());
            self.build(contours, &mut path);
            Shape { path, ..Self::paint() }
        };
        (0..self.count()).into_par_iter().with_min_len(256).map(shape).collect()
    }
}
