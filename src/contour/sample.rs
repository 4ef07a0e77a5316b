//! Ordered points on an edge.

use std::ops::Range;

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
        let Some(last) = self.samples.len().checked_sub(1) else { return self };
        let closing = self.gap(last as isize);
        let mut before = closing;
        for i in 0..last {
            let after = (self.samples[i + 1].at - self.samples[i].at).length();
            self.samples[i].weight *= 0.5 * (before + after);
            before = after;
        }
        self.samples[last].weight *= 0.5 * (before + closing);
        self
    }

    /// Adds a weightless sample at each tip that falls between two samples.
    ///
    /// Rows and columns each stop up to a pixel short of a corner. The tip is where the samples on
    /// either side point to, and it gives a corner there a place to stand.
    pub fn with_tips(mut self, sampling: &Sampling) -> Self {
        let (count, mut tips) = (self.samples.len(), Vec::new());
        if count < 4 {
            return self;
        }
        let [mut before, mut gap] = [0, 1].map(|k| self.at(k) - self.at(k - 1));
        let mut last = self.at(1);
        for index in 0..count as isize {
            let next = self.at(index + 2);
            let after = next - last;
            if before.cross(after).abs() > sampling.tip_turn * before.dot(after)
                && let Some((at, reaches)) = self.apex_after(index)
                && reaches
                    .iter()
                    .all(|reach| (sampling.nearest_tip..sampling.farthest_tip).contains(reach))
            {
                tips.push((index as usize + 1, Sample { at, weight: 0.0 }));
            }
            (before, gap, last) = (gap, after, next);
        }
        self.samples.extend(tips.iter().map(|tip| tip.1));
        let mut end = count;
        for (earlier, &(place, tip)) in tips.iter().enumerate().rev() {
            self.samples.copy_within(place..end, place + earlier + 1);
            (self.samples[place + earlier], end) = (tip, place);
        }
        self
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

    /// The places in `samples` of some indices, which go at most once round a loop: those before its
    /// end, and those after.
    #[inline]
    pub fn places(&self, indices: Range<isize>) -> [Range<usize>; 2] {
        let (count, length) = (self.samples.len(), indices.len().min(self.samples.len()));
        let start = if length == 0 { 0 } else { self.wrap(indices.start) };
        let beyond = if self.closed { (start + length).saturating_sub(count) } else { 0 };
        [start..count.min(start + length), 0..beyond]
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
