//! A curvature comb: teeth on the outside of each bend, as long as the bend is tight.

use kurbo::{BezPath, ParamCurve, ParamCurveDeriv, PathSeg, Point, Vec2};

use super::lines;

/// The length of a long tooth, in page units.
pub(super) const LENGTH: f64 = 36.0;

/// The distance between teeth, in page units, unless that would make over `MAX_TEETH`.
const SPACING: f64 = 5.0;
const MAX_TEETH: f64 = 2000.0;

/// The comb of a path on the page, with a line along its tips.
pub(super) fn comb(path: &BezPath) -> BezPath {
    let length = |segment: &PathSeg| {
        let cubic = segment.to_cubic();
        let polygon =
            cubic.p0.distance(cubic.p1) + cubic.p1.distance(cubic.p2) + cubic.p2.distance(cubic.p3);
        0.5 * (polygon + cubic.p0.distance(cubic.p3))
    };
    let spacing =
        SPACING.max(path.segments().map(|segment| length(&segment)).sum::<f64>() / MAX_TEETH);
    // Each root with its curvature vector, which points away from the centre of the bend.
    let (mut teeth, mut due): (Vec<(Point, Vec2)>, f64) = (Vec::new(), 0.5 * spacing);
    for segment in path.segments() {
        let length = length(&segment);
        while due < length {
            let (cubic, t) = (segment.to_cubic(), due / length);
            let velocity = cubic.deriv().eval(t).to_vec2();
            let turning = cubic.deriv().deriv().eval(t).to_vec2().cross(velocity);
            let bend = velocity.turn_90() * (turning / velocity.hypot2().powi(2));
            teeth.push((cubic.eval(t), if bend.is_finite() { bend } else { Vec2::ZERO }));
            due += spacing;
        }
        due -= length;
    }

    // The scale follows the tight bends but not the tightest, which may be a cusp. A radius of
    // over ten pages is taken as straight, or rounding would be drawn at full length.
    let mut sizes: Vec<f64> = teeth.iter().map(|(_, bend)| bend.hypot()).collect();
    sizes.sort_by(f64::total_cmp);
    let tight = sizes.get(sizes.len() * 95 / 100).map_or(0.0, |&size| size).max(1e-4);
    let tip = |&(root, bend): &(Point, Vec2)| {
        root + bend * (0.7 * LENGTH / tight).min(1.5 * LENGTH / bend.hypot())
    };
    let mut comb = lines(teeth.iter().map(|tooth| [tooth.0, tip(tooth)]));
    comb.extend(lines([teeth.iter().map(tip).collect::<Vec<_>>()]));
    comb
}
