//! Ligatures, and variants that take turns: the `GSUB` table, and the same as a feature file.
//!
//! A character with variants looks back for its last use, and takes the drawing after that one.

use std::fmt::Write;

use write_fonts::tables::gsub::builders::{LigatureSubBuilder, SingleSubBuilder};
use write_fonts::tables::gsub::{Gsub, SubstitutionLookup, SubstitutionLookupList};
use write_fonts::tables::layout::builders::Builder;
use write_fonts::tables::layout::{
    ChainedClassSequenceRule, ChainedClassSequenceRuleSet, ChainedSequenceContext, ClassDef,
    Lookup, LookupFlag, SequenceLookupRecord,
};
use write_fonts::tables::variations::ivs_builder::VariationStoreBuilder;
use write_fonts::types::GlyphId16;

use super::{Face, layout};

/// Glyphs that a character looks back over: about three words, past which a repeat is not noticed.
const MEMORY: usize = 16;

/// The most glyphs that a substitution looks at.
pub(super) fn context(face: &Face) -> usize {
    let longest = face.ligatures.iter().map(|ligature| ligature.parts.len()).max();
    longest.unwrap_or(0).max(if face.variants.is_empty() { 0 } else { MEMORY + 1 })
}

/// The table, if the font has ligatures or variants.
pub(super) fn table(face: &Face) -> Option<Gsub> {
    let (mut lookups, mut features) = (Vec::new(), Vec::new());
    if !face.variants.is_empty() {
        // Lookup k - 1 gives each character's kth further drawing.
        let most = face.variants.iter().map(Vec::len).max().unwrap_or(0);
        lookups.extend((1..most).map(|turn| nth_variant(face, turn)));
        features.push((b"calt", lookups.len()));
        let subtables = face.variants.iter().map(|drawings| turns(drawings).into()).collect();
        lookups.push(SubstitutionLookup::ChainContextual(plain(subtables)));
    }
    if !face.ligatures.is_empty() {
        let mut joined = LigatureSubBuilder::default();
        for ligature in &face.ligatures {
            joined.insert(ligature.parts.iter().copied().map(id).collect(), id(ligature.glyph));
        }
        features.push((b"liga", lookups.len()));
        let subtables = joined.build(&mut VariationStoreBuilder::new(0));
        lookups.push(SubstitutionLookup::Ligature(plain(
            subtables.into_iter().map(Into::into).collect(),
        )));
    }
    (!lookups.is_empty()).then(|| {
        let (scripts, features) = layout::lists(&features);
        Gsub::new(scripts, features, SubstitutionLookupList::new(lookups))
    })
}

fn id(index: usize) -> GlyphId16 {
    GlyphId16::new(index as u16)
}

fn plain<T: Default>(subtables: Vec<T>) -> Lookup<T> {
    Lookup::new(LookupFlag::empty(), subtables)
}

fn nth_variant(face: &Face, turn: usize) -> SubstitutionLookup {
    let mut swaps = SingleSubBuilder::default();
    for drawings in face.variants.iter().filter(|drawings| turn < drawings.len()) {
        swaps.insert(id(drawings[0]), id(drawings[turn]));
    }
    SubstitutionLookup::Single(plain(swaps.build(&mut VariationStoreBuilder::new(0))))
}

/// The rules for one character. Its kth drawing is in class k + 1 and any other glyph in class 0,
/// so only its last use can match. After the last drawing no rule does, and the first stays.
fn turns(drawings: &[usize]) -> ChainedSequenceContext {
    let rule = |others: usize, turn: u16| {
        let behind = std::iter::repeat_n(0, others).chain([turn]).collect();
        let swap = SequenceLookupRecord::new(0, turn - 1);
        ChainedClassSequenceRule::new(behind, Vec::new(), Vec::new(), vec![swap])
    };
    let rules =
        (0..MEMORY).flat_map(|others| (1..drawings.len() as u16).map(move |t| rule(others, t)));
    let classes: ClassDef = drawings.iter().copied().map(id).zip(1..).collect();
    let sets = vec![None, Some(ChainedClassSequenceRuleSet::new(rules.collect()))];
    let first = [id(drawings[0])].into_iter().collect();
    ChainedSequenceContext::format_2(first, classes.clone(), classes.clone(), classes, sets)
}

/// The same rules in the feature file syntax of font editors. Empty if there are none.
pub(super) fn feature_file(face: &Face) -> String {
    // A backslash keeps a name from being read as a keyword.
    let name = |id: &usize| format!("\\{}", face.glyphs[*id].name);
    let names = |ids: &[usize]| ids.iter().map(name).collect::<Vec<_>>().join(" ");
    let mut text = String::new();
    if !face.variants.is_empty() {
        let all: Vec<usize> = (0..face.glyphs.len()).collect();
        _ = writeln!(text, "@any = [{}];\nfeature calt {{", names(&all));
        for drawings in &face.variants {
            // The nearest use comes first, and the first rule that matches is taken.
            for others in (0..MEMORY).map(|count| "@any ".repeat(count)) {
                for (turn, last) in drawings.iter().enumerate() {
                    let context = format!("{} {others}{}'", name(last), name(&drawings[0]));
                    _ = match drawings.get(turn + 1) {
                        Some(next) => writeln!(text, "    sub {context} by {};", name(next)),
                        None => writeln!(text, "    ignore sub {context};"),
                    };
                }
            }
        }
        text += "} calt;\n";
    }
    if !face.ligatures.is_empty() {
        text += "feature liga {\n";
        for ligature in &face.ligatures {
            _ = writeln!(text, "    sub {} by {};", names(&ligature.parts), name(&ligature.glyph));
        }
        text += "} liga;\n";
    }
    text
}
