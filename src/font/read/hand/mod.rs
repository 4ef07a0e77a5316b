//! Makes a font of letters that were written one by one, and so share no line: puts them on a
//! baseline, spaces them, and composes accented letters from them.

mod baseline;
mod compose;
mod heights;
mod silhouette;
mod sizes;
mod spacing;
mod stance;

use std::collections::HashMap;

use kurbo::Affine;

use super::draft::FontDraft;
use super::pixels::bounds;
use crate::error::Result;
use crate::font::accent;
use crate::font::charset::name_for_char;
use crate::font::model::{Glyph, Picture, USUAL_CAP_HEIGHT, is_mark};
use compose::{Composer, Sort};
use heights::Heights;
use silhouette::Silhouette;
use stance::Stance;

/// The width of a space, in ems. Writing has wider ones than type.
const SPACE: f64 = 0.33;

/// The least ascent and descent, in ems. Together they leave the usual room between lines.
const LINE: (f64, f64) = (0.9, 0.3);

/// A drawing of a character. It is not blank.
pub(super) struct Letter {
    pub character: char,
    pub glyph: Glyph,
}

/// How much is known of where the letters stand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Footing {
    /// They were written on guides, of which the baseline is y = 0.
    Guided,
    /// They were written anywhere in like boxes, or cut out.
    Loose,
}

struct Measured {
    character: char,
    stance: Stance,
    silhouette: Silhouette,
}

impl Measured {
    fn of(&Letter { character, ref glyph }: &Letter) -> Self {
        Self { character, stance: Stance::of(character), silhouette: Silhouette::of(glyph) }
    }

    /// A small letter is as high as its body, without a dot. Anything else may be in pieces.
    fn height(&self) -> f64 {
        let (bottom, top) = self.silhouette.body();
        if self.character.is_lowercase() { top - bottom } else { self.silhouette.bounds.height() }
    }

    fn has_mark_below(&self) -> bool {
        accent::parts(self.character).1.into_iter().any(accent::is_below)
    }
}

/// Scales traced letters towards the height of their kind, and returns the characters that changed.
pub(super) fn even_out(letters: &mut [Letter]) -> Vec<char> {
    let measured: Vec<Measured> = letters.iter().map(Measured::of).collect();
    let factors = sizes::factors(&measured, &Heights::of(&measured, 1.0));
    let scaled = letters.iter_mut().zip(factors).filter(|&(_, factor)| factor != 1.0);
    let scale = |(letter, factor): (&mut Letter, f64)| {
        transform(&mut letter.glyph, Affine::scale(factor));
        letter.character
    };
    scaled.map(scale).collect()
}

/// Fills a draft with traced letters and what can be composed of them. Those after a character's
/// first are its variants. `cap_height` serves if there is no letter to measure.
pub(super) fn make_font(
    mut letters: Vec<Letter>,
    footing: Footing,
    cap_height: f64,
    draft: &mut FontDraft,
) -> Result<()> {
    let (heights, slant) = set(&mut letters, footing, cap_height, true);
    let (mut written, mut drawings) = (HashMap::new(), HashMap::<char, Vec<usize>>::new());
    for Letter { character, mut glyph } in letters {
        let own = drawings.entry(character).or_default();
        if !own.is_empty() {
            glyph.name = Some(format!("{}.{}", name_for_char(character), own.len()));
        } else if let Picture::Vector(path) = &glyph.picture {
            written.insert(character, Sort { path: Affine::FLIP_Y * path, advance: glyph.advance });
        }
        own.push(draft.push(own.is_empty().then_some(character.into()), glyph)?);
    }
    draft.font.variants = drawings.into_values().filter(|own| own.len() > 1).collect();
    draft.font.variants.sort_unstable();
    for (character, Sort { path, advance }) in
        (Composer { written: &written, heights, slant }).letters()
    {
        let glyph = Glyph::new(Picture::Vector(Affine::FLIP_Y * path), 0, 0, advance);
        draft.push(Some(character.into()), glyph)?;
    }
    set_line(draft, &heights);
    Ok(())
}

/// Puts the glyphs of a draft that were cut out close to their ink on a baseline, and spaces them
/// unless they `have_bearings`.
pub(super) fn set_crops(draft: &mut FontDraft, have_bearings: bool) {
    let mut chars = vec![char::REPLACEMENT_CHARACTER; draft.font.glyphs.len()];
    for &(code, index) in &draft.codes {
        chars[index] = char::from_u32(code).unwrap_or(chars[index]);
    }
    let glyphs = &mut draft.font.glyphs;
    let inked: Vec<usize> = (0..glyphs.len()).filter(|&i| bounds(&glyphs[i]).is_some()).collect();
    let mut letters: Vec<_> =
        inked.iter().map(|&i| Letter { character: chars[i], glyph: glyphs[i].clone() }).collect();
    let tallest = glyphs.iter().filter_map(bounds).map(|ink| ink.height()).fold(0.0, f64::max);
    let (heights, _) = set(&mut letters, Footing::Loose, tallest, !have_bearings);
    inked.into_iter().zip(letters).for_each(|(index, letter)| glyphs[index] = letter.glyph);
    draft.floating = None;
    set_line(draft, &heights);
}

/// Moves each letter to its place, and returns the hand's heights and slant.
fn set(letters: &mut [Letter], footing: Footing, cap_height: f64, spaces: bool) -> (Heights, f64) {
    let measured: Vec<Measured> = letters.iter().map(Measured::of).collect();
    let (heights, slant) = (Heights::of(&measured, cap_height), spacing::slant(&measured));
    let rises = baseline::rises(&measured, &heights, footing);
    for ((Letter { character, glyph }, measured), rise) in
        letters.iter_mut().zip(&measured).zip(rises)
    {
        let (start, end) = match spaces {
            // A combining mark reaches back over the middle of a small letter.
            true if is_mark(*character) => {
                [measured.silhouette.bounds.center().x + heights.small / 2.0; 2].into()
            }
            true => spacing::sides(measured, rise, &heights, slant),
            false => (0.0, glyph.advance),
        };
        if let Picture::Raster(_) = glyph.picture {
            // Pixels stay on their grid, and apart.
            glyph.top += rise.round() as i32;
            glyph.shift(-start.round());
            glyph.advance = (end - start).ceil();
        } else {
            transform(glyph, Affine::translate((-start, -rise)));
            glyph.advance = end - start;
        }
    }
    (heights, slant)
}

/// Moves a vector picture, and keeps its evidence under it.
fn transform(glyph: &mut Glyph, change: Affine) {
    if let Picture::Vector(path) = &mut glyph.picture {
        path.apply_affine(change);
    }
    if let Some(evidence) = &mut glyph.evidence {
        let scale = change.determinant().sqrt();
        evidence.to_ink *= change.inverse();
        evidence.errors = (scale * evidence.errors.0, scale * evidence.errors.1);
    }
}

/// Sets the em by the capitals, and a line that holds every glyph.
fn set_line(draft: &mut FontDraft, heights: &Heights) {
    let (font, em) = (&mut draft.font, (heights.capital / USUAL_CAP_HEIGHT).round());
    let all = font.glyphs.iter().filter_map(bounds).reduce(|a, b| a.union(b)).unwrap_or_default();
    font.pixel_size = em as u32;
    font.ascent = all.y1.max(LINE.0 * em).ceil() as i32;
    font.descent = (-all.y0).max(LINE.1 * em).ceil() as i32;
    (font.x_height, font.cap_height) = (Some(heights.small), Some(heights.capital));
    draft.space = Some((SPACE * em).ceil());
}
