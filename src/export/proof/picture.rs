//! The bitmaps of a proof page, as PNG.

use kurbo::{Affine, Point};

use crate::image::Image;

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

/// Levels from 0 to 255 as black on white, on a page of some size that `placement` takes their
/// pixels to. Each square of the page's pixels with `factor` to a side is averaged into one.
pub(super) fn of_levels(
    size: (usize, usize),
    factor: usize,
    placement: Affine,
    level: &dyn Fn(i32, i32) -> u8,
) -> Vec<u8> {
    let [width, height] = [size.0, size.1].map(|side| side.div_ceil(factor).max(1));
    let back = placement.inverse();
    let is_in_place = placement == Affine::IDENTITY;
    let level = |x: usize, y: usize| {
        if is_in_place {
            return level(x as i32, y as i32);
        }
        let at = (back * Point::new(x as f64 + 0.5, y as f64 + 0.5)).floor();
        level(at.x as i32, at.y as i32)
    };
    let mean = |x: usize, y: usize| {
        let span = |at: usize| at * factor..(at + 1) * factor;
        let levels = span(y).flat_map(|y| span(x).map(move |x| usize::from(level(x, y))));
        (levels.sum::<usize>() / (factor * factor)) as u8
    };
    let mut rows = Vec::with_capacity(width * height);
    for y in 0..height {
        rows.extend((0..width).map(|x| 255 - if factor == 1 { level(x, y) } else { mean(x, y) }));
    }
    let bilevel = rows.iter().all(|level| matches!(level, 0 | 255));
    if bilevel {
        let byte =
            |bits: &[u8]| bits.iter().zip(0..).fold(0, |byte, (bit, k)| byte | (bit & 128) >> k);
        rows = rows.chunks(width).flat_map(|row| row.chunks(8).map(byte)).collect();
    }
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width as u32, height as u32);
    encoder.set_depth(if bilevel { png::BitDepth::One } else { png::BitDepth::Eight });
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&rows));
    written.expect("the rows match the header, and memory takes them");
    png
}
