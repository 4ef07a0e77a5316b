//! What follows the joint fit.

mod crossing;
mod cusp;
pub(crate) mod redraw;
pub(super) mod turns;
pub(super) mod untangle;
