//! The flags by which `trace` and `font` tell ink from paper.

use super::values;

#[derive(clap::Args)]
pub(super) struct LevelFlags {
    /// The brightness of the edge, from 0 (black) to 1 (white) [default: halfway between the
    /// measured paper and ink]
    #[arg(long, value_name = "LEVEL", value_parser = values::brightness)]
    pub threshold: Option<f64>,

    /// The light parts are the ink [default: if the border and most of the image are dark]
    #[arg(long, overrides_with = "no_invert")]
    invert: bool,

    /// The dark parts are the ink, whatever the image looks like
    #[arg(long)]
    no_invert: bool,
}

impl LevelFlags {
    /// Whether the light parts are the ink, if the user has said.
    pub fn invert(&self) -> Option<bool> {
        (self.invert || self.no_invert).then_some(self.invert)
    }
}
