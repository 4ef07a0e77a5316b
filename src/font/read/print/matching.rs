//! Matches the marks of the lines to their text. First templates come from cutting the lines by the
//! letters' proportions. Then each round places them, judges the fit, and learns better ones.

use kurbo::Vec2;
use rayon::prelude::*;

use super::compare::Comparer;
use super::cuts::{Cutting, Slices};
use super::decode::Decoder;
use super::line::{Impression, Line, Place, by_sort};
use super::page::Page;
use super::proportions::Proportions;
use super::template::{Template, View, learn};
use super::transcript::Transcript;
use super::warp::{self, Field, Sag};
use super::{ligatures, slant, verdict};
use crate::image::{quantile, sample};
use crate::watch;

/// The impressions of a sort that its template is learned from. All count in the end.
const SAMPLES: usize = 20;

/// The rounds that follow the last change to the strips or the sorts.
const CALM_ROUNDS: usize = 2;

/// A steep perspective takes about half as many.
const MOST_ROUNDS: usize = 12;

/// Stems that lean by between these were upright, and the camera was not. Less is within the error
/// of the measure.
const ASKEW: std::ops::Range<f64> = 0.004..slant::ITALIC;

/// The deviation of the logarithm of a width that has been measured on the page.
const MEASURED_SPREAD: f32 = 0.12;

/// What the impressions were placed and judged against.
pub(super) struct Matched {
    /// For each sort.
    pub templates: Vec<Template>,
    /// The misfit of an ordinary impression.
    pub usual: f32,
    pub sag: Sag,
}

/// Places and judges the impressions of the lines. Ligatures are added to the sorts.
pub(super) fn run(
    pages: &[Page],
    lines: &mut [Line],
    transcript: &mut Transcript,
    x_height: f64,
) -> Matched {
    ligatures::doubt(lines, transcript);
    let mut templates = vec![Template::default(); transcript.sorts.len()];
    let mut views = first_views(pages, lines, transcript);
    let (mut calm, mut has_joined) = (0, false);
    let mut round = 0;
    loop {
        templates = learn(&templates, &views, lines, transcript, x_height);
        let comparer = Comparer::new(&templates, x_height);
        watch::passed(0.12);
        views = place(lines, &templates, &comparer, x_height);
        let usual = verdict::weigh(lines, &templates);
        verdict::judge(lines, &comparer, transcript, usual);
        let sag = Sag::of(lines, templates.len(), x_height);
        round += 1;
        watch::passed(0.15);
        if has_joined && calm >= CALM_ROUNDS || round == MOST_ROUNDS {
            return Matched { templates, usual, sag };
        }
        let fields = Field::of_pages(lines, &templates);
        let slant = slant::of_stems(&templates, transcript, x_height);
        let slant = slant.filter(|slant| ASKEW.contains(&slant.abs())).unwrap_or(0.0);
        calm = if slant != 0.0 || fields.iter().any(Option::is_some) { 0 } else { calm + 1 };
        let mut joined = Vec::new();
        if !has_joined && (calm > 0 && round > 1 || round == MOST_ROUNDS / 2) {
            let before: Vec<_> = lines.iter().map(|line| line.impressions.clone()).collect();
            joined = ligatures::join(lines, transcript, &comparer, &templates);
            renumber(&mut views, lines, &before);
            (has_joined, calm) = (true, if joined.is_empty() { calm } else { 0 });
        } else if !has_joined {
            ligatures::doubt(lines, transcript);
        }
        let mut courses = &sag.courses[..];
        for (lines, field) in lines.chunk_by_mut(|a, b| a.page == b.page).zip(fields) {
            warp::straighten(&pages[lines[0].page].ink, lines, courses, field.as_ref(), slant);
            courses = &courses[lines.len()..];
        }
        for ((template, views), &drop) in templates.iter_mut().zip(&mut views).zip(&sag.drops) {
            let pictures =
                views.iter_mut().map(|(_, view)| &mut view.rest).chain([&mut template.ink]);
            pictures.for_each(|picture| *picture = picture.righted(drop, slant));
        }
        templates.resize_with(transcript.sorts.len(), Template::default);
        views.resize_with(transcript.sorts.len(), Vec::new);
        for (place, view) in joined {
            views[lines[place.0].impressions[place.1].letter.sort].push((place, centred(view)));
        }
    }
}

/// Gives views the places that their impressions have now that some are joined, and drops the rest.
fn renumber(views: &mut [Vec<(Place, View)>], lines: &[Line], before: &[Vec<Impression>]) {
    for views in views {
        views.retain_mut(|((line, index), _)| {
            let (was, now) = (&before[*line][*index], &lines[*line].impressions);
            let found = now.iter().position(|one| one.letter == was.letter && one.at == was.at);
            found.map(|found| *index = found).is_some()
        });
    }
}

/// For each line, which of its impressions templates are learned from.
fn sampled(lines: &[Line], sorts: usize) -> Vec<Vec<bool>> {
    let mut flags: Vec<_> = lines.iter().map(|line| vec![false; line.impressions.len()]).collect();
    for places in by_sort(lines, sorts) {
        sample(places.len(), SAMPLES)
            .map(|k| places[k])
            .for_each(|(line, index)| flags[line][index] = true);
    }
    flags
}

/// Sorts the views of each line by their sorts.
fn gathered(
    views: Vec<Vec<(usize, View)>>,
    lines: &[Line],
    sorts: usize,
) -> Vec<Vec<(Place, View)>> {
    let mut gathered = vec![Vec::new(); sorts];
    for (line, views) in views.into_iter().enumerate() {
        for (index, view) in views {
            gathered[lines[line].impressions[index].letter.sort].push(((line, index), view));
        }
    }
    gathered
}

/// A view of a whole impression, moved along its strip until its middle lies at x = 0.
fn centred(view: View) -> View {
    let middle = view.rest.centre().x;
    let frame = view.rest.frame.moved(-middle.round() as i32, 0);
    View::whole(view.rest.shifted(Vec2::new(-middle, 0.0), frame))
}

/// Cuts the lines by the proportions of most typefaces, and again by the widths that this gave.
fn first_views(
    pages: &[Page],
    lines: &mut [Line],
    transcript: &Transcript,
) -> Vec<Vec<(Place, View)>> {
    let mut sorts: Vec<_> =
        (0..transcript.sorts.len()).map(|sort| Proportions::of(transcript.initial(sort))).collect();
    let slices: Vec<_> =
        lines.par_iter().map(|line| Slices::of(&line.strip, pages[line.page].slant)).collect();
    let cut = |sorts: &[Proportions]| -> Vec<Cutting> {
        lines
            .par_iter()
            .zip(&slices)
            .map(|(line, slices)| slices.cut(&transcript.lines[line.text].letters, sorts))
            .collect()
    };
    let (mut cuttings, places) = (cut(&sorts), by_sort(lines, sorts.len()));
    for _ in 0..2 {
        let width = |&(line, index): &Place| slices[line].span(cuttings[line].runs.get(index)?);
        let widths: Vec<_> = places
            .iter()
            .map(|places| {
                quantile(places.iter().filter_map(width), 0.5).filter(|_| places.len() >= 3)
            })
            .collect();
        let unit = quantile(
            widths.iter().zip(&sorts).filter_map(|(width, sort)| Some((*width)? / sort.width)),
            0.5,
        )
        .unwrap_or(1.0);
        for (sort, width) in
            sorts.iter_mut().zip(widths).filter_map(|(sort, width)| Some((sort, width?)))
        {
            (sort.width, sort.spread) = (width / unit, MEASURED_SPREAD / (width / unit).sqrt());
        }
        cuttings = cut(&sorts);
    }
    let flags = sampled(lines, sorts.len());
    let views = |number: usize| {
        let pictures = slices[number]
            .pictures(&lines[number].strip, &cuttings[number])
            .into_iter()
            .enumerate();
        pictures
            .filter_map(|(index, picture)| {
                Some((index, centred(View::whole(picture.filter(|_| flags[number][index])?))))
            })
            .collect()
    };
    gathered((0..lines.len()).into_par_iter().map(views).collect(), lines, sorts.len())
}

/// Places and measures every impression, and returns views of some.
fn place(
    lines: &mut [Line],
    templates: &[Template],
    comparer: &Comparer,
    x_height: f64,
) -> Vec<Vec<(Place, View)>> {
    let (decoder, flags) = (Decoder::new(templates, x_height), sampled(lines, templates.len()));
    let views = |(line, flags): (&mut Line, &Vec<bool>)| {
        let ink = line.strip.patch();
        decoder.place(line, &ink);
        let overlay = comparer.settle(line, &ink);
        let some = line.impressions.iter().enumerate().filter(|(index, _)| flags[*index]);
        some.map(|(index, one)| (index, comparer.view(one, &overlay))).collect()
    };
    gathered(lines.par_iter_mut().zip(&flags).map(views).collect(), lines, templates.len())
}
