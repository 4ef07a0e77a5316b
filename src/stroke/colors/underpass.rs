//! Finds where a stroke passes under one of another colour.

use std::f64::consts::TAU;

use kurbo::Vec2;
use rayon::prelude::*;

use super::labels::Labels;
use crate::image::Bits;
use crate::watch;

/// Directions that are tried. Over the longest way, neighbours part by under half a stroke's width.
const DIRECTIONS: usize = 96;

/// The longest way under other ink, in widths of a stroke. It allows crossings down to about 20°.
const LONGEST: f64 = 3.5;

/// The widths for which a pen's own ink must go on before the other's, and after it. The first is
/// more than the way across a stroke, so that two side by side are not joined.
const RUN_UPS: [f64; 2] = [2.0, 0.5];

/// For each of so many `pens`, the pixels of other pens that lie straight between its own.
/// The strokes are about `width` pixels wide.
pub(super) fn covered(labels: &Labels, mask: &Bits, pens: usize, width: f64) -> Vec<Vec<usize>> {
    watch::check();
    let pen_at = |(x, y): (i32, i32)| labels.at(x, y).filter(|_| mask.get(x, y));
    let [longest, before, after] =
        [LONGEST, RUN_UPS[0], RUN_UPS[1]].map(|widths| (widths * width) as i32 + 2);
    let directions: Vec<Vec2> =
        (0..DIRECTIONS).map(|k| Vec2::from_angle(TAU * k as f64 / DIRECTIONS as f64)).collect();
    let row = |y: usize| {
        let mut found = Vec::new();
        for (x, y) in mask.runs(y).flatten().map(|x| (x as i32, y as i32)) {
            let Some(pen) = pen_at((x, y)) else { continue };
            let is_other = |pixel| pen_at(pixel).is_some_and(|other| other != pen);
            if ![(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].into_iter().any(is_other) {
                continue;
            }
            for &direction in &directions {
                let pixel = |step: i32| {
                    let offset = (direction * f64::from(step)).round();
                    (x + offset.x as i32, y + offset.y as i32)
                };
                let is_own = |step: i32| pen_at(pixel(step)) == Some(pen);
                let gap = (1..=longest).take_while(|&step| is_other(pixel(step))).count() as i32;
                if gap > 0 && (gap + 1..=gap + after).chain(-before..0).all(is_own) {
                    found.extend(
                        (1..=gap)
                            .map(pixel)
                            .map(|(x, y)| (pen, y as usize * mask.width() + x as usize)),
                    );
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    };
    let mut found: Vec<(usize, usize)> =
        (0..mask.height()).into_par_iter().flat_map_iter(row).collect();
    found.sort_unstable();
    found.dedup();
    let mut covered = vec![Vec::new(); pens];
    found.into_iter().for_each(|(pen, pixel)| covered[pen].push(pixel));
    covered
}
