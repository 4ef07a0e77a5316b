//! Measures a border between two colours, as the edge between ink and paper is measured.

use kurbo::Point;

use super::map::Map;
use super::rings::Frontier;
use crate::color::label::{Artwork, Mix};
use crate::color::source::tint::{Tint, unmix};
use crate::contour::{Border, EdgeRule, RIGHT, STEPS, bilevel, grey};
use crate::drawing::ImageKind;
use crate::fit::Settings;
use crate::fit::model::PRESETS;
use crate::image::Bits;
use crate::ink::{Coverage, Ink};
use crate::watch;

/// Pixels on each side of an edge over which its blur is measured.
const BLUR_REACH: i32 = 4;

/// Blur in pixels under which an edge cannot be told from an exact one that slants.
const LEAST_BLUR: f64 = 0.4;

/// The edges of a poster are no edges in the photograph, so they are followed as loosely as if the
/// levels had this much noise.
const POSTER_NOISE: f64 = 0.2;

/// Times that a border between two paints which blend is smoothed, which spreads it over about 3 pixels.
const SMOOTHINGS: usize = 18;

/// The share of a pixel's noise that is left in a settled border.
const SETTLED_NOISE: f32 = 0.5;

/// The noise, as a share of the contrast, up to which an edge of a clean render is exact.
const EXACT: f64 = 0.04;

/// The share of a corner's rounding that is left in a settled border.
const SETTLED_ROUNDING: f64 = 0.5;

/// A segment has its full cost in a render with a side of this many pixels. In a smaller one each pixel is
/// more of the picture, and the cost falls with the side, to this share.
const FULL_COST: (f64, f64) = (400.0, 0.3);

/// A pixel is tainted by a third colour that has more than this share of it, out of 255.
const TAINT: u8 = 24;

/// The weight of colour differences in a noisy image. JPEG keeps them at half the resolution of
/// brightness, so they stray further near an edge.
const BLED: f32 = 0.4;

/// The most pixel sides in a row that may go without a sample.
const LONGEST_GAP: usize = 1;

/// A row's sample and a column's within this many pixels are one. They may come in the wrong
/// order, which would hide a tip beside them.
const SAME_SAMPLE: f64 = 0.25;

/// The samples along a frontier.
#[derive(Default)]
pub(crate) struct Measured {
    pub points: Vec<Point>,
    /// As a share of the contrast.
    pub noise: f64,
    /// In pixels.
    pub blur: f64,
}

pub(super) fn measure(
    artwork: &Artwork,
    map: &Map,
    frontier: &Frontier,
    aliased: bool,
) -> Measured {
    watch::check();
    if frontier.is_frame() {
        return Measured::default();
    }
    if aliased {
        return Measured { points: staircase(frontier), ..Measured::default() };
    }
    let sides = frontier.sides.map(|region| map.region_labels[region as usize]);
    let is_poster = sides.iter().all(|&label| artwork.is_poster(label));
    let row_edges = || {
        frontier.steps().map(|((x, y), heading)| {
            let inner = (x + RIGHT[heading].0, y + RIGHT[heading].1);
            let (along, out) = (STEPS[heading], STEPS[(heading + 3) & 3]);
            let [own, other] = sides.map(|label| artwork.fill(label).at(inner.0, inner.1));
            let contrast =
                (own - other).component_mul(&artwork.source.weights(inner.0, inner.1)).norm();
            let noise = f64::from(SETTLED_NOISE / contrast);
            let noise = (noise - if artwork.source.is_clean() { EXACT } else { 0.0 })
                .clamp(0.0, POSTER_NOISE);
            let level = move |outward: i32, sideways: i32| {
                let x = inner.0 + outward * out.0 + sideways * along.0;
                let y = inner.1 + outward * out.1 + sideways * along.1;
                // A third colour says nothing, so each side is taken to run on through it.
                level(artwork, sides, x, y).map_or(if outward > 0 { 0 } else { 255 }, i32::from)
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
    let blur = if blur < LEAST_BLUR || is_poster { 0.0 } else { blur };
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
    let noise = if is_poster { POSTER_NOISE } else { lower_third(&mut noises) };
    if noise >= POSTER_NOISE && !is_poster {
        (0..SMOOTHINGS.min(points.len() / 4))
            .for_each(|_| smooth(&mut points, frontier.ends.is_none()));
    }
    Measured { points, noise, blur }
}

impl Measured {
    /// Whether the image has no edge along the border, so that its pixels cannot place it.
    pub fn is_vague(&self) -> bool {
        self.noise >= POSTER_NOISE
    }
}

/// Moves each point halfway to the middle of its neighbours.
fn smooth(points: &mut [Point], closed: bool) {
    let (before, count) = (points.to_vec(), points.len());
    for k in if closed { 0..count } else { 1..count - 1 } {
        points[k] =
            before[k].midpoint(before[(k + count - 1) % count].midpoint(before[(k + 1) % count]));
    }
}

/// A pixel's share of the first of two paints, out of 255. `None` if it is of a third.
fn level(artwork: &Artwork, sides: [u32; 2], x: i32, y: i32) -> Option<u8> {
    let Mix { major, minor, share } = artwork.mix(artwork.source.index(x, y));
    let is_clean = artwork.source.is_clean();
    if !sides.contains(&major) {
        None
    } else if is_clean && (share == 0 || share > TAINT && !sides.contains(&minor)) {
        Some(if major == sides[0] { 255 } else { 0 })
    } else if is_clean && sides.contains(&minor) {
        Some(if major == sides[0] { !share } else { share })
    } else {
        let weights = if is_clean { Tint::repeat(1.0) } else { Tint::new(1.0, BLED, BLED, 1.0) };
        let [inner, outer] =
            sides.map(|label| artwork.fill(label).at(x, y).component_mul(&weights));
        Some(
            (255.0 * unmix(artwork.seen(x, y).component_mul(&weights), outer, inner).0 + 0.5) as u8,
        )
    }
}

/// How samples from an edge with this noise and blur are fitted, in an image with so long a `side`.
pub(super) fn settings(
    aliased: bool,
    noise: f64,
    blur: f64,
    side: i32,
    corner_angle: f64,
) -> Settings {
    let coverage =
        if aliased { Coverage::Bilevel(Bits::default()) } else { Coverage::Grey(Vec::new()) };
    let ink = Ink { noise, blur, ..Ink::clean(0, 0, coverage) };
    let mut settings = Settings::of(&ink, PRESETS.of(ink.kind()), corner_angle);
    if ink.kind() == ImageKind::Render {
        settings.unit *= (f64::from(side) / FULL_COST.0).clamp(FULL_COST.1, 1.0);
        settings.precision.rounding *= SETTLED_ROUNDING;
    }
    settings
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
