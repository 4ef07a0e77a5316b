//! Places the edge of a 1-bit image.
//!
//! A pixel side only says that the edge passes between two pixel centres. Where a straight run of
//! sides steps over to the next row, the edge crosses the row of centres, so it is known best
//! there. Within a run it is interpolated from the steps at the run's ends.

use kurbo::{Point, Vec2};

use super::follow::STEPS;
use super::{Border, Contour, Sample, Sampling};

/// Pixel sides in a straight row.
#[derive(Clone, Copy)]
struct Tread {
    heading: u8,
    length: u32,
}

/// How the edge leaves one end of a run.
#[derive(Clone, Copy)]
struct Step {
    /// Half a pixel, towards the paper if positive.
    offset: f64,
    /// The length of the parallel run beyond the step.
    beyond: f64,
}

/// The edge along a border.
pub(crate) fn measure(border: &Border, sampling: &Sampling) -> Contour {
    Contour { samples: samples(border, sampling, f64::INFINITY), closed: true }
        .with_tips(sampling)
        .weighted_by_length()
}

/// A sample for each pixel side of the border, but for the steps between long runs.
/// Each lies within `leeway` of its side.
pub(super) fn samples(border: &Border, sampling: &Sampling, leeway: f64) -> Vec<Sample> {
    // Counted without a branch, for where a run ends cannot be foreseen.
    let mut runs = vec![Tread { heading: 0, length: 0 }; border.headings.len() + 1];
    let (mut count, mut last) = (0, Tread { heading: u8::MAX, length: 0 });
    for &heading in &border.headings {
        let goes_on = heading == last.heading;
        last = Tread { heading, length: last.length * u32::from(goes_on) + 1 };
        count += usize::from(!goes_on);
        runs[count - 1] = last;
    }
    runs.truncate(count);
    let around = |index: usize| runs[if index >= count { index - count } else { index }];
    let mut samples = Vec::with_capacity(border.headings.len());
    let mut start = Point::new(f64::from(border.start.0), f64::from(border.start.1));
    for (index, run) in runs.iter().enumerate() {
        let (dx, dy) = STEPS[usize::from(run.heading)];
        let along = Vec2::new(f64::from(dx), f64::from(dy));
        let out = Vec2::new(along.y, -along.x);
        let length = f64::from(run.length);
        let step = |riser: Tread, beyond: Tread, outward: u8| {
            (riser.length == 1 && beyond.heading == run.heading).then(|| Step {
                offset: if riser.heading == (run.heading + outward) & 3 { 0.5 } else { -0.5 },
                beyond: f64::from(beyond.length),
            })
        };
        let (before, after) = (around(index + count - 1), around(index + 1));
        let ends = [step(before, around(index + count - 2), 1), step(after, around(index + 2), 3)];
        let is_riser = run.length == 1 && before.heading == after.heading;
        if !is_riser || before.length.max(after.length) == 1 {
            for k in 0..run.length {
                let s = f64::from(k) + 0.5;
                let (offset, weight) = place(s, length, ends, sampling);
                samples.push(Sample {
                    at: start + along * s + out * offset.clamp(-leeway, leeway),
                    weight,
                });
            }
        }
        start += along * length;
    }
    samples
}

/// The edge's offset towards the paper at distance `s` along a run, and its certainty.
#[inline]
fn place(s: f64, length: f64, ends: [Option<Step>; 2], sampling: &Sampling) -> (f64, f64) {
    let half = 0.5 * length;
    let (step, s) = match ends {
        [None, None] => return (0.0, 1.0),
        [Some(step), None] => (step, s),
        [None, Some(step)] => (step, length - s),
        [Some(first), Some(last)] => {
            if s < half {
                (first, s)
            } else {
                (last, length - s)
            }
        }
    };
    let mut ramp = 0.5 * length.max(step.beyond);
    if let [Some(first), Some(last)] = ends {
        ramp = half;
        let beyond = first.beyond.max(last.beyond);
        if first.offset == last.offset {
            // The top of an arch. A parabola through this pair of steps and the next has this rise.
            // At 1 it would reach the next row of centres, so the run is the flat top of something else.
            let rise = half * half / (beyond * (length + beyond));
            if rise < 1.0 {
                let u = 1.0 - s / half;
                return (step.offset * (1.0 - 2.0 * rise * (1.0 - u * u)), 1.0);
            }
        }
    }
    // A run far longer than the next is a straight edge that only bends near its end.
    let bend = sampling.ramp * step.beyond + sampling.ramp_slack;
    if ramp > bend {
        let u = (1.0 - s / (sampling.bend * bend).min(ramp)).max(0.0);
        return (
            step.offset * u * u,
            sampling.flat_certainty + (1.0 - sampling.flat_certainty) * u,
        );
    }
    (step.offset * (1.0 - s / ramp).max(-0.5), 1.0)
}
