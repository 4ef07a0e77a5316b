//! A line of type's course across the page: a stiff curve through points, some of them wrong.

use std::ops::Range;

use kurbo::Point;

use crate::numeric::banded::Banded;

/// The distance between the curve's knots, in heights of a letter.
const SPACING: f64 = 4.0;

/// What a bend at a knot weighs, and what a slope does, against all the points between two knots.
const STIFFNESS: (f64, f64) = (1.5, 0.02);

/// y as a function of x: straight between its knots, and level beyond them.
#[derive(Clone, Debug)]
pub(super) struct Course {
    start: f64,
    step: f64,
    knots: Vec<f64>,
}

impl Course {
    /// A level course from one x to another, for letters of some height.
    pub fn level(y: f64, (start, end): (f64, f64), size: f64) -> Self {
        let pieces = ((end - start) / (SPACING * size)).ceil().max(1.0);
        Self { start, step: ((end - start) / pieces).max(1.0), knots: vec![y; pieces as usize + 1] }
    }

    /// The knot before an x, and the share of the way to the next.
    fn place(&self, x: f64) -> (usize, f64) {
        let along = ((x - self.start) / self.step).clamp(0.0, (self.knots.len() - 1) as f64);
        let knot = (along as usize).min(self.knots.len() - 2);
        (knot, along - knot as f64)
    }

    pub fn at(&self, x: f64) -> f64 {
        let (knot, share) = self.place(x);
        self.knots[knot] + share * (self.knots[knot + 1] - self.knots[knot])
    }

    /// From the x of its first knot to that of its last.
    pub fn span(&self) -> Range<f64> {
        self.start..self.start + self.step * (self.knots.len() - 1) as f64
    }

    /// Its least and its greatest y.
    pub fn extremes(&self) -> (f64, f64) {
        self.knots.iter().fold((f64::MAX, f64::MIN), |(low, high), &y| (low.min(y), high.max(y)))
    }

    pub fn lowered(mut self, by: f64) -> Self {
        self.knots.iter_mut().for_each(|y| *y += by);
        self
    }

    /// The course fitted to points once for each of some distances. Points count less the farther
    /// they lie from the course so far, and past that distance not at all (Tukey's biweight).
    pub fn fitted(mut self, points: &[Point], distances: impl IntoIterator<Item = f64>) -> Self {
        let count = self.knots.len();
        for distance in distances {
            let mut matrix = Banded::new((0..count).map(|row| row.saturating_sub(2)).collect());
            let (mut sums, mut total) = (vec![0.0; count], 0.0);
            let mut add = |first: usize, row: &[f64], value: f64, weight: f64| {
                for (i, a) in row.iter().enumerate() {
                    sums[first + i] += weight * a * value;
                    for (j, b) in row[..=i].iter().enumerate() {
                        *matrix.entry(first + i, first + j) += weight * a * b;
                    }
                }
            };
            for point in points {
                let off = (point.y - self.at(point.x)) / distance;
                let (weight, (knot, share)) =
                    ((1.0 - off * off).max(0.0).powi(2), self.place(point.x));
                add(knot, &[1.0 - share, share], point.y, weight);
                total += weight;
            }
            let each = total / (count - 1) as f64;
            (0..count - 2).for_each(|knot| add(knot, &[1.0, -2.0, 1.0], 0.0, STIFFNESS.0 * each));
            (0..count - 1).for_each(|knot| add(knot, &[1.0, -1.0], 0.0, STIFFNESS.1 * each));
            if matrix.solve(&mut sums) {
                self.knots = sums;
            }
        }
        self
    }
}
