//! Draws the outline of a letter from the mean of its impressions.

use kurbo::{Affine, BezPath, Vec2};
use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::patch::{Frame, Patch};
use super::render::Polygon;
use crate::fit::model::PRESETS;
use crate::image::to_byte;
use crate::ink::{Coverage, Ink};
use crate::options::{Ends, TraceOptions};

pub(super) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Optics {
    pub darkness: f32,
    pub blur: f32,
}

pub(super) struct Restored {
    pub path: BezPath,
    pub errors: (f64, f64),
}

impl Optics {
    pub fn fitted(mut self, means: &[(&Patch, usize)]) -> Self {
        for _ in 0..knob("OPT", 5.0) as usize {
            let system = |&(mean, count): &(&Patch, usize)| {
                let polygon = Polygon::of(&outline(mean, self, count).path, mean.frame);
                let sharp = polygon.coverage();
                let drawn = sharp.blurred(self.blur);
                let softer = sharp.blurred(1.02 * self.blur).zip(&drawn, |a, b| (a - b) / 0.02);
                // Sharing the edge among four pixels has blurred it more than their boxes do.
                let bolder =
                    polygon.edge().blurred((self.blur.powi(2) - 1.0 / 12.0).max(0.0).sqrt());
                let rest = mean.clone().zip(&drawn, |seen, drawn| seen / self.darkness - drawn);
                let modes = [drawn, softer, bolder];
                let weight = (count as f32).min(30.0);
                (
                    Matrix3::from_fn(|i, j| weight * modes[i].dot(&modes[j])),
                    Vector3::from_fn(|i, _| weight * modes[i].dot(&rest)),
                )
            };
            let systems: Vec<_> = means.par_iter().map(system).collect();
            let (normal, pull) =
                systems.into_iter().fold((Matrix3::identity() * 1e-3, Vector3::zeros()), |a, b| {
                    (a.0 + b.0, a.1 + b.1)
                });
            let change =
                (normal.try_inverse().unwrap_or_default() * pull).map(|by| by.clamp(-0.2, 0.2));
            self.darkness *= 1.0 + change.x;
            self.blur = (self.blur * (1.0 + change.y)).max(0.3);
            super::trace(&format!("{self:?} bolder {}", change.z));
        }
        self
    }
}

pub(super) fn outline(mean: &Patch, optics: Optics, count: usize) -> Restored {
    let blur = optics.blur;
    let mean = mean.clone().map(|v| v / optics.darkness);
    let start = mean.clone().map(|share| share.clamp(0.0, 1.0));
    let sharp =
        deblurred(&mean, start, blur, knob("STEPS", 20.0) as usize, knob("PUSH", 0.015) as f32);
    let noise = knob("NOISE", 0.03).hypot(knob("NOISE1", 0.0) / (count as f64).sqrt());
    let mut restored = traced(&sharp, noise, knob("LEFT", 0.6) * f64::from(blur));
    for _ in 0..knob("AGAIN", 0.0) as usize {
        let start = Polygon::of(&restored.path, mean.frame).coverage();
        let sharp =
            deblurred(&mean, start, blur, knob("STEPS2", 5.0) as usize, knob("PUSH2", 0.0) as f32);
        restored = traced(&sharp, noise, knob("LEFT2", 0.3) * f64::from(blur));
    }
    restored
}

fn traced(sharp: &Patch, noise: f64, blur: f64) -> Restored {
    let Frame { left, top, .. } = sharp.frame;
    let levels = sharp.values.iter().map(|&share| to_byte(255.0 * share)).collect();
    let ink = Ink {
        noise,
        blur,
        speck: 2.0,
        ..Ink::clean(sharp.frame.width(), sharp.frame.height(), Coverage::Grey(levels))
    };
    let options = TraceOptions { ends: Some(Ends::Sharp), ..TraceOptions::default() };
    let drawing = crate::outline::trace(&ink, &options, PRESETS.of(ink.kind()));
    let path: BezPath = drawing.shapes.into_iter().flat_map(|shape| shape.path).collect();
    Restored {
        path: Affine::translate(Vec2::new(left.into(), top.into())) * path,
        errors: (drawing.figures.mean_error, drawing.figures.max_error),
    }
}

fn deblurred(seen: &Patch, mut sharp: Patch, blur: f32, steps: usize, push: f32) -> Patch {
    let tv = knob("TV", 0.0) as f32;
    let wanted = seen.blurred(blur);
    let mut ahead = sharp.clone();
    for step in 0..steps {
        let lacking = ahead.blurred(blur).blurred(blur).zip(&wanted, |got, wanted| wanted - got);
        let mut lacking = lacking;
        if tv > 0.0 {
            let [gx, gy] = ahead.gradient();
            let norm = gx.clone().zip(&gy, |a, b| (a * a + b * b + 0.01).sqrt());
            let [xx, _] = gx.zip(&norm, |a, n| a / n).gradient();
            let [_, yy] = gy.zip(&norm, |a, n| a / n).gradient();
            lacking.add(&xx, tv);
            lacking.add(&yy, tv);
        }
        let next = lacking
            .zip(&ahead, |lacking, own| (own + lacking + push * (own - 0.5)).clamp(0.0, 1.0));
        let momentum = step as f32 / (step as f32 + 3.0);
        ahead = sharp.zip(&next, |old, next| next + momentum * (next - old));
        sharp = next;
    }
    sharp
}
