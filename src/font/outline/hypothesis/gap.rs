//! Two sides, the stretch of boundary between their anchors, and how well a shape fits it.

use kurbo::{Point, Vec2};

use super::arc::{Arc, Gate, Wedge};
use super::cracks::{BoundaryStretch, CrackLoop};
use super::side::Side;
use super::{PartPriors, cost, memo};
use crate::font::outline::character::Design;

/// How far the outline is wanted from a pinch, in pixels: nearly half the width of a thin stroke.
const NECK: f64 = 0.47;

/// No arc comes nearer to its chord than this share of the way from the apex.
const FLATTEST: f64 = 0.9;

pub(super) struct Gap<'a> {
    pub boundary: &'a CrackLoop,
    pub priors: &'a PartPriors,
    pub a: &'a Side,
    pub b: &'a Side,
    /// The stretches on which the two anchors lie, or from which they face each other.
    pub first: i32,
    pub last: i32,
}

impl<'a> Gap<'a> {
    pub fn new(boundary: &'a CrackLoop, priors: &'a PartPriors, a: &'a Side, b: &'a Side) -> Self {
        Self { boundary, priors, a, b, first: a.stretches[1], last: b.stretches[0] }
    }

    /// The stretches that lie wholly between the anchors.
    pub fn passed(&self) -> impl Iterator<Item = &'a BoundaryStretch> + use<'a> {
        let boundary = self.boundary;
        (self.first + 1..self.last).map(move |index| boundary.stretch(index))
    }

    /// Whether both sides lie along axes.
    pub fn is_square(&self) -> bool {
        self.a.is_axis_aligned() & self.b.is_axis_aligned()
    }

    /// Whether the turn from one side to the other has the ink inside.
    pub fn is_convex(&self) -> bool {
        self.a.direction.cross(self.b.direction) < 0.0
    }

    /// The distances from the first anchor on to one point, and from another on to the second.
    pub fn legs(&self, [from, to]: [Point; 2]) -> [f64; 2] {
        [(from - self.a.anchor).dot(self.a.direction), (self.b.anchor - to).dot(self.b.direction)]
    }

    /// The corner of the two sides, if it lies between their anchors.
    pub fn wedge(&self) -> Option<Wedge> {
        let (before, after) = (self.a.direction, self.b.direction);
        let apex = self.a.meet(self.b.anchor, after)?;
        let [first, second] = self.legs([apex; 2]);
        ((first >= 0.0) & (second >= 0.0)).then_some(Wedge {
            apex,
            before,
            after,
            margin: self.priors.margin,
            uncurved: if self.priors.design() == Design::Curved { cost::UNCURVED } else { 0.0 },
        })
    }

    /// The indices of the cracks between the anchors.
    pub fn cracks(&self) -> impl Iterator<Item = i32> + use<> {
        shares(self.a.place, self.b.place).map(|(index, _)| index)
    }

    /// The crack between the anchors whose middle is nearest to a point, and its squared distance.
    pub fn nearest(&self, point: Point) -> (i32, f64) {
        let distance = |index| (index, self.boundary.crack(index).middle.distance_squared(point));
        let nearer = |a: (i32, f64), b: (i32, f64)| if b.1 < a.1 { b } else { a };
        self.cracks().map(distance).fold((0, f64::INFINITY), nearer)
    }

    /// The cost of the error of a convex or concave chain of lines, each a point and a direction,
    /// if it parts ink from paper.
    pub fn error<const N: usize>(&self, lines: &[(Point, Vec2); N], convex: bool) -> Option<f64> {
        let sign = if convex { 1.0 } else { -1.0 };
        let heights = |p: Point| lines.iter().map(move |&(on, way)| sign * way.cross(p - on));
        let height = |p: Point| sign * heights(p).fold(f64::MIN, |a, b| if b > a { b } else { a });
        let mut cost = 0.0;
        for (index, weight) in shares(self.a.place, self.b.place) {
            let crack = self.boundary.crack(index);
            let half = crack.out / 2.0;
            let close =
                heights(crack.middle - half * sign).filter(|h| h.abs() < 2.0 * self.priors.margin);
            let (ink, paper) = (height(crack.middle - half), height(crack.middle + half));
            if (ink > -self.priors.margin) | (paper < self.priors.margin) | (close.count() > 1) {
                return None;
            }
            cost += weight * (height(crack.middle) + crack.swell).powi(2);
            if crack.pinch && 2 * index >= self.a.place {
                cost += cost::NECK * (height(crack.start()) + NECK).max(0.0).powi(2);
            }
        }
        Some(cost::ERROR * cost)
    }

    /// The best arc and the cost of its shape and error, if it may reach `beyond` each anchor by
    /// so many pixels.
    pub fn arc(&self, wedge: &Wedge, beyond: [f64; 2], refinements: u32) -> Option<(Arc, f64)> {
        let legs = self.legs([wedge.apex; 2]);
        let room = [legs[0] + beyond[0], legs[1] + beyond[1]];
        let further = beyond.map(|length| (2.0 * length.max(0.0)) as i32);
        let from = (self.a.place - further[0]).max(2 * self.a.from);
        let to = (self.b.place + further[1]).min(2 * self.b.to);
        let sign = if self.is_convex() { 1.0 } else { -1.0 };
        let sine = wedge.before.cross(wedge.after).abs();
        memo::arc(wedge, room, refinements, |gates| {
            for (index, weight) in shares(from, to) {
                let crack = self.boundary.crack(index);
                let [inner, outer] =
                    [-0.5, 0.5].map(|by| wedge.locate(crack.middle + crack.out * (by * sign)));
                // No arc helps a centre that the wedge leaves out, or one that every arc takes in.
                let outside = inner.x.min(inner.y) * sine < self.priors.margin;
                let enclosed = (outer.x > 0.0)
                    & (outer.y > 0.0)
                    & (outer.x / room[0] + outer.y / room[1] > FLATTEST);
                if outside | enclosed {
                    return None;
                }
                let middle = inner.lerp(outer, 0.5);
                gates.push(Gate { inner, middle, outer, swell: sign * crack.swell, weight });
                if crack.pinch && 2 * index >= from {
                    let (middle, swell) = (wedge.locate(crack.start()), sign * NECK);
                    gates.push(Gate { inner, middle, outer, swell, weight: cost::NECK });
                }
            }
            Some(())
        })
    }
}

/// The cracks between two places, each with its share: half for one whose middle is at an end.
fn shares(from: i32, to: i32) -> impl Iterator<Item = (i32, f64)> {
    let share = move |middle: i32| if middle == from || middle == to { 0.5 } else { 1.0 };
    (from >> 1..(to + 1) >> 1).map(move |crack| (crack, share(2 * crack + 1)))
}
