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
    let at_level = |level: f32| {
        let dark = closed.bits(|value| value <= level as u8).within(page);
        let patches = Patches::of(&dark, true);
        let areas = measure(&patches, &dark, [smooth, closed], reach as isize, page);
        let is_framed = |area: &Area| area.framed > SURROUND * area.border;
        let is_surround = |a: &Area| is_framed(a) && !a.is_flat() && faint != Some(Faint::Keep);
        let is_shape = |area: &Area| area.is_sharp() && (area.is_flat() || !area.is_written());
        let select =
            |is: bool| patches.select(|i| is_shape(&areas[i]) && is_surround(&areas[i]) == is);
        (select(false), select(true), areas.iter().any(Area::is_flat))
    };
    let none = Bits::new(closed.width, closed.height);
    levels.collect::<Vec<_>>().into_par_iter().map(at_level).reduce(
        || (none.clone(), none.clone(), false),
        |all, some| (all.0.with(&some.0), all.1.with(&some.1), all.2 | some.2),
    )
}

/// The borders of the patches of `dark`, and the insides of those that are sharp.
fn measure(
    patches: &Patches,
    dark: &Bits,
    planes: [&Plane; 2],
    reach: isize,
    page: &Bits,
) -> Vec<Area> {
    let [smooth, closed] = planes;
    let mut areas = patches.tally(|area: &mut Area, run| {
        for x in run.border(dark) {
            let [(fall, top), (whole, _)] = [3 * reach / 2, 4 * reach].map(|by| {
                let at = |(i, j)| f32::from(closed.at(x as isize + i, run.y as isize + j));
                let [a, b, c, d] = [(by, 0), (-by, 0), (0, by), (0, -by)].map(at);
                let top = a.max(b).max(c).max(d);
                (top - a.min(b).min(c).min(d), top)
            });
            area.border += 1.0;
            if is_framed(page, x, run.y) {
                area.framed += 1.0;
            } else if fall > (SHARP * whole).max(LEAST_STEP * top.max(64.0)) {
                (area.sharp, area.outside) = (area.sharp + 1.0, area.outside + top);
            }
        }
    });
    for run in patches.runs.iter().step_by(3) {
        let area = &mut areas[run.patch];
        let (xs, outside) =
            (if area.is_sharp() { run.xs.clone() } else { 0..0 }, area.outside / area.sharp);
        for (&own, &closed) in
            zip(&smooth.row(run.y)[xs.clone()], &closed.row(run.y)[xs]).step_by(3)
        {
            let (own, closed) = (f32::from(own), f32::from(closed));
            area.pixels += 1.0;
            area.flat += f32::from(closed - own <= 1.0);
            area.light += closed / outside;
            area.bare += f32::from(own > 0.88 * closed);
            area.written += f32::from(own < (closed / outside).min(0.75) * closed);
        }
    }
    areas
}

/// Whether a pixel lies on the page's own border.
pub(super) fn is_framed(page: &Bits, x: usize, y: usize) -> bool {
    [(1, 0), (-1, 0), (0, 1), (0, -1)].iter().any(|(i, j)| !page.get(x as i32 + i, y as i32 + j))
}
