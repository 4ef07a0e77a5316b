//! The traits of each type. The compiler makes these assertions.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use punchcut::curve::*;
use punchcut::export::{ExportOptions, Format};
use punchcut::font::{self, BitmapFont, ConvertOptions, FontFormat, OutlineFont, Slant, Style};
use punchcut::{
    Color, Drawing, Error, ErrorKind, Figures, Fit, Image, Layers, Mode, Pages, Paint, Palette,
    ReadOptions, Shape, TraceOptions,
};

/// Compiles only if each type has the traits in brackets, and those that every type has.
macro_rules! assert_traits {
    ([$($bounds:tt)+] $($type:ty),+) => {
        const _: () = {
            const fn has<T>()
            where
                T: $($bounds)+ + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
            {
            }
            $(has::<$type>();)+
        };
    };
}

assert_traits!([std::error::Error + Display + From<std::io::Error>] Error);
assert_traits!([ExactSizeIterator<Item = Result<Image, Error>>] Pages);
assert_traits!([Clone] Image, OutlineFont);
assert_traits!([Clone + Default] BitmapFont);
assert_traits!([Clone + PartialEq]
    Shape, Curve, AsplineFit, BezierFit, CubicFit, DpFit, G1Fit, HermiteFit, SpiralFit);
assert_traits!([Clone + PartialEq + Default]
    Drawing, TraceOptions, Mode, Palette, ExportOptions, font::ReadOptions, Points, Knots,
    AsplineOptions, BezierOptions, CubicOptions, DpOptions, G1Options, HermiteOptions, OrderOptions,
    SpiralOptions);
assert_traits!([Clone + Eq + Default] ReadOptions, ConvertOptions);
assert_traits!([Copy + PartialEq] Paint, Piece);
assert_traits!([Copy + PartialEq + Default] Figures, CubicEnd, SpiralEnd);
assert_traits!([Copy + Eq] ErrorKind, FontFormat);
assert_traits!([Copy + Eq + Default] Fit, Layers, Slant, Style, Columns, Continuity, Parameters);
assert_traits!([Copy + Eq + Hash] Color);
assert_traits!([Copy + Eq + Hash + Default] Format);
