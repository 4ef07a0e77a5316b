//! What the samples alone say of a tight turn: a cubic that has shrunk into a corner is that corner,
//! and a corner that has grown far past them is a spike.
//!
//! The knot search sees a segment only as it first fits, before it has moved with its neighbours.

use kurbo::{ParamCurve, Point};

use crate::corner::CORNER_ANGLE;
use crate::drawing::ImageKind;
use crate::fit::joint::{Effort, Fitting};
use crate::fit::{Kind, Node, Settings};

/// The cosine of the least turn that is worth a corner: 11°.
const SHALLOWEST: f64 = 0.98;

/// How far in pixels a notch and a tip may lie from every sample, besides the rounding. Two strokes
/// that meet at a narrow angle hide a deep notch, but a tip that thin would show.
const SPIKE: [f64; 2] = [3.0, 1.1];

/// Places the apexes, and fits the spline again if any have changed.
pub(super) fn place(fitting: &mut Fitting, settings: &Settings) {
    if absorb_cubics(fitting, settings) | shorten_spikes(fitting, settings.precision.rounding) {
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

/// Removes each cubic that is only a corner's rounding, or the end of a line that leads to a corner,
/// and says whether there were any.
fn absorb_cubics(fitting: &mut Fitting, settings: &Settings) -> bool {
    let mut removed = vec![false; fitting.spline.nodes.len()];
    let (count, mut left) = (fitting.spline.count(), fitting.spline.count());
    for k in 0..count {
        let spline = &fitting.spline;
        let (before, after) = (spline.before(k), spline.after(k));
        let is_clear = [before, k, after, spline.after(after)].iter().all(|&k| !removed[k]);
        if spline.nodes[k].kind != Kind::Cubic || !is_clear || spline.closed && left <= 3 {
            continue;
        }
        let gone = match [k, after].map(|index| spline.nodes[index].corner) {
            [false, false] => sharpen(fitting, k, settings).then_some(after),
            [false, true] => straighten(fitting, [k, before, after], settings).then_some(k),
            [true, false] => straighten(fitting, [k, after, k], settings).then(|| {
                fitting.spline.nodes[k].kind = fitting.spline.nodes[after].kind;
                after
            }),
            [true, true] => None,
        };
        if let Some(index) = gone {
            (removed[index], left) = (true, left - 1);
        }
    }
    let mut gone = removed.into_iter();
    fitting.spline.nodes.retain(|_| gone.next() == Some(false));
    left < count
}

/// Makes the start of cubic `k` the corner between two lines that it rounds off, if it is only that.
fn sharpen(fitting: &mut Fitting, k: usize, settings: &Settings) -> bool {
    let (spline, costs) = (&fitting.spline, &settings.model.joint);
    let (start, end, chord) = (spline.nodes[k], spline.nodes[spline.after(k)], spline.chord(k));
    let (arrive, leave) = (start.tangents[0], end.tangents[1]);
    let apex = start.at + arrive * (chord.cross(leave) / arrive.cross(leave));
    let is_rounding = settings.corner_angle >= CORNER_ANGLE
        && ![spline.nodes[spline.before(k)].kind, end.kind].contains(&Kind::Cubic)
        && chord.length() <= costs.longest_rounding
        && spline.cubic(k).eval(0.5).distance(apex) < costs.rounding_depth
        && arrive.dot(leave) < SHALLOWEST;
    if is_rounding {
        let samples = fitting.samples(k);
        fitting.round_off(samples.start - 1..=samples.end);
        let first = (samples.start + samples.end) / 2;
        fitting.spline.nodes[k] = Node { at: apex, corner: true, kind: end.kind, first, ..start };
    }
    is_rounding
}

/// Whether cubic `k` of a render only continues segment `line` to node `corner`, which is then put
/// on that line.
fn straighten(fitting: &mut Fitting, [k, line, corner]: [usize; 3], settings: &Settings) -> bool {
    let (Fitting { spline, contour, .. }, costs) = (&*fitting, &settings.model.joint);
    let end = spline.nodes[corner];
    if settings.kind != ImageKind::Render || spline.nodes[line].kind == Kind::Cubic || end.pinned {
        return false;
    }
    let along = spline.chord(line).normalize();
    let off = |point: Point| along.cross(point - spline.nodes[line].at);
    let other = end.tangents[usize::from(corner != k)];
    let apex = end.at - other * (off(end.at) / along.cross(other));
    let is_cornered = |index: &isize| contour.at(*index).distance(apex) < costs.cornered;
    let is_flat =
        |index: isize| off(contour.at(index)).abs() < costs.flat * settings.precision.noise;
    let samples = fitting.samples(k);
    let continues = spline.chord(k).length() < costs.longest_rounding
        && apex.distance(end.at) < costs.cornered
        && samples.clone().all(|index| is_cornered(&index) || is_flat(index));
    if continues {
        let cornered: Vec<isize> =
            (samples.start - 3..samples.end + 3).filter(is_cornered).collect();
        fitting.round_off(cornered);
        fitting.spline.nodes[corner].at = apex;
    }
    continues
}
