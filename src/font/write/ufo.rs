//! A Unified Font Object, version 3.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use norad::fontinfo::{Os2Panose, Os2WidthClass, StyleMapStyle};
use norad::{Anchor, Codepoints, Contour, ContourPoint, FontInfo, Name, PointType};

use super::glyph::FaceGlyph;
use super::marks::Side;
use super::{Face, ranges, substitution, unwritable};
use crate::error::{Error, ErrorKind, Result};
use crate::font::model::Slant;
use crate::font::outline::{OutlinePoint, PointRole};
use crate::output::{self, Existing};

const PLIST_START: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
    <!DOCTYPE plist PUBLIC \"-//Apple//DTD PLIST 1.0//EN\" \
    \"http://www.apple.com/DTDs/PropertyList-1.0.dtd\">\n<plist version=\"1.0\">\n<dict>\n";

pub(super) fn save(face: &Face, path: &Path) -> Result<()> {
    let occupied = fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_some());
    if occupied && !path.join("metainfo.plist").is_file() {
        let cause = "cannot write: the folder holds files that are not a UFO";
        return Err(Error::new(ErrorKind::Io, cause));
    }
    let failed = |error: std::io::Error| output::cannot_write(path, error);
    output::write_folder(path, Existing::Replace, |folder| {
        without_glyphs(face)?.save(folder).map_err(|error| failed(root_cause(&error)))?;
        // Glyphs are written one by one, as a large font's would not fit in memory together.
        let (mut contents, mut taken) = (PLIST_START.to_owned(), HashSet::new());
        for glyph in &face.glyphs {
            let file = norad::user_name_to_file_name(&glyph.name, "", ".glif", |name| {
                taken.insert(name.to_owned())
            });
            let text = glif(face, glyph).encode_xml().map_err(unwritable)?;
            fs::write(folder.join("glyphs").join(&file), text).map_err(failed)?;
            contents +=
                &format!("\t<key>{}</key>\n\t<string>{}</string>\n", glyph.name, file.display());
        }
        fs::write(folder.join("glyphs/contents.plist"), contents + "</dict>\n</plist>\n")
            .map_err(failed)
    })
}

fn root_cause(error: &dyn std::error::Error) -> std::io::Error {
    error.source().map_or_else(|| std::io::Error::other(error.to_string()), root_cause)
}

fn without_glyphs(face: &Face) -> Result<norad::Font> {
    let mut font = norad::Font::new();
    font.font_info = info(face);
    font.features = substitution::feature_file(face);
    let order: Vec<_> = face.glyphs.iter().map(|glyph| glyph.name.as_str().into()).collect();
    font.lib.insert("public.glyphOrder".into(), order.into());
    if !face.mark_sides.is_empty() {
        let category = |glyph: &FaceGlyph| if glyph.mark.is_some() { "mark" } else { "base" };
        let categories: norad::Plist =
            face.glyphs.iter().map(|glyph| (glyph.name.as_str(), category(glyph))).collect();
        font.lib.insert("public.openTypeCategories".into(), categories.into());
    }
    let name = |id: usize| Name::new(&face.glyphs[id].name).map_err(unwritable);
    for &(left, right, amount) in &face.kerning {
        font.kerning.entry(name(left)?).or_default().insert(name(right)?, amount.into());
    }
    Ok(font)
}

fn glif(face: &Face, glyph: &FaceGlyph) -> norad::Glyph {
    let mut glif = norad::Glyph::new(&glyph.name);
    glif.width = glyph.advance.into();
    glif.codepoints = Codepoints::new(glyph.chars.iter().copied());
    glif.contours = glyph.outline.cubic_contours().map(contour).collect();
    glif.anchors = match glyph.mark {
        Some(mark) => vec![anchor("_", mark.side, mark.x)],
        None => (face.mark_sides.iter())
            .map(|&side| anchor("", side, side.x(glyph.advance, face.unit)))
            .collect(),
    };
    glif
}

/// Font compilers put a mark's `_center` on its base's `center`.
fn anchor(prefix: &str, side: Side, x: i16) -> Anchor {
    let side = match side {
        Side::Left => "left",
        Side::Center => "center",
        Side::Right => "right",
    };
    Anchor::new(x.into(), 0.0, Name::new(&format!("{prefix}{side}")).ok(), None, None)
}

fn contour(nodes: &[OutlinePoint]) -> Contour {
    let previous = nodes.iter().cycle().skip(nodes.len() - 1);
    let points = nodes.iter().zip(previous).map(|(node, previous)| {
        let kind = match (node.is_handle(), previous.is_handle()) {
            (true, _) => PointType::OffCurve,
            (false, true) => PointType::Curve,
            (false, false) => PointType::Line,
        };
        ContourPoint::new(
            node.x.into(),
            node.y.into(),
            kind,
            node.role == PointRole::Smooth,
            None,
            None,
        )
    });
    Contour::new(points.collect(), None)
}

fn info(face: &Face) -> FontInfo {
    use Os2WidthClass::*;
    #[rustfmt::skip]
    let widths = [
        UltraCondensed, ExtraCondensed, Condensed, SemiCondensed, Normal,
        SemiExpanded, Expanded, ExtraExpanded, UltraExpanded,
    ];
    let (names, metrics, chars) = (&face.names, &face.metrics, face.chars());
    let bit_list = |bits: u128| (0..128).filter(|bit| bits >> bit & 1 == 1).collect();
    let panose = metrics.panose(face.weight).map(u32::from);
    FontInfo {
        family_name: Some(names.family.clone()),
        style_name: Some(names.style.clone()),
        style_map_family_name: Some(names.linked_family.clone()),
        style_map_style_name: Some(match (names.bold, face.slant) {
            (false, Slant::Upright) => StyleMapStyle::Regular,
            (true, Slant::Upright) => StyleMapStyle::Bold,
            (false, _) => StyleMapStyle::Italic,
            (true, _) => StyleMapStyle::BoldItalic,
        }),
        version_major: Some(names.version.0.into()),
        version_minor: Some(names.version.1.into()),
        copyright: names.copyright.clone(),
        units_per_em: f64::from(metrics.units_per_em).try_into().ok(),
        ascender: Some(metrics.ascender.into()),
        descender: Some(metrics.descender.into()),
        x_height: Some(metrics.x_height.into()),
        cap_height: Some(metrics.cap_height.into()),
        italic_angle: Some(metrics.italic_angle),
        open_type_head_created: Some(date(face.date)),
        open_type_hhea_ascender: Some(metrics.ascender.into()),
        open_type_hhea_descender: Some(metrics.descender.into()),
        open_type_hhea_line_gap: Some(metrics.line_gap.into()),
        open_type_name_license: names.notice.clone(),
        open_type_name_manufacturer: names.foundry.clone(),
        open_type_name_unique_id: Some(names.unique_id()),
        open_type_os2_weight_class: Some(face.weight.into()),
        open_type_os2_width_class: widths.into_iter().find(|&w| w as u16 == face.width_class),
        // Use the typographic metrics; the names follow weight, width and slope; oblique.
        open_type_os2_selection: Some((7..=8 + u8::from(face.slant == Slant::Oblique)).collect()),
        open_type_os2_type: Some(Vec::new()),
        open_type_os2_panose: Some(Os2Panose {
            family_type: panose[0],
            weight: panose[2],
            proportion: panose[3],
            ..Os2Panose::default()
        }),
        open_type_os2_unicode_ranges: Some(bit_list(ranges::unicode_ranges(&chars))),
        open_type_os2_code_page_ranges: Some(bit_list(ranges::code_pages(&chars).into())),
        open_type_os2_typo_ascender: Some(metrics.ascender.into()),
        open_type_os2_typo_descender: Some(metrics.descender.into()),
        open_type_os2_typo_line_gap: Some(metrics.line_gap.into()),
        open_type_os2_win_ascent: Some(metrics.clip_ascent.into()),
        open_type_os2_win_descent: Some(metrics.clip_descent.into()),
        open_type_os2_strikeout_position: Some(metrics.strikeout_position.into()),
        open_type_os2_strikeout_size: Some(metrics.rule_thickness.into()),
        postscript_font_name: Some(names.postscript.clone()),
        postscript_full_name: Some(names.full.clone()),
        postscript_weight_name: Some(names.weight.into()),
        postscript_is_fixed_pitch: Some(metrics.pitch.is_some()),
        postscript_underline_position: Some(metrics.underline_position.into()),
        postscript_underline_thickness: Some(metrics.rule_thickness.into()),
        ..FontInfo::default()
    }
}

/// Seconds since 1970 as `YYYY/MM/DD HH:MM:SS`.
fn date(seconds: i64) -> String {
    let (mut year, mut month, mut day) = (1970, 1, seconds / 86_400);
    loop {
        let length = match month {
            2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            break;
        }
        (year, month, day) = (year + month / 12, month % 12 + 1, day - length);
    }
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!("{year}/{month:02}/{:02} {hour:02}:{minute:02}:{second:02}", day + 1)
}
