//! A line of a page that has been paired with its text, and the impressions in it.

use kurbo::Vec2;

use super::strip::Strip;
use super::transcript::Letter;

pub(super) struct Line {
    /// The index of its page.
    pub page: usize,
    /// Its index in the transcript.
    pub text: usize,
    pub strip: Strip,
    /// How well its stems line up along the slant of its page, from 0 to 1.
    pub uprightness: f64,
    /// One for each letter of its text.
    pub impressions: Vec<Impression>,
    /// The x of each mark of a letter's size that no impression accounts for.
    pub strays: Vec<f64>,
}

/// The print of one piece of type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Impression {
    pub letter: Letter,
    /// Where the origin of its sort's template lies in the strip.
    pub at: Vec2,
    /// How far its ink is from that template. See [`super::template::misfit`].
    pub misfit: f32,
    /// How much wider, taller and more sheared it is than the template, each with its weight.
    pub strain: [(f64, f64); 3],
    /// The misfit over that of an ordinary impression.
    pub excess: f32,
    /// Whether it is not the letter that the text says.
    pub is_wrong: bool,
    /// How far its word and its line vouch for it, from 0 to 1.
    pub trust: f32,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// It counts towards its glyph.
    Kept,
    /// It is that letter, but broken or blotted.
    Damaged,
    /// Its word is not what the text says, or is in another face.
    LeftOut,
}

impl Impression {
    /// One that has not been found yet.
    pub fn of(letter: Letter) -> Self {
        let (misfit, excess) = (f32::INFINITY, f32::INFINITY);
        Self {
            letter,
            at: Vec2::ZERO,
            misfit,
            strain: [(0.0, 0.0); 3],
            excess,
            is_wrong: false,
            trust: 1.0,
            fate: Fate::Kept,
        }
    }
}

impl Line {
    pub fn words(&self) -> impl Iterator<Item = &[Impression]> {
        self.impressions.chunk_by(|a, b| a.letter.word == b.letter.word)
    }
}

/// An impression, as the index of its line and its index in that.
pub(super) type Place = (usize, usize);

/// The impressions of each of so many sorts.
pub(super) fn by_sort(lines: &[Line], sorts: usize) -> Vec<Vec<Place>> {
    let mut places = vec![Vec::new(); sorts];
    for (number, line) in lines.iter().enumerate() {
        for (index, impression) in line.impressions.iter().enumerate() {
            places[impression.letter.sort].push((number, index));
        }
    }
    places
}
