//! A spiral spline along cubics that are already fitted.

use kurbo::{Affine, PathSeg, Point};

use super::solve::SpiralSystem;
use super::{SpiralEnd, SpiralOptions, push_span};
use crate::curve::chain::{Chain, Redrawn};
use crate::curve::data::Data;
use crate::curve::measure::is_within;

/// Rounds of added knots. Each cuts the error some sixteenfold.
const MAX_ROUNDS: usize = 10;

/// The share of the tolerance by which the cubics may stray from their spirals.
const ACCURACY: f64 = 0.5;

/// Spirals through a chain's knots, and through as many more of its points as keep them within
/// `tolerance` of it. Beside a line, the last cubic eases the curvature to zero.
pub(crate) fn spirals_along(chain: &Chain, tolerance: f64) -> Option<Redrawn> {
    let mut places: Vec<f64> = (0..=chain.cubics.len()).map(|index| index as f64).collect();
    for _ in 0..MAX_ROUNDS {
        let spans = through(chain, &places, ACCURACY * tolerance);
        let misses = |index: &usize| {
            let at = |eighths: u8| {
                places[*index] + (places[index + 1] - places[*index]) * f64::from(eighths) / 8.0
            };
            let near = |spans: &Vec<Vec<PathSeg>>| {
                (1..8).all(|e| is_within(&spans[*index], chain.point(at(e)), 0.9 * tolerance))
                    && chain.is_held([at(0), at(8)], &spans[*index])
            };
            !spans.as_ref().is_some_and(near)
        };
        let middle = |index: usize| 0.5 * (places[index] + places[index + 1]);
        let middles: Vec<f64> = (0..places.len() - 1).filter(misses).map(middle).collect();
        if middles.is_empty() {
            let placed = places.into_iter().zip(spans?);
            return Some(
                placed
                    .flat_map(|(place, span)| span.into_iter().map(move |s| (place, s)))
                    .collect(),
            );
        }
        places.extend(middles);
        places.sort_by(f64::total_cmp);
    }
    None
}

/// The cubics of each spiral through the points at some places.
fn through(chain: &Chain, places: &[f64], accuracy: f64) -> Option<Vec<Vec<PathSeg>>> {
    let points: Vec<Point> = places.iter().map(|&place| chain.point(place)).collect();
    let data =
        Data::new(&points, chain.closed).ok().filter(|data| data.chords() + 1 == points.len())?;
    let [start, end] = [0.0, chain.end()].map(|place| match chain.closed {
        true => SpiralEnd::Natural,
        false => SpiralEnd::Angle(chain.tangent(place).atan2().to_degrees()),
    });
    let options = SpiralOptions { closed: chain.closed, start, end, ..SpiralOptions::default() };
    let (spans, _) = SpiralSystem::new(&data, &options).and_then(|system| system.solve()).ok()?;
    let outward: Affine = data.frame.outward();
    let cubics = |(index, span)| {
        let eased =
            [chain.beside_line[0] && index == 0, chain.beside_line[1] && index + 1 == spans.len()];
        let (ends, mut out) = ([data.at(index), data.at(index + 1)], Vec::new());
        push_span(&mut out, span, ends, eased, accuracy / data.frame.unit);
        out.into_iter().map(|segment| outward * segment).collect()
    };
    Some(spans.iter().enumerate().map(cubics).collect())
}
