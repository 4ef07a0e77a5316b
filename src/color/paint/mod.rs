//! Reads an image as areas of flat colour.
//!
//! Pixels are sorted by the artwork's own colours, which are what its edges are mixed from. Only
//! then is each of those given the paint that the user asked for.

mod label;
mod palette;
mod tint;

use std::borrow::Cow;

use self::label::Mix;
use self::palette::Swatch;
use self::tint::{Tint, Tints, nearest, unmix};
use crate::image::{Image, Pixels, luma, pixel_noise};

/// Colours in the poster of a photograph, unless the user asks for others.
const POSTER_COLORS: usize = 12;

/// A photograph is reduced to at most this many pixels, which bounds the time and the output.
const POSTER_PIXELS: usize = 1 << 20;

/// Smoothings that a photograph gets for each level of grain, beyond the first.
const SMOOTHINGS_A_LEVEL: f32 = 3.0;

/// This many make a blur of 3.5 pixels, which leaves a twelfth of the grain.
const MOST_SMOOTHINGS: usize = 24;

/// Flat artwork is reduced to at most this many pixels, each of which takes about 12 bytes.
const ARTWORK_PIXELS: usize = 64_000_000;

/// Levels of brightness that JPEG's ringing does not reach halfway across.
const PLAIN_CONTRAST: u8 = 96;

/// A pixel is tainted by a third colour that has more than this share of it, out of 255.
const TAINT: u8 = 24;

/// The paints that the user wants.
#[derive(Clone, Copy)]
pub(crate) enum Paints<'a> {
    /// The artwork's own colours, or at most so many of them.
    Own(Option<usize>),
    Given(&'a [[u8; 3]]),
}

/// An image whose every pixel has a paint.
pub(crate) struct Artwork<'a> {
    pub width: usize,
    pub height: usize,
    /// `None` is transparency.
    pub paints: Vec<Option<[u8; 3]>>,
    /// Whether the image is a photograph, or shaded like one.
    pub is_poster: bool,
    tints: Tints<'a>,
    palette: Vec<Tint>,
    /// For each colour of the palette, an index into `paints`.
    painted: Vec<u8>,
    mixes: Vec<Mix>,
}

impl<'a> Artwork<'a> {
    /// Reads flat artwork. `None` if the image is a photograph.
    pub fn of_flat(image: &'a Image, paints: Paints) -> Option<Self> {
        let tints = Tints::new(image);
        let swatches = palette::of_artwork(&tints)?;
        Some(Self::new(tints, &swatches, paints, false))
    }

    /// Reads a photograph that [`soften`] has prepared.
    pub fn of_photograph(image: &'a Image, paints: Paints) -> Self {
        let tints = Tints::new(image);
        let swatches = match paints {
            Paints::Own(count) => palette::of_photograph(&tints, count.unwrap_or(POSTER_COLORS)),
            Paints::Given(colors) => (colors.iter().map(|&[r, g, b]| [r, g, b, 255]))
                .chain(image.has_alpha().then_some([0; 4]))
                .map(|rgba| Swatch { rgba, tint: tints.of(rgba), votes: 1 })
                .collect(),
        };
        Self::new(tints, &swatches, paints, true)
    }

    fn new(tints: Tints<'a>, swatches: &[Swatch], wanted: Paints, is_poster: bool) -> Self {
        let kept = match wanted {
            Paints::Own(Some(count)) => palette::reduce(swatches, count),
            _ => (0..swatches.len()).collect(),
        };
        let opaque = |[r, g, b]: [u8; 3]| tints.of([r, g, b, 255]);
        let mut paints = Vec::new();
        let mut paint_index = |swatch: usize| {
            let [r, g, b, alpha] = swatches[swatch].rgba;
            let paint = match wanted {
                _ if alpha < 128 => None,
                Paints::Own(_) => Some([r, g, b]),
                Paints::Given(colors) => colors
                    .get(nearest(opaque([r, g, b]), colors.iter().copied().map(opaque)).0)
                    .copied(),
            };
            paints.iter().position(|&known| known == paint).unwrap_or_else(|| {
                paints.push(paint);
                paints.len() - 1
            }) as u8
        };
        let painted = kept.into_iter().map(&mut paint_index).collect();
        let palette: Vec<Tint> = swatches.iter().map(|swatch| swatch.tint).collect();
        let mixes = match is_poster {
            true => label::by_nearest(&tints, &palette),
            false => label::by_mixing(&tints, &palette),
        };
        let (width, height) = (tints.image.width, tints.image.height);
        Self { width, height, paints, is_poster, tints, palette, painted, mixes }
    }

    /// For each pixel, row by row, an index into `paints`.
    pub fn labels(&self) -> Vec<u8> {
        self.mixes.iter().map(|mix| self.painted[usize::from(mix.major)]).collect()
    }

    /// Gives pixels the paints of `labels`, where specks have been merged away.
    pub fn repaint(&mut self, labels: &[u8]) {
        for (i, (mix, &label)) in self.mixes.iter_mut().zip(labels).enumerate() {
            if self.painted[usize::from(mix.major)] != label {
                let tint = self.tints.at((i % self.width) as i32, (i / self.width) as i32);
                let far = |own: usize| (self.palette[own] - tint).norm_squared().to_bits();
                let own = (0..self.palette.len()).filter(|&own| self.painted[own] == label);
                *mix = own.min_by_key(|&own| far(own)).map_or(*mix, |own| Mix::plain(own as u8));
            }
        }
    }

    /// Whether two paints differ in brightness by more than noise or ringing could make them.
    pub fn contrasts(&self, a: u8, b: u8) -> bool {
        let [a, b] = [a, b].map(|label| self.paints[usize::from(label)].map(|rgb| luma(&rgb)));
        a.zip(b).is_none_or(|(a, b)| a.abs_diff(b) >= PLAIN_CONTRAST)
    }

    /// Whether the image is free of noise.
    pub fn is_clean(&self) -> bool {
        self.tints.noise == 0.0
    }

    /// Whether edges step from one colour to the next with no mixed pixel between.
    pub fn is_aliased(&self) -> bool {
        let edges = self.mixes.windows(2).filter(|pair| pair[0].major != pair[1].major).count();
        let mixed = self.mixes.iter().filter(|mix| (52..204).contains(&mix.share)).count();
        !self.is_poster && 25 * mixed <= edges
    }

    /// The edge between two neighbouring pixels of the image.
    pub fn edge(&self, inner: (i32, i32), outer: (i32, i32)) -> Boundary<'_> {
        Boundary { artwork: self, sides: [inner, outer].map(|(x, y)| self.mix(x, y).major) }
    }

    fn mix(&self, x: i32, y: i32) -> Mix {
        let inside = |at: i32, size: usize| (at.max(0) as usize).min(size - 1);
        self.mixes[inside(y, self.height) * self.width + inside(x, self.width)]
    }
}

/// An edge between two colours, seen as if the inner were ink and the outer paper.
pub(crate) struct Boundary<'a> {
    artwork: &'a Artwork<'a>,
    sides: [u8; 2],
}

impl Boundary<'_> {
    /// A pixel's share of the inner colour, out of 255. `None` if it is of a third colour.
    pub fn level(&self, x: i32, y: i32) -> Option<u8> {
        let Mix { major, minor, share } = self.artwork.mix(x, y);
        let [inner, outer] = self.tints();
        if !self.sides.contains(&major) {
            None
        } else if share > TAINT && self.artwork.is_clean() && !self.sides.contains(&minor) {
            Some(if major == self.sides[0] { 255 } else { 0 })
        } else {
            Some((255.0 * unmix(self.artwork.tints.at(x, y), outer, inner).0 + 0.5) as u8)
        }
    }

    /// The noise of a level, as a share of the contrast.
    pub fn noise(&self) -> f64 {
        let [inner, outer] = self.tints();
        f64::from(self.artwork.tints.noise / (inner - outer).norm().max(1.0))
    }

    fn tints(&self) -> [Tint; 2] {
        self.sides.map(|side| self.artwork.palette[usize::from(side)])
    }
}

/// An image of a size that can be read as artwork.
pub(crate) fn bounded(image: &Image) -> Cow<'_, Image> {
    match image.width * image.height {
        ..=ARTWORK_PIXELS => Cow::Borrowed(image),
        _ => Cow::Owned(reduce(image, ARTWORK_PIXELS)),
    }
}

/// An image reduced by a whole factor to at most so many pixels.
fn reduce(image: &Image, most: usize) -> Image {
    let mut factor = 1;
    while image.width.div_ceil(factor) * image.height.div_ceil(factor) > most {
        factor += 1;
    }
    image.reduced(factor)
}

/// A photograph made small and smooth, so that its grain does not become shapes.
pub(crate) fn soften(image: &Image) -> Image {
    let means = reduce(image, POSTER_PIXELS);
    let (width, height) = (means.width, means.height);
    let grain = pixel_noise(&means.plane(|[_, green, _, _]| green));
    let smoothings = (1 + (SMOOTHINGS_A_LEVEL * grain) as usize).min(MOST_SMOOTHINGS);
    let [r, g, b, alpha] = [0, 1, 2, 3].map(|c| {
        let weighted = |p: [u8; 4]| {
            if c == 3 { p[3] } else { (u16::from(p[c]) * u16::from(p[3]) / 255) as u8 }
        };
        (0..smoothings).fold(means.plane(weighted), |plane, _| plane.smoothed()).data
    });
    let pixels = (0..width * height).flat_map(|i| {
        let plain =
            |value: u8| (255 * u32::from(value) / u32::from(alpha[i]).max(1)).min(255) as u8;
        [plain(r[i]), plain(g[i]), plain(b[i]), alpha[i]]
    });
    Image::new(width, height, Pixels::Rgba(pixels.collect()))
}
