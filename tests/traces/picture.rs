//! Draws outlines over their bitmap, with a red square on each corner and a blue dot on each other
//! node.

use std::fmt::Write;

use image::imageops::{self, FilterType};
use image::{Rgba, RgbaImage};
use punchcut::kurbo::{Affine, BezPath};
use resvg::{tiny_skia, usvg};

use crate::Result;
use crate::case::Case;
use crate::page::{CORNER_TURN, Page};

/// The longer side of a panel, and the gap between two, in the picture's pixels.
const PANEL: f64 = 900.0;
const GAP: u32 = 12;

/// The opacity of the bitmap, out of 255, which leaves the outline plain to see.
const BITMAP_OPACITY: u16 = 110;

/// A panel for each page, from left to right.
pub fn side_by_side(case: &Case, pages: &[&Page]) -> Result<RgbaImage> {
    let panels = pages.iter().map(|page| panel(case, page)).collect::<Result<Vec<_>>>()?;
    let width = panels.iter().map(|panel| panel.width() + GAP).sum::<u32>() - GAP;
    let height = panels.iter().map(RgbaImage::height).max().unwrap_or_default();
    let (mut picture, mut left) = (RgbaImage::from_pixel(width, height, Rgba([0, 0, 0, 255])), 0);
    for panel in panels {
        imageops::replace(&mut picture, &panel, left, 0);
        left += i64::from(panel.width() + GAP);
    }
    Ok(picture)
}

fn panel(case: &Case, page: &Page) -> Result<RgbaImage> {
    let scale = PANEL / page.pixels.max_side();
    let [width, height] =
        [page.pixels.width, page.pixels.height].map(|s| (s * scale).ceil() as u32);
    let mut panel = RgbaImage::from_pixel(width, height, Rgba([255; 4]));
    // A cropped or flattened page does not lie over its image.
    let is_under = |image: &RgbaImage| {
        page.pixels == (f64::from(image.width()), f64::from(image.height())).into()
    };
    if let Some(mut image) = case.image().filter(is_under) {
        image.pixels_mut().for_each(|p| p[3] = (u16::from(p[3]) * BITMAP_OPACITY / 255) as u8);
        let large = imageops::resize(&image, width, height, FilterType::Nearest);
        imageops::overlay(&mut panel, &large, 0, 0);
    }

    let mut svg =
        format!("<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}'>");
    // A font's bitmaps are its pixel style, which a case that names a style cannot also ask for.
    if case.is_font()
        && let Ok(pixels) = case.run(&["--style", "pixel"])
    {
        let contours = Page::parse(&pixels)?.contours;
        let path: BezPath = contours.iter().flat_map(|contour| contour.path.iter()).collect();
        write!(svg, "<path d='{}' fill='#ccc'/>", (Affine::scale(scale) * path).to_svg())?;
    }
    svg += &(marked(page, scale)? + "</svg>");
    let tree = usvg::Tree::from_str(&svg, &Default::default(), &Default::default())?;
    let mut pixmap =
        tiny_skia::PixmapMut::from_bytes(&mut panel, width, height).ok_or("no size")?;
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap);
    Ok(panel)
}

fn marked(page: &Page, scale: f64) -> Result<String> {
    let (mut paths, mut marks) = (String::new(), String::new());
    for contour in &page.contours {
        let data = (Affine::scale(scale) * &contour.path).to_svg();
        if let Some(width) = contour.width.map(|width| width * scale) {
            let pen = "stroke='#0a0' opacity='0.25' stroke-linecap='round' stroke-linejoin='round'";
            write!(paths, "<path d='{data}' fill='none' {pen} stroke-width='{width}'/>")?;
        }
        write!(paths, "<path d='{data}' fill='none' stroke='#000' stroke-width='1.3'/>")?;
        for node in contour.joins() {
            let (radius, fill) =
                if node.turn >= CORNER_TURN { (0, "#d23b2a") } else { (3, "#1f6fd0") };
            let (x, y) = (node.at.x * scale - 3.0, node.at.y * scale - 3.0);
            write!(
                marks,
                "<rect x='{x}' y='{y}' width='6' height='6' rx='{radius}' fill='{fill}'/>"
            )?;
        }
    }
    Ok(paths + &marks)
}
