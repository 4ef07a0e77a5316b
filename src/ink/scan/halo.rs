//! Undoes the sharpening that phones and scanners apply, which leaves a light halo beside the ink.
//!
//! An unsharp mask adds `amount` times the difference between the image and its blur of some `radius`.
//! Both are fitted to the mean profile across the edges, as a blurred bar that was sharpened so.

use std::ops::Range;

use nalgebra::{Matrix4, Vector4};

use super::gauge::{ScanGauge, Transect};
use crate::image::{Kernel, Plane, quantile, sample, to_byte};
use crate::numeric::gaussian::blurred_step;

/// Pixels to each side of an edge over which its profile is taken: three of the widest radius.
const REACH: f32 = 12.0;

/// Bins of the mean profile to a pixel.
const BINS: f32 = 2.0;

/// The radii in pixels that are tried. A wider halo is taken for the paper's own shading.
const RADII: [f32; 6] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0];

/// The most and the fewest profiles that are averaged.
const PROFILES: (usize, usize) = (192, 12);

/// The least halo that is undone, as a share of the ink's contrast and in its standard errors.
const LEAST_HALO: (f32, f32) = (0.04, 4.0);

/// The masks that are undone. A weaker one does no harm, and the profile alone could pass for a
/// stronger one on more blur.
const AMOUNTS: Range<f32> = 0.3..2.0;

/// An unsharp mask.
#[derive(Clone, Copy, Debug)]
pub(super) struct Halo {
    amount: f32,
    /// Standard deviation of its Gaussian, in pixels.
    radius: f32,
}

/// The mean level at a distance inside the edges, less that of the paper far from them.
#[derive(Clone, Copy, Default)]
struct Bin {
    count: f32,
    distance: f32,
    level: f32,
}

impl Halo {
    /// The mask that an image was sharpened with, if its edges show one.
    pub fn of(grey: &Plane, gauge: &ScanGauge) -> Option<Self> {
        let (bins, width) = mean_profile(grey, gauge)?;
        let is_lit = |bin: &Bin| {
            let least = LEAST_HALO.1 * gauge.noise / bin.count.sqrt();
            bin.distance < 0.0 && bin.level > least.max(LEAST_HALO.0 * gauge.contrast)
        };
        if bins.iter().filter(|bin| is_lit(bin)).count() < 2 {
            return None;
        }
        let blurs = (0..12).map(|k| 0.4 + 0.1 * gauge.blur * k as f32);
        let trials = blurs.flat_map(|blur| RADII.map(|radius| (blur, radius)));
        let fits = trials.filter_map(|(blur, radius)| Self::fit(&bins, width, blur, radius));
        let best = fits.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(halo, _)| halo);
        best.filter(|halo| halo.amount > AMOUNTS.start)
    }

    /// The mask of some radius that best explains a profile across bars, and the error that it leaves.
    fn fit(bins: &[Bin], width: f32, blur: f32, radius: f32) -> Option<(Self, f32)> {
        let row = |bin: &Bin| {
            let bar = |blur: f32| {
                let [near, far] = [0.0, width].map(|side| blurred_step(bin.distance - side, blur));
                (near.0 - far.0, near.1)
            };
            let (sharp, soft) = (bar(blur), bar(blur.hypot(radius)));
            // The last column lets the edge shift.
            Vector4::new(1.0, -sharp.0, soft.0 - sharp.0, sharp.1)
        };
        let rows: Vec<Vector4<f32>> = bins.iter().map(row).collect();
        let weighed = || bins.iter().zip(&rows);
        let normal: Matrix4<f32> =
            weighed().map(|(bin, row)| row * row.transpose() * bin.count).sum();
        let moments: Vector4<f32> = weighed().map(|(bin, row)| row * (bin.count * bin.level)).sum();
        let best = normal.cholesky()?.solve(&moments);
        let error = weighed().map(|(bin, row)| bin.count * (row.dot(&best) - bin.level).powi(2));
        let amount = best[2] / best[1];
        (0.0..AMOUNTS.end).contains(&amount).then(|| (Self { amount, radius }, error.sum()))
    }

    /// The image as it was before.
    ///
    /// With `a` the amount and `G` the Gaussian, the mask is `1 + a − a G`. Its inverse is the series
    /// `Σ qᵏ Gᵏ / (1 + a)` in `q = a / (1 + a)`. The term in `G` is kept, and one Gaussian of their
    /// mean variance stands for all the later ones.
    pub fn undone(self, grey: &Plane) -> Plane<'static> {
        let (q, own) = (self.amount / (1.0 + self.amount), (1.0 + self.amount).recip());
        let near = Kernel::gaussian(self.radius).blurred(grey);
        let far = Kernel::gaussian(self.radius * (1.0 + self.amount).sqrt()).blurred(&near);
        Plane::zip([grey, &near, &far], |levels| {
            let [level, near, far] = levels.map(f32::from);
            to_byte(own * (level + q * near) + q * q * far)
        })
    }
}

/// The mean profile of the edges of the wider strokes that have bare paper before them, and the usual
/// width of those strokes.
fn mean_profile(grey: &Plane, gauge: &ScanGauge) -> Option<(Vec<Bin>, f32)> {
    let entries = sample(gauge.entries.len(), PROFILES.0).map(|i| gauge.entries[i]);
    let crossings: Vec<Crossing> =
        entries.filter_map(|line| Crossing::of(grey, line, gauge)).collect();
    let least = quantile(crossings.iter().map(|crossing| crossing.width), 0.3)?;
    let wide: Vec<&Crossing> =
        crossings.iter().filter(|crossing| crossing.width >= least).collect();
    let width = quantile(wide.iter().map(|crossing| crossing.width), 0.5)?;
    let mut bins = vec![Bin::default(); (2.0 * REACH * BINS) as usize + 1];
    for crossing in &wide {
        let inside = REACH.min(0.5 * crossing.width.min(width));
        for i in crossing.pixels(-REACH, inside) {
            let distance = (i as f32 - crossing.place) * crossing.cosine;
            let bin = &mut bins[((distance + REACH) * BINS) as usize];
            bin.count += 1.0;
            bin.distance += distance;
            bin.level += crossing.line.at(grey, i, 0) - crossing.paper;
        }
    }
    bins.retain(|bin| bin.count > 0.0);
    let mean =
        |bin: Bin| Bin { distance: bin.distance / bin.count, level: bin.level / bin.count, ..bin };
    (wide.len() >= PROFILES.1).then(|| (bins.into_iter().map(mean).collect(), width))
}

/// Where a line enters a stroke.
struct Crossing {
    line: Transect,
    /// The place along the line at which it is half as dark as the stroke.
    place: f32,
    /// Of the angle between the line and the edge's normal.
    cosine: f32,
    /// The stroke's width in pixels.
    width: f32,
    /// The level of the paper beyond any halo.
    paper: f32,
}

impl Crossing {
    fn of(grey: &Plane, line: Transect, gauge: &ScanGauge) -> Option<Self> {
        let (level, foot) = (|i: isize| line.at(grey, i, 0), line.foot as isize);
        let reach = REACH as isize;
        let rough = level(foot) + 0.5 * gauge.contrast;
        let start = (foot - 2 * reach..=foot).rev().take_while(|&i| level(i) < rough).last()?;
        let (along, across) = line.slope(grey, usize::try_from(start).ok()?);
        let cosine = -along / along.hypot(across);
        let far = start - (REACH / cosine.max(0.5)) as isize;
        let paper = (far - 1..far + 3).map(level).sum::<f32>() / 4.0;
        let darkest = (start..start + reach).map(level).fold(f32::MAX, f32::min);
        let half = paper.midpoint(darkest.max(level(foot).min(paper - 0.5 * gauge.contrast)));
        let falls = |i: &isize| level(i - 1) >= half && level(*i) < half;
        let first = (start - 2..start + 3).find(falls)?;
        let last = (first..first + 4 * reach).take_while(|&i| level(i) < half).last()?;
        let place = first as f32 - (half - level(first)) / (level(first - 1) - level(first));
        let is_bare = (far - reach / 2..first).all(|i| level(i) >= half);
        let width = (last as f32 + 0.5 - place) * cosine;
        (cosine > 0.8 && is_bare).then_some(Self { line, place, cosine, width, paper })
    }

    /// The pixels of the line between two distances inside the edge.
    fn pixels(&self, from: f32, to: f32) -> Range<isize> {
        let [from, to] = [from, to].map(|distance| (self.place + distance / self.cosine).ceil());
        from as isize..to as isize
    }
}
