//! Reads bitmap fonts: tells the format by content, runs its reader, and finishes the model.

mod controls;
mod cursor;
mod draft;
mod encode;
pub(super) mod files;
mod finish;
mod hand;
mod images;
pub(super) mod names;
mod options;
mod pixels;
mod scans;
mod sizes;
mod spacing;
mod strip;
pub(super) mod text;
mod xlfd;
mod xml;

mod amiga;
mod bdf;
mod bmfont;
mod boxes;
mod cpi;
mod folder;
mod glyphs;
mod hex;
mod mac;
mod pcf;
mod print;
mod psf;
mod raw;
mod sfd;
mod sfnt;
mod sheet;
mod svg;
mod tex;
mod windows;
mod yaff;

#[cfg(test)]
mod tests;

use std::path::Path;

pub(crate) use boxes::shows_form;
pub use glyphs::BitmapGlyph;
pub use options::ReadOptions;

use super::model::BitmapFont;
use crate::error::{Error, Result};
use crate::watch;
use draft::FontDraft;

/// The share of what is left of a watched run that reading scans takes. Their letters are traced as
/// they are read, so little remains for converting.
const READING_SCANS: f64 = 0.95;

impl BitmapFont {
    /// Reads a font file, a sheet of glyphs or a folder of glyph images.
    ///
    /// A file's format is told by its content, and it may be gzipped: BDF, PCF, PSF, Unifont hex,
    /// bitmap strikes in OTB or TTF, FontForge SFD, yaff, Windows FON or FNT, DOS CPI, an Amiga
    /// font, a Macintosh suitcase, TeX PK, or BMFont. A raw dump or a C array needs
    /// [`ReadOptions::cell`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is corrupt or is over a limit, or if an option does not fit it.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        if options.reads_scans() {
            return Self::open_scans(&[path], options);
        }
        options.check()?;
        let read = || {
            let draft = if path.is_dir() {
                folder::read(path, options)?
            } else {
                read_file(&files::read(path)?, Some(path), options)?
            };
            finish::finish(draft, &files::file_stem(path), options)
        };
        read().map_err(|error| error.in_file(path))
    }

    /// Makes one font of some scans or photographs: printed pages that say [`ReadOptions::text`], or
    /// letters written in [`ReadOptions::boxes`]. Every page of a TIFF or PDF file is read.
    ///
    /// # Errors
    ///
    /// If the options give neither or both, if an image cannot be read or is over a limit, or if it
    /// does not show the text or the boxes.
    pub fn open_scans(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Self> {
        let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
        Self::from_scans(&paths, |index| files::read(paths[index]), options)
    }

    /// Like [`open_scans`](Self::open_scans), where `content` gives each file by its index, in its turn.
    pub(crate) fn from_scans(
        names: &[&Path],
        content: impl Fn(usize) -> Result<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        options.check()?;
        let first = names.first().ok_or_else(|| Error::option("there is no image to read"))?;
        let files = names.iter().enumerate().map(|(index, &name)| (name, content(index)));
        read_scans(scans::of_files(files), options)
            .and_then(|draft| finish::finish(draft, &files::file_stem(first), options))
            .map_err(|error| error.in_file(first))
    }

    /// Reads a font file or a sheet of glyphs from memory. A BMFont needs [`open`](Self::open) to
    /// find its pages, an Amiga `.font` file its sizes, and a PK font its TFM file.
    ///
    /// # Errors
    ///
    /// If the data is corrupt or over a limit, or if an option does not fit it.
    pub fn from_bytes(data: &[u8], options: &ReadOptions) -> Result<Self> {
        Self::from_named_bytes(Path::new(""), data, options)
    }

    /// Like [`from_bytes`](Self::from_bytes), where the file's name stands in for a missing family name.
    pub(crate) fn from_named_bytes(
        name: &Path,
        data: &[u8],
        options: &ReadOptions,
    ) -> Result<Self> {
        options.check()?;
        finish::finish(read_file(data, None, options)?, &files::file_stem(name), options)
    }
}

fn read_scans(scans: scans::Scans, options: &ReadOptions) -> Result<FontDraft> {
    let mut faults = images::Faults::default();
    let scans = Box::new(scans.inspect(|scan| {
        if let Ok(scan) = scan {
            faults.add(&scan.name, &scan.image.warnings);
        }
    }));
    let mut draft = watch::part(READING_SCANS, || match &options.text {
        Some(text) => print::read(scans, text, options),
        None if options.boxes => boxes::read(scans, options),
        None => Err(Error::option("scans need either their text or boxes")),
    })?;
    faults.report(&mut draft);
    Ok(draft)
}

fn read_file(data: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<FontDraft> {
    let data = &*files::unpack(data)?;
    if options.reads_scans() {
        return read_scans(scans::of_bytes(data), options);
    } else if let Some(grid) = options.grid {
        return sheet::read(data, grid, options);
    } else if let Some(cell) = options.cell.filter(|_| !data.is_empty()) {
        return raw::read(data, cell, options);
    } else if data.starts_with(pcf::MAGIC) {
        return pcf::read(data);
    } else if data.starts_with(psf::MAGIC_1) || data.starts_with(psf::MAGIC_2) {
        return psf::read(data);
    } else if data.starts_with(tex::MAGIC) {
        return tex::read(data, path);
    } else if data.starts_with(bmfont::MAGIC) {
        return bmfont::read(data, path, options);
    } else if cpi::matches(data) {
        return cpi::read(data, options);
    } else if amiga::matches(data) {
        return amiga::read(data, path, options.size);
    } else if mac::matches(data) {
        return mac::read(data, options);
    } else if sfnt::matches(data) {
        return sfnt::read(data, options.size);
    }
    let text = &*text::normalize(data);
    if bdf::matches(text) {
        bdf::read(text)
    } else if sfd::matches(text) {
        sfd::read(text, options)
    } else if hex::matches(text) {
        hex::read(text)
    } else if bmfont::matches(text) {
        bmfont::read(text, path, options)
    } else if yaff::matches(text) {
        yaff::read(text, options)
    } else if windows::matches(data) {
        windows::read(data, options.size)
    } else {
        Err(unrecognised(data))
    }
}

/// The error for a file in no font format, with advice if it is a near miss.
fn unrecognised(data: &[u8]) -> Error {
    if data.is_empty() {
        Error::input("the file is empty")
    } else if images::matches(data) {
        Error::option(
            "this is an image; read it as a sheet with --grid COLSxROWS and --chars TEXT, as \
             handwriting with --boxes, or as a printed page with --text FILE",
        )
    } else if let Some(refusal) = images::refusal(data) {
        refusal
    } else if data.starts_with(b"\x1f\x9d") {
        Error::unsupported("this is packed with compress(1); unpack it with gunzip first")
    } else {
        let cell = raw::likely_cell(data).unwrap_or_else(|| "WxH".into());
        Error::unsupported(format!(
            "not a bitmap font in BDF, PCF, PSF, hex, OTB, TTF, SFD, yaff, FON, FNT, CPI, Amiga, \
             dfont, PK or BMFont format; read a raw dump or a C array with --cell {cell}"
        ))
    }
}
