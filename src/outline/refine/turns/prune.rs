//! Removes what the optimiser has shown to be needless: knots, and the ends of spikes.
//!
//! The knot search sees a cubic only as it first fits. Once it has moved with its neighbours, it may
//! have shrunk into a corner or flattened into the line beside it.

use kurbo::{ParamCurve, Point};

use crate::contour::Contour;
use crate::corner::CORNER_ANGLE;
use crate::drawing::ImageKind;
use crate::fit::Settings;
use crate::fit::joint::ROUNDED_OFF;
use crate::fit::{Kind, Node, Spline};

/// Removes needless knots, and says whether there were any.
pub(super) fn prune(spline: &mut Spline, contour: &mut Contour, settings: &Settings) -> bool {
    let mut removed = vec![false; spline.nodes.len()];
    let (count, mut left) = (spline.count(), spline.count());
    for k in 0..spline.count() {
        let (before, after) = (spline.before(k), spline.after(k));
        let is_clear =
            !removed[before] && !removed[k] && !removed[after] && !removed[spline.after(after)];
        if spline.nodes[k].kind != Kind::Cubic || !is_clear || spline.closed && left <= 3 {
            continue;
        }
        let gone = match [k, after].map(|index| spline.nodes[index].corner) {
            [false, false] => sharpen(spline, k, contour, settings).then_some(after),
            [false, true] => straighten(spline, [k, before, after], contour, settings).then_some(k),
            [true, false] => straighten(spline, [k, after, k], contour, settings).then(|| {
                spline.nodes[k].kind = spline.nodes[after].kind;
                after
            }),
            [true, true] => None,
        };
        if let Some(index) = gone {
            (removed[index], left) = (true, left - 1);
        }
    }
    let mut gone = removed.into_iter();
    spline.nodes.retain(|_| gone.next() == Some(false));
    spline.align_lines();
    left < count
}

/// Pins each corner that has grown into a spike where the samples allow, and says whether any had.
pub(super) fn shorten_spikes(spline: &mut Spline, contour: &Contour, settings: &Settings) -> bool {
    let mut changed = false;
    for node in spline.nodes.iter_mut().filter(|node| node.corner && !node.pinned) {
        let is_tip = contour.closed && node.tangents[0].cross(node.tangents[1]) > 0.0;
        let far =
            if is_tip { settings.model.joint.tip_spike } else { settings.model.joint.notch_spike }
                + settings.precision.rounding;
        let offsets = (-3..=3).map(|step| node.at - contour.at(node.first + step));
        let nearest = offsets.min_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
        if nearest.hypot2() > far * far {
            node.at -= nearest * (1.0 - far / nearest.length());
            (node.pinned, changed) = (true, true);
        }
    }
    spline.align_lines();
    changed
}

/// Makes the start of cubic `k` the corner that it rounds off, if it is only that.
fn sharpen(spline: &mut Spline, k: usize, contour: &mut Contour, settings: &Settings) -> bool {
    let (start, end, chord) = (spline.nodes[k], spline.nodes[spline.after(k)], spline.chord(k));
    let (arrive, leave) = (start.tangents[0], end.tangents[1]);
    let between_lines =
        spline.nodes[spline.before(k)].kind != Kind::Cubic && end.kind != Kind::Cubic;
    if !between_lines
        || chord.length() > settings.model.joint.longest_rounding
        || settings.corner_angle < CORNER_ANGLE
    {
        return false;
    }
    let apex = start.at + arrive * (chord.cross(leave) / arrive.cross(leave));
    let middle = spline.cubic(k).eval(0.5);
    let is_rounding =
        middle.distance(apex) < settings.model.joint.rounding_depth && arrive.dot(leave) < 0.98;
    if is_rounding {
        let samples = spline.samples(k, contour.samples.len());
        round_off(contour, samples.start - 1..=samples.end);
        let first = (samples.start + samples.end) / 2;
        spline.nodes[k] = Node { at: apex, corner: true, kind: end.kind, first, ..start };
    }
    is_rounding
}

/// Whether cubic `k` only continues segment `line` to node `corner`, which is then put on that line.
fn straighten(
    spline: &mut Spline,
    [k, line, corner]: [usize; 3],
    contour: &mut Contour,
    settings: &Settings,
) -> bool {
    if spline.nodes[line].kind == Kind::Cubic {
        return false;
    }
    let (cubic, end) = (spline.cubic(k), spline.nodes[corner]);
    let (along, within) =
        (spline.chord(line).normalize(), settings.model.joint.flat * settings.precision.noise);
    let off = |point: Point| along.cross(point - spline.nodes[line].at);
    if [cubic.p0, cubic.p1, cubic.p2, cubic.p3].into_iter().all(|point| off(point).abs() < within) {
        return true;
    }
    let other = end.tangents[usize::from(corner != k)];
    let apex = end.at - other * (off(end.at) / along.cross(other));
    let is_short = spline.chord(k).length() < 2.5 * settings.model.joint.cornered
        && apex.distance(end.at) < settings.model.joint.cornered;
    let is_cornered =
        |index: &isize| contour.at(*index).distance(apex) < settings.model.joint.cornered;
    let samples = spline.samples(k, contour.samples.len());
    let mut clear = samples.clone().filter(|index| !is_cornered(index));
    if settings.kind != ImageKind::Render
        || end.pinned
        || !is_short
        || clear.any(|i| off(contour.at(i)).abs() >= within)
    {
        return false;
    }
    let cornered: Vec<isize> = (samples.start - 3..samples.end + 3).filter(is_cornered).collect();
    round_off(contour, cornered);
    spline.nodes[corner].at = apex;
    true
}

fn round_off(contour: &mut Contour, samples: impl IntoIterator<Item = isize>) {
    for index in samples {
        let index = contour.wrap(index);
        contour.samples[index].weight = contour.samples[index].weight.min(0.2 * ROUNDED_OFF);
    }
}
