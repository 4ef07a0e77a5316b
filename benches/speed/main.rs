//! Times the command beside potrace, and on hard images of two sizes. It needs potrace and GNU time.
//!
//!     cargo bench --bench speed [-- jobs|growth|a0]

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

/// Wall seconds, and peak memory in MiB.
type Cost = (f64, f64);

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
        let (seconds, memory) = ours(&[file], &folder.path().join("a0.svg"))?;
        println!("an A0 sheet of text at 600 dpi: {seconds:.1} s, {memory:.0} MiB");
    }
    Ok(())
}

fn jobs(folder: &Path) -> Result<()> {
    let (page, drawing, text) =
        (folder.join("page.pbm"), folder.join("drawing.pgm"), inputs::page());
    inputs::pbm(&page, [text.width, text.height], |x, y| text.at(x, y) >= 0.5)?;
    inputs::pgm(&drawing, &inputs::drawing())?;
    let mut letters = Vec::new();
    for (k, letter) in inputs::letters().iter().enumerate() {
        letters.push(folder.join(format!("{k}.pgm")));
        inputs::pgm(&letters[k], letter)?;
    }
    println!("job       seconds   MiB  potrace   MiB  ratio");
    for (name, files) in [("page", vec![page]), ("drawing", vec![drawing]), ("glyphs", letters)] {
        let (mut our_runs, mut their_runs) = (Vec::new(), Vec::new());
        for run in 0..RUNS {
            let ending = if files.len() == 1 { ".svg" } else { "/" };
            our_runs.push(ours(&files, &folder.join(format!("{name}{run}{ending}")))?);
            their_runs.push(cost(timed("potrace").arg("-s").args(&files))?);
        }
        let [(seconds, memory), (theirs, their_memory)] = [our_runs, their_runs].map(|mut runs| {
            runs.sort_by(|a, b| a.0.total_cmp(&b.0));
            runs[RUNS / 2]
        });
        let ratio = seconds / theirs;
        println!("{name:9} {seconds:7.3} {memory:5.0} {theirs:8.3} {their_memory:5.0} {ratio:6.2}");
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
            costs.iter().map(|(seconds, memory)| format!("{seconds:11.2} {memory:5.0}")).collect();
        println!("{name:14}{columns} {:6.1}", costs[1].0 / costs[0].0);
    }
    Ok(())
}

fn ours(files: &[PathBuf], output: &Path) -> Result<Cost> {
    cost(timed(env!("CARGO_BIN_EXE_punchcut")).arg("trace").args(files).arg("-o").arg(output))
}

/// A program under GNU time, which reports its peak memory.
fn timed(program: &str) -> Command {
    let mut command = Command::new("time");
    command.args(["-f", "%M", program]);
    command
}

fn cost(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let output = command.output().map_err(|error| format!("GNU time: {error}"))?;
    let (seconds, messages) =
        (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    if !output.status.success() {
        return Err(messages.into());
    }
    Ok((seconds, messages.lines().last().unwrap_or_default().parse::<f64>()? / 1024.0))
}
