//! What is asked of the optimiser.

use crate::fit::Settings;
use crate::fit::model::JointCosts;

/// A step that gains less than this many lines for each segment is not worth taking.
const GAIN: f64 = 0.02;

/// How hard the optimiser tries, and what it holds the spline to besides the samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The most steps that are tried.
    pub iterations: usize,
    /// It stops when a step promises to lower the error by less than this for each segment.
    pub gain: f64,
    /// The error of a handle that is a whole chord away from its natural length. If it is zero,
    /// handles are not guarded at all: they may shrink to nothing or make a loop.
    pub stiffness: f64,
    /// The error of a node that has moved a pixel, which holds it where the samples don't.
    pub anchor: f64,
    /// How that hold differs from node to node.
    pub costs: &'static JointCosts,
}

impl Effort {
    /// The effort that suits a traced contour.
    pub fn of(settings: &Settings) -> Self {
        let unit = settings.unit;
        Self {
            iterations: 8,
            costs: &settings.model.joint,
            gain: GAIN * unit,
            stiffness: settings.stiffness(),
            anchor: settings.model.joint.anchor * unit,
        }
    }
}
