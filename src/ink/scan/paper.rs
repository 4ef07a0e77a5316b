//! Measures the paper, and how much darker than it each pixel is.
//!
//! The paper is a grey closing that is wider than the strokes, so it follows shadows and stains
//! however hard their edges are. It would sink into a solid too, so those are spanned.

use super::{gauge::ScanGauge, solids};
use crate::image::{Bits, Plane, quantile, to_byte};
use crate::ink::Faint;

/// The closing's radius in stroke widths. It spans a junction or a bold letter.
const WINDOW: f32 = 2.5;

/// A mark with this share of the usual depth is the main ink.
pub(super) const MAIN_INK: f32 = 0.6;

/// A mark stands out if it is this many times as deep as the grain.
pub(super) const ABOVE_GRAIN: f32 = 2.5;

/// A page against its paper. Depths are shares of the paper's light, out of 255.
pub(super) struct DepthMap {
    pub depth: Plane<'static>,
    /// How deep the paper's own texture goes: about 2.5 of its standard deviations.
    pub grain: Plane<'static>,
    /// The usual depth of the main ink.
    pub main: f32,
    /// Whether there are solids of flat colour without grain, as only a computer paints them.
    pub is_artwork: bool,
    /// The middles of the solids.
    pub solids: Bits,
    /// Dark areas with sharp edges that were taken for paper.
    pub ground: Bits,
}

impl DepthMap {
    pub fn of(smooth: &Plane, gauge: &ScanGauge, page: &Bits, faint: Option<Faint>) -> Self {
        let (reach, most) = (gauge.reach(), smooth.width.max(smooth.height));
        let radius = most.min((WINDOW * gauge.stroke + 2.0 * gauge.blur) as usize);
        let mut paper = smooth.dilated(radius).eroded(radius);
        let (solids, ground, is_flat) = solids::find(smooth, &paper, reach, page, faint);
        let spans = solids.dilated(reach);
        let open = spans.clone().inverse();
        if !solids.is_blank() {
            let spanned = paper.surface(radius, |y, known| open.paint(y, known)).within(&spans, 0);
            paper = paper.merged([&spanned], |closed, [spanned]| closed.max(spanned));
        }
        let depth = paper.merged([smooth], |paper, [level]| {
            to_byte(255.0 * f32::from(paper.saturating_sub(level)) / f32::from(paper.max(1)))
        });
        let usual = |depth: &Plane| {
            quantile(gauge.entries.iter().map(|at| at.read(depth, at.foot)), 0.5).unwrap_or(0.0)
        };
        // A closing rests on the lightest grains, so bare paper has a mean depth, which measures
        // its texture. A second mean leaves out the thin pale marks that the first took in.
        let inked = (MAIN_INK * usual(&depth)) as u8;
        let tinted = if gauge.is_painted { 3 } else { inked / 3 };
        let broad = depth.bits(|depth| depth > tinted).eroded(4 * reach).dilated(4 * reach);
        let bare = open.without(&depth.bits(|depth| depth > inked).with(&broad).dilated(reach));
        let rough = depth.surface(radius, |y, known| bare.paint(y, known));
        let is_grain =
            |[depth, rough]: [u8; 2]| f32::from(depth) <= ABOVE_GRAIN * f32::from(rough) + 2.0;
        let bare = bare.within(&Plane::zip_bits([&depth, &rough], is_grain));
        drop(rough);
        let grain = depth.surface(radius, |y, known| bare.paint(y, known));
        let depth = depth.merged([&grain], |depth, [grain]| {
            to_byte(255.0 * f32::from(depth.saturating_sub(grain)) / f32::from((!grain).max(1)))
        });
        Self {
            main: usual(&depth),
            depth,
            grain,
            is_artwork: is_flat || gauge.is_painted,
            solids,
            ground,
        }
    }
}
