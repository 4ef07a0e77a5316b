//! Areas as outlines and holes that do not cross, and how such an area comes of a tangle of curves.

use kurbo::{BezPath, ParamCurve, Shape as _};
use linesweeper::topology::Topology;
use rayon::prelude::*;

use super::tidy::tidied;

/// How far a computed border may lie from the true one, in pixels. That is under a trace's own error.
pub(super) const ACCURACY: f64 = 0.02;

/// Edges that are nearer than this many pixels are one edge to the sweep.
const COINCIDENT: f64 = 1e-4;

/// One connected area. Each contour is closed; the outline's area is positive and a hole's negative.
#[derive(Clone, Debug)]
pub(super) struct Island {
    pub outline: BezPath,
    pub holes: Vec<BezPath>,
    /// Whether it lies in a hole of another.
    pub is_nested: bool,
}

impl Island {
    pub fn into_contours(self) -> impl Iterator<Item = BezPath> {
        [self.outline].into_iter().chain(self.holes)
    }
}

/// The area that some closed contours wind around positively. A contour that comes through whole
/// keeps its nodes.
pub(super) fn wound(contours: &[BezPath]) -> Vec<Island> {
    let tagged = contours.iter().map(|contour| (contour, ()));
    let Ok(topology) = Topology::<i32>::from_paths(tagged, COINCIDENT) else { return Vec::new() };
    let found = topology.contours(|&winding| winding > 0);

    let mut whole: Vec<(f64, &BezPath)> =
        contours.iter().map(|path| (path.area().abs(), path)).collect();
    whole.sort_by(|a, b| a.0.total_cmp(&b.0));
    let finished = |path: &BezPath, is_outline: bool| {
        let (area, length) = (path.area().abs(), path.perimeter(ACCURACY));
        // Where the curve doubles back, the errors of its two branches can enclose a sliver.
        if area < ACCURACY * length / 2.0 {
            return None;
        }
        let (slack, bounds) = (COINCIDENT * length, path.bounding_box());
        let from = whole.partition_point(|(other, _)| *other < area - slack);
        let mut alike = whole[from..].iter().take_while(|(other, _)| *other <= area + slack);
        let same = alike.find(|(_, other)| {
            bounds
                .inflate(ACCURACY, ACCURACY)
                .contains(other.segments().next().map_or(bounds.origin(), |first| first.start()))
                && (other.perimeter(ACCURACY) - length).abs() < ACCURACY
        });
        let path = same.map_or_else(|| tidied(path, ACCURACY), |(_, other)| (*other).clone());
        Some(if (path.area() > 0.0) == is_outline { path } else { path.reverse_subpaths() })
    };
    let found: Vec<_> = found.contours().collect();
    let mut paths: Vec<_> =
        found.par_iter().map(|contour| finished(&contour.path, contour.outer)).collect();
    let mut islands: Vec<Option<Island>> = vec![None; found.len()];
    for (index, contour) in found.iter().enumerate().filter(|(_, contour)| contour.outer) {
        let is_nested = contour.parent.is_some();
        islands[index] =
            paths[index].take().map(|outline| Island { outline, holes: Vec::new(), is_nested });
    }
    for (contour, hole) in found.iter().zip(paths) {
        if let Some(island) = contour.parent.and_then(|parent| islands[parent.0].as_mut()) {
            island.holes.extend(hole);
        }
    }
    islands.into_iter().flatten().collect()
}
