//! A plain alphabet of centre lines. It letters the form, and says what a character is expected to
//! look like and where it stands.
//!
//! y runs up from the baseline, and each character starts at x = 0.

use std::collections::HashMap;
use std::sync::LazyLock;

use kurbo::{BezPath, PathSeg, Rect, Shape};

use crate::numeric::geometry::subpaths;

/// The height of the capitals and the ascenders, in the alphabet's units.
pub(super) const CAP_HEIGHT: f64 = 14.0;

/// The height of the small letters, in the alphabet's units.
pub(super) const X_HEIGHT: f64 = 10.0;

/// Strokes within so many units of each other touch, once they have a width.
const TOUCH: f64 = 0.5;

/// Greek and Cyrillic letters, and the Latin ones whose shapes they share.
const LOOKALIKES: (&str, &str) =
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονρАВЕКМНОРСТХЅІЈаеорсухѕіј", "ABEZHIKMNOPTYXovpABEKMHOPCTXSIJaeopcyxsij");

/// Each line is a character, a space and SVG path data.
static SKELETONS: LazyLock<HashMap<char, BezPath>> = LazyLock::new(|| {
    let entry = |line: &str| {
        let (character, data) = line.split_once(' ')?;
        Some((character.parse().ok()?, raised(&BezPath::from_svg(data).ok()?)))
    };
    include_str!("skeletons.txt").lines().filter_map(entry).collect()
});

/// A path with its quadratics as cubics, which is what a drawing holds.
fn raised(path: &BezPath) -> BezPath {
    BezPath::from_path_segments(path.segments().map(|segment| match segment {
        PathSeg::Quad(quadratic) => quadratic.raise().into(),
        other => other,
    }))
}

/// The strokes of a character, if the alphabet has it.
pub(super) fn of(character: char) -> Option<&'static BezPath> {
    let mut twins = LOOKALIKES.0.chars().zip(LOOKALIKES.1.chars());
    SKELETONS.get(&twins.find(|twin| twin.0 == character).map_or(character, |twin| twin.1))
}

/// How far a character's strokes reach to the right.
pub(super) fn width(strokes: &BezPath) -> f64 {
    strokes.bounding_box().x1
}

/// The bounds of each of a skeleton's separate parts, such as the stem and the dot of an i.
pub(super) fn parts(strokes: &BezPath) -> Vec<Rect> {
    let mut parts: Vec<Rect> = Vec::new();
    for stroke in subpaths(strokes) {
        let own = stroke.bounding_box();
        let met = parts.extract_if(.., |part| part.inset(TOUCH).overlaps(own));
        let joined = met.fold(own, |all, part| all.union(part));
        parts.push(joined);
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_read_and_ascii_is_complete() {
        assert_eq!(SKELETONS.len(), include_str!("skeletons.txt").lines().count());
        assert!(('!'..='~').all(|character| of(character).is_some()));
        assert_eq!(LOOKALIKES.0.chars().count(), LOOKALIKES.1.chars().count());
    }
}
