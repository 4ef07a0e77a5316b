//! Set operations on the areas that paths fill.

use kurbo::{BezPath, Shape};
use linesweeper::topology::Contours;
use linesweeper::{BinaryOp, FillRule};

use crate::error::{Error, Result};
use crate::numeric::geometry::closed;

/// Combines two areas. The result's outlines have a positive area and its holes a negative one.
pub(super) fn combine(a: &BezPath, b: &BezPath, rule: FillRule, how: BinaryOp) -> Result<BezPath> {
    if a.is_empty() && b.is_empty() {
        return Ok(BezPath::new());
    }
    let contours = linesweeper::binary_op(a, b, rule, how)
        .map_err(|error| Error::input(format!("a path cannot be filled: {error}")))?;
    Ok(directed(&contours))
}

/// The result of an operation as one path, with positive outlines and negative holes.
pub(super) fn directed(contours: &Contours) -> BezPath {
    let mut result = BezPath::new();
    for contour in contours.contours() {
        let forwards = (contour.path.area() > 0.0) == contour.outer;
        result.extend(if forwards {
            contour.path.clone()
        } else {
            contour.path.reverse_subpaths()
        });
    }
    closed(&result)
}
