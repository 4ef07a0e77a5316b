//! Draws the specimens that `corpus.txt` lists.

use std::path::Path;

use punchcut::Image;
use punchcut::kurbo::{Affine, BezPath, ParamCurve, Shape};
use punchcut::tuning::Prepared;
use rayon::prelude::*;
use ttf_parser::Face;

use crate::common::glyphs::{self, Kind};
use crate::common::pen;
use crate::{Result, shapes};

const CHARACTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789&?";

/// The letters in a word.
const WORD: usize = 8;

/// Samples along each side of a pixel in a coarse specimen.
const FINER: usize = 4;

/// A known outline, and the ink of its bitmap.
pub struct Specimen {
    /// The index of its set in the corpus.
    pub set: usize,
    pub drawn: BezPath,
    pub ink: Prepared,
    /// From the bitmap's pixels to those in which it is scored.
    pub scale: Affine,
}

pub struct Corpus {
    /// The name of each set of specimens: the glyphs, or the shapes, under one condition.
    pub sets: Vec<String>,
    pub specimens: Vec<Specimen>,
}

impl Corpus {
    pub fn draw(fonts: &Path) -> Result<Self> {
        let words = |line: &'static str| line.split_whitespace().collect::<Vec<_>>();
        let lines: Vec<Vec<&str>> = include_str!("corpus.txt").lines().map(words).collect();
        let files = typefaces(&lines, fonts)?;
        let faces: std::result::Result<Vec<Face>, _> =
            files.iter().map(|bytes| Face::parse(bytes, 0)).collect();
        let (faces, mut corpus) = (faces?, Self { sets: Vec::new(), specimens: Vec::new() });
        for line in &lines {
            let (kind, size, sets) = match line[..] {
                ["condition", kind, size, glyphs, shapes] => {
                    (kind, size, vec![(glyphs, ""), (shapes, "-shapes")])
                }
                ["words", kind, size, words] => (kind, size, vec![(words, "-words")]),
                _ => continue,
            };
            let size: f64 = size.parse()?;
            for (count, suffix) in sets {
                let (set, count) = (corpus.sets.len(), count.parse()?);
                let specimen = |number: u64| {
                    let mut rng = fastrand::Rng::with_seed((set as u64) << 32 | number);
                    let path = match (kind, suffix) {
                        ("pen", _) => pen::strokes(size, &mut rng),
                        (_, "-shapes") => shapes::shape(size, &mut rng),
                        (_, "-words") => word(rng.choice(&faces)?, size, &mut rng),
                        _ => letter(rng.choice(&faces)?, size, &mut rng),
                    };
                    let (drawn, image, scale) = bitmap(path, kind, &mut rng)?;
                    Some(Specimen { set, drawn: scale * drawn, ink: Prepared::new(&image), scale })
                };
                let drawn: Option<Vec<_>> = (0..count).into_par_iter().map(specimen).collect();
                corpus.specimens.extend(drawn.ok_or(format!("{kind}: there is no such kind"))?);
                corpus.sets.extend((count > 0).then(|| format!("{kind}{size}{suffix}")));
            }
        }
        Ok(corpus)
    }
}

/// The files of the listed typefaces.
fn typefaces(lines: &[Vec<&str>], folder: &Path) -> Result<Vec<Vec<u8>>> {
    let installed: Vec<_> = walkdir::WalkDir::new(folder).into_iter().flatten().collect();
    let (mut files, mut missing) = (Vec::new(), Vec::new());
    for line in lines {
        let ["typeface", package, name] = line[..] else { continue };
        match installed.iter().find(|entry| entry.file_name() == name) {
            Some(entry) => files.push(std::fs::read(entry.path())?),
            None => missing.push(package),
        }
    }
    missing.dedup();
    if !missing.is_empty() {
        let (folder, missing) = (folder.display(), missing.join(" "));
        return Err(format!("{folder} lacks typefaces; run apt-get install {missing}").into());
    }
    Ok(files)
}

/// A random glyph whose contours do not cross, or a shape if the typeface has hardly any such.
fn letter(face: &Face, size: f64, rng: &mut fastrand::Rng) -> BezPath {
    let mut glyphs = (0..CHARACTERS.len()).filter_map(|_| {
        let character = char::from(CHARACTERS.as_bytes()[rng.usize(..CHARACTERS.len())]);
        glyphs::glyph(face, character, size)
    });
    glyphs.find(|path| !overlaps(path)).unwrap_or_else(|| shapes::shape(size, rng))
}

/// A row of random glyphs.
fn word(face: &Face, size: f64, rng: &mut fastrand::Rng) -> BezPath {
    let mut right = 0.0;
    let next = |_| {
        let letter = letter(face, size, rng);
        let bounds = letter.bounding_box();
        right += bounds.width() + 0.08 * size;
        Affine::translate((right - bounds.x1, 0.0)) * letter
    };
    (0..WORD).flat_map(next).collect()
}

/// Whether the chords of two segments cross.
fn overlaps(path: &BezPath) -> bool {
    let chords: Vec<_> = (path.segments())
        .flat_map(|part| [[0.0, 0.5], [0.5, 1.0]].map(|ends| ends.map(|t| part.eval(t))))
        .collect();
    let parts = |[a, b]: [_; 2], [c, d]: [punchcut::kurbo::Point; 2]| {
        let along: punchcut::kurbo::Vec2 = b - a;
        along.cross(c - a) * along.cross(d - a) < -1e-9
    };
    chords.iter().any(|&one| chords.iter().any(|&other| parts(one, other) && parts(other, one)))
}

/// An outline, its bitmap of some kind, and the scale at which the two are compared.
fn bitmap(path: BezPath, kind: &str, rng: &mut fastrand::Rng) -> Option<(BezPath, Image, Affine)> {
    let kind = match kind {
        "grey" => Kind::Grey,
        "bit" => Kind::Bit,
        "scan" | "pen" => Kind::Scan,
        "phone" => Kind::Phone,
        "frayed" => Kind::Frayed,
        "frayedbit" => Kind::FrayedBit,
        "coarse" => {
            let finer = Affine::scale(FINER as f64);
            let (drawn, fine) = glyphs::placed(finer * path, rng);
            return Some((
                finer.inverse() * drawn,
                fine.bilevel().reduced(FINER).image(),
                Affine::IDENTITY,
            ));
        }
        _ => return None,
    };
    let (drawn, image) = glyphs::bitmap(path, kind, rng);
    Some((drawn, image, kind.finer().inverse()))
}
