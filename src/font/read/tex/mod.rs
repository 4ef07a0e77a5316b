//! TeX fonts: bitmaps from a PK file, with widths and kerning from the TFM file beside it.

mod pk;
mod tfm;

use std::collections::HashMap;
use std::path::Path;

use super::cursor::Within;
use super::draft::{Codes, FontDraft, check_metric};
use super::files;
use crate::error::Result;
use crate::font::model::Slant;

pub(super) use pk::MAGIC;

/// A word space in ems, for a font without metrics: that of Computer Modern Roman.
const SPACE: f64 = 1.0 / 3.0;

/// The character sets of well-known fonts, by how their names start. The first match counts.
const SETS: [(&[&str], &str); 7] = [
    (&["cmtt", "cmsltt", "cmitt", "cmtcsc"], "TeX typewriter text"),
    (&["cmti", "cmbxti", "cmu", "cmfi1"], "TeX text italic"),
    (&["cmcsc", "cmr5"], "TeX text without f-ligatures"),
    (&["cmmi"], "TeX math italic"),
    (&["cmsy", "cmbsy", "cmex", "msam", "msbm"], "TeX math symbols"),
    (&["cmr", "cmb", "cms", "cmd", "cmf", "cmvtt"], "TeX text"),
    (&["ec"], "Cork"),
];

/// How the names of well-known bold fonts start.
const BOLD: [&str; 7] = ["cmb", "cmssbx", "cmssdc", "cmmib", "ecb", "ecsx", "ecrb"];

pub(super) fn read(data: &[u8], path: Option<&Path>) -> Result<FontDraft> {
    let (mut draft, preamble) = pk::read(data)?;
    let stem = path.map(files::file_stem).unwrap_or_default();
    let name = stem.to_ascii_lowercase();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    draft.charset = match SETS.iter().find(|(prefixes, _)| starts(prefixes)) {
        Some(&(_, set)) => Codes::Stated(set.into()),
        None if draft.codes.iter().any(|&(code, _)| code > 127) => Codes::Assumed("Cork"),
        None => Codes::Assumed("TeX text"),
    };
    if starts(&BOLD) {
        draft.font.weight = 700;
    }
    draft.space = Some((SPACE * preamble.em).round());

    let beside = |extension| Some(path?.with_file_name(format!("{stem}.{extension}")));
    if let Some(path) = ["tfm", "TFM"].into_iter().filter_map(beside).find(|path| path.is_file()) {
        let metrics = tfm::read(&files::read(&path)?);
        metrics.and_then(|m| apply(m, &preamble, &mut draft)).map_err(|e| e.in_file(path))?;
    }
    Ok(draft)
}

fn apply(metrics: tfm::TfmMetrics, preamble: &pk::Preamble, draft: &mut FontDraft) -> Result<()> {
    if ![0, preamble.checksum].contains(&metrics.checksum) && preamble.checksum != 0 {
        draft.warn("the TFM file's checksum differs, so its widths may be another font's");
    }
    let glyphs: HashMap<_, _> = draft.codes.iter().copied().collect();
    for (code, width) in metrics.widths {
        if let Some(&index) = glyphs.get(&code) {
            let advance = width * preamble.em;
            check_metric("advance", advance).within(|| format!("glyph 0x{code:02X}"))?;
            draft.font.glyphs[index].advance = advance;
        }
    }
    for (left, right, amount) in metrics.kerns {
        if let Some((&left, &right)) = glyphs.get(&left).zip(glyphs.get(&right)) {
            draft.kern(left, right, amount * preamble.em)?;
        }
    }
    // Knuth's italic and slanted fonts all say "TeX text"; the name tells more.
    let named = matches!(draft.charset, Codes::Stated(_));
    let vague = |scheme: &String| {
        scheme.eq_ignore_ascii_case("unspecified")
            || named && scheme.eq_ignore_ascii_case("TeX text")
    };
    if let Some(scheme) = metrics.coding_scheme.filter(|scheme| !vague(scheme)) {
        draft.charset = Codes::Stated(scheme);
    }
    if metrics.slant > 0.0 {
        draft.font.slant = Slant::Italic;
        draft.font.italic_angle = Some(-metrics.slant.atan().to_degrees());
    }
    let length = |ems: f64| (ems > 0.0 && ems < 2.0).then_some(ems * preamble.em);
    draft.space = length(metrics.space).or(draft.space);
    draft.font.x_height = length(metrics.x_height);
    Ok(())
}
