//! Decides what the pen did where strokes meet: which go through, which turn, and which end there.

use kurbo::{Point, Vec2};

use super::graph::Graph;
use super::tip;
use super::track::Track;
use crate::stroke::arm::{Arm, KINK, line, unit};
use crate::stroke::gauge::{Gauge, Spot};
use crate::watch;

/// What happens at the end of a branch.
#[derive(Clone, Debug, Default)]
pub(super) struct Sequel {
    /// The centre line from there on: up to the next branch, or to the stroke's end.
    pub points: Vec<Point>,
    /// The end of the branch by which the stroke goes on.
    pub partner: Option<usize>,
    /// The branch whose stroke this one ends on.
    pub host: Option<usize>,
}

pub(super) struct Junctions<'a> {
    pub graph: &'a Graph,
    pub tracks: &'a [Track],
    pub gauge: &'a Gauge<'a>,
    pub ends: Vec<Vec<usize>>,
    /// For each end of each branch.
    pub sequels: Vec<Sequel>,
    /// For each branch, whether it is only an overlap of other strokes.
    pub absorbed: Vec<bool>,
    /// Knots of short branches that no stroke leaves, as discs that hold them.
    pub specks: Vec<Spot>,
}

impl<'a> Junctions<'a> {
    /// Settles every end. Nodes from `first_mouth` on open into a solid, where a stroke just stops.
    pub fn new(
        graph: &'a Graph,
        tracks: &'a [Track],
        first_mouth: usize,
        gauge: &'a Gauge,
    ) -> Self {
        let mut this = Self {
            graph,
            tracks,
            gauge,
            ends: graph.ends(),
            sequels: vec![Sequel::default(); 2 * tracks.len()],
            absorbed: vec![false; tracks.len()],
            specks: Vec::new(),
        };
        let mut tips = Vec::new();
        for cluster in this.clusters() {
            watch::check();
            let ends = cluster.nodes.iter().flat_map(|&node| &this.ends[node]);
            let arms: Vec<usize> = ends.copied().filter(|end| !this.absorbed[end / 2]).collect();
            let reach = cluster.extent.radius + cluster.clearance + gauge.spread();
            match arms[..] {
                // The tip of an absorbed stub.
                [] if this.ends[cluster.nodes[0]].len() == 1 => {}
                [] => this.specks.push(Spot { radius: reach, ..cluster.extent }),
                [end] if cluster.nodes[0] >= first_mouth => {
                    // A pixel further, so that it surely touches the solid.
                    let arm = this.arm(end);
                    this.sequels[end].points = vec![arm.at + arm.heading];
                }
                [end] => {
                    let arm = this.arm(end);
                    tips.push(end);
                    let limit = arm.at.distance(cluster.extent.at) + reach + 2.0 * arm.radius;
                    this.end_at(
                        end,
                        tip::end(&arm, graph.nodes[cluster.nodes[0]], limit, gauge),
                        None,
                    );
                }
                _ => this.meet(arms, Spot { radius: reach, ..cluster.extent }),
            }
        }
        this.mend(&tips);
        this
    }

    pub fn arm(&self, end: usize) -> Arm {
        self.tracks[end / 2].arms.expect("a branch that meets a node has arms")[end % 2]
    }

    /// Settles a junction of two or more arms that lies within `area`.
    fn meet(&mut self, mut ends: Vec<usize>, area: Spot) {
        if let [a, b, c] = ends[..]
            && [[a, b, c], [b, c, a], [c, a, b]].into_iter().any(|ends| self.turn_back(ends))
        {
            return;
        }
        let mut pairs = Vec::new();
        for (index, &a) in ends.iter().enumerate() {
            for &b in &ends[..index] {
                pairs.extend(self.arm(a).cost(&self.arm(b)).map(|cost| (cost, a, b)));
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut hosts = Vec::new();
        for (_, a, b) in pairs {
            if ends.contains(&a) && ends.contains(&b) {
                let (from, to) = (self.arm(a), self.arm(b));
                let apex =
                    from.apex(&to, from.at.distance(to.at)).filter(|_| from.turn(&to).1 > KINK);
                self.join(
                    a,
                    b,
                    apex.map_or_else(|| from.curve_to(&to), |apex| from.turn_to(apex, &to)),
                );
                ends.retain(|&end| end != a && end != b);
                hosts.push(a);
            }
        }
        if hosts.is_empty() {
            // Nothing goes through. The two most alike make a turn at the point that all aim for.
            let apex = self.focus(&ends, area);
            ends.sort_by(|&a, &b| self.arm(b).radius.total_cmp(&self.arm(a).radius));
            let (a, b) = (ends.remove(0), ends.remove(0));
            let (from, to) = (self.arm(a), self.arm(b));
            if from.is_like(&to) {
                self.join(a, b, from.turn_to(apex, &to));
            } else {
                self.end_at(a, apex, None);
                ends.push(b);
            }
            return ends.into_iter().for_each(|end| self.end_at(end, apex, Some(a / 2)));
        }
        for end in ends {
            self.end_on(end, &hosts);
        }
    }

    /// Has `a` and `b` meet in a sharp turn if the branch at `stub` is no more than their overlap.
    fn turn_back(&mut self, [a, b, stub]: [usize; 3]) -> bool {
        let (from, to) = (self.arm(a), self.arm(b));
        let is_leaf = self.graph.is_tip(&self.ends, stub ^ 1);
        if !is_leaf || from.heading.dot(to.heading) < -0.2 {
            return false;
        }
        let (axis, radius) = (unit(from.heading + to.heading), from.radius.min(to.radius));
        let start = from.at.midpoint(to.at);
        let spots = &self.graph.branches[stub / 2].spots;
        let limit = spots.len() as f64 * 1.5 + 4.0 * radius + 2.0 * from.at.distance(to.at);
        let Some(apex) = from.apex(&to, limit) else { return false };
        // A mitre goes on past the apex, but soon is too narrow for the pen.
        let mut drawn = spots.iter().filter(|spot| spot.radius >= 0.85 * radius - 0.25);
        let overshoots = |spot: &Spot| {
            let offset = spot.at - apex;
            offset.dot(axis).max(0.0).hypot(offset.cross(axis))
                > 0.8 * radius + 1.0 + 0.08 * start.distance(apex)
        };
        // What runs back between the legs, as an arrow's shaft does, or on past the longest mitre,
        // is a stroke of its own.
        let mitre = from.radius.max(to.radius) / axis.cross(from.heading).abs().max(0.05);
        let escapes = |spot: &Spot| {
            axis.dot(spot.at - start) < -2.0 * radius
                || spot.at.distance(apex) > mitre.max(start.distance(apex)) + 2.0 * radius + 2.0
        };
        if drawn.any(overshoots) || spots.iter().any(escapes) {
            return false;
        }
        // The legs tell the apex badly along their axis, and the end of the ink tells it well.
        let inside = spots[spots.len() / 2].at;
        let inside = apex + axis * (inside - apex).dot(axis).min(0.0);
        let reach = self.gauge.reach(inside, axis, from.peak.min(to.peak), limit);
        let short = reach.map_or(0.0, |reach| (inside.distance(apex) + radius - reach).max(0.0));
        let apex = apex - axis * short;
        let points = from.turn_to(apex, &to);
        if !(Arm { radius, ..from }).could_draw(&points, self.gauge) {
            return false;
        }
        self.absorbed[stub / 2] = true;
        if from.is_like(&to) {
            self.join(a, b, points);
        } else {
            self.end_at(a, apex, None);
            self.end_at(b, apex, Some(a / 2));
        }
        true
    }

    /// The point nearest to the lines of all the arms, or the middle of `area` if it isn't in there.
    fn focus(&self, ends: &[usize], area: Spot) -> Point {
        /// The pull of the middle, against 1 for each arm. It decides where arms are parallel.
        const PULL: f64 = 0.01;
        let (mut xx, mut xy, mut yy, mut sum) = (PULL, 0.0, PULL, Vec2::ZERO);
        for arm in ends.iter().map(|&end| self.arm(end)) {
            let normal = arm.heading.turn_90();
            (xx, xy, yy) =
                (xx + normal.x * normal.x, xy + normal.x * normal.y, yy + normal.y * normal.y);
            sum += normal * normal.dot(arm.at - area.at);
        }
        let offset =
            Vec2::new(yy * sum.x - xy * sum.y, xx * sum.y - xy * sum.x) / (xx * yy - xy * xy);
        let is_inside = offset.length() < 2.0 * area.radius
            && self.gauge.level(area.at + offset) > 0.5 * self.arm(ends[0]).peak;
        if is_inside { area.at + offset } else { area.at }
    }

    /// Ends a stroke where it runs into one of the strokes that go through.
    fn end_on(&mut self, end: usize, hosts: &[usize]) {
        /// Going a pixel further costs as much as straying this far from the heading.
        const DETOUR: f64 = 0.15;
        let arm = self.arm(end);
        let (mut least, mut best) = (f64::INFINITY, (arm.at, hosts[0]));
        for &host in hosts {
            let Sequel { points, partner, .. } = &self.sequels[host];
            let mut way = vec![self.arm(host).at];
            way.extend(points.iter().copied().chain(partner.map(|partner| self.arm(partner).at)));
            for pair in way.windows(2) {
                let [from, to] = [pair[0], pair[1]].map(|point| arm.heading.cross(point - arm.at));
                let at = pair[0].lerp(
                    pair[1],
                    if from == to { 0.0 } else { (from / (from - to)).clamp(0.0, 1.0) },
                );
                let (ahead, aside) = (arm.heading.dot(at - arm.at), arm.heading.cross(at - arm.at));
                let cost = aside.abs() + (DETOUR * ahead).max(-ahead);
                if cost < least {
                    (least, best) = (cost, (at, host));
                }
            }
        }
        self.end_at(end, best.0, Some(best.1 / 2));
    }

    fn end_at(&mut self, end: usize, at: Point, host: Option<usize>) {
        self.sequels[end] = Sequel { points: line(self.arm(end).at, at), partner: None, host };
    }

    pub fn join(&mut self, a: usize, b: usize, points: Vec<Point>) {
        let back = points.iter().rev().copied().collect();
        self.sequels[a] = Sequel { points, partner: Some(b), host: None };
        self.sequels[b] = Sequel { points: back, partner: Some(a), host: None };
    }
}
