//! Finds where each letter of a line lies: the places, in order, at which their templates add up to
//! the least squared difference from the strip (after Kopec and Chou's document image decoding).
//!
//! Templates may overlap, so letters that touch or overhang need no cutting.

use std::collections::HashMap;

use kurbo::Vec2;

use super::line::Line;
use super::patch::{Frame, Patch};
use super::template::{INKED, Template};
use crate::watch;

/// The x-height in pixels at which places are searched.
const X_HEIGHT: f64 = 12.0;

/// The squared difference that each x-height of a gap inside a word costs, in square x-heights. It
/// only decides where the ink does not.
const GAP_COST: f32 = 0.01;

/// The templates at the size of the search.
pub(super) struct Decoder {
    factor: i32,
    x_height: f32,
    templates: Vec<Patch>,
}

impl Decoder {
    pub fn new(templates: &[Template], x_height: f64) -> Self {
        let factor = (x_height / X_HEIGHT).round().max(1.0) as i32;
        let small = |template: &Template| {
            let ink = template.ink.reduced(factor);
            ink.framed(ink.bounds(INKED / 2.0).unwrap_or_default())
        };
        Self {
            factor,
            x_height: x_height as f32 / factor as f32,
            templates: templates.iter().map(small).collect(),
        }
    }

    /// Sets the place of every impression, to about a pixel.
    pub fn place(&self, line: &mut Line, ink: &Patch) {
        watch::check();
        let ink = ink.reduced(self.factor);
        let mut gains: HashMap<usize, Vec<(f32, i32)>> = HashMap::new();
        for impression in &line.impressions {
            let sort = impression.letter.sort;
            gains.entry(sort).or_insert_with(|| gains_along(&self.templates[sort], &ink));
        }
        // The best total with the latest letter at each x, and for each letter the x of the one before.
        let (mut totals, mut trail) = (vec![0.0; ink.frame.width()], Vec::new());
        for (index, impression) in line.impressions.iter().enumerate() {
            let letter = impression.letter;
            if let Some(before) = index.checked_sub(1).map(|index| line.impressions[index].letter) {
                let steps =
                    self.after(&totals, [before.sort, letter.sort], before.word != letter.word);
                totals = steps.iter().map(|step| step.0).collect();
                trail.push(steps.into_iter().map(|step| step.1).collect::<Vec<_>>());
            }
            totals.iter_mut().zip(&gains[&letter.sort]).for_each(|(total, gain)| *total += gain.0);
        }
        let mut x = (0..totals.len()).max_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0);
        for impression in line.impressions.iter_mut().rev() {
            let drop = gains[&impression.letter.sort][x].1;
            impression.at = Vec2::new(x as f64, drop.into()) * f64::from(self.factor);
            x = trail.pop().map_or(0, |steps| steps[x]);
        }
    }

    /// For each x of a letter, the best total of those before it and the x of the last of them.
    fn after(&self, totals: &[f32], sorts: [usize; 2], is_spaced: bool) -> Vec<(f32, usize)> {
        let [first, second] = sorts.map(|sort| &self.templates[sort]);
        let clear = (first.frame.right - second.frame.left).max(1) as usize;
        // Ink that both cover is there only once.
        let overlaps: Vec<f32> =
            (0..clear as i32).map(|step| 2.0 * second.dot_moved(step, first)).collect();
        let nearest = if is_spaced { clear / 2 } else { clear / 4 };
        let slope = if is_spaced { 0.0 } else { GAP_COST * self.x_height };
        let mut far = (f32::NEG_INFINITY, 0);
        let better = |a: (f32, usize), b: (f32, usize)| if b.0 > a.0 { b } else { a };
        let best = |x: usize| {
            if x >= clear {
                far = better((far.0 - slope, far.1), (totals[x - clear], x - clear));
            }
            let near = (nearest..clear.min(x + 1))
                .map(|step| (totals[x - step] - overlaps[step], x - step));
            near.fold(far, better)
        };
        (0..totals.len()).map(best).collect()
    }
}

/// For each x, how much less the squared difference is with a template there, and the row by which
/// it is best dropped.
fn gains_along(template: &Patch, ink: &Patch) -> Vec<(f32, i32)> {
    let (width, frame, energy) = (ink.frame.width(), template.frame, template.dot(template));
    let mut best = vec![(f32::NEG_INFINITY, 0); width];
    let wide = ink.framed(Frame { right: frame.right + width as i32, ..frame.grown(1) });
    for drop in [0, -1, 1] {
        let mut sums = vec![0.0; width];
        for (x, y, share) in template.pixels().filter(|pixel| pixel.2 > INKED / 4.0) {
            let start = (y + drop - wide.frame.top) as usize * wide.frame.width()
                + (x - wide.frame.left) as usize;
            sums.iter_mut().zip(&wide.values[start..]).for_each(|(sum, ink)| *sum += share * ink);
        }
        for (best, sum) in best.iter_mut().zip(sums) {
            *best = if 2.0 * sum - energy > best.0 { (2.0 * sum - energy, drop) } else { *best };
        }
    }
    best
}
