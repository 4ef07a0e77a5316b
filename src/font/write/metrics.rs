//! The measurements of a whole font, in font units.

use super::glyph::FaceGlyph;
use crate::font::model::{BitmapFont, Slant};
use crate::font::outline::{bounds, union};

/// The lean of an italic whose source does not state one, in degrees: that of most text italics.
const USUAL_ITALIC_ANGLE: f64 = -12.0;

/// The widest glyph of a fixed-pitch font, in cells. Unifont has a few of four.
const MAX_CELLS: u16 = 4;

#[derive(Clone, Debug)]
pub(crate) struct Metrics {
    pub units_per_em: u16,
    pub ascender: i16,
    /// Negative below the baseline.
    pub descender: i16,
    pub line_gap: i16,
    /// Windows clips whatever lies above this, or lower than `clip_descent` below the baseline.
    pub clip_ascent: u16,
    pub clip_descent: u16,
    pub x_height: i16,
    pub cap_height: i16,
    /// Of the top edge, as is `strikeout_position`.
    pub underline_position: i16,
    pub strikeout_position: i16,
    /// Of both the underline and the strikeout.
    pub rule_thickness: i16,
    /// Degrees anticlockwise from the vertical.
    pub italic_angle: f64,
    /// The width of a cell, if the font has a fixed pitch.
    pub pitch: Option<u16>,
}

impl Metrics {
    pub fn new(font: &BitmapFont, glyphs: &[FaceGlyph], unit: u16) -> Self {
        let units = |pixels: f64| (pixels * f64::from(unit)).round() as i16;
        let (size, ascent) = (f64::from(font.pixel_size), f64::from(font.ascent));
        let descent = f64::from(font.descent);
        // To the nearest pixel, so that a slanted stroke's tip does not make every line taller.
        let boxes = glyphs.iter().filter_map(|glyph| bounds(glyph.outline.cubic_contours()));
        let [_, bottom, _, top] = (boxes.reduce(union).unwrap_or_default())
            .map(|edge| (f64::from(edge) / f64::from(unit)).round());
        // Where the source is silent, these are the proportions of an ordinary text face.
        let cap_height = font.cap_height.unwrap_or((0.7 * size).round().min(ascent));
        let x_height = font.x_height.unwrap_or((0.7 * cap_height).round());
        let rule = font.underline_thickness.map_or((size / 16.0).round(), f64::from).max(1.0);
        let underline = -(size / 14.0).round().min(descent - rule).max(0.0);
        let upright = font.slant == Slant::Upright;
        let stated_angle = font.italic_angle.filter(|angle| *angle != 0.0 && angle.abs() < 60.0);
        Self {
            units_per_em: font.pixel_size as u16 * unit,
            ascender: units(ascent),
            descender: units(-descent),
            line_gap: units(font.line_gap.into()),
            clip_ascent: units(ascent.max(top).max(0.0)) as u16,
            clip_descent: units(descent.max(-bottom).max(0.0)) as u16,
            x_height: units(x_height),
            cap_height: units(cap_height),
            underline_position: units(font.underline_position.map_or(underline, f64::from)),
            strikeout_position: units(((x_height + rule) / 2.0).ceil()),
            rule_thickness: units(rule),
            italic_angle: if upright { 0.0 } else { stated_angle.unwrap_or(USUAL_ITALIC_ANGLE) },
            pitch: pitch(glyphs),
        }
    }

    /// The caret's slope as rise and run.
    pub fn caret_slope(&self) -> (i16, i16) {
        let rise = f64::from(self.units_per_em);
        match (-self.italic_angle.to_radians().tan() * rise).round() as i16 {
            0 => (1, 0),
            run => (rise as i16, run),
        }
    }

    /// The PANOSE digits. Windows offers a font to terminals if they say "text, monospaced".
    pub fn panose(&self, weight: u16) -> [u8; 10] {
        let weight = (weight / 100 + 1).clamp(2, 11) as u8;
        [2, 0, weight, if self.pitch.is_some() { 9 } else { 0 }, 0, 0, 0, 0, 0, 0]
    }
}

/// The cell width, if every character takes whole cells and those of ASCII take one. That counts
/// fonts with double-width ideographs and zero-width marks, as terminals need.
fn pitch(glyphs: &[FaceGlyph]) -> Option<u16> {
    let spacing = glyphs.iter().filter(|glyph| glyph.advance > 0 && !glyph.chars.is_empty());
    let cell = spacing.clone().map(|glyph| glyph.advance).min()?;
    let fits = |glyph: &FaceGlyph| {
        let most = if glyph.chars.iter().any(char::is_ascii_graphic) { 1 } else { MAX_CELLS };
        glyph.advance.is_multiple_of(cell) && glyph.advance / cell <= most
    };
    spacing.clone().all(fits).then_some(cell)
}
