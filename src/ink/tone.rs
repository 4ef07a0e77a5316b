//! Reduces colour and transparency to one plane in which the paper is light.
//!
//! Every reduction is linear along the line from the paper's colour to an ink's, so an
//! anti-aliased pixel keeps its share of ink.

use nalgebra::Vector3;

use super::polarity;
use crate::image::{Image, Pixels, Plane, luma, pixel_noise, quantile, sample, to_byte};

/// Pixels sampled to find the colours of the paper and the inks.
const SAMPLES: usize = 16384;

/// An ink of another hue than the paper's is made darker than it by this share of their difference
/// in hue, if it is not so already. Yellow on white is then half as dark as black.
const HUE_DEPTH: f32 = 0.8;

/// The share of its difference in hue by which an ink is made darker than the paper, in clean
/// artwork with a grey shadow. The shadow may be as dark as the ink beside it.
const SHADOWED_DEPTH: f32 = 2.0;

/// Levels by which such an ink lies off the paper's hue. Stains and JPEG's fringes lie nearer.
const OTHER_HUE: f32 = 40.0;

/// The level that every channel of a white fill reaches.
const NEAR_WHITE: u8 = 225;

/// Levels of brightness between two colours that plainly differ.
const PLAIN_STEP: u8 = 64;

/// Screen fringes make red minus blue a third of green's change over two pixels. These are the
/// least such ratio, and the least share of all the colour at edges that it must explain.
const FRINGE: (f64, f64) = (0.15, 0.3);

/// An image as shades of ink on light paper.
pub(super) struct Tone<'a> {
    /// Brightness, or transparency if that holds the shape. Negated if `inverted`.
    pub grey: Plane<'a>,
    /// Whether the light parts of the image are the ink.
    pub inverted: bool,
    /// The image and the colour behind it, if its colours matter.
    colors: Option<(&'a Image, [u8; 3])>,
}

impl<'a> Tone<'a> {
    pub fn of(image: &'a Image, invert: Option<bool>) -> Self {
        let (width, height) = (image.width, image.height);
        let (grey, colors) = match (&image.pixels, backdrop(image)) {
            (Pixels::Grey(data), _) => (Plane { width, height, data: data.into() }, None),
            (Pixels::Rgba(data), Backdrop::Silhouette { light }) => {
                // Someone who says that the light parts are the ink means a white shape itself.
                let inverted = invert == Some(true) && !light;
                let flip = if inverted { 0 } else { 255 };
                let grey = Plane::from_pixels(width, data, |[_, _, _, alpha]| alpha ^ flip);
                return Self { grey, inverted, colors: None };
            }
            (_, Backdrop::Color(behind)) => {
                (project(image, behind, |rgb| luma(&rgb)), Some((image, behind)))
            }
            (_, Backdrop::Silhouette { .. }) => (brightness(image), None),
        };
        let inverted = invert.unwrap_or_else(|| polarity::of_grey(&grey));
        Self { grey: if inverted { grey.map(|value| !value) } else { grey }, inverted, colors }
    }

    /// Some of the image's colours, negated like `grey`. `None` if it is grey, or nearly so.
    fn palette(&self) -> Option<Vec<[u8; 3]>> {
        let (image, behind) = self.colors?;
        let colors: Vec<_> = samples(image).map(|pixel| self.seen(over(pixel, behind))).collect();
        let is_grey =
            |&[r, g, b]: &[u8; 3]| r.abs_diff(g).max(g.abs_diff(b)) < polarity::LEAST_CONTRAST;
        (!colors.iter().all(is_grey)).then_some(colors)
    }

    #[inline(always)]
    fn seen(&self, color: [u8; 3]) -> [u8; 3] {
        color.map(|value| value ^ u8::from(self.inverted).wrapping_neg())
    }

    /// The plane in which to look for exact coverage: how far each pixel is from the paper's colour,
    /// in the channel where it is farthest.
    pub fn of_render(&self) -> Plane<'_> {
        let (Some((image, behind)), Some(colors)) = (self.colors, self.palette()) else {
            return self.grey.borrowed();
        };
        if has_fringes(image, behind) {
            // Green is the middle stripe of a pixel, so it is not shifted.
            return project(image, behind, |rgb| self.seen(rgb)[1]);
        }
        let paper = paper_color(&colors);
        let top = paper[0].max(paper[1]).max(paper[2]);
        let lift = paper.map(|value| top - value);
        project(image, behind, |rgb| {
            let [r, g, b] = [0, 1, 2].map(|c| self.seen(rgb)[c].saturating_add(lift[c]));
            r.min(g).min(b).min(top.saturating_add(PLAIN_STEP))
        })
    }

    /// The plane in which to look for marks. Brightness is the sharpest and quietest in a photograph
    /// or a JPEG file, so distance from the paper's hue is only taken off it as far as some ink needs
    /// that to show. A shadow keeps the paper's hue.
    pub fn of_scan(self) -> Plane<'a> {
        let (Some((image, behind)), Some(colors)) = (self.colors, self.palette()) else {
            return self.grey;
        };
        // The paper is either most of the image or what runs round it.
        let rim = (0..image.width).flat_map(|x| [(x, 0), (x, image.height - 1)]);
        let rim = rim.chain((0..image.height).flat_map(|y| [(0, y), (image.width - 1, y)]));
        let rim = rim.map(|(x, y)| self.seen(over(image.rgba(x, y), behind))).collect();
        let paper = std::cmp::max_by_key(median(rim), median(colors.clone()), |color| luma(color));
        let hue = Vector3::from(paper.map(|value| f32::from(value) + 1.0)).normalize();
        let (u, v, w) = (hue.x, hue.y, hue.z);
        let off_hue = move |color: [u8; 3]| {
            let [r, g, b] = color.map(f32::from);
            ((g * w - b * v).powi(2) + (b * u - r * w).powi(2) + (r * v - g * u).powi(2)).sqrt()
        };
        let fall = |color: &[u8; 3]| f32::from(luma(&paper)) - f32::from(luma(color));
        let inks = colors.iter().filter(|&&color| off_hue(color) > OTHER_HUE);
        let is_shadow =
            |color: &&[u8; 3]| off_hue(**color) < 2.0 && (16.0..128.0).contains(&fall(color));
        let is_shadowed = 8 * colors.iter().filter(is_shadow).count() > inks.clone().count()
            && pixel_noise(&self.grey) < 0.1;
        let depth = if is_shadowed { SHADOWED_DEPTH } else { HUE_DEPTH };
        let needs = inks.map(|color| depth - fall(color) / off_hue(*color));
        let Some(weight) = quantile(needs, 0.8).filter(|&w| w > 0.0) else {
            return self.grey;
        };
        let level = move |color: [u8; 3]| f32::from(luma(&color)) - weight * off_hue(color);
        let least = colors.iter().fold(0.0, |least, &color| level(color).min(least));
        let gain = 255.0 / (255.0 - least);
        project(
            image,
            behind,
            #[inline(always)]
            |rgb| to_byte((level(self.seen(rgb)) - least) * gain),
        )
    }
}

/// Whether the image was drawn for the stripes of a screen, with red and blue each a third of a
/// pixel to one side of green. Red minus blue then follows the slope of green along a row. With
/// coloured inks it does not, for it is the same on the way into a stroke as on the way out.
fn has_fringes(image: &Image, behind: [u8; 3]) -> bool {
    let (mut shared, mut slopes, mut tints) = (0.0, 0.0, 0.0);
    for y in sample(image.height, (4 * SAMPLES / image.width).max(8)) {
        let at = |x: usize| over(image.rgba(x, y), behind).map(f64::from);
        let tint = |[red, _, blue]: [f64; 3]| red - blue;
        for x in 1..image.width.saturating_sub(1) {
            if image.rgba(x - 1, y)[1] != image.rgba(x + 1, y)[1] {
                let (slope, own) = (at(x + 1)[1] - at(x - 1)[1], tint(at(x)) - tint(at(0)));
                (shared, slopes, tints) =
                    (shared + slope * own, slopes + slope * slope, tints + own * own);
            }
        }
    }
    shared.abs() > FRINGE.0 * slopes && shared * shared > FRINGE.1 * slopes * tints
}

/// The brightness of each pixel, on white where it is transparent.
pub(crate) fn brightness(image: &Image) -> Plane<'static> {
    project(image, [255; 3], |rgb| luma(&rgb))
}

fn project(image: &Image, behind: [u8; 3], byte: impl Fn([u8; 3]) -> u8 + Sync) -> Plane<'static> {
    image.plane(
        #[inline(always)]
        |pixel| byte(over(pixel, behind)),
    )
}

#[inline(always)]
pub(super) fn over([r, g, b, alpha]: [u8; 4], behind: [u8; 3]) -> [u8; 3] {
    let mix = |front: u8, back: u8| {
        let sum = u16::from(front) * u16::from(alpha) + u16::from(back) * u16::from(!alpha);
        ((sum + 127) / 255) as u8
    };
    [mix(r, behind[0]), mix(g, behind[1]), mix(b, behind[2])]
}

fn samples(image: &Image) -> impl Iterator<Item = [u8; 4]> {
    let places = sample(image.width * image.height, SAMPLES);
    places.map(|i| image.rgba(i % image.width, i / image.width))
}

/// What transparency means in an image.
enum Backdrop {
    /// The picture is in the colours, and this one shows through.
    Color([u8; 3]),
    /// Whatever is opaque is the ink.
    Silhouette { light: bool },
}

fn backdrop(image: &Image) -> Backdrop {
    if !image.has_alpha() {
        return Backdrop::Color([255; 3]);
    }
    let all = SAMPLES.min(image.width * image.height);
    let mut opaque: Vec<[u8; 3]> =
        samples(image).filter(|pixel| pixel[3] >= 128).map(|[r, g, b, _]| [r, g, b]).collect();
    opaque.sort_unstable_by_key(|color| (luma(color), *color));
    let Some(&usual) = opaque.get(opaque.len() / 2) else {
        return Backdrop::Silhouette { light: false };
    };
    // A few stray pixels, such as a fringe left by cutting the shape out, are no second colour.
    let stray = opaque.len() / 200;
    let (darkest, lightest) = (opaque[stray], opaque[opaque.len() - 1 - stray]);
    let two_toned = luma(&lightest) - luma(&darkest) >= PLAIN_STEP;
    let like_usual = opaque.iter().filter(|color| luma(*color).abs_diff(luma(&usual)) < 16).count();
    if two_toned && lightest.iter().all(|&value| value >= NEAR_WHITE) {
        // Line art with a white fill, or white lettering on a badge.
        Backdrop::Color([255; 3])
    } else if 50 * (all - opaque.len()) < all && opaque.len() > like_usual
        || two_toned && 2 * like_usual > all && luma(&usual) > luma(&darkest) + PLAIN_STEP / 2
    {
        // A picture on a card, with at most its corners or margin cut away.
        Backdrop::Color(usual)
    } else {
        Backdrop::Silhouette { light: luma(&usual) >= polarity::MIDDLE_GREY }
    }
}

/// The median colour of the lighter pixels.
fn paper_color(colors: &[[u8; 3]]) -> [u8; 3] {
    let mean = colors.iter().map(|color| usize::from(luma(color))).sum::<usize>() / colors.len();
    median(colors.iter().copied().filter(|color| usize::from(luma(color)) >= mean).collect())
}

/// The median of each channel. There must be a colour.
pub(super) fn median(mut colors: Vec<[u8; 3]>) -> [u8; 3] {
    let middle = colors.len() / 2;
    [0, 1, 2].map(|c| colors.select_nth_unstable_by_key(middle, |color| color[c]).1[c])
}
