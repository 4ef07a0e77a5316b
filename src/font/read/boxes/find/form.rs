//! Finds the boxes of our own form, working outwards from its code.

use kurbo::{Affine, Point};

use super::Frame;
use super::snap::{PALEST, snap};
use super::target::Target;
use crate::error::{Error, Result};
use crate::font::form::layout::{self, BOX, CODE, MARKS};
use crate::font::read::boxes::photo::Photo;
use crate::font::read::boxes::quad::Quad;
use crate::font::read::draft::count;
use crate::image::quantile;
use crate::numeric::homography::{Homography, Match};
use crate::watch;

/// How far perspective may move a corner mark from where the code alone puts it, as a share of its
/// distance from the code.
const MARK_SLACK: f64 = 0.4;

/// A corner mark's size as a [`Target`] has it, in millimetres, and the most that perspective
/// changes it by against the code's scale.
const MARK_SIZE: (f64, f64) = (4.35, 1.8);

/// Millimetres over which the paper is taken to be flat. Farther points count less.
const FLAT: f64 = 30.0;

/// The first `boxes` boxes of a page, whose code lies in `code`.
pub(super) fn find(
    photo: &Photo,
    code: Quad,
    targets: &[Target],
    boxes: usize,
) -> Result<Vec<Frame>> {
    let mut known: Vec<(Point, Point)> = Quad::of(CODE).0.into_iter().zip(code.0).collect();
    known.extend(MARKS.into_iter().filter_map(|mark| Some((mark, seen(mark, code, targets)?))));
    let mut order: Vec<usize> = (0..boxes).collect();
    let distance = |&index: &usize| layout::frame(index).center().distance(CODE.center());
    order.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let mut quads = vec![None; boxes];
    // The second time round, a box that was missed has neighbours on all sides.
    for &index in order.iter().chain(&order) {
        watch::check();
        if quads[index].is_none() {
            quads[index] = expected(index, &known).and_then(|rough| snap(photo, rough, PALEST));
            let corners = Quad::of(layout::frame(index)).0;
            known.extend(quads[index].into_iter().flat_map(|quad| corners.into_iter().zip(quad.0)));
        }
    }
    // A pale frame may be lost in a 1-bit scan, which is flat enough for four other points to do.
    let is_whole =
        |quad: &Quad| quad.area() > 0.0 && quad.0.iter().all(|&at| photo.bounds().contains(at));
    let is_pinned = known.len() >= 4 + MARKS.len();
    let quads: Vec<Quad> = (0..boxes)
        .filter_map(|index| {
            quads[index]
                .or_else(|| expected(index, &known).filter(|quad| is_pinned && is_whole(quad)))
        })
        .collect();
    if quads.len() < boxes {
        return Err(Error::input(format!(
            "only {} of this page's {} can be seen; show the whole page, with its corner marks",
            quads.len(),
            count(boxes, "frame")
        )));
    }
    let scales = quads.iter().map(|quad| (quad.area() / BOX.area()).sqrt() as f32);
    let scale = Affine::scale(quantile(scales, 0.5).unwrap_or(1.0).into());
    let frame =
        |(quad, index)| Frame { quad, rect: scale.transform_rect_bbox(layout::frame(index)) };
    Ok(quads.into_iter().zip(0..).map(frame).collect())
}

/// The target that is a corner mark.
fn seen(mark: Point, code: Quad, targets: &[Target]) -> Option<Point> {
    let ([across, down], offset) = (code.axes(), (mark - CODE.center()) / CODE.width());
    let expected = code.middle() + offset.x * across + offset.y * down;
    let size = MARK_SIZE.0 * code.area().sqrt() / CODE.width();
    let is_mark = |target: &&Target| {
        !code.contains(target.middle)
            && target.middle.distance(expected) < MARK_SLACK * expected.distance(code.middle())
            && (target.size / size).max(size / target.size) < MARK_SIZE.1
    };
    let middles = targets.iter().filter(is_mark).map(|target| target.middle);
    middles.min_by(|a, b| a.distance(expected).total_cmp(&b.distance(expected)))
}

/// Where a box should be, by the points of the form whose places in the picture are `known`.
fn expected(index: usize, known: &[(Point, Point)]) -> Option<Quad> {
    let frame = layout::frame(index);
    let weight = |at: Point| 1.0 / (1.0 + at.distance_squared(frame.center()) / (FLAT * FLAT));
    let matches: Vec<Match> = known.iter().map(|&(from, to)| (from, to, weight(from))).collect();
    Some(Quad::of(frame).mapped(&Homography::fit(&matches)?))
}
