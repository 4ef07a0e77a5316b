//! Reduces stretches of samples to a fixed number of weighted means, in constant time.

use std::ops::Range;

use kurbo::Point;

use crate::contour::Contour;
use crate::numeric::lanes::{Lanes, WIDTH, in_turn};

pub(super) const GROUPS: usize = 10;

/// Where the groups of samples end, in 64ths of the stretch. They are shorter towards the ends,
/// where a segment that reaches too far goes wrong.
const GROUP_ENDS: [usize; GROUPS] = [2, 7, 14, 23, 32, 41, 50, 57, 62, 64];

/// Running sums of weight and weighted position along part of a contour.
pub(super) struct Sums {
    origin: Point,
    first: usize,
    /// Padded to four numbers, which one vector instruction takes.
    sums: Vec<[f64; 4]>,
}

impl Sums {
    /// The sums over `samples`, which may run on around a loop.
    pub fn new(contour: &Contour, samples: Range<usize>) -> Self {
        let (first, origin) = (samples.start, contour.at(samples.start as isize));
        let mut sums = Vec::with_capacity(samples.len() + 1);
        let mut sum = [0.0; 4];
        sums.push(sum);
        sums.extend(samples.map(|index| {
            let sample = &contour.samples[contour.wrap(index as isize)];
            let moment = (sample.at - origin) * sample.weight;
            sum = [sum[0] + moment.x, sum[1] + moment.y, sum[2] + sample.weight, 0.0];
            sum
        }));
        Self { origin, first, sums }
    }
}

/// Samples between two candidates.
pub(super) struct Stretch {
    pub ends: [Point; 2],
    pub samples: Range<usize>,
}

/// The means of the groups of a stretch in each lane, in the frame of its chord, which runs from
/// (0, 0) to (1, 0).
#[derive(Default)]
pub(super) struct Groups {
    /// Room for the sums of each group: x, y, weight and nothing, for one stretch after another.
    moments: [[Lanes; 4]; GROUPS],
    pub x: [Lanes; GROUPS],
    pub y: [Lanes; GROUPS],
    pub weights: [Lanes; GROUPS],
    /// Half the variance of each group's samples along the stretch, whose length is 1.
    pub spreads: [Lanes; GROUPS],
    /// The sum of the weights.
    pub weight: Lanes,
    /// The chord's length in pixels, and its direction.
    pub length: Lanes,
    pub chord: [Lanes; 2],
}

impl Groups {
    /// Becomes those of some stretches. The lanes after them mean nothing.
    #[inline(always)]
    pub fn take(&mut self, sums: &Sums, stretches: impl Iterator<Item = Stretch>) {
        let (mut dx, mut dy) = (Lanes::all(1.0), Lanes::ZERO);
        for (lane, stretch) in (0..WIDTH).zip(stretches) {
            let (start, chord) = (stretch.ends[0] - sums.origin, stretch.ends[1] - stretch.ends[0]);
            (dx.0[lane], dy.0[lane]) = (chord.x as f32, chord.y as f32);
            let start = [start.x, start.y, 0.0, 0.0];
            let sums = &sums.sums[stretch.samples.start - sums.first..][..=stretch.samples.len()];
            let mut from = sums[0];
            for (moments, end) in self.moments.iter_mut().zip(GROUP_ENDS) {
                let to = sums[((end * (sums.len() - 1) + 32) / 64).min(sums.len() - 1)];
                let weight = to[2] - from[2];
                for i in 0..4 {
                    moments[lane / 4].0[lane % 4 * 4 + i] =
                        (to[i] - from[i] - weight * start[i]) as f32;
                }
                from = to;
            }
        }
        // A stretch that comes back to its start still needs a frame.
        let dx = (dx.abs() + dy.abs() - 1e-3).pick(dx, Lanes::all(1e-3));
        let length = (dx * dx + dy * dy).sqrt();
        let (ux, uy, mut total) = (dx / length, dy / length, Lanes::all(1e-6));
        let pairs = self.moments.as_flattened_mut().as_chunks_mut::<2>().0;
        for i in in_turn(pairs.len()) {
            pairs[i] = pairs[i][0].unzip(pairs[i][1]);
        }
        for k in in_turn(GROUPS) {
            let [a, b, c, d] = self.moments[k];
            let ([x, weight], [y, _]) = (a.unzip(c), b.unzip(d));
            let scale = (weight.at_least(1e-6) * length).recip();
            self.x[k] = (x * ux + y * uy) * scale;
            self.y[k] = ((y * ux - x * uy) * scale).snapped(22);
            self.weights[k] = weight;
            total += weight;
        }
        let scale = (total * total * 24.0).recip();
        for k in in_turn(GROUPS) {
            self.spreads[k] = (self.weights[k] * self.weights[k] - 1.0).at_least(0.0) * scale;
        }
        (self.weight, self.length, self.chord) = (total, length, [ux, uy]);
    }

    /// A vector of the chord's frame, turned into the image's.
    #[inline(always)]
    pub fn unturned(&self, [x, y]: [Lanes; 2]) -> [Lanes; 2] {
        let [ux, uy] = self.chord;
        [x * ux - y * uy, x * uy + y * ux]
    }
}
