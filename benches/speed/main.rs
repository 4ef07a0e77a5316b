//! Times the command beside potrace, and on hard images of two sizes. It needs potrace and GNU time.
//!
//!     cargo bench --bench speed [-- jobs|growth|a0|cancel]

mod cancel;
#[path = "../../tests/common/mod.rs"]
mod common;
mod inputs;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use punchcut::kurbo::Point;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Runs of each job, of which the median counts.
const RUNS: usize = 5;

/// What one run of a program takes.
#[derive(Clone, Copy)]
struct Cost {
    /// Seconds by the clock.
    wall: f64,
    /// Seconds of all cores together, in the program and in the system.
    processor: f64,
    /// The peak, in MiB.
    memory: f64,
}

impl Cost {
    /// The median of each figure.
    fn median(runs: &[Self]) -> Self {
        let median = |figure: fn(&Self) -> f64| {
            let mut values: Vec<f64> = runs.iter().map(figure).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        Self {
            wall: median(|run| run.wall),
            processor: median(|run| run.processor),
            memory: median(|run| run.memory),
        }
    }
}

fn main() -> Result<()> {
    let only = std::env::args().nth(1).filter(|argument| argument != "--bench");
    let wanted = |part: &str| only.as_ref().is_none_or(|only| only == part);
    let folder = tempfile::tempdir()?;
    if wanted("jobs") {
        jobs(folder.path())?;
    }
    if wanted("growth") {
        growth(folder.path())?;
    }
    if wanted("a0") {
        let (page, file) = (inputs::page(), folder.path().join("a0.pbm"));
        // The slant makes each copy of a letter differ, so that none can share another's fit.
        let is_ink = |x: usize, y: usize| {
            page.at((x + y / 37) % page.width, (y + x / 41) % page.height) >= 0.5
        };
        inputs::pbm(&file, [19_866, 28_087], is_ink)?;
        let Cost { wall, memory, .. } = ours(&[file], &folder.path().join("a0.svg"))?;
        println!("an A0 sheet of text at 600 dpi: {wall:.1} s, {memory:.0} MiB");
    }
    if wanted("cancel") {
        job_files(folder.path())?;
        cancel::report(folder.path())?;
    }
    Ok(())
}

/// Writes the images of each job, and gives its name and files.
fn job_files(folder: &Path) -> Result<[(&'static str, Vec<PathBuf>); 5]> {
    let [page, grey, drawing, photo] =
        ["page.pbm", "type.pgm", "drawing.pgm", "photo.ppm"].map(|name| folder.join(name));
    let text = inputs::page();
    inputs::pbm(&page, [text.width, text.height], |x, y| text.at(x, y) >= 0.5)?;
    inputs::pgm(&grey, &text.reduced(2))?;
    inputs::pgm(&drawing, &inputs::drawing())?;
    inputs::photo(&photo)?;
    let mut letters = Vec::new();
    for (k, letter) in inputs::letters().iter().enumerate() {
        letters.push(folder.join(format!("{k}.pgm")));
        inputs::pgm(&letters[k], letter)?;
    }
    Ok([
        ("page", vec![page]),
        ("type", vec![grey]),
        ("drawing", vec![drawing]),
        ("photo", vec![photo]),
        ("glyphs", letters),
    ])
}

fn jobs(folder: &Path) -> Result<()> {
    println!("          punchcut               potrace                ratio");
    println!("job       wall s  cpu s    MiB   wall s  cpu s    MiB    wall    cpu");
    for (name, files) in job_files(folder)? {
        let (mut our_runs, mut their_runs) = (Vec::new(), Vec::new());
        for run in 0..RUNS {
            let ending = if files.len() == 1 { ".svg" } else { "/" };
            our_runs.push(ours(&files, &folder.join(format!("{name}{run}{ending}")))?);
            their_runs.push(cost(timed("potrace").arg("-s").args(&files))?);
        }
        let [our, their] = [our_runs, their_runs].map(|runs| Cost::median(&runs));
        let [left, right] = [our, their]
            .map(|cost| format!("{:8.3} {:6.2} {:6.0}", cost.wall, cost.processor, cost.memory));
        let (wall, processor) = (our.wall / their.wall, our.processor / their.processor);
        println!("{name:7} {left} {right} {wall:7.2} {processor:6.2}");
    }
    Ok(())
}

fn growth(folder: &Path) -> Result<()> {
    println!("pattern        0.4 Mpx: s   MiB   4 Mpx: s   MiB  ratio");
    for (name, is_ink) in inputs::PATTERNS {
        let (file, mut rng) = (folder.join("pattern.pbm"), fastrand::Rng::with_seed(4));
        let mut costs = Vec::new();
        for side in [632, 2000] {
            let from_middle = |k: usize| k as f64 - (side / 2) as f64;
            inputs::pbm(&file, [side; 2], |x, y| {
                is_ink(Point::new(from_middle(x), from_middle(y)), &mut rng)
            })?;
            costs.push(ours(std::slice::from_ref(&file), &folder.join("pattern.svg"))?);
        }
        let columns: String =
            costs.iter().map(|cost| format!("{:11.2} {:5.0}", cost.wall, cost.memory)).collect();
        println!("{name:14}{columns} {:6.1}", costs[1].wall / costs[0].wall);
    }
    let file = folder.join("dithered.pbm");
    inputs::dithered_page(&file)?;
    let Cost { wall, processor, memory } = ours(&[file], &folder.join("dithered.svg"))?;
    println!(
        "a dithered A4 page at 600 dpi: {wall:.1} s, {processor:.1} s of cpu, {memory:.0} MiB"
    );
    Ok(())
}

fn ours(files: &[PathBuf], output: &Path) -> Result<Cost> {
    cost(timed(env!("CARGO_BIN_EXE_punchcut")).arg("trace").args(files).arg("-o").arg(output))
}

/// A program under GNU time, which reports its user and system seconds and its peak memory in KiB.
fn timed(program: &str) -> Command {
    let mut command = Command::new("time");
    command.args(["-f", "%U %S %M", program]);
    command
}

fn cost(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let output = command.output().map_err(|error| format!("GNU time: {error}"))?;
    let (wall, messages) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    if !output.status.success() {
        return Err(messages.into());
    }
    let mut figures = messages.lines().last().unwrap_or_default().split(' ');
    let mut next = || figures.next().unwrap_or_default().parse::<f64>();
    Ok(Cost { wall, processor: next()? + next()?, memory: next()? / 1024.0 })
}
