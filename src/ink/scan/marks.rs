//! Decides, mark by mark, what is ink.
//!
//! A mark is a patch of pixels that each have half the greatest depth near them. That parts a pale
//! mark from a dark one that it touches, so each is judged alone, by its edge against the main
//! ink's. Pen, pencil and print are sharp however pale; show-through, shadows and stains are soft.

use super::gauge::Gauge;
use super::paper::{Depth, SURROUND, is_framed};
use super::{sheen, t};
use crate::image::{Bits, Patches, Plane};
use crate::ink::Faint;

pub(super) struct Marks {
    pub kept: Bits,
    /// Pixels that are all ink, whatever their level.
    pub filled: Bits,
    /// The marks that stand out from the grain, and are not ink.
    pub dropped: Bits,
    /// The length of their edges over that of the ink's.
    pub lost: f32,
}

/// A patch's size, and sums along its border.
#[derive(Clone, Default)]
struct Mark {
    area: f32,
    /// The part of it that is of one even colour.
    even: f32,
    /// The least x and y, negated, and the greatest.
    bounds: Option<[f32; 4]>,
    border: f32,
    framed: f32,
    ruled: f32,
    slope: f32,
    height: f32,
    grain: f32,
}

impl Mark {
    fn mean(&self, sum: f32) -> f32 {
        sum / self.border.max(1.0)
    }

    fn sharpness(&self) -> f32 {
        self.slope / self.height.max(1.0)
    }

    fn width(&self) -> f32 {
        2.0 * self.area / (self.border + self.framed)
    }

    fn length(&self) -> f32 {
        self.bounds.map_or(0.0, |[left, top, right, bottom]| (right + left).hypot(bottom + top))
    }
}

pub(super) fn choose(page_depth: Depth, smooth: &Plane, gauge: &Gauge, page: &Bits, ruled: &Bits, faint: Option<Faint>) -> Marks {
    let Depth { depth, grain, main, is_artwork, solids, ground } = page_depth;
    let reach = gauge.reach();
    let (highs, lows) = (depth.dilated(reach), depth.eroded(reach));
    let palest = match faint {
        Some(Faint::Drop) => 0.5,
        _ if is_artwork => 0.05,
        Some(Faint::Keep) => 0.05,
        None => t("FLOOR", 0.15),
    };
    let (floor, step) = (((palest * main) as u8).max(3), (t("EX", 0.5) * main) as u8);
    let dark = Plane::zip([&depth, &highs, &lows, &grain], |[depth, high, low, grain]| {
        // A shadow that lies against the ink is parted from it by the lighter side of that edge.
        let is_flank = (high - low > step) & (depth - low < high - depth);
        u8::from((depth > (high / 2).max(floor).max(grain)) & !is_flank)
    });
    let dark = dark.bits(|dark| dark > 0).within(page);
    super::dump_bits("dark", &dark);
    let even = Plane::zip([&highs, &lows, &grain], |[high, low, grain]| u8::from(high - low <= 8 + grain.min(24))).bits(|even| even > 0);
    let patches = Patches::of(&dark, true);
    let marks = patches.tally(|mark: &mut Mark, run| {
        let own = [-(run.xs.start as f32), -(run.y as f32), run.xs.end as f32, run.y as f32 + 1.0];
        mark.bounds = Some(mark.bounds.map_or(own, |all| std::array::from_fn(|k| all[k].max(own[k]))));
        mark.area += run.xs.len() as f32;
        mark.even += if is_artwork { run.xs.clone().filter(|&x| even.get(x as i32, run.y as i32)).count() as f32 } else { 0.0 };
        for x in run.border(&dark) {
            if is_framed(page, x, run.y) {
                mark.framed += 1.0;
                continue;
            }
            let at = |i: isize, j: isize| f32::from(depth.at(x as isize + i, run.y as isize + j));
            mark.border += 1.0;
            mark.ruled += f32::from(ruled.get(x as i32, run.y as i32));
            mark.slope += ((at(1, 0) - at(-1, 0)).powi(2) + (at(0, 1) - at(0, -1)).powi(2)).sqrt() / 2.0;
            mark.height += f32::from(highs.row(run.y)[x]);
            mark.grain += f32::from(grain.row(run.y)[x]);
        }
    });
    let snr = t("SNR", 2.5);
    let stands_out = |mark: &Mark| mark.height > snr * mark.grain + 6.0 * mark.border;
    // The median along the edges of the main ink.
    let usual = |measure: &dyn Fn(&Mark) -> f32| {
        let is_main = |mark: &&Mark| stands_out(mark) && mark.mean(mark.height) > 0.6 * main;
        let mut all: Vec<_> = marks.iter().filter(is_main).map(|m| (measure(m), m.border)).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut rest = all.iter().map(|mark| mark.1).sum::<f32>() / 2.0;
        all.iter().find(|mark| { rest -= mark.1; rest <= 0.0 }).map_or(0.0, |mark| mark.0)
    };
    let (slope, sharpness) = (usual(&|mark| mark.mean(mark.slope)), usual(&Mark::sharpness));
    let width = usual(&Mark::width);
    let (g1, g2, sh, ln, sp) = (t("G1", 0.6), t("G2", 0.27), t("SH", 0.85), t("LN", 12.0), t("SP", 0.5));
    let side = depth.width.min(depth.height) as f32;
    let is_ink = |mark: &Mark| {
        let (strength, is_sharp) = (mark.mean(mark.slope) / slope, mark.sharpness() > sh * sharpness);
        let is_long = mark.length() > ln * gauge.blur;
        let is_dust = mark.area < sp * width * width && mark.length() < (2.0 * width).max(ln * gauge.blur) && !is_artwork;
        let is_surround = mark.framed > (SURROUND * (mark.border + mark.framed)).max(side / 2.0) && !is_artwork;
        let is_rule = mark.mean(mark.ruled) > t("RU", 0.7) && mark.mean(mark.height) < t("RH", 0.75) * main;
        match faint {
            Some(Faint::Keep) => true,
            _ if is_dust || is_rule || is_surround => false,
            Some(Faint::Drop) => strength > g1,
            None => strength > g1 || is_sharp && is_long && (strength > g2 || is_artwork) || 2.0 * mark.even > mark.area,
        }
    };
    let verdicts: Vec<_> = marks.iter().map(|mark| stands_out(mark).then(|| is_ink(mark))).collect();
    if std::env::var("DUMP").is_ok() {
        eprintln!("main {main} slope {slope} sharp {sharpness} width {width} artwork {is_artwork}");
        if std::env::var("MARKS").is_ok() { for (m, v) in marks.iter().zip(&verdicts).filter(|m| m.0.area > t("MARKS", 0.0)) {
            eprintln!("{:?} a {} str {:.2} sharp {:.2} h {:.0} grain {:.1} {v:?}", m.bounds.unwrap(), m.area, m.mean(m.slope) / slope, m.sharpness() / sharpness, m.mean(m.height), m.mean(m.grain));
        } }
    }
    let edges = |verdict: bool| -> f32 {
        marks.iter().zip(&verdicts).filter(|m| *m.1 == Some(verdict)).map(|m| m.0.border).sum()
    };
    let mut kept = patches.select(|i| verdicts[i] == Some(true));
    let dropped = patches.select(|i| verdicts[i] == Some(false)).with(&ground);
    let solids = if is_artwork { solids.with(&even) } else { solids }.within(&kept);
    let mut filled = solids.clone();
    if solids.count() > 0 {
        let sheen = sheen::find(&kept, &solids, smooth, reach);
        kept = kept.with(&sheen);
        filled = Patches::of(&kept, true).touching(&solids).eroded(reach).with(&sheen.dilated(1).within(&kept));
    }
    if t("INNER", 0.0) > 0.0 {
        filled = filled.with(&kept.clone().eroded(t("INNER", 0.0) as usize));
    }
    let lost = (edges(false) + 4.0 * (ground.count() as f32).sqrt()) / edges(true).max(1.0);
    Marks { kept, filled, dropped, lost }
}
