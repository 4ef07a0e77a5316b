//! The flags of one trace, and the library options that they stand for.

use super::export::ExportFlags;
use super::level::LevelFlags;
use super::values;
use crate::error::{Error, Result};
use crate::export::Format;
use crate::image::{ReadOptions, Region};
use crate::ink::{Faint, Paper};
use crate::limits::MAX_PIXELS;
use crate::options::{Ends, Fit, Layers, Mode, Palette, TraceOptions};

const FORMATS: &[(&str, Format)] =
    &[("svg", Format::Svg), ("pdf", Format::Pdf), ("eps", Format::Eps), ("dxf", Format::Dxf)];

const FITS: &[(&str, Fit)] = &[
    ("g1", Fit::G1),
    ("spiral", Fit::Spiral),
    ("aspline", Fit::Aspline),
    ("polygon", Fit::Polygon),
    ("pixel", Fit::Pixel),
];

const ENDS: &[(&str, Ends)] = &[("round", Ends::Round), ("sharp", Ends::Sharp)];

const FAINTS: &[(&str, Faint)] = &[("keep", Faint::Keep), ("drop", Faint::Drop)];

const LAYERS: &[(&str, Layers)] = &[("stacked", Layers::Stacked), ("cutout", Layers::Cutout)];

#[derive(clap::Args)]
pub(crate) struct TraceFlags {
    /// The format to write [default: by the output's extension, or svg]
    #[arg(short, long, ignore_case = true, value_parser = values::one_of(FORMATS))]
    pub format: Option<Format>,

    #[command(flatten, next_help_heading = "Ink")]
    ink: InkFlags,

    #[command(flatten, next_help_heading = "Curves")]
    curves: CurveFlags,

    #[command(flatten, next_help_heading = "Strokes and colours")]
    mode: ModeFlags,

    #[command(flatten)]
    pub export: ExportFlags,

    /// Refuse an image with more pixels than this, such as 2000M
    #[arg(long, value_name = "N", default_value_t = MAX_PIXELS, value_parser = values::pixels)]
    #[arg(help_heading = "Batches and limits", display_order = 999)]
    pub max_pixels: u64,
}

#[derive(clap::Args)]
struct InkFlags {
    #[command(flatten)]
    level: LevelFlags,

    /// Outline the pixels with values in this band, in the file's own units (0 to 65535 at 16 bits)
    #[arg(long, value_name = "LO:HI", value_parser = values::range, conflicts_with = "threshold")]
    range: Option<(f64, f64)>,

    /// Keep every mark that stands out from the paper, or only the main inks [default: marks as
    /// sharp as the main ink, but not ruling]
    #[arg(long, ignore_case = true, value_parser = values::one_of(FAINTS))]
    #[arg(conflicts_with_all = ["threshold", "range"])]
    faint: Option<Faint>,

    /// Look only at this rectangle of pixels, measured from the top left
    #[arg(long, value_name = "X,Y,W,H", value_parser = values::region)]
    region: Option<Region>,

    /// The size of the sheet in a photograph (a0 to a6, b4, b5, letter, legal, tabloid, or such as
    /// 100x150mm), to take out its perspective and give the result its true size; none traces the
    /// table too [default: trace only the sheet, as it lies]
    #[arg(long, value_name = "SIZE", value_parser = values::paper)]
    paper: Option<Paper>,

    /// Follow every pixel of an enlarged, blurred or frayed image [default: trace it at its true
    /// resolution]
    #[arg(long)]
    full_size: bool,

    /// Drop specks and holes of at most this area in pixels; 0 keeps all [default: from the
    /// image's noise]
    #[arg(long, value_name = "PX", value_parser = values::not_negative)]
    despeckle: Option<f64>,
}

#[derive(clap::Args)]
struct CurveFlags {
    /// How far the outline may stray from the edge; more gives fewer nodes [default: from the
    /// image's noise]
    #[arg(short, long, value_name = "PX", value_parser = values::positive)]
    tolerance: Option<f64>,

    /// A turn whose interior angle is under this is a corner; 0 allows none
    #[arg(long, value_name = "DEG", value_parser = values::corner_angle)]
    #[arg(default_value_t = TraceOptions::default().corner_angle)]
    corner_angle: f64,

    /// Round the ends of outlined strokes as a pen does, or keep their corners [default: round in a
    /// scan that looks drawn by hand]
    #[arg(long, ignore_case = true, value_parser = values::one_of(ENDS))]
    #[arg(conflicts_with_all = ["centerline", "color"])]
    ends: Option<Ends>,

    /// How the runs between corners are drawn; pixel keeps every pixel as an exact square, for
    /// sprites and codes
    #[arg(long, value_name = "METHOD", default_value = "g1", value_parser = values::one_of(FITS))]
    fit: Fit,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("color").conflicts_with("fill"))]
struct ModeFlags {
    /// Trace the middle of each pen stroke, as a stroked path of its measured width; with --colors
    /// or --palette, in the colour of its pen and with a layer for each
    #[arg(long)]
    centerline: bool,

    /// Trace artwork in at most N of its own colours, all flat; auto takes as many as it has, with
    /// their opacity and, in a stacked SVG or PDF, gradients
    #[arg(long, value_name = "N|auto", group = "color", value_parser = values::color_count)]
    colors: Option<Palette>,

    /// Trace artwork in these flat colours, such as '#204080,#e0a020'
    #[arg(long, value_name = "COLORS", group = "color", value_parser = values::palette)]
    palette: Option<Palette>,

    /// Stack the colours so that no seam shows, or cut them out so that none overlap [default:
    /// stacked]
    #[arg(long, requires = "color", value_parser = values::one_of(LAYERS))]
    #[arg(conflicts_with_all = ["centerline", "fill"])]
    layers: Option<Layers>,

    /// Draw shading in flat colours, as for EPS and DXF
    #[arg(long, requires = "color", conflicts_with = "fill")]
    no_gradients: bool,

    /// Leave the colour that lies along most of the frame transparent, inside holes too
    #[arg(long, requires = "color", conflicts_with_all = ["centerline", "fill"])]
    drop_background: bool,
}

impl TraceFlags {
    /// Refuses the flags that do not go together in ways that clap cannot state.
    pub fn check(&self) -> Result<()> {
        let options = self.trace_options();
        let ink_flags = [
            ("--threshold", options.threshold.is_some()),
            ("--invert", options.invert == Some(true)),
            ("--no-invert", options.invert == Some(false)),
            ("--range", options.range.is_some()),
            ("--faint", options.faint.is_some()),
        ];
        match ink_flags.iter().find(|flag| flag.1) {
            Some((flag, _)) if matches!(options.mode, Mode::Color(_)) => {
                Err(Error::option(format!(
                    "{flag} tells ink from paper, so it goes with --colors or --palette only for --centerline"
                )))
            }
            _ => options.check(),
        }
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions { max_pixels: self.max_pixels, page_dpi: self.export.dpi() }
    }

    pub fn trace_options(&self) -> TraceOptions {
        let Self { ink, curves, mode, .. } = self;
        TraceOptions {
            tolerance: curves.tolerance,
            corner_angle: curves.corner_angle,
            ends: curves.ends,
            threshold: ink.level.threshold,
            invert: ink.level.invert(),
            range: ink.range,
            faint: ink.faint,
            region: ink.region,
            paper: ink.paper.unwrap_or_default(),
            full_size: ink.full_size,
            despeckle: ink.despeckle,
            fit: curves.fit,
            mode: match mode.colors.as_ref().or(mode.palette.as_ref()) {
                Some(palette) if mode.centerline => Mode::ColorCenterline(palette.clone()),
                Some(palette) => Mode::Color(palette.clone()),
                None if mode.centerline => Mode::Centerline,
                None => Mode::Outline,
            },
            layers: mode.layers.unwrap_or_default(),
            gradients: !mode.no_gradients,
            drop_background: mode.drop_background,
        }
    }
}
