//! The fitted curve of each border, cut at its junctions.

use kurbo::{BezPath, ParamCurve, ParamCurveNearest, PathSeg, Point};
use rayon::prelude::*;

use super::region::{Half, Network, Seam};
use crate::contour::Contour;
use crate::drawing::{Figures, Shape};
use crate::fit;
use crate::numeric::geometry::angle;
use crate::numeric::geometry::subpaths;
use crate::options::TraceOptions;
use crate::outline::refine::{self, Fitted, Placed};
use crate::watch::{self, Meter};

/// A junction this many pixels from a node of the curve through it moves to the node, which saves
/// a tiny segment.
const NODE_SNAP: f64 = 0.2;

/// Moving the end of one curve onto another shifts the junctions on the first. Each round leaves
/// a small share of the gap.
const SETTLING_ROUNDS: usize = 3;

/// Radians by which the direction jumps at a corner, at the least.
const CORNER_TURN: f64 = 0.02;

/// A part of one segment of a seam.
#[derive(Clone, Copy)]
pub(super) struct Cutting {
    pub segment: PathSeg,
    /// The seam, and the index of the segment in it.
    source: (usize, usize),
    /// The segment's parameters at the piece's start and end.
    span: (f64, f64),
}

pub(super) struct FittedSeams {
    /// The segments of each seam.
    curves: Vec<Vec<PathSeg>>,
    /// For each frontier, its seam and its pieces. They end exactly on its junctions.
    frontiers: Vec<(usize, Vec<Cutting>)>,
    /// Mean and largest distance from the samples, in pixels.
    errors: (f64, f64),
}

impl FittedSeams {
    pub fn fit(
        network: &Network,
        mut seams: Vec<Seam>,
        mut junctions: Vec<Point>,
        options: &TraceOptions,
    ) -> Self {
        let samples = |seam: &mut Seam| {
            (std::mem::take(&mut seam.contour), seam.settings.within(options.tolerance))
        };
        let samples: Vec<(Contour, fit::Settings)> = seams.iter_mut().map(samples).collect();
        let fit = |(contour, settings): &(Contour, fit::Settings)| {
            if contour.samples.len() < 3 {
                return Fitted::default();
            }
            let mut sketch = [fit::fit(contour.clone(), settings)];
            refine::settle_turns(&mut sketch, None);
            let [sketch] = sketch;
            let mut fitted = refine::hold_tolerance(sketch, options.fit);
            refine::open_cusps(&mut fitted);
            fitted
        };
        let mut placed = watch::part(0.7, || {
            let meter = Meter::new(samples.iter().map(|seam| seam.0.samples.len()).sum());
            let counted = samples.par_iter().inspect(|seam| meter.advance(seam.0.samples.len()));
            Placed::new(&counted.map(fit).collect::<Vec<_>>())
        });
        watch::part(0.5, || refine::keep_apart(&mut placed, &samples, options.fit));
        let mut fits: Vec<Fitted> = placed.unpack().collect();
        for _ in 0..SETTLING_ROUNDS {
            // Each junction moves on to the seam that runs through it, and the others' ends follow.
            for (seam, fit) in seams.iter().zip(&fits) {
                cut(network, seam, fit, &mut junctions);
            }
            let all = fits.par_iter_mut().zip(&seams).enumerate();
            all.filter(|(_, (fit, _))| !fit.spline.closed && fit.spline.count() > 0).for_each(
                |(index, (fit, seam))| {
                    let halves = [seam.parts[0].0, seam.parts[seam.parts.len() - 1].0.twin()];
                    let ends = halves.map(|half| network.origin(half).map(|j| junctions[j]));
                    refine::move_ends(fit, ends, (&samples, index), options.fit);
                },
            );
        }
        let figures = refine::finish(&mut fits, &samples, options.fit);

        let curves: Vec<Vec<PathSeg>> =
            fits.iter().map(|fit| fit.spline.segments().collect()).collect();
        let all = seams.iter().zip(&fits);
        let cuts: Vec<_> = all.map(|(seam, fit)| cut(network, seam, fit, &mut junctions)).collect();
        let mut frontiers = vec![(0, Vec::new()); network.frontiers.len()];
        for (index, (seam, cuts)) in seams.iter().zip(&cuts).enumerate() {
            for (&(half, _), span) in seam.parts.iter().zip(cuts.windows(2)) {
                let ends =
                    [half, half.twin()].map(|half| network.origin(half).map(|j| junctions[j]));
                let mut pieces = slice(&curves[index], index, span[0], span[1]);
                if let (true, [Some(start), Some(end)]) = (pieces.is_empty(), ends)
                    && start != end
                {
                    let segment = PathSeg::Line(kurbo::Line::new(start, end));
                    pieces.push(Cutting {
                        segment,
                        source: (usize::MAX, half.frontier),
                        span: (0.0, 1.0),
                    });
                }
                pin(pieces.iter_mut().map(|piece| &mut piece.segment), ends);
                frontiers[half.frontier] = (index, directed(&pieces, half.reversed).collect());
            }
        }
        Self { curves, frontiers, errors: (figures.mean_error, figures.max_error) }
    }

    pub fn pieces(&self, half: Half) -> impl Iterator<Item = Cutting> + '_ {
        directed(&self.frontiers[half.frontier].1, half.reversed)
    }

    /// Whether two halves that follow each other are one curve.
    pub fn runs_on(&self, a: Half, b: Half) -> bool {
        self.frontiers[a.frontier].0 == self.frontiers[b.frontier].0
    }

    /// The segments along some halves, with no node where a junction merely cuts one.
    pub fn unbroken(&self, halves: &[Half], closed: bool) -> Vec<PathSeg> {
        let mut pieces: Vec<Cutting> = halves.iter().flat_map(|&half| self.pieces(half)).collect();
        let continues =
            |a: &Cutting, b: &Cutting| a.source == b.source && (a.span.1 - b.span.0).abs() < 1e-9;
        if closed {
            let first = (1..pieces.len()).find(|&i| !continues(&pieces[i - 1], &pieces[i]));
            pieces.rotate_left(first.unwrap_or(0));
        }
        let rejoin = |same: &[Cutting]| {
            let [first, .., last] = same else { return same[0].segment };
            let mut whole =
                self.curves[first.source.0][first.source.1].subsegment(first.span.0..last.span.1);
            pin(
                std::iter::once(&mut whole),
                [Some(first.segment.start()), Some(last.segment.end())],
            );
            whole
        };
        pieces.chunk_by(continues).map(rejoin).collect()
    }

    pub fn figures(&self, shapes: &[Shape]) -> Figures {
        let mut figures =
            Figures { mean_error: self.errors.0, max_error: self.errors.1, ..Figures::default() };
        for contour in shapes.iter().flat_map(|shape| subpaths(&shape.path)) {
            let segments: Vec<PathSeg> = kurbo::segments(contour.iter().copied()).collect();
            figures.contours += 1;
            for (segment, next) in segments.iter().zip(segments.iter().cycle().skip(1)) {
                *(if let PathSeg::Line(_) = segment {
                    &mut figures.lines
                } else {
                    &mut figures.curves
                }) += 1;
                let (before, after) =
                    (segment.end() - segment.eval(1.0 - 1e-6), next.eval(1e-6) - next.start());
                figures.corners += usize::from(angle(before, after).abs() > CORNER_TURN);
            }
        }
        figures
    }
}

/// Where each part of a seam starts and the last one ends, as a segment's index plus its
/// parameter. The places rise, past the number of segments on a loop. Each junction that the seam
/// runs through is moved onto it.
fn cut(network: &Network, seam: &Seam, fit: &Fitted, junctions: &mut [Point]) -> Vec<f64> {
    let (count, samples) = (fit.spline.count() as isize, fit.samples as isize);
    let closed = fit.spline.closed;
    let mut cuts: Vec<f64> = Vec::new();
    for (i, &(half, first)) in seam.parts.iter().enumerate() {
        let Some(junction) = network.origin(half).filter(|_| count > 0 && (closed || i > 0)) else {
            cuts.push(0.0);
            continue;
        };
        let nodes = &fit.spline.nodes;
        let laps = if closed { (first as isize - nodes[0].first).div_euclid(samples) } else { 0 };
        let own = nodes.partition_point(|node| node.first <= first as isize - laps * samples)
            as isize
            - 1;
        let segment = |k: isize| fit.spline.segment(k.rem_euclid(count) as usize);
        let near = [0, -1, 1].map(|step| laps * count + own + step).into_iter();
        let near = near.map(|k| if closed { k } else { k.clamp(0, count - 1) });
        let feet = near.map(|k| (k, segment(k).nearest(junctions[junction], 1e-9)));
        let Some((k, foot)) = feet.min_by(|a, b| a.1.distance_sq.total_cmp(&b.1.distance_sq))
        else {
            continue;
        };
        let at = |t: f64| segment(k).eval(t);
        let t = [0.0, 1.0]
            .into_iter()
            .find(|&end| at(end).distance(at(foot.t)) < NODE_SNAP)
            .unwrap_or(foot.t);
        junctions[junction] = at(t);
        cuts.push((k as f64 + t).max(cuts.last().copied().unwrap_or(f64::MIN)));
    }
    let end = if closed { cuts[0] } else { 0.0 } + count as f64;
    cuts.iter_mut().for_each(|cut| *cut = cut.min(end));
    cuts.push(end);
    cuts
}

/// The pieces of a seam's curve between two of its cuts.
fn slice(curve: &[PathSeg], seam: usize, from: f64, to: f64) -> Vec<Cutting> {
    let piece = |k: isize| {
        let index = k.rem_euclid(curve.len() as isize) as usize;
        let span = ((from - k as f64).max(0.0), (to - k as f64).min(1.0));
        let (whole, mut segment) = (curve[index], curve[index].subsegment(span.0..span.1));
        if span.1 == 1.0 {
            // Evaluating at the end need not give the node to the last bit.
            let ends = [Some(segment.start()), Some(whole.end())];
            pin(std::iter::once(&mut segment), ends);
        }
        (span.1 - span.0 > 1e-9).then_some(Cutting { segment, source: (seam, index), span })
    };
    (from.floor() as isize..to.ceil() as isize).filter_map(piece).collect()
}

fn directed(pieces: &[Cutting], reversed: bool) -> impl Iterator<Item = Cutting> + '_ {
    (0..pieces.len()).map(move |i| match reversed {
        false => pieces[i],
        true => {
            let Cutting { segment, source, span } = pieces[pieces.len() - 1 - i];
            Cutting { segment: segment.reverse(), source, span: (span.1, span.0) }
        }
    })
}

/// Moves the two ends of some segments, each with its handle.
fn pin<'a>(
    mut segments: impl DoubleEndedIterator<Item = &'a mut PathSeg>,
    ends: [Option<Point>; 2],
) {
    fn start_at(segment: PathSeg, to: Point) -> PathSeg {
        match segment {
            PathSeg::Line(line) => PathSeg::Line(kurbo::Line::new(to, line.p1)),
            curve => {
                let cubic = curve.to_cubic();
                PathSeg::Cubic(kurbo::CubicBez { p0: to, p1: cubic.p1 + (to - cubic.p0), ..cubic })
            }
        }
    }
    let (Some(first), [Some(start), Some(end)]) = (segments.next(), ends) else { return };
    *first = start_at(*first, start);
    let last = segments.next_back().unwrap_or(first);
    *last = start_at(last.reverse(), end).reverse();
}

/// Adds segments that end where they start to a path, as a subpath, if they enclose anything.
pub(super) fn close(path: &mut BezPath, segments: impl Iterator<Item = PathSeg>) {
    let mut segments: Vec<PathSeg> = segments.collect();
    if segments.len() < 3 && segments.iter().all(|segment| matches!(segment, PathSeg::Line(_))) {
        return;
    }
    path.move_to(segments[0].start());
    segments.pop_if(|last| matches!(last, PathSeg::Line(_)));
    path.extend(segments.iter().map(PathSeg::as_path_el));
    path.close_path();
}
