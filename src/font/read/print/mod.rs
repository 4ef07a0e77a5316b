//! Printed pages.

use super::ReadOptions;
use super::draft::FontDraft;
use super::scans::Scans;
use crate::error::{Error, Result};

pub(super) fn read(_scans: Scans, _text: &str, _options: &ReadOptions) -> Result<FontDraft> {
    Err(Error::unsupported("printed pages cannot be read"))
}
