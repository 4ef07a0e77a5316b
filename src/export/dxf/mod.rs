//! DXF in millimetres with y up: one entity for each contour, one layer for each colour.

mod entities;
mod layers;
mod tags;

use std::io;

use kurbo::Point;
use rayon::prelude::*;

use super::batches::{Batch, Stream};
use super::page::{Page, groups};
use crate::drawing::Color;
use crate::output::Sink;
use layers::{color_indices, layer};
use tags::{FIRST_FREE, GROUP_DICTIONARY, ROOT_DICTIONARY, SPACES, TagWriter};

pub(super) fn write(page: &Page, out: &mut Sink) -> io::Result<()> {
    let mut colors: Vec<Color> = Vec::new();
    for group in groups(&page.shapes) {
        if group[0].color != Color::BLACK && !colors.contains(&group[0].color) {
            colors.push(group[0].color);
        }
    }
    let mut body = TagWriter { text: String::new(), next_handle: FIRST_FREE };
    body.section("CLASSES", |_| {});
    body.section("TABLES", |tags| tables(tags, page, &colors));
    body.section("BLOCKS", blocks);
    body.open("ENTITIES");

    let paths = page.paths(&page.shapes);
    let mut batches = paths.batches(true);
    // Holes go first: a cutter that works in file order must not free a part before them.
    batches.chunk_by_mut(|a, b| a.shapes == b.shapes).for_each(<[Batch]>::reverse);
    // The header states the last handle, so the entities are counted before any is written.
    let mut handles: Vec<u32> =
        batches.par_iter().map(|batch| entities::count(paths, batch, page)).collect();
    let mut next_handle = body.next_handle;
    for count in &mut handles {
        next_handle += std::mem::replace(count, next_handle);
    }
    let mut head = TagWriter { text: String::new(), next_handle };
    head.section("HEADER", |tags| header(tags, page, !colors.is_empty()));

    let mut stream = Stream::new(out, paths);
    stream.text(&(head.text + &body.text))?;
    stream.batches(&batches, |index, batch| {
        let mut tags = TagWriter { text: String::new(), next_handle: handles[index] };
        entities::write(&mut tags, paths, batch, page);
        tags.text
    })?;
    let mut tail = TagWriter { text: String::new(), next_handle };
    tail.close();
    tail.section("OBJECTS", objects);
    tail.tag(0, "EOF");
    stream.text(&tail.text)
}

fn header(tags: &mut TagWriter, page: &Page, colored: bool) {
    let (corner, seed) = (page.size().to_vec2().to_point(), tags.next_handle);
    // R2000 is the first version that states its units, and R2004 the first with RGB colours.
    tags.tag(9, "$ACADVER").tag(1, if colored { "AC1018" } else { "AC1015" });
    tags.tag(9, "$DWGCODEPAGE").tag(3, "ANSI_1252");
    tags.tag(9, "$EXTMIN").point(10, Point::ZERO).tag(30, 0);
    tags.tag(9, "$EXTMAX").point(10, corner).tag(30, 0);
    tags.tag(9, "$LIMMIN").point(10, Point::ZERO);
    tags.tag(9, "$LIMMAX").point(10, corner);
    tags.tag(9, "$HANDSEED").handle(5, seed);
    // Metric, and millimetres.
    tags.tag(9, "$MEASUREMENT").tag(70, 1);
    tags.tag(9, "$INSUNITS").tag(70, 4);
}

/// The tables and records that CAD programs expect of every file, and our layers.
fn tables(tags: &mut TagWriter, page: &Page, colors: &[Color]) {
    let size = page.size();
    tags.table("VPORT", "Viewport", &["*Active"], |tags, _| {
        tags.tag(70, 0).point(10, Point::ZERO).point(11, Point::new(1.0, 1.0));
        tags.point(12, (size / 2.0).to_vec2().to_point());
        tags.number(40, size.height).number(41, size.width / size.height);
    });
    tags.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], |tags, _| {
        tags.tag(70, 0).tag(3, "").tag(72, 65).tag(73, 0).tag(40, 0);
    });
    let colors = [&[Color::BLACK], colors].concat();
    let layers: Vec<String> = colors.iter().map(|&color| layer(color)).collect();
    let layers: Vec<&str> = layers.iter().map(String::as_str).collect();
    let indices = color_indices(&colors);
    tags.table("LAYER", "Layer", &layers, |tags, index| {
        let Color { r, g, b } = colors[index];
        tags.tag(70, 0).tag(62, indices[index]);
        if index > 0 {
            tags.tag(420, u32::from_be_bytes([0, r, g, b]));
        }
        tags.tag(6, "Continuous").tag(370, -3).handle(390, 0);
    });
    tags.table("STYLE", "TextStyle", &["Standard"], |tags, _| {
        tags.tag(70, 0).tag(40, 0).tag(41, 1).tag(50, 0).tag(71, 0).tag(42, 2.5).tag(3, "txt");
    });
    let plain = |tags: &mut TagWriter, _| {
        tags.tag(70, 0);
    };
    tags.table("VIEW", "View", &[], plain);
    tags.table("UCS", "UCS", &[], plain);
    tags.table("APPID", "RegApp", &["ACAD"], plain);
    tags.table("DIMSTYLE", "DimStyle", &["Standard"], plain);
    tags.table("BLOCK_RECORD", "Block", &SPACES.map(|(name, _)| name), |_, _| {});
}

fn blocks(tags: &mut TagWriter) {
    for (name, owner) in SPACES {
        tags.entity("BLOCK", owner, "0").tag(100, "AcDbBlockBegin").tag(2, name).tag(70, 0);
        tags.point(10, Point::ZERO).tag(30, 0).tag(3, name).tag(1, "");
        tags.entity("ENDBLK", owner, "0").tag(100, "AcDbBlockEnd");
    }
}

fn objects(tags: &mut TagWriter) {
    tags.tag(0, "DICTIONARY").handle(5, ROOT_DICTIONARY).handle(330, 0);
    tags.tag(100, "AcDbDictionary").tag(3, "ACAD_GROUP").handle(350, GROUP_DICTIONARY);
    tags.tag(0, "DICTIONARY").handle(5, GROUP_DICTIONARY).handle(330, ROOT_DICTIONARY);
    tags.tag(100, "AcDbDictionary");
}
