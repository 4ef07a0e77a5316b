//! Letters written in boxes.

use super::ReadOptions;
use super::draft::FontDraft;
use super::scans::Scans;
use crate::error::{Error, Result};

pub(super) fn read(_scans: Scans, _options: &ReadOptions) -> Result<FontDraft> {
    Err(Error::unsupported("boxes cannot be read"))
}
