//! Which fonts a run writes, from which inputs and under which names. All is settled, and clashes
//! refused, before any is written.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::args::FontArgs;
use super::inputs::{Content, Input, Reader, Survey};
use super::scans;
use crate::cli::batch;
use crate::cli::files::{self, is_stdio};
use crate::error::{Error, Result};
use crate::flags::font::FORMATS;
use crate::flags::values::name_of;
use crate::font::{self, FontFormat};

/// Files that a warning names; the rest are counted.
const NAMED: usize = 3;

pub(super) struct FontPlan {
    pub jobs: Vec<FontJob>,
    pub reader: Reader,
    pub format: FontFormat,
    /// Whether each font gets a file of its own, and a failure does not end the run.
    pub is_batch: bool,
    pub warnings: Vec<String>,
}

/// One font to write.
pub(super) struct FontJob {
    /// One input, or one for each size of a face, the largest first.
    pub inputs: Vec<Input>,
    pub output: PathBuf,
    pub size_in_name: bool,
}

impl FontJob {
    fn new(mut inputs: Vec<Input>, args: &FontArgs) -> Self {
        inputs
            .sort_by_key(|input| std::cmp::Reverse(input.content.as_ref().ok().map(largest_size)));
        Self { inputs, output: PathBuf::new(), size_in_name: args.flags.names.size_in_name }
    }

    /// The input that stands for the job in messages.
    pub fn input(&self) -> &Path {
        &self.inputs[0].path
    }

    fn content(&self) -> Option<&Content> {
        self.inputs[0].content.as_ref().ok()
    }
}

pub(super) fn make(args: &FontArgs) -> Result<FontPlan> {
    batch::refuse_stdin(&args.inputs)?;
    let piped = is_stdio(&args.inputs[0]).then_some(Path::new("-"));
    let named = args.output.as_deref().or(piped);
    // A UFO is a folder, but one font.
    let by_name = named.and_then(|path| FontFormat::from_path(path).ok());
    let by_name = by_name.filter(|&format| format != FontFormat::SvgFolder);
    let all_sizes = args.flags.wants_all_sizes(args.flags.format.or(by_name));
    let reader = reader(args, all_sizes)?;
    let Survey { fonts, others, is_batch } = reader.survey(&args.inputs);
    if fonts.is_empty() {
        return Err(Error::input("no bitmap fonts found"));
    }

    let is_folder = |path: &&Path| is_batch && by_name.is_none() && batch::is_folder(path, true);
    let (folder, file) = (named.filter(is_folder), named.filter(|path| !is_folder(path)));
    let format = match (args.flags.format, file) {
        (Some(format), _) => format,
        (None, Some(path)) if !is_stdio(path) => FontFormat::from_path(path)?,
        _ => FontFormat::Ttf,
    };
    format.check_strikes(all_sizes)?;
    let mut warnings = Vec::from_iter(passed_over(&others));
    let jobs = match file {
        Some(path) if fonts.len() > 1 && !all_sizes => {
            let cause = "several fonts need a folder to go to, and this is one file; --strikes \
                         makes one font of several sizes";
            return Err(Error::option(cause).in_file(path));
        }
        Some(path) => vec![FontJob { output: path.to_owned(), ..FontJob::new(fonts, args) }],
        None => {
            let joins_sizes = all_sizes && !args.flags.names.size_in_name;
            let faces = group(fonts, joins_sizes, &mut warnings);
            let mut jobs: Vec<_> = faces.into_iter().map(|face| FontJob::new(face, args)).collect();
            name_files(&mut jobs, folder, format);
            name_fonts(&mut jobs, &mut warnings);
            jobs
        }
    };
    check_outputs(args, &reader, &jobs, format)?;
    Ok(FontPlan { jobs, reader, format, is_batch: is_batch && file.is_none(), warnings })
}

fn reader(args: &FontArgs, all_sizes: bool) -> Result<Reader> {
    let text = args.flags.scans.text.as_deref();
    if text.is_some_and(is_stdio) && is_stdio(&args.inputs[0]) {
        return Err(Error::option("only one of the page and its text can be standard input"));
    }
    let options = args.flags.read_options(text.map(scans::read_text).transpose()?, all_sizes)?;
    if !options.reads_scans() {
        return Ok(Reader { options, all_sizes, scans: Vec::new() });
    }
    Ok(Reader { options, all_sizes, scans: scans::list(&args.inputs, args.report.quiet)? })
}

fn largest_size(content: &Content) -> u32 {
    content.sizes[content.sizes.len() - 1]
}

/// A warning that names the first few files that are no fonts.
fn passed_over(others: &[Error]) -> Option<String> {
    let paths = others.iter().filter_map(Error::path).map(|path| path.display().to_string());
    let first = paths.take(NAMED).collect::<Vec<_>>().join(", ");
    match others {
        [] => None,
        [only] => Some(format!("skipped {only}")),
        _ if others.len() <= NAMED => Some(format!("skipped {first}: not bitmap fonts")),
        _ => Some(format!("skipped {first} and {} more: not bitmap fonts", others.len() - NAMED)),
    }
}

/// The inputs of each font to write. With `joins_sizes`, those of one face go together, unless two
/// have the same size and so leave in doubt which belong together.
fn group(inputs: Vec<Input>, joins_sizes: bool, warnings: &mut Vec<String>) -> Vec<Vec<Input>> {
    let face_of = |input: &Input| {
        input.content.as_ref().ok().filter(|_| joins_sizes).map(|font| font.names.full.clone())
    };
    let (mut seen, mut doubtful) = (HashSet::new(), HashSet::new());
    for input in &inputs {
        let (Some(face), Ok(content)) = (face_of(input), &input.content) else { continue };
        let is_repeat = content.sizes.iter().any(|&size| !seen.insert((face.clone(), size)));
        if is_repeat && doubtful.insert(face.clone()) {
            warnings.push(format!(
                "{}: another file has {face} at the same size, so its files stay apart; to join \
                 them, name one for each size",
                input.path.display()
            ));
        }
    }
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for input in inputs {
        let place = match face_of(&input).filter(|face| !doubtful.contains(face)) {
            Some(face) => *places.entry(face).or_insert(groups.len()),
            None => groups.len(),
        };
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(input);
    }
    groups
}

/// Names each output after its input, or after its face if it has several inputs. Names that clash
/// gain their size, and if that does not tell them apart, keep the input's extension instead.
fn name_files(jobs: &mut [FontJob], folder: Option<&Path>, format: FontFormat) {
    let ending = match format {
        FontFormat::SvgFolder => "-svg".into(),
        _ => format!(".{}", name_of(FORMATS, format)),
    };
    let choices = |job: &FontJob| {
        let Input { path, name, .. } = &job.inputs[0];
        let stem = match job.content() {
            Some(content) if job.inputs.len() > 1 => content.names.postscript.clone(),
            _ => font::file_stem(path),
        };
        let sized = format!("{stem}-{}", job.content().map_or(0, largest_size));
        let whole = name.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let place = |stem: String| match folder {
            Some(folder) if name.file_name().is_none() => folder.join(stem + &ending),
            Some(folder) => folder.join(name).with_file_name(stem + &ending),
            None => path.with_file_name(stem + &ending),
        };
        [stem, sized, whole].map(place)
    };
    let choices: Vec<_> = jobs.iter().map(choices).collect();
    // Folded, so that the names are the same on a file system that ignores case.
    let key = |path: &Path| path.to_string_lossy().to_lowercase();
    let (mut plain_uses, mut all_uses) = (HashMap::new(), HashMap::new());
    for (_, [plain, sized, _]) in
        jobs.iter().zip(&choices).filter(|(job, _)| job.content().is_some())
    {
        *plain_uses.entry(key(plain)).or_insert(0) += 1;
        *all_uses.entry(key(plain)).or_insert(0) += 1;
        *all_uses.entry(key(sized)).or_insert(0) += 1;
    }
    for (job, [plain, sized, whole]) in jobs.iter_mut().zip(choices) {
        job.output = match (plain_uses.get(&key(&plain)), all_uses.get(&key(&sized))) {
            (None | Some(1), _) => plain,
            (_, Some(1)) => sized,
            _ => whole,
        };
    }
}

/// Puts the size in the name of each family that has one style at several sizes. All its styles
/// gain it, so that those of one size still link up.
fn name_fonts(jobs: &mut [FontJob], warnings: &mut Vec<String>) {
    let (mut sizes, mut owners) = (HashMap::new(), HashMap::new());
    let mut families = HashSet::new();
    for (job, content) in jobs.iter().filter_map(|job| Some((job, job.content()?))) {
        let (names, size) = (&content.names, largest_size(content));
        let name = names.postscript.to_lowercase();
        if *sizes.entry(name.clone()).or_insert(size) != size {
            families.insert(family_key(content));
        }
        let owner = *owners.entry((name, size)).or_insert(job.input());
        if owner != job.input() {
            warnings.push(format!(
                "{}: {} is also {} at {size} px, so only one can be installed; --family renames a \
                 font",
                job.input().display(),
                owner.display(),
                names.full
            ));
        }
    }
    for job in jobs {
        job.size_in_name |= job.content().is_some_and(|font| families.contains(&family_key(font)));
    }
}

/// A family's name as systems compare it: without case, blanks or punctuation.
fn family_key(content: &Content) -> String {
    content.names.family.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// Refuses outputs that would land on an input or on each other.
fn check_outputs(
    args: &FontArgs,
    reader: &Reader,
    jobs: &[FontJob],
    format: FontFormat,
) -> Result<()> {
    let proof = args.report.proof.as_deref();
    if proof.is_some() && jobs.len() > 1 {
        return Err(Error::option("--proof shows one font, and this is a batch of several"));
    }
    let written = || jobs.iter().filter(|job| job.content().is_some());
    let outputs = || written().map(|job| &*job.output).chain(proof);
    if outputs().filter(|path| is_stdio(path)).count() + usize::from(args.report.json) > 1 {
        return Err(Error::option(
            "only one of the font, the proof and the JSON can go to standard output",
        ));
    }
    if is_stdio(&jobs[0].output) && matches!(format, FontFormat::Ufo | FontFormat::SvgFolder) {
        return Err(Error::option("a folder cannot go to standard output; name one with -o"));
    }
    batch::refuse_clashes(written().map(|job| (&*job.output, job.input())), proof)?;
    let inputs = jobs.iter().flat_map(|job| &job.inputs).map(|input| &*input.path);
    let scans = reader.scans.iter().chain(&args.flags.scans.text).map(PathBuf::as_path);
    files::refuse_overwrite(inputs.chain(scans), outputs())
}
