//! Refines a small shape against its pixels.
//!
//! Samples blur where a corner, or both sides of a hairline, share a pixel. So the outline is drawn
//! with exact coverage, each bit of it is asked to move by what its pixels lack, and the joint
//! optimiser follows those wishes. That is Gauss–Newton on the difference of the two images.

use kurbo::{Line, ParamCurve, Point, Rect, Vec2};

use crate::contour::{Contour, Sample};
use crate::fit::{self, Effort, Fitted, Settings, Spline};
use crate::ink::Ink;

/// The longest side, in pixels, of a shape that is refined.
const LARGEST: f64 = 76.0;

/// The share of its hold on nodes that the optimiser keeps. Pixels speak for corners too.
const ANCHOR: f64 = 0.08;

/// The share of their stiffness that handles keep.
const STIFFNESS: f64 = 0.4;

/// The length in pixels of the bits into which an outline is cut.
const STEP: f64 = 0.6;

/// Pixels of outline added to each pixel's own, so that a bare touch is not flung away.
const SOFTNESS: f64 = 0.05;

/// Times that a shape is drawn and moved. Each gains about half as much as the one before.
const PASSES: usize = 3;

/// The pixels around a shape, and how the shape differs from them.
struct Canvas {
    origin: Vec2,
    width: usize,
    /// Each pixel's coverage in the image, less that by the outline.
    lacking: Vec<f64>,
    /// The length of outline that each pixel holds.
    lengths: Vec<f64>,
}

/// A spline cut into short lines, with each node's `first` counted in those.
struct Flat {
    spline: Spline,
    lines: Vec<Line>,
}

/// Refines an outline and its holes, unless they are large enough for their samples to be trusted.
pub(super) fn refine(shape: &mut [Fitted], ink: &Ink, settings: &Settings) {
    let Some(outline) = shape.first().map(|fitted| &fitted.spline) else { return };
    let hulls = outline.segments().map(|segment| fit::hull(&segment.to_cubic()));
    let Some(bounds) = hulls.reduce(|a, b| a.union(b)) else { return };
    let bounds = bounds.inflate(2.0, 2.0).expand();
    if bounds.size().max_side() > LARGEST {
        return;
    }
    let effort = Effort::of(settings);
    let effort = Effort {
        iterations: 1,
        gain: 0.0,
        anchor: ANCHOR * effort.anchor,
        stiffness: STIFFNESS * effort.stiffness,
    };
    let mut flats: Vec<Flat> =
        shape.iter().map(|fitted| Flat::new(fitted.spline.clone())).collect();
    let mut canvas = Canvas::new(ink, bounds, &flats);
    for _ in 0..PASSES {
        let step = |flat: Flat| {
            let (samples, mut spline) =
                (flat.lines.iter().map(|line| canvas.wish(line)), flat.spline);
            fit::optimize(
                &mut spline,
                &Contour { samples: samples.collect(), closed: true },
                &effort,
            );
            Flat::new(spline)
        };
        flats = flats.into_iter().map(step).collect();
        let before = canvas.error();
        canvas = Canvas::new(ink, bounds, &flats);
        if canvas.error() >= before {
            break;
        }
        for (fitted, flat) in shape.iter_mut().zip(&flats) {
            for (node, moved) in fitted.spline.nodes.iter_mut().zip(&flat.spline.nodes) {
                *node = fit::Node { first: node.first, ..*moved };
            }
        }
    }
    shape.iter_mut().for_each(|fitted| fitted.add_extrema(settings));
}

impl Flat {
    fn new(mut spline: Spline) -> Self {
        let mut lines = Vec::new();
        for k in 0..spline.count() {
            spline.nodes[k].first = lines.len() as isize;
            let (segment, mut from) = (spline.segment(k), spline.nodes[k].at);
            let count = (spline.chord(k).length() / STEP).min(1e3) as usize + 2;
            for step in 1..=count {
                let to = segment.eval(step as f64 / count as f64);
                lines.push(Line::new(std::mem::replace(&mut from, to), to));
            }
        }
        Self { spline, lines }
    }
}

impl Canvas {
    fn new(ink: &Ink, bounds: Rect, flats: &[Flat]) -> Self {
        let (width, height) = (bounds.width() as usize, bounds.height() as usize);
        let (origin, blank) = (bounds.origin().to_vec2(), vec![0.0; width * height]);
        let mut canvas = Self { origin, width, lacking: blank.clone(), lengths: blank };
        for line in flats.iter().flat_map(|flat| &flat.lines) {
            canvas.sweep(canvas.inside(line.p0), canvas.inside(line.p1));
            let length = (line.p1 - line.p0).length();
            for (pixel, share) in canvas.shares(line.midpoint()) {
                canvas.lengths[pixel] += share * length;
            }
        }
        for (y, row) in (origin.y as i32..).zip(canvas.lacking.chunks_mut(width)) {
            let mut covered = 0.0;
            for (x, value) in (origin.x as i32..).zip(row) {
                covered += *value;
                *value = f64::from(ink.level(x, y)) / 255.0 - covered;
            }
        }
        canvas
    }

    /// A point in the canvas's own pixels, kept clear of its border.
    fn inside(&self, point: Point) -> Point {
        let (width, height) = (self.width as f64, (self.lacking.len() / self.width) as f64);
        let point = point - self.origin;
        Point::new(point.x.max(0.5).min(width - 1.01), point.y.max(0.5).min(height - 1.01))
    }

    /// Adds to `lacking` how a line changes the coverage from each pixel to the next in its row.
    fn sweep(&mut self, from: Point, to: Point) {
        let (mut t, along) = (0.0, to - from);
        // The next grid line of each direction, and the distance between them, as shares of the line.
        let mut next = [(from.x, along.x), (from.y, along.y)].map(|(at, by)| {
            let past = at - f64::from(at as u32);
            let apart = 1.0 / by.abs().max(1e-12);
            [if by > 0.0 { 1.0 - past } else { past } * apart, apart]
        });
        while t < 1.0 {
            let axis = usize::from(next[1][0] < next[0][0]);
            let nearer = &mut next[axis];
            let end = nearer[0].min(1.0);
            nearer[0] += nearer[1];
            let (middle, rise) = (from + along * (0.5 * (t + end)), along.y * (t - end));
            let (column, row) = (middle.x as u32, middle.y as u32);
            let (pixel, past) =
                (row as usize * self.width + column as usize, middle.x - f64::from(column));
            self.lacking[pixel] += rise * (1.0 - past);
            self.lacking[pixel + 1] += rise * past;
            t = end;
        }
    }

    /// The four pixels around a point, each with its share of it. Both sides of a pixel's border
    /// have one, so that an outline can be drawn across it.
    fn shares(&self, point: Point) -> [(usize, f64); 4] {
        let Point { x, y } = self.inside(point) - Vec2::new(0.5, 0.5);
        let [u, v] = [x, y].map(|at| at - f64::from(at as u32));
        let (top, bottom) =
            (y as usize * self.width + x as usize, (y as usize + 1) * self.width + x as usize);
        [
            (top, (1.0 - u) * (1.0 - v)),
            (top + 1, u * (1.0 - v)),
            (bottom, (1.0 - u) * v),
            (bottom + 1, u * v),
        ]
    }

    /// Where a bit of the outline should be, for its pixels to hold the image's ink.
    fn wish(&self, line: &Line) -> Sample {
        let (mut lacking, mut shared) = (0.0, SOFTNESS);
        for (pixel, share) in self.shares(line.midpoint()) {
            lacking += share * self.lacking[pixel];
            shared += share * self.lengths[pixel];
        }
        let (along, length) = (line.p1 - line.p0, (line.p1 - line.p0).length().max(1e-9));
        let shift = (lacking / shared).clamp(-0.5, 0.5);
        Sample { at: line.midpoint() - along.turn_90() * (shift / length), weight: length * shared }
    }

    fn error(&self) -> f64 {
        self.lacking.iter().map(|value| value * value).sum()
    }
}
