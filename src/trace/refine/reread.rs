//! Decides by the pixels whether each tight turn is pointed, blunt or round.
//!
//! The samples of a corner, of a stroke's square end and of a curve with a radius of a pixel look
//! much alike. The pixels do not, so each form is fitted to those around the turn. A form costs the
//! logarithm of its error plus a price, which makes a price a factor on the error.

use kurbo::{ParamCurveCurvature, Point};

use super::form::Form;
use super::part::Part;
use super::turn::turns;
use super::window::Window;
use crate::fit::{Effort, Fitted, Kind, Node, Settings, Spline};
use crate::ink::Ink;

/// A shape with more nodes is left alone, for each turn looks through them all.
const MOST_NODES: usize = 1000;

/// The error, in squared coverage, that the right form leaves around a turn of an exact render.
const EXACT_ERROR: f64 = 0.0006;

/// The error that is added for each square pixel of variance in a rough render's edge.
const ROUGH_ERROR: f64 = 3.5;

/// The price of an arc.
const ROUND: f64 = 0.2;

/// The forms in the order in which they are tried, with their prices.
const FORMS: [(Form, f64); 5] = [
    (Form::Pointed, 0.0),
    (Form::Tilted, 0.4),
    (Form::Level, 0.1),
    (Form::Blunt, 0.4),
    (Form::Round, ROUND),
];

/// The rebate on the form that the samples gave.
const KEPT: f64 = 0.4;

/// The rebate added for a corner between long lines, which inexact anti-aliasing must not round.
const RULED: f64 = 0.9;

/// The length in pixels from which a line is long.
const LONG_LINE: f64 = 8.0;

/// A form is not tried unless it could cost this much less than the best so far.
const LEAST_GAIN: f64 = 0.15;

/// The price of a turn that is half corner and half arc, which samples give when they cannot tell.
const MIXED: f64 = 0.8;

/// The price of each pixel by which a blunt end is narrower than `WIDE`. An arc would do as well.
const NARROW: f64 = 1.5;

/// The width in pixels from which a blunt end has no such price.
const WIDE: f64 = 1.4;

/// The price of a blunt end that is a cubic. It can pass for any form.
const BOWED: f64 = 0.8;

/// A blunt end has shrunk into a point under this width in pixels.
const NARROWEST: f64 = 0.4;

/// An arc has shrunk into its corner if it passes within this many pixels of it.
const SHALLOWEST: f64 = 0.1;

/// An arc with a radius of more pixels than this has not, however little it turns.
const CLEARLY_ROUND: f64 = 0.6;

/// An arc hides a corner if its least radius is under this share of its width.
const EVENNESS: f64 = 0.12;

/// A new corner turns at least this share of what the corner angle asks.
const LEAST_TURN: f64 = 0.9;

struct Judge<'a> {
    effort: &'a Effort,
    /// The error that the image's own inexactness leaves around any turn.
    floor: f64,
    /// The cosine of the least turn of a new corner.
    sharp: f64,
}

/// Gives each turn of an outline and its holes the form that costs least.
pub(super) fn reread(shape: &mut [Fitted], ink: &Ink, settings: &Settings, effort: &Effort) {
    if shape.iter().map(|fitted| fitted.spline.count()).sum::<usize>() > MOST_NODES {
        return;
    }
    let judge = Judge {
        effort,
        floor: EXACT_ERROR + ROUGH_ERROR * settings.precision.excess_variance(),
        sharp: (LEAST_TURN * (180.0 - settings.corner_angle).to_radians()).cos(),
    };
    for number in 0..shape.len() {
        let mut current = turns(&shape[number].spline);
        let middles: Vec<Point> = current.iter().map(|turn| turn.middle).collect();
        for middle in middles {
            let Fitted { spline, samples, .. } = &shape[number];
            let turn = current.iter().find(|turn| turn.is_at(middle));
            let Some(part) = turn.and_then(|&turn| Part::of(spline, turn, *samples)) else {
                continue;
            };
            let others = shape[..number]
                .iter()
                .chain(&shape[number + 1..])
                .flat_map(|other| (0..other.spline.count()).map(|k| other.spline.curve(k)));
            let rest = others.chain(part.rest(spline).map(|k| spline.curve(k)));
            let drawn = judge.best(&part, &Window::new(ink, part.turn.middle, part.sides(), rest));
            if drawn != part.spline {
                part.replace(&mut shape[number].spline, drawn);
                current = turns(&shape[number].spline);
            }
        }
    }
}

impl Judge<'_> {
    /// The part in the form that costs least.
    fn best(&self, part: &Part, window: &Window) -> Spline {
        let cost = |spline: &Spline, error: f64| (error / self.floor).ln_1p() + end_price(spline);
        let (mut best, sharp) = (part.spline.clone(), part.turn.sharp);
        let error = window.settle(&mut best, self.effort, self.floor, f64::INFINITY);
        let mut least = cost(&best, error) + (1.0 - sharp) * (ROUND + 4.0 * sharp * MIXED) - KEPT;
        let is_long_line =
            |k: usize| best.nodes[k].kind != Kind::Cubic && best.chord(k).length() > LONG_LINE;
        if Form::Pointed.is_that_of(part) && is_long_line(0) && is_long_line(1) {
            least -= RULED;
        }
        for (form, price) in FORMS {
            if price + LEAST_GAIN >= least || form.is_that_of(part) {
                continue;
            }
            let Some(mut drawn) = form.draw(part) else { continue };
            let bar = self.floor * (least - price).exp_m1();
            let error = window.settle(&mut drawn, self.effort, self.floor.min(bar), bar);
            let total = cost(&drawn, error) + price;
            if total < least && self.has_kept(&drawn, form, part.turn.angle) {
                (least, best) = (total, drawn);
            }
        }
        best
    }

    /// Whether a fitted part still has its form: corners that turn, or an arc that is no corner.
    fn has_kept(&self, part: &Spline, form: Form, angle: f64) -> bool {
        let inner = &part.nodes[1..part.count()];
        if form != Form::Round {
            return inner
                .iter()
                .filter(|node| node.corner)
                .all(|node| node.tangents[0].dot(node.tangents[1]) < self.sharp);
        }
        let curvatures = |k: usize| {
            (0..8).map(move |i| part.curve(k).curvature((f64::from(i) + 0.5) / 8.0).abs())
        };
        let radius = 1.0 / (0..part.count()).flat_map(curvatures).fold(0.0, f64::max);
        // An arc that turns by a passes r (1 / cos(a / 2) - 1) inside the corner of its tangents.
        let depth = radius * (1.0 / (0.5 * angle).cos().max(0.05) - 1.0);
        let width = inner[0].at.distance(inner[inner.len() - 1].at);
        radius > CLEARLY_ROUND || depth > SHALLOWEST && radius > EVENNESS * width
    }
}

/// The price of the short segments between two corners in a part's turn.
fn end_price(part: &Spline) -> f64 {
    let is_end = |pair: &&[Node]| pair[0].corner && pair[1].corner;
    let price = |pair: &[Node]| match pair[0].at.distance(pair[1].at) {
        ..NARROWEST => 10.0 * NARROW,
        width => NARROW * (WIDE - width).max(0.0) + BOWED * f64::from(pair[0].kind == Kind::Cubic),
    };
    part.nodes[1..part.count()].windows(2).filter(is_end).map(price).sum()
}
