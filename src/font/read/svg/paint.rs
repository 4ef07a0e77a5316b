//! Paints an SVG's fills and strokes in order, and keeps the outline of what ends up as ink.

use kurbo::{
    Affine, BezPath, Cap, Join, ParamCurveExtrema, PathEl, Point, Rect, Shape, StrokeOpts,
};
use linesweeper::{BinaryOp, FillRule};
use usvg::tiny_skia_path::{self, PathSegment};
use usvg::{Group, LineCap, LineJoin, Node, Paint};

use crate::error::{Error, Result};
use crate::font::area::combine;
use crate::font::read::draft::check_metric;
use crate::limits::{MAX_GLYPH_CROSSINGS, MAX_GLYPH_SEGMENTS};
use crate::numeric::geometry::closed;

/// How far the outline of a stroke may be off, as a share of its path's size.
const STROKE_TOLERANCE: f64 = 2e-4;

/// The least opacity of a shape that counts as painted.
const OPAQUE: f32 = 0.25;

/// The least level in each channel, of 255, of a colour that is paper rather than ink.
const PAPER: u8 = 200;

/// Segments that all the erasing by paper-coloured shapes may go through together.
const MAX_ERASING: usize = 20 * MAX_GLYPH_SEGMENTS;

/// One fill, or the outline of one stroke.
struct Layer {
    path: BezPath,
    rule: FillRule,
    light: bool,
}

/// The ink as closed contours for the non-zero rule. White shapes erase, unless all are white.
pub(super) fn ink(root: &Group) -> Result<BezPath> {
    let mut layers = Vec::new();
    collect(root, 1.0, &mut layers, &mut 0)?;
    check_crossings(&layers)?;
    let all_light = layers.iter().all(|layer| layer.light);
    let (mut ink, mut erased) = (BezPath::new(), 0);
    for run in layers.chunk_by(|a, b| a.light == b.light) {
        let mut area = BezPath::new();
        for layer in run {
            area.extend(combine(&layer.path, &BezPath::new(), layer.rule, BinaryOp::Union)?);
        }
        if all_light || !run[0].light {
            ink.extend(area);
            continue;
        }
        erased += ink.elements().len();
        if erased > MAX_ERASING {
            return Err(too_intricate("segment", MAX_GLYPH_SEGMENTS));
        }
        ink = combine(&ink, &area, FillRule::NonZero, BinaryOp::Difference)?;
    }
    Ok(ink)
}

fn too_intricate(name: &str, limit: usize) -> Error {
    Error::limit(format!("the drawing is over the glyph {name} limit of {limit}"))
}

fn collect(group: &Group, opacity: f32, layers: &mut Vec<Layer>, total: &mut usize) -> Result<()> {
    let opacity = opacity * group.opacity().get();
    for node in group.children() {
        let shape = match node {
            Node::Path(shape) if shape.is_visible() => shape,
            Node::Group(group) => {
                collect(group, opacity, layers, total)?;
                continue;
            }
            _ => continue,
        };
        let t = shape.abs_transform();
        let transform = Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from));
        let mut add = |path: &BezPath, rule, paint: &Paint| {
            let path = transform * closed(path);
            let Rect { x0, y0, x1, y1 } = path.control_box();
            let reach = if path.is_finite() { [x0, y0, x1, y1] } else { [f64::INFINITY; 4] };
            reach.into_iter().try_for_each(|at| check_metric("coordinate", at.round()))?;
            *total += path.elements().len();
            check_segments(*total)?;
            let light = matches!(paint, Paint::Color(c) if c.red.min(c.green).min(c.blue) >= PAPER);
            layers.push(Layer { path, rule, light });
            Result::Ok(())
        };
        check_segments(shape.data().len())?;
        let path = to_kurbo(shape.data());
        if let Some(fill) = shape.fill().filter(|fill| opacity * fill.opacity().get() >= OPAQUE) {
            let even_odd = fill.rule() == usvg::FillRule::EvenOdd;
            add(&path, if even_odd { FillRule::EvenOdd } else { FillRule::NonZero }, fill.paint())?;
        }
        if let Some(pen) = shape.stroke().filter(|pen| opacity * pen.opacity().get() >= OPAQUE) {
            add(&stroked(&path, pen)?, FillRule::NonZero, pen.paint())?;
        }
    }
    Ok(())
}

pub(super) fn check_segments(count: usize) -> Result<()> {
    if count > MAX_GLYPH_SEGMENTS {
        Err(too_intricate("segment", MAX_GLYPH_SEGMENTS))
    } else {
        Ok(())
    }
}

/// Refuses a tangle, whose crossings could number the square of its segments.
fn check_crossings(layers: &[Layer]) -> Result<()> {
    let segments = layers.iter().flat_map(|layer| layer.path.segments());
    let mut boxes: Vec<_> = segments.map(|s| ParamCurveExtrema::bounding_box(&s)).collect();
    boxes.sort_unstable_by(|a, b| a.x0.total_cmp(&b.x0));
    let mut pairs = 0;
    for (index, this) in boxes.iter().enumerate() {
        let beside = boxes[index + 1..].iter().take_while(|other| other.x0 <= this.x1);
        pairs += beside.filter(|other| this.overlaps(**other)).count();
        if pairs > MAX_GLYPH_CROSSINGS {
            return Err(too_intricate("crossing", MAX_GLYPH_CROSSINGS));
        }
    }
    Ok(())
}

fn stroked(path: &BezPath, pen: &usvg::Stroke) -> Result<BezPath> {
    let width = f64::from(pen.width().get());
    let mut style = kurbo::Stroke::new(width)
        .with_miter_limit(pen.miterlimit().get().into())
        .with_join(match pen.linejoin() {
            LineJoin::Round => Join::Round,
            LineJoin::Bevel => Join::Bevel,
            LineJoin::Miter | LineJoin::MiterClip => Join::Miter,
        })
        .with_caps(match pen.linecap() {
            LineCap::Butt => Cap::Butt,
            LineCap::Round => Cap::Round,
            LineCap::Square => Cap::Square,
        });
    let tolerance = STROKE_TOLERANCE * (path.control_box().size().max_side() + width);
    if let Some(dashes) = pen.dasharray() {
        let dashes: Vec<f64> = dashes.iter().map(|&dash| dash.into()).collect();
        let period: f64 = dashes.iter().sum();
        check_segments((path.perimeter(tolerance) / period * dashes.len() as f64) as usize)?;
        style = style.with_dashes(f64::from(pen.dashoffset()).rem_euclid(period), dashes);
    }
    Ok(kurbo::stroke(path, &style, &StrokeOpts::default(), tolerance))
}

fn to_kurbo(path: &tiny_skia_path::Path) -> BezPath {
    let point = |p: tiny_skia_path::Point| Point::new(p.x.into(), p.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(p) => PathEl::MoveTo(point(p)),
        PathSegment::LineTo(p) => PathEl::LineTo(point(p)),
        PathSegment::QuadTo(a, p) => PathEl::QuadTo(point(a), point(p)),
        PathSegment::CubicTo(a, b, p) => PathEl::CurveTo(point(a), point(b), point(p)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.segments().map(element).collect()
}
