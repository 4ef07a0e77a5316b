//! How wide, tall and deep a character is in most typefaces. It finds the letters of a page before
//! anything is known of their shapes.

use unicode_normalization::char::decompose_canonical;
use unicode_width::UnicodeWidthChar;

/// The least and the most of a height, in x-heights above the baseline.
type Span = (f32, f32);

const ON_BASELINE: Span = (-0.08, 0.08);
const DESCENDING: Span = (-0.75, -0.2);
const LOW_OR_NOT: Span = (-0.75, 0.08);
const SHORT: Span = (0.9, 1.15);
const TALL: Span = (1.2, 1.95);
const TALL_OR_NOT: Span = (0.9, 1.95);
const ANYWHERE: Span = (-0.75, 2.2);

/// Characters with the width of their ink in widths of `n`, and the deviation of its logarithm.
const WIDTHS: [(&str, f32, f32); 14] = [
    (".,:;‘’!|·", 0.28, 0.35),
    ("ilIıіι", 0.4, 0.55),
    ("jſ()[]", 0.5, 0.4),
    ("tf1-/", 0.62, 0.3),
    ("r“”?*", 0.72, 0.25),
    ("sJ", 0.8, 0.22),
    ("cez", 0.88, 0.15),
    ("023456789a", 0.95, 0.17),
    ("bdghknopquvxy", 1.02, 0.15),
    ("BEFLPSZ", 1.15, 0.18),
    ("ACDGHKNOQRTUVXY&", 1.38, 0.18),
    ("mwæœжшщюфы%", 1.5, 0.22),
    ("MWÆŒЖШЩЮ", 1.8, 0.25),
    ("—", 2.0, 0.3),
];

/// Characters with the heights of their tops and bottoms.
const HEIGHTS: [(&str, Span, Span); 13] = [
    ("acemnorsuvwxıæœавгежиклмнопстхчшыьэюяαεικνοπστυω:", SHORT, ON_BASELINE),
    ("gpqyруημρ", (0.9, 1.25), DESCENDING),
    ("bdhikl!?&ABCDEFGHIKLMNOPRSTUVWXYZ68бδθλ", TALL, ON_BASELINE),
    ("fſßJQ()[]/", TALL, LOW_OR_NOT),
    ("j", TALL, DESCENDING),
    ("t", (1.1, 1.65), ON_BASELINE),
    ("012", TALL_OR_NOT, ON_BASELINE),
    (".", (0.1, 0.4), ON_BASELINE),
    (",", (0.1, 0.4), (-0.6, -0.12)),
    (";", SHORT, (-0.6, -0.12)),
    ("-–—", (0.45, 0.8), (0.3, 0.7)),
    ("‘’“”", TALL, (0.7, 1.35)),
    ("z", SHORT, (-0.3, 0.08)),
];

/// The misplaced height, in x-heights, that costs one.
const HEIGHT_SLACK: f32 = 0.12;

/// No one measure costs more than this, as a speck or a neighbour's overhang can upset any.
const MOST_COST: f32 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Proportions {
    /// In widths of `n`.
    pub width: f32,
    /// The deviation of the width's logarithm.
    pub spread: f32,
    top: Span,
    bottom: Span,
    /// Whether its ink is in pieces that stand side by side.
    pub has_gaps: bool,
}

/// The closed counters that some letters have in most typefaces.
pub(super) fn counters(letters: &str) -> usize {
    letters.chars().map(|c| "ABBDOQRabdegopq06889".matches(c).count()).sum()
}

impl Proportions {
    pub fn of(character: char) -> Self {
        let mut parts = Vec::new();
        decompose_canonical(character, |part| parts.push(part));
        let base = parts[0];
        let is_ideograph = base.width() == Some(2);
        let (width, spread) = match WIDTHS.iter().find(|row| row.0.contains(base)) {
            Some(&(_, width, spread)) => (width, spread),
            None if is_ideograph => (1.8, 0.25),
            None if base.is_uppercase() => (1.3, 0.3),
            None => (1.0, if base.is_lowercase() { 0.3 } else { 0.6 }),
        };
        let (mut top, mut bottom) = match HEIGHTS.iter().find(|row| row.0.contains(base)) {
            Some(&(_, top, bottom)) => (top, bottom),
            None if base.is_uppercase() => (TALL, LOW_OR_NOT),
            None if base.is_lowercase() || base.is_numeric() => (TALL_OR_NOT, LOW_OR_NOT),
            None => (ANYWHERE, ANYWHERE),
        };
        if parts.len() > 1 {
            (top.1, bottom.0) = (ANYWHERE.1, ANYWHERE.0);
        }
        let has_gaps = is_ideograph || "“”„«»%…ыЫ".contains(base);
        Self { width, spread, top, bottom, has_gaps }
    }

    /// Whether it rises above the lower-case letters.
    pub fn is_tall(&self) -> bool {
        self.top.0 > SHORT.1
    }

    /// Whether it may have ink at a height.
    pub fn holds(&self, height: f32) -> bool {
        (self.bottom.0..=self.top.1).contains(&height)
    }

    /// How unlikely a width is, given its logarithm less that of the expected one.
    pub fn width_cost(&self, excess: f32) -> f32 {
        // The tails are heavy, as a typewriter's letters are all about one width.
        2.0 * (0.25 * (excess / self.spread).powi(2)).ln_1p()
    }

    /// How unlikely the heights of a top and a bottom are.
    pub fn height_cost(&self, top: f32, bottom: f32) -> f32 {
        let cost = |height: f32, (low, high): Span| {
            ((height - height.clamp(low, high)).abs() / HEIGHT_SLACK).min(MOST_COST)
        };
        cost(top, self.top) + cost(bottom, self.bottom)
    }
}
