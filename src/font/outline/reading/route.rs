//! The cheapest way round a loop, from side to side, by dynamic programming.

use kurbo::BezPath;

use super::Habits;
use super::edge::{Edge, Vertex};
use super::gap::Gap;
use super::joint::{Joint, Plan};
use super::side::{self, Side};

/// The most cracks that one arc may stand for beyond its two sides. It keeps the cost linear.
const LONGEST_GAP: i32 = 40;

/// Rounds of search for an arc that is going to be drawn.
const REFINEMENTS: u32 = 5;

/// Prices that differ by less than this are equal, and so are points whose squared distance does.
const NEGLIGIBLE: f64 = 1e-7;

/// A joint between two sides. The second is on the next lap if its index is not the greater.
#[derive(Clone, Copy, Debug)]
struct Link {
    from: u32,
    to: u32,
    plan: Plan,
    /// Whether the price is whole. Most links lose on what is known before fitting.
    fitted: bool,
    /// With the second side's. It is infinite once the link is ruled out.
    price: f64,
}

impl Link {
    fn closes(&self) -> bool {
        self.to <= self.from
    }
}

/// All readings of one loop, and the one that is chosen.
pub(super) struct Readings<'a> {
    pub edge: Edge,
    habits: &'a Habits,
    sides: Vec<Side>,
    /// Sorted by `to`, with those that close the loop last.
    links: Vec<Link>,
    /// The chosen links, with their joints as they are drawn. Empty when a new choice is due.
    route: Vec<(usize, Joint)>,
}

impl<'a> Readings<'a> {
    pub fn new(mut edge: Edge, habits: &'a Habits) -> Self {
        let sides = side::sides(&edge, habits);
        side::mark_tips(&mut edge, &sides, habits);
        let mut links = Vec::with_capacity(4 * sides.len());
        let lap = edge.cracks.len() as i32;
        for (from, &a) in sides.iter().enumerate() {
            let horizon = horizon(&edge, &a, habits);
            // Past a corner only a corner or a cut can follow, and those need the next side near.
            let barrier = barrier(&edge, &a);
            for to in (from + 1..sides.len()).chain(0..from) {
                let b = sides[to].shifted(if to < from { lap } else { 0 });
                if b.place > horizon {
                    break;
                }
                let near = b.place <= barrier || b.from <= a.to + habits.stem + 2;
                if near && b.place > a.place && b.from >= a.from && b.to >= a.to {
                    let (from, to) = (from as u32, to as u32);
                    Gap::new(&edge, habits, a, b).plans(|plan, price| {
                        let fitted = plan == Plan::Plain;
                        links.push(Link { from, to, plan, fitted, price: price + b.price });
                    });
                }
            }
        }
        links.sort_unstable_by_key(|link| (link.closes(), link.to, link.from, link.plan as u8));
        Self { edge, habits, sides, links, route: Vec::new() }
    }

    /// Adds the best reading that is not ruled out to a path.
    pub fn draw(&mut self, path: &mut BezPath) {
        while self.route.is_empty() {
            let chosen = self.cheapest();
            self.settle(&chosen);
        }
        let mut pen = self.route[self.route.len() - 1].1.ends()[1];
        path.move_to(pen);
        for (_, joint) in &self.route {
            let [start, end] = joint.ends();
            if start.distance_squared(pen) > NEGLIGIBLE {
                path.line_to(start);
            }
            match joint {
                Joint::Corner(_) => {}
                Joint::Cut(..) => path.line_to(end),
                Joint::Arc(wedge, arc) => {
                    let cubic = wedge.cubic(arc);
                    path.curve_to(cubic.p1, cubic.p2, end);
                }
            }
            pen = end;
        }
        path.close_path();
    }

    /// Rules out the chosen joints that stand for the marked cracks.
    pub fn reject(&mut self, cracks: &[bool]) {
        let chosen: Vec<usize> = self.route.iter().map(|&(link, _)| link).collect();
        self.rule_out(chosen, cracks);
    }

    /// Rules out all but the plain joints for the marked cracks.
    pub fn follow_pixels(&mut self, cracks: &[bool]) {
        self.rule_out(0..self.links.len(), cracks);
    }

    fn rule_out(&mut self, links: impl IntoIterator<Item = usize>, cracks: &[bool]) {
        for index in links {
            let marked = |crack: i32| cracks[crack as usize % cracks.len()];
            if self.links[index].plan != Plan::Plain && self.gap(index).cracks().any(marked) {
                self.links[index].price = f64::INFINITY;
                self.route.clear();
            }
        }
    }

    fn gap(&self, link: usize) -> Gap<'_> {
        let link = &self.links[link];
        let lap = if link.closes() { self.edge.cracks.len() as i32 } else { 0 };
        let (a, b) = (self.sides[link.from as usize], self.sides[link.to as usize].shifted(lap));
        Gap::new(&self.edge, self.habits, a, b)
    }

    /// The links of the cheapest cycle. Just one closes the loop, so each end of those is tried.
    fn cheapest(&mut self) -> Vec<usize> {
        let (mut groups, mut end) = (Vec::with_capacity(self.sides.len()), 0);
        for group in self.links.chunk_by(|a, b| (a.closes(), a.to) == (b.closes(), b.to)) {
            groups.push((group[0].to as usize, end..end + group.len()));
            end += group.len();
        }
        let open = groups.partition_point(|(_, links)| !self.links[links.start].closes());
        let (mut lowest, mut route) = (f64::INFINITY, Vec::new());
        let mut best = vec![(0.0, 0); self.sides.len()];
        for (start, closing) in &groups[open..] {
            best.fill((f64::INFINITY, 0));
            best[*start].0 = 0.0;
            for (side, links) in groups[..open].iter().filter(|(side, _)| side > start) {
                best[*side] = self.cheapest_of(links.clone(), &best);
            }
            let (price, mut link) = self.cheapest_of(closing.clone(), &best);
            if price < lowest - NEGLIGIBLE {
                (lowest, route) = (price, vec![link]);
                while self.links[link].from as usize != *start {
                    link = best[self.links[link].from as usize].1;
                    route.push(link);
                }
            }
        }
        route.reverse();
        route
    }

    /// The lowest total of some links into one side, and the link that gives it. The most promising
    /// is fitted until one is found that is fitted already.
    fn cheapest_of(
        &mut self,
        links: std::ops::Range<usize>,
        best: &[(f64, usize)],
    ) -> (f64, usize) {
        loop {
            let mut lowest = (f64::INFINITY, links.start);
            for (index, link) in links.clone().zip(&self.links[links.clone()]) {
                let total = best[link.from as usize].0 + link.price;
                if total < lowest.0 - NEGLIGIBLE {
                    lowest = (total, index);
                }
            }
            let link = self.links[lowest.1];
            if link.fitted || lowest.0 == f64::INFINITY {
                return lowest;
            }
            let extra = self.gap(lowest.1).fit(link.plan).map_or(f64::INFINITY, |(_, price)| price);
            self.links[lowest.1] = Link { fitted: true, price: link.price + extra, ..link };
        }
    }

    /// Makes some links the route, with each arc fitted in the room that its neighbours leave. If
    /// an arc does not fit there, it is ruled out and there is no route.
    fn settle(&mut self, chosen: &[usize]) {
        let count = chosen.len();
        let is_arc = |link: usize| self.links[link].plan == Plan::Arc;
        let sharp =
            |&link: &usize| (!is_arc(link)).then(|| self.gap(link).fit(self.links[link].plan))?;
        let sharp: Vec<Option<(Joint, f64)>> = chosen.iter().map(sharp).collect();
        let arc = |index: usize| {
            let gap = self.gap(chosen[index]);
            let (before, after) = (sharp[(index + count - 1) % count], sharp[(index + 1) % count]);
            let from = before.map_or(gap.a.anchor, |(joint, _)| joint.ends()[1]);
            let to = after.map_or(gap.b.anchor, |(joint, _)| joint.ends()[0]);
            let (wedge, beyond) = (gap.wedge()?, gap.legs([from, to]).map(|leg| -leg));
            let (arc, _) = (gap.arc(&wedge, beyond, REFINEMENTS))
                .or_else(|| gap.arc(&wedge, [0.0; 2], REFINEMENTS))?;
            Some(Joint::Arc(wedge, arc))
        };
        let joint = |index: usize| sharp[index].map(|(joint, _)| joint).or_else(|| arc(index));
        let joints: Vec<Option<Joint>> = (0..count).map(joint).collect();
        for (&link, _) in chosen.iter().zip(&joints).filter(|(_, joint)| joint.is_none()) {
            self.links[link].price = f64::INFINITY;
        }
        let route = chosen.iter().zip(joints).map(|(&link, joint)| Some((link, joint?)));
        self.route = route.collect::<Option<_>>().unwrap_or_default();
    }
}

/// The last place that an arc from `side` can reach: the next corner, or a turning run's far end.
fn barrier(edge: &Edge, side: &Side) -> i32 {
    let first = edge.stretch_of(side.place >> 1);
    let stops = |&index: &i32| {
        edge.stretch(index).vertex == Vertex::Corner
            || index > first + 1 && edge.stretch(index - 1).turning
            || edge.first(index) > side.to + LONGEST_GAP
    };
    (first + 1..).find(stops).map_or(i32::MAX, |index| 2 * edge.first(index))
}

/// The last place at which the side after `side` can have its anchor. A joint passes at most the
/// end of one stroke, and past that neither it nor a side passes a corner or a turning run.
fn horizon(edge: &Edge, side: &Side, habits: &Habits) -> i32 {
    let stroke_end = side.to + habits.stem + 2;
    let mut stretch = edge.stretch_of(stroke_end) + 1;
    let is_barrier = |index: i32| {
        edge.stretch(index).vertex == Vertex::Corner
            || edge.stretch(index - 1).turning && edge.first(index - 1) > stroke_end
    };
    while edge.first(stretch) < side.to + LONGEST_GAP && !is_barrier(stretch) {
        stretch += 1;
    }
    2 * edge.first(stretch)
}
