//! The straight strokes that fit in a part's ink.

use kurbo::{Affine, Point, Vec2};

use crate::font::outline::boundary::{Cell, centre, links, moved, point};
use crate::font::outline::character::Design;
use crate::font::outline::priors::{PEN, PartPriors, SQUARE_FROM};
use crate::image::Bits;

/// A set of ink pixels and of the links between them, a bit for each.
pub(super) type Mask = u128;

/// The widths that a slanted bar may have, in pixels.
const WIDTHS: [f64; 2] = [0.78, 1.06];

/// The least slope of a slanted bar from the vertical, and from the horizontal. A single step in a
/// longer stroke is the start of a curve, or of another stroke.
const LEAST_SLOPE: [f64; 2] = [1.0 / 6.5, 1.0 / 3.5];

/// The longest run beside a lone step to a single pixel, for the same reason.
const LONGEST_TREAD: usize = 3;

/// Places at which a centre line is tried across each end pixel.
const PLACES: i32 = 24;

/// Costs, where a bar costs 1: a slanted bar; a square pixel of mean distance from the centres that
/// it stands for; a square pixel of difference from the pen; and a pixel past the frame.
const SLANTED: f64 = 0.2;
const ERROR: f64 = 1.0;
const UNEVEN: f64 = 6.0;
const OVERHANG: f64 = 0.5;

/// The cost of a short horizontal bar inside a letter. It is more often where slanted strokes meet.
const RUNG: f64 = 0.7;

/// What each pixel of a bar's length takes off its cost, so that bars run on into each other.
const LENGTH: f64 = 0.02;

/// A part's pixels, numbered.
pub(super) struct Pixels {
    cells: Vec<Cell>,
    /// The pairs of pixels that touch only at a corner.
    links: Vec<Mask>,
}

impl Pixels {
    /// `None` if there are too many, or if the ink is solid somewhere.
    pub fn new(bits: &Bits) -> Option<Self> {
        let (width, height) = (bits.width() as i32, bits.height() as i32);
        let grid = (0..height).flat_map(|y| (0..width).map(move |x| [x, y]));
        let cells: Vec<Cell> = grid.filter(|&[x, y]| bits.get(x, y)).collect();
        let links: Vec<[Cell; 2]> = links(bits).map(|(_, pixels)| pixels).collect();
        let solid = |&[x, y]: &Cell| {
            [-1, 1].iter().all(|by| bits.get(x + by, y) && bits.get(x, y + by))
                && [-1, 1].iter().any(|by| bits.get(x + by, y - 1) || bits.get(x + by, y + 1))
        };
        if cells.len() + links.len() >= Mask::BITS as usize || cells.iter().any(solid) {
            return None;
        }
        let mut pixels = Self { cells, links: Vec::new() };
        pixels.links = links.iter().map(|&[a, b]| pixels.bit(a) | pixels.bit(b)).collect();
        Some(pixels)
    }

    /// The set of one pixel, which is empty if that is paper.
    pub fn bit(&self, [x, y]: Cell) -> Mask {
        self.cells.binary_search_by_key(&[y, x], |&[x, y]| [y, x]).map_or(0, |index| 1 << index)
    }

    /// The pixels that a stroke runs into at a pixel, heading in a direction: that one and those
    /// beside it that lie ahead.
    pub fn ahead(&self, pixel: Cell, direction: Vec2) -> Mask {
        let steps = [[-1, 0], [1, 0], [0, -1], [0, 1]].into_iter();
        let ahead = steps.filter(|&step| point(step).to_vec2().dot(direction) > 0.0);
        ahead.fold(self.bit(pixel), |mask, step| mask | self.bit(moved(pixel, step, 1)))
    }

    pub fn ink(&self) -> Mask {
        (1 << self.cells.len()) - 1
    }

    pub fn all(&self) -> Mask {
        self.with_links(self.ink())
    }

    fn with_links(&self, pixels: Mask) -> Mask {
        let inside = self.links.iter().enumerate().filter(|(_, link)| pixels & **link == **link);
        inside.fold(pixels, |mask, (index, _)| mask | 1 << (self.cells.len() + index))
    }
}

/// A straight stroke.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bar {
    /// Its first and last pixels.
    pub ends: [Cell; 2],
    /// A point of its centre line, and that line's direction from the first end to the last.
    pub through: Point,
    pub direction: Vec2,
    pub width: f64,
    pub covers: Mask,
    pub cost: f64,
}

impl Bar {
    pub fn is_axis_aligned(&self) -> bool {
        self.direction.x == 0.0 || self.direction.y == 0.0
    }

    /// Whether it crosses another bar or runs into it.
    pub fn reaches(&self, other: &Self, pixels: &Pixels) -> bool {
        let [back, on] = [(0, -1.0), (1, 1.0)]
            .map(|(end, way)| pixels.ahead(self.ends[end], self.direction * way));
        (self.covers | back | on) & other.covers != 0
    }

    /// The bar's image under a symmetry of the pixels.
    pub fn mapped(&self, map: Affine, pixels: &Pixels) -> Self {
        let image = |cell: Cell| {
            let Point { x, y } = (map * centre(cell)).floor();
            [x as i32, y as i32]
        };
        let covered = pixels.cells.iter().filter(|&&cell| self.covers & pixels.bit(cell) != 0);
        Self {
            ends: self.ends.map(image),
            through: map * self.through,
            direction: (map.with_translation(Vec2::ZERO) * self.direction.to_point()).to_vec2(),
            covers: pixels
                .with_links(covered.fold(0, |mask, &cell| mask | pixels.bit(image(cell)))),
            ..*self
        }
    }
}

/// For each two ink pixels, the best bars from one to the other.
pub(super) fn candidates(pixels: &Pixels, priors: &PartPriors) -> Vec<Bar> {
    let cells = &pixels.cells;
    let pairs = (0..cells.len()).flat_map(|j| (0..j).map(move |i| [cells[i], cells[j]]));
    pairs.filter_map(|ends| Span::new(pixels, ends)).flat_map(|span| span.bars(priors)).collect()
}

/// The rows between two pixels. For a bar that is nearer horizontal they are the picture's columns.
struct Span<'a> {
    pixels: &'a Pixels,
    transposed: bool,
    /// The two pixels, as a place in a row and a row, with the rows rising.
    ends: [Cell; 2],
    /// For each row, the first and last pixels of the ink that the bar runs through.
    runs: Vec<[i32; 2]>,
}

impl<'a> Span<'a> {
    fn new(pixels: &'a Pixels, ends: [Cell; 2]) -> Option<Self> {
        let transposed = (ends[0][0] - ends[1][0]).abs() > (ends[0][1] - ends[1][1]).abs();
        let mut span = Self { pixels, transposed, ends, runs: Vec::new() };
        span.ends = ends.map(|end| span.turned(end));
        span.ends.sort_unstable_by_key(|end| end[1]);
        let [[x0, y0], [x1, y1]] = span.ends;
        for y in y0..=y1 {
            let ink = |x: &i32| pixels.bit(span.turned([*x, y])) != 0;
            let chord = f64::from(x0) + f64::from((x1 - x0) * (y - y0)) / f64::from(y1 - y0);
            let x = [chord.round(), chord.floor(), chord.ceil()]
                .map(|x| x as i32)
                .into_iter()
                .find(ink)?;
            let run =
                [-1, 1].map(|way| (0..).map(|by| x + way * by).take_while(ink).last().unwrap_or(x));
            span.runs.push(run);
        }
        Some(span)
    }

    fn turned<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.transposed { [y, x] } else { [x, y] }
    }

    /// Whether it leads from a straight run to a single pixel beside that, as round a shoulder: the
    /// run is long, or the pixel starts a run at right angles to it.
    fn is_hooked(&self) -> bool {
        let [first, last] = self.ends;
        let run = |[x, y]: Cell, [dx, dy]: Cell| {
            (0..)
                .take_while(|by| self.pixels.bit(self.turned([x + by * dx, y + by * dy])) != 0)
                .count()
        };
        let hook = |single: Cell, tread: Cell| {
            let [across, along] = [0, 1].map(|axis| (single[axis] - tread[axis]).signum());
            let length = run(tread, [0, 1]) + run(tread, [0, -1]) - 1;
            let turns = length >= LONGEST_TREAD && run(single, [across, 0]) > 1;
            run(single, [0, -along]) == 1 && (length > LONGEST_TREAD || turns)
        };
        (last[0] - first[0]).abs() == 1
            && self.runs.len() > 2
            && (hook(first, last) || hook(last, first))
    }

    /// The cheapest bar, or that for each set of pixels. Places are measured from the centre of the
    /// first column.
    fn bars(&self, priors: &PartPriors) -> Vec<Bar> {
        let [[x0, _], [x1, _]] = self.ends;
        let letter = priors.design() == Design::Angular;
        if x0 == x1 {
            let inner = x0 > 0 && f64::from(x0 + 1) < priors.frame.y1;
            let rung = letter && self.transposed && inner && self.runs.len() <= LONGEST_TREAD;
            return vec![self.bar(
                f64::from(x0),
                0.0,
                (0.5, if rung { RUNG } else { 0.0 }),
                priors,
            )];
        } else if self.is_hooked() {
            return Vec::new();
        }
        let rows = (self.runs.len() - 1) as f64;
        let places = |x: i32| {
            (0..=PLACES).map(move |i| f64::from(x) - 0.5 + f64::from(i) / f64::from(PLACES))
        };
        let lines =
            places(x0).flat_map(|from| places(x1).map(move |to| (from, (to - from) / rows)));
        let fits = lines
            .filter_map(|(start, slope)| Some((start, slope, self.fit(start, slope, priors)?)));
        let bar = |(start, slope, fit)| self.bar(start, slope, fit, priors);
        // A letter's strokes may lean to share the pixels where they meet. A sign's run as drawn.
        if !letter || self.runs.len() <= LONGEST_TREAD {
            let cost = |&(_, _, (_, cost)): &(f64, f64, (f64, f64))| self.whole_cost(cost);
            return fits.min_by(|a, b| cost(a).total_cmp(&cost(b))).map(bar).into_iter().collect();
        }
        let mut bars: Vec<Bar> = Vec::new();
        for bar in fits.map(bar) {
            match bars.binary_search_by_key(&bar.covers, |known| known.covers) {
                Ok(index) if bar.cost < bars[index].cost => bars[index] = bar,
                Ok(_) => {}
                Err(index) => bars.insert(index, bar),
            }
        }
        bars
    }

    /// The cost of a bar whose fit has some cost.
    fn whole_cost(&self, fit: f64) -> f64 {
        1.0 + fit - (LENGTH * (self.runs.len() - 1) as f64).min(0.5)
    }

    /// The bar on a centre line, with its half width along a row and its cost.
    fn bar(&self, start: f64, slope: f64, (half, cost): (f64, f64), priors: &PartPriors) -> Bar {
        let y0 = self.ends[0][1];
        let mut covers = 0;
        for (row, run) in (0..).zip(&self.runs) {
            let middle = start + slope * f64::from(row);
            let inside = (run[0]..=run[1])
                .filter(|&x| (f64::from(x) - middle).abs() <= half - priors.margin);
            covers |= inside.fold(0, |mask, x| mask | self.pixels.bit(self.turned([x, y0 + row])));
        }
        let [through, direction] =
            [[start + 0.5, f64::from(y0) + 0.5], [slope, 1.0]].map(|v| self.turned(v));
        Bar {
            ends: self.ends.map(|end| self.turned(end)),
            through: Point::new(through[0], through[1]),
            direction: Vec2::new(direction[0], direction[1]).normalize(),
            width: 2.0 * half / slope.hypot(1.0),
            covers: self.pixels.with_links(covers),
            cost: self.whole_cost(cost),
        }
    }

    /// The half width along a row and the cost of a bar on a centre line, if one covers a centre of
    /// ink in each row and none of paper.
    fn fit(&self, start: f64, slope: f64, priors: &PartPriors) -> Option<(f64, f64)> {
        let stretch = (1.0 + slope * slope).sqrt() / 2.0;
        let [mut least, mut most] = WIDTHS.map(|width| width * stretch);
        let (mut error, margin) = (0.0, 2.2 * stretch * priors.margin);
        for (row, run) in (0..).zip(&self.runs) {
            let (middle, [first, last]) = (start + slope * f64::from(row), run.map(f64::from));
            let miss = (middle - f64::from((middle + 0.5) as i32).clamp(first, last)).abs();
            least = least.max(miss + margin);
            most = most.min((middle - first).min(last - middle) + 1.0 - margin);
            if least > most || slope.abs() < LEAST_SLOPE[usize::from(self.transposed)] {
                return None;
            }
            // Two pixels side by side at an end stand for two strokes that meet between them.
            let paired = last - first == 1.0 && (row == 0 || row as usize == self.runs.len() - 1);
            error += if paired { middle - first - 0.5 } else { miss }.powi(2);
        }
        let (rows, half) = (self.runs.len() as f64, (PEN * stretch).clamp(least, most));
        let frame = priors.frame;
        let [low, high] = if self.transposed { [frame.y0, frame.y1] } else { [frame.x0, frame.x1] };
        let overhang = [-0.5, rows - 0.5].map(|row| {
            let middle = start + 0.5 + slope * row;
            (low - (middle - half)).max(middle + half - high).max(0.0)
        });
        // A stroke near the diagonal is cut square, and then stays inside.
        let overhang = if slope.abs() < SQUARE_FROM[usize::from(self.transposed)] {
            overhang[0] + overhang[1]
        } else {
            0.0
        };
        let uneven = (half / stretch - PEN).powi(2);
        Some((half, SLANTED + ERROR * error / rows + UNEVEN * uneven + OVERHANG * overhang))
    }
}
