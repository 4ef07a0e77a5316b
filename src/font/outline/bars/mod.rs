//! A hypothesis for a character of straight strokes one pixel wide, made from their centre lines.
//!
//! Where such strokes meet they share pixels, so their edges do not show where they run. The
//! pixels are covered with as few straight *bars* as will do, each bar's ends are shaped by the bars
//! that it meets, and the outline is that of their union. Its strokes are even and its crotches
//! sharp by construction.

mod bar;
mod cover;
mod ends;

use kurbo::{Affine, BezPath, Line, ParamCurveNearest, PathEl, Point, Rect, Vec2};

use super::boundary::{self, Diagonals, polygon};
use super::character::Design;
use super::symmetry::Flip;
use super::{PartPriors, vector};
use crate::image::Bits;
use crate::numeric::geometry::subpaths;
use bar::Pixels;

/// A corner that stands out by less than this many pixels is left over from the union.
const LEAST_CORNER: f64 = 0.05;

/// A side shorter than this many pixels is left over from the union.
const LEAST_SIDE: f64 = 0.25;

/// The widest flat in a crotch that may be a point, and how far below the flat that lies, in pixels.
const WIDEST_CROTCH: f64 = 1.3;
const CROTCH_DEPTH: f64 = 0.2;

/// Outlines in the part's pixels, the better first: with every crotch a point, and as the bars leave
/// them. `None` if the part is not made of thin straight strokes.
pub(super) fn hypotheses(
    bits: &Bits,
    priors: &PartPriors,
    symmetries: &[Flip],
) -> Option<[BezPath; 2]> {
    if priors.stem != 1 || !matches!(priors.design(), Design::Angular | Design::Pointed) {
        return None;
    }
    let pixels = Pixels::new(bits)?;
    let maps: Vec<Affine> = symmetries.iter().map(|flip| flip.affine(bits)).collect();
    let bars = cover::cheapest(&bar::candidates(&pixels, priors), &pixels, &maps)?;
    // A bar that only links two others is a shoulder, and that is round.
    let others = |index: usize| {
        let rest = bars.iter().enumerate().filter(|&(other, _)| other != index);
        rest.fold(0, |covered, (_, bar)| covered | bar.covers)
    };
    let own = |index: usize| bars[index].covers & pixels.ink();
    if (0..bars.len()).any(|index| own(index).count_ones() == 2 && own(index) & !others(index) == 0)
    {
        return None;
    }
    let shapes: BezPath = ends::polygons(&bars, &pixels, priors)
        .iter()
        .flat_map(|corners| polygon(corners))
        .collect();
    // The union has the ink on its left with y up, and here y runs down.
    let union = vector::without_overlaps(&shapes).reverse_subpaths();
    let (mut paths, mut count) = ([BezPath::new(), BezPath::new()], 0);
    for contour in subpaths(&union) {
        let corners = tidied(contour.iter().filter_map(PathEl::end_point).collect(), priors.frame);
        count += usize::from(corners.len() > 2);
        paths[0].extend(polygon(&sharpened(&corners)));
        paths[1].extend(polygon(&corners));
    }
    (count == boundary::loops(bits, Diagonals::Joined).len()).then_some(paths)
}

/// A polygon without its slightest corners and shortest sides.
fn tidied(mut corners: Vec<Point>, frame: Rect) -> Vec<Point> {
    while corners.len() > 2 {
        let count = corners.len();
        let at = |index: usize| corners[index % count];
        let height =
            |i: usize| Line::new(at(i + count - 1), at(i + 1)).nearest(at(i), 0.0).distance_sq;
        // A stem stays on the grid.
        let on_stem = |i: usize| {
            [at(i + count - 1), at(i + 1)].iter().any(|&other| {
                let side = other - at(i);
                side.x.abs().min(side.y.abs()) < 1e-6 && side.length() > 1.0
            })
        };
        let height =
            |i: usize| if on_stem(i) && height(i) > 1e-6 { f64::INFINITY } else { height(i) };
        let slightest = (0..count).min_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(0);
        // A short side gives way to the corner of its neighbours, if that is near.
        let mitre = |i: usize| {
            let apex = Line::new(at(i + count - 1), at(i))
                .crossing_point(Line::new(at(i + 1), at(i + 2)))?;
            let near = apex.distance(at(i)).max(apex.distance(at(i + 1))) < 1.5 * LEAST_SIDE;
            (near && frame.contains(apex) && at(i).distance(at(i + 1)) < LEAST_SIDE)
                .then_some((i, apex))
        };
        if height(slightest) < 1e-6 {
            corners.remove(slightest);
        } else if let Some((index, apex)) = (0..count).find_map(mitre) {
            corners[index] = apex;
            corners.remove((index + 1) % count);
        } else if height(slightest) < LEAST_CORNER.powi(2) {
            corners.remove(slightest);
        } else {
            break;
        }
    }
    corners
}

/// A polygon with a point in place of each narrow flat between two sides that close in on it.
fn sharpened(corners: &[Point]) -> Vec<Point> {
    let count = corners.len();
    let side = |index: usize| corners[(index + 1) % count] - corners[index % count];
    let is_flat = |index: usize| {
        let [before, flat, after] = [index + count - 1, index, index + 1].map(side);
        let closes = |a: Vec2, b: Vec2| a.cross(b) > 0.0 && a.dot(b) > 1e-6;
        closes(before, flat)
            && closes(flat, after)
            && before.dot(after) < 0.0
            && flat.length() < WIDEST_CROTCH.min(before.length()).min(after.length())
    };
    let corner = |index: usize| {
        let deeper = -side(index).normalize().turn_90() * CROTCH_DEPTH.min(side(index).length());
        corners[index] + if is_flat(index) { side(index) / 2.0 + deeper } else { Vec2::ZERO }
    };
    (0..count).filter(|index| !is_flat(index + count - 1)).map(corner).collect()
}
