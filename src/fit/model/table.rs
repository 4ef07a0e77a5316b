//! Turns the table of fitted values into presets.

/// The value in a row for the kind of image in some `column`. The last one serves the later kinds.
pub(super) const fn pick(row: &[f64], column: usize) -> f64 {
    row[if column < row.len() { column } else { row.len() - 1 }]
}

/// Defines `PRESETS`, and for the tuner `ROWS` and `from_rows`.
macro_rules! presets {
    ($($group:ident: $type:ident { $($field:ident: $row:expr,)* })*) => {
        use super::table::pick;

        /// The name and values of each row.
        pub(crate) const ROWS: &[(&str, &[f64])] =
            &[$($((concat!(stringify!($group), ".", stringify!($field)), &$row),)*)*];

        /// The presets that some rows give, which are in the order of [`ROWS`].
        pub(crate) const fn from_rows(rows: &[(&str, &[f64])]) -> Presets {
            const fn model(rows: &[(&str, &[f64])], column: usize) -> CostModel {
                let mut next = 0;
                CostModel {
                    $($group: $type {
                        $($field: {
                            next += 1;
                            pick(rows[next - 1].1, column) as _
                        },)*
                    },)*
                }
            }
            Presets { render: model(rows, 0), bilevel: model(rows, 1), scan: model(rows, 2) }
        }

        pub(crate) static PRESETS: Presets = from_rows(ROWS);
    };
}

pub(super) use presets;
