//! Finds a page's lines of type, their baselines and the height of their letters.
//!
//! Ink that is smeared along the lines has a ridge through each, whether its letters touch or break
//! and however the page curls. The baseline is where most columns of ink end below that ridge.

use std::ops::Range;

use kurbo::{Affine, Point, Vec2};

use super::course::Course;
use super::patch::{Frame, Patch};
use super::skew::Lettering;
use crate::image::{quantile, sample};

/// Letters of fewer pixels than this cannot be told apart.
pub(super) const LEAST_HEIGHT: f64 = 5.0;

/// The gaps that are tried as gutters. A page has about as many.
const TRIED_GAPS: usize = 500;

/// The cells in which ink is gathered, as a width and a height in letters.
const CELL: (f64, f64) = (2.0, 0.33);

/// The share of the usual ridge's ink under which a ridge is a speck's or an accent's.
const FAINTEST: f32 = 0.12;

/// In letters: the nearest that two ridges lie, and the farthest that one moves from cell to cell.
const APART: (f64, f64) = (1.0, 0.6);

/// The space between two columns of text is at least this many letters wide and this many lines long.
const GUTTER: (f64, usize) = (0.9, 6);

/// The lines of a page, in pixels that are turned so that the lines run along x.
pub(super) struct Layout {
    /// From those pixels to the page's.
    pub to_page: Affine,
    /// From the top down, a column at a time.
    pub rows: Vec<Row>,
    /// How high above the baseline most ink ends: the x-height, unless the page is in capitals.
    pub height: f64,
}

#[derive(Clone)]
pub(super) struct Row {
    pub baseline: Course,
    pub span: Range<f64>,
}

/// The highest and the lowest ink in one column of pixels of a line.
#[derive(Clone, Copy)]
struct Extent {
    x: f64,
    top: f64,
    bottom: f64,
}

impl Layout {
    pub fn of(lettering: &Lettering, angle: f64) -> Option<Self> {
        let size = Some(lettering.size).filter(|&size| size >= LEAST_HEIGHT)?;
        let mut points = lettering.points.clone();
        points.sort_unstable_by(|a, b| a[1].total_cmp(&b[1]));
        let ridges = ridges(&points, size)?;
        let lines: Vec<_> = ridges
            .iter()
            .map(|ridge| (ridge, extents(&points, ridge, room(ridge, &ridges, size))))
            .collect();
        let gutters = gutters(&lines.iter().map(|line| &line.1[..]).collect::<Vec<_>>(), size);
        let (mut rows, mut heights) = (Vec::new(), Vec::new());
        for (ridge, extents) in &lines {
            let column = |extent: &Extent| gutters.partition_point(|&x| x < extent.x);
            let is_joined =
                |a: &Extent, b: &Extent| column(a) == column(b) || b.x - a.x < GUTTER.0 * size;
            for part in extents.chunk_by(is_joined) {
                let row = Row::along(ridge, part, size);
                heights.extend(part.iter().map(|ink| row.baseline.at(ink.x) - ink.top));
                rows.push((column(&part[0]), ridge.at(part[part.len() / 2].x), row));
            }
        }
        rows.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        heights.retain(|&height| height > 0.45 * size);
        let (commonest, count) = mode(&heights, 0.05 * size)?;
        // Where capitals are as common as small letters, the x-height is the lower of two peaks.
        heights.retain(|height| (0.58..0.82).contains(&(height / commonest)));
        let lower = mode(&heights, 0.05 * size).filter(|lower| 2 * lower.1 > count);
        let (rows, to_page) = (rows.into_iter().map(|row| row.2).collect(), Affine::rotate(angle));
        Some(Self { to_page, rows, height: lower.map_or(commonest, |lower| lower.0) })
    }
}

impl Row {
    fn along(ridge: &Course, extents: &[Extent], size: f64) -> Self {
        let span = extents[0].x - 1.0..extents[extents.len() - 1].x + 1.0;
        let feet: Vec<_> = extents.iter().map(|ink| Point::new(ink.x, ink.bottom)).collect();
        let depths: Vec<_> = feet.iter().map(|foot| foot.y - ridge.at(foot.x)).collect();
        let below: Vec<_> = depths.iter().copied().filter(|&depth| depth > 0.15 * size).collect();
        let depth = mode(&below, 0.08 * size).map_or(size / 2.0, |mode| mode.0);
        let baseline = ridge
            .clone()
            .lowered(depth)
            .fitted(&feet, [0.3, 0.25, 0.2, 0.15, 0.1].map(|d| d * size));
        Self { baseline, span }
    }
}

/// The mean of the most values that lie within a distance of one point, and their number.
fn mode(values: &[f64], distance: f64) -> Option<(f64, usize)> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let window =
        |start: usize| start..sorted.partition_point(|&v| v <= sorted[start] + 2.0 * distance);
    let best = &sorted[(0..sorted.len()).map(window).max_by_key(Range::len)?];
    Some((best.iter().sum::<f64>() / best.len() as f64, best.len()))
}

/// The course of the middle of each line.
fn ridges(points: &[[f32; 2]], size: f64) -> Option<Vec<Course>> {
    let cell = Vec2::new(CELL.0, CELL.1) * size;
    let place = |&[x, y]: &[f32; 2]| {
        ((f64::from(x) / cell.x).floor() as i32, (f64::from(y) / cell.y).floor() as i32)
    };
    let one = |(x, y)| Frame { left: x, top: y, right: x + 1, bottom: y + 1 };
    let frame = points.iter().map(place).map(one).reduce(Frame::union)?.grown(1);
    let mut ink = Patch::new(frame);
    for (x, y) in points.iter().map(place) {
        ink.values[(y - frame.top) as usize * frame.width() + (x - frame.left) as usize] += 1.0;
    }
    let smeared = ink.blurred(1.1);
    let apart = (APART.0 / CELL.1).round() as i32;
    let is_peak = |&(x, y, value): &(i32, i32, f32)| {
        let is_over = |k: i32| value > smeared.at(x, y - k) && value >= smeared.at(x, y + k);
        (1..=apart).all(is_over) && (-2..=2).any(|k| ink.at(x, y + k) > 0.0)
    };
    let mut peaks: Vec<_> = smeared.pixels().filter(is_peak).collect();
    let least = FAINTEST * quantile(peaks.iter().map(|peak| peak.2), 0.75)?;
    peaks.retain(|peak| peak.2 > least);
    peaks.sort_by_key(|peak| peak.0);

    let mut tracks: Vec<Vec<Point>> = Vec::new();
    for (x, y, value) in peaks {
        let (above, below) = (smeared.at(x, y - 1), smeared.at(x, y + 1));
        let between = 0.5 * (above - below) / (above + below - 2.0 * value);
        let at = Point::new(
            (f64::from(x) + 0.5) * cell.x,
            (f64::from(y as f32 + between) + 0.5) * cell.y,
        );
        let off = |track: &Vec<Point>| {
            let recent = &track[track.len().saturating_sub(3)..];
            (recent.iter().map(|point| point.y).sum::<f64>() / recent.len() as f64 - at.y).abs()
        };
        let open = tracks.iter_mut().filter(|track| off(track) < APART.1 * size);
        match open.max_by_key(|track| track.len()) {
            Some(track) => track.push(at),
            None => tracks.push(vec![at]),
        }
    }
    let course = |track: &Vec<Point>| {
        let span = (track[0].x - cell.x, track[track.len() - 1].x + cell.x);
        // The ridge of a line of capitals wanders between their heads and their feet, so it is held stiff.
        let stiff = Course::level(track[0].y, span, 3.0 * size).fitted(track, [1e3 * size, size]);
        let along: Vec<_> =
            track.iter().map(|point| Point::new(point.x, stiff.at(point.x))).collect();
        Course::level(track[0].y, span, size).fitted(&along, [1e3 * size])
    };
    Some(tracks.iter().map(course).collect())
}

/// How far from a ridge the ink is its line's: a little over a letter, or halfway to the next line.
fn room(ridge: &Course, all: &[Course], size: f64) -> f64 {
    let (own, long) = (ridge.span(), 4.0 * CELL.0 * size);
    let gap = |other: &Course| {
        let (start, end) = (own.start.max(other.span().start), own.end.min(other.span().end));
        (end - start > long)
            .then(|| (other.at(start.midpoint(end)) - ridge.at(start.midpoint(end))).abs())
    };
    all.iter()
        .filter_map(gap)
        .filter(|&gap| gap > APART.0 * size)
        .fold(1.15 * size, |room, gap| room.min(gap / 2.0))
}

/// The columns of pixels that have ink within `reach` of a ridge. `points` are sorted by y.
fn extents(points: &[[f32; 2]], ridge: &Course, reach: f64) -> Vec<Extent> {
    let (span, (high, low)) = (ridge.span(), ridge.extremes());
    let start = span.start.floor();
    let first = points.partition_point(|point| f64::from(point[1]) < high - reach);
    let near = points[first..].iter().take_while(|point| f64::from(point[1]) < low + reach);
    let mut columns: Vec<Option<Extent>> = vec![None; (span.end - start) as usize + 1];
    for (x, y) in near.map(|&[x, y]| (f64::from(x), f64::from(y))) {
        if span.contains(&x) && (y - ridge.at(x)).abs() < reach {
            let own = Extent { x: x.floor() + 0.5, top: y - 0.5, bottom: y + 0.5 };
            let column = columns[(x - start) as usize].get_or_insert(own);
            column.bottom = own.bottom;
        }
    }
    columns.into_iter().flatten().collect()
}

/// The x of each space between columns of text: where many lines have a gap, and few have ink.
fn gutters(lines: &[&[Extent]], size: f64) -> Vec<f64> {
    let pairs = lines.iter().flat_map(|line| line.windows(2));
    let gaps: Vec<_> = pairs
        .map(|pair| pair[0].x..pair[1].x)
        .filter(|gap| gap.end - gap.start > GUTTER.0 * size)
        .collect();
    let half = GUTTER.0 * size / 2.0;
    let is_gutter = |&x: &f64| {
        let open = gaps.iter().filter(|gap| gap.start <= x - half && x + half <= gap.end).count();
        let spans = |line: &&&[Extent]| {
            line.first().zip(line.last()).is_some_and(|(a, b)| a.x < x && x < b.x)
        };
        open >= GUTTER.1 && 5 * open >= 4 * lines.iter().filter(spans).count()
    };
    let mut gutters: Vec<f64> = sample(gaps.len(), TRIED_GAPS)
        .map(|k| gaps[k].end - half - 0.5)
        .filter(is_gutter)
        .collect();
    gutters.sort_unstable_by(f64::total_cmp);
    gutters.dedup_by(|next, kept| *next - *kept < 2.0 * size);
    gutters
}
