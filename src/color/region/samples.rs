//! Measures a border between two colours, as the edge between ink and paper is measured.

use kurbo::Point;

use super::rings::Frontier;
use crate::color::paint::Artwork;
use crate::contour::{Border, EdgeRule, RIGHT, STEPS, bilevel, grey};
use crate::drawing::ImageKind;
use crate::fit::Settings;
use crate::fit::model::PRESETS;
use crate::image::Bits;
use crate::ink::{Coverage, Ink};

/// Pixels on each side of an edge over which its blur is measured.
const BLUR_REACH: i32 = 4;

/// Blur in pixels under which an edge cannot be told from an exact one that slants.
const LEAST_BLUR: f64 = 0.4;

/// The edges of a poster are no edges in the photograph, so they are followed as loosely as if the
/// levels had this much noise.
const POSTER_NOISE: f64 = 0.2;

/// The most pixel sides in a row that may go without a sample.
const LONGEST_GAP: usize = 3;

/// A row's sample and a column's within this many pixels are one. They may come in the wrong
/// order, which would hide a tip beside them.
const SAME_SAMPLE: f64 = 0.25;

/// The samples along a frontier.
#[derive(Default)]
pub(super) struct Measured {
    pub points: Vec<Point>,
    /// As a share of the contrast.
    pub noise: f64,
    /// In pixels.
    pub blur: f64,
}

pub(super) fn measure(artwork: &Artwork, frontier: &Frontier, aliased: bool) -> Measured {
    if frontier.is_frame() {
        return Measured::default();
    }
    if aliased {
        return Measured { points: staircase(frontier), ..Measured::default() };
    }
    let row_edges = || {
        frontier.steps().map(|((x, y), heading)| {
            let inner = (x + RIGHT[heading].0, y + RIGHT[heading].1);
            let (along, out) = (STEPS[heading], STEPS[(heading + 3) & 3]);
            let edge = artwork.edge(inner, (inner.0 + out.0, inner.1 + out.1));
            let noise = edge.noise();
            let level = move |outward: i32, sideways: i32| {
                let x = inner.0 + outward * out.0 + sideways * along.0;
                let y = inner.1 + outward * out.1 + sideways * along.1;
                // A third colour says nothing, so each side is taken to run on through it.
                edge.level(x, y).map_or(if outward > 0 { 0 } else { 255 }, i32::from)
            };
            (inner, out, level, noise)
        })
    };
    let stride = frontier.headings.len().div_ceil(32);
    let (mut blurs, mut noises): (Vec<f64>, Vec<f64>) = row_edges()
        .step_by(stride)
        .map(|(_, _, level, noise)| (blur(|k| level(k, 0)), noise))
        .unzip();
    let blur = lower_third(&mut blurs);
    let blur = if blur < LEAST_BLUR || artwork.is_poster { 0.0 } else { blur };
    let sampling = &PRESETS.of(ImageKind::Render).sampling;
    let point = |((x, y), out, level, _): ((i32, i32), (i32, i32), _, _)| {
        let grey::RowEdge { offset, faces, .. } =
            grey::row_edge(level, blur, EdgeRule::Coverage, sampling);
        let centre = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        (centre + offset.clamp(-0.5, 1.5) * kurbo::Vec2::new(out.0.into(), out.1.into()), faces)
    };
    let all: Vec<(Point, bool)> = row_edges().map(point).collect();
    // A long stretch of oblique sides is one where the levels mislead, and must not stay bare.
    let stretches =
        all.chunk_by(|a, b| a.1 == b.1).filter(|same| same[0].1 || same.len() > LONGEST_GAP);
    let mut points: Vec<Point> = stretches.flatten().map(|sample| sample.0).collect();
    points.dedup_by(|next, kept| next.distance(*kept) < SAME_SAMPLE);
    if points.len() < 4 && frontier.ends.is_none() {
        points = all.iter().map(|sample| sample.0).collect();
    }
    let noise = if artwork.is_poster { POSTER_NOISE } else { lower_third(&mut noises) };
    Measured { points, noise, blur }
}

/// How samples from an edge with this noise and blur are fitted.
pub(super) fn settings(aliased: bool, noise: f64, blur: f64, corner_angle: f64) -> Settings {
    let coverage =
        if aliased { Coverage::Bilevel(Bits::default()) } else { Coverage::Grey(Vec::new()) };
    let ink = Ink { noise, blur, ..Ink::clean(0, 0, coverage) };
    Settings::of(&ink, PRESETS.of(ink.kind()), corner_angle)
}

/// Across a step blurred by σ in all, the sum of `level × (1 − level)` is σ/√π.
fn blur(level: impl Fn(i32) -> i32) -> f64 {
    let mixed = |k: i32| f64::from(level(k) * (255 - level(k))) / (255.0 * 255.0);
    let inside = (0..BLUR_REACH).map(|k| -k).take_while(|&k| k == 0 || level(k) > level(k + 1));
    let outside = (1..=BLUR_REACH).take_while(|&k| k == 1 || level(k) < level(k - 1));
    let sum: f64 = inside.chain(outside).map(mixed).sum();
    (std::f64::consts::PI * sum * sum - 1.0 / 12.0).max(0.0).sqrt()
}

/// Slanting edges and junctions only ever add to a measure, so a low one is the truest.
fn lower_third(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by(values.len() / 3, f64::total_cmp).1
}

/// The samples of a frontier without anti-aliasing. An open one is walked there and back.
fn staircase(frontier: &Frontier) -> Vec<Point> {
    let mut headings = frontier.headings.clone();
    if frontier.ends.is_some() {
        headings.extend(frontier.headings.iter().rev().map(|heading| (heading + 2) & 3));
    }
    let mut samples = bilevel::measure(
        &Border { start: frontier.start, headings, area: 0, outline: 0 },
        &PRESETS.of(ImageKind::Bilevel).sampling,
    )
    .samples;
    samples.truncate(samples.len() / if frontier.ends.is_some() { 2 } else { 1 });
    samples.into_iter().map(|sample| sample.at).collect()
}
