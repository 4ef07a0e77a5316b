//! The curve methods and `punchcut fit`, against geometry and the values in their papers.

mod any_input;
mod aspline;
#[cfg(feature = "cli")]
mod command;
mod dp;
mod files;
mod g1;
mod order;
mod polynomial;
mod shapes;
mod spiral;
mod traced;
