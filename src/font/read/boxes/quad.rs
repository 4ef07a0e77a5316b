//! A rectangle as a camera sees it.

use kurbo::{Line, Point, Rect, Vec2};

use crate::numeric::homography::Homography;

/// Corners in a picture, clockwise from what is taken for the top left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quad(pub [Point; 4]);

impl Quad {
    /// A rectangle's corners.
    pub fn of(Rect { x0, y0, x1, y1 }: Rect) -> Self {
        Self([(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from))
    }

    pub fn mapped(self, map: &Homography) -> Self {
        Self(self.0.map(|corner| map.apply(corner)))
    }

    /// The map that takes a rectangle onto it.
    pub fn map_from(self, rect: Rect) -> Option<Homography> {
        Homography::between(Self::of(rect).0, self.0)
    }

    /// The top, right, bottom and left sides, each running clockwise.
    pub fn sides(self) -> [Line; 4] {
        [0, 1, 2, 3].map(|k| Line::new(self.0[k], self.0[(k + 1) % 4]))
    }

    /// The mean of the top and bottom sides from left to right, and of the others downwards.
    pub fn axes(self) -> [Vec2; 2] {
        let [a, b, c, d] = self.0;
        [(b - a + (c - d)) / 2.0, (d - a + (c - b)) / 2.0]
    }

    pub fn middle(self) -> Point {
        self.0[0].midpoint(self.0[2]).midpoint(self.0[1].midpoint(self.0[3]))
    }

    pub fn area(self) -> f64 {
        let [across, down] = self.axes();
        across.cross(down)
    }

    pub fn shortest_side(self) -> f64 {
        self.sides().iter().map(|side| side.length()).fold(f64::INFINITY, f64::min)
    }

    pub fn contains(self, point: Point) -> bool {
        self.sides().iter().all(|side| (side.p1 - side.p0).cross(point - side.p0) >= 0.0)
    }

    /// The same corners, starting so many further on.
    pub fn turned(mut self, quarters: usize) -> Self {
        self.0.rotate_left(quarters % 4);
        self
    }

    /// The same corners, starting at the one from which the top runs most nearly in a direction.
    pub fn facing(self, direction: Vec2) -> Self {
        let agreement = |quad: &Self| quad.axes()[0].normalize().dot(direction);
        let turns = (0..4).map(|quarters| self.turned(quarters));
        turns.max_by(|a, b| agreement(a).total_cmp(&agreement(b))).unwrap_or(self)
    }
}
