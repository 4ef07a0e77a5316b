//! Gives each glyph its Unicode characters, and says where those went that have none.

use std::collections::HashSet;

use super::draft::{Codes, FontDraft, count, examples};
use super::pixels::bounds;
use super::text::quote;
use crate::font::charset::{Charset, char_for_name};
use crate::font::model::{Glyph, is_mark};

/// Where a one-byte code without a character goes: U+F000 plus the code, as in symbol fonts.
const PRIVATE_BYTES: u32 = 0xF000;

/// Where a two-byte code without a character goes: private plane 15 plus the code.
const PRIVATE_PAIRS: u32 = 0xF_0000;

/// The share of readable glyph names that must agree with their codes for those to be Unicode.
/// Old fonts misname a glyph here and there; a symbol font agrees on about a quarter.
const AGREEMENT: f64 = 0.8;

/// How codes become characters.
#[derive(Clone, Copy)]
enum CodeMapping {
    Set(Charset),
    Names,
    Private,
}

/// Fills in the glyphs' characters. `charset` overrides what the file says.
pub(super) fn assign(draft: &mut FontDraft, charset: Option<Charset>) {
    let plan = charset.map_or_else(|| plan(draft), CodeMapping::Set);
    let FontDraft { font, codes, .. } = draft;
    let substitutes = font.substitutes(|_| true);
    let glyphs = &mut font.glyphs;
    let mut taken = HashSet::with_capacity(codes.len());
    let mut give = |glyph: &mut Glyph, character: Option<char>| {
        let free = character.filter(|&character| taken.insert(character));
        glyph.chars.extend(free);
        free
    };

    let mut unmapped = Vec::new();
    for &(code, index) in codes.iter() {
        let character = match plan {
            CodeMapping::Set(charset) => charset.decode(code),
            CodeMapping::Names => named(&glyphs[index]),
            CodeMapping::Private => None,
        };
        let given = give(&mut glyphs[index], character);
        // A second glyph for one code stays without a character; one for a second code does not.
        if given.is_none() && (character.is_none() || matches!(plan, CodeMapping::Names)) {
            unmapped.push((code, index));
        }
    }
    let mut moved = Vec::new();
    for (code, index) in unmapped {
        if glyphs[index].chars.is_empty() || matches!(plan, CodeMapping::Private) {
            let base = if code <= 0xFF { PRIVATE_BYTES } else { PRIVATE_PAIRS };
            let private = (code < 0xFFFE).then(|| char::from_u32(base + code)).flatten();
            moved.extend(give(&mut glyphs[index], private).map(|character| (code, character)));
        }
    }
    // Fonts of one-byte codes often carry more glyphs than codes, such as `fi` and `Lslash`.
    for (index, glyph) in glyphs.iter_mut().enumerate() {
        if glyph.chars.is_empty() && !substitutes.contains(&index) {
            give(glyph, named(glyph));
        }
    }
    if let CodeMapping::Set(charset) = plan {
        for &(code, index) in codes.iter() {
            give(&mut glyphs[index], charset.alias(code));
        }
    }

    separate_marks(glyphs);

    if !moved.is_empty() && !matches!(plan, CodeMapping::Private) {
        let places = moved.iter().map(|&(code, to)| format!("0x{code:02X} to U+{:04X}", to as u32));
        font.warnings.push(format!(
            "{} without a Unicode character went to the private use area: {}",
            count(moved.len(), "code"),
            examples(places)
        ));
    }
}

/// Gives combining marks a glyph of their own where they share one with a spacing character, as
/// console fonts have them do.
fn separate_marks(glyphs: &mut Vec<Glyph>) {
    let mut copies = Vec::new();
    for glyph in glyphs.iter_mut().filter(|glyph| glyph.chars.len() > 1) {
        let (marks, others): (Vec<_>, Vec<_>) = glyph.chars.iter().partition(|&&c| is_mark(c));
        if !marks.is_empty() && !others.is_empty() {
            glyph.chars = others;
            copies.push(Glyph { chars: marks, ..glyph.clone() });
        }
    }
    glyphs.append(&mut copies);
}

/// Warns of the glyphs that no character draws.
pub(super) fn report_unreachable(draft: &mut FontDraft) {
    let font = &draft.font;
    let substitutes = font.substitutes(|_| true);
    let unreachable: Vec<_> = (font.glyphs.iter().enumerate())
        .filter(|&(index, glyph)| glyph.chars.is_empty() && font.default_glyph != Some(index))
        .filter(|(index, glyph)| !substitutes.contains(index) && bounds(glyph).is_some())
        .collect();
    if !unreachable.is_empty() {
        let labels = unreachable.iter().map(|(index, glyph)| match &glyph.name {
            Some(name) => quote(name.as_bytes()),
            None => format!("number {index}"),
        });
        let (number, labels) = (count(unreachable.len(), "glyph"), examples(labels));
        draft.warn(format!(
            "kept {number} that cannot be typed, having no code or one already taken: {labels}"
        ));
    }
}

fn named(glyph: &Glyph) -> Option<char> {
    glyph.name.as_deref().and_then(char_for_name)
}

/// Decides how to read the codes, and warns unless the file names a set that we know.
fn plan(draft: &mut FontDraft) -> CodeMapping {
    let known = |name| Charset::named(name).map(CodeMapping::Set);
    let (cause, usual) = match &draft.charset {
        Codes::Stated(name) => match known(name) {
            Some(plan) => return plan,
            None => (format!("the character set {} is unknown", quote(name.as_bytes())), None),
        },
        Codes::Assumed(name) => ("the font names no character set".into(), Some(*name)),
        Codes::Unstated => ("the font names no character set".into(), Some("Unicode")),
    };
    let (mut readable, mut agreeing) = (0, 0);
    for &(code, index) in &draft.codes {
        if let Some(character) = named(&draft.font.glyphs[index]) {
            readable += 1;
            agreeing += usize::from(character as u32 == code);
        }
    }
    let total = draft.codes.len();
    let agree =
        readable > 0 && 4 * readable >= total && agreeing as f64 >= AGREEMENT * readable as f64;
    let (plan, outcome) = if agree {
        (
            CodeMapping::Set(Charset::Unicode),
            "its codes were read as Unicode, as its glyph names say".into(),
        )
    } else if 2 * readable > total {
        (CodeMapping::Names, "its glyphs were mapped by their names".into())
    } else if let Some((name, plan)) = usual.and_then(|name| Some((name, known(name)?))) {
        (plan, format!("its codes were read as {name}"))
    } else {
        let wide = draft.codes.iter().any(|&(code, _)| code > 0xFF);
        let place = if wide { " (U+F0000 plus the code from 0x100 on)" } else { "" };
        let outcome = "its glyphs went to the private use area, at U+F000 plus the code";
        (CodeMapping::Private, format!("{outcome}{place}"))
    };
    draft.warn(format!("{cause}, so {outcome}; --encoding overrides this"));
    plan
}
