//! Where a file's rows begin, and which of their fields hold the numbers.

use super::Columns;
use super::fields::{content, is_number};
use super::records::{Delimiter, has_open_quote};
use crate::error::{Error, Result};

/// The names by which a header picks out columns.
pub(super) const NAMES: [&str; 4] = ["x", "y", "dx", "dy"];

/// The shape that every row of a file has.
pub(super) struct RowLayout {
    /// The line of the first row, counted from 1.
    pub first_line: usize,
    pub delimiter: Delimiter,
    /// The fields that hold x, y, and perhaps dx and dy.
    columns: Vec<usize>,
    /// The fields in a row, where a header names the columns. Otherwise only `columns` are filled.
    width: Option<usize>,
}

impl RowLayout {
    /// Finds the first row of numbers among numbered records, and reads the header above it.
    pub fn find<'a>(
        records: impl Iterator<Item = (usize, &'a str)>,
        wanted: Columns,
    ) -> Result<Option<Self>> {
        // The last record that names columns, and the last that is not blank or a comment.
        let (mut header, mut above) = (None, None);
        for (number, record) in records {
            let row = content(record);
            if !row.is_empty() {
                let layout = Self::starting(number, record, header, wanted);
                if let Some(layout) = layout.map_err(|error| error.at_line(number))? {
                    layout.check_above(above)?;
                    return Ok(Some(layout));
                }
                above = Some((number, row));
            }
            let names = record.trim_start_matches(['#', '%', '/', '!']);
            // A column's name may hold another delimiter.
            let mut delimiters = [Delimiter::of(names), Delimiter::Comma].into_iter();
            if let Some(own) = delimiters.find(|&mark| named(mark, names, Columns::Xy).is_some()) {
                (header, above) = (Some((names, own)), None);
            }
        }
        Ok(None)
    }

    /// The layout that a record sets, if it is a row of numbers.
    fn starting(
        first_line: usize,
        record: &str,
        header: Option<(&str, Delimiter)>,
        wanted: Columns,
    ) -> Result<Option<Self>> {
        let under_header = |delimiter| {
            let (columns, width) = named(delimiter, header?.0, wanted)?;
            let layout = Self { first_line, delimiter, columns, width: Some(width) };
            let picked = layout.pick(record).ok()?;
            picked[..wanted.count()].iter().all(|field| is_number(field)).then_some(layout)
        };
        let delimiter = Delimiter::of(content(record));
        if let Some(layout) = under_header(delimiter) {
            return Ok(Some(layout));
        }
        let fields = delimiter.split(content(record));
        let filled: Vec<usize> = (0..fields.len()).filter(|&i| !fields[i].is_empty()).collect();
        if filled.len() < 2 || !filled.iter().all(|&i| is_number(fields[i])) {
            // What looked like the delimiter may be part of a name.
            return Ok(header.and_then(|(_, own)| under_header(own)));
        }
        let (found, names) = (filled.len(), &NAMES[..wanted.count()]);
        if found < names.len() {
            return Err(Error::input(format!("this row has {found} numbers, but needs x y dx dy")));
        }
        if found > names.len() {
            let commas = if delimiter == Delimiter::Comma && found <= 2 * names.len() {
                ", or put semicolons between numbers that have decimal commas"
            } else {
                ""
            };
            return Err(Error::input(format!(
                "this row is ambiguous: it has {found} numbers for {}; name those columns in a \
                 header{commas}",
                names.join(" ")
            )));
        }
        Ok(Some(Self { first_line, delimiter, columns: filled, width: None }))
    }

    /// Refuses to pass over a line as a title if it looks more like a first row with a fault.
    fn check_above(&self, above: Option<(usize, &str)>) -> Result<()> {
        let Some((number, line)) = above else { return Ok(()) };
        let unclosed = line.strip_prefix('"').filter(|_| has_open_quote(line));
        let fields = self.delimiter.split(unclosed.unwrap_or(line));
        let field = |i: usize| fields.get(self.columns[i]).copied().unwrap_or("");
        let is_gap = |field: &str| {
            let mut gaps = ["", "-", "?", "na", "n/a", "null", "none"].iter();
            gaps.any(|gap| gap.eq_ignore_ascii_case(field))
        };
        let numeric = |field: &str| {
            let digits = field.trim_start_matches(['-', '+', '.']);
            is_number(field) || digits.starts_with(|c: char| c.is_ascii_digit())
        };
        let damaged = match self.delimiter {
            // "Run 3" and "2024 survey of the hull" are titles.
            Delimiter::Space => {
                fields.len() <= self.columns.len()
                    && (is_number(field(0))
                        || is_number(field(1)) && (numeric(field(0)) || is_gap(field(0))))
            }
            _ => {
                let like_a_cell = !field(0).contains(' ') || field(0).split(' ').any(is_number);
                is_number(field(0)) || is_number(field(1)) && like_a_cell
            }
        };
        if !damaged {
            return Ok(());
        }
        let fault = (0..self.columns.len()).find(|&i| !is_number(field(i)));
        let cause =
            fault.map_or("this row is unlike the next".into(), |i| not_a_number(i, field(i)));
        Err(Error::input(format!("{cause}; if this line is a title, start it with #"))
            .at_line(number))
    }

    /// The fields of a row that hold x, y, and perhaps dx and dy.
    pub fn pick<'a>(&self, record: &'a str) -> Result<[&'a str; 4]> {
        let mut fields = self.delimiter.split(content(record));
        if self.columns.iter().any(|&column| column >= fields.len()) {
            // What looked like a comment may be part of a name, as in "Hole #1".
            let all = self.delimiter.split(record);
            fields = if Some(all.len()) == self.width { all } else { fields };
        }
        let filled = || fields.iter().filter(|field| !field.is_empty());
        let (found, expected) = match self.width {
            Some(width) if self.delimiter == Delimiter::Space => (fields.len(), width),
            Some(width) => (fields.iter().rposition(|f| !f.is_empty()).unwrap_or(0) + 1, width),
            None => (filled().count(), self.columns.len()),
        };
        let spaced = matches!(self.delimiter, Delimiter::Space | Delimiter::Tab);
        if found > expected || found < expected && self.delimiter == Delimiter::Space {
            let noun = if found == 1 { "value" } else { "values" };
            let cause = format!("this row has {found} {noun}, where {expected} are expected");
            return Err(Error::input(cause));
        }
        // Tabs that line the columns up may leave empty fields anywhere.
        let aligned = spaced && found == self.columns.len() && found == expected;
        let mut picked = [""; 4];
        for (slot, &column) in picked.iter_mut().zip(&self.columns) {
            let field = match self.width {
                None if aligned => filled().nth(self.columns.partition_point(|&c| c < column)),
                _ => fields.get(column),
            };
            *slot = field.copied().unwrap_or("");
        }
        Ok(picked)
    }
}

/// The places of the wanted columns in a header that names each once, and the header's width.
/// A name may be followed by a unit, as in `X (mm)` or `x_mm`.
fn named(delimiter: Delimiter, header: &str, wanted: Columns) -> Option<(Vec<usize>, usize)> {
    let fields = delimiter.split(header);
    let only = |matches: &dyn Fn(&str) -> bool| {
        let mut places = (0..fields.len()).filter(|&i| matches(fields[i]));
        places.next().filter(|_| places.next().is_none())
    };
    let place = |name: &&str| {
        only(&|field| field.eq_ignore_ascii_case(name)).or_else(|| {
            only(&|field| {
                let mut words = field.split(|c: char| !c.is_alphanumeric());
                words.next().is_some_and(|word| word.eq_ignore_ascii_case(name))
            })
        })
    };
    let columns = NAMES[..wanted.count()].iter().map(place).collect::<Option<_>>()?;
    Some((columns, fields.len()))
}

/// Says what is wrong with the field that should hold the value `NAMES[column]`.
pub(super) fn not_a_number(column: usize, field: &str) -> String {
    match field {
        "" => format!("{} is missing", NAMES[column]),
        _ => format!("{} is {}, which is not a number", NAMES[column], quote(field)),
    }
}

/// A field as a message shows it.
pub(super) fn quote(field: &str) -> String {
    const SHOWN: usize = 40;
    let more = if field.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("{:?}", field.chars().take(SHOWN).chain(more.chars()).collect::<String>())
}
