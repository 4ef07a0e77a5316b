//! The distances from a segment to its samples, and how they change with its parameters.

use crate::contour::Contour;
use crate::fit::spline::{Kind, Spline};
use crate::numeric::cubics::{Cubics, bernstein};
use crate::numeric::lanes::Vector;

/// Samples that are taken at a time.
const AT_ONCE: usize = 8;

type Doubles = Vector<f64, AT_ONCE>;

/// How near a foot comes to the end of a cubic, where a handle of no length leaves no tangent.
const MARGIN: f64 = 1e-7;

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
pub(crate) struct Equations {
    pub matrix: [[f64; 8]; 8],
    pub gradient: [f64; 8],
    pub error: f64,
}

/// The arguments of [`Equations::of`], for each instruction set. `SUMS` asks for more than feet.
struct Projection<'a, const SUMS: bool>(&'a Spline, usize, &'a Contour, &'a mut [Foot], usize);

impl<const SUMS: bool> pulp::WithSimd for Projection<'_, SUMS> {
    type Output = Equations;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Equations {
        let Projection(spline, k, contour, feet, steps) = self;
        match spline.nodes[k].kind {
            Kind::Cubic => Equations::cubic::<SUMS>(spline, k, contour, feet, steps),
            _ => Equations::line(spline, k, contour, feet),
        }
    }
}

impl Equations {
    /// Finds the feet of the samples of segment `k`, by `steps` Newton steps from where they were.
    pub fn of(
        spline: &Spline,
        k: usize,
        contour: &Contour,
        feet: &mut [Foot],
        steps: usize,
    ) -> Self {
        pulp::Arch::new().dispatch(Projection::<true>(spline, k, contour, feet, steps))
    }

    /// Finds the feet alone, from a first guess.
    pub fn project(spline: &Spline, k: usize, contour: &Contour, feet: &mut [Foot]) {
        pulp::Arch::new().dispatch(Projection::<false>(spline, k, contour, feet, 3));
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
    fn cubic<const SUMS: bool>(
        spline: &Spline,
        k: usize,
        contour: &Contour,
        feet: &mut [Foot],
        steps: usize,
    ) -> Self {
        let (start, end) = (&spline.nodes[k], &spline.nodes[spline.after(k)]);
        let c = spline.cubic(k);
        let curve = Cubics::new(
            [c.p0.x, c.p1.x, c.p2.x, c.p3.x].map(Doubles::all),
            [c.p0.y, c.p1.y, c.p2.y, c.p3.y].map(Doubles::all),
        );
        let (leave, arrive) = (start.tangents[1], end.tangents[0]);
        let [lx, ly, ax, ay] = [leave.x, leave.y, arrive.x, arrive.y].map(Doubles::all);
        let handles = [Doubles::all(start.handles[1]), Doubles::all(end.handles[0])];
        let (mut matrix, mut gradient, mut error) = ([Doubles::ZERO; 8], Doubles::ZERO, 0.0);
        let samples = spline.samples(k, contour.samples.len());
        let (mut index, mut left) = (contour.wrap(samples.start), samples.len());
        while left > 0 {
            let count = left.min(AT_ONCE).min(feet.len() - index);
            let (samples, feet_here) =
                (&contour.samples[index..][..count], &mut feet[index..][..count]);
            let [mut x, mut y, mut t] = [Doubles::ZERO; 3];
            for lane in 0..AT_ONCE {
                let from = lane.min(count - 1);
                (x.0[lane], y.0[lane]) = (samples[from].at.x, samples[from].at.y);
                t.0[lane] = feet_here[from].t;
            }
            t = t.clamp(MARGIN, 1.0 - MARGIN);
            for _ in 0..steps {
                t = (t + curve.approach(t, [x, y]).clamp(-0.25, 0.25)).clamp(MARGIN, 1.0 - MARGIN);
            }
            let ([nx, ny, distance], b) = (curve.residual(t, [x, y]), bernstein(t));
            let columns = [
                nx * (b[0] + b[1]),
                ny * (b[0] + b[1]),
                b[1] * handles[0] * (lx * ny - ly * nx),
                b[1] * (lx * nx + ly * ny),
                -b[2] * (ax * nx + ay * ny),
                -b[2] * handles[1] * (ax * ny - ay * nx),
                nx * (b[2] + b[3]),
                ny * (b[2] + b[3]),
            ];
            for (lane, (sample, foot)) in samples.iter().zip(feet_here).enumerate().take(AT_ONCE) {
                *foot = Foot { t: t.0[lane], distance: distance.0[lane] };
                if !SUMS {
                    continue;
                }
                let mut row = Doubles::ZERO;
                for (entry, column) in row.0.iter_mut().zip(&columns) {
                    *entry = column.0[lane];
                }
                row = row * Doubles::all(sample.weight);
                for (sums, column) in matrix.iter_mut().zip(&columns) {
                    *sums += row * Doubles::all(column.0[lane]);
                }
                gradient += row * Doubles::all(foot.distance);
                error += sample.weight * foot.distance * foot.distance;
            }
            left -= count;
            index = if index + count == feet.len() { 0 } else { index + count };
        }
        Self { matrix: matrix.map(|row| row.0), gradient: gradient.0, error }
    }
}

/// First guesses at the feet, from the distance along the samples.
pub(super) fn first_feet(spline: &Spline, contour: &Contour) -> Vec<Foot> {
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
