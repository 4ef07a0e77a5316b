//! Sorts the segments of contours into horizontal bands, of which only one at a time is spelt out.

use kurbo::{CubicBez, ParamCurve, Rect};

use super::placed::Placed;
use crate::numeric::geometry::hull;
use crate::watch;

/// The height of a band, and about the longest fragment, in pixels.
const BAND: f64 = 32.0;

/// Pixels by which rounding may take a part of a curve beyond the box of a longer part.
const ROUNDING: f64 = 1e-3;

/// A segment, or a part of a long one.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    /// The box of the control points: least x and y, then greatest.
    pub bounds: [f32; 4],
    pub contour: u32,
    pub segment: u32,
    /// Which of how many equal parts of the segment it is.
    part: [u16; 2],
}

/// The stretches of segments that reach into a band.
#[derive(Default)]
pub(super) struct Band {
    row: usize,
    /// Contours come from the top down, so those of a dither are a few long runs.
    runs: Vec<Run>,
    /// The number of the stretch that would continue the last run, counted over all contours.
    next: usize,
}

/// Consecutive stretches, which may go on through later contours.
struct Run {
    contour: u32,
    stretch: u32,
    count: u32,
}

impl Fragment {
    pub fn curve(&self, placed: &Placed) -> CubicBez {
        let (packed, offset) = placed.get(self.contour as usize);
        let [index, count] = self.part;
        cut(packed.curve(self.segment as usize, offset), [index, index + 1], count)
    }
}

/// The bands that hold anything whose box may `matter`, from the top down.
pub(super) fn bands(placed: &Placed, matter: impl Fn(Rect) -> bool) -> Vec<Band> {
    let (mut bands, mut number) = (Vec::<Band>::new(), 0);
    for contour in 0..placed.contours.len() {
        watch::check();
        let (packed, offset) = placed.get(contour);
        if !matter(packed.bounds(None) + offset) {
            number += packed.stretches();
            continue;
        }
        for stretch in 0..packed.stretches() {
            let bounds = packed.bounds(Some(stretch)) + offset;
            number += 1;
            if !matter(bounds) {
                continue;
            }
            let rows = row(bounds.y0)..row(bounds.y1) + 1;
            bands.extend((bands.len()..rows.end).map(|row| Band { row, ..Band::default() }));
            for Band { runs, next, .. } in &mut bands[rows] {
                match runs.last_mut() {
                    Some(run) if *next == number => run.count += 1,
                    _ => runs.push(Run {
                        contour: contour as u32,
                        stretch: stretch as u32,
                        count: 1,
                    }),
                }
                *next = number + 1;
            }
        }
    }
    bands.retain(|band| !band.runs.is_empty());
    bands
}

impl Band {
    /// Appends the fragments in the band, of the segments whose boxes `matter`, in their order.
    pub fn fragments(
        &self,
        placed: &Placed,
        matter: impl Fn(Rect) -> bool,
        out: &mut Vec<Fragment>,
    ) {
        for run in &self.runs {
            let (mut first, mut left) = (run.stretch as usize, run.count as usize);
            for contour in run.contour.. {
                let (packed, offset) = placed.get(contour as usize);
                let stretches = first..packed.stretches().min(first + left);
                (first, left) = (0, left - stretches.len());
                for k in stretches.flat_map(|stretch| packed.stretch(stretch)) {
                    let whole = packed.curve(k, offset);
                    let size = hull(&whole);
                    if self.meets(size.inflate(0.0, ROUNDING)) && matter(size) {
                        let count = ((size.size().max_side() / BAND) as u16).saturating_add(1);
                        let mut push = |Rect { x0, y0, x1, y1 }, index| {
                            let bounds = [x0, y0, x1, y1].map(|value| value as f32);
                            out.push(Fragment {
                                bounds,
                                contour,
                                segment: k as u32,
                                part: [index, count],
                            });
                        };
                        match count {
                            1 if self.meets(size) => push(size, 0),
                            _ => self.parts(whole, [0, count], count, &mut push),
                        }
                    }
                }
                if left == 0 {
                    break;
                }
            }
        }
    }

    /// Calls `push` with the box and the index of each part in the band, among some of a curve's `count`.
    fn parts(
        &self,
        whole: CubicBez,
        [from, to]: [u16; 2],
        count: u16,
        push: &mut impl FnMut(Rect, u16),
    ) {
        let bounds = hull(&cut(whole, [from, to], count));
        if to - from == 1 {
            if self.meets(bounds) {
                push(bounds, from);
            }
        } else if self.meets(bounds.inflate(0.0, ROUNDING)) {
            self.parts(whole, [from, from.midpoint(to)], count, push);
            self.parts(whole, [from.midpoint(to), to], count, push);
        }
    }

    #[inline]
    fn meets(&self, bounds: Rect) -> bool {
        let top = self.row as f64 * BAND;
        bounds.y0 < top + BAND && (bounds.y1 >= top || self.row == 0)
    }
}

/// The first band also holds all that lies above it.
fn row(y: f64) -> usize {
    (y / BAND) as usize
}

/// A curve between two of the ends of its `count` equal parts.
fn cut(curve: CubicBez, ends: [u16; 2], count: u16) -> CubicBez {
    if count == 1 {
        return curve;
    }
    let [from, to] = ends.map(|end| f64::from(end) / f64::from(count));
    curve.subsegment(from..to)
}
