//! Fits all the segments of a spline together.

pub(super) mod extrema;
pub(crate) mod handles;
pub(super) mod mend;
pub(super) mod optimize;
mod parts;
pub(super) mod prune;
pub(super) mod residual;
pub(super) mod tighten;
mod unknowns;
