//! Linear solves, and the Gaussian.

pub(crate) mod banded;
pub(crate) mod gaussian;
pub(crate) mod tridiagonal;
