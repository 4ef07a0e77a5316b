//! Finds the tone curve of a render whose levels are not in proportion to coverage.
//!
//! Coverage summed across an edge gives its place, which moves smoothly from one row to the next.
//! Under the wrong curve that place ripples with the pixel grid, so the right curve is the one that
//! leaves the least ripple.

use std::ops::Range;
use std::sync::LazyLock;

use crate::image::{Plane, sample};

/// Exponents that are tried beside sRGB's curve. Text renderers use 1.2 to 2.2, either way round.
const EXPONENTS: [f32; 8] = [0.45, 0.56, 0.68, 0.82, 1.2, 1.45, 1.8, 2.2];

/// Rows, and as many columns, that are searched for edges at the most.
const LINES: usize = 40;

/// Stretches of edge that are needed to tell, and that are enough.
const STRETCHES: (usize, usize) = (10, 64);

/// How far apart the compared lines are. An edge that is nearly axis-aligned ripples too slowly
/// for neighbouring lines to show it.
const STRIDES: [usize; 2] = [1, 5];

/// Mixed pixels in a row that one edge may have.
const WIDEST: usize = 3;

/// Mean ripple in pixels that rounding and curvature leave on an exact edge.
const LEAST_RIPPLE: f32 = 0.04;

/// Ripple in pixels past which a stretch has a corner.
const MOST_RIPPLE: f32 = 0.5;

/// The share of the ripple that a curve may leave and be believed.
const BELIEVED: f32 = 0.7;

/// The allowance for chance: a curve is judged as if this many more stretches spoke against it.
const DOUBT: usize = 5;

/// Pixels of ripple that a curve must take from a third of the stretches to be believed. A tone
/// curve ripples every edge; junctions ripple a few, which any curve that flattens their levels
/// will smooth.
const LEAST_SMOOTHING: f32 = 0.02;

/// The light, from 0 to 1, that each level stands for.
type ToneCurve = [f32; 256];

static CURVES: LazyLock<Vec<ToneCurve>> = LazyLock::new(|| {
    let table = |light: &dyn Fn(f32) -> f32| std::array::from_fn(|i| light(i as f32 / 255.0));
    let srgb = |v: f32| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
    let powers = EXPONENTS.map(|exponent| table(&|v| v.powf(exponent)));
    let direct = powers.into_iter().chain([table(&srgb)]);
    // Light ink has been negated by now, and its curve with it.
    direct
        .flat_map(|curve: ToneCurve| [curve, std::array::from_fn(|i| 1.0 - curve[255 - i])])
        .collect()
});

/// Where a line passes between paper and ink.
#[derive(Clone, Copy, PartialEq)]
struct Transition {
    /// The first pixel after the side that the line comes from.
    start: usize,
    /// The levels from there on, filled up with that of the far side.
    levels: [u8; WIDEST],
}

/// One edge in four neighbouring lines, and the levels before and after it.
struct EdgeStretch {
    transitions: [Transition; 4],
    sides: (u8, u8),
}

/// The coverage of each level, or `None` if the levels are in proportion to it already.
pub(super) fn coverage_table(grey: &Plane, ink: u8, paper: u8) -> Option<[u8; 256]> {
    let inked = inked(grey, paper);
    STRIDES.into_iter().find_map(|stride| table_at(grey, &inked, [ink, paper], stride))
}

/// The columns and the rows from the first to the last that hold anything but paper.
fn inked(grey: &Plane, paper: u8) -> [Range<usize>; 2] {
    let mut lows = [vec![paper; grey.width], Vec::with_capacity(grey.height)];
    for row in grey.data.chunks_exact(grey.width) {
        lows[0].iter_mut().zip(row).for_each(|(low, &level)| *low = level.min(*low));
        lows[1].push(row.iter().fold(paper, |low, &level| level.min(low)));
    }
    lows.map(|lows| {
        let is_inked = |&low: &u8| low < paper;
        lows.iter().position(is_inked).unwrap_or(0)
            ..lows.iter().rposition(is_inked).map_or(0, |last| last + 1)
    })
}

/// The coverage of each level, if lines that are `stride` apart show a tone curve.
fn table_at(
    grey: &Plane,
    [columns, rows]: &[Range<usize>; 2],
    [ink, paper]: [u8; 2],
    stride: usize,
) -> Option<[u8; 256]> {
    let mut stretches = Vec::with_capacity(STRETCHES.1);
    let (data, width, height) = (&*grey.data, grey.width, grey.height);
    gather(
        |y, x| data[y * stride * width + x],
        (height / stride, width),
        |y| if rows.contains(&(y * stride)) { columns.clone() } else { 0..0 },
        [ink, paper],
        &mut stretches,
    );
    gather(
        |x, y| data[y * width + x * stride],
        (width / stride, height),
        |x| if columns.contains(&(x * stride)) { rows.clone() } else { 0..0 },
        [ink, paper],
        &mut stretches,
    );
    let plain = mean_ripple(&stretches, f32::from);
    if stretches.len() < STRETCHES.0 || plain < LEAST_RIPPLE {
        return None;
    }
    let tried =
        CURVES.iter().map(|curve| (mean_ripple(&stretches, |v| curve[usize::from(v)]), curve));
    let (least, curve) = tried.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let (none, full) = (curve[usize::from(paper)], curve[usize::from(ink)]);
    let sure = stretches.len() as f32 / (stretches.len() + DOUBT) as f32;
    let is_smoothed = |stretch: &&EdgeStretch| {
        ripple(stretch, f32::from) - ripple(stretch, |v| curve[usize::from(v)]) > LEAST_SMOOTHING
    };
    let is_believed = least < BELIEVED * sure * plain
        && 3 * stretches.iter().filter(is_smoothed).count() >= stretches.len();
    is_believed.then(|| curve.map(|light| (255.0 * (none - light) / (none - full) + 0.5) as u8))
}

/// Adds stretches of slanting edge. `level` takes a line and a place along it, and `inked` gives the
/// part of a line that may hold ink.
fn gather(
    level: impl Fn(usize, usize) -> u8,
    (lines, length): (usize, usize),
    inked: impl Fn(usize) -> Range<usize>,
    plain: [u8; 2],
    stretches: &mut Vec<EdgeStretch>,
) {
    let cross = |line: usize, start: usize, (from, to): (u8, u8)| {
        if start == 0 || start + WIDEST >= length || level(line, start - 1) != from {
            return None;
        }
        let mixed = (0..=WIDEST).find(|&i| plain.contains(&level(line, start + i)))?;
        (level(line, start + mixed) == to).then(|| Transition {
            start,
            levels: std::array::from_fn(|i| level(line, start + i.min(mixed))),
        })
    };
    let follow = |line: usize, start: usize| {
        let from = level(line, start - 1);
        let sides = (from, plain[1 - plain.iter().position(|&side| side == from)?]);
        let mut transitions = [cross(line, start, sides)?; 4];
        for i in 1..4 {
            let near = transitions[i - 1].start;
            let mut starts = near.saturating_sub(2)..=near + 2;
            transitions[i] = starts.find_map(|start| cross(line + i, start, sides))?;
        }
        (transitions[0] != transitions[3]).then_some(EdgeStretch { transitions, sides })
    };
    for line in sample(lines.saturating_sub(3), LINES) {
        let Range { start, end } = inked(line);
        let changes = (start.max(1)..length.min(end + 1))
            .filter(|&at| level(line, at) != level(line, at - 1));
        let room = STRETCHES.1 - stretches.len();
        stretches.extend(changes.filter_map(|at| follow(line, at)).take(room));
    }
}

fn mean_ripple(stretches: &[EdgeStretch], light: impl Fn(u8) -> f32) -> f32 {
    let total: f32 = stretches.iter().map(|stretch| ripple(stretch, &light)).sum();
    total / stretches.len().max(1) as f32
}

/// The third difference of an edge's places, in pixels, which a smooth curve hardly has.
fn ripple(EdgeStretch { transitions, sides }: &EdgeStretch, light: impl Fn(u8) -> f32) -> f32 {
    let (from, to) = (light(sides.0), light(sides.1));
    let [a, b, c, d] = transitions.map(|Transition { start, levels }| {
        let before: f32 = levels.iter().map(|&level| light(level) - to).sum();
        start.wrapping_sub(transitions[0].start) as isize as f32 + before / (from - to)
    });
    (a - d + 3.0 * (c - b)).abs().min(MOST_RIPPLE)
}
