//! From points to the curve that the flags ask for.

use std::path::Path;

use kurbo::{BezPath, Point, Vec2};
use serde_json::{Value, json};

use super::methods::{self, MethodOutcome};
use super::report;
use crate::curve::{self, Columns, OrderOptions, Points};
use crate::error::{Error, ErrorKind, Result};
use crate::export::plot;
use crate::flags::{FitFlags, Flags};

/// A fitted curve, and the points that it follows.
pub struct FitOutcome {
    /// In the order of the curve.
    pub(crate) points: Vec<Point>,
    pub(crate) outcome: MethodOutcome,
    method: String,
    /// Points that lie inside the outline of unordered ones.
    left_out: usize,
}

impl FitOutcome {
    /// Fits the points in a file.
    pub fn of_file(path: &Path, flags: &Flags) -> Result<Self> {
        let flags = parse(flags)?;
        Self::of(Points::open(path, flags.columns())?, &flags).map_err(|error| error.in_file(path))
    }

    /// Fits rows of x and y, followed by dx and dy if the method takes those.
    pub fn of_rows(rows: &[Vec<f64>], flags: &Flags) -> Result<Self> {
        let (flags, mut file) = (parse(flags)?, Points::default());
        for (row, number) in rows.iter().zip(1..) {
            match (flags.columns(), &row[..]) {
                (Columns::Xy, &[_, _]) => {}
                (Columns::XyDxDy, &[_, _, dx, dy]) => file.derivatives.push(Vec2::new(dx, dy)),
                (columns, _) => {
                    let wanted = if columns == Columns::Xy { "x and y" } else { "x, y, dx and dy" };
                    let count = row.len();
                    return Err(Error::input(format!(
                        "point {number} has {count} numbers, not {wanted}"
                    )));
                }
            }
            file.points.push(Point::new(row[0], row[1]));
        }
        Self::of(file, &flags)
    }

    pub(crate) fn of(mut file: Points, flags: &FitFlags) -> Result<Self> {
        // The reader has passed each row, so what is still wrong with a file is where it stops.
        let last_line = file.lines.last().copied();
        let locate = |error: Error| match (error.kind(), last_line) {
            (ErrorKind::InvalidInput, Some(line)) => error.at_line(line),
            _ => error,
        };
        let count = file.points.len();
        let mut rows: Vec<usize> = (0..count).collect();
        if flags.unordered {
            rows = curve::order(&file.points, &OrderOptions { closed: flags.closed })
                .map_err(locate)?;
            file.reorder(&mut rows);
        }
        let outcome = methods::fit(flags, &file, &rows).map_err(locate)?;
        Ok(Self {
            points: file.points,
            outcome,
            method: flags.method.name(),
            left_out: count - rows.len(),
        })
    }

    /// Says which points were left out, if any were.
    pub fn note(&self) -> Option<String> {
        let inside = self.left_out;
        (inside > 0)
            .then(|| format!("the points fill a region; {inside} inside its outline are left out"))
    }

    /// The lines and cubics.
    pub fn path(&self) -> &BezPath {
        &self.outcome.curve.path
    }

    /// The curve as an SVG file.
    pub fn to_svg(&self) -> String {
        plot::curve_svg(&self.outcome.curve)
    }

    /// The fields of `--json`.
    pub fn into_report(self) -> Value {
        let MethodOutcome { curve, fields, .. } = self.outcome;
        let mut json = json!({
            "method": self.method,
            "path": curve.path.to_svg(),
            "segments": curve.segments,
            "rms": curve.rms,
            "max": curve.max,
        });
        report::extend(&mut json, fields());
        json
    }
}

fn parse(flags: &Flags) -> Result<FitFlags> {
    let flags = flags.parse::<FitFlags>()?.0;
    flags.check_method().map(|()| flags)
}
