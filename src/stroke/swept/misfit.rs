//! How far the edge that strokes draw is from the edge of the ink.
//!
//! A point of the ink's edge lies one radius from the nearest centre line. What it lacks of that is
//! its residual, be it beside a stroke, around a cap or outside a corner. So one error places the
//! sides, the ends and the turns, and says nothing of what other ink hides.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, ParamCurveNearest, Point, Shape as _};

use super::nib::Nib;
use super::rim::Rim;
use crate::fit::joint::Equations;
use crate::fit::{Kind, Spline};
use crate::numeric::geometry::chords;
use crate::watch;

/// An edge is watched if it is within this many pixels of a stroke's own: more than a fit is off.
const MARGIN: f64 = 0.8;

/// An edge near a segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub edge: usize,
    pub segment: usize,
    /// The parameter of the nearest point of the segment.
    pub t: f64,
    /// How far the edge is outside the stroke, in pixels.
    pub residual: f64,
}

/// The edges near a spline, in their order, each with every segment that it is near.
pub(super) fn contacts(spline: &Spline, rim: &Rim, nib: Nib) -> Vec<Contact> {
    let (mut contacts, reach) = (Vec::new(), nib.radius + MARGIN + nib.slack);
    for segment in 0..spline.count() {
        let curve = spline.curve(segment);
        let length = spline.chord(segment).length();
        let count = 1 + (length / (4.0 * reach)) as usize;
        let count = if spline.nodes[segment].kind == Kind::Cubic { 2 * count + 2 } else { count };
        for (k, chord) in chords(curve, count).enumerate() {
            let bow = curve.eval((k as f64 + 0.5) / count as f64).distance(chord.midpoint());
            let reach = reach + bow;
            for (at, edge) in rim.buckets.within(chord.bounding_box().inflate(reach, reach)) {
                let foot = chord.nearest(at, 0.0);
                if foot.distance_sq < reach * reach {
                    let t = (k as f64 + foot.t) / count as f64;
                    contacts.push(Contact { edge, segment, t, residual: foot.distance_sq });
                }
            }
        }
    }
    contacts.sort_unstable_by(|a, b| {
        (a.edge, a.segment).cmp(&(b.edge, b.segment)).then(a.residual.total_cmp(&b.residual))
    });
    contacts.dedup_by_key(|contact| (contact.edge, contact.segment));
    (0..2).for_each(|_| project(&mut contacts, spline, rim, nib));
    contacts
}

/// Brings the feet and residuals up to date with a spline that has moved a little.
pub(super) fn project(contacts: &mut [Contact], spline: &Spline, rim: &Rim, nib: Nib) {
    let curves: Vec<CubicBez> = (0..spline.count()).map(|k| spline.curve(k)).collect();
    for contact in contacts {
        let (curve, at) = (&curves[contact.segment], rim.edges[contact.edge].at);
        let foot = if spline.nodes[contact.segment].kind == Kind::Cubic {
            contact.t = approach(curve, contact.t, at);
            curve.eval(contact.t)
        } else {
            let chord = curve.p3 - curve.p0;
            contact.t = (chord.dot(at - curve.p0) / chord.hypot2().max(1e-12)).clamp(0.0, 1.0);
            curve.p0 + chord * contact.t
        };
        contact.residual = (foot - at).hypot2().sqrt() - nib.radius;
    }
}

/// One step of Newton's method towards the foot of a point. It allows for the curvature, as the
/// point may be farther from the curve than the curve's centre is.
fn approach(curve: &CubicBez, t: f64, point: Point) -> f64 {
    let (derivative, offset) = (curve.deriv(), point - curve.eval(t));
    let velocity = derivative.eval(t).to_vec2();
    let slope = velocity.hypot2() - offset.dot(derivative.deriv().eval(t).to_vec2());
    let step = offset.dot(velocity) / slope.max(0.3 * velocity.hypot2()).max(1e-12);
    (t + step.clamp(-0.25, 0.25)).clamp(0.0, 1.0)
}

/// The error of a residual, and its weight in the normal equations. Beyond a third of the slack it
/// grows as the wrong area does, and not as its square.
pub(super) fn loss(residual: f64, nib: Nib) -> (f64, f64) {
    let scale = nib.slack / 3.0;
    let root = (1.0 + (residual / scale).powi(2)).sqrt();
    (2.0 * scale * scale * (root - 1.0), 1.0 / root)
}

/// The contacts at which a spline draws the edge, each with the error that it adds. `others` gives
/// the residual that the rest of the drawing leaves at an edge.
pub(super) fn drawn(
    contacts: &[Contact],
    (rim, nib): (&Rim, Nib),
    others: impl Fn(usize) -> f64,
) -> impl Iterator<Item = (Contact, f64)> {
    contacts.chunk_by(|a, b| a.edge == b.edge).filter_map(move |near| {
        let own = *near.iter().fold(&near[0], |a, b| if b.residual < a.residual { b } else { a });
        // The raster fills a notch, so there only too much ink counts.
        let edge = &rim.edges[own.edge];
        let other = others(own.edge).min(if edge.is_clear { MARGIN } else { -nib.slack / 2.0 });
        (own.residual < other)
            .then(|| (own, edge.weight * (loss(own.residual, nib).0 - loss(other, nib).0)))
    })
}

/// The equations of each segment. The arguments are those of [`drawn`].
pub(super) fn equations(
    spline: &Spline,
    contacts: &mut [Contact],
    (rim, nib): (&Rim, Nib),
    others: impl Fn(usize) -> f64,
) -> Vec<Equations> {
    watch::check();
    project(contacts, spline, rim, nib);
    let mut all: Vec<Equations> = (0..spline.count()).map(|_| Equations::default()).collect();
    for (Contact { edge, segment, t, residual }, error) in drawn(contacts, (rim, nib), others) {
        let (equations, edge) = (&mut all[segment], &rim.edges[edge]);
        let weight = edge.weight * loss(residual, nib).1;
        equations.error += error;
        let away = (spline.curve(segment).eval(t) - edge.at) / (residual + nib.radius).max(1e-9);
        let (start, end, s) =
            (&spline.nodes[segment], &spline.nodes[spline.after(segment)], 1.0 - t);
        let [b1, b2] =
            if start.kind == Kind::Cubic { [3.0 * s * s * t, 3.0 * s * t * t] } else { [0.0; 2] };
        let first = if start.kind == Kind::Cubic { s * s * s + b1 } else { s };
        let (leave, arrive) = (start.tangents[1], end.tangents[0]);
        let rates = [
            away.x * first,
            away.y * first,
            b1 * start.handles[1] * leave.cross(away),
            b1 * leave.dot(away),
            -b2 * arrive.dot(away),
            -b2 * end.handles[0] * arrive.cross(away),
            away.x * (1.0 - first),
            away.y * (1.0 - first),
        ];
        for ((row, slope), rate) in
            equations.matrix.iter_mut().zip(&mut equations.gradient).zip(rates)
        {
            *slope += weight * rate * residual;
            row.iter_mut().zip(rates).for_each(|(entry, other)| *entry += weight * rate * other);
        }
    }
    all
}
