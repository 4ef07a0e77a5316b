//! Finds the ink in a page: in one channel, in the alpha, or against a plain ground.

use super::{Char, Description};
use crate::error::{Error, Result};
use crate::font::read::pixels::grey;
use crate::image::{Bits, Image};
use crate::ink::Ink;

// What a channel holds, where the font has an outline.
const GLYPH: u8 = 0;
const OUTLINE: u8 = 1;
const GLYPH_AND_OUTLINE: u8 = 2;

const ALPHA: usize = 3;

pub(super) struct TexturePage {
    image: Image,
    /// How to read a glyph that is not packed into one channel.
    source: InkSource,
    /// Whether a packed channel has the outline in the lower half of its range.
    packs_outline: bool,
}

enum InkSource {
    Alpha,
    /// The upper half of the alpha's range, the lower being the outline.
    UpperAlpha,
    /// A colour channel, the alpha being the outline.
    Channel(usize),
    /// The difference from this colour, of which so much is full ink.
    Ground([u8; 4], u8),
}

impl TexturePage {
    /// Fails if a glyph reaches outside the image.
    pub fn new<'a>(
        image: Image,
        font: &Description,
        glyphs: impl Iterator<Item = &'a Char> + Clone,
    ) -> Result<Self> {
        let (width, height) = (image.width() as usize, image.height() as usize);
        for glyph in glyphs.clone() {
            if glyph.x.saturating_add(glyph.width) > width
                || glyph.y.saturating_add(glyph.height) > height
            {
                let cause = format!("it reaches outside its page of {width} x {height} pixels");
                return glyph.blame(Err(Error::input(cause)));
            }
        }
        let alpha = if font.outline > 0 { font.channels[ALPHA] } else { GLYPH };
        let color = font.channels[..ALPHA].iter().position(|&content| content == GLYPH);
        let source = match (alpha, color) {
            _ if !image.has_alpha() => ground(&image, glyphs),
            (OUTLINE | GLYPH_AND_OUTLINE, Some(channel)) => InkSource::Channel(channel),
            (GLYPH_AND_OUTLINE, None) => InkSource::UpperAlpha,
            _ => InkSource::Alpha,
        };
        Ok(Self { image, source, packs_outline: alpha == GLYPH_AND_OUTLINE })
    }

    pub fn cut(&self, glyph: &Char) -> Ink {
        let upper = |level: u8| (2 * u16::from(level)).saturating_sub(255) as u8;
        let packed = [4, 2, 1, 8].iter().position(|&bit| bit == glyph.channels);
        let packed =
            packed.filter(|&c| c != ALPHA || !matches!(self.source, InkSource::Ground(..)));
        grey(glyph.width, glyph.height, |x, y| {
            let pixel = self.image.rgba(glyph.x + x, glyph.y + y);
            match (packed, &self.source) {
                (Some(channel), _) if self.packs_outline => upper(pixel[channel]),
                (Some(channel), _) => pixel[channel],
                (None, InkSource::Alpha) => pixel[ALPHA],
                (None, InkSource::UpperAlpha) => upper(pixel[ALPHA]),
                (None, &InkSource::Channel(channel)) => pixel[channel].min(pixel[ALPHA]),
                (None, &InkSource::Ground(ground, full)) => {
                    (255 * u16::from(difference(pixel, ground)) / u16::from(full)) as u8
                }
            }
        })
    }
}

fn difference(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..ALPHA).fold(0, |most, channel| a[channel].abs_diff(b[channel]).max(most))
}

/// The ground of an opaque page: the colour of most pixels between the glyphs, or else black.
fn ground<'a>(image: &Image, glyphs: impl Iterator<Item = &'a Char>) -> InkSource {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let mut used = Bits::new(width, height);
    for glyph in glyphs {
        for y in glyph.y..glyph.y + glyph.height {
            used.fill(y, glyph.x..glyph.x + glyph.width);
        }
    }
    let pixels = |in_glyph: bool| {
        let all = (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)));
        let used = &used;
        all.filter(move |&(x, y)| used.get(x as i32, y as i32) == in_glyph)
            .map(|(x, y)| image.rgba(x, y))
    };
    // Boyer and Moore's vote finds a majority in one pass.
    let (ground, _) =
        pixels(false).fold(([0, 0, 0, 255], 0_u64), |(leader, lead), pixel| match lead {
            0 => (pixel, 1),
            _ if pixel == leader => (leader, lead + 1),
            _ => (leader, lead - 1),
        });
    InkSource::Ground(ground, pixels(true).map(|pixel| difference(pixel, ground)).fold(1, u8::max))
}
