//! Fits all the segments of a spline together: the optimiser, its window and its subdivision.

pub(crate) mod extrema;
mod fitting;
pub(crate) mod handles;
mod optimize;
mod residual;
mod subdivide;
mod tolerance;
mod unknowns;
mod window;

pub(crate) use fitting::{Errors, Fitting, ROUNDED_OFF};
pub(crate) use optimize::{Effort, Outcome, minimize, nudge, optimize, optimize_freely};
pub(crate) use residual::{Equations, Foot};
pub(crate) use subdivide::{Goal, divide, subdivide, through_samples};
pub(crate) use tolerance::Tolerance;
