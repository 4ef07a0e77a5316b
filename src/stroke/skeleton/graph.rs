//! The thinned ink as branches between nodes, without the spurs that a rough edge leaves.

use kurbo::Point;

use crate::error::{Error, Result};
use crate::image::Bits;
use crate::limits::MAX_JUNCTIONS;
use crate::stroke::gauge::{Spot, clearance, median};
use crate::stroke::trail::{Trail, trails};
use crate::watch;

/// A line of skeleton pixels with no fork in it.
#[derive(Clone, Debug)]
pub(super) struct Branch {
    /// Each pixel's centre and clearance, the nodes at both ends included.
    pub spots: Vec<Spot>,
    /// The nodes at its start and end. A ring has none.
    pub nodes: Option<[usize; 2]>,
}

impl Branch {
    /// The clearance that it typically has.
    pub fn radius(&self) -> f64 {
        median(self.spots.iter().map(|spot| spot.radius))
    }
}

/// Branch `b` has the ends `2 * b` and `2 * b + 1`, so `end ^ 1` is a branch's other end.
#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    /// Tips, forks and lone pixels. A node that has been merged away stays, with no branch.
    pub nodes: Vec<Spot>,
    pub branches: Vec<Branch>,
    /// The nodes that are the whole skeleton of a speck.
    pub lone: Vec<usize>,
}

type Pixel = (i32, i32);

impl Graph {
    /// Reads the graph off `skeleton`, which is `mask` thinned.
    pub fn new(skeleton: &Bits, mask: &Bits) -> Result<Self> {
        watch::check();
        let spot = |(x, y): Pixel, least: f64| Spot {
            at: Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5),
            radius: clearance(mask, (x, y), least),
        };
        let pixels = || {
            let row = |y: usize| skeleton.runs(y).flatten().map(move |x| (x as i32, y as i32));
            (0..skeleton.height()).flat_map(row)
        };
        let places = pixels().filter(|&at| links(skeleton, at).count() != 2);
        let places: Vec<Pixel> = places.take(MAX_JUNCTIONS + 1).collect();
        if places.len() > MAX_JUNCTIONS {
            return Err(Error::limit(format!(
                "the ink is over the limit of {MAX_JUNCTIONS} stroke ends and junctions; \
                 trace a dithered or noisy image as outlines"
            )));
        }
        let node_at = |(x, y): Pixel| places.partition_point(|&(i, j)| (j, i) < (y, x));
        let mut graph = Self::default();
        graph.nodes.extend(places.iter().map(|&at| spot(at, 0.0)));

        let mut walked = Bits::new(skeleton.width(), skeleton.height());
        // Walks on until it meets a node or comes round, and returns the pixel where it stopped.
        let walk = |walked: &mut Bits, start: Pixel, next: Pixel, first: Spot| {
            let (mut spots, mut from, mut at) = (vec![first], start, next);
            loop {
                spots.push(spot(at, spots[spots.len() - 1].radius - 1.5));
                let mut onward = links(skeleton, at).filter(|&link| link != from);
                let (Some(next), None) = (onward.next(), onward.next()) else { return (spots, at) };
                walked.set(at.0 as usize, at.1 as usize);
                if at == start {
                    return (spots, at);
                }
                (from, at) = (at, next);
            }
        };
        for (node, &at) in places.iter().enumerate() {
            if links(skeleton, at).next().is_none() {
                graph.lone.push(node);
            }
            for next in links(skeleton, at) {
                if !walked.get(next.0, next.1) {
                    let (spots, end) = walk(&mut walked, at, next, graph.nodes[node]);
                    // Two nodes side by side find each other twice.
                    if spots.len() > 2 || node < node_at(end) {
                        graph.branches.push(Branch { spots, nodes: Some([node, node_at(end)]) });
                    }
                }
            }
        }
        places.iter().for_each(|&(x, y)| walked.set(x as usize, y as usize));
        for at in pixels() {
            if let Some(next) =
                (!walked.get(at.0, at.1)).then(|| links(skeleton, at).next()).flatten()
            {
                let (spots, _) = walk(&mut walked, at, next, spot(at, 0.0));
                graph.branches.push(Branch { spots, nodes: None });
            }
        }
        Ok(graph)
    }

    /// The node at an end of a branch, unless that is a ring.
    pub fn node_of(&self, end: usize) -> Option<usize> {
        self.branches[end / 2].nodes.map(|nodes| nodes[end % 2])
    }

    /// For each node, the ends of branches that meet there.
    pub fn ends(&self) -> Vec<Vec<usize>> {
        let mut ends = vec![Vec::new(); self.nodes.len()];
        for end in 0..2 * self.branches.len() {
            if let Some(node) = self.node_of(end) {
                ends[node].push(end);
            }
        }
        ends
    }

    /// Removes the branches to tips whose ink hardly shows outside the disc at their fork.
    /// `slack` is the height in pixels of the bumps that noise makes on an edge.
    pub fn prune(&mut self, slack: f64) {
        /// The share of a fork's radius by which a spur may stand out. A square corner stands out
        /// by √2 − 1.
        const BULGE: f64 = 0.55;
        /// Spurs on spurs nest no deeper than this.
        const ROUNDS: usize = 3;
        watch::check();
        for _ in 0..ROUNDS {
            let ends = self.ends();
            let mut spurs = vec![false; self.branches.len()];
            for (node, here) in ends.iter().enumerate().filter(|(_, here)| here.len() > 2) {
                let fork = self.nodes[node];
                let leaves = here.iter().filter(|&&end| self.is_tip(&ends, end ^ 1));
                let reach = |spot: &Spot| spot.at.distance(fork.at) + spot.radius;
                let is_spur = |end: &&usize| {
                    let farthest =
                        self.branches[**end / 2].spots.iter().map(reach).fold(0.0, f64::max);
                    farthest < (1.0 + BULGE) * fork.radius + slack
                };
                if leaves.filter(is_spur).map(|end| spurs[end / 2] = true).count() == here.len() {
                    self.lone.push(node);
                }
            }
            let mut spurs = spurs.into_iter();
            self.branches.retain(|_| spurs.next() == Some(false));
            self.join_branches();
        }
    }

    /// Whether no other branch meets this end.
    pub fn is_tip(&self, ends: &[Vec<usize>], end: usize) -> bool {
        self.node_of(end).is_some_and(|node| ends[node].len() == 1)
    }

    /// Makes one branch of any two that are alone at a node.
    fn join_branches(&mut self) {
        let mut partners = vec![None; 2 * self.branches.len()];
        for here in self.ends() {
            if let [a, b] = here[..] {
                (partners[a], partners[b]) = (Some(b), Some(a));
            }
        }
        let mut joined = Vec::new();
        for Trail { entries, closed } in trails(&partners) {
            let mut spots: Vec<Spot> = Vec::new();
            for &entry in &entries {
                let mut part = std::mem::take(&mut self.branches[entry / 2].spots);
                if entry % 2 == 1 {
                    part.reverse();
                }
                spots.pop();
                spots.append(&mut part);
            }
            let nodes = self.node_of(entries[0]).zip(self.node_of(entries[entries.len() - 1] ^ 1));
            joined.push(Branch { spots, nodes: nodes.filter(|_| !closed).map(Into::into) });
        }
        self.branches = joined;
    }
}

/// A pixel's neighbours in the skeleton. A diagonal one counts only if no other leads to it.
fn links(skeleton: &Bits, (x, y): Pixel) -> impl Iterator<Item = Pixel> {
    const RING: [Pixel; 8] = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)];
    let set = RING.map(|(i, j)| skeleton.get(x + i, y + j));
    let linked = move |&k: &usize| set[k] && (k % 2 == 0 || !(set[k - 1] || set[(k + 1) % 8]));
    (0..8).filter(linked).map(move |k| (x + RING[k].0, y + RING[k].1))
}
