//! Judges the impressions. A wrong letter casts doubt on its word, and wrong words on their line, so
//! a letter that nothing else on the pages confirms stands or falls with its neighbours.

use std::cell::OnceCell;
use std::ops::Range;

use rayon::prelude::*;

use super::compare::Comparer;
use super::line::{Fate, Impression, Line, Place, by_sort};
use super::patch::Frame;
use super::proportions::Proportions;
use super::strip::MARKED;
use super::template::{LEAST_MISFIT, MOST_MISFIT, Template, WORN_MISFIT};
use super::transcript::Transcript;
use crate::image::quantile;

/// The excess of misfit from which an impression is damaged. The grain of paper alone gives one in a
/// hundred that much.
pub(super) const DAMAGED: f32 = 1.6;

/// The excess from which it is doubtful: a few in a row are in another face.
pub(super) const DOUBTFUL: f32 = 2.2;

/// The excess from which it is another shape. Battered type stays under it, and an italic is over.
const FOREIGN: f32 = 3.5;

/// An impression is another letter if its misfit on that is under this share of its own.
const LIKER: f32 = 0.7;

/// A stray within this many x-heights of a word is a letter that its text lacks.
const BESIDE: f64 = 0.75;

/// Groups of characters that one typeface may draw alike.
const TWINS: &str = "Il1|ІΙӀ O0ОΟ o0оο -‐‑‒–− AАΑ BВΒ CС EЕΕ HНΗ KКΚ MМΜ NΝ PРΡ TТΤ XХΧ YΥ \
                     ZΖ aа cс eе iі jј pр sѕ xх yу ,‚ ’ʼ′ ÐĐ ГΓ ПΠ З3";

/// A line that no other confirms is in another face if its stems line up less than this well, or if
/// its height or its weight is off by these factors.
const OTHER_FACE: (f64, f32, f32) = (0.75, 1.15, 1.3);

/// Sets each impression's excess of misfit, and returns the misfit of an ordinary one.
pub(super) fn weigh(lines: &mut [Line], templates: &[Template]) -> f32 {
    // An impression is nearer to a mean of which it is a part.
    let unbiased = |line: usize, index: usize, one: &Impression| {
        let members = &templates[one.letter.sort].members;
        let own = if members.contains(&(line, index)) { 1.0 } else { -1.0 };
        one.misfit / (1.0 - own / members.len().max(2) as f32).sqrt()
    };
    let misfits: Vec<Vec<f32>> = (by_sort(lines, templates.len()).iter())
        .map(|places| {
            places
                .iter()
                .map(|&(line, index)| unbiased(line, index, &lines[line].impressions[index]))
                .collect()
        })
        .collect();
    let common = misfits.iter().zip(templates).filter(|(_, template)| template.words >= 3);
    let measured = quantile(common.flat_map(|(misfits, _)| misfits), 0.5).unwrap_or(WORN_MISFIT);
    let usual = measured.clamp(LEAST_MISFIT, MOST_MISFIT);
    // Some shapes clog or break more often than others.
    let own = |misfits: &Vec<f32>| {
        quantile(misfits, 0.4)
            .filter(|_| misfits.len() >= 5)
            .unwrap_or(usual)
            .clamp(usual, 1.4 * usual)
    };
    let usuals: Vec<f32> = misfits.iter().map(own).collect();
    for (number, line) in lines.iter_mut().enumerate() {
        for (index, one) in line.impressions.iter_mut().enumerate() {
            one.excess = unbiased(number, index, one) / usuals[one.letter.sort];
        }
    }
    measured
}

/// Sets each impression's fate and trust. `usual` is the misfit of an ordinary one.
pub(super) fn judge(lines: &mut [Line], comparer: &Comparer, transcript: &Transcript, usual: f32) {
    let (templates, x_height) = (comparer.templates, comparer.x_height);
    let usual = usual.clamp(LEAST_MISFIT, MOST_MISFIT);
    let main =
        Face::of(lines.iter().flat_map(|line| &line.impressions), templates, transcript, true);
    lines.par_iter_mut().for_each(|line| {
        let overlay = OnceCell::new();
        let is_wrong = |one: &Impression| {
            let (sort, says) = (one.letter.sort, &transcript.sorts[one.letter.sort]);
            let is_lone = templates[sort].words == 1;
            let is_another = || {
                let view = comparer.view(one, overlay.get_or_init(|| comparer.lay(line)));
                let (picture, bar) = (
                    view.picture(&templates[sort]),
                    if is_lone { DAMAGED * usual } else { LIKER * one.misfit },
                );
                let mut others = (0..templates.len()).filter(|&other| {
                    other != sort && templates[other].words > usize::from(is_lone)
                });
                others.any(|other| {
                    !are_twins(says, &transcript.sorts[other])
                        && comparer.distance(&picture, other) < bar
                })
            };
            one.excess > FOREIGN && !is_tangled(line, one, templates)
                || is_lone && is_misshapen(&templates[sort], says, x_height)
                || (is_lone || one.excess > DAMAGED) && is_another()
        };
        let wrong: Vec<bool> = line.impressions.iter().map(is_wrong).collect();
        line.impressions.iter_mut().zip(wrong).for_each(|(one, is_wrong)| one.is_wrong = is_wrong);
        let is_other = main.is_some_and(|main| main.excludes(line, templates, transcript));
        judge_line(line, templates, is_other, x_height);
    });
    // A rare letter's best impression has to do, though it be damaged.
    for places in by_sort(lines, templates.len()) {
        let at = |&(line, index): &Place| lines[line].impressions[index];
        let sound = places.iter().filter(|place| at(place).fate != Fate::LeftOut);
        let best = sound.min_by(|a, b| at(a).excess.total_cmp(&at(b).excess));
        if let Some(&(line, index)) = best.filter(|best| at(best).excess < FOREIGN) {
            lines[line].impressions[index].fate = Fate::Kept;
        }
    }
}

/// Whether ink of another line may touch an impression.
fn is_tangled(line: &Line, one: &Impression, templates: &[Template]) -> bool {
    let Frame { left, right, top, bottom } = templates[one.letter.sort].bounds;
    let sticks_out = f64::from(bottom - top) > 1.2 * line.strip.x_height;
    let touches = |tangle: &Range<f64>| {
        tangle.start < one.at.x + f64::from(right) && one.at.x + f64::from(left) < tangle.end
    };
    sticks_out && line.strip.tangles.iter().any(touches)
}

fn are_twins(a: &str, b: &str) -> bool {
    TWINS.split(' ').any(|twins| twins.contains(a) && twins.contains(b))
}

fn judge_line(line: &mut Line, templates: &[Template], is_other: bool, x_height: f64) {
    let is_wrong = |one: &Impression| one.is_wrong;
    // The share of some impressions that fit, among those that others can tell about.
    let fitting = |some: &[Impression], prior: f32| {
        let known =
            some.iter().filter(|one| templates[one.letter.sort].words >= 2 || is_wrong(one));
        (known.clone().filter(|one| !is_wrong(one)).count() as f32 + 0.5 * prior)
            / (known.count() as f32 + 0.5)
    };
    let of_line = if is_other { 0.1 } else { fitting(&line.impressions, 1.0) };
    let verdict = |word: &[Impression]| {
        let edge = |one: &Impression| (one.at.x, templates[one.letter.sort].bounds);
        let ((start, first), (end, last)) = (edge(&word[0]), edge(&word[word.len() - 1]));
        let span = start + f64::from(first.left) - BESIDE * x_height
            ..end + f64::from(last.right) + BESIDE * x_height;
        let doubtful = word
            .iter()
            .filter(|one| one.excess > DOUBTFUL && !is_tangled(line, one, templates))
            .count();
        let is_bad = word.iter().any(is_wrong)
            || doubtful > 1 && 3 * doubtful > 2 * word.len()
            || line.strays.iter().any(|x| span.contains(x));
        (is_bad, of_line * fitting(word, of_line).powi(2) * if is_bad { 0.5 } else { 1.0 })
    };
    let verdicts: Vec<_> = line.words().map(verdict).collect();
    for one in &mut line.impressions {
        let (is_bad, trust) = verdicts[one.letter.word];
        one.trust = trust;
        one.fate = match one.excess {
            _ if is_bad || of_line < 0.5 => Fate::LeftOut,
            excess if excess > DAMAGED => Fate::Damaged,
            _ => Fate::Kept,
        };
    }
}

/// Whether a template cannot be what it says: it is far too tall or too deep, or it is two letters.
fn is_misshapen(template: &Template, says: &str, x_height: f64) -> bool {
    let Ok(character) = says.parse::<char>() else { return false };
    let (expected, bounds, unit) = (Proportions::of(character), template.bounds, x_height as f32);
    let areas = template.ink.marks(MARKED).tally(|area: &mut usize, run| *area += run.xs.len());
    let pieces = areas.iter().filter(|&&area| 5 * area > areas.iter().sum()).count();
    let is_wide = bounds.width() as f32 > 1.45 * expected.width * unit;
    let is_several = pieces > 1 && is_wide && character.is_alphanumeric() && !expected.has_gaps;
    is_several
        || expected.height_cost(-bounds.top as f32 / unit, -bounds.bottom as f32 / unit) >= 2.5
}

/// The height and the weight of some type, in pixels.
#[derive(Clone, Copy)]
struct Face {
    /// Of its capitals and ascenders.
    height: f32,
    stroke: f32,
}

impl Face {
    /// From the tall letters among some impressions that other lines confirm, or that none does.
    fn of<'a>(
        some: impl Iterator<Item = &'a Impression>,
        templates: &[Template],
        transcript: &Transcript,
        confirmed: bool,
    ) -> Option<Self> {
        let mut sorts: Vec<usize> = some.map(|one| one.letter.sort).collect();
        sorts.sort_unstable();
        sorts.dedup();
        let is_tall = |sort: usize| {
            transcript.initial(sort).is_alphabetic()
                && Proportions::of(transcript.initial(sort)).is_tall()
        };
        let counts = |&sort: &usize| {
            (templates[sort].lines >= 2) == confirmed && templates[sort].edge > 0.0 && is_tall(sort)
        };
        let tall: Vec<&Template> =
            sorts.into_iter().filter(counts).map(|sort| &templates[sort]).collect();
        let height = quantile(tall.iter().map(|template| -template.bounds.top as f32), 0.5)?;
        let stroke =
            quantile(tall.iter().map(|template| 2.0 * template.ink.sum() / template.edge), 0.5)?;
        Some(Self { height, stroke })
    }

    /// Whether a line that other lines tell little about is plainly not in this face.
    fn excludes(self, line: &Line, templates: &[Template], transcript: &Transcript) -> bool {
        let confirmed = line.impressions.iter().filter(|one| templates[one.letter.sort].lines >= 2);
        let is_off = |a: f32, b: f32, factor: f32| a.max(b) > factor * a.min(b);
        let is_unlike = |own: Self| {
            is_off(own.height, self.height, OTHER_FACE.1)
                || is_off(own.stroke, self.stroke, OTHER_FACE.2)
        };
        3 * confirmed.count() < line.impressions.len()
            && (line.uprightness < OTHER_FACE.0 && line.impressions.len() >= 4
                || Self::of(line.impressions.iter(), templates, transcript, false)
                    .is_some_and(is_unlike))
    }
}
