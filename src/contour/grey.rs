//! Places the edge from grey levels.
//!
//! The coverage of the pixels along a row, summed across an edge, is the edge's mean position in
//! that row. This holds for exact anti-aliasing and survives any blur that keeps the amount of ink.

use kurbo::{Point, Vec2};

use super::follow::{RIGHT, STEPS};
use super::{Border, EdgeRule, Sample, Sampling};
use crate::ink::Ink;
use crate::numeric::lanes::{less, more};

/// The most pixels that are read on each side of the edge.
const DEPTH: usize = 8;

/// Steps under which a border may need the rows that do not face across its edge.
const SHORT: usize = 32;

/// The coverage of one level.
const LEVEL: f64 = 1.0 / 255.0;

/// A sample for each pixel side of the border that faces across the edge.
/// Each lies within `leeway` of its side.
pub(super) fn samples(
    ink: &Ink,
    levels: &[u8],
    border: &Border,
    edge: EdgeRule,
    sampling: &Sampling,
    leeway: f64,
) -> Vec<Sample> {
    let (width, height, margin) = (ink.width as i32, ink.height as i32, DEPTH as i32);
    let mut samples = Vec::with_capacity(border.headings.len());
    let mut oblique = Vec::new();
    for (x, y, heading) in border.steps() {
        let (x, y) = (x + RIGHT[heading].0, y + RIGHT[heading].1);
        let (along, out) = (STEPS[heading], STEPS[(heading + 3) & 3]);
        let clear = x > margin && y > margin && x + margin + 1 < width && y + margin + 1 < height;
        let is_short = border.headings.len() < SHORT;
        let row = if clear {
            let (at, stride) = (y as isize * width as isize + x as isize, width as isize);
            let [out, along] = [out, along].map(|(x, y)| y as isize * stride + x as isize);
            let place = |i: i32, j: i32| (at + i as isize * out + j as isize * along) as usize;
            let level = |i: i32, j: i32| i32::from(levels[place(i, j)]);
            (is_short || slope(level, sampling).0)
                .then(|| row_edge(level, ink.blur, edge, sampling))
        } else {
            let place = |i: i32, j: i32| (x + i * out.0 + j * along.0, y + i * out.1 + j * along.1);
            let level = |i: i32, j: i32| i32::from(ink.level(place(i, j).0, place(i, j).1));
            Some(row_edge(level, ink.blur, edge, sampling))
        };
        let Some(RowEdge { offset, faces, certainty, lean }) = row else { continue };
        let [out, along] = [out, along].map(|(x, y)| Vec2::new(f64::from(x), f64::from(y)));
        let side = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) + out * 0.5;
        let mut shift = out * (offset - 0.5).clamp(-leeway, leeway);
        // A row that grazes a blurred edge may meet it pixels away, out of the samples' order.
        if ink.blur > 0.0 && lean.abs() > sampling.grazing && leeway.is_infinite() {
            shift = (out + along * lean) * ((offset - 0.5) / (1.0 + lean * lean));
        }
        let at = side + shift;
        if faces {
            samples.push(Sample { at, weight: certainty });
        } else if is_short {
            oblique.push((samples.len() + oblique.len(), Sample { at, weight: 1.0 }));
        }
    }
    if samples.len() < 4 {
        for (index, sample) in oblique {
            samples.insert(index, sample);
        }
    }
    samples
}

/// Where a row of pixels crosses the edge.
pub(crate) struct RowEdge {
    /// The edge's distance from the centre of the ink pixel, towards the paper.
    pub offset: f64,
    /// Whether the row faces across the edge.
    pub faces: bool,
    certainty: f64,
    /// The tangent of the angle by which the edge's normal leans sideways.
    lean: f64,
}

/// `level` takes steps outward and sideways from an ink pixel.
#[inline(always)]
pub(crate) fn row_edge(
    level: impl Fn(i32, i32) -> i32,
    blur: f64,
    edge: EdgeRule,
    sampling: &Sampling,
) -> RowEdge {
    let mut certainty = 1.0;
    let reach = ((2.0 + 2.0 * blur) as usize).min(DEPTH - 2);
    let (inner, outer) = (level(0, 0), level(1, 0));
    let (faces, lean) = slope(&level, sampling);
    let offset = match edge {
        EdgeRule::Level => (f64::from(inner) - 127.5) / f64::from((inner - outer).max(1)),
        EdgeRule::Coverage => {
            let inside = Flank::climb(|k| level(-k, 0), reach, blur, sampling.plateau);
            let outside = Flank::climb(|k| 255 - level(1 + k, 0), reach, blur, sampling.plateau);
            let contrast = more(inside.peak + outside.peak - 1.0, 0.0);
            certainty = more(
                less(contrast / sampling.full_contrast, 1.0).powi(2),
                sampling.least_certainty,
            );
            inside.meet(&outside)
        }
    };
    RowEdge { offset, faces, certainty, lean }
}

/// Whether a row faces across the edge, and the tangent of the angle by which the normal leans from it.
#[inline(always)]
fn slope(level: impl Fn(i32, i32) -> i32, sampling: &Sampling) -> (bool, f64) {
    let [a, b, c, d] = [level(0, -1), level(1, -1), level(0, 1), level(1, 1)];
    let across = 2 * (level(0, 0) - level(1, 0)) + (a - b) + (c - d);
    let sideways = a + b - c - d;
    let faces = f64::from(across) >= sampling.oblique * f64::from(sideways.abs());
    (faces, f64::from(sideways) / f64::from(across.max(1)))
}

/// The rise of one colour's coverage, from the border to where it is greatest.
struct Flank {
    /// The coverage at which the rise levels off: 1, unless another edge runs along the same row.
    top: f64,
    /// The greatest coverage that was read.
    peak: f64,
    /// The pixels on the slope.
    pixels: f64,
    /// Their summed coverage.
    sum: f64,
}

impl Flank {
    /// Reads `level(0)`, `level(1)` and so on while they rise, for at most `reach` steps.
    #[inline(always)]
    fn climb(level: impl Fn(i32) -> i32, reach: usize, blur: f64, plateau: f64) -> Self {
        let (mut k, mut peak, mut sum) = (0, level(0), 0);
        let mut next = peak;
        while peak < 255 {
            next = level(k + 1);
            if next <= peak || k as usize == reach {
                break;
            }
            (k, sum, peak) = (k + 1, sum + peak, next);
        }
        let (pixels, sum) = (f64::from(k), f64::from(sum) * LEVEL);
        if peak == 255 {
            return Self { top: 1.0, peak: 1.0, pixels, sum };
        }
        let [before, top, after, beyond] =
            [level(k - 1), peak, next, level(k + 2)].map(|v| f64::from(v) * LEVEL);
        if after.min(beyond) >= plateau * top {
            return Self { top, peak: top, pixels, sum };
        }
        // The crest of a thin stroke. What its pixel lacks of full coverage lies on both sides,
        // and more of it on the side away from the stroke's middle.
        let share = if blur > 0.4 {
            (0.5 + 0.5 * (after - before) / (2.0 * top - before - after).max(0.01)).clamp(0.0, 1.0)
        } else if before + after > 0.0 {
            after / (before + after)
        } else {
            0.5
        };
        Self { top: 1.0, peak: top, pixels, sum: sum - (1.0 - top) * share }
    }

    /// The edge's distance from the centre of the ink pixel, towards the paper.
    #[inline(always)]
    fn meet(&self, paper: &Self) -> f64 {
        let contrast = more(self.top + paper.top - 1.0, 0.25);
        let lacking = |slope: &Self| slope.top * slope.pixels - slope.sum;
        0.5 + (lacking(paper) - lacking(self)) / contrast
    }
}
