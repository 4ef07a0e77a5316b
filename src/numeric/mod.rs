//! Linear solves and quadrature.
