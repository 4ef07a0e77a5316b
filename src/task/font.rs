//! From files or glyphs to a font that is kept, to be written in any format.

use std::path::Path;

use serde_json::{Value, json};

use super::input::TaskInput;
use super::report;
use crate::error::{Error, Result};
use crate::flags::{Flags, FontFlags};
use crate::font::{self, BitmapFont, BitmapGlyph, FontFormat, OutlineFont, ReadOptions};
use crate::image::Image;

/// What a font is made of.
pub enum FontSource {
    /// One font, the sizes of one face, or the scans that make one font.
    Files(Vec<TaskInput>),
    /// The image of each character's cell.
    Glyphs(Vec<(char, TaskInput)>),
}

/// A converted font.
pub struct KeptFont {
    font: OutlineFont,
    format: FontFormat,
    report: Value,
}

impl KeptFont {
    /// Reads and converts a font. `text` takes the place of the file that `--text` names.
    pub fn convert(source: FontSource, text: Option<TaskInput>, flags: &Flags) -> Result<Self> {
        let name = match &source {
            FontSource::Files(inputs) => inputs.first().map(|first| first.name().to_owned()),
            FontSource::Glyphs(_) => None,
        };
        let flags = flags.clone().with_flag("text", text.as_ref().map(|_| "text.txt"));
        let (flags, words) = flags.parse::<FontFlags>()?;
        let (format, all_sizes) =
            (flags.format.unwrap_or(FontFormat::Ttf), flags.wants_all_sizes(flags.format));
        format.check_strikes(all_sizes)?;
        let said = |text: TaskInput| {
            font::text_of(&text.content()?).map_err(|error| error.in_file(text.name()))
        };
        let options = flags.read_options(text.map(said).transpose()?, all_sizes)?;
        let convert = || {
            let mut source = read(source, &options, all_sizes)?;
            if flags.names.size_in_name {
                source.add_size_to_name();
            }
            let options = flags.convert_options(format);
            let font = font::convert(&source, &options)?;
            let mut report = json!({ "flags": words, "chars": String::from_iter(source.chars()) });
            report::add_font(&mut report, format, options.style, &source, &font);
            Ok(Self { font, format, report })
        };
        convert().map_err(|error: Error| error.in_file(name.unwrap_or_default()))
    }

    /// The fields of `--json`, the characters, and the words that the flags stand for.
    pub fn report(&self) -> &Value {
        &self.report
    }

    /// The content of a file in the format with this name, or else in the one that it was converted for.
    pub fn to_bytes(&self, format: Option<&str>) -> Result<Vec<u8>> {
        self.font.to_bytes(format.map_or(Ok(self.format), format_named)?)
    }

    /// The content in the format that it was converted for, where WOFF2 still needs [`to_woff2`].
    pub fn uncompressed(&self) -> Result<Vec<u8>> {
        self.font.uncompressed(self.format)
    }

    /// Saves the font in the format with this name, or else in the one that the extension names.
    pub fn save(&self, path: &Path, format: Option<&str>) -> Result<()> {
        self.font.save(path, format.map_or_else(|| FontFormat::from_path(path), format_named)?)
    }
}

/// Compresses a TrueType font.
pub fn to_woff2(font: &[u8]) -> Result<Vec<u8>> {
    font::to_woff2(font)
}

fn format_named(name: &str) -> Result<FontFormat> {
    let flags = Flags::default().with_flag("format", name).parse::<FontFlags>()?.0;
    Ok(flags.format.unwrap_or(FontFormat::Ttf))
}

fn read(source: FontSource, options: &ReadOptions, all_sizes: bool) -> Result<BitmapFont> {
    let inputs = match source {
        FontSource::Files(inputs) => inputs,
        FontSource::Glyphs(cells) => {
            let glyph = |(character, input)| Ok(BitmapGlyph::new(character, image(input)?));
            return BitmapFont::from_glyphs(
                cells.into_iter().map(glyph).collect::<Result<Vec<_>>>()?,
                options,
            );
        }
    };
    if options.reads_scans() {
        let names: Vec<_> = inputs.iter().map(TaskInput::name).collect();
        return BitmapFont::from_scans(&names, |index| inputs[index].content(), options);
    } else if inputs.len() > 1 && !all_sizes {
        return Err(Error::option(
            "these are several fonts; --strikes makes one font of several sizes",
        ));
    } else if inputs.len() > 1 {
        options.check_for_several_sizes()?;
    }
    let sizes_of = |input: &TaskInput| {
        let read_one = |options: &ReadOptions| match input {
            // WebAssembly has no files, and is smaller without the reader of folders.
            TaskInput::Path(path) if cfg!(not(target_family = "wasm")) => {
                BitmapFont::open(path, options)
            }
            _ => BitmapFont::from_named_bytes(input.name(), &input.content()?, options),
        };
        BitmapFont::read_sizes(options, all_sizes, read_one)
            .map_err(|error| error.in_file(input.name()))
    };
    BitmapFont::from_sizes(
        inputs.iter().map(sizes_of).collect::<Result<Vec<_>>>()?.into_iter().flatten(),
    )
}

fn image(input: TaskInput) -> Result<Image> {
    match input {
        TaskInput::Path(path) => Image::open(path),
        TaskInput::Bytes(name, bytes) => {
            Image::from_bytes(&bytes).map_err(|error| error.in_file(name))
        }
        TaskInput::Pixels(image) => Ok(image),
    }
}
