//! The `STAT` table, which places a font in its family by width, weight and slant.

use write_fonts::tables::stat::{AxisRecord, AxisValue, AxisValueTableFlags, Stat};
use write_fonts::types::{Fixed, NameId, Tag};

use super::Face;

/// The first number in the `name` table that is free for a font's own use.
const FIRST_OWN_NAME: u16 = 256;

/// The width of each width class, in per cent of the normal.
const WIDTHS: [f64; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];

/// The table, and the names that it refers to.
pub(super) fn table(face: &Face) -> (Stat, Vec<(NameId, &'static str)>) {
    let mut labels = Vec::new();
    let mut label = |text: &'static str| {
        labels.push((NameId::new(FIRST_OWN_NAME + labels.len() as u16), text));
        labels[labels.len() - 1].0
    };
    let names = &face.names;
    let width = WIDTHS[usize::from(face.width_class).clamp(1, 9) - 1];
    let weight = if names.weight == "Regular" { "" } else { names.weight };
    // An axis, this font's value and word, and the word and style link of the usual value.
    let rows = [
        (b"wdth", "Width", width, names.width, "Normal", None),
        (b"wght", "Weight", face.weight.into(), weight, "Regular", Some(700.0)),
        (b"ital", "Italic", (!names.slant.is_empty()).into(), names.slant, "Roman", Some(1.0)),
    ];
    let (mut axes, mut values) = (Vec::new(), Vec::new());
    for (index, (tag, axis, value, word, usual, link)) in (0..).zip(rows) {
        axes.push(AxisRecord::new(Tag::new(tag), label(axis), index));
        let (name, flags, link) = match word {
            "" => (label(usual), AxisValueTableFlags::ELIDABLE_AXIS_VALUE_NAME, link),
            _ => (label(word), AxisValueTableFlags::empty(), None),
        };
        let value = Fixed::from_f64(value);
        values.push(match link {
            Some(link) => AxisValue::format_3(index, flags, name, value, Fixed::from_f64(link)),
            None => AxisValue::format_1(index, flags, name, value),
        });
    }
    (Stat::new(axes, values, label("Regular")), labels)
}
