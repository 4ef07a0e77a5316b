//! Gives small patches the colour around them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::labels::Labels;
use crate::watch;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    /// In the patch that is being gathered.
    Open,
    /// In a patch that is large enough to stay.
    Settled,
}

/// Merges each patch of at most `area` pixels into the label that it shares most sides with, until
/// none is left. Every pixel is visited once.
pub(super) fn absorb(labels: &mut Labels, area: usize) {
    watch::check();
    let mut states = vec![State::Unseen; labels.pixels.len()];
    let mut patch = Vec::new();
    for start in 0..states.len() {
        if states[start] != State::Unseen {
            continue;
        }
        let (mut label, mut pending) = (labels.pixels[start], vec![start]);
        // For each other label, its pixels beside the patch, once for each side that they share.
        let mut beside: BTreeMap<u16, Vec<usize>> = BTreeMap::new();
        let mut joins_settled = false;
        loop {
            while let Some(index) = pending.pop() {
                joins_settled |= states[index] == State::Settled;
                if states[index] != State::Unseen {
                    continue;
                }
                states[index] = State::Open;
                patch.push(index);
                for next in labels.neighbours(index).filter(|&next| states[next] != State::Open) {
                    match labels.pixels[next] {
                        same if same == label => pending.push(next),
                        other if patch.len() <= area => beside.entry(other).or_default().push(next),
                        _ => {}
                    }
                }
            }
            let longest = beside.iter().min_by_key(|(_, sides)| Reverse(sides.len()));
            let Some((&next, _)) = longest.filter(|_| patch.len() <= area && !joins_settled) else {
                break;
            };
            (label, pending) = (next, beside.remove(&next).unwrap_or_default());
        }
        for index in patch.drain(..) {
            (labels.pixels[index], states[index]) = (label, State::Settled);
        }
    }
}
