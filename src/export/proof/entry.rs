//! One image or glyph of a proof page, as JSON.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use kurbo::{Affine, BezPath};
use serde_json::{Value, json};

use super::{likeness, picture};
use crate::drawing::{Color, Figures, GradientKind, Paint, Shape, Stop};
use crate::export::{self, Page, hex, push_path_data};
use crate::image::Image;
use crate::ink::Ink;
use crate::trace::Traced;

/// Bytes of PNG that the images of a page share. Browsers open a file of this size in a second.
const PICTURE_BYTES: usize = 96 << 20;

/// The colour of a word that did not count towards the font that it is set in.
const LEFT_OUT: &str = "#e2401c";

/// One image or glyph of the page, held as the text that the page will contain.
pub(crate) struct ProofEntry(pub String);

/// The impressions that a glyph's ink is the mean of.
pub(crate) struct Printed<'a> {
    /// How many were kept, and how many dropped.
    pub counts: [usize; 2],
    /// The worst first: the levels in the ink's pixels, the misfit over the usual one, and whether it
    /// was kept.
    pub shown: Vec<(&'a [u8], f32, bool)>,
}

impl ProofEntry {
    /// A traced image as it was exported, one of `count` on the page. The outline is compared with
    /// the ink that was found; without one, the shapes' colours are compared with the image's.
    pub fn image(name: &str, traced: &Traced, page: &Page, count: usize) -> Self {
        let Traced { drawing, page: image, found, .. } = traced;
        let (picture, reduction) = picture::of_image(image, PICTURE_BYTES / count.max(1) / 2);
        let layer = |level: &dyn Fn(i32, i32) -> u8, placement| {
            BASE64.encode(picture::of_levels(
                (image.width, image.height),
                reduction,
                placement,
                level,
            ))
        };
        let ink = found.as_ref().map(|found| layer(&|x, y| found.ink.level(x, y), found.placement));
        let dropped = found.as_ref().and_then(|found| {
            let dropped = found.dropped.as_ref().filter(|dropped| !dropped.is_blank())?;
            Some(layer(&|x, y| 255 * u8::from(dropped.get(x, y)), found.placement))
        });
        let shapes = page.shapes.iter().map(|shape| painted(shape, page.rounding.decimals));
        let is_black = drawing.shapes.iter().all(|shape| shape.color == Color::BLACK);
        let unlike = likeness::difference(image, drawing, found.is_some() && is_black);
        let entry = json!({
            "name": name,
            "width": drawing.width,
            "height": drawing.height,
            "millimetres": page.measured.then(|| [page.size().width, page.size().height]),
            "reduction": reduction,
            "picture": BASE64.encode(picture),
            "ink": ink,
            "dropped": dropped,
            "warnings": page.warnings.iter().map(ToString::to_string).collect::<Value>(),
            "unlike": rounded(100.0 * unlike),
            "shapes": shapes.collect::<Value>(),
            "counts": [
                drawing.figures.contours,
                drawing.figures.lines,
                drawing.figures.curves,
                drawing.figures.corners,
            ],
        });
        Self::with_errors(entry, drawing.figures)
    }

    /// A glyph whose `path` is in the pixels of `ink`. Only the errors of `figures` are read.
    pub fn glyph(
        name: &str,
        character: Option<char>,
        ink: &Ink,
        path: &BezPath,
        figures: Figures,
        printed: Option<Printed>,
    ) -> Self {
        /// Enough for a glyph of a few pixels that fills the screen.
        const DECIMALS: u32 = 3;
        let png = |level: &dyn Fn(i32, i32) -> u8| {
            BASE64.encode(picture::of_levels((ink.width, ink.height), 1, Affine::IDENTITY, level))
        };
        let mut entry = json!({
            "name": name,
            "code": character.map(u32::from),
            "width": ink.width.max(1),
            "height": ink.height.max(1),
            "ink": png(&|x, y| ink.level(x, y)),
            "shapes": [[path_data(path, DECIMALS)]],
        });
        if let Some(Printed { counts: [kept, damaged], shown }) = printed {
            let one = |&(levels, excess, is_kept): &(&[u8], f32, bool)| {
                let png = png(&|x, y| levels[y as usize * ink.width + x as usize]);
                json!([png, rounded(excess.into()), is_kept])
            };
            let shown: Value = shown.iter().map(one).collect();
            entry["impressions"] = json!({ "kept": kept, "damaged": damaged, "shown": shown });
        }
        Self::with_errors(entry, figures)
    }

    /// A printed page, one of `count`, under its words as a font sets them. Each comes with whether
    /// its letters counted towards that font.
    pub fn reset(
        name: &str,
        image: &Image,
        words: impl Iterator<Item = (BezPath, bool)>,
        count: usize,
    ) -> Self {
        let (picture, reduction) = picture::of_image(image, PICTURE_BYTES / count.max(1) / 2);
        let word =
            |(path, is_kept)| json!([path_data(&path, 2), if is_kept { "#000" } else { LEFT_OUT }]);
        Self(script_safe(&json!({
            "name": name,
            "reset": true,
            "width": image.width(),
            "height": image.height(),
            "reduction": reduction,
            "picture": BASE64.encode(picture),
            "shapes": words.map(word).collect::<Value>(),
        })))
    }

    /// A file that could not be traced.
    pub fn failure(name: &str, cause: &str) -> Self {
        Self(script_safe(&json!({ "name": name, "failure": cause })))
    }

    fn with_errors(mut entry: Value, figures: Figures) -> Self {
        entry["mean"] = rounded(figures.mean_error).into();
        entry["max"] = rounded(figures.max_error).into();
        Self(script_safe(&entry))
    }
}

/// A shape's path, colour and pen, and unless it is solid, its opacity and any gradient.
fn painted(shape: &Shape, decimals: u32) -> Value {
    let pen = if let Paint::Stroke { width } = shape.paint { width } else { 0.0 };
    let (data, color, pen) = (path_data(&shape.path, decimals), hex(shape.color), rounded(pen));
    if shape.is_solid() {
        return json!([data, color, pen]);
    }
    let gradient = shape.gradient.as_ref().map(|gradient| {
        let stop = |stop: Stop| json!([stop.offset, hex(stop.color), rounded(stop.opacity)]);
        json!({
            "radial": gradient.kind == GradientKind::Radial,
            "transform": gradient.transform.as_coeffs(),
            "stops": export::gradient::stops(gradient).map(stop).collect::<Value>(),
        })
    });
    json!([data, color, pen, rounded(shape.opacity), gradient])
}

fn path_data(path: &BezPath, decimals: u32) -> String {
    let mut data = String::new();
    push_path_data(&mut data, path, decimals);
    data
}

/// To the thousandth of a pixel that the page shows.
fn rounded(pixels: f64) -> f64 {
    (pixels * 1e3).round() / 1e3
}

/// JSON that cannot end the script element that holds it.
pub(super) fn script_safe(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c")
}
