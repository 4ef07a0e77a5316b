//! A glyph's outline in whole font units, small enough to keep for every glyph of a large font.

use kurbo::{Affine, BezPath, Point};

use crate::drawing::Figures;

/// What a point does in its contour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PointRole {
    /// On the outline, where its direction jumps.
    Corner,
    /// On the outline, where its direction carries on.
    Smooth,
    /// A control point off the outline.
    Handle,
}

/// A point of a contour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutlinePoint {
    pub x: i16,
    pub y: i16,
    pub role: PointRole,
    /// Whether the contour closes after this point.
    pub last: bool,
}

impl OutlinePoint {
    pub fn point(self) -> Point {
        Point::new(self.x.into(), self.y.into())
    }

    pub fn is_handle(self) -> bool {
        self.role == PointRole::Handle
    }
}

/// Closed contours with y up. Each starts on the outline, and has the ink on its left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outline {
    /// Handles come in pairs.
    pub(super) cubic: Box<[OutlinePoint]>,
    /// The same shape as TrueType draws it: midway between two handles lies a point of the outline.
    /// Empty if there is no curve.
    pub(super) quadratic: Box<[OutlinePoint]>,
}

impl Outline {
    /// Straight contours through the given corners.
    pub fn polygons<C: IntoIterator<Item = Point>>(contours: impl IntoIterator<Item = C>) -> Self {
        let mut nodes: Vec<OutlinePoint> = Vec::new();
        for contour in contours {
            nodes.extend(contour.into_iter().map(|point| OutlinePoint {
                x: point.x.round() as i16,
                y: point.y.round() as i16,
                role: PointRole::Corner,
                last: false,
            }));
            if let Some(node) = nodes.last_mut() {
                node.last = true;
            }
        }
        Self { cubic: nodes.into(), quadratic: Box::default() }
    }

    /// The contours of several outlines together.
    pub(super) fn joined(outlines: &[Self]) -> Self {
        let curved = outlines.iter().any(|outline| !outline.quadratic.is_empty());
        let all = |nodes: fn(&Self) -> &[OutlinePoint]| {
            let mut all =
                Vec::with_capacity(outlines.iter().map(|outline| nodes(outline).len()).sum());
            outlines.iter().for_each(|outline| all.extend_from_slice(nodes(outline)));
            all.into()
        };
        let quadratic = if curved { all(Self::quadratic_points) } else { Box::default() };
        Self { cubic: all(|outline| &outline.cubic), quadratic }
    }

    /// The outline under a map of whole font units to whole font units. It keeps the ink on its left.
    pub(super) fn moved(&self, map: Affine) -> Self {
        let [a, b, c, d, e, f] = map.as_coeffs().map(|value| value.round() as i32);
        let moved = |nodes: &[OutlinePoint]| {
            let mut nodes: Box<[OutlinePoint]> = nodes.into();
            for contour in nodes.split_inclusive_mut(|node| node.last) {
                if map.determinant() < 0.0 {
                    contour[1..].reverse();
                }
                let count = contour.len();
                for (index, node) in contour.iter_mut().enumerate() {
                    let [x, y] = [node.x, node.y].map(i32::from);
                    let [x, y] = [a * x + c * y + e, b * x + d * y + f];
                    (node.x, node.y, node.last) = (x as i16, y as i16, index + 1 == count);
                }
            }
            nodes
        };
        Self { cubic: moved(&self.cubic), quadratic: moved(&self.quadratic) }
    }

    pub fn cubic_contours(&self) -> impl Iterator<Item = &[OutlinePoint]> {
        self.cubic.split_inclusive(|node| node.last)
    }

    pub fn quadratic_contours(&self) -> impl Iterator<Item = &[OutlinePoint]> {
        self.quadratic_points().split_inclusive(|node| node.last)
    }

    fn quadratic_points(&self) -> &[OutlinePoint] {
        if self.quadratic.is_empty() { &self.cubic } else { &self.quadratic }
    }

    /// The lines and cubics.
    pub fn path(&self) -> BezPath {
        let mut path = BezPath::new();
        for contour in self.cubic_contours() {
            path.move_to(contour[0].point());
            let point = |index: usize| contour[index % contour.len()].point();
            let mut index = 1;
            while index < contour.len() {
                if contour[index].is_handle() {
                    path.curve_to(point(index), point(index + 1), point(index + 2));
                    index += 3;
                } else {
                    path.line_to(point(index));
                    index += 1;
                }
            }
            path.close_path();
        }
        path
    }

    /// The counts of contours, lines, curves and corners.
    pub fn figures(&self) -> Figures {
        let count = |role| self.cubic.iter().filter(|node| node.role == role).count();
        let (corners, curves) = (count(PointRole::Corner), count(PointRole::Handle) / 2);
        let (contours, lines) = (self.cubic_contours().count(), self.cubic.len() - 3 * curves);
        Figures { contours, lines, curves, corners, ..Figures::default() }
    }
}

/// The box around some points, as least x, least y, greatest x and greatest y.
pub(crate) fn bounds<'a>(contours: impl Iterator<Item = &'a [OutlinePoint]>) -> Option<[i16; 4]> {
    crate::watch::check();
    let boxes = contours.flatten().map(|node| [node.x, node.y, node.x, node.y]);
    boxes.reduce(union)
}

/// The box around two boxes.
pub(crate) fn union(a: [i16; 4], b: [i16; 4]) -> [i16; 4] {
    [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]
}
