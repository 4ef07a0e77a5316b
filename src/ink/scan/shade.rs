//! Turns the grey levels of the marks that are ink into coverage.
//!
//! An edge lies halfway between what is on its two sides: the ground just outside the marks,
//! whatever shadow or show-through lies on it, and the ink just inside.

use super::gauge::Gauge;
use super::marks::Marks;
use super::profile::Edges;
use super::{along, t};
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

/// An ink with less contrast than this many times the noise is read from the smoothed image.
const NOISY_CONTRAST: f32 = 10.0;

/// Ink paler than the first share and noisier than the second is grainy, as pencil is.
const PENCIL: (f32, f32) = (0.5, 0.06);

/// The share of such noise that is left after evening the strokes.
const EVENED_NOISE: f32 = 0.7;

/// The ink, and its contrast in levels.
pub(super) fn ink(
    grey: &Plane,
    smooth: &Plane,
    marks: &Marks,
    gauge: &Gauge,
    faint: Option<Faint>,
) -> (Ink, f32) {
    let (reach, kept) = (gauge.reach(), &marks.kept);
    let near = kept.dilated(reach + t("NEAR", 0.0) as usize);
    let bare = near.clone().inverse();
    let ground = grey.surface(reach + t("GS", 2.0) as usize, |y, known| bare.paint(y, known));
    super::dump("ground", &ground);
    let depth = Plane::zip([smooth, &ground], |[level, ground]| ground.saturating_sub(level));
    let edges = Edges::measure(grey, &ground, &depth, kept, gauge);

    // Smoothing flattens a fine line, so a pixel that is deeper by more than noise counts.
    let slack = (2.0 * gauge.noise) as u8;
    let crests = Plane::zip([grey, &ground, &depth], |[level, ground, depth]| {
        depth.max(ground.saturating_sub(level).saturating_sub(slack))
    });
    let peaks = crests.within(kept, 0).dilated(reach + t("PK", 0.0) as usize);
    let core = (1.4 * gauge.blur).ceil() as usize;
    let flats = depth.eroded(core).dilated(reach + core);
    let (darkness, grain) = (edges.darkness, 0.375 * gauge.noise);
    let (fa, fc) = (t("FA", 1.0), t("FC", FAINT_CURVE));
    let palest = if faint == Some(Faint::Drop) { 0.8 } else { 0.0 };
    let inks = Plane::zip([&ground, &peaks, &flats], #[inline(always)] |bytes| {
        let [ground, peak, flat] = bytes.map(f32::from);
        let ramp = |value: f32, (from, to): (f32, f32)| ((value - from) * (1.0 / (to - from))).clamp(0.0, 1.0);
        // The greatest of many noisy pixels overstates the ink, and the least understates it.
        let (main, most) = (darkness * ground + 0.01, (peak - 1.5 * grain).clamp(1.0, 255.0));
        let level = most / main;
        let flatness = (ramp((flat + 0.5 * grain) / most, FLAT) + f32::from(level > 1.0)).clamp(0.0, 1.0);
        let as_thin = (level * (fa + fc * level)).clamp(0.0, 1.0);
        let as_flat = 1.0 + (level - 1.0) * ramp((level - 1.0).abs(), SAME_INK);
        let share = as_thin + (as_flat - as_thin) * flatness;
        to_byte(main * if share < palest { palest } else { share })
    });
    drop((crests, peaks, flats));
    // The palest ink nearby decides, so a pale stroke or colour runs on into a dark one.
    let palest = inks.within(kept, 255).eroded(reach + t("BR", 1.0) as usize);
    let paler = 1.0 / t("PALER", 0.75);
    let inks = inks.surface(reach + t("IS", 0.0) as usize, |y, known| kept.paint(y, known));
    super::dump("inks", &inks);
    let noisy = NOISY_CONTRAST * gauge.noise;
    let cover = Plane::zip([grey, &ground, &depth, &inks, &palest], #[inline(always)] |bytes| {
        let [level, ground, smooth, own, palest] = bytes.map(f32::from);
        let ink = if paler * palest < own { paler * palest } else { own };
        to_byte(255.0 * if ink < noisy { smooth } else { ground - level } / (ink + 0.001))
    });
    let (mut cover, mut noise) = (cover.within(&kept.dilated((reach as f32 + t("TIGHT", 0.0)).max(1.0) as usize), 0), edges.noise);
    let rows = cover.data.to_mut().chunks_exact_mut(grey.width);
    rows.enumerate().for_each(|(y, row)| marks.filled.paint(y, row));
    join(&mut cover, &depth, &kept.dilated(t("SD", 0.0) as usize), core + t("SC", 0.0) as usize);
    let (lo, hi) = (t("LO", 0.0) as u8, t("HI", 255.0) as u8);
    let (inner, outer) = (kept.clone().eroded(t("LOR", 1.0) as usize), kept.dilated(t("HIR", 1.0) as usize).inverse());
    for (y, row) in cover.data.to_mut().chunks_exact_mut(grey.width).enumerate() {
        inner.runs(y).for_each(|run| row[run].iter_mut().for_each(|c| *c = lo.max(*c)));
        outer.runs(y).for_each(|run| row[run].iter_mut().for_each(|c| *c = hi.min(*c)));
    }
    if edges.darkness < PENCIL.0 && noise > PENCIL.1 && !edges.aliased && t("EVEN", 1.0) > 0.0 {
        (cover, noise) = (along::evened(&cover), EVENED_NOISE * noise);
    }
    super::dump("cover", &cover);
    if std::env::var("DUMP").is_ok() { eprintln!("darkness {} blur {} noise {} aliased {}", edges.darkness, edges.blur, edges.noise, edges.aliased); }
    if edges.aliased {
        return (Ink::bilevel(cover.bits(|level| level >= 128)), edges.contrast);
    }
    let ink = Ink::clean(grey.width, grey.height, Coverage::Grey(cover.data.into_owned()));
    (Ink { noise: noise.into(), blur: edges.blur.into(), ..ink }, edges.contrast)
}

/// A hairline is too thin to reach half ink anywhere, and would fall into pieces. Around each pixel
/// of its crest the levels are scaled up until it holds together.
fn join(cover: &mut Plane, depth: &Plane, kept: &Bits, core: usize) {
    let (crest, ridge, top, cap) = (t("CR", 160.0), t("RG", 0.7), t("TP", 0.95), t("CAP", 1.1));
    let (straight, slanted) = (core as isize, (core as isize * 3 + 2) / 4);
    let before = cover.data.to_vec();
    let (width, height, cover) = (cover.width, cover.height, cover.data.to_mut());
    for (x, y) in (0..height).flat_map(|y| kept.runs(y).flatten().map(move |x| (x, y))) {
        if f32::from(before[y * width + x]) >= crest {
            continue;
        }
        let at = |i: isize, j: isize| f32::from(depth.at(x as isize + i, y as isize + j));
        let own = at(0, 0);
        let is_crest = |(i, j, by): (isize, isize, isize)| {
            own >= top * at(i, j).max(at(-i, -j)) && at(by * i, by * j).midpoint(at(-by * i, -by * j)) < ridge * own
        };
        if [(1, 0, straight), (0, 1, straight), (1, 1, slanted), (1, -1, slanted)].into_iter().any(is_crest) {
            for y in y.saturating_sub(1)..height.min(y + 2) {
                for i in y * width + x.saturating_sub(1)..y * width + width.min(x + 2) {
                    cover[i] = cover[i].max(to_byte(crest * (f32::from(depth.data[i]) / own).min(cap)));
                }
            }
        }
    }
}
