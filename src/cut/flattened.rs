//! Contours as polygons on a fine grid, and the curves again from any polygon that is cut from them.

use std::ops::Range;

use i_overlay::i_float::int::point::IntPoint;
use kurbo::{BezPath, CubicBez, Line, ParamCurve, PathSeg, Point, Rect};

use crate::numeric::geometry::{ending_at, evenly, slide, starting_at};
use crate::watch;

/// How far a chord may lie from its curve, in pixels.
pub(super) const FLATNESS: f64 = 0.01;

/// A coordinate on the grid is under 2 to this power, well inside what products in 64 bits allow.
const GRID_BITS: i32 = 28;

pub(super) type GridPoint = IntPoint<i32>;

/// The place of a vertex on a segment.
#[derive(Clone, Copy)]
struct VertexSource {
    vertex: GridPoint,
    segment: usize,
    t: f64,
}

pub(super) struct Flattened {
    pub polygons: Vec<Vec<GridPoint>>,
    segments: Vec<PathSeg>,
    /// By their vertices, and then in the order of the segments.
    sources: Vec<VertexSource>,
    /// Steps of the grid in a pixel: a power of two, so that whole pixels lie on it.
    scale: f64,
}

impl Flattened {
    /// Flattens closed contours. Any that is not finite is left out.
    pub fn new(contours: &[BezPath]) -> Self {
        let contours = || contours.iter().filter(|contour| contour.is_finite());
        let Rect { x0, y0, x1, y1 } =
            contours().fold(Rect::ZERO, |all, contour| all.union(contour.control_box()));
        let reach = [-x0, -y0, x1, y1].into_iter().fold(1.0, f64::max);
        let scale = 2f64.powi(GRID_BITS - reach.log2().ceil() as i32);
        let (mut polygons, mut segments, mut sources) = (Vec::new(), Vec::new(), Vec::new());
        for contour in contours() {
            watch::check();
            let mut polygon = Vec::new();
            for curve in contour.segments() {
                let count = chord_count(&curve, FLATNESS.max(1.0 / scale));
                for step in 0..=count {
                    let t = step as f64 / count as f64;
                    let point = (curve.eval(t).to_vec2() * scale).round();
                    let vertex = GridPoint::new(point.x as i32, point.y as i32);
                    sources.push(VertexSource { vertex, segment: segments.len(), t });
                    polygon.extend((step < count).then_some(vertex));
                }
                segments.push(curve);
            }
            polygons.push(polygon);
        }
        sources.sort_by_key(|source| source.vertex);
        Self { polygons, segments, sources, scale }
    }

    /// The segments, or parts of them, that a closed polygon runs along in their own direction. A
    /// contour that is whole comes back as it was.
    pub fn curves(&self, mut polygon: Vec<GridPoint>) -> Vec<PathSeg> {
        // The first node, or failing that a crossing.
        let rank = |&vertex: &GridPoint| match self.sources_of(vertex) {
            [] => usize::MAX - 1,
            sources => sources
                .iter()
                .find(|source| source.t == 0.0)
                .map_or(usize::MAX, |source| source.segment),
        };
        let first = (0..polygon.len()).min_by_key(|&index| rank(&polygon[index]));
        polygon.rotate_left(first.unwrap_or(0));
        polygon.extend(polygon.first().copied());

        let (mut curves, mut rest) = (Vec::new(), &polygon[..]);
        while let &[from, to, ..] = rest {
            let runs = [to, from].into_iter().flat_map(|vertex| self.sources_of(vertex));
            let longest = runs
                .map(|source| (self.follow(source, rest), source.segment))
                .max_by_key(|((edges, _), _)| *edges);
            let edges = longest.as_ref().map_or(1, |((edges, _), _)| (*edges).max(1));
            let (start, end) = (self.point(from), self.point(rest[edges]));
            let part = match longest {
                Some(((1.., Range { start: 0.0, end: 1.0 }), segment)) => self.segments[segment],
                Some(((1.., range), segment)) => self.segments[segment].subsegment(range),
                // A chord that is cut at both ends, or lines in a row.
                _ => Line::new(start, end).into(),
            };
            curves.push(ending_at(starting_at(part, start), end));
            rest = &rest[edges..];
        }
        curves
    }

    /// How many edges of a polyline run along the segment of a vertex of its first, and over which
    /// parameters. Where two curves coincide their chords interlace, so this goes by distance.
    fn follow(&self, source: &VertexSource, polyline: &[GridPoint]) -> (usize, Range<f64>) {
        watch::check();
        let segment = self.segments[source.segment];
        let cubic = evenly(&segment);
        let is_near = |t: f64, point: Point| cubic.eval(t).distance(point) <= 2.0 * FLATNESS;
        let place = |vertex: GridPoint, after: f64| {
            let own = self
                .sources_of(vertex)
                .iter()
                .find(|own| own.segment == source.segment && own.t > after);
            own.map_or_else(|| slide(&cubic, after, self.point(vertex)), |own| own.t)
        };
        let first = self.point(polyline[0]);
        let start =
            if source.vertex == polyline[0] { source.t } else { slide(&cubic, source.t, first) };
        let (mut edges, mut end) = (0, start);
        for &[from, to] in polyline.array_windows().take_while(|_| is_near(start, first)) {
            let (t, middle) = (place(to, end), self.point(from).midpoint(self.point(to)));
            if t <= end
                || !is_near(t, self.point(to))
                || !is_near(slide(&cubic, end.midpoint(t), middle), middle)
            {
                break;
            }
            (edges, end) = (edges + 1, t);
        }
        (edges, start..end)
    }

    fn sources_of(&self, vertex: GridPoint) -> &[VertexSource] {
        let from = &self.sources[self.sources.partition_point(|source| source.vertex < vertex)..];
        &from[..from.iter().take_while(|source| source.vertex == vertex).count()]
    }

    /// Where a vertex lies: exactly, if it is a node.
    fn point(&self, vertex: GridPoint) -> Point {
        let node = self.sources_of(vertex).iter().find(|source| source.t == 0.0);
        let on_grid =
            Point::new(f64::from(vertex.x) / self.scale, f64::from(vertex.y) / self.scale);
        node.map_or(on_grid, |node| self.segments[node.segment].start())
    }
}

/// The chords at even steps of the parameter that keep within `flatness`, by Wang's bound.
fn chord_count(segment: &PathSeg, flatness: f64) -> usize {
    let CubicBez { p0, p1, p2, p3 } = evenly(segment);
    let bend = ((p0 - p1) + (p2 - p1)).hypot().max(((p1 - p2) + (p3 - p2)).hypot());
    (0.75 * bend / flatness).sqrt().ceil().max(1.0) as usize
}
