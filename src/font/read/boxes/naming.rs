//! Says which character each box holds: by the codes of our form's pages, or by `--chars`.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::page::Page;
use crate::error::{Error, Result};
use crate::font::read::draft::{count, examples};

/// Puts the pages of our forms in order, without those that are repeated. Any others stay as they are.
pub(super) fn collate(pages: &mut Vec<Page>, warnings: &mut Vec<String>) {
    let Some(codes) = pages.iter().map(|page| page.code.clone()).collect::<Option<Vec<_>>>() else {
        return;
    };
    let place = |page: &Page| {
        let own = page.code.as_ref()?;
        Some((codes.iter().position(|code| code.form == own.form), own.page))
    };
    pages.sort_by_key(place);
    pages.dedup_by(|later, first| {
        let repeat = later.code.as_ref().filter(|_| later.code == first.code);
        let said = repeat.map(|code| {
            later.says(&format!("page {} of the form is repeated, and was left out", code.page))
        });
        said.map(|said| warnings.push(said)).is_some()
    });
    for form in pages.chunk_by(|a, b| place(a).map(|at| at.0) == place(b).map(|at| at.0)) {
        let given: BTreeSet<_> = form.iter().filter_map(place).map(|at| at.1).collect();
        let all = form[0].code.as_ref().map_or(0, |code| code.pages);
        let missing: Vec<_> = (1..=all).filter(|page| !given.contains(page)).collect();
        if !missing.is_empty() {
            let (number, list) =
                (count(missing.len(), "page"), examples(missing.iter().map(usize::to_string)));
            warnings.push(format!(
                "the font lacks the characters of {number} of the form's {all}: page {list}"
            ));
        }
    }
}

/// The character of each box of all the pages, or `None` for one that is passed over.
///
/// Line breaks in `text` mean nothing. Spaces stand for unused boxes if the count needs them.
pub(super) fn characters(pages: &[Page], text: Option<&str>) -> Result<Vec<Option<char>>> {
    let printed: Vec<char> =
        pages.iter().flat_map(|page| &page.code).flat_map(|code| code.boxes()).collect();
    let boxes: usize = pages.iter().map(|page| page.boxes.len()).sum();
    let Some(text) = text else { return Ok(printed.into_iter().map(Some).collect()) };
    let padded =
        text.nfc().filter(|c| !c.is_control()).map(|c| Some(c).filter(|c| !c.is_whitespace()));
    let padded: Vec<Option<char>> = padded.collect();
    let named: Vec<char> = padded.iter().copied().flatten().collect();
    let set = |chars: &[char]| chars.iter().copied().collect::<BTreeSet<_>>();
    if printed.len() == boxes && set(&printed) == set(&named) {
        Ok(printed.into_iter().map(Some).collect())
    } else if named.len() == boxes {
        Ok(named.into_iter().map(Some).collect())
    } else if padded.len() == boxes {
        Ok(padded)
    } else {
        let each = pages.iter().map(|page| page.boxes.len().to_string());
        let each = if pages.len() > 1 { format!(" ({})", examples(each)) } else { String::new() };
        let advice = match printed.len() == boxes {
            true => "this form names its own boxes, so leave --chars out",
            false => "show every box whole, and put a space for each that is unused",
        };
        let plural = if boxes == 1 { "" } else { "es" };
        Err(Error::input(format!(
            "found {boxes} box{plural}{each}, but --chars has {}; {advice}",
            count(named.len(), "character")
        )))
    }
}
