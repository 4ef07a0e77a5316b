//! Runs the optimiser to the precision of the points, without letting it make detours.
//!
//! A long spline is optimised a window at a time. One damping factor cannot suit thousands of
//! segments, and one that goes astray would have the step refused for them all.

use super::condense::descend;
use super::score::{EXACT, Score};
use crate::fit::joint::{Effort, Fitting};
use crate::fit::model::PRESETS;

/// Segments in a window. A knot's pull fades about threefold with each segment.
pub(super) const WIDTH: usize = 12;

/// What the optimiser is after.
#[derive(Clone, Copy, Debug)]
pub(super) enum Aim {
    /// The least squared distance, in up to this many runs.
    Least { runs: usize },
    /// A close fit whose handles do not follow the noise. A tolerance that is met stays met.
    Fair { tolerance: f64 },
}

/// Optimises all the segments together, and returns the steps taken. It works in runs, each to
/// a precision that follows from the last.
pub(super) fn polish(fitting: &mut Fitting, goal: Aim) -> usize {
    /// Steps in a run.
    const STEPS: usize = 25;
    /// The share of a segment's objective that a step must gain, and that holds a knot against
    /// sliding.
    const GAIN: f64 = 1e-4;
    /// The pull on handles, in mean squared distances. The second is what a prior deviation of
    /// a sixth of the chord comes to. The pull rises whenever a result is refused.
    const STIFFNESS: [f64; 4] = [0.0, 36.0, 1e3, 1e5];
    let (runs, mut level, tolerance) = match goal {
        Aim::Least { runs } => (runs, 0, 0.0),
        Aim::Fair { tolerance } => (2, 1, tolerance),
    };
    let (mut score, mut steps, mut run) = (Score::of(fitting), 0, 0);
    while run < runs && level < STIFFNESS.len() && score.worst > EXACT {
        let gain = GAIN * score.objective / fitting.spline.count() as f64;
        let stiffness = STIFFNESS[level] * score.objective / fitting.feet.len() as f64;
        let effort =
            Effort { iterations: STEPS, gain, anchor: gain, stiffness, costs: &PRESETS.scan.joint };
        let (spline, outcome) = descend(fitting, &effort);
        let old = (
            std::mem::replace(&mut fitting.spline, spline),
            std::mem::replace(&mut fitting.feet, outcome.feet),
        );
        let new = Score::of(fitting);
        let holds = |score: &Score| score.worst <= tolerance;
        let better = new.beats(&score) && (holds(&new) || !holds(&score));
        let fairer = holds(&new) && new.detours < score.detours;
        if !better && !fairer {
            (fitting.spline, fitting.feet) = old;
            level = if new.detours > score.detours { level + 1 } else { STIFFNESS.len() };
            continue;
        }
        let settled = new.objective > 0.99 * score.objective;
        (score, steps, run) = (new, steps + outcome.iterations, run + 1);
        if settled {
            break;
        }
    }
    steps
}

/// Lowers the objective as far as it will go, and returns the steps of the longest run in each
/// sweep, summed.
pub(in crate::curve) fn optimize(fitting: &mut Fitting) -> usize {
    const MAX_SWEEPS: usize = 4;
    if fitting.spline.count() <= WIDTH {
        return optimize_whole(fitting);
    }
    (0..MAX_SWEEPS).map(|number| sweep(fitting, number, Aim::Least { runs: 2 }, |_| true)).sum()
}

/// Optimises a short spline. Least squares may shrink a handle to nothing just to follow
/// noise, so such a result gives way to a fair one that is nearly as close.
fn optimize_whole(fitting: &mut Fitting) -> usize {
    const MAX_RUNS: usize = 12;
    /// A handle under this share of its chord makes a kink.
    const SHORT: f64 = 0.05;
    /// The most that a fair fit's objective may be, against the least: 5% more distance.
    const NEARLY: f64 = 1.1;
    let mut fair = fitting.clone();
    let steps = polish(fitting, Aim::Least { runs: MAX_RUNS });
    let spline = &fitting.spline;
    let kinked = (0..spline.count()).any(|k| {
        let shorter = spline.nodes[k].handles[1].min(spline.nodes[spline.after(k)].handles[0]);
        shorter < SHORT * spline.chord(k).hypot()
    });
    if kinked {
        let (fair_steps, least) =
            (polish(&mut fair, Aim::Fair { tolerance: 0.0 }), Score::of(fitting));
        if Score::of(&fair).beats(&Score { objective: NEARLY * least.objective, ..least }) {
            *fitting = fair;
            return fair_steps;
        }
    }
    steps
}

/// Polishes each window that holds a `wanted` segment, and returns the steps of the longest run.
/// Successive sweeps part the windows at other knots.
pub(super) fn sweep(
    fitting: &mut Fitting,
    number: usize,
    goal: Aim,
    wanted: impl Fn(usize) -> bool,
) -> usize {
    let count = fitting.spline.count();
    if count <= WIDTH {
        return polish(fitting, goal);
    }
    let mut windows = fitting.spline.windows_across(WIDTH, number % 2 * WIDTH / 2);
    windows.retain(|window| window.clone().any(|k| wanted(k % count)));
    fitting.in_windows(windows, |window| polish(window, goal)).into_iter().max().unwrap_or(0)
}
