//! Refits the tracer's cost model to the corpus in `corpus.txt`. `docs/tuning.md` has the method.
//!
//!     cargo run --release --features tune --example tune -- fit

#[path = "../../tests/common/mod.rs"]
mod common;
mod corpus;
mod distance;
mod objective;
mod search;
mod shapes;
mod table;

use std::error::Error;
use std::path::PathBuf;

use clap::{Parser, Subcommand};
use corpus::Corpus;
use objective::{Figures, Objective};
use table::Table;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Refits the tracer's cost model.
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    task: Task,
    /// The folder under which the corpus's typefaces are.
    #[arg(long, global = true, default_value = "/usr/share/fonts")]
    fonts: PathBuf,
    /// Figures to beat, saved by `measure`. The default is those of the presets.
    #[arg(long, global = true)]
    reference: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Task {
    /// Prints the figures of the presets.
    Measure {
        /// Saves them too, as a reference for after a change to the code.
        #[arg(long)]
        save: Option<PathBuf>,
    },
    /// Searches from the presets, and rewrites them if it finds better.
    Fit {
        /// Times that the corpus is traced thrice.
        #[arg(long, default_value_t = 40)]
        rounds: u32,
    },
    /// Prints what each trial does to the objective. A term that does nothing at zero can go.
    Try {
        /// Rows with other values, such as `knots.kink=0` or `knots.tip=0.5,0.6+knots.notch=1`.
        #[arg(required = true)]
        trials: Vec<String>,
    },
}

fn main() -> Result<()> {
    let Arguments { task, fonts, reference } = Arguments::parse();
    let reference = reference.map(|path| Figures::read(&path)).transpose()?;
    let (corpus, presets) = (Corpus::draw(&fonts)?, Table::of_presets());
    let figures = Figures::of(&corpus, &presets);
    let objective = Objective::new(&corpus, reference.unwrap_or_else(|| figures.clone()))?;
    let before = objective.value(&figures);
    match task {
        Task::Measure { save } => {
            objective.print(&figures);
            save.map_or(Ok(()), |path| figures.write(&path))?;
        }
        Task::Fit { rounds } => {
            let found = search::fit(&corpus, &objective, presets, rounds);
            let figures = Figures::of(&corpus, &found);
            objective.print(&figures);
            if objective.value(&figures) < before {
                found.write()?;
            } else {
                println!("That is no better, so the presets stay.");
            }
        }
        Task::Try { trials } => {
            let tables: Result<Vec<Table>> = trials.iter().map(|text| presets.with(text)).collect();
            for (trial, table) in trials.iter().zip(tables?) {
                let tried = Figures::of_change(&corpus, &table, (&presets, &figures));
                let change = objective.value(&tried) - before;
                println!(
                    "{change:+7.2}  {trial}\n         {}",
                    objective.extremes(&figures, &tried)
                );
            }
        }
    }
    Ok(())
}
