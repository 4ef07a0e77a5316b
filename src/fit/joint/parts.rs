//! Changes parts of a spline alone, so that the work depends on their size and not on the contour's.

use std::ops::Range;

use crate::contour::Contour;
use crate::fit::spline::{Node, Spline};

/// Lets `mend` change each run of faulty segments, with one more on either side, as an open spline
/// over its own samples. It is also given the index in `contour` of the first of those.
pub(super) fn in_parts(
    spline: &mut Spline,
    contour: &Contour,
    faulty: &[bool],
    mut mend: impl FnMut(&mut Spline, &Contour, isize),
) {
    if !faulty.contains(&true) {
        return;
    }
    let (count, lap) = (spline.count(), contour.samples.len() as isize);
    let fault = |k: usize| faulty.get(k) == Some(&true);
    let mut taken: Vec<bool> =
        (0..count).map(|k| fault(spline.before(k)) || fault(k) || fault(spline.after(k))).collect();
    let mut old = spline.nodes.clone();
    if spline.closed {
        // The loop is opened at a node that is as far from a fault as can be.
        let sound = |k: &usize| !fault(spline.before(*k)) && !fault(*k);
        let start = taken.iter().position(|&is| !is).or((0..count).find(sound)).unwrap_or(0);
        old.extend_from_within(..=start);
        old[count..].iter_mut().for_each(|node| node.first += lap);
        old.drain(..start);
        taken.rotate_left(start);
    }
    spline.nodes = vec![old[0]];
    for run in taken.chunk_by(|a, b| a == b).scan(0, |k, run| {
        *k += run.len();
        Some(*k - run.len()..*k)
    }) {
        if taken[run.start] {
            mend_part(&mut spline.nodes, &old, run, contour, &mut mend);
        } else {
            spline.nodes.extend(&old[run.start + 1..=run.end]);
        }
    }
    if spline.closed {
        spline.weld();
    }
    spline.lend_directions();
}

/// Mends the segments `run` of `old`, and adds them to `nodes`, which end with their start.
fn mend_part(
    nodes: &mut Vec<Node>,
    old: &[Node],
    run: Range<usize>,
    contour: &Contour,
    mend: &mut impl FnMut(&mut Spline, &Contour, isize),
) {
    let (start, end) = (nodes.pop().unwrap_or(old[run.start]), old[run.end]);
    let samples = (start.first..end.first).map(|index| contour.samples[contour.wrap(index)]);
    let samples = Contour { samples: samples.collect(), closed: false };
    let mut part = Spline { nodes: old[run.start..=run.end].to_vec(), closed: false };
    (part.nodes[0], part.nodes[run.len()]) = (start.held(), end.held());
    part.nodes.iter_mut().for_each(|node| node.first -= start.first);
    if !samples.samples.is_empty() {
        mend(&mut part, &samples, start.first);
    }
    let last = part.nodes.len() - 1;
    for (index, was, side) in [(0, start, 1), (last, end, 0)] {
        let node = &mut part.nodes[index];
        let kinked = node.tangents[side].cross(was.tangents[side]).abs() > 0.1;
        (node.corner, node.pinned, node.aimed) = (was.corner || kinked, was.pinned, was.aimed);
        if !node.corner {
            node.tangents[1 - side] = node.tangents[side];
        }
    }
    nodes.extend(part.nodes.iter().map(|node| Node { first: node.first + start.first, ..*node }));
}
