//! Enlargement of a whole image by interpolation, or by repeating pixels and then saving as JPEG.
//!
//! Interpolation bends a line of pixels most at the original's pixels, so the energy of its second
//! and third differences has their period (Gallagher 2005). Each likely period is then put to the
//! test: the usual kernels are undone by least squares, and one must explain the pixels much better
//! than it does on a grid that is half a period off.

use kurbo::Affine;
use rayon::prelude::*;

use super::Original;
use super::kernels::{KERNELS, Kernel};
use super::lines::{self, Across, LINES, PixelLines, energies, sum};
use super::period::likely_sizes;
use crate::image::{Image, Pixels};
use crate::numeric::lanes::{in_turn, more, vectorized};

/// The sides in pixels between which an image is examined. The search is quadratic in the side.
const SIDES: std::ops::RangeInclusive<usize> = 24..=16384;

/// The longest stretch of the lines, in pixels, on which a period is tested.
const STRETCH: usize = 384;

/// The squared error on the right grid is under this share of that on the wrong one.
const BETTER: f32 = 0.3;

/// Nor is it over this share of the squared slope, which leaves room for JPEG's ringing.
const MOST_ERROR: f32 = 0.1;

/// The share of the edges' height that is sharp in a drawing, at the least. Enlarging by 1.4 leaves far less.
const SHARP: f32 = 0.6;

/// Steps of back-projection. Each about halves the error of the finest detail.
const STEPS: usize = 10;

/// Levels by which rounding can misplace a recovered pixel.
const ROUNDING: usize = 3;

pub(super) fn original(image: &Image) -> Option<Original> {
    let sides = [image.width, image.height];
    if matches!(image.pixels, Pixels::Bilevel(..)) || !sides.iter().all(|s| SIDES.contains(s)) {
        return None;
    }
    let soft = |axis| {
        Some(lines::of(image, axis)).filter(|lines| !is_crisp(lines) && !is_flat_and_sharp(lines))
    };
    let lines = [soft(0)?, soft(1)?];
    let (_, counts, kernel) = likely_sizes(&lines)
        .into_par_iter()
        .filter_map(|counts| test(&lines, counts).map(|(error, kernel)| (error, counts, kernel)))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    let [across, down] = [0, 1].map(|axis| sides[axis] as f64 / counts[axis] as f64);
    let image = undo(image, counts, kernel);
    Some(Original { image, placement: Affine::scale_non_uniform(across, down), is_repeated: false })
}

/// Whether there are steps of nearly the whole range, which interpolation would have spread, and no
/// ripple as JPEG leaves. This spares clean renders the search.
fn is_crisp(lines: &[Across]) -> bool {
    let (mut low, mut high) = (Across::all(255.0), Across::ZERO);
    let [mut steepest, mut ripples, mut steps] = [Across::ZERO; 3];
    vectorized(
        #[inline(always)]
        || {
            for i in in_turn(lines.len() - 1) {
                let (a, b, one) = (lines[i], lines[i + 1], Across::all(1.0));
                let step = (a - b).abs();
                (low, high) =
                    (step.pick(a.min(b).min(low), low), step.pick(a.max(b).max(high), high));
                let counts = step.pick(one, Across::ZERO);
                (steepest, steps) = (steepest.max(step), steps + counts);
                ripples += (step - ROUNDING as f32).pick(Across::ZERO, counts);
            }
        },
    );
    let most = |lanes: Across| lanes.0.into_iter().fold(f32::MIN, more);
    most(steepest) >= 0.9 * (most(high) + most(-low)) && 4.0 * sum(ripples) <= sum(steps)
}

/// Whether most edges go from one level to another with at most one pixel between. A drawing whose edges
/// lie on a grid has that grid's period too, but interpolation would have spread them.
fn is_flat_and_sharp(lines: &[Across]) -> bool {
    // Of the edge that each line is on.
    let [mut height, mut length] = [Across::ZERO; 2];
    let [mut sharp, mut all] = [Across::ZERO; 2];
    vectorized(
        #[inline(always)]
        || {
            for i in in_turn(lines.len()) {
                let step = (lines[(i + 1).min(lines.len() - 1)] - lines[i]).abs();
                sharp += (step + (length - 2.0).at_least(0.0)).pick(Across::ZERO, height);
                (height, length) =
                    (step.pick(height + step, Across::ZERO), step.pick(length + 1.0, Across::ZERO));
                all += step;
            }
        },
    );
    sum(sharp) > SHARP * sum(all) && sum(all) > 0.0
}

/// The kernel that explains the lines as enlarged from these sizes, if one does, and its error.
fn test(lines: &[PixelLines; 2], counts: [usize; 2]) -> Option<(f32, Kernel)> {
    let busiest = lines.each_ref().map(|lines| {
        let slopes = energies(lines, 1);
        let parts = slopes.chunks(STRETCH).map(|part| part.iter().sum::<f32>()).enumerate();
        let (i, slope) = parts.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (i * STRETCH..lines.len().min((i + 1) * STRETCH), slope)
    });
    let errors = |kernel: Kernel, shift: f64| {
        let along = |axis: usize| {
            let (stretch, step) =
                (&busiest[axis].0, counts[axis] as f64 / lines[axis].len() as f64);
            let start = (stretch.start as f64 * step).fract() + shift;
            invert(&lines[axis][stretch.clone()], kernel, start, step, STEPS / 2).1
        };
        [along(0), along(1)]
    };
    let both = |[across, down]: [f32; 2]| across + down;
    // Any kernel does somewhat better on the right grid, so most periods fail after one.
    if both(errors(KERNELS[2], 0.0)) > 0.85 * both(errors(KERNELS[2], 0.5)) {
        return None;
    }
    let tried = KERNELS.into_iter().map(|kernel| (errors(kernel, 0.0), kernel));
    let (least, kernel) = tried.min_by(|a, b| both(a.0).total_cmp(&both(b.0)))?;
    // Along each axis, or the period of some stripes would decide for both.
    let is_small = least.iter().zip(&busiest).all(|(&error, (_, slope))| {
        error < MOST_ERROR * slope.max(MOST_ERROR * (busiest[0].1 + busiest[1].1))
    });
    let ratio = if is_small { both(least) / both(errors(kernel, 0.5)) } else { 1.0 };
    (ratio < BETTER).then_some((ratio, kernel))
}

/// The lines that give these when they are interpolated from `start` on, every `step` of their
/// pixels, and the squared error that is left. Overshoot is clipped, as it was in the file.
fn invert(
    lines: &[Across],
    kernel: Kernel,
    start: f64,
    step: f64,
    steps: usize,
) -> (PixelLines, f32) {
    let count = (start + step * lines.len() as f64 - 1e-6).ceil() as usize;
    let taps_at = |i: usize| {
        let at = start + step * (i as f64 + 0.5) - 0.5 + 1e-9;
        let near =
            (at - kernel.1).ceil().max(0.0) as usize..count.min((at + kernel.1) as usize + 1);
        let taps = near.map(|k| (k, kernel.0((at - k as f64).abs()) as f32));
        let total: f32 = taps.clone().map(|tap| tap.1).sum();
        taps.map(|(k, weight)| (k, weight / total)).collect::<Vec<_>>()
    };
    let taps: Vec<_> = (0..lines.len()).map(taps_at).collect();
    let mut totals = vec![0.0; count];
    taps.iter().flatten().for_each(|&(k, weight)| totals[k] += weight.abs());
    let nearest = |k: usize| (((k as f64 + 0.5 - start) / step) as usize).min(lines.len() - 1);
    let mut source: PixelLines = (0..count).map(|k| lines[nearest(k)]).collect();
    let (mut next, mut error) = (source.clone(), Across::ZERO);
    vectorized(
        #[inline(always)]
        || {
            for _ in 0..steps {
                crate::watch::check();
                error = Across::ZERO;
                for (&seen, taps) in lines.iter().zip(&taps) {
                    let mut drawn = Across::ZERO;
                    for i in in_turn(taps.len()) {
                        drawn += source[taps[i].0] * taps[i].1;
                    }
                    let residual = seen - drawn.clamp(0.0, 255.0);
                    error += residual * residual;
                    for i in in_turn(taps.len()) {
                        // Half as far again as is safe for a flat area hastens the fine detail.
                        let (k, weight) = taps[i];
                        next[k] += residual * (1.5 * weight / totals[k]);
                    }
                }
                for k in in_turn(count) {
                    next[k] = next[k].clamp(0.0, 255.0);
                    source[k] = next[k];
                }
            }
        },
    );
    (source, sum(error))
}

/// The original, of this width and height.
fn undo(image: &Image, [width, height]: [usize; 2], kernel: Kernel) -> Image {
    // Takes lines of `from` pixels to `to`, some at a time.
    let shrink = |count, from: usize, to: usize, level: &(dyn Fn(usize, usize) -> f32 + Sync)| {
        let some = |first: usize| {
            let pixel = |i| Across::from_fn(|j| level((first + j).min(count - 1), i));
            let lines: PixelLines = (0..from).map(pixel).collect();
            invert(&lines, kernel, 0.0, to as f64 / from as f64, STEPS).0
        };
        (0..count).into_par_iter().step_by(LINES).map(some).collect::<Vec<PixelLines>>()
    };
    let channel = |c: usize| {
        let level = |x: usize, y: usize| {
            let pixel = image.rgba(x, y).map(f32::from);
            if c == 3 { pixel[3] } else { pixel[c] * pixel[3] / 255.0 }
        };
        let short = shrink(image.width, image.height, height, &level);
        let small = shrink(height, image.width, width, &|y, x| short[x / LINES][y].0[x % LINES]);
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        flattened(places.map(|(x, y)| small[y / LINES][x].0[y % LINES].round() as u8).collect())
    };
    if let Pixels::Grey(_) = image.pixels {
        return Image::new(width, height, Pixels::Grey(channel(0)));
    }
    let [r, g, b] = [0, 1, 2].map(channel);
    let alpha = if image.has_alpha() { channel(3) } else { vec![255; r.len()] };
    Image::from_colors(width, height, |x, y| {
        let i = y * width + x;
        let plain =
            |value: u8| (255 * u32::from(value) / u32::from(alpha[i].max(1))).min(255) as u8;
        [plain(r[i]), plain(g[i]), plain(b[i]), alpha[i]]
    })
}

/// Takes each level to a far commoner one that it differs from only by rounding, so that flat paper
/// and ink come back flat.
fn flattened(mut levels: Vec<u8>) -> Vec<u8> {
    let mut counts = [0usize; 256];
    levels.iter().for_each(|&level| counts[usize::from(level)] += 1);
    let table: [u8; 256] = std::array::from_fn(|level| {
        let near = level.saturating_sub(ROUNDING)..=255.min(level + ROUNDING);
        let commonest = near.max_by_key(|&other| counts[other]).unwrap_or(level);
        (if counts[commonest] > 3 * counts[level] { commonest } else { level }) as u8
    });
    levels.iter_mut().for_each(|level| *level = table[usize::from(*level)]);
    levels
}
