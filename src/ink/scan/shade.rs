//! Turns the grey levels of the marks that are ink into coverage.
//!
//! An edge lies halfway between what is on its two sides: the ground just outside the marks,
//! whatever shadow or show-through lies on it, and the ink just inside.

use std::f32::consts::TAU;

use super::crest;
use super::deblur::{self, Blurred};
use super::gauge::ScanGauge;
use super::marks::Marks;
use super::profile::Edges;
use crate::image::{Bits, Plane, to_byte};
use crate::ink::{Coverage, Faint, Hints, Ink, Tint, along};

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

/// An ink with less contrast than this many times the noise is read from the smoothed image.
const NOISY_CONTRAST: f32 = 10.0;

/// Ink paler than the first share and noisier than the second is grainy, as pencil is.
const PENCIL: (f32, f32) = (0.5, 0.025);

/// Strokes with over this blur in pixels and under this width in blurs are all edge, as a soft
/// brush's are. They show no corner, so their outline is drawn where they have half their ink.
const SOFT: (f32, f32) = (1.6, 4.0);

/// The shares of its blur and of its noise that coverage has once the blur is undone. Straight edges
/// come out sharper than that, but corners do not.
const DEBLURRED: (f32, f32) = (0.7, 1.2);

/// Pixels by which a sharp tip may stand out from its blurred mark.
const TIPS: usize = 2;

/// The ink, its tint if the hints ask for that, and its contrast in levels.
pub(super) fn ink(
    grey: &Plane,
    smooth: &Plane,
    marks: &Marks,
    gauge: &ScanGauge,
    hints: Hints,
) -> (Ink, Option<Tint>, f32) {
    let (reach, kept, faint) = (gauge.reach(), &marks.kept, hints.faint);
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
    let tint = hints.keeps_tint.then(|| tint(grey, marks, reach, &edges));

    let inks = inks([grey, &ground, &depth], kept, gauge, edges.darkness, faint);
    // The palest ink nearby decides, so a pale stroke or colour runs on into a dark one.
    let palest = inks.within(kept, 255).eroded(reach + 1);
    let inks = inks.surface(reach, |y, known| kept.paint(y, known));
    let noisy = NOISY_CONTRAST * gauge.noise;
    let coverage = |grey: &Plane, near: &Bits| {
        let cover = Plane::zip(
            [grey, &ground, &depth, &inks, &palest],
            #[inline(always)]
            |bytes| {
                let [level, ground, smooth, own, palest] = bytes.map(f32::from);
                let ink = if OVER_PALEST * palest < own { OVER_PALEST * palest } else { own };
                to_byte(255.0 * if ink < noisy { smooth } else { ground - level } / (ink + 0.001))
            },
        );
        let mut cover = cover.within(near, 0);
        let rows = cover.data.to_mut().chunks_exact_mut(grey.width);
        rows.enumerate().for_each(|(y, row)| marks.filled.paint(y, row));
        cover
    };
    let (seen, mut noise, mut blur) = (coverage(grey, &near), edges.noise, edges.blur);
    let is_pencil = edges.darkness < PENCIL.0 && noise > PENCIL.1 && !edges.aliased;
    let is_soft = blur > SOFT.0 && gauge.stroke < SOFT.1 * gauge.blur;
    let steps = if is_pencil || is_soft || edges.aliased { 0 } else { deblur::steps(blur, noise) };
    let mut cover = if steps > 0 {
        let sharp =
            Blurred { grey, ground: &ground, deepest: &inks, marks: kept, blur }.undone(steps);
        (blur, noise) = (DEBLURRED.0 * blur, DEBLURRED.1 * noise);
        let mut sharp = coverage(&sharp, &kept.dilated(TIPS));
        if faint == Some(Faint::Drop) {
            // What is pale beside a stroke is then a paler ink, and no hairline that the blur has spread.
            let most = seen.within(&kept.clone().inverse(), 255);
            sharp = Plane::zip([&sharp, &most], |[sharp, most]| sharp.min(most));
        }
        deblur::without_new_cuts(&deblur::without_new_specks(&sharp, &seen), &seen)
    } else {
        seen.clone()
    };
    crest::raise(&mut cover, [&seen, &depth], kept, core(gauge), steps > 0);
    if is_pencil {
        (cover, noise) = (along::evened(&cover), along::NOISE_LEFT * noise);
    }
    if edges.aliased {
        return (Ink::bilevel(cover.bits(|level| level >= 128)), tint, edges.contrast);
    }
    if is_soft {
        (cover, noise, blur) = (hardened(&cover), noise * blur * TAU.sqrt(), 0.0);
    }
    let ink = Ink::clean(grey.width, grey.height, Coverage::Grey(cover.data.into_owned()));
    // Smoothing widened a fine stroke by a pixel.
    let speck = ((gauge.stroke - 1.0) / 2.0).min(2.3 * gauge.blur).powi(2).into();
    (Ink { noise: noise.into(), blur: blur.into(), speck, ..ink }, tint, edges.contrast)
}

/// The darkness of every pixel over that of the main ink. A hairline may be too faint to be kept as
/// a mark, so those that were dropped are not taken for paper either.
fn tint(grey: &Plane, marks: &Marks, reach: usize, edges: &Edges) -> Tint {
    let bare = marks.kept.clone().with(&marks.dropped).dilated(reach + 1).inverse();
    let paper = grey.surface(2 * reach + 4, |y, known| bare.paint(y, known));
    let levels = Plane::zip([grey, &paper], |[level, paper]| {
        Tint::level((1.0 - f32::from(level) / f32::from(paper.max(1))) / edges.darkness)
    });
    Tint { levels, blur: edges.blur }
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
