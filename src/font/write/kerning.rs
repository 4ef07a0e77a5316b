//! Kerning, as a `GPOS` table.

use write_fonts::tables::gpos::builders::{PairPosBuilder, ValueRecordBuilder};
use write_fonts::tables::gpos::{Gpos, PositionLookup, PositionLookupList};
use write_fonts::tables::layout::builders::Builder;
use write_fonts::tables::layout::{
    Feature, FeatureList, FeatureRecord, LangSys, Lookup, LookupFlag, Script, ScriptList,
    ScriptRecord,
};
use write_fonts::tables::variations::ivs_builder::VariationStoreBuilder;
use write_fonts::types::{GlyphId16, Tag};

use super::Face;

/// The default script, and those for which some programs do not fall back on it. Sorted.
const SCRIPTS: [&[u8; 4]; 4] = [b"DFLT", b"cyrl", b"grek", b"latn"];

/// The table, if the font has kerning.
pub(super) fn table(face: &Face) -> Option<Gpos> {
    if face.kerning.is_empty() {
        return None;
    }
    let mut pairs = PairPosBuilder::default();
    for &(left, right, amount) in &face.kerning {
        let [left, right] = [left, right].map(|id| GlyphId16::new(id as u16));
        let change = ValueRecordBuilder::new().with_x_advance(amount);
        pairs.insert_pair(left, change, right, ValueRecordBuilder::new());
    }
    let lookup = Lookup::new(LookupFlag::empty(), pairs.build(&mut VariationStoreBuilder::new(0)));
    let script = Script::new(Some(LangSys::new(vec![0])), Vec::new());
    let scripts = SCRIPTS.map(|tag| ScriptRecord::new(Tag::new(tag), script.clone()));
    let feature = FeatureRecord::new(Tag::new(b"kern"), Feature::new(None, vec![0]));
    Some(Gpos::new(
        ScriptList::new(scripts.into()),
        FeatureList::new(vec![feature]),
        PositionLookupList::new(vec![PositionLookup::Pair(lookup)]),
    ))
}
