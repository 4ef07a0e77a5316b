//! Decides, mark by mark, what is ink.
//!
//! A mark is a patch of pixels that each have half the greatest depth near them. That parts a pale
//! mark from a dark one that it touches, so each is judged alone, by its edge against the main
//! ink's. Pen, pencil and print are sharp however pale; show-through, shadows and stains are soft.

use std::iter::zip;

use super::gauge::ScanGauge;
use super::paper::{ABOVE_GRAIN, DepthMap, MAIN_INK};
use super::sheen;
use super::solids::SURROUND;
use crate::image::{Bits, Patches, Plane, Run};
use crate::ink::Faint;
use crate::numeric::lanes::more;

/// The palest mark as a share of the main ink: in a scan, and in artwork or when all are kept.
const PALEST: (f32, f32) = (0.15, 0.05);

/// The slope of a mark's edge over the main ink's at which it is ink: whatever its shape, and if it
/// is a sharp stroke.
const STRONG: (f32, f32) = (0.6, 0.27);

/// An edge is sharp if its slope over its height is this share of the main ink's: in a scan, and in
/// artwork, where only a shadow is soft.
const SHARP: (f32, f32) = (0.85, 0.7);

/// The paper round a mark is clean if the mark is this many times as deep as its grain.
const CLEAR: f32 = 16.0;

/// A stroke is at least this many times as long as the blur.
const LONG: f32 = 12.0;

/// Two letters of one pen have edges whose slope and sharpness are alike to this share.
const ALIKE: f32 = 0.72;

/// A mark is what is left of a rule if this share of its border lies on one, and it is paler than
/// this share of the main ink.
const RULED: f32 = 0.7;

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
struct MarkSums {
    area: f32,
    /// The part of it that is of one even colour.
    even: f32,
    /// The least x and y, negated, and the greatest.
    bounds: Option<[f32; 4]>,
    border: f32,
    framed: f32,
    ruled: f32,
    /// Of the slope and of its square.
    slopes: (f32, f32),
    height: f32,
    grain: f32,
}

impl MarkSums {
    /// Widens its bounds to hold others.
    fn reach(&mut self, mut bounds: [f32; 4]) {
        for (side, own) in zip(&mut bounds, self.bounds.unwrap_or([f32::MIN; 4])) {
            *side = more(*side, own);
        }
        self.bounds = Some(bounds);
    }

    /// Adds another part of the patch.
    fn join(&mut self, other: Self) {
        other.bounds.into_iter().for_each(|bounds| self.reach(bounds));
        self.area += other.area;
        self.even += other.even;
        self.border += other.border;
        self.framed += other.framed;
        self.ruled += other.ruled;
        self.slopes = (self.slopes.0 + other.slopes.0, self.slopes.1 + other.slopes.1);
        self.height += other.height;
        self.grain += other.grain;
    }

    fn mean(&self, sum: f32) -> f32 {
        sum / self.border.max(1.0)
    }

    fn slope(&self) -> f32 {
        self.mean(self.slopes.0)
    }

    /// Slopes weigh by their size here, so the flat border where a darker mark cuts it is left out.
    fn own_sharpness(&self) -> f32 {
        self.slopes.1 / self.slopes.0.max(1.0) / self.mean(self.height).max(1.0)
    }

    fn sharpness(&self) -> f32 {
        self.slope() / self.mean(self.height).max(1.0)
    }

    fn width(&self) -> f32 {
        2.0 * self.area / (self.border + self.framed)
    }

    fn length(&self) -> f32 {
        self.bounds.map_or(0.0, |[left, top, right, bottom]| (right + left).hypot(bottom + top))
    }
}

/// `ruled` has the pixels from which rules were erased.
pub(super) fn choose(
    depths: DepthMap,
    smooth: &Plane,
    gauge: &ScanGauge,
    [page, ruled]: [&Bits; 2],
    faint: Option<Faint>,
) -> Marks {
    let (DepthMap { depth, grain, main, is_artwork, .. }, reach) = (&depths, gauge.reach());
    let (highs, lows) = (depth.dilated(reach), depth.eroded(reach));
    let palest = match faint {
        Some(Faint::Drop) => 0.5,
        None if !is_artwork => PALEST.0,
        _ => PALEST.1,
    };
    let floor = ((palest * main) as u8).max(3);
    let step = (main / if *is_artwork { 4.0 } else { 2.0 }) as u8;
    let dark = Plane::zip_bits([depth, &highs, &lows, grain], |[depth, high, low, grain]| {
        // A shadow that lies against the ink is parted from it by the lighter side of that edge.
        let is_flank = (high - low > step) & (depth - low < high - depth);
        (depth > (high / 2).max(floor).max(grain)) & !is_flank
    });
    let is_even = |[high, low, grain]: [u8; 3]| high - low <= 8 + grain.min(24);
    let even = is_artwork.then(|| Plane::zip_bits([&highs, &lows, grain], is_even));
    drop(lows);
    let (dark, inner) = (dark.within(page), page.inner());
    let patches = Patches::of(&dark, true);
    let add = |mark: &mut MarkSums, run: &Run| {
        let (xs, y) = (&run.xs, run.y);
        mark.reach([-(xs.start as f32), -(y as f32), xs.end as f32, y as f32 + 1.0]);
        mark.area += xs.len() as f32;
        mark.even += even.as_ref().map_or(0, |even| run.count(even)) as f32;
        let ([above, own, below], highs, grain) =
            (depth.rows_around(y), highs.row(y), grain.row(y));
        run.border(&dark).for_each(|x| {
            if !inner.get(x as i32, y as i32) {
                mark.framed += 1.0;
                return;
            }
            let squared = |a: u8, b: u8| i32::from(a.abs_diff(b)).pow(2);
            let square =
                (squared(own[x + 1], own[x - 1]) + squared(below[x], above[x])) as f32 / 4.0;
            mark.border += 1.0;
            mark.ruled += f32::from(ruled.get(x as i32, y as i32));
            mark.slopes = (mark.slopes.0 + square.sqrt(), mark.slopes.1 + square);
            mark.height += f32::from(highs[x]);
            mark.grain += f32::from(grain[x]);
        });
    };
    let marks = patches.tally_in_parallel(add, MarkSums::join);
    let verdicts = judge(&marks, &depths, gauge.blur, faint);
    let edges = |is_ink| zip(&marks, &verdicts).filter(move |pair| *pair.1 == Some(is_ink));
    let [dropped, kept] = [false, true].map(|is| edges(is).map(|pair| pair.0.border).sum::<f32>());
    let lost = (dropped + 4.0 * (depths.ground.count() as f32).sqrt()) / kept.max(1.0);
    let [dropped, kept] = [false, true].map(|is| patches.select(|i| verdicts[i] == Some(is)));
    let solids = even.iter().fold(depths.solids, Bits::with).within(&kept);
    drop((highs, depths.depth, depths.grain));
    let (kept, filled) = sheen::fill((kept, patches), solids, smooth, reach);
    Marks { kept, filled, dropped: dropped.with(&depths.ground), lost }
}

/// Whether each mark is ink. `None` for one that does not stand out from the grain.
fn judge(
    marks: &[MarkSums],
    depths: &DepthMap,
    blur: f32,
    faint: Option<Faint>,
) -> Vec<Option<bool>> {
    let &DepthMap { ref depth, main, is_artwork, .. } = depths;
    let stands_out = |mark: &MarkSums| mark.height > ABOVE_GRAIN * mark.grain + 6.0 * mark.border;
    // The median along the edges of the main ink.
    let usual = |measure: fn(&MarkSums) -> f32| {
        let is_main =
            |mark: &&MarkSums| stands_out(mark) && mark.mean(mark.height) > MAIN_INK * main;
        let mut all: Vec<&MarkSums> = marks.iter().filter(is_main).collect();
        all.sort_by(|a, b| measure(a).total_cmp(&measure(b)));
        let mut rest = all.iter().map(|mark| mark.border).sum::<f32>() / 2.0;
        let is_middle = |mark: &&MarkSums| {
            rest -= mark.border;
            rest <= 0.0
        };
        all.into_iter().find(is_middle).map_or(0.0, measure)
    };
    let [slope, sharpness, width] =
        [MarkSums::slope, MarkSums::sharpness, MarkSums::width].map(usual);
    let side = depth.width.min(depth.height) as f32;
    let is_ink = |mark: &MarkSums| {
        let (strength, is_long) = (mark.slope() / slope, mark.length() > LONG * blur);
        let is_stroke = is_long && mark.sharpness() > SHARP.0 * sharpness && strength > STRONG.1;
        // On clean paper there is no show-through that a pale pen could be mistaken for.
        let is_clear = mark.height > CLEAR * mark.grain && (mark.framed == 0.0 || is_artwork);
        let is_clear = is_clear && mark.length() > 0.75 * LONG * blur;
        let least = sharpness * if is_artwork { SHARP.1 } else { SHARP.0 };
        let is_pen = is_clear && mark.own_sharpness() > least && 2.0 * strength > STRONG.1;
        let is_dust = 2.0 * mark.area < width * width && (!is_long || mark.length() < 2.0 * width);
        let is_surround = mark.framed > (SURROUND * (mark.border + mark.framed)).max(side / 2.0);
        let is_rule = mark.mean(mark.ruled) > RULED && mark.mean(mark.height) < RULED * main;
        match faint {
            Some(Faint::Keep) => true,
            _ if is_rule || (is_dust || is_surround) && !is_artwork => false,
            _ if strength > STRONG.0 => true,
            Some(Faint::Drop) => false,
            None => is_stroke || is_pen || 2.0 * mark.even > mark.area.max(4.0 * LONG),
        }
    };
    let mut verdicts: Vec<_> =
        marks.iter().map(|mark| stands_out(mark).then(|| is_ink(mark))).collect();
    let may_be_letter = |mark: &MarkSums| {
        mark.framed + mark.ruled == 0.0
            && mark.height > 2.0 * ABOVE_GRAIN * mark.grain
            && mark.own_sharpness() > ALIKE * sharpness
            && mark.width() < width
            && 3.0 * mark.area >= width * width
    };
    if faint.is_none() {
        complete_words(marks, &mut verdicts, LONG * blur, may_be_letter);
    }
    verdicts
}

/// Keeps each doubtful letter that stands within a `gap` of a kept one, and has about its edge.
///
/// Small lettering is too thin to reach its pen's darkness, so its marks fall on both sides of any
/// threshold, and a dot is too short to be judged at all.
fn complete_words(
    marks: &[MarkSums],
    verdicts: &mut [Option<bool>],
    gap: f32,
    may_be_letter: impl Fn(&MarkSums) -> bool,
) {
    let longest = 3.0 * gap;
    let small = |mark: &MarkSums| mark.bounds.filter(|_| mark.length() < longest);
    let kept = zip(marks, &*verdicts).filter(|pair| *pair.1 == Some(true));
    // Marks are numbered from the top down.
    let letters: Vec<([f32; 4], f32)> =
        kept.filter_map(|(mark, _)| Some((small(mark)?, mark.slope()))).collect();
    for (mark, verdict) in zip(marks, verdicts).filter(|pair| *pair.1 == Some(false)) {
        let Some(own) = small(mark).filter(|_| may_be_letter(mark)) else { continue };
        let above = letters.partition_point(|(other, _)| own[1] + longest + gap < other[1]);
        let mut near = letters[above..].iter().take_while(|(other, _)| -other[1] - own[3] < gap);
        *verdict = Some(near.any(|(other, slope)| {
            (0..4).all(|k| -own[k] - other[(k + 2) % 4] < gap) && mark.slope() > ALIKE * slope
        }));
    }
}
