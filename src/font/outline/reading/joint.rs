//! The ways from one side to the next: a corner, an arc, or the cut end of a stroke.

use kurbo::{Point, Vec2};

use super::arc::{Arc, Gate, MARGIN, Wedge};
use super::edge::{Edge, Vertex, point};
use super::side::Side;
use super::{Habits, price};

/// Cosines of turns: under 60° a turn is blunt, and under 22° slight.
const BLUNT: f64 = 0.5;
const SLIGHT: f64 = 0.927;

/// How far a corner may lie from the pixels' boundary, in pixels.
const REACH: f64 = 0.9;

/// How far a point may stand out past a turning run, in pixels. More would show as an overshoot.
const OVERSHOOT: f64 = 0.3;

/// A side that ends nearer to its anchor than this, in pixels, may be a stub.
const STUB: f64 = 0.3;

/// How far a square cut lies past the last ink centre, in pixels. It is a little under half, so
/// that the cut's corners stay near that pixel.
const CUT: f64 = 0.42;

/// The legs of a bevel, in pixels.
const BEVEL: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Joint {
    Corner(Point),
    /// A line between two corners.
    Cut(Point, Point),
    Arc(Wedge, Arc),
}

impl Joint {
    /// Where it leaves the first side and where it reaches the second.
    pub fn ends(&self) -> [Point; 2] {
        match self {
            Self::Corner(apex) => [*apex; 2],
            Self::Cut(from, to) => [*from, *to],
            Self::Arc(wedge, arc) => {
                [wedge.apex - wedge.before * arc.legs[0], wedge.apex + wedge.after * arc.legs[1]]
            }
        }
    }
}

/// Two sides, and the boundary between their anchors.
pub(super) struct Gap<'a> {
    pub edge: &'a Edge,
    pub habits: &'a Habits,
    pub a: &'a Side,
    pub b: &'a Side,
}

impl Gap<'_> {
    /// The joint of two runs that meet, which follows the pixels and so cannot fail.
    pub fn plain(&self) -> Option<(Joint, f64)> {
        if !(self.a.on_run && self.b.on_run && self.a.to == self.b.from) {
            return None;
        }
        let stretch = self.edge.stretch(self.edge.stretch_of(self.b.from));
        let apex = point(stretch.run.start);
        Some(match stretch.vertex {
            Vertex::Corner => (Joint::Corner(apex), price::CORNER),
            Vertex::Stair | Vertex::Crook => (Joint::Corner(apex), price::CORNER + price::STAIR),
            Vertex::Pinch => {
                let [from, to] =
                    [-self.a.direction, self.b.direction].map(|way| apex + way * BEVEL);
                (Joint::Cut(from, to), price::BEVEL)
            }
        })
    }

    /// The cheapest joint that is not plain.
    pub fn best(&self, gates: &mut Vec<Gate>) -> Option<(Joint, f64)> {
        let (first, last) = self.stretches();
        let turns = (first + 1..last).filter(|&i| self.edge.stretch(i).turning).count();
        let corners = (first + 1..=last).any(|i| self.edge.stretch(i).vertex == Vertex::Corner);
        let square = self.a.is_level_or_upright() && self.b.is_level_or_upright();
        let (u, v) = (self.a.direction, self.b.direction);
        let one_quadrant = u.x * v.x >= 0.0 && u.y * v.y >= 0.0;
        let mut best = if turns > 0 && u.dot(v) < -0.7 { self.stroke_end() } else { None };
        let mut offer = |joint: Option<(Joint, f64)>| {
            best = [best, joint].into_iter().flatten().min_by(|a, b| a.1.total_cmp(&b.1));
        };
        if let Some(wedge) = self.wedge().filter(|_| !(square && (corners || turns > 0))) {
            let blunt = u.dot(v) > BLUNT;
            let one_stroke = if blunt { self.is_one_stroke(wedge.apex) } else { None };
            if !square && self.b.from - self.a.to <= 3 {
                let kink = one_stroke == Some(true) || u.dot(v) > SLIGHT;
                let price = if kink { price::KINK } else { 0.0 };
                offer(self.corner(&wedge).map(|cost| (Joint::Corner(wedge.apex), cost + price)));
            }
            if one_quadrant && turns == 0 && !corners {
                let blur =
                    one_stroke == Some(false) || !blunt && !square && self.b.from <= self.a.to;
                let price = price::ARC + if blur { price::BLUR } else { 0.0 };
                let beyond = [self.a.to_corner[0], self.b.to_corner[1]];
                offer(self.arc(&wedge, beyond, 0, gates).map(|(arc, cost)| (arc, cost + price)));
            }
        }
        best
    }

    /// The best arc, if it may reach `beyond` each anchor by so many pixels.
    pub fn arc(
        &self,
        wedge: &Wedge,
        beyond: [f64; 2],
        refinements: u32,
        gates: &mut Vec<Gate>,
    ) -> Option<(Joint, f64)> {
        let legs = self.legs([wedge.apex; 2]);
        let room = [legs[0] + beyond[0], legs[1] + beyond[1]];
        let further = beyond.map(|length| (2.0 * length.max(0.0)) as i32);
        let from = (self.a.place - further[0]).max(2 * self.a.from);
        let to = (self.b.place + further[1]).min(2 * self.b.to);
        let sign = -wedge.before.cross(wedge.after).signum();
        let sine = wedge.before.cross(wedge.after).abs();
        gates.clear();
        for (index, weight) in cracks(from, to) {
            let crack = self.edge.crack(index);
            let [inner, middle, outer] =
                [-0.5, 0.0, 0.5].map(|by| wedge.locate(crack.middle + crack.out * (by * sign)));
            // No arc helps a centre that the wedge leaves out, or one that its longest chord takes in.
            let outside = inner.x.min(inner.y) * sine < MARGIN;
            let enclosed =
                outer.x.min(outer.y) > 0.0 && outer.x / room[0] + outer.y / room[1] > 0.9;
            if outside || enclosed {
                return None;
            }
            gates.push(Gate { inner, middle, outer, swell: -sign * crack.swell, weight });
        }
        // The gates nearest the apex tell most, and let a bad arc be dropped soonest.
        gates.sort_unstable_by(|a, b| {
            (a.middle.x + a.middle.y).total_cmp(&(b.middle.x + b.middle.y))
        });
        let (arc, cost) = wedge.arc(gates, room, refinements)?;
        Some((Joint::Arc(*wedge, arc), cost))
    }

    /// The stretches on which the two anchors lie, or from which they face each other.
    fn stretches(&self) -> (i32, i32) {
        let (first, last) = (self.a.place.div_euclid(2), (self.b.place - 1).div_euclid(2));
        (self.edge.stretch_of(first), self.edge.stretch_of(last))
    }

    /// The distances from the first anchor on to one point, and from another on to the second.
    fn legs(&self, [from, to]: [Point; 2]) -> [f64; 2] {
        [(from - self.a.anchor).dot(self.a.direction), (self.b.anchor - to).dot(self.b.direction)]
    }

    fn wedge(&self) -> Option<Wedge> {
        let (before, after) = (self.a.direction, self.b.direction);
        let apex = meet(self.a, self.b.anchor, after)?;
        self.legs([apex; 2]).iter().all(|&leg| leg >= 0.0).then_some(Wedge { apex, before, after })
    }

    /// The crack between the anchors whose middle is nearest to a point, and its squared distance.
    fn nearest(&self, point: Point) -> (i32, f64) {
        let distances = cracks(self.a.place, self.b.place)
            .map(|(index, _)| (index, self.edge.crack(index).middle.distance_squared(point)));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY))
    }

    fn is_one_stroke(&self, apex: Point) -> Option<bool> {
        let [from, to] =
            [-self.a.direction, self.b.direction].map(|way| self.nearest(apex + way * 1.5).0);
        self.edge.is_one_stroke(from, to)
    }

    fn corner(&self, wedge: &Wedge) -> Option<f64> {
        let convex = wedge.before.cross(wedge.after) < 0.0;
        let (first, last) = self.stretches();
        let mut cost = price::CORNER;
        for index in first + 1..last {
            let stretch = self.edge.stretch(index);
            if stretch.turning {
                let crack = self.edge.crack(stretch.first);
                let past = (wedge.apex - crack.middle).dot(crack.out);
                if stretch.convex != convex || convex && past > OVERSHOOT {
                    return None;
                }
                // A point saves the side of a blunt end, but must not win by that alone.
                cost += if convex { price::SIDE } else { 0.0 };
            }
        }
        let reach = if convex { REACH } else { 1.5 * REACH };
        if self.nearest(wedge.apex).1 > reach * reach + 0.25 {
            return None;
        }
        let stubs = self.legs([wedge.apex; 2]).iter().filter(|&&leg| leg < STUB).count();
        let lines = [(wedge.apex, wedge.before), (wedge.apex, wedge.after)];
        Some(cost + price::STUB * stubs as f64 + self.error(&lines, convex)?)
    }

    /// The cheapest way to cut off a stroke whose sides these are.
    fn stroke_end(&self) -> Option<(Joint, f64)> {
        let (u, v) = (self.a.direction, self.b.direction);
        let along = (u - v).normalize();
        let width = (self.b.anchor - self.a.anchor).dot(-along.turn_90());
        let gap = self.b.from - self.a.to;
        if width <= 0.0 || gap > self.habits.stem + 2 {
            return None;
        }
        let (first, last) = self.stretches();
        let square = self.a.is_level_or_upright() && self.b.is_level_or_upright();
        let on_runs =
            (first + 1..last).map(|i| self.edge.stretch(i)).filter(|s| s.turning && s.convex);
        let on_runs = on_runs.map(|stretch| {
            let crack = self.edge.crack(stretch.first);
            let aligned = crack.out.x == 0.0 && self.habits.is_guide(crack.middle.y);
            let skew = crack.out.cross(along).abs() * if aligned { 0.3 } else { 1.0 };
            (crack.middle, crack.out, price::SKEW * skew)
        });
        let centres = cracks(self.a.place, self.b.place).map(|(index, _)| {
            let crack = self.edge.crack(index);
            (crack.middle - crack.out / 2.0).to_vec2().dot(along)
        });
        let end = (along * (centres.fold(f64::MIN, f64::max) + CUT)).to_point();
        let cuts = on_runs.chain((!square).then_some((end, along, price::SQUARE_CUT)));
        let priced = cuts.filter_map(|(through, out, price)| {
            let across = -out.turn_90();
            let ends = [meet(self.a, through, across)?, meet(self.b, through, across)?];
            let fits = self.legs(ends).iter().all(|&leg| leg >= 0.1)
                && (ends[1] - ends[0]).dot(across) >= 0.5
                && ends.iter().all(|&end| self.nearest(end).1 <= REACH * REACH + 0.25);
            let lines = [(ends[0], u), (through, across), (ends[1], v)];
            let error = fits.then(|| self.error(&lines, true))??;
            Some((
                Joint::Cut(ends[0], ends[1]),
                price::END + price::TAPER * u.cross(v).abs() + price + error,
            ))
        });
        priced.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The price of the error of a convex or concave chain of lines, if it parts ink from paper.
    fn error(&self, lines: &[(Point, Vec2)], convex: bool) -> Option<f64> {
        let sign = if convex { 1.0 } else { -1.0 };
        let height = |p: Point| {
            let heights = lines.iter().map(|&(on, direction)| sign * direction.cross(p - on));
            sign * heights.fold(f64::MIN, f64::max)
        };
        let mut cost = 0.0;
        for (index, weight) in cracks(self.a.place, self.b.place) {
            let crack = self.edge.crack(index);
            let half = crack.out / 2.0;
            if height(crack.middle - half) > -MARGIN || height(crack.middle + half) < MARGIN {
                return None;
            }
            cost += weight * (height(crack.middle) + crack.swell).powi(2);
        }
        Some(price::ERROR * cost)
    }
}

/// The cracks between two places, each with its share: half for one whose middle is at an end.
fn cracks(from: i32, to: i32) -> impl Iterator<Item = (i32, f64)> {
    let share = move |crack: i32| if [from, to].contains(&(2 * crack + 1)) { 0.5 } else { 1.0 };
    (from.div_euclid(2)..(to + 1).div_euclid(2)).map(move |crack| (crack, share(crack)))
}

/// Where a side meets another line, unless they are nearly parallel.
fn meet(side: &Side, through: Point, direction: Vec2) -> Option<Point> {
    let sine = side.direction.cross(direction);
    (sine.abs() > 0.02)
        .then(|| side.anchor + side.direction * ((through - side.anchor).cross(direction) / sine))
}
