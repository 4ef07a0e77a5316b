//! Draws what is painted or photographic in a few flat colours.

use super::artwork::{Artwork, Mix, Origin};
use super::palette;
use crate::color::paint::Fill;
use crate::color::source::Source;
use crate::color::source::tint::{self, Tint};
use crate::image::{Bits, Image, Plane, pixel_noise, sample};
use crate::options::Palette;
use crate::watch;

/// Colours in a poster, unless the user asks for others.
const COLORS: usize = 12;

/// A poster is made from at most this many pixels, which bounds the time and the output.
pub(crate) const PIXELS: usize = 1 << 20;

/// Smoothings that a photograph gets for each level of grain, beyond the first.
const SMOOTHINGS_A_LEVEL: f32 = 3.0;

/// This many make a blur of 3.5 pixels, which leaves a twelfth of the grain.
const MOST_SMOOTHINGS: usize = 24;

/// Pixels that choose the colours.
const VOTERS: usize = 1 << 14;

/// An image reduced by a whole factor to at most so many pixels.
pub(crate) fn reduce(image: &Image, most: usize) -> Image {
    let fits =
        |&factor: &usize| image.width.div_ceil(factor) * image.height.div_ceil(factor) <= most;
    image.reduced((1..).find(fits).unwrap_or(1))
}

/// Labels the pixels of some `patches` with a poster's colours.
pub(super) fn paint(artwork: &mut Artwork, patches: &Bits, wanted: &Palette) {
    let source = &artwork.source;
    let pixels: Vec<usize> = (0..source.height)
        .flat_map(|y| patches.runs(y).flatten().map(move |x| y * source.width + x))
        .collect();
    if pixels.is_empty() {
        return;
    }
    let soft = Softened::new(source, patches, pixels.len());
    let tints: Vec<Tint> = pixels.iter().map(|&i| soft.at(source.place(i))).collect();
    let solid = |tint: Tint| if tint.w < 128.0 { Tint::zeros() } else { tint * (255.0 / tint.w) };
    let voters: Vec<Tint> =
        sample(tints.len(), VOTERS).map(|k| solid(tints[k])).filter(|tint| tint.w > 0.0).collect();
    let mut colors = match wanted {
        Palette::Fixed(colors) => colors.iter().copied().map(tint::of_color).collect(),
        Palette::Count(count) => palette::of_photograph(&voters, *count),
        Palette::Auto => palette::of_photograph(&voters, COLORS),
    };
    colors.extend((colors.is_empty() || tints.iter().any(|tint| tint.w < 128.0)).then(Tint::zeros));
    let first = artwork.paints.len() as u32;
    colors.iter().for_each(|&color| _ = artwork.add(Fill::Flat(color), Origin::Poster));
    for (i, own) in pixels.into_iter().zip(tints) {
        watch::check();
        let major = tint::nearest(own, colors.iter().copied()).0;
        let others = colors
            .iter()
            .enumerate()
            .map(|(k, &color)| if k == major { Tint::repeat(1e6) } else { color });
        let minor = tint::nearest(own, others).0;
        let share = tint::unmix(own, colors[major], colors[minor]).0.min(0.5);
        artwork.set(i, Mix::of(first + major as u32, first + minor as u32, share));
    }
}

/// The pixels of some patches, small and smooth, so that their grain does not become shapes.
struct Softened {
    /// Red, green, blue and alpha with alpha multiplied in, and the share of a pixel that the patches
    /// have, by which all four are multiplied too.
    planes: [Plane<'static>; 5],
    factor: f32,
}

impl Softened {
    fn new(source: &Source, patches: &Bits, area: usize) -> Self {
        let factor = (area as f32 / PIXELS as f32).sqrt().ceil().max(1.0);
        let plane = |channel: usize| {
            let plane = Plane::from_rows(source.width, source.height, |y, row| {
                for x in patches.runs(y).flatten() {
                    let color = source.pixels[y * source.width + x];
                    row[x] = match channel {
                        ..3 => (u16::from(color[channel]) * u16::from(color[3]) / 255) as u8,
                        3 => color[3],
                        _ => 255,
                    };
                }
            });
            if factor > 1.0 { plane.reduced(factor as usize) } else { plane }
        };
        let planes = [0, 1, 2, 3, 4].map(plane);
        let smoothings =
            (1 + (SMOOTHINGS_A_LEVEL * pixel_noise(&planes[1])) as usize).min(MOST_SMOOTHINGS);
        Self {
            planes: planes.map(|plane| (0..smoothings).fold(plane, |plane, _| plane.smoothed())),
            factor,
        }
    }

    fn at(&self, (x, y): (i32, i32)) -> Tint {
        watch::check();
        let [x, y] = [x, y].map(|at| (at as f32 + 0.5) / self.factor - 0.5);
        let [r, g, b, alpha, share] = self.planes.each_ref().map(|plane| plane.interpolate(x, y));
        let [r, g, b] = [r, g, b].map(|level| (255.0 * level / alpha.max(1.0) + 0.5) as u8);
        tint::of([r, g, b, (255.0 * alpha / share.max(1.0) + 0.5) as u8])
    }
}
