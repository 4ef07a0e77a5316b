//! Joins the end of a pale hairline to the stroke that it runs into.
//!
//! Beside that stroke the hairline's last pixel does not stand out, so it is not found as a ridge.

use crate::image::Bits;
use crate::ink::Ink;

/// The steps to a pixel's eight neighbours.
const AROUND: [(i32, i32); 8] =
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

/// A hairline goes on through a pixel that has this share of the level at its end.
const CARRIED: f32 = 0.6;

/// Adds to `mask` each pixel that alone parts the end of a hairline from the ink ahead.
pub(super) fn join_hairlines(mask: &mut Bits, ink: &Ink) {
    let mut links = Vec::new();
    for y in 0..ink.height {
        // A pixel with ink on both sides is no end.
        let ends = mask.runs(y).flat_map(|run| [run.start, run.end - 1]);
        let pale = ends.map(|x| (x as i32, y as i32)).filter(|&(x, y)| ink.level(x, y) < 128);
        links.extend(pale.filter_map(|at| link(mask, ink, at)));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ink::Coverage;

    /// Whether the pixel between a stroke and a hairline of level 80 is added, at this level.
    fn is_added(level: u8) -> bool {
        let ink = Ink::clean(6, 1, Coverage::Grey(vec![255, 255, level, 80, 80, 80]));
        let mut mask = Bits::from_fn(6, 1, |x, _| x != 2);
        join_hairlines(&mut mask, &ink);
        mask.get(2, 0)
    }

    #[test]
    fn a_hairline_is_carried_to_a_stroke_but_not_across_paper() {
        assert_eq!([80, 20, 0].map(is_added), [true, false, false]);
    }
}
