//! An entity for each contour.
//!
//! A contour of lines and arcs is a `LWPOLYLINE` or a `CIRCLE`. Any other is a cubic `SPLINE` whose
//! inner knots are triple, which makes its control points those of the Bézier segments.

use kurbo::{PathEl, PathSeg};

use super::layers::layer;
use super::tags::{MODEL_SPACE, TagWriter};
use crate::cut::arcs::{ArcContour, ArcSegment, read_back};
use crate::drawing::Paint;
use crate::export::batches::{Batch, Part, Paths};
use crate::export::page::Page;
use crate::numeric::geometry::{evenly, subpaths};

/// LibreCAD draws a spline through so many points for each control point, evenly spaced in its
/// parameter. It is the default of `$SPLINESEGS`.
const SPLINE_SEGMENTS: usize = 8;

/// The line weights that DXF allows, in hundredths of a millimetre.
const LINE_WEIGHTS: [u8; 23] = [
    5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211,
];

/// The number of entities in a batch.
pub(super) fn count(paths: Paths, batch: &Batch, page: &Page) -> u32 {
    let mut count = 0;
    paths.each_part(batch, |Part { path, .. }| {
        count += subpaths(path).filter(|contour| segments(contour, page).next().is_some()).count();
    });
    count as u32
}

/// The segments of a contour, in millimetres.
fn segments(contour: &[PathEl], page: &Page) -> impl Iterator<Item = PathSeg> {
    let to_millimetres = page.to_millimetres();
    kurbo::segments(contour.iter().map(move |&element| to_millimetres * element))
}

/// Writes the entities of a batch, those of each shape from the last to the first.
pub(super) fn write(tags: &mut TagWriter, paths: Paths, batch: &Batch, page: &Page) {
    paths.each_part(batch, |Part { shape, path, .. }| {
        let layer = layer(shape.color);
        for contour in subpaths(path).collect::<Vec<_>>().into_iter().rev() {
            let segments: Vec<PathSeg> = segments(contour, page).collect();
            if segments.is_empty() {
                continue;
            }
            let mut begin = |kind: &str| {
                tags.entity(kind, MODEL_SPACE, &layer);
                if let Paint::Stroke { width } = shape.paint {
                    let weight = line_weight(width * (page.pixel.x * page.pixel.y).sqrt());
                    tags.tag(370, if page.has_hairlines { 0 } else { weight });
                }
            };
            let straight = segments.iter().all(|segment| matches!(segment, PathSeg::Line(_)));
            match (straight || page.has_arcs).then(|| read_back(&segments)) {
                Some(ArcContour::Circle { circle, .. }) => {
                    begin("CIRCLE");
                    tags.tag(100, "AcDbCircle").point(10, circle.center).number(30, 0.0);
                    tags.number(40, circle.radius);
                }
                Some(ArcContour::Chain(chain)) => {
                    begin("LWPOLYLINE");
                    polyline(tags, &chain, contour.last() == Some(&PathEl::ClosePath));
                }
                None => {
                    begin("SPLINE");
                    spline(tags, &segments);
                }
            }
        }
    });
}

fn polyline(tags: &mut TagWriter, chain: &[ArcSegment], closed: bool) {
    tags.tag(100, "AcDbPolyline")
        .tag(90, chain.len() + usize::from(!closed))
        .tag(70, u8::from(closed));
    for part in chain {
        tags.point(10, part.start);
        if part.sweep != 0.0 {
            // The bulge, which is positive for an arc that runs anticlockwise.
            tags.number(42, (part.sweep / 4.0).tan());
        }
    }
    if let (false, Some(last)) = (closed, chain.last()) {
        tags.point(10, last.end);
    }
}

/// A closed contour only ends where it starts. Readers such as LibreCAD take a spline with the closed
/// flag for a periodic one, whatever its knots, and so draw another curve.
fn spline(tags: &mut TagWriter, segments: &[PathSeg]) {
    const PLANAR: u8 = 8;
    let count = segments.len();
    tags.tag(100, "AcDbSpline").tag(210, 0).tag(220, 0).tag(230, 1);
    tags.tag(70, PLANAR).tag(71, 3);
    tags.tag(72, 3 * count + 5).tag(73, 3 * count + 1).tag(74, 0);
    // Any rising knots give the same curve. These put a vertex of its polyline on every node, so that
    // a reader that draws one cuts no corner.
    let last = SPLINE_SEGMENTS * (3 * count + 1) - 1;
    let inner = (1..count).flat_map(|node| [3 * SPLINE_SEGMENTS * node; 3]);
    for knot in [0; 4].into_iter().chain(inner).chain([last; 4]) {
        tags.number(40, knot as f64);
    }
    tags.point(10, segments[0].to_cubic().p0).number(30, 0.0);
    // The speed along a line is nowhere zero.
    for cubic in segments.iter().map(evenly) {
        for point in [cubic.p1, cubic.p2, cubic.p3] {
            tags.point(10, point).number(30, 0.0);
        }
    }
}

fn line_weight(millimetres: f64) -> u8 {
    let miss = |weight: &u8| (f64::from(*weight) - millimetres * 100.0).abs() as u64;
    LINE_WEIGHTS.into_iter().min_by_key(miss).unwrap_or_default()
}
