//! AngelCode's BMFont: a description in text, XML, JSON or binary, and pages of glyphs as images.

mod binary;
mod json;
mod metrics;
mod page;
mod tagged;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use super::cursor::Within;
use super::draft::{Codes, FontDraft, check_glyph_count, check_pair_count, count, raster};
use super::text::{TextLines, quote, split_word};
use super::{ReadOptions, files, images, xml};
use crate::error::{Error, ErrorKind, Result};
use crate::font::model::{Picture, Slant};
use crate::image::Bits;
use crate::ink::Ink;
use crate::limits::{MAX_FONT_PIXELS, MAX_SHEET_PIXELS};
use page::TexturePage;

pub(super) use binary::MAGIC;

/// The id of the glyph that stands in for missing characters: −1.
const DEFAULT_ID: u32 = u32::MAX;

/// What all forms of the description say.
#[derive(Default)]
struct Description {
    face: String,
    /// Negative for the size of the em, positive for that of the line.
    size: i32,
    bold: bool,
    italic: bool,
    /// A Windows character set by its number or its word, or nothing for Unicode.
    charset: String,
    /// The width of the outline that was drawn around the glyphs.
    outline: i32,
    /// The height of a line, and the distance from its top to the baseline.
    line: Option<(i32, i32)>,
    /// What the red, green, blue and alpha channels hold.
    channels: [u8; 4],
    field: Option<DistanceField>,
    pages: BTreeMap<u32, String>,
    chars: Vec<Char>,
    /// The left id, the right id and the amount.
    kerns: Vec<(u32, u32, f64)>,
    warnings: Vec<String>,
}

/// Says that the pages hold each pixel's distance from the edge.
#[derive(Clone, Copy)]
struct DistanceField {
    /// The pixels that all the levels together span.
    range: f64,
    /// Whether the distance is in the alpha, if a page has one, and not in the colours.
    in_alpha: bool,
}

struct Char {
    id: u32,
    x: usize,
    y: usize,
    width: usize,
    height: usize,
    left: i32,
    /// From the top of the line down to the top of the picture.
    down: i32,
    advance: f64,
    page: u32,
    /// The channels that hold it: 1 blue, 2 green, 4 red, 8 alpha.
    channels: u8,
    /// The line of the file that describes it, in the text form.
    line: Option<usize>,
}

impl Description {
    fn add_char(&mut self, character: Char) -> Result<()> {
        self.chars.push(character);
        check_glyph_count(self.chars.len())
    }

    fn add_kern(&mut self, left: u32, right: u32, amount: f64) -> Result<()> {
        self.kerns.push((left, right, amount));
        check_pair_count(self.kerns.len())
    }
}

impl Char {
    /// Names the glyph, and its line, in an error.
    fn blame<T>(&self, result: Result<T>) -> Result<T> {
        let named = result.within(|| format!("glyph {}", self.id.cast_signed()));
        named.map_err(|error| self.line.into_iter().fold(error, Error::at_line))
    }
}

/// Whether text is a description in the text, the XML or the JSON form.
pub(super) fn matches(text: &[u8]) -> bool {
    if xml::matches(text) {
        let tag =
            |w: &[u8]| w.starts_with(b"<font") && (w[5] == b'>' || w[5].is_ascii_whitespace());
        return text.windows(6).any(tag);
    } else if json::is_object(text) {
        let has = |key: &[u8]| text.windows(key.len()).any(|window| window == key);
        return has(b"xadvance\"") || has(b"lineHeight\"");
    }
    let first = TextLines::new(text).find(|line| !line.starts_with(b"#")).map(split_word);
    matches!(first, Some((b"info" | b"common", rest)) if rest.contains(&b'='))
}

pub(super) fn read(data: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<FontDraft> {
    if cfg!(target_family = "wasm") {
        // There are no files, and the module is smaller without the rest.
        return Err(nowhere());
    }
    let description = match data {
        _ if data.starts_with(MAGIC) => binary::read(data)?,
        _ if xml::matches(data) => tagged::read_xml(data)?,
        _ if json::is_object(data) => json::read(data)?,
        _ => tagged::read_text(data)?,
    };
    let unplaced = || Error::input("the description has no \"common\" part with the line's height");
    let (height, base) = description.line.ok_or_else(unplaced)?;
    let set = description.charset.as_str();
    let mut draft =
        if set.is_empty() { FontDraft::unicode() } else { FontDraft::new(Codes::windows(set)) };
    let font = &mut draft.font;
    font.family.clone_from(&description.face);
    font.warnings.clone_from(&description.warnings);
    font.weight = if description.bold { 700 } else { 400 };
    font.slant = if description.italic { Slant::Italic } else { Slant::Upright };
    font.pixel_size = description.size.unsigned_abs();
    (font.ascent, font.descent) = (base, height.saturating_sub(base));

    let mut indices = HashMap::new();
    for character in &description.chars {
        let Char { id, width, height, left, down, advance, .. } = *character;
        let glyph = raster(Ink::bilevel(Bits::default()), left, base.saturating_sub(down), advance);
        let code = Some(id).filter(|&id| id != DEFAULT_ID);
        let added = draft.reserve(width, height).and_then(|()| draft.push(code, glyph));
        indices.entry(id).or_insert(character.blame(added)?);
    }
    draft.font.default_glyph = indices.get(&DEFAULT_ID).copied();
    let mut strays = 0;
    for (left, right, amount) in &description.kerns {
        match indices.get(left).zip(indices.get(right)) {
            Some((&left, &right)) => draft.kern(left, right, *amount)?,
            None => strays += 1,
        }
    }
    if strays > 0 {
        draft.warn(format!(
            "left out {} of glyphs that the font lacks",
            count(strays, "kerning pair")
        ));
    }
    let trimmed = cut_pictures(&description, path, options.keep_outline, &mut draft)?;
    let is_trimmed = trimmed.is_some();
    draft.font.warnings.extend(trimmed);
    metrics::measure_placeholders(&mut draft, is_trimmed, options);
    Ok(draft)
}

fn nowhere() -> Error {
    Error::option("a BMFont must be read from its file, to find its pages")
}

/// Gives each glyph its picture, with one page in memory at a time. Returns the warning for an
/// outline or a shadow, if one was found and left out.
fn cut_pictures(
    description: &Description,
    path: Option<&Path>,
    keep_outline: bool,
    draft: &mut FontDraft,
) -> Result<Option<String>> {
    let mut pages: BTreeMap<u32, Vec<(usize, &Char)>> = BTreeMap::new();
    for (index, character) in description.chars.iter().enumerate() {
        if character.width * character.height > 0 {
            pages.entry(character.page).or_default().push((index, character));
        }
    }
    let (mut pixels, mut trimmed, mut faults) = (0, None, images::Faults::default());
    for (id, glyphs) in pages {
        let unlisted = || Error::input(format!("its page, number {id}, is not listed"));
        let name = glyphs[0].1.blame(description.pages.get(&id).ok_or_else(unlisted))?;
        let folder = files::folder_of(path.ok_or_else(nowhere)?);
        let file = page_file(folder, name).within(|| format!("page {id}"))?;
        let image = images::decode(files::read(&file)?, MAX_SHEET_PIXELS, "sheet size");
        let image = image.map_err(|error| error.in_file(&file))?;
        faults.add(&file, &image.warnings);
        pixels += u64::from(image.width()) * u64::from(image.height());
        if pixels > MAX_FONT_PIXELS {
            let limit = MAX_FONT_PIXELS / 1_000_000;
            return Err(Error::limit(format!(
                "the pages together are over the font pixel limit of {limit} megapixels"
            )));
        }
        let chars: Vec<_> = glyphs.iter().map(|&(_, character)| character).collect();
        let page = TexturePage::new(&image, description, &chars, keep_outline)?;
        trimmed = trimmed.or(page.warning());
        for (index, character) in glyphs {
            draft.font.glyphs[index].picture = Picture::Raster(page.cut(character));
        }
    }
    faults.report(draft);
    Ok(trimmed)
}

/// The file of a page, in or below the font's folder. An absolute path is one on its author's
/// machine, so only its last part counts.
fn page_file(folder: &Path, name: &str) -> Result<PathBuf> {
    if name.starts_with("data:") {
        return Err(Error::unsupported("the image is embedded; save it as a file beside the font"));
    }
    let name = name.replace('\\', "/");
    if !matches!(name.as_bytes(), [b'/', ..] | [_, b':', b'/', ..]) {
        return files::inside(folder, Path::new(&name));
    }
    let last = name.rsplit('/').next().unwrap_or_default();
    files::inside(folder, Path::new(last)).map_err(|error| match error.kind() {
        ErrorKind::Io => Error::input(format!(
            "its path leads outside the font's folder; put {} beside the font",
            quote(last.as_bytes())
        )),
        _ => error,
    })
}
