//! Puts the sorts' outlines and spacing together as a font, in the pixels of the first page.

use std::collections::HashMap;

use kurbo::{Rect, Shape};

use super::cast::{Cast, Fount};
use super::line::Fate;
use super::patch::Patch;
use super::slant::ITALIC;
use super::transcript::{CODED_LIGATURES, QUOTES, Transcript};
use super::zones::Heights;
use crate::error::Result;
use crate::font::evidence::{Evidence, Impressions, Shown};
use crate::font::model::{Glyph, Ligature, Picture, Slant, USUAL_CAP_HEIGHT};
use crate::font::read::draft::FontDraft;
use crate::image::to_byte;
use crate::ink::{Coverage, Ink};

/// The x-height of an ordinary text face, in ems.
const USUAL_X_HEIGHT: f64 = 0.47;

/// The least ascent and descent, in ems. They leave room for accents that are added later.
const LINE: (f64, f64) = (0.9, 0.25);

impl Fount {
    /// Fills a draft, and returns the index of each sort's glyph.
    pub fn fill(
        &self,
        draft: &mut FontDraft,
        transcript: &Transcript,
    ) -> Result<Vec<Option<usize>>> {
        let cast = |sort: usize| self.casts[sort].is_some();
        let letters: HashMap<char, usize> = (0..self.casts.len())
            .filter(|&sort| cast(sort) && transcript.sorts[sort].chars().count() == 1)
            .map(|sort| (transcript.initial(sort), sort))
            .collect();
        let mut indices = vec![None; self.casts.len()];
        let mut joined = Vec::new();
        for (sort, says) in transcript.sorts.iter().enumerate() {
            let Some(mut glyph) = self.glyph(sort) else { continue };
            let parts: Option<Vec<usize>> =
                says.chars().map(|c| letters.get(&c).copied()).collect();
            let coded = CODED_LIGATURES
                .iter()
                .find(|ligature| ligature.0 == says)
                .map(|ligature| ligature.1);
            let is_letter = says.chars().count() == 1;
            let character = if is_letter { Some(transcript.initial(sort)) } else { coded };
            if character.is_none() && parts.is_none() {
                continue;
            }
            glyph.name = character
                .is_none()
                .then(|| says.chars().map(part_name).collect::<Vec<_>>().join("_"));
            let index = draft.push(character.map(u32::from), glyph)?;
            joined.extend(parts.filter(|_| !is_letter).map(|parts| (parts, index)));
            indices[sort] = Some(index);
        }
        for (parts, glyph) in joined {
            draft.font.ligatures.push(Ligature {
                parts: parts.iter().filter_map(|&sort| indices[sort]).collect(),
                glyph,
            });
        }
        for (plain, opening, closing) in
            QUOTES.into_iter().filter(|quote| transcript.plain_quotes.contains(&quote.0))
        {
            let index =
                letters.get(&closing).or(letters.get(&opening)).and_then(|&sort| indices[sort]);
            draft.codes.extend(index.map(|index| (plain.into(), index)));
        }
        for &(left, right, amount) in &self.spacing.kerning {
            if let Some((left, right)) = indices[left].zip(indices[right]) {
                draft.kern(left, right, amount / self.scale)?;
            }
        }
        draft.space = Some(self.spacing.space_or_usual(self.x_height) / self.scale);
        self.measure(draft);
        Ok(indices)
    }

    fn glyph(&self, sort: usize) -> Option<Glyph> {
        let (Cast { stacked, path, to_mean, errors, .. }, to_template) =
            (self.casts[sort].as_ref()?, self.to_template(sort)?);
        let [left, right] = self.spacing.bearings[sort];
        let advance = (left + path.bounding_box().width() + right).max(0.0) / self.scale;
        let levels = |patch: &Patch| {
            patch.values.iter().map(|&share| to_byte(255.0 * share)).collect::<Vec<_>>()
        };
        let shown = stacked.shown.iter().map(|(one, picture)| Shown {
            levels: levels(picture),
            excess: one.excess,
            is_kept: one.fate == Fate::Kept,
        });
        let frame = stacked.mean.frame;
        let evidence = Evidence {
            ink: Ink::clean(frame.width(), frame.height(), Coverage::Grey(levels(&stacked.mean))),
            to_ink: *to_mean * to_template,
            errors: (errors.0 / self.scale, errors.1 / self.scale),
            impressions: Some(Impressions {
                kept: stacked.kept,
                damaged: stacked.damaged,
                shown: shown.collect(),
            }),
        };
        let glyph = Glyph::new(Picture::Vector(to_template.inverse() * path), 0, 0, advance);
        Some(Glyph { evidence: Some(Box::new(evidence)), ..glyph })
    }

    /// Sets the em, the line and the slant. A page does not show its em, so that is the usual one for
    /// its capitals.
    fn measure(&self, draft: &mut FontDraft) {
        let (font, Heights { capitals, small, .. }) = (&mut draft.font, &self.heights);
        let em = capitals.map_or(small.unwrap_or(self.x_height) / USUAL_X_HEIGHT, |height| {
            height / USUAL_CAP_HEIGHT
        });
        let all = self
            .casts
            .iter()
            .flatten()
            .map(|cast| cast.path.bounding_box())
            .fold(Rect::ZERO, |a, b| a.union(b));
        font.pixel_size = (em / self.scale).round().max(1.0) as u32;
        font.ascent = ((LINE.0 * em).max(-all.y0) / self.scale).ceil() as i32;
        font.descent = ((LINE.1 * em).max(all.y1) / self.scale).ceil() as i32;
        [font.cap_height, font.x_height] =
            [capitals, small].map(|height| height.map(|height| height / self.scale));
        if self.slant > ITALIC {
            (font.slant, font.italic_angle) =
                (Slant::Italic, Some((-10.0 * self.slant.atan().to_degrees()).round() / 10.0));
        }
    }
}

/// A character as part of a ligature's name.
fn part_name(character: char) -> String {
    if character.is_ascii_alphabetic() {
        character.into()
    } else {
        format!("uni{:04X}", u32::from(character))
    }
}
