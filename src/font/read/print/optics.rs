//! How the scanner saw the letters: the darkness of their ink, and its blur.

use kurbo::{BezPath, Shape};
use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::patch::Patch;
use super::render::Polygon;
use crate::numeric::median::median;

/// The blur in pixels that moving and averaging leave on the sharpest print.
const LEAST_BLUR: f32 = 0.3;

/// The share by which one step may change the darkness or the blur.
const MOST_CHANGE: f32 = 0.2;

/// What a step is lengthened by. The outlines were drawn under the old optics and hide about half
/// of their error.
const OVERSHOOT: f32 = 1.6;

/// Ink that rises this many x-heights from a letter's foot is a stem, and no serif.
const STEM: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Optics {
    /// The level of full ink in a mean.
    pub darkness: f32,
    /// Standard deviation in pixels of the Gaussian blur beyond each pixel's own box filter.
    pub blur: f32,
}

impl Optics {
    /// For ink at the level 1, from the blur of an edge with the pixel's box in it.
    pub fn new(blur: f64) -> Self {
        Self {
            darkness: 1.0,
            blur: ((blur * blur - 1.0 / 12.0).max(0.0).sqrt() as f32).max(LEAST_BLUR),
        }
    }

    /// What a mean has that an outline under these optics does not, and the latter.
    fn compare(self, mean: &Patch, sharp: &Patch) -> (Patch, Patch) {
        let drawn = sharp.blurred(self.blur);
        (mean.clone().zip(&drawn, |seen, drawn| seen / self.darkness - drawn), drawn)
    }

    /// The optics under which some outlines are nearer to their means: a step of Gauss and Newton's.
    /// Paler ink can pass for a thinner stroke, so the outlines may grow or shrink in that step.
    pub fn refined(self, letters: &[(&Patch, &BezPath)]) -> Self {
        let system = |&(mean, path): &(&Patch, &BezPath)| {
            let polygon = Polygon::of(path, mean.frame);
            let sharp = polygon.coverage();
            let (rest, drawn) = self.compare(mean, &sharp);
            let softer = sharp.blurred(1.02 * self.blur).zip(&drawn, |a, b| (a - b) / 0.02);
            // Sharing the edge among four pixels has blurred it more than their boxes do.
            let bolder = polygon.edge().blurred(Self::new(self.blur.into()).blur);
            let modes = [drawn, softer, bolder];
            (
                Matrix3::from_fn(|i, j| modes[i].dot(&modes[j])),
                Vector3::from_fn(|i, _| modes[i].dot(&rest)),
            )
        };
        let systems: Vec<_> = letters.par_iter().map(system).collect();
        let none = (Matrix3::identity() * 1e-3, Vector3::zeros());
        let (normal, pull) = systems.into_iter().fold(none, |a, b| (a.0 + b.0, a.1 + b.1));
        let change = (normal.try_inverse().unwrap_or_default() * pull * OVERSHOOT)
            .map(|by| 1.0 + by.clamp(-MOST_CHANGE, MOST_CHANGE));
        Self { darkness: self.darkness * change.x, blur: (self.blur * change.y).max(LEAST_BLUR) }
    }

    /// How far above an outline's lowest point the ink of its mean ends under its stems. The outline
    /// may be straight where the foot is slightly arched.
    pub fn arch(self, mean: &Patch, path: &BezPath, x_height: f64) -> Option<f64> {
        let sharp = Polygon::of(path, mean.frame).coverage();
        let (rest, lowest) = (self.compare(mean, &sharp).0, path.bounding_box().y1);
        let (top, reach) =
            ((lowest - STEM * x_height) as i32, (2.0 * self.blur).round() as i32 + 1);
        let (edge, bottom) = (lowest.round() as i32, mean.frame.bottom);
        let under = |x: i32| {
            let drawn =
                f64::from(top) + f64::from((top..bottom).map(|y| sharp.at(x, y)).sum::<f32>());
            let more: f32 = (edge - reach..edge + reach).map(|y| rest.at(x, y)).sum();
            let is_stem = (top..edge - 1).all(|y| sharp.at(x, y) > 0.999) && lowest - drawn < 0.6;
            is_stem.then(|| lowest - drawn - f64::from(more))
        };
        median((mean.frame.left..mean.frame.right).filter_map(under))
    }

    /// The mean and the largest distance between the edge of a mean and that of its blurred outline.
    pub fn errors(self, mean: &Patch, path: &BezPath) -> (f64, f64) {
        let (rest, drawn) = self.compare(mean, &Polygon::of(path, mean.frame).coverage());
        let slopes = drawn.steepness().values;
        let steep = 0.6 * slopes.iter().fold(f32::MIN_POSITIVE, |most, &slope| most.max(slope));
        let edge = rest.values.iter().zip(slopes).filter(|(_, slope)| *slope > steep);
        let offs: Vec<f64> = edge.map(|(rest, slope)| (rest.abs() / slope).into()).collect();
        (offs.iter().sum::<f64>() / offs.len().max(1) as f64, offs.into_iter().fold(0.0, f64::max))
    }
}
