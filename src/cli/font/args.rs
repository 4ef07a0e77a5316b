//! The flags of `punchcut font`, and the library options that they stand for.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::ValueHint;

use crate::cli::flags::{LevelArgs, ReportArgs};
use crate::cli::values;
use crate::font::{ConvertOptions, FontFormat, ReadOptions, Slant, Style, weight_named};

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

pub(super) const FORMATS: &[(&str, FontFormat)] = &[
    ("ttf", FontFormat::Ttf),
    ("otf", FontFormat::Otf),
    ("woff2", FontFormat::Woff2),
    ("otb", FontFormat::Otb),
    ("ufo", FontFormat::Ufo),
    ("svg", FontFormat::SvgFolder),
];

pub(super) const STYLES: &[(&str, Style)] = &[("smooth", Style::Smooth), ("pixel", Style::Pixel)];

pub(super) const SLANTS: &[(&str, Slant)] =
    &[("upright", Slant::Upright), ("italic", Slant::Italic), ("oblique", Slant::Oblique)];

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

    /// The format to write [default: by the output's extension]
    #[arg(short, long, ignore_case = true, value_parser = values::one_of(FORMATS))]
    pub(super) format: Option<FontFormat>,

    /// Smooth outlines that cover exactly the ink pixels' centres, or the pixels themselves
    #[arg(short, long, ignore_case = true, value_parser = values::one_of(STYLES))]
    #[arg(default_value = "smooth")]
    pub(super) style: Style,

    /// Embed the bitmaps in a TTF, so that it is crisp at their size; several sizes of one face
    /// become one font, with the outlines of the largest
    #[arg(long)]
    pub(super) strikes: bool,

    #[command(flatten)]
    pub(super) report: ReportArgs,

    #[command(flatten, next_help_heading = "Glyphs")]
    glyphs: GlyphArgs,

    #[command(flatten, next_help_heading = "Printed pages and handwriting")]
    pub(super) scans: ScanArgs,

    #[command(flatten, next_help_heading = "Sheets and folders")]
    cells: CellArgs,

    #[command(flatten, next_help_heading = "Names and metrics [default: the source's]")]
    pub(super) names: NameArgs,
}

#[derive(clap::Args)]
struct GlyphArgs {
    /// The strike to convert, by its pixels to the em [default: the largest; with --strikes, all]
    #[arg(long, value_name = "PX")]
    size: Option<u32>,

    /// The character set of the source's codes, such as unicode, iso8859-2, koi8-r, cp437, cp1251,
    /// jisx0208 or tex-text; of a CPI file, the code page to convert [default: what the file says]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// Keep only these characters; with --grid, --cell or --boxes, the character of each glyph in
    /// order
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    chars: Option<String>,

    /// Keep only these code points, in hexadecimal, such as 20-7E,U+20AC
    #[arg(long, value_name = "RANGES", value_parser = code_ranges)]
    unicodes: Vec<CodeRanges>,
}

#[derive(clap::Args)]
pub(super) struct ScanArgs {
    /// Make one font of printed pages; FILE is what they say, line by line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["boxes", "strikes"])]
    pub(super) text: Option<PathBuf>,

    /// Make one font of letters written in boxes: on a form from `punchcut template`, or on any
    /// other with --chars
    #[arg(long, conflicts_with = "strikes")]
    boxes: bool,

    /// With --boxes, take a grid to be the right way up [default: tell by its letters and title]
    #[arg(long, requires = "boxes")]
    upright: bool,

    /// With --boxes, leave letters as uneven in size as they were written [default: only on a form
    /// from `punchcut template`, which has guides]
    #[arg(long, requires = "boxes")]
    keep_sizes: bool,
}

#[derive(clap::Args)]
struct CellArgs {
    /// Cut an image into this many columns and rows; --chars or --encoding names the cells
    #[arg(long, value_name = "COLSxROWS", value_parser = grid)]
    grid: Option<(u32, u32)>,

    /// The pixels between a sheet's cells, as N or XxY [default: the grid lines found]
    #[arg(long, value_name = "PX", value_parser = spacing)]
    gutter: Option<(u32, u32)>,

    /// The pixels between a sheet's edges and its cells, as N or XxY [default: the grid lines found]
    #[arg(long, value_name = "PX", value_parser = spacing)]
    margin: Option<(u32, u32)>,

    /// Read a raw ROM dump or a C array, whose glyphs have this many pixels
    #[arg(long, value_name = "WxH", value_parser = cell)]
    cell: Option<(u32, u32)>,

    /// The baseline's height above the bottom of a cell or image [default: under the letters]
    #[arg(long, value_name = "PX")]
    baseline: Option<i32>,

    /// The space on both sides of each glyph's ink [default: the cell's margins]
    #[arg(long, value_name = "PX")]
    bearing: Option<i32>,

    /// The space to the left of each glyph's ink
    #[arg(long, value_name = "PX")]
    left_bearing: Option<i32>,

    /// The space to the right of each glyph's ink
    #[arg(long, value_name = "PX")]
    right_bearing: Option<i32>,

    /// Take an outline or shadow in another colour as part of the letters of a sheet or BMFont
    #[arg(long)]
    keep_outline: bool,

    #[command(flatten)]
    level: LevelArgs,
}

#[derive(clap::Args)]
pub(super) struct NameArgs {
    /// The family name; give regular, bold and italic the same one
    #[arg(long, value_name = "NAME")]
    family: Option<String>,

    /// End the family name with the pixel size, so that several sizes can be installed
    #[arg(long)]
    pub(super) size_in_name: bool,

    /// A number from 1 to 1000, or a name such as light, regular or bold
    #[arg(long, value_parser = weight)]
    weight: Option<u16>,

    /// How the letters lean
    #[arg(long, ignore_case = true, value_parser = values::one_of(SLANTS))]
    slant: Option<Slant>,

    /// Make the font monospaced: odd advances become one cell or two
    #[arg(long, overrides_with = "no_monospace")]
    monospace: bool,

    /// Mark the font as proportional, and keep every advance
    #[arg(long)]
    no_monospace: bool,

    /// The copyright notice
    #[arg(long, value_name = "TEXT")]
    copyright: Option<String>,

    /// The font's version, such as 1.2
    #[arg(long, value_name = "VERSION")]
    font_version: Option<String>,

    /// Pixels to the em: the size at which the font draws the original bitmaps
    #[arg(long, value_name = "PX")]
    pixel_size: Option<u32>,

    /// The height of a line of text above the baseline
    #[arg(long, value_name = "PX")]
    ascent: Option<i32>,

    /// The depth of a line of text below the baseline, as a positive number
    #[arg(long, value_name = "PX")]
    descent: Option<i32>,

    /// The space between lines of text
    #[arg(long, value_name = "PX")]
    line_gap: Option<i32>,

    /// The height of the lower-case letters
    #[arg(long, value_name = "PX")]
    x_height: Option<i32>,
}

/// The word by which a flag names a value.
pub(super) fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |&(name, _)| name)
}

impl FontArgs {
    pub(super) fn convert_options(&self, format: FontFormat) -> ConvertOptions {
        // An OTB has no outlines, so none need be smoothed.
        let is_otb = format == FontFormat::Otb;
        let style = if is_otb { Style::Pixel } else { self.style };
        ConvertOptions { style, strikes: self.strikes || is_otb, ..ConvertOptions::default() }
    }

    pub(super) fn read_options(&self, text: Option<String>) -> ReadOptions {
        let Self { glyphs, scans, cells, names, .. } = self;
        ReadOptions {
            text,
            boxes: scans.boxes,
            upright: scans.upright,
            keep_sizes: scans.keep_sizes,
            size: glyphs.size,
            encoding: glyphs.encoding.clone(),
            chars: glyphs.chars.clone(),
            unicodes: glyphs.unicodes.iter().flat_map(|ranges| ranges.0.clone()).collect(),
            grid: cells.grid,
            gutter: cells.gutter,
            margin: cells.margin,
            cell: cells.cell,
            baseline: cells.baseline,
            keep_outline: cells.keep_outline,
            left_bearing: cells.left_bearing.or(cells.bearing),
            right_bearing: cells.right_bearing.or(cells.bearing),
            threshold: cells.level.threshold,
            invert: cells.level.invert(),
            family: names.family.clone(),
            weight: names.weight,
            slant: names.slant,
            monospace: (names.monospace || names.no_monospace).then_some(names.monospace),
            copyright: names.copyright.clone(),
            version: names.font_version.clone(),
            pixel_size: names.pixel_size,
            ascent: names.ascent,
            descent: names.descent,
            line_gap: names.line_gap,
            x_height: names.x_height,
        }
    }
}

#[derive(Clone)]
struct CodeRanges(Vec<RangeInclusive<u32>>);

/// Code points and ranges of them between commas or blanks.
fn code_ranges(text: &str) -> Result<CodeRanges, String> {
    let code = |text: &str| {
        let digits = ["U+", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix));
        u32::from_str_radix(digits.unwrap_or(text), 16)
            .ok()
            .filter(|&code| code <= char::MAX.into())
    };
    let range = |item: &str| {
        let (low, high) = item.split_once('-').or(item.split_once("..")).unwrap_or((item, item));
        Some(code(low)?..=code(high)?).filter(|range| !range.is_empty())
    };
    let text = text.to_ascii_uppercase();
    let items = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|item| !item.is_empty());
    let ranges = items.map(range).collect::<Option<Vec<_>>>().filter(|ranges| !ranges.is_empty());
    let expected = "expected hexadecimal code points or rising ranges, such as 20-7E,U+20AC";
    ranges.map(CodeRanges).ok_or_else(|| expected.into())
}

/// Two numbers around an `x`, each at least `least`.
fn pair(text: &str, least: u32) -> Option<(u32, u32)> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| number >= least);
    text.split_once(['x', 'X', '×']).and_then(|(x, y)| number(x).zip(number(y)))
}

fn grid(text: &str) -> Result<(u32, u32), String> {
    pair(text, 1).ok_or_else(|| "expected columns and rows, such as 16x6".into())
}

fn cell(text: &str) -> Result<(u32, u32), String> {
    pair(text, 1).ok_or_else(|| "expected a width and a height, such as 8x16".into())
}

fn spacing(text: &str) -> Result<(u32, u32), String> {
    let both = text.trim().parse().ok().map(|pixels| (pixels, pixels));
    both.or_else(|| pair(text, 0)).ok_or_else(|| "expected pixels, such as 1 or 2x1".into())
}

fn weight(text: &str) -> Result<u16, String> {
    let weight = text.parse().ok().or_else(|| weight_named(text));
    let expected = "expected a number from 1 to 1000, or a name such as light, regular or bold";
    weight.filter(|weight| (1..=1000).contains(weight)).ok_or_else(|| expected.into())
}
