//! Decides which shape lies over which.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::color::borders::FittedSeams;
use crate::color::region::{Map, Network, OUTSIDE};

/// Which regions lie in the holes of which.
pub(super) struct Nesting {
    /// The rings of each region, its outline first.
    pub rings: Vec<Vec<usize>>,
    /// The number of holes that each region lies in.
    depths: Vec<usize>,
    /// The innermost of those holes, as a ring.
    pub holes: Vec<Option<usize>>,
    /// For each ring, whether it is a hole with transparency somewhere in it.
    pub see_through: Vec<bool>,
}

impl Nesting {
    pub fn new(network: &Network, opaque: &[bool]) -> Self {
        let mut rings = vec![Vec::new(); opaque.len()];
        let mut ring_of = vec![None; 2 * network.frontiers.len()];
        for (index, ring) in network.rings.iter().enumerate() {
            rings[ring.region as usize].push(index);
            ring.halves.iter().for_each(|half| ring_of[half.index()] = Some(index));
        }
        // The innermost hole that each region lies in.
        let (mut holes, mut depths) = (vec![None; opaque.len()], vec![0; opaque.len()]);
        for region in 0..opaque.len() {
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
        for region in (0..opaque.len()).filter(|&region| !opaque[region]) {
            let mut hole = holes[region];
            while let Some(ring) = hole.filter(|&ring| !see_through[ring]) {
                see_through[ring] = true;
                hole = holes[network.rings[ring].region as usize];
            }
        }
        Self { rings, depths, holes, see_through }
    }
}

/// The opaque regions from the bottom up. A region lies over the one that it is in. Among neighbours, one
/// whose border runs on unbroken where others end against it is the upper. Where that leaves a choice, a
/// paint's regions stay together, and the paint with the largest region is the lower.
pub(super) fn of_opaque(
    map: &Map,
    network: &Network,
    borders: &FittedSeams,
    nesting: &Nesting,
    opaque: &[bool],
) -> Vec<usize> {
    // For each region, those that cross it, and the number of times that it crosses others.
    let (mut over, mut crossings) = (vec![Vec::new(); opaque.len()], vec![0usize; opaque.len()]);
    let mut largest = std::collections::HashMap::new();
    let regions = || (0..opaque.len()).filter(|&region| opaque[region]);
    for region in regions() {
        let outline = &network.rings[nesting.rings[region][0]];
        let area = largest.entry(map.region_labels[region]).or_insert(0);
        *area = outline.area.max(*area);
        let joints = outline.halves.iter().zip(outline.halves.iter().cycle().skip(1));
        for half in
            joints.filter(|(a, b)| a != b && borders.runs_on(**a, **b)).flat_map(|(a, b)| [a, b])
        {
            let other = network.region(half.twin());
            if other != OUTSIDE
                && opaque[other as usize]
                && nesting.depths[other as usize] == nesting.depths[region]
            {
                over[other as usize].push(region);
                crossings[region] += 1;
            }
        }
    }
    let key = |region: usize, crossings: &[usize]| {
        let label = map.region_labels[region];
        Reverse((nesting.depths[region], crossings[region], -largest[&label], label, region))
    };
    let mut queue: BinaryHeap<_> = regions().map(|region| key(region, &crossings)).collect();
    let (mut order, mut is_placed) = (Vec::new(), vec![false; opaque.len()]);
    while let Some(Reverse((.., region))) = queue.pop() {
        if !std::mem::replace(&mut is_placed[region], true) {
            order.push(region);
            for &upper in &over[region] {
                crossings[upper] -= 1;
                queue.push(key(upper, &crossings));
            }
        }
    }
    order
}
