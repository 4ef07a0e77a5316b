//! Measures the ground and the edges of the marks that are ink, and chooses how their grey levels become
//! coverage.

use std::f32::consts::TAU;

use super::cover::Shading;
use super::deblur;
use super::gauge::ScanGauge;
use super::marks::Marks;
use super::profile::Edges;
use crate::image::{Plane, to_byte};
use crate::ink::{Coverage, Hints, Ink, Tint, along};

/// Ink paler than the first share and noisier than the second is grainy, as pencil is.
const PENCIL: (f32, f32) = (0.5, 0.025);

/// Strokes with over this blur in pixels and under this width in blurs are all edge, as a soft
/// brush's are. They show no corner, so their outline is drawn where they have half their ink.
const SOFT: (f32, f32) = (1.6, 4.0);

/// The shares of its blur and of its noise that coverage has once the blur is undone. Straight edges
/// come out sharper than that, but corners do not.
const DEBLURRED: (f32, f32) = (0.7, 1.2);

/// The ink, its tint if the hints ask for that, and its contrast in levels.
pub(super) fn ink(
    grey: &Plane,
    smooth: Plane,
    marks: &Marks,
    gauge: &ScanGauge,
    hints: Hints,
) -> (Ink, Option<Tint>, f32) {
    let (reach, kept, faint) = (gauge.reach(), &marks.kept, hints.faint);
    let bare = kept.dilated(reach).inverse();
    let mut ground = grey.surface(reach + 3, |y, known| bare.paint(y, known));
    if gauge.is_painted && 200 * marks.dropped.clone().eroded(1).count() > kept.count() {
        // A drop shadow is narrow, and darkest against the ink.
        let shadows = grey.surface(2, |y, known| marks.dropped.paint(y, known));
        let shadows = shadows.within(&marks.dropped.dilated(2 * reach), 255);
        ground = ground.merged([&shadows], |ground, [shadow]| ground.min(shadow));
    }
    let depth = smooth.merged([&ground], |level, [ground]| ground.saturating_sub(level));
    let edges = Edges::measure(grey, &ground, &depth, kept, gauge);
    let tint = hints.keeps_tint.then(|| tint(grey, marks, reach, &edges));

    let (mut noise, mut blur) = (edges.noise, edges.blur);
    let is_pencil = edges.darkness < PENCIL.0 && noise > PENCIL.1 && !edges.aliased;
    let is_soft = blur > SOFT.0 && gauge.stroke < SOFT.1 * gauge.blur;
    let steps = if is_pencil || is_soft || edges.aliased { 0 } else { deblur::steps(blur, noise) };
    let shading = Shading { gauge, edges: &edges, faint, steps };
    let mut cover = shading.cover([grey, &ground, &depth], marks);
    drop((ground, depth));
    if steps > 0 {
        (blur, noise) = (DEBLURRED.0 * blur, DEBLURRED.1 * noise);
    }
    if is_pencil {
        (cover, noise) = (along::evened(&cover), along::NOISE_LEFT * noise);
    }
    if edges.aliased {
        return (Ink::bilevel(cover.bits(|level| level >= 128)), tint, edges.contrast);
    }
    if is_soft {
        (cover, noise, blur) = (hardened(&cover), noise * blur * TAU.sqrt(), 0.0);
    }
    let ink = Ink::clean(grey.width, grey.height, Coverage::Grey(cover.data.into_owned()));
    // Smoothing widened a fine stroke by a pixel.
    let speck = ((gauge.stroke - 1.0) / 2.0).min(2.3 * gauge.blur).powi(2).into();
    (Ink { noise: noise.into(), blur: blur.into(), speck, ..ink }, tint, edges.contrast)
}

/// The darkness of every pixel over that of the main ink. A hairline may be too faint to be kept as
/// a mark, so those that were dropped are not taken for paper either.
fn tint(grey: &Plane, marks: &Marks, reach: usize, edges: &Edges) -> Tint {
    let bare = marks.kept.clone().with(&marks.dropped).dilated(reach + 1).inverse();
    let paper = grey.surface(2 * reach + 4, |y, known| bare.paint(y, known));
    let levels = Plane::zip([grey, &paper], |[level, paper]| {
        Tint::level((1.0 - f32::from(level) / f32::from(paper.max(1))) / edges.darkness)
    });
    Tint { levels, blur: edges.blur }
}

/// The coverage of the shape whose edge is where `cover` is half.
fn hardened(cover: &Plane) -> Plane<'static> {
    Plane::from_rows(cover.width, cover.height, |y, row| {
        for (x, to) in row.iter_mut().enumerate().filter(|&(x, _)| cover.row(y)[x] > 0) {
            let at = |i: isize, j: isize| f32::from(cover.at(x as isize + i, y as isize + j));
            let slope = (at(1, 0) - at(-1, 0)).hypot(at(0, 1) - at(0, -1)) / 2.0;
            *to = to_byte(127.5 + 255.0 * (at(0, 0) - 127.5) / slope.max(1.0));
        }
    })
}
