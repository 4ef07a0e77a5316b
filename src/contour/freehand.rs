//! Tells a drawing that was made by hand from type and from ruled work.
//!
//! Stems and ruled lines keep exactly to one or two directions. What is straight in handwriting or in
//! a sketch points every way, or at best scatters by ten degrees about a slant.

use kurbo::{Point, Vec2};

use super::Contour;

/// The length of edge in stroke widths from which a lack of ruled lines means anything. A single
/// letter has up to half as much.
const LONG: f64 = 400.0;

/// The length of a stretch in stroke widths, and the least in pixels.
const STRETCH: (f64, f64) = (2.5, 7.5);

/// A straight stretch strays from its chord by under so many pixels, plus this share of its length.
const STRAIGHT: (f64, f64) = (0.2, 0.01);

/// About how many stretches are examined at the most.
const STRETCHES: usize = 6000;

/// Degrees to each side within which stretches have one direction, and at which they surely do not.
const DEGREES: (usize, usize) = (2, 8);

/// The share of the straight stretches that keep to two directions in ruled work. Hands have 0.05 to
/// 0.25, and pages of type from 0.35.
const RULED: f64 = 0.28;

/// A figure of lines, whatever their directions, is as straight over so many stretches together, at
/// this share of its edge. A hand's gentlest curves are not.
const ALL_STRAIGHT: (isize, f64) = (4, 0.4);

/// Whether strokes of some `width` and with so much `edge` are worth asking [`is_freehand`] about.
pub(crate) fn may_be_freehand(width: f64, edge: f64) -> bool {
    edge > LONG * width
}

/// Whether the contours around strokes of some mean `width` in pixels were drawn by hand.
pub(crate) fn is_freehand(contours: &[Contour], width: f64) -> bool {
    let length = (STRETCH.0 * width).max(STRETCH.1);
    let quarter = (length / 4.0).round() as isize;
    let stride =
        contours.iter().map(|contour| contour.samples.len()).sum::<usize>() / STRETCHES + 1;
    let (mut counts, mut lines, mut all) = ([0.0; 180], 0.0, 0.0);
    for contour in contours {
        for first in (0..contour.samples.len() as isize).step_by(stride) {
            let chord = |stretches: isize| {
                let place = |k| first + k * stretches * quarter;
                let point = |k| contour.at(place(k)).midpoint(contour.at(place(k) + 1));
                straight_chord([0, 1, 2, 3, 4].map(point), length)
            };
            if let Some(chord) = chord(1) {
                counts[chord.atan2().to_degrees().rem_euclid(180.0) as usize % 180] += 1.0;
            }
            lines += f64::from(chord(ALL_STRAIGHT.0).is_some());
            all += 1.0;
        }
    }
    let around = |degree: usize| -> f64 {
        (degree + 180 - DEGREES.0..=degree + 180 + DEGREES.0).map(|k| counts[k % 180]).sum()
    };
    let excess = |degree: usize| {
        around(degree) - around(degree + DEGREES.1).midpoint(around(degree + 180 - DEGREES.1))
    };
    let main = (0..180).max_by(|&a, &b| excess(a).total_cmp(&excess(b))).unwrap_or(0);
    let second = (main + 20..main + 160).map(excess).fold(0.0, f64::max);
    let straight: f64 = counts.iter().sum();
    excess(main) + second < RULED * straight && lines < ALL_STRAIGHT.1 * all
}

/// The chord of a stretch of at least about some length, if it is straight.
fn straight_chord(points: [Point; 5], length: f64) -> Option<Vec2> {
    let chord = points[4] - points[0];
    let most = (STRAIGHT.0 + STRAIGHT.1 * length) * chord.length();
    let is_near = |point: &Point| chord.cross(*point - points[0]).abs() < most;
    (chord.length() > 0.75 * length && points.iter().all(is_near)).then_some(chord)
}
