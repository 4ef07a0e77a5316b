//! Reduces colour and transparency to one plane in which the paper is light.
//!
//! Every reduction is linear along the line from the paper's colour to an ink's, so an
//! anti-aliased pixel keeps its share of ink.

use super::polarity;
use crate::image::{Image, Pixels, Plane, luma, sample};

/// Pixels sampled to find the colours of the paper and the inks.
const SAMPLES: usize = 16384;

/// An ink shows in grey if it keeps this share of its contrast there. On white, green keeps 0.41
/// and yellow 0.11.
const GREY_SHARE: f32 = 0.35;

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

/// How far each pixel is from the paper's colour, in the channel where it is farthest.
pub(super) struct Contrast {
    pub plane: Plane<'static>,
    /// Whether brightness alone shows every ink. It is the sharper and quieter of the two in a
    /// photograph or a JPEG file.
    pub shows_in_grey: bool,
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

    /// `None` if the image is grey, or nearly so.
    pub fn color_contrast(&self) -> Option<Contrast> {
        let (image, behind) = self.colors?;
        let flip = if self.inverted { 255 } else { 0 };
        let colors: Vec<[u8; 3]> =
            samples(image).map(|pixel| over(pixel, behind).map(|value| value ^ flip)).collect();
        if colors
            .iter()
            .all(|&[r, g, b]| r.abs_diff(g).max(g.abs_diff(b)) < polarity::LEAST_CONTRAST)
        {
            return None;
        }
        if has_fringes(image, behind) {
            // Green is the middle stripe of a pixel, so it is not shifted.
            let plane = project(image, behind, |[_, green, _]| green ^ flip);
            return Some(Contrast { plane, shows_in_grey: false });
        }
        let paper = paper_color(&colors);
        let top = paper[0].max(paper[1]).max(paper[2]);
        let lift = paper.map(|value| top - value);
        let level = move |rgb: [u8; 3]| {
            let [r, g, b] = [0, 1, 2].map(|c| rgb[c].saturating_add(lift[c]));
            r.min(g).min(b).min(top.saturating_add(PLAIN_STEP))
        };
        let (mut inked, mut faint) = (0, 0);
        for color in &colors {
            let contrast = top.saturating_sub(level(*color));
            if contrast >= PLAIN_STEP {
                let in_grey = luma(&paper).saturating_sub(luma(color));
                inked += 1;
                faint += usize::from(f32::from(in_grey) < GREY_SHARE * f32::from(contrast));
            }
        }
        let plane = project(image, behind, |rgb| level(rgb.map(|value| value ^ flip)));
        Some(Contrast { plane, shows_in_grey: 20 * faint <= inked })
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
pub(super) fn brightness(image: &Image) -> Plane<'static> {
    project(image, [255; 3], |rgb| luma(&rgb))
}

fn project(image: &Image, behind: [u8; 3], byte: impl Fn([u8; 3]) -> u8 + Sync) -> Plane<'static> {
    match &image.pixels {
        Pixels::Rgb(data) => Plane::from_pixels(image.width, data, byte),
        Pixels::Rgba(data) => Plane::from_pixels(image.width, data, |p| byte(over(p, behind))),
        Pixels::Grey(_) | Pixels::Bilevel(..) => {
            Plane::from_rows(image.width, image.height, |y, row| {
                for (x, to) in row.iter_mut().enumerate() {
                    *to = byte(over(image.rgba(x, y), behind));
                }
            })
        }
    }
}

#[inline]
fn over([r, g, b, alpha]: [u8; 4], behind: [u8; 3]) -> [u8; 3] {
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
    let mut light: Vec<_> =
        colors.iter().filter(|color| usize::from(luma(*color)) >= mean).collect();
    let middle = light.len() / 2;
    [0, 1, 2].map(|c| light.select_nth_unstable_by_key(middle, |color| color[c]).1[c])
}
