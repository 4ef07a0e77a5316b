//! The ways from one side to the next: a corner, an arc, or the cut end of a stroke.

use kurbo::{Point, Vec2};

use super::arc::{Arc, Wedge};
use super::cost;
use super::cracks::{BoundaryStretch, VertexKind};
use super::gap::Gap;
use super::passage::Passage;
use crate::font::outline::boundary::point;
use crate::font::outline::character::Design;
use crate::font::outline::priors::{CUT, SHORT_CUT};
use crate::numeric::geometry::nearest_in;

/// The cosine of 22°, under which a turn is slight.
const SLIGHT: f64 = 0.927;

/// The cosine of 105°, over which a turn makes a spike.
const ACUTE: f64 = -0.26;

/// The cosine of 135°, over which two sides may be those of one stroke.
const OPPOSED: f64 = -0.7;

/// The most cracks that neither side of a corner explains.
const CORNER_CRACKS: i32 = 3;

/// How far a convex corner may lie from the middle of the nearest crack, in pixels.
const REACH: f64 = 1.03;

/// How far a notch, or a slanted stroke's end on the baseline, may lie from the middle of the
/// nearest crack, in pixels.
const LONG_REACH: f64 = 1.35;

/// The most pixels by which a point that is meant may be drawn in to fit its room.
const MOST_EXCESS: f64 = 2.5;

/// The most pixels by which a stroke that is cut along an axis may pass the frame, if it could be
/// cut square instead.
const MOST_OVERHANG: f64 = 0.4;

/// The narrowest cut, in pixels.
const NARROWEST: f64 = 0.5;

/// A side that ends nearer to its anchor than this, in pixels, may be a stub.
const STUB: f64 = 0.3;

/// The sine of 30°. A stroke nearer than that to an axis is cut along the other axis.
const SLANTED: f64 = 0.5;

/// The legs of a bevel, in pixels.
const BEVEL: f64 = 0.3;

/// How far to either side of a turn a stroke is looked at, in pixels.
const AROUND: f64 = 1.5;

/// A kind of join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum JoinKind {
    /// The join of two runs that meet, which follows the pixels and so cannot fail.
    Plain,
    Corner,
    Arc,
    StrokeEnd,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum SideJoin {
    Corner(Point),
    /// A line between two corners.
    Cut(Point, Point),
    Arc(Wedge, Arc),
}

impl SideJoin {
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

impl Gap<'_> {
    /// Offers each kind of join that might do, with its cost before it is fitted. The tests are
    /// too erratic for a processor to predict, so they are combined without branches.
    pub fn candidates(&self, passage: Passage, mut offer: impl FnMut(JoinKind, f64)) {
        let (a, b) = (self.a, self.b);
        if a.on_run & b.on_run & (a.to == b.from) {
            let cost = match self.boundary.stretch(self.last).vertex {
                VertexKind::Corner => cost::CORNER,
                VertexKind::Stair | VertexKind::Crook => cost::CORNER + cost::STAIR,
                VertexKind::Pinch => cost::BEVEL,
            };
            offer(JoinKind::Plain, cost);
        }
        let (turns, corners) = (passage.turns > 0, passage.corners > 0);
        let (u, v, lost) = (a.direction, b.direction, cost::LOST * f64::from(passage.lost));
        let unexplained = b.from - a.to;
        let rounds = (u.x * v.x >= 0.0) & (u.y * v.y >= 0.0) & !turns & !corners;
        let sharp = !self.is_square() & (unexplained <= CORNER_CRACKS);
        if (rounds | sharp) & a.heads_for(b) {
            let against = if rounds {
                self.leanings()
            } else if corners & (a.guessed | b.guessed) {
                [self.bent(), 0.0]
            } else {
                [0.0; 2]
            };
            if sharp {
                let slight = match self.priors.design() {
                    Design::Curved if u.dot(v) > -OPPOSED => 2.0 * cost::UNMEANT,
                    _ if u.dot(v) > SLIGHT => cost::KINK,
                    _ => 0.0,
                };
                offer(JoinKind::Corner, cost::CORNER + against[0].max(slight) + lost);
            }
            if rounds {
                offer(JoinKind::Arc, cost::ARC + against[1]);
            }
        }
        let faces = (u.dot(v) < OPPOSED) & ((a.anchor - b.anchor).dot((u - v).turn_90()) > 0.0);
        let strokes = a.is_stroke(self.priors) & b.is_stroke(self.priors);
        if turns & faces & (corners | strokes) & (unexplained <= self.priors.stem + 2) {
            offer(JoinKind::StrokeEnd, cost::END + cost::TAPER * u.cross(v).abs() + lost);
        }
    }

    /// The best join of a kind that was offered, and what it adds to the cost.
    pub fn fit(&self, kind: JoinKind) -> Option<(SideJoin, f64)> {
        match kind {
            JoinKind::Plain => Some((self.plain(), 0.0)),
            JoinKind::Corner => self.corner(&self.wedge()?),
            JoinKind::StrokeEnd => self.stroke_end(),
            JoinKind::Arc => {
                let wedge = self.wedge()?;
                let (arc, cost) =
                    self.arc(&wedge, [self.a.to_corner[0], self.b.to_corner[1]], 0)?;
                Some((SideJoin::Arc(wedge, arc), cost))
            }
        }
    }

    fn plain(&self) -> SideJoin {
        let BoundaryStretch { run, vertex, .. } = self.boundary.stretch(self.last);
        let apex = point(run.start);
        match vertex {
            VertexKind::Pinch => {
                SideJoin::Cut(apex - self.a.direction * BEVEL, apex + self.b.direction * BEVEL)
            }
            _ => SideJoin::Corner(apex),
        }
    }

    /// The cost of taking a right angle of pixels as another angle on the word of a single step.
    fn bent(&self) -> f64 {
        let right_angle = |index: i32| {
            let [before, here] = [index - 1, index].map(|index| self.boundary.stretch(index));
            let clear = before.run.length.min(here.run.length) > 1 || self.is_convex();
            here.vertex == VertexKind::Corner && clear
        };
        if (self.first + 1..=self.last).any(right_angle) { cost::KINK } else { 0.0 }
    }

    /// What speaks against a corner and against an arc, where the pixels would allow either.
    fn leanings(&self) -> [f64; 2] {
        let (sharp, round) = ([0.0, cost::BLUNTED], [cost::KINK, 0.0]);
        if self.is_square() && self.a.to == self.b.from {
            return [0.0; 2];
        }
        // A letter of straight strokes may still have a shoulder, of one step.
        let shoulder = self.is_square() && self.b.from - self.a.to <= 2;
        match self.priors.design() {
            Design::Pointed => return [0.0, cost::UNMEANT],
            Design::Angular if !shoulder => return [0.0, cost::UNMEANT],
            Design::Curved => return [cost::UNMEANT, 0.0],
            _ => {}
        }
        let mut crest = false;
        for side in [self.a, self.b].into_iter().filter(|side| side.is_axis_aligned()) {
            let stretch = self.boundary.stretch(self.boundary.crack(side.from).stretch);
            let crotch =
                stretch.turning && !stretch.convex && !stretch.crest && stretch.run.length == 1;
            if stretch.stem_end || stretch.notch || stretch.tip || crotch {
                return sharp;
            }
            crest |= stretch.crest;
        }
        // In a larger font a short slope in a junction is a serif's bracket.
        let bracket = self.priors.stem > 2 && (self.a.guessed || self.b.guessed);
        if self.is_square() || self.is_convex() || crest || bracket {
            return round;
        }
        let Some(wedge) = self.wedge() else { return [0.0; 2] };
        let [from, to] =
            [-wedge.before, wedge.after].map(|way| self.nearest(wedge.apex + way * AROUND).0);
        match self.boundary.is_one_stroke(from, to) {
            Some(true) => round,
            Some(false) => [0.0, cost::BLUR],
            None => [0.0; 2],
        }
    }

    fn corner(&self, wedge: &Wedge) -> Option<(SideJoin, f64)> {
        let convex = self.is_convex();
        let (mut apex, mut cost, mut meant) = (wedge.apex, 0.0, false);
        for stretch in self.passed().filter(|stretch| stretch.turning) {
            let crack = self.boundary.crack(stretch.first);
            let onward = if convex { crack.out } else { -crack.out };
            let excess = (apex - crack.middle).dot(onward) - stretch.room;
            if stretch.convex != convex || excess > if stretch.point { MOST_EXCESS } else { 0.0 } {
                return None;
            }
            apex -= onward * excess.max(0.0);
            meant |= stretch.point;
            cost += cost::EXCESS * excess.max(0.0);
            // A point saves the side of a blunt end, but must not win by that alone.
            cost += if convex && !stretch.point { cost::SIDE } else { 0.0 };
        }
        if !meant && self.nearest(apex).1 > if convex { REACH } else { LONG_REACH }.powi(2) {
            return None;
        }
        let strokes = self.a.is_stroke(self.priors) || self.b.is_stroke(self.priors);
        if convex
            && !strokes
            && self.priors.design() != Design::Pointed
            && wedge.before.dot(wedge.after) < ACUTE
        {
            cost += cost::SPIKE;
        }
        let stubs = self.legs([wedge.apex; 2]).iter().filter(|&&leg| leg < STUB).count();
        let error = self.error(&[(wedge.apex, wedge.before), (wedge.apex, wedge.after)], convex)?;
        Some((SideJoin::Corner(apex), cost + cost::STUB * stubs as f64 + error))
    }

    /// The cheapest way to cut off a stroke whose sides these are: along a run of its end, or
    /// square to it. On the baseline and at the heights of letters it is cut horizontally.
    fn stroke_end(&self) -> Option<(SideJoin, f64)> {
        let (u, v) = (self.a.direction, self.b.direction);
        let along = (u - v) / (u - v).hypot2().sqrt();
        let ends = || self.passed().filter(|stretch| stretch.turning && stretch.convex);
        let guided =
            ends().any(|end| end.run.step[1] == 0 && self.priors.is_guide(end.run.start[1]));
        let on_runs = (ends().map(|end| self.boundary.crack(end.first)))
            .filter(|crack| crack.out.dot(along) > SLANTED && (!guided || crack.out.x == 0.0))
            .map(|crack| {
                let skew = if guided { cost::GUIDED_SKEW } else { cost::SKEW };
                (crack.middle, crack.out, skew * crack.out.cross(along).abs())
            });
        let slanted = along.x.abs().min(along.y.abs()) > SLANTED && !self.is_square();
        let outside = |p: Point| p - nearest_in(self.priors.frame, p);
        let cut = |through: Point, across: Vec2| {
            Some([self.a.meet(through, across)?, self.b.meet(through, across)?])
        };
        let square = || {
            let cracks = self.cracks().map(|index| self.boundary.crack(index));
            let centres = cracks.map(|crack| (crack.middle - crack.out / 2.0).to_vec2().dot(along));
            let through = (along * (centres.fold(f64::MIN, f64::max) + CUT)).to_point();
            let excess = cut(through, along.turn_90())?.map(outside);
            let back = excess.map(|by| (by.x / along.x).abs().max((by.y / along.y).abs()));
            let back = back[0].max(back[1]).min(CUT - SHORT_CUT);
            Some((
                through - along * back,
                along,
                cost::SQUARE_CUT + if guided { cost::KINK } else { 0.0 },
            ))
        };
        let square = slanted.then(square).flatten();
        let reach = if guided { LONG_REACH } else { REACH };
        let costed = on_runs.chain(square).filter_map(|(through, out, cost)| {
            let across = -out.turn_90();
            let ends = cut(through, across)?;
            let overhang = || outside(ends[0]).length().max(outside(ends[1]).length());
            let fits = self.legs(ends).iter().all(|&leg| leg >= STUB / 3.0)
                && (ends[1] - ends[0]).dot(across) >= NARROWEST
                && (!slanted || overhang() <= MOST_OVERHANG)
                && ends.iter().all(|&end| self.nearest(end).1 <= reach * reach);
            let error =
                fits.then(|| self.error(&[(ends[0], u), (through, across), (ends[1], v)], true))??;
            Some((SideJoin::Cut(ends[0], ends[1]), cost + error))
        });
        costed.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
