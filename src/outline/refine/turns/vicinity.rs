//! Fits the segments around one turn to the pixels there.

use kurbo::{CubicBez, Rect};

use super::bench::Bench;
use super::focus::Focus;
use super::part::Part;
use super::pixels::Pixels;
use crate::fit::{Node, Spline};
use crate::numeric::lanes::vectorized;

/// The most times that a part is moved.
const PASSES: i32 = 5;

/// A pass that leaves this share of the error is the last.
const STALLED: f64 = 0.87;

/// The factor by which a pass can be hoped to lower the error.
const BEST_GAIN: f64 = 2.1;

/// The pixels around a turn, with all of the shape drawn but the part that is to be fitted.
pub(super) struct Vicinity<'a, 'b> {
    bench: &'b mut Bench<'a>,
    focus: Focus,
}

impl<'a, 'b> Vicinity<'a, 'b> {
    /// `rest` gives the segments outside the part that reach the columns of some bounds.
    pub fn new<Rest: Iterator<Item = CubicBez>>(
        bench: &'b mut Bench<'a>,
        pixels: &Pixels,
        part: &Part,
        rest: impl FnOnce(Rect) -> Rest,
    ) -> Self {
        let (costs, middle) = (pixels.costs(), part.turn.middle);
        let radius = costs.radius + costs.stretch * part.turn.length;
        let reach = radius + costs.fringe;
        let margin = reach + if pixels.optics.is_some() { 2.0 } else { 1.0 };
        let bounds = Rect::from_points(middle, middle).inflate(margin, margin).expand();
        let (Bench { canvas, flat, .. }, rest) = (&mut *bench, rest(bounds));
        let focus = vectorized(
            #[inline(always)]
            || {
                canvas.place(bounds);
                canvas.focus(middle, radius);
                flat.clear();
                for curve in rest {
                    flat.add(&curve, bounds);
                }
                canvas.fix(flat);
                Focus::new(middle, reach, part.sides())
            },
        );
        Self { bench, focus }
    }

    /// Moves a part to fit the pixels, and gives the error that is left. It stops once the error
    /// is under `enough`, or is not going to get under `bar`.
    pub fn settle(&mut self, part: &mut Spline, enough: f64, bar: f64) -> f64 {
        let mut least = self.bench.draw(std::slice::from_ref(part));
        if least < enough {
            return least;
        }
        let mut moved = part.clone();
        self.bench.nudger.pose(&mut moved);
        for left in (0..PASSES).rev() {
            self.bench.turn_back(left + 1 == PASSES);
            self.bench.nudge(&mut moved, 0, Some(&self.focus));
            if moved.nodes.iter().zip(&part.nodes).any(|(now, before)| has_folded(now, before)) {
                break;
            }
            let error = self.bench.draw(std::slice::from_ref(&moved));
            let has_stalled = error > STALLED * least;
            if error < least {
                least = error;
                part.nodes.copy_from_slice(&moved.nodes);
            }
            if error < enough || has_stalled || error > bar * BEST_GAIN.powi(left) {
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
