//! Joins borders that run on through junctions, so that each is fitted as the one curve it is.
//!
//! The side of a triangle that lies over a circle is then one line, though it borders the circle
//! for only a part of its length.

use kurbo::Point;
use rayon::prelude::*;

use super::junction::{self, Junction};
use super::map::Map;
use super::rings::{Half, Network};
use super::samples::{self, Measured};
use crate::color::label::Artwork;
use crate::contour::{Contour, Sample};
use crate::fit::Settings;

/// Frontiers end to end, as one contour.
pub(crate) struct Seam {
    /// If it is open, its first and last samples are its junctions.
    pub contour: Contour,
    pub settings: Settings,
    /// The frontiers in order, each with the index of its first sample.
    pub parts: Vec<(Half, usize)>,
}

/// Where the borders of a network lie.
pub(crate) struct Borders {
    /// For each frontier.
    pub measured: Vec<Measured>,
    pub junctions: Vec<Junction>,
    /// Whether the edges have no mixed pixels.
    pub aliased: bool,
    /// The longer side of the image, in pixels.
    side: i32,
}

impl Borders {
    /// Junctions that are merged are renumbered in the network.
    pub fn measure(artwork: &Artwork, map: &Map, network: &mut Network, aliased: bool) -> Self {
        let measure = |frontier| samples::measure(artwork, map, frontier, aliased);
        let mut measured: Vec<Measured> = network.frontiers.par_iter().map(measure).collect();
        let (leaders, junctions) = junction::place(map, network, &mut measured, aliased);
        for ends in network.frontiers.iter_mut().filter_map(|frontier| frontier.ends.as_mut()) {
            *ends = ends.map(|junction| leaders[junction]);
        }
        Self { measured, junctions, aliased, side: map.width.max(map.height) }
    }
}

/// The seams that hold every frontier once, and the place of each junction.
pub(crate) fn seams(
    network: &Network,
    borders: &Borders,
    corner_angle: f64,
) -> (Vec<Seam>, Vec<Point>) {
    let junctions = &borders.junctions;
    let next = |half: Half| {
        let [a, b] = junctions[network.origin(half.twin())?].through?;
        [(a, b), (b, a)].into_iter().find(|pair| pair.0 == half.twin()).map(|pair| pair.1)
    };
    let (mut seams, mut taken) = (Vec::new(), vec![false; network.frontiers.len()]);
    for frontier in 0..network.frontiers.len() {
        if taken[frontier] {
            continue;
        }
        let seed = Half { frontier, reversed: false };
        let onward = |from: Half| {
            std::iter::successors(next(from), |&half| next(half))
                .take_while(move |&half| half != from)
        };
        let mut halves: Vec<Half> = onward(seed.twin()).map(Half::twin).collect();
        halves.reverse();
        halves.push(seed);
        let closed = network.frontiers[frontier].ends.is_none() || next(seed) == Some(halves[0]);
        if !closed {
            halves.extend(onward(seed));
        }
        halves.iter().for_each(|half| taken[half.frontier] = true);
        seams.push(join(network, borders, &halves, closed, corner_angle));
    }
    (seams, junctions.iter().map(|junction| junction.at).collect())
}

fn join(
    network: &Network,
    &Borders { ref measured, ref junctions, aliased, side }: &Borders,
    halves: &[Half],
    closed: bool,
    corner_angle: f64,
) -> Seam {
    let end = |half: Half| network.origin(half).filter(|_| !closed).map(|j| junctions[j].at);
    let mut points: Vec<Point> = end(halves[0]).into_iter().collect();
    let (mut parts, mut noise, mut blur, mut count) = (Vec::new(), 0.0, 0.0, 0.0);
    for &half in halves {
        let (first, own) = (points.len(), &measured[half.frontier]);
        parts.push((half, first));
        points.extend(&own.points);
        if half.reversed {
            points[first..].reverse();
        }
        let weight = own.points.len() as f64 + 1.0;
        (noise, blur, count) =
            (noise + weight * own.noise, blur + weight * own.blur, count + weight);
    }
    points.extend(end(halves[halves.len() - 1].twin()));
    let settings = samples::settings(aliased, noise / count, blur / count, side, corner_angle);
    let samples = points.into_iter().map(|at| Sample { at, weight: 1.0 }).collect();
    let mut contour = Contour { samples, closed };
    if !aliased {
        contour = contour.with_tips(&settings.model.sampling);
        let measured = contour.samples.iter().enumerate().filter(|(_, sample)| sample.weight > 0.0);
        let places: Vec<usize> = measured.map(|(place, _)| place).collect();
        for (_, first) in &mut parts {
            *first = places.get(*first).copied().unwrap_or(contour.samples.len());
        }
    }
    Seam { contour: contour.weighted_by_length(), settings, parts }
}
