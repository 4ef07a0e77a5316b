//! Rounds a path's coordinates so that smooth nodes stay smooth and axis-aligned handles stay so.
//!
//! A node is rounded to a fixed number of decimals, whatever came before it, so nothing drifts. A
//! handle is rounded as an offset from its node, with as many more decimals as its direction needs.

use std::f64::consts::PI;

use kurbo::{Affine, BezPath, PathEl, PathSeg, Point, Vec2};

use super::lattice::{self, Rounded, rounded, sum};
use super::text::{MAX_DECIMALS, ONE, millionths};
use crate::cut::arcs::{ArcContour, ArcSegment, read_back};
use crate::numeric::geometry::subpaths;

/// A handle or a chord spans at least this many units of its last decimal, so that rounding turns it
/// by no more than 0.71 / 300 radians, or 0.14°.
const MIN_UNITS: f64 = 300.0;

/// How a path is rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    /// Places of a node's coordinates, up to 6.
    pub decimals: u32,
    /// Whether handles move a little, to get by with as many places.
    pub is_sparing: bool,
}

/// Calls `emit` with each absolute SVG command and its numbers, in millionths. A line that `Z` draws
/// anyway is left out.
pub(super) fn round(path: &BezPath, rounding: Rounding, emit: &mut impl FnMut(char, &[i64])) {
    let decimals = rounding.decimals;
    if rounding.is_sparing {
        return subpaths(path).for_each(|contour| lattice::round(contour, decimals, emit));
    }
    let node = |point: Point| rounded(point.to_vec2(), decimals);
    let handle =
        |from: Point, to: Point| sum(node(from), rounded(to - from, places(to - from, decimals)));
    let (mut start, mut current) = (Point::ZERO, Point::ZERO);
    let elements = path.elements();
    for (index, &element) in elements.iter().enumerate() {
        let closes = || elements.get(index + 1) == Some(&PathEl::ClosePath);
        match element {
            PathEl::MoveTo(point) => {
                start = point;
                emit('M', &node(point));
            }
            PathEl::LineTo(point) if closes() && node(point) == node(start) => {}
            PathEl::LineTo(point) => emit('L', &node(point)),
            PathEl::QuadTo(a, point) => emit('Q', [node(a), node(point)].as_flattened()),
            PathEl::CurveTo(a, b, point) => {
                emit('C', [handle(current, a), handle(point, b), node(point)].as_flattened());
            }
            PathEl::ClosePath => emit('Z', &[]),
        }
        current = element.end_point().unwrap_or(start);
    }
}

/// The decimals, `least` or more, that keep a vector's direction.
fn places(vector: Vec2, least: u32) -> u32 {
    let mut places = least;
    let mut units = vector.x.abs().max(vector.y.abs()) * f64::from(10u32.pow(least));
    while units < MIN_UNITS && places < MAX_DECIMALS {
        units *= 10.0;
        places += 1;
    }
    places
}

/// The lines and arcs of a contour that is made of them, in pixels `aspect` times as high as wide.
/// They are given in square pixels, where the arcs are circular.
pub(super) fn square_arcs(contour: &[PathEl], aspect: f64) -> ArcContour {
    let squared = contour.iter().map(|&element| Affine::scale_non_uniform(1.0, aspect) * element);
    read_back(&kurbo::segments(squared).collect::<Vec<PathSeg>>())
}

/// Like [`round`], for a contour of lines and arcs in pixels `aspect` times as high as wide. All its
/// nodes have the decimals that its shortest chord needs, as an arc's tangents turn with its chord.
pub(super) fn round_arcs(
    contour: &[PathEl],
    aspect: f64,
    rounding: Rounding,
    emit: &mut impl FnMut(char, &[i64]),
) {
    let chain: Vec<ArcSegment> = match square_arcs(contour, aspect) {
        ArcContour::Circle { circle, is_positive } => {
            let [right, left] = [1.0, -1.0].map(|side| circle.center + (side * circle.radius, 0.0));
            let sweep = if is_positive { PI } else { -PI };
            [(right, left), (left, right)]
                .map(|(start, end)| ArcSegment { start, end, sweep })
                .into()
        }
        ArcContour::Chain(chain) if chain.iter().all(|part| part.sweep == 0.0) => {
            return round(&contour.iter().copied().collect(), rounding, emit);
        }
        ArcContour::Chain(chain) => chain,
    };
    let decimals =
        chain.iter().fold(rounding.decimals, |least, part| places(part.end - part.start, least));
    let node = |point: Point| rounded(Vec2::new(point.x, point.y / aspect), decimals);
    let is_closed = contour.last() == Some(&PathEl::ClosePath);
    emit('M', &node(chain[0].start));
    for (index, part) in chain.iter().enumerate() {
        let (start, end) = (node(part.start), node(part.end));
        if part.sweep != 0.0 {
            let [rx, ry] = radii([start, end], part.sweep, aspect, decimals);
            let [is_large, is_positive] =
                [part.sweep.abs() > PI + 1e-9, part.sweep > 0.0].map(|flag| ONE * i64::from(flag));
            emit('A', &[rx, ry, 0, is_large, is_positive, end[0], end[1]]);
        } else if !is_closed || index + 1 < chain.len() {
            emit('L', &end);
        }
    }
    if is_closed {
        emit('Z', &[]);
    }
}

/// The radii along x and y that give an arc between rounded nodes its sweep. Near a half turn the sweep
/// is very sensitive to them, so they get the decimals that it takes.
fn radii([start, end]: [Rounded; 2], sweep: f64, aspect: f64, decimals: u32) -> Rounded {
    let side = |axis: usize| (end[axis] as f64 - start[axis] as f64) / ONE as f64;
    let half_chord = side(0).hypot(side(1) * aspect) / 2.0;
    let sine = (sweep / 2.0).sin().abs();
    let radius = half_chord / sine;
    let keeps_sweep = |&places: &u32| {
        let written = millionths(radius, places) as f64 / ONE as f64;
        let miss = ((half_chord / written).min(1.0).asin() - sine.asin()).abs();
        miss < 0.5 / MIN_UNITS && miss * half_chord * f64::from(10u32.pow(decimals)) < 1.0
    };
    let places = (decimals..MAX_DECIMALS).find(keeps_sweep).filter(|_| aspect == 1.0);
    rounded(Vec2::new(radius, radius / aspect), places.unwrap_or(MAX_DECIMALS))
}
