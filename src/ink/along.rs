//! Evens out a grainy stroke along its own direction.
//!
//! Pencil only touches the tooth of the paper, so its darkness comes and goes, and the stroke would
//! fall into pieces. A mean along the stroke closes the gaps and leaves its width alone.

use super::{Coverage, Ink};
use crate::image::Plane;

/// The share of the noise that is left in evened strokes.
pub(super) const NOISE_LEFT: f32 = 0.7;

/// The noise, as a share of the ink, from which a dark line is grainy: soft pencil, chalk, a dry pen.
const GRAINY: f64 = 0.08;

/// Pixels to each side over which the direction is measured.
const WINDOW: isize = 4;

/// Pixels each way along the stroke at which the weight has fallen to zero.
const REACH: i32 = 7;

/// Coverage, out of 255, under which a pixel and its neighbours are left alone.
const FAINTEST: u8 = 48;

/// Slopes that agree by less than the first share are a dot's or a junction's, and by more than the
/// second a stroke's.
const COHERENCE: (f32, f32) = (0.15, 0.45);

/// A pixel keeps this share of its ink, or a stroke would fade where it turns sharply.
const LEAST_KEPT: f32 = 0.8;

/// The faintest crest, out of 255, that is brought up to full ink.
const FAINTEST_CREST: u8 = 185;

impl Ink {
    /// The ink with its strokes evened out, if it is grainy. That suits lines drawn by hand, and would
    /// blunt the corners of anything else.
    pub fn evened(&self) -> Option<Self> {
        (self.noise > GRAINY).then(|| Self {
            coverage: Coverage::Grey(evened(&self.plane()).data.into_owned()),
            noise: f64::from(NOISE_LEFT) * self.noise,
            ..*self
        })
    }
}

/// Coverage was measured against the darkest grains, so the even stroke is scaled to its own crest.
pub(super) fn evened(cover: &Plane) -> Plane<'static> {
    let even = averaged(cover);
    let crests = even.dilated(WINDOW as usize);
    Plane::from_rows(cover.width, cover.height, |y, row| {
        for ((to, &level), &crest) in row.iter_mut().zip(even.row(y)).zip(crests.row(y)) {
            *to = (255.0 * f32::from(level) / f32::from(crest.max(FAINTEST_CREST))) as u8;
        }
    })
}

fn averaged(cover: &Plane) -> Plane<'static> {
    let near = cover.dilated(1);
    Plane::from_rows(cover.width, cover.height, |y, row| {
        row.copy_from_slice(cover.row(y));
        for (x, to) in row.iter_mut().enumerate().filter(|&(x, _)| near.row(y)[x] >= FAINTEST) {
            let ((dx, dy), coherence) = direction(cover, x as isize, y as isize);
            let weighted = (1 - REACH..REACH).map(|step| {
                let (x, y) = (x as f32 + step as f32 * dx, y as f32 + step as f32 * dy);
                (REACH - step.abs()) as f32 * cover.interpolate(x, y)
            });
            let (own, mean) = (f32::from(*to), weighted.sum::<f32>() / (REACH * REACH) as f32);
            let trust = ((coherence - COHERENCE.0) / (COHERENCE.1 - COHERENCE.0)).clamp(0.0, 1.0);
            *to = ((own + trust * (mean - own)).max(LEAST_KEPT * own) + 0.5) as u8;
        }
    })
}

/// A unit vector along the stroke, from the structure tensor, and how well the slopes agree on it.
fn direction(cover: &Plane, x: isize, y: isize) -> ((f32, f32), f32) {
    let (mut xx, mut xy, mut yy) = (0, 0, 0);
    for y in y - WINDOW..=y + WINDOW {
        for x in x - WINDOW..=x + WINDOW {
            let slope =
                |dx, dy| i32::from(cover.at(x + dx, y + dy)) - i32::from(cover.at(x - dx, y - dy));
            let (gx, gy) = (slope(1, 0), slope(0, 1));
            (xx, xy, yy) = (xx + gx * gx, xy + gx * gy, yy + gy * gy);
        }
    }
    let (cosine, sine) = ((xx - yy) as f32, 2.0 * xy as f32);
    let across = (sine.atan2(cosine) / 2.0).sin_cos();
    ((-across.0, across.1), cosine.hypot(sine) / (xx + yy).max(1) as f32)
}
