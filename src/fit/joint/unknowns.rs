//! Numbers the free parameters of a spline, in an order that keeps the normal equations banded.

use super::equations::Equations;
use crate::fit::spline::{Kind, Spline};
use crate::numeric::banded::Banded;

/// Marks a parameter that is not free.
pub(super) const FIXED: usize = usize::MAX;

/// The unknowns of a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slots {
    /// x and y. The two ends of an axis-aligned line share one of them.
    pub position: [usize; 2],
    /// The angles of the two tangents; one unknown at a smooth node.
    pub angles: [usize; 2],
    pub handles: [usize; 2],
}

/// A segment's own parameters are start x, y and angle, the two handles, and end angle, x and y.
/// A term says that one of those changes by `rate` times an unknown.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Term {
    parameter: usize,
    unknown: usize,
    rate: f64,
}

/// The most terms of a segment: one for each parameter, and four for each tangent that a line lends.
const TERMS: usize = 16;

#[derive(Default)]
pub(super) struct Unknowns {
    pub slots: Vec<Slots>,
    pub count: usize,
}

impl Unknowns {
    /// Becomes those of a spline.
    pub fn number(&mut self, spline: &Spline) {
        let slots = &mut self.slots;
        slots.clear();
        slots.reserve(spline.nodes.len());
        let mut count = 0;
        let mut fresh = |free: bool| {
            count += usize::from(free);
            if free { count - 1 } else { FIXED }
        };
        for (k, node) in spline.nodes.iter().enumerate() {
            let (before, after) = (spline.before(k), spline.after(k));
            let kinds = [
                (spline.closed || k > 0).then(|| spline.nodes[before].kind),
                (k < spline.count()).then_some(node.kind),
            ];
            let curved = kinds.map(|kind| kind == Some(Kind::Cubic));
            let first_handle = fresh(curved[0]);
            let first_angle = fresh(!node.aimed && curved[0] && (node.corner || curved[1]));
            let position = [kurbo::Axis::Vertical, kurbo::Axis::Horizontal].map(|axis| {
                let coordinate = usize::from(axis == kurbo::Axis::Horizontal);
                let aligned = kinds.map(|kind| kind == Some(Kind::Aligned(axis)));
                if node.pinned || (aligned[1] && spline.nodes[after].pinned) {
                    FIXED
                } else if aligned[0] && k > 0 {
                    slots[before].position[coordinate]
                } else if aligned[1] && after == 0 && k > 0 {
                    slots[0].position[coordinate]
                } else {
                    fresh(!(aligned[0] && spline.nodes[before].pinned))
                }
            });
            let second_angle =
                if node.corner { fresh(!node.aimed && curved[1]) } else { first_angle };
            slots.push(Slots {
                position,
                angles: [first_angle, second_angle],
                handles: [first_handle, fresh(curved[1])],
            });
        }
        self.count = count;
    }

    /// Lists how the parameters of segment `k` depend on the unknowns.
    #[inline(always)]
    fn terms<'a>(&self, spline: &Spline, k: usize, room: &'a mut [Term; TERMS]) -> &'a [Term] {
        let mut count = 0;
        let mut add = |parameter: usize, unknown: usize, rate: f64| {
            room[count % TERMS] = Term { parameter, unknown, rate };
            count += usize::from(unknown != FIXED);
        };
        let next = spline.after(k);
        let (start, end) = (&self.slots[k], &self.slots[next]);
        for axis in 0..2 {
            add(axis, start.position[axis], 1.0);
            add(6 + axis, end.position[axis], 1.0);
        }
        if spline.nodes[k].kind != Kind::Cubic {
            return &room[..count];
        }
        add(2, start.angles[1], 1.0);
        add(3, start.handles[1], 1.0);
        add(4, end.handles[0], 1.0);
        add(5, end.angles[0], 1.0);
        // A tangent that a line lends turns when either end of that line moves.
        for (parameter, node, line) in [(2, k, spline.before(k)), (5, next, next)] {
            if !spline.nodes[node].corner && spline.nodes[line].kind == Kind::Line {
                let chord = spline.chord(line);
                let rates = chord.turn_90() / chord.hypot2().max(1e-12);
                for (index, sign) in [(line, -1.0), (spline.after(line), 1.0)] {
                    add(parameter, self.slots[index].position[0], sign * rates.x);
                    add(parameter, self.slots[index].position[1], sign * rates.y);
                }
            }
        }
        &room[..count]
    }

    /// Adds the equations of segment `k` to a matrix and a gradient in the unknowns.
    pub fn add(
        &self,
        spline: &Spline,
        k: usize,
        equations: &Equations,
        (matrix, gradient): (&mut Banded, &mut [f64]),
    ) {
        let mut room = [Term::default(); TERMS];
        let terms = self.terms(spline, k, &mut room);
        for (i, a) in terms.iter().enumerate() {
            let own = a.parameter % 8;
            gradient[a.unknown] += a.rate * equations.gradient[own];
            *matrix.entry(a.unknown, a.unknown) += a.rate * a.rate * equations.matrix[own][own];
            for b in &terms[..i] {
                let other = b.parameter % 8;
                // Two terms in one unknown meet on both sides of the diagonal.
                let rate = b.rate * [a.rate, 2.0 * a.rate][usize::from(a.unknown == b.unknown)];
                *matrix.entry(a.unknown.max(b.unknown), a.unknown.min(b.unknown)) +=
                    rate * equations.matrix[own.max(other)][own.min(other)];
            }
        }
    }

    /// Lowers each unknown's entry in `first` to the lowest unknown that shares a segment with it.
    pub fn envelope(&self, spline: &Spline, first: &mut [usize]) {
        let mut room = [Term::default(); TERMS];
        for k in 0..spline.count() {
            let terms = self.terms(spline, k, &mut room);
            let lowest = terms.iter().fold(FIXED, |lowest, term| lowest.min(term.unknown));
            for term in terms {
                first[term.unknown] = first[term.unknown].min(lowest);
            }
        }
    }
}
