//! DXF in millimetres with y up: one entity for each contour, one layer for each colour.
//!
//! A contour of lines and arcs is a `LWPOLYLINE` or a `CIRCLE`. Any other is a cubic `SPLINE` whose
//! inner knots are triple, which makes its control points those of the Bézier segments.

use std::fmt::{Display, Write};

use kurbo::{PathEl, PathSeg, Point};

use super::page::{Page, groups};
use super::text::{hex, push_number};
use crate::cut::arcs::{Bend, Bends, bends};
use crate::drawing::{Color, Paint};
use crate::numeric::geometry::subpaths;

/// Decimals of a millimetre: fine enough to keep the direction of a short handle.
const DECIMALS: u32 = 6;

/// LibreCAD draws a spline through so many points for each control point, evenly spaced in its
/// parameter. It is the default of `$SPLINESEGS`.
const SPLINE_SEGMENTS: usize = 8;

/// The line weights that DXF allows, in hundredths of a millimetre.
const LINE_WEIGHTS: [u8; 23] = [
    5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211,
];

/// Handles of the objects that others refer to. The rest are numbered from `FIRST_FREE`.
const MODEL_SPACE: u32 = 1;
const PAPER_SPACE: u32 = 2;
const ROOT_DICTIONARY: u32 = 3;
const GROUP_DICTIONARY: u32 = 4;
const FIRST_FREE: u32 = 0x10;

const SPACES: [(&str, u32); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

pub(super) fn write(page: &Page) -> Vec<u8> {
    let mut colors: Vec<Color> = Vec::new();
    for group in groups(&page.shapes) {
        if group[0].color != Color::BLACK && !colors.contains(&group[0].color) {
            colors.push(group[0].color);
        }
    }
    let mut body = Tags { text: String::new(), next_handle: FIRST_FREE };
    body.section("CLASSES", |_| {});
    body.section("TABLES", |tags| tables(tags, page, &colors));
    body.section("BLOCKS", blocks);
    body.section("ENTITIES", |tags| entities(tags, page));
    body.section("OBJECTS", objects);
    body.tag(0, "EOF");

    let mut file = Tags { text: String::new(), next_handle: body.next_handle };
    file.section("HEADER", |tags| header(tags, page, !colors.is_empty()));
    (file.text + &body.text).into_bytes()
}

/// A run of group codes and their values.
struct Tags {
    text: String,
    next_handle: u32,
}

impl Tags {
    fn tag(&mut self, code: u16, value: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{code:3}\n{value}\n");
        self
    }

    fn number(&mut self, code: u16, value: f64) -> &mut Self {
        let _ = writeln!(self.text, "{code:3}");
        push_number(&mut self.text, value, DECIMALS);
        self.text.push('\n');
        self
    }

    fn point(&mut self, code: u16, point: Point) -> &mut Self {
        self.number(code, point.x).number(code + 10, point.y)
    }

    fn handle(&mut self, code: u16, handle: u32) -> &mut Self {
        self.tag(code, format_args!("{handle:X}"))
    }

    fn new_handle(&mut self) -> u32 {
        self.next_handle += 1;
        self.next_handle - 1
    }

    fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        content(self.tag(0, "SECTION").tag(2, name));
        self.tag(0, "ENDSEC");
    }

    fn entity(&mut self, kind: &str, owner: u32, layer: &str) -> &mut Self {
        let handle = self.new_handle();
        self.tag(0, kind).handle(5, handle).handle(330, owner).tag(100, "AcDbEntity").tag(8, layer)
    }

    /// Writes a symbol table. `fields` adds what follows the name of the record with that index.
    fn table(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        fields: impl Fn(&mut Self, usize),
    ) {
        let table = self.new_handle();
        self.tag(0, "TABLE").tag(2, kind).handle(5, table).handle(330, 0);
        self.tag(100, "AcDbSymbolTable").tag(70, names.len());
        if kind == "DIMSTYLE" {
            self.tag(100, "AcDbDimStyleTable");
        }
        for (index, name) in names.iter().enumerate() {
            let handle = if kind == "BLOCK_RECORD" { SPACES[index].1 } else { self.new_handle() };
            self.tag(0, kind).handle(if kind == "DIMSTYLE" { 105 } else { 5 }, handle);
            self.handle(330, table).tag(100, "AcDbSymbolTableRecord");
            self.tag(100, format_args!("AcDb{class}TableRecord")).tag(2, name);
            fields(self, index);
        }
        self.tag(0, "ENDTAB");
    }
}

fn header(tags: &mut Tags, page: &Page, colored: bool) {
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
fn tables(tags: &mut Tags, page: &Page, colors: &[Color]) {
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
    let plain = |tags: &mut Tags, _| {
        tags.tag(70, 0);
    };
    tags.table("VIEW", "View", &[], plain);
    tags.table("UCS", "UCS", &[], plain);
    tags.table("APPID", "RegApp", &["ACAD"], plain);
    tags.table("DIMSTYLE", "DimStyle", &["Standard"], plain);
    tags.table("BLOCK_RECORD", "Block", &SPACES.map(|(name, _)| name), |_, _| {});
}

fn blocks(tags: &mut Tags) {
    for (name, owner) in SPACES {
        tags.entity("BLOCK", owner, "0").tag(100, "AcDbBlockBegin").tag(2, name).tag(70, 0);
        tags.point(10, Point::ZERO).tag(30, 0).tag(3, name).tag(1, "");
        tags.entity("ENDBLK", owner, "0").tag(100, "AcDbBlockEnd");
    }
}

fn objects(tags: &mut Tags) {
    tags.tag(0, "DICTIONARY").handle(5, ROOT_DICTIONARY).handle(330, 0);
    tags.tag(100, "AcDbDictionary").tag(3, "ACAD_GROUP").handle(350, GROUP_DICTIONARY);
    tags.tag(0, "DICTIONARY").handle(5, GROUP_DICTIONARY).handle(330, ROOT_DICTIONARY);
    tags.tag(100, "AcDbDictionary");
}

fn entities(tags: &mut Tags, page: &Page) {
    let to_millimetres = page.to_millimetres();
    for shape in page.shapes.iter() {
        let layer = layer(shape.color);
        // Holes go first: a cutter that works in file order must not free a part before them.
        for contour in subpaths(&shape.path).collect::<Vec<_>>().into_iter().rev() {
            let placed = contour.iter().map(|&element| to_millimetres * element);
            let segments: Vec<PathSeg> = kurbo::segments(placed).collect();
            if segments.is_empty() {
                continue;
            }
            let mut begin = |kind: &str| {
                tags.entity(kind, MODEL_SPACE, &layer);
                if let Paint::Stroke { width } = shape.paint {
                    let weight = line_weight(width * (page.pixel.x * page.pixel.y).sqrt());
                    tags.tag(370, if page.has_hairlines { 0 } else { weight });
                }
            };
            let straight = segments.iter().all(|segment| matches!(segment, PathSeg::Line(_)));
            match (straight || page.has_arcs).then(|| bends(&segments)) {
                Some(Bends::Circle { circle, .. }) => {
                    begin("CIRCLE");
                    tags.tag(100, "AcDbCircle").point(10, circle.center).number(30, 0.0);
                    tags.number(40, circle.radius);
                }
                Some(Bends::Chain(chain)) => {
                    begin("LWPOLYLINE");
                    polyline(tags, &chain, contour.last() == Some(&PathEl::ClosePath));
                }
                None => {
                    begin("SPLINE");
                    spline(tags, &segments);
                }
            }
        }
    }
}

fn polyline(tags: &mut Tags, chain: &[Bend], closed: bool) {
    tags.tag(100, "AcDbPolyline")
        .tag(90, chain.len() + usize::from(!closed))
        .tag(70, u8::from(closed));
    for bend in chain {
        tags.point(10, bend.start);
        if bend.sweep != 0.0 {
            // The bulge, which is positive for an arc that runs anticlockwise.
            tags.number(42, (bend.sweep / 4.0).tan());
        }
    }
    if let (false, Some(last)) = (closed, chain.last()) {
        tags.point(10, last.end);
    }
}

/// A closed contour only ends where it starts. Readers such as LibreCAD take a spline with the closed
/// flag for a periodic one, whatever its knots, and so draw another curve.
fn spline(tags: &mut Tags, segments: &[PathSeg]) {
    const PLANAR: u8 = 8;
    let count = segments.len();
    tags.tag(100, "AcDbSpline").tag(210, 0).tag(220, 0).tag(230, 1);
    tags.tag(70, PLANAR).tag(71, 3);
    tags.tag(72, 3 * count + 5).tag(73, 3 * count + 1).tag(74, 0);
    // Any rising knots give the same curve. These put a vertex of its polyline on every node, so that
    // a reader that draws one cuts no corner.
    let last = SPLINE_SEGMENTS * (3 * count + 1) - 1;
    let inner = (1..count).flat_map(|node| [3 * SPLINE_SEGMENTS * node; 3]);
    for knot in [0; 4].into_iter().chain(inner).chain([last; 4]) {
        tags.number(40, knot as f64);
    }
    tags.point(10, segments[0].to_cubic().p0).number(30, 0.0);
    for segment in segments {
        let cubic = segment.to_cubic();
        let handles = match segment {
            // At the thirds, so that the spline's speed is nowhere zero.
            PathSeg::Line(line) => [1.0, 2.0].map(|third| line.p0.lerp(line.p1, third / 3.0)),
            _ => [cubic.p1, cubic.p2],
        };
        for point in [handles[0], handles[1], cubic.p3] {
            tags.point(10, point).number(30, 0.0);
        }
    }
}

/// Black is on the default layer, and every other colour on one named after it.
fn layer(color: Color) -> String {
    if color == Color::BLACK {
        "0".into()
    } else {
        hex(color).to_uppercase().replace('#', "COLOR_")
    }
}

fn line_weight(millimetres: f64) -> u8 {
    let miss = |weight: &u8| (f64::from(*weight) - millimetres * 100.0).abs() as u64;
    LINE_WEIGHTS.into_iter().min_by_key(miss).unwrap_or_default()
}

/// For each colour the nearest index of AutoCAD's palette that no earlier colour took.
/// Many cutters tell operations apart by that index alone.
fn color_indices(colors: &[Color]) -> Vec<u8> {
    let mut indices = Vec::new();
    for color in colors {
        let miss = |&index: &u8| {
            let channels = indexed_color(index).into_iter().zip([color.r, color.g, color.b]);
            channels.map(|(a, b)| (a - f64::from(b)).powi(2)).sum::<f64>() as u32
        };
        let free = [7].into_iter().chain(10..=255).filter(|index| !indices.contains(index));
        indices.push(free.min_by_key(miss).unwrap_or(7));
    }
    indices
}

/// A colour of AutoCAD's palette: 7 is black on paper, 10 to 249 are 24 hues in five shades, each
/// full and pale, and 250 to 255 are greys.
fn indexed_color(index: u8) -> [f64; 3] {
    match index {
        ..10 => [0.0; 3],
        250.. => [51.0 + 40.8 * f64::from(index - 250); 3],
        _ => {
            let sextant = f64::from(index / 10 - 1) / 4.0;
            let value = [255.0, 165.0, 127.0, 76.0, 38.0][usize::from(index % 10 / 2)];
            let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
            [5.0, 3.0, 1.0].map(|offset: f64| {
                let turn = (offset + sextant) % 6.0;
                value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))
            })
        }
    }
}
