//! Every stated limit. `docs/limits.md` lists them for users.

/// Pixels in one image, unless the caller raises it. An A0 sheet at 600 dpi has 558 million.
pub(crate) const MAX_PIXELS: u64 = 1_000_000_000;

/// Pixels along either side of a glyph. A 72 pt letter at 2400 dpi has about 2400.
pub(crate) const MAX_GLYPH_SIDE: u32 = 4096;

/// Glyphs in a font that is read: one for each Unicode code point.
pub(crate) const MAX_GLYPHS: usize = 0x11_0000;

/// Pixels in all the glyphs of a font together. Unifont has about 14 million.
pub(crate) const MAX_FONT_PIXELS: u64 = 1_000_000_000;

/// Bytes in a font file, after unpacking if it is gzipped. Unifont as BDF has about 10 MiB.
pub(crate) const MAX_FONT_BYTES: u64 = 256 << 20;

/// Bytes in an SVG or XML file that is read.
pub(crate) const MAX_XML_BYTES: u64 = 64 << 20;

/// Levels of nested elements in an SVG or XML file that is read.
pub(crate) const MAX_XML_DEPTH: usize = 256;

/// Points given to a curve method.
pub(crate) const MAX_POINTS: usize = 5_000_000;

/// Pieces in a curve that is fitted to a tolerance. A curve that needs more is following noise.
pub(crate) const MAX_PIECES: usize = 100_000;

/// Bytes in a points file: room for [`MAX_POINTS`] rows at full precision.
pub(crate) const MAX_POINTS_BYTES: u64 = 512 << 20;

/// Colours in a palette.
pub(crate) const MAX_COLORS: usize = 64;
