//! A quick hash for keys that are a few numbers of the search's own making.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// An odd number with well mixed bits: 2⁶⁴ over the golden ratio.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) type MixedMap<V> = HashMap<u64, V, BuildHasherDefault<Mixer>>;

/// A hash with one more word in it. The high half of the product is folded onto the low half, so
/// that every bit of the word bears on every bit of the result.
pub(super) fn mixed(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * u128::from(MIXER);
    (product >> 64) as u64 ^ product as u64
}

#[derive(Default)]
pub(super) struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = mixed(self.0, word);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
