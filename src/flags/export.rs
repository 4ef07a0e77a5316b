//! The flags of `punchcut trace` that shape the file which is written.

use super::values;
use crate::drawing::Color;
use crate::error::{Error, Result};
use crate::export::{ExportOptions, Format, MAX_DECIMALS};

#[derive(clap::Args)]
pub(crate) struct ExportFlags {
    #[command(flatten, next_help_heading = "Page")]
    page: PageFlags,

    #[command(flatten, next_help_heading = "Cutting")]
    cut: CutFlags,
}

#[derive(clap::Args)]
struct PageFlags {
    /// Pixels to the inch, at which a PDF page that is not one scanned image is also drawn
    /// [default: the image's own, or 96; 300 for such a page]
    #[arg(long, value_parser = values::dpi)]
    dpi: Option<f64>,

    /// The width of the page after cropping, such as 80mm, 8cm, 3in or 200pt
    #[arg(long, value_name = "LENGTH", value_parser = values::length, conflicts_with = "dpi")]
    width: Option<f64>,

    /// Cut the page down to the shapes
    #[arg(long)]
    crop: bool,

    /// The colour of the shapes and strokes, such as '#204080' or navy [default: black]
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    fill: Option<Color>,

    /// The colour of the page; DXF has none [default: transparent]
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    background: Option<Color>,

    /// Write polylines that stay within this distance of the curves, such as 0.05mm
    #[arg(long, value_name = "LENGTH", value_parser = values::millimetres)]
    flatten: Option<f64>,

    /// Write the shortest SVG, with relative commands and fewer decimals
    #[arg(long)]
    compact: bool,

    /// Decimals of a pixel in SVG, PDF and EPS, from 0 to 6; a handle gets more only to keep its node
    /// smooth [default: 2, or 3 in a small image]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_DECIMALS)))]
    precision: Option<u32>,
}

#[derive(clap::Args)]
struct CutFlags {
    /// Write only lines, tangent arcs and circles, as machines cut them
    #[arg(long, conflicts_with = "flatten")]
    arcs: bool,

    /// How far the arcs may stray from the curves, such as 0.02mm [default: a quarter of a pixel, and more in a noisy image]
    #[arg(long, value_name = "LENGTH", requires = "arcs", value_parser = values::millimetres)]
    arc_tolerance: Option<f64>,

    /// Keep only the outer contours of the whole drawing
    #[arg(long)]
    silhouette: bool,

    /// Grow the shapes by this distance, such as 2mm, or shrink them, as -0.1mm does; they merge where
    /// they meet
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, value_parser = values::offset)]
    offset: Option<f64>,

    /// Draw unfilled hairlines of this colour, such as red, which laser software reads as cuts
    #[arg(long, value_name = "COLOR", conflicts_with = "fill", value_parser = values::color)]
    stroke: Option<Color>,
}

impl ExportFlags {
    /// Refuses a flag that would do nothing in the format that is written.
    pub fn check(&self, format: Format) -> Result<()> {
        if self.page.compact && format != Format::Svg {
            Err(Error::option("--compact shortens only SVG; --precision 1 shortens PDF and EPS"))
        } else if self.page.precision.is_some() && format == Format::Dxf {
            Err(Error::option(
                "--precision is for SVG, PDF and EPS; DXF has six decimals of a millimetre",
            ))
        } else {
            Ok(())
        }
    }

    pub fn dpi(&self) -> Option<f64> {
        self.page.dpi
    }

    pub fn options(&self) -> ExportOptions {
        let PageFlags { dpi, width, crop, fill, background, flatten, compact, precision } =
            self.page;
        let CutFlags { arcs, arc_tolerance, silhouette, offset, stroke } = self.cut;
        ExportOptions {
            fill,
            background,
            crop,
            dpi,
            width_mm: width,
            flatten_mm: flatten,
            arcs,
            arc_tolerance_mm: arc_tolerance,
            silhouette,
            offset_mm: offset,
            stroke,
            compact,
            precision,
        }
    }
}
