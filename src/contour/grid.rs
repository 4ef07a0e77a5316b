//! What a border's steps say about how it was drawn: along the pixel grid, or in detail as fine as it.

use kurbo::Point;

use super::Border;
use crate::watch;

/// Steps under which the square hole of a round letter is round too, unless it is one
/// pixel wide.
const SMALL_HOLE: usize = 24;

impl Border {
    /// Whether it has no stair step, and so shows no slope or curve: a rule, a box or a bar code.
    ///
    /// A stair step is a side of one pixel between a left turn and a right one.
    fn is_box(&self) -> bool {
        let mut last = [u8::MAX; 2];
        !self.headings.iter().chain(&self.headings[..2]).any(|&heading| {
            let [before, side] = last;
            last = [side, heading];
            before == heading && side != heading
        })
    }

    /// The grid points at which it turns.
    pub fn corners(&self) -> impl Iterator<Item = Point> {
        let mut last = usize::MAX;
        let turns = self.steps().filter(move |step| std::mem::replace(&mut last, step.2) != step.2);
        turns.map(|(x, y, _)| Point::new(x.into(), y.into()))
    }

    /// How many stroke ends and notches of a pixel or two it has for each step.
    pub fn fineness(&self) -> f64 {
        let ones = self.headings.array_windows().filter(|&&[a, _, c]| a ^ 2 == c);
        let twos = self.headings.array_windows().filter(|&&[a, b, c, d]| (a ^ 2 == d) & (b == c));
        let caps = ones.count() + twos.count();
        caps as f64 / self.headings.len() as f64
    }
}

/// For each border of a 1-bit image, whether its pixels are its exact shape. The `borders` are indices
/// among some `forms`, and each outline must be followed by its holes.
pub(crate) fn boxes(forms: &[Border], borders: impl Iterator<Item = usize>) -> Vec<bool> {
    let are_boxes: Vec<bool> = forms.iter().map(Border::is_box).collect();
    let mut in_box = false;
    let is_exact = |form: usize| {
        watch::check();
        let (border, is_box) = (&forms[form], are_boxes[form]);
        in_box = if border.area > 0 { is_box } else { in_box };
        let is_slot = border.headings.len() as i64 == 2 - 2 * border.area;
        is_box && (in_box || is_slot || border.headings.len() >= SMALL_HOLE)
    };
    borders.map(is_exact).collect()
}
