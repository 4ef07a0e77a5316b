//! Orders and turns shapes so that a plotter's pen travels little between them.
//!
//! The pen starts at the origin and always goes to the nearest free end. Stretches of that tour are
//! then reversed wherever it shortens the way (2-opt), within a window that keeps the cost linear.

use kurbo::{Axis, PathEl, Point};

use crate::drawing::Shape;
use crate::watch;

/// The longest stretch of the tour that is reversed, in shapes.
const WINDOW: usize = 64;

/// Passes of reversals. Later ones gain under a percent.
const PASSES: usize = 3;

pub(super) fn for_plotting(shapes: Vec<Shape>) -> Vec<Shape> {
    // Shape `s` has the ends `2 * s` and `2 * s + 1`. A tour lists the ends where the pen goes down.
    let ends: Vec<Point> = shapes.iter().flat_map(ends_of).collect();
    let mut tour = nearest_first(&ends);
    for _ in 0..PASSES {
        reverse_stretches(&mut tour, &ends);
    }
    let mut shapes: Vec<Option<Shape>> = shapes.into_iter().map(Some).collect();
    let turned = |entry: usize| {
        let mut shape = shapes[entry / 2].take()?;
        if entry % 2 == 1 && ends[entry] != ends[entry ^ 1] {
            shape.path = shape.path.reverse_subpaths();
        }
        Some(shape)
    };
    tour.into_iter().filter_map(turned).collect()
}

fn ends_of(shape: &Shape) -> [Point; 2] {
    let elements = shape.path.elements();
    let start = elements.first().and_then(PathEl::end_point).unwrap_or_default();
    [start, elements.last().and_then(PathEl::end_point).unwrap_or(start)]
}

fn nearest_first(ends: &[Point]) -> Vec<usize> {
    watch::check();
    let mut tree = Tree::new(ends);
    let (mut tour, mut pen) = (Vec::with_capacity(ends.len() / 2), Point::ZERO);
    while let Some(entry) = tree.nearest(pen) {
        tree.remove(entry);
        tree.remove(entry ^ 1);
        tour.push(entry);
        pen = ends[entry ^ 1];
    }
    tour
}

fn reverse_stretches(tour: &mut [usize], ends: &[Point]) {
    watch::check();
    let distance = |a: Point, b: Point| (a - b).length();
    for first in 0..tour.len() {
        let pen = first.checked_sub(1).map_or(Point::ZERO, |before| ends[tour[before] ^ 1]);
        for last in first..(first + WINDOW).min(tour.len()) {
            let (down, up) = (ends[tour[first]], ends[tour[last] ^ 1]);
            let onward = |from| tour.get(last + 1).map_or(0.0, |&next| distance(from, ends[next]));
            if distance(pen, up) + onward(down) < distance(pen, down) + onward(up) {
                tour[first..=last].reverse();
                tour[first..=last].iter_mut().for_each(|entry| *entry ^= 1);
            }
        }
    }
}

/// A k-d tree from which points can be removed. A range of `order` has its root in the middle.
struct Tree<'a> {
    points: &'a [Point],
    order: Vec<usize>,
    /// For each root, the axis that it divides and how many points are left under it.
    roots: Vec<(Axis, usize)>,
    /// For each point that is left, its place in `order`.
    places: Vec<Option<usize>>,
}

impl<'a> Tree<'a> {
    fn new(points: &'a [Point]) -> Self {
        let count = points.len();
        let roots = vec![(Axis::Horizontal, 0); count];
        let mut tree =
            Self { points, order: (0..count).collect(), roots, places: vec![None; count] };
        tree.divide(0, count);
        tree
    }

    fn divide(&mut self, start: usize, end: usize) {
        let (points, part, root) = (self.points, &mut self.order[start..end], start.midpoint(end));
        let Some(&first) = part.first() else { return };
        let around = kurbo::Rect::from_points(points[first], points[first]);
        let around = part.iter().fold(around, |around, &point| around.union_pt(points[point]));
        let axis = if around.width() > around.height() { Axis::Horizontal } else { Axis::Vertical };
        let key = |point: usize| points[point].get_coord(axis);
        part.select_nth_unstable_by(root - start, |&a, &b| key(a).total_cmp(&key(b)));
        self.roots[root] = (axis, end - start);
        self.places[self.order[root]] = Some(root);
        self.divide(start, root);
        self.divide(root + 1, end);
    }

    fn remove(&mut self, point: usize) {
        let Some(place) = self.places[point].take() else { return };
        let (mut start, mut end) = (0, self.order.len());
        while (start..end).contains(&place) {
            let root = start.midpoint(end);
            self.roots[root].1 -= 1;
            (start, end) = if place < root { (start, root) } else { (root + 1, end) };
        }
    }

    fn nearest(&self, to: Point) -> Option<usize> {
        let mut best = (f64::INFINITY, None);
        self.search(0, self.order.len(), to, &mut best);
        best.1
    }

    fn search(&self, start: usize, end: usize, to: Point, best: &mut (f64, Option<usize>)) {
        let root = start.midpoint(end);
        if start == end || self.roots[root].1 == 0 {
            return;
        }
        let point = self.order[root];
        let offset = to - self.points[point];
        if self.places[point].is_some() && offset.hypot2() < best.0 {
            *best = (offset.hypot2(), Some(point));
        }
        let side = offset.get_coord(self.roots[root].0);
        let (low, high) = ((start, root), (root + 1, end));
        let (near, far) = if side < 0.0 { (low, high) } else { (high, low) };
        self.search(near.0, near.1, to, best);
        if side * side < best.0 {
            self.search(far.0, far.1, to, best);
        }
    }
}
