//! Linear solves.

pub(crate) mod banded;
pub(crate) mod tridiagonal;
