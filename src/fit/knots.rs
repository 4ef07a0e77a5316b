//! Chooses the knots by dynamic programming (Plass and Stone).
//!
//! The cheapest chain of segments is sought, where a chain costs its squared error plus a price for
//! each part. Tangents are not estimated beforehand: segments are fitted freely, and a smooth knot
//! costs what it takes to make its two sides agree.

use kurbo::Vec2;

use super::Settings;
use super::graph::{Edge, Graph, trim, trusted};
use super::join::{Arrival, Corners, apex};
use super::spline::{Kind, Node, Spline, along};
use crate::contour::Contour;
use crate::corner::{Role, Site};
use crate::tune::t;

/// Chains kept for each site. The cheapest may not be the best to go on from.
const KEPT: usize = 4;

/// Sites by which the search of a loop runs on past one lap, so that it forgets where it began.
const OVERLAP: usize = 48;

/// The cheapest chain found that ends in a given edge.
#[derive(Clone, Copy, Debug)]
struct Chain {
    cost: f64,
    edge: u32,
    /// Which of the chains at the edge's first site it continues; `KEPT` if it starts there.
    parent: u8,
    straight: bool,
    arrival: Arrival,
}

/// The chains that end at a site, cheapest first.
#[derive(Clone, Copy)]
struct Chains {
    chains: [Chain; KEPT],
}

impl Chains {
    fn empty() -> Self {
        let none = Chain {
            cost: f64::INFINITY,
            edge: 0,
            parent: 0,
            straight: false,
            arrival: Arrival::default(),
        };
        Self { chains: [none; KEPT] }
    }

    fn insert(&mut self, chain: Chain) {
        let mut place = KEPT - 1;
        while place > 0 && self.chains[place - 1].cost > chain.cost {
            self.chains[place] = self.chains[place - 1];
            place -= 1;
        }
        self.chains[place] = chain;
    }
}

/// A chosen segment: the site it leaves, counted on around a loop, and how its chain arrives.
#[derive(Clone, Copy)]
struct Link {
    site: usize,
    edge: usize,
    arrival: Arrival,
}

struct Search<'a> {
    sites: &'a [Site],
    graph: Graph,
    settings: &'a Settings,
}

/// The spline whose knots cost least, as a start for the optimiser, or `None` if the sites allow
/// none. Samples that a chosen corner has rounded off lose their weight.
pub(crate) fn choose_knots(
    contour: &mut Contour,
    sites: &[Site],
    settings: &Settings,
) -> Option<Spline> {
    let search = Search { sites, graph: Graph::new(contour, sites, settings), settings };
    let links = if contour.closed {
        search.around()?
    } else {
        search.cheapest(0..=0, sites.len() - 1, 1)?
    };
    Some(search.spline(contour, &links))
}

impl Search<'_> {
    /// The cheapest chain around a loop.
    fn around(&self) -> Option<Vec<Link>> {
        let count = self.sites.len();
        if let Some(split) = self.sites.iter().position(|site| site.role == Role::Split) {
            return self.cheapest(split..=split, split + count, 1);
        }
        // Start anywhere and go on past a lap. A knot that the chain meets on both laps closes it.
        let extremum =
            self.sites.iter().position(|site| matches!(site.role, Role::Extremum(_))).unwrap_or(0);
        let slack = 4.min(count);
        let first = extremum + count - slack / 2;
        let overlap = (OVERLAP.min(count)) / 1;
        let last = first + count + overlap + slack;
        let links = self.cheapest(first..=first + slack - 1, last, slack)?;
        let middle = first + (overlap + slack) / 2;
        let laps = links
            .iter()
            .enumerate()
            .take_while(|(_, link)| link.site + count <= last)
            .filter_map(|(i, link)| {
                let j =
                    links.binary_search_by_key(&(link.site + count), |other| other.site).ok()?;
                Some((link.site.abs_diff(middle), i, j))
            });
        if let Some((_, i, j)) = laps.min().filter(|&(_, i, j)| i > 0 && j > i + 1) {
            return Some(links[i..j].to_vec());
        }
        let knot = links[links.len() / 2].site;
        self.cheapest(knot..=knot, knot + count, 1)
    }

    /// The cheapest chain from one of the `starts` to one of the `slack` sites up to `last`.
    fn cheapest(
        &self,
        starts: std::ops::RangeInclusive<usize>,
        last: usize,
        slack: usize,
    ) -> Option<Vec<Link>> {
        let (first, price) = (*starts.start(), self.settings.price);
        let corners = Corners::new(self.settings);
        let mut table = vec![Chains::empty(); last - first + 1];
        for index in first..last {
            let number = index % self.sites.len();
            let site = &self.sites[number];
            let (done, ahead) = table.split_at_mut(index - first + 1);
            let here = &done[index - first].chains;
            let starting = starts.contains(&index);
            if !starting && here[0].cost == f64::INFINITY {
                continue;
            }
            let rebate = if matches!(site.role, Role::Extremum(_)) {
                t!("rebate", 0.4) * price
            } else {
                0.0
            };
            for number in self.graph.leaving(number) {
                let edge = &self.graph.edges[number];
                let Some(there) = ahead.get_mut(edge.reach - 1) else { break };
                let straight = edge.kind != Kind::Cubic;
                let bar =
                    there.chains[KEPT - 1].cost.min(there.chains[0].cost + t!("beam", 3.0) * price)
                        - edge.cost;
                let (mut best, mut parent) = (if starting { 0.0 } else { bar }, KEPT);
                for (k, chain) in here.iter().enumerate().take_while(|_| !starting) {
                    if chain.cost - rebate >= best {
                        break;
                    }
                    let joint = match (site.is_corner(), straight, chain.straight) {
                        (true, ..) => corners.cost(&chain.arrival.end, &edge.span.ends[0]),
                        (false, true, true) => continue,
                        (false, false, false) => {
                            chain.arrival.smooth_cost(&edge.span, price) - rebate
                        }
                        (false, ..) => chain.arrival.smooth_cost(&edge.span, price),
                    };
                    if chain.cost + joint < best {
                        (best, parent) = (chain.cost + joint, k);
                    }
                }
                if best < bar {
                    let arrival = match here.get(parent) {
                        Some(chain) if !site.is_corner() => chain.arrival.through(&edge.span),
                        _ => Arrival::alone(&edge.span),
                    };
                    there.insert(Chain {
                        cost: best + edge.cost,
                        edge: number as u32,
                        parent: parent as u8,
                        straight,
                        arrival,
                    });
                }
            }
        }
        let cost = |index: &usize| table[index - first].chains[0].cost;
        let end = (last + 1 - slack..=last).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let (mut site, mut rank) = (end.filter(|end| cost(end).is_finite())?, 0);
        let mut links = Vec::new();
        while let Some(chain) = table[site - first].chains.get(rank) {
            site -= self.graph.edges[chain.edge as usize].reach;
            rank = usize::from(chain.parent);
            links.push(Link { site, edge: chain.edge as usize, arrival: chain.arrival });
        }
        links.reverse();
        Some(links)
    }

    fn spline(&self, contour: &mut Contour, links: &[Link]) -> Spline {
        let (count, samples) = (self.sites.len(), contour.samples.len());
        let lap = links[0].site / count;
        let sample = |site: usize| self.sites[site % count].sample + (site / count - lap) * samples;
        let mut nodes = Vec::with_capacity(links.len() + 1);
        let mut doubted = Vec::new();
        for (k, link) in links.iter().enumerate() {
            let edge = &self.graph.edges[link.edge];
            let previous = &links[(k + links.len() - 1) % links.len()];
            let mut node = self.node(contour, previous, link.site % count, edge);
            let ends = [link.site, link.site + edge.reach];
            node.first = sample(ends[0]) as isize;
            nodes.push(node);
            let sites = ends.map(|end| &self.sites[end % count]);
            let trims = [
                trim(contour, sites[0], self.settings)[1],
                trim(contour, sites[1], self.settings)[0],
            ];
            let kept = trusted(ends.map(sample), trims);
            doubted.extend((sample(ends[0])..kept.start).chain(kept.end..sample(ends[1])));
        }
        for index in doubted {
            let index = contour.wrap(index as isize);
            contour.samples[index].weight *= t!("doubt", 0.01);
        }
        if !contour.closed {
            let [first, last] = [0, links.len() - 1].map(|k| &self.graph.edges[links[k].edge].span);
            let end = Node {
                corner: true,
                pinned: true,
                ..Node::smooth(contour.at(samples as isize), last.ends[1].tangent, samples as isize)
            };
            nodes.push(Node { handles: [f64::from(last.handles[1]); 2], ..end });
            nodes[0] = Node {
                at: contour.at(0),
                tangents: [first.ends[0].tangent; 2],
                pinned: true,
                ..nodes[0]
            };
        }
        let mut spline = Spline { nodes, closed: contour.closed };
        spline.level_lines();
        spline
    }

    /// The node at a site between a chosen segment and the next.
    fn node(&self, contour: &Contour, previous: &Link, site: usize, edge: &Edge) -> Node {
        let (site, arriving) = (&self.sites[site], &self.graph.edges[previous.edge]);
        let (before, after) = (&previous.arrival.end, &edge.span.ends[0]);
        let mut node = Node::smooth(contour.samples[site.sample].at, after.tangent, 0);
        node.kind = edge.kind;
        node.handles = [arriving.span.handles[1], edge.span.handles[0]].map(f64::from);
        if site.is_corner() {
            let apex = apex(before, after);
            node.corner = true;
            node.tangents[0] = before.tangent;
            node.at += if apex.length() < 3.0 + 3.0 * self.settings.precision.rounding {
                apex
            } else {
                Vec2::ZERO
            };
            return node;
        }
        let mut tangent = previous.arrival.shared_tangent(&edge.span);
        if let Role::Extremum(axis) = site.role {
            let level = along(axis.cross(), tangent);
            node.aimed = level.dot(tangent) > 0.9;
            tangent = if node.aimed { level } else { tangent };
        }
        let offset = match (arriving.kind, edge.kind) {
            (Kind::Cubic, Kind::Cubic) => 0.5 * (before.offset + after.offset),
            (Kind::Cubic, _) => after.offset,
            _ => before.offset,
        };
        node.at += tangent.turn_90() * offset;
        node.tangents = [tangent; 2];
        node
    }
}
