//! The arguments of `punchcut font`: its files, and the flags of each font.

use std::path::PathBuf;

use clap::ValueHint;

use crate::cli::flags::ReportArgs;
use crate::flags::FontFlags;

const EXAMPLES: &str = "\
Examples:
  punchcut font helvR14.pcf.gz -o helv.otf                    smooth outlines
  punchcut font ter-u16b.bdf -o ter.ttf --style pixel         the exact pixels
  punchcut font unifont.hex -o web.woff2 --unicodes 20-17F    a subset
  punchcut font sserife.fon -o sans.ufo --size 16             one of several strikes
  punchcut font 12.bdf 16.bdf -o both.ttf --strikes           with the bitmaps of both sizes
  punchcut font fonts/ -o out/ -f otf                         every font in a folder
  punchcut font sheet.png --grid 4x2 --chars ABCDEFGH         a sheet; writes sheet.ttf
  punchcut font letters/ -o hand.ttf --baseline 20            A.png, uni00E9.svg and so on
  punchcut font page.png --text page.txt -o revival.otf       the type of a printed page
  punchcut font photo.jpg --boxes -o hand.otf                 a form from `punchcut template`

Exit status: 0 on success, 1 if a file could not be read or written, 2 for wrong usage.";

/// Convert bitmap fonts to TTF, OTF, WOFF2, UFO or SVG outlines, or to OTB
///
/// Reads BDF, PCF, PSF, Unifont hex, bitmap strikes in OTB, TTF and FontForge SFD, yaff, Windows FON
/// and FNT, Amiga fonts, Mac dfont, DOS CPI, TeX PK, and BMFont as text, XML, JSON or binary, plain
/// or gzipped; a raw dump or C array with --cell; a sheet of glyphs; or a folder of glyph images or
/// SVGs. Several fonts, or a folder of them, are a batch. With --text or --boxes, all the inputs are
/// scans or photographs that make one font. Lengths are in the source's pixels.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true, allow_negative_numbers = true)]
pub(in crate::cli) struct FontArgs {
    /// Fonts, sheets, folders of fonts or folders of glyphs; - is standard input
    #[arg(required = true, value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    pub(super) inputs: Vec<PathBuf>,

    /// A .ttf, .otf, .woff2, .otb or .ufo, or a folder: for a batch's fonts, or for an SVG of each
    /// glyph of one font; - is standard output [default: a .ttf beside the input]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    pub(super) output: Option<PathBuf>,

    #[command(flatten)]
    pub(super) flags: FontFlags,

    #[command(flatten, next_help_heading = None::<&str>)]
    pub(super) report: ReportArgs,
}
