//! What a user can say about an exported file.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::text::MAX_DECIMALS;
use crate::drawing::Color;
use crate::error::{Error, Result};

/// A file format for drawings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// SVG 1.1, in the image's pixel coordinates.
    #[default]
    Svg,
    /// One page of PDF.
    Pdf,
    /// Encapsulated PostScript.
    Eps,
    /// AutoCAD's exchange format, in millimetres with y up.
    Dxf,
}

impl Format {
    /// The format that a path's extension names, in either case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        [Self::Svg, Self::Pdf, Self::Eps, Self::Dxf]
            .into_iter()
            .find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    /// The format of an output that the user names: by its extension, or SVG if it has none.
    pub(crate) fn of_output(path: &Path) -> Result<Self> {
        let cause = "the extension is not .svg, .pdf, .eps or .dxf; choose one, or use --format";
        let format = Self::from_path(path).or(path.extension().is_none().then_some(Self::Svg));
        format.ok_or_else(|| Error::option(cause).in_file(path))
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Eps => "eps",
            Self::Dxf => "dxf",
        }
    }

    /// Whether the format lacks gradients and opacity.
    pub(crate) fn is_flat(self) -> bool {
        matches!(self, Self::Eps | Self::Dxf)
    }
}

/// Options for [`to_bytes`](super::to_bytes) and [`save`](super::save).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Paints every shape and stroke in this colour instead of its own colour or gradient. Its
    /// opacity stays.
    pub fill: Option<Color>,
    /// Paints the page in this colour first. DXF has no background.
    pub background: Option<Color>,
    /// Makes the page the bounding box of the shapes instead of the whole image.
    pub crop: bool,
    /// Pixels to the inch. `None` takes the image's own resolution, or 96 where it states none.
    pub dpi: Option<f64>,
    /// The page's width in millimetres, after cropping. It takes precedence over `dpi`.
    pub width_mm: Option<f64>,
    /// Replaces curves by lines that stray from them by at most this many millimetres.
    pub flatten_mm: Option<f64>,
    /// Replaces curves by lines and tangent circular arcs, and round contours by circles. PDF and EPS
    /// have no arcs, and draw each with cubics.
    pub arcs: bool,
    /// How far those arcs may stray from the curves, in millimetres. `None` takes a quarter of a
    /// pixel plus three times the drawing's [mean error](crate::Figures::mean_error).
    pub arc_tolerance_mm: Option<f64>,
    /// Keeps only the outer contours of all that the shapes and strokes cover together.
    pub silhouette: bool,
    /// Grows the shapes by this many millimetres, or shrinks them if it is negative. Those of one
    /// paint merge where they meet, and what is too narrow vanishes. The scale that `width_mm` gives
    /// is that of the shapes before, and the page grows to hold them.
    pub offset_mm: Option<f64>,
    /// Draws every contour as an unfilled hairline of this colour, which laser software reads as a
    /// cut. It takes precedence over `fill`.
    pub stroke: Option<Color>,
    /// Writes the shortest SVG, with relative commands and fewer decimals.
    pub compact: bool,
    /// Decimals of a pixel coordinate in SVG, PDF and EPS, from 0 to 6. A number gets more only where a
    /// smooth node would otherwise have a kink.
    pub precision: Option<u32>,
}

/// Sizes that an option may have, in millimetres or pixels to the inch: from a micrometre to a
/// kilometre, which six decimals write well.
pub(crate) const SIZES: std::ops::RangeInclusive<f64> = 1e-3..=1e6;

impl ExportOptions {
    /// The offset in millimetres, unless it moves nothing.
    pub(super) fn offset(&self) -> Option<f64> {
        self.offset_mm.filter(|&offset| offset != 0.0)
    }

    /// Whether the paths are drawn anew, for which all must be built.
    pub(super) fn redraws(&self) -> bool {
        self.silhouette || self.offset().is_some() || self.arcs || self.flatten_mm.is_some()
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.arcs && self.flatten_mm.is_some() {
            return Err(Error::option("arcs and flatten_mm do not go together"));
        }
        if let Some(precision) = self.precision.filter(|&precision| precision > MAX_DECIMALS) {
            return Err(Error::option(format!(
                "precision must be from 0 to {MAX_DECIMALS}, not {precision}"
            )));
        }
        let sizes = [
            ("dpi", self.dpi),
            ("width_mm", self.width_mm),
            ("flatten_mm", self.flatten_mm),
            ("arc_tolerance_mm", self.arc_tolerance_mm),
            ("the size of offset_mm", self.offset().map(f64::abs)),
        ];
        for (name, value) in sizes {
            if let Some(value) = value.filter(|value| !SIZES.contains(value)) {
                let (low, high) = SIZES.into_inner();
                return Err(Error::option(format!(
                    "{name} must be from {low} to {high}, not {value}"
                )));
            }
        }
        Ok(())
    }
}
