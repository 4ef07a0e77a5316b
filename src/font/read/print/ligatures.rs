//! Finds which letters were cast together: those that do not look like themselves side by side, and
//! are one mark.

use std::collections::BTreeMap;
use std::ops::Range;

use super::compare::Comparer;
use super::line::{Impression, Line, Place};
use super::patch::{Frame, Patch};
use super::template::{Template, View};
use super::transcript::{Letter, Transcript};
use super::verdict::{DAMAGED, DOUBTFUL};

/// The ligatures of text faces, the longer first.
const CANDIDATES: [&str; 25] = [
    "ffi", "ffl", "fft", "ſſi", "ſſl", "ff", "fi", "fl", "ft", "fj", "fb", "fh", "fk", "ſſ", "ſi",
    "ſl", "ſt", "ſh", "ſb", "ſk", "ct", "st", "sp", "Th", "tt",
];

/// The stretches of a line whose letters may be a ligature, with what each says.
fn candidates(line: &Line, transcript: &Transcript) -> Vec<(Range<usize>, &'static str)> {
    let (all, mut found, mut start) = (&line.impressions, Vec::new(), 0);
    while start < all.len() {
        let is_here = |text: &&&str| {
            let is_part = |(k, c): (usize, char)| {
                let is_it = |one: &Impression| transcript.sorts[one.letter.sort].chars().eq([c]);
                all.get(start + k)
                    .is_some_and(|one| one.letter.word == all[start].letter.word && is_it(one))
            };
            text.chars().enumerate().all(is_part)
        };
        let text = CANDIDATES.iter().find(is_here);
        let end = start + text.map_or(1, |text| text.chars().count());
        found.extend(text.map(|&text| (start..end, text)));
        start = end;
    }
    found
}

/// Lowers the trust of the impressions that may be part of a ligature, so that a letter's template
/// comes from the others.
pub(super) fn doubt(lines: &mut [Line], transcript: &Transcript) {
    for line in lines {
        for (parts, _) in candidates(line, transcript) {
            line.impressions[parts].iter_mut().for_each(|one| one.trust *= 0.05);
        }
    }
}

/// Whether some letters are unlike themselves and one mark. `None` if the rest of their word is
/// amiss too, as it is in another face.
fn looks_joined(
    line: &Line,
    parts: Range<usize>,
    templates: &[Template],
    alone: bool,
) -> Option<bool> {
    let own = &line.impressions[parts.clone()];
    let others = line
        .impressions
        .iter()
        .enumerate()
        .filter(|(k, one)| !parts.contains(k) && one.letter.word == own[0].letter.word);
    if 2 * others.clone().filter(|(_, one)| one.excess > DOUBTFUL).count() > others.count() {
        return None;
    }
    let is_one_mark = || {
        let (marks, ends) = (line.strip.marks(), [own[0], own[own.len() - 1]]);
        let top = line.strip.frame().top;
        let covered = marks.tally(|covered: &mut [f32; 2], run| {
            for (sum, end) in covered.iter_mut().zip(ends) {
                let (ink, at) = (&templates[end.letter.sort].ink, end.at.round());
                *sum += run
                    .xs
                    .clone()
                    .map(|x| ink.at(x as i32 - at.x as i32, run.y as i32 + top - at.y as i32))
                    .sum::<f32>();
            }
        });
        let wholes = ends.map(|end| templates[end.letter.sort].ink.sum());
        covered.iter().any(|covered| covered[0] > 0.25 * wholes[0] && covered[1] > 0.25 * wholes[1])
    };
    let least = if alone { DOUBTFUL } else { DAMAGED };
    Some(own.iter().any(|one| one.excess > least) && is_one_mark())
}

/// Makes one impression of the letters of each ligature, and returns a view of it against no template.
pub(super) fn join(
    lines: &mut [Line],
    transcript: &mut Transcript,
    comparer: &Comparer,
    templates: &[Template],
) -> Vec<(Place, View)> {
    let found: Vec<_> = lines.iter().map(|line| candidates(line, transcript)).collect();
    let mut uses: BTreeMap<&str, Vec<(usize, Range<usize>)>> = BTreeMap::new();
    for (number, found) in found.iter().enumerate() {
        found
            .iter()
            .for_each(|(parts, text)| uses.entry(text).or_default().push((number, parts.clone())));
    }
    uses.retain(|_, uses| {
        let votes = uses.iter().filter_map(|(line, parts)| {
            looks_joined(&lines[*line], parts.clone(), templates, uses.len() == 1)
        });
        votes.map(|vote| if vote { 1 } else { -1 }).sum::<i32>() > 0
    });
    let mut views = Vec::new();
    for (number, (line, mut found)) in lines.iter_mut().zip(found).enumerate() {
        found.retain(|(_, text)| uses.contains_key(text));
        let Some(overlay) = (!found.is_empty()).then(|| comparer.lay(line)) else { continue };
        let mut taken = 0;
        for (parts, text) in found {
            let parts = parts.start - taken..parts.end - taken;
            let picture = |one: &Impression| {
                let own = comparer.view(one, &overlay).picture(&templates[one.letter.sort]);
                own.shifted(one.at, own.frame.moved(one.at.x as i32, 0))
            };
            let pictures: Vec<_> = line.impressions[parts.clone()].iter().map(picture).collect();
            let mut whole = Patch::new(
                pictures.iter().map(|part| part.frame).reduce(Frame::union).unwrap_or_default(),
            );
            pictures.iter().for_each(|part| whole.add(part, 1.0));
            views.push(((number, parts.start), View::whole(whole)));
            let letter =
                Letter { sort: transcript.sort(text), ..line.impressions[parts.start].letter };
            taken += parts.len() - 1;
            line.impressions.splice(parts, [Impression::of(letter)]);
        }
    }
    views
}
