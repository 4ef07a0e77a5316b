//! Tells what was left out of a font, and keeps each page with its text for the proof.

use kurbo::Affine;

use super::cast::Fount;
use super::line::{Fate, Impression, Line};
use super::page::Page;
use super::transcript::Transcript;
use super::warp::Sag;
use crate::font::evidence::{PrintedPage, PrintedWord};
use crate::font::read::draft::{count, examples};
use crate::font::read::text::quote;
use crate::image::{Image, Pixels};

/// The lines that get a warning each. Any more are given by their numbers.
const NAMED_LINES: usize = 20;

/// `glyphs` has the index of each sort's glyph.
pub(super) fn warnings(
    pages: &[Page],
    lines: &[Line],
    transcript: &Transcript,
    fount: &Fount,
    glyphs: &[Option<usize>],
) -> Vec<String> {
    let mut warnings = of_lines(lines, transcript);
    for page in pages {
        let name =
            if pages.len() > 1 { format!(" of {}", page.name.display()) } else { String::new() };
        if page.untyped > 0 {
            let number = count(page.untyped, "line");
            warnings
                .push(format!("passed over {number} of the page{name} that --text does not give"));
        }
        if page.has_dropped {
            warnings.push(format!(
                "faint marks on the page{name} were not taken for ink; --threshold sets what is"
            ));
        }
    }
    let sorts = |test: &dyn Fn(usize) -> bool| -> Vec<String> {
        let mut some: Vec<_> = (0..glyphs.len())
            .filter(|&sort| test(sort))
            .map(|sort| transcript.sorts[sort].clone())
            .collect();
        some.sort_unstable();
        some
    };
    let missing = sorts(&|sort| glyphs[sort].is_none());
    if !missing.is_empty() {
        warnings.push(format!(
            "the font lacks {} of the text, with no sound impression: {}; add a page that has more",
            count(missing.len(), "character"),
            missing.join(" ")
        ));
    }
    let stacked = |sort: usize| {
        fount.casts[sort].as_ref().map(|cast| &cast.stacked).filter(|_| glyphs[sort].is_some())
    };
    let lone = sorts(&|sort| stacked(sort).is_some_and(|stacked| stacked.kept == 1));
    if !lone.is_empty() {
        warnings.push(format!(
            "drew {} from one impression, flaws and all: {}; --proof shows them",
            count(lone.len(), "glyph"),
            lone.join(" ")
        ));
    }
    let damaged: usize = (0..glyphs.len()).filter_map(stacked).map(|stacked| stacked.damaged).sum();
    if damaged > 0 {
        warnings
            .push(format!("dropped {}; --proof shows them", count(damaged, "damaged impression")));
    }
    if fount.spacing.space.is_none() {
        warnings
            .push("no two words of --text stand side by side, so the word space is a guess".into());
    }
    warnings
}

/// A warning for each line of the text that was left out, or that has words which were.
fn of_lines(lines: &[Line], transcript: &Transcript) -> Vec<String> {
    let mut paired = vec![None; transcript.lines.len()];
    lines.iter().for_each(|line| paired[line.text] = Some(line));
    let mut faults = Vec::new();
    for (text, line) in transcript.lines.iter().zip(paired) {
        let (number, whole) = (text.number, quote(text.words.join(" ").as_bytes()));
        let words =
            line.into_iter().flat_map(Line::words).filter(|word| word[0].fate == Fate::LeftOut);
        let words: Vec<_> =
            words.map(|word| quote(text.words[word[0].letter.word].as_bytes())).collect();
        let fault = match words.len() {
            _ if line.is_none() => format!(
                "left out line {number} of --text, which no line of the page matches: {whole}"
            ),
            0 => continue,
            all if all == text.words.len() => format!(
                "left out line {number} of --text, which the page shows otherwise or in another face: {whole}"
            ),
            _ => format!(
                "left out part of line {number} of --text, which the page shows otherwise or in another face: {}",
                examples(words)
            ),
        };
        faults.push((number, fault));
    }
    let more: Vec<_> = faults.iter().skip(NAMED_LINES).map(|fault| fault.0.to_string()).collect();
    let rest = (!more.is_empty())
        .then(|| format!("left out all or part of these lines of --text too: {}", more.join(", ")));
    faults.into_iter().take(NAMED_LINES).map(|fault| fault.1).chain(rest).collect()
}

/// The pages with their words, each where its first letter was found.
pub(super) fn printed(
    pages: Vec<Page>,
    lines: &[Line],
    transcript: &Transcript,
    fount: &Fount,
    sag: &Sag,
) -> Vec<PrintedPage> {
    let word = |line: usize, word: &[Impression]| {
        let (first, strip) = (&word[0], &lines[line].strip);
        let to_template = fount.to_template(first.letter.sort).unwrap_or_else(|| {
            Affine::translate((-fount.x_height / 2.0, 0.0)) * Affine::scale(fount.scale)
        });
        let drop =
            Affine::translate((0.0, sag.courses[line].at(first.at.x) + fount.heights.baseline));
        // A word follows the chord of its baseline.
        let (end, start) = (word[word.len() - 1].at.x.max(first.at.x + 1.0), first.at.x);
        let to_page =
            pages[lines[line].page].picture.1 * strip.to_page(start..end) * drop * to_template;
        let text = word.iter().map(|one| &*transcript.sorts[one.letter.sort]).collect();
        PrintedWord { text, to_page, is_kept: first.fate != Fate::LeftOut }
    };
    let mut words = vec![Vec::new(); pages.len()];
    for (number, line) in lines.iter().enumerate() {
        words[line.page].extend(line.words().map(|own| word(number, own)));
    }
    let printed = |(page, words): (Page, _)| {
        let grey = page.picture.0;
        let picture = Image::new(grey.width, grey.height, Pixels::Grey(grey.data.into_owned()));
        PrintedPage { name: page.name, picture, words }
    };
    pages.into_iter().zip(words).map(printed).collect()
}
