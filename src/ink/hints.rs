//! What the user has said about the ink; the rest is measured.

use serde::{Deserialize, Serialize};

use crate::image::Region;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// The brightness of the edge, from 0 to 1.
    pub threshold: Option<f64>,
    /// Whether the light parts are the ink, or with `range` the values outside it.
    pub invert: Option<bool>,
    /// The band of values that is ink, in the file's own units.
    pub range: Option<(f64, f64)>,
    pub faint: Option<Faint>,
    pub region: Option<Region>,
    pub paper: Paper,
    /// Whether an enlarged, blurred or frayed image is left at its size.
    pub full_size: bool,
    /// Whether a scan's ink is also wanted as it was seen.
    pub keeps_tint: bool,
}

/// What becomes of marks that are paler or softer than the main ink.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Faint {
    /// Every mark that stands out from the paper is ink, ruling and show-through too.
    Keep,
    /// Only the main inks are.
    Drop,
}

/// What is known of a sheet of paper that lies in the image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Paper {
    /// If there is one, only it is traced. Coordinates stay the image's pixels.
    #[default]
    Auto,
    /// There is none: the whole image is traced.
    None,
    /// There is one with these sides in millimetres, in either order. Its perspective is taken out,
    /// and the drawing is the sheet at its true size.
    Size(f64, f64),
}
