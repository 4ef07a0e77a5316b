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

impl Hole {
    /// Takes in some pixels, and the paper's levels there.
    fn add(&mut self, levels: &[u8], paper: &[u8]) {
        // Positive numbers are in the order of their bits, which unlike them compare in vectors.
        let (mut lightest, mut bare) = (self.lightest.to_bits(), 0u32);
        for (&level, &paper) in levels.iter().zip(paper) {
            let light = f32::from(level) / f32::from(paper.max(1));
            lightest = lightest.max(light.to_bits());
            bare += u32::from((light - 1.0).abs() < 0.05);
        }
        self.lightest = f32::from_bits(lightest);
        self.bare += bare as f32;
        self.area += levels.len() as f32;
    }
}

/// The marks of `kept` with their sheen, and their pixels that are all ink whatever their level. The
/// `patches` are those marks and others, which hold no solid.
pub(super) fn fill(
    (kept, patches): (Bits, Patches),
    solids: Bits,
    smooth: &Plane,
    reach: usize,
) -> (Bits, Bits) {
    if solids.is_blank() {
        return (kept, solids);
    }
    let marks = patches.covered(&solids, SOLID);
    drop(patches);
    let sheen =
        if marks.is_blank() { marks.clone() } else { find(&kept, &marks, &solids, smooth, reach) };
    if sheen.is_blank() {
        return (kept, marks.eroded(reach));
    }
    let (solids, kept) = (solids.with(&sheen), kept.with(&sheen));
    let filled = Patches::of(&kept, true).covered(&solids, SOLID).eroded(reach);
    (kept.clone(), filled.with(&sheen.dilated(1).within(&kept)))
}

/// What lies inside the `marks` that are solids, and shows no paper.
fn find(kept: &Bits, marks: &Bits, solids: &Bits, smooth: &Plane, reach: usize) -> Bits {
    let (width, height) = (smooth.width, smooth.height);
    let around = kept.dilated(2 * reach);
    let mut paper = None;
    let mut holes_of = |marks: &Bits| {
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
            let [own, paper] = [smooth, paper].map(|plane| &plane.row(run.y)[run.xs.clone()]);
            holes[run.patch].get_or_insert_default().add(own, paper);
        }
        (gaps, holes)
    };
    let (gaps, holes) = holes_of(marks);
    let is_dim = |i: usize| holes[i].as_ref().is_some_and(|hole| hole.lightest < PAPER);
    let dim = (0..holes.len()).filter(|&i| is_dim(i)).count();
    let glints = holes.iter().flatten().any(|hole| hole.lightest > GLINT);
    if !glints || dim < SHINING_HOLES || 2 * dim < holes.iter().flatten().count() {
        return gaps.select(is_dim);
    }
    // Sheen breaks the edge too, so that is closed first.
    let marks = Patches::of(&around, true).covered(solids, SOLID);
    let (gaps, holes) = holes_of(&marks);
    let is_bare = |hole: &Hole| hole.bare > BARE * hole.area.max((8 * reach).pow(2) as f32);
    let sheen = gaps.select(|i| holes[i].as_ref().is_some_and(|hole| !is_bare(hole)));
    marks.with(&sheen).eroded(2 * reach + 1).without(kept)
}
