//! The centre lines of any ink, however uneven its strokes are.
//!
//! Thinning says how the ink is connected, and no more. Positions and widths come from cuts across
//! the grey levels. Where a cut cannot be trusted, at a junction, a sharp turn or an end, the
//! strokes on either side are carried on.

mod change;
mod cluster;
mod draft;
mod graph;
mod junction;
mod mark;
mod mend;
mod solid;
mod thin;
mod tip;
mod track;
mod turn;

use rayon::prelude::*;

use super::gauge::{Gauge, Spot, median};
use super::sampled::{Drafted, Stroke};
use super::trail::{Trail, trails};
use crate::contour::{Contour, Sample};
use crate::error::Result;
use crate::fit::Settings;
use crate::image::Bits;
use crate::ink::Ink;
use crate::watch;
use graph::{Branch, Graph};
use junction::Junctions;
use mark::Mark;
use track::{Cuts, Ending, Track};

/// The strokes of `mask`, the pixels that count as ink, and the pixels of any areas that are much
/// wider than the pen. `fit` has the settings of the ink's edges, and the user's tolerance. The
/// `others` are strokes of the same drawing that are not in the mask.
pub(super) fn strokes(
    ink: &Ink,
    mask: &Bits,
    fit: (&Settings, Option<f64>),
    others: &[Drafted],
) -> Result<(Vec<Drafted>, Option<Bits>)> {
    let noise = draft::least_noise(ink, fit.0);
    let mut gauge = Gauge { ink, noise };
    let mut thinned = mask.clone();
    thin::thin(&mut thinned);
    let mut graph = Graph::new(&thinned, mask)?;
    drop(thinned);
    watch::passed(0.2);
    graph.prune(1.0 + 2.0 * noise);
    change::split(&mut graph);
    let solids = solid::take(&mut graph, mask, others);
    let first_mouth = solids.as_ref().map_or(graph.nodes.len(), |solids| solids.first_mouth);

    let mut specks = take_specks(&mut graph, first_mouth, &gauge);
    let tracks = measure(&graph, first_mouth, &mut gauge);
    watch::passed(0.35);
    let junctions = Junctions::new(&graph, &tracks, first_mouth, &gauge);
    let mut strokes = assemble(&tracks, &junctions);
    specks.extend(&junctions.specks);
    strokes.extend(specks.into_iter().map(|speck| {
        let ([start, end], radius) = tip::dab(speck, &gauge);
        let radius = tip::within(mask, start.midpoint(end), radius);
        let points = [start].into_iter().chain((start != end).then_some(end));
        Stroke { contour: Contour::new(points, false), width: 2.0 * radius, hosts: [None; 2] }
    }));
    watch::passed(0.3);
    let drafts = draft::drafts(&strokes, [noise, gauge.noise], fit, others);
    Ok((drafts, solids.map(|solids| solids.pixels)))
}

/// Removes the marks that are hardly longer than wide, and returns a disc around each.
fn take_specks(graph: &mut Graph, first_mouth: usize, gauge: &Gauge) -> Vec<Spot> {
    let ends = graph.ends();
    let is_speck = |branch: &mut Branch| {
        let is_tip = |node: usize| node < first_mouth && ends[node].len() == 1;
        branch.nodes.is_some_and(|nodes| nodes.into_iter().all(is_tip))
            && (branch.spots.len() as f64) < 2.6 * branch.radius() + 2.0 * gauge.spread() + 2.0
    };
    let around = |spots: &[Spot]| {
        let at = spots[spots.len() / 2].at;
        let reach = spots.iter().map(|spot| spot.at.distance(at) + spot.radius).fold(0.0, f64::max);
        Spot { at, radius: reach + gauge.spread() }
    };
    let mut specks: Vec<Spot> =
        graph.lone.iter().map(|&node| around(&[graph.nodes[node]])).collect();
    specks.extend(graph.branches.extract_if(.., is_speck).map(|branch| around(&branch.spots)));
    specks
}

/// Measures the branches, and raises the gauge's noise to the roughness of their edges.
fn measure(graph: &Graph, first_mouth: usize, gauge: &mut Gauge) -> Vec<Track> {
    /// From the median of absolute deviations to their standard deviation, for normal errors.
    const MAD_TO_SIGMA: f64 = 1.48;
    /// Widths that vary by more than this, in pixels, were drawn so.
    const MAX_ROUGHNESS: f64 = 0.25;
    let cuts: Vec<Cuts> =
        graph.branches.par_iter().map(|branch| Cuts::new(branch, gauge)).collect();
    // The middle is half the sum of two edges and the radius half their difference, so the two
    // vary alike, and the radius would be steady without noise.
    let roughness =
        MAD_TO_SIGMA * median(cuts.iter().flat_map(|cuts| &cuts.excess).map(|excess| excess.abs()));
    gauge.noise = gauge.noise.max(roughness.min(MAX_ROUGHNESS));

    let ends = graph.ends();
    let ending = |node: usize| match ends[node].len() {
        _ if node >= first_mouth => Ending::Mouth,
        1 => Ending::Tip,
        _ => Ending::Fork(graph.nodes[node]),
    };
    let track = |(cuts, branch): (Cuts, &Branch)| {
        Track::new(cuts, branch.nodes.map(|nodes| nodes.map(ending)), gauge)
    };
    cuts.into_par_iter().zip(&graph.branches).map(track).collect()
}

/// Strings the tracks and what lies between them into strokes.
fn assemble(tracks: &[Track], junctions: &Junctions) -> Vec<Stroke> {
    let sequels = &junctions.sequels;
    let partners: Vec<_> = sequels.iter().map(|sequel| sequel.partner).collect();
    let mut trails = trails(&partners);
    trails.retain(|trail| !junctions.absorbed[trail.entries[0] / 2]);
    let mut stroke_of = vec![None; tracks.len()];
    for (index, trail) in trails.iter().enumerate() {
        trail.entries.iter().for_each(|entry| stroke_of[entry / 2] = Some(index));
    }
    let stroke = |Trail { entries, closed }: &Trail| {
        let beyond = |end: usize| sequels[end].points.iter().map(|&at| Mark::guess(at, 0.0));
        let (first, last) = (entries[0], entries[entries.len() - 1] ^ 1);
        let mut marks: Vec<Mark> = beyond(first).rev().filter(|_| !closed).collect();
        for &entry in entries {
            let start = marks.len();
            marks.extend(&tracks[entry / 2].marks);
            if entry % 2 == 1 {
                marks[start..].reverse();
            }
            marks.extend(beyond(entry ^ 1));
        }
        let width = 2.0 * usual_radius(&marks);
        marks.dedup_by(|a, b| a.spot.at.distance(b.spot.at) < 0.2);
        let samples = marks.iter().map(|mark| Sample { at: mark.spot.at, weight: mark.trust });
        let closed = *closed || tracks[first / 2].arms.is_none();
        Stroke {
            contour: Contour { samples: samples.collect(), closed }.weighted_by_length(),
            width,
            hosts: [first, last].map(|end| sequels[end].host.and_then(|host| stroke_of[host])),
        }
    };
    trails.par_iter().map(stroke).collect()
}

/// The mean of the measured radii near their median. On a 1-bit image the median alone would be a
/// whole number of pixels.
fn usual_radius(marks: &[Mark]) -> f64 {
    let radii = marks.iter().map(|mark| mark.spot.radius).filter(|&radius| radius > 0.0);
    let middle = median(radii.clone());
    let near = radii.filter(|radius| (radius - middle).abs() <= 0.55 + 0.1 * middle);
    let (sum, count) = near.fold((0.0, 0.0), |(sum, count), radius| (sum + radius, count + 1.0));
    if count > 0.0 { sum / count } else { middle }
}
