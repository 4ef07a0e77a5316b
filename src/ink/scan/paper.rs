//! Measures the paper's brightness across the page.
//!
//! The lightest pixels of a small cell are paper, unless the cell lies in a solid area of ink.
//! A shadow darkens the cells gradually, whereas a solid is ringed by a cliff.

use std::ops::Range;

use super::surface::Surface;
use crate::image::{Plane, vectorized};

/// The side of a cell in pixels, at the least and at the most.
const CELL_SIDES: (usize, usize) = (8, 64);

/// A lone glyph of fewer pixels has cells of half the least side, so that some of them are bare.
const GLYPH_PIXELS: usize = 56 * 56;

/// Cells that an image is divided into, roughly, once they are over the least size.
const CELLS: usize = 12_000;

/// The least fall in brightness, as a share of the top, that can be the edge of a solid.
const CLIFF_HEIGHT: f32 = 0.13;

/// A cliff makes this share of its fall over four cells within two, and of that within one.
/// An even slope makes half.
const CLIFF_STEEPNESS: f32 = 0.72;

/// A fall of this share of the top is too much for a shadow's edge, even if it is spread.
const HIGH_CLIFF: f32 = 0.35;

/// Paper that dims by this share from one cell to the next is at the edge of a shadow.
const STEEP_SHADOW: f32 = 0.08;

/// A dark area is paper in a hard shadow, or a tinted panel, if this share of its cells bear marks.
const MARKED_SHARE: f32 = 0.04;

/// An area darker than this share of the brightest paper is ink, whatever its texture.
const DEEPEST_SHADOW: f32 = 0.3;

/// On a steep slope the paper keeps this share of the smooth surface's brightness.
const DEEPEST_DIP: f32 = 0.65;

/// Pixels within this share of a cell's lightest are its paper. The margin takes in the light halo
/// that a camera's sharpening puts round strokes, which would otherwise pass for the paper.
const PAPER_SPREAD: f32 = 0.12;

/// The weight of a cell that holds ink, beside a bare one. Blur and sharpening taint its paper,
/// the more the less of it there is.
const INKED_WEIGHT: f32 = 0.08;

/// A cell with less paper than this may hold only a gap between strokes.
const GAP_SHARE: f32 = 0.25;

/// Cells along the side of a tile. Shadows are followed only in the tiles that have any.
const TILE: usize = 12;

#[derive(Clone, Copy)]
struct Cell {
    /// The mean of the lighter pixels.
    bright: f32,
    /// The share of the pixels that those are.
    share: f32,
    /// From the darkest pixel to the lightest, after smoothing.
    range: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum Ground {
    Open,
    /// The top of a cliff.
    Brink,
    /// The face or the foot of a cliff.
    Rim,
    Solid,
    /// Paper at the foot of a cliff.
    Shaded,
}

struct Grid {
    side: usize,
    columns: usize,
    rows: usize,
    cells: Vec<Cell>,
    noise: f32,
}

/// The brightness that each pixel would have without ink. `noise` is in levels.
pub(super) fn brightness(grey: &Plane, smoothed: &Plane, noise: f32) -> Plane<'static> {
    let grid = vectorized(
        #[inline(always)]
        || Grid::new(grey, smoothed, noise),
    );
    let mut ground = grid.cliffs();
    grid.fill_solids(&mut ground);
    grid.discount_gaps(&mut ground);
    let weigh = |(cell, ground): (&Cell, &Ground)| match ground {
        Ground::Rim | Ground::Solid => (cell.bright, 0.0),
        _ => {
            let bare = 1.0 / (1.0 + (cell.range / (3.0 * noise + 4.0)).powi(4));
            (cell.bright, bare + INKED_WEIGHT * cell.share * (3.0 * cell.share).min(1.0))
        }
    };
    let samples: Vec<_> = grid.cells.iter().zip(&ground).map(weigh).collect();
    let surface = Surface::fit(grid.columns, &samples);
    let mut paper = surface.to_plane(grid.side, grey.width, grey.height);
    let steep = surface.steep_cells(STEEP_SHADOW);
    if steep.contains(&true) || ground.contains(&Ground::Shaded) {
        grid.follow_steps(&ground, &steep, smoothed, &mut paper);
    }
    paper
}

impl Grid {
    #[inline(always)]
    fn new(grey: &Plane, smoothed: &Plane, noise: f32) -> Self {
        let side = match grey.data.len() {
            ..GLYPH_PIXELS => CELL_SIDES.0 / 2,
            pixels => (pixels / CELLS).isqrt().clamp(CELL_SIDES.0, CELL_SIDES.1),
        };
        let (across, down) = (side.min(grey.width), side.min(grey.height));
        let (columns, rows) = (grey.width / across, grey.height / down);

        let mut cells = Vec::with_capacity(columns * rows);
        let width = columns * across;
        let [mut floors, mut lows, mut counts] = [(); 3].map(|()| vec![0u8; width]);
        let (mut sums, mut ranges) = (vec![0u16; width], vec![0; columns]);
        for top in (0..rows).map(|row| row * down) {
            floors.fill(0);
            lows.fill(255);
            for y in top..top + down {
                for ((high, low), &value) in floors.iter_mut().zip(&mut lows).zip(smoothed.row(y)) {
                    (*high, *low) = (value.max(*high), value.min(*low));
                }
            }
            for ((floors, lows), range) in
                floors.chunks_exact_mut(across).zip(lows.chunks_exact(across)).zip(&mut ranges)
            {
                let high = floors.iter().fold(0, |a, &b| b.max(a));
                *range = high - lows.iter().fold(255, |a, &b| b.min(a));
                let spread = (PAPER_SPREAD * f32::from(high)).max(4.0 * noise + 4.0);
                floors.fill(high.saturating_sub(spread as u8));
            }
            sums.fill(0);
            counts.fill(0);
            for y in top..top + down {
                let columns = sums.iter_mut().zip(&mut counts).zip(&floors).zip(grey.row(y));
                for (((sum, count), &floor), &value) in columns {
                    *sum += u16::from(if value >= floor { value } else { 0 });
                    *count += u8::from(value >= floor);
                }
            }
            cells.extend((0..width).step_by(across).zip(&ranges).map(|(x, &range)| {
                let sum: u32 = sums[x..x + across].iter().map(|&sum| u32::from(sum)).sum();
                let count: u32 = counts[x..x + across].iter().map(|&n| u32::from(n)).sum();
                Cell {
                    bright: if count > 0 { sum as f32 / count as f32 } else { floors[x].into() },
                    share: count as f32 / (across * down) as f32,
                    range: range.into(),
                }
            }));
        }
        Self { side, columns, rows, cells, noise }
    }

    fn least_fall(&self, top: f32) -> f32 {
        (CLIFF_HEIGHT * top).max(2.0 * self.noise + 4.0)
    }

    fn cliffs(&self) -> Vec<Ground> {
        let mut ground = vec![Ground::Open; self.cells.len()];
        let across = (0..self.rows).map(|row| (row * self.columns, 1, self.columns));
        let down = (0..self.columns).map(|column| (column, self.columns, self.rows));
        for (start, step, count) in across.chain(down) {
            for middle in 0..count {
                let place =
                    |by: isize| start + step * middle.saturating_add_signed(by).min(count - 1);
                let level = |by: isize| self.cells[place(by)].bright;
                let up = if level(1) > level(-1) { 1 } else { -1 };
                let (fall, least) = (level(up) - level(-up), self.least_fall(level(up)));
                if fall < least {
                    continue;
                }
                let span = |by: isize| (place(by) - place(-by)) as f32;
                let wider = (level(2 * up) - level(-2 * up)) * 2.0 * span(1) / span(2);
                let ranges = [-1, 0, 1].map(|by| self.cells[place(by)].range);
                let steps = [level(up) - level(0), level(0) - level(-up)];
                let sharpest = ranges.into_iter().chain(steps).fold(0.0, f32::max);
                let sheer = sharpest >= CLIFF_STEEPNESS * fall || fall >= HIGH_CLIFF * level(up);
                if !sheer || fall < CLIFF_STEEPNESS * wider {
                    continue;
                }
                ground[place(-up)] = Ground::Rim;
                if level(up) - level(0) > least / 3.0 {
                    ground[place(0)] = Ground::Rim;
                }
                for by in [0, up] {
                    if ground[place(by)] == Ground::Open {
                        ground[place(by)] = Ground::Brink;
                    }
                }
            }
        }
        ground
    }

    /// Decides for each area between cliffs whether it lies mostly at their top or their foot.
    fn fill_solids(&self, ground: &mut [Ground]) {
        let brightest = self.cells.iter().fold(0.0, |top, cell| cell.bright.max(top));
        let mut seen: Vec<bool> = ground.iter().map(|&ground| ground == Ground::Rim).collect();
        let mut area = Vec::new();
        for seed in 0..ground.len() {
            if std::mem::replace(&mut seen[seed], true) {
                continue;
            }
            area.clear();
            area.push(seed);
            let (mut above, mut below, mut marked, mut next) = (0, 0, 0, 0);
            while let Some(&i) = area.get(next) {
                next += 1;
                let x = i % self.columns;
                let neighbours = [
                    (x > 0).then(|| i - 1),
                    (x + 1 < self.columns).then(|| i + 1),
                    i.checked_sub(self.columns),
                    Some(i + self.columns).filter(|&j| j < ground.len()),
                ];
                for j in neighbours.into_iter().flatten() {
                    let (here, there) = (self.cells[i].bright, self.cells[j].bright);
                    if ground[j] == Ground::Rim {
                        *(if ground[i] == Ground::Brink { &mut above } else { &mut below }) += 1;
                    } else if (here - there).abs() > self.least_fall(here.max(there)) {
                        // A steep slope parts areas, so one gap in a cliff lets no paper in.
                        above += 1;
                    } else if !std::mem::replace(&mut seen[j], true) {
                        area.push(j);
                    }
                }
                let Cell { bright, range, .. } = self.cells[i];
                let mark = (0.2 * bright).max(4.0 * self.noise);
                marked += usize::from(range > mark && bright > DEEPEST_SHADOW * brightest);
            }
            if below > above && !area.iter().any(|&i| self.cells[i].bright == brightest) {
                let bears_marks = marked >= 4 && marked as f32 > MARKED_SHARE * area.len() as f32;
                let kind = if bears_marks { Ground::Shaded } else { Ground::Solid };
                area.iter().for_each(|&i| ground[i] = kind);
            }
        }
    }

    /// A gap between thick strokes is too narrow to show the paper through the blur. Such a cell is
    /// mostly ink, and its lightest pixels are far dimmer than those of the cells around.
    fn discount_gaps(&self, ground: &mut [Ground]) {
        let data = self.cells.iter().map(|cell| cell.bright as u8).collect();
        let around = Plane { width: self.columns, height: self.rows, data }.dilated(3);
        for ((cell, ground), &top) in self.cells.iter().zip(ground).zip(&*around.data) {
            let is_dim = cell.bright < (1.0 - CLIFF_HEIGHT) * f32::from(top);
            if *ground != Ground::Shaded && is_dim && cell.share < GAP_SHARE {
                *ground = Ground::Rim;
            }
        }
    }

    /// No smooth surface follows the edge of a hard shadow. Along it, the paper is what is left
    /// when strokes narrower than two cells are closed over.
    fn follow_steps(&self, ground: &[Ground], steep: &[bool], smoothed: &Plane, paper: &mut Plane) {
        let near = |radius: usize, test: &dyn Fn(usize) -> bool| {
            let data = (0..ground.len()).map(|i| u8::from(test(i))).collect();
            Plane { width: self.columns, height: self.rows, data }.dilated(radius)
        };
        let shaded = near(6, &|i| ground[i] == Ground::Shaded);
        let brink = near(5, &|i| ground[i] == Ground::Brink);
        let (sloping, solid) = (near(2, &|i| steep[i]), near(3, &|i| ground[i] == Ground::Solid));
        let (side, width, height) = (self.side, paper.width, paper.height);
        let at =
            |plane: &Plane, x: usize, y: usize| plane.at((x / side) as isize, (y / side) as isize);
        let is_step = |x, y| at(&shaded, x, y) & at(&brink, x, y) == 1;
        let is_followed =
            |&(x, y): &(usize, usize)| is_step(x, y) || at(&sloping, x, y) > at(&solid, x, y);
        let lift = (0.7 * self.noise) as u8;
        for (left, top) in corners(0..width, 0..height, TILE * side) {
            let (xs, ys) =
                (left..width.min(left + TILE * side), top..height.min(top + TILE * side));
            let cells: Vec<_> = corners(xs.clone(), ys.clone(), side).filter(is_followed).collect();
            if cells.is_empty() {
                continue;
            }
            let closed = smoothed.window(xs, ys, 2 * side).dilated(side).eroded(side);
            for (x, y) in cells {
                let step = is_step(x, y);
                let deepest = if step { DEEPEST_SHADOW } else { DEEPEST_DIP };
                for y in y..height.min(y + side) {
                    let part = &mut paper.data.to_mut()[y * width..][x..width.min(x + side)];
                    let closed = &closed.row(y - top + 2 * side)[x - left + 2 * side..];
                    for (to, &closed) in part.iter_mut().zip(closed) {
                        // Solid ink is wider than the closing, and must not become paper.
                        if f32::from(closed) > deepest * f32::from(*to) {
                            *to =
                                closed.saturating_sub(lift).clamp(1, if step { 255 } else { *to });
                        }
                    }
                }
            }
        }
    }
}

/// The top left pixels of the squares that cover a rectangle.
fn corners(
    xs: Range<usize>,
    ys: Range<usize>,
    side: usize,
) -> impl Iterator<Item = (usize, usize)> {
    ys.step_by(side).flat_map(move |y| xs.clone().step_by(side).map(move |x| (x, y)))
}
