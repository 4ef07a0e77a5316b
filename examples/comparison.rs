//! Draws the README's picture: each bitmap beside potrace's outline and ours, with the nodes marked.
//!
//!     cargo run --release --example comparison -- samples/glyph.png samples/worn.jpg docs/comparison.svg
//!
//! It needs potrace.

#[path = "../tests/common/mod.rs"]
mod common;

use std::error::Error;
use std::fmt::Write;
use std::process::Command;

use base64::prelude::{BASE64_STANDARD, Engine};
use common::measure;
use image::GrayImage;
use punchcut::kurbo::{Affine, BezPath};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The width of each of the three panels, and the height of their captions.
const PANEL: f64 = 300.0;
const CAPTION: f64 = 34.0;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((output, inputs @ [_, ..])) = arguments.split_last() else {
        return Err("usage: comparison IMAGE... OUT.svg".into());
    };
    let (mut rows, mut top) = (String::new(), 0.0);
    for input in inputs {
        let (row, height) = row(input)?;
        writeln!(rows, "<g transform='translate(0 {top:.0})'>\n{row}</g>")?;
        top += height;
    }
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} {top:.0}' font-family='sans-serif' \
         font-size='17' text-anchor='middle'>\n<rect width='100%' height='100%' fill='#fff'/>\n{rows}</svg>\n",
        3.0 * PANEL
    );
    Ok(std::fs::write(output, svg)?)
}

/// The three panels of an image, and their height.
fn row(input: &str) -> Result<(String, f64)> {
    let pixels = image::open(input)?.into_luma8();
    let ours = common::outline(&punchcut::Image::open(input)?);
    let scale = PANEL / f64::from(pixels.width());
    let height = scale * f64::from(pixels.height()) + CAPTION;
    let size = format!("{} × {} pixels", pixels.width(), pixels.height());
    let is_coarse = scale >= 2.0;
    let picture =
        if is_coarse { squares(&pixels, scale)? } else { embedded(input, height - CAPTION)? };
    let mut panels = vec![(size, picture)];
    for (name, path) in [("potrace", potrace(&pixels)?), ("punchcut", ours)] {
        let caption = format!("{name}: {} nodes", measure::nodes(&path).len());
        panels.push((caption, marked(&(Affine::scale(scale) * path))?));
    }
    let mut svg = String::new();
    for (k, (caption, picture)) in (0..).zip(panels) {
        let (left, middle, baseline) = (f64::from(k) * PANEL, PANEL / 2.0, height - CAPTION / 2.0);
        writeln!(svg, "<g transform='translate({left})'>{picture}")?;
        writeln!(svg, "<text x='{middle}' y='{baseline:.0}'>{caption}</text></g>")?;
    }
    Ok((svg, height))
}

/// A bitmap whose pixels are large enough to be seen, which no viewer will then smooth.
fn squares(pixels: &GrayImage, scale: f64) -> Result<String> {
    let mut svg = format!("<g transform='scale({scale:.4})' shape-rendering='crispEdges'>");
    for (x, y, pixel) in pixels.enumerate_pixels().filter(|(.., pixel)| pixel[0] < 255) {
        write!(svg, "<path d='M{x} {y}h1v1h-1' fill='#{0:02x}{0:02x}{0:02x}'/>", pixel[0])?;
    }
    Ok(svg + "</g>")
}

/// A PNG or JPEG file as it is.
fn embedded(input: &str, height: f64) -> Result<String> {
    let kind = image::ImageFormat::from_path(input)?.to_mime_type();
    let data = BASE64_STANDARD.encode(std::fs::read(input)?);
    Ok(format!("<image width='{PANEL}' height='{height:.1}' href='data:{kind};base64,{data}'/>"))
}

/// An outline with a square on each corner and a dot on each smooth node.
fn marked(path: &BezPath) -> Result<String> {
    let rounded = |word: &str| match word.split_once('.') {
        Some((whole, fraction)) => format!("{whole}.{}", &fraction[..fraction.len().min(2)]),
        None => word.to_owned(),
    };
    let data = path.to_svg().split([' ', ',']).map(rounded).collect::<Vec<_>>().join(" ");
    let mut svg = format!("<path d='{data}' fill='#e4e9f0' stroke='#1c2530' stroke-width='1.3'/>");
    for node in measure::nodes(path) {
        let (radius, fill) = if node.turn > 5.0 { (0, "#d23b2a") } else { (4, "#1f6fd0") };
        let (x, y) = (node.at.x - 3.0, node.at.y - 3.0);
        write!(
            svg,
            "<rect x='{x:.1}' y='{y:.1}' width='6' height='6' rx='{radius}' fill='{fill}'/>"
        )?;
    }
    Ok(svg)
}

/// potrace's outline with its default options, in pixels.
fn potrace(pixels: &GrayImage) -> Result<BezPath> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("input.pgm");
    let header = format!("P5 {} {} 255\n", pixels.width(), pixels.height());
    std::fs::write(&file, [header.as_bytes(), pixels].concat())?;
    let output =
        Command::new("potrace").args(["--svg", "--flat", "-o", "-"]).arg(&file).output()?;
    let svg = String::from_utf8(output.stdout)?;
    let data = svg.split(" d=\"").nth(1).and_then(|rest| rest.split('"').next());
    // Its coordinates are tenths of a pixel, y up.
    let to_pixels = Affine::new([0.1, 0.0, 0.0, -0.1, 0.0, f64::from(pixels.height())]);
    Ok(to_pixels * BezPath::from_svg(data.ok_or("potrace drew nothing")?)?)
}
