//! The tracer's cost model for the mean of several impressions.
//!
//! It is the model for scans, with the values changed that gained on simulated pages of seven
//! typefaces at 64 px to the em. A mean is less noisy than a scan, so small curves are believed
//! sooner; and a serif ends square, where a wedge would fit its samples as well.

use std::sync::LazyLock;

use crate::fit::model::{CostModel, PRESETS};

pub(super) static MODEL: LazyLock<CostModel> = LazyLock::new(|| {
    let mut model = PRESETS.scan;
    let CostModel { noise, segments, knots, turns, .. } = &mut model;
    noise.least = 0.0688;
    (segments.short_line, segments.tiny_cubic) = (0.969, 0.262);
    (knots.tip, knots.acute_tip) = (0.545, 8.3);
    (turns.blur, turns.wear, turns.steepness) = (0.5, 0.48, 0.188);
    (turns.hold, turns.softness, turns.tight, turns.radius) = (0.0293, 0.0272, 0.369, 3.77);
    (turns.round, turns.round_notch, turns.kept_round) = (0.155, 0.0578, 0.362);
    (turns.blunt, turns.exact_error) = (0.226, 0.0084);
    // Every letter is moved as a whole to fit its pixels.
    turns.largest = 200.0;
    model
});
