//! Counts the segments of finished contours, and sums their errors.

use super::fitted::Fitted;
use crate::drawing::Figures;
use crate::fit::Kind;
use crate::fit::joint::Errors;
use crate::watch;

/// What one contour adds to a drawing's figures.
#[derive(Clone, Copy)]
pub(super) struct ContourFigures {
    segments: u32,
    curves: u32,
    corners: u32,
    errors: Errors,
}

impl ContourFigures {
    pub fn of(Fitted { spline, errors, .. }: &Fitted) -> Self {
        let kinds = spline.nodes[..spline.count()].iter().map(|node| node.kind);
        Self {
            segments: spline.count() as u32,
            curves: kinds.filter(|&kind| kind == Kind::Cubic).count() as u32,
            corners: spline.corners() as u32,
            errors: errors.unwrap_or_default(),
        }
    }

    pub fn sum(tallies: impl Iterator<Item = Self>) -> Figures {
        let (mut figures, mut weight) = (Figures::default(), 0.0);
        for Self { segments, curves, corners, errors } in tallies.filter(|one| one.segments > 0) {
            watch::check();
            figures.contours += 1;
            figures.curves += curves as usize;
            figures.lines += (segments - curves) as usize;
            figures.corners += corners as usize;
            figures.mean_error += errors.sum;
            figures.max_error = figures.max_error.max(errors.max);
            weight += errors.weight;
        }
        figures.mean_error /= weight.max(f64::MIN_POSITIVE);
        figures
    }
}
