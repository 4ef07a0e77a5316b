//! The segments that the knot search chooses from, each with its cost.

use kurbo::{Axis, Point, Rect};

use super::groups::{Groups, Stretch, Sums};
use super::segment_cost::{self, Offer};
use super::span::Span;
use crate::contour::Contour;
use crate::corner::{Candidate, Role};
use crate::fit::Settings;
use crate::fit::spline::Kind;
use crate::numeric::lanes::{Lanes, WIDTH, less, more, vectorized};

/// The most candidates that one segment passes.
const LOOK_AHEAD: usize = 160;

/// A stretch may pass this many candidates that outrank one of its ends.
const PASSED: usize = 3;

/// A segment from one candidate to a later one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub kind: Kind,
    pub span: Span,
}

/// Names a segment: the index of its stretch times four, plus the index of its offer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Key(pub u32);

impl Key {
    #[inline(always)]
    fn pair(self) -> usize {
        self.0 as usize / 4
    }

    #[inline(always)]
    pub fn lane(self) -> usize {
        self.pair() % WIDTH
    }

    #[inline(always)]
    pub fn is_straight(self) -> bool {
        self.0 & 2 == 0
    }
}

/// The segments that leave each candidate.
pub(super) struct Segments {
    pairs: Vec<Pair>,
    /// The offers for each [`WIDTH`] pairs, which stay in their lanes.
    offers: Vec<[Offer; 3]>,
    /// Those that have a chance of being chosen.
    keys: Vec<Key>,
    /// Where the keys of each candidate start, and after the last candidate their number.
    starts: Vec<u32>,
}

/// Two candidates that one segment might join.
#[derive(Clone, Copy, Default)]
struct Pair {
    from: u32,
    /// How far the contour goes beyond the box of the two candidates, in pixels.
    overshoot: f32,
    /// How many candidates further on it ends.
    reach: u16,
    /// Whether the search would have no way on without it.
    needed: bool,
}

impl Segments {
    /// The segments that leave the first `count` of `candidates`, whose samples rise.
    /// A loop lists its candidates twice.
    pub fn new(
        contour: &Contour,
        candidates: &[Candidate],
        count: usize,
        settings: &Settings,
    ) -> Self {
        let points: Vec<Point> =
            candidates.iter().map(|candidate| contour.at(candidate.sample as isize)).collect();
        let (mut pairs, mut farthest) = (Vec::with_capacity(6 * count), 0);
        for from in 0..count {
            let ahead = from..candidates.len().min(from + count + 1).min(from + LOOK_AHEAD);
            pair_up(&candidates[ahead.clone()], &points[ahead], settings, |pair| {
                farthest = farthest.max(from + usize::from(pair.reach));
                pairs.push(Pair { from: from as u32, ..pair });
            });
        }
        let sums = Sums::new(contour, candidates[0].sample..candidates[farthest].sample + 1);
        let stretch = |pair: &Pair| {
            let (from, to) = (pair.from as usize, pair.from as usize + usize::from(pair.reach));
            let samples = candidates[from].trusted_until(&candidates[to]);
            Stretch { ends: [points[from], points[to]], samples }
        };
        let mut offers = Vec::with_capacity(pairs.len().div_ceil(WIDTH));
        vectorized(
            #[inline(always)]
            || {
                let mut groups = Groups::default();
                for pairs in pairs.chunks(WIDTH) {
                    groups.take(&sums, pairs.iter().map(stretch));
                    let mut overshoot = Lanes::ZERO;
                    for (lane, pair) in overshoot.0.iter_mut().zip(pairs) {
                        *lane = pair.overshoot;
                    }
                    offers.push(segment_cost::offers(&groups, overshoot, settings));
                }
            },
        );
        let (mut keys, mut starts) = (vec![Key(0); 3 * pairs.len()], vec![0; count + 1]);
        let mut kept = 0;
        for (index, pair) in pairs.iter().enumerate() {
            for (k, offer) in offers[index / WIDTH].iter().enumerate() {
                keys[kept] = Key((4 * index + k) as u32);
                kept += usize::from((offer.chance.0[index % WIDTH] > 0.0) | pair.needed & (k != 1));
            }
            starts[pair.from as usize + 1] = kept as u32;
        }
        for candidate in 0..count {
            starts[candidate + 1] = starts[candidate + 1].max(starts[candidate]);
        }
        Self { pairs, offers, keys, starts }
    }

    /// Those that leave a candidate, the shortest first.
    #[inline(always)]
    pub fn leaving(&self, candidate: usize) -> &[Key] {
        &self.keys[self.starts[candidate] as usize..self.starts[candidate + 1] as usize]
    }

    /// How many candidates further on a segment ends.
    #[inline(always)]
    pub fn reach(&self, key: Key) -> usize {
        self.pairs[key.pair()].reach.into()
    }

    /// The offer that has a segment in its [lane](Key::lane).
    #[inline(always)]
    pub fn offer(&self, key: Key) -> &Offer {
        &self.offers[key.pair() / WIDTH][key.0 as usize % 4]
    }

    pub fn segment(&self, key: Key) -> Segment {
        let span = self.offer(key).spans.lane(key.lane());
        let axis = if span.ends[0].tangent[1] == 0.0 { Axis::Horizontal } else { Axis::Vertical };
        Segment { kind: [Kind::Line, Kind::Aligned(axis), Kind::Cubic][key.0 as usize % 4], span }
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
    mut offer: impl FnMut(Pair),
) {
    // A segment that swings out farther than this has passed an extremum.
    let limit = settings.precision.feature;

    let (candidate, start) = (&candidates[0], points[0]);
    let grown = |r: Rect, p: Point| {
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
        let overshoot = more(bounds.width() - own.width(), bounds.height() - own.height());
        let needed = *next_sample.get_or_insert(other.sample) == other.sample;
        if overshoot > limit && !needed {
            return;
        }
        let least = ranks[PASSED];
        if least <= less(candidate.rank, other.rank) {
            offer(Pair { from: 0, reach: reach as u16, overshoot: overshoot as f32, needed });
        }
        let mut rank = other.rank;
        for held in &mut ranks {
            (*held, rank) = (more(rank, *held), less(rank, *held));
        }
        if other.role == Role::Split || least > candidate.rank {
            return;
        }
    }
}
