//! What an area is painted with: one colour, or a linear or radial gradient.

mod course;
mod fit;
mod profile;
mod sample;
mod steer;

use kurbo::Affine;
use nalgebra::Vector2;

pub(crate) use self::course::Course;
pub(crate) use self::fit::{cost, error, fit, steepest, unit};
pub(crate) use self::sample::{FITS, SAMPLES, Sample};
use super::source::tint::{self, Tint};
use crate::drawing::{Gradient, GradientKind, Stop};

/// An alpha in levels under which nothing shows, and by which an opaque colour may fall short.
const FAINT: f32 = 2.5;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fill {
    Flat(Tint),
    Ramp(Box<Ramp>),
}

/// A colour that depends on one offset.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ramp {
    pub course: Course,
    /// Two or more, by rising offset.
    pub stops: Vec<(f32, Tint)>,
}

/// The centre of a pixel.
#[inline]
pub(crate) fn centre(x: i32, y: i32) -> Vector2<f32> {
    Vector2::new(x as f32 + 0.5, y as f32 + 0.5)
}

impl Fill {
    /// The colour at a pixel.
    #[inline]
    pub fn at(&self, x: i32, y: i32) -> Tint {
        match self {
            Self::Flat(tint) => *tint,
            Self::Ramp(ramp) => {
                let [first, last] = ramp.span();
                ramp.along(ramp.course.offset(centre(x, y)).max(first).min(last))
            }
        }
    }

    /// The colour at a pixel if the gradient went on as it ends.
    #[inline]
    pub fn continued(&self, x: i32, y: i32) -> Tint {
        match self {
            Self::Flat(tint) => *tint,
            Self::Ramp(ramp) => ramp.along(ramp.course.offset(centre(x, y))),
        }
    }

    pub fn flat(&self) -> Option<Tint> {
        match self {
            Self::Flat(tint) => Some(*tint),
            Self::Ramp(_) => None,
        }
    }

    fn course(&self) -> Option<Course> {
        match self {
            Self::Flat(_) => None,
            Self::Ramp(ramp) => Some(ramp.course),
        }
    }

    /// Whether nothing shows of it.
    pub fn is_clear(&self) -> bool {
        self.all(|tint| tint.w < FAINT)
    }

    /// Whether nothing shows through it.
    pub fn is_opaque(&self) -> bool {
        self.all(|tint| tint.w > 255.0 - FAINT)
    }

    fn all(&self, test: impl Fn(Tint) -> bool) -> bool {
        match self {
            Self::Flat(tint) => test(*tint),
            Self::Ramp(ramp) => ramp.stops.iter().all(|stop| test(stop.1)),
        }
    }

    /// The gradient as it is written, if it is one.
    pub fn gradient(&self) -> Option<Gradient> {
        let Self::Ramp(ramp) = self else { return None };
        let mut stops = ramp.stops.clone();
        let last = stops.len() - 1;
        (stops[0], stops[last]) =
            (in_range(stops[0], stops[1]), in_range(stops[last], stops[last - 1]));
        let (kind, transform, [from, to]) = match ramp.course {
            Course::Linear { direction } => {
                let (along, [from, to]) = (direction.cast::<f64>(), [stops[0].0, stops[last].0]);
                let (start, step) = (along * f64::from(from), along * f64::from(to - from));
                let transform = Affine::new([step.x, step.y, -step.y, step.x, start.x, start.y]);
                (GradientKind::Linear, transform, [from, to])
            }
            Course::Radial { centre, .. } => {
                let axes = ramp.course.to_circle().try_inverse()? * stops[last].0;
                let coefficients = [axes.m11, axes.m21, axes.m12, axes.m22, centre.x, centre.y];
                if stops[0].0 > 0.0 {
                    stops.insert(0, (0.0, stops[0].1));
                }
                (
                    GradientKind::Radial,
                    Affine::new(coefficients.map(f64::from)),
                    [0.0, stops[stops.len() - 1].0],
                )
            }
        };
        let is_opaque = self.is_opaque();
        let stop = |k: usize| {
            // Where next to nothing shows, the colour is unknown, and is the neighbour's.
            let near = stops[k.saturating_sub(1)..(k + 2).min(stops.len())].iter();
            let densest = near.map(|stop| stop.1).max_by(|a, b| a.w.total_cmp(&b.w));
            let own = stops[k].1;
            let color =
                tint::to_color(densest.filter(|tint| own.w < 0.1 * tint.w).unwrap_or(own)).0;
            let opacity = if is_opaque { 1.0 } else { tint::to_color(own).1 };
            Stop { offset: f64::from((stops[k].0 - from) / (to - from)), color, opacity }
        };
        Some(Gradient { kind, transform, stops: (0..stops.len()).map(stop).collect() })
    }
}

impl Ramp {
    /// The offsets of the first and last stops.
    #[inline]
    pub fn span(&self) -> [f32; 2] {
        [self.stops[0].0, self.stops[self.stops.len() - 1].0]
    }

    /// The colour at an offset, which may lie beyond the stops.
    #[inline]
    pub fn along(&self, offset: f32) -> Tint {
        let inner = &self.stops[1..self.stops.len() - 1];
        let k = inner.iter().filter(|stop| stop.0 < offset).count();
        let (from, to) = (self.stops[k], self.stops[k + 1]);
        from.1 + (to.1 - from.1) * ((offset - from.0) / (to.0 - from.0))
    }
}

/// An end stop, drawn in towards the next by up to half until its colour can be written. Clipping the
/// colour instead would bend the whole stretch.
fn in_range(end: (f32, Tint), next: (f32, Tint)) -> (f32, Tint) {
    let drawn_in = |step: i32| {
        let share = step as f32 / 32.0;
        (end.0 + (next.0 - end.0) * share, end.1.lerp(&next.1, share))
    };
    let fits = |(_, tint): &(f32, Tint)| {
        (-1.0..256.0).contains(&tint.w)
            && tint::to_rgb(*tint).iter().all(|level| (-1.0..tint.w + 1.0).contains(level))
    };
    (0..=16).map(drawn_in).find(fits).unwrap_or(end)
}
