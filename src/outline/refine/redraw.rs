//! Draws the runs between a fitted contour's corners again, as spirals, A-splines or lines.

use std::ops::Range;

use kurbo::{CubicBez, Line, ParamCurve, ParamCurveNearest, PathSeg, Vec2};

use crate::contour::{Contour, Sample};
use crate::curve::{Chain, Redrawn, Tether, aspline_along, spirals_along};
use crate::fit::joint::{Fitting, ROUNDED_OFF};
use crate::fit::{Kind, Node, Spline};
use crate::numeric::geometry::foot;
use crate::options::Fit;

/// The share of the tolerance by which a new curve may leave the fitted one.
const CURVE_SHARE: f64 = 0.4;

/// The share of the tolerance by which lines may leave it. They are of no use unless they are few.
const POLYGON_SHARE: f64 = 0.8;

/// The share of the tolerance by which a sample that is already outside it may get further off.
const OUTLIER_SHARE: f64 = 0.05;

/// The contour drawn as `fit` says, within `tolerance` pixels of the samples wherever it was.
/// Corners and lines stay as they are, and so does a run that the method cannot draw.
pub(super) fn redraw(fitting: Fitting, fit: Fit, tolerance: f64) -> Fitting {
    let Fitting { spline, contour, .. } = &fitting;
    if spline.count() == 0 {
        return fitting;
    }
    let mut nodes: Vec<Node> = Vec::new();
    let mut last = None;
    for run in runs(spline, fit) {
        let indices = || run.clone().map(|k| k % spline.nodes.len());
        let same: Redrawn =
            indices().enumerate().map(|(i, k)| (i as f64, spline.segment(k))).collect();
        let drawn = draw(spline, contour, &run, fit, tolerance).unwrap_or(same);
        // The segments of one piece share its samples evenly, until they are projected.
        let first = |place: f64| {
            let [from, to] = [0, 1].map(|k| {
                spline.node_on_laps(run.start + place as usize + k, contour.samples.len()).first
                    as f64
            });
            from + place.fract() * (to - from)
        };
        for (index, &(place, segment)) in drawn.iter().enumerate() {
            let piece = drawn.partition_point(|part| part.0 < place)
                ..drawn.partition_point(|part| part.0 <= place);
            let end = first(drawn.get(piece.end).map_or(run.len() as f64, |next| next.0));
            let share = index.saturating_sub(piece.start) as f64 / piece.len().max(1) as f64;
            let sample = (first(place) + share * (end - first(place))) as isize;
            let source = &spline.nodes[(run.start + place as usize) % spline.nodes.len()];
            let corner = fit == Fit::Polygon || index == 0 && source.corner;
            let mut node = Node { corner, ..node(last, Some(segment), sample) };
            if source.kind != Kind::Cubic {
                node.kind = source.kind;
            }
            nodes.push(node);
            last = Some(segment);
        }
    }
    let end = node(last, None, contour.samples.len() as isize);
    match &mut nodes[..] {
        [first, ..] if spline.closed => {
            (first.tangents[0], first.handles[0]) = (end.tangents[0], end.handles[0])
        }
        _ => nodes.push(Node { corner: true, ..end }),
    }
    Fitting::reassigned(Spline { nodes, closed: spline.closed }, fitting.contour)
}

/// The ranges of segments that are drawn together: a line, or cubics that meet smoothly. On a loop
/// the last may go round past the first node.
fn runs(spline: &Spline, fit: Fit) -> Vec<Range<usize>> {
    let parts = |&k: &usize| {
        let kinds = [spline.before(k), k].map(|k| spline.nodes[k].kind);
        fit == Fit::Polygon
            || spline.nodes[k].corner
            || kinds != [Kind::Cubic; 2]
            || k == 0 && !spline.closed
    };
    let mut starts: Vec<usize> = (0..spline.count()).filter(parts).collect();
    if starts.is_empty() {
        starts.push(0);
    }
    starts.push(starts[0] + spline.count());
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// A run of cubics drawn anew.
fn draw(
    spline: &Spline,
    contour: &Contour,
    run: &Range<usize>,
    fit: Fit,
    tolerance: f64,
) -> Option<Redrawn> {
    let node = |k: usize| &spline.nodes[k % spline.nodes.len()];
    if node(run.start).kind != Kind::Cubic {
        return None;
    }
    let cubics: Vec<CubicBez> = run.clone().map(|k| spline.cubic(k % spline.nodes.len())).collect();
    let closed = spline.closed && run.len() == spline.count() && !node(run.start).corner;
    let beside_line = [run.start, run.end].map(|k| !closed && !node(k).corner);
    let allowed = tolerance * if fit == Fit::Polygon { POLYGON_SHARE } else { CURVE_SHARE };
    let chain =
        Chain { cubics, closed, beside_line, tethers: tethers(spline, contour, run, tolerance) };
    let drawn = match fit {
        Fit::Spiral => spirals_along(&chain, allowed),
        Fit::Aspline => aspline_along(&chain, allowed),
        Fit::Polygon => Some(lines(&chain, allowed, if spline.count() < 3 { 2 } else { 1 })),
        Fit::G1 | Fit::Pixel => None,
    };
    drawn.filter(|drawn| !drawn.is_empty() && drawn.iter().all(|(_, segment)| segment.is_finite()))
}

/// The trusted samples of segment `k`.
fn trusted<'a>(
    spline: &Spline,
    contour: &'a Contour,
    k: usize,
) -> impl Iterator<Item = Sample> + use<'a> {
    let samples =
        spline.samples(k, contour.samples.len()).map(|i| contour.samples[contour.wrap(i)]);
    samples.filter(|sample| sample.weight > ROUNDED_OFF)
}

/// How near a new curve must keep to each sample of a run.
fn tethers(spline: &Spline, contour: &Contour, run: &Range<usize>, tolerance: f64) -> Vec<Tether> {
    let mut tethers = Vec::new();
    for (index, k) in run.clone().map(|k| k % spline.nodes.len()).enumerate() {
        let cubic = spline.cubic(k);
        tethers.extend(trusted(spline, contour, k).map(|sample| {
            let nearest = cubic.nearest(sample.at, 1e-6);
            let now = nearest.distance_sq.sqrt();
            let distance =
                if now < tolerance { tolerance } else { now + OUTLIER_SHARE * tolerance };
            Tether { place: index as f64 + nearest.t, point: sample.at, distance }
        }));
    }
    tethers.sort_by(|a, b| a.place.total_cmp(&b.place));
    tethers
}

/// Chords of a chain's one cubic, with a further vertex at each tether that they would miss.
fn lines(chain: &Chain, allowed: f64, fewest: usize) -> Redrawn {
    let cubic = chain.cubics[0];
    let chord = |pair: &[f64]| Line::new(cubic.eval(pair[0]), cubic.eval(pair[1])).into();
    let mut places = vertices(cubic, allowed, fewest);
    let missed = |pair: &[f64]| {
        let inside = |tether: &&Tether| pair[0] < tether.place && tether.place < pair[1];
        let excess = |t: &Tether| foot(&chord(pair), t.point).distance(t.point) - t.distance;
        let missed = chain.tethers.iter().filter(inside).filter(|tether| excess(tether) > 0.0);
        missed.max_by(|a, b| excess(a).total_cmp(&excess(b))).map(|tether| tether.place)
    };
    while let Some(place) = places.windows(2).find_map(missed) {
        places.insert(places.partition_point(|&other| other < place), place);
    }
    places.windows(2).map(|pair| (0.0, chord(pair))).collect()
}

/// The parameters that part a cubic into at least `fewest` chords. They are evenly spaced in the
/// square root of its curvature, which makes the chords' distances from it alike.
fn vertices(cubic: CubicBez, allowed: f64, fewest: usize) -> Vec<f64> {
    const STEPS: usize = 32;
    // A chord over several steps strays by the square of the sum of their own strays' roots.
    let at = |step: f64| cubic.eval(step / STEPS as f64);
    let mut sums = [0.0; STEPS + 1];
    for step in 0..STEPS {
        let [a, b, c] = [0.0, 0.5, 1.0].map(|part| at(step as f64 + part));
        let stray = foot(&Line::new(a, c).into(), b).distance(b);
        sums[step + 1] = sums[step] + (stray / allowed).sqrt() + 1e-6;
    }
    let count = ((1.05 * sums[STEPS]).ceil() as usize).max(fewest);
    let corner = |index: usize| {
        let wanted = sums[STEPS] * index as f64 / count as f64;
        let step = sums.partition_point(|&sum| sum <= wanted).clamp(1, STEPS) - 1;
        (step as f64 + (wanted - sums[step]) / (sums[step + 1] - sums[step])) / STEPS as f64
    };
    (0..count).map(corner).chain([1.0]).collect()
}

/// The node between two segments, of which one at least is there.
fn node(arriving: Option<PathSeg>, leaving: Option<PathSeg>, first: isize) -> Node {
    let handle = |segment: Option<PathSeg>, end: usize| match segment {
        Some(PathSeg::Cubic(cubic)) => [cubic.p1 - cubic.p0, cubic.p3 - cubic.p2][end],
        Some(line) => (line.end() - line.start()) / 3.0,
        None => Vec2::ZERO,
    };
    let handles = [handle(arriving, 1), handle(leaving, 0)];
    let at = leaving.map(|segment| segment.start()).or(arriving.map(|segment| segment.end()));
    Node {
        tangents: handles.map(|handle| handle / handle.hypot().max(f64::MIN_POSITIVE)),
        handles: handles.map(Vec2::hypot),
        kind: if matches!(leaving, Some(PathSeg::Cubic(_))) { Kind::Cubic } else { Kind::Line },
        ..Node::smooth(at.unwrap_or_default(), Vec2::ZERO, first)
    }
}
