//! Linear solves and quadrature.
pub(crate) mod banded;
