//! What a sort looks like on the page, blur and all: the mean of its impressions that agree.

use rayon::prelude::*;

use super::line::{Line, Place};
use super::patch::{Frame, Patch};
use super::proportions::Proportions;
use super::transcript::Transcript;
use crate::image::quantile;
use crate::watch;

/// The share of full ink from which a template's pixel is part of its letter.
pub(super) const INKED: f32 = 0.2;

/// The paper around a template's ink, in x-heights: room for its blur, and for a part that it lacks.
const MARGIN: f64 = 0.25;

/// In x-heights: the blur through which differences are seen, which hides the grain of the paper,
/// and the blur of a template's halo.
const LENS: (f64, f64) = (0.035, 0.1);

/// The impressions from which a template is known as well as any.
const WELL_KNOWN: f32 = 12.0;

/// While templates are learned, a pixel beside a neighbour weighs this. An `h` that mostly follows a
/// `t` would otherwise keep the piece of it that it was first cut with.
const CROWDED: f32 = 0.1;

/// Two impressions agree if they differ by at most this many times what is usual on the pages.
const AGREEING: f32 = 1.7;

/// The usual misfit is taken to be this at least, that of a good scan. Even on a flawless page, ink
/// gathers where two letters meet.
pub(super) const LEAST_MISFIT: f32 = 0.033;

/// The usual misfit of small type in a rough 1-bit scan. Letters that differ more are not the same.
pub(super) const MOST_MISFIT: f32 = 0.09;

/// The usual misfit of a worn page, which stands in where no sort is used three times.
pub(super) const WORN_MISFIT: f32 = 0.05;

#[derive(Clone, Default)]
pub(super) struct Template {
    /// Its origin lies on the baseline, under the middle of its ink. It is empty if the sort has no ink.
    pub ink: Patch,
    /// How much the ink around it is its own, when weighed against its neighbours' halos.
    pub halo: Patch,
    /// The frame around the pixels that are half ink.
    pub bounds: Frame,
    /// The length of its edge, in pixels.
    pub edge: f32,
    /// The impressions that it is the mean of.
    pub members: Vec<Place>,
    /// How many words those are in, and how many lines.
    pub words: usize,
    pub lines: usize,
}

/// One impression against a template, in the template's frame.
#[derive(Clone)]
pub(super) struct View {
    /// Its share of the ink that no template accounts for.
    pub rest: Patch,
    /// That share, from 0 to 1.
    pub share: Patch,
    /// How clear of its neighbours each pixel is, from 0 to 1.
    pub clear: Patch,
}

/// Views that are being summed.
pub(super) struct Stack {
    rest: Patch,
    weights: Patch,
    shares: Patch,
}

impl View {
    /// An impression that is all its own, against no template.
    pub fn whole(ink: Patch) -> Self {
        let all = ink.clone().map(|_| 1.0);
        Self { share: all.clone(), clear: all, rest: ink }
    }

    /// The impression without its neighbours.
    pub fn picture(&self, template: &Template) -> Patch {
        let mut picture = self.rest.clone();
        picture.add(&template.ink, 1.0);
        picture
    }
}

impl Stack {
    pub fn new(frame: Frame) -> Self {
        let [rest, weights, shares] = [(); 3].map(|()| Patch::new(frame));
        Self { rest, weights, shares }
    }

    /// Adds a view whose pixels beside a neighbour weigh `crowded`, where the others weigh one.
    pub fn add(&mut self, view: &View, crowded: f32) {
        watch::check();
        let weighed = |patch: &Patch| {
            patch.clone().zip(&view.clear, |value, clear| value * clear.max(crowded))
        };
        self.rest.add(&weighed(&view.rest), 1.0);
        self.weights.add(&weighed(&view.share), 1.0);
        self.shares.add(&view.share, 1.0);
    }

    /// A template's ink corrected by the views. Where the shares add up to less than one, the rest
    /// belongs to a neighbour.
    pub fn mean(self, template: &Template) -> Patch {
        let rest =
            self.rest.zip(&self.weights, |rest, weight| rest / weight.max(f32::MIN_POSITIVE));
        let mut mean = rest.zip(&self.shares, |rest, shares| rest * shares.min(1.0));
        mean.add(&template.ink, 1.0);
        mean
    }
}

impl Template {
    pub fn new(ink: &Patch, x_height: f64) -> Self {
        let Some(bounds) = ink.bounds(INKED) else { return Self::default() };
        // Whatever it has taken in, it stays within a few letters of its origin.
        let most = (4.0 * x_height) as i32;
        let Frame { left, top, right, bottom } = bounds.grown((MARGIN * x_height).ceil() as i32);
        let [left, top, right, bottom] =
            [left, top, right, bottom].map(|side| side.clamp(-most, most));
        let ink = ink.framed(Frame { left, top, right, bottom });
        let halo = ink.blurred((LENS.1 * x_height) as f32).map(|share| share.max(0.0).powi(2));
        let edge = through_lens(&ink, x_height).steepness().sum();
        Self { bounds: ink.bounds(0.5).unwrap_or(bounds), ink, halo, edge, ..Self::default() }
    }
}

/// Some ink without the marks that lie wholly above or below where a sort has any. The mean of one
/// or two impressions would keep those specks.
pub(super) fn without_specks(mut ink: Patch, says: &str, x_height: f64) -> Patch {
    let (marks, frame) = (ink.marks(INKED), ink.frame);
    let is_held = |row: usize| {
        let height = -(f64::from(frame.top) + row as f64 + 0.5) / x_height;
        says.chars().any(|c| Proportions::of(c).holds(height as f32))
    };
    let held: Vec<_> = (0..frame.height()).map(is_held).collect();
    let belongs = marks.tally(|belongs: &mut bool, run| *belongs |= held[run.y]);
    if belongs.contains(&true) && belongs.contains(&false) {
        let fringe = (LENS.1 * x_height) as usize;
        let specks = marks.select(|mark| !belongs[mark]).dilated(fringe);
        let specks = specks.without(&marks.select(|mark| belongs[mark]).dilated(1));
        for (y, row) in ink.values.chunks_mut(frame.width()).enumerate() {
            specks.runs(y).for_each(|run| row[run].fill(0.0));
        }
    }
    ink
}

pub(super) fn through_lens(ink: &Patch, x_height: f64) -> Patch {
    ink.blurred((LENS.0 * x_height) as f32)
}

/// The size of a difference that is seen through the lens, for a letter with an edge of some length.
/// It is a mean of fourth powers, in which one missing stroke outweighs a ragged edge.
pub(super) fn misfit(difference: impl Iterator<Item = f32>, edge: f32, x_height: f64) -> f32 {
    let sum: f32 = difference.map(|share| (share * share).powi(2)).sum();
    // A dot has so little edge that its noise would pass for damage.
    let area = edge.max(2.0 * x_height as f32) * x_height as f32;
    (sum / area).sqrt().sqrt()
}

/// Some impressions of one sort, and how far each is from every other.
struct Samples<'a> {
    views: &'a [(Place, View)],
    frame: Frame,
    distances: Vec<Vec<f32>>,
}

impl<'a> Samples<'a> {
    fn new(views: &'a [(Place, View)], template: &Template, x_height: f64) -> Self {
        let frame =
            views.iter().map(|(_, view)| view.rest.frame).reduce(Frame::union).unwrap_or_default();
        let seen = |(_, view): &(Place, View)| {
            through_lens(&view.picture(template).framed(frame), x_height)
        };
        let pictures: Vec<_> = views.iter().map(seen).collect();
        let edge =
            quantile(pictures.iter().map(|picture| picture.steepness().sum()), 0.5).unwrap_or(0.0);
        let clear: Vec<_> = views
            .iter()
            .map(|(_, view)| {
                view.clear.clone().map(|clear| clear - 1.0).framed(frame).map(|less| less + 1.0)
            })
            .collect();
        let mut distances = vec![vec![0.0; views.len()]; views.len()];
        for (i, a) in pictures.iter().enumerate() {
            for (j, b) in pictures[..i].iter().enumerate() {
                let both =
                    clear[i].values.iter().zip(&clear[j].values).map(|(a, b)| a.min(*b).max(0.3));
                let difference =
                    a.values.iter().zip(&b.values).zip(both).map(|((a, b), clear)| (a - b) * clear);
                distances[i][j] = misfit(difference, edge, x_height);
                distances[j][i] = distances[i][j];
            }
        }
        Self { views, frame, distances }
    }

    /// For each impression, its usual distance from the others.
    fn spreads(&self) -> impl Iterator<Item = f32> {
        self.distances.iter().filter(|row| row.len() >= 3).filter_map(|row| quantile(row, 0.5))
    }

    /// The mean of those within `radius` of the one that has the most trust so near it.
    fn consensus(
        &self,
        (template, says): (&Template, &String),
        lines: &[Line],
        radius: f32,
        x_height: f64,
    ) -> Template {
        let impression = |&(line, index): &Place| &lines[line].impressions[index];
        let backing = |distances: &Vec<f32>| {
            let vote = |(distance, (place, _)): (&f32, &(Place, View))| {
                impression(place).trust / (1.0 + (distance / radius).powi(4))
            };
            distances.iter().zip(self.views).map(vote).sum::<f32>()
        };
        let Some(medoid) = self.distances.iter().max_by(|a, b| backing(a).total_cmp(&backing(b)))
        else {
            return Template::default();
        };
        let (mut stack, mut members) = (Stack::new(self.frame), Vec::new());
        for (_, (place, view)) in
            medoid.iter().zip(self.views).filter(|(distance, _)| **distance <= radius)
        {
            stack.add(view, CROWDED);
            members.push(*place);
        }
        let words = members
            .chunk_by(|a, b| a.0 == b.0 && impression(a).letter.word == impression(b).letter.word)
            .count();
        let lines = members.chunk_by(|a, b| a.0 == b.0).count();
        let own = Template::new(&without_specks(stack.mean(template), says, x_height), x_height);
        // Ink that two templates leave unexplained more likely belongs to the one that is less known.
        let doubt = (WELL_KNOWN / members.len() as f32).sqrt().max(1.0);
        Template { halo: own.halo.map(|halo| doubt * halo), members, words, lines, ..own }
    }
}

/// Better templates, from some views of each sort in the order of their places.
pub(super) fn learn(
    templates: &[Template],
    views: &[Vec<(Place, View)>],
    lines: &[Line],
    transcript: &Transcript,
    x_height: f64,
) -> Vec<Template> {
    let samples: Vec<_> = views
        .par_iter()
        .zip(templates)
        .map(|(views, old)| Samples::new(views, old, x_height))
        .collect();
    // Two impressions differ by √2 times as much as one does from their mean.
    let usual =
        quantile(samples.iter().flat_map(Samples::spreads), 0.5).unwrap_or(1.4 * WORN_MISFIT);
    let radius = AGREEING * usual.clamp(1.4 * LEAST_MISFIT, 1.4 * MOST_MISFIT);
    samples
        .par_iter()
        .zip(templates.par_iter().zip(&transcript.sorts))
        .map(|(samples, old)| samples.consensus(old, lines, radius, x_height))
        .collect()
}
