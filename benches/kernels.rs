//! Times the kernels that are written here beside imageproc's, on a page of print.
//!
//!     cargo bench --bench kernels

// The kernels are private, so their files are compiled again, and only a part of each is used.
#![allow(dead_code, unused_imports)]

#[path = "../src/image/bands.rs"]
mod bands;
#[path = "../src/image/bits.rs"]
mod bits;
#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../src/image/patches.rs"]
mod patches;
#[path = "../src/image/plane.rs"]
mod plane;
#[path = "../src/image/spread.rs"]
mod spread;

#[path = "../src/numeric"]
mod numeric {
    pub mod lanes;
}

/// Nothing cancels a benchmark.
mod watch {
    pub fn check() {}
}

use std::hint::black_box;
use std::time::Instant;

use bits::Bits;
use common::draw::Coverage;
use common::pages::{HEIGHT, Page, WIDTH};
use image::{GrayImage, Luma};
use imageproc::distance_transform::Norm;
use imageproc::morphology::{Mask, dilate, grayscale_dilate};
use imageproc::region_labelling::{Connectivity, connected_components};
use patches::Patches;
use plane::Plane;

/// Copies of the page each way.
const COPIES: usize = 3;

/// The radius in pixels of the window that measures the paper under such print.
const RADIUS: u8 = 12;

/// The least of a few runs, in milliseconds.
fn time<T>(work: impl Fn() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(work());
        1e3 * start.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    let page = Coverage::of(&Page::new(0, &[]).ink, WIDTH, HEIGHT).bilevel();
    let level =
        |x: u32, y: u32| Luma([255 * page.at(x as usize % WIDTH, y as usize % HEIGHT) as u8]);
    let (width, height) = (COPIES * WIDTH, COPIES * HEIGHT);
    let image = GrayImage::from_fn(width as u32, height as u32, level);
    let plane = Plane { width, height, data: image.as_raw().into() };
    let bits = plane.bits(|level| level > 0);
    let row = |name: &str, own: f64, theirs: f64| println!("{name:16}{own:10.2}{theirs:12.2}");
    println!("{:16}{:>10}{:>12}", "ms", "punchcut", "imageproc");
    row(
        "grey dilation",
        time(|| plane.dilated(RADIUS.into())),
        time(|| grayscale_dilate(&image, &Mask::square(RADIUS))),
    );
    row(
        "1-bit dilation",
        time(|| bits.dilated(RADIUS.into())),
        time(|| dilate(&image, Norm::LInf, RADIUS)),
    );
    row(
        "labelling",
        time(|| Patches::of(&bits, true)),
        time(|| connected_components(&image, Connectivity::Eight, Luma([0]))),
    );
}
