//! The colours of ink pixels, as differences from the paper.

use kurbo::{Affine, Point};
use nalgebra::Vector3;

use crate::drawing::Color;
use crate::image::{Bits, Image, sample};
use crate::ink::Ink;
use crate::stroke::gauge::median;

/// Pixels that are examined to find the paper.
const SAMPLES: usize = 1 << 12;

/// The difference in levels that a turn of one radian in hue counts for: a strong ink's own length.
/// The hue of a pale ink is less sure, and counts for at most twice its length.
const HUE: f32 = 250.0;

/// What a level of strength counts for in flat artwork, and in a scan, where one pen comes in every
/// strength.
const STRENGTHS: [f32; 2] = [0.3, 0.06];

/// How far in pixels a scan's colours are averaged. JPEG keeps colour at half the resolution.
const SMOOTHING: i32 = 2;

/// The levels within which two pixels of flat artwork have one colour.
const SAME: f32 = 6.0;

/// The paper's levels of red, green and blue, less an ink's. Covering part of a pixel only scales it.
pub(super) type Tint = Vector3<f32>;

pub(super) struct Tints<'a> {
    pub mask: &'a Bits,
    /// The pixels of the mask that no paper touches.
    deep: Bits,
    image: (&'a Image, Affine),
    paper: Vector3<f32>,
    /// Whether the inks are flat colours, and not scanned ones.
    pub is_flat: bool,
}

impl<'a> Tints<'a> {
    pub fn new(ink: &Ink, mask: &'a Bits, image: (&'a Image, Affine)) -> Self {
        let deep = mask.clone().eroded(1);
        let mut this = Self { mask, deep, image, paper: Vector3::repeat(255.0), is_flat: true };
        let pixel = |i: usize| ((i % ink.width) as i32, (i / ink.width) as i32);
        let bare = sample(ink.width * ink.height, SAMPLES)
            .map(pixel)
            .filter(|&(x, y)| ink.level(x, y) == 0);
        let bare: Vec<Tint> = bare.map(|(x, y)| this.at(x, y)).collect();
        let usual =
            Vector3::from_fn(|c, _| median(bare.iter().map(|tint| f64::from(tint[c]))) as f32);
        // Clear paper has no colour, so it is given the one that the ink stands out from.
        let is_light = || this.some(mask).iter().all(|&(x, y)| this.at(x, y).norm() < 8.0 * SAME);
        let is_clear = image.0.has_alpha() && usual == Tint::zeros() && is_light();
        this.paper = if is_clear { Tint::zeros() } else { this.paper - usual };
        let steps = this
            .some(&this.deep)
            .into_iter()
            .map(|(x, y)| f64::from((this.at(x, y) - this.at(x + 1, y)).norm()));
        let is_bare = bare.iter().filter(|&tint| *tint == usual).count() * 10 >= 9 * bare.len();
        this.is_flat = is_bare && median(steps) == 0.0;
        this
    }

    /// Pixels from all over some bits.
    pub fn some(&self, bits: &Bits) -> Vec<(i32, i32)> {
        let row = |y: usize| bits.runs(y).flatten().map(move |x| (x as i32, y as i32));
        (0..bits.height()).flat_map(row).step_by((bits.count() / SAMPLES) | 1).collect()
    }

    /// The tint of one pixel of the ink.
    pub fn at(&self, x: i32, y: i32) -> Tint {
        let (image, to_pixels) = self.image;
        let at = to_pixels * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        let [r, g, b, alpha] = image
            .rgba((at.x as usize).min(image.width - 1), (at.y as usize).min(image.height - 1))
            .map(f32::from);
        (self.paper - Vector3::new(r, g, b)) * (alpha / 255.0)
    }

    /// The tint of the ink at a pixel of the mask, and whether that is its whole strength. `None`
    /// where two flat colours mix.
    pub fn of(&self, x: i32, y: i32) -> Option<(Tint, bool)> {
        let reach = if self.is_flat { 1 } else { SMOOTHING };
        let around = (-reach..=reach).flat_map(|j| (-reach..=reach).map(move |i| (x + i, y + j)));
        let tints = around.filter(|&(x, y)| self.mask.get(x, y)).map(|(x, y)| self.at(x, y));
        let (own, is_deep) = (self.at(x, y), self.deep.get(x, y));
        if self.is_flat {
            let (mut is_pure, mut strongest) = (true, own);
            for tint in tints {
                is_pure &= tint.cross(&own).norm() <= SAME * own.norm();
                strongest = if tint.norm() > strongest.norm() { tint } else { strongest };
            }
            let is_whole = is_deep && (strongest - own).norm() < SAME;
            return (is_pure && (is_whole || !is_deep)).then_some((strongest, is_whole));
        }
        // The darkest pixels have the least paper in them.
        let (sum, total) = tints.fold((Tint::zeros(), f32::MIN_POSITIVE), |(sum, total), tint| {
            (sum + tint * tint.norm_squared(), total + tint.norm_squared())
        });
        Some((sum / total, is_deep))
    }

    /// The squared difference in levels between a tint and a pen's. One that is not the ink's whole
    /// strength may be paler at no cost.
    pub fn apart(&self, (tint, is_whole): (Tint, bool), pen: Tint) -> f32 {
        let [own, other] = [tint, pen].map(|tint| tint.norm().max(1.0));
        let stronger = if is_whole { own - other } else { (own - other).max(0.0) };
        (HUE.min(2.0 * own.min(other)) * (tint / own - pen / other)).norm_squared()
            + (STRENGTHS[usize::from(!self.is_flat)] * stronger).powi(2)
    }

    pub fn color(&self, tint: Tint) -> Color {
        let [r, g, b] = (self.paper - tint).map(|level| level.round() as u8).into();
        Color { r, g, b }
    }
}
