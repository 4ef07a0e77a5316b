//! The goal of a traced contour: every sample within a distance of the spline.

use super::effort::Effort;
use super::fitting::{Fitting, ROUNDED_OFF};
use super::subdivide::{Goal, subdivide};
use crate::fit::Settings;

/// Holds a spline to the tolerance of its settings.
pub(crate) struct Tolerance<'a> {
    pub settings: &'a Settings,
    /// For each sample, if there are any such, whether it is held to `tight` pixels instead.
    pub tightened: &'a [bool],
    pub tight: f64,
    pub corner_angle: f64,
}

impl<'a> Tolerance<'a> {
    pub fn of(settings: &'a Settings) -> Self {
        Self { settings, tightened: &[], tight: 0.0, corner_angle: settings.corner_angle }
    }

    /// Makes it hold, by moving the nodes that there are if that is enough. The feet must be up to
    /// date, and stay so.
    pub fn hold(&self, fitting: &mut Fitting) {
        let missed: Vec<bool> = self.misses(fitting).iter().map(Option::is_some).collect();
        if missed.contains(&true) {
            self.optimize(fitting, &missed);
            subdivide(fitting, self, usize::MAX);
        }
    }
}

impl Goal for Tolerance<'_> {
    fn miss(&self, fitting: &Fitting, k: usize) -> Option<isize> {
        let (precision, mut worst) = (&self.settings.precision, (0.0, None));
        let ends = [k, fitting.spline.after(k)].map(|k| fitting.spline.nodes[k].at);
        for index in fitting.samples(k) {
            let place = fitting.contour.wrap(index);
            let is_tight = self.tightened.get(place) == Some(&true);
            if !is_tight && fitting.feet[place].is_within(precision.tolerance) {
                continue;
            }
            let limit = match fitting.contour.samples[place].weight {
                _ if is_tight => self.tight,
                0.0 => continue,
                ..=ROUNDED_OFF => precision.tolerance + precision.rounding,
                _ => precision.tolerance,
            };
            let at = fitting.contour.samples[place].at;
            if ends.iter().any(|end| end.distance_squared(at) <= limit * limit) {
                continue;
            }
            let excess = fitting.distance(k, index, limit) - limit;
            if excess > worst.0 {
                worst = (excess, Some(index));
            }
        }
        worst.1
    }

    fn optimize(&self, fitting: &mut Fitting, marked: &[bool]) -> usize {
        let (effort, windows) = (Effort::of(self.settings), fitting.spline.windows_around(marked));
        fitting.in_windows(windows, |window| window.optimize(&effort)).into_iter().sum()
    }

    fn corner_angle(&self) -> f64 {
        self.corner_angle
    }
}
