//! What the tuner lowers: each figure of each set, against a reference.
//!
//! A figure's change is counted as a share of the room that it has to improve. The objective is the
//! mean of a convex function of those shares, so that a gain in one figure does not pay for an equal
//! loss in another.

use std::path::Path;

use punchcut::tuning::Trial;
use rayon::prelude::*;

use crate::Result;
use crate::common::measure::Score;
use crate::corpus::{Corpus, Specimen};
use crate::distance::distance;
use crate::table::Table;

/// The figures of `docs/quality.md`, and the candidate knots for each drawn node, which stand for
/// the time taken.
const COLUMNS: [&str; 8] =
    ["mean", "worst", "segments", "corners", "kinks", "lines", "topology", "work"];

/// A figure that is worse by one part in this many of its room weighs e times as much.
const AVERSION: f64 = 35.0;

/// The most that a figure weighs, against one that is unchanged.
const MOST_WEIGHT: f64 = 15.0;

/// For each column, a sum and the count by which it is divided.
pub type Sums = [[f64; 2]; COLUMNS.len()];

/// Traces and scores one specimen.
pub fn sums(specimen: &Specimen, trial: Trial) -> Sums {
    let (path, candidates) = specimen.ink.trace(trial);
    let (traced, mut score) = (specimen.scale * path, Score::default());
    // What has vanished is as far off as anything that is traced badly.
    let (mean, worst) = if traced.segments().count() == 0 {
        (1.0, 4.0)
    } else {
        distance(&specimen.drawn, &traced)
    };
    // One lost stroke must not outweigh a hundred glyphs.
    score.add_measured(&specimen.drawn, &traced, (mean.min(1.0), worst.min(4.0)));
    let sums = score.sums();
    std::array::from_fn(|k| sums.get(k).copied().unwrap_or([candidates as f64, sums[2][1]]))
}

/// The figures of each set of a corpus.
#[derive(Clone)]
pub struct Figures {
    sets: Vec<Sums>,
    /// The sums of each specimen, unless the figures were read from a file.
    specimens: Vec<Sums>,
}

impl Figures {
    pub fn of(corpus: &Corpus, table: &Table) -> Self {
        let trial = table.trial();
        Self::pooled(corpus, corpus.specimens.par_iter().map(|one| sums(one, trial)).collect())
    }

    /// The same, but quicker where a table agrees with one whose figures are `known`.
    pub fn of_change(corpus: &Corpus, table: &Table, (old, known): (&Table, &Self)) -> Self {
        let (trial, all) = (table.trial(), corpus.specimens.par_iter().zip(&known.specimens));
        let anew = |(one, known): (&Specimen, &Sums)| {
            if table.agrees(old, one.ink.kind()) { *known } else { sums(one, trial) }
        };
        Self::pooled(corpus, all.map(anew).collect())
    }

    fn pooled(corpus: &Corpus, specimens: Vec<Sums>) -> Self {
        let mut sets = vec![Sums::default(); corpus.sets.len()];
        for (specimen, own) in corpus.specimens.iter().zip(&specimens) {
            let totals = sets[specimen.set].as_flattened_mut();
            totals.iter_mut().zip(own.as_flattened()).for_each(|(total, part)| *total += part);
        }
        Self { sets, specimens }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let sets = serde_json::from_slice(&text);
        let sets = sets.map_err(|error| format!("{}: {error}", path.display()))?;
        Ok(Self { sets, specimens: Vec::new() })
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        Ok(std::fs::write(path, serde_json::to_vec(&self.sets)?)?)
    }

    fn get(&self, (set, column): Cell) -> f64 {
        let [sum, count] = self.sets[set][column];
        sum / count.max(1.0)
    }
}

/// A set and a column.
type Cell = (usize, usize);

pub struct Objective<'a> {
    sets: &'a [String],
    reference: Figures,
}

impl<'a> Objective<'a> {
    pub fn new(corpus: &'a Corpus, reference: Figures) -> Result<Self> {
        if reference.sets.len() != corpus.sets.len() {
            return Err("the reference is of another corpus".into());
        }
        Ok(Self { sets: &corpus.sets, reference })
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.sets.len()).flat_map(|set| (0..COLUMNS.len()).map(move |column| (set, column)))
    }

    /// The change in a figure that counts as 1: negative if more is better. The floors keep a figure
    /// that is nearly perfect from magnifying its noise.
    fn room(&self, cell: Cell) -> f64 {
        let figure = self.reference.get(cell);
        // The few shapes guard against harm, and the glyphs decide.
        let shapes = if self.sets[cell.0].ends_with("-shapes") { 2.0 } else { 1.0 };
        shapes
            * match COLUMNS[cell.1] {
                "mean" => 0.5 * figure + 0.001,
                "worst" => figure + 0.01,
                "segments" => 0.5 * figure,
                "corners" | "lines" => figure - 1.04,
                "kinks" => 1.5 * figure + 0.2,
                "topology" => figure - 1.15,
                _ => 2.0 * figure,
            }
    }

    /// How much worse a figure is than the reference, as a share of its room.
    fn loss(&self, figures: &Figures, cell: Cell) -> f64 {
        (figures.get(cell) - self.reference.get(cell)) / self.room(cell)
    }

    /// About the mean loss, in percent. It is 0 for the reference.
    pub fn value(&self, figures: &Figures) -> f64 {
        let convex = |cell| {
            let (loss, knee) = (AVERSION * self.loss(figures, cell), MOST_WEIGHT.ln());
            (loss.min(knee).exp_m1() + MOST_WEIGHT * (loss - knee).max(0.0)) / AVERSION
        };
        100.0 * self.cells().map(convex).sum::<f64>() / self.cells().count() as f64
    }

    /// The objective to first order about some figures, as a function of one specimen's sums.
    pub fn linear<'b>(&'b self, at: &'b Figures) -> impl Fn(usize, &Sums) -> f64 + 'b {
        move |set, sums| {
            let term = |column: usize| {
                let weight = (AVERSION * self.loss(at, (set, column))).exp().min(MOST_WEIGHT);
                weight * sums[column][0]
                    / at.sets[set][column][1].max(1.0)
                    / self.room((set, column))
            };
            (0..COLUMNS.len()).map(term).sum()
        }
    }

    /// Names the figures that a change has helped and harmed most, with their losses in percent.
    pub fn extremes(&self, before: &Figures, after: &Figures) -> String {
        let harm = |cell: &Cell| 100.0 * (self.loss(after, *cell) - self.loss(before, *cell));
        let mut cells: Vec<Cell> = self.cells().collect();
        cells.sort_by(|a, b| harm(a).total_cmp(&harm(b)));
        let name =
            |cell: &Cell| format!("{} {} {:+.0}", self.sets[cell.0], COLUMNS[cell.1], harm(cell));
        let ends = cells.iter().take(3).chain(cells.iter().rev().take(3).rev());
        ends.map(name).collect::<Vec<_>>().join(", ")
    }

    /// Prints the figures, each with its loss in percent.
    pub fn print(&self, figures: &Figures) {
        println!("{:16}{}", "", COLUMNS.map(|column| format!("{column:>9}    ")).concat());
        for (set, name) in self.sets.iter().enumerate() {
            let entry = |column: usize| {
                let loss = 100.0 * self.loss(figures, (set, column));
                format!("{:9.4}{loss:+4.0}", figures.get((set, column)))
            };
            println!("{name:16}{}", (0..COLUMNS.len()).map(entry).collect::<String>());
        }
        println!("objective {:+.2}", self.value(figures));
    }
}
