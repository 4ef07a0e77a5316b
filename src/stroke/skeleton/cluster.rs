//! Groups forks into junctions. Two strokes that cross seldom thin to one fork: they leave two,
//! the further apart the shallower the crossing.

use super::junction::Junctions;
use crate::stroke::arm::{Arm, KINK, unit};
use crate::stroke::gauge::Spot;

/// The overlap of two crossing strokes is at most this many radii long, which allows about 10°.
const MAX_OVERLAP: f64 = 40.0;

/// Forks are one junction only within this many radii of each other, so a mesh is not one.
const MAX_EXTENT: f64 = 4.0;

/// Forks that count as one junction.
#[derive(Clone)]
pub(super) struct Cluster {
    pub nodes: Vec<usize>,
    /// A disc around their centres.
    pub extent: Spot,
    /// The largest clearance among them.
    pub clearance: f64,
}

impl Junctions<'_> {
    /// Groups the nodes, absorbing the branches within each group.
    pub fn clusters(&mut self) -> Vec<Cluster> {
        let graph = self.graph;
        let single = |(node, spot): (usize, &Spot)| Cluster {
            nodes: if self.ends[node].is_empty() { Vec::new() } else { vec![node] },
            extent: Spot { at: spot.at, radius: 0.0 },
            clearance: spot.radius,
        };
        let mut clusters: Vec<Cluster> = graph.nodes.iter().enumerate().map(single).collect();
        let mut cluster_of: Vec<usize> = (0..clusters.len()).collect();
        let between_forks = |&branch: &usize| {
            let nodes = graph.branches[branch].nodes;
            nodes.is_some_and(|nodes| nodes.iter().all(|&node| self.ends[node].len() > 2))
        };
        let mut links: Vec<usize> = (0..self.tracks.len()).filter(between_forks).collect();
        links.sort_by_key(|&branch| graph.branches[branch].spots.len());
        for link in links {
            let Some([a, b]) =
                graph.branches[link].nodes.map(|nodes| nodes.map(|node| cluster_of[node]))
            else {
                continue;
            };
            let extent = enclosing(clusters[a].extent, clusters[b].extent);
            let clearance = clusters[a].clearance.max(clusters[b].clearance);
            let count = clusters[a].nodes.len() + clusters[b].nodes.len();
            let is_compact = if a == b {
                // It closes a loop. Thinning leaves some around no paper at all.
                graph.branches[link].spots.len() <= 3
            } else {
                2.0 * extent.radius <= MAX_EXTENT * clearance + 1.0 && count <= 8
            };
            if self.tracks[link].is_short && is_compact
                || a != b && count == 2 && self.is_crossing(link)
            {
                self.absorbed[link] = true;
                if a != b {
                    let nodes = std::mem::take(&mut clusters[b].nodes);
                    nodes.iter().for_each(|&node| cluster_of[node] = a);
                    clusters[a].nodes.extend(nodes);
                    (clusters[a].extent, clusters[a].clearance) = (extent, clearance);
                }
            }
        }
        clusters.retain(|cluster| !cluster.nodes.is_empty());
        clusters
    }

    /// Whether a branch between two forks is where two strokes run over each other.
    fn is_crossing(&self, link: usize) -> bool {
        let others = |side: usize| -> Option<[Arm; 2]> {
            let ends = &self.ends[self.graph.node_of(2 * link + side)?];
            let mut others = ends.iter().filter(|&&end| end / 2 != link && !self.absorbed[end / 2]);
            let arms = [self.arm(*others.next()?), self.arm(*others.next()?)];
            (others.next().is_none() && arms[0].heading.dot(arms[1].heading) > -0.2).then_some(arms)
        };
        let (Some([a, b]), Some([c, d])) = (others(0), others(1)) else { return false };
        let through = |from: &Arm, to: &Arm| {
            from.at.distance(to.at) < MAX_OVERLAP * from.radius.max(1.0)
                && from.turn(to).1 < KINK
                && from.cost(to).is_some()
                && from.could_draw(&from.curve_to(to), self.gauge)
        };
        through(&a, &c) && through(&b, &d) || through(&a, &d) && through(&b, &c)
    }
}

/// The smallest disc around two others.
fn enclosing(a: Spot, b: Spot) -> Spot {
    let radius = (a.at.distance(b.at) + a.radius + b.radius) / 2.0;
    match [a, b].into_iter().find(|disc| disc.radius >= radius) {
        Some(larger) => larger,
        None => Spot { at: a.at + unit(b.at - a.at) * (radius - a.radius), radius },
    }
}
