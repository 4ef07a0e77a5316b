//! Finds where a contour may have a corner or a smooth knot.
//!
//! A polygon is fitted to the samples, and a vertex whose angle is sharp enough is a corner (Plass
//! and Stone). At a few pixels to a feature, a tight curve has such an angle too. So a vertex that
//! is not clearly one or the other is offered in both readings, and the knot search takes the one
//! that fits better for its price.

mod extrema;
mod polygon;
mod site;
mod straight;
mod vertex;

pub(crate) use polygon::polygon;
pub(crate) use site::{Role, Site};
pub(crate) use vertex::CORNER_ANGLE;

use kurbo::Axis;

use crate::contour::{BySource, Contour, Precision};

/// How many times the noise a contour must fall back from an extremum.
const DEPTH: BySource<f64> = BySource([18.0, 4.2, 6.8]);

/// Samples within this many times the noise of an extremum are level with it.
const BAND: BySource<f64> = BySource([0.91, 2.1, 1.8]);

/// The polygon's tolerance, as a share of the outline's.
const POLYGON: BySource<f64> = BySource([0.57, 0.52, 0.59]);

/// The sites of a contour with at least two samples, in order along it.
pub(crate) fn sites(contour: &Contour, precision: &Precision, corner_angle: f64) -> Vec<Site> {
    let (last, source) = (contour.samples.len() - 1, precision.source);
    let (mut sites, mut anchors) = (Vec::with_capacity(last / 4 + 8), Vec::new());
    let [depth, band] = [DEPTH.of(source), BAND.of(source)].map(|k| k * precision.noise);
    for axis in [Axis::Horizontal, Axis::Vertical] {
        let from = anchors.len();
        extrema::extrema(contour, axis, depth, band, &mut anchors);
        let inside = anchors[from..].iter().filter(|&&sample| contour.is_inside(sample));
        sites.extend(inside.map(|&sample| Site::new(sample, Role::Extremum(axis), f64::INFINITY)));
    }
    if !contour.closed || anchors.is_empty() {
        anchors.extend([0, last]);
    }
    anchors.sort_unstable();
    anchors.dedup();
    let vertices = polygon(contour, &anchors, POLYGON.of(source) * precision.tolerance);
    for index in 0..vertices.len() {
        vertex::read(contour, &vertices, index, precision, corner_angle, &mut sites);
    }
    straight::add_ends(contour, &vertices, precision, &mut sites);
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
