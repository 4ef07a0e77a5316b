//! The smooth style for a grey glyph: the tracer, on an enlarged picture if the font is small.

use kurbo::{Affine, BezPath};

use crate::drawing::Drawing;
use crate::fit::model::PRESETS;
use crate::ink::{Coverage, Ink};
use crate::options::TraceOptions;

/// Pixels to the em under which a stem's end is too narrow for the tracer to see its two corners.
const SMALLEST_TRACED: u32 = 24;

/// Times that the ink is shared out again. More changes little.
const ROUNDS: usize = 6;

/// The gain that makes an edge, once blurred, one small pixel wide again.
const SHARPENING: f32 = 2.0;

/// Halvings in the search for the offset that keeps a pixel's ink, which leave it under a level out.
const HALVINGS: usize = 11;

/// A glyph's outline in the picture's pixels, with its mean and largest error.
pub(super) fn outline(ink: &Ink, size: u32) -> (BezPath, (f64, f64)) {
    let enlarged = (size < SMALLEST_TRACED).then(|| doubled(ink));
    let scale = if enlarged.is_some() { 0.5 } else { 1.0 };
    let ink = enlarged.as_ref().unwrap_or(ink);
    let Drawing { shapes, figures, .. } =
        crate::outline::trace(ink, &TraceOptions::default(), PRESETS.of(ink.kind()));
    let path: BezPath = shapes.into_iter().flat_map(|shape| shape.path).collect();
    (Affine::scale(scale) * path, (scale * figures.mean_error, scale * figures.max_error))
}

/// A picture at twice the size. Each pixel keeps its ink, and gathers it in those of its quarters
/// that have the most ink around them.
fn doubled(ink: &Ink) -> Ink {
    let (width, height) = (2 * ink.width, 2 * ink.height);
    let level = |x: usize, y: usize| f32::from(ink.level(x as i32, y as i32)) / 255.0;
    let mut fine: Vec<f32> =
        (0..width * height).map(|index| level(index % width / 2, index / width / 2)).collect();
    for _ in 0..ROUNDS {
        let before = fine.clone();
        let at =
            |x: usize, y: usize| if x < width && y < height { before[y * width + x] } else { 0.0 };
        let blurred = |(x, y): (usize, usize)| {
            let row = |y: usize| at(x.wrapping_sub(1), y) + 2.0 * at(x, y) + at(x + 1, y);
            (row(y.wrapping_sub(1)) + 2.0 * row(y) + row(y + 1)) / 16.0
        };
        for (x, y) in (0..ink.height).flat_map(|y| (0..ink.width).map(move |x| (x, y))) {
            if level(x, y) > 0.0 && level(x, y) < 1.0 {
                let quarters = [0, 1, 2, 3].map(|i| (2 * x + i % 2, 2 * y + i / 2));
                let shares = shared(level(x, y), quarters.map(blurred));
                quarters.into_iter().zip(shares).for_each(|((x, y), v)| fine[y * width + x] = v);
            }
        }
    }
    let levels = fine.into_iter().map(|value| (255.0 * value).round() as u8).collect();
    Ink {
        noise: ink.noise,
        blur: 2.0 * ink.blur,
        ..Ink::clean(width, height, Coverage::Grey(levels))
    }
}

/// Four levels whose mean is `level`, and which differ as their `surroundings` do, but more.
fn shared(level: f32, surroundings: [f32; 4]) -> [f32; 4] {
    let levels =
        |offset: f32| surroundings.map(|value| (SHARPENING * value + offset).clamp(0.0, 1.0));
    let (mut low, mut high) = (-SHARPENING, 1.0);
    for _ in 0..HALVINGS {
        let middle = f32::midpoint(low, high);
        if levels(middle).iter().sum::<f32>() > 4.0 * level { high = middle } else { low = middle }
    }
    levels(f32::midpoint(low, high))
}
