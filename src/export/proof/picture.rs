//! The bitmaps of a proof page, as PNG.

use crate::image::Image;
use crate::ink::{Coverage, Ink};

/// The longest side in pixels: an A4 sheet at 600 dpi fits, and so does a browser's canvas.
const MAX_SIDE: usize = 8192;

/// A picture is not reduced below this side, in pixels, whatever it costs.
const MIN_SIDE: usize = 128;

/// The image, reduced until it takes about `budget` bytes, and the whole factor of that reduction.
pub(super) fn of_image(image: &Image, budget: usize) -> (Vec<u8>, usize) {
    let side = image.width().max(image.height()).max(1) as usize;
    let mut factor = side.div_ceil(MAX_SIDE);
    loop {
        let reduced = side.div_ceil(factor);
        let png = image.to_png(reduced);
        if png.len() <= budget || reduced < 2 * MIN_SIDE {
            return (png, side.div_ceil(reduced));
        }
        let excess = (png.len() as f64 / budget.max(1) as f64).sqrt().ceil() as usize;
        factor = (factor * excess).min(side / MIN_SIDE).max(factor + 1);
    }
}

/// The ink as black on white, with each square of `factor` pixels a side averaged into one.
pub(super) fn of_ink(ink: &Ink, factor: usize) -> Vec<u8> {
    let [width, height] = [ink.width, ink.height].map(|side| side.div_ceil(factor).max(1));
    let brightness = |x: usize, y: usize| {
        let span = |at: usize| (at * factor) as i32..((at + 1) * factor) as i32;
        let levels = span(y).flat_map(|y| span(x).map(move |x| usize::from(ink.level(x, y))));
        255 - (levels.sum::<usize>() / (factor * factor)) as u8
    };
    let bilevel = factor == 1 && matches!(ink.coverage, Coverage::Bilevel(_));
    let mut rows = Vec::new();
    for y in 0..height {
        if bilevel {
            let byte = |x| (x..x + 8).fold(0, |byte, x| byte << 1 | brightness(x, y) & 1);
            rows.extend((0..width).step_by(8).map(byte));
        } else {
            rows.extend((0..width).map(|x| brightness(x, y)));
        }
    }
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width as u32, height as u32);
    encoder.set_depth(if bilevel { png::BitDepth::One } else { png::BitDepth::Eight });
    encoder.set_compression(png::Compression::Fast);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&rows));
    written.expect("the rows match the header, and memory takes them");
    png
}
