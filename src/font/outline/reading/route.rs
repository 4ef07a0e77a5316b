//! The cheapest way round a loop, from side to side.

use kurbo::{BezPath, Point};

use super::Habits;
use super::arc::Gate;
use super::edge::{Edge, Vertex};
use super::joint::{Gap, Joint};
use super::side::{self, Side};

/// The most cracks that one arc may stand for beyond its two sides. It keeps the cost linear.
const LONGEST_GAP: i32 = 40;

/// Rounds of search for an arc that is going to be drawn.
const REFINEMENTS: u32 = 6;

/// A line shorter than this, in pixels, is left out.
const NEGLIGIBLE: f64 = 1e-6;

/// A joint between two sides. The second is on the next lap if its index is not the greater.
#[derive(Clone, Copy, Debug)]
struct Link {
    from: usize,
    to: usize,
    joint: Joint,
    /// Infinite once the link is ruled out.
    price: f64,
    /// Whether it follows the pixels, and so is never ruled out.
    plain: bool,
}

/// All readings of one loop, and the one that is chosen.
pub(super) struct Readings {
    pub edge: Edge,
    sides: Vec<Side>,
    /// Sorted by `from`.
    links: Vec<Link>,
    /// The chosen links, with their joints as they are drawn. Empty when a new choice is due.
    route: Vec<(usize, Joint)>,
}

impl Readings {
    pub fn new(edge: Edge, habits: &Habits, gates: &mut Vec<Gate>) -> Self {
        let sides = side::sides(&edge, habits);
        let mut links = Vec::with_capacity(2 * sides.len());
        let lap = edge.cracks.len() as i32;
        for (from, a) in sides.iter().enumerate() {
            let horizon = horizon(&edge, a, habits);
            for to in (from + 1..from + sides.len()).map(|to| to % sides.len()) {
                let b = &sides[to].shifted(if to < from { lap } else { 0 });
                if b.place > horizon {
                    break;
                } else if b.place == a.place || b.from < a.from || b.to < a.to {
                    continue;
                }
                let gap = Gap { edge: &edge, habits, a, b };
                for (plain, joint) in [(true, gap.plain()), (false, gap.best(gates))] {
                    links.extend(joint.map(|(joint, price)| Link {
                        from,
                        to,
                        joint,
                        price: price + b.price,
                        plain,
                    }));
                }
            }
        }
        Self { edge, sides, links, route: Vec::new() }
    }

    /// Adds the best reading that is not ruled out to a path.
    pub fn draw(&mut self, habits: &Habits, gates: &mut Vec<Gate>, path: &mut BezPath) {
        while self.route.is_empty() {
            self.route = self.cheapest();
            self.settle_arcs(habits, gates);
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

    /// Rules out the chosen joint that stands for a crack.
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
            let link = self.links[index];
            let (a, b) = self.sides_of(&link);
            let mut span = a.place / 2..(b.place + 1) / 2;
            if !link.plain && span.any(|crack| cracks[crack as usize % cracks.len()]) {
                self.links[index].price = f64::INFINITY;
                self.route.clear();
            }
        }
    }

    fn sides_of(&self, link: &Link) -> (Side, Side) {
        let lap = if link.to <= link.from { self.edge.cracks.len() as i32 } else { 0 };
        (self.sides[link.from], self.sides[link.to].shifted(lap))
    }

    /// The cheapest cycle. It has one link that starts a new lap, so each end of those is tried.
    fn cheapest(&self) -> Vec<(usize, Joint)> {
        let closes = |link: &Link| link.to <= link.from;
        let mut starts: Vec<usize> =
            self.links.iter().filter(|l| closes(l)).map(|l| l.to).collect();
        starts.sort_unstable();
        starts.dedup();
        let (mut lowest, mut route) = (f64::INFINITY, Vec::new());
        let finish = self.sides.len();
        let mut best = vec![(0.0, 0); finish + 1];
        for start in starts {
            best.fill((f64::INFINITY, 0));
            best[start].0 = 0.0;
            for (index, link) in self.links.iter().enumerate() {
                let (to, price) =
                    (if closes(link) { finish } else { link.to }, best[link.from].0 + link.price);
                if price < best[to].0 - 1e-9 && (to < finish || link.to == start) {
                    best[to] = (price, index);
                }
            }
            if best[finish].0 < lowest - 1e-9 {
                lowest = best[finish].0;
                route.clear();
                let mut side = finish;
                while side != start {
                    let index = best[side].1;
                    route.push((index, self.links[index].joint));
                    side = self.links[index].from;
                }
                route.reverse();
            }
        }
        route
    }

    /// Fits each arc again in the room that its neighbours leave. An arc that no longer fits is
    /// ruled out, and the route with it.
    fn settle_arcs(&mut self, habits: &Habits, gates: &mut Vec<Gate>) {
        let count = self.route.len();
        let mut failed = false;
        for index in 0..count {
            let (link, Joint::Arc(wedge, _)) = self.route[index] else { continue };
            let (a, b) = self.sides_of(&self.links[link]);
            let room = |neighbour: usize, end: usize, along: &dyn Fn(Point) -> f64| match self.route
                [neighbour % count]
                .1
            {
                Joint::Arc(..) => 0.0,
                joint => along(joint.ends()[end]),
            };
            let beyond = [
                room(index + count - 1, 1, &|end| (a.anchor - end).dot(a.direction)),
                room(index + 1, 0, &|start| (start - b.anchor).dot(b.direction)),
            ];
            let gap = Gap { edge: &self.edge, habits, a: &a, b: &b };
            let arc = (gap.arc(&wedge, beyond, REFINEMENTS, gates))
                .or_else(|| gap.arc(&wedge, [0.0; 2], REFINEMENTS, gates));
            match arc {
                Some((joint, _)) => self.route[index].1 = joint,
                None => (self.links[link].price, failed) = (f64::INFINITY, true),
            }
        }
        if failed {
            self.route.clear();
        }
    }
}

/// The last place at which the side after `side` can have its anchor: a joint passes at most the
/// end of one stroke, and a side never passes a corner or a turning run.
fn horizon(edge: &Edge, side: &Side, habits: &Habits) -> i32 {
    let last = side.to + LONGEST_GAP;
    let mut stretch = edge.stretch_of(side.place / 2) + 1;
    let is_barrier = |index: i32| {
        edge.stretch(index).vertex == Vertex::Corner
            || edge.stretch(index - 1).turning && edge.first(index - 1) > side.to + habits.stem + 2
    };
    while edge.first(stretch) < last
        && !(edge.first(stretch) > side.to + habits.stem + 2 && is_barrier(stretch))
    {
        stretch += 1;
    }
    2 * edge.first(stretch)
}
