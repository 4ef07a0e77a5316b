//! The way in which a gradient runs across the image, and first guesses at it.

use nalgebra::{Matrix2, Matrix4, SMatrix, SVector, Vector2, Vector4};

use crate::color::source::tint::Tint;

type Place = Vector2<f32>;

/// The most that an ellipse is stretched: its axes are then 9 to 1.
const MOST_STRETCH: f32 = 0.8;

/// Gives each point an offset, which is a distance in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Course {
    Linear {
        /// A unit vector.
        direction: Place,
    },
    Radial {
        centre: Place,
        /// Zero for a circle. Its length says how flat the ellipse is, and its angle is twice that of
        /// the short axis.
        stretch: Place,
    },
}

impl Course {
    #[inline]
    pub fn offset(&self, at: Place) -> f32 {
        match self {
            Self::Linear { direction } => direction.dot(&at),
            Self::Radial { centre, .. } => (self.to_circle() * (at - centre)).norm(),
        }
    }

    /// The map that makes its ellipses circles.
    #[inline]
    pub fn to_circle(self) -> Matrix2<f32> {
        match self {
            Self::Linear { .. } => Matrix2::identity(),
            Self::Radial { stretch, .. } => {
                Matrix2::new(1.0 + stretch.x, stretch.y, stretch.y, 1.0 - stretch.x)
            }
        }
    }

    /// How the offset of a point changes with each parameter.
    pub(super) fn slopes(&self, at: Place) -> Vector4<f32> {
        match self {
            Self::Linear { direction } => Vector4::new(direction.perp(&at), 0.0, 0.0, 0.0),
            Self::Radial { centre, .. } => {
                let (d, map) = (at - centre, self.to_circle());
                let out = (map * d).try_normalize(1e-6).unwrap_or_default();
                let by_centre = -(map * out);
                Vector4::new(
                    by_centre.x,
                    by_centre.y,
                    out.x * d.x - out.y * d.y,
                    out.x * d.y + out.y * d.x,
                )
            }
        }
    }

    /// With its parameters changed by a step.
    pub(super) fn moved(&self, step: Vector4<f32>) -> Self {
        match *self {
            Self::Linear { direction } => {
                let turned = direction + Place::new(-direction.y, direction.x) * step.x;
                Self::Linear { direction: turned.normalize() }
            }
            Self::Radial { centre, stretch } => Self::Radial {
                centre: centre + step.xy(),
                stretch: (stretch + Place::new(step.z, step.w)).cap_magnitude(MOST_STRETCH),
            },
        }
    }

    /// Courses that the colours at some places may follow: the direction of their plane, and the
    /// centres of the round and of the oval bowl that fit them best.
    pub(super) fn guesses(points: &[(Place, Tint)]) -> Vec<Self> {
        let count = points.len() as f32;
        let middle = points.iter().map(|point| point.0).sum::<Place>() / count;
        let mean = points.iter().map(|point| point.1).sum::<Tint>() / count;
        let size = (points.iter().map(|point| (point.0 - middle).norm_squared()).sum::<f32>()
            / count)
            .sqrt()
            .max(1.0);
        let spread: Matrix4<f32> =
            points.iter().map(|point| (point.1 - mean) * (point.1 - mean).transpose()).sum();
        // The direction in which the colours vary most, by the power method.
        let start: Tint = spread.column(spread.diagonal().imax()).into();
        let hue = (0..4).fold(start, |hue, _| spread * hue.try_normalize(1e-9).unwrap_or_default());
        let hue = hue.try_normalize(1e-9).unwrap_or_default();
        let (mut normal, mut target) =
            (SMatrix::<f32, 6, 6>::identity() * 1e-3, SVector::<f32, 6>::zeros());
        for (at, tint) in points {
            let d = (at - middle) / size;
            let terms = SVector::from([
                1.0,
                d.x,
                d.y,
                d.norm_squared(),
                d.x * d.x - d.y * d.y,
                2.0 * d.x * d.y,
            ]);
            normal += terms * terms.transpose();
            target += terms * hue.dot(&(tint - mean));
        }
        // The least squares in the first few terms alone.
        let solve = |terms: usize| {
            let mut normal = normal;
            let mut target = target;
            for k in terms..6 {
                normal.fill_row(k, 0.0);
                normal.fill_column(k, 0.0);
                (normal[(k, k)], target[k]) = (1.0, 0.0);
            }
            normal.cholesky().map(|factors| factors.solve(&target)).unwrap_or_default()
        };
        let (plane, round, oval) = (solve(3), solve(4), solve(6));
        let direction = Place::new(plane[1], plane[2]).try_normalize(1e-9).unwrap_or(Place::x());
        let bowl = |c: SVector<f32, 6>| {
            let bend = Matrix2::new(c[3] + c[4], c[5], c[5], c[3] - c[4]);
            let flatness = Place::new(c[4], c[5]) / c[3];
            let foot = bend.try_inverse().filter(|_| flatness.norm() < 1.0)?
                * Place::new(c[1], c[2])
                * -0.5;
            // The square root of the bend, up to a factor.
            let stretch = flatness / (1.0 + (1.0 - flatness.norm_squared()).sqrt());
            Some(Self::Radial {
                centre: middle + foot.cap_magnitude(8.0) * size,
                stretch: stretch.cap_magnitude(MOST_STRETCH),
            })
        };
        [Some(Self::Linear { direction }), bowl(round), bowl(oval)].into_iter().flatten().collect()
    }
}
