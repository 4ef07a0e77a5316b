//! The pixels that turns are settled against.

use super::lean::Lean;
use super::optics::Optics;
use crate::fit::Settings;
use crate::fit::model::TurnCosts;
use crate::ink::Ink;

/// An ink, and how outlines are compared with it.
pub(crate) struct Pixels<'a> {
    pub(super) ink: &'a Ink,
    /// Those of the whole image.
    pub(super) settings: &'a Settings,
    /// How an outline becomes its pixels, unless they are its exact coverage.
    pub(super) optics: Option<Optics>,
    pub(super) lean: Lean,
}

impl<'a> Pixels<'a> {
    pub fn new(ink: &'a Ink, settings: &'a Settings, lean: Lean) -> Self {
        Self { ink, settings, optics: Optics::of(ink, &settings.model.turns), lean }
    }

    pub fn costs(&self) -> &'static TurnCosts {
        &self.settings.model.turns
    }
}
