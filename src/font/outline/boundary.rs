//! The boundary of a set of pixels, as loops of straight runs along the pixels' edges.

use kurbo::{Affine, BezPath, PathEl, Point};

use super::Outline;
use super::scratch::Scratch;
use crate::contour::{STEPS, walk};
use crate::image::Bits;

/// A grid point, pixel or step, with y down. Pixel (x, y) has grid point (x, y) at its top left.
pub(super) type Cell = [i32; 2];

/// A longest straight stretch of boundary. Seen on screen, the ink is on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StraightRun {
    pub start: Cell,
    /// One pixel along an axis.
    pub step: Cell,
    pub length: i32,
}

/// What becomes of two ink pixels that touch only at a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Diagonals {
    Joined,
    Apart,
}

pub(super) fn point([x, y]: Cell) -> Point {
    Point::new(x.into(), y.into())
}

pub(super) fn centre(pixel: Cell) -> Point {
    point(pixel) + (0.5, 0.5)
}

/// `from` moved by `count` times `step`.
pub(super) fn moved(from: Cell, step: Cell, count: i32) -> Cell {
    [from[0] + step[0] * count, from[1] + step[1] * count]
}

/// The step that leads from ink to paper across an edge that runs along `step`.
pub(super) fn outward(step: Cell) -> Cell {
    [-step[1], step[0]]
}

/// The pixel to the left of the edge that leaves grid point `from` along `step`.
pub(super) fn pixel_left(from: Cell, step: Cell) -> Cell {
    [from[0] + ((step[0] + step[1]) >> 1), from[1] + ((step[1] - step[0]) >> 1)]
}

/// The two pixels that touch only at a grid point, the upper first.
pub(super) fn link(bits: &Bits, [x, y]: Cell) -> Option<[Cell; 2]> {
    let [falling, rising] = [[[x - 1, y - 1], [x, y]], [[x, y - 1], [x - 1, y]]];
    match [falling, rising].map(|pair| pair.map(|[x, y]| bits.get(x, y))) {
        [[true, true], [false, false]] => Some(falling),
        [[false, false], [true, true]] => Some(rising),
        _ => None,
    }
}

/// Every grid point at which two pixels touch and no more, with those pixels.
pub(super) fn links(bits: &Bits) -> impl Iterator<Item = (Cell, [Cell; 2])> {
    let corners =
        (1..bits.height() as i32).flat_map(|y| (1..bits.width() as i32).map(move |x| [x, y]));
    corners.filter_map(|corner| Some((corner, link(bits, corner)?)))
}

/// Every loop of the boundary, in the order of their top left corners.
pub(super) fn loops(bits: &Bits, diagonals: Diagonals) -> Vec<Scratch<StraightRun>> {
    // For each vertical side of a pixel, whether it has been walked.
    let stride = bits.width() + 1;
    let (mut loops, mut walked) = (Vec::new(), Scratch::filled(false, stride * bits.height()));
    for y in 0..bits.height() {
        // An outline sets off east from where ink begins, and a hole south from where it ends.
        for (x, heading) in bits.runs(y).flat_map(|xs| [(xs.start, 0), (xs.end, 1)]) {
            if walked[y * stride + x] {
                continue;
            }
            let mut runs = Scratch::<StraightRun>::default();
            let (inside, joins) = (|x, y| bits.get(x, y), |_, _, _| diagonals == Diagonals::Joined);
            walk((x as i32, y as i32), heading, inside, joins, |x, y, heading| {
                let (dx, dy) = STEPS[heading];
                if dx == 0 {
                    walked[y.min(y + dy) as usize * stride + x as usize] = true;
                }
                // The walk has the ink on its right, so it is noted backwards.
                let (start, step) = ([x + dx, y + dy], [-dx, -dy]);
                match runs.last_mut().filter(|run| run.step == step) {
                    Some(run) => (run.start, run.length) = (start, run.length + 1),
                    None => runs.push(StraightRun { start, step, length: 1 }),
                }
            });
            runs.reverse();
            loops.push(runs);
        }
    }
    loops
}

/// A closed contour through some corners, or nothing if they are too few to enclose an area.
pub(super) fn polygon(corners: &[Point]) -> BezPath {
    let [first, rest @ ..] = corners else { return BezPath::new() };
    let sides = rest.iter().map(|&corner| PathEl::LineTo(corner));
    let elements = [PathEl::MoveTo(*first)].into_iter().chain(sides).chain([PathEl::ClosePath]);
    elements.filter(|_| corners.len() > 2).collect()
}

/// The exact union of the pixels, with a point at each corner and nowhere else.
pub(super) fn pixel_outline(bits: &Bits, place: Affine) -> Outline {
    let corner = |run: &StraightRun| place * point(run.start);
    let loops = loops(bits, Diagonals::Apart);
    Outline::polygons(loops.iter().map(|runs| runs.iter().map(corner)))
}
