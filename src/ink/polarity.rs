//! Decides whether an image is light on dark: only if its border and most of it are dark.

use crate::image::{Bits, Plane, sample};

/// Share of the border that is dark when the ground is. A tightly cropped bold H, the worst of
/// the letters, darkens about 85% of its border.
const DARK_BORDER: f64 = 0.92;

/// Shapes may run off the edge of a dark ground. Less of the border will do if the image as a
/// whole is darker than any letter's box: these are the shares of each.
const BROKEN_BORDER: (f64, f64) = (0.75, 0.85);

/// Pixels sampled to learn how much of an image is dark, to within about 1%.
const SAMPLES: usize = 4096;

/// The side in pixels of the squares that are searched for marks: wider than most strokes.
const SQUARE: usize = 16;

/// The darkest level that counts as light in an image of one level.
pub(super) const MIDDLE_GREY: u8 = 128;

/// Levels of contrast under which an image is blank.
pub(super) const LEAST_CONTRAST: u8 = 6;

/// For a grey image. Dark means nearer its darkest level than its lightest.
pub(super) fn of_grey(grey: &Plane) -> bool {
    let (low, high) = grey.extremes();
    if high - low < LEAST_CONTRAST {
        return high < MIDDLE_GREY;
    }
    let middle = low.midpoint(high);
    ground_is(grey.width, grey.height, |x, y| grey.row(y)[x] <= middle) && !bears_dark_marks(grey)
}

/// For a 1-bit image whose dark pixels are those that equal `dark`.
pub(super) fn of_bits(bits: &Bits, dark: bool) -> bool {
    ground_is(bits.width(), bits.height(), |x, y| bits.get(x as i32, y as i32) == dark)
}

/// Whether the border and most of the image pass a test.
pub(super) fn ground_is(width: usize, height: usize, test: impl Fn(usize, usize) -> bool) -> bool {
    fn share(passes: impl Iterator<Item = bool>) -> f64 {
        let (passed, all) = passes.fold((0, 0), |(n, all), pass| (n + u32::from(pass), all + 1));
        f64::from(passed) / f64::from(all)
    }
    let across = (0..width).flat_map(|x| [test(x, 0), test(x, height - 1)]);
    let border = share(across.chain((0..height).flat_map(|y| [test(0, y), test(width - 1, y)])));
    if border < BROKEN_BORDER.0 {
        return false;
    }
    let all = share(sample(width * height, SAMPLES).map(|i| test(i % width, i / width)));
    all > if border >= DARK_BORDER { 0.5 } else { BROKEN_BORDER.1 }
}

/// Whether small details are mostly darker than what surrounds them. One glint makes all of a
/// dim photograph "dark", but its pencil strokes still tell which way round it is.
fn bears_dark_marks(grey: &Plane) -> bool {
    let (columns, rows) = (grey.width / SQUARE, grey.height / SQUARE);
    let (mut dark, mut light) = (0, 0);
    for i in sample(columns * rows, SAMPLES / 4) {
        let (left, top) = (i % columns * SQUARE, i / columns * SQUARE);
        let pixels = (top..top + SQUARE).flat_map(|y| &grey.row(y)[left..left + SQUARE]);
        let (low, high, sum) = pixels.fold((255, 0, 0), |(low, high, sum), &value| {
            (value.min(low), value.max(high), sum + u32::from(value))
        });
        let mean = sum / (SQUARE * SQUARE) as u32;
        let (below, above) = (mean - u32::from(low), u32::from(high) - mean);
        let stands_out = |far: u32, near: u32| far > near + near / 2 + u32::from(LEAST_CONTRAST);
        dark += u32::from(stands_out(below, above));
        light += u32::from(stands_out(above, below));
    }
    dark > 3 * light + 4
}
