//! Tells the dots that belong to a character from the specks that happen to lie in its box.

use kurbo::Rect;

use crate::font::{accent, skeleton};
use crate::image::{Patches, quantile};
use crate::ink::Ink;

/// A mark under so many pen widths across may be a dot or a speck. A longer one is a stroke.
const DOT: f64 = 3.0;

/// The least area of a mark that the pen made, in square pen widths. Its round tip has 0.79.
const TIP: f64 = 0.4;

/// A mark under so many pen widths high or wide is what is left of a printed line.
const SLIVER: f64 = 0.35;

/// A mark within so many pen widths of a stroke's bounds is a piece of it.
const NEAR: f64 = 1.5;

/// Pixels round a speck that its blur has tinged.
const HALO: usize = 2;

#[derive(Clone, Default)]
struct Mark {
    area: f64,
    bounds: Option<Rect>,
}

/// The usual width of the strokes of some inks, in their pixels.
pub(super) fn pen_width<'a>(inks: impl Iterator<Item = &'a Ink>) -> f64 {
    let width = |ink: &Ink| {
        let bits = ink.half_covered();
        let patches = Patches::of(&bits, true);
        let border: usize = patches.runs.iter().map(|run| run.border(&bits).count()).sum();
        2.0 * bits.count() as f32 / border.max(1) as f32
    };
    quantile(inks.map(width), 0.5).unwrap_or(0.0).into()
}

/// A character's ink without its specks, if it has any.
///
/// A character has as many parts as its skeleton. The largest dots make up that number, and the rest
/// are specks unless they lie against a stroke.
pub(super) fn removed(ink: &Ink, character: char, pen: f64) -> Option<Ink> {
    let patches = Patches::of(&ink.half_covered(), true);
    let marks = patches.tally(|mark: &mut Mark, run| {
        mark.area += run.xs.len() as f64;
        mark.bounds = Some(mark.bounds.map_or(run.bounds(), |bounds| bounds.union(run.bounds())));
    });
    let bounds = |index: usize| marks[index].bounds.unwrap_or_default();
    let (strokes, mut dots): (Vec<usize>, Vec<usize>) =
        (0..marks.len()).partition(|&index| bounds(index).size().max_side() >= DOT * pen);
    dots.sort_by(|&a, &b| marks[b].area.total_cmp(&marks[a].area));
    // A stroke may be in pieces, so a character that has dots may always keep them.
    let wanted = parts(character).map_or(dots.len(), |(all, small)| {
        all.saturating_sub(strokes.len()).max(if all > small { small } else { 0 })
    });
    let mut is_speck = vec![false; marks.len()];
    for (rank, &dot) in dots.iter().enumerate() {
        let is_piece =
            strokes.iter().any(|&stroke| bounds(stroke).inset(NEAR * pen).overlaps(bounds(dot)));
        is_speck[dot] = marks[dot].area < TIP * pen * pen || rank >= wanted && !is_piece;
    }
    for (index, is_speck) in is_speck.iter_mut().enumerate() {
        *is_speck |= bounds(index).size().min_side() < SLIVER * pen && marks.len() > 1;
    }
    is_speck.contains(&true).then(|| {
        let kept = patches.select(|index| !is_speck[index]).dilated(1);
        let gone = patches.select(|index| is_speck[index]).dilated(HALO).without(&kept);
        ink.gathered(ink.width, ink.height, |x, y| {
            (!gone.get(x as i32, y as i32)).then_some((x, y))
        })
    })
}

/// The separate parts of a character, and how many of them are small, if its shape is known.
fn parts(character: char) -> Option<(usize, usize)> {
    let (base, marks) = accent::parts(character);
    let loose = marks.into_iter().map(|mark| accent::loose(mark).next());
    let mut all = Vec::new();
    for part in loose.chain([Some(base)]) {
        all.extend(skeleton::parts(skeleton::of(part?)?));
    }
    let small = all.iter().filter(|part| part.size().max_side() < skeleton::X_HEIGHT / 2.0);
    Some((all.len(), small.count()))
}
