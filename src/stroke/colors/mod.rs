//! Parts the ink among pens of different colours.
//!
//! Each pixel goes to a pen, and each pen also gets the pixels by which its strokes pass under
//! another's. Every pen's ink is then traced on its own.

mod labels;
mod palette;
mod tint;
mod underpass;

use kurbo::Affine;

use crate::drawing::Color;
use crate::image::{Bits, Image};
use crate::ink::{Coverage, Ink};
use crate::options::Palette;
use labels::Labels;
use tint::Tints;

/// The pens of some ink.
pub(super) struct Pens<'a> {
    ink: &'a Ink,
    colors: Vec<Color>,
    labels: Labels,
    /// For each pen, the pixels of others that lie over it.
    covered: Vec<Vec<usize>>,
}

impl<'a> Pens<'a> {
    /// `mask` has the pixels that count as ink, and the transform takes them to the image's.
    pub fn new(ink: &'a Ink, mask: &Bits, image: (&Image, Affine), palette: &Palette) -> Self {
        let tints = Tints::new(ink, mask, image);
        let (colors, shades) = palette::pens(&tints, palette);
        let width = usual_width(mask);
        let labels = Labels::new(ink, mask, &tints, &shades, width);
        let covered = underpass::covered(&labels, mask, colors.len(), width);
        Self { ink, colors, labels, covered }
    }

    /// Each pen's colour and ink. A pen that passes under others more often comes before them.
    pub fn inks(&self) -> impl Iterator<Item = (Color, Ink)> {
        let mut order: Vec<usize> = (0..self.colors.len()).collect();
        order.sort_by_key(|&pen| std::cmp::Reverse(self.covered[pen].len()));
        order.into_iter().map(|pen| (self.colors[pen], self.ink_of(pen)))
    }

    fn ink_of(&self, pen: usize) -> Ink {
        let Ink { width, height, .. } = *self.ink;
        if self.colors.len() == 1 {
            return self.ink.clone();
        }
        let mut levels = vec![0; width * height];
        for i in self.labels.pixels_of(pen).chain(self.covered[pen].iter().copied()) {
            levels[i] = self.ink.level((i % width) as i32, (i / width) as i32);
        }
        let coverage = match self.ink.coverage {
            Coverage::Bilevel(_) => {
                Coverage::Bilevel(Bits::from_bytes(width, height, &levels, |level| level > 0))
            }
            Coverage::Grey(_) => Coverage::Grey(levels),
        };
        Ink { coverage, ..*self.ink }
    }
}

/// The width in pixels of the strokes of a mask: the median, over its runs along the rows, of the
/// run or of the column through its middle, whichever is shorter.
fn usual_width(mask: &Bits) -> f64 {
    /// Wider ink than this is not looked through, which bounds the work on solids.
    const WIDEST: i32 = 32;
    let across = |(run, y): (std::ops::Range<usize>, i32)| {
        let x = run.start.midpoint(run.end) as i32;
        let reach = |sign: i32| (1..WIDEST).take_while(|step| mask.get(x, y + sign * step)).count();
        run.len().min(reach(-1) + 1 + reach(1)) as f64
    };
    let runs = (0..mask.height()).flat_map(|y| mask.runs(y).map(move |run| (run, y as i32)));
    super::gauge::median(runs.map(across)).clamp(1.0, WIDEST.into())
}
