//! Measures the noise of an image's flat parts.

use crate::image::{Plane, quantile, sample};

/// The side in pixels of the squares whose scatter is measured.
const SQUARE: usize = 8;

/// A small glyph or a dense pattern has an edge in every such square, but not in every one of these.
const SMALL_SQUARE: usize = 3;

/// Coarse grain scatters up to this many times more in the large squares than in the small.
const MOST_GROWTH: f32 = 4.0;

/// How many times more the grain of a JPEG file usually scatters in the large squares.
const USUAL_GROWTH: f32 = 1.5;

/// Among fewer large squares there may be no bare one.
const FEWEST_SQUARES: usize = 64;

/// Squares measured: enough to know the noise to 1%.
const SQUARES: usize = 512;

/// The standard deviation in levels of pixels about a plane, in the squares that hold no edge.
pub(crate) fn pixel_noise(grey: &Plane) -> f32 {
    let (coarse, fine) = (scatter::<SQUARE>(grey, SQUARE), scatter::<SMALL_SQUARE>(grey, 1));
    let few = (grey.width / SQUARE) * (grey.height / SQUARE) < FEWEST_SQUARES;
    if few || coarse > MOST_GROWTH * fine + 2.0 {
        coarse.min(USUAL_GROWTH * fine + 0.5)
    } else {
        coarse
    }
}

/// The scatter in the quieter of the squares that start every `step` pixels.
fn scatter<const SIDE: usize>(grey: &Plane, step: usize) -> f32 {
    let [columns, rows] =
        [grey.width, grey.height].map(|size| (size + step).saturating_sub(SIDE) / step);
    let mut variances: Vec<f32> = sample(columns * rows, SQUARES)
        .map(|i| variance::<SIDE>(grey, i % columns * step, i / columns * step))
        .collect();
    // Even a page of text has a tenth of its squares bare. By chance alone few bare squares have
    // three times the variance of those.
    let Some(quiet) = quantile(&variances, 0.1) else { return 0.0 };
    variances.retain(|&variance| variance <= 3.0 * quiet);
    (variances.iter().sum::<f32>() / variances.len() as f32).sqrt()
}

fn variance<const SIDE: usize>(grey: &Plane, left: usize, top: usize) -> f32 {
    let [mut sum, mut squares, mut along_x, mut along_y, mut moment] = [0i64; 5];
    for j in 0..SIDE {
        for (i, &value) in grey.row(top + j)[left..left + SIDE].iter().enumerate() {
            let [x, y] = [i, j].map(|at| 2 * at as i64 + 1 - SIDE as i64);
            let value = i64::from(value);
            sum += value;
            squares += value * value;
            along_x += x * value;
            along_y += y * value;
            moment += x * x;
        }
    }
    let count = (SIDE * SIDE) as f64;
    let slope = (along_x * along_x + along_y * along_y) as f64 / moment as f64;
    ((squares as f64 - (sum * sum) as f64 / count - slope).max(0.0) / (count - 3.0)) as f32
}
