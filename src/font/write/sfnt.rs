//! The tables that TrueType and CFF fonts have in common.

use read_fonts::TopLevelTable;
use write_fonts::tables::cmap::{Cmap, CmapSubtable, EncodingRecord, PlatformId};
use write_fonts::tables::head::{Flags, Head, MacStyle};
use write_fonts::tables::hhea::Hhea;
use write_fonts::tables::hmtx::{Hmtx, LongMetric};
use write_fonts::tables::name::{Name, NameRecord};
use write_fonts::tables::os2::{Os2, SelectionFlags};
use write_fonts::tables::post::Post;
use write_fonts::types::{Fixed, GlyphId, LongDateTime, NameId, Tag, Version16Dot16};
use write_fonts::{FontBuilder, FontWrite, validate::Validate};

use super::{Face, layout, ranges, strike, style, substitution, unwritable};
use crate::error::Result;
use crate::font::model::Slant;
use crate::font::outline::{bounds, union};

/// Seconds from 1904, where OpenType's dates start, to 1970.
const EPOCH_1970: i64 = 2_082_844_800;

/// The platform, encoding and language of names: Windows, Unicode and US English. Every current
/// system reads these.
const NAME_IDS: (u16, u16, u16) = (3, 1, 0x409);

/// A font's tables as they are gathered.
#[derive(Default)]
pub(super) struct Tables(pub FontBuilder<'static>);

impl Tables {
    pub fn add<T: FontWrite + Validate + TopLevelTable>(&mut self, table: &T) -> Result<()> {
        self.0.add_table(table).map(drop).map_err(unwritable)
    }

    /// The tables that do not depend on the outlines. `post` has the glyphs' names if that table
    /// holds them.
    pub fn common(face: &Face, post: Option<Post>) -> Result<Self> {
        let mut tables = Self::default();
        tables.add(&os2(face))?;
        let (stat, labels) = style::table(face);
        tables.add(&stat)?;
        tables.add(&name(face, labels))?;
        tables.add(&cmap(face)?)?;
        tables.add(&Post {
            italic_angle: Fixed::from_f64(face.metrics.italic_angle),
            underline_position: face.metrics.underline_position.into(),
            underline_thickness: face.metrics.rule_thickness.into(),
            is_fixed_pitch: face.metrics.pitch.is_some().into(),
            ..post.unwrap_or(Post { version: Version16Dot16::VERSION_3_0, ..Post::default() })
        })?;
        if let Some(gdef) = layout::definitions(face) {
            tables.add(&gdef)?;
        }
        if let Some(gpos) = layout::positions(face) {
            tables.add(&gpos)?;
        }
        if let Some(gsub) = substitution::table(face) {
            tables.add(&gsub)?;
        }
        if !face.strikes.is_empty() {
            let (locations, data) = strike::tables(&face.strikes)?;
            tables.0.add_raw(Tag::new(b"EBLC"), locations).add_raw(Tag::new(b"EBDT"), data);
        }
        Ok(tables)
    }

    /// Adds the tables that need each glyph's bounds, and lays out the file.
    pub fn finish(
        mut self,
        face: &Face,
        boxes: &[Option<[i16; 4]>],
        loca_format: i16,
    ) -> Result<Vec<u8>> {
        let (hhea, hmtx) = horizontal(face, boxes);
        self.add(&Head { index_to_loc_format: loca_format, ..head(face, boxes) })?;
        self.add(&hhea)?;
        self.add(&hmtx)?;
        Ok(self.0.build())
    }
}

/// The bounds of each glyph's cubic outline.
pub(super) fn cubic_boxes(face: &Face) -> Vec<Option<[i16; 4]>> {
    face.glyphs.iter().map(|glyph| bounds(glyph.outline.cubic_contours())).collect()
}

/// The box around all glyphs.
pub(super) fn font_box(boxes: &[Option<[i16; 4]>]) -> [i16; 4] {
    boxes.iter().flatten().copied().reduce(union).unwrap_or_default()
}

fn head(face: &Face, boxes: &[Option<[i16; 4]>]) -> Head {
    let [x_min, y_min, x_max, y_max] = font_box(boxes);
    let (major, minor) = face.names.version;
    let date = LongDateTime::new(face.date + EPOCH_1970);
    let style = u16::from(face.names.bold) | u16::from(face.slant != Slant::Upright) << 1;
    Head {
        font_revision: Fixed::from_f64(f64::from(major) + f64::from(minor) / 1000.0),
        // The baseline is at y = 0, the origin at x = 0, and sizes are whole pixels.
        flags: Flags::from_bits_truncate(0b1011),
        units_per_em: face.metrics.units_per_em,
        created: date,
        modified: date,
        x_min,
        y_min,
        x_max,
        y_max,
        mac_style: MacStyle::from_bits_truncate(style),
        lowest_rec_ppem: (face.metrics.units_per_em / face.unit).min(8),
        ..Head::default()
    }
}

fn horizontal(face: &Face, boxes: &[Option<[i16; 4]>]) -> (Hhea, Hmtx) {
    let advances: Vec<u16> = face.glyphs.iter().map(|glyph| glyph.advance).collect();
    let bearings = boxes.iter().map(|bounds| bounds.map_or(0, |bounds| bounds[0]));
    // The glyphs after the last change of advance store only their bearings.
    let long = advances.windows(2).rposition(|pair| pair[0] != pair[1]).map_or(1, |i| i + 2);
    // The specification asks a fixed-pitch font for three advances.
    let long = long.max(3).min(advances.len());
    let pairs = advances.iter().zip(bearings.clone()).take(long);
    let hmtx = Hmtx::new(
        pairs.map(|(&advance, bearing)| LongMetric::new(advance, bearing)).collect(),
        bearings.skip(long).collect(),
    );
    let right = advances.iter().zip(boxes).filter_map(|(&a, b)| Some(a as i16 - (*b)?[2]));
    let (metrics, [x_min, _, x_max, _]) = (&face.metrics, font_box(boxes));
    let (caret_slope_rise, caret_slope_run) = metrics.caret_slope();
    let hhea = Hhea {
        ascender: metrics.ascender.into(),
        descender: metrics.descender.into(),
        line_gap: metrics.line_gap.into(),
        advance_width_max: advances.iter().copied().max().unwrap_or(0).into(),
        min_left_side_bearing: x_min.into(),
        min_right_side_bearing: right.min().unwrap_or(0).into(),
        x_max_extent: x_max.into(),
        caret_slope_rise,
        caret_slope_run,
        caret_offset: 0,
        number_of_h_metrics: long as u16,
    };
    (hhea, hmtx)
}

fn os2(face: &Face) -> Os2 {
    let (metrics, chars) = (&face.metrics, face.chars());
    let (unicode, pages) = (ranges::unicode_ranges(&chars), ranges::code_pages(&chars));
    let index = |c: Option<&char>| c.map_or(0, |&c| u16::try_from(c).unwrap_or(u16::MAX));
    let advances = face.glyphs.iter().map(|g| f64::from(g.advance)).filter(|&a| a > 0.0);
    let mean = advances.clone().sum::<f64>() / advances.count().max(1) as f64;
    let mut selection = SelectionFlags::USE_TYPO_METRICS | SelectionFlags::WWS;
    for (flag, set) in [
        (SelectionFlags::BOLD, face.names.bold),
        (SelectionFlags::ITALIC, face.slant != Slant::Upright),
        (SelectionFlags::OBLIQUE, face.slant == Slant::Oblique),
        (SelectionFlags::REGULAR, face.names.linked_style == "Regular"),
    ] {
        if set {
            selection |= flag;
        }
    }
    // The size and offsets of subscripts and superscripts are those of most text faces.
    let em = |share: f64| (share * f64::from(metrics.units_per_em)).round() as i16;
    let lean = -metrics.italic_angle.to_radians().tan();
    let has_pairs = !face.kerning.is_empty() || !face.mark_sides.is_empty();
    Os2 {
        // Windows takes this for the cell width of a fixed-pitch font.
        x_avg_char_width: metrics.pitch.map_or(mean.round(), f64::from) as i16,
        us_weight_class: face.weight,
        us_width_class: face.width_class,
        fs_type: 0,
        y_subscript_x_size: em(0.65),
        y_subscript_y_size: em(0.65),
        y_subscript_x_offset: em(-0.15 * lean),
        y_subscript_y_offset: em(0.15),
        y_superscript_x_size: em(0.65),
        y_superscript_y_size: em(0.65),
        y_superscript_x_offset: em(0.35 * lean),
        y_superscript_y_offset: em(0.35),
        y_strikeout_size: metrics.rule_thickness,
        y_strikeout_position: metrics.strikeout_position,
        panose_10: metrics.panose(face.weight),
        ul_unicode_range_1: unicode as u32,
        ul_unicode_range_2: (unicode >> 32) as u32,
        ul_unicode_range_3: (unicode >> 64) as u32,
        ul_unicode_range_4: (unicode >> 96) as u32,
        ach_vend_id: Tag::new(b"NONE"),
        fs_selection: selection,
        us_first_char_index: index(chars.first()),
        us_last_char_index: index(chars.last()),
        s_typo_ascender: metrics.ascender,
        s_typo_descender: metrics.descender,
        s_typo_line_gap: metrics.line_gap,
        us_win_ascent: metrics.clip_ascent,
        us_win_descent: metrics.clip_descent,
        ul_code_page_range_1: Some(pages as u32),
        ul_code_page_range_2: Some((pages >> 32) as u32),
        sx_height: Some(metrics.x_height),
        s_cap_height: Some(metrics.cap_height),
        us_default_char: Some(0),
        us_break_char: Some(b' '.into()),
        us_max_context: Some(substitution::context(face).max(if has_pairs { 2 } else { 0 }) as u16),
        ..Os2::default()
    }
}

fn name(face: &Face, labels: Vec<(NameId, &str)>) -> Name {
    let names = &face.names;
    let regrouped = names.family != names.linked_family || names.style != names.linked_style;
    let strings = [
        (NameId::COPYRIGHT_NOTICE, names.copyright.clone()),
        (NameId::FAMILY_NAME, Some(names.linked_family.clone())),
        (NameId::SUBFAMILY_NAME, Some(names.linked_style.into())),
        (NameId::UNIQUE_ID, Some(names.unique_id())),
        (NameId::FULL_NAME, Some(names.full.clone())),
        (NameId::VERSION_STRING, Some(format!("Version {}", names.version_number()))),
        (NameId::POSTSCRIPT_NAME, Some(names.postscript.clone())),
        (NameId::MANUFACTURER, names.foundry.clone()),
        (NameId::LICENSE_DESCRIPTION, names.notice.clone()),
        (NameId::TYPOGRAPHIC_FAMILY_NAME, regrouped.then(|| names.family.clone())),
        (NameId::TYPOGRAPHIC_SUBFAMILY_NAME, regrouped.then(|| names.style.clone())),
    ];
    let (platform, encoding, language) = NAME_IDS;
    let labels = labels.into_iter().map(|(id, text)| (id, Some(text.into())));
    let records = strings.into_iter().chain(labels).filter_map(|(id, text)| {
        Some(NameRecord::new(platform, encoding, language, id, text?.into()))
    });
    Name::new(records.collect())
}

fn cmap(face: &Face) -> Result<Cmap> {
    let glyphs = (0..).map(GlyphId::new).zip(&face.glyphs);
    let pairs = glyphs.flat_map(|(id, glyph)| glyph.chars.iter().map(move |&c| (c, id)));
    let mut cmap = Cmap::from_mappings(pairs).map_err(unwritable)?;
    // Windows refuses a font without a 16-bit subtable, even one with nothing to put in it.
    let records = &mut cmap.encoding_records;
    if !records.iter().any(|r| r.platform_id == PlatformId::Windows && r.encoding_id == 1) {
        let end = || vec![0xffff];
        let empty = CmapSubtable::format_4(0, end(), end(), vec![1], vec![0], Vec::new());
        let place = records.partition_point(|record| record.platform_id == PlatformId::Unicode);
        records.insert(place, EncodingRecord::new(PlatformId::Windows, 1, empty));
    }
    Ok(cmap)
}
