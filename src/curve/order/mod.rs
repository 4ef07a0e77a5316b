//! Puts scattered points in order along the contour that they sample.

mod alpha;
mod walk;

use kurbo::Point;
use serde::{Deserialize, Serialize};

use super::data::{Frame, bounds};
use crate::error::Result;
use alpha::AlphaShapes;

/// Points are ordered on a grid of at most this many cells a side, and then within their cells.
/// It bounds the triangulation, which is slow for very many points on a curve.
const GRID: f64 = 4096.0;

/// Options for [`order`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderOptions {
    /// Whether the contour is a loop. It then runs anticlockwise, with y up, from its leftmost
    /// point. An open contour starts from the end that is further left.
    pub closed: bool,
}

/// Orders scattered points along their contour, by an alpha shape, and returns their indices.
///
/// The shape is grown until it is in one part. If it is then a line or a narrow band, every point
/// takes its place along it. If it is a filled region, the points of its outline are returned and
/// those inside are left out. The contour should not cross itself, and its points should be nearer
/// each other than its branches are.
///
/// ```
/// use punchcut::{curve, kurbo::Point};
///
/// let points = [2.0, -1.0, 0.0, 1.0, -2.0].map(|x| Point::new(x, 0.1 * x * x));
/// assert_eq!(curve::order(&points, &Default::default())?, [4, 1, 2, 3, 0]);
/// # Ok::<(), punchcut::Error>(())
/// ```
///
/// # Errors
///
/// [Those of every method](super#errors).
pub fn order(points: &[Point], options: &OrderOptions) -> Result<Vec<usize>> {
    let frame = Frame::new(points)?;
    let local: Vec<Point> = points.iter().map(|&point| frame.local(point)).collect();
    let (corner, side) = (bounds(local.iter().copied()).origin(), frame.diagonal / GRID);
    let cell = |i: usize| {
        let cell = (local[i] - corner) / side;
        (cell.x as u32, cell.y as u32)
    };
    let position = |a: &usize, b: &usize| {
        local[*a].x.total_cmp(&local[*b].x).then(local[*a].y.total_cmp(&local[*b].y))
    };
    // Sorted, the points give one result in whatever order they came.
    let mut sorted: Vec<((u32, u32), usize)> = (0..local.len()).map(|i| (cell(i), i)).collect();
    sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| position(&a.1, &b.1)).then(a.cmp(b)));
    let cells: Vec<&[(_, usize)]> = sorted.chunk_by(|a, b| a.0 == b.0).collect();
    let vertex = |cell: &&[(_, usize)]| {
        let point = local[cell[cell.len() / 2].1];
        // The triangulation refuses a number that is tiny but not zero.
        let flush = |x: f64| if x.abs() < 1e-30 { 0.0 } else { x };
        Point::new(flush(point.x), flush(point.y))
    };
    let vertices: Vec<Point> = cells.iter().map(vertex).collect();

    let route = route(&vertices, options.closed)?;
    let mut ordered = Vec::with_capacity(points.len());
    for (step, &vertex) in route.iter().enumerate() {
        let heading = walk::heading(&vertices, &route, step, 2, options.closed);
        let along = |i: usize| heading.dot(local[i] - vertices[vertex]);
        let from = ordered.len();
        ordered.extend(cells[vertex].iter().map(|&(_, i)| i));
        ordered[from..].sort_by(|&a, &b| along(a).total_cmp(&along(b)));
    }

    let last = ordered.len() - 1;
    let swept = |i: usize| {
        local[ordered[i]].to_vec2().cross(local[ordered[(i + 1) % (last + 1)]].to_vec2())
    };
    let backwards = match options.closed {
        true => (0..=last).map(swept).sum::<f64>() < 0.0,
        false => position(&ordered[0], &ordered[last]).is_gt(),
    };
    if backwards {
        ordered.reverse();
    }
    if options.closed {
        let leftmost = (0..=last).min_by(|&a, &b| position(&ordered[a], &ordered[b]));
        ordered.rotate_left(leftmost.unwrap_or(0));
    }
    Ok(ordered)
}

/// The order of points that all differ.
fn route(vertices: &[Point], closed: bool) -> Result<Vec<usize>> {
    let shapes = AlphaShapes::new(vertices)?;
    let edges = shapes.edges();
    let tree = walk::Forest::grow(vertices.len(), &edges, usize::MAX);
    let chains = walk::Forest::grow(vertices.len(), &edges, 2);
    // At twice the radius that connects random points, few holes are left among them. A curve
    // whose turns lie close could pass for a region too, but a chain follows it at no extra length.
    let is_line = chains.parts == 1 && chains.length(vertices) < 1.05 * tree.length(vertices);
    if !is_line && let Some(outline) = shapes.outline(2.0 * tree.alpha) {
        return Ok(outline);
    }
    // A chain steps over gaps that are wider than the contour's necks, which a tree cuts across.
    // Among noisy points it strands some, and must leap back for them.
    let routes = [chains.strung(vertices), Some(tree.along_trunk(vertices))];
    let leaps = |route: &Vec<usize>| walk::leaps(vertices, route, closed);
    Ok(routes
        .into_iter()
        .flatten()
        .min_by(|a, b| leaps(a).total_cmp(&leaps(b)))
        .unwrap_or_default())
}
