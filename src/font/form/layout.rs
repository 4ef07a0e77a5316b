//! Where everything lies on a form of version 1. People keep filled forms, so none of it may change.
//!
//! Lengths are in millimetres from the top left of the printed area, which is centred on the paper.

use kurbo::{Point, Rect, Size};

/// The printed area. It leaves at least 12 mm all round on both A4 and letter paper.
pub(in crate::font) const AREA: Size = Size::new(186.0, 255.0);

/// The QR code, without its quiet zone. Every version keeps a QR code somewhere on the page.
pub(in crate::font) const CODE: Rect = Rect::new(143.0, 0.0, 175.0, 32.0);

/// The middles of the corner marks.
pub(in crate::font) const MARKS: [Point; 4] = [
    Point::new(183.0, 3.0),
    Point::new(3.0, 3.0),
    Point::new(183.0, 252.0),
    Point::new(3.0, 252.0),
];

/// The radii of a corner mark's ring, of the gap in it and of its dot.
pub(super) const MARK_RADII: [f64; 3] = [3.0, 2.1, 1.2];

/// Boxes in a row, and on a page.
const COLUMNS: usize = 8;
pub(in crate::font) const BOXES: usize = 64;

/// A box, between the middles of its lines.
pub(in crate::font) const BOX: Size = Size::new(20.0, 22.0);

/// The first box's top left corner, and the step to the next column and row.
const FIRST: Point = Point::new(2.5, 39.5);
const PITCH: Size = Size::new(23.0, 26.4);

/// The depths in a box of the guides for the capitals, the small letters and the baseline.
pub(in crate::font) const GUIDES: [f64; 3] = [6.0, 9.0, 15.5];

/// The frame of one of a page's boxes, which are counted row by row from 0.
pub(in crate::font) fn frame(index: usize) -> Rect {
    let (column, row) = ((index % COLUMNS) as f64, (index / COLUMNS) as f64);
    Rect::from_origin_size(FIRST + (column * PITCH.width, row * PITCH.height), BOX)
}
