//! The mean of all the sound impressions of each sort, and pictures of the worst for the proof page.

use rayon::prelude::*;

use super::compare::Comparer;
use super::line::{Fate, Impression, Line, by_sort};
use super::patch::Patch;
use super::template::{Stack, Template, without_specks};
use super::transcript::Transcript;

/// The impressions of a glyph that the proof page shows.
const SHOWN: usize = 24;

/// Lines whose views are held at a time.
const BATCH: usize = 8;

pub(super) struct Stacked {
    pub mean: Patch,
    /// How many impressions it is the mean of, and how many more were damaged.
    pub kept: usize,
    pub damaged: usize,
    /// Some of both, the worst first, each without its neighbours and in the frame of the mean.
    pub shown: Vec<(Impression, Patch)>,
}

/// `None` for a sort that has no sound impression.
pub(super) fn of(
    lines: &[Line],
    templates: &[Template],
    transcript: &Transcript,
    x_height: f64,
) -> Vec<Option<Stacked>> {
    let comparer = Comparer::new(templates, x_height);
    let places = by_sort(lines, templates.len());
    let sound = |sort: usize| {
        let all = places[sort].iter().map(|&(line, index)| &lines[line].impressions[index]);
        all.filter(|one| one.fate != Fate::LeftOut)
    };
    let mut stacks: Vec<_> =
        templates.iter().map(|template| Stack::new(template.ink.frame)).collect();
    let mut shown: Vec<Vec<(Impression, Patch)>> = vec![Vec::new(); templates.len()];
    for batch in lines.chunks(BATCH) {
        let views = |line: &Line| {
            let overlay = comparer.lay(line);
            let sound = line.impressions.iter().filter(|one| one.fate != Fate::LeftOut);
            sound.map(|one| (*one, comparer.view(one, &overlay))).collect::<Vec<_>>()
        };
        for (one, view) in batch.par_iter().flat_map_iter(views).collect::<Vec<_>>() {
            let (sort, worst) = (one.letter.sort, &mut shown[one.letter.sort]);
            let rank = worst.partition_point(|(other, _)| other.excess >= one.excess);
            if rank < SHOWN {
                worst.insert(rank, (one, view.picture(&templates[sort])));
                worst.truncate(SHOWN);
            }
            if one.fate == Fate::Kept {
                stacks[sort].add(&view, 1.0);
            }
        }
    }
    let stacked = |(sort, (stack, shown)): (usize, (Stack, _))| {
        let kept = sound(sort).filter(|one| one.fate == Fate::Kept).count();
        (kept > 0).then(|| Stacked {
            mean: without_specks(stack.mean(&templates[sort]), &transcript.sorts[sort], x_height),
            kept,
            damaged: sound(sort).count() - kept,
            shown,
        })
    };
    stacks.into_iter().zip(shown).enumerate().map(stacked).collect()
}
