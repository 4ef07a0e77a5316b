//! Rounds a contour to few decimals without kinks, by choosing among the lattice points near each
//! handle. Only where none will do does a handle, or the smooth end of a short line, get more decimals.

use kurbo::{ParamCurve, PathEl, PathSeg, Vec2};

use super::text::{MAX_DECIMALS, ONE, millionths};
use crate::numeric::geometry::{SMOOTH, angle, arms, evenly, tangents};

/// How far a handle may move from its place beside its node, in units of the last decimal that was
/// asked for. A curve moves by under half as much.
const REACH: f64 = 1.5;

/// A point or an offset in millionths.
pub(super) type Rounded = [i64; 2];

pub(super) fn rounded(vector: Vec2, decimals: u32) -> Rounded {
    [millionths(vector.x, decimals), millionths(vector.y, decimals)]
}

pub(super) fn sum(a: Rounded, b: Rounded) -> Rounded {
    [a[0].saturating_add(b[0]), a[1].saturating_add(b[1])]
}

fn vector([x, y]: Rounded) -> Vec2 {
    Vec2::new(x as f64, y as f64) / ONE as f64
}

/// Calls `emit` with each absolute SVG command of one contour, and its numbers in millionths.
pub(super) fn round(contour: &[PathEl], decimals: u32, emit: &mut impl FnMut(char, &[i64])) {
    let segments: Vec<PathSeg> = kurbo::segments(contour.iter().copied()).collect();
    let (count, is_closed) = (segments.len(), contour.last() == Some(&PathEl::ClosePath));
    let Some(start) = contour[0].end_point() else { return };
    // The node after a segment; the last of a closed contour is the first.
    let next = |index: usize| if is_closed { (index + 1) % count } else { index + 1 };
    let is_line = |index: usize| matches!(segments[index], PathSeg::Line(_));
    let ends = segments.iter().map(PathSeg::end).take(count.saturating_sub(is_closed.into()));
    let mut nodes: Vec<Rounded> =
        [start].into_iter().chain(ends).map(|node| rounded(node.to_vec2(), decimals)).collect();

    // The segments before and after each smooth node that has a handle.
    let joints = (0..count).map(|before| (before, next(before))).filter(|&(before, after)| {
        after < count
            && !(is_line(before) && is_line(after))
            && angle(tangents(&segments[before])[1], tangents(&segments[after])[0]).abs() <= SMOOTH
    });
    let joints: Vec<(usize, usize)> = joints.collect();
    let ideal: Vec<[Vec2; 2]> =
        segments.iter().map(|segment| arms(&evenly(segment).into())).collect();

    // A handle follows its line, so rounding must not turn a short line far.
    for &(before, after) in &joints {
        let (line, handle, anchor, forwards) = match (is_line(before), is_line(after)) {
            (true, _) => (before, ideal[after][0], before, 1.0),
            (_, true) => (after, ideal[before][1], next(after), -1.0),
            _ => continue,
        };
        let chord = (segments[line].end() - segments[line].start()) * forwards;
        let is_true = |written: Vec2| {
            let allowed = (unit(decimals) / handle.hypot()).max(SMOOTH / 2.0);
            written != Vec2::ZERO && angle(chord, written).abs() <= allowed
        };
        if !is_true(vector(nodes[after]) - vector(nodes[anchor])) {
            let places =
                (decimals..MAX_DECIMALS).find(|&places| is_true(vector(rounded(chord, places))));
            nodes[after] = sum(nodes[anchor], rounded(chord, places.unwrap_or(MAX_DECIMALS)));
        }
    }

    let mut handles: Vec<[Rounded; 2]> =
        ideal.iter().map(|pair| pair.map(|handle| rounded(handle, decimals))).collect();
    let course = |line: usize| vector(nodes[next(line)]) - vector(nodes[line]);
    for &(before, after) in &joints {
        let (arriving, leaving) = (ideal[before][1], ideal[after][0]);
        if is_line(before) {
            handles[after][0] = along(course(before), leaving, decimals);
        } else if is_line(after) {
            handles[before][1] = along(course(after), arriving, decimals);
        } else {
            [handles[before][1], handles[after][0]] = aligned([arriving, leaving], decimals);
        }
    }

    emit('M', &nodes[0]);
    for (index, &[leaving, arriving]) in handles.iter().enumerate() {
        let (start, end) = (nodes[index], nodes[next(index)]);
        if !is_line(index) {
            emit(
                'C',
                [sum(start, leaving), sum(end, arriving.map(|part| -part)), end].as_flattened(),
            );
        } else if !is_closed || start != end && index + 1 < count {
            emit('L', &end);
        }
    }
    if is_closed {
        emit('Z', &[]);
    }
}

fn unit(decimals: u32) -> f64 {
    1.0 / f64::from(10u32.pow(decimals))
}

/// The handles near an ideal one with so many places, and how far off each is, squared. Beside an
/// axis-aligned handle there are only others.
fn near(ideal: Vec2, places: u32) -> impl Iterator<Item = (Rounded, f64)> + Clone {
    let (nearest, step) = (rounded(ideal, places), millionths(unit(places), places));
    let steps =
        move |axis: usize| if rounded(ideal, MAX_DECIMALS)[axis] == 0 { 0..=0 } else { -1..=1 };
    let around =
        steps(0).flat_map(move |x| steps(1).map(move |y| sum(nearest, [x * step, y * step])));
    let measured = around.map(move |handle| (handle, (vector(handle) - ideal).hypot2()));
    measured
        .filter(move |&(handle, miss)| handle != [0, 0] && miss <= (REACH * unit(places)).powi(2))
}

fn is_smooth(a: Vec2, b: Vec2) -> bool {
    a.cross(b).abs() <= SMOOTH * a.dot(b)
}

/// The best of the choices with the fewest places, `decimals` or more, that leave any.
fn best<T, I: Iterator<Item = (T, f64)>>(decimals: u32, choices: impl Fn(u32) -> I) -> Option<T> {
    let least = |places| choices(places).min_by(|a, b| a.1.total_cmp(&b.1));
    (decimals..=MAX_DECIMALS).find_map(least).map(|(choice, _)| choice)
}

/// The handle nearest the ideal one that continues a line.
fn along(line: Vec2, ideal: Vec2, decimals: u32) -> Rounded {
    let turned = line.normalize() * ideal.hypot();
    let choices = |places| {
        let handles = near(ideal, places).chain(near(turned, places)).map(|(handle, _)| handle);
        let smooth = handles.filter(|&handle| is_smooth(vector(handle), line));
        smooth.map(|handle| (handle, (vector(handle) - ideal).hypot2()))
    };
    best(decimals, choices).unwrap_or(rounded(ideal, MAX_DECIMALS))
}

/// Two handles in one direction, near the ideal ones.
fn aligned([a, b]: [Vec2; 2], decimals: u32) -> [Rounded; 2] {
    // The longer one has its direction with fewer places, so it may keep them.
    let finer = |own: Vec2, other: Vec2, places: u32| {
        if own.hypot2() > other.hypot2() { places.saturating_sub(1).max(decimals) } else { places }
    };
    let choices = |places| {
        let seconds = near(b, finer(b, a, places));
        let pairs = near(a, finer(a, b, places)).flat_map(move |first| {
            seconds.clone().map(move |second| ([first.0, second.0], first.1 + second.1))
        });
        pairs.filter(|&([first, second], _)| is_smooth(vector(first), vector(second)))
    };
    best(decimals, choices).unwrap_or([a, b].map(|ideal| rounded(ideal, MAX_DECIMALS)))
}
