//! Measures the paper, and how much darker than it each pixel is.
//!
//! The paper is a grey closing that is wider than the strokes, so it follows shadows and stains
//! however hard their edges are. It would sink into a solid too, so solids are found and spanned.

use rayon::prelude::*;

use super::gauge::Gauge;
use super::t;
use crate::image::{Bits, Patches, Plane, quantile, to_byte};
use crate::ink::Faint;

/// The least step of a solid's edge, as a share of the paper's light.
const LEAST_STEP: f32 = 0.08;

/// A step is sharp if it makes this share of its fall over three reaches within one, and a solid
/// is sharp along this share of its border.
const SHARP: f32 = 0.6;

/// A dark area with this share of its border on the page's own is what surrounds the page. A strip
/// along one side has nearly half, and a silhouette that stands on that side less.
pub(super) const SURROUND: f32 = 0.4;

/// A dark area is paper if this share of it is writing, which is darker on it than it is itself.
const WRITTEN: f32 = 0.02;

/// A page against its paper. Depths are shares of the paper's light, out of 255.
pub(super) struct Depth {
    pub depth: Plane<'static>,
    /// How deep the paper's own texture goes: about 2.5 of its standard deviations.
    pub grain: Plane<'static>,
    /// The usual depth of the main ink.
    pub main: f32,
    /// Whether there are solids of flat colour without grain, as only a computer paints them.
    pub is_artwork: bool,
    /// The middles of the solids.
    pub solids: Bits,
    /// Dark areas with sharp edges that were taken for paper.
    pub ground: Bits,
}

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

impl Depth {
    pub fn of(smooth: &Plane, gauge: &Gauge, page: &Bits, faint: Option<Faint>) -> Self {
        let (reach, radius) = (gauge.reach(), (t("WIN", 2.5) * gauge.stroke + 2.0 * gauge.blur) as usize);
        let radius = radius.min(smooth.width.max(smooth.height));
        let mut paper = smooth.dilated(radius).eroded(radius);
        let (solids, ground, is_artwork) = solids(smooth, &paper, reach, page, faint);
        super::dump("closed", &paper);
        super::dump_bits("solids", &solids);
        let open = solids.dilated(reach).inverse();
        if solids.count() > 0 {
            let spanned = paper.surface(radius, |y, known| open.paint(y, known));
            let spanned = spanned.within(&open.clone().inverse(), 0);
            paper = Plane::zip([&paper, &spanned], |[closed, spanned]| closed.max(spanned));
        }
        let depth = Plane::zip([smooth, &paper], |[level, paper]| {
            to_byte(255.0 * f32::from(paper.saturating_sub(level)) / f32::from(paper.max(1)))
        });
        let usual = |depth: &Plane| {
            let mut depths: Vec<f32> = gauge.entries.iter().map(|at| at.read(depth, at.foot)).collect();
            quantile(&mut depths, 0.5).unwrap_or_default()
        };
        // A closing rests on the lightest grains, so bare paper has a mean depth, which measures
        // its texture. A second mean leaves out the pale marks that the first took in.
        let bare = depth.bits({ let half = (t("BARE", 0.6) * usual(&depth)) as u8; move |d| d > half }).dilated(reach).inverse().within(&open);
        let side = (t("CELL", 1.0) * radius as f32) as usize;
        let rough = depth.surface(side, |y, known| bare.paint(y, known));
        let (k, c) = (t("GK", 2.5), t("GC", 2.0));
        let grain = depth.surface(side, |y, known| {
            bare.paint(y, known);
            for ((known, &depth), &rough) in known.iter_mut().zip(depth.row(y)).zip(rough.row(y)) {
                *known *= u8::from(f32::from(depth) <= k * f32::from(rough) + c);
            }
        });
        let depth = Plane::zip([&depth, &grain], |[depth, grain]| {
            to_byte(255.0 * f32::from(depth.saturating_sub(grain)) / f32::from((!grain).max(1)))
        });
        let is_artwork = is_artwork || gauge.noise < 0.3 && gauge.blur < t("AB", 0.95);
        Self { main: usual(&depth), depth, grain, is_artwork, solids, ground }
    }
}

/// The dark areas of a closing that have a sharp edge: those that are ink, those that are paper,
/// and whether any is flat artwork. Each is looked for at every level that could part it from
/// the paper.
fn solids(
    smooth: &Plane,
    closed: &Plane,
    reach: usize,
    page: &Bits,
    faint: Option<Faint>,
) -> (Bits, Bits, bool) {
    let (darkest, lightest) = closed.extremes();
    let step = |&level: &f32| Some(level - LEAST_STEP * level.max(128.0));
    let levels = std::iter::successors(step(&f32::from(lightest)), step);
    let levels: Vec<u8> = levels.take_while(|&l| l > f32::from(darkest)).map(|l| l as u8).collect();
    let (near, far) = (t("SN", 1.5) * reach as f32, t("SF", 4.0) * reach as f32);
    let at_level = |level: u8| {
        let dark = closed.bits(|value| value <= level).within(page);
        let patches = Patches::of(&dark, true);
        let mut areas = patches.tally(|area: &mut Area, run| {
            for (x, y) in run.border(&dark).map(|x| (x as isize, run.y as isize)) {
                let range = |by: isize| {
                    let near = [(by, 0), (-by, 0), (0, by), (0, -by)].map(|(i, j)| closed.at(x + i, y + j));
                    near.iter().fold((255f32, 0f32), |(low, high), &v| (low.min(v.into()), high.max(v.into())))
                };
                let (near, far) = (range(near as isize), range(far as isize));
                area.border += 1.0;
                if is_framed(page, x as usize, run.y) {
                    area.framed += 1.0;
                } else if near.1 - near.0 > (SHARP * (far.1 - far.0)).max(LEAST_STEP * near.1.max(64.0)) {
                    (area.sharp, area.outside) = (area.sharp + 1.0, area.outside + near.1);
                }
            }
        });
        let is_sharp = |area: &Area| area.sharp > SHARP * (area.border - area.framed);
        for run in patches.runs.iter().step_by(3) {
            let area = &mut areas[run.patch];
            if is_sharp(area) {
                let outside = area.outside / area.sharp;
                let pixels = smooth.row(run.y)[run.xs.clone()].iter().zip(&closed.row(run.y)[run.xs.clone()]);
                for (&own, &closed) in pixels.step_by(3) {
                    area.pixels += 1.0;
                    area.flat += f32::from(closed - own <= 1);
                    let (own, closed) = (f32::from(own), f32::from(closed));
                    area.light += closed / outside;
                    area.bare += f32::from(own > 0.88 * closed);
                    area.written += f32::from(own < (closed / outside).min(0.75) * closed);
                }
            }
        }
        if std::env::var("AREAS").is_ok() { for a in areas.iter().filter(|a| a.border > t("AREAS", 0.0)) { eprintln!("L{level} border {} framed {} sharp {:.2} flat {:.2} written {:.3} light {:.2} bare {:.2}", a.border, a.framed, a.sharp / a.border, a.flat / a.pixels, a.written / a.pixels, a.light / a.pixels, a.bare / a.pixels); } }
        let is_surround = |area: &Area| area.framed > SURROUND * area.border && faint != Some(Faint::Keep);
        let is_flat = |area: &Area| area.flat > 0.7 * area.pixels && area.pixels > 16.0;
        let is_written = |area: &Area| area.light > 0.45 * area.pixels && area.bare > 0.5 * area.pixels && area.written > WRITTEN * area.pixels;
        let is_solid = |area: &Area| {
            is_sharp(area) && (is_flat(area) || !is_surround(area) && !is_written(area))
        };
        let ground = patches.select(|i| is_sharp(&areas[i]) && !is_solid(&areas[i]) && !is_written(&areas[i]));
        let is_artwork = areas.iter().any(|area| is_sharp(area) && is_flat(area));
        (patches.select(|i| is_solid(&areas[i])), ground, is_artwork)
    };
    let none = Bits::new(closed.width, closed.height);
    levels.into_par_iter().map(at_level).reduce(
        || (none.clone(), none.clone(), false),
        |all, some| (all.0.with(&some.0), all.1.with(&some.1), all.2 | some.2),
    )
}

/// Whether a pixel lies on the page's own border.
pub(super) fn is_framed(page: &Bits, x: usize, y: usize) -> bool {
    [(1, 0), (-1, 0), (0, 1), (0, -1)].iter().any(|(i, j)| !page.get(x as i32 + i, y as i32 + j))
}
