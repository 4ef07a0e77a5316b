//! Which samples still count once a spline has been moved or redrawn.

use kurbo::ParamCurve;

use super::turn::turns;
use crate::corner;
use crate::drawing::ImageKind;
use crate::fit::joint::Fitting;
use crate::fit::{Node, Settings};

/// A fitting less the samples that the raster has rounded off at its corners. In a render
/// the pixels overrule those of every tight turn.
pub(crate) fn rounded_off(mut fitting: Fitting, settings: &Settings) -> Fitting {
    let (count, rounding) = (fitting.spline.count(), settings.precision.rounding);
    for k in usize::from(!fitting.spline.closed)..count {
        let Node { corner, pinned, first, .. } = fitting.spline.nodes[k];
        if corner && !pinned {
            fitting.round_off(corner::rounded_off(&fitting.contour, first, rounding));
        }
    }
    if settings.kind == ImageKind::Render && fitting.spline.closed {
        let mut own = Vec::with_capacity(fitting.feet.len());
        for turn in turns(&fitting.spline, &settings.model.turns) {
            let ends = turn.cuts.map(|cut| fitting.spline.curve(cut.segment % count).eval(cut.t));
            let [back, on] = ends.map(|end| end.distance_squared(turn.middle));
            let segments = turn.cuts[0].segment..=turn.cuts[1].segment;
            let is_in = |index: &isize| {
                fitting.contour.at(*index).distance_squared(turn.middle) < back.max(on)
            };
            own.extend(segments.flat_map(|k| fitting.samples(k % count)).filter(is_in));
        }
        fitting.round_off(own);
    }
    fitting
}
