//! Keeps handles to lengths that a designer would draw.
//!
//! Distance alone accepts a bump or a tiny loop between samples.

use kurbo::Vec2;

/// The shortest handle, as a share of the chord.
const SHORTEST: f64 = 0.08;

/// How far a handle may reach, as a share of the way to where the tangents meet.
const MEETING: f64 = 1.1;

/// The sines of the angles from a cubic's tangents to its chord, both positive if it bends one way
/// throughout, and the cosine of its turn.
fn bend(chord: Vec2, [leave, arrive]: [Vec2; 2]) -> ([f64; 2], f64) {
    let sines = [leave.cross(chord), chord.cross(arrive)];
    let scale = (sines[0] + sines[1]).signum() / chord.length().max(f64::MIN_POSITIVE);
    (sines.map(|sine| sine * scale), leave.dot(arrive))
}

/// The handle lengths of an even arc with this chord and these unit tangents.
pub(crate) fn natural(chord: Vec2, tangents: [Vec2; 2]) -> [f64; 2] {
    let (sines, cosine) = bend(chord, tangents);
    // A circular arc that turns by a has handles of chord / (3 cos²(a / 4)).
    let both = 4.0 * chord.length() / (3.0 + 3.0 * (0.5 + 0.5 * cosine).max(0.0).sqrt());
    // As in an ellipse, the longer handle is at the end that lies nearer the chord's direction.
    let lean = (sines[1] - sines[0]) / (sines[0].abs() + sines[1].abs() + 0.2);
    let share = 0.5 + 0.5 * lean.clamp(-0.5, 0.5) * f64::from(sines[0] * sines[1] > 0.0);
    [both * share, both * (1.0 - share)]
}

/// The nearest lengths that give no loop or cusp, and no inflection that the tangents don't need.
pub(crate) fn guarded(chord: Vec2, tangents: [Vec2; 2], handles: [f64; 2]) -> [f64; 2] {
    let length = chord.length();
    let (sines, _) = bend(chord, tangents);
    let turn = tangents[0].cross(tangents[1]).abs();
    let bounded = [0, 1].map(|side| {
        // A handle that passes the point where the tangents meet bends the far end backwards.
        let meeting =
            if sines[0] * sines[1] > 0.0 { sines[1 - side] / turn.max(1e-9) } else { 1.0 };
        handles[side].max(SHORTEST * length).min((meeting * MEETING).clamp(0.2, 0.9) * length)
    });
    // Handles that pass each other along the chord make a cusp or a loop.
    let spread =
        bounded[0] * tangents[0].dot(chord).abs() + bounded[1] * tangents[1].dot(chord).abs();
    let excess = (spread / (1.1 * length * length)).max(1.0);
    bounded.map(|handle| handle / excess)
}
