//! The paths of a figure, at 16 bytes a point where a [`BezPath`] takes 56 an element.

use kurbo::{BezPath, PathEl, Point};

/// Shapes, each an outline followed by its holes, all of lines and cubics.
#[derive(Default)]
pub(super) struct PathList {
    verbs: Vec<Verb>,
    points: Vec<Point>,
    /// The first verb and the first point of each shape.
    starts: Vec<[usize; 2]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Move,
    Line,
    Curve,
    Close,
}

/// The elements of some whole contours.
#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    verbs: &'a [Verb],
    points: &'a [Point],
}

impl PathList {
    /// Adds an outline, or else a hole in the last outline.
    pub fn push(&mut self, contour: &BezPath, is_outline: bool) {
        self.starts.extend(is_outline.then_some([self.verbs.len(), self.points.len()]));
        for element in contour {
            let (verb, points): (_, &[Point]) = match element {
                PathEl::MoveTo(at) => (Verb::Move, &[at]),
                PathEl::LineTo(at) | PathEl::QuadTo(_, at) => (Verb::Line, &[at]),
                PathEl::CurveTo(a, b, at) => (Verb::Curve, &[a, b, at]),
                PathEl::ClosePath => (Verb::Close, &[]),
            };
            self.verbs.push(verb);
            self.points.extend(points);
        }
    }

    /// The number of shapes.
    pub fn count(&self) -> usize {
        self.starts.len()
    }

    pub fn shape(&self, index: usize) -> Elements<'_> {
        let (from, end) = (self.starts[index], [self.verbs.len(), self.points.len()]);
        let to = self.starts.get(index + 1).unwrap_or(&end);
        Elements { verbs: &self.verbs[from[0]..to[0]], points: &self.points[from[1]..to[1]] }
    }

    pub fn shapes(&self) -> impl Iterator<Item = Elements<'_>> {
        (0..self.count()).map(|index| self.shape(index))
    }
}

impl Verb {
    fn points(self) -> usize {
        match self {
            Self::Close => 0,
            Self::Move | Self::Line => 1,
            Self::Curve => 3,
        }
    }
}

impl<'a> Elements<'a> {
    pub fn contours(self) -> impl Iterator<Item = Self> + use<'a> {
        let contours = self.verbs.chunk_by(|_, &next| next != Verb::Move);
        contours.scan(self.points, |rest, verbs| {
            let points = rest.split_off(..verbs.iter().map(|verb| verb.points()).sum())?;
            Some(Self { verbs, points })
        })
    }

    pub fn iter(self) -> impl Iterator<Item = PathEl> + use<'a> {
        self.verbs.iter().scan(self.points, |rest, verb| {
            Some(match (verb, rest.split_off(..verb.points())?) {
                (Verb::Move, &[at]) => PathEl::MoveTo(at),
                (_, &[at]) => PathEl::LineTo(at),
                (_, &[a, b, at]) => PathEl::CurveTo(a, b, at),
                _ => PathEl::ClosePath,
            })
        })
    }
}
