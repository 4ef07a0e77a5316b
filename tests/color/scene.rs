//! Pictures written as SVG, drawn as a renderer or a JPEG encoder would, and compared with their traces.

use std::collections::BTreeSet;

use punchcut::export::{self, ExportOptions, Format};
use punchcut::{Drawing, Image, Mode, Palette, TraceOptions, trace};
use resvg::tiny_skia::{Pixmap, Transform};

/// The width and height of every scene.
pub const SIDE: u32 = 128;

/// Samples to a pixel, along each axis, where a scene is compared with its trace.
const ZOOM: u32 = 4;

/// The elements of an SVG file.
pub struct Scene(pub String);

impl Scene {
    pub fn new(elements: &str) -> Self {
        Self(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{SIDE}" height="{SIDE}">{elements}</svg>"#
        ))
    }

    pub fn of(drawing: &Drawing) -> Self {
        Self(
            String::from_utf8(
                export::to_bytes(drawing, Format::Svg, &ExportOptions::default()).unwrap(),
            )
            .unwrap(),
        )
    }

    /// Red, green, blue and alpha with alpha multiplied in.
    pub fn drawn(&self, zoom: u32) -> Vec<[u8; 4]> {
        let tree =
            resvg::usvg::Tree::from_str(&self.0, &Default::default(), &Default::default()).unwrap();
        let (mut pixmap, scale) = (
            Pixmap::new(SIDE * zoom, SIDE * zoom).unwrap(),
            (SIDE * zoom) as f32 / tree.size().width(),
        );
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
        pixmap.data().as_chunks().0.to_vec()
    }

    /// Its pixels with exact anti-aliasing. Alpha is not multiplied in.
    pub fn pixels(&self) -> Vec<u8> {
        let fine = self.drawn(8);
        let pixel = |i: u32| {
            let at =
                |k: u32| fine[((i / SIDE * 8 + k / 8) * SIDE * 8 + i % SIDE * 8 + k % 8) as usize];
            let sums = [0, 1, 2, 3].map(|c| (0..64).map(|k| f64::from(at(k)[c])).sum::<f64>());
            let [r, g, b] = [0, 1, 2].map(|c| 255.0 * sums[c] / sums[3].max(1.0));
            [r, g, b, sums[3] / 64.0].map(|value| value.round() as u8)
        };
        (0..SIDE * SIDE).flat_map(pixel).collect()
    }

    pub fn image(&self) -> Image {
        Image::from_rgba(SIDE, SIDE, self.pixels()).unwrap()
    }

    pub fn jpeg(&self, quality: u8) -> Image {
        let rgb: Vec<u8> = self.pixels().chunks(4).flat_map(|p| [p[0], p[1], p[2]]).collect();
        let mut file = Vec::new();
        let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, quality);
        encoder.encode(&rgb, SIDE, SIDE, image::ExtendedColorType::Rgb8).unwrap();
        Image::from_bytes(&file).unwrap()
    }

    /// The area in square pixels in which a channel of a drawing is off by more than so many levels.
    pub fn area_off(&self, drawing: &Drawing, levels: u8) -> f64 {
        let pairs = self.drawn(ZOOM).into_iter().zip(Self::of(drawing).drawn(ZOOM));
        pairs.filter(|(a, b)| (0..4).any(|c| a[c].abs_diff(b[c]) > levels)).count() as f64
            / f64::from(ZOOM * ZOOM)
    }

    /// The share of the area of an opaque colour that a drawing has within so many levels.
    pub fn share_kept(&self, drawing: &Drawing, [r, g, b]: [u8; 3], levels: u8) -> f64 {
        let pairs = self.drawn(ZOOM).into_iter().zip(Self::of(drawing).drawn(ZOOM));
        let own: Vec<_> = pairs.filter(|(truth, _)| *truth == [r, g, b, 255]).collect();
        own.iter().filter(|(a, b)| (0..4).all(|c| a[c].abs_diff(b[c]) <= levels)).count() as f64
            / own.len() as f64
    }

    /// The area in square pixels that is opaque here, and under half opaque in a drawing.
    pub fn area_of_holes(&self, drawing: &Drawing) -> f64 {
        let pairs = self.drawn(ZOOM).into_iter().zip(Self::of(drawing).drawn(ZOOM));
        pairs.filter(|(a, b)| a[3] == 255 && b[3] < 128).count() as f64 / f64::from(ZOOM * ZOOM)
    }
}

/// An image traced in its own colours, with the other options changed.
pub fn traced_with(image: &Image, change: impl FnOnce(&mut TraceOptions)) -> Drawing {
    let mut options = TraceOptions::default();
    options.mode = Mode::Color(Palette::Auto);
    change(&mut options);
    trace(image, &options).unwrap()
}

pub fn traced(image: &Image) -> Drawing {
    traced_with(image, |_| {})
}

pub fn colors(drawing: &Drawing) -> BTreeSet<[u8; 3]> {
    drawing.shapes.iter().map(|shape| [shape.color.r, shape.color.g, shape.color.b]).collect()
}
