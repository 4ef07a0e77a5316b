//! potrace's flags, and the settings that they stand for.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, CommandFactory, FromArgMatches, ValueHint};
use kurbo::{Size, Vec2};

use super::backend::Backend;
use super::figure::Paints;
use super::filters::Packing;
use super::layout::{Length, Placement};
use super::svg::Grouping;
use super::tracing::{Tracing, USUAL_SLACK};
use super::values;
use crate::drawing::Color;
use crate::flags::values::{color, not_negative, positive};
use crate::numeric::units::POINTS_PER_INCH;

const EXAMPLES: &str = "\
Examples:
  punchcut potrace -s logo.pbm                        write logo.svg
  punchcut potrace -b pdf -r 300 -o book.pdf *.pbm    a page for each image
  ln -s \"$(command -v punchcut)\" ~/bin/potrace        stand in for potrace everywhere

A LENGTH is a number with in, cm, mm or pt after it. A bare one is inches, or drawing units in DXF.

Exit status: 0 on success, 1 for wrong usage, 2 if a file could not be read or written.";

/// The flags that choose a format, of which the last counts.
const FORMATS: [&str; 5] = ["backend", "svg", "eps", "postscript", "pgm"];

/// The flags that choose a compression, of which the last counts.
const PACKINGS: [&str; 3] = ["cleartext", "level2", "level3"];

/// Trace with potrace's flags, for programs that call it
///
/// The command also works this way under any file name that contains "potrace". Dark pixels are the
/// ink, and a pixel is a point whatever resolution the image states.
#[derive(clap::Parser)]
#[command(name = "potrace", after_help = EXAMPLES, max_term_width = 100)]
#[command(args_override_self = true, infer_long_args = true, mut_args = taking_any_value)]
pub(super) struct PotraceArgs {
    /// Images; - or none is standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// The one file to write; - is standard output [default: one beside each input]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Name each image on standard error as its turn comes
    #[arg(long)]
    pub progress: bool,
    /// Accepted; --progress writes plain lines, which suit both
    #[arg(long, value_name = "MODE", value_parser = ["vt100", "dumb"])]
    tty: Option<String>,
    /// Print the version
    #[arg(short, long, short_alias = 'V')]
    pub version: bool,
    /// Print the licence
    #[arg(short, long)]
    pub license: bool,
    #[arg(short, long, hide = true, value_name = "N", value_parser = values::debug_level)]
    debug: Option<()>,

    /// svg, pdf, eps or dxf; or ps or pdfpage, on a page of a fixed size [default: eps]
    #[arg(help_heading = "Format", short, long, value_name = "NAME")]
    #[arg(value_parser = values::backend, overrides_with_all = FORMATS)]
    backend: Option<Backend>,
    /// Short for -b svg
    #[arg(help_heading = "Format", short, long, overrides_with_all = FORMATS)]
    svg: bool,
    /// Short for -b eps
    #[arg(help_heading = "Format", short, long, overrides_with_all = FORMATS)]
    eps: bool,
    /// Short for -b ps
    #[arg(help_heading = "Format", short, long, overrides_with_all = FORMATS)]
    postscript: bool,
    #[arg(short = 'g', long, hide = true, overrides_with_all = FORMATS)]
    pgm: bool,
    #[arg(short = 'G', long, hide = true, value_name = "N", value_parser = positive)]
    gamma: Option<f64>,
    /// Write whole coordinates, N to a pixel; DXF is not rounded
    #[arg(help_heading = "Format", short, long, value_name = "N", default_value = "10")]
    #[arg(value_parser = values::unit)]
    pub unit: f64,
    /// SVG: give each shape a group, with the shapes inside it
    #[arg(help_heading = "Format", long, overrides_with = "flat")]
    group: bool,
    /// SVG: write one path for all shapes, unless holes are painted
    #[arg(help_heading = "Format", long)]
    flat: bool,
    /// PostScript and PDF: leave pages as plain text
    #[arg(help_heading = "Format", short, long, overrides_with_all = PACKINGS)]
    cleartext: bool,
    /// PostScript: pack pages with LZW, as by default
    #[arg(help_heading = "Format", short = '2', long, overrides_with_all = PACKINGS)]
    level2: bool,
    /// PostScript: pack pages with Flate, which needs Level 3
    #[arg(help_heading = "Format", short = '3', long, overrides_with_all = PACKINGS)]
    level3: bool,
    /// Accepted; PostScript's operators are always spelled out
    #[arg(help_heading = "Format", short = 'q', long)]
    longcoding: bool,

    /// Pixels up to this brightness, from 0 to 1, are ink
    #[arg(help_heading = "Tracing", short = 'k', long, value_name = "N", default_value = "0.5")]
    #[arg(value_parser = values::finite)]
    blacklevel: f64,
    /// Trace the light parts
    #[arg(help_heading = "Tracing", short, long)]
    invert: bool,
    /// Drop specks and holes of at most N pixels
    #[arg(help_heading = "Tracing", short, long, value_name = "N", default_value = "2")]
    #[arg(value_parser = values::finite)]
    turdsize: f64,
    /// Less gives more corners: 0 is a polygon, and over 4/3 has none
    #[arg(help_heading = "Tracing", short, long, value_name = "N", default_value = "1")]
    #[arg(value_parser = values::finite)]
    alphamax: f64,
    /// More gives fewer nodes and a looser fit, by as many pixels
    #[arg(help_heading = "Tracing", short = 'O', long, value_name = "N")]
    #[arg(default_value_t = USUAL_SLACK, value_parser = not_negative)]
    opttolerance: f64,
    /// Fit closely, as -O 0 does
    #[arg(help_heading = "Tracing", short = 'n', long)]
    longcurve: bool,
    /// Which pixels are joined where they touch at a corner; only minority is taken
    #[arg(help_heading = "Tracing", short = 'z', long, value_name = "POLICY")]
    #[arg(value_parser = values::turn_policy)]
    turnpolicy: Option<()>,

    /// The colour of the ink, such as '#204080'; not in DXF
    #[arg(help_heading = "Colour", short = 'C', long, default_value = "black", value_parser = color)]
    color: Color,
    /// Paint the holes in this colour
    #[arg(help_heading = "Colour", long, value_name = "COLOR", value_parser = color)]
    fillcolor: Option<Color>,
    /// Paint the holes white
    #[arg(help_heading = "Colour", long)]
    opaque: bool,

    #[command(flatten)]
    page: PlacementArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Size and position")]
struct PlacementArgs {
    /// The picture's width, before it is turned
    #[arg(short = 'W', long, value_name = "LENGTH", value_parser = values::length)]
    width: Option<Length>,
    /// The picture's height, before it is turned
    #[arg(short = 'H', long, value_name = "LENGTH", value_parser = values::length)]
    height: Option<Length>,
    /// Pixels to the inch; not in DXF [default: 72, or what fills a fixed page]
    #[arg(short, long, value_name = "N[xN]", value_parser = values::factors)]
    resolution: Option<Vec2>,
    /// Drawing units to a pixel, in DXF [default: 1]
    #[arg(short = 'x', long, value_name = "N[xN]", value_parser = values::factors)]
    scale: Option<Vec2>,
    /// A pixel's height over its width, unless other flags give both
    #[arg(short = 'S', long, value_name = "N", default_value = "1", value_parser = values::factor)]
    stretch: f64,
    /// Turn the picture anticlockwise
    #[arg(short = 'A', long, value_name = "DEGREES", value_parser = values::finite)]
    rotate: Option<f64>,
    /// Measure and place the outlines alone, not the whole image
    #[arg(long)]
    tight: bool,
    /// The page of ps and pdfpage: a name such as a4, or a size such as 10x15cm
    #[arg(short = 'P', long, value_name = "SIZE", default_value = "letter")]
    #[arg(value_parser = values::page)]
    pagesize: Size,
    /// Space on every side of the picture
    #[arg(short = 'M', long, value_name = "LENGTH", value_parser = values::length)]
    margin: Option<Length>,
    /// Space to its left
    #[arg(short = 'L', long, value_name = "LENGTH", value_parser = values::length)]
    leftmargin: Option<Length>,
    /// Space to its right
    #[arg(short = 'R', long, value_name = "LENGTH", value_parser = values::length)]
    rightmargin: Option<Length>,
    /// Space above it
    #[arg(short = 'T', long, value_name = "LENGTH", value_parser = values::length)]
    topmargin: Option<Length>,
    /// Space below it
    #[arg(short = 'B', long, value_name = "LENGTH", value_parser = values::length)]
    bottommargin: Option<Length>,
}

/// As with getopt, the word after a flag is its value even if it starts with a hyphen.
fn taking_any_value(arg: Arg) -> Arg {
    let takes_one = !arg.is_positional() && arg.get_action().takes_values();
    arg.allow_hyphen_values(takes_one)
}

impl PotraceArgs {
    /// Reads the words that follow the command's name.
    pub fn read(words: &[OsString]) -> Result<Self, clap::Error> {
        let mut command = Self::command().bin_name("punchcut potrace").no_binary_name(true);
        let matches = command.try_get_matches_from_mut(words)?;
        let mut args = Self::from_arg_matches(&matches)?;
        if let (true, Err(cause)) = (args.pgm, values::backend("pgm")) {
            return Err(
                command.error(clap::error::ErrorKind::InvalidValue, format!("--pgm: {cause}"))
            );
        }
        let page = &mut args.page;
        for (name, side) in [
            ("leftmargin", &mut page.leftmargin),
            ("rightmargin", &mut page.rightmargin),
            ("topmargin", &mut page.topmargin),
            ("bottommargin", &mut page.bottommargin),
        ] {
            if matches.index_of("margin") > matches.index_of(name) {
                *side = page.margin;
            }
        }
        // After -- the inputs are those listed, even if there are none.
        let is_output = args.output.as_ref().is_some_and(|output| output.as_os_str() == "--");
        let has_list = words.last().is_some_and(|last| last == "--") && !is_output;
        if args.inputs.is_empty() && !has_list {
            args.inputs.push("-".into());
        }
        Ok(args)
    }

    pub fn backend(&self) -> Backend {
        let short = [(self.svg, Backend::Svg), (self.postscript, Backend::Ps)];
        let short = short.into_iter().find_map(|(is_given, backend)| is_given.then_some(backend));
        self.backend.or(short).unwrap_or(Backend::Eps)
    }

    pub fn tracing(&self) -> Tracing {
        Tracing {
            black_level: self.blacklevel,
            invert: self.invert,
            speck: self.turdsize,
            smoothness: self.alphamax,
            slack: if self.longcurve { 0.0 } else { self.opttolerance },
        }
    }

    pub fn placement(&self) -> Placement {
        let (page, backend) = (&self.page, self.backend());
        let per_inch = |dots: Vec2| Vec2::new(POINTS_PER_INCH / dots.x, POINTS_PER_INCH / dots.y);
        let (bare, pixel) = match backend {
            Backend::Dxf => (1.0, page.scale),
            _ => (POINTS_PER_INCH, page.resolution.map(per_inch)),
        };
        let points = |pair: [Option<Length>; 2]| pair.map(|one| Some(one?.in_points(bare)));
        let margins = [[page.leftmargin, page.rightmargin], [page.bottommargin, page.topmargin]];
        Placement {
            page: backend.has_fixed_page().then_some(page.pagesize),
            sides: points([page.width, page.height]),
            pixel,
            stretch: page.stretch,
            angle: page.rotate.unwrap_or(0.0),
            margins: margins.map(points),
            tight: page.tight,
        }
    }

    pub fn paints(&self) -> Paints {
        let white = self.opaque.then_some(Color { r: 255, g: 255, b: 255 });
        Paints { ink: self.color, holes: self.fillcolor.or(white) }
    }

    pub fn grouping(&self) -> Grouping {
        match (self.group, self.flat) {
            (true, _) => Grouping::Nested,
            (_, true) => Grouping::Flat,
            _ => Grouping::Separate,
        }
    }

    pub fn packing(&self) -> Packing {
        match (self.cleartext, self.level3) {
            (true, _) => Packing::Clear,
            (_, true) => Packing::Level3,
            _ => Packing::Level2,
        }
    }
}
