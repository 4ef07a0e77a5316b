//! The alpha shapes of a set of points, for every α at once (Edelsbrunner, Kirkpatrick and Seidel).
//!
//! The shape for a radius α holds each Delaunay edge whose ends lie on an empty disc of radius α or
//! less, and each Delaunay triangle whose circumcircle is that small.

use kurbo::Point;
use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::error::{Error, Result};

type DelaunayVertex = Point2<f64>;
type DelaunayEdge<'a> = DirectedEdgeHandle<'a, DelaunayVertex, (), (), ()>;

pub(super) struct AlphaShapes(DelaunayTriangulation<DelaunayVertex>);

impl AlphaShapes {
    /// The shapes of points that all differ.
    pub fn new(points: &[Point]) -> Result<Self> {
        let vertices = points.iter().map(|point| Point2::new(point.x, point.y)).collect();
        let triangulation = DelaunayTriangulation::bulk_load_stable(vertices);
        triangulation
            .map(Self)
            .map_err(|error| Error::input(format!("cannot triangulate: {error}")))
    }

    /// The ends of each edge with the α at which it joins the shape, the earliest first.
    pub fn edges(&self) -> Vec<(f64, [usize; 2])> {
        let entry = |edge: DelaunayEdge<'_>| {
            let [from, to] = edge.positions().map(point);
            let (centre, radius) = (from.midpoint(to), 0.5 * from.distance(to));
            let sides = [edge, edge.rev()];
            let mut corners = sides.iter().filter_map(|side| side.opposite_position());
            let blocked = corners.any(|corner| point(corner).distance(centre) < radius);
            let alpha =
                if blocked { circumradius(edge).min(circumradius(edge.rev())) } else { radius };
            (alpha, edge.vertices().map(|vertex| vertex.index()))
        };
        let mut edges: Vec<_> = self.0.undirected_edges().map(|e| entry(e.as_directed())).collect();
        edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        edges
    }

    /// The outline of the shape for `alpha`, anticlockwise, if that shape is a filled region and
    /// not a line or a narrow band.
    pub fn outline(&self, alpha: f64) -> Option<Vec<usize>> {
        /// Area over squared perimeter. A disc has 1/12.6, and a band twenty times as long as it is
        /// wide has 1/88.
        const LEAST_FULLNESS: f64 = 1.0 / 88.0;
        let filled = |edge: DelaunayEdge<'_>| circumradius(edge) <= alpha;
        let on_border = |edge: &DelaunayEdge<'_>| filled(*edge) && !filled(edge.rev());
        let border: Vec<DelaunayEdge<'_>> = self.0.directed_edges().filter(on_border).collect();
        let ends = |edge: &DelaunayEdge<'_>| edge.positions().map(point);
        let perimeter: f64 = border.iter().map(ends).map(|[a, b]| a.distance(b)).sum();
        let swept =
            |edge: &DelaunayEdge<'_>| 0.5 * ends(edge)[0].to_vec2().cross(ends(edge)[1].to_vec2());
        let area: f64 = border.iter().map(swept).sum();
        let mostly_inside = 2 * border.len() < self.0.num_vertices();
        if !mostly_inside || area < LEAST_FULLNESS * perimeter * perimeter {
            return None;
        }

        let mut seen = vec![false; self.0.num_directed_edges()];
        let mut best = (0.0, Vec::new());
        for mut edge in border {
            let (mut area, mut corners) = (0.0, Vec::new());
            while !std::mem::replace(&mut seen[FixedDirectedEdgeHandle::index(&edge.fix())], true) {
                area += swept(&edge);
                corners.push(edge.from().index());
                edge = edge.next();
                while !on_border(&edge) {
                    edge = edge.cw();
                }
            }
            if area > best.0 {
                best = (area, corners);
            }
        }
        (best.0 > 0.5 * area).then_some(best.1)
    }
}

fn point(vertex: DelaunayVertex) -> Point {
    Point::new(vertex.x, vertex.y)
}

/// The circumradius of the triangle left of an edge, which is infinite outside the hull.
fn circumradius(edge: DelaunayEdge<'_>) -> f64 {
    let square = edge.face().as_inner().map_or(f64::INFINITY, |face| face.circumcircle().1);
    if square.is_nan() { f64::INFINITY } else { square.sqrt() }
}
