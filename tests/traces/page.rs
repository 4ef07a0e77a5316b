//! An SVG as geometry: painted contours, in the pixels of its view box.

use punchcut::kurbo::{Affine, BezPath, PathEl, Point, Size};
use resvg::usvg::{self, tiny_skia_path::PathSegment};

use crate::Result;
use crate::common::measure::{self, Node};

/// The least turn at a corner, in degrees. Rounded coordinates bend a smooth node by less.
pub const CORNER_TURN: f64 = 5.0;

pub struct Page {
    /// The size of the view box.
    pub pixels: Size,
    /// The size on paper, at 96 to the inch.
    pub printed: Size,
    /// In the order in which they are painted.
    pub contours: Vec<Contour>,
}

/// An outline, a hole or a pen stroke.
#[derive(PartialEq)]
pub struct Contour {
    pub path: BezPath,
    /// Red, green, blue and opacity.
    pub color: [u8; 4],
    /// The width of a stroke. A fill has none.
    pub width: Option<f64>,
}

impl Contour {
    pub fn is_closed(&self) -> bool {
        self.path.elements().last() == Some(&PathEl::ClosePath)
    }

    /// The nodes at which two segments meet.
    pub fn joins(&self) -> Vec<Node> {
        let mut nodes = measure::nodes(&self.path);
        if !self.is_closed() {
            nodes.pop();
        }
        nodes
    }
}

impl Page {
    pub fn parse(svg: &str) -> Result<Self> {
        let document = roxmltree::Document::parse(svg)?;
        let view: svgtypes::ViewBox =
            document.root_element().attribute("viewBox").ok_or("no viewBox")?.parse()?;
        let tree = usvg::Tree::from_str(svg, &Default::default(), &Default::default())?;
        let printed = Size::new(tree.size().width().into(), tree.size().height().into());
        let mut page = Self { pixels: Size::new(view.w, view.h), printed, contours: Vec::new() };
        page.add_group(tree.root())?;
        Ok(page)
    }

    fn add_group(&mut self, group: &usvg::Group) -> Result<()> {
        group.children().iter().try_for_each(|node| match node {
            usvg::Node::Group(group) => self.add_group(group),
            usvg::Node::Path(path) => self.add_path(path),
            _ => Err("only paths can be compared".into()),
        })
    }

    fn add_path(&mut self, path: &usvg::Path) -> Result<()> {
        let (t, pixels, printed) = (path.abs_transform(), self.pixels, self.printed);
        let to_pixels =
            Affine::scale_non_uniform(pixels.width / printed.width, pixels.height / printed.height)
                * Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from));
        let scale = to_pixels.determinant().abs().sqrt();
        let fill = path.fill().map(|fill| (fill.paint(), fill.opacity(), None));
        let stroke = path.stroke().map(|stroke| {
            (stroke.paint(), stroke.opacity(), Some(scale * f64::from(stroke.width().get())))
        });
        let elements: Vec<PathEl> =
            path.data().segments().map(|segment| to_pixels * element(segment)).collect();
        for (paint, opacity, width) in fill.into_iter().chain(stroke) {
            let usvg::Paint::Color(color) = paint else {
                return Err("only flat colours can be compared".into());
            };
            let color = [color.red, color.green, color.blue, opacity.to_u8()];
            for contour in elements.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))) {
                let path = BezPath::from_vec(contour.to_vec());
                if measure::contours(&path).is_empty() {
                    return Err(format!("the contour {} has no length", path.to_svg()).into());
                }
                self.contours.push(Contour { path, color, width });
            }
        }
        Ok(())
    }
}

fn element(segment: PathSegment) -> PathEl {
    let at = |point: usvg::tiny_skia_path::Point| Point::new(point.x.into(), point.y.into());
    match segment {
        PathSegment::MoveTo(p) => PathEl::MoveTo(at(p)),
        PathSegment::LineTo(p) => PathEl::LineTo(at(p)),
        PathSegment::QuadTo(p, q) => PathEl::QuadTo(at(p), at(q)),
        PathSegment::CubicTo(p, q, r) => PathEl::CurveTo(at(p), at(q), at(r)),
        PathSegment::Close => PathEl::ClosePath,
    }
}
