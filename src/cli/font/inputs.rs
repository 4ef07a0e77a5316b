//! Finds the fonts among the inputs, by asking the reader of each file.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::scans;
use crate::cli::batch::{self, Found};
use crate::cli::files;
use crate::error::{Error, ErrorKind, Result};
use crate::font::{self, BitmapFont, Names, ReadOptions, has_font_name};
use crate::image::FileKind;

/// How every input of a run is read.
pub(super) struct Reader {
    pub options: ReadOptions,
    /// Whether all sizes in a file are wanted, and not just the largest.
    pub all_sizes: bool,
    /// The images that make one font together, if the options are for those.
    pub scans: Vec<PathBuf>,
}

/// A file, or a folder of glyphs, that is meant as a font.
pub(super) struct Input {
    pub path: PathBuf,
    /// Its path from the folder that was named, or else its file name.
    pub name: PathBuf,
    pub content: Result<Content>,
}

/// What planning needs to know of a font.
pub(super) struct Content {
    pub names: Names,
    /// Smallest first.
    pub sizes: Vec<u32>,
    /// The fonts themselves, unless they are to be read again: those of a large batch would not
    /// fit in memory together.
    kept: Option<Vec<BitmapFont>>,
}

/// The fonts of a run, in the order of the arguments and then of the names in each folder.
#[derive(Default)]
pub(super) struct Survey {
    pub fonts: Vec<Input>,
    /// The other files that were named or found, each with why it is no font.
    pub others: Vec<Error>,
    /// Whether the user asked for a set of fonts, even if it holds just one.
    pub is_batch: bool,
}

impl Reader {
    pub fn survey(&self, paths: &[PathBuf]) -> Survey {
        if !self.scans.is_empty() {
            let (path, name) = (paths[0].clone(), PathBuf::new());
            let input = Input { content: self.look(&path, true), path, name };
            return Survey { fonts: vec![input], ..Survey::default() };
        }
        let is_list = paths.len() > 1;
        let each = batch::distinct(paths).into_par_iter().map(|path| {
            self.folder_of_fonts(path).unwrap_or_else(|| {
                let name = path.file_name().map_or(&**path, Path::new).to_owned();
                // A pipe can be read only once.
                let keep = !is_list || !path.is_file() && !path.is_dir();
                let input = Input { path: path.clone(), name, content: self.look(path, keep) };
                let mut survey = Survey { is_batch: is_list, ..Survey::default() };
                self.sort(input, &mut survey);
                survey
            })
        });
        each.reduce(Survey::default, |mut all, next| {
            all.fonts.extend(next.fonts);
            all.others.extend(next.others);
            Survey { is_batch: all.is_batch || next.is_batch, ..all }
        })
    }

    /// The fonts in and below a folder, unless it is a folder of glyphs: one without fonts, or
    /// with more images that are named for characters than fonts.
    fn folder_of_fonts(&self, folder: &Path) -> Option<Survey> {
        if files::is_stdio(folder) || !folder.is_dir() || self.options.grid.is_some() {
            return None;
        }
        let look = |Found { path, name, error }| {
            let content = error.map_or_else(|| self.look(&path, false), Err);
            Input { path, name, content }
        };
        let found: Vec<_> = batch::walk(folder, has_font_name).into_par_iter().map(look).collect();
        let mut survey = Survey { is_batch: true, ..Survey::default() };
        found.into_iter().for_each(|input| self.sort(input, &mut survey));
        let drawn = || {
            let glyphs = BitmapFont::open(folder, &ReadOptions::default());
            glyphs.map_or(0, |font| font.chars().filter(|&c| c != ' ').count())
        };
        let fonts = survey.fonts.len();
        (fonts > 0 && drawn() <= fonts).then_some(survey)
    }

    /// Adds an input to the fonts, unless it is part of a batch and was never meant as one.
    fn sort(&self, input: Input, survey: &mut Survey) {
        let path = &input.path;
        let is_no_font = |error: &Error| {
            let is_page = || {
                self.options.grid.is_none() && FileKind::of_file(path).is_ok_and(FileKind::is_read)
            };
            let is_empty = || path.metadata().is_ok_and(|found| found.len() == 0);
            path.is_file() && (error.kind() == ErrorKind::Unsupported || is_empty() || is_page())
        };
        match input.content {
            Err(error) if survey.is_batch && !has_font_name(path) && is_no_font(&error) => {
                survey.others.push(error);
            }
            _ => survey.fonts.push(input),
        }
    }

    fn look(&self, path: &Path, keep: bool) -> Result<Content> {
        let fonts = self.read(path)?;
        let sizes = fonts.iter().map(BitmapFont::pixel_size).collect();
        Ok(Content {
            names: Names::new(&fonts[fonts.len() - 1]),
            sizes,
            kept: keep.then_some(fonts),
        })
    }

    /// The sizes of an input that are wanted, smallest first.
    pub fn load(&self, input: Input) -> Result<Vec<BitmapFont>> {
        let content = input.content.map_err(|error| error.in_file(&input.path))?;
        content.kept.map_or_else(|| self.read(&input.path), Ok)
    }

    fn read(&self, path: &Path) -> Result<Vec<BitmapFont>> {
        let read = || {
            if !self.scans.is_empty() {
                return Ok(vec![scans::read(&self.scans, &self.options)?]);
            }
            let piped =
                files::is_stdio(path).then(|| font::read_stream(std::io::stdin().lock(), 0));
            let piped = piped.transpose()?;
            let read_one = |options: &ReadOptions| match &piped {
                Some(data) => BitmapFont::from_bytes(data, options),
                None => BitmapFont::open(path, options),
            };
            BitmapFont::read_sizes(&self.options, self.all_sizes, read_one)
        };
        batch::guarded(read).flatten().map_err(|error| error.in_file(files::input_name(path)))
    }
}
