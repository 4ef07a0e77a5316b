//! What it takes to draw an outline and move it. It is made once, and used for many turns.

use super::canvas::Canvas;
use super::focus::Focus;
use super::pieces::Flat;
use super::pixels::Pixels;
use crate::fit::Spline;
use crate::fit::joint::{Effort, Nudger, Targets};
use crate::numeric::lanes::vectorized;

/// Newton steps that find the feet of what holds a side, which a hypothesis has cut or lengthened.
const HOLD_STEPS: usize = 2;

pub(super) struct Bench<'a> {
    pub canvas: Canvas<'a>,
    /// What was last drawn.
    pub flat: Flat,
    pub nudger: Nudger<'a>,
    targets: Vec<(Targets, usize)>,
}

impl<'a> Bench<'a> {
    pub fn new(pixels: &'a Pixels<'a>, effort: &'a Effort) -> Self {
        let (canvas, nudger) = (Canvas::new(pixels), Nudger::new(effort));
        Self { canvas, flat: Flat::new(), nudger, targets: Vec::with_capacity(8) }
    }

    /// Draws some splines on the canvas, and returns the error.
    pub fn draw(&mut self, splines: &[Spline]) -> f64 {
        vectorized(
            #[inline(always)]
            || {
                self.flat.clear();
                for spline in splines {
                    for k in 0..spline.count() {
                        self.flat.add(&spline.curve(k), self.canvas.bounds);
                    }
                }
                self.canvas.draw(&self.flat)
            },
        )
    }

    /// Makes what was drawn ready to be moved, for the first time if it `is_new`.
    pub fn turn_back(&mut self, is_new: bool) {
        vectorized(
            #[inline(always)]
            || self.canvas.turn_back(&self.flat, is_new),
        );
    }

    /// Moves a spline that the nudger has taken up, and that was drawn after so many other segments.
    pub fn nudge(&mut self, spline: &mut Spline, before: usize, focus: Option<&Focus>) {
        let Self { canvas, flat, nudger, targets } = self;
        nudger.nudge(spline, |spline, k, equations| {
            let start = spline.nodes[k].at;
            targets.clear();
            vectorized(
                #[inline(always)]
                || {
                    for pieces in flat.of(before + k) {
                        let all = canvas.targets(pieces, start);
                        let Some(focus) = focus else {
                            targets.push((all, 0));
                            continue;
                        };
                        targets.push((focus.within(all, start), 0));
                    }
                    for (side, segment) in [0, spline.count() - 1].into_iter().enumerate() {
                        if let Some(focus) = focus.filter(|focus| k == segment && focus.holds(side))
                        {
                            targets.push((focus.hold(side, start), HOLD_STEPS));
                        }
                    }
                },
            );
            equations.of(spline, k, targets);
        });
    }
}
