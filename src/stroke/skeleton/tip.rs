//! Where the pen was set down and lifted: the ends of strokes, and dots.

use std::f64::consts::TAU;

use kurbo::{Point, Vec2};

use crate::image::Bits;
use crate::stroke::arm::Arm;
use crate::stroke::gauge::{Gauge, Spot};

/// The end of the stroke that `arm` leads to: the centre of a round cap, or the edge of a flat one.
/// The skeleton stops at `last`, and the ink goes on for at most `limit` pixels.
pub(super) fn end(arm: &Arm, last: Spot, limit: f64, gauge: &Gauge) -> Point {
    let reach = gauge.reach(arm.at, arm.heading, arm.peak, limit).unwrap_or(0.0);
    // A stroke that fades or hooks leaves the ray early, and the skeleton goes further.
    let further = last.at.distance(arm.at) + last.radius - reach;
    if further > 1.0 + 0.5 * arm.radius {
        return last.at;
    }
    let cap = arm.radius * roundness(arm, reach, gauge);
    arm.at + arm.heading * (reach - cap).max(0.0)
}

/// 0 if the ink fills a rectangle up to `reach`, and 1 for a round cap, which leaves 1 − π/4 of a
/// radius unfilled. A cap too small to tell is round.
fn roundness(arm: &Arm, reach: f64, gauge: &Gauge) -> f64 {
    /// The shares of that amount up to which a cap is flat, and from which it is round. Pixels
    /// blunt a small round cap, so it shows less than the whole.
    const DOUBT: [f64; 2] = [0.2, 0.55];
    const STEP: f64 = 0.5;
    let unfilled = (1.0 - std::f64::consts::FRAC_PI_4) * arm.radius;
    if unfilled < 0.1 + 2.5 * gauge.noise + 0.3 * gauge.ink.blur {
        return 1.0;
    }
    let side = ((arm.radius + gauge.spread()) / STEP) as i32 + 1;
    let width = |t: f64| -> f64 {
        let across = |k: i32| arm.heading.turn_90() * (f64::from(k) * STEP);
        (-side..=side).map(|k| gauge.level(arm.at + arm.heading * t + across(k))).sum()
    };
    let from = reach - arm.radius - gauge.spread();
    let rows = ((arm.radius + 2.0 * gauge.spread()) / STEP) as i32 + 1;
    let ink: f64 = (0..rows).map(|row| width(from + (f64::from(row) + 0.5) * STEP)).sum();
    let full = (0..4).map(|row| width(from - f64::from(row) * STEP)).sum::<f64>() / 4.0;
    let share = (reach - (from + ink * STEP / full.max(STEP))).abs() / unfilled;
    ((share - DOUBT[0]) / (DOUBT[1] - DOUBT[0])).clamp(0.0, 1.0)
}

/// The radius of a dab, reduced until most of it lies on the mask. A small cross, or a dash beside
/// other ink, measures as a disc that is mostly paper.
pub(super) fn within(mask: &Bits, centre: Point, radius: f64) -> f64 {
    /// Places that are probed, on a circle of three quarters of the radius.
    const PROBES: usize = 16;
    /// A dab of up to this radius in pixels is too small to probe.
    const SMALL: f64 = 2.5;
    let is_inked = |radius: &f64| {
        let probe =
            |k: usize| centre + Vec2::from_angle(TAU * k as f64 / PROBES as f64) * 0.75 * *radius;
        let inked = (0..PROBES).map(probe).filter(|at| mask.get(at.x as i32, at.y as i32));
        *radius <= SMALL || 4 * inked.count() >= 3 * PROBES
    };
    std::iter::successors(Some(radius), |radius| Some(0.9 * radius))
        .find(is_inked)
        .unwrap_or(radius)
}

/// The two ends and the radius of a dot or a dash that is too short to follow.
/// Its ink lies within `speck`. The ends of a dot are one point.
pub(super) fn dab(speck: Spot, gauge: &Gauge) -> ([Point; 2], f64) {
    let side = speck.radius.ceil() as i32;
    let offsets =
        (-side..=side).flat_map(|j| (-side..=side).map(move |i| Vec2::new(i.into(), j.into())));
    // As complex numbers, the mean of the squared offsets points along twice the long axis's angle.
    let square = |v: Vec2| Vec2::new(v.x * v.x - v.y * v.y, 2.0 * v.x * v.y);
    let (mut mass, mut first, mut second) = (1e-9, Vec2::ZERO, Vec2::ZERO);
    for offset in offsets.filter(|offset| offset.length() <= speck.radius) {
        let level = gauge.level(speck.at + offset);
        (mass, first, second) =
            (mass + level, first + offset * level, second + square(offset) * level);
    }
    let axis = Vec2::from_angle((second / mass - square(first / mass)).atan2() / 2.0);
    let limit = 2.0 * speck.radius;
    let whole = Spot { at: speck.at + first / mass, radius: (mass / std::f64::consts::PI).sqrt() };
    let across = gauge.section(speck.at, axis.turn_90(), limit).unwrap_or(whole);
    let along = gauge.section(across.at, axis, limit).unwrap_or(across);
    // In a scribbled dot the cuts stop at a pale streak, and most of the ink lies beyond them.
    if along.radius * across.radius < 0.5 * whole.radius * whole.radius {
        return ([whole.at; 2], whole.radius);
    }
    let half = along.radius - across.radius;
    if half < 0.3 * across.radius + 0.25 {
        let across = gauge.section(along.at, axis.turn_90(), limit).unwrap_or(across);
        // Blur pulls a round edge inward and leaves the amount of ink as it was.
        let radius = (along.radius * across.radius).sqrt();
        return ([across.at; 2], whole.radius.clamp(radius, radius + 0.2));
    }
    ([along.at - axis * half, along.at + axis * half], across.radius)
}
