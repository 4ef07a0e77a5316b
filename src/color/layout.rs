//! The regions of some artwork, and where their borders lie.

use kurbo::{ParamCurve, ParamCurveArclen, PathSeg, Point};

use super::borders::FittedSeams;
use super::label::revise::{self, Misses};
use super::label::{self, Artwork};
use super::region::{self, Borders, Half, Map, Network};
use super::settle::settle;
use super::specks::despeckled;
use crate::options::TraceOptions;
use crate::watch;

/// Pixel sides of border, times steps of settling, that are spent on an image. A small one gets the most
/// steps, for there each pixel shows.
const WORK: usize = 16_000;

/// The least and the most steps of settling.
const STEPS: (usize, usize) = (2, 12);

/// Pixel sides of border up to which it is settled at all. Each takes about 600 bytes.
const MOST_SETTLED: usize = 300_000;

/// Pixel sides of border up to which missed parts are looked for. That lays the artwork out three times.
const MOST_REVISED: usize = 100_000;

/// Pixel sides of border up to which an image is small. Its fitted curves are settled and fitted again. In
/// a larger one, a missed part must be larger too to be worth another layout.
const SMALL: usize = 2_400;

/// Pixels between the points that are taken from a fitted curve.
const SPACING: f64 = 0.9;

pub(super) struct Layout {
    pub map: Map,
    pub network: Network,
    borders: Borders,
    misses: Misses,
}

impl Layout {
    /// Lays artwork out, and again with any parts that this missed.
    pub fn revised(artwork: &mut Artwork, options: &TraceOptions) -> Self {
        let mut layout = Self::new(artwork, options);
        let length = layout.network.length();
        if length > MOST_REVISED {
            return layout;
        }
        let trials =
            revise::propose(artwork, &layout.misses, (length as f32 / SMALL as f32).max(1.0));
        let (count, mut is_stale) = (trials.len(), false);
        if count > 0 {
            let revised = Self::new(artwork, options);
            match revise::judge(artwork, trials, &revised.misses) {
                0 => {}
                kept => (layout, is_stale) = (revised, kept < count),
            }
        }
        if label::same_colors(artwork) || is_stale { Self::new(artwork, options) } else { layout }
    }

    pub fn new(artwork: &mut Artwork, options: &TraceOptions) -> Self {
        let aliased = artwork.is_aliased();
        let map = despeckled(artwork, options.despeckle, aliased);
        watch::passed(0.15);
        let mut network = Network::new(&map);
        let borders = Borders::measure(artwork, &map, &mut network, aliased);
        let mut layout = Self { map, network, borders, misses: Misses::new() };
        watch::passed(0.25);
        layout.settle(artwork);
        watch::passed(0.5);
        layout
    }

    /// The curves of the borders.
    pub fn fit(&mut self, artwork: &mut Artwork, options: &TraceOptions) -> FittedSeams {
        let fit = |layout: &Self| {
            let (seams, junctions) =
                region::seams(&layout.network, &layout.borders, options.corner_angle);
            FittedSeams::fit(&layout.network, seams, junctions, options)
        };
        let first = fit(self);
        if self.network.length() > SMALL || self.borders.aliased || options.tolerance.is_some() {
            return first;
        }
        // The curves have corners where the polygons had only tight turns, so the pixels can now judge those.
        for (index, frontier) in
            self.network.frontiers.iter().enumerate().filter(|(_, frontier)| !frontier.is_frame())
        {
            let pieces: Vec<PathSeg> = first
                .pieces(Half { frontier: index, reversed: false })
                .map(|piece| piece.segment)
                .collect();
            let Some(last) = pieces.last() else { continue };
            let mut points: Vec<Point> = pieces.iter().flat_map(points_on).collect();
            if let Some([start, end]) = frontier.ends {
                (self.borders.junctions[start].at, self.borders.junctions[end].at) =
                    (points.remove(0), last.end());
            }
            self.borders.measured[index].points = points;
        }
        self.settle(artwork);
        fit(self)
    }

    fn settle(&mut self, artwork: &mut Artwork) {
        let length = self.network.length();
        if !self.borders.aliased && length <= MOST_SETTLED {
            let steps = (WORK / length.max(1)).clamp(STEPS.0, STEPS.1);
            self.misses = settle(artwork, &self.map, &self.network, &mut self.borders, steps);
        }
    }
}

/// Evenly spaced points on a segment, from its start and short of its end.
fn points_on(segment: &PathSeg) -> impl Iterator<Item = Point> {
    let length = segment.arclen(0.01);
    let count = (length / SPACING).round().max(1.0);
    (0..count as usize)
        .map(move |k| segment.eval(segment.inv_arclen(length * k as f64 / count, 0.05)))
}
