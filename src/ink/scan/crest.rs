//! Holds hairlines together. One that is too thin to reach half ink anywhere would fall into pieces.

use crate::image::{Bits, Plane, to_byte};

/// The coverage, out of 255, to which the crest of a hairline is raised.
const CREST: f32 = 160.0;

/// A line is a hairline if its depth falls under this share within the blur, to both sides.
const RIDGE: f32 = 0.7;

/// Scales up the levels around each pixel of a hairline's crest.
///
/// The crests are sought in the coverage as it was `seen`, and in the smoothed `depth`, in which they
/// fade within `core` pixels. If `cover` has had its blur undone, they are drawn as much narrower.
pub(super) fn raise(
    cover: &mut Plane,
    [seen, depth]: [&Plane; 2],
    kept: &Bits,
    core: usize,
    is_sharper: bool,
) {
    let (straight, slanted) = (core as isize, (core as isize * 3 + 2) / 4);
    let across = [(1, 0, straight), (0, 1, straight), (1, 1, slanted), (1, -1, slanted)];
    let (width, height) = (cover.width, cover.height);
    for (x, y) in (0..height).flat_map(|y| kept.runs(y).flatten().map(move |x| (x, y))) {
        if f32::from(seen.row(y)[x]) >= CREST {
            continue;
        }
        let at = |i: isize, j: isize| f32::from(depth.at(x as isize + i, y as isize + j));
        let covered = |i: isize, j: isize| f32::from(seen.at(x as isize + i, y as isize + j));
        let (own, level) = (at(0, 0), covered(0, 0).max(1.0));
        // Smoothing makes a crest of the gap between two small letters too.
        let is_gap = |(i, j, by): (isize, isize, isize)| {
            (1..=by).any(|k| level < RIDGE * covered(k * i, k * j).min(covered(-k * i, -k * j)))
        };
        let is_crest = |(i, j, by): (isize, isize, isize)| {
            let flanks = at(by * i, by * j).midpoint(at(-by * i, -by * j));
            let goes_on = at(by * j, -by * i).min(at(-by * j, by * i)) > 0.4 * own;
            own >= 0.95 * at(i, j).max(at(-i, -j)) && flanks < RIDGE * own && goes_on
        };
        if across.into_iter().any(is_crest) && !across.into_iter().any(is_gap) {
            for y in y.saturating_sub(1)..height.min(y + 2) {
                for i in y * width + x.saturating_sub(1)..y * width + width.min(x + 2) {
                    let [deep, inked] = [depth.data[i], seen.data[i]].map(f32::from);
                    let share = (deep / own).min(inked / level).min(1.1);
                    // The fourth power of a Gaussian is half as wide.
                    let share = if is_sharper { share.powi(4) } else { share };
                    cover.data.to_mut()[i] = cover.data[i].max(to_byte(CREST * share));
                }
            }
        }
    }
}
