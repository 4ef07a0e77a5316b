//! The shade of one ink as the scanner saw it: even paper, but with the blur and the noise left in.
//!
//! Unlike coverage it is linear in the pixels, so the mean of several marks is a better mark.

use super::Ink;
use crate::image::{Plane, to_byte};

#[derive(Clone)]
pub(crate) struct Tint {
    pub levels: Plane<'static>,
    /// Standard deviation in pixels of the Gaussian blur beyond each pixel's own box filter.
    pub blur: f32,
}

impl Tint {
    /// The level of bare paper. Noise has room below it.
    pub const PAPER: f32 = 24.0;

    /// The levels from paper to full ink, which leave room for noise and for a darker patch.
    pub const SPAN: f32 = 192.0;

    /// The level for a share of full ink.
    #[inline(always)]
    pub fn level(share: f32) -> u8 {
        to_byte(Self::PAPER + Self::SPAN * share)
    }

    /// The share of full ink at a level.
    #[inline(always)]
    pub fn share(level: f32) -> f32 {
        (level - Self::PAPER) * Self::SPAN.recip()
    }

    /// The tint of an ink whose coverage is what was seen.
    pub(super) fn of(ink: &Ink) -> Self {
        let levels = ink.plane().map(|level| Self::level(f32::from(level) / 255.0));
        Self { levels, blur: ink.blur as f32 }
    }
}
