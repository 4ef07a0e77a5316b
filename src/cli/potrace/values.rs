//! Parsers for values as potrace spells them. Each error says what the flag takes.

use kurbo::{Size, Vec2};

use super::backend::Backend;
use super::layout::Length;
use crate::export::SIZES;
use crate::flags::values::{Parsed, number};
use crate::numeric::units::{MM_PER_INCH, POINTS_PER_INCH};

/// The backends by name. For one that is lacking, what to use instead.
const BACKENDS: [(&str, Result<Backend, &str>); 11] = [
    ("svg", Ok(Backend::Svg)),
    ("pdf", Ok(Backend::Pdf)),
    ("pdfpage", Ok(Backend::PdfPage)),
    ("eps", Ok(Backend::Eps)),
    ("postscript", Ok(Backend::Ps)),
    ("ps", Ok(Backend::Ps)),
    ("dxf", Ok(Backend::Dxf)),
    ("geojson", Err("use -b dxf, which GDAL's ogr2ogr converts")),
    ("gimppath", Err("use -s --flat, which GIMP imports as one path")),
    ("pgm", Err("use -b pdf, and draw that with `pdftoppm -gray`")),
    ("xfig", Err("use -e, which pstoedit converts")),
];

/// The named pages in points, as potrace writes their sizes. Its B5 is the Japanese one.
const PAGES: [(&str, Size); 11] = [
    ("a3", Size::new(842.0, 1191.0)),
    ("a4", Size::new(595.0, 842.0)),
    ("a5", Size::new(421.0, 595.0)),
    ("b5", Size::new(516.0, 729.0)),
    ("letter", Size::new(612.0, 792.0)),
    ("legal", Size::new(612.0, 1008.0)),
    ("tabloid", Size::new(792.0, 1224.0)),
    ("statement", Size::new(396.0, 612.0)),
    ("executive", Size::new(540.0, 720.0)),
    ("folio", Size::new(612.0, 936.0)),
    ("quarto", Size::new(610.0, 780.0)),
];

/// The choice with this name, or the only one whose name starts so, in either case.
fn abbreviated<T: Copy>(text: &str, choices: &[(&str, T)]) -> Parsed<T> {
    let text = text.to_ascii_lowercase();
    let starting: Vec<_> = choices.iter().filter(|choice| choice.0.starts_with(&text)).collect();
    match (starting.iter().find(|choice| choice.0 == text), &starting[..]) {
        (Some(choice), _) | (None, [choice]) => Ok(choice.1),
        _ => {
            let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            Err(format!("expected one of {}, or a start that only one has", names.join(", ")))
        }
    }
}

pub(super) fn backend(text: &str) -> Parsed<Backend> {
    abbreviated(text, &BACKENDS)?
        .map_err(|instead| format!("punchcut does not write this format; {instead}"))
}

/// Accepts the one policy that the tracer has.
pub(super) fn turn_policy(text: &str) -> Parsed<()> {
    let names = ["black", "white", "left", "right", "minority", "majority", "random"];
    match abbreviated(text, &names.map(|name| (name, name)))? {
        "minority" => Ok(()),
        _ => Err("where pixels touch only at a corner, punchcut always joins the colour that is \
                  rarer there; use -z minority, or leave -z out"
            .into()),
    }
}

/// Accepts level 0, which asks for nothing.
pub(super) fn debug_level(text: &str) -> Parsed<()> {
    let instead = "punchcut does not draw its stages; `punchcut trace --proof FILE.html` shows the \
                   outline and its nodes over the pixels";
    if text.parse() == Ok(0) { Ok(()) } else { Err(instead.into()) }
}

pub(super) fn finite(text: &str) -> Parsed<f64> {
    number(text, |_| true, "a number")
}

/// Units to a pixel.
pub(super) fn unit(text: &str) -> Parsed<f64> {
    number(text, |value| SIZES.contains(&value), "a number from 0.001 to 1000000")
}

/// A factor. A negative one mirrors the picture.
pub(super) fn factor(text: &str) -> Parsed<f64> {
    number(text, |value| value != 0.0, "a number other than 0")
}

/// One factor for both axes, or `XxY`.
pub(super) fn factors(text: &str) -> Parsed<Vec2> {
    let (x, y) = text.split_once(['x', 'X']).unwrap_or((text, text));
    let both = factor(x).and_then(|x| Ok(Vec2::new(x, factor(y)?)));
    both.map_err(|_| "expected a number other than 0, or two such as 200x100".into())
}

pub(super) fn length(text: &str) -> Parsed<Length> {
    let millimetre = POINTS_PER_INCH / MM_PER_INCH;
    let units =
        [("in", POINTS_PER_INCH), ("cm", 10.0 * millimetre), ("mm", millimetre), ("pt", 1.0)];
    let text = text.to_ascii_lowercase();
    let split = units.iter().find_map(|&(name, unit)| Some((text.strip_suffix(name)?, Some(unit))));
    let (amount, unit) = split.unwrap_or((&text, None));
    let expected = |_| "expected a number, bare or with in, cm, mm or pt after it";
    Ok(Length { amount: finite(amount).map_err(expected)?, unit })
}

/// The name of a page or `WxH`, in whole points. A unit on one side serves both.
pub(super) fn page(text: &str) -> Parsed<Size> {
    let measured = || {
        let (width, height) = text.split_once(['x', 'X'])?;
        let (width, height) = (length(width).ok()?, length(height).ok()?);
        let unit = width.unit.or(height.unit).unwrap_or(POINTS_PER_INCH);
        let size = Size::new(width.in_points(unit), height.in_points(unit)).round();
        (size.min_side() > 0.0).then_some(size)
    };
    let named = || abbreviated(text, &PAGES).map_err(|names| names + ", or a size such as 10x15cm");
    measured().map_or_else(named, Ok)
}
