//! What is taken for ink, and what is said about the rest.

mod artwork;
#[path = "../common/mod.rs"]
mod common;
mod enlarged;
mod pages;
mod sheet;

use punchcut::{Drawing, Image, TraceOptions};

fn trace(image: &Image, change: impl FnOnce(&mut TraceOptions)) -> Drawing {
    let mut options = TraceOptions::default();
    change(&mut options);
    punchcut::trace(image, &options).unwrap()
}
