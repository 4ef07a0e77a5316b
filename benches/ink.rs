//! Spoils pages of known ink, traces them, and says how much of the result is that ink.
//! `docs/quality.md` explains the columns.
//!
//!     cargo bench --bench ink [-- FIRST_SEED]

#[path = "../tests/common/mod.rs"]
mod common;

use std::num::ParseIntError;

use common::pages::{Page, SPOILS, Spoil};
use rayon::prelude::*;

/// Pages for each row.
const PAGES: u64 = 24;

fn main() -> Result<(), ParseIntError> {
    let seed = std::env::args().skip(1).find(|word| word != "--bench");
    let first: u64 = seed.map_or(Ok(0), |seed| seed.parse())?;
    let alone = SPOILS.chunks(1).map(|spoils| (format!("{:?}", spoils[0]), spoils));
    let rows = [("None".into(), &[] as &[Spoil])].into_iter().chain(alone);
    println!("{:12}{:>10}{:>10}{:>10}", "", "found", "worst", "contours");
    for (name, spoils) in rows.chain([("All".into(), &SPOILS[..])]) {
        let score = |k: u64| {
            let page = Page::new(first.wrapping_add(k), spoils);
            page.score(&common::outline(&page.image))
        };
        let (found, contours): (Vec<f64>, Vec<f64>) = (0..PAGES).into_par_iter().map(score).unzip();
        let mean = |values: &[f64]| values.iter().sum::<f64>() / PAGES as f64;
        let worst = found.iter().copied().fold(1.0, f64::min);
        println!("{name:12}{:10.3}{worst:10.3}{:10.3}", mean(&found), mean(&contours));
    }
    Ok(())
}
