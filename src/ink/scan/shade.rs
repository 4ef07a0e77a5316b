//! Turns depth into coverage, by the darkness that the ink has at each place.
//!
//! That is the main ink's darkness wherever it can be, as it is measured best. A stroke too faint
//! for it, and a flat area that is plainly paler or darker, are measured against themselves.

use std::ops::Range;

use super::Scan;
use super::edge::Edges;
use super::marks::OUTSKIRTS;
use crate::image::{Bits, Plane};

/// A thin stroke that peaks at `r` times the main ink is given the darkness `r (1 + c r)` with
/// this c, which reaches the main ink's at r = 0.73. A faint stroke then has the width at half its
/// own height, and a hairline of the main ink keeps its true width.
const FAINT_CURVE: f32 = 0.5;

/// A ridge with under this share of the pale ink is the curve of a flank, or noise.
const LEAST_RIDGE: f32 = 0.2;

/// Makes up for what smoothing takes from the height of a ridge.
const RIDGE_GAIN: f32 = 1.1;

/// An area is flat if its inside has the first share of its peak, and surely so at the second.
const FLAT: (f32, f32) = (0.8, 0.92);

/// A flat area within the first share of the main ink is that ink, and past the second is not.
const SAME_INK: (f32, f32) = (0.08, 0.16);

/// An ink with less contrast than this many times the noise is read from the smoothed image.
const NOISY_CONTRAST: f32 = 10.0;

/// An ink is paler than another, so that it breaks off beside it, under this share.
const PALER: f32 = 0.7;

/// A ridge raises coverage, out of 255, no higher than this: enough to join, too little for a blot.
const MOST_BRIDGED: f32 = 180.0;

/// Pixels that are skipped together when no mark is near them.
const STRETCH: usize = 32;

pub(super) fn coverage(scan: &Scan, edges: &Edges, marks: &Bits) -> Plane<'static> {
    let blur = edges.smoothed_blur();
    let shader = Shader {
        scan,
        darkness: edges.darkness,
        palest: edges.palest,
        reach: (2.3 * blur + 0.5).ceil() as usize,
        core: (1.4 * blur).ceil() as usize,
    };
    Plane::from_bands(
        scan.grey.width,
        scan.grey.height,
        #[inline(always)]
        |rows, out| {
            shader.band(marks, rows, out);
        },
    )
}

struct Shader<'a> {
    scan: &'a Scan<'a>,
    darkness: f32,
    palest: f32,
    /// Pixels from an edge to where the ink has its full darkness.
    reach: usize,
    /// Half the width in pixels over which an area must keep its darkness to be flat.
    core: usize,
}

impl Shader<'_> {
    #[inline(always)]
    fn band(&self, marks: &Bits, rows: Range<usize>, out: &mut [u8]) {
        let (scan, width, margin) = (self.scan, marks.width(), self.reach + 2 * self.core);
        let around = rows.start.saturating_sub(margin)..marks.height().min(rows.end + margin);
        let peaks = self.sharp_depth(marks, around.clone()).dilated(self.reach);
        let cores = scan.depth.band(around.clone()).eroded(self.core);
        let flats = cores.dilated(self.reach + self.core);
        // The contrasts of pale strokes and of pale areas where they are, and 255 elsewhere.
        let mut pales = [(); 2].map(|()| vec![255; out.len()]);
        for y in rows.clone() {
            let (peaks, flats) = (peaks.row(y - around.start), flats.row(y - around.start));
            let lines = [scan.grey.row(y), scan.paper.row(y), scan.depth.row(y), peaks, flats];
            for x in starts(width) {
                if stretch(peaks, x) != [0; STRETCH] {
                    let [greys, papers, depths, peaks, flats] = lines;
                    let (greys, papers, depths) =
                        (stretch(greys, x), stretch(papers, x), stretch(depths, x));
                    let shaded =
                        self.shade([greys, papers, depths, stretch(peaks, x), stretch(flats, x)]);
                    let (at, [strokes, areas]) = ((y - rows.start) * width + x, &mut pales);
                    for (plane, values) in [&mut *out, strokes, areas].into_iter().zip(&shaded) {
                        put(plane, at, width, values);
                    }
                }
            }
        }
        let [strokes, areas] = pales.map(|data| {
            let plane = Plane { width, height: rows.len(), data: data.into() };
            if plane.extremes().0 == 255 { plane } else { plane.eroded(self.reach + self.core + 1) }
        });
        for (i, out) in out.chunks_exact_mut(width).enumerate() {
            let [peaks, cores] =
                [&peaks, &cores].map(|plane| plane.row(rows.start + i - around.start));
            self.bridge(rows.start + i, [strokes.row(i), areas.row(i), peaks, cores], out);
        }
    }

    /// The depth of the marks alone. Smoothing flattens a fine line, so where a pixel is deeper
    /// than that by more than noise, it counts.
    #[inline(always)]
    fn sharp_depth(&self, marks: &Bits, rows: Range<usize>) -> Plane<'static> {
        let (scan, width) = (self.scan, marks.width());
        let (mut data, slack) = (vec![0; width * rows.len()], (2.0 * scan.noise) as u8);
        for (y, out) in rows.clone().zip(data.chunks_exact_mut(width)) {
            marks.runs(y).for_each(|run| out[run].fill(255));
            let pixels = scan.grey.row(y).iter().zip(scan.paper.row(y)).zip(scan.depth.row(y));
            for (to, ((&grey, paper), &depth)) in out.iter_mut().zip(pixels) {
                *to &= depth.max(paper.saturating_sub(grey).saturating_sub(slack));
            }
        }
        Plane { width, height: rows.len(), data: data.into() }
    }

    /// The coverage, and the contrasts of pale strokes and of pale areas.
    #[inline(always)]
    fn shade(
        &self,
        [greys, papers, depths, peaks, flats]: [[u8; STRETCH]; 5],
    ) -> [[u8; STRETCH]; 3] {
        let ramp = |value: f32, (from, to): (f32, f32)| {
            ((value - from) * (1.0 / (to - from))).clamp(0.0, 1.0)
        };
        let (grain, least) = (self.scan.grain, self.scan.least_depth());
        let noisy = NOISY_CONTRAST * self.scan.noise;
        let [mut covers, mut strokes, mut areas] = [[0; STRETCH]; 3];
        for i in 0..STRETCH {
            // Every value is worked out before any is chosen, or the loop would not be vectorised.
            let (paper, peak) = (f32::from(papers[i]), f32::from(peaks[i]));
            let (smooth, sharp) = (f32::from(depths[i]), paper - f32::from(greys[i]));
            let main = self.darkness * paper;
            // The greatest of many noisy pixels overstates the ink, and the least understates it.
            let (most, inside) =
                (greater(peak - 1.5 * grain, 1.0), f32::from(flats[i]) + 0.5 * grain);
            let level = most / main;
            let flatness = greater(ramp(inside / most, FLAT), f32::from(level > 1.0));
            let as_thin = lesser(level * (1.0 + FAINT_CURVE * level), 1.0);
            let as_flat = 1.0 + (level - 1.0) * ramp((level - 1.0).abs(), SAME_INK);
            let stands_out =
                (smooth > greater(0.5 * least, OUTSKIRTS * main)) & (level >= self.palest);
            let palest = lesser(main, if stands_out { 1.6 * least } else { 255.0 });
            let ink = greater(main * (as_thin + (as_flat - as_thin) * flatness), palest);
            let cover = to_byte(255.0 * if ink < noisy { smooth } else { sharp } / ink);
            covers[i] = cover & mask(peak > 0.0);
            strokes[i] = to_byte(ink)
                | !mask((covers[i] >= 128) & (ink < PALER * main) & (ink > 2.0 * least));
            areas[i] = strokes[i] | !mask(flatness >= 1.0);
        }
        [covers, strokes, areas]
    }

    /// A pale ink that meets a dark one is measured against it for its last few pixels, and would
    /// stop short. Unlike the rest of the dark ink's flank, those pixels form a ridge, or for an
    /// area have no paper near.
    #[inline(always)]
    fn bridge(&self, y: usize, [strokes, areas, peaks, cores]: [&[u8]; 4], out: &mut [u8]) {
        let (straight, slanted) = (self.core as isize + 1, (self.core as isize * 3 + 5) / 4);
        let sides = [(straight, 0), (0, straight), (slanted, slanted), (slanted, -slanted)];
        let (depth, width) = (&self.scan.depth, out.len());
        for x in starts(width) {
            let strokes = stretch(strokes, x);
            if strokes == [255; STRETCH] {
                continue;
            }
            let shifted = |dx: isize, dy: isize| {
                let y = y.saturating_add_signed(dy).min(depth.height - 1);
                match depth.row(y).get(x.wrapping_add_signed(dx)..).and_then(<[u8]>::first_chunk) {
                    Some(whole) => *whole,
                    None => std::array::from_fn(|i| depth.at((x + i) as isize + dx, y as isize)),
                }
            };
            let mut beside = [255; STRETCH];
            for (dx, dy) in sides {
                let (one, other): ([u8; STRETCH], _) = (shifted(dx, dy), shifted(-dx, -dy));
                (0..STRETCH).for_each(|i| beside[i] = one[i].midpoint(other[i]).min(beside[i]));
            }
            let (depths, areas, peaks) = (shifted(0, 0), stretch(areas, x), stretch(peaks, x));
            let (cores, mut covers) = (stretch(cores, x), stretch(out, x));
            for i in 0..STRETCH {
                let ink = f32::from(strokes[i]);
                let as_stroke = RIDGE_GAIN * f32::from(depths[i].saturating_sub(beside[i])) / ink;
                let as_area = f32::from(cores[i]) / f32::from(areas[i]);
                let own = f32::from(covers[i]);
                // Past half ink the dark stroke's own shoulder is a ridge too.
                let ridge =
                    if (own < 128.0) & (as_stroke > LEAST_RIDGE) { 255.0 * as_stroke } else { 0.0 };
                let cover = to_byte(greater(lesser(own + ridge, MOST_BRIDGED), 255.0 * as_area));
                let outshone = (depths[i] > strokes[i] / 2) & (ink < PALER * f32::from(peaks[i]));
                covers[i] = covers[i].max(cover & mask(outshone));
            }
            put(out, x, width, &covers);
        }
    }
}

/// Where the stretches of a row start. The last steps back to be whole, if the row is that wide.
fn starts(width: usize) -> impl Iterator<Item = usize> {
    (0..width).step_by(STRETCH).map(move |x| x.min(width.saturating_sub(STRETCH)))
}

/// Pixels from `x` on, and zeros past the end.
#[inline(always)]
fn stretch(row: &[u8], x: usize) -> [u8; STRETCH] {
    match row[x..].first_chunk() {
        Some(whole) => *whole,
        None => std::array::from_fn(|i| row.get(x + i).copied().unwrap_or(0)),
    }
}

/// Stores a stretch in rows of some width.
#[inline(always)]
fn put(rows: &mut [u8], at: usize, width: usize, values: &[u8; STRETCH]) {
    match width {
        STRETCH.. => rows[at..at + STRETCH].copy_from_slice(values),
        _ => rows[at..at + width].copy_from_slice(&values[..width]),
    }
}

#[inline(always)]
fn mask(on: bool) -> u8 {
    u8::from(on).wrapping_neg()
}

/// Unlike `f32::max`, one instruction, as it need not look for NaN.
#[inline(always)]
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Rounds and clamps. Adding 2²³ leaves the integer in the low bits, which unlike a cast
/// compiles to vector instructions.
#[inline(always)]
fn to_byte(value: f32) -> u8 {
    (value.clamp(0.0, 255.0) + 8_388_608.0).to_bits() as u8
}
