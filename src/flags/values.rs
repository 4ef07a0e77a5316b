//! Parsers for the values of flags. Each error says what the flag takes.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::drawing::Color;
use crate::export::SIZES;
use crate::image::Region;
use crate::ink::Paper;
use crate::limits::{MAX_COLORS, PAPER_SIDES};
use crate::numeric::units::{DEFAULT_DPI, MM_PER_INCH, POINTS_PER_INCH};
use crate::options::Palette;

pub(crate) type Parsed<T> = Result<T, String>;

pub(crate) fn number(text: &str, valid: impl Fn(f64) -> bool, expected: &str) -> Parsed<f64> {
    let value = text.trim().parse().ok().filter(|&value: &f64| value.is_finite() && valid(value));
    value.ok_or_else(|| format!("expected {expected}"))
}

pub(crate) fn positive(text: &str) -> Parsed<f64> {
    number(text, |value| value > 0.0, "a number above 0")
}

pub(crate) fn not_negative(text: &str) -> Parsed<f64> {
    number(text, |value| value >= 0.0, "a number, 0 or more")
}

/// An interior angle in degrees.
pub(crate) fn corner_angle(text: &str) -> Parsed<f64> {
    number(text, |value| (0.0..=180.0).contains(&value), "an angle from 0 to 180 degrees")
}

/// A fraction or a percentage.
pub(crate) fn brightness(text: &str) -> Parsed<f64> {
    let (text, whole) = text.strip_suffix('%').map_or((text, 1.0), |text| (text, 100.0));
    let expected = "a brightness from 0 (black) to 1 (white), such as 0.5 or 50%";
    Ok(number(text, |value| (0.0..=whole).contains(&value), expected)? / whole)
}

/// `LO:HI`.
pub(crate) fn range(text: &str) -> Parsed<(f64, f64)> {
    let expected = "LO:HI with 0 <= LO <= HI, such as 900:1400";
    let (low, high) = text.split_once(':').unwrap_or((text, ""));
    let low = number(low, |low| low >= 0.0, expected)?;
    Ok((low, number(high, |high| high >= low, expected)?))
}

/// `X,Y,W,H`.
pub(crate) fn region(text: &str) -> Parsed<Region> {
    let numbers: Option<Vec<u32>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[x, y, width, height]) if width.min(height) > 0 => Ok(Region { x, y, width, height }),
        _ => {
            Err("expected X,Y,W,H in whole pixels with W and H above 0, such as 40,60,800,600"
                .into())
        }
    }
}

/// The name of a paper size, `WxH` with a unit, `auto` or `none`.
pub(crate) fn paper(text: &str) -> Parsed<Paper> {
    /// In millimetres, from ISO 216 and ASME Y14.1.
    const NAMED: [(&str, f64, f64); 12] = [
        ("a0", 841.0, 1189.0),
        ("a1", 594.0, 841.0),
        ("a2", 420.0, 594.0),
        ("a3", 297.0, 420.0),
        ("a4", 210.0, 297.0),
        ("a5", 148.0, 210.0),
        ("a6", 105.0, 148.0),
        ("b4", 250.0, 353.0),
        ("b5", 176.0, 250.0),
        ("letter", 215.9, 279.4),
        ("legal", 215.9, 355.6),
        ("tabloid", 279.4, 431.8),
    ];
    let text = text.trim().to_ascii_lowercase();
    let measured = || {
        let (width, height) = text.split_once(['x', '×'])?;
        let unit = height.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
        let width = length(width.trim()).or_else(|_| length(&format!("{width}{unit}"))).ok()?;
        Some((width, length(height).ok()?))
    };
    let named = NAMED.iter().find(|size| size.0 == text).map(|size| (size.1, size.2));
    match (text.as_str(), named.or_else(measured)) {
        ("auto", _) => Ok(Paper::Auto),
        ("none", _) => Ok(Paper::None),
        (_, Some((a, b))) if PAPER_SIDES.contains(&a) && PAPER_SIDES.contains(&b) => {
            Ok(Paper::Size(a, b))
        }
        _ => Err("expected a0 to a6, b4, b5, letter, legal, tabloid, none, or sides from 10 to \
                  5000 mm with their unit, such as 100x150mm or 4x6in"
            .into()),
    }
}

pub(crate) fn dpi(text: &str) -> Parsed<f64> {
    number(text, |value| SIZES.contains(&value), "a resolution above 0, such as 600")
}

/// A length with its unit, in millimetres.
pub(crate) fn length(text: &str) -> Parsed<f64> {
    let units = [
        ("mm", 1.0),
        ("cm", 10.0),
        ("m", 1000.0),
        ("in", MM_PER_INCH),
        ("pt", MM_PER_INCH / POINTS_PER_INCH),
        ("px", MM_PER_INCH / DEFAULT_DPI),
    ];
    let expected = "a length from 0.001mm to 1000m with its unit (mm, cm, m, in, pt or px)";
    let text = text.to_ascii_lowercase();
    let split = units.iter().find_map(|&(unit, size)| Some((text.strip_suffix(unit)?, size)));
    let (amount, size) = split.unwrap_or(("", 0.0));
    Ok(number(amount, |amount| SIZES.contains(&(amount * size)), expected)? * size)
}

/// A length in which millimetres may go unsaid.
pub(crate) fn millimetres(text: &str) -> Parsed<f64> {
    length(text).or_else(|_| length(&format!("{text}mm")))
}

/// A length of either sign, or 0, in which millimetres may go unsaid.
pub(crate) fn offset(text: &str) -> Parsed<f64> {
    let (sign, size) = text.strip_prefix('-').map_or((1.0, text), |size| (-1.0, size));
    let is_zero = size.trim_end_matches(char::is_alphabetic).parse() == Ok(0.0);
    Ok(if is_zero { 0.0 } else { sign * millimetres(size)? })
}

/// A count of pixels, with `M` for millions or `G` for thousands of millions.
pub(crate) fn pixels(text: &str) -> Parsed<u64> {
    let scaled = |unit: [char; 2], size| Some((text.strip_suffix(unit)?, size));
    let (amount, size) = scaled(['M', 'm'], 1e6).or(scaled(['G', 'g'], 1e9)).unwrap_or((text, 1.0));
    let expected = "a number of pixels, such as 2000000000 or 2000M";
    Ok((number(amount, |amount| amount * size >= 1.0, expected)? * size) as u64)
}

/// An opaque CSS colour. The `#` may be left out, as a shell takes it for a comment.
pub(crate) fn color(text: &str) -> Parsed<Color> {
    let text = text.trim();
    let parsed = text.parse().or_else(|_| format!("#{text}").parse());
    match parsed {
        Ok(svgtypes::Color { red: r, green: g, blue: b, alpha: 255 }) => Ok(Color { r, g, b }),
        _ => Err(format!("expected an opaque colour such as '#204080' or 'navy', not '{text}'")),
    }
}

/// `auto` or a number of colours.
pub(crate) fn color_count(text: &str) -> Parsed<Palette> {
    match text.parse() {
        Ok(count @ 1..=MAX_COLORS) => Ok(Palette::Count(count)),
        _ if text == "auto" => Ok(Palette::Auto),
        _ => {
            Err(format!("expected 'auto' or a number from 1 to the limit of {MAX_COLORS} colours"))
        }
    }
}

/// Colours between commas.
pub(crate) fn palette(text: &str) -> Parsed<Palette> {
    let mut in_brackets = false;
    let separates = |character: char| {
        in_brackets = character == '(' || in_brackets && character != ')';
        character == ',' && !in_brackets
    };
    let colors: Vec<Color> = text.split(separates).map(color).collect::<Parsed<_>>()?;
    if colors.len() > MAX_COLORS {
        return Err(format!("{} colours are over the limit of {MAX_COLORS}", colors.len()));
    }
    Ok(Palette::Fixed(colors))
}

/// One of the named values, which `--help` and shell completions list.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(|text| {
        let choice = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&text));
        choice.map(|&(_, value)| value).ok_or("not one of the possible values")
    })
}

/// The word by which a flag names a value.
pub(crate) fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |&(name, _)| name)
}
