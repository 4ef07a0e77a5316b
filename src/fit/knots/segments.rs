//! The segments that the knot search chooses from, each with its cost.

use std::ops::Range;

use kurbo::{Axis, Point, Rect};

use super::groups::{Groups, Stretch, Sums};
use super::segment_cost;
use super::span::Span;
use crate::contour::Contour;
use crate::corner::{Candidate, Role};
use crate::fit::Settings;
use crate::fit::spline::Kind;
use crate::numeric::lanes::{Lanes, WIDTH};

/// A stretch to one of this many next candidates is tried whatever their ranks.
const NEAR: usize = 4;

/// The most candidates that one segment passes.
const LOOK_AHEAD: usize = 160;

/// A stretch may pass this many candidates that outrank one of its ends.
const PASSED: usize = 3;

/// A segment from one candidate to a later one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    /// How many candidates further on it ends.
    pub reach: u16,
    pub kind: Kind,
    /// Its error plus its penalty.
    pub cost: f32,
    pub span: Span,
}

/// The segments that leave each candidate.
pub(super) struct Segments {
    pub all: Vec<Segment>,
    /// Where the segments of each candidate start, and after the last candidate their number.
    starts: Vec<usize>,
}

/// Two candidates that one segment might join.
#[derive(Clone, Copy, Default)]
struct Reach {
    from: usize,
    reach: usize,
    /// How far the contour goes beyond the box of the two candidates, in pixels.
    overshoot: f64,
    /// Whether the search would have no way on without it.
    needed: bool,
}

impl Segments {
    /// The indices in `all` of those that leave a candidate.
    pub fn leaving(&self, candidate: usize) -> Range<usize> {
        self.starts[candidate]..self.starts[candidate + 1]
    }

    /// The segments that leave the first `count` of `candidates`, whose samples rise.
    /// A loop lists its candidates twice.
    pub fn new(
        contour: &Contour,
        candidates: &[Candidate],
        count: usize,
        settings: &Settings,
    ) -> Self {
        let sums =
            Sums::new(contour, candidates[0].sample..candidates[candidates.len() - 1].sample + 1);
        let mut segments = Self { all: Vec::with_capacity(10 * count), starts: vec![0; count + 1] };
        let points: Vec<Point> =
            candidates.iter().map(|candidate| contour.at(candidate.sample as isize)).collect();
        let (mut pairs, mut stretches): ([Reach; WIDTH], [Stretch; WIDTH]) = Default::default();
        let mut filled = 0;
        for from in 0..count {
            let ahead = from..candidates.len().min(from + count + 1).min(from + LOOK_AHEAD);
            pair_up(&candidates[ahead.clone()], &points[ahead], settings, |pair| {
                let to = from + pair.reach;
                let samples = candidates[from].trusted_until(&candidates[to]);
                stretches[filled] = Stretch { ends: [points[from], points[to]], samples };
                pairs[filled] = Reach { from, ..pair };
                filled += 1;
                if filled == WIDTH {
                    segments.add(&sums, &pairs, &stretches, settings);
                    filled = 0;
                }
            });
        }
        if filled > 0 {
            segments.add(&sums, &pairs[..filled], &stretches[..filled], settings);
        }
        for candidate in 0..count {
            segments.starts[candidate + 1] += segments.starts[candidate];
        }
        segments
    }

    /// Fits up to [`WIDTH`] stretches, and adds the segments that have a chance of being chosen.
    fn add(&mut self, sums: &Sums, pairs: &[Reach], stretches: &[Stretch], settings: &Settings) {
        struct Job<'a>(&'a mut Segments, &'a Sums, &'a [Reach], &'a [Stretch], &'a Settings);
        impl pulp::WithSimd for Job<'_> {
            type Output = ();

            #[inline(always)]
            fn with_simd<S: pulp::Simd>(self, _: S) {
                let Job(segments, sums, pairs, stretches, settings) = self;
                let mut overshoot = Lanes::ZERO;
                for (lane, pair) in overshoot.0.iter_mut().zip(pairs) {
                    *lane = pair.overshoot as f32;
                }
                let offers =
                    segment_cost::offers(&Groups::new(sums, stretches), overshoot, settings);
                for (lane, pair) in pairs.iter().enumerate().take(WIDTH) {
                    let flat = offers[1].spans.ends[0].tangent[1].0[lane] == 0.0;
                    let axis = if flat { Axis::Horizontal } else { Axis::Vertical };
                    let kinds = [Kind::Line, Kind::Aligned(axis), Kind::Cubic];
                    for (offer, kind) in offers.iter().zip(kinds) {
                        if offer.chance.0[lane] > 0.0 || pair.needed && kind != Kind::Aligned(axis)
                        {
                            let (cost, span) = (offer.cost.0[lane], offer.spans.lane(lane));
                            segments.all.push(Segment {
                                reach: pair.reach as u16,
                                kind,
                                cost,
                                span,
                            });
                            segments.starts[pair.from + 1] += 1;
                        }
                    }
                }
            }
        }
        pulp::Arch::new().dispatch(Job(self, sums, pairs, stretches, settings));
    }
}

/// Offers the stretches that start at the first of `candidates` and could be one segment.
///
/// A stretch may pass only a few candidates that outrank one of its ends. That leaves a bounded number
/// of stretches for each candidate, long ones among them.
fn pair_up(
    candidates: &[Candidate],
    points: &[Point],
    settings: &Settings,
    mut offer: impl FnMut(Reach),
) {
    // A segment that swings out farther than this has passed an extremum.
    let limit = settings.precision.feature;

    let (candidate, start) = (&candidates[0], points[0]);
    let grown = |r: Rect, p: Point| {
        let (less, more) = (|a, b| if a < b { a } else { b }, |a, b| if a > b { a } else { b });
        Rect::new(less(r.x0, p.x), less(r.y0, p.y), more(r.x1, p.x), more(r.y1, p.y))
    };
    let origin = Rect::new(start.x, start.y, start.x, start.y);
    let mut bounds = origin;
    // The highest ranks passed so far, in falling order.
    let mut ranks = [0.0; PASSED + 1];
    let mut next_sample = None;
    for (reach, (other, &end)) in candidates.iter().zip(points).enumerate().skip(1) {
        if other.sample == candidate.sample {
            continue;
        }
        bounds = grown(bounds, end);
        let own = grown(origin, end);
        let overshoot = (bounds.width() - own.width()).max(bounds.height() - own.height());
        let needed = *next_sample.get_or_insert(other.sample) == other.sample;
        if overshoot > limit && !needed {
            return;
        }
        let least = ranks[PASSED];
        if reach <= NEAR || least <= candidate.rank.min(other.rank) {
            offer(Reach { from: 0, reach, overshoot, needed });
        }
        let mut rank = other.rank;
        for held in &mut ranks {
            (*held, rank) = if rank > *held { (rank, *held) } else { (*held, rank) };
        }
        if other.role == Role::Split || (least > candidate.rank && reach >= NEAR) {
            return;
        }
    }
}
