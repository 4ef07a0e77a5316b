//! Lays regions on each other so that no seam can show.
//!
//! A shape has no hole where others cover it, and runs on a little under each neighbour above it.

use kurbo::{BezPath, PathSeg, Rect, Shape};
use rayon::prelude::*;

use super::borders::{self, FittedSeams};
use super::region::{Half, Map, Network, OUTSIDE};
use super::underlap::underlap;

/// The path of each painted region, from the bottom up.
pub(super) fn stack(
    map: &Map,
    network: &Network,
    borders: &FittedSeams,
    painted: &[bool],
) -> Vec<(usize, BezPath)> {
    let nesting = Nesting::new(network, painted);
    let order = order(network, borders, &nesting, painted);
    let mut heights = vec![None; painted.len()];
    order.iter().enumerate().for_each(|(height, &region)| heights[region] = Some(height));
    let height = |region: u32| if region == OUTSIDE { None } else { heights[region as usize] };
    let path = |region: usize| {
        let mut path = BezPath::new();
        if heights[region] == Some(0) && order.len() == painted.len() {
            return Rect::new(0.0, 0.0, map.width.into(), map.height.into()).to_path(0.0);
        }
        let above = |other: u32| height(other) > heights[region];
        let hidden = |half: &Half| above(network.region(half.twin()));
        for &index in &nesting.rings[region] {
            let mut halves = network.rings[index].halves.clone();
            if network.rings[index].area < 0 && !nesting.see_through[index] {
                continue;
            }
            let change = (1..halves.len()).find(|&i| hidden(&halves[i]) != hidden(&halves[i - 1]));
            halves.rotate_left(change.unwrap_or(0));
            let runs = halves.chunk_by(|a, b| hidden(a) == hidden(b));
            let whole = change.is_none();
            let draw = |run: &[Half]| -> Vec<PathSeg> {
                let segments = borders.unbroken(run, whole);
                match hidden(&run[0]) {
                    true => underlap(&segments, whole, |x, y| above(map.region(x, y))),
                    false => segments,
                }
            };
            borders::close(&mut path, runs.flat_map(draw));
        }
        path
    };
    order.par_iter().map(|&region| (region, path(region))).collect()
}

struct Nesting {
    /// The rings of each region, its outline first.
    rings: Vec<Vec<usize>>,
    /// The number of holes that each region lies in.
    depths: Vec<usize>,
    /// For each ring, whether it is a hole with transparency somewhere in it.
    see_through: Vec<bool>,
}

impl Nesting {
    fn new(network: &Network, painted: &[bool]) -> Self {
        let mut rings = vec![Vec::new(); painted.len()];
        let mut ring_of = vec![None; 2 * network.frontiers.len()];
        for (index, ring) in network.rings.iter().enumerate() {
            rings[ring.region as usize].push(index);
            ring.halves.iter().for_each(|half| ring_of[half.index()] = Some(index));
        }
        // The innermost hole that each region lies in.
        let (mut holes, mut depths) = (vec![None; painted.len()], vec![0; painted.len()]);
        for region in 0..painted.len() {
            // A neighbour that starts higher up is placed already, and is around it or beside it.
            let across = network.rings[rings[region][0]]
                .halves
                .iter()
                .filter_map(|half| ring_of[half.twin().index()]);
            let mut across = across.map(|ring| (ring, network.rings[ring].region as usize));
            if let Some((ring, neighbour)) = across.find(|&(_, neighbour)| neighbour < region) {
                (holes[region], depths[region]) = match network.rings[ring].area {
                    ..0 => (Some(ring), depths[neighbour] + 1),
                    _ => (holes[neighbour], depths[neighbour]),
                };
            }
        }
        let mut see_through = vec![false; network.rings.len()];
        for region in (0..painted.len()).filter(|&region| !painted[region]) {
            let mut hole = holes[region];
            while let Some(ring) = hole.filter(|&ring| !see_through[ring]) {
                see_through[ring] = true;
                hole = holes[network.rings[ring].region as usize];
            }
        }
        Self { rings, depths, see_through }
    }
}

/// The painted regions from the bottom up. A region lies over the one that it is in. Among
/// neighbours, one whose border runs on unbroken where others end against it is the upper.
fn order(
    network: &Network,
    borders: &FittedSeams,
    nesting: &Nesting,
    painted: &[bool],
) -> Vec<usize> {
    let key = |region: usize| {
        let outline = &network.rings[nesting.rings[region][0]];
        let joints = outline.halves.iter().zip(outline.halves.iter().cycle().skip(1));
        let unbroken = joints.filter(|(a, b)| borders.runs_on(**a, **b)).count();
        (nesting.depths[region], 4 * unbroken / outline.halves.len(), -outline.area, region)
    };
    let mut order: Vec<usize> = (0..painted.len()).filter(|&region| painted[region]).collect();
    order.sort_by_cached_key(|&region| key(region));
    order
}
