//! Turns the grey levels of the marks that are ink into coverage, a tile at a time.
//!
//! An edge lies halfway between what is on its two sides: the ground just outside the marks,
//! whatever shadow or show-through lies on it, and the ink just inside.

use super::crest;
use super::deblur::{self, Blurred};
use super::gauge::ScanGauge;
use super::marks::Marks;
use super::profile::Edges;
use crate::image::{Bits, Plane, to_byte};
use crate::ink::Faint;
use crate::numeric::lanes::{less, more};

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

/// Pixels by which a sharp tip may stand out from its blurred mark.
const TIPS: usize = 2;

/// What all the tiles have in common.
pub(super) struct Shading<'a> {
    pub gauge: &'a ScanGauge,
    pub edges: &'a Edges,
    pub faint: Option<Faint>,
    /// The steps by which the blur is undone.
    pub steps: usize,
}

impl Shading<'_> {
    /// The `planes` are the image, its ground, and how much darker than that it is when smoothed.
    pub fn cover(&self, planes: [&Plane; 3], marks: &Marks) -> Plane<'static> {
        let (size, reach) = ([planes[0].width, planes[0].height], self.gauge.reach());
        // The reaches of the filters add up to this, and the finest grids of the inks' surface agree.
        let overlap = (2 * reach + 3 * core(self.gauge) + TIPS, 4 * reach);
        Plane::from_tiles(size, overlap, |region| {
            let kept = Some(marks.kept.part(region)).filter(|kept| !kept.is_blank())?;
            let parts = planes.map(|plane| plane.part(region));
            Some(self.of_tile(parts.each_ref(), &kept, &marks.filled.part(region).inverse()))
        })
    }

    fn of_tile(&self, planes: [&Plane; 3], kept: &Bits, unfilled: &Bits) -> Plane<'static> {
        let ([grey, ground, depth], &Self { gauge, edges, faint, steps }) = (planes, self);
        let (reach, noisy) = (gauge.reach(), NOISY_CONTRAST * gauge.noise);
        let local = inks(planes, kept, gauge, edges.darkness, faint);
        let inks = local.surface(reach, |y, known| kept.paint(y, known));
        // The palest ink nearby decides, so a pale stroke or colour runs on into a dark one.
        let palest = local.within(kept, 255).eroded(reach + 1);
        let coverage = |grey: &Plane, reach: usize| {
            let cover = Plane::zip(
                [grey, ground, depth, &inks, &palest],
                #[inline(always)]
                |[level, ground, smooth, own, palest]| {
                    let ink = less(OVER_PALEST * f32::from(palest), own.into());
                    let sharp = f32::from(ground) - f32::from(level);
                    to_byte(255.0 * if ink < noisy { smooth.into() } else { sharp } / (ink + 0.001))
                },
            );
            cover.within(&kept.dilated(reach), 0).within(unfilled, 255)
        };
        let seen = coverage(grey, reach);
        let mut cover = if steps > 0 {
            let blurred = Blurred { grey, ground, deepest: &inks, marks: kept, blur: edges.blur };
            let mut sharp = coverage(&blurred.undone(steps), TIPS);
            if faint == Some(Faint::Drop) {
                // What is pale beside a stroke is then a paler ink, and no hairline that the blur has spread.
                let most = seen.clone().within(&kept.clone().inverse(), 255);
                sharp = sharp.merged([&most], |sharp, [most]| sharp.min(most));
            }
            deblur::without_new_cuts(&deblur::without_new_specks(&sharp, &seen), &seen)
        } else {
            seen.clone()
        };
        crest::raise(&mut cover, [&seen, depth], kept, core(gauge), steps > 0);
        cover
    }
}

/// Pixels from the middle of a stroke within which a hairline fades, and a flat area does not.
fn core(gauge: &ScanGauge) -> usize {
    (1.4 * gauge.blur).ceil() as usize
}

/// The nearest share from 0 to 1.
#[inline(always)]
fn unit(value: f32) -> f32 {
    less(more(value, 0.0), 1.0)
}

#[inline(always)]
fn ramp(at: f32, (from, to): (f32, f32)) -> f32 {
    unit((at - from) * (to - from).recip())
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
            let (main, most) = (darkness * ground + 0.01, more(peak - 1.5 * grain, 1.0));
            let level = most / main;
            let flatness = ramp((flat + 0.5 * grain) / most, FLAT) + f32::from(level > 1.0);
            let as_thin = unit(level * (1.0 + FAINT_CURVE * level));
            let as_flat = 1.0 + (level - 1.0) * ramp((level - 1.0).abs(), SAME_INK);
            let share = as_thin + (as_flat - as_thin) * unit(flatness);
            to_byte(main * more(share, palest))
        },
    )
}
