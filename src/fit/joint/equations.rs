//! The normal equations of one segment, from points that it should pass through.

use kurbo::Vec2;

use crate::fit::spline::{Kind, Node, Spline};
use crate::numeric::cubics::{Cubics, bernstein};
use crate::numeric::lanes::{Lanes, Real, Vector, WIDTH, in_turn, vectorized};

/// How near a foot comes to the end of a cubic, where a handle of no length leaves no tangent.
const MARGIN: f32 = 1.0 / (1 << 23) as f32;

/// The sums that a cubic needs: a triangle of the matrix, the gradient and the error.
const SUMS: usize = 36 + 8 + 1;

/// The equations in the parameters that [`Term`](super::unknowns::Term) lists. Only the matrix's
/// lower triangle counts.
#[derive(Default)]
pub(crate) struct Equations {
    pub matrix: [[f64; 8]; 8],
    pub gradient: [f64; 8],
    pub error: f64,
}

/// Points that a segment should pass through, one in each lane. They are measured from its start.
#[derive(Clone, Copy, Default)]
pub(crate) struct Targets<T: Real = f32, const N: usize = WIDTH> {
    pub at: [Vector<T, N>; 2],
    /// Where each is thought to meet the segment.
    pub t: Vector<T, N>,
    pub weight: Vector<T, N>,
}

impl<T: Real, const N: usize> Targets<T, N> {
    /// Takes some Newton steps towards the feet on a curve, and gives the normals and distances there.
    #[inline(always)]
    pub fn project(&mut self, curve: &Cubics<Vector<T, N>>, steps: usize) -> [Vector<T, N>; 3] {
        let (low, high) = (T::from(MARGIN), T::from(1.0 - MARGIN));
        self.t = self.t.clamp(low, high);
        for _ in 0..steps {
            let step = curve.approach(self.t, self.at).clamp(T::from(-0.25), T::from(0.25));
            self.t = (self.t + step).clamp(low, high);
        }
        curve.residual(self.t, self.at)
    }
}

/// The sums over a cubic's targets so far, lane by lane.
pub(super) struct CubicSums<'a, T: Real, const N: usize> {
    ends: [&'a Node; 2],
    curve: Cubics<Vector<T, N>>,
    sums: [Vector<T, N>; SUMS],
}

impl<'a, T: Real, const N: usize> CubicSums<'a, T, N> {
    #[inline(always)]
    pub fn new(spline: &'a Spline, k: usize) -> Self {
        let ends = [&spline.nodes[k], &spline.nodes[spline.after(k)]];
        Self { ends, curve: Cubics::all(&spline.cubic(k), ends[0].at), sums: Vector::zeros() }
    }

    /// Adds targets, whose feet are first sought by some Newton `steps`. Returns their distances.
    #[inline(always)]
    pub fn add(&mut self, targets: &mut Targets<T, N>, steps: usize) -> Vector<T, N> {
        let ([start, end], all) = (self.ends, |value| Vector::all(T::narrowed(value)));
        let (leave, arrive, weight) = (start.tangents[1], end.tangents[0], targets.weight);
        let [nx, ny, distance] = targets.project(&self.curve, steps);
        let (nx, ny, b) = (nx.snapped(22), ny.snapped(22), bernstein(targets.t.snapped(12)));
        let (lx, ly, ax, ay) = (all(leave.x), all(leave.y), all(arrive.x), all(arrive.y));
        let columns = [
            nx * (b[0] + b[1]),
            ny * (b[0] + b[1]),
            b[1] * all(start.handles[1]) * (lx * ny - ly * nx),
            b[1] * (lx * nx + ly * ny),
            -b[2] * (ax * nx + ay * ny),
            -b[2] * all(end.handles[0]) * (ax * ny - ay * nx),
            nx * (b[2] + b[3]),
            ny * (b[2] + b[3]),
            distance,
        ];
        // Each row is written out, or the compiler would vectorise across its entries.
        macro_rules! rows {
            ($($i:literal: $($j:literal)*;)*) => {$(
                let weighted = columns[$i] * weight;
                $(self.sums[$i * ($i + 1) / 2 + $j] += weighted * columns[$j];)*
            )*};
        }
        rows! {
            0: 0; 1: 0 1; 2: 0 1 2; 3: 0 1 2 3; 4: 0 1 2 3 4; 5: 0 1 2 3 4 5; 6: 0 1 2 3 4 5 6;
            7: 0 1 2 3 4 5 6 7; 8: 0 1 2 3 4 5 6 7 8;
        }
        distance
    }

    #[inline(always)]
    pub fn write(&mut self, to: &mut Equations) {
        Vector::total_each(&mut self.sums);
        let total = |i: usize| -> f64 { self.sums[i / N].0[i % N].into() };
        for i in 0..8 {
            for j in 0..8 {
                to.matrix[i][j] = total(i * (i + 1) / 2 + j);
            }
            to.gradient[i] = total(36 + i);
        }
        to.error = total(SUMS - 1);
    }
}

/// The vector whose product with a point of a chord is that point's parameter.
#[inline(always)]
pub(super) fn along(chord: Vec2) -> Vec2 {
    chord * (chord.hypot2() + 1e-18).recip()
}

impl Equations {
    /// Becomes those of segment `k` of a spline. With each of its targets go the Newton steps that
    /// find their feet.
    pub fn of(&mut self, spline: &Spline, k: usize, targets: &mut [(Targets, usize)]) {
        vectorized(
            #[inline(always)]
            || {
                if spline.nodes[k].kind == Kind::Cubic {
                    let mut sums = CubicSums::new(spline, k);
                    for i in in_turn(targets.len()) {
                        sums.add(&mut targets[i].0, targets[i].1);
                    }
                    return sums.write(self);
                }
                let (direction, along) = (spline.nodes[k].tangents[1], along(spline.chord(k)));
                let mut sums = [Lanes::ZERO; 6];
                for i in in_turn(targets.len()) {
                    let Targets { at: [x, y], weight, .. } = targets[i].0;
                    let t = x * along.x as f32 + y * along.y as f32;
                    let distance = x * direction.y as f32 - y * direction.x as f32;
                    let (lever, pull, [a, b, c, d, e, f]) = (weight * t, weight * distance, sums);
                    sums = [
                        a + weight,
                        b + lever,
                        c + lever * t,
                        d + pull,
                        e + pull * t,
                        f + pull * distance,
                    ];
                }
                Lanes::total_each(&mut sums);
                self.of_line(direction, std::array::from_fn(|i| sums[0].0[i].into()));
            },
        );
    }

    /// Those of a line in some direction, from the weighted sums of 1, t, t², d, dt and d², where d
    /// is a target's distance and t its parameter.
    #[inline(always)]
    pub(super) fn of_line(&mut self, direction: Vec2, [w, t, tt, d, dt, dd]: [f64; 6]) {
        let (normal, moments, pulls) =
            (direction.turn_90(), [w - 2.0 * t + tt, t - tt, tt], [d - dt, dt]);
        let parameters = [(0, 0, normal.x), (1, 0, normal.y), (6, 1, normal.x), (7, 1, normal.y)];
        for (i, end, rate) in parameters {
            self.gradient[i] = rate * pulls[end];
            for (j, other_end, other_rate) in parameters {
                self.matrix[i][j] = rate * other_rate * moments[end + other_end];
            }
        }
        self.error = dd;
    }
}
