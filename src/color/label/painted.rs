//! Finds the patches of an image that are painted or photographic.

use super::cores::Core;
use crate::color::paint::Fill;
use crate::color::source::Source;
use crate::color::source::tint::{self, Tint};
use crate::image::{Bits, Patches};
use crate::watch;

/// The side in pixels of the tiles that are judged.
const TILE: usize = 12;

/// A tile of artwork has at least this share of its pixels inside areas.
const CALM: f32 = 0.1;

/// Pixels in the least inside that counts as an area.
const LEAST_AREA: usize = 16;

/// Pixels in the least inside that counts where there is noise. Within the noise, any small part of a
/// photograph is flat.
const PLAIN_AREA: usize = 2500;

/// Levels within which a small inside has the colour of a plain area, as the ground between letters has.
const SAME_GROUND: f32 = 8.0;

/// The fewest tiles in a painted patch. Fewer are a knot of fine detail.
const LEAST_PATCH: usize = 16;

/// A patch with no plain area is shaded artwork if it has fewer insides than this.
const MOST_INSIDES: usize = 200;

/// Pixels in the largest image that may be all edges and still be artwork.
const ICON_PIXELS: usize = 100 * 100;

/// The pixels of the large patches that have no areas, very many and none of them plain, or grain and
/// no paint that explains them.
pub(super) fn find(source: &Source, cores: &[Core]) -> Bits {
    let mut painted = Bits::new(source.width, source.height);
    if source.pixels.len() <= ICON_PIXELS {
        return painted;
    }
    let is_plain =
        |core: &Core| core.area >= PLAIN_AREA && (core.whole.is_some() || core.mostly.is_some());
    let mut tiles = busy(source, cores, |core| core.area >= LEAST_AREA, 0);
    if !source.is_clean() && cores.len() >= MOST_INSIDES {
        let flat = |core: &Core| core.whole.as_ref().map_or(core.mostly, Fill::flat);
        let grounds: Vec<Tint> =
            cores.iter().filter(|core| is_plain(core)).filter_map(flat).collect();
        let is_ground =
            |own: Tint| tint::nearest(own, grounds.iter().copied()).1 <= SAME_GROUND * SAME_GROUND;
        tiles = tiles.with(&busy(
            source,
            cores,
            |core| is_plain(core) || flat(core).is_some_and(is_ground),
            MOST_INSIDES,
        ));
    }
    if source.is_grainy() {
        tiles = tiles.with(&busy(
            source,
            cores,
            |core| core.whole.is_some() || core.mostly.is_some(),
            0,
        ));
    }
    if tiles.is_blank() {
        return painted;
    }
    // The patch runs on from those tiles through all that is not plain, for a tile, and through smooth parts.
    let (near, mut plain) = (tiles.dilated(1), painted.clone());
    for y in 0..source.height {
        near.runs(y / TILE)
            .for_each(|xs| painted.fill(y, xs.start * TILE..(xs.end * TILE).min(source.width)));
    }
    for core in cores {
        watch::check();
        let within: usize = core.runs.iter().map(|run| run.count(&painted)).sum();
        let joins = !is_plain(core) && (core.whole.is_none() || 2 * within > core.area)
            || within == core.area;
        for run in core.runs.iter().filter(|_| within > 0) {
            // A ground runs on into a picture wherever that has nearly its colour.
            let is_ground = |&x: &usize| {
                core.mostly.is_none_or(|ground| {
                    (source.at(x as i32, run.y as i32) - ground).norm() <= SAME_GROUND
                })
            };
            match joins {
                true => painted.fill(run.y, run.xs.clone()),
                false => run.xs.clone().filter(is_ground).for_each(|x| plain.set(x, run.y)),
            }
        }
    }
    painted.without(&plain)
}

/// The tiles of the large patches that few `calm` cores reach into, and in which `fewest` cores start.
fn busy(source: &Source, cores: &[Core], calm: impl Fn(&Core) -> bool, fewest: usize) -> Bits {
    let (columns, rows) = (source.width.div_ceil(TILE), source.height.div_ceil(TILE));
    let (mut pixels, mut starts) = (vec![0; columns * rows], vec![0; columns * rows]);
    for core in cores {
        starts[core.runs[0].y / TILE * columns + core.runs[0].xs.start / TILE] += 1;
        for run in if calm(core) { &core.runs[..] } else { &[] } {
            for column in run.xs.start / TILE..run.xs.end.div_ceil(TILE) {
                pixels[run.y / TILE * columns + column] +=
                    run.xs.end.min((column + 1) * TILE) - run.xs.start.max(column * TILE);
            }
        }
    }
    let is_calm = Bits::from_fn(columns, rows, |x, y| {
        let side = |at: usize, size: usize| (size - at * TILE).min(TILE);
        pixels[y * columns + x] as f32
            >= CALM * (side(x, source.width) * side(y, source.height)) as f32
    });
    // A line of small lettering is as busy, but it is not three tiles high.
    let patches = Patches::of(&is_calm.dilated(1).inverse().dilated(1), true);
    let sizes = patches.tally(|(tiles, cores): &mut (usize, usize), run| {
        *tiles += run.xs.len();
        *cores += starts[run.y * columns..][run.xs.clone()].iter().sum::<usize>();
    });
    patches.select(|patch| sizes[patch].0 >= LEAST_PATCH && sizes[patch].1 >= fewest)
}
