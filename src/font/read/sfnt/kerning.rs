//! Kerning pairs from a font's GPOS table, or else from its `kern` table.

use std::collections::{BTreeSet, HashMap};

use read_fonts::tables::gpos::{Gpos, PairPos, PairPosFormat2, PositionSubtables};
use read_fonts::types::{GlyphId, Tag};
use read_fonts::{FontData, FontRead, ReadError};
use ttf_parser::kern;

use crate::error::{Error, Result};
use crate::font::read::draft::check_pair_count;

/// The left glyph, the right glyph, and the change to the left's advance in font units.
type KernPair = (u32, u32, i16);

/// Of two pairs for the same glyphs, the first counts.
pub(super) fn read(gpos: Option<&[u8]>, kern: Option<&[u8]>) -> Result<Vec<KernPair>> {
    let mut pairs = Pairs::default();
    if let Some(table) = gpos {
        pairs.positioning(table)?;
    }
    if let Some(table) = kern.and_then(kern::Table::parse).filter(|_| pairs.found.is_empty()) {
        for subtable in table.subtables {
            pairs.step()?;
            if let kern::Format::Format0(list) = subtable.format
                && subtable.horizontal
                && !subtable.has_cross_stream
            {
                for pair in list.pairs {
                    pairs.add((pair.left().0.into(), pair.right().0.into(), pair.value))?;
                }
            }
        }
    }
    Ok(pairs.found)
}

#[derive(Default)]
struct Pairs {
    found: Vec<KernPair>,
    /// Entries looked at. Tables may share their parts, so a small one can list a great many.
    steps: usize,
}

fn corrupt(error: ReadError) -> Error {
    Error::input(format!("the GPOS table is corrupt ({error})"))
}

impl Pairs {
    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        check_pair_count(self.steps)
    }

    fn add(&mut self, pair: KernPair) -> Result<()> {
        self.found.push(pair);
        self.step()
    }

    fn positioning(&mut self, data: &[u8]) -> Result<()> {
        let table = Gpos::read(FontData::new(data)).map_err(corrupt)?;
        let (Ok(features), Ok(lookups)) = (table.feature_list(), table.lookup_list()) else {
            return Ok(());
        };
        let mut wanted = BTreeSet::new();
        for record in features.feature_records() {
            if record.feature_tag() == Tag::new(b"kern") {
                let feature = record.feature(features.offset_data()).map_err(corrupt)?;
                for index in feature.lookup_list_indices() {
                    wanted.insert(usize::from(index.get()));
                    self.step()?;
                }
            }
        }
        for index in wanted {
            let lookup = lookups.lookups().get(index).map_err(corrupt)?;
            if let Ok(PositionSubtables::Pair(subtables)) = lookup.subtables() {
                for subtable in subtables.iter() {
                    self.step()?;
                    self.subtable(&subtable.map_err(corrupt)?)?;
                }
            }
        }
        Ok(())
    }

    fn subtable(&mut self, subtable: &PairPos) -> Result<()> {
        let table = match subtable {
            PairPos::Format1(table) => table,
            PairPos::Format2(table) => return self.classes(table),
            _ => return Err(Error::unsupported("kerning with 24-bit glyph ids is not read")),
        };
        for (left, set) in table.coverage().map_err(corrupt)?.iter().zip(table.pair_sets().iter()) {
            self.step()?;
            for record in set.map_err(corrupt)?.pair_value_records().iter() {
                let record = record.map_err(corrupt)?;
                let amount = record.value_record1().x_advance().unwrap_or(0);
                self.add((left.to_u32(), record.second_glyph().to_u32(), amount))?;
            }
        }
        Ok(())
    }

    fn classes(&mut self, table: &PairPosFormat2) -> Result<()> {
        let mut members: HashMap<u16, Vec<GlyphId>> = HashMap::new();
        for (glyph, class) in table.class_def2().map_err(corrupt)?.iter() {
            members.entry(class as u16).or_default().push(glyph);
            self.step()?;
        }
        let (lefts, values) = (table.class_def1().map_err(corrupt)?, table.class_value_records());
        for left in table.coverage().map_err(corrupt)?.iter() {
            self.step()?;
            let row = lefts.get(left) as u16;
            for class in 0..table.class2_count() {
                self.step()?;
                let amount = values.get(row, class).and_then(|[first, _]| first.x_advance());
                if let Some((amount, rights)) = amount.filter(|&a| a != 0).zip(members.get(&class))
                {
                    rights
                        .iter()
                        .try_for_each(|r| self.add((left.to_u32(), r.to_u32(), amount)))?;
                }
            }
        }
        Ok(())
    }
}
