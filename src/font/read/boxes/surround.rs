//! Finds the sides of a grid on which its title and its labels are printed.

use kurbo::{Point, Rect};

use super::find::Frame;
use super::photo::Photo;
use super::quad::Quad;
use super::written::quarter_turns;
use crate::image::quantile;
use crate::numeric::homography::{Homography, Match};

/// How far outside the grid labels lie, and a title, in box sides.
const LABELS: (f64, f64) = (0.06, 0.35);
const TITLE: (f64, f64) = (0.35, 2.0);

/// Points that are read along a box's side.
const DENSITY: f64 = 40.0;

/// The share of the light that print takes at the least.
const PRINT: f32 = 0.3;

/// What has under this share of the brightness of the paper at the grid's edge is the table.
const SHEET: f32 = 0.6;

/// A side is printed on if it has so many times the print of the opposite side, plus so many points.
const MORE: (usize, usize) = (3, 6);

/// For each number of quarter turns, whether the page then has a title above its boxes, and whether
/// it has labels below them.
#[derive(Clone, Copy, Default)]
pub(super) struct Surround {
    pub title_above: [bool; 4],
    pub labels_below: [bool; 4],
}

impl Surround {
    pub fn of(photo: &Photo, frames: &[Frame]) -> Self {
        let corners = |frame: &Frame| {
            let on_page = Quad::of(frame.rect).0;
            on_page.into_iter().zip(frame.quad.0).map(|(from, to)| (from, to, 1.0))
        };
        let matches: Vec<Match> = frames.iter().flat_map(corners).collect();
        let Some(map) = Homography::fit(&matches) else { return Self::default() };
        let grid = frames.iter().fold(frames[0].rect, |all, frame| all.union(frame.rect));
        let side = frames[0].rect.size().min_side();
        let is_printed = |band| {
            let above =
                [0, 1, 2, 3].map(|quarters| print_above(photo, &map, grid, quarters, side, band));
            [0, 1, 2, 3].map(|k| above[k] > MORE.0 * above[(k + 2) % 4] + MORE.1)
        };
        let mut labels_below = is_printed(LABELS);
        labels_below.rotate_left(2);
        Self { title_above: is_printed(TITLE), labels_below }
    }
}

/// The printed points in a band above the grid, once that has been turned.
fn print_above(
    photo: &Photo,
    map: &Homography,
    grid: Rect,
    quarters: usize,
    side: f64,
    (near, far): (f64, f64),
) -> usize {
    let (turn, step) = (quarter_turns(quarters), side / DENSITY);
    let grid = turn.transform_rect_bbox(grid);
    let row = |up: usize| -> Vec<Point> {
        let at = |k: usize| Point::new(grid.x0 + k as f64 * step, grid.y0 - up as f64 * step);
        let points = (0..(grid.width() / step) as usize).map(|k| map.apply(turn.inverse() * at(k)));
        points.filter(|&at| photo.bounds().contains(at)).collect()
    };
    let paper =
        |row: &[Point]| quantile(row.iter().map(|&at| photo.grey_at(at)), 0.8).unwrap_or(0.0);
    let least = SHEET * paper(&row((LABELS.0 * DENSITY).ceil() as usize));
    let rows = ((near * DENSITY).ceil() as usize..(far * DENSITY) as usize).map(row);
    rows.take_while(|row| paper(row) > least)
        .flatten()
        .filter(|&at| photo.depth_at(at) > PRINT)
        .count()
}
