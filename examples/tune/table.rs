//! The rows of the presets, as the tuner changes them and writes them back.

use std::io::Write;
use std::path::Path;

use punchcut::ImageKind;
use punchcut::tuning::{ROWS, Trial};

use crate::Result;

/// The values of each of [`ROWS`].
#[derive(Clone)]
pub struct Table(pub Vec<Vec<f64>>);

impl Table {
    pub fn of_presets() -> Self {
        Self(ROWS.iter().map(|(_, values)| values.to_vec()).collect())
    }

    pub fn trial(&self) -> Trial {
        Trial::new(&self.0)
    }

    /// The place in a row of the value for a kind of image.
    pub fn column(&self, row: usize, kind: ImageKind) -> usize {
        let order = [ImageKind::Render, ImageKind::Bilevel];
        order.iter().take_while(|&&other| other != kind).count().min(self.0[row].len() - 1)
    }

    /// Whether two tables give a kind of image the same values.
    pub fn agrees(&self, other: &Self, kind: ImageKind) -> bool {
        let value = |table: &Self, row: usize| table.0[row][table.column(row, kind)];
        (0..ROWS.len()).all(|row| value(self, row) == value(other, row))
    }

    /// The table with the rows that a trial such as `a.b=1,2+c.d=3` gives.
    pub fn with(&self, trial: &str) -> Result<Self> {
        let mut table = self.clone();
        for change in trial.split('+') {
            let (name, values) = change.split_once('=').ok_or(format!("{change}: it has no ="))?;
            let row = ROWS.iter().position(|row| row.0 == name);
            let values: std::result::Result<_, _> = values.split(',').map(str::parse).collect();
            table.0[row.ok_or(format!("{name}: there is no such row"))?] =
                values.map_err(|error| format!("{change}: {error}"))?;
        }
        Ok(table)
    }

    /// Rounds each value to three digits, which is more than the corpus tells.
    pub fn rounded(mut self) -> Self {
        for value in self.0.iter_mut().flatten() {
            *value = format!("{value:.2e}").parse().unwrap_or(*value);
        }
        self
    }

    /// Puts the values into the source of the presets.
    pub fn write(&self) -> Result<()> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/fit/model");
        let (path, mut group) = (folder.join("presets.rs"), "");
        let (source, mut file) =
            (std::fs::read_to_string(&path)?, tempfile::NamedTempFile::new_in(folder)?);
        for line in source.lines() {
            let (start, rest) = line.split_once(": ").unwrap_or_default();
            group = if rest.ends_with('{') { start.trim() } else { group };
            match ROWS.iter().position(|row| row.0 == format!("{group}.{}", start.trim())) {
                Some(row) => writeln!(file, "{start}: {:?},", self.0[row])?,
                None => writeln!(file, "{line}")?,
            }
        }
        file.as_file().set_permissions(path.metadata()?.permissions())?;
        file.persist(&path)?;
        println!("Wrote {}.", path.display());
        Ok(())
    }
}
