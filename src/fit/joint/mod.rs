//! Fits all the segments of a spline together: the optimiser, its window and its subdivision.

mod effort;
mod equations;
pub(crate) mod extrema;
mod fitting;
pub(crate) mod handles;
mod optimize;
mod problem;
mod residual;
mod subdivide;
mod tolerance;
mod unknowns;
mod window;

pub(crate) use effort::Effort;
pub(crate) use equations::{Equations, Targets};
pub(crate) use fitting::{Errors, Fitting, ROUNDED_OFF};
pub(crate) use optimize::{Nudger, Outcome, minimize, optimize, optimize_freely};
pub(crate) use residual::Foot;
pub(crate) use subdivide::{Goal, divide, subdivide, through_samples};
pub(crate) use tolerance::Tolerance;
