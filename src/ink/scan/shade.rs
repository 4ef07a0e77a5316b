//! Turns the grey levels of the marks that are ink into coverage.
//!
//! An edge lies halfway between what is on its two sides: the ground just outside the marks,
//! whatever shadow or show-through lies on it, and the ink just inside.

use std::f32::consts::TAU;

use super::along;
use super::gauge::ScanGauge;
use super::marks::Marks;
use super::profile::Edges;
use crate::image::{Bits, Plane, to_byte};
use crate::ink::{Coverage, Faint, Ink};

/// A thin stroke that peaks at `r` times the main ink is given the darkness `r (1 + c r)` with
/// this c, which reaches the main ink's at r = 0.73. A faint stroke then has the width at half its
/// own height, and a hairline of the main ink keeps its true width.
const FAINT_CURVE: f32 = 0.5;

/// An area is flat if its inside has the first share of its peak, and surely so at the second.
const FLAT: (f32, f32) = (0.8, 0.92);

/// A flat area within the first share of the main ink is that ink, and past the second is not.
const SAME_INK: (f32, f32) = (0.08, 0.16);

/// An ink is at most this many times as dark as the palest that it touches.
const OVER_PALEST: f32 = 1.25;

/// The coverage, out of 255, to which the crest of a hairline is raised.
const CREST: f32 = 160.0;

/// A line is a hairline if its depth falls under this share within the blur, to both sides.
const RIDGE: f32 = 0.7;

/// An ink with less contrast than this many times the noise is read from the smoothed image.
const NOISY_CONTRAST: f32 = 10.0;

/// Ink paler than the first share and noisier than the second is grainy, as pencil is.
const PENCIL: (f32, f32) = (0.5, 0.025);

/// The share of such noise that is left after evening the strokes.
const EVENED_NOISE: f32 = 0.7;

/// Strokes with over this blur in pixels and under this width in blurs are all edge, as a soft
/// brush's are. They show no corner, so their outline is drawn where they have half their ink.
const SOFT: (f32, f32) = (1.2, 4.0);

/// The ink, and its contrast in levels.
pub(super) fn ink(
    grey: &Plane,
    smooth: &Plane,
    marks: &Marks,
    gauge: &ScanGauge,
    faint: Option<Faint>,
) -> (Ink, f32) {
    let (reach, kept) = (gauge.reach(), &marks.kept);
    let near = kept.dilated(reach);
    let bare = near.clone().inverse();
    let mut ground = grey.surface(reach + 3, |y, known| bare.paint(y, known));
    if gauge.is_painted && 200 * marks.dropped.clone().eroded(1).count() > kept.count() {
        // A drop shadow is narrow, and darkest against the ink.
        let shadows = grey.surface(2, |y, known| marks.dropped.paint(y, known));
        let shadows = shadows.within(&marks.dropped.dilated(2 * reach), 255);
        ground = Plane::zip([&ground, &shadows], |[ground, shadow]| ground.min(shadow));
    }
    let depth = Plane::zip([smooth, &ground], |[level, ground]| ground.saturating_sub(level));
    let edges = Edges::measure(grey, &ground, &depth, kept, gauge);

    let inks = inks([grey, &ground, &depth], kept, gauge, edges.darkness, faint);
    // The palest ink nearby decides, so a pale stroke or colour runs on into a dark one.
    let palest = inks.within(kept, 255).eroded(reach + 1);
    let inks = inks.surface(reach, |y, known| kept.paint(y, known));
    let noisy = NOISY_CONTRAST * gauge.noise;
    let cover = Plane::zip(
        [grey, &ground, &depth, &inks, &palest],
        #[inline(always)]
        |bytes| {
            let [level, ground, smooth, own, palest] = bytes.map(f32::from);
            let ink = if OVER_PALEST * palest < own { OVER_PALEST * palest } else { own };
            to_byte(255.0 * if ink < noisy { smooth } else { ground - level } / (ink + 0.001))
        },
    );
    let (mut cover, mut noise, mut blur) = (cover.within(&near, 0), edges.noise, edges.blur);
    let rows = cover.data.to_mut().chunks_exact_mut(grey.width);
    rows.enumerate().for_each(|(y, row)| marks.filled.paint(y, row));
    join(&mut cover, &depth, kept, core(gauge));
    if edges.darkness < PENCIL.0 && noise > PENCIL.1 && !edges.aliased {
        (cover, noise) = (along::evened(&cover), EVENED_NOISE * noise);
    }
    if edges.aliased {
        return (Ink::bilevel(cover.bits(|level| level >= 128)), edges.contrast);
    }
    if blur > SOFT.0 && gauge.stroke < SOFT.1 * gauge.blur {
        (cover, noise, blur) = (hardened(&cover), noise * blur * TAU.sqrt(), 0.0);
    }
    let ink = Ink::clean(grey.width, grey.height, Coverage::Grey(cover.data.into_owned()));
    // Smoothing widened a fine stroke by a pixel.
    let speck = ((gauge.stroke - 1.0) / 2.0).min(2.3 * gauge.blur).powi(2).into();
    (Ink { noise: noise.into(), blur: blur.into(), speck, ..ink }, edges.contrast)
}

/// The coverage of the shape whose edge is where `cover` is half.
fn hardened(cover: &Plane) -> Plane<'static> {
    Plane::from_rows(cover.width, cover.height, |y, row| {
        for (x, to) in row.iter_mut().enumerate().filter(|&(x, _)| cover.row(y)[x] > 0) {
            let at = |i: isize, j: isize| f32::from(cover.at(x as isize + i, y as isize + j));
            let slope = (at(1, 0) - at(-1, 0)).hypot(at(0, 1) - at(0, -1)) / 2.0;
            *to = to_byte(127.5 + 255.0 * (at(0, 0) - 127.5) / slope.max(1.0));
        }
    })
}

/// Pixels from the middle of a stroke within which a hairline fades, and a flat area does not.
fn core(gauge: &ScanGauge) -> usize {
    (1.4 * gauge.blur).ceil() as usize
}

#[inline(always)]
fn ramp(at: f32, (from, to): (f32, f32)) -> f32 {
    ((at - from) * (to - from).recip()).clamp(0.0, 1.0)
}

/// How many levels darker than the ground the ink at each pixel is, where it covers it.
fn inks(
    planes: [&Plane; 3],
    kept: &Bits,
    gauge: &ScanGauge,
    darkness: f32,
    faint: Option<Faint>,
) -> Plane<'static> {
    let ([_, ground, depth], reach) = (planes, gauge.reach());
    // Smoothing flattens a fine line, so a pixel that is deeper by more than noise counts.
    let (slack, grain) = ((2.0 * gauge.noise) as u8, 0.375 * gauge.noise);
    let crests = Plane::zip(planes, |[level, ground, depth]| {
        depth.max(ground.saturating_sub(level).saturating_sub(slack))
    });
    let peaks = crests.within(kept, 0).dilated(reach + 1);
    let flats = depth.eroded(core(gauge)).dilated(reach + core(gauge));
    let palest = if faint == Some(Faint::Drop) { 0.8 } else { 0.0 };
    Plane::zip(
        [ground, &peaks, &flats],
        #[inline(always)]
        move |[ground, peak, flat]| {
            let (ground, peak, flat) = (f32::from(ground), f32::from(peak), f32::from(flat));
            // The greatest of many noisy pixels overstates the ink, and the least understates it.
            let (main, most) = (darkness * ground + 0.01, (peak - 1.5 * grain).clamp(1.0, 255.0));
            let level = most / main;
            let flatness = ramp((flat + 0.5 * grain) / most, FLAT) + f32::from(level > 1.0);
            let as_thin = (level * (1.0 + FAINT_CURVE * level)).clamp(0.0, 1.0);
            let as_flat = 1.0 + (level - 1.0) * ramp((level - 1.0).abs(), SAME_INK);
            let share = as_thin + (as_flat - as_thin) * flatness.clamp(0.0, 1.0);
            to_byte(main * if share < palest { palest } else { share })
        },
    )
}

/// A hairline is too thin to reach half ink anywhere, and would fall into pieces. Around each pixel
/// of its crest the levels are scaled up until it holds together.
fn join(cover: &mut Plane, depth: &Plane, kept: &Bits, core: usize) {
    let (straight, slanted) = (core as isize, (core as isize * 3 + 2) / 4);
    let across = [(1, 0, straight), (0, 1, straight), (1, 1, slanted), (1, -1, slanted)];
    let (before, width, height) = (cover.clone(), cover.width, cover.height);
    for (x, y) in (0..height).flat_map(|y| kept.runs(y).flatten().map(move |x| (x, y))) {
        if f32::from(before.row(y)[x]) >= CREST {
            continue;
        }
        let at = |i: isize, j: isize| f32::from(depth.at(x as isize + i, y as isize + j));
        let sharp = |i: isize, j: isize| f32::from(before.at(x as isize + i, y as isize + j));
        let (own, level) = (at(0, 0), sharp(0, 0).max(1.0));
        // Smoothing makes a crest of the gap between two small letters too.
        let is_gap = |(i, j, by): (isize, isize, isize)| {
            (1..=by).any(|k| level < RIDGE * sharp(k * i, k * j).min(sharp(-k * i, -k * j)))
        };
        let is_crest = |(i, j, by): (isize, isize, isize)| {
            let flanks = at(by * i, by * j).midpoint(at(-by * i, -by * j));
            let goes_on = at(by * j, -by * i).min(at(-by * j, by * i)) > 0.4 * own;
            own >= 0.95 * at(i, j).max(at(-i, -j)) && flanks < RIDGE * own && goes_on
        };
        if across.into_iter().any(is_crest) && !across.into_iter().any(is_gap) {
            for y in y.saturating_sub(1)..height.min(y + 2) {
                for i in y * width + x.saturating_sub(1)..y * width + width.min(x + 2) {
                    let [deep, inked] = [depth.data[i], before.data[i]].map(f32::from);
                    let share = (deep / own).min(inked / level).min(1.1);
                    cover.data.to_mut()[i] = cover.data[i].max(to_byte(CREST * share));
                }
            }
        }
    }
}
