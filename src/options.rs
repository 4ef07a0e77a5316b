//! What a user can say about a trace.

use serde::{Deserialize, Serialize};

use crate::drawing::Color;
use crate::error::{Error, Result};
use crate::image::Region;
use crate::ink::{Faint, Hints, Paper};
use crate::limits::PAPER_SIDES;

/// Options for [`trace`](crate::trace()). The defaults suit clean renders, 1-bit images and scans.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TraceOptions {
    /// How far the outline may stray from the measured edge, in pixels.
    /// `None` derives it from the image's noise.
    pub tolerance: Option<f64>,
    /// A turn whose interior angle is under this many degrees is a corner.
    pub corner_angle: f64,
    /// Whether the ends and tips of outlined strokes are round. `None` rounds them in a scan that looks
    /// drawn by hand.
    pub ends: Option<Ends>,
    /// The brightness at which the edge lies, from 0 (black) to 1 (white).
    /// `None` puts it halfway between the measured paper and ink.
    pub threshold: Option<f64>,
    /// Whether the light parts are the ink. `None` says so when both the border and most of the
    /// image are dark.
    pub invert: Option<bool>,
    /// Outlines the pixels whose values lie in this band, in the file's own units
    /// (0 to 65535 for a 16-bit image).
    pub range: Option<(f64, f64)>,
    /// Whether pale and soft marks are ink. `None` keeps those that are as sharp as the main ink,
    /// and drops ruling. It has no effect on a `threshold`, a `range` or [`Mode::Color`].
    pub faint: Option<Faint>,
    /// Looks only at these pixels. Coordinates stay the whole image's.
    pub region: Option<Region>,
    /// Whether a sheet of paper is looked for, and its size.
    pub paper: Paper,
    /// Follows every pixel of an enlarged, blurred or frayed image, instead of tracing it at the resolution
    /// that it really has.
    pub full_size: bool,
    /// Drops specks and holes of at most this area, in square pixels.
    /// `None` derives it from the image's noise and blur.
    pub despeckle: Option<f64>,
    /// How the runs between corners are drawn.
    pub fit: Fit,
    /// What is traced.
    pub mode: Mode,
    /// How the colours of [`Mode::Color`] are laid on each other.
    pub layers: Layers,
    /// Whether [`Palette::Auto`] may paint [stacked](Layers::Stacked) shapes with gradients. Turn it off
    /// for EPS and DXF, which have none.
    pub gradients: bool,
    /// Whether [`Mode::Color`] leaves the ground transparent, inside holes too.
    pub drop_background: bool,
}

impl Default for TraceOptions {
    fn default() -> Self {
        Self {
            tolerance: None,
            corner_angle: 135.0,
            ends: None,
            threshold: None,
            invert: None,
            range: None,
            faint: None,
            region: None,
            paper: Paper::default(),
            full_size: false,
            despeckle: None,
            fit: Fit::default(),
            mode: Mode::default(),
            layers: Layers::default(),
            gradients: true,
            drop_background: false,
        }
    }
}

impl TraceOptions {
    /// Refuses a value that is out of its range.
    pub(crate) fn check(&self) -> Result<()> {
        let has_fair_sides = match self.paper {
            Paper::Size(a, b) => PAPER_SIDES.contains(&a) && PAPER_SIDES.contains(&b),
            _ => true,
        };
        let is_stroked = matches!(self.mode, Mode::Centerline | Mode::ColorCenterline(_));
        let rules = [
            (
                self.fit != Fit::Pixel || !is_stroked,
                "the pixel fit outlines whole pixels, so it does not go with centre lines",
            ),
            (
                self.fit != Fit::Pixel || self.ends != Some(Ends::Round),
                "the pixel fit keeps every corner, so it does not go with round ends",
            ),
            (has_fair_sides, "the paper's sides must be from 10 to 5000 mm"),
            (
                self.region.is_none_or(|region| region.width > 0 && region.height > 0),
                "the region's width and height must be above 0",
            ),
            (
                self.range.is_none() || !matches!(self.paper, Paper::Size(..)),
                "a range is in the file's own values, so it does not go with a paper size",
            ),
            (
                self.tolerance.is_none_or(|px| px > 0.0 && px.is_finite()),
                "the tolerance must be above 0",
            ),
            ((0.0..=180.0).contains(&self.corner_angle), "the corner angle must be from 0 to 180"),
            (
                self.threshold.is_none_or(|level| (0.0..=1.0).contains(&level)),
                "the threshold must be from 0 to 1",
            ),
            (self.despeckle.is_none_or(|area| area >= 0.0), "the area of specks must be 0 or more"),
            (
                self.range.is_none_or(|(low, high)| low <= high),
                "the range must run from low to high",
            ),
        ];
        rules.iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(Error::option(rule.1)))
    }

    pub(crate) fn hints(&self) -> Hints {
        let Self { threshold, invert, range, faint, region, paper, full_size, .. } = *self;
        let full_size = full_size || self.fit == Fit::Pixel;
        Hints { threshold, invert, range, faint, region, paper, full_size, keeps_tint: false }
    }
}

/// How the ends and tips of strokes are outlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ends {
    /// Round, as a pen leaves them. Strokes still meet in corners.
    Round,
    /// With corners wherever the pixels show them, as in type.
    Sharp,
}

/// How the runs between corners are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fit {
    /// Few lines and cubics that meet smoothly.
    #[default]
    G1,
    /// Clothoids, whose curvature is continuous too, written as cubics.
    Spiral,
    /// Implicit cubics, written as Bézier cubics.
    Aspline,
    /// Straight lines only.
    Polygon,
    /// The exact union of the pixels, for sprites and codes. Nothing is reduced, and nothing is dropped
    /// unless an option asks for it. It has no centre lines, and no use for a tolerance or corner angle.
    Pixel,
}

/// What is traced.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    /// The edge of the ink, as filled outlines.
    #[default]
    Outline,
    /// The middle of each pen stroke, as stroked paths.
    Centerline,
    /// Regions of colour, as filled outlines.
    Color(Palette),
    /// The middle of each pen stroke, in the colour of its pen.
    ColorCenterline(Palette),
}

/// The colours of a trace.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Palette {
    /// As many of the artwork's own colours as it has.
    #[default]
    Auto,
    /// At most this many of the artwork's own colours.
    Count(usize),
    /// These colours.
    Fixed(Vec<Color>),
}

/// How regions of colour are laid on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Layers {
    /// Each shape runs on under those above it, so no seam shows.
    #[default]
    Stacked,
    /// Shapes do not overlap and are grouped by colour, for cutting.
    Cutout,
}
