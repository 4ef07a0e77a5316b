//! Finds the boxes that are closed: patches of paper that lines enclose on four sides, and patches
//! of line with four sides.

use std::ops::Range;

use imageproc::geometry::convex_hull;
use kurbo::{Point, Vec2};
use rayon::prelude::*;

use super::snap::{PALEST, snap};
use crate::error::{Error, Result};
use crate::font::read::boxes::photo::Photo;
use crate::font::read::boxes::quad::Quad;
use crate::image::{Bits, Patches};
use crate::limits::MAX_BOXES;
use crate::watch;

/// Depths out of 255 from which a pixel is part of a line: from black print to a blurred hairline.
const LEVELS: [u8; 4] = [115, 70, 40, 22];

/// The shortest side of a box: in pixels, and as a share of the picture's longer side.
const SMALLEST: (f64, f64) = (16.0, 0.012);

/// The most that a box is longer than wide, or the reverse.
const ASPECT: f64 = 3.0;

/// The least share of its hull that lies between a hole's corners. A circle has 0.64, and a box
/// with corners rounded by a sixth of its side 0.83.
const SQUARENESS: f64 = 0.8;

/// The least share of a box that is paper. The rest is its lines and its letter.
const OPEN: f64 = 0.45;

/// A patch in a box that was found before, with between these shares of its area, is that box again
/// or a part that guides cut off.
const PART: Range<f64> = 0.1..1.5;

/// The most that the areas of one grid's boxes differ by, as a ratio.
const ALIKE: f64 = 2.0;

/// The closed boxes, each once.
pub(super) fn find(photo: &Photo) -> Result<Vec<Quad>> {
    let smallest = SMALLEST.0.max(SMALLEST.1 * photo.bounds().size().max_side());
    let mut found: Vec<Quad> = Vec::new();
    for level in LEVELS {
        let lines = photo.depth.bits(|depth| depth >= level);
        let outlines = four_sided(&lines, smallest, 0.0..1.0 - OPEN)?;
        // An outline with none like it beside it is a table's, or a border.
        let is_one_of_many = |own: &Quad| {
            let is_like =
                |other: &Quad| (1.0 / ALIKE..ALIKE).contains(&(other.area() / own.area()));
            outlines.iter().any(|other| is_like(other) && !other.contains(own.middle()))
        };
        let outlines = outlines.iter().copied().filter(is_one_of_many).collect();
        for rough in [outlines, four_sided(&lines.inverse(), smallest, OPEN..f64::INFINITY)?] {
            let is_new = |new: &Quad| {
                !found.iter().any(|old| {
                    PART.contains(&(new.area() / old.area())) && old.contains(new.middle())
                })
            };
            let drawn =
                rough.into_par_iter().filter(is_new).filter_map(|new| snap(photo, new, PALEST));
            let drawn: Vec<Quad> = drawn.collect();
            found.extend(drawn);
        }
    }
    Ok(found)
}

pub(super) fn check_count(count: usize) -> Result<()> {
    if count > MAX_BOXES {
        return Err(Error::limit(format!("the picture is over the limit of {MAX_BOXES} boxes")));
    }
    Ok(())
}

/// The patches whose hulls have four sides of at least `smallest` pixels, and that fill a share of
/// those hulls.
fn four_sided(bits: &Bits, smallest: f64, fill: Range<f64>) -> Result<Vec<Quad>> {
    watch::check();
    let patches = Patches::of(bits, false);
    let sums = patches.tally(|(area, is_open): &mut (f64, bool), run| {
        *area += run.xs.len() as f64;
        *is_open |= run.xs.start == 0 || run.xs.end == bits.width();
        *is_open |= run.y == 0 || run.y + 1 == bits.height();
    });
    let ends = patches.tally(|ends: &mut Vec<_>, run| {
        let (area, is_open) = sums[run.patch];
        if !is_open && area >= (fill.start * smallest).max(4.0) * smallest {
            let end = |x: usize| imageproc::point::Point::new(x as i32, run.y as i32);
            ends.extend([end(run.xs.start), end(run.xs.end - 1)]);
        }
    });
    let hole = |(ends, &(area, _)): (Vec<_>, &(f64, bool))| {
        let middle = |at: imageproc::point::Point<i32>| {
            Point::new(at.x.into(), at.y.into()) + Vec2::splat(0.5)
        };
        let hull: Vec<Point> = convex_hull(ends).into_iter().map(middle).collect();
        let quad = largest_quad(&hull)?;
        let fan = hull.windows(2).map(|pair| (pair[0] - hull[0]).cross(pair[1] - hull[0]));
        let (whole, shortest) = (fan.sum::<f64>().abs() / 2.0, quad.shortest_side());
        let is_box = quad.area() > SQUARENESS * whole
            && fill.contains(&(area / whole))
            && shortest >= smallest
            && quad.sides().iter().all(|side| side.length() < ASPECT * shortest);
        is_box.then_some(quad)
    };
    let quads: Vec<Quad> = ends.into_iter().zip(&sums).filter_map(hole).collect();
    check_count(quads.len()).map(|()| quads)
}

/// Four corners of a convex polygon that enclose about the most: each diagonal in turn joins the
/// corners that lie farthest from the other.
fn largest_quad(hull: &[Point]) -> Option<Quad> {
    let farthest = |measure: &dyn Fn(Point) -> f64| {
        hull.iter().copied().max_by(|&a, &b| measure(a).total_cmp(&measure(b)))
    };
    let start = farthest(&|at| at.distance(hull[0]))?;
    let mut quad = Quad([start, start, farthest(&|at| at.distance(start))?, start]);
    for _ in 0..3 {
        let [from, _, to, _] = quad.0;
        quad.0[1] = farthest(&|at| (at - from).cross(to - from))?;
        quad.0[3] = farthest(&|at| (to - from).cross(at - from))?;
        quad = quad.turned(1);
    }
    Some(quad)
}
