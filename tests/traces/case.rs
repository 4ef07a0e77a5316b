//! Finds the cases in a tree of folders, and runs the command on them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

/// Where the command runs, so that a case can name a file in `samples/`.
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Glyphs in each row of a font's SVG.
const GLYPHS_PER_ROW: usize = 12;

/// The files of a folder that share a stem: an input, its flags and its expected SVG.
pub struct Case {
    /// The folder and the stem, such as `grey/star`.
    pub name: String,
    pub expected: PathBuf,
    /// The subcommand, then its flags and its input.
    args: Vec<String>,
}

impl Case {
    pub fn all(root: &Path) -> Result<Vec<Self>> {
        let mut stems: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for entry in walkdir::WalkDir::new(root).min_depth(2).max_depth(2).sort_by_file_name() {
            let file = entry?.into_path();
            // This leaves out a folder's own `args`, and hidden files.
            if file.extension().is_some() {
                stems.entry(file.with_extension("")).or_default().push(file);
            }
        }
        stems.iter().map(|(stem, files)| Self::new(root, stem, files)).collect()
    }

    fn new(root: &Path, stem: &Path, files: &[PathBuf]) -> Result<Self> {
        let shared = stem.with_file_name("args");
        let mut args = if shared.exists() { words(&shared)? } else { vec!["trace".into()] };
        for file in files {
            match file.extension().and_then(|extension| extension.to_str()) {
                Some("svg") => {}
                Some("args") => args.extend(words(file)?),
                _ => args.push(file.display().to_string()),
            }
        }
        let name = stem.strip_prefix(root)?.display().to_string().replace('\\', "/");
        Ok(Self { name, expected: stem.with_extension("svg"), args })
    }

    pub fn is_font(&self) -> bool {
        self.args[0] == "font"
    }

    /// The image that is traced, if the case traces one.
    pub fn image(&self) -> Option<image::RgbaImage> {
        let mut images = self.args.iter().flat_map(|arg| image::open(Path::new(ROOT).join(arg)));
        images.next().filter(|_| self.args[0] == "trace").map(|image| image.into_rgba8())
    }

    /// The SVG that the command writes, with `more` flags. A font's glyphs are set out in rows.
    pub fn run(&self, more: &[&str]) -> Result<String> {
        let folder = tempfile::tempdir()?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_punchcut"));
        command.current_dir(ROOT).args(&self.args).args(more);
        match self.is_font() {
            true => command.args(["--format", "svg", "-o"]).arg(folder.path()),
            false => command.args(["-o", "-"]),
        };
        let output = command.output()?;
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{}: {}", output.status, message.trim()).into());
        }
        if self.is_font() {
            glyph_rows(folder.path())
        } else {
            Ok(String::from_utf8(output.stdout)?)
        }
    }
}

fn words(file: &Path) -> Result<Vec<String>> {
    Ok(fs::read_to_string(file)?.split_whitespace().map(String::from).collect())
}

/// One SVG of all those in a folder, in the order of their names, each as wide as its advance.
fn glyph_rows(folder: &Path) -> Result<String> {
    let files = walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name();
    let (mut body, mut x, mut y) = (String::new(), 0.0, 0.0);
    let (mut width, mut height) = (0.0_f64, 0.0_f64);
    for (index, file) in files.into_iter().enumerate() {
        if index % GLYPHS_PER_ROW == 0 {
            (x, y) = (0.0, height);
        }
        let text = fs::read_to_string(file?.path())?;
        let document = roxmltree::Document::parse(&text)?;
        let glyph = document.root_element();
        for element in glyph.children().filter(|child| child.is_element()) {
            writeln!(body, "<g transform=\"translate({x} {y})\">{}</g>", &text[element.range()])?;
        }
        let cell: svgtypes::ViewBox = glyph.attribute("viewBox").ok_or("no viewBox")?.parse()?;
        x += cell.w;
        (width, height) = (width.max(x), height.max(y + cell.h));
    }
    let root = format!("xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\"");
    Ok(format!("<svg {root}>\n{body}</svg>\n"))
}
