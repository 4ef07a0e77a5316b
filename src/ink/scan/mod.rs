//! Tells ink from paper in a scan or photograph.
//!
//! The model is `pixel = paper × (1 − darkness × blurred coverage) + noise`, in which the paper's
//! brightness and the ink's darkness vary across the page.

mod along;
mod crossing;
mod edge;
mod marks;
mod paper;
mod ragged;
mod shade;
mod surface;

use self::edge::Edges;
use super::{Coverage, Ink};
use crate::image::{Bits, Plane};

/// Noise, as a share of the ink's contrast, above which single pixels cross half ink often enough
/// to fray an edge. Such an image is smoothed.
const MOST_NOISE: f32 = 0.09;

/// Each smoothing gains less than the one before, and blurs as much.
const MOST_SMOOTHINGS: usize = 3;

/// Ink paler than the first share and noisier than the second is grainy, as pencil is.
const PENCIL: (f32, f32) = (0.5, 0.06);

/// The share of such noise that is left after evening the strokes.
const EVENED_NOISE: f32 = 0.7;

/// A scan with its paper measured.
struct Scan<'a> {
    grey: &'a Plane<'a>,
    /// The brightness that each pixel would have without ink.
    paper: Plane<'static>,
    /// How much darker than the paper each pixel is, after smoothing.
    depth: Plane<'static>,
    /// Standard deviation of `grey` on bare paper, in levels.
    noise: f32,
    /// Standard deviation of `depth` on bare paper, in levels.
    grain: f32,
}

impl<'a> Scan<'a> {
    fn new(grey: &'a Plane<'a>) -> Self {
        let noise = crate::image::pixel_noise(grey);
        let mut depth = grey.smoothed();
        let paper = paper::brightness(grey, &depth, noise);
        let grain = crate::image::above_paper(&depth, &paper);
        // The quietest squares may be those that the camera has clipped to white.
        let noise = noise.max(0.9 * crate::image::above_paper(grey, &paper));
        for (value, paper) in depth.data.to_mut().iter_mut().zip(&*paper.data) {
            *value = paper.saturating_sub(*value);
        }
        Self { grey, paper, depth, noise, grain }
    }

    /// The least depth that grain does not reach: five standard deviations, or a few levels.
    fn least_depth(&self) -> f32 {
        (5.0 * self.grain).max(5.0)
    }
}

pub(super) fn separate(grey: &Plane) -> Ink {
    separate_smoothing(grey, MOST_SMOOTHINGS)
}

fn separate_smoothing(grey: &Plane, smoothings: usize) -> Ink {
    let (width, height) = (grey.width, grey.height);
    let scan = Scan::new(grey);
    let Some(edges) = Edges::measure(&scan) else {
        return Ink::bilevel(Bits::new(width, height));
    };
    if smoothings > 0 && scan.noise > MOST_NOISE * edges.contrast {
        drop(scan);
        return separate_smoothing(&grey.smoothed(), smoothings - 1);
    }
    let marks = marks::find(&scan, &edges);
    let (mut cover, mut noise) = (shade::coverage(&scan, &edges, &marks), edges.noise);
    if edges.darkness < PENCIL.0 && noise > PENCIL.1 && !edges.aliased {
        (cover, noise) = (along::evened(&cover), EVENED_NOISE * noise);
    }
    let levels = cover.data.into_owned();
    if edges.aliased {
        return Ink::bilevel(Bits::from_bytes(width, height, &levels, |level| level >= 128));
    }
    let (noise, blur) = (noise.into(), edges.blur.into());
    Ink { noise, blur, ..Ink::clean(width, height, Coverage::Grey(levels)) }
}

/// The noise near an edge in levels, and the blur in pixels.
pub(super) fn noise_and_blur(grey: &Plane) -> (f32, f32) {
    let scan = Scan::new(grey);
    Edges::measure(&scan)
        .map_or((scan.noise, 0.0), |edges| (edges.noise * edges.contrast, edges.blur))
}
