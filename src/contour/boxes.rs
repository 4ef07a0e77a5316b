//! Recognises the 1-bit borders that were drawn along the pixel grid: rules, boxes and bar codes.

use kurbo::Point;

use super::Border;

/// The corners of a border that has no stair step, and so shows no slope or curve.
///
/// A stair step is a side of one pixel between a left turn and a right one.
pub(crate) fn box_corners(border: &Border) -> Option<impl Iterator<Item = Point>> {
    let (headings, count) = (&border.headings, border.headings.len());
    let before = move |k: usize| headings[if k == 0 { count - 1 } else { k - 1 }];
    let is_step = |k: usize| before(k) != headings[k] && before(k) == headings[(k + 1) % count];
    let corners = border.steps().enumerate().filter(move |&(k, _)| before(k) != headings[k]);
    (!(0..count).any(is_step)).then(|| corners.map(|(_, (x, y, _))| Point::new(x.into(), y.into())))
}
