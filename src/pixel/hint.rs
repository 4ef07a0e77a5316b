//! Tells a sprite or a code from a small picture of something smooth.

use super::labels::{Rgba, visible};
use crate::image::{Bits, Image};
use crate::ink::RunCensus;

/// The longest side in pixels. Few sprites are larger, nor is the QR code of a long web address.
const SIDE: usize = 64;

/// The most colours of a sprite: as many as the palettes that artists commonly use.
const COLORS: usize = 32;

/// The fewest pixels that a sprite's colours have on average, the commonest aside. Anti-aliasing makes
/// a new colour for every few pixels.
const PIXELS_A_COLOR: usize = 6;

/// The most greys, or strengths of one ink, in a sprite: the four of a handheld's screen. More are
/// anti-aliasing.
const SHADES: usize = 4;

/// Levels by which a colour may lie off the line between two others and be a mix of them: rounding,
/// with room for a gamma.
const OFF_LINE: f64 = 12.0;

/// The least share of a code's 2 × 2 squares that are chequered, and the least count of them. Random
/// modules give an eighth, and the finders of the smallest QR code leave about half of that.
const CHEQUERS: (f64, usize) = (0.045, 18);

/// The share of a code's box that either colour has at the least. Text leaves more paper.
const BALANCE: f64 = 0.4;

/// The least side of a code in modules. Every QR code is larger, and an ideograph of 16 pixels, which
/// may be as busy, is smaller.
const CODE_SIDE: usize = 17;

/// Whether an image is small, and its pixels look placed one by one.
pub(crate) fn is_pixel_art(image: &Image) -> bool {
    if image.width.max(image.height) > SIDE {
        return false;
    }
    let mut colors: Vec<(Rgba, usize)> = Vec::new();
    for (x, y) in (0..image.height).flat_map(|y| (0..image.width).map(move |x| (x, y))) {
        let color = visible(image, x, y);
        match colors.iter().position(|known| known.0 == color) {
            Some(index) => colors[index].1 += 1,
            None if colors.len() == COLORS => return false,
            None => colors.push((color, 1)),
        }
    }
    match colors.len() {
        0 | 1 => false,
        2 => {
            let is_first = |x, y| visible(image, x, y) == colors[0].0;
            let bits = Bits::from_fn(image.width, image.height, is_first);
            is_code(&bits) || is_code(&bits.inverse())
        }
        _ => is_sprite(image, &colors),
    }
}

/// Whether the set pixels are as busy and as evenly spread as a code's modules.
fn is_code(bits: &Bits) -> bool {
    let runs = (0..bits.height()).flat_map(|y| bits.runs(y).map(move |xs| (y, xs)));
    let boxes = runs.map(|(y, xs)| [xs.start, y, xs.end, y + 1]);
    let union = |a: [usize; 4], b: [usize; 4]| {
        [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
    };
    let Some([left, top, right, bottom]) = boxes.reduce(union) else { return false };
    let area = ((right - left) * (bottom - top)) as f64;
    let share = bits.count() as f64 / area;
    if (right - left).min(bottom - top) < CODE_SIDE || share.min(1.0 - share) < BALANCE {
        return false;
    }
    let is_chequered = |&(x, y): &(i32, i32)| {
        let [a, b, c, d] = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| bits.get(x - i, y - j));
        a == d && b == c && a != b
    };
    let corners = (top..bottom).flat_map(|y| (left..right).map(move |x| (x as i32, y as i32)));
    let chequers = corners.filter(is_chequered).count();
    chequers >= CHEQUERS.1 && chequers as f64 >= CHEQUERS.0 * area
}

/// For an image of three or more `colors`, each with its count of pixels.
fn is_sprite(image: &Image, colors: &[(Rgba, usize)]) -> bool {
    let commonest = colors.iter().map(|color| color.1).max().unwrap_or(0);
    let translucent = colors.iter().filter(|color| !matches!(color.0[3], 0 | 255)).count();
    if image.width * image.height - commonest < PIXELS_A_COLOR * (colors.len() - 1)
        // A shadow or a pane of glass is one such colour, and a soft edge many.
        || translucent > 1
        || colors.len() > SHADES && are_one_ink(colors)
    {
        return false;
    }
    // An opaque pixel has no share of a clear one, though a black outline lies between that and any fill.
    let may_mix = |[before, own, after]: [Rgba; 3]| own[3] < 255 || before[3] == after[3];
    let census = RunCensus::of(image, |a, b| a != b && a[3] | b[3] > 0, may_mix);
    !census.is_anti_aliased() && census.has_slopes() && census.is_fine()
}

/// Whether all the colours lie between the darkest and the lightest.
fn are_one_ink(colors: &[(Rgba, usize)]) -> bool {
    let points = || colors.iter().map(|color| nalgebra::Vector4::from(color.0.map(f64::from)));
    let by_sum =
        |a: &nalgebra::Vector4<f64>, b: &nalgebra::Vector4<f64>| a.sum().total_cmp(&b.sum());
    let (Some(dark), Some(light)) = (points().min_by(by_sum), points().max_by(by_sum)) else {
        return true;
    };
    let along = (light - dark).try_normalize(0.0).unwrap_or_default();
    points().all(|point| (point - dark - along * along.dot(&(point - dark))).norm() <= OFF_LINE)
}
