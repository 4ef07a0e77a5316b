//! Reshapes a drawing for cutting: its silhouette, its offset, and lines and arcs in place of cubics.

pub(crate) mod arcs;
mod band;
mod flattened;
mod offset;

mod region;
#[cfg(test)]
mod tests;
mod tidy;

pub(crate) use offset::{offset, silhouette};
