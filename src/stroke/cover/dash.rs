//! A short, straight way of the pen.

use kurbo::{Line, ParamCurve, ParamCurveNearest, Point};

use crate::image::Bits;
use crate::numeric::geometry::chords;
use crate::stroke::arm::unit;
use crate::stroke::gauge::clearance;
use crate::stroke::sampled::Drafted;
use crate::watch;

/// Strokes are drawn as chords of about this many pixels.
pub(super) const CHORD: f64 = 3.0;

/// A dash may be this many pixels wider on each side than the ink, whose clearance is no surer.
const OVERHANG: f64 = 0.75;

#[derive(Clone, Copy)]
pub(super) struct Dash {
    pub line: Line,
    pub radius: f64,
    /// The index of the stroke that it is part of, or starts on.
    pub stroke: usize,
}

impl Dash {
    /// The point of its line that is nearest to another.
    pub fn foot(&self, at: Point) -> Point {
        self.line.eval(self.line.nearest(at, 0.0).t)
    }

    /// How far a point is outside its ink, in pixels.
    pub fn miss(&self, at: Point) -> f64 {
        self.foot(at).distance(at) - self.radius
    }

    /// Whether its pen has room in a mask, if it has at the start.
    pub fn fits(&self, mask: &Bits) -> bool {
        let has_room =
            |at: Point| clearance(mask, (at.x as i32, at.y as i32), 0.0) + OVERHANG >= self.radius;
        chords(self.line, 4).all(|chord| has_room(chord.p1))
    }

    /// Sets the pixels whose centres it covers: those of a disc at each end, and of the band between.
    pub fn draw(&self, bits: &mut Bits) {
        watch::check();
        let (Line { p0, p1 }, radius) = (self.line, self.radius);
        let side = unit(p1 - p0).turn_90() * radius;
        let rows = [p0.y.min(p1.y) - radius, p0.y.max(p1.y) + radius].map(|y| (y + 0.5) as usize);
        for row in rows[0]..rows[1].min(bits.height()) {
            let (y, mut span) = (row as f64 + 0.5, [f64::INFINITY, f64::NEG_INFINITY]);
            let mut reach = |x: f64| span = [span[0].min(x), span[1].max(x)];
            for end in [p0, p1].into_iter().filter(|end| (end.y - y).abs() < radius) {
                let half = (radius * radius - (end.y - y).powi(2)).sqrt();
                [end.x - half, end.x + half].into_iter().for_each(&mut reach);
            }
            for [a, b] in [[p0 + side, p1 + side], [p0 - side, p1 - side]] {
                if (a.y < y) != (b.y < y) {
                    reach(a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
                }
            }
            let [from, to] = span.map(|x| ((x + 0.5) as usize).min(bits.width()));
            if from < to {
                bits.fill(row, from..to);
            }
        }
    }
}

/// The dashes of a stroke, which is given with its index.
pub(super) fn dashes((index, stroke): (usize, &Drafted)) -> impl Iterator<Item = Dash> {
    watch::check();
    let spline = &stroke.sketch.fitting.spline;
    (0..spline.count()).flat_map(move |k| {
        let curve = spline.curve(k);
        let hull =
            curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3);
        let dash = move |line| Dash { line, radius: stroke.width / 2.0, stroke: index };
        chords(curve, 1 + (hull / CHORD) as usize).map(dash)
    })
}
