//! Glyph pictures to outlines in font units.

mod assemble;
mod balance;
mod bars;
mod boundary;
mod character;
mod grey;
mod hypothesis;
mod merge;
mod nodes;
mod parts;
mod priors;
mod promise;
mod rounding;
mod scratch;
mod slash;
mod smooth;
mod symmetry;
mod target;
mod vector;

use kurbo::{Affine, BezPath, Rect};
use serde::{Deserialize, Serialize};

pub(crate) use nodes::{Outline, OutlinePoint, PointRole, bounds, union};

use super::model::{BitmapFont, Glyph, Picture};
use crate::drawing::Figures;
use crate::error::{Error, Result};
use crate::ink::{Coverage, Ink};
use assemble::Assembler;
use priors::PartPriors;

/// The most font units to the em that OpenType allows.
const MAX_UNITS_PER_EM: f64 = 16384.0;

/// The farthest a point may lie from the origin, in font units, so that the step from any point to
/// any other fits in 16 bits.
const MAX_COORDINATE: f64 = 16383.0;

/// Font units to a pixel, where the em has room for them.
const UNITS_PER_PIXEL: f64 = 128.0;

/// Room in pixels for an outline that reaches past its picture.
const OVERHANG: f64 = 2.0;

/// How far the quadratics of a grey or SVG glyph may stray from its cubics, in ems. It is the usual
/// figure in font compilers.
const QUADRATIC_TOLERANCE: f64 = 0.001;

/// How pixels become outlines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Style {
    /// Lines and curves that cover the centres of the ink pixels and of no others.
    #[default]
    Smooth,
    /// The exact union of the pixels.
    Pixel,
}

/// Draws the glyphs of one font.
pub(crate) struct Drawer {
    style: Style,
    unit: u16,
    units_per_em: u16,
    assembler: Assembler,
}

impl Drawer {
    pub fn new(font: &BitmapFont, style: Style) -> Result<Self> {
        let unit = units_per_pixel(font)?;
        Ok(Self {
            style,
            unit,
            units_per_em: font.pixel_size as u16 * unit,
            assembler: Assembler::new(font, unit),
        })
    }

    /// Font units to a pixel.
    pub fn unit(&self) -> u16 {
        self.unit
    }

    pub fn draw(&self, glyph: &Glyph) -> (Outline, Figures) {
        let unit = f64::from(self.unit);
        let (left, top) = (f64::from(glyph.left), f64::from(glyph.top));
        let place = Affine::new([unit, 0.0, 0.0, -unit, left * unit, top * unit]);
        let exact =
            self.style == Style::Pixel || glyph.chars.iter().any(|&c| character::is_mosaic(c));
        let from_path = |path: &BezPath| {
            let tolerance = (f64::from(self.units_per_em) * QUADRATIC_TOLERANCE).max(0.5);
            rounding::round(&vector::without_overlaps(&(place * path)), tolerance)
        };
        let (outline, (mean_error, max_error)) = match &glyph.picture {
            Picture::Vector(path) => (
                from_path(path),
                glyph.evidence.as_ref().map_or((0.0, 0.0), |traced| traced.errors),
            ),
            Picture::Raster(ink) if exact => {
                (boundary::pixel_outline(&ink.half_covered(), place), (0.0, 0.0))
            }
            Picture::Raster(Ink { coverage: Coverage::Bilevel(bits), .. }) => {
                let (outline, errors) = self.assembler.outline(glyph, bits, place);
                (outline, errors.mean_and_largest())
            }
            Picture::Raster(ink) => {
                let (path, errors) = grey::outline(ink, (self.units_per_em / self.unit).into());
                (from_path(&path), errors)
            }
        };
        let figures = Figures { mean_error, max_error, ..outline.figures() };
        (outline, figures)
    }
}

/// Chooses how many font units make a pixel: a power of two if there is room, and fine enough
/// that rounding takes little of the space between two pixel centres.
fn units_per_pixel(font: &BitmapFont) -> Result<u16> {
    let size = f64::from(font.pixel_size);
    let line = f64::from(font.ascent).abs().max(f64::from(font.descent).abs());
    let reach = font.glyphs.iter().map(reach).fold(line, f64::max);
    let drawn = font.glyphs.iter().all(|glyph| matches!(glyph.picture, Picture::Vector(_)));
    // Outlines have no pixel centres to keep clear of, so the customary em will do.
    let wanted = if drawn { (1000.0 / size).ceil().max(1.0) } else { UNITS_PER_PIXEL };
    let most = (MAX_UNITS_PER_EM / size).min(MAX_COORDINATE / reach);
    if most < 1.0 {
        return Err(Error::limit(format!(
            "the font spans {:.0} pixels, which is over the limit of {MAX_COORDINATE} that outline \
             fonts can hold",
            reach.max(size)
        )));
    }
    Ok((wanted as u16).next_power_of_two().min(most as u16))
}

/// How far from its origin a glyph or its advance goes, in pixels.
fn reach(glyph: &Glyph) -> f64 {
    let frame = match &glyph.picture {
        Picture::Raster(ink) => Rect::new(0.0, 0.0, ink.width as f64, ink.height as f64),
        Picture::Vector(path) => path.control_box(),
    };
    let (left, top) = (f64::from(glyph.left), f64::from(glyph.top));
    let edges = [left + frame.x0, left + frame.x1, top - frame.y0, top - frame.y1];
    edges.iter().map(|edge| edge.abs() + OVERHANG).fold(glyph.advance, f64::max)
}
