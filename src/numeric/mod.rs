//! Linear solves, the Gaussian, vectors of numbers, units, and the geometry that kurbo lacks.

pub(crate) mod banded;
pub(crate) mod bounded;
pub(crate) mod cubics;
pub(crate) mod gaussian;
pub(crate) mod geometry;
pub(crate) mod homography;
pub(crate) mod lanes;
pub(crate) mod median;
pub(crate) mod raster;
pub(crate) mod tridiagonal;
pub(crate) mod units;
pub(crate) mod ward;
