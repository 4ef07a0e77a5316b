//! Tells a solid from a shadow, among the dark areas that are wider than the strokes.
//!
//! A solid has a sharp edge. So have the table round a page and a grey panel with writing on it,
//! which are paper.

use std::iter::{successors, zip};

use rayon::prelude::*;

use crate::image::{Bits, Patches, Plane};
use crate::ink::Faint;

/// The least step of a solid's edge, as a share of the paper's light.
const LEAST_STEP: f32 = 0.08;

/// A step is sharp if this share of its fall over four reaches lies within one and a half, and a
/// solid is sharp along this share of its border.
const SHARP: f32 = 0.6;

/// A dark area with this share of its border on the page's own is what surrounds the page. A strip
/// along one side has nearly half, and a silhouette that stands on that side less.
pub(super) const SURROUND: f32 = 0.4;

/// A dark area is paper if this share of it is writing, which is darker on it than it is itself.
const WRITTEN: f32 = 0.02;

/// Sums over a dark area and over its border.
#[derive(Clone, Default)]
struct Area {
    border: f32,
    framed: f32,
    sharp: f32,
    /// The level outside, summed along the sharp border.
    outside: f32,
    pixels: f32,
    light: f32,
    bare: f32,
    flat: f32,
    written: f32,
}

impl Area {
    fn is_sharp(&self) -> bool {
        self.sharp > SHARP * (self.border - self.framed).max(self.border / 8.0)
    }

    fn is_flat(&self) -> bool {
        self.flat > 0.7 * self.pixels && self.pixels > 16.0
    }

    fn is_written(&self) -> bool {
        let pixels = self.pixels;
        self.light > 0.45 * pixels && 2.0 * self.bare > pixels && self.written > WRITTEN * pixels
    }
}

/// The dark areas of a closing that have a sharp edge: those that are ink, those that surround the
/// page, and whether any is flat artwork. Each is looked for at every level that could part it from
/// the paper.
pub(super) fn find(
    smooth: &Plane,
    closed: &Plane,
    reach: usize,
    page: &Bits,
    faint: Option<Faint>,
) -> (Bits, Bits, bool) {
    let (darkest, lightest) = closed.extremes();
    let step = |&level: &f32| Some(level - LEAST_STEP * level.max(128.0));
    let levels = successors(step(&lightest.into()), step).take_while(|&l| l > darkest.into());
    let inner = page.inner();
    let at_level = |level: f32| {
        let level = level as u8;
        let dark = closed.bits(|value| value <= level).within(page);
        let patches = Patches::of(&dark, true);
        let areas = measure(&patches, &dark, [smooth, closed], reach as isize, &inner);
        let is_framed = |area: &Area| area.framed > SURROUND * area.border;
        let is_surround = |a: &Area| is_framed(a) && !a.is_flat() && faint != Some(Faint::Keep);
        let is_shape = |area: &Area| area.is_sharp() && (area.is_flat() || !area.is_written());
        let kinds: Vec<_> = areas.iter().map(|a| is_shape(a).then(|| is_surround(a))).collect();
        let shapes = patches.runs.into_iter().filter_map(|run| Some((kinds[run.patch]?, run)));
        (shapes.collect::<Vec<_>>(), areas.iter().any(Area::is_flat))
    };
    let found: Vec<_> =
        levels.collect::<Vec<_>>().into_par_iter().with_max_len(1).map(at_level).collect();
    let [mut solids, mut ground] = [(); 2].map(|()| Bits::new(closed.width, closed.height));
    for (is_surround, run) in found.iter().flat_map(|level| &level.0) {
        if *is_surround { &mut ground } else { &mut solids }.fill(run.y, run.xs.clone());
    }
    (solids, ground, found.iter().any(|level| level.1))
}

/// The borders of the patches of `dark`, and the insides of those that are sharp. `inner` is the page
/// without its own border.
fn measure(
    patches: &Patches,
    dark: &Bits,
    planes: [&Plane; 2],
    reach: isize,
    inner: &Bits,
) -> Vec<Area> {
    let [smooth, closed] = planes;
    let mut areas = patches.tally(|area: &mut Area, run| {
        run.border(dark).for_each(|x| {
            let fall_over = |by: isize| {
                let at = |i, j| closed.at(x as isize + i, run.y as isize + j);
                let [a, b, c, d] = [at(by, 0), at(-by, 0), at(0, by), at(0, -by)];
                let top = a.max(b).max(c).max(d);
                (f32::from(top - a.min(b).min(c).min(d)), f32::from(top))
            };
            area.border += 1.0;
            if !inner.get(x as i32, run.y as i32) {
                area.framed += 1.0;
                return;
            }
            let (fall, top) = fall_over(3 * reach / 2);
            if fall > LEAST_STEP * top.max(64.0) && fall > SHARP * fall_over(4 * reach).0 {
                (area.sharp, area.outside) = (area.sharp + 1.0, area.outside + top);
            }
        });
    });
    for run in patches.runs.iter().step_by(3) {
        let area = &mut areas[run.patch];
        if !area.is_sharp() {
            continue;
        }
        let (xs, outside) = (run.xs.clone(), area.outside / area.sharp);
        let [mut pixels, mut flat, mut sum, mut bare, mut written] = [0u32; 5];
        for (&own, &closed) in
            zip(&smooth.row(run.y)[xs.clone()], &closed.row(run.y)[xs]).step_by(3)
        {
            (pixels, sum) = (pixels + 1, sum + u32::from(closed));
            let (own, closed) = (f32::from(own), f32::from(closed));
            flat += u32::from(closed - own <= 1.0);
            bare += u32::from(own > 0.88 * closed);
            written += u32::from((own * outside < closed * closed) & (own < 0.75 * closed));
        }
        area.pixels += pixels as f32;
        area.flat += flat as f32;
        area.light += sum as f32 / outside;
        area.bare += bare as f32;
        area.written += written as f32;
    }
    areas
}
