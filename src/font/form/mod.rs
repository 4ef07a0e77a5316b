//! The form that is printed and filled in by hand. `docs/handwriting.md` states its format.

pub(super) mod code;
pub(super) mod label;
pub(super) mod layout;
mod page;

use std::collections::HashSet;

use kurbo::Size;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::drawing::Drawing;
use crate::error::{Error, Result};
use crate::export::{ExportOptions, Format, Page, PdfFile};
use crate::limits::{MAX_FORM_PAGES, MAX_VARIANTS};
use code::PageCode;

/// ASCII, the accents that compose the letters of most languages in Latin script, and the commonest
/// letters and signs that cannot be composed. They fill two pages.
const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.,\
                     ;:!?\"'-+=/%&()[]{}<>@#$*\\|_^~`´ˆ˜¨˚¸ˇ¯˘˙˝˛ßÆæŒœØøŁł¡¿£€‘’“”–—";

/// The paper that a form is printed on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FormPaper {
    /// 210 by 297 mm.
    #[default]
    A4,
    /// 8.5 by 11 inches.
    Letter,
}

/// Options for [`Form::new`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FormOptions {
    /// The characters to write. White space and repeats are passed over. `None` is plain Latin with
    /// its accents.
    pub chars: Option<String>,
    /// The boxes for each character, from 1 to 8. Its drawings take turns in the font.
    pub variants: usize,
    /// The paper's size.
    pub paper: FormPaper,
}

impl Default for FormOptions {
    fn default() -> Self {
        Self { chars: None, variants: 1, paper: FormPaper::default() }
    }
}

/// A form to print and fill in by hand, which [`ReadOptions::boxes`](super::ReadOptions::boxes)
/// reads back.
///
/// ```
/// use punchcut::font::{Form, FormOptions};
///
/// let form = Form::new(&FormOptions::default())?;
/// assert_eq!(form.pages().len(), 2);
/// assert!(form.to_pdf()?.starts_with(b"%PDF"));
/// # Ok::<(), punchcut::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Form {
    pages: Vec<Drawing>,
}

impl Form {
    /// Lays out a form. The same options give the same form.
    ///
    /// # Errors
    ///
    /// If there are no characters or more than 500 pages hold, if one is a control character, or if
    /// the number of variants is out of its range.
    pub fn new(options: &FormOptions) -> Result<Self> {
        let variants = options.variants;
        if !(1..=MAX_VARIANTS).contains(&variants) {
            let cause = format!("the variants must be from 1 to {MAX_VARIANTS}, not {variants}");
            return Err(Error::option(cause));
        }
        let chars = distinct(options.chars.as_deref().unwrap_or(LATIN))?;
        let on_pages = chars.chunks(layout::BOXES / variants);
        let pages = on_pages.len();
        if pages > MAX_FORM_PAGES {
            return Err(Error::limit(format!(
                "{pages} pages is over the form limit of {MAX_FORM_PAGES}; make several forms"
            )));
        }
        let mut checksum = flate2::Crc::new();
        checksum.update(format!("{variants} {}", String::from_iter(&chars)).as_bytes());
        let paper = match options.paper {
            FormPaper::A4 => Size::new(210.0, 297.0),
            FormPaper::Letter => Size::new(215.9, 279.4),
        };
        let drawn = on_pages.zip(1..).map(|(chars, page)| {
            let code =
                PageCode { form: checksum.sum(), page, pages, variants, chars: chars.into() };
            page::draw(&code, paper)
        });
        Ok(Self { pages: drawn.collect::<Result<_>>()? })
    }

    /// The pages, in tenths of a millimetre. [`export`](crate::export) writes each in any format.
    pub fn pages(&self) -> &[Drawing] {
        &self.pages
    }

    /// All the pages as a PDF file, which uses no font.
    ///
    /// # Errors
    ///
    /// If a page cannot be compressed.
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let mut file = PdfFile::new();
        for page in &self.pages {
            file.add(&Page::new(page, Format::Pdf, &ExportOptions::default())?)?;
        }
        let mut bytes = Vec::new();
        file.finish().write(&mut bytes)?;
        Ok(bytes)
    }
}

/// The characters of a text, each once, with accents joined to their letters.
fn distinct(text: &str) -> Result<Vec<char>> {
    let mut seen = HashSet::new();
    let chars: Vec<char> = text.nfc().filter(|&c| !c.is_whitespace() && seen.insert(c)).collect();
    if let Some(&control) = chars.iter().find(|c| c.is_control()) {
        let code = u32::from(control);
        return Err(Error::option(format!(
            "U+{code:04X} is a control character, and has no shape"
        )));
    } else if chars.is_empty() {
        return Err(Error::option("a form needs at least one character"));
    }
    Ok(chars)
}
