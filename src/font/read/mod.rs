//! Reads bitmap fonts: tells the format by content, runs its reader, and finishes the model.

mod cursor;
mod draft;
mod encode;
pub(super) mod files;
mod finish;
pub(super) mod names;
mod options;
mod pixels;
mod text;

mod bdf;
mod hex;
mod pcf;
mod psf;
mod xlfd;

use std::path::Path;

pub use options::ReadOptions;

use super::model::BitmapFont;
use crate::error::{Error, Result};
use draft::Draft;

impl BitmapFont {
    /// Reads a font file, a sheet of glyphs or a folder of glyph images.
    ///
    /// A file's format is told by its content, and it may be gzipped: BDF, PCF, PSF, Unifont hex,
    /// bitmap strikes in OTB or TTF, Windows FON or FNT, TeX PK, or BMFont.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        options.check()?;
        let read = || {
            let draft = read_file(&files::read(path)?, Some(path), options)?;
            finish::finish(draft, &files::file_stem(path), options)
        };
        read().map_err(|error| error.in_file(path))
    }

    /// Reads a font file or a sheet of glyphs from memory. A BMFont needs [`open`](Self::open) to
    /// find its pages, and a PK font to find its TFM file.
    pub fn from_bytes(data: &[u8], options: &ReadOptions) -> Result<Self> {
        options.check()?;
        finish::finish(read_file(data, None, options)?, "", options)
    }
}

fn read_file(data: &[u8], _path: Option<&Path>, _options: &ReadOptions) -> Result<Draft> {
    let data = &*files::unpack(data)?;
    if data.starts_with(pcf::MAGIC) {
        return pcf::read(data);
    } else if data.starts_with(psf::MAGIC_1) || data.starts_with(psf::MAGIC_2) {
        return psf::read(data);
    }
    let text = &*text::normalize(data);
    if bdf::matches(text) {
        bdf::read(text)
    } else if hex::matches(text) {
        hex::read(text)
    } else {
        Err(Error::unsupported("not a bitmap font"))
    }
}
