//! Draws the specimens that `corpus.txt` lists.

use std::path::Path;

use punchcut::Image;
use punchcut::kurbo::{Affine, BezPath, ParamCurve};
use punchcut::tuning::Prepared;
use rayon::prelude::*;
use ttf_parser::Face;

use crate::common::draw::{Coverage, normal};
use crate::common::glyphs::{self, Kind};
use crate::{Result, shapes};

const CHARACTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789&?";

/// How many times larger a frayed specimen is scanned, and a coarse one sampled.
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
            let ["condition", kind, size, glyphs, shapes] = line[..] else { continue };
            let size: f64 = size.parse()?;
            for (count, faces, suffix) in [(glyphs, &faces[..], ""), (shapes, &[], "-shapes")] {
                let (set, count) = (corpus.sets.len(), count.parse()?);
                let specimen = |number: u64| {
                    let mut rng = fastrand::Rng::with_seed((set as u64) << 32 | number);
                    let path = outline(faces, size, &mut rng);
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

/// A random glyph whose contours do not cross, or a shape if there are no typefaces.
fn outline(faces: &[Face], size: f64, rng: &mut fastrand::Rng) -> BezPath {
    while let Some(face) = rng.choice(faces) {
        let character = char::from(CHARACTERS.as_bytes()[rng.usize(..CHARACTERS.len())]);
        if let Some(path) = glyphs::glyph(face, character, size).filter(|path| !overlaps(path)) {
            return path;
        }
    }
    shapes::shape(size, rng)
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
    let finer = Affine::scale(FINER as f64);
    let askew = |path: BezPath, rng: &mut fastrand::Rng| {
        glyphs::placed(Affine::rotate(0.07 * (rng.f64() - 0.5)) * path, rng)
    };
    let (drawn, image) = match kind {
        "grey" => glyphs::bitmap(path, Kind::Grey, rng),
        "bit" => glyphs::bitmap(path, Kind::Bit, rng),
        "scan" => glyphs::bitmap(path, Kind::Scan, rng),
        "coarse" => {
            let (drawn, fine) = glyphs::placed(finer * path, rng);
            (finer.inverse() * drawn, reduced(&fine.bilevel()).image())
        }
        "phone" => {
            let (drawn, coverage) = askew(path, rng);
            (drawn, sharpened(&coverage.blurred(1.1).scanned(rng)).jpeg())
        }
        "frayed" | "frayedbit" => {
            let (drawn, coverage) = askew(finer * path, rng);
            let ink = frayed(&coverage, rng);
            let image =
                if kind == "frayed" { ink.scanned(rng).jpeg() } else { ink.bilevel().image() };
            return Some((drawn, image, finer.inverse()));
        }
        _ => return None,
    };
    Some((drawn, image, Affine::IDENTITY))
}

/// The mean of each block of pixels, as a renderer that takes few samples gives it.
fn reduced(fine: &Coverage) -> Coverage {
    Coverage::from_fn(fine.width / FINER, fine.height / FINER, |x, y| {
        let block =
            (0..FINER * FINER).map(|i| fine.at(FINER * x + i % FINER, FINER * y + i / FINER));
        block.sum::<f32>() / (FINER * FINER) as f32
    })
}

/// Under the unsharp mask of a phone's camera.
fn sharpened(scan: &Coverage) -> Coverage {
    let soft = scan.blurred(1.6).blurred(1.6);
    Coverage::from_fn(scan.width, scan.height, |x, y| {
        scan.at(x, y) + 1.3 * (scan.at(x, y) - soft.at(x, y))
    })
}

/// With worn corners, and an edge that the grain of the paper leads astray.
fn frayed(ink: &Coverage, rng: &mut fastrand::Rng) -> Coverage {
    let (worn, grain) = (ink.blurred(1.7).blurred(1.7), ink.map(|_| normal(rng)).blurred(1.7));
    Coverage::from_fn(ink.width, ink.height, |x, y| {
        let share = worn.at(x, y);
        let astray = 0.5 * grain.at(x, y) * 4.0 * share * (1.0 - share);
        (0.5 + 5.0 * (share - 0.5 + astray)).clamp(0.0, 1.0)
    })
}
