//! The pens of a drawing: how wide each is, and what is too wide for any.

/// The pen's radius in pixels where the image has no strokes to tell it.
pub(super) const DEFAULT_PEN: f64 = 2.0;

/// A line of even width this many radii long was drawn with a pen, however wide it is.
pub(super) const BROAD_STROKE_LENGTH: f64 = 24.0;

/// The radius from which ink is solid, beside a pen of some radius.
pub(super) fn solid_radius(pen: f64) -> f64 {
    /// Ink is solid where it is this many pens wide: more than two strokes side by side.
    const PENS: f64 = 2.5;
    /// And where its radius is larger by this many pixels, for a fine pen blots.
    const BLOT: f64 = 3.0;
    (PENS * pen).max(pen + BLOT)
}

/// The usual radius of lines that are given by radius and length: the median, counting each by its
/// length in radii. `None` if they are too short to tell.
pub(super) fn usual_radius(lines: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    /// A line of fewer radii than this says little, and so do all together under twice that.
    const TELLING_LENGTH: f64 = 5.0;
    let votes = lines.map(|(radius, length)| (radius, length / radius.max(DEFAULT_PEN)));
    let mut votes: Vec<_> = votes.filter(|&(_, weight)| weight >= TELLING_LENGTH).collect();
    votes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = votes.iter().map(|&(_, weight)| weight).sum();
    let mut below = 0.0;
    let middle = votes.into_iter().find(|&(_, weight)| {
        below += weight;
        below >= total / 2.0
    });
    middle.filter(|_| total >= 2.0 * TELLING_LENGTH).map(|(radius, _)| radius)
}

/// A measured width.
#[derive(Clone, Copy, Debug)]
pub(super) struct Width {
    pub pixels: f64,
    /// How far in pixels it may be from its pen's.
    pub doubt: f64,
    /// How much it counts towards its pen's.
    pub weight: f64,
}

impl Width {
    /// The width of a pen that is known already, and that no measurement moves.
    pub fn exact(pixels: f64) -> Self {
        /// More than the length of all the strokes of any image.
        const WEIGHT: f64 = 1e30;
        Self { pixels, doubt: 0.0, weight: WEIGHT }
    }
}

/// The width of the pen of each measurement.
///
/// The weightiest that has no pen yet founds one, which takes all that are within their doubt of
/// it, and has their mean.
pub(super) fn of_pens(widths: &[Width]) -> Vec<f64> {
    let mut left: Vec<usize> = (0..widths.len()).collect();
    left.sort_by(|&a, &b| widths[b].weight.total_cmp(&widths[a].weight));
    let mut pens = vec![0.0; widths.len()];
    while let Some(&founder) = left.first() {
        let fits =
            |i: usize, pen: f64| i == founder || (widths[i].pixels - pen).abs() <= widths[i].doubt;
        let mean = |pen: f64| {
            let members = left.iter().filter(|&&i| fits(i, pen)).map(|&i| widths[i]);
            let (sum, total) = members.fold((0.0, 0.0), |(sum, total), width| {
                (sum + width.weight * width.pixels, total + width.weight)
            });
            if total > 0.0 { sum / total } else { pen }
        };
        let Width { pixels, doubt, .. } = widths[founder];
        let pen = if doubt > 0.0 { mean(mean(pixels)) } else { pixels };
        left.extract_if(.., |i| fits(*i, pen)).for_each(|i| pens[i] = pen);
    }
    pens
}
