//! Finds where a contour may have a corner or a smooth knot.
//!
//! A polygon is fitted to the samples, and a vertex whose angle is sharp enough is a corner (Plass
//! and Stone). At a few pixels to a feature, a tight curve has such an angle too. So a vertex that
//! is not clearly one or the other is offered in both readings, and the knot search takes the one
//! that fits better for its price.

mod extrema;
mod polygon;
mod straight;

pub(crate) use polygon::polygon;

use kurbo::{Axis, Vec2};

use crate::contour::{Contour, Precision};
use crate::tune::t;

/// The interior angle in degrees under which a vertex is a corner, unless the user sets another.
pub(crate) const CORNER_ANGLE: f64 = 135.0;

/// What a knot at a site would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A smooth node.
    Smooth,
    /// A smooth node at an extremum of the coordinate along this axis.
    Extremum(Axis),
    /// A corner, if the fitted sides bear it out.
    Corner,
    /// A corner beyond doubt, or the end of an open contour. It splits the contour into runs.
    Split,
}

/// A place where a knot may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub sample: usize,
    pub role: Role,
    /// The size in pixels of the feature that it marks. Long segments join high ranks only.
    pub rank: f64,
    /// How many samples a corner here has rounded off, back from the site and on from it, its own
    /// included.
    trims: [u8; 2],
}

impl Site {
    pub fn is_corner(&self) -> bool {
        matches!(self.role, Role::Corner | Role::Split)
    }

    /// The same site when the contour comes round to it again.
    pub fn a_lap_on(&self, contour: &Contour) -> Self {
        Self { sample: self.sample + contour.samples.len(), ..*self }
    }

    /// The samples up to a later site that no corner has rounded off; at least the middle ones.
    #[inline]
    pub fn trusted_until(&self, later: &Self) -> std::ops::Range<usize> {
        let most = (later.sample - self.sample) / 2;
        let [first, last] = [self.trims[1], later.trims[0]].map(|trim| most.min(trim.into()));
        self.sample + first..later.sample + 1 - last
    }
}

/// The sites of a contour with at least two samples, in order along it.
pub(crate) fn sites(contour: &Contour, precision: &Precision, corner_angle: f64) -> Vec<Site> {
    let last = contour.samples.len() - 1;
    let mut sites = Vec::new();
    let mut anchors = Vec::new();
    for axis in [Axis::Horizontal, Axis::Vertical] {
        let from = anchors.len();
        let depth = t!("exdepth", 3.0) * precision.noise;
        extrema::extrema(contour, axis, depth, t!("exband", 1.5) * precision.noise, &mut anchors);
        let inside = anchors[from..]
            .iter()
            .filter(|&&sample| contour.closed || (sample > 0 && sample < last));
        sites.extend(inside.map(|&sample| Site {
            sample,
            role: Role::Extremum(axis),
            rank: f64::INFINITY,
            trims: [0; 2],
        }));
    }
    if !contour.closed || anchors.is_empty() {
        anchors.extend([0, last]);
    }
    anchors.sort_unstable();
    anchors.dedup();
    let tolerance = t!("poly", 0.4) * precision.tolerance;
    let vertices = polygon::polygon(contour, &anchors, tolerance);
    let least_turn = (180.0 - corner_angle).to_radians();
    let arm = t!("arm0", 0.3) + t!("arm1", 1.0) * precision.rounding;
    let count = vertices.len();
    for (index, vertex) in vertices.iter().enumerate() {
        let sample = vertex.sample;
        let turn = turn(contour, sample, arm);
        if !contour.closed && (sample == 0 || sample == last) {
            sites.push(Site { sample, role: Role::Split, rank: f64::INFINITY, trims: [0; 2] });
            continue;
        }
        let radius =
            precision.rounding * (1.0 + t!("acute", 1.0) * (turn - t!("acute0", 2.0)).max(0.0));
        let mut add = |sample: usize, role: Role, rank: f64| {
            let trims = if role == Role::Smooth { [0; 2] } else { within(contour, sample, radius) };
            sites.push(Site { sample, role, rank, trims });
        };
        let at = contour.samples[sample].at;
        let side =
            |other: usize| (contour.samples[vertices[other % count].sample].at - at).length();
        let sides = [side(index + count - 1), side(index + 1)];
        let rank = vertex.scale.max(sides[0]).max(sides[1]);

        if turn > t!("sure", 1.4) * least_turn
            && sides[0].min(sides[1]) > t!("surel", 2.5) + 2.0 * precision.rounding
        {
            add(sample, Role::Split, f64::INFINITY);
            continue;
        }
        add(sample, Role::Smooth, rank);
        if corner_angle > 0.0 && turn > t!("cand", 0.4) * least_turn {
            add(sample, Role::Corner, rank * (1.0 + t!("crank", 40.0) * turn));
            // The end of a thin stroke has one vertex, but may have a corner on either side of it.
            if turn > t!("tip", 1.3) {
                for beside in [-1, 1].map(|step| contour.wrap(sample as isize + step)) {
                    if contour.closed || (beside > 0 && beside < last) {
                        add(beside, Role::Corner, rank * (1.0 + turn));
                    }
                }
            }
        }
    }
    let mut straight_until = isize::MIN;
    for index in 0..count - usize::from(!contour.closed) {
        let lap = if index + 1 == count { last + 1 } else { 0 };
        let side = [vertices[index].sample, vertices[(index + 1) % count].sample + lap]
            .map(|i| i as isize);
        if side[1] <= straight_until + 1 {
            continue;
        }
        let Some(stretch) = straight::stretch(contour, side, t!("sttol", 0.17) * precision.noise)
        else {
            continue;
        };
        straight_until = *stretch.end();
        let rank = t!("strank", 0.8) * (stretch.end() - stretch.start()) as f64;
        for end in [*stretch.start(), *stretch.end()].map(|end| contour.wrap(end)) {
            let next = vertices.partition_point(|vertex| vertex.sample < end);
            let gaps = [next + count - 1, next].map(|k| vertices[k % count].sample.abs_diff(end));
            if gaps[0].min(gaps[1]) as f64 > t!("stgap", 1.3) + 0.04 * rank {
                sites.push(Site { sample: end, role: Role::Smooth, rank, trims: [0; 2] });
            }
        }
    }
    // Of two sites of a kind at one sample, the one of higher rank stays.
    sites.sort_by(|a, b| {
        (a.sample, a.is_corner()).cmp(&(b.sample, b.is_corner())).then(b.rank.total_cmp(&a.rank))
    });
    sites.dedup_by(|site, kept| {
        let same = site.sample == kept.sample
            && (site.is_corner() == kept.is_corner() || site.role == Role::Split);
        if same && site.role == Role::Split {
            *kept = *site;
        }
        same
    });
    sites
}

/// How many samples in a row lie within `radius` of one, back from it and on from it.
fn within(contour: &Contour, sample: usize, radius: f64) -> [u8; 2] {
    let (index, at) = (sample as isize, contour.samples[sample].at);
    [-1, 1].map(|step: isize| {
        let near = |k: &isize| (contour.at(index + k * step) - at).hypot2() < radius * radius;
        (0..64).take_while(near).count() as u8
    })
}

/// The angle in radians through which the contour turns at a sample, between arms of this length.
fn turn(contour: &Contour, sample: usize, arm: f64) -> f64 {
    let at = contour.samples[sample].at;
    let reach = |step: isize| -> Vec2 {
        let mut offset = Vec2::ZERO;
        for k in 1..=(contour.samples.len() as isize / 3).clamp(1, 32) {
            offset = contour.at(sample as isize + k * step) - at;
            if offset.hypot2() >= arm * arm {
                break;
            }
        }
        offset
    };
    let (before, after) = (-reach(-1), reach(1));
    before.cross(after).abs().atan2(before.dot(after))
}
