//! How each character stands on the line, as its skeleton shows.

use kurbo::Shape;

use super::silhouette::Silhouette;
use crate::font::accent;
use crate::font::model::is_mark;
use crate::font::skeleton::{self, CAP_HEIGHT, X_HEIGHT};

/// Letters without a skeleton, and one each that stands as they do.
const STANDS_LIKE: [(&str, char); 6] = [
    ("αεικπστυωвгжзиклмнптчшъыьэюяєəɛɔ", 'x'),
    ("γημµφχςдцщџŋȷ", 'p'),
    ("δθλбћđðħ", 'b'),
    ("βζξƒ", 'f'),
    ("ДЦЩЏ", 'Q'),
    ("þфψђ§", '('),
];

/// Letters that stand on the baseline in some hands, and go below it in others.
const EITHER: &str = "fJß";

/// A skeleton within so many of its units of a height is at that height.
const AT: f64 = 0.7;

/// Heights are in the skeletons' units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stance {
    /// On the baseline, reaching this high if that is known.
    Stands(Option<f64>),
    /// Stands, unless it is too tall for its top to be at this height.
    MayHang(f64),
    /// With its top at this height, and a tail below the baseline.
    Hangs(f64),
    /// With this share of its height below the baseline.
    Straddles(f64),
    /// With the point at a share of its height at a height of the line.
    Floats { share: f64, height: f64 },
    /// Wherever it was written.
    Free,
}

impl Stance {
    pub fn of(character: char) -> Self {
        let (base, marks) = accent::parts(character);
        if is_mark(base) {
            let otherwise = if accent::is_below(base) { '¸' } else { '´' };
            return Self::of_plain(accent::loose(base).next().unwrap_or(otherwise));
        }
        match Self::of_plain(base) {
            Self::Stands(Some(top)) if marks.iter().any(|&mark| accent::is_attached(mark)) => {
                Self::Hangs(top)
            }
            // Its accent may touch it, so it says nothing of the letters' height.
            Self::Stands(_) if !marks.is_empty() => Self::Stands(None),
            stance => stance,
        }
    }

    fn of_plain(character: char) -> Self {
        let like = STANDS_LIKE.iter().find(|like| like.0.contains(character));
        let character = like.map_or(character, |like| like.1);
        let Some(strokes) = skeleton::of(character) else {
            return match character {
                _ if character.is_uppercase() => Self::Stands(Some(CAP_HEIGHT)),
                _ => Self::Free,
            };
        };
        let all = strokes.bounding_box();
        let (_, top) = Silhouette::of_path(strokes).body();
        let is_letter = character.is_alphanumeric();
        match character {
            _ if EITHER.contains(character) => Self::MayHang(CAP_HEIGHT),
            _ if all.y0.abs() < AT => Self::Stands(is_letter.then_some(top)),
            _ if all.y0 > X_HEIGHT + AT => Self::Floats { share: 0.0, height: all.y0 },
            _ if all.y1 < AT => Self::Floats { share: 1.0, height: all.y1 },
            _ if all.y0 > 0.0 && all.y1 > CAP_HEIGHT - AT => {
                Self::Floats { share: 1.0, height: all.y1 }
            }
            _ if all.y0 > 0.0 => Self::Floats { share: 0.5, height: all.center().y },
            _ if is_letter => Self::Hangs(top),
            _ => Self::Straddles(-all.y0 / all.height()),
        }
    }

    /// Whether it stands on the baseline and reaches a height.
    pub fn reaches(self, height: f64) -> bool {
        matches!(self, Self::Stands(Some(top)) if (top - height).abs() < AT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_stand_as_in_type() {
        assert!("xoiж".chars().all(|c| Stance::of(c).reaches(X_HEIGHT)));
        assert!("Hb7Ж".chars().all(|c| Stance::of(c).reaches(CAP_HEIGHT)));
        assert!(
            "gjpýçу".chars().all(
                |c| matches!(Stance::of(c), Stance::Hangs(top) if (top - X_HEIGHT).abs() < AT)
            )
        );
        assert!(",;(/".chars().all(|c| matches!(Stance::of(c), Stance::Straddles(_))));
        assert!("'-=´\u{301}".chars().all(|c| matches!(Stance::of(c), Stance::Floats { .. })));
        assert_eq!(Stance::of('字'), Stance::Free);
    }
}
