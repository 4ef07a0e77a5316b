//! The borders between regions of flat colour: a planar map in which each border is held once.

mod junction;
mod map;
mod rings;
mod samples;
mod seam;

pub(crate) use map::{Map, OUTSIDE, Speck};
pub(crate) use rings::{Half, Network};
pub(crate) use seam::{Borders, Seam, seams};
