//! Finds where a sample of rows and columns cross the main ink.

use std::ops::Range;

use super::Scan;
use crate::image::{quantile, sample};

/// Rows, and as many columns, that are searched for strokes at first.
const LINES: usize = 40;

/// A row or a column.
#[derive(Clone, Copy)]
pub(super) struct Line {
    upright: bool,
    at: usize,
}

/// Where a line crosses ink.
pub(super) struct Crossing {
    pub line: Line,
    pub run: Range<usize>,
    /// The stretch around it that is nearer to this ink than to other ink.
    pub room: Range<usize>,
    /// The greatest smoothed darkness on it.
    pub peak: f32,
}

/// The crossings, and the smoothed darkness that most reach. `None` if nothing stands out from the
/// grain.
pub(super) fn of_main_ink(scan: &Scan) -> Option<(Vec<Crossing>, f32)> {
    let least = scan.least_depth();
    let lines = |most: usize| {
        let rows = sample(scan.grey.height, most).map(|at| Line { upright: false, at });
        rows.chain(sample(scan.grey.width, most).map(|at| Line { upright: true, at }))
    };
    let find = |most: usize, floor: f32| {
        let mut found = Vec::new();
        lines(most).for_each(|line| line.cross(scan, least, floor, &mut found));
        found
    };
    let (mut most, mut crossings) = (LINES, find(LINES, 0.0));
    if f32::from(scan.depth.extremes().1) <= least {
        return None;
    }
    // A sparse page needs a closer search.
    while crossings.len() < LINES && most < scan.grey.width.max(scan.grey.height) {
        most *= 4;
        crossings = find(most, 0.0);
    }
    let mut peaks: Vec<f32> = crossings.iter().map(|crossing| crossing.peak).collect();
    // Specks of grain may outnumber the strokes.
    let strongest = quantile(&mut peaks, 0.98)?;
    peaks.retain(|&peak| peak > 0.25 * strongest);
    let top = quantile(&mut peaks, 0.8)?;
    let mut crossings = find(most, 0.45 * top);
    crossings.retain(|crossing| (0.7 * top..1.25 * top).contains(&crossing.peak));
    Some((crossings, top))
}

impl Line {
    pub fn place(self, i: usize) -> (usize, usize) {
        if self.upright { (self.at, i) } else { (i, self.at) }
    }

    /// Adds the runs that are over `least` levels deep and over `floor` in darkness.
    fn cross(self, scan: &Scan, least: f32, floor: f32, found: &mut Vec<Crossing>) {
        let (width, height) = (scan.grey.width, scan.grey.height);
        let (length, first) = (if self.upright { height } else { width }, found.len());
        let (start, step) = if self.upright { (self.at, width) } else { (self.at * width, 1) };
        let (depths, papers, least) = (&*scan.depth.data, &*scan.paper.data, least as u8);
        let mut end = usize::MAX;
        for i in (0..length).filter(|i| depths[start + i * step] > least) {
            let peak = f32::from(depths[start + i * step]) / f32::from(papers[start + i * step]);
            if peak <= floor {
                continue;
            }
            match found[first..].last_mut() {
                Some(last) if end == i => (last.run.end, last.peak) = (i + 1, last.peak.max(peak)),
                last => {
                    let from = last.map_or(0, |last| {
                        last.room.end = last.run.end + (i - last.run.end) / 3;
                        i - (i - last.run.end) / 3
                    });
                    found.push(Crossing { line: self, run: i..i + 1, room: from..length, peak });
                }
            }
            end = i + 1;
        }
    }

    /// The smoothed depth at a place along the line and some pixels to one side.
    pub fn depth(self, scan: &Scan, along: isize, across: isize) -> f32 {
        let across = self.at as isize + across;
        let (x, y) = if self.upright { (across, along) } else { (along, across) };
        f32::from(scan.depth.at(x, y))
    }

    /// The slope of the smoothed depth along the line and across it, in levels a pixel, between
    /// pixels `i - 1` and `i`.
    pub fn slope(self, scan: &Scan, i: usize) -> (f32, f32) {
        let depth = |along: isize, across: isize| self.depth(scan, i as isize + along, across);
        let along = (-1..=1).map(|across| depth(0, across) - depth(-1, across)).sum::<f32>() / 3.0;
        (along, (depth(0, 1) + depth(-1, 1) - depth(0, -1) - depth(-1, -1)) / 4.0)
    }
}
