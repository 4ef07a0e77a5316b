//! The distances from a segment to its samples, and how they change with its parameters.

use kurbo::{CubicBez, Point, Vec2};

use super::spline::{Kind, Spline};
use crate::contour::Contour;

/// Where a sample meets the spline.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Foot {
    /// The parameter of the nearest point on the sample's segment.
    pub t: f64,
    /// From the sample to the spline, along the tangent turned by +90°.
    pub distance: f64,
}

/// The normal equations of one segment, in the parameters that [`Term`](super::unknowns::Term) lists.
#[derive(Default)]
pub(super) struct Equations {
    pub matrix: [[f64; 8]; 8],
    pub gradient: [f64; 8],
    pub error: f64,
}

impl Equations {
    #[inline(always)]
    fn add(&mut self, row: [f64; 8], residual: f64, weight: f64) {
        for i in 0..8 {
            let weighted = weight * row[i];
            self.gradient[i] += weighted * residual;
            for (entry, other) in self.matrix[i].iter_mut().zip(row) {
                *entry += weighted * other;
            }
        }
        self.error += weight * residual * residual;
    }

    /// Finds the feet of the samples of segment `k`, by `steps` Newton steps from where they were.
    pub fn of(
        spline: &Spline,
        k: usize,
        contour: &Contour,
        feet: &mut [Foot],
        steps: usize,
    ) -> Self {
        struct Job<'a>(&'a Spline, usize, &'a Contour, &'a mut [Foot], usize);
        impl pulp::WithSimd for Job<'_> {
            type Output = Equations;

            #[inline(always)]
            fn with_simd<S: pulp::Simd>(self, _: S) -> Equations {
                let Job(spline, k, contour, feet, steps) = self;
                match spline.nodes[k].kind {
                    Kind::Cubic => Equations::cubic(spline, k, contour, feet, steps),
                    _ => Equations::line(spline, k, contour, feet),
                }
            }
        }
        pulp::Arch::new().dispatch(Job(spline, k, contour, feet, steps))
    }

    #[inline(always)]
    fn line(spline: &Spline, k: usize, contour: &Contour, feet: &mut [Foot]) -> Self {
        let (start, chord) = (spline.nodes[k].at, spline.chord(k));
        let normal = spline.nodes[k].tangents[1].turn_90();
        let along = chord / chord.hypot2().max(1e-18);
        // Moments of the weights of the two ends, 1 - t and t.
        let (mut moments, mut pulls, mut error) = ([0.0; 3], [0.0; 2], 0.0);
        for index in spline.samples(k, contour.samples.len()) {
            let index = contour.wrap(index);
            let sample = &contour.samples[index];
            let (t, distance) = ((sample.at - start).dot(along), (start - sample.at).dot(normal));
            feet[index] = Foot { t, distance };
            let (first, last) = (sample.weight * (1.0 - t), sample.weight * t);
            moments =
                [moments[0] + first * (1.0 - t), moments[1] + first * t, moments[2] + last * t];
            pulls = [pulls[0] + first * distance, pulls[1] + last * distance];
            error += sample.weight * distance * distance;
        }
        let mut equations = Self { error, ..Self::default() };
        let parameters = [(0, 0, normal.x), (1, 0, normal.y), (6, 1, normal.x), (7, 1, normal.y)];
        for (i, end, rate) in parameters {
            equations.gradient[i] = rate * pulls[end];
            for (j, other_end, other_rate) in parameters {
                equations.matrix[i][j] = rate * other_rate * moments[end + other_end];
            }
        }
        equations
    }

    #[inline(always)]
    fn cubic(
        spline: &Spline,
        k: usize,
        contour: &Contour,
        feet: &mut [Foot],
        steps: usize,
    ) -> Self {
        let (start, end) = (&spline.nodes[k], &spline.nodes[spline.after(k)]);
        let (leave, arrive) = (start.tangents[1], end.tangents[0]);
        let curve = Power::new(spline.cubic(k));
        let mut equations = Self::default();
        for index in spline.samples(k, contour.samples.len()) {
            let index = contour.wrap(index);
            let sample = &contour.samples[index];
            let mut t = feet[index].t.clamp(0.0, 1.0);
            let (mut offset, mut velocity) = curve.from(sample.at, t);
            for _ in 0..steps {
                t = (t - (offset.dot(velocity) / (velocity.hypot2() + 1e-300)).clamp(-0.25, 0.25))
                    .clamp(0.0, 1.0);
                (offset, velocity) = curve.from(sample.at, t);
            }
            let speed = velocity.length();
            let normal = if speed > 1e-12 {
                velocity / speed
            } else if t < 0.5 {
                leave
            } else {
                arrive
            }
            .turn_90();
            let distance = offset.dot(normal);
            feet[index] = Foot { t, distance };
            let u = 1.0 - t;
            let (b1, b2) = (3.0 * u * u * t, 3.0 * u * t * t);
            let (first, last) = (normal * (u * u * u + b1), normal * (t * t * t + b2));
            let row = [
                first.x,
                first.y,
                b1 * start.handles[1] * leave.cross(normal),
                b1 * leave.dot(normal),
                -b2 * arrive.dot(normal),
                -b2 * end.handles[0] * arrive.cross(normal),
                last.x,
                last.y,
            ];
            equations.add(row, distance, sample.weight);
        }
        equations
    }
}

/// A cubic in the power basis.
struct Power(Point, [Vec2; 3]);

impl Power {
    #[inline(always)]
    fn new(c: CubicBez) -> Self {
        let (a, b, d) = (c.p1 - c.p0, c.p2 - c.p1, c.p3 - c.p2);
        Self(c.p0, [a * 3.0, (b - a) * 3.0, d - b * 2.0 + a])
    }

    /// From `point` to the curve at `t`, and the derivative there.
    #[inline(always)]
    fn from(&self, point: Point, t: f64) -> (Vec2, Vec2) {
        let [b, c, d] = self.1;
        let second = d * t + c;
        let first = second * t + b;
        (first * t + (self.0 - point), (d * t + second) * t + first)
    }
}

/// First guesses at the feet, from the distance along the samples.
pub(crate) fn first_feet(spline: &Spline, contour: &Contour) -> Vec<Foot> {
    let mut feet = vec![Foot::default(); contour.samples.len()];
    for k in (0..spline.count()).filter(|&k| spline.nodes[k].kind == Kind::Cubic) {
        let (mut last, mut length) = (spline.nodes[k].at, 0.0);
        let samples = spline.samples(k, feet.len()).map(|index| contour.wrap(index));
        for index in samples.clone() {
            length += (contour.samples[index].at - last).length();
            (last, feet[index].t) = (contour.samples[index].at, length);
        }
        let scale = 1.0 / (length + (spline.nodes[spline.after(k)].at - last).length()).max(1e-300);
        samples.for_each(|index| feet[index].t *= scale);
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
        let mut first = node.first;
        while first < high && ahead(first) < 0.0 && feet[contour.wrap(first)].t < 0.75 {
            feet[contour.wrap(first)].t = 1.0;
            first += 1;
        }
        while first <= node.first
            && first > low
            && ahead(first - 1) > 0.0
            && feet[contour.wrap(first - 1)].t > 0.25
        {
            first -= 1;
            feet[contour.wrap(first)].t = 0.0;
        }
        spline.nodes[k].first = first;
    }
}
