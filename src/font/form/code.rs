//! What the QR code on each page of a form says: `punchcut 1 5f3a9c01 2/3 1 abc`.
//!
//! The fields are the form's version, a checksum that all its pages share, the page and the number of
//! pages, the boxes for each character, and the page's characters.

use std::fmt;

use super::layout::BOXES;
use crate::error::{Error, Result};
use crate::limits::{MAX_FORM_PAGES, MAX_VARIANTS};

/// The word that starts the code in every version.
const SIGNATURE: &str = "punchcut";

/// The version that is written, and the latest that is read.
const VERSION: u32 = 1;

/// What one page of a form holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::font) struct PageCode {
    /// Tells the pages of one form from those of another.
    pub form: u32,
    /// Counted from 1.
    pub page: usize,
    pub pages: usize,
    pub variants: usize,
    pub chars: Vec<char>,
}

impl PageCode {
    /// `None` for a text that is not a form's code.
    pub fn parse(text: &str) -> Option<Result<Self>> {
        let (version, rest) = text.strip_prefix(SIGNATURE)?.strip_prefix(' ')?.split_once(' ')?;
        let version: u32 = version.parse().ok()?;
        Some(if version > VERSION {
            Err(Error::unsupported(format!(
                "this form has version {version}, and this punchcut reads up to version {VERSION}; \
                 use a later release"
            )))
        } else {
            Self::from_fields(rest).ok_or_else(|| Error::input("the form's code is not valid"))
        })
    }

    fn from_fields(text: &str) -> Option<Self> {
        let mut fields = text.splitn(4, ' ');
        let form = u32::from_str_radix(fields.next()?, 16).ok()?;
        let (page, pages) = fields.next()?.split_once('/')?;
        let (page, pages) = (page.parse().ok()?, pages.parse().ok()?);
        let variants = fields.next()?.parse().ok()?;
        let chars: Vec<char> = fields.next()?.chars().collect();
        let is_valid = (1..=pages).contains(&page)
            && pages <= MAX_FORM_PAGES
            && (1..=MAX_VARIANTS).contains(&variants)
            && (1..=BOXES).contains(&(variants * chars.len()));
        is_valid.then_some(Self { form, page, pages, variants, chars })
    }

    /// The character of each box, row by row.
    pub fn boxes(&self) -> impl Iterator<Item = char> {
        self.chars.iter().flat_map(|&character| std::iter::repeat_n(character, self.variants))
    }
}

impl fmt::Display for PageCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { form, page, pages, variants, chars } = self;
        let chars: String = chars.iter().collect();
        write!(f, "{SIGNATURE} {VERSION} {form:08x} {page}/{pages} {variants} {chars}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn the_documented_code_is_read_and_written_alike() {
        let text = "punchcut 1 5f3a9c01 2/3 2 a/é";
        let code = PageCode::parse(text).unwrap().unwrap();
        assert_eq!((code.page, code.pages), (2, 3));
        assert_eq!(code.boxes().collect::<String>(), "aa//éé");
        assert_eq!(code.to_string(), text);
    }

    #[test]
    fn a_later_version_and_impossible_fields_are_refused_and_other_codes_ignored() {
        let kind = |text| PageCode::parse(text).map(|code| code.unwrap_err().kind());
        assert_eq!(kind("punchcut 2 anything"), Some(ErrorKind::Unsupported));
        assert_eq!(kind("punchcut 1 0 4/3 1 a"), Some(ErrorKind::InvalidInput));
        assert_eq!(kind("punchcut 1 0 1/1 8 abcdefghi"), Some(ErrorKind::InvalidInput));
        assert_eq!(kind("a poster's code"), None);
    }
}
