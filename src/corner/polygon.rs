//! A polygon through some of a contour's samples that stays close to all of them.

use std::hint::select_unpredictable;

use crate::contour::Contour;
use crate::numeric::lanes::more;

/// A sample at which the polygon turns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub sample: usize,
    /// The size of the feature that needed it, in pixels: the shorter of the two sides it made.
    pub scale: f64,
}

/// Samples in a side beyond which it is parted at its middle, if its farthest sample is near an
/// end. That bounds the depth of the search, whatever the contour's shape.
const LONG_SIDE: usize = 512;

/// Adds vertices between the sorted `anchors` until no sample is over `tolerance` from its side
/// (Douglas and Peucker). An open contour's anchors include both its ends.
pub(crate) fn polygon(contour: &Contour, anchors: &[usize], tolerance: f64) -> Vec<Vertex> {
    let count = contour.samples.len();
    let mut vertices = Vec::with_capacity(anchors.len() + count / 4);
    vertices.extend(anchors.iter().map(|&sample| Vertex { sample, scale: 0.0 }));
    let mut sides = Vec::with_capacity(anchors.len() + 16);
    sides.extend(anchors.windows(2).map(|pair| (pair[0], pair[1])));
    if contour.closed {
        sides.push((anchors[anchors.len() - 1], anchors[0] + count));
    }
    while let Some((from, to)) = sides.pop() {
        let (start, end) = (contour.at(from as isize), contour.at(to as isize));
        let (chord, length) = (end - start, (end - start).length());
        let (mut farthest, mut most) = (from, tolerance * length.max(tolerance));
        for index in from + 1..to {
            let offset = contour.at(index as isize) - start;
            let distance = if length > tolerance {
                chord.cross(offset).abs()
            } else {
                offset.length() * tolerance
            };
            farthest = select_unpredictable(distance > most, index, farthest);
            most = more(distance, most);
        }
        if farthest == from {
            continue;
        }
        if to - from > LONG_SIDE && (farthest - from).min(to - farthest) < (to - from) / 16 {
            farthest = (from + to) / 2;
        }
        let at = contour.at(farthest as isize);
        let scale = (at - start).hypot2().min((at - end).hypot2()).sqrt();
        vertices.push(Vertex { sample: contour.wrap(farthest as isize), scale });
        sides.extend([(from, farthest), (farthest, to)]);
    }
    vertices.sort_unstable_by_key(|vertex| vertex.sample);
    vertices
}
