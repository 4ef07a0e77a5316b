//! Colours as points in a space where an anti-aliased pixel lies on the line between two of them.

use nalgebra::Vector4;

use crate::image::{Image, sample};

/// Brightness, two colour differences and alpha, in levels, with alpha multiplied in.
pub(super) type Tint = Vector4<f32>;

/// The weight of colour differences in a noisy image. JPEG keeps them at half the resolution of
/// brightness, so they stray further near an edge.
const NOISY_CHROMA: f32 = 0.6;

/// Pairs of pixels that are compared to measure the noise.
const PAIRS: usize = 1 << 16;

/// Neighbours that differ by more than this many levels lie across an edge.
const EDGE_STEP: f32 = 12.0;

/// An image's pixels as tints.
pub(super) struct Tints<'a> {
    pub image: &'a Image,
    chroma: f32,
    /// The usual difference in levels between neighbours of one colour. Zero for a clean render.
    pub noise: f32,
}

impl<'a> Tints<'a> {
    pub fn new(image: &'a Image) -> Self {
        let clean = Self { image, chroma: 1.0, noise: 0.0 };
        let (mut edges, mut ripples, mut squares) = (0, 0, 0.0);
        for (i, (x, y)) in clean.places(PAIRS).enumerate() {
            let step = (clean.at(x, y) - clean.at(x + i as i32 % 2, y + 1 - i as i32 % 2)).norm();
            if step > EDGE_STEP {
                edges += 1;
            } else if step > 0.0 {
                ripples += 1;
                squares += step * step;
            }
        }
        // Anti-aliasing makes some small steps too, but far fewer than large ones.
        if 3 * ripples <= 2 * edges {
            return clean;
        }
        Self { image, chroma: NOISY_CHROMA, noise: (squares / ripples as f32).sqrt() }
    }

    /// At most so many pixels, spread over the image.
    pub fn places(&self, most: usize) -> impl Iterator<Item = (i32, i32)> + use<> {
        let width = self.image.width;
        sample(width * self.image.height, most)
            .map(move |i| ((i % width) as i32, (i / width) as i32))
    }

    /// The colour of a pixel, or of the nearest one to a place outside. All that is fully
    /// transparent is one colour.
    #[inline]
    pub fn rgba(&self, x: i32, y: i32) -> [u8; 4] {
        let inside = |at: i32, size: usize| (at.max(0) as usize).min(size - 1);
        let color = self.image.rgba(inside(x, self.image.width), inside(y, self.image.height));
        if color[3] == 0 { [0; 4] } else { color }
    }

    #[inline]
    pub fn at(&self, x: i32, y: i32) -> Tint {
        self.of(self.rgba(x, y))
    }

    #[inline]
    pub fn of(&self, color: [u8; 4]) -> Tint {
        let [r, g, b, alpha] = color.map(f32::from);
        let y = 0.299 * r + 0.587 * g + 0.114 * b;
        let (blue, red) = (0.564 * self.chroma * (b - y), 0.713 * self.chroma * (r - y));
        Tint::new(y, blue, red, 255.0) * (alpha / 255.0)
    }

    /// Whether a pixel stands out by so many levels from both sides, as on a thin line, and is no
    /// step on the way from one side to the other.
    pub fn is_ridge(&self, x: i32, y: i32, least: f32) -> bool {
        [(1, 0), (0, 1), (2, 0), (0, 2)].into_iter().any(|(dx, dy)| {
            let [a, b] = [-1, 1].map(|side| self.at(x, y) - self.at(x + side * dx, y + side * dy));
            a.norm().min(b.norm()) > least && a.dot(&b) > 0.0
        })
    }

    /// Levels within which two tints are one colour.
    pub fn tolerance(&self) -> f32 {
        4.0 + 2.0 * self.noise
    }
}

/// The share of `to` in the mix of two tints that is nearest to a third, and the distance left.
#[inline]
pub(super) fn unmix(tint: Tint, from: Tint, to: Tint) -> (f32, f32) {
    let span = to - from;
    let share = ((tint - from).dot(&span) / span.norm_squared().max(1e-6)).clamp(0.0, 1.0);
    (share, (from + span * share - tint).norm())
}

/// The index of the nearest of some tints, and its distance.
#[inline]
pub(super) fn nearest(tint: Tint, among: impl Iterator<Item = Tint>) -> (usize, f32) {
    let distances = among.map(|other| (other - tint).norm_squared()).enumerate();
    let best =
        distances.fold((0, f32::MAX), |best, next| if next.1 < best.1 { next } else { best });
    (best.0, best.1.sqrt())
}
