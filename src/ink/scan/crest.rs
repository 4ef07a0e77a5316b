//! Holds hairlines together. One that is too thin to reach half ink anywhere would fall into pieces.

use crate::image::{Bits, Plane, to_byte};

/// The coverage, out of 255, to which the crest of a hairline is raised.
const CREST: u8 = 160;

/// A line is a hairline if its depth falls under this share within the blur, to both sides.
const RIDGE: f32 = 0.7;

/// A step along x and y, and how many of them reach beyond a hairline.
type Direction = (isize, isize, isize);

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
    let cover = cover.data.to_mut();
    let crests = candidates(depth, across).within(kept).within(&seen.bits(|level| level < CREST));
    for (x, y) in (0..height).flat_map(|y| crests.runs(y).flatten().map(move |x| (x, y))) {
        let covered = |i: isize, j: isize| f32::from(seen.at(x as isize + i, y as isize + j));
        let (own, level) = (f32::from(depth.row(y)[x]), covered(0, 0).max(1.0));
        // Smoothing makes a crest of the gap between two small letters too.
        let is_gap = |(i, j, by): Direction| {
            (1..=by).any(|k| level < RIDGE * covered(k * i, k * j).min(covered(-k * i, -k * j)))
        };
        if across.into_iter().any(is_gap) {
            continue;
        }
        for y in y.saturating_sub(1)..height.min(y + 2) {
            for x in x.saturating_sub(1)..width.min(x + 2) {
                let (deep, inked) = (f32::from(depth.row(y)[x]), f32::from(seen.row(y)[x]));
                let share = (deep / own).min(inked / level).min(1.1);
                // The fourth power of a Gaussian is half as wide.
                let share = if is_sharper { share.powi(4) } else { share };
                let to = &mut cover[y * width + x];
                *to = to_byte(f32::from(CREST) * share).max(*to);
            }
        }
    }
}

/// The pixels that are the deepest across some direction, and whose depth goes on along it.
fn candidates(depth: &Plane, across: [Direction; 4]) -> Bits {
    let (width, frame) = (depth.width, across[0].2);
    let framed = depth.framed(frame as usize);
    let flags = Plane::from_rows(
        width,
        depth.height,
        #[inline(always)]
        |y, flags| {
            let at = |i: isize, j: isize| {
                &framed.row((y as isize + frame + j) as usize)[(frame + i) as usize..][..width]
            };
            for (i, j, by) in across {
                let (own, near, far) =
                    (at(0, 0), [at(i, j), at(-i, -j)], [at(by * i, by * j), at(-by * i, -by * j)]);
                let (along, flags) =
                    ([at(by * j, -by * i), at(-by * j, by * i)], &mut flags[..width]);
                for x in 0..width {
                    let own = u16::from(own[x]);
                    let is_top = 20 * own >= 19 * u16::from(near[0][x].max(near[1][x]));
                    let flanks = u16::from(far[0][x]) + u16::from(far[1][x]);
                    let fades = 20 * flanks < (40.0 * RIDGE + 0.5) as u16 * own;
                    let goes_on = 5 * u16::from(along[0][x].min(along[1][x])) > 2 * own;
                    flags[x] |= u8::from(is_top & fades & goes_on);
                }
            }
        },
    );
    flags.bits(|flag| flag > 0)
}
