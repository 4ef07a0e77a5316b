//! Keeps a solid solid: the inside of a sharp closed edge is one thing, whatever its texture.
//!
//! A hole in a solid is real if the paper shows through it. A groove's lit side and another colour
//! are darker than the paper. Where the solid shines, as steel does, some of it is as light as the
//! paper too, and only an even area of that level is believed.

use crate::image::{Bits, Patches, Plane};

/// The light, as a share of the paper's, that a hole must reach to show the paper.
const PAPER: f32 = 0.8;

/// A solid shines if most of its holes fall short of that, and at least this many, and some
/// glint: they have this share of the paper's light.
const SHINING_HOLES: usize = 16;
const GLINT: f32 = 1.1;

/// A hole in such a solid shows the paper if this share of it is within a twentieth of that.
const BARE: f32 = 0.5;

/// A mark is a solid if this share of it is. Less is a blot in the writing.
const SOLID: f32 = 0.2;

#[derive(Clone, Default)]
struct Hole {
    lightest: f32,
    bare: f32,
    area: f32,
}

/// The marks of `kept` with their sheen, and their pixels that are all ink whatever their level.
pub(super) fn fill(kept: Bits, solids: Bits, smooth: &Plane, reach: usize) -> (Bits, Bits) {
    if solids.count() == 0 {
        return (kept, solids);
    }
    let sheen = find(&kept, &solids, smooth, reach);
    let (solids, kept) = (solids.with(&sheen), kept.with(&sheen));
    let filled = Patches::of(&kept, true).covered(&solids, SOLID).eroded(reach);
    (kept.clone(), filled.with(&sheen.dilated(1).within(&kept)))
}

/// What lies inside the marks that are solids, and shows no paper.
fn find(kept: &Bits, solids: &Bits, smooth: &Plane, reach: usize) -> Bits {
    let (width, height) = (smooth.width, smooth.height);
    let around = kept.dilated(2 * reach);
    let mut paper = None;
    let mut holes_of = |marks: &Bits| {
        let marks = Patches::of(marks, true).covered(solids, SOLID);
        let gaps = Patches::of(&marks.clone().inverse(), false);
        let is_open = gaps.tally(|is_open: &mut bool, run| {
            *is_open |=
                run.y == 0 || run.y + 1 == height || run.xs.start == 0 || run.xs.end == width;
        });
        let mut holes = vec![None::<Hole>; gaps.count];
        for run in gaps.runs.iter().filter(|run| !is_open[run.patch]) {
            let paper = paper.get_or_insert_with(|| {
                let outside = gaps.select(|i| is_open[i]).without(&around);
                smooth.surface(8 * reach, |y, known| outside.paint(y, known))
            });
            let hole = holes[run.patch].get_or_insert_default();
            for x in run.xs.clone() {
                let light = f32::from(smooth.row(run.y)[x]) / f32::from(paper.row(run.y)[x].max(1));
                hole.lightest = hole.lightest.max(light);
                hole.bare += f32::from((light - 1.0).abs() < 0.05);
                hole.area += 1.0;
            }
        }
        (marks, gaps, holes)
    };
    let (_, gaps, holes) = holes_of(kept);
    let is_dim = |i: usize| holes[i].as_ref().is_some_and(|hole| hole.lightest < PAPER);
    let dim = (0..holes.len()).filter(|&i| is_dim(i)).count();
    let glints = holes.iter().flatten().any(|hole| hole.lightest > GLINT);
    if !glints || dim < SHINING_HOLES || 2 * dim < holes.iter().flatten().count() {
        return gaps.select(is_dim);
    }
    // Sheen breaks the edge too, so that is closed first.
    let (marks, gaps, holes) = holes_of(&around);
    let is_bare = |hole: &Hole| hole.bare > BARE * hole.area.max((8 * reach).pow(2) as f32);
    let sheen = gaps.select(|i| holes[i].as_ref().is_some_and(|hole| !is_bare(hole)));
    marks.with(&sheen).eroded(2 * reach + 1).without(kept)
}
