//! Turns a reader's draft into the finished model: fills gaps, applies options, takes a subset.

use std::collections::{BTreeSet, HashSet};

use super::draft::{Floating, FontDraft, check_metric, count, examples};
use super::options::pick_strike;
use super::pixels::{bounds, reduce_to_bits};
use super::{ReadOptions, controls, encode, names, spacing};
use crate::error::{Error, Result};
use crate::font::model::{BitmapFont, Glyph, Picture};
use crate::image::Bits;

/// Latin, Cyrillic and Greek letters that stand on the baseline without overshoot or tail.
const FLAT_FOOTED: &str = "ABDEFHIKLMNPRTXZhiklmnrxz12БГНПТШгнптшΓΔΗΞΠΣ";

/// `stem` is the file's name, which stands in for a missing family name.
pub(super) fn finish(
    mut draft: FontDraft,
    stem: &str,
    options: &ReadOptions,
) -> Result<BitmapFont> {
    if draft.font.glyphs.is_empty() {
        return Err(Error::input("the font has no glyphs"));
    }
    reduce_to_bits(&mut draft.font.glyphs);
    encode::assign(&mut draft, options.charset()?);
    draft.font.default_glyph = default_glyph(&draft);
    turn_advances(&mut draft.font);
    fill_line(&mut draft.font)?;
    pick_strike(&[draft.font.pixel_size], options.size.filter(|_| !draft.has_strikes))?;
    place_baseline(&mut draft.font, draft.floating, options.baseline);
    controls::relocate(&mut draft.font);
    if let Some(advance) = draft.space.filter(|_| draft.font.find(' ').is_none()) {
        let blank = Glyph::bilevel(Bits::default(), 0, 0, advance);
        draft.push(None, Glyph { chars: vec![' '], ..blank })?;
    }
    for glyph in &mut draft.font.glyphs {
        set_bearings(glyph, options.left_bearing, options.right_bearing);
    }
    names::settle(&mut draft.font, stem);
    apply_overrides(&mut draft.font, options);
    subset(&mut draft.font, options)?;
    spacing::settle(&mut draft.font, options);
    report_overhang(&mut draft.font);
    encode::report_unreachable(&mut draft);

    let kerning = &mut draft.font.kerning;
    kerning.sort_by_key(|pair| (pair.left, pair.right));
    kerning.dedup_by_key(|pair| (pair.left, pair.right));
    kerning.retain(|pair| pair.amount != 0.0);
    Ok(draft.font)
}

/// The first of the file's choice, `.notdef` and U+FFFD that can be seen.
fn default_glyph(draft: &FontDraft) -> Option<usize> {
    let glyphs = &draft.font.glyphs;
    let coded = draft.codes.iter().find(|&&(code, _)| Some(code) == draft.default_code);
    let named = glyphs.iter().position(|glyph| glyph.name.as_deref() == Some(".notdef"));
    let replacement = draft.font.find(char::REPLACEMENT_CHARACTER);
    [draft.font.default_glyph, coded.map(|&(_, index)| index), named, replacement]
        .into_iter()
        .flatten()
        .find(|&index| bounds(&glyphs[index]).is_some())
}

/// Outline fonts advance to the right in any script, so a leftward glyph is measured from its
/// other end.
fn turn_advances(font: &mut BitmapFont) {
    let mut turned = 0;
    for glyph in font.glyphs.iter_mut().filter(|glyph| glyph.advance < 0.0) {
        glyph.advance = -glyph.advance;
        glyph.left += glyph.advance.round() as i32;
        turned += 1;
    }
    if turned > 0 {
        font.warnings.push(format!("made the advance of {} positive", count(turned, "glyph")));
    }
}

/// Measures the ascent, descent and em where the file has none.
fn fill_line(font: &mut BitmapFont) -> Result<()> {
    check_metric("ascent", font.ascent.into())?;
    check_metric("descent", font.descent.into())?;
    check_metric("line gap", font.line_gap.into())?;
    check_metric("em", font.pixel_size.into())?;
    if font.ascent + font.descent <= 0 {
        let all = font.glyphs.iter().filter_map(bounds).reduce(|a, b| a.union(b));
        font.ascent = all.map_or(1, |all| all.y1.ceil().max(0.0) as i32);
        font.descent = all.map_or(0, |all| (-all.y0).ceil().max(0.0) as i32);
    }
    if font.pixel_size == 0 {
        font.pixel_size = (font.ascent + font.descent).max(1) as u32;
    }
    Ok(())
}

/// Puts the baseline `height` above the bottom of the line, or under the letters if it floats.
fn place_baseline(font: &mut BitmapFont, floating: Option<Floating>, height: Option<i32>) {
    let measured = || {
        let Floating { letters, otherwise } = floating?;
        let flat = |glyph: &&Glyph| glyph.chars.iter().any(|&c| FLAT_FOOTED.contains(c));
        let feet = font.glyphs.iter().filter(flat).filter_map(bounds);
        let mut feet: Vec<_> = feet.map(|area| area.y0.round() as i32).collect();
        feet.sort_unstable();
        let median = feet.get(feet.len() / 2).filter(|_| feet.len() >= letters);
        Some(median.map_or(otherwise, |&foot| foot.max(0)))
    };
    let Some(height) = height.or_else(measured) else { return };
    let rise = height - font.descent;
    font.ascent -= rise;
    font.descent += rise;
    for glyph in &mut font.glyphs {
        glyph.top -= rise;
    }
}

/// Sets the space on either side of a glyph's ink. A blank glyph keeps its advance.
fn set_bearings(glyph: &mut Glyph, left: Option<i32>, right: Option<i32>) {
    let Some(ink) = left.or(right).and_then(|_| bounds(glyph)) else { return };
    let shift = left.map_or(0.0, |left| f64::from(left) - ink.x0);
    glyph.shift(shift);
    let end = right.map_or(glyph.advance, |right| ink.x1 + f64::from(right));
    glyph.advance = (end + shift).max(0.0);
}

fn apply_overrides(font: &mut BitmapFont, options: &ReadOptions) {
    let height = |font: &BitmapFont, letter| Some(bounds(&font.glyphs[font.find(letter)?])?.y1);
    font.x_height = options.x_height.map(f64::from).or(font.x_height).or_else(|| height(font, 'x'));
    font.cap_height = font.cap_height.or_else(|| height(font, 'H'));
    if let Some(family) = &options.family {
        font.family = family.trim().to_owned();
    }
    if let Some(slant) = options.slant.filter(|&slant| slant != font.slant) {
        font.slant = slant;
        font.italic_angle = None;
    }
    font.weight = options.weight.unwrap_or(font.weight);
    font.copyright = options.copyright.clone().or(font.copyright.take());
    font.version = options.version.clone().or(font.version.take());
    font.pixel_size = options.pixel_size.unwrap_or(font.pixel_size);
    font.ascent = options.ascent.unwrap_or(font.ascent);
    font.descent = options.descent.unwrap_or(font.descent);
    font.line_gap = options.line_gap.unwrap_or(font.line_gap);
}

/// Warns of glyphs that stick out of the line. Every table gives the source's line, and Windows
/// draws nothing outside it.
fn report_overhang(font: &mut BitmapFont) {
    let (mut ascent, mut descent, mut outside) = (font.ascent, font.descent, Vec::new());
    let may_stick_out = |glyph: &&Glyph| match &glyph.picture {
        Picture::Raster(ink) => {
            glyph.top > font.ascent || ink.height as i32 - glyph.top > font.descent
        }
        Picture::Vector(_) => true,
    };
    for glyph in font.glyphs.iter().filter(may_stick_out) {
        let Some((ink, &character)) = bounds(glyph).zip(glyph.chars.first()) else { continue };
        let (above, below) = (ink.y1.round() as i32, -ink.y0.round() as i32);
        if above > font.ascent || below > font.descent {
            (ascent, descent) = (ascent.max(above), descent.max(below));
            outside.push(character);
        }
    }
    if !outside.is_empty() {
        font.warnings.push(format!(
            "Windows may clip {} outside the line: {}; --ascent {ascent} --descent {descent} \
             makes room",
            count(outside.len(), "glyph"),
            examples(outside.iter().map(|&c| format!("U+{:04X}", c as u32)))
        ));
    }
}

/// Keeps the characters asked for, their ligatures, variants and kerning, and the default glyph.
fn subset(font: &mut BitmapFont, options: &ReadOptions) -> Result<()> {
    let text = options.chars.as_deref().filter(|_| options.grid.is_none() && !options.boxes);
    if text.is_none() && options.unicodes.is_empty() {
        return Ok(());
    }
    let listed: BTreeSet<_> = text.unwrap_or_default().chars().collect();
    let mut ranges: Vec<_> = options.unicodes.iter().map(|r| (*r.start(), *r.end())).collect();
    ranges.sort_unstable();
    // With each end raised to the highest so far, only the last range to start need be tried.
    for i in 1..ranges.len() {
        ranges[i].1 = ranges[i].1.max(ranges[i - 1].1);
    }
    let wanted = |character: &char| {
        let started = &ranges[..ranges.partition_point(|range| range.0 <= *character as u32)];
        listed.contains(character) || started.last().is_some_and(|r| r.1 >= *character as u32)
    };

    font.glyphs.iter_mut().for_each(|glyph| glyph.chars.retain(wanted));
    let substitutes = font.substitutes(|index| !font.glyphs[index].chars.is_empty());
    font.retain_glyphs(|index, glyph| !glyph.chars.is_empty() || substitutes.contains(&index));

    let present: HashSet<_> = font.chars().collect();
    if present.is_empty() {
        return Err(Error::input("the font has none of the characters asked for"));
    }
    let missing: Vec<_> =
        listed.iter().filter(|c| !c.is_control() && !present.contains(c)).collect();
    if !missing.is_empty() {
        let labels = examples(missing.iter().map(|&&c| format!("{c:?} (U+{:04X})", c as u32)));
        let number = count(missing.len(), "character");
        font.warnings.push(format!("the font lacks {number} asked for: {labels}"));
    }
    Ok(())
}
