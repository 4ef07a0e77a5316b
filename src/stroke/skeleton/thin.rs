//! Thins a bitmap to lines one pixel wide, keeping its connections, holes and line ends.
//!
//! This is Rosenfeld's parallel thinning: the four sides are peeled in turn. It works on 64 pixels
//! at a time, and only where something has just changed, so its cost follows the ink's area.

use crate::image::Bits;
use crate::watch;

/// Peels `bits` until every pixel left is the end of a line or holds two parts together.
pub(super) fn thin(bits: &mut Bits) {
    let (stride, height) = (bits.width().div_ceil(64), bits.height());
    let words = (0..height).flat_map(|y| (0..stride).map(move |i| (i as u32, y as u32)));
    let mut active: Vec<_> =
        words.filter(|&(i, y)| word(bits, i as isize, y as isize) != 0).collect();
    let mut listed = Bits::new(stride, height);
    while !active.is_empty() {
        let mut changes = Vec::new();
        for side in [NORTH, SOUTH, EAST, WEST] {
            let first = changes.len();
            let peeled = active.iter().map(|&(i, y)| (i, y, peel(bits, i, y, side)));
            changes.extend(peeled.filter(|&(_, _, pixels)| pixels != 0));
            for &(i, y, pixels) in &changes[first..] {
                bits.row_mut(y as usize)[i as usize] &= !pixels;
            }
        }
        active.clear();
        for (i, y, pixels) in changes {
            let (i, y) = (i as isize, y as isize);
            let columns = i - (pixels & 1) as isize..=i + (pixels >> 63) as isize;
            for (i, y) in columns.flat_map(|i| (y - 1..=y + 1).map(move |y| (i, y))) {
                if word(bits, i, y) != 0 && !listed.get(i as i32, y as i32) {
                    listed.set(i as usize, y as usize);
                    active.push((i as u32, y as u32));
                }
            }
        }
        for &(i, y) in &active {
            listed.row_mut(y as usize)[i as usize / 64] = 0;
        }
    }
}

/// Places in the ring of a pixel's eight neighbours, which runs clockwise.
const NORTH: usize = 0;
const EAST: usize = 2;
const SOUTH: usize = 4;
const WEST: usize = 6;

fn word(bits: &Bits, i: isize, y: isize) -> u64 {
    let row = ((y as usize) < bits.height()).then(|| bits.row(y as usize));
    row.and_then(|row| row.get(i as usize)).copied().unwrap_or(0)
}

/// The pixels of a word that face paper on `side` and can go.
fn peel(bits: &Bits, i: u32, y: u32, side: usize) -> u64 {
    watch::check();
    let (i, y) = (i as isize, y as isize);
    let [[nw, n, ne], [w, here, e], [sw, s, se]] = [y - 1, y, y + 1].map(|y| {
        let middle = word(bits, i, y);
        [middle << 1 | word(bits, i - 1, y) >> 63, middle, middle >> 1 | word(bits, i + 1, y) << 63]
    });
    let ring = [n, ne, e, se, s, sw, w, nw];
    // Yokoi's connectivity number counts the groups of ink that the pixel joins.
    let groups = [NORTH, EAST, SOUTH, WEST].map(|k| !ring[k] & (ring[k + 1] | ring[(k + 2) % 8]));
    let (some_group, several_groups) = once_and_twice(&groups);
    here & !ring[side] & some_group & !several_groups & once_and_twice(&ring).1
}

/// The bits that are set in at least one of the words, and in at least two.
fn once_and_twice(words: &[u64]) -> (u64, u64) {
    words.iter().fold((0, 0), |(once, twice), word| (once | word, twice | once & word))
}
