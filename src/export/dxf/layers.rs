//! The layer of each colour, and its index in AutoCAD's palette.

use crate::drawing::Color;
use crate::export::text::hex;

/// Black is on the default layer, and every other colour on one named after it.
pub(super) fn layer(color: Color) -> String {
    if color == Color::BLACK {
        "0".into()
    } else {
        hex(color).to_uppercase().replace('#', "COLOR_")
    }
}

/// For each colour the nearest index of AutoCAD's palette that no earlier colour took.
/// Many cutters tell operations apart by that index alone.
pub(super) fn color_indices(colors: &[Color]) -> Vec<u8> {
    let mut indices = Vec::new();
    for color in colors {
        let miss = |&index: &u8| {
            let channels = indexed_color(index).into_iter().zip([color.r, color.g, color.b]);
            channels.map(|(a, b)| (a - f64::from(b)).powi(2)).sum::<f64>() as u32
        };
        let free = [7].into_iter().chain(10..=255).filter(|index| !indices.contains(index));
        indices.push(free.min_by_key(miss).unwrap_or(7));
    }
    indices
}

/// A colour of AutoCAD's palette: 7 is black on paper, 10 to 249 are 24 hues in five shades, each
/// full and pale, and 250 to 255 are greys.
fn indexed_color(index: u8) -> [f64; 3] {
    match index {
        ..10 => [0.0; 3],
        250.. => [51.0 + 40.8 * f64::from(index - 250); 3],
        _ => {
            let sextant = f64::from(index / 10 - 1) / 4.0;
            let value = [255.0, 165.0, 127.0, 76.0, 38.0][usize::from(index % 10 / 2)];
            let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
            [5.0, 3.0, 1.0].map(|offset: f64| {
                let turn = (offset + sextant) % 6.0;
                value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))
            })
        }
    }
}
