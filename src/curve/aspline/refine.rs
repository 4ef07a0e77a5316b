//! Fits a piece to each stretch of the guide, and divides those that miss the tolerance.

use kurbo::{Line, PathSeg, Point};
use rayon::prelude::*;

use super::guide::Guide;
use super::junction::{self, CurvatureJet, GuideStretch};
use super::patch::{OffsetTarget, Patch};
use super::{Continuity, Piece};
use crate::curve::data::too_many_pieces;
use crate::curve::measure::is_within;
use crate::curve::pose::push_cubics;
use crate::error::{Error, Result};
use crate::limits::MAX_PIECES;

/// Rounds of division. Each at least quarters a piece's distance from the guide.
const MAX_ROUNDS: usize = 40;

/// The groups in which a piece's points enter its least squares. Five for each of its three free
/// coefficients lose nothing that those could follow.
const GROUPS: usize = 16;

/// The weight, against 1 for a point, that holds a piece to the guide where there are no points.
const GUIDE_WEIGHT: f64 = 0.1;

/// Between points a piece may leave the guide by this share of their spacing, if that is more than
/// the tolerance.
const SLACK: f64 = 0.02;

/// A piece that is near enough to its points.
pub(super) struct FittedPiece {
    pub piece: Piece,
    pub segments: Vec<PathSeg>,
    bends: [CurvatureJet; 2],
}

/// The points and the guide that pieces are fitted to, and how near they must come.
pub(super) struct Refinement<'a> {
    pub points: &'a [Point],
    pub guide: &'a Guide,
    pub tolerance: f64,
    /// How far the path's cubics may stray from the implicit ones.
    pub accuracy: f64,
    pub continuity: Continuity,
}

impl Refinement<'_> {
    /// Pieces that hold the tolerance, each with its stretch of the guide.
    pub fn solve(&self) -> Result<Vec<(GuideStretch, FittedPiece)>> {
        let first = junction::stretches(&self.guide.chain, self.tolerance);
        let mut pieces: Vec<_> = first.into_iter().map(|stretch| (stretch, None)).collect();
        for _ in 0..MAX_ROUNDS {
            if pieces.len() > MAX_PIECES {
                return Err(too_many_pieces());
            }
            let joins = self.joins(&pieces);
            let jobs = pieces.par_iter_mut().zip(joins.par_windows(2)).with_min_len(64);
            jobs.for_each(|((stretch, fitted), joins)| {
                // Dividing a neighbour may have changed a junction's derivatives.
                let bends = [joins[0][1], joins[1][0]];
                if fitted.as_ref().is_none_or(|fitted: &FittedPiece| fitted.bends != bends) {
                    *fitted = self.fit(stretch, bends);
                }
            });
            if !pieces.is_empty() && pieces.iter().all(|(_, fitted)| fitted.is_some()) {
                return Ok(pieces
                    .into_iter()
                    .filter_map(|(s, fitted)| Some((s, fitted?)))
                    .collect());
            }
            let (mut next, mut parts) = (Vec::with_capacity(pieces.len()), Vec::new());
            for (stretch, fitted) in pieces {
                match fitted {
                    Some(_) => next.push((stretch, fitted)),
                    None => stretch.refine(&self.guide.chain, self.tolerance, &mut parts),
                }
                next.extend(parts.drain(..).map(|part| (part, None)));
            }
            pieces = next;
        }
        Err(Error::no_solution("no A-spline was found within the tolerance; use the g1 method"))
    }

    /// The bends on both sides of each junction, from the start to the end.
    fn joins(&self, pieces: &[(GuideStretch, Option<FittedPiece>)]) -> Vec<[CurvatureJet; 2]> {
        let count = pieces.len();
        let stretch = |index: usize| pieces.get(index).map(|(stretch, _)| stretch);
        let join = |i: usize| {
            let round = self.guide.chain.closed && (i == 0 || i == count);
            let pair = if round { [count.wrapping_sub(1), 0] } else { [i.wrapping_sub(1), i] };
            let place = stretch(pair[1]).map_or(self.guide.chain.end(), |after| after.places[0]);
            junction::bends(&self.guide.chain, place, pair.map(stretch), self.continuity)
        };
        (0..=count).map(join).collect()
    }

    /// The piece for a stretch, if it holds the tolerance.
    fn fit(&self, stretch: &GuideStretch, bends: [CurvatureJet; 2]) -> Option<FittedPiece> {
        let ([start, end], [from, to]) = (stretch.ends, stretch.places);
        let feet = self.guide.feet_between(from, to);
        let accuracy = self.accuracy;
        let mut segments = Vec::new();
        let (piece, targets) = match stretch.apex {
            None => {
                segments.push(Line::new(start, end).into());
                (Piece::straight(start, end), Vec::new())
            }
            Some(apex) => {
                let ends = [(stretch.side(0)?, bends[0]), (stretch.side(1)?, bends[1])];
                let targets = self.targets(stretch, feet);
                let patch = Patch::fit([start, apex, end], ends, &targets, self.continuity);
                let coefficients = patch.coefficients();
                if !coefficients.iter().all(|coefficient| coefficient.is_finite()) {
                    return None;
                }
                push_cubics(&mut segments, &|t| patch.pose(t), accuracy);
                (Piece { triangle: patch.triangle, coefficients }, targets)
            }
        };
        let slack = self.tolerance.max(SLACK * start.distance(end) / (feet.len() + 1) as f64);
        let near = |point: Point, distance: f64| is_within(&segments, point, distance);
        let good = segments.iter().all(PathSeg::is_finite)
            && self.guide.chain.is_held(stretch.places, &segments)
            && targets.iter().skip(1).step_by(3).all(|target| near(target.point, slack))
            && feet.iter().all(|&(_, i)| near(self.points[i], self.tolerance - 2.0 * accuracy));
        good.then_some(FittedPiece { piece, segments, bends })
    }

    /// The points of a stretch in groups, each as its mean offset from the guide. On the guide the
    /// polynomial measures distance well, even where noise takes a point far outside the triangle.
    fn targets(&self, stretch: &GuideStretch, feet: &[(f64, usize)]) -> Vec<OffsetTarget> {
        let ([from, to], guide) = (stretch.places, &self.guide.chain);
        let step = (to - from) / GROUPS as f64;
        let mut sums = [(0.0, GUIDE_WEIGHT); GROUPS];
        for &(place, index) in feet {
            let (offset, weight) = &mut sums[(((place - from) / step) as usize).min(GROUPS - 1)];
            *offset += guide.tangent(place).cross(self.points[index] - guide.point(place));
            *weight += 1.0;
        }
        let target = |(group, (sum, weight)): (usize, (f64, f64))| {
            let point = guide.point(from + step * (group as f64 + 0.5));
            OffsetTarget { point, offset: sum / weight, weight }
        };
        sums.into_iter().enumerate().map(target).collect()
    }
}
