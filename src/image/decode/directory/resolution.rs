//! What a file says of the size of its pixels, or only of their shape.

use kurbo::Vec2;

use crate::numeric::units::DEFAULT_DPI;

/// Pixels to the inch that programs write when they know none: those of old Macintosh and
/// Windows screens.
const DEFAULTS: [f64; 2] = [72.0, 96.0];

/// Pixels to the inch by which two statements of one resolution may differ: one to the centimetre,
/// as JFIF holds whole numbers.
const ROUNDING: f64 = 2.54;

/// A pixel's longer side over its shorter, where that is taken for a shape. Less is rounding, and
/// more is a field that was never filled in: GIF allows 4, and a fax has about 2.
const OBLONG: std::ops::RangeInclusive<f64> = 1.002..=16.0;

/// Pixels to the inch along x and y.
#[derive(Clone, Copy)]
pub(in crate::image::decode) enum Resolution {
    Stated(Vec2),
    /// Only their ratio is the file's, and it is not 1. A pixel's shorter side has the default resolution.
    Shape(Vec2),
}

impl Resolution {
    /// From the pixels to a unit along x and y, and the units in an inch if there is a unit.
    pub fn new(x: f64, y: f64, units_per_inch: Option<f64>) -> Option<Self> {
        let stated = units_per_inch.and_then(|units| crate::image::decode::dpi(x, y, units));
        let is_oblong = OBLONG.contains(&(x / y)) || OBLONG.contains(&(y / x));
        let shape = is_oblong.then(|| Self::Shape(Vec2::new(x, y) * DEFAULT_DPI / x.max(y)));
        stated.map(Self::Stated).or(shape)
    }

    pub fn dpi(self) -> Vec2 {
        let (Self::Stated(dpi) | Self::Shape(dpi)) = self;
        dpi
    }

    /// Whether it has a unit and is no program's default.
    pub fn is_real(self) -> bool {
        matches!(self, Self::Stated(_)) && !self.is_default()
    }

    /// Whether it says nothing against another: it is a default, or only the other's shape.
    pub fn yields_to(self, other: Self) -> bool {
        match self {
            Self::Stated(_) => self.is_default(),
            Self::Shape(dpi) => Self::Stated(dpi * other.dpi().x / dpi.x).agrees_with(other),
        }
    }

    pub fn agrees_with(self, other: Self) -> bool {
        let difference = self.dpi() - other.dpi();
        difference.x.abs().max(difference.y.abs()) <= ROUNDING
    }

    fn is_default(self) -> bool {
        DEFAULTS.iter().any(|&dpi| self.agrees_with(Self::Stated(Vec2::splat(dpi))))
    }
}
