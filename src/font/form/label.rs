//! Text in the skeleton alphabet, so that a form needs no font to be shown or printed.

use kurbo::{Affine, BezPath, Point, Shape};

use crate::font::{accent, skeleton};

/// The gap between two characters, and a space's width, in the alphabet's units.
const GAP: f64 = 3.2;
const SPACE: f64 = 3.5;

/// What is hard to tell by its shape alone, and the word that is printed beside it.
const NAMES: [(char, &str); 30] = [
    ('0', "zero"),
    (',', "comma"),
    ('.', "full stop"),
    ('\'', "apostrophe"),
    ('"', "quotes"),
    (';', "semicolon"),
    (':', "colon"),
    ('-', "hyphen"),
    ('_', "underscore"),
    ('|', "bar"),
    ('^', "caret"),
    ('`', "grave"),
    ('´', "acute"),
    ('ˆ', "circumflex"),
    ('˜', "tilde"),
    ('¯', "macron"),
    ('˘', "breve"),
    ('˙', "dot above"),
    ('¨', "diaeresis"),
    ('˚', "ring"),
    ('˝', "double acute"),
    ('ˇ', "caron"),
    ('¸', "cedilla"),
    ('˛', "ogonek"),
    ('–', "en dash"),
    ('—', "em dash"),
    ('‘', "open quote"),
    ('’', "close quote"),
    ('“', "open quotes"),
    ('”', "close quotes"),
];

/// The size of a label's words beside that of its character.
const WORDS: f64 = 0.7;

/// Where a label starts from its box's top left corner, and the height of its capitals, in
/// millimetres.
const START: Point = Point::new(0.2, -1.15);
const HEIGHT: f64 = 2.2;

/// The width of a label's strokes in millimetres, and the share of the light that they leave.
pub(super) const STROKE: f64 = 0.22;
pub(in crate::font) const GREY: f64 = 0.55;

/// Strokes of the skeleton alphabet with y down, starting at a point, with capitals of some height.
pub(super) fn lettered(strokes: BezPath, start: Point, height: f64) -> BezPath {
    Affine::FLIP_Y.then_scale(height / skeleton::CAP_HEIGHT).then_translate(start.to_vec2())
        * strokes
}

/// The strokes of a line of text, with y up. What the alphabet lacks is a space.
pub(super) fn line(text: &str) -> BezPath {
    let (mut path, mut x) = (BezPath::new(), 0.0);
    for strokes in text.chars().map(skeleton::of) {
        path.extend(strokes.into_iter().flat_map(|strokes| Affine::translate((x, 0.0)) * strokes));
        x += strokes.map_or(SPACE, skeleton::width) + GAP;
    }
    path
}

/// The strokes of a box's label, in millimetres from the box's top left corner: its character as far
/// as that can be drawn, and then its name or, outside ASCII, its code point.
pub(in crate::font) fn of(character: char) -> BezPath {
    let mut path = picture(character).unwrap_or_default();
    let name = NAMES.iter().find(|name| name.0 == character).map(|name| name.1.to_owned());
    let code = (!character.is_ascii()).then(|| format!("U+{:04X}", u32::from(character)));
    let start = if path.is_empty() { 0.0 } else { skeleton::width(&path) + 2.0 * GAP };
    let words = line(&name.or(code).unwrap_or_default());
    path.extend(Affine::translate((start, 0.0)) * Affine::scale(WORDS) * words);
    lettered(path, START, HEIGHT)
}

/// A character of the alphabet, or one of its letters with an accent.
fn picture(character: char) -> Option<BezPath> {
    let composed = || {
        let (base, marks) = accent::parts(character);
        let &[mark] = &marks[..] else { return None };
        let is_above = !accent::is_below(mark);
        let base = skeleton::of(if base == 'i' && is_above { 'ı' } else { base })?;
        let mark = skeleton::of(accent::loose(mark).next()?)?;
        // A tall letter shrinks to make room under its accent.
        let room = if is_above { skeleton::X_HEIGHT / base.bounding_box().y1 } else { 1.0 };
        let mut path = Affine::scale(room) * base;
        let shift = (skeleton::width(&path) - skeleton::width(mark)) / 2.0;
        path.extend(Affine::translate((shift, 0.0)) * mark);
        Some(Affine::translate((-shift.min(0.0), 0.0)) * path)
    };
    skeleton::of(character).cloned().or_else(composed)
}
