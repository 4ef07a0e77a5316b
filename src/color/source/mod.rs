//! The pixels of the artwork, and how far each can be trusted.

mod noise;
pub(crate) mod tint;

use rayon::prelude::*;

use self::noise::{CLEAN, Noise};
use self::tint::Tint;
use crate::image::{Bits, Image};
use crate::watch;

/// Pixels of ground that are laid round the image, so that a shape which touches the frame has an
/// edge there like any other.
const MARGIN: usize = 2;

/// Levels within which the corners of an image are of one ground, after JPEG.
const SAME_GROUND: u8 = 12;

/// Where two shapes abut, a renderer leaves the pixel three quarters opaque, and less if their curves
/// differ a little. A pixel with under this alpha, in levels, is in a true gap.
const SEAM_ALPHA: u8 = 144;

/// The error of a pixel's colour differences as a share of their change over the pixels beside it.
/// JPEG keeps them at half the resolution.
const BLEED: f32 = 0.4;

/// JPEG's errors are alike over about this many pixels, so that so many count as one.
const CORRELATED: f32 = 12.0;

pub(crate) struct Source {
    pub width: usize,
    pub height: usize,
    /// Pixels on each side that are not the image's.
    pub margin: usize,
    /// Alpha is not multiplied in, and all that is fully transparent is zero.
    pub pixels: Vec<[u8; 4]>,
    is_estimated: bool,
    noise: Option<Noise>,
}

impl Source {
    /// A transparent ground runs on beyond the frame, and an opaque one does if it is `endless`. An image
    /// that `is_estimated` is never clean.
    pub fn new(image: &Image, endless: bool, is_estimated: bool) -> Self {
        watch::check();
        let color = |x: usize, y: usize| {
            Some(image.rgba(x, y)).filter(|color| color[3] > 0).unwrap_or_default()
        };
        let ground = ground(image).filter(|ground| ground[3] == 0 || endless && ground[3] == 255);
        let margin = if ground.is_some() { MARGIN } else { 0 };
        let (width, height) = (image.width + 2 * margin, image.height + 2 * margin);
        let mut pixels = vec![ground.unwrap_or_default(); width * height];
        let rows = pixels.par_chunks_mut(width).skip(margin).take(image.height);
        rows.enumerate().for_each(|(y, row)| {
            for (x, to) in row[margin..][..image.width].iter_mut().enumerate() {
                *to = color(x, y);
                if (SEAM_ALPHA..255).contains(&to[3]) && is_seam(image, x, y) {
                    to[3] = 255;
                }
            }
        });
        let mut source = Self { width, height, margin, pixels, is_estimated, noise: None };
        source.measure_noise(&Bits::default());
        source
    }

    /// Measures the noise of all pixels but those that are `painted`.
    pub fn measure_noise(&mut self, painted: &Bits) {
        watch::check();
        let at = |x, y| self.at(x, y);
        self.noise = Noise::of((self.width, self.height), at, painted, self.is_estimated);
    }

    /// The index of a pixel, or of the nearest one to a place outside.
    #[inline]
    pub fn index(&self, x: i32, y: i32) -> usize {
        let inside = |at: i32, size: usize| (at.max(0) as usize).min(size - 1);
        inside(y, self.height) * self.width + inside(x, self.width)
    }

    /// The column and row of an index.
    #[inline]
    pub fn place(&self, index: usize) -> (i32, i32) {
        let (index, width) = (index as u32, self.width as u32);
        ((index % width) as i32, (index / width) as i32)
    }

    /// The indices of the pixels that share a side or a corner with one.
    pub fn around(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        let (x, y) = self.place(index);
        let steps = [(-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (1, -1), (-1, 1), (1, 1)];
        let places = steps.into_iter().map(move |(dx, dy)| (x + dx, y + dy));
        places.filter(|&(x, y)| self.holds(x, y)).map(|(x, y)| y as usize * self.width + x as usize)
    }

    #[inline]
    pub fn holds(&self, x: i32, y: i32) -> bool {
        (x as usize) < self.width && (y as usize) < self.height
    }

    #[inline]
    pub fn at(&self, x: i32, y: i32) -> Tint {
        tint::of(self.pixels[self.index(x, y)])
    }

    /// One over the standard deviation of each channel, at a pixel inside an area.
    #[inline]
    pub fn weights(&self, x: i32, y: i32) -> Tint {
        match &self.noise {
            Some(noise) => noise.weights(x as usize, y as usize),
            None => Tint::repeat(1.0 / CLEAN),
        }
    }

    /// One over the standard deviation of each channel, at a pixel into which colour may bleed.
    pub fn edge_weights(&self, x: i32, y: i32) -> Tint {
        let mut weights = self.weights(x, y);
        if !self.is_clean() {
            let here = self.at(x, y);
            let change = |(dx, dy): (i32, i32)| (self.at(x + dx, y + dy) - here).yz().norm();
            let most =
                [(-2, 0), (2, 0), (0, -2), (0, 2)].map(change).into_iter().fold(0.0, f32::max);
            weights.y = 1.0 / (1.0 / weights.y).hypot(BLEED * most);
            weights.z = weights.y;
        }
        weights
    }

    pub fn is_clean(&self) -> bool {
        self.noise.is_none()
    }

    pub fn is_grainy(&self) -> bool {
        self.noise.as_ref().is_some_and(|noise| noise.is_grainy)
    }

    /// The standard deviation in levels of the brightness beside a strong edge.
    pub fn ringing(&self) -> f32 {
        self.noise.as_ref().map_or(CLEAN, |noise| noise.ringing)
    }

    /// The number of pixels whose errors count as one.
    pub fn correlation(&self) -> f32 {
        if self.is_clean() { 1.0 } else { CORRELATED }
    }
}

/// Transparency if any of the frame has it, or else the colour of three of the four corners.
fn ground(image: &Image) -> Option<[u8; 4]> {
    let (right, bottom) = (image.width - 1, image.height - 1);
    let rows = (0..=right).flat_map(|x| [(x, 0), (x, bottom)]);
    let mut frame = rows.chain((0..=bottom).flat_map(|y| [(0, y), (right, y)]));
    if frame.any(|(x, y)| image.rgba(x, y)[3] == 0) {
        return Some([0; 4]);
    }
    let corners = [(0, 0), (right, 0), (0, bottom), (right, bottom)].map(|(x, y)| image.rgba(x, y));
    let median = [0, 1, 2, 3].map(|c| {
        let mut levels = corners.map(|corner| corner[c]);
        levels.sort_unstable();
        levels[2]
    });
    let is_alike = |corner: &&[u8; 4]| (0..4).all(|c| corner[c].abs_diff(median[c]) <= SAME_GROUND);
    (corners.iter().filter(is_alike).count() >= 3).then_some(median)
}

/// Whether a pixel has opaque ones close by on both sides.
fn is_seam(image: &Image, x: usize, y: usize) -> bool {
    let is_opaque = |x: Option<usize>, y: Option<usize>| {
        x.zip(y)
            .is_some_and(|(x, y)| x < image.width && y < image.height && image.rgba(x, y)[3] == 255)
    };
    let ends = |dx: isize, dy: isize| {
        (1..=2).any(|k| is_opaque(x.checked_add_signed(k * dx), y.checked_add_signed(k * dy)))
    };
    let dips = |(dx, dy): (isize, isize)| {
        (0..image.width).contains(&x.wrapping_add_signed(dx))
            && (0..image.height).contains(&y.wrapping_add_signed(dy))
            && image.rgba(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy))[3] < SEAM_ALPHA
    };
    (ends(1, 0) && ends(-1, 0) || ends(0, 1) && ends(0, -1))
        && ![(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().any(dips)
}
