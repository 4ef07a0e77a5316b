//! The feet of a contour's samples on a spline.

use super::equations::{CubicSums, Equations, Targets, along};
use crate::contour::{Contour, Sample};
use crate::fit::spline::{Kind, Spline};
use crate::numeric::cubics::Cubics;
use crate::numeric::lanes::{Real, Vector, WIDTH, vectorized};

/// Where a sample meets the spline.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Foot {
    /// The parameter of the nearest point on the sample's segment.
    pub t: f64,
    /// From the sample to the spline, along the tangent turned by +90°.
    pub distance: f64,
}

impl Foot {
    /// Whether it lies between the ends of its segment, so that its distance is the true one.
    #[inline]
    pub fn is_inside(&self) -> bool {
        (self.t - 0.5).abs() < 0.5 - 1e-6
    }

    #[inline]
    pub fn is_within(&self, limit: f64) -> bool {
        self.is_inside() & (self.distance.abs() <= limit)
    }
}

/// Finds the feet of the samples of segment `k`, by `steps` Newton steps from where they were, and
/// writes its equations. Single precision is good to about 10⁻⁷ of the segment's length.
pub(super) fn measure<T: Real, const N: usize>(
    (spline, k): (&Spline, usize),
    (contour, feet): (&Contour, &mut [Foot]),
    steps: usize,
    equations: &mut Equations,
) {
    if spline.nodes[k].kind != Kind::Cubic {
        return equations.of_line(spline.nodes[k].tangents[1], on_line(spline, k, contour, feet));
    }
    vectorized(
        #[inline(always)]
        || {
            let mut sums = CubicSums::<T, N>::new(spline, k);
            in_lanes(
                (spline, k),
                (contour, feet),
                #[inline(always)]
                |targets| sums.add(targets, steps),
            );
            sums.write(equations);
        },
    );
}

/// Finds the feet alone, from a first guess.
pub(super) fn project(spline: &Spline, k: usize, contour: &Contour, feet: &mut [Foot]) {
    if spline.nodes[k].kind != Kind::Cubic {
        on_line(spline, k, contour, feet);
        return;
    }
    vectorized(
        #[inline(always)]
        || {
            let curve = Cubics::all(&spline.cubic(k), spline.nodes[k].at);
            in_lanes::<f64, WIDTH>(
                (spline, k),
                (contour, feet),
                #[inline(always)]
                |targets| targets.project(&curve, 3)[2],
            );
        },
    );
}

/// Finds the feet on line `k`, and returns the sums for [`Equations::of_line`].
fn on_line(spline: &Spline, k: usize, contour: &Contour, feet: &mut [Foot]) -> [f64; 6] {
    let (start, along) = (spline.nodes[k].at, along(spline.chord(k)));
    let (direction, mut sums) = (spline.nodes[k].tangents[1], [0.0; 6]);
    for places in contour.places(spline.samples(k, feet.len())) {
        for (sample, foot) in contour.samples[places.clone()].iter().zip(&mut feet[places]) {
            let (t, distance) =
                ((sample.at - start).dot(along), (sample.at - start).cross(direction));
            *foot = Foot { t, distance };
            let (lever, pull) = (sample.weight * t, sample.weight * distance);
            let moments = [sample.weight, lever, lever * t, pull, pull * t, pull * distance];
            sums = std::array::from_fn(|i| sums[i] + moments[i]);
        }
    }
    sums
}

/// Hands the samples of segment `k` to `place`, which moves their feet and returns their distances.
#[inline(always)]
fn in_lanes<T: Real, const N: usize>(
    (spline, k): (&Spline, usize),
    (contour, feet): (&Contour, &mut [Foot]),
    mut place: impl FnMut(&mut Targets<T, N>) -> Vector<T, N>,
) {
    let (origin, numbers) = (spline.nodes[k].at, Vector::from_fn(|lane| T::from(lane as f32)));
    for mut places in contour.places(spline.samples(k, feet.len())) {
        while !places.is_empty() {
            // Whole lanes are read, with the neighbours of the samples that are wanted.
            let first = places.start.min(feet.len().saturating_sub(N));
            let lanes = places.start - first..(places.end - first).min(N);
            let padded: ([Sample; N], [Foot; N]);
            let (samples, known) =
                match (contour.samples[first..].first_chunk(), feet[first..].first_chunk()) {
                    (Some(samples), Some(known)) => (samples, known),
                    _ => {
                        let place = |lane: usize| lane.min(feet.len() - 1);
                        let samples = std::array::from_fn(|lane| contour.samples[place(lane)]);
                        padded = (samples, std::array::from_fn(|lane| feet[place(lane)]));
                        (&padded.0, &padded.1)
                    }
                };
            let mut targets = Targets::default();
            for lane in 0..N {
                targets.at[0].0[lane] = T::narrowed(samples[lane].at.x - origin.x);
                targets.at[1].0[lane] = T::narrowed(samples[lane].at.y - origin.y);
                targets.weight.0[lane] = T::narrowed(samples[lane].weight);
                targets.t.0[lane] = T::narrowed(known[lane].t);
            }
            let is_wanted =
                (numbers - (lanes.start as i32 - 1) as f32).min(-numbers + lanes.end as i32 as f32);
            targets.weight = is_wanted.pick(targets.weight, Vector::ZERO);
            let distances = place(&mut targets);
            places.start = first + lanes.end;
            for (foot, lane) in feet[first + lanes.start..places.start].iter_mut().zip(lanes) {
                *foot = Foot {
                    t: targets.t.0[lane % N].into(),
                    distance: distances.0[lane % N].into(),
                };
            }
        }
    }
}

/// First guesses at the feet, from the distance along the samples.
pub(super) fn first_feet(spline: &Spline, contour: &Contour) -> Vec<Foot> {
    let mut feet = vec![Foot::default(); contour.samples.len()];
    for k in (0..spline.count()).filter(|&k| spline.nodes[k].kind == Kind::Cubic) {
        let (mut last, mut length) = (spline.nodes[k].at, 0.0);
        let places = contour.places(spline.samples(k, feet.len()));
        for places in places.clone() {
            for (sample, foot) in contour.samples[places.clone()].iter().zip(&mut feet[places]) {
                length += (sample.at - last).length();
                (last, foot.t) = (sample.at, length);
            }
        }
        let scale = 1.0 / (length + (spline.nodes[spline.after(k)].at - last).length()).max(1e-300);
        for places in places {
            feet[places].iter_mut().for_each(|foot| foot.t *= scale);
        }
    }
    feet
}

/// Hands the samples that a smooth node has slid past to the segment on its other side.
pub(super) fn share_samples(spline: &mut Spline, contour: &Contour, feet: &mut [Foot]) {
    for k in 0..spline.nodes.len() {
        let node = spline.nodes[k];
        if node.corner {
            continue;
        }
        let low = node.first - spline.samples(spline.before(k), feet.len()).len() as isize;
        let high = spline.samples(k, feet.len()).end;
        let ahead = |index: isize| (contour.at(index) - node.at).dot(node.tangents[1]);
        let follows = |index: isize| {
            (contour.at(index + 1) - contour.at(index - 1)).dot(node.tangents[1]) >= 0.0
        };
        let mut first = node.first;
        while first < high
            && ahead(first) < 0.0
            && follows(first)
            && feet[contour.wrap(first)].t < 0.75
        {
            feet[contour.wrap(first)].t = 1.0;
            first += 1;
        }
        while first <= node.first
            && first > low
            && ahead(first - 1) > 0.0
            && follows(first - 1)
            && feet[contour.wrap(first - 1)].t > 0.25
        {
            first -= 1;
            feet[contour.wrap(first)].t = 0.0;
        }
        spline.nodes[k].first = first;
    }
}
