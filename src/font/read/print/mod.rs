//! Makes a font of the type on printed pages, given what they say.
//!
//! A *sort* is one kind of piece of type, such as `a` or `fi`, and an *impression* is one print of it.
//! Each line is straightened into a strip and paired with its text (`page`). The impressions are found
//! and judged (`matching`), and each sort's are averaged and traced (`cast`). The gaps between them
//! give the spacing.

mod course;
mod line;
mod patch;
mod proportions;
mod transcript;

mod cuts;
mod layout;
mod page;
mod pairing;
mod skew;
mod slant;
mod strip;

mod compare;
mod decode;
mod ligatures;
mod matching;
mod template;
mod verdict;
mod warp;

mod assemble;
mod cast;
mod model;
mod optics;
mod render;
mod report;
mod restore;
mod spacing;
mod stacks;
mod zones;

use self::cast::Fount;
use self::line::{Fate, Line};
use self::page::Page;
use self::transcript::Transcript;
use super::ReadOptions;
use super::draft::FontDraft;
use super::scans::Scans;
use crate::error::{Error, Result};
use crate::limits::{MAX_LINE_LETTERS, MAX_PRINTED_PAGES};
use crate::watch;

pub(super) fn read(scans: Scans, text: &str, options: &ReadOptions) -> Result<FontDraft> {
    let mut transcript = Transcript::new(text);
    if transcript.lines.is_empty() {
        return Err(Error::input(
            "the text is empty; --text needs what the page says, line by line",
        ));
    }
    if let Some(long) = transcript.lines.iter().find(|line| line.letters.len() > MAX_LINE_LETTERS) {
        return Err(Error::limit(format!(
            "line {} of the text is over the limit of {MAX_LINE_LETTERS} characters; break the lines \
             where the page does",
            long.number
        )));
    }
    let mut draft = FontDraft::unicode();
    let (pages, mut lines) =
        watch::part(0.25, || read_pages(scans, &transcript, options, &mut draft))?;
    let x_height = lines.first().ok_or_else(unmatched)?.strip.x_height;
    let matched = watch::part(0.7, || matching::run(&pages, &mut lines, &mut transcript, x_height));
    let all = || lines.iter().flat_map(|line| &line.impressions);
    // Where most do not fit, those that do may only seem to.
    if 3 * all().filter(|one| one.fate != Fate::LeftOut).count() < all().count() {
        return Err(unmatched());
    }
    let fount = watch::part(0.9, || Fount::of(&pages, &lines, &matched, &transcript));
    let glyphs = fount.fill(&mut draft, &transcript)?;
    if draft.font.glyphs.is_empty() {
        return Err(unmatched());
    }
    draft.font.warnings.extend(report::warnings(&pages, &lines, &transcript, &fount, &glyphs));
    draft.font.printed = report::printed(pages, &lines, &transcript, &fount, &matched.sag);
    Ok(draft)
}

fn unmatched() -> Error {
    Error::input(
        "no line of the page matches the text; --text needs what it says, with the same line breaks, \
         and its small letters must be 5 pixels tall or more",
    )
}

/// The pages that show some of the text, and their lines.
fn read_pages(
    scans: Scans,
    transcript: &Transcript,
    options: &ReadOptions,
    draft: &mut FontDraft,
) -> Result<(Vec<Page>, Vec<Line>)> {
    let (mut pages, mut lines) = (Vec::new(), Vec::<Line>::new());
    // The lines of the text that no page has shown, from the likeliest for the next page on.
    let mut open: Vec<usize> = (0..transcript.lines.len()).collect();
    for (count, scan) in scans.enumerate() {
        if count == MAX_PRINTED_PAGES {
            return Err(Error::limit(format!(
                "the pages are over the limit of {count} for one font"
            )));
        }
        let (scan, x_height) = (scan?, lines.first().map(|line| line.strip.x_height));
        let Some((page, found)) =
            page::read(&scan, pages.len(), options.hints(), (transcript, &open), x_height)
        else {
            draft
                .warn(format!("left out {}, as no line of it matches --text", scan.name.display()));
            continue;
        };
        let after = found.last().and_then(|last| open.iter().position(|&line| line == last.text));
        open.rotate_left(after.unwrap_or(0));
        open.retain(|&line| found.iter().all(|shown| shown.text != line));
        pages.push(page);
        lines.extend(found);
        watch::passed(0.4);
    }
    Ok((pages, lines))
}
