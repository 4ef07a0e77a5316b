//! Ink by stated values: a threshold, a band, or the two colours of a 1-bit file.

use super::{Coverage, Faint, Hints, Ink, polarity, render, scan, tone};
use crate::image::{Bits, DeepLevels, Image, Plane, luma};

/// Levels from the threshold to full ink at the least. Fewer would leave a staircase.
const LEAST_REACH: f32 = 16.0;

/// Points along each side of a pixel at which a band is tested, so its edge is good to 1/32 px.
const SUBSAMPLES: usize = 16;

/// How far linear interpolation between pixels misplaces an edge, in pixels: up to 0.09 on a
/// sharp one, and about half of that as a standard deviation.
const INTERPOLATION_ERROR: f64 = 0.05;

/// The ink of a 1-bit image, given the colours of a clear bit and a set bit.
pub(super) fn of_two_colors(bits: &Bits, colors: [[u8; 4]; 2], hints: Hints) -> Ink {
    let shades = colors.map(|color| f64::from(luma(&color)));
    let flip = hints.invert == Some(true);
    let (inked, inverted) = if let Some((low, high)) = hints.range {
        (shades.map(|shade| (low..=high).contains(&shade) != flip), flip)
    } else if colors[0][3] != colors[1][3] {
        let opaque = usize::from(colors[1][3] > colors[0][3]);
        let flip = flip && shades[opaque] < f64::from(polarity::MIDDLE_GREY);
        ([0, 1].map(|bit| (bit == opaque) != flip), flip)
    } else {
        let dark = shades[1] < shades[0];
        let inverted = hints.invert.unwrap_or_else(|| polarity::of_bits(bits, dark));
        let is_dark = |bit: usize| match hints.threshold {
            Some(threshold) => shades[bit] < 255.0 * threshold,
            None => colors[0] != colors[1] && bit == usize::from(dark),
        };
        ([0, 1].map(|bit| is_dark(bit) != inverted), inverted)
    };
    let mut bits =
        if inked[0] == inked[1] { Bits::new(bits.width(), bits.height()) } else { bits.clone() };
    if inked[0] {
        bits.invert();
    }
    Ink { inverted, ..Ink::bilevel(bits) }
}

/// The ink that is darker than a brightness from 0 to 1.
pub(super) fn cut(grey: &Plane, threshold: f64) -> Ink {
    let (width, height, edge) = (grey.width, grey.height, 255.0 * threshold as f32);
    let (darkest, lightest) = grey.extremes();
    let (low, high) = (f32::from(darkest), f32::from(lightest));
    if edge <= low || edge > high || grey.data.iter().all(|&v| v == darkest || v == lightest) {
        return Ink::bilevel(grey.bits(|v| f32::from(v) < edge));
    }
    let reach = (edge - low).min(high - edge).max(LEAST_REACH);
    let levels = grey.map(|value| (128.0 + 127.5 * (edge - f32::from(value)) / reach) as u8);
    let (mut noise, mut blur) = (0.0, 0.0);
    if !render::is_exact(grey, darkest, lightest) {
        let hints = Hints { faint: Some(Faint::Keep), full_size: true, ..Hints::default() };
        let scan = scan::separate(grey, &Bits::new(width, height).inverse(), hints);
        (noise, blur) = (scan.ink.noise * f64::from(scan.contrast / (2.0 * reach)), scan.ink.blur);
    }
    // What stays on one side of the threshold must not come back as a hairline.
    let radius = 1 + (2.0 * blur) as usize;
    let (lows, highs) = (levels.eroded(radius), levels.dilated(radius));
    let mut levels = levels.data.into_owned();
    for ((level, &low), &high) in levels.iter_mut().zip(&*lows.data).zip(&*highs.data) {
        *level = match (low, high) {
            (_, ..128) => 0,
            (128.., _) => 255,
            _ => *level,
        };
    }
    Ink { noise, blur, ..Ink::clean(width, height, Coverage::Grey(levels)) }
}

/// The pixels whose values lie in a band, or outside it, at the file's full depth.
pub(super) fn band(image: &Image, (low, high): (f64, f64), outside: bool) -> Ink {
    let size = (image.width, image.height);
    let ink = match &image.depth {
        Some(depth) => band_of(&depth.levels, size, in_levels(depth, (low, high)), outside),
        None => band_of(&tone::brightness(image).data, size, (low, high), outside),
    };
    Ink { inverted: outside, ..ink }
}

/// The pixels whose own values lie in a band, or outside it, whatever their neighbours' are.
pub(super) fn whole_band(image: &Image, band: (f64, f64), outside: bool) -> Ink {
    let (width, height) = (image.width, image.height);
    let bits = if let Some(depth) = &image.depth {
        let is_ink = band_test(in_levels(depth, band), outside);
        Bits::from_fn(width, height, |x, y| is_ink(depth.levels[y * width + x].into()))
    } else {
        let is_ink = band_test(band, outside);
        Bits::from_bytes(width, height, &tone::brightness(image).data, |v| is_ink(v.into()))
    };
    Ink { inverted: outside, ..Ink::bilevel(bits) }
}

/// A band of the file's own values, as levels from 0 to 65535.
fn in_levels(depth: &DeepLevels, (low, high): (f64, f64)) -> (f64, f64) {
    let level = |value: f64| (value - depth.span.0) / (depth.span.1 - depth.span.0) * 65535.0;
    (level(low), level(high))
}

/// Whether a level is ink. Levels are rounded, so each stands for the values within half of one.
fn band_test((low, high): (f64, f64), outside: bool) -> impl Fn(f32) -> bool + Copy + Sync {
    move |value| (low as f32 - 0.5..high as f32 + 0.5).contains(&value) != outside
}

fn band_of<T: Copy + Into<f32> + Sync>(
    values: &[T],
    (width, height): (usize, usize),
    band: (f64, f64),
    outside: bool,
) -> Ink {
    let is_ink = band_test(band, outside);
    let at = |x: usize, y: usize| -> f32 { values[y * width + x].into() };
    let centres = Plane::from_rows(width, height, |y, row| {
        row.iter_mut().enumerate().for_each(|(x, to)| *to = 255 * u8::from(is_ink(at(x, y))));
    });
    let around = |x: usize, y: usize| {
        let near = |i: usize, end: usize| [i.saturating_sub(1), i, (i + 1).min(end - 1)];
        near(y, height).map(|y| near(x, width).map(|x| at(x, y)))
    };
    let (lows, highs) = (centres.eroded(1), centres.dilated(1));
    let on_edge = |i: &usize| lows.data[*i] != highs.data[*i];
    // In a map of labels no pixel is a mix of its neighbours, and interpolation means nothing.
    let (mut edges, mut mixed) = (0usize, 0usize);
    for i in (0..width * height).filter(on_edge) {
        let [above, [left, value, right], below] = around(i % width, i / width);
        let between = |a: f32, b: f32| (a - value) * (b - value) < 0.0;
        edges += 1;
        mixed += usize::from(between(left, right) || between(above[1], below[1]));
    }
    if 20 * mixed <= edges {
        return Ink::bilevel(Bits::from_bytes(width, height, &centres.data, |centre| centre > 0));
    }
    let levels = Plane::from_rows(width, height, |y, row| {
        row.copy_from_slice(centres.row(y));
        for x in (0..width).filter(|x| on_edge(&(y * width + x))) {
            row[x] = share_of_pixel(around(x, y), is_ink);
        }
    });
    let coverage = Coverage::Grey(levels.data.into_owned());
    Ink { noise: INTERPOLATION_ERROR, ..Ink::clean(width, height, coverage) }
}

/// The share, out of 255, of the middle one of 3 × 3 pixels where interpolation gives ink.
fn share_of_pixel(values: [[f32; 3]; 3], is_ink: impl Fn(f32) -> bool) -> u8 {
    let offsets: [f32; SUBSAMPLES] =
        std::array::from_fn(|i| (i as f32 + 0.5) / SUBSAMPLES as f32 - 0.5);
    let along = |[before, at, after]: [f32; 3], offset: f32| {
        at + offset.min(0.0) * (at - before) + offset.max(0.0) * (after - at)
    };
    let mut inside = 0;
    for dx in offsets {
        let column = values.map(|row| along(row, dx));
        inside += offsets.iter().filter(|&&dy| is_ink(along(column, dy))).count();
    }
    ((255 * inside + SUBSAMPLES * SUBSAMPLES / 2) / (SUBSAMPLES * SUBSAMPLES)) as u8
}
