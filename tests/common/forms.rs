//! Forms on paper, and writing on them. Lengths are in millimetres.

use punchcut::Drawing;
use punchcut::export::{self, ExportOptions, Format};
use punchcut::kurbo::{BezPath, Point, Size};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::Tree;

use super::draw::Coverage;

/// Pixels to a millimetre of paper.
const RESOLUTION: f64 = 7.0;

/// A sheet of paper with print and writing on it.
pub struct Sheet {
    size: Size,
    pub darkness: Coverage,
}

impl Sheet {
    pub fn blank(size: Size) -> Self {
        let [width, height] = [size.width, size.height].map(|side| (side * RESOLUTION) as usize);
        Self { size, darkness: Coverage::from_fn(width, height, |_, _| 0.0) }
    }

    /// A page of one of our forms.
    pub fn printed(page: &Drawing) -> Self {
        let mut sheet = Self::blank(Size::new(page.width.into(), page.height.into()) / 10.0);
        let svg = export::to_bytes(page, Format::Svg, &ExportOptions::default());
        sheet.darken(&svg.expect("the options are the defaults"));
        sheet
    }

    /// The middle of the baseline in one of its boxes, as `docs/handwriting.md` states it.
    pub fn baseline(&self, index: usize) -> Point {
        let area = (self.size - Size::new(186.0, 255.0)).to_vec2() / 2.0;
        let (column, row) = ((index % 8) as f64, (index / 8) as f64);
        Point::new(2.5 + 23.0 * column + 10.0, 39.5 + 26.4 * row + 15.5) + area
    }

    /// Adds some SVG elements, which darken what is under them as ink does.
    pub fn draw(&mut self, elements: &str) {
        let Size { width, height } = self.size;
        let start =
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">"#);
        self.darken(format!("{start}{elements}</svg>").as_bytes());
    }

    /// Fills outlines with dark ink.
    pub fn fill(&mut self, path: &BezPath) {
        self.draw(&format!(r##"<path fill="#282828" d="{}"/>"##, path.to_svg()));
    }

    /// Follows centre lines with a round pen of some width.
    pub fn write(&mut self, path: &BezPath, pen: f64) {
        self.draw(&format!(
            r##"<path fill="none" stroke="#282828" stroke-width="{pen}" stroke-linecap="round"
                stroke-linejoin="round" d="{}"/>"##,
            path.to_svg()
        ));
    }

    fn darken(&mut self, svg: &[u8]) {
        let tree = Tree::from_data(svg, &Default::default(), &Default::default())
            .expect("the SVG is valid");
        let Coverage { width, height, shares } = &mut self.darkness;
        let mut pixmap = Pixmap::new(*width as u32, *height as u32).expect("the sheet has a size");
        let scale = (self.size.width * RESOLUTION) as f32 / tree.size().width();
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
        for (share, pixel) in shares.iter_mut().zip(pixmap.pixels()) {
            *share += (1.0 - *share) * f32::from(pixel.alpha() - pixel.green()) / 255.0;
        }
    }

    /// As a PNG file from a flatbed scanner.
    pub fn scan(&self) -> Vec<u8> {
        let Coverage { width, height, .. } = self.darkness;
        let image = image::GrayImage::from_raw(width as u32, height as u32, self.darkness.levels());
        let mut file = std::io::Cursor::new(Vec::new());
        image
            .expect("the size fits")
            .write_to(&mut file, image::ImageFormat::Png)
            .expect("it is in memory");
        file.into_inner()
    }
}
