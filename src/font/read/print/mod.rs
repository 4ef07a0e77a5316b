//! Makes a font of the type on printed pages, given what they say.
//!
//! A *sort* is one kind of piece of type, such as `a` or `fi`, and an *impression* is one print of it.
//! Each line is straightened into a strip and paired with its text (`page`). The impressions are found
//! and judged (`matching`), and each sort's are averaged (`stacks`) and traced (`restore`). The gaps
//! between them give the spacing.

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
mod render;
mod report;
mod restore;
mod spacing;
mod stacks;
mod zones;

use kurbo::{Affine, Shape};
use rayon::prelude::*;

use self::assemble::{Cast, Fount};
use self::line::Line;
use self::page::Page;
use self::spacing::Spacing;
use self::template::Template;
use self::transcript::Transcript;
use self::warp::Sag;
use self::zones::Drawn;
use super::ReadOptions;
use super::draft::FontDraft;
use super::scans::Scans;
use crate::error::{Error, Result};

fn trace(what: &str) {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    if std::env::var_os("TRACE").is_some() {
        eprintln!(
            "{:6.2} {what}",
            START.get_or_init(std::time::Instant::now).elapsed().as_secs_f32()
        );
    }
}

pub(super) fn read(scans: Scans, text: &str, options: &ReadOptions) -> Result<FontDraft> {
    trace("start");
    let mut transcript = Transcript::new(text);
    if transcript.lines.is_empty() {
        return Err(Error::input(
            "the text is empty; --text needs what the page says, line by line",
        ));
    }
    let mut draft = FontDraft::unicode();
    let (pages, mut lines) = read_pages(scans, &transcript, options, &mut draft)?;
    let x_height = lines.first().ok_or_else(unmatched)?.strip.x_height;
    trace(&format!(
        "pages: {} lines xh {x_height} blur {} scale {} slant {}",
        lines.len(),
        pages[0].blur,
        pages[0].scale,
        pages[0].slant
    ));
    let templates = matching::run(&pages, &mut lines, &mut transcript, x_height);
    let sag = Sag::of(&lines, templates.len(), x_height);
    let fount = cast(&pages, &lines, &templates, &transcript, &sag);
    trace("cast");
    if let Some(path) = std::env::var_os("DUMP") {
        let mut s = String::new();
        for line in &lines {
            s += &format!(
                "{} up {:.2} {:?}: ",
                transcript.lines[line.text].number, line.uprightness, line.strays
            );
            for w in line.words() {
                for one in w {
                    s += &transcript.sorts[one.letter.sort];
                    if one.excess > 1.5 {
                        s += &format!("[{:.1}]", one.excess)
                    }
                }
                s += if w[0].fate == line::Fate::LeftOut { "# " } else { " " }
            }
            s += "\n";
        }
        std::fs::write(path, s).unwrap();
    }
    let glyphs = fount.fill(&mut draft, &transcript)?;
    if draft.font.glyphs.is_empty() {
        return Err(unmatched());
    }
    draft.font.warnings.extend(report::warnings(&pages, &lines, &transcript, &fount, &glyphs));
    draft.font.printed = report::printed(pages, &lines, &transcript, &fount, &sag);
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
    for scan in scans {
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
    }
    Ok((pages, lines))
}

/// Draws and spaces the sorts.
fn cast(
    pages: &[Page],
    lines: &[Line],
    templates: &[Template],
    transcript: &Transcript,
    sag: &Sag,
) -> Fount {
    let x_height = lines[0].strip.x_height;
    let mean = |of: fn(&Page) -> f64| {
        lines.iter().map(|line| of(&pages[line.page])).sum::<f64>() / lines.len() as f64
    };
    let stacks = stacks::of(lines, templates, transcript, x_height);
    trace("stacked");
    let blur = (mean(|page| page.blur).powi(2) - 1.0 / 12.0).max(0.1).sqrt() as f32;
    let means: Vec<_> =
        stacks.iter().flatten().map(|stacked| (&stacked.mean, stacked.kept)).collect();
    let optics = restore::Optics { darkness: 1.0, blur }.fitted(&means);
    let cast = |(stacked, &drop): (Option<stacks::Stacked>, &f64)| {
        let stacked = stacked?;
        let restore::Restored { path, errors } =
            restore::outline(&stacked.mean, optics, stacked.kept);
        let frame = stacked.mean.frame;
        let to_mean = Affine::translate((-f64::from(frame.left), -f64::from(frame.top) - drop));
        (!path.is_empty()).then(|| Cast {
            stacked,
            path: Affine::translate((0.0, drop)) * path,
            to_mean,
            errors,
        })
    };
    let mut casts: Vec<_> = stacks.into_par_iter().zip(&sag.drops).map(cast).collect();
    let boxes: Vec<_> = casts.iter().map(|cast| Some(cast.as_ref()?.path.bounding_box())).collect();
    let mut drawn: Vec<_> = (casts.iter_mut().zip(&transcript.sorts))
        .filter_map(|(cast, says)| {
            cast.as_mut().map(|cast| Drawn {
                says,
                impressions: cast.stacked.kept,
                path: &mut cast.path,
            })
        })
        .collect();
    let heights = zones::align(&mut drawn, x_height);
    for (cast, before) in casts.iter_mut().flatten().zip(boxes.iter().flatten()) {
        cast.to_mean *= Affine::translate(before.center() - cast.path.bounding_box().center());
    }
    let slant =
        slant::of_stems(templates, transcript, x_height).unwrap_or_else(|| mean(|page| page.slant));
    let spacing = Spacing::of(lines, &boxes, x_height);
    Fount { casts, spacing, heights, x_height, slant, scale: pages[0].scale }
}
