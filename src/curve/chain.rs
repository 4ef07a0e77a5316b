//! Smooth cubics that are to be drawn again by another method.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, PathSeg, Point, Vec2};

use super::measure::is_within;

/// Cubics that meet with common tangents. A place on them is a cubic's index plus its parameter.
#[derive(Clone)]
pub(crate) struct Chain {
    pub cubics: Vec<CubicBez>,
    pub closed: bool,
    /// Whether a line leads smoothly into the start, and out of the end. Curvature is zero there.
    pub beside_line: [bool; 2],
    /// The samples that a new curve must keep near, in the order of their places.
    pub tethers: Vec<Tether>,
}

/// A point that a curve must pass within some distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tether {
    /// The place on the [`Chain`] that is nearest it.
    pub place: f64,
    pub point: Point,
    pub distance: f64,
}

/// Segments, each with the place on a [`Chain`] where the piece that it belongs to starts.
pub(crate) type Redrawn = Vec<(f64, PathSeg)>;

impl Chain {
    /// Whether segments that stand for the chain from one place to another meet its tethers there.
    pub(super) fn is_held(&self, [from, to]: [f64; 2], segments: &[PathSeg]) -> bool {
        let after = &self.tethers[self.tethers.partition_point(|tether| tether.place < from)..];
        let mut own = after.iter().take_while(|tether| tether.place <= to);
        own.all(|tether| is_within(segments, tether.point, tether.distance))
    }

    /// The last place.
    pub(super) fn end(&self) -> f64 {
        self.cubics.len() as f64
    }

    pub(super) fn locate(&self, place: f64) -> (&CubicBez, f64) {
        let index = (place as usize).min(self.cubics.len() - 1);
        (&self.cubics[index], place - index as f64)
    }

    pub(super) fn point(&self, place: f64) -> Point {
        let (cubic, t) = self.locate(place);
        cubic.eval(t)
    }

    /// The unit tangent, or zero at a cusp.
    pub(super) fn tangent(&self, place: f64) -> Vec2 {
        let (cubic, t) = self.locate(place);
        let velocity = cubic.deriv().eval(t).to_vec2();
        velocity / velocity.hypot().max(f64::MIN_POSITIVE)
    }

    /// The curvature, and its derivative by arc length.
    pub(super) fn bending(&self, place: f64) -> (f64, f64) {
        if self.beside_line[0] && place == 0.0 || self.beside_line[1] && place == self.end() {
            return (0.0, 0.0);
        }
        let (cubic, t) = self.locate(place);
        let (first, second) = (cubic.deriv(), cubic.deriv().deriv());
        let (v, a) = (first.eval(t).to_vec2(), second.eval(t).to_vec2());
        let (square, jerk) = (v.hypot2(), second.p1 - second.p0);
        let rate = (v.cross(jerk) * square - 3.0 * v.cross(a) * v.dot(a)) / square.powi(3);
        (v.cross(a) / (square * square.sqrt()), rate)
    }

    /// The places where the curvature changes sign, within a cubic or from one to the next.
    pub(super) fn inflections(&self) -> impl Iterator<Item = f64> {
        self.cubics.iter().enumerate().flat_map(|(index, cubic)| {
            let before = &self.cubics[index.saturating_sub(1)];
            let arriving = (before.p2 - before.p1).cross(before.p3 - before.p2);
            let flips =
                index > 0 && arriving * (cubic.p1 - cubic.p0).cross(cubic.p2 - cubic.p1) <= 0.0;
            flips
                .then_some(0.0)
                .into_iter()
                .chain(cubic.inflections())
                .map(move |t| index as f64 + t)
        })
    }
}
