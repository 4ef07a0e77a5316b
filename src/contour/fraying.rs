//! Measures how far the edges of a scan fray, and over what length.
//!
//! A fourth difference along an edge is zero on a cubic. As its spacing grows, it rises until it spans
//! the paper's fibres, stays level at the size of the fraying, and rises again when it meets the
//! drawing's own shapes. Texture that was drawn does not give such a level stretch: teeth and
//! perforations repeat, so the difference drops at their period, and foliage or a coast has shapes of
//! every size, so it goes on rising.

use kurbo::{Point, Vec2};

use super::follow::{RIGHT, STEPS, onward};
use crate::drawing::ImageKind;
use crate::image::{quantile, sample};
use crate::ink::Ink;

/// Rows, and as many columns, on which edges are sought.
const LINES: usize = 24;

/// The most stretches of edge that are followed.
const STRETCHES: usize = 96;

/// Places on each stretch at which a difference is taken.
const PLACES: usize = 12;

/// Bumps that are under this share of a stroke's width apart were not drawn.
const FINEST_SHAPE: f64 = 0.4;

/// The least and the greatest spacing in pixels at which fraying is sought.
const SPACINGS: [usize; 2] = [4, 32];

/// Over a doubling of the spacing, a level stretch grows by less than this.
const LEVEL: f64 = 1.5;

/// Fraying strays by under this share of the spacing. Anything steeper is a shape.
const GENTLE: f64 = 0.15;

/// Edges that stray by fewer pixels at the least spacing are exactly straight, as those of blocks are.
const EXACT: f64 = 0.02;

/// The deviation in pixels that the stair steps of a smooth 1-bit edge have at such spacings.
const STAIRS: f64 = 0.25;

/// How the edges of an ink fray.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fraying {
    /// The standard deviation of the edges about a smooth curve, in pixels.
    pub deviation: f64,
    /// The mean width of the strokes, or of the gaps if they are narrower, in pixels.
    pub width: f64,
}

impl Fraying {
    /// `None` for a render, and where the strokes are too thin to tell fraying from their shapes.
    pub fn of(ink: &Ink) -> Option<Self> {
        let stairs = match ink.kind() {
            ImageKind::Render => return None,
            ImageKind::Bilevel => STAIRS,
            ImageKind::Scan => 0.0,
        };
        let (starts, width) = crossings(ink);
        let widest = ((FINEST_SHAPE * width) as usize).min(SPACINGS[1]);
        if widest < SPACINGS[0] {
            return None;
        }
        let follow = |i: usize| stretch(ink, starts[i], 8 * widest + 4 * PLACES);
        let stretches: Vec<Vec<Point>> = sample(starts.len(), STRETCHES).map(follow).collect();
        let mut spacings = vec![SPACINGS[0]];
        while let Some(&last) = spacings.last().filter(|&&last| last < 2 * widest) {
            spacings.push((last + 1 + last / 10).min(2 * widest));
        }
        let sizes: Vec<f64> = spacings.iter().map(|&h| deviation(&stretches, h)).collect();
        if sizes[0] < EXACT {
            return None;
        }
        let level = |from: usize| {
            let octave = &sizes[from..spacings.partition_point(|&h| h <= 2 * spacings[from])];
            let least = sizes[from..].iter().copied().fold(f64::INFINITY, f64::min);
            let is_gentle = least < GENTLE * spacings[from] as f64;
            (octave[octave.len() - 1] < LEVEL * octave[0] && is_gentle).then_some(least)
        };
        let deviation =
            (0..spacings.partition_point(|&h| h <= widest)).filter_map(level).reduce(f64::max)?;
        Some(Self { deviation: (deviation * deviation - stairs * stairs).max(0.0).sqrt(), width })
    }
}

/// A grid point on a border, and the heading on which the border leaves it.
type Step = ((i32, i32), usize);

/// Where some rows and columns enter the ink, and the mean width of its strokes or its gaps.
fn crossings(ink: &Ink) -> (Vec<Step>, f64) {
    let (mut starts, mut inked, mut all) = (Vec::new(), 0, 0);
    for (upright, lines, length) in [(false, ink.height, ink.width), (true, ink.width, ink.height)]
    {
        for line in sample(lines, LINES).map(|line| line as i32) {
            let mut was_ink = false;
            for i in 0..length as i32 {
                let is_ink = if upright { ink.level(line, i) } else { ink.level(i, line) } >= 128;
                if is_ink && !was_ink {
                    starts.push(if upright { ((line, i), 0) } else { ((i, line + 1), 3) });
                }
                (was_ink, inked, all) = (is_ink, inked + usize::from(is_ink), all + 1);
            }
        }
    }
    // A strip's mean chord is π/2 times its width (Cauchy).
    let chord = inked.min(all - inked) as f64 / starts.len().max(1) as f64;
    (starts, chord * std::f64::consts::FRAC_2_PI)
}

/// So many points a pixel apart along a border, which go round again if it is a short one.
fn stretch(ink: &Ink, (mut at, mut heading): Step, count: usize) -> Vec<Point> {
    let (mut points, mut behind) = (Vec::with_capacity(count + 1), 0.0);
    let mut last: Option<Point> = None;
    for _ in 0..4 * count {
        let (x, y) = (at.0 + RIGHT[heading].0, at.1 + RIGHT[heading].1);
        let out = STEPS[(heading + 3) & 3];
        let [inner, outer] = [ink.level(x, y), ink.level(x + out.0, y + out.1)].map(f64::from);
        let offset = Vec2::new(out.0.into(), out.1.into()) * ((inner - 127.5) / (inner - outer));
        let next = Point::new(x.into(), y.into()) + offset;
        let from = last.replace(next).unwrap_or(next);
        let length = from.distance(next);
        while behind < length {
            points.push(from.lerp(next, behind / length));
            behind += 1.0;
        }
        behind -= length;
        if points.len() >= count {
            break;
        }
        at = (at.0 + STEPS[heading].0, at.1 + STEPS[heading].1);
        heading = onward(at, heading, |x, y| ink.level(x, y) >= 128, |_, _, _| true);
    }
    points
}

/// The deviation of stretches of edge from a cubic, at points some `spacing` apart.
fn deviation(stretches: &[Vec<Point>], spacing: usize) -> f64 {
    let sizes = stretches.iter().flat_map(|points| {
        let room = points.len().saturating_sub(4 * spacing);
        sample(room, PLACES).map(move |first| {
            let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|k| points[first + k * spacing].to_vec2());
            let difference = a + e - 4.0 * (b + d) + 6.0 * c;
            (difference.cross(d - b).abs() / (d - b).length().max(1e-9)) as f32
        })
    });
    // The weights have a norm of √70, and 0.4 of a normal variable lies within 0.524 standard
    // deviations. A low quantile keeps corners and tight curves out.
    quantile(sizes, 0.4).map_or(f64::INFINITY, |size| f64::from(size) / (0.524 * 70_f64.sqrt()))
}
