//! Decodes image files, and traces small images.

use punchcut::{Fit, Image, Layers, Mode, Pages, Paint, ReadOptions, TraceOptions};

use crate::{accepted, assert_closed_and_finite, starts_with_any};

/// Pixels in a decoded image. Larger ones take time and reach no other code.
const MAX_PIXELS: u64 = 1 << 16;

/// Pages decoded of one file.
const PAGES: usize = 4;

/// Pixels along either side of a traced image.
const MAX_SIDE: usize = 24;

/// Each page of an image file keeps to the limit on pixels and has a usable resolution, or fails.
pub fn image(data: &[u8], signatures: &[&[u8]]) {
    if !starts_with_any(data, signatures) {
        return;
    }
    let mut options = ReadOptions::default();
    options.max_pixels = MAX_PIXELS;
    let Some(pages) = accepted(Pages::from_bytes(data.to_vec(), &options)) else { return };
    for page in pages.take(PAGES).filter_map(accepted) {
        assert!((1..=MAX_PIXELS).contains(&(u64::from(page.width()) * u64::from(page.height()))));
        assert!(page.dpi().is_none_or(|dpi| dpi.is_finite() && dpi.x.min(dpi.y) > 0.0));
    }
}

/// A byte for the width, one for the options, and then the pixels. The drawing must be finite and
/// near the image, with its fills closed.
pub fn trace(data: &[u8], mode: Mode) {
    let [width, flags, pixels @ ..] = data else { return };
    let Some(image) = picture(*width, flags & 3, pixels) else { return };
    let mut options = TraceOptions::default();
    options.mode = mode;
    options.fit = [Fit::G1, Fit::Spiral, Fit::Aspline, Fit::Polygon][usize::from(flags >> 2 & 3)];
    options.despeckle = (flags & 0x10 != 0).then_some(0.0);
    options.tolerance = (flags & 0x20 != 0).then_some(1.0);
    options.invert = (flags & 0x40 != 0).then_some(true);
    options.layers = if flags & 0x80 != 0 { Layers::Cutout } else { Layers::Stacked };
    let Some(drawing) = accepted(punchcut::trace(&image, &options)) else { return };

    assert!(drawing.figures.mean_error.is_finite() && drawing.figures.max_error.is_finite());
    let side = MAX_SIDE as f64;
    let near = punchcut::kurbo::Rect::new(-side, -side, 2.0 * side, 2.0 * side);
    for shape in &drawing.shapes {
        assert!(
            shape.path.is_finite() && near.contains_rect(shape.path.control_box()),
            "{shape:?}"
        );
        if matches!(shape.paint, Paint::Fill) {
            assert_closed_and_finite(&shape.path);
        }
    }
}

/// Bytes as rows of bits (`kind` 0), of grey levels (1), of colours (2) or of colours with alpha.
fn picture(width: u8, kind: u8, data: &[u8]) -> Option<Image> {
    let grey = |level: u8| [level, level, level, 255];
    let two_bits = |byte: u8, shift: u8| (byte >> shift & 3) * 85;
    let color = |byte: u8| [6, 4, 2, 0].map(|shift| two_bits(byte, shift));
    let bytes = data.iter().copied().take(MAX_SIDE * MAX_SIDE);
    let pixels: Vec<[u8; 4]> = match kind {
        0 => bytes.flat_map(|byte| (0..8).map(move |bit| grey((byte >> bit & 1) * 255))).collect(),
        1 => bytes.map(grey).collect(),
        2 => bytes.map(|byte| color(byte | 3)).collect(),
        _ => bytes.map(color).collect(),
    };
    let width = 1 + usize::from(width) % MAX_SIDE;
    let height = (pixels.len() / width).min(MAX_SIDE);
    let rgba = pixels[..width * height].concat();
    Image::from_rgba(width as u32, height as u32, rgba).ok()
}
