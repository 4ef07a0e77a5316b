//! Legacy character sets and glyph names, and the Unicode characters that they stand for.

mod tex;

use std::collections::HashMap;
use std::sync::LazyLock;

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use read_fonts::ps::PredefinedEncoding;
use read_fonts::ps::agl;
use read_fonts::tables::post::DEFAULT_GLYPH_NAMES;

use tex::Tex;

/// What a PC's screen shows for the codes 0 to 31 in every DOS code page.
const DOS_GRAPHICS: &str = "\0☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

/// A mapping from a font's codes to Unicode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Charset {
    /// Also ASCII and Latin-1, with which it begins.
    Unicode,
    /// A part of ISO 8859, by an encoding that has the same characters from 0xA0 on.
    Iso(&'static Encoding),
    /// An encoding in which a code above 255 is two bytes, the high one first.
    Bytes(&'static Encoding),
    /// A set of 94 by 94 characters, by its EUC encoding. Codes may have their high bits or not.
    Grid(&'static Encoding),
    /// JIS X 0212, the 94 by 94 supplement that EUC-JP reaches by a prefix.
    JisSupplement,
    /// JIS X 0201: Latin and half-width katakana.
    JisRoman,
    /// KOI8-U. The web's encoding of that name is KOI8-RU.
    Koi8U,
    /// A DOS code page, by its number.
    Dos(u16),
    AdobeStandard,
    Tex(Tex),
}

impl Charset {
    /// The set with a name from X11, Windows, IANA or a TFM file. Case and punctuation don't count.
    pub fn named(name: &str) -> Option<Self> {
        use encoding_rs as e;
        let key: String = name.to_ascii_lowercase().matches(char::is_alphanumeric).collect();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| key.starts_with(prefix));
        let after = |prefix| key.strip_prefix(prefix)?.parse::<u16>().ok();
        let pages = ["cp", "ibm", "ibmcp", "dos", "oem", "windows", "microsoftcp", "mscp", ""];
        if let Some(part) = after("iso8859").or(after("8859")) {
            return Self::iso(part);
        } else if let Some(number) = after("latin") {
            let parts = [1, 2, 3, 4, 9, 10, 13, 14, 15, 16];
            return Self::iso(*parts.get(usize::from(number).checked_sub(1)?)?);
        } else if let Some(page) = pages.into_iter().find_map(after) {
            return Self::code_page(page);
        }
        Some(match key.as_str() {
            _ if starts(&["unicode", "iso10646", "iso646", "ascii", "usascii", "utf", "ucs"]) => {
                Self::Unicode
            }
            _ if starts(&["jisx0201"]) => Self::JisRoman,
            _ if starts(&["jisx0208", "jisc6226"]) => Self::Grid(e::EUC_JP),
            _ if starts(&["jisx0212"]) => Self::JisSupplement,
            _ if starts(&["gb2312"]) => Self::Grid(e::GBK),
            _ if starts(&["ksc5601", "ksx1001"]) && !key.ends_with("19923") => {
                Self::Grid(e::EUC_KR)
            }
            _ if starts(&["big5"]) => Self::Bytes(e::BIG5),
            _ if starts(&["gbk"]) => Self::Bytes(e::GBK),
            _ if starts(&["tis620"]) => Self::Iso(e::WINDOWS_874),
            "koi8" | "koi8r" | "koi81" => Self::Bytes(e::KOI8_R),
            "koi8u" => Self::Koi8U,
            "koi8ru" => Self::Bytes(e::KOI8_U),
            "macroman" | "appleroman" => Self::Bytes(e::MACINTOSH),
            "maccyrillic" => Self::Bytes(e::X_MAC_CYRILLIC),
            "adobestandard" => Self::AdobeStandard,
            _ => match Tex::named(&key) {
                Some(tex) => Self::Tex(tex),
                None => Self::Bytes(
                    Encoding::for_label(name.as_bytes()).filter(|e| e.is_ascii_compatible())?,
                ),
            },
        })
    }

    fn iso(part: u16) -> Option<Self> {
        let label = format!("iso-8859-{part}");
        Encoding::for_label(label.as_bytes())
            .map(|encoding| if part == 1 { Self::Unicode } else { Self::Iso(encoding) })
    }

    fn code_page(page: u16) -> Option<Self> {
        let label = match page {
            874 | 1250..=1258 => &format!("windows-{page}"),
            932 => "shift_jis",
            936 => "gbk",
            949 => "euc-kr",
            950 => "big5",
            _ => return DECODING_TABLE_CP_MAP.contains_key(&page).then_some(Self::Dos(page)),
        };
        Encoding::for_label(label.as_bytes()).map(Self::Bytes)
    }

    /// The character that a code stands for.
    pub fn decode(self, code: u32) -> Option<char> {
        let byte = u8::try_from(code).ok();
        let pair = u16::try_from(code).ok().map(u16::to_be_bytes);
        let euc = || {
            let bytes = pair?.map(|byte| byte | 0x80);
            bytes.iter().all(|byte| (0xA1..=0xFE).contains(byte)).then_some(bytes)
        };
        match self {
            Self::Unicode => char::from_u32(code),
            Self::Iso(_) if code < 0xA0 => char::from_u32(code),
            Self::Iso(encoding) => decode_one(encoding, &[byte?]),
            Self::Bytes(encoding) => decode_one(encoding, &pair?[usize::from(code <= 0xFF)..]),
            Self::Grid(_) if code < 0x80 => char::from_u32(code),
            Self::Grid(encoding) => decode_one(encoding, &euc()?),
            Self::JisSupplement => decode_one(encoding_rs::EUC_JP, &[0x8F, euc()?[0], euc()?[1]]),
            Self::JisRoman => match code {
                0x5C => Some('¥'),
                0x7E => Some('‾'),
                0..=0x7F => char::from_u32(code),
                0xA1..=0xDF => char::from_u32(code - 0xA1 + 0xFF61),
                _ => None,
            },
            Self::Koi8U if code == 0xAE || code == 0xBE => {
                decode_one(encoding_rs::KOI8_R, &[byte?])
            }
            Self::Koi8U => decode_one(encoding_rs::KOI8_U, &[byte?]),
            Self::Dos(_) if code < 0x20 => DOS_GRAPHICS.chars().nth(code as usize),
            Self::Dos(_) if code == 0x7F => Some('⌂'),
            Self::Dos(page) => DECODING_TABLE_CP_MAP.get(&page)?.decode_char_checked(byte?),
            Self::AdobeStandard => char_for_name(PredefinedEncoding::Standard.name(byte?)),
            Self::Tex(tex) => tex.decode(byte?),
        }
    }

    /// A second character for a code: where vendors' tables disagree, or where the key that users
    /// press would otherwise find no glyph.
    pub fn alias(self, code: u32) -> Option<char> {
        let character = self.decode(code)?;
        let pairs: &[(char, char)] = match self {
            Self::Grid(encoding) if encoding == encoding_rs::EUC_JP => &[
                ('\u{FF5E}', '\u{301C}'),
                ('\u{2225}', '\u{2016}'),
                ('\u{FF0D}', '\u{2212}'),
                ('\u{FFE0}', '¢'),
                ('\u{FFE1}', '£'),
                ('\u{FFE2}', '¬'),
            ],
            Self::Grid(encoding) if encoding == encoding_rs::GBK => {
                &[('·', '\u{30FB}'), ('\u{2014}', '\u{2015}')]
            }
            Self::Tex(_) | Self::AdobeStandard => {
                &[('’', '\''), ('”', '"'), ('ˆ', '^'), ('˜', '~')]
            }
            _ => &[],
        };
        pairs.iter().find(|pair| pair.0 == character).map(|pair| pair.1)
    }
}

/// The character that some bytes encode, if it is exactly one.
fn decode_one(encoding: &'static Encoding, bytes: &[u8]) -> Option<char> {
    only_char(&encoding.decode_without_bom_handling_and_without_replacement(bytes)?)
}

fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

/// The character that a glyph's name stands for: itself, `U+0041`, or by Adobe's glyph list
/// `ampersand`, `uni0041` or `u1F600`. Variants such as `a.sc` and ligatures stand for none.
pub(crate) fn char_for_name(name: &str) -> Option<char> {
    let code_point = |prefix, lengths: std::ops::RangeInclusive<usize>| {
        let digits: &str = name.strip_prefix(prefix)?;
        let valid =
            lengths.contains(&digits.len()) && digits.bytes().all(|b| b.is_ascii_hexdigit());
        char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| valid)?)
    };
    // `a1` to `a206` name Zapf's dingbats, but other fonts number their glyphs in the same way.
    let numbered = name.strip_prefix('a').is_some_and(|rest| rest.parse::<u32>().is_ok());
    let listed = !numbered && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    only_char(name)
        .or_else(|| listed.then(|| agl::name_to_char(name)).flatten())
        .or_else(|| code_point("U+", 2..=6))
        .or_else(|| code_point("u+", 2..=6))
        .or_else(|| code_point("uni", 4..=6))
        .or_else(|| code_point("u", 4..=6))
}

/// A character's glyph name: the customary one, such as `ampersand`, or else its [`unicode_name`].
pub(crate) fn name_for_char(c: char) -> String {
    static CUSTOMARY: LazyLock<HashMap<char, &str>> = LazyLock::new(|| {
        let named = |&name| Some((agl::name_to_char(name)?, name));
        DEFAULT_GLYPH_NAMES.iter().filter_map(named).collect()
    });
    CUSTOMARY.get(&c).map_or_else(|| unicode_name(c), |&name| name.into())
}

/// The name from which any program can tell a character: `uni0041` or `u1F600`.
pub(crate) fn unicode_name(c: char) -> String {
    match u32::from(c) {
        code @ ..=0xffff => format!("uni{code:04X}"),
        code => format!("u{code:X}"),
    }
}

/// Windows's character sets: the number, the word that BMFont writes for it, and our name.
const WINDOWS: [(u8, &str, &str); 18] = [
    (0, "ANSI", "cp1252"),
    (1, "DEFAULT", "cp1252"),
    (2, "SYMBOL", "symbol"),
    (77, "MAC", "macroman"),
    (128, "SHIFTJIS", "cp932"),
    (129, "HANGUL", "cp949"),
    (134, "GB2312", "cp936"),
    (136, "CHINESEBIG5", "cp950"),
    (161, "GREEK", "cp1253"),
    (162, "TURKISH", "cp1254"),
    (163, "VIETNAMESE", "cp1258"),
    (177, "HEBREW", "cp1255"),
    (178, "ARABIC", "cp1256"),
    (186, "BALTIC", "cp1257"),
    (204, "RUSSIAN", "cp1251"),
    (222, "THAI", "cp874"),
    (238, "EASTEUROPE", "cp1250"),
    (255, "OEM", "OEM"),
];

/// Our name for a Windows character set that is given by its number or its word.
pub(crate) fn windows_name(set: &str) -> String {
    let number = set.parse::<u8>().ok();
    let known = WINDOWS.iter().find(|row| Some(row.0) == number || row.1.eq_ignore_ascii_case(set));
    match known {
        Some(&(_, _, name)) => name.into(),
        None if number.is_some() => format!("Windows set {set}"),
        None => set.into(),
    }
}
