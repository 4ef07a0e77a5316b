//! Set operations on outlines in font units, which leave no overlaps and give contours a direction.

use kurbo::{BezPath, PathSeg};
use linesweeper::{BinaryOp, FillRule};

use crate::font::area::directed;
use crate::numeric::geometry::{closed, subpaths};

/// How near two edges must be to count as one, in font units. Rounding moves them far more.
const PRECISION: f64 = 0.001;

/// A cubic whose handles lie this near its chord, in font units, is a line.
const FLAT: f64 = 0.01;

/// The boundary of what a path in font units fills by the non-zero rule, with the ink on its left.
pub(super) fn without_overlaps(path: &BezPath) -> BezPath {
    combined(path, &BezPath::new(), BinaryOp::Union)
}

/// The boundary of a combination of what two paths in font units fill, with the ink on its left.
pub(super) fn combined(path: &BezPath, other: &BezPath, how: BinaryOp) -> BezPath {
    let rule = FillRule::NonZero;
    let area = linesweeper::binary_op_with_eps(&closed(path), other, rule, how, PRECISION);
    // It refuses only what is not finite, and that fills nothing.
    let Ok(area) = area else { return BezPath::new() };
    let mut result = BezPath::new();
    for contour in subpaths(&directed(&area)) {
        let segments = kurbo::segments(contour.iter().copied()).map(straightened);
        result.extend(closed(&BezPath::from_path_segments(segments)));
    }
    result
}

fn straightened(segment: PathSeg) -> PathSeg {
    let curve = segment.to_cubic();
    let chord = curve.p3 - curve.p0;
    let on_chord = |p: kurbo::Point| chord.cross(p - curve.p0).abs() <= FLAT * chord.hypot();
    if on_chord(curve.p1) && on_chord(curve.p2) {
        kurbo::Line::new(curve.p0, curve.p3).into()
    } else {
        segment
    }
}
