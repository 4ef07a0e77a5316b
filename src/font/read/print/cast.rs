//! From judged impressions to the outlines and the spacing of their sorts.

use kurbo::{Affine, BezPath, Shape};

use super::line::Line;
use super::matching::Matched;
use super::optics::Optics;
use super::page::Page;
use super::proportions::counters;
use super::restore::{self, Mean};
use super::slant;
use super::spacing::Spacing;
use super::stacks::{self, Stacked};
use super::transcript::Transcript;
use super::zones::{self, Drawn, Heights};

/// The misfit of the mean of six impressions from an ordinary scan.
const ORDINARY_NOISE: f32 = 0.014;

/// A sort that becomes a glyph.
pub(super) struct Cast {
    pub stacked: Stacked,
    /// With y down from the baseline, and x as in its template.
    pub path: BezPath,
    /// From there to the pixels of its mean.
    pub to_mean: Affine,
    /// The mean and the largest distance from the outline to the edge of the ink.
    pub errors: (f64, f64),
    /// How far above the outline's lowest point the ink under its stems ends.
    arch: Option<f64>,
}

/// The type that the pages were set in, in the pixels of the strips.
pub(super) struct Fount {
    /// For each sort.
    pub casts: Vec<Option<Cast>>,
    pub spacing: Spacing,
    pub heights: Heights,
    pub x_height: f64,
    pub slant: f64,
    /// The pixels of a strip for each of the font's.
    pub scale: f64,
}

impl Fount {
    /// There must be a line.
    pub fn of(pages: &[Page], lines: &[Line], matched: &Matched, transcript: &Transcript) -> Self {
        let (x_height, templates) = (lines[0].strip.x_height, &matched.templates);
        let mean = |of: fn(&Page) -> f64| {
            lines.iter().map(|line| of(&pages[line.page])).sum::<f64>() / lines.len() as f64
        };
        let stacks = stacks::of(lines, templates, transcript, x_height);
        let noise =
            |stacked: &Stacked| matched.usual / (stacked.kept as f32).sqrt() / ORDINARY_NOISE;
        let means: Vec<_> = (stacks.iter().zip(&transcript.sorts))
            .filter_map(|(stacked, says)| {
                stacked.as_ref().map(|stacked| Mean {
                    ink: &stacked.mean,
                    noise: noise(stacked),
                    counters: counters(says),
                })
            })
            .collect();
        let (paths, optics) = restore::outlines(&means, Optics::new(mean(|page| page.blur)));
        let mut paths = paths.into_iter();
        let cast = |(stacked, &drop): (Option<Stacked>, &f64)| {
            let (stacked, path) = (stacked?, paths.next().filter(|path| !path.is_empty())?);
            let (frame, errors) = (stacked.mean.frame, optics.errors(&stacked.mean, &path));
            let to_mean = Affine::translate((-f64::from(frame.left), -f64::from(frame.top) - drop));
            let arch = optics.arch(&stacked.mean, &path, x_height);
            Some(Cast {
                arch,
                stacked,
                path: Affine::translate((0.0, drop)) * path,
                to_mean,
                errors,
            })
        };
        let mut casts: Vec<_> = stacks.into_iter().zip(&matched.sag.drops).map(cast).collect();
        let boxes: Vec<_> =
            casts.iter().map(|cast| Some(cast.as_ref()?.path.bounding_box())).collect();
        let mut drawn: Vec<_> = (casts.iter_mut().zip(&transcript.sorts))
            .filter_map(|(cast, says)| {
                cast.as_mut().map(|cast| Drawn {
                    says,
                    impressions: cast.stacked.kept,
                    arch: cast.arch,
                    path: &mut cast.path,
                })
            })
            .collect();
        let heights = zones::align(&mut drawn, x_height);
        for (cast, before) in casts.iter_mut().flatten().zip(boxes.iter().flatten()) {
            cast.to_mean *= Affine::translate(before.center() - cast.path.bounding_box().center());
        }
        let slant = slant::of_stems(templates, transcript, x_height)
            .unwrap_or_else(|| mean(|page| page.slant));
        let spacing = Spacing::of(lines, &boxes, x_height);
        Self { casts, spacing, heights, x_height, slant, scale: pages[0].scale }
    }

    /// From a sort's glyph, in the font's pixels with y down, to its template.
    pub fn to_template(&self, sort: usize) -> Option<Affine> {
        let left =
            self.casts[sort].as_ref()?.path.bounding_box().x0 - self.spacing.bearings[sort][0];
        Some(Affine::translate((left, 0.0)) * Affine::scale(self.scale))
    }
}
