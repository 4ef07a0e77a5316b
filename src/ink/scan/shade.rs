//! Turns depth into coverage, by the darkness that the ink has at each place.
//!
//! That is the main ink's darkness wherever it can be, as it is measured best. A stroke too faint
//! for it, and a flat area that is plainly paler or darker, are measured against themselves.

use std::ops::Range;

use super::Scan;
use super::edge::Edges;
use super::marks::PALEST_INK;
use crate::ink::Bits;
use crate::ink::plane::Plane;

/// A thin stroke that peaks at `r` times the main ink is given the darkness `r (a + b r)`, up to
/// the main ink's at r = 0.72. A faint stroke then peaks at nine tenths, and so has the width at
/// half its height; a hairline of the main ink keeps its true width.
const FAINT_CURVE: (f32, f32) = (1.1, 0.4);

/// An area is flat if its inside has the first share of its peak, and surely so at the second.
const FLAT: (f32, f32) = (0.8, 0.92);

/// A flat area within the first share of the main ink is that ink, and past the second is not.
const SAME_INK: (f32, f32) = (0.08, 0.16);

/// An ink with less contrast than this many times the noise is read from the smoothed image.
const NOISY_CONTRAST: f32 = 9.0;

/// An ink is paler than another, so that it breaks off beside it, under this share.
const PALER: f32 = 0.7;

/// Pixels that are skipped together when no mark is near them.
const STRETCH: usize = 32;

pub(super) fn coverage(scan: &Scan, edges: &Edges, marks: &Bits) -> Plane<'static> {
    let blur = edges.smoothed_blur();
    let shader = Shader {
        scan,
        darkness: edges.darkness,
        reach: (2.3 * blur + 0.5).ceil() as usize,
        core: (1.4 * blur).ceil() as usize,
    };
    Plane::from_bands(scan.grey.width, scan.grey.height, |rows, out| shader.band(marks, rows, out))
}

struct Shader<'a> {
    scan: &'a Scan<'a>,
    darkness: f32,
    /// Pixels from an edge to where the ink has its full darkness.
    reach: usize,
    /// Half the width in pixels over which an area must keep its darkness to be flat.
    core: usize,
}

impl Shader<'_> {
    fn band(&self, marks: &Bits, rows: Range<usize>, out: &mut [u8]) {
        let (width, margin) = (marks.width(), self.reach + 2 * self.core);
        let around = rows.start.saturating_sub(margin)..marks.height().min(rows.end + margin);
        let mut depth = vec![0; width * around.len()];
        for (y, row) in around.clone().zip(depth.chunks_exact_mut(width)) {
            for run in marks.runs(y) {
                row[run.clone()].copy_from_slice(&self.scan.depth.row(y)[run]);
            }
        }
        let depth = Plane { width, height: around.len(), data: depth.into() };
        let peaks = depth.dilated(self.reach);
        let flats = depth.eroded(self.core).dilated(self.reach + self.core);
        // The contrast of the ink at the pixels that it covers, and 255 elsewhere.
        let mut inks = vec![255; out.len()];
        let lines = out.chunks_exact_mut(width).zip(inks.chunks_exact_mut(width));
        for (y, (out, inks)) in rows.clone().zip(lines) {
            let (peaks, flats) = (peaks.row(y - around.start), flats.row(y - around.start));
            for x in (0..width).step_by(STRETCH) {
                let part = x..width.min(x + STRETCH);
                if peaks[part.clone()].iter().fold(0, |any, peak| any | peak) != 0 {
                    let scan = self.scan;
                    let rows =
                        [scan.grey.row(y), scan.paper.row(y), scan.depth.row(y), peaks, flats];
                    let rows = rows.map(|row| &row[part.clone()]);
                    self.shade(rows, &mut out[part.clone()], &mut inks[part]);
                }
            }
        }
        let inks = Plane { width, height: rows.len(), data: inks.into() }.eroded(self.reach);
        for (y, out) in rows.clone().zip(out.chunks_exact_mut(width)) {
            self.bridge(y, inks.row(y - rows.start), peaks.row(y - around.start), out);
        }
    }

    #[inline]
    fn shade(
        &self,
        [greys, papers, depths, peaks, flats]: [&[u8]; 5],
        out: &mut [u8],
        inks: &mut [u8],
    ) {
        let ramp =
            |value: f32, (from, to): (f32, f32)| ((value - from) / (to - from)).clamp(0.0, 1.0);
        let (grain, least) = (self.scan.grain, self.scan.least_depth());
        let noisy = NOISY_CONTRAST * self.scan.noise;
        for i in 0..out.len() {
            let (paper, peak) = (f32::from(papers[i]), f32::from(peaks[i]));
            let main = self.darkness * paper;
            // The greatest of many noisy pixels overstates the ink, and the least understates it.
            let level = (peak - grain).max(1.0) / main;
            let flatness = ramp((f32::from(flats[i]) + 2.0 * grain) / peak.max(1.0), FLAT);
            let as_thin = (level * (FAINT_CURVE.0 + FAINT_CURVE.1 * level)).min(1.0);
            let as_flat = 1.0 + (level - 1.0) * ramp((level - 1.0).abs(), SAME_INK);
            let share =
                if level > 1.0 { as_flat } else { as_thin + (as_flat - as_thin) * flatness };
            let ink = if peak >= least && level >= PALEST_INK { share * main } else { main };
            let depth =
                if ink < noisy { f32::from(depths[i]) } else { paper - f32::from(greys[i]) };
            let cover = if peak > 0.0 { 255.0 * depth / ink + 0.5 } else { 0.0 };
            out[i] = cover as u8;
            inks[i] = if cover >= 128.0 && share < PALER { ink as u8 } else { 255 };
        }
    }

    /// A pale stroke that meets a dark one is measured against it for its last few pixels, and
    /// would stop short. Those pixels form a ridge, which the dark stroke's own flank does not.
    fn bridge(&self, y: usize, inks: &[u8], peaks: &[u8], out: &mut [u8]) {
        if inks.iter().fold(255, |all, ink| all & ink) == 255 {
            return;
        }
        let (straight, slanted) = (self.core as isize + 1, (self.core as isize * 3 + 5) / 4);
        for (x, &depth) in self.scan.depth.row(y).iter().enumerate() {
            let ink = f32::from(inks[x]);
            if depth <= inks[x] / 2 || out[x] >= 192 || ink >= PALER * f32::from(peaks[x]) {
                continue;
            }
            let at = |dx: isize, dy: isize| self.scan.depth.at(x as isize + dx, y as isize + dy);
            let sides = [(straight, 0), (0, straight), (slanted, slanted), (slanted, -slanted)];
            let beside = sides.map(|(dx, dy)| at(dx, dy).max(at(-dx, -dy)));
            let ridge = depth.saturating_sub(beside.into_iter().min().unwrap_or(depth));
            out[x] = out[x].max((1.25 * 255.0 * f32::from(ridge) / ink) as u8);
        }
    }
}
