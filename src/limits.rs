//! Every stated limit. `docs/limits.md` lists them for users.

/// Pixels in one image, unless the caller raises it. An A0 sheet at 600 dpi has 558 million.
pub(crate) const MAX_PIXELS: u64 = 1_000_000_000;

/// Pixels along a side of a PDF page that is drawn. The renderer counts them in 16 bits.
pub(crate) const MAX_DRAWN_SIDE: u32 = 65_000;

/// Paths, glyphs, images and clips on a PDF page, each counted as often as it is used. A crowded
/// map has several hundred thousand, and a form that draws itself has no end.
pub(crate) const MAX_PAGE_STEPS: usize = 2_000_000;

/// Marks and holes in an image, each counted once for every top that it has. A contour takes 30
/// bytes if its form has been met before, and 500 or more if not. An A4 page at 600 dpi has 35 million
/// pixels, so any dither of that size passes.
pub(crate) const MAX_TOPS: u64 = 40_000_000;

/// Stroke ends and junctions in an image traced as centre lines; each takes under 2 KB. A crowded
/// engineering drawing has a few thousand to the megapixel.
pub(crate) const MAX_JUNCTIONS: usize = 1_000_000;

/// Millimetres along a side of a sheet of paper: from a stamp to a roll of a plotter.
pub(crate) const PAPER_SIDES: std::ops::RangeInclusive<f64> = 10.0..=5000.0;

/// Pixels by which shapes are grown or shrunk: 4 m at 600 dpi. More is a mistaken unit or resolution.
pub(crate) const MAX_OFFSET: f64 = 100_000.0;

/// Pixels along either side of a glyph. A 72 pt letter at 2400 dpi has about 2400.
pub(crate) const MAX_GLYPH_SIDE: u32 = 4096;

/// Glyphs in a font that is read: one for each Unicode code point.
pub(crate) const MAX_GLYPHS: usize = 0x11_0000;

/// Strikes in an SFD, yaff or Macintosh file. A large family has a few dozen.
pub(crate) const MAX_STRIKES: usize = 4096;

/// References that one glyph of an SFD strike draws, however nested. A letter has two or three.
pub(crate) const MAX_GLYPH_PARTS: usize = 256;

/// Pixels in all the glyphs of a font together. Unifont has about 14 million.
pub(crate) const MAX_FONT_PIXELS: u64 = 1_000_000_000;

/// Pixels in an advance, bearing, ascent or em: the largest glyph may lie its own width away.
pub(crate) const MAX_METRIC: i32 = 2 * MAX_GLYPH_SIDE as i32;

/// Kerning pairs in a font that is read. Large text faces have a few hundred thousand.
pub(crate) const MAX_KERNING_PAIRS: usize = 4_000_000;

/// Pixels in a sheet of glyphs or a BMFont page. An A4 scan at 1200 dpi has 139 million.
pub(crate) const MAX_SHEET_PIXELS: u64 = 200_000_000;

/// Bytes in the text of printed pages: several hundred pages' worth.
pub(crate) const MAX_TEXT_BYTES: u64 = 1 << 20;

/// Pages of a form for handwriting. They hold 32,000 boxes, more than the common ideographs need.
pub(crate) const MAX_FORM_PAGES: usize = 500;

/// Boxes for each character on a form: a whole row.
pub(crate) const MAX_VARIANTS: usize = 8;

/// Boxes in one picture of a grid. Squared paper of 5 mm has 2500 to an A4 sheet.
pub(crate) const MAX_BOXES: usize = 4096;

/// Characters in a line of that text. A wide page has about 150.
pub(crate) const MAX_LINE_LETTERS: usize = 1000;

/// Printed pages in one font. Each holds about 20 MiB until all are matched.
pub(crate) const MAX_PRINTED_PAGES: usize = 100;

/// Lines and curves in a glyph read from SVG. A letter has tens, and a rough scan of one thousands.
pub(crate) const MAX_GLYPH_SEGMENTS: usize = 50_000;

/// Pairs of segments with overlapping boxes in such a glyph, each a possible crossing. Artwork has
/// a few for each segment.
pub(crate) const MAX_GLYPH_CROSSINGS: usize = 500_000;

/// Bytes in a font file, after unpacking if it is gzipped. Unifont as BDF has about 10 MiB.
pub(crate) const MAX_FONT_BYTES: u64 = 256 << 20;

/// Bytes in an SVG or XML file that is read.
pub(crate) const MAX_XML_BYTES: u64 = 64 << 20;

/// Elements and texts in an SVG or XML file that is read. A BMFont of all Unifont has 115,000.
pub(crate) const MAX_XML_NODES: u32 = 2_500_000;

/// Levels of nested elements in an SVG or XML file that is read.
pub(crate) const MAX_XML_DEPTH: usize = 256;

/// Attributes of one XML element. The parser compares each with all before it; SVG has about 200.
pub(crate) const MAX_XML_ATTRIBUTES: usize = 512;

/// Entities in one XML file. The parser searches them in turn; Illustrator declares about ten.
pub(crate) const MAX_XML_ENTITIES: usize = 256;

/// Style rules, gradient stops and dashes times elements in an SVG glyph: about a second's worth.
pub(crate) const MAX_STYLE_STEPS: u64 = 20_000_000;

/// User units in the radius of an arc in an SVG glyph. A larger arc takes ever more cubics.
pub(crate) const MAX_ARC_RADIUS: f64 = 1e9;

/// Points given to a curve method.
pub(crate) const MAX_POINTS: usize = 5_000_000;

/// Pieces in a curve that is fitted to a tolerance. A curve that needs more is following noise.
pub(crate) const MAX_PIECES: usize = 100_000;

/// Bytes in a points file: room for [`MAX_POINTS`] rows at full precision.
pub(crate) const MAX_POINTS_BYTES: u64 = 512 << 20;

/// Colours in a palette.
pub(crate) const MAX_COLORS: usize = 64;

/// Exact colours, each opacity counted apart, in an image traced as pixels. Each is a pass over the
/// image. An indexed file has 256, and an icon of 32 pixels a side no more than this.
pub(crate) const MAX_PIXEL_COLORS: usize = 1024;

/// Pixels in an image traced as pixels in colour: a sheet of sprites 8192 a side.
pub(crate) const MAX_COLOR_PIXELS: usize = 1 << 26;

/// Runs of one colour along the rows of an image traced as pixels; each takes up to 1 KB as a shape.
/// Any image of 2000 pixels a side passes.
pub(crate) const MAX_PIXEL_RUNS: usize = 4_000_000;
