//! How near a spline is to its points, and whether it is fair between them.

use kurbo::{ParamCurve, PathSeg};

use crate::fit::joint::Fitting;
use crate::numeric::geometry::chords;

/// A distance under this, in working units, is rounding.
pub(super) const EXACT: f64 = 1e-9;

/// The most that the curve between two neighbouring feet may exceed their chord: the ratio for a
/// circular arc of 140°. Distance alone would accept a bump or a loop between points.
const MAX_DETOUR: f64 = 1.3;

/// How well some segments fit their points.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::curve) struct Score {
    /// The sum of the squared distances.
    pub objective: f64,
    /// The largest distance.
    pub worst: f64,
    /// The segments that make a detour between two of their points.
    pub detours: usize,
}

impl Score {
    /// The score of segment `k`.
    pub fn of_segment(fitting: &Fitting, k: usize) -> Score {
        let (segment, mut score) = (fitting.spline.segment(k), Score::default());
        let (mut before, mut excess) = (0.0, 0.0f64);
        for index in fitting.samples(k) {
            let (t, distance) = fitting.foot(k, &segment, index);
            score.objective += distance * distance;
            score.worst = score.worst.max(distance);
            excess = excess.max(detour(&segment, std::mem::replace(&mut before, t), t));
        }
        if !segment.is_finite() {
            (score.objective, score.worst) = (f64::INFINITY, f64::INFINITY);
        }
        // An open spline may run on past its last point, and that is a detour too.
        score.detours = usize::from(excess.max(detour(&segment, before, 1.0)) > score.worst + 1e-6);
        score
    }

    pub fn of(fitting: &Fitting) -> Score {
        (0..fitting.spline.count()).map(|k| Self::of_segment(fitting, k)).fold(
            Score::default(),
            |a, b| Score {
                objective: a.objective + b.objective,
                worst: a.worst.max(b.worst),
                detours: a.detours + b.detours,
            },
        )
    }

    /// Whether this is nearer its points than `other`, and no less fair.
    pub fn beats(&self, other: &Self) -> bool {
        self.objective < other.objective && self.detours <= other.detours
    }
}

/// By how much a segment's length between two parameters exceeds what its chord allows.
fn detour(segment: &PathSeg, from: f64, to: f64) -> f64 {
    const STEPS: usize = 8;
    if (to - from).abs() < 0.02 {
        return 0.0;
    }
    let part = segment.subsegment(from..to);
    let length: f64 = chords(part, STEPS).map(|chord| chord.length()).sum();
    length - MAX_DETOUR * part.start().distance(part.end())
}
