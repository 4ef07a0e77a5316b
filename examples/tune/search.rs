//! Lowers the objective by simultaneous perturbation.
//!
//! The objective jumps wherever a knot changes, so it has no slope of its own. Each specimen is
//! traced with a random few of the values raised or lowered, and again with the opposite changes.
//! Over thousands of specimens the differences give each value's slope, and how sure that is.

use punchcut::ImageKind;
use punchcut::tuning::ROWS;
use rayon::prelude::*;

use crate::corpus::{Corpus, Specimen};
use crate::objective::{Figures, Objective, sums};
use crate::table::Table;

/// The change in a value's logarithm by which it is tried.
const PERTURBATION: f64 = 0.14;

/// The share of the values that are changed at a time.
const SHARE: f64 = 0.2;

/// The first step for a slope of one standard error, in perturbations. Steps shrink to a third.
const RATE: f64 = 0.2;

/// The standard errors of a slope at which its step stops growing.
const SURE: f64 = 3.0;

/// Specimens of each kind on which a row is tested for any effect.
const PROBES: usize = 60;

/// The rows that decide which marks there are, and how a hand differs from type. Their worth shows on
/// shadows, specks and ragged pen lines, which the corpus has too few of, so the search leaves them.
const HELD: [&str; 4] = ["sampling.ridge", "sampling.valley", "segments.facet", "knots.freehand"];

const KINDS: [ImageKind; 3] = [ImageKind::Render, ImageKind::Bilevel, ImageKind::Scan];

/// The mean of the last third of the tables that a search of so many rounds passes.
pub fn fit(corpus: &Corpus, objective: &Objective, mut table: Table, rounds: u32) -> Table {
    let live = KINDS.map(|kind| live_rows(corpus, &table, kind));
    let mut late = vec![table.clone()];
    for round in 0..rounds {
        let figures = Figures::of(corpus, &table);
        println!("round {round}: {:+.2}", objective.value(&figures));
        let linear = objective.linear(&figures);
        let probe = |(number, specimen): (usize, &Specimen)| {
            let mut rng = fastrand::Rng::with_seed(u64::from(round) << 32 | number as u64);
            let kind = specimen.ink.kind();
            let rows =
                KINDS.iter().zip(&live).filter(|pair| *pair.0 == kind).flat_map(|pair| pair.1);
            let change = |&row: &usize| {
                let sign = if rng.bool() { 1.0 } else { -1.0 };
                (rng.f64() < SHARE).then(|| (row, table.column(row, kind), sign))
            };
            let changes: Vec<(usize, usize, f64)> = rows.filter_map(change).collect();
            let [up, down] = [PERTURBATION, -PERTURBATION].map(|by| {
                let mut tried = table.clone();
                for &(row, column, sign) in &changes {
                    tried.0[row][column] *= (sign * by).exp();
                }
                linear(specimen.set, &sums(specimen, tried.trial()))
            });
            (changes, up - down)
        };
        let probes: Vec<_> = corpus.specimens.par_iter().enumerate().map(probe).collect();
        let rate = RATE * (1.0 - 2.0 / 3.0 * f64::from(round) / f64::from(rounds));
        step(&mut table, &probes, rate);
        if 3 * round < 2 * rounds {
            late.clear();
        }
        late.push(table.clone());
    }
    for (row, values) in table.0.iter_mut().enumerate() {
        for (column, value) in values.iter_mut().enumerate() {
            *value = late.iter().map(|one| one.0[row][column]).sum::<f64>() / late.len() as f64;
        }
    }
    table.rounded()
}

/// The rows, columns and signs of the values that were changed, and the difference that it made.
type Probe = (Vec<(usize, usize, f64)>, f64);

/// Moves each value down its slope, by how sure that is.
fn step(table: &mut Table, probes: &[Probe], rate: f64) {
    let mut moments = vec![[[0.0; 2]; 3]; table.0.len()];
    for (changes, difference) in probes {
        for &(row, column, sign) in changes {
            let [sum, squares] = &mut moments[row][column];
            (*sum, *squares) = (*sum + sign * difference, *squares + difference * difference);
        }
    }
    for (values, moments) in table.0.iter_mut().zip(moments) {
        for (value, [sum, squares]) in values.iter_mut().zip(moments) {
            let errors = sum / squares.sqrt().max(f64::MIN_POSITIVE);
            *value *= (-rate * PERTURBATION * errors.clamp(-SURE, SURE)).exp();
        }
    }
}

/// The rows that have any effect on a kind of image. The others would only drift.
fn live_rows(corpus: &Corpus, table: &Table, kind: ImageKind) -> Vec<usize> {
    let own: Vec<&Specimen> =
        corpus.specimens.iter().filter(|one| one.ink.kind() == kind).collect();
    let probes: Vec<_> = own.iter().step_by(own.len() / PROBES + 1).collect();
    let before: Vec<_> = probes.iter().map(|one| one.ink.trace(table.trial())).collect();
    let is_live = |&row: &usize| {
        let mut tried = table.clone();
        tried.0[row][table.column(row, kind)] *= (3.0 * PERTURBATION).exp();
        let trial = tried.trial();
        probes.iter().zip(&before).any(|(one, before)| one.ink.trace(trial) != *before)
    };
    (0..table.0.len())
        .into_par_iter()
        .filter(|&row| !HELD.contains(&ROWS[row].0))
        .filter(is_live)
        .collect()
}
