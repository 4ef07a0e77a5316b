//! Finds where thin lines cross some rows or columns, the stations, and chains those places.

use super::paper::DepthMap;
use crate::numeric::lanes::less;

/// Ridges at the end of a chain that tell where it leads.
const RECENT: usize = 12;

/// Where a thin line crosses a station.
#[derive(Clone, Copy)]
pub(super) struct Ridge {
    pub station: usize,
    pub middle: f32,
    pub depth: f32,
}

impl Ridge {
    /// Those at a station, which has a number and a place, that fade within `reach`.
    pub fn all(
        page: &DepthMap,
        upright: bool,
        (station, place): (usize, usize),
        reach: usize,
    ) -> Vec<Self> {
        crate::watch::check();
        let DepthMap { depth, grain, .. } = page;
        // Twice the depth, as a mean of the lines to either side.
        let sum = |a: u8, b: u8| i16::from(a) + i16::from(b);
        let line: Vec<i16> = if upright {
            depth
                .row(place - 1)
                .iter()
                .zip(depth.row(place + 1))
                .map(|(&a, &b)| sum(a, b))
                .collect()
        } else {
            depth
                .data
                .chunks_exact(depth.width)
                .map(|row| sum(row[place - 1], row[place + 1]))
                .collect()
        };
        let ridge = |(i, near): (usize, &[i16])| {
            let [before, top, after] = [near[reach - 1], near[reach], near[reach + 1]];
            if (top <= before) | (top < after) | (top <= 2 * near[0].max(near[2 * reach]) + 8) {
                return None;
            }
            let (i, shift) =
                (i + reach, f32::from(after - before) / f32::from(2 * top - before - after));
            let grain = if upright { grain.row(place)[i] } else { grain.row(i)[place] };
            let ridge =
                Self { station, middle: i as f32 + 0.5 * shift, depth: f32::from(top) / 2.0 };
            (ridge.depth > grain.into()).then_some(ridge)
        };
        line.windows(2 * reach + 1).enumerate().filter_map(ridge).collect()
    }
}

/// Those of a station's ridges that lie within `slack` of a place, and are about as deep as given.
pub(super) fn near(
    ridges: &[Ridge],
    middle: f32,
    slack: f32,
    depth: f32,
) -> impl Iterator<Item = Ridge> {
    let from = ridges.partition_point(|ridge| ridge.middle < middle - slack);
    let close = ridges[from..].iter().take_while(move |ridge| ridge.middle < middle + slack);
    close.copied().filter(move |ridge| (0.5 * depth..1.6 * depth).contains(&ridge.depth))
}

/// Extends a chain by the ridges that lie straight ahead, and then by those behind. The longer it
/// is, the longer writing may hide it.
pub(super) fn follow(ridges: &[Vec<Ridge>], mut chain: Vec<Ridge>, slack: f32) -> Vec<Ridge> {
    for step in [1, -1] {
        let mut station = chain[chain.len() - 1].station.wrapping_add_signed(step);
        while let Some(ridges) = ridges.get(station) {
            let recent = &chain[chain.len().saturating_sub(RECENT)..];
            let gap = station.abs_diff(chain[chain.len() - 1].station) as f32;
            if gap > chain.len() as f32 + 3.0 {
                break;
            }
            // Medians, so that a ridge which writing has pulled aside does not lead it astray.
            let span = |from: &Ridge, to: usize| to as f32 - from.station as f32;
            let pairs = recent.iter().zip(&recent[recent.len() / 2..]);
            let slope = median(pairs.map(|(a, b)| (b.middle - a.middle) / span(a, b.station)));
            let ahead =
                median(recent.iter().rev().take(5).map(|at| at.middle + slope * span(at, station)));
            let depth = median(recent.iter().map(|ridge| ridge.depth));
            chain.extend(near(ridges, ahead, slack * (1.0 + gap / 8.0), depth).next());
            station = station.wrapping_add_signed(step);
        }
        chain.reverse();
    }
    chain
}

/// The median of at most [`RECENT`] values.
fn median(values: impl Iterator<Item = f32>) -> f32 {
    let (mut all, mut count) = ([f32::INFINITY; RECENT], 0);
    for value in values {
        (all[count], count) = (value, count + 1);
    }
    // Counting takes no branches, unlike sorting.
    let is_high =
        |value: f32| all[..count].iter().filter(|&&other| other <= value).count() > count / 2;
    all[..count].iter().fold(
        f32::INFINITY,
        |least, &value| if is_high(value) { less(value, least) } else { least },
    )
}
