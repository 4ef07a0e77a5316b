//! A font with cubic outlines in the Compact Font Format (Adobe Technical Notes 5176 and 5177).

use std::collections::HashMap;

use read_fonts::ps::Sid;
use write_fonts::tables::maxp::Maxp;
use write_fonts::types::Tag;

use super::glyph::FaceGlyph;
use super::sfnt::{Tables, cubic_boxes, font_box};
use super::{Face, too_intricate};
use crate::error::Result;

/// Strings that every reader knows, and that a font therefore does not store.
const STANDARD_STRINGS: u16 = 391;

/// Glyphs that can have names: string numbers end at 64,999. A larger font numbers its glyphs.
const MAX_NAMED_GLYPHS: usize = 64_500;

/// Numbers that one drawing operator may take.
const MAX_OPERANDS: usize = 48;

/// Bytes in one glyph's program.
const MAX_CHARSTRING: usize = 65_535;

/// Operators of dictionaries.
mod key {
    pub const VERSION: &[u8] = &[0];
    pub const FULL_NAME: &[u8] = &[2];
    pub const FAMILY_NAME: &[u8] = &[3];
    pub const WEIGHT: &[u8] = &[4];
    pub const FONT_BBOX: &[u8] = &[5];
    pub const CHARSET: &[u8] = &[15];
    pub const CHAR_STRINGS: &[u8] = &[17];
    pub const PRIVATE: &[u8] = &[18];
    pub const DEFAULT_WIDTH: &[u8] = &[20];
    pub const COPYRIGHT: &[u8] = &[12, 0];
    pub const IS_FIXED_PITCH: &[u8] = &[12, 1];
    pub const ITALIC_ANGLE: &[u8] = &[12, 2];
    pub const UNDERLINE_POSITION: &[u8] = &[12, 3];
    pub const UNDERLINE_THICKNESS: &[u8] = &[12, 4];
    pub const FONT_MATRIX: &[u8] = &[12, 7];
    pub const ROS: &[u8] = &[12, 30];
    pub const CID_COUNT: &[u8] = &[12, 34];
    pub const FD_ARRAY: &[u8] = &[12, 36];
    pub const FD_SELECT: &[u8] = &[12, 37];
}

/// Operators of glyph programs.
mod op {
    pub const RLINETO: u8 = 5;
    pub const HLINETO: u8 = 6;
    pub const VLINETO: u8 = 7;
    pub const RRCURVETO: u8 = 8;
    pub const ENDCHAR: u8 = 14;
    pub const RMOVETO: u8 = 21;
}

pub(super) fn font(face: &Face) -> Result<Vec<u8>> {
    let boxes = cubic_boxes(face);
    let (tables, cff) =
        rayon::join(|| Tables::common(face, None), || table(face, font_box(&boxes)));
    let mut tables = tables?;
    tables.0.add_raw(Tag::new(b"CFF "), cff?);
    tables.add(&Maxp::new(face.glyphs.len() as u16))?;
    tables.finish(face, &boxes, 0)
}

fn table(face: &Face, font_box: [i16; 4]) -> Result<Vec<u8>> {
    let count = face.glyphs.len();
    let named = count <= MAX_NAMED_GLYPHS;
    let default_width = face.metrics.pitch.unwrap_or(face.glyphs[0].advance);
    let programs = face.glyphs.iter().map(|glyph| charstring(glyph, default_width));
    let charstrings = index(&programs.collect::<Result<Vec<_>>>()?);
    let mut private = Dict::default();
    private.put(key::DEFAULT_WIDTH, &[default_width.into()]);

    let mut strings = Strings::new();
    let mut facts = Dict::default();
    let charset = if named {
        let ids = face.glyphs[1..].iter().flat_map(|glyph| strings.id(&glyph.name).to_be_bytes());
        [0].into_iter().chain(ids).collect()
    } else {
        facts.put(key::ROS, &[strings.id("Adobe").into(), strings.id("Identity").into(), 0.0]);
        facts.put(key::CID_COUNT, &[count as f64]);
        // One range: every glyph's number is its index.
        [&[2, 0, 1][..], &(count as u16 - 2).to_be_bytes()].concat()
    };
    describe(&mut facts, &mut strings, face, font_box);
    // One range again: every glyph uses the first font dictionary.
    let select = [&[3, 0, 1, 0, 0, 0][..], &(count as u16).to_be_bytes()].concat();

    // Offsets have a fixed width, so a first pass finds the length of what comes before them.
    let front = |start: usize| {
        let (mut top, mut inner) = (facts.clone(), Dict::default());
        let private_at = start + charset.len() + charstrings.len();
        top.put_offsets(key::CHARSET, &[start]);
        top.put_offsets(key::CHAR_STRINGS, &[start + charset.len()]);
        let owner = if named { &mut top } else { &mut inner };
        owner.put_offsets(key::PRIVATE, &[private.0.len(), private_at]);
        let mut back = private.0.clone();
        if !named {
            top.put_offsets(key::FD_SELECT, &[private_at + back.len()]);
            back.extend(&select);
            top.put_offsets(key::FD_ARRAY, &[private_at + back.len()]);
            back.extend(index(&[inner.0]));
        }
        let (header, no_subroutines) = (vec![1, 0, 4, 4], vec![0, 0]);
        let name = index(&[&face.names.postscript]);
        ([header, name, index(&[top.0]), index(&strings.own), no_subroutines].concat(), back)
    };
    let (front, back) = front(front(0).0.len());
    Ok([front, charset, charstrings, back].concat())
}

/// Puts the font's names and measurements in its top dictionary.
fn describe(top: &mut Dict, strings: &mut Strings, face: &Face, font_box: [i16; 4]) {
    let (names, metrics) = (&face.names, &face.metrics);
    for (key, text) in [
        (key::VERSION, Some(names.version_number().as_str())),
        (key::COPYRIGHT, names.copyright.as_deref()),
        (key::FULL_NAME, Some(&names.full)),
        (key::FAMILY_NAME, Some(&names.family)),
        (key::WEIGHT, Some(names.weight)),
    ] {
        // These strings are ASCII. The `name` table, which is what systems read, has them whole.
        let ascii = text.unwrap_or("").replace('©', "(c)").replace(|c: char| !c.is_ascii(), "");
        if !ascii.trim().is_empty() {
            top.put(key, &[strings.id(&ascii).into()]);
        }
    }
    let (scale, rule) = (1.0 / f64::from(metrics.units_per_em), f64::from(metrics.rule_thickness));
    top.put(key::IS_FIXED_PITCH, &[metrics.pitch.is_some().into()]);
    top.put(key::ITALIC_ANGLE, &[metrics.italic_angle]);
    // PostScript measures to the middle of the underline.
    top.put(key::UNDERLINE_POSITION, &[f64::from(metrics.underline_position) - rule / 2.0]);
    top.put(key::UNDERLINE_THICKNESS, &[rule]);
    top.put(key::FONT_MATRIX, &[scale, 0.0, 0.0, scale, 0.0, 0.0]);
    top.put(key::FONT_BBOX, &font_box.map(f64::from));
}

/// Gives strings their numbers.
struct Strings {
    standard: HashMap<&'static [u8], u16>,
    own: Vec<String>,
}

impl Strings {
    fn new() -> Self {
        let entry = |id| Some((Sid::new(id).resolve_standard().ok()?, id));
        Self { standard: (0..STANDARD_STRINGS).filter_map(entry).collect(), own: Vec::new() }
    }

    fn id(&mut self, text: &str) -> u16 {
        self.standard.get(text.as_bytes()).copied().unwrap_or_else(|| {
            self.own.push(text.into());
            STANDARD_STRINGS + self.own.len() as u16 - 1
        })
    }
}

#[derive(Clone, Default)]
struct Dict(Vec<u8>);

impl Dict {
    fn put(&mut self, key: &[u8], values: &[f64]) {
        for &value in values {
            if f64::from(value as i16) == value {
                push_integer(&mut self.0, value as i16);
            } else if value.fract() == 0.0 {
                self.put_offsets(&[], &[value as usize]);
            } else {
                self.push_real(value);
            }
        }
        self.0.extend(key);
    }

    fn put_offsets(&mut self, key: &[u8], values: &[usize]) {
        for &value in values {
            self.0.push(29);
            self.0.extend((value as u32).to_be_bytes());
        }
        self.0.extend(key);
    }

    /// A decimal fraction, a character to the nibble.
    fn push_real(&mut self, value: f64) {
        let text = format!("{value:.12}");
        let nibble = |c: u8| match c {
            b'.' => 0xa,
            b'-' => 0xe,
            digit => digit - b'0',
        };
        let nibbles: Vec<u8> =
            text.trim_end_matches('0').bytes().map(nibble).chain([0xf; 2]).collect();
        self.0.push(30);
        self.0.extend(nibbles.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]));
    }
}

/// An integer in its shortest form, which is the same in dictionaries and glyph programs.
fn push_integer(out: &mut Vec<u8>, value: i16) {
    match value {
        -107..=107 => out.push((value + 139) as u8),
        108..=1131 => out.extend(((value - 108) as u16 + (247 << 8)).to_be_bytes()),
        -1131..=-108 => out.extend(((-value - 108) as u16 + (251 << 8)).to_be_bytes()),
        _ => out.extend([28, (value >> 8) as u8, value as u8]),
    }
}

/// An INDEX: a count, the offsets, and the items' bytes.
fn index(items: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut out = (items.len() as u16).to_be_bytes().to_vec();
    if items.is_empty() {
        return out;
    }
    let end = items.iter().map(|item| item.as_ref().len()).sum::<usize>() + 1;
    let width = end.ilog2() as usize / 8 + 1;
    out.push(width as u8);
    let mut offset = 1;
    for length in [0].into_iter().chain(items.iter().map(|item| item.as_ref().len())) {
        offset += length as u32;
        out.extend(&offset.to_be_bytes()[4 - width..]);
    }
    items.iter().for_each(|item| out.extend(item.as_ref()));
    out
}

/// The program that draws a glyph.
fn charstring(glyph: &FaceGlyph, default_width: u16) -> Result<Vec<u8>> {
    crate::watch::check();
    let mut program = Program::default();
    if glyph.advance != default_width {
        push_integer(&mut program.bytes, glyph.advance as i16);
    }
    let mut pen = [0, 0];
    for contour in glyph.outline.cubic_contours() {
        let mut step = |index: usize| {
            let node = contour[index % contour.len()];
            let from = std::mem::replace(&mut pen, [node.x, node.y]);
            [node.x.wrapping_sub(from[0]), node.y.wrapping_sub(from[1])]
        };
        program.draw(op::RMOVETO, &step(0));
        let mut index = 1;
        while index < contour.len() {
            if contour[index].is_handle() {
                program.draw(
                    op::RRCURVETO,
                    [index, index + 1, index + 2].map(&mut step).as_flattened(),
                );
                index += 3;
            } else {
                match step(index) {
                    [x, 0] => program.draw(op::HLINETO, &[x]),
                    [0, y] => program.draw(op::VLINETO, &[y]),
                    both => program.draw(op::RLINETO, &both),
                }
                index += 1;
            }
        }
    }
    program.draw(op::ENDCHAR, &[]);
    program.bytes.push(op::ENDCHAR);
    if program.bytes.len() > MAX_CHARSTRING {
        return Err(too_intricate(&glyph.name, &format!("{MAX_CHARSTRING} bytes in CFF")));
    }
    Ok(program.bytes)
}

/// A glyph program whose last operator is held back while more segments can share it.
#[derive(Default)]
struct Program {
    bytes: Vec<u8>,
    operator: Option<u8>,
    operands: usize,
}

impl Program {
    fn draw(&mut self, operator: u8, operands: &[i16]) {
        // The horizontal and vertical lines of one operator take turns.
        let continuation = match self.operator {
            Some(op::HLINETO) if self.operands % 2 == 1 => Some(op::VLINETO),
            Some(op::VLINETO) if self.operands % 2 == 1 => Some(op::HLINETO),
            Some(op::RMOVETO) => None,
            held => held,
        };
        if continuation != Some(operator) || self.operands + operands.len() > MAX_OPERANDS {
            self.bytes.extend(self.operator.replace(operator));
            self.operands = 0;
        }
        operands.iter().for_each(|&value| push_integer(&mut self.bytes, value));
        self.operands += operands.len();
    }
}
