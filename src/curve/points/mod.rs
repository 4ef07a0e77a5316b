//! Reads a file of points, as people and spreadsheets save it.

mod fields;
mod layout;
mod records;

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use kurbo::{Point, Vec2};

use super::data::{MAX_COORDINATE, check_count};
use crate::error::{Error, Result};
use crate::limits::MAX_POINTS_BYTES;
use layout::{NAMES, RowLayout, not_a_number, quote};
use records::{Delimiter, lines, records};

/// Bytes in a line. A sheet of 16,384 columns at full precision stays under it.
const MAX_LINE_BYTES: usize = 1 << 20;

/// Lines of a title that may start as a row of numbers does.
const MAX_TITLE_LINES: usize = 100;

/// What each row of a points file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Columns {
    /// A point.
    #[default]
    Xy,
    /// A point and the curve's derivative there, as [`hermite`](super::hermite()) takes them.
    XyDxDy,
}

impl Columns {
    fn count(self) -> usize {
        if self == Self::Xy { 2 } else { 4 }
    }
}

/// The rows of a points file.
///
/// Commas, semicolons, tabs, bars or spaces may part the numbers, and the decimal mark may be a
/// point or a comma. A title, a header, blank rows and comments (`#`, `//`, `%`) are passed over.
/// A header that names the columns `x`, `y`, `dx` and `dy` picks them from among others, whose
/// fields may be quoted as in any CSV file. The text is UTF-8, UTF-16 or a code page.
///
/// ```
/// use punchcut::curve::{Columns, Points};
///
/// let file = Points::from_bytes(b"Hull\nx;y\n0;1,5\n2,25;3\n", Columns::Xy)?;
/// assert_eq!(file.points, [(0.0, 1.5).into(), (2.25, 3.0).into()]);
/// # Ok::<(), punchcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// The points, in the file's order.
    pub points: Vec<Point>,
    /// The derivative at each point. It is empty for [`Columns::Xy`].
    pub derivatives: Vec<Vec2>,
    /// The line on which each point's row starts, counted from 1.
    pub lines: Vec<usize>,
}

impl Points {
    /// Reads a file.
    ///
    /// # Errors
    ///
    /// As for [`from_bytes`](Self::from_bytes), and if the file cannot be read.
    pub fn open(path: impl AsRef<Path>, columns: Columns) -> Result<Self> {
        let read = || {
            let file = std::fs::File::open(&path)?;
            check_size(file.metadata()?.len())?;
            let mut bytes = Vec::new();
            file.take(MAX_POINTS_BYTES + 1).read_to_end(&mut bytes)?;
            Self::from_bytes(&bytes, columns)
        };
        read().map_err(|error| error.in_file(&path))
    }

    /// Reads the content of a file.
    ///
    /// # Errors
    ///
    /// With the line, if a row is damaged, a value is not finite, there are under two points, or
    /// the columns or the decimal mark could be read in two ways. Also past the limits of 512 MiB
    /// and 5,000,000 points.
    pub fn from_bytes(bytes: &[u8], columns: Columns) -> Result<Self> {
        check_size(bytes.len() as u64)?;
        let text = decode(bytes)?;
        let (mut last_line, mut plain_rows) = (1, 0);
        for (number, line) in lines(&text) {
            last_line = number;
            // This count may be low, but it refuses most files past the limit in one quick pass.
            plain_rows += usize::from(matches!(line.as_bytes(), [b'0'..=b'9' | b'-', ..]));
            if line.len() > MAX_LINE_BYTES {
                return Err(Error::limit("the line is over the limit of 1 MiB").at_line(number));
            }
        }
        check_count(plain_rows.saturating_sub(MAX_TITLE_LINES))?;
        let Some(layout) = RowLayout::find(records(&text, 1, &Delimiter::ALL), columns)? else {
            let names = NAMES[..columns.count()].join(" ");
            let cause = format!("too few points: no line is a row of numbers {names}");
            return Err(Error::input(cause).at_line(last_line));
        };
        let delimiters = [layout.delimiter];
        let rows = || {
            let records = records(&text, layout.first_line, &delimiters);
            records.filter(|(_, record)| !fields::content(record).is_empty())
        };
        check_count(rows().count())?;
        let picked = rows().map_while(|(number, line)| Some((number, layout.pick(line).ok()?)));
        let mark = decimal_mark(picked, layout.delimiter == Delimiter::Semicolon)?;

        let mut file = Self::default();
        for (number, line) in rows() {
            let values = layout.pick(line).and_then(|picked| values(picked, columns, mark));
            let [x, y, dx, dy] = values.map_err(|error| error.at_line(number))?;
            file.points.push(Point::new(x, y));
            file.derivatives.extend((columns == Columns::XyDxDy).then_some(Vec2::new(dx, dy)));
            file.lines.push(number);
        }
        if file.points.len() < 2 {
            let cause = "too few points: this is the only one, and a curve needs two";
            return Err(Error::input(cause).at_line(layout.first_line));
        }
        Ok(file)
    }

    /// Keeps the given rows, in that order. If their derivatives point the other way, it first
    /// reverses the order.
    pub(crate) fn reorder(&mut self, rows: &mut [usize]) {
        if !self.derivatives.is_empty() {
            let agrees = |pair: &&[usize]| {
                self.derivatives[pair[0]].dot(self.points[pair[1]] - self.points[pair[0]]) >= 0.0
            };
            if 2 * rows.windows(2).filter(agrees).count() < rows.len() - 1 {
                rows.reverse();
            }
            self.derivatives = rows.iter().map(|&row| self.derivatives[row]).collect();
        }
        self.points = rows.iter().map(|&row| self.points[row]).collect();
        self.lines = rows.iter().filter_map(|&row| self.lines.get(row).copied()).collect();
    }
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes > MAX_POINTS_BYTES {
        let limit = MAX_POINTS_BYTES >> 20;
        return Err(Error::limit(format!("it is over the limit of {limit} MiB for a points file")));
    }
    Ok(())
}

/// The text, by its byte-order mark or else by its look. Which code page it is in matters only to
/// titles.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |from: usize| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding: &'static Encoding = match (4 * zeros(0) > head.len(), 4 * zeros(1) > head.len()) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    if text.contains('\0') {
        return Err(Error::unsupported(
            "it is not text; save the points as CSV in UTF-8 or UTF-16",
        ));
    }
    Ok(text)
}

/// The decimal mark, as the first field that can be read in only one way shows it.
///
/// Where none does, `1.234` is a decimal. So is `1,234` between semicolons, which are chosen for
/// that very reason; elsewhere it is ambiguous.
fn decimal_mark<'a>(
    rows: impl Iterator<Item = (usize, [&'a str; 4])>,
    semicolons: bool,
) -> Result<char> {
    let (mut comma, mut point) = (None, false);
    for (number, picked) in rows {
        for field in picked.into_iter().filter(|field| field.contains(['.', ','])) {
            match (fields::read(field, '.'), fields::read(field, ',')) {
                (Some(_), None) => return Ok('.'),
                (None, Some(_)) => return Ok(','),
                (Some(_), Some(_)) if field.contains(',') => {
                    comma = comma.or(Some((number, field)))
                }
                (Some(_), Some(_)) => point = true,
                (None, None) => {}
            }
        }
    }
    match comma {
        None => Ok('.'),
        Some(_) if semicolons && !point => Ok(','),
        Some((number, field)) => Err(Error::input(format!(
            "{} is ambiguous: its comma may be a decimal mark or group thousands; write the \
             numbers with decimal points and no grouping",
            quote(field)
        ))
        .at_line(number)),
    }
}

fn values(picked: [&str; 4], columns: Columns, mark: char) -> Result<[f64; 4]> {
    let mut values = [0.0; 4];
    for (column, field) in picked.into_iter().enumerate().take(columns.count()) {
        let fault = |fault: &str| format!("{} is {}, which {fault}", NAMES[column], quote(field));
        values[column] = match fields::read(field, mark) {
            Some(value) if value.abs() <= MAX_COORDINATE => Ok(value),
            Some(value) if value.is_finite() => {
                Err(fault(&format!("is over the limit of {MAX_COORDINATE:e} for a coordinate")))
            }
            Some(_) => Err(fault("is not finite")),
            None if fields::is_number(field) => Err(fault(&format!(
                "is ambiguous, as other numbers have the decimal mark '{mark}'"
            ))),
            None => Err(not_a_number(column, field)),
        }
        .map_err(Error::input)?;
    }
    Ok(values)
}
