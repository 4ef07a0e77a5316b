//! Fits the segments around one turn to the pixels there.

use kurbo::{CubicBez, Line, ParamCurve, Point, Rect};

use super::canvas::{Canvas, OwnLevels, flatten};
use super::optics::Optics;
use super::part::Part;
use super::pixels::Pixels;
use crate::contour::{Contour, Sample};
use crate::fit::joint::{Effort, nudge};
use crate::fit::model::TurnCosts;
use crate::fit::{Node, Spline};

/// The most times that a part is moved.
const PASSES: i32 = 5;

/// A pass that leaves this share of the error is the last.
const STALLED: f64 = 0.95;

/// The factor by which a pass can be hoped to lower the error.
const BEST_GAIN: f64 = 2.5;

/// Samples on each side of the turn that hold it where the vicinity does not reach.
const HOLDS: usize = 8;

/// The pixels around a turn, with all of the shape drawn but the part that is to be fitted.
pub(super) struct Vicinity<'a> {
    optics: Option<(&'a Optics, OwnLevels)>,
    canvas: Canvas,
    costs: &'static TurnCosts,
    bounds: Rect,
    middle: Point,
    /// The radius in pixels within which the error counts.
    radius: f64,
    /// The radius in pixels within which the pixels move the outline.
    reach: f64,
    /// Where the sides before and after the turn lie beyond that.
    holds: [Vec<Sample>; 2],
}

impl<'a> Vicinity<'a> {
    /// The vicinity on the turn between two `sides`. `rest` gives the segments outside the part that
    /// reach the rows of some bounds.
    pub fn new(pixels: &'a Pixels, part: &Part, rest: impl FnOnce(Rect) -> Vec<CubicBez>) -> Self {
        let (Pixels { ink, optics, .. }, costs) = (pixels, pixels.costs());
        let (middle, sides) = (part.turn.middle, part.sides());
        let radius = costs.radius + costs.stretch * part.turn.length;
        let reach = radius + costs.fringe;
        let margin = reach + if optics.is_some() { 2.0 } else { 1.0 };
        let bounds = Rect::from_points(middle, middle).inflate(margin, margin).expand();
        let mut lines = Vec::with_capacity(64);
        rest(bounds).into_iter().for_each(|curve| flatten(curve, bounds, &mut lines));
        let holds = sides.map(|side| {
            let weight = side.p0.distance(side.p3) / HOLDS as f64;
            let points = (0..HOLDS).map(|i| side.eval((i as f64 + 0.5) / HOLDS as f64));
            points
                .filter(|&at| (at - middle).length() > reach)
                .map(|at| Sample { at, weight })
                .collect()
        });
        let blank = Canvas::new(ink, bounds);
        let canvas = blank.with(&lines);
        let optics = optics.as_ref().map(|optics| {
            lines.clear();
            (0..part.spline.count())
                .for_each(|k| flatten(part.spline.curve(k), bounds, &mut lines));
            (optics, blank.own_levels(&canvas.with(&lines)))
        });
        Self { optics, canvas, costs, bounds, middle, radius, reach, holds }
    }

    /// Moves a part to fit the pixels, and gives the error that is left. It stops once the error
    /// is under `enough`, or is not going to get under `bar`.
    pub fn settle(&self, part: &mut Spline, effort: &Effort, enough: f64, bar: f64) -> f64 {
        let (mut moved, mut least) = (part.clone(), f64::INFINITY);
        let (mut lines, mut ends) = (Vec::with_capacity(48), Vec::with_capacity(part.count()));
        let mut contour = Contour { samples: Vec::with_capacity(48), closed: false };
        for left in (0..=PASSES).rev() {
            lines.clear();
            ends.clear();
            for k in 0..moved.count() {
                flatten(moved.curve(k), self.bounds, &mut lines);
                ends.push(lines.len());
            }
            let canvas = self.canvas.with(&lines).through(self.optics.as_ref());
            let error = canvas.error_near(self.middle, self.radius);
            let has_stalled = error > STALLED * least;
            if error < least {
                least = error;
                part.move_to(&moved);
            }
            let is_hopeless = left < PASSES && error > bar * BEST_GAIN.powi(left);
            if left == 0 || error < enough || has_stalled || is_hopeless {
                break;
            }
            let canvas = canvas.back_through(self.optics.as_ref());
            contour.samples.clone_from(&self.holds[0]);
            moved.nodes[0].first = 0;
            let mut start = 0;
            for (node, &end) in moved.nodes[1..].iter_mut().zip(&ends) {
                let is_near = |line: &&Line| (line.midpoint() - self.middle).length() <= self.reach;
                let near = lines[std::mem::replace(&mut start, end)..end].iter().filter(is_near);
                contour.samples.extend(near.map(|line| canvas.target(line, self.costs)));
                node.first = contour.samples.len() as isize;
            }
            contour.samples.extend(&self.holds[1]);
            moved.nodes[ends.len()].first = contour.samples.len() as isize;
            if contour.samples.is_empty() {
                break;
            }
            nudge(&mut moved, &contour, effort);
            if moved.nodes.iter().zip(&part.nodes).any(|(now, before)| has_folded(now, before)) {
                break;
            }
        }
        least
    }
}

/// Whether the sides of an acute corner have passed through each other. The pixels cannot tell, for
/// a sliver that is inside out takes ink away.
fn has_folded(now: &Node, before: &Node) -> bool {
    let side = |node: &Node| node.tangents[0].cross(node.tangents[1]);
    now.tangents[0].dot(now.tangents[1]) < 0.0 && side(now) * side(before) < 0.0
}
