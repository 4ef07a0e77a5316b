//! The flags of one font, and the library options that they stand for.

use std::path::PathBuf;

use clap::ValueHint;

use super::font_values::{CodeRanges, cell, code_ranges, grid, spacing, weight};
use super::level::LevelFlags;
use super::values;
use crate::error::{Error, Result};
use crate::font::{ConvertOptions, FontFormat, ReadOptions, Slant, Style};

pub(crate) const FORMATS: &[(&str, FontFormat)] = &[
    ("ttf", FontFormat::Ttf),
    ("otf", FontFormat::Otf),
    ("woff2", FontFormat::Woff2),
    ("otb", FontFormat::Otb),
    ("ufo", FontFormat::Ufo),
    ("svg", FontFormat::SvgFolder),
];

pub(crate) const STYLES: &[(&str, Style)] = &[("smooth", Style::Smooth), ("pixel", Style::Pixel)];

pub(crate) const SLANTS: &[(&str, Slant)] =
    &[("upright", Slant::Upright), ("italic", Slant::Italic), ("oblique", Slant::Oblique)];

#[derive(clap::Args)]
pub(crate) struct FontFlags {
    /// The format to write [default: by the output's extension]
    #[arg(short, long, ignore_case = true, value_parser = values::one_of(FORMATS))]
    pub format: Option<FontFormat>,

    /// Smooth outlines that cover exactly the ink pixels' centres, or the pixels themselves
    #[arg(short, long, ignore_case = true, value_parser = values::one_of(STYLES))]
    #[arg(default_value = "smooth")]
    pub style: Style,

    /// Embed the bitmaps in a TTF, so that it is crisp at their size; several sizes of one face
    /// become one font, with the outlines of the largest
    #[arg(long)]
    pub strikes: bool,

    #[command(flatten, next_help_heading = "Glyphs")]
    glyphs: GlyphFlags,

    #[command(flatten, next_help_heading = "Printed pages and handwriting")]
    pub scans: ScanFlags,

    #[command(flatten, next_help_heading = "Sheets and folders")]
    cells: CellFlags,

    #[command(flatten, next_help_heading = "Names and metrics [default: the source's]")]
    pub names: NameFlags,
}

#[derive(clap::Args)]
struct GlyphFlags {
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
pub(crate) struct ScanFlags {
    /// Make one font of printed pages; FILE is what they say, line by line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["boxes", "strikes"])]
    pub text: Option<PathBuf>,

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
struct CellFlags {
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
    level: LevelFlags,
}

#[derive(clap::Args)]
pub(crate) struct NameFlags {
    /// The family name; give regular, bold and italic the same one
    #[arg(long, value_name = "NAME")]
    family: Option<String>,

    /// End the family name with the pixel size, so that several sizes can be installed
    #[arg(long)]
    pub size_in_name: bool,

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

impl FontFlags {
    pub fn convert_options(&self, format: FontFormat) -> ConvertOptions {
        // An OTB has no outlines, so none need be smoothed.
        let is_otb = format == FontFormat::Otb;
        let style = if is_otb { Style::Pixel } else { self.style };
        ConvertOptions { style, strikes: self.strikes || is_otb, ..ConvertOptions::default() }
    }

    /// Whether every size in a file is wanted for a font of this format, and not just the largest.
    pub fn wants_all_sizes(&self, format: Option<FontFormat>) -> bool {
        self.strikes || format == Some(FontFormat::Otb)
    }

    /// The options, unless they do not go together. `text` is what the file of `--text` says.
    pub fn read_options(&self, text: Option<String>, all_sizes: bool) -> Result<ReadOptions> {
        let options = self.unchecked_options(text);
        options.check()?;
        if options.reads_scans() && (all_sizes || self.style == Style::Pixel) {
            return Err(Error::option("--text and --boxes give smooth outlines, and no pixels"));
        }
        Ok(options)
    }

    fn unchecked_options(&self, text: Option<String>) -> ReadOptions {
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
