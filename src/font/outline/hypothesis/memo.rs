//! Remembers arcs. A font has the same few staircases thousands of times over, and searching for
//! their arcs would be most of the work.

use std::cell::RefCell;

use kurbo::Vec2;

use super::arc::{Arc, Gate, Wedge};
use super::mix::{MixedMap, mixed};

/// Answers that a thread keeps before it forgets them all: what fits a table of 5 MB.
const REMEMBERED: usize = 110_000;

/// Recent answers that are also kept side by side, as a power of two. They fit the processor's cache.
const RECENT_BITS: u32 = 12;

/// Adding this and taking it away again rounds a length to 2⁻²⁰ pixels. The low half of the sum's
/// bits counts those steps.
const ROUNDER: f64 = (3_u64 << 31) as f64;

type Answer = Option<(Arc, f64)>;

#[derive(Default)]
struct Memo {
    answers: MixedMap<Answer>,
    /// The latest answer for each value of a key's high bits.
    recent: Vec<(u64, Answer)>,
    /// Those of the question at hand.
    gates: Vec<Gate>,
}

thread_local! {
    static MEMO: RefCell<Memo> = RefCell::default();
}

/// [`Wedge::arc`] through the gates that `fill` lists, unless that fails. It is looked up if it was
/// asked before. The question is rounded first, so that it is the same wherever in a glyph it arises,
/// and the answer does not depend on who asked first.
pub(super) fn arc(
    wedge: &Wedge,
    room: [f64; 2],
    refinements: u32,
    fill: impl FnOnce(&mut Vec<Gate>) -> Option<()>,
) -> Answer {
    MEMO.with_borrow_mut(|Memo { answers, recent, gates }| {
        gates.clear();
        fill(gates)?;
        let turn = Vec2::new(wedge.before.dot(wedge.after), wedge.before.cross(wedge.after).abs());
        let mut key = [turn, Vec2::new(room[0], room[1]), Vec2::new(wedge.margin, wedge.uncurved)]
            .into_iter()
            .fold(mixed(1, u64::from(refinements) << 1), noted);
        for gate in gates.iter() {
            let target = Vec2::new(gate.swell, gate.weight);
            // The inner centre follows from these, or is that of the gate before.
            key = [gate.middle, gate.outer, target].into_iter().fold(key, noted);
        }
        recent.resize(1 << RECENT_BITS, (0, None));
        let slot = &mut recent[(key >> (64 - RECENT_BITS)) as usize];
        if slot.0 == key {
            return slot.1;
        }
        if answers.len() >= REMEMBERED {
            answers.clear();
        }
        let answer = *answers.entry(key).or_insert_with(|| {
            let both = |point: Vec2| Vec2::new(rounded(point.x), rounded(point.y));
            for gate in gates.iter_mut() {
                for point in [&mut gate.inner, &mut gate.middle, &mut gate.outer] {
                    *point = both(*point);
                }
            }
            let (before, after) = (Vec2::new(1.0, 0.0), both(turn));
            let plain = Wedge { before, after, margin: rounded(wedge.margin), ..*wedge };
            plain.arc(gates, room.map(rounded), refinements)
        });
        *slot = (key, answer);
        answer
    })
}

fn rounded(length: f64) -> f64 {
    length + ROUNDER - ROUNDER
}

/// A key with two more lengths in it, as they are rounded.
fn noted(key: u64, lengths: Vec2) -> u64 {
    let [x, y] = [lengths.x, lengths.y].map(|length| (length + ROUNDER).to_bits());
    mixed(key, x ^ y.rotate_left(32))
}
