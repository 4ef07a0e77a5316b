//! Ordered points on an edge.

use kurbo::Point;

use super::Sampling;

/// One measurement of the edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample {
    pub at: Point,
    /// The length of edge that it stands for in pixels, reduced where it is less certain.
    pub weight: f64,
}

/// Samples in order along an edge, about a pixel apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Contour {
    pub samples: Vec<Sample>,
    /// Whether the first sample follows the last.
    pub closed: bool,
}

impl Contour {
    /// Equally certain points, each weighted by half the distance between its neighbours.
    pub fn new(points: impl IntoIterator<Item = Point>, closed: bool) -> Self {
        let samples = points.into_iter().map(|at| Sample { at, weight: 1.0 }).collect();
        Self { samples, closed }.weighted_by_length()
    }

    /// Multiplies each weight by half the distance between the sample's neighbours.
    pub fn weighted_by_length(mut self) -> Self {
        let mut before = if self.samples.is_empty() { 0.0 } else { self.gap(-1) };
        for i in 0..self.samples.len() {
            let after = self.gap(i as isize);
            self.samples[i].weight *= 0.5 * (before + after);
            before = after;
        }
        self
    }

    /// Adds a weightless sample at each tip that falls between two samples.
    ///
    /// Rows and columns each stop up to a pixel short of a corner. The tip is where the samples on
    /// either side point to, and it gives a corner there a place to stand.
    pub fn with_tips(self, sampling: &Sampling) -> Self {
        let mut samples = Vec::with_capacity(self.samples.len() + 16);
        for (index, &sample) in (0..).zip(&self.samples) {
            samples.push(sample);
            let (before, after) =
                (sample.at - self.at(index - 1), self.at(index + 2) - self.at(index + 1));
            if before.cross(after).abs() > sampling.tip_turn * before.dot(after)
                && self.samples.len() >= 4
                && let Some((at, reaches)) = self.apex_after(index)
                && reaches
                    .iter()
                    .all(|reach| (sampling.nearest_tip..sampling.farthest_tip).contains(reach))
            {
                samples.push(Sample { at, weight: 0.0 });
            }
        }
        Self { samples, ..self }
    }

    /// Where the steps on either side of the gap after a sample would meet, and how far each must go
    /// on to get there.
    pub fn apex_after(&self, index: isize) -> Option<(Point, [f64; 2])> {
        let [before, gap, after] = [-1, 0, 1].map(|k| self.at(index + k + 1) - self.at(index + k));
        let sine = before.cross(after);
        let steps = [gap.cross(after) / sine, before.cross(gap) / sine];
        let reaches = [steps[0] * before.length(), steps[1] * after.length()];
        (sine != 0.0).then(|| (self.at(index) + before * steps[0], reaches))
    }

    /// The place in `samples` of an index that may run past either end: around a loop, or
    /// stopping at the ends of an open contour.
    #[inline]
    pub fn wrap(&self, index: isize) -> usize {
        let count = self.samples.len() as isize;
        if (0..count).contains(&index) {
            index as usize
        } else if !self.closed {
            index.clamp(0, count - 1) as usize
        } else if (count..2 * count).contains(&index) {
            (index - count) as usize
        } else {
            index.rem_euclid(count) as usize
        }
    }

    /// Whether a sample is not an end of an open contour.
    pub fn is_inside(&self, sample: usize) -> bool {
        self.closed || (sample > 0 && sample + 1 < self.samples.len())
    }

    /// The position of a sample; see [`wrap`](Self::wrap) for the index.
    #[inline]
    pub fn at(&self, index: isize) -> Point {
        self.samples[self.wrap(index)].at
    }

    /// The distance from a sample to the next.
    #[inline]
    pub fn gap(&self, index: isize) -> f64 {
        (self.at(index + 1) - self.at(index)).length()
    }
}
