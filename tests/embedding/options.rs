//! Options as JSON. Programs store these texts, so every release must read them.

use std::fmt::Debug;

use punchcut::export::ExportOptions;
use punchcut::font::{self, ConvertOptions, FormOptions, Slant, Style};
use punchcut::{Color, Faint, Fit, Mode, Palette, Paper, ReadOptions, Region, TraceOptions, curve};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{from_str, to_string};

/// Reads a text, and checks that the result is read back from what it writes.
fn read<T: Serialize + DeserializeOwned + PartialEq + Debug>(text: &str) -> T {
    let options: T = from_str(text).unwrap();
    assert_eq!(from_str::<T>(&to_string(&options).unwrap()).unwrap(), options);
    options
}

#[test]
fn what_is_left_out_has_its_default_and_what_is_unknown_is_refused() {
    macro_rules! check {
        ($($type:ty),+) => {$(
            assert_eq!(read::<$type>("{}"), <$type>::default());
            assert!(from_str::<$type>(r#"{"tolerence": 1}"#).is_err());
        )+};
    }
    check!(
        TraceOptions,
        ReadOptions,
        ExportOptions,
        font::ReadOptions,
        ConvertOptions,
        FormOptions
    );
    check!(curve::G1Options, curve::DpOptions, curve::SpiralOptions, curve::AsplineOptions);
    check!(curve::BezierOptions, curve::HermiteOptions, curve::OrderOptions);
}

#[test]
fn fields_and_variants_have_their_own_names_in_lower_case() {
    let mut trace = TraceOptions::default();
    (trace.tolerance, trace.faint, trace.fit) = (Some(0.5), Some(Faint::Keep), Fit::G1);
    (trace.paper, trace.range) = (Paper::Size(210.0, 297.0), Some((1.0, 2.0)));
    trace.region = Some(Region { x: 1, y: 2, width: 3, height: 4 });
    trace.mode = Mode::ColorCenterline(Palette::Fixed(vec![Color { r: 1, g: 2, b: 3 }]));
    let text = r#"{"tolerance": 0.5, "faint": "keep", "fit": "g1", "paper": {"size": [210, 297]}, "range": [1, 2],
        "region": {"x": 1, "y": 2, "width": 3, "height": 4},
        "mode": {"color_centerline": {"fixed": [{"r": 1, "g": 2, "b": 3}]}}}"#;
    assert_eq!(read::<TraceOptions>(text), trace);

    let source: font::ReadOptions =
        read(r#"{"slant": "italic", "unicodes": [{"start": 32, "end": 126}]}"#);
    assert_eq!((source.slant, source.unicodes), (Some(Slant::Italic), vec![32..=126]));
    assert_eq!(read::<ConvertOptions>(r#"{"style": "pixel"}"#).style, Style::Pixel);
    assert_eq!(read::<ExportOptions>(r#"{"width_mm": 80}"#).width_mm, Some(80.0));
    assert_eq!(
        read::<curve::G1Options>(r#"{"knots": {"segments": 3}}"#).knots,
        curve::Knots::Segments(3)
    );
}
