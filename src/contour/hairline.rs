//! Joins the end of a pale hairline to the stroke that it runs into.
//!
//! Beside that stroke the hairline's last pixel does not stand out, so it is not found as a ridge.

use crate::ink::{Bits, Ink};

/// The steps to a pixel's eight neighbours.
const AROUND: [(i32, i32); 8] =
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

/// A hairline goes on through a pixel that has this share of the level at its end.
const CARRIED: f32 = 0.6;

/// Adds to `mask` each pixel that alone parts the end of a hairline from the ink ahead.
pub(super) fn join_hairlines(mask: &mut Bits, ink: &Ink) {
    let mut links = Vec::new();
    for y in 0..ink.height {
        for (index, &word) in mask.row(y).iter().enumerate() {
            // A pixel with ink on both sides is no end.
            let mut rest = word & !(word << 1 & word >> 1);
            while rest != 0 {
                let at = (64 * index as i32 + rest.trailing_zeros() as i32, y as i32);
                rest &= rest - 1;
                if ink.level(at.0, at.1) < 128 {
                    links.extend(link(mask, ink, at));
                }
            }
        }
    }
    for (x, y) in links {
        mask.set(x as usize, y as usize);
    }
}

/// The darkest pixel through which a hairline that ends at (x, y) goes on to a stroke.
fn link(mask: &Bits, ink: &Ink, (x, y): (i32, i32)) -> Option<(i32, i32)> {
    let level = |(i, j): (i32, i32)| ink.level(x + i, y + j);
    let neighbours = |(i, j): (i32, i32)| {
        AROUND.into_iter().filter(move |&(u, v)| mask.get(x + i + u, y + j + v))
    };
    // A stroke that the hairline touches only at a corner may still be parted from it.
    let own = neighbours((0, 0)).filter(|&(u, v)| u * v == 0 || level((u, v)) < 128);
    own.clone().next()?;
    let leads_on = |&(i, j): &(i32, i32)| {
        f32::from(level((i, j))) >= CARRIED * f32::from(level((0, 0)))
            && !mask.get(x + i, y + j)
            && own.clone().all(|(u, v)| u * i + v * j < 0)
            && neighbours((i, j)).any(|(u, v)| u * i + v * j >= 0 && level((i + u, j + v)) >= 128)
    };
    let darkest = AROUND.into_iter().filter(leads_on).max_by_key(|&step| level(step));
    darkest.map(|(i, j)| (x + i, y + j))
}
