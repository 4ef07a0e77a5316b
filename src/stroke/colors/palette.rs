//! Finds the colours of the pens.

use nalgebra::Vector3;

use super::tint::{Tint, Tints};
use crate::drawing::Color;
use crate::numeric::ward;
use crate::options::Palette;

/// The difference in levels from which two tints are different pens, in flat artwork and in a scan.
const PLAINLY: [f32; 2] = [12.0, 30.0];

/// A pen has at least this share of the examined pixels in a scan, where strokes that overlap and
/// the fringes of a lens make other colours.
const LEAST_SHARE: f32 = 0.015;

/// And at least this many in any image.
const FEWEST: usize = 4;

/// The most shades that are told apart: more pens than a plotter holds.
const MOST: usize = 32;

/// Tints that are tried as the middle of each shade.
const SEEDS: usize = 48;

/// A scanned ink is duller than the colour that names it, by about this factor.
const DULLNESS: f32 = 2.0;

/// A tint that is common in the ink, and the pen that it is drawn with.
pub(super) struct Shade {
    pub tint: Tint,
    pub pen: usize,
}

/// The colour of each pen, and the shades that they stand for.
pub(super) fn pens(tints: &Tints, palette: &Palette) -> (Vec<Color>, Vec<Shade>) {
    let modes = modes(tints);
    let own = |mode: usize| tints.color(modes[mode].0);
    let drawn: Vec<Color> = match palette {
        Palette::Count(count) => {
            let weights: Vec<f32> = modes.iter().map(|mode| mode.1).collect();
            let apart = |a: usize, b: usize| tints.apart((modes[a].0, true), modes[b].0);
            ward::leaders(&weights, *count, apart).into_iter().map(own).collect()
        }
        Palette::Fixed(colors) => {
            let named = |color| nearest(color, colors, if tints.is_flat { 1.0 } else { DULLNESS });
            (0..modes.len()).map(own).map(named).collect()
        }
        Palette::Auto => (0..modes.len()).map(own).collect(),
    };
    let mut colors: Vec<Color> = Vec::new();
    let shade = |(&(tint, _), color): (&(Tint, f32), Color)| {
        let pen = colors.iter().position(|&known| known == color).unwrap_or(colors.len());
        colors.extend((pen == colors.len()).then_some(color));
        Shade { tint, pen }
    };
    let shades = modes.iter().zip(drawn).map(shade).collect();
    (colors, shades)
}

/// The tints around which the ink's gather, each with the number that do. Any ink has one.
fn modes(tints: &Tints) -> Vec<(Tint, f32)> {
    let pixels = tints.some(tints.mask);
    let mut left: Vec<(Tint, bool)> = pixels.iter().filter_map(|&(x, y)| tints.of(x, y)).collect();
    let all = left.clone();
    let share = if tints.is_flat { 0.0 } else { LEAST_SHARE };
    let (fewest, plainly) =
        (FEWEST.max((share * left.len() as f32) as usize), PLAINLY[usize::from(!tints.is_flat)]);
    let mut modes: Vec<(Tint, f32)> = Vec::new();
    for _ in 0..MOST {
        let near = |pen: Tint, within: f32| {
            left.iter().filter(move |&&tint| tints.apart(tint, pen) < within * within)
        };
        let seeds = left.iter().step_by(left.len() / SEEDS + 1);
        let Some(seed) = seeds.max_by_key(|seed| near(seed.0, plainly / 2.0).count()) else {
            break;
        };
        let mut members: Vec<(Tint, bool)> = near(seed.0, plainly / 2.0).copied().collect();
        if members.len() < fewest && !modes.is_empty() {
            break;
        }
        // The pen's own colour is where it is strongest.
        members.sort_by(|a, b| b.1.cmp(&a.1).then(b.0.norm().total_cmp(&a.0.norm())));
        let whole = members.iter().filter(|member| member.1).count();
        let best = &members[..whole.max(members.len().div_ceil(8)).div_ceil(2)];
        let pen = best.iter().map(|member| member.0).sum::<Tint>() / best.len() as f32;
        let (before, seed) = (left.len(), seed.0);
        left.retain(|&tint| {
            tints.apart(tint, pen).min(tints.apart(tint, seed)) >= plainly * plainly
        });
        let weight = (before - left.len()) as f32;
        let joined =
            modes.iter_mut().find(|mode| !tints.is_flat && is_slope(seed, mode.0, &all, tints));
        match joined {
            Some(mode) => mode.1 += weight,
            None => modes.push((pen, weight)),
        }
    }
    if modes.is_empty() {
        modes.extend(pixels.first().map(|&(x, y)| (tints.at(x, y), 1.0)));
    }
    modes
}

/// Whether a tint is only the flank of a pen's: `all` the tints do not thin out between the two.
fn is_slope(tint: Tint, pen: Tint, all: &[(Tint, bool)], tints: &Tints) -> bool {
    /// The share to which their density falls between two pens.
    const VALLEY: f32 = 0.6;
    let within = tints.apart((tint, true), pen) / 16.0;
    let count =
        |at: Tint| all.iter().filter(|&&other| tints.apart(other, at) < within).count() as f32;
    [0.35, 0.5, 0.65].into_iter().all(|share| count(tint.lerp(&pen, share)) > VALLEY * count(tint))
}

/// The one of some `colors` that is nearest to a colour which is made more vivid by a factor, or the
/// colour itself if there are none.
fn nearest(color: Color, colors: &[Color], vividness: f32) -> Color {
    let vector = |Color { r, g, b }: Color| Vector3::new(r, g, b).map(f32::from);
    let grey = Vector3::repeat(vector(color).mean());
    let vivid = grey + (vector(color) - grey) * vividness;
    let apart = |other: &Color| (vector(*other) - vivid).norm_squared();
    colors.iter().copied().min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(color)
}
