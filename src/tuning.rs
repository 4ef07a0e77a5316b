//! Lets `examples/tune` trace with other numbers than the presets. It is no part of the stable API.

use kurbo::BezPath;

use crate::drawing::ImageKind;
use crate::fit::model::{self, Presets};
use crate::image::Image;
use crate::ink::Found;
use crate::options::TraceOptions;
use crate::outline;

/// The name and values of each row of the presets.
pub const ROWS: &[(&str, &[f64])] = model::ROWS;

/// Presets that are on trial.
#[derive(Clone, Copy)]
pub struct Trial(&'static Presets);

impl Trial {
    /// From rows in the order of [`ROWS`]. Like the built-in presets, they are never freed.
    pub fn new(rows: &[Vec<f64>]) -> Self {
        let rows: Vec<(&str, &[f64])> = rows.iter().map(|row| ("", &row[..])).collect();
        Self(Box::leak(Box::new(model::from_rows(&rows))))
    }
}

/// The ink of an image, which is found once and traced many times.
pub struct Prepared(Found);

impl Prepared {
    /// Finds the ink with the default options.
    pub fn new(image: &Image) -> Self {
        Self(crate::trace::find_ink(image, &TraceOptions::default()))
    }

    /// The kind of image, which chooses the preset.
    pub fn kind(&self) -> ImageKind {
        self.0.ink.kind()
    }

    /// The outline, and the number of candidate knots that were searched for it.
    pub fn trace(&self, trial: Trial) -> (BezPath, usize) {
        let options = TraceOptions::default();
        let (_, filled) = outline::outlines(&self.0.ink, &options, trial.0.of(self.kind()));
        let path: BezPath = filled.shapes().into_iter().flat_map(|shape| shape.path).collect();
        (self.0.placement * path, filled.fitted().map(|fitted| fitted.candidates).sum())
    }
}
