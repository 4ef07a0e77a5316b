//! Curves through or near points.
//!
//! | function | gives | for |
//! | --- | --- | --- |
//! | [`g1`] | few smooth cubics near the points | measured or noisy curves |
//! | [`dp`] | lines, cubics and corners near the points | outlines of parts and letters |
//! | [`cubic`] | one cubic, with free or fixed ends | building other fits |
//! | [`spiral`] | clothoids through the points | a few exact points |
//! | [`aspline`] | implicit cubics near the points | inside tests and continuous curvature |
//! | [`bezier`] | one polynomial | a short, simple arc |
//! | [`hermite`] | a cubic from each point to the next | points with derivatives |
//!
//! Each result holds a [`Curve`]. [`Points`] reads points from a file, and [`order`] puts scattered
//! ones in order. [`aitken`], [`lagrange`] and [`monomial`] are other forms of the polynomial.
//!
//! Points may repeat or lie in a line, and their scale and distance from the origin do not matter.
//!
//! # Tolerance
//!
//! A tolerance is the furthest that a point may lie from the curve, in the points' own units. The
//! default is a thousandth of the diagonal of their box, or just above their noise if that is more.
//!
//! # Errors
//!
//! Every method refuses a coordinate that is not finite or is beyond ±1e100, more than 5,000,000
//! points, fewer than two different points (three for a loop), and an option out of its range.

mod aspline;
mod bezier;
mod chain;
mod cubic;
mod data;
mod dp;
mod fair;
mod g1;
mod hermite;
mod measure;
mod order;
mod points;
mod polynomial;
mod pose;
mod spiral;

pub use aspline::{AsplineFit, AsplineOptions, Continuity, Piece, aspline};
pub use bezier::{BezierFit, BezierOptions, bezier};
pub use cubic::{CubicEnd, CubicFit, CubicOptions, cubic};
pub(crate) use data::bounds;
pub use dp::{DpFit, DpOptions, dp};
pub use g1::{G1Fit, G1Options, Knots, g1};
pub use hermite::{HermiteFit, HermiteOptions, hermite};
pub use measure::Curve;
pub use order::{OrderOptions, order};
pub use points::{Columns, Points};
pub use polynomial::{Parameters, aitken, lagrange, monomial};
pub use spiral::{SpiralEnd, SpiralFit, SpiralOptions, spiral};
pub(crate) use {
    aspline::aspline_along,
    chain::{Chain, Redrawn, Tether},
    spiral::spirals_along,
};
