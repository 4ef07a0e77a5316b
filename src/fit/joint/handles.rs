//! Keeps handles to lengths that a designer would draw.
//!
//! Distance alone accepts a bump or a tiny loop between samples.

use kurbo::Vec2;

use crate::numeric::lanes::{less, more};

/// The shortest handle, as a share of the chord.
const SHORTEST: f64 = 0.08;

/// How far a handle may reach, as a share of the way to where the tangents meet.
const MEETING: f64 = 1.1;

/// The share of its length by which a handle is tried, to see whether it is at a bound.
const NUDGE: f64 = 1e-3;

/// How a cubic's unit tangents lie to its chord.
pub(super) struct Bend {
    length: f64,
    /// Of the angles from the tangents to the chord; both positive if it bends one way throughout.
    sines: [f64; 2],
    /// The size of the cosines of those angles.
    cosines: [f64; 2],
    /// The cosine, and the size of the sine, of its turn.
    turn: (f64, f64),
}

impl Bend {
    #[inline]
    pub fn new(chord: Vec2, [leave, arrive]: [Vec2; 2]) -> Self {
        let length = chord.length();
        let unit = chord * more(length, f64::MIN_POSITIVE).recip();
        let sines = [leave.cross(unit), unit.cross(arrive)];
        let side = 1f64.copysign(sines[0] + sines[1]);
        Self {
            length,
            sines: [sines[0] * side, sines[1] * side],
            cosines: [leave.dot(unit).abs(), arrive.dot(unit).abs()],
            turn: (leave.dot(arrive), leave.cross(arrive).abs()),
        }
    }

    /// The handle lengths of an even arc.
    #[inline]
    pub fn natural(&self) -> [f64; 2] {
        let [first, last] = self.sines;
        // A circular arc that turns by a has handles of chord / (3 cos²(a / 4)).
        let both = 4.0 * self.length / (3.0 + 3.0 * more(0.5 + 0.5 * self.turn.0, 0.0).sqrt());
        // As in an ellipse, the longer handle is at the end that lies nearer the chord's direction.
        let lean = (last - first) / (first.abs() + last.abs() + 0.2);
        let share = 0.5 + 0.5 * lean.clamp(-0.5, 0.5) * f64::from(first * last > 0.0);
        [both * share, both * (1.0 - share)]
    }

    /// The nearest lengths that give no loop or cusp, and no inflection that the tangents don't need.
    #[inline]
    pub fn guarded(&self, handles: [f64; 2]) -> [f64; 2] {
        let Self { length, sines, cosines, .. } = *self;
        let bounded = |side: usize| {
            // A handle that passes the point where the tangents meet bends the far end backwards.
            let meeting = sines[1 - side] / more(self.turn.1, 1e-9);
            let meeting = if sines[0] * sines[1] > 0.0 { meeting } else { 1.0 };
            less(
                more(handles[side], SHORTEST * length),
                (meeting * MEETING).clamp(0.2, 0.9) * length,
            )
        };
        // Handles that pass each other along the chord make a cusp or a loop.
        let bounded = [bounded(0), bounded(1)];
        let spread = bounded[0] * cosines[0] + bounded[1] * cosines[1];
        let share = if spread > 1.1 * length { 1.1 * length / spread } else { 1.0 };
        [bounded[0] * share, bounded[1] * share]
    }

    /// Which handles cannot go down some slopes of the objective.
    #[inline]
    pub fn stopped(&self, handles: [f64; 2], slopes: [f64; 2]) -> [bool; 2] {
        let wanted = [0, 1].map(|side| handles[side] * (1.0 - NUDGE.copysign(slopes[side])));
        let got = self.guarded(wanted);
        [0, 1].map(|side| (got[side] - wanted[side]).abs() > 0.5 * NUDGE * handles[side])
    }
}

/// The handle lengths of an even arc with this chord and these unit tangents.
pub(crate) fn natural(chord: Vec2, tangents: [Vec2; 2]) -> [f64; 2] {
    Bend::new(chord, tangents).natural()
}
