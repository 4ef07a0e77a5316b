//! A fitted contour without its samples, and the way back to them.

use kurbo::Point;

use super::turns::rounded_off;
use crate::contour::Contour;
use crate::fit::joint::{Errors, Fitting};
use crate::fit::{Node, Settings, Spline};

/// Gives the samples of the contours of one kind of tracing, as often as it is asked.
pub(crate) trait Sampler: Sync {
    /// The samples of a contour, and how they are fitted.
    fn of(&self, index: usize) -> (Contour, Settings);

    /// The samples of a contour, each moved if need be so that the polygons through them do not cross.
    fn clamped(&self, index: usize) -> Contour {
        self.of(index).0
    }

    /// Whether a loop of a few samples is a speck that nothing else depends on.
    fn has_specks(&self) -> bool {
        false
    }
}

impl Sampler for Vec<(Contour, Settings)> {
    fn of(&self, index: usize) -> (Contour, Settings) {
        self[index].clone()
    }
}

/// A contour that is within its tolerance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fitted {
    pub spline: Spline,
    /// Its distances from its samples. Whatever moves the spline takes them away.
    pub errors: Option<Errors>,
    /// The number of samples; none if the spline is exact.
    pub samples: usize,
    /// The samples' noise, in pixels.
    pub noise: f64,
    /// How far in pixels a cubic may swing out beyond its ends without a node at the extremum.
    pub swing: f64,
    /// The number of candidate knots that were searched.
    #[cfg_attr(not(feature = "tune"), allow(dead_code, reason = "only the tuner reads it"))]
    pub candidates: usize,
}

impl Fitted {
    /// A closed polygon of some length that is known without samples.
    pub fn exact(corners: impl Iterator<Item = Point>, length: f64) -> Self {
        let spline =
            Spline { nodes: corners.map(|at| Node::vertex(at, 0)).collect(), closed: true };
        Self {
            spline,
            errors: Some(Errors { weight: length, ..Errors::default() }),
            ..Self::default()
        }
    }

    /// The spline over its samples again.
    pub(super) fn on(&self, samples: &impl Sampler, index: usize) -> (Fitting, Settings) {
        let (contour, settings) = samples.of(index);
        let settings = settings.for_samples(contour.samples.len());
        (rounded_off(Fitting::projected(self.spline.clone(), contour), &settings), settings)
    }
}
