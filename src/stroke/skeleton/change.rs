//! Cuts a branch where one pen ends and a wider one goes on, so that each keeps its own width.

use std::ops::Range;

use super::graph::{Branch, Graph};
use crate::stroke::gauge::{Spot, median};

/// Widths are compared in blocks of this many pixels, which evens out the raster.
const BLOCK: usize = 8;

/// A width is a pen's if it holds for this many blocks. Where strokes overlap it swells and shrinks.
const STEADY_BLOCKS: usize = 3;

/// One pen gives way to the other within this many of the wider one's radii, and two blocks.
const TRANSITION: f64 = 8.0;

/// Puts a node at each change of pen.
pub(super) fn split(graph: &mut Graph) {
    for Branch { mut spots, nodes } in std::mem::take(&mut graph.branches) {
        let mut cuts = changes(&spots);
        let mut add_node = |spot: Spot| {
            graph.nodes.push(spot);
            graph.nodes.len() - 1
        };
        let [mut from, last] = match (nodes, cuts.first()) {
            (Some(nodes), _) => nodes,
            (None, None) => {
                graph.branches.push(Branch { spots, nodes });
                continue;
            }
            // A ring is opened at a change, which shows any other that lay across its start.
            (None, Some(&cut)) => {
                spots.pop();
                spots.rotate_left(cut);
                spots.push(spots[0]);
                cuts = changes(&spots);
                [add_node(spots[0]); 2]
            }
        };
        let mut start = 0;
        for cut in cuts {
            let (spots, to) = (spots[start..=cut].to_vec(), add_node(spots[cut]));
            graph.branches.push(Branch { spots, nodes: Some([from, to]) });
            (start, from) = (cut, to);
        }
        spots.drain(..start);
        graph.branches.push(Branch { spots, nodes: Some([from, last]) });
    }
}

/// The places, in order, where a wider pen was set down or lifted.
fn changes(spots: &[Spot]) -> Vec<usize> {
    let change = |pair: &[(Range<usize>, f64)]| {
        let [(before, a), (after, b)] = pair else { return None };
        let (thin, thick) = (a.min(*b), a.max(*b));
        let mut between = before.end - BLOCK..after.start + BLOCK;
        let is_step = thick > 1.3 * thin + 0.5
            && (after.start - before.end) as f64 <= TRANSITION * thick + 2.0 * BLOCK as f64;
        let is_thick = |&i: &usize| spots[i].radius >= thick - 0.25;
        if a < b { between.find(is_thick) } else { between.rfind(is_thick) }.filter(|_| is_step)
    };
    plateaus(spots).windows(2).filter_map(change).collect()
}

/// The stretches of steady clearance, each with that clearance.
fn plateaus(spots: &[Spot]) -> Vec<(Range<usize>, f64)> {
    if spots.len() < 2 * STEADY_BLOCKS * BLOCK {
        return Vec::new();
    }
    let blocks = spots.as_chunks::<BLOCK>().0;
    let radii: Vec<f64> =
        blocks.iter().map(|block| median(block.map(|spot| spot.radius))).collect();
    let (mut plateaus, mut start) = (Vec::new(), 0);
    while let Some(&first) = radii.get(start) {
        // Clearance is known to half a pixel.
        let count =
            radii[start..].iter().take_while(|radius| (*radius - first).abs() <= 0.55).count();
        if count >= STEADY_BLOCKS {
            let radius = median(radii[start..start + count].iter().copied());
            plateaus.push((start * BLOCK..(start + count) * BLOCK, radius));
            start += count;
        } else {
            start += 1;
        }
    }
    plateaus
}
