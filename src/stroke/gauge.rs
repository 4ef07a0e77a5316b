//! Measures strokes in the grey levels: how wide they are, where their middle is, where they end.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::{Point, Vec2};

use crate::image::Bits;
use crate::ink::Ink;
use crate::watch;

/// The step along a ray, in pixels: half the spacing of the levels, so that none is passed over.
const STEP: f64 = 0.5;

/// A round dab of the pen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Spot {
    pub at: Point,
    pub radius: f64,
}

pub(super) struct Gauge<'a> {
    pub ink: &'a Ink,
    /// How far a measured edge typically is from the true one, in pixels.
    pub noise: f64,
}

impl Gauge<'_> {
    /// How far from an edge, in pixels, the levels still feel it.
    pub fn spread(&self) -> f64 {
        1.0 + 1.5 * self.ink.blur
    }

    /// The coverage at a point from 0 to 1, interpolated between pixel centres.
    pub fn level(&self, at: Point) -> f64 {
        let (x, y) = ((at.x - 0.5).floor(), (at.y - 0.5).floor());
        let (u, v) = (at.x - 0.5 - x, at.y - 0.5 - y);
        let (x, y) = (x as i32, y as i32);
        let row = |y| {
            let [left, right] = [x, x.wrapping_add(1)].map(|x| f64::from(self.ink.level(x, y)));
            left + (right - left) * u
        };
        (row(y) * (1.0 - v) + row(y.wrapping_add(1)) * v) / 255.0
    }

    /// The middle and half the width of the stroke near `at`, cut along the unit vector `across`.
    /// `None` if the ink goes on for more than `limit` pixels on either side.
    pub fn section(&self, at: Point, across: Vec2, limit: f64) -> Option<Spot> {
        let probes = [STEP, -STEP].map(|offset| at + across * offset);
        let (mut start, mut peak) = (at, self.level(at));
        for (probe, level) in probes.map(|probe| (probe, self.level(probe))) {
            if level > peak {
                (start, peak) = (probe, level);
            }
        }
        let ahead = self.edge(start, across, peak, limit)?;
        let behind = self.edge(start, -across, peak, limit)?;
        let half = (ahead + behind) / 2.0;
        // A line is pale either because its ink is, or because it is too thin to fill a pixel.
        let wide = (half - self.spread() - 0.25).clamp(0.0, 1.0);
        let radius = half * (peak + (1.0 - peak) * wide);
        Some(Spot { at: start + across * ((ahead - behind) / 2.0), radius })
    }

    /// How far from `start` a sharp edge would leave as much ink as the blurred one does.
    fn edge(&self, start: Point, heading: Vec2, peak: f64, limit: f64) -> Option<f64> {
        let crossing = self.reach(start, heading, peak, limit)?;
        let margin = self.spread() + STEP;
        let from = (crossing - margin).max(0.0);
        let share = |t: f64| (self.level(start + heading * t) / peak).min(1.0);
        let (mut t, mut last, mut edge) = (from, share(from), from);
        while t < crossing + margin {
            t += STEP;
            let next = share(t);
            if t > crossing && next >= last {
                break;
            }
            edge += (last + next) * STEP / 2.0;
            last = next;
        }
        Some(edge)
    }

    /// The distance along a ray to where the level falls to half of `peak`, or to the bottom of a
    /// gap that is too narrow to fall so far. `None` if that is over `limit`.
    pub fn reach(&self, start: Point, heading: Vec2, peak: f64, limit: f64) -> Option<f64> {
        /// The share of the peak by which the level must fall and rise again in a gap.
        const GAP: f64 = 0.15;
        let mut last = self.level(start);
        if last <= peak / 2.0 {
            return (last > 0.0).then_some(0.0);
        }
        let (mut lowest, mut bottom) = (peak * (1.0 - GAP), None);
        for t in (1..=(limit / STEP) as usize + 1).map(|step| step as f64 * STEP) {
            let level = self.level(start + heading * t);
            if level < peak / 2.0 {
                return Some(t - STEP * (peak / 2.0 - level) / (last - level));
            } else if level < lowest {
                (lowest, bottom) = (level, Some(t));
            } else if bottom.is_some() && level > lowest + GAP * peak {
                return bottom;
            }
            last = level;
        }
        None
    }

    /// Whether a pen of this radius could have passed `at`, going along `heading`, in a stroke
    /// whose middle has the level `peak`.
    pub fn is_inked(&self, at: Point, heading: Vec2, radius: f64, peak: f64) -> bool {
        let side = heading.turn_90() * (0.8 * radius - 2.0 * self.noise - 0.3).max(0.0);
        [at - side, at, at + side].into_iter().all(|point| self.level(point) > 0.4 * peak)
    }
}

/// The radius of the largest disc of ink around a pixel, to within half a pixel.
/// It is known to be about `least` or more, which keeps the cost constant along a line.
pub(super) fn clearance(mask: &Bits, (x, y): (i32, i32), least: f64) -> f64 {
    /// The cosine and sine of 22.5°: sixteen rays miss the nearest edge by at most 2%.
    const SLANT: (f64, f64) = (0.9239, 0.3827);
    watch::check();
    const QUADRANT: [(f64, f64); 4] =
        [(1.0, 0.0), SLANT, (FRAC_1_SQRT_2, FRAC_1_SQRT_2), (SLANT.1, SLANT.0)];
    let mut distance = least.floor().max(STEP);
    loop {
        for (u, v) in QUADRANT {
            let (i, j) = ((u * distance + 0.5) as i32, (v * distance + 0.5) as i32);
            let ends = [(i, j), (-j, i), (-i, -j), (j, -i)];
            if ends.iter().any(|&(i, j)| !mask.get(x + i, y + j)) {
                // The middle of the stroke is up to half a pixel off the skeleton.
                return distance + 0.25;
            }
        }
        distance += STEP;
    }
}

/// The middle value of some radii, or 0 if there are none.
pub(super) fn median(radii: impl IntoIterator<Item = f64>) -> f64 {
    let mut radii: Vec<f64> = radii.into_iter().collect();
    let middle = radii.len().saturating_sub(1) / 2;
    if radii.is_empty() { 0.0 } else { *radii.select_nth_unstable_by(middle, f64::total_cmp).1 }
}
