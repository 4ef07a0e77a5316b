//! The names and style that an SFD file gives for all its strikes.

use super::strings::{plain_or_quoted, quoted, utf7};
use crate::font::model::{BitmapFont, Slant};
use crate::font::read::draft::set_underline;
use crate::font::read::names::{is_monospaced_panose, weight_named};
use crate::font::read::text::{non_blank, number, words};
use crate::font::read::xlfd::MAX_VALUE_BYTES;

/// The keywords that are read.
const KEYS: [&str; 18] = [
    "FontName:",
    "FamilyName:",
    "Weight:",
    "Copyright:",
    "Version:",
    "ItalicAngle:",
    "UnderlinePosition:",
    "UnderlineWidth:",
    "Ascent:",
    "Descent:",
    "Encoding:",
    "MacStyle:",
    "PfmFamily:",
    "Panose:",
    "TTFWeight:",
    "TTFWidth:",
    "LangName:",
    "FullName:",
];

/// The language number of American English, with which a list of OpenType names starts.
const ENGLISH: &[u8] = b"1033";

/// The `PfmFamily` that FontForge's dialog calls Monospace.
const PFM_MONOSPACE: f64 = 49.0;

/// A value for each of [`KEYS`].
#[derive(Default)]
pub(super) struct SfdHeader<'a>([Option<&'a [u8]>; KEYS.len()]);

impl<'a> SfdHeader<'a> {
    /// Keeps the first value of a keyword: later ones belong to the parts of a CID-keyed font.
    pub fn set(&mut self, key: &[u8], value: &'a [u8]) {
        if let Some(place) = KEYS.iter().position(|known| known.as_bytes() == key)
            && (key != b"LangName:" || value.starts_with(ENGLISH))
        {
            self.0[place].get_or_insert(&value[..value.len().min(MAX_VALUE_BYTES)]);
        }
    }

    fn value(&self, key: &str) -> &'a [u8] {
        let place = KEYS.iter().position(|&known| known == key);
        place.and_then(|place| self.0[place]).unwrap_or_default()
    }

    pub fn text(&self, key: &str) -> Option<String> {
        non_blank(&plain_or_quoted(self.value(key)))
    }

    fn number(&self, key: &str) -> Option<f64> {
        number(self.value(key))
    }

    /// The English entry of OpenType's name table with this number.
    fn name(&self, id: u16) -> Option<String> {
        non_blank(&utf7(quoted(self.value("LangName:")).nth(id.into())?))
    }

    /// Font units to the em. FontForge's default is 1000.
    pub fn em(&self) -> f64 {
        let em = self.number("Ascent:").zip(self.number("Descent:")).map(|(up, down)| up + down);
        em.filter(|&em| em >= 1.0).unwrap_or(1000.0)
    }

    /// Completes what a strike's properties say. The names here are the ones that the author
    /// edits, so they come before those copied into the strike.
    pub fn describe(&self, font: &mut BitmapFont) {
        use ttf_parser::name_id::{COPYRIGHT_NOTICE, LICENSE, MANUFACTURER, TYPOGRAPHIC_FAMILY};
        let family = self.name(TYPOGRAPHIC_FAMILY).or(self.text("FamilyName:"));
        if let Some(family) = family.or(self.text("FullName:")).or(self.text("FontName:")) {
            font.family = family;
        }
        let copyright = self.name(COPYRIGHT_NOTICE).or(self.text("Copyright:"));
        font.copyright = copyright.or(font.copyright.take());
        font.notice = self.name(LICENSE).or(font.notice.take());
        font.foundry = self.name(MANUFACTURER).or(font.foundry.take());
        font.version = self.text("Version:").or(font.version.take());
        self.describe_style(font);

        let scale = f64::from(font.pixel_size) / self.em();
        let pixels = |key| Some((self.number(key)? * scale).round() as i32);
        let thickness = pixels("UnderlineWidth:");
        if font.underline_thickness.is_none() && thickness > Some(0) {
            set_underline(font, pixels("UnderlinePosition:"), thickness);
        }
    }

    fn describe_style(&self, font: &mut BitmapFont) {
        let named = self.text("Weight:").and_then(|word| weight_named(&word));
        let stated = self.number("TTFWeight:").map(|weight| weight as u16);
        // Medium is the regular weight of X11, and long was FontForge's default.
        let marked = |weight: &u16| matches!(weight, 100..400 | 501..=1000);
        font.weight = named.filter(marked).or(stated.filter(marked)).unwrap_or(font.weight);
        if let Some(class @ (1..=4 | 6..=9)) = self.number("TTFWidth:").map(|class| class as u16) {
            font.width_class = class;
        }
        let angle = self.number("ItalicAngle:").filter(|a| *a != 0.0 && a.abs() <= 45.0);
        font.italic_angle = angle.or(font.italic_angle);
        let name = self.text("FontName:").unwrap_or_default().to_ascii_lowercase();
        let italic_bit = self.number("MacStyle:").is_some_and(|style| style as u16 & 2 != 0);
        if name.contains("oblique") {
            font.slant = Slant::Oblique;
        } else if font.slant == Slant::Upright
            && (name.contains("italic") || italic_bit || angle.is_some())
        {
            font.slant = Slant::Italic;
        }
        let panose: Vec<u8> = words(self.value("Panose:")).map_while(number::<u8>).collect();
        if is_monospaced_panose(&panose) || self.number("PfmFamily:") == Some(PFM_MONOSPACE) {
            font.monospaced = Some(true);
        }
    }
}
