//! Enlargement of a whole image by interpolation, or by repeating pixels and then saving as JPEG.
//!
//! Interpolation bends a line of pixels most at the original's pixels, so the energy of its second
//! and third differences has their period (Gallagher 2005). Each likely period is then put to the
//! test: the usual kernels are undone by least squares, and one must explain the pixels much better
//! than it does on a grid that is half a period off.

use std::f64::consts::{PI, TAU};

use kurbo::Affine;
use rayon::prelude::*;

use super::{LEAST_FACTOR, Original};
use crate::image::{Image, Pixels, luma, sample};

/// Rows, and as many columns, that are examined.
const LINES: usize = 32;

/// The sides in pixels between which an image is examined. The search is quadratic in the side.
const SIDES: std::ops::RangeInclusive<usize> = 24..=16384;

/// The greatest factor that is looked for.
const MOST_FACTOR: f64 = 16.0;

/// A period is tested if it stands out by this many standard deviations along both axes together.
const SIGNIFICANT: f64 = 3.2;

/// The most periods that are tested.
const CANDIDATES: usize = 3;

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

/// A kernel's weight at a distance in the original's pixels, and the distance at which it ends.
type Kernel = (fn(f64) -> f64, f64);

/// Nearest neighbour, linear, Keys's cubic with a = −½ and −¾, Mitchell's, and Lanczos's.
const KERNELS: [Kernel; 6] = [
    (|_| 1.0, 0.5),
    (|x| 1.0 - x, 1.0),
    (|x| cubic(x, 0.0, 0.5), 2.0),
    (|x| cubic(x, 0.0, 0.75), 2.0),
    (|x| cubic(x, 1.0 / 3.0, 1.0 / 3.0), 2.0),
    (
        |x| {
            if x == 0.0 {
                1.0
            } else {
                (PI * x).sin() * (PI * x / 3.0).sin() * 3.0 / (PI * x).powi(2)
            }
        },
        3.0,
    ),
];

/// The cubics of Mitchell and Netravali (1988), times six.
fn cubic(x: f64, b: f64, c: f64) -> f64 {
    if x < 1.0 {
        ((12.0 - 9.0 * b - 6.0 * c) * x + 12.0 * b + 6.0 * c - 18.0) * x * x + 6.0 - 2.0 * b
    } else {
        (2.0 - x).powi(2) * (2.0 * b + 6.0 * c - (b + 6.0 * c) * x)
    }
}

/// Lines of pixels side by side: `self[i][j]` is pixel i of line j.
type PixelLines = Vec<Vec<f32>>;

pub(super) fn original(image: &Image) -> Option<Original> {
    let sides = [image.width, image.height];
    if matches!(image.pixels, Pixels::Bilevel(..)) || !sides.iter().all(|s| SIDES.contains(s)) {
        return None;
    }
    let lines = |axis: usize| -> PixelLines {
        let places: Vec<usize> = sample(sides[1 - axis], LINES).collect();
        let level = |along: usize, across: usize| {
            let pixel =
                if axis == 0 { image.rgba(along, across) } else { image.rgba(across, along) };
            // On mid grey, so that a shape of any colour shows on transparency.
            128.0 + (f32::from(luma(&pixel)) - 128.0) * f32::from(pixel[3]) / 255.0
        };
        (0..sides[axis]).map(|i| places.iter().map(|&j| level(i, j)).collect()).collect()
    };
    let soft = |axis: usize| {
        Some(lines(axis)).filter(|lines| !is_crisp(lines) && !is_flat_and_sharp(lines))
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

fn differences(lines: &PixelLines) -> PixelLines {
    lines.windows(2).map(|w| w[1].iter().zip(&w[0]).map(|(b, a)| b - a).collect()).collect()
}

fn energy(values: &[f32]) -> f32 {
    values.iter().map(|value| value * value).sum()
}

/// Whether there are steps of nearly the whole range, which interpolation would have spread, and no
/// ripple as JPEG leaves. This spares clean renders the search.
fn is_crisp(lines: &PixelLines) -> bool {
    let (mut low, mut high, mut steepest, mut ripples, mut steps) = (255f32, 0f32, 0f32, 0, 0);
    for (&a, &b) in lines.windows(2).flat_map(|w| w[0].iter().zip(&w[1])).filter(|(a, b)| a != b) {
        (low, high, steepest) =
            (low.min(a.min(b)), high.max(a.max(b)), steepest.max((a - b).abs()));
        ripples += usize::from((a - b).abs() <= ROUNDING as f32);
        steps += 1;
    }
    steepest >= 0.9 * (high - low) && 4 * ripples <= steps
}

/// Whether most edges go from one level to another with at most one pixel between. A drawing whose edges
/// lie on a grid has that grid's period too, but interpolation would have spread them.
fn is_flat_and_sharp(lines: &PixelLines) -> bool {
    let (mut sharp, mut all) = (0.0, 0.0);
    for line in 0..lines[0].len() {
        let steps: Vec<f32> = lines.windows(2).map(|pair| pair[1][line] - pair[0][line]).collect();
        for edge in steps.split(|&step| step == 0.0) {
            let height: f32 = edge.iter().map(|step| step.abs()).sum();
            sharp += if edge.len() <= 2 { height } else { 0.0 };
            all += height;
        }
    }
    sharp > SHARP * all && all > 0.0
}

/// The widths and heights that the original most likely had.
fn likely_sizes(lines: &[PixelLines; 2]) -> Vec<[usize; 2]> {
    let long = usize::from(lines[1].len() > lines[0].len());
    let length = lines[long].len() as f64;
    let mut differenced = lines.each_ref().map(differences);
    let mut found = Vec::new();
    for order in 2..=3 {
        differenced = differenced.each_ref().map(differences);
        let spectra = differenced.each_ref().map(|lines| spectrum(lines, order));
        for count in (length / MOST_FACTOR).ceil() as usize..=(length / LEAST_FACTOR) as usize {
            // The short side was rounded, up or down.
            let other = (count * lines[1 - long].len()) as f64 / length;
            for other in (other - 0.4).round().max(1.0) as usize..=(other + 0.4).round() as usize {
                let counts = if long == 0 { [count, other] } else { [other, count] };
                let score = (spectra[0][counts[0]] + spectra[1][counts[1]]).abs() / 2f64.sqrt();
                if score >= SIGNIFICANT {
                    found.push((score, counts));
                }
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(CANDIDATES).map(|(_, counts)| counts).collect()
}

/// For each number of periods in the lines, how strongly the energy of their differences of some
/// order follows a cosine of that period, in standard deviations.
fn spectrum(differences: &PixelLines, order: usize) -> Vec<f64> {
    let length = differences.len() + order;
    let local_mean = |values: &[f64], i: usize| {
        let near = &values[i.saturating_sub(MOST_FACTOR as usize / 2)..];
        let near = &near[..near.len().min(MOST_FACTOR as usize + 1)];
        near.iter().sum::<f64>() / near.len() as f64
    };
    // Against its local mean, or a few strong edges would be all that counts.
    let raw: Vec<f64> = differences.iter().map(|row| energy(row).into()).collect();
    let floor = 0.1 * raw.iter().sum::<f64>() / raw.len() as f64 + 1e-9;
    let even: Vec<f64> = (0..raw.len()).map(|i| raw[i] / (local_mean(&raw, i) + floor)).collect();
    let wave: Vec<f64> = (0..raw.len()).map(|i| even[i] - local_mean(&even, i)).collect();
    let deviation = (wave.iter().map(|value| value * value).sum::<f64>() / 2.0).sqrt() + 1e-9;
    // Clenshaw's recurrence, for all the periods at once.
    let angles = || (0..=length).map(|count| TAU * count as f64 / length as f64);
    let twice: Vec<f64> = angles().map(|angle| 2.0 * angle.cos()).collect();
    let (mut near, mut far) = (vec![0.0; length + 1], vec![0.0; length + 1]);
    for value in wave.iter().rev() {
        crate::watch::check();
        for ((far, near), twice) in far.iter_mut().zip(&near).zip(&twice) {
            *far = value + twice * near - *far;
        }
        std::mem::swap(&mut near, &mut far);
    }
    let first = (1 + order) as f64 / 2.0;
    let sum = |(angle, (near, far)): (f64, (&f64, &f64))| {
        (near * (angle * first).cos() - far * (angle * (first - 1.0)).cos()) / deviation
    };
    angles().zip(near.iter().zip(&far)).map(sum).collect()
}

/// The kernel that explains the lines as enlarged from these sizes, if one does, and its error.
fn test(lines: &[PixelLines; 2], counts: [usize; 2]) -> Option<(f32, Kernel)> {
    let busiest = lines.each_ref().map(|lines| {
        let slopes: Vec<f32> = differences(lines).iter().map(|row| energy(row)).collect();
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
    lines: &[Vec<f32>],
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
    let add = |to: &mut [f32], from: &[f32], weight: f32| {
        to.iter_mut().zip(from).for_each(|(to, from)| *to += weight * from);
    };
    let nearest = |k: usize| (((k as f64 + 0.5 - start) / step) as usize).min(lines.len() - 1);
    let mut source: PixelLines = (0..count).map(|k| lines[nearest(k)].clone()).collect();
    let (mut residual, mut error) = (lines[0].clone(), 0.0);
    for _ in 0..steps {
        crate::watch::check();
        let mut next = source.clone();
        error = 0.0;
        for (seen, taps) in lines.iter().zip(&taps) {
            residual.fill(0.0);
            taps.iter().for_each(|&(k, weight)| add(&mut residual, &source[k], weight));
            residual.iter_mut().zip(seen).for_each(|(to, seen)| *to = seen - to.clamp(0.0, 255.0));
            error += energy(&residual);
            // Half as far again as is safe for a flat area hastens the fine detail.
            taps.iter().for_each(|&(k, w)| add(&mut next[k], &residual, 1.5 * w / totals[k]));
        }
        next.iter_mut().flatten().for_each(|value| *value = value.clamp(0.0, 255.0));
        source = next;
    }
    (source, error)
}

/// The original, of this width and height.
fn undo(image: &Image, [width, height]: [usize; 2], kernel: Kernel) -> Image {
    // Takes lines of `from` pixels to `to`, some at a time.
    let shrink = |count, from: usize, to: usize, level: &(dyn Fn(usize, usize) -> f32 + Sync)| {
        let some = |first: usize| {
            let pixel = |i| (first..(first + LINES).min(count)).map(|j| level(j, i)).collect();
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
        let small = shrink(height, image.width, width, &|y, x| short[x / LINES][y][x % LINES]);
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        flattened(places.map(|(x, y)| small[y / LINES][x][y % LINES].round() as u8).collect())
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
