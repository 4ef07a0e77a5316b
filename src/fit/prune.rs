//! Removes what the optimiser has shown to be needless: knots, and the ends of spikes.
//!
//! The knot search sees a cubic only as it first fits. Once it has moved with its neighbours, it may
//! have shrunk into a corner or flattened into the line beside it.

use kurbo::{ParamCurve, Point};

use super::spline::{Kind, Node, Spline};
use super::{ROUNDED_OFF, Settings};
use crate::contour::{BySource, Contour, Source};
use crate::corner::CORNER_ANGLE;

/// A cubic that cuts a corner between lines by less than this many pixels is the raster's rounding.
const ROUNDING: BySource<f64> = BySource([0.42, 0.57, 0.3]);

/// The longest chord of such a cubic, in pixels.
const LONGEST_ROUNDING: BySource<f64> = BySource([3.0, 4.0, 4.6]);

/// A cubic whose control points are within this many times the noise of a line is part of it.
const FLAT: BySource<f64> = BySource([2.5, 1.6, 2.3]);

/// Samples within this many pixels of a corner err too much to bend the line that leads to it.
const CORNERED: f64 = 1.6;

/// How far in pixels a notch and a tip may lie from every sample, besides the rounding.
const SPIKE: [f64; 2] = [3.0, 1.1];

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
    spline.level_lines();
    left < count
}

/// Pins each corner that has grown into a spike where the samples allow, and says whether any had.
pub(super) fn shorten_spikes(spline: &mut Spline, contour: &Contour, settings: &Settings) -> bool {
    let mut changed = false;
    for node in spline.nodes.iter_mut().filter(|node| node.corner && !node.pinned) {
        let is_tip = contour.closed && node.tangents[0].cross(node.tangents[1]) > 0.0;
        let far = SPIKE[usize::from(is_tip)] + settings.precision.rounding;
        let offsets = (-3..=3).map(|step| node.at - contour.at(node.first + step));
        let nearest = offsets.min_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
        if nearest.hypot2() > far * far {
            node.at -= nearest * (1.0 - far / nearest.length());
            (node.pinned, changed) = (true, true);
        }
    }
    spline.level_lines();
    changed
}

/// Makes the start of cubic `k` the corner that it rounds off, if it is only that.
fn sharpen(spline: &mut Spline, k: usize, contour: &mut Contour, settings: &Settings) -> bool {
    let (start, end, chord) = (spline.nodes[k], spline.nodes[spline.after(k)], spline.chord(k));
    let (arrive, leave, source) = (start.tangents[0], end.tangents[1], settings.precision.source);
    let between_lines =
        spline.nodes[spline.before(k)].kind != Kind::Cubic && end.kind != Kind::Cubic;
    if !between_lines
        || chord.length() > LONGEST_ROUNDING.of(source)
        || settings.corner_angle < CORNER_ANGLE
    {
        return false;
    }
    let apex = start.at + arrive * (chord.cross(leave) / arrive.cross(leave));
    let middle = spline.cubic(k).eval(0.5);
    let is_rounding = middle.distance(apex) < ROUNDING.of(source) && arrive.dot(leave) < 0.98;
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
    let (cubic, end, source) = (spline.cubic(k), spline.nodes[corner], settings.precision.source);
    let (along, within) =
        (spline.chord(line).normalize(), FLAT.of(source) * settings.precision.noise);
    let off = |point: Point| along.cross(point - spline.nodes[line].at);
    if [cubic.p0, cubic.p1, cubic.p2, cubic.p3].into_iter().all(|point| off(point).abs() < within) {
        return true;
    }
    let other = end.tangents[usize::from(corner != k)];
    let apex = end.at - other * (off(end.at) / along.cross(other));
    let is_short = spline.chord(k).length() < 2.5 * CORNERED && apex.distance(end.at) < CORNERED;
    let is_cornered = |index: &isize| contour.at(*index).distance(apex) < CORNERED;
    let samples = spline.samples(k, contour.samples.len());
    let mut clear = samples.clone().filter(|index| !is_cornered(index));
    if source != Source::Render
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
