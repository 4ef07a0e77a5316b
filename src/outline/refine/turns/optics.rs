//! How an outline becomes pixels that are not exact, and how the two are then compared.
//!
//! A scan has had most of its blur undone, and what is left acts as wear does: it rounds a corner
//! off, and leaves a straight edge crisp. So coverage is blurred and then steepened, as a threshold
//! steepens that of a 1-bit image. The difference from the pixels is seen through the blur that was
//! undone, which makes it the difference of the blurred outline from the scan as it came.

use crate::drawing::ImageKind;
use crate::fit::model::TurnCosts;
use crate::image::Kernel;
use crate::ink::Ink;

/// A blur in pixels under which a kernel has but one weight that counts.
const LEAST_BLUR: f64 = 0.25;

pub(super) struct Optics {
    /// What rounds the outline's corners off.
    wear: Option<Kernel>,
    /// The factor on coverage about one half.
    steepness: f32,
    /// What the difference is seen through.
    pub lens: Kernel,
    /// The lens, there and back.
    pub twice: Kernel,
}

impl Optics {
    /// `None` if the pixels are the exact coverage of the outline.
    pub fn of(ink: &Ink, costs: &TurnCosts) -> Option<Self> {
        let (wear, lens) = (costs.wear * ink.blur, costs.lens.hypot(costs.blur * ink.blur));
        let gain = costs.steepness * if ink.kind() == ImageKind::Bilevel { 1.0 } else { wear };
        let lens = (lens > 0.0).then(|| Kernel::gaussian(lens as f32))?;
        let wear = (wear > LEAST_BLUR).then(|| Kernel::gaussian(wear as f32));
        Some(Self { wear, steepness: 1.0 + gain as f32, twice: lens.squared(), lens })
    }

    /// Turns rows of exact coverage into the levels that the image would have.
    pub fn expose(&self, coverage: &mut [f32], width: usize, room: &mut [Vec<f32>; 2]) {
        if let Some(wear) = &self.wear {
            wear.spread(coverage, width, room);
        }
        for share in coverage {
            *share = (0.5 + self.steepness * (*share - 0.5)).clamp(0.0, 1.0);
        }
    }
}
