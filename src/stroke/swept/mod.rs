//! Marks that one round pen has drawn, whose edge tells exactly where it went.
//!
//! The middle of such ink misleads wherever strokes meet, turn or end within a pen's width. Its edge
//! does not: every point of it is one radius from the path. So the path is read off the edge, joined
//! up through the junctions, fitted, and then moved until it draws that edge.

mod edit;
mod flat;
mod link;
mod misfit;
mod nib;
mod piece;
mod revise;
mod rim;
mod settle;

use std::f64::consts::{FRAC_PI_4, TAU};

use rayon::prelude::*;

use super::clean;
use super::gauge::{Gauge, median};
use super::sampled::{self, Drafted, Stroke};
use super::width::{self, BROAD_STROKE_LENGTH, DEFAULT_PEN, Width};
use crate::contour::{self, Border, EdgeRule};
use crate::drawing::ImageKind;

use crate::fit::Settings;
use crate::image::Bits;
use crate::ink::Ink;
use crate::numeric::gaussian::edge_width;
use crate::watch;
use nib::Nib;
use rim::Rim;
use settle::Settling;

/// The roughness in pixels that the samples of a smooth 1-bit edge keep.
const BILEVEL_ROUGHNESS: f64 = 0.1;

/// The pen of a long mark is at most this many times as wide as its [`size`] says.
const DEEPEST: f64 = 1.2;

/// A connected piece of ink that one round pen has drawn.
struct Swept {
    /// Their hosts are numbered within the mark.
    strokes: Vec<Stroke>,
    /// How they are fitted.
    settings: Settings,
    rim: Rim,
    nib: Nib,
}

/// Takes from `mask` the marks that one round pen has drawn, and returns their strokes.
///
/// The `ink` is all or part of the `whole`. `edges` are the settings of its edges, before the user's
/// `tolerance`.
pub(super) fn take(
    mask: &mut Bits,
    [ink, whole]: [&Ink; 2],
    rule: EdgeRule,
    (edges, tolerance): (&Settings, Option<f64>),
) -> Vec<Drafted> {
    let sampling = &edges.model.sampling;
    let mut borders = contour::follow(mask, |_, _| true);
    borders.sort_by_key(|border| border.outline);
    let roughness = contour::roughness(ink, borders.iter(), sampling);
    let grain = match ink.kind() {
        ImageKind::Bilevel => BILEVEL_ROUGHNESS,
        _ => ink.noise * edge_width(ink.blur),
    };
    let gauge = Gauge { ink, noise: roughness.hypot(grain) };
    let settings = edges.roughened(roughness).within(tolerance);

    let marks: Vec<&[Border]> = borders.chunk_by(|a, b| a.outline == b.outline).collect();
    let swept = |mark: &&[Border]| {
        let (radius, length) = size(mark);
        let limit = width::solid_radius(DEEPEST * radius);
        // Its caps make a short mark seem narrower than it is, and a dot half as wide.
        if radius * (1.1 + TAU * radius / length) < Nib::finest(&gauge).radius {
            return None;
        }
        let edges = mark.iter().map(|border| contour::measure(ink, border, rule, sampling, false));
        let mut rim = Rim::new(edges, radius, &gauge, whole)?;
        let nib = Nib::of(&rim, limit, &gauge)?;
        let strokes = link::strokes(&piece::pieces(&mut rim, nib)?, &rim, nib, &gauge);
        (!strokes.is_empty()).then_some(Swept { strokes, settings, rim, nib })
    };
    let swept: Vec<Option<Swept>> = watch::part(0.4, || {
        let meter = watch::Meter::new(marks.len());
        marks.par_iter().inspect(|_| meter.advance(1)).map(swept).collect()
    });

    let solid = width::solid_radius(usual_pen(&marks, &swept));
    let is_stroked = |Swept { nib, .. }: &Swept, length: f64| {
        nib.radius <= solid || length >= BROAD_STROKE_LENGTH * nib.radius
    };
    let mut taken = Vec::new();
    for (mark, swept) in marks.iter().zip(swept) {
        if let Some(swept) = swept.filter(|swept| is_stroked(swept, swept.length())) {
            mark.iter().for_each(|border| clean::flip(mask, border));
            taken.push(swept);
        }
    }
    drafts(taken, &gauge)
}

/// The radius of the pen that has drawn most of the marks, some of which are `swept`.
fn usual_pen(marks: &[&[Border]], swept: &[Option<Swept>]) -> f64 {
    /// A mark of fewer radii than this may be a solid: by its [`size`], a square is 5 long.
    const SLENDER: f64 = 8.0;
    let line = |swept: &Swept| (swept.nib.radius, swept.length());
    let lines =
        marks.iter().zip(swept).map(|(mark, swept)| swept.as_ref().map_or(size(mark), line));
    let dashes = swept.iter().flatten().map(line).filter(|(radius, length)| length > radius);
    width::usual_radius(lines.filter(|(radius, length)| *length > SLENDER * radius))
        .unwrap_or_else(|| median(dashes.map(|(radius, _)| radius)).max(DEFAULT_PEN))
}

/// The radius and the length of a line with the area and the perimeter of a mark.
fn size(mark: &[Border]) -> (f64, f64) {
    // A border takes 4/π steps to a pixel of its length, over all directions.
    let perimeter =
        FRAC_PI_4 * mark.iter().map(|border| border.headings.len()).sum::<usize>() as f64;
    (mark.iter().map(|border| border.area).sum::<i64>() as f64 / perimeter, perimeter / 2.0)
}

impl Swept {
    fn length(&self) -> f64 {
        self.strokes.iter().map(Stroke::length).sum()
    }
}

/// Fits the strokes of each mark and moves them to draw its edge, with one radius for each pen.
fn drafts(marks: Vec<Swept>, gauge: &Gauge) -> Vec<Drafted> {
    let marks: Vec<Settling> = marks.into_par_iter().map(Settling::new).collect();
    let width = |settling: &Settling| Width {
        pixels: 2.0 * settling.radius(),
        doubt: settling.mark.nib.slack,
        weight: settling.mark.rim.edges.len() as f64,
    };
    let widths = width::of_pens(&marks.par_iter().map(width).collect::<Vec<_>>());
    let finished =
        marks.into_par_iter().zip(widths).map(|(mark, width)| mark.finish(width / 2.0, gauge));
    let mut strokes = Vec::new();
    finished.collect::<Vec<_>>().into_iter().for_each(|more| sampled::append(&mut strokes, more));
    strokes
}
