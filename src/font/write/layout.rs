//! Kerning and combining marks, as the `GPOS` and `GDEF` tables.

use std::ops::RangeInclusive;

use write_fonts::tables::gdef::{Gdef, GlyphClassDef};
use write_fonts::tables::gpos::builders::{PairPosBuilder, SinglePosBuilder, ValueRecordBuilder};
use write_fonts::tables::gpos::{
    AnchorTable, BaseArray, BaseRecord, Gpos, MarkArray, MarkBasePosFormat1, MarkRecord,
    PositionLookup, PositionLookupList,
};
use write_fonts::tables::layout::builders::Builder;
use write_fonts::tables::layout::{
    Feature, FeatureList, FeatureRecord, LangSys, Lookup, LookupFlag, Script, ScriptList,
    ScriptRecord,
};
use write_fonts::tables::variations::ivs_builder::VariationStoreBuilder;
use write_fonts::types::{GlyphId16, Tag};

use super::Face;
use super::glyph::FaceGlyph;

/// The default script, and those for which some programs do not fall back on it. Sorted.
const SCRIPTS: [&[u8; 4]; 7] = [b"DFLT", b"arab", b"cyrl", b"grek", b"hebr", b"latn", b"thai"];

/// Devanagari to Malayalam, and Khmer: the scripts in which shapers let a mark keep its advance.
const ADVANCING_MARKS: [RangeInclusive<char>; 2] = ['\u{900}'..='\u{D7F}', '\u{1780}'..='\u{17FF}'];

/// Bases in one subtable, so that their records and anchors are in reach of its 16-bit offsets.
const BASES_PER_SUBTABLE: usize = 3000;

/// The glyphs' classes, if the font has marks.
pub(super) fn definitions(face: &Face) -> Option<Gdef> {
    let class = |glyph: &FaceGlyph| match glyph.mark {
        Some(_) => GlyphClassDef::Mark as u16,
        None => GlyphClassDef::Base as u16,
    };
    let classes = || numbered(face).map(|(id, glyph)| (id, class(glyph))).collect();
    (!face.mark_sides.is_empty()).then(|| Gdef::new(Some(classes()), None, None, None))
}

/// The positioning table, if the font has kerning or marks.
pub(super) fn positions(face: &Face) -> Option<Gpos> {
    let all = [(b"dist", mark_advances(face)), (b"kern", kerning(face)), (b"mark", marks(face))];
    let present = all.into_iter().filter_map(|(tag, lookup)| Some((tag, lookup?)));
    let (features, lookups): (Vec<_>, Vec<_>) =
        present.enumerate().map(|(index, (tag, lookup))| ((tag, index), lookup)).unzip();
    (!lookups.is_empty()).then(|| {
        let (scripts, features) = lists(&features);
        Gpos::new(scripts, features, PositionLookupList::new(lookups))
    })
}

/// Offers some features in every script. Each is a tag and the index of its lookup, sorted by tag.
pub(super) fn lists(features: &[(&[u8; 4], usize)]) -> (ScriptList, FeatureList) {
    let script = Script::new(Some(LangSys::new((0..features.len() as u16).collect())), Vec::new());
    let scripts = SCRIPTS.map(|tag| ScriptRecord::new(Tag::new(tag), script.clone()));
    let record = |&(tag, lookup): &(&[u8; 4], usize)| {
        FeatureRecord::new(Tag::new(tag), Feature::new(None, vec![lookup as u16]))
    };
    (ScriptList::new(scripts.into()), FeatureList::new(features.iter().map(record).collect()))
}

fn numbered(face: &Face) -> impl Iterator<Item = (GlyphId16, &FaceGlyph)> {
    face.glyphs.iter().enumerate().map(|(id, glyph)| (GlyphId16::new(id as u16), glyph))
}

fn kerning(face: &Face) -> Option<PositionLookup> {
    let mut pairs = PairPosBuilder::default();
    // A pair is kerned across the marks between its glyphs, unless marks are kerned themselves.
    let mut skips_marks = !face.mark_sides.is_empty();
    for &(left, right, amount) in &face.kerning {
        skips_marks &= face.glyphs[left].mark.is_none() && face.glyphs[right].mark.is_none();
        let [left, right] = [left, right].map(|id| GlyphId16::new(id as u16));
        let change = ValueRecordBuilder::new().with_x_advance(amount);
        pairs.insert_pair(left, change, right, ValueRecordBuilder::new());
    }
    let flag = if skips_marks { LookupFlag::IGNORE_MARKS } else { LookupFlag::empty() };
    (!pairs.is_empty()).then(|| {
        PositionLookup::Pair(Lookup::new(flag, pairs.build(&mut VariationStoreBuilder::new(0))))
    })
}

/// Takes the advance from those marks that a shaper does not take it from.
fn mark_advances(face: &Face) -> Option<PositionLookup> {
    let mut changes = SinglePosBuilder::default();
    for (id, glyph) in numbered(face).filter(|(_, g)| g.mark.is_some() && g.advance > 0) {
        if ADVANCING_MARKS.iter().any(|range| range.contains(&glyph.chars[0])) {
            changes.insert(id, ValueRecordBuilder::new().with_x_advance(-(glyph.advance as i16)));
        }
    }
    (!changes.is_empty()).then(|| {
        let subtables = changes.build(&mut VariationStoreBuilder::new(0));
        PositionLookup::Single(Lookup::new(LookupFlag::empty(), subtables))
    })
}

/// Attaches every mark to every other glyph.
fn marks(face: &Face) -> Option<PositionLookup> {
    let sides = &face.mark_sides;
    if sides.is_empty() {
        return None;
    }
    let anchor = |x| AnchorTable::format_1(x, 0);
    let (marks, bases): (Vec<_>, Vec<_>) = numbered(face).partition(|(_, g)| g.mark.is_some());
    let records = marks.iter().filter_map(|(_, glyph)| glyph.mark).map(|mark| {
        MarkRecord::new(sides.partition_point(|&side| side < mark.side) as u16, anchor(mark.x))
    });
    let mark_array = MarkArray::new(records.collect());
    let coverage = |glyphs: &[(GlyphId16, _)]| glyphs.iter().map(|&(id, _)| id).collect();
    let base = |(_, glyph): &(_, &FaceGlyph)| {
        let anchors = sides.iter().map(|side| Some(anchor(side.x(glyph.advance, face.unit))));
        BaseRecord::new(anchors.collect())
    };
    let subtables = bases.chunks(BASES_PER_SUBTABLE).map(|bases| {
        let base_array = BaseArray::new(bases.iter().map(base).collect());
        MarkBasePosFormat1::new(coverage(&marks), coverage(bases), mark_array.clone(), base_array)
            .into()
    });
    Some(PositionLookup::MarkToBase(Lookup::new(LookupFlag::empty(), subtables.collect())))
}
