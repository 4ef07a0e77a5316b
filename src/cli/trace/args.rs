//! The arguments of `punchcut trace`: its files and batches, and the flags of each trace.

use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::ValueHint;

use crate::cli::flags::ReportArgs;
use crate::flags::TraceFlags;

const EXAMPLES: &str = "\
Examples:
  punchcut trace logo.png                            write logo.svg
  punchcut trace part.tif -o part.dxf --crop         a cutter file at the scan's true size
  punchcut trace photo.jpg --paper a4 -o part.dxf    the same from a photograph of a sheet
  punchcut trace part.tif -o part.dxf --arcs         lines, arcs and circles for a mill
  punchcut trace logo.png --silhouette --offset 3mm --stroke red
                                                     the cut line of a sticker
  punchcut trace logo.png --compact                  a small file for the web
  punchcut trace scans/ -o out/ --proof proof.html   a folder, and a page to check it on
  punchcut trace sketch.jpg --centerline             pen strokes for a plotter
  punchcut trace map.jpg --centerline --colors auto  the same with a layer for each pen
  punchcut trace badge.png --colors auto             colours, gradients and opacity
  punchcut trace sprite.png --colors auto --fit pixel
                                                     exactly its pixels
  punchcut trace - < in.png > out.svg                in a pipe

Exit status: 0 on success, 1 if a file could not be read or written, 2 for wrong usage.";

/// Trace images to SVG, PDF, EPS or DXF
///
/// Reads PNG, JPEG, TIFF, BMP, GIF, WebP, TGA, PNM and PDF. Paper, ink, noise and blur are measured
/// from each image, so clean renders, 1-bit images and scans need no options.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true, allow_negative_numbers = true)]
pub(in crate::cli) struct TraceArgs {
    /// Images or folders of images; - is standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    pub(super) inputs: Vec<PathBuf>,

    /// The file to write, or the folder for several; - is standard output [default: beside each
    /// input]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    pub(super) output: Option<PathBuf>,

    #[command(flatten)]
    pub(super) flags: TraceFlags,

    #[command(flatten, next_help_heading = None::<&str>)]
    pub(super) report: ReportArgs,

    #[command(flatten, next_help_heading = "Batches and limits")]
    pub(super) batch: BatchArgs,
}

#[derive(clap::Args)]
pub(super) struct BatchArgs {
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroU16>,

    /// Leave outputs that exist as they are, to resume a batch
    #[arg(long)]
    pub skip_existing: bool,
}
