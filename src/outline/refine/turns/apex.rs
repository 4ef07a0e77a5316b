//! What the samples alone say of a tight turn: a cubic that has shrunk into a corner is that corner,
//! and a corner that has grown far past them is a spike.
//!
//! The knot search sees a segment only as it first fits, before it has moved with its neighbours.

use kurbo::ParamCurve;

use crate::corner::CORNER_ANGLE;
use crate::fit::joint::{Effort, Fitting};
use crate::fit::{Kind, Node, Settings};

/// The cosine of the least turn that is worth a corner: 11°.
const SHALLOWEST: f64 = 0.98;

/// How far in pixels a notch and a tip may lie from every sample, besides the rounding. Two strokes
/// that meet at a narrow angle hide a deep notch, but a tip that thin would show.
const SPIKE: [f64; 2] = [3.0, 1.1];

/// Places the apexes, and fits the spline again if any have changed.
pub(super) fn place(fitting: &mut Fitting, settings: &Settings) {
    if sharpen(fitting, settings) | shorten_spikes(fitting, settings.precision.rounding) {
        fitting.spline.align_lines();
        fitting.optimize(&Effort::of(settings));
    }
}

/// Pins each spike where the samples allow, and says whether there were any.
fn shorten_spikes(Fitting { spline, contour, .. }: &mut Fitting, rounding: f64) -> bool {
    let mut changed = false;
    for node in spline.nodes.iter_mut().filter(|node| node.corner && !node.pinned) {
        let is_tip = contour.closed && node.tangents[0].cross(node.tangents[1]) > 0.0;
        let far = SPIKE[usize::from(is_tip)] + rounding;
        let offsets = (-3..=3).map(|step| node.at - contour.at(node.first + step));
        let nearest = offsets.min_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
        if nearest.hypot2() > far * far {
            node.at -= nearest * (1.0 - far / nearest.length());
            (node.pinned, changed) = (true, true);
        }
    }
    changed
}

/// Sharpens each cubic between lines that is only the raster's rounding, and says whether any was.
fn sharpen(fitting: &mut Fitting, settings: &Settings) -> bool {
    let (count, costs) = (fitting.spline.count(), &settings.model.joint);
    let mut removed = vec![false; fitting.spline.nodes.len()];
    let mut left = count;
    for k in (0..count).filter(|_| settings.corner_angle >= CORNER_ANGLE) {
        let (spline, next) = (&fitting.spline, fitting.spline.after(k));
        let (start, end, chord) = (spline.nodes[k], spline.nodes[next], spline.chord(k));
        let curved = [spline.before(k), k, next].map(|k| spline.nodes[k].kind == Kind::Cubic);
        if curved != [false, true, false]
            || start.corner
            || end.corner
            || spline.closed && left <= 3
        {
            continue;
        }
        let (arrive, leave) = (start.tangents[0], end.tangents[1]);
        let apex = start.at + arrive * (chord.cross(leave) / arrive.cross(leave));
        if chord.length() <= costs.longest_rounding
            && spline.cubic(k).eval(0.5).distance(apex) < costs.rounding_depth
            && arrive.dot(leave) < SHALLOWEST
        {
            let samples = fitting.samples(k);
            fitting.round_off(samples.start - 1..=samples.end);
            let first = (samples.start + samples.end) / 2;
            fitting.spline.nodes[k] =
                Node { at: apex, corner: true, kind: end.kind, first, ..start };
            (removed[next], left) = (true, left - 1);
        }
    }
    let mut gone = removed.into_iter();
    fitting.spline.nodes.retain(|_| gone.next() == Some(false));
    left < count
}
