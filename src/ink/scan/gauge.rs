//! Measures the main ink along some rows and columns. Every length of the later steps is stated in
//! its blur and its stroke width.

use std::ops::Range;

use image::GrayImage;
use imageproc::contrast::otsu_level;
use rayon::prelude::*;

use crate::image::{Plane, pixel_noise, quantile, sample};
use crate::ink::polarity::LEAST_CONTRAST;

/// Rows, and as many columns, that are searched at first; also the fewest edges that will do.
const LINES: usize = 48;

/// Pixels of line that are worth handing to another thread.
const SHARE: usize = 1 << 14;

/// The blur in pixels that smoothing gives an exact edge.
const LEAST_BLUR: f32 = 0.8;

/// No camera has less noise, in levels, and less blur, in pixels, than this.
const PAINTED: (f32, f32) = (0.3, 0.93);

pub(super) struct ScanGauge {
    /// Standard deviation of an edge's slope across it, in pixels, after one smoothing.
    pub blur: f32,
    /// The usual width of a stroke, in pixels.
    pub stroke: f32,
    /// The usual height of an edge, in levels.
    pub contrast: f32,
    /// Standard deviation of bare paper, in levels.
    pub noise: f32,
    /// Whether the paper has no noise and the edges no blur, as only a computer paints them.
    pub is_painted: bool,
    /// Where the lines enter the ink.
    pub entries: Vec<Transect>,
}

/// A row or a column, and the pixel along it at the dark end of an edge.
#[derive(Clone, Copy)]
pub(super) struct Transect {
    pub upright: bool,
    pub line: usize,
    pub foot: usize,
}

/// A stretch of a line along which the level only rises or only falls.
#[derive(Clone, Copy)]
struct Ramp {
    /// The steepest slope, in levels a pixel, and the cosine of its angle to the line.
    slope: f32,
    cosine: f32,
    /// The levels that it spans while it has a quarter of that slope.
    height: f32,
    crossing: Transect,
    /// The place of that slope along the line.
    place: f32,
    rises: bool,
}

impl ScanGauge {
    /// `None` if nothing stands out from the noise.
    pub fn of(grey: &Plane) -> Option<Self> {
        let noise = pixel_noise(grey);
        // Smoothing leaves 3/8 of the noise, so its edges seldom span three times this.
        let least = (3.0 * noise).max(LEAST_CONTRAST.into());
        let (mut lines, mut edges) = (LINES, Vec::<Ramp>::new());
        // A sparse page needs a closer search.
        while edges.len() < LINES && (lines == LINES || lines < 4 * grey.width.max(grey.height)) {
            let rows = sample(grey.height, lines).map(|y| (false, y));
            let all: Vec<_> = rows.chain(sample(grey.width, lines).map(|x| (true, x))).collect();
            let share = SHARE.div_ceil(grey.width.max(grey.height));
            let crossed = |&(upright, line): &(bool, usize)| cross(grey, upright, line, least);
            edges = all.par_iter().with_min_len(share).map(crossed).collect::<Vec<_>>().concat();
            lines *= 4;
        }
        // A glint or a blot is steeper than the ink, and has few edges.
        let few = (16.0 / edges.len() as f32).min(0.04);
        let steepest = quantile(edges.iter().map(|edge| edge.slope), 1.0 - few)?;
        let rank = |edge: &Ramp| (255.0 * edge.slope / steepest) as u8;
        let ranks = GrayImage::from_raw(edges.len() as u32, 1, edges.iter().map(rank).collect())?;
        let weak = otsu_level(&ranks);
        // With one ink and no noise, Otsu's level would part the edges of one stroke.
        edges.retain(|edge| rank(edge) > weak.min(128));
        // Nine tenths of a blurred step lie where it has a quarter of its slope: 0.9 σ √(2π) of it.
        let square = edges.iter().filter(|edge| edge.cosine > 0.7);
        let blurs = square.map(|edge| edge.height / edge.slope / 2.27);
        let [sharpest, blur] =
            [0.25, 0.5].map(|share| quantile(blurs.clone(), share).unwrap_or(0.0).max(LEAST_BLUR));
        let sides = edges.iter().zip(edges.iter().skip(1)).filter(|(a, b)| !a.rises && b.rises);
        let sides = sides.filter(|(a, b)| a.crossing.line == b.crossing.line && a.place < b.place);
        let stroke = quantile(sides.map(|(a, b)| (b.place - a.place) * b.cosine), 0.5);
        Some(Self {
            blur,
            stroke: stroke.unwrap_or_default().max(2.0 * blur),
            contrast: quantile(edges.iter().map(|edge| edge.height / 0.9), 0.5)?,
            noise,
            is_painted: noise < PAINTED.0 && sharpest < PAINTED.1,
            entries: edges.iter().filter(|edge| !edge.rises).map(|edge| edge.crossing).collect(),
        })
    }

    /// Pixels from an edge to where the ink and the paper are within 1% of their full levels.
    pub fn reach(&self) -> usize {
        (2.3 * self.blur).round() as usize
    }
}

impl Transect {
    /// The pixel at a place along the line and some way to one side.
    pub fn place(self, along: isize, aside: isize) -> (isize, isize) {
        let across = self.line as isize + aside;
        if self.upright { (across, along) } else { (along, across) }
    }

    #[inline]
    pub fn at(self, plane: &Plane, along: isize, aside: isize) -> f32 {
        let (x, y) = self.place(along, aside);
        plane.at(x, y).into()
    }

    pub fn read(self, plane: &Plane, along: usize) -> f32 {
        self.at(plane, along as isize, 0)
    }

    /// The slope along the line and across it, in levels a pixel, between pixels `i - 1` and `i`.
    pub fn slope(self, plane: &Plane, i: usize) -> (f32, f32) {
        let at = |along: isize, aside: isize| self.at(plane, i as isize + along, aside);
        let along = (-1..=1).map(|aside| at(0, aside) - at(-1, aside)).sum::<f32>() / 3.0;
        (along, (at(0, 1) + at(-1, 1) - at(0, -1) - at(-1, -1)) / 4.0)
    }
}

/// The edges of over `least` levels along a row or an upright line, after smoothing.
fn cross(grey: &Plane, upright: bool, at: usize, least: f32) -> Vec<Ramp> {
    crate::watch::check();
    let line = Transect { upright, line: at, foot: 0 };
    let weighed = |a: u8, b: u8, c: u8| i16::from(a) + 2 * i16::from(b) + i16::from(c);
    let mut raw = vec![0];
    if upright {
        let (left, right) = (at.saturating_sub(1), (at + 1).min(grey.width - 1));
        let rows = grey.data.chunks_exact(grey.width);
        raw.extend(rows.map(|row| weighed(row[left], row[at], row[right])));
    } else {
        let [a, b, c] = grey.rows_around(at);
        raw.extend(a.iter().zip(b).zip(c).map(|((&a, &b), &c)| weighed(a, b, c)));
    }
    raw[0] = raw[1];
    raw.push(raw[raw.len() - 1]);
    // In sixteenths of a level.
    let steps: Vec<i16> =
        raw.windows(4).map(|near| near[3] + near[2] - near[1] - near[0]).collect();
    let sideways = |i: usize| {
        let at =
            |k: isize| (line.at(grey, i as isize + k, 1) - line.at(grey, i as isize + k, -1)) / 2.5;
        (at(-1) + 2.0 * at(0) + at(1)) / 4.0
    };
    // The runs of one sign that rise or fall far enough in all. Most are noise, and a branch on each
    // would be mispredicted.
    let (mut runs, mut start, mut sum) = (Vec::new(), 0, 0);
    let enough = (16.0 * least) as i32;
    for (i, &step) in steps.iter().chain(&[0]).enumerate() {
        let ends = i32::from(step.signum()) * sum <= 0;
        if std::hint::select_unpredictable(ends, sum.abs(), 0) > enough {
            runs.push(start..i);
        }
        (start, sum) = std::hint::select_unpredictable(ends, (i, 0), (start, sum));
        sum += i32::from(step);
    }
    let ramp = |run: Range<usize>| {
        let sizes = steps[run.clone()].iter().map(|step| f32::from(step.abs()) / 16.0);
        let (k, along) =
            sizes.clone().enumerate().fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
        let height: f32 = sizes.filter(|&size| 4.0 * size > along).sum();
        let (i, rises) = (run.start + k, steps[run.start] > 0);
        (height > least).then(|| {
            let slope = along.hypot((sideways(i) + sideways(i + 1)) / 2.0);
            let crossing = Transect { foot: if rises { run.start } else { run.end }, ..line };
            Ramp { slope, cosine: along / slope, height, crossing, place: i as f32, rises }
        })
    };
    runs.into_iter().filter_map(ramp).collect()
}
