//! A stroke before and after it is fitted.

use kurbo::{ParamCurveArclen, Vec2};

use crate::contour::Contour;
use crate::fit::joint::Fitting;
use crate::fit::{self, Node, Settings, Sketch, Spline};

/// The length of a dot in pixels. Some plotters and editors drop a path that has none.
pub(super) const DOT_LENGTH: f64 = 0.02;

/// One stroke of the pen, as samples.
#[derive(Clone, Debug)]
pub(super) struct Stroke {
    /// Its centre line. A dot has one sample, and a short dash two.
    pub contour: Contour,
    /// Its width in pixels.
    pub width: f64,
    /// For its start and its end, the index of the stroke that it ends on.
    pub hosts: [Option<usize>; 2],
}

/// A [`Stroke`] whose centre line has been fitted.
pub(super) struct Drafted {
    pub sketch: Sketch,
    pub width: f64,
    pub hosts: [Option<usize>; 2],
}

impl Stroke {
    /// The length of its centre line in pixels.
    pub fn length(&self) -> f64 {
        (0..self.contour.samples.len() as isize).map(|index| self.contour.gap(index)).sum()
    }

    /// Fits its samples. Two are a line, and a dot is a very short one.
    pub fn fit(&self, settings: &Settings) -> Sketch {
        let ends = match self.contour.samples[..] {
            [dot, ref rest @ ..] if rest.iter().all(|other| other.at == dot.at) => {
                [-0.5, 0.5].map(|side| dot.at + Vec2::new(side * DOT_LENGTH, 0.0))
            }
            [start, end] => [start.at, end.at],
            _ => return fit::fit(self.contour.clone(), settings),
        };
        let line = Spline {
            nodes: vec![Node::vertex(ends[0], 0), Node::vertex(ends[1], 2)],
            closed: false,
        };
        let fitting = Fitting::projected(line, Contour::new(ends, false));
        Sketch { fitting, settings: settings.for_samples(2), candidates: 0 }
    }
}

/// Adds strokes whose hosts are numbered among themselves.
pub(super) fn append(strokes: &mut Vec<Drafted>, more: Vec<Drafted>) {
    let first = strokes.len();
    let renumbered =
        |stroke: Drafted| Drafted { hosts: stroke.hosts.map(|host| Some(first + host?)), ..stroke };
    strokes.extend(more.into_iter().map(renumbered));
}

impl Drafted {
    /// Its radius and its length in pixels.
    pub fn size(&self) -> (f64, f64) {
        (
            self.width / 2.0,
            self.sketch.fitting.spline.segments().map(|segment| segment.arclen(0.1)).sum(),
        )
    }
}
