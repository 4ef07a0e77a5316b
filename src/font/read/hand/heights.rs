//! The heights that a hand keeps to, measured on its letters.

use super::Measured;
use super::stance::Stance;
use crate::font::skeleton::{CAP_HEIGHT, X_HEIGHT};
use crate::image::quantile;

/// The share of a letter with a tail that is above the baseline.
const ABOVE_TAIL: f64 = 0.68;

/// In the font's pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heights {
    pub small: f64,
    pub capital: f64,
    pub ascender: f64,
}

impl Heights {
    /// `otherwise` is the capitals' height if there is no letter to tell it.
    pub fn of(letters: &[Measured], otherwise: f64) -> Self {
        let height = |test: &dyn Fn(&Measured) -> bool| {
            median(letters.iter().filter(|letter| test(letter)).map(Measured::height))
        };
        let is_tall = |letter: &Measured| letter.stance.reaches(CAP_HEIGHT);
        let ascender = height(&|letter| is_tall(letter) && letter.character.is_lowercase());
        let capital = height(&|letter| is_tall(letter) && letter.character.is_uppercase());
        let small = height(&|letter| letter.stance.reaches(X_HEIGHT));
        let hanging = || {
            height(&|letter| matches!(letter.stance, Stance::Hangs(top) if top < CAP_HEIGHT - 1.0))
        };
        let capital = capital
            .or_else(|| height(&is_tall))
            .or(small
                .or_else(|| Some(ABOVE_TAIL * hanging()?))
                .map(|small| small * CAP_HEIGHT / X_HEIGHT))
            .or_else(|| height(&|letter| letter.character.is_alphanumeric()))
            .unwrap_or(otherwise)
            .max(1.0);
        let small = small.unwrap_or(capital * X_HEIGHT / CAP_HEIGHT);
        Self { small, capital, ascender: ascender.unwrap_or(capital) }
    }

    /// What a height of the skeletons is in this hand, beside a character.
    pub fn at(&self, height: f64, character: char) -> f64 {
        let tall = if character.is_lowercase() { self.ascender } else { self.capital };
        match height - X_HEIGHT {
            over if over > 0.0 => self.small + (tall - self.small) * over / (CAP_HEIGHT - X_HEIGHT),
            _ => self.small * height / X_HEIGHT,
        }
    }
}

pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    quantile(values.map(|value| value as f32), 0.5).map(f64::from)
}
