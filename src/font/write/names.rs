//! The names of a font and of its glyphs.

use std::collections::HashSet;

use crate::font::charset::name_for_char;
use crate::font::model::{BitmapFont, Glyph, Slant};

/// The longest PostScript name of a font or glyph, in bytes.
const MAX_POSTSCRIPT_NAME: usize = 63;

/// Characters kept of a family's or foundry's name, and of a notice. With these, all the strings
/// fit in the 64 KiB that the `name` table can address.
const MAX_NAME: usize = 200;
const MAX_NOTICE: usize = 7000;

#[rustfmt::skip]
const WEIGHTS: [&str; 9] = [
    "Thin", "ExtraLight", "Light", "Regular", "Medium", "SemiBold", "Bold", "ExtraBold", "Black",
];

#[rustfmt::skip]
const WIDTHS: [&str; 9] = [
    "UltraCondensed", "ExtraCondensed", "Condensed", "SemiCondensed", "",
    "SemiExpanded", "Expanded", "ExtraExpanded", "UltraExpanded",
];

#[derive(Clone, Debug)]
pub(crate) struct Names {
    pub family: String,
    /// Width, weight and slant, such as `Condensed Light Oblique`.
    pub style: String,
    /// Windows links at most four styles in a family, so other widths and weights go in this name.
    pub linked_family: String,
    /// `Regular`, `Bold`, `Italic` or `Bold Italic`.
    pub linked_style: &'static str,
    pub bold: bool,
    pub weight: &'static str,
    /// Empty for the normal width, as `slant` is for an upright.
    pub width: &'static str,
    pub slant: &'static str,
    pub full: String,
    pub postscript: String,
    /// The major number, and the minor in thousandths.
    pub version: (u16, u16),
    pub copyright: Option<String>,
    pub notice: Option<String>,
    pub foundry: Option<String>,
}

impl Names {
    pub fn new(font: &BitmapFont) -> Self {
        let family = clean(&font.family, MAX_NAME).unwrap_or_else(|| "Untitled".into());
        let weight = WEIGHTS[usize::from((font.weight + 49) / 100).clamp(1, 9) - 1];
        let width = WIDTHS[usize::from(font.width_class).clamp(1, 9) - 1];
        let slant = match font.slant {
            Slant::Upright => "",
            Slant::Italic => "Italic",
            Slant::Oblique => "Oblique",
        };
        let bold = weight == "Bold";
        let unusual = if weight == "Regular" { "" } else { weight };
        let style = words(&[width, unusual, slant]);
        let full = words(&[&family, &style]);
        let style = if style.is_empty() { "Regular".into() } else { style };
        let text = |text: &Option<String>, most| clean(text.as_deref()?, most);
        Self {
            linked_family: words(&[&family, width, if bold { "" } else { unusual }]),
            linked_style: ["Regular", "Bold", "Italic", "Bold Italic"]
                [usize::from(bold) + 2 * usize::from(!slant.is_empty())],
            postscript: postscript_name(&family, &style),
            version: font.version.as_deref().and_then(version).unwrap_or((1, 0)),
            copyright: text(&font.copyright, MAX_NOTICE),
            notice: text(&font.notice, MAX_NOTICE),
            foundry: text(&font.foundry, MAX_NAME),
            family,
            style,
            bold,
            weight,
            width,
            slant,
            full,
        }
    }

    /// Such as `1.000`.
    pub fn version_number(&self) -> String {
        format!("{}.{:03}", self.version.0, self.version.1)
    }

    pub fn unique_id(&self) -> String {
        format!("{};{}", self.version_number(), self.postscript)
    }
}

fn words(words: &[&str]) -> String {
    words.iter().copied().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// One line of at most `most` characters that XML can hold, or nothing if none is left.
fn clean(text: &str, most: usize) -> Option<String> {
    let parts = text.split(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'));
    let line: String =
        words(&parts.map(str::trim).collect::<Vec<_>>()).chars().take(most).collect();
    (!line.is_empty()).then_some(line)
}

/// `Family-Style` in ASCII letters and digits. Other letters are spelled as their code points, so
/// that families named in other scripts stay distinct.
fn postscript_name(family: &str, style: &str) -> String {
    let style = style.replace(' ', "");
    let spelled =
        |c: char| if c.is_ascii() { c.to_string() } else { format!("{:X}", u32::from(c)) };
    let mut name: String = family.chars().filter(|c| c.is_alphanumeric()).map(spelled).collect();
    name.truncate(MAX_POSTSCRIPT_NAME - 1 - style.len());
    format!("{}-{style}", if name.is_empty() { "Untitled" } else { &name })
}

/// Reads the first number of a text, such as `15.1` in `v15.1.01`.
fn version(text: &str) -> Option<(u16, u16)> {
    let text = text.trim_start_matches(|c: char| !c.is_ascii_digit());
    let mut parts = text.split(|c: char| !c.is_ascii_digit() && c != '.').next()?.split('.');
    let major = parts.next()?.parse().ok().filter(|major| *major < 0x7fff)?;
    let minor = format!("{:0<3.3}", parts.next().unwrap_or("")).parse().ok()?;
    Some((major, minor)).filter(|version| *version != (0, 0))
}

/// A unique name for each glyph. Those with characters, which must come first, are named after
/// them. The others keep what is safe of the source's name.
pub(super) fn glyph_names<'a>(glyphs: impl Iterator<Item = &'a Glyph>) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |(index, glyph): (usize, &Glyph)| {
        let mut name = match glyph.chars.iter().min() {
            Some(&c) => name_for_char(c),
            None => safe_name(glyph.name.as_deref().unwrap_or(""), index + 1),
        };
        while !taken.insert(name.clone()) {
            name = format!("{name}.{}", index + 1);
        }
        name
    };
    glyphs.enumerate().map(name).collect()
}

fn safe_name(name: &str, id: usize) -> String {
    let safe = name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_' || c == '.');
    // Half the length leaves room for the suffixes that make names unique.
    let name: String = safe.skip_while(|&c| c == '.').take(MAX_POSTSCRIPT_NAME / 2).collect();
    match name.chars().next() {
        None => format!("glyph{id}"),
        Some('0'..='9') => format!("_{name}"),
        Some(_) => name,
    }
}
