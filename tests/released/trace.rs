//! `trace`, its options and its drawing.

use std::collections::HashSet;
use std::f64::consts::PI;

use punchcut::kurbo::{BezPath, Rect, Shape as _, Vec2};
use punchcut::{
    Color, Drawing, ErrorKind, Figures, Fit, Image, Layers, Mode, Paint, Palette, Shape,
    TraceOptions, trace,
};

use crate::inputs::{HEIGHT, NAVY, RED, WHITE, WIDTH, bar, box_and_speck, cone, disc, flag};
use crate::with;

pub fn traced(levels: Vec<u8>, change: impl FnOnce(&mut TraceOptions)) -> Drawing {
    trace(&Image::from_grey(WIDTH, HEIGHT, levels).unwrap(), &with(change)).unwrap()
}

fn area(drawing: &Drawing) -> f64 {
    drawing.shapes.iter().map(|shape| shape.path.area()).sum()
}

#[test]
fn the_default_options_measure_everything_and_trace_outlines() {
    let TraceOptions {
        tolerance,
        corner_angle,
        threshold,
        invert,
        range,
        despeckle,
        fit,
        mode,
        layers,
        ..
    } = TraceOptions::default();
    assert_eq!([tolerance, threshold, despeckle], [None::<f64>; 3]);
    assert_eq!((corner_angle, invert, range), (135_f64, None::<bool>, None::<(f64, f64)>));
    assert_eq!((fit, mode, layers), (Fit::G1, Mode::Outline, Layers::Stacked));
    assert_eq!(Palette::default(), Palette::Auto);
}

#[test]
fn a_drawing_holds_its_size_shapes_and_figures() {
    let Drawing { width, height, dpi, shapes, figures, inverted, .. } =
        traced(box_and_speck(), |options| options.despeckle = Some(4.0));
    assert_eq!((width, height, dpi, inverted), (WIDTH, HEIGHT, None::<Vec2>, false));
    let [Shape { path, paint, color, .. }] = <[Shape; 1]>::try_from(shapes).unwrap();
    assert_eq!(BezPath::bounding_box(&path), Rect::new(8.0, 8.0, 40.0, 24.0));
    assert_eq!((paint, color), (Paint::Fill, Color::BLACK));
    assert_eq!(Color::BLACK, Color { r: 0, g: 0, b: 0 });
    let Figures { contours, lines, curves, corners, mean_error, max_error, .. } = figures;
    assert_eq!([contours, lines, curves, corners], [1_usize, 4, 0, 4]);
    assert_eq!([mean_error, max_error], [0_f64; 2]);
    assert_eq!(traced(box_and_speck(), |options| options.despeckle = Some(0.0)).shapes.len(), 2);
}

#[test]
fn threshold_range_and_invert_choose_the_ink() {
    // The cone is at level 51 at a radius of 4.25, at 60 at 5, and at 180 at 15.
    let dark = traced(cone(), |options| options.threshold = Some(0.2));
    assert!((area(&dark) / (PI * 4.25 * 4.25) - 1.0).abs() < 0.03, "{}", area(&dark));
    let band = traced(cone(), |options| options.range = Some((60.0, 180.0)));
    assert!((area(&band) / (PI * 200.0) - 1.0).abs() < 0.02, "{}", area(&band));
    let paper = traced(bar(), |options| options.invert = Some(true));
    assert_eq!((paper.inverted, area(&paper)), (true, f64::from(WIDTH * HEIGHT - 52 * 4)));
}

#[test]
fn every_fit_keeps_its_tolerance() {
    for fit in [Fit::G1, Fit::Spiral, Fit::Aspline, Fit::Polygon] {
        let drawing = traced(disc(), |options| (options.fit, options.tolerance) = (fit, Some(0.2)));
        assert!(drawing.figures.max_error <= 0.2, "{fit:?}");
        assert!(((area(&drawing) / PI).sqrt() - 16.0).abs() < 0.2, "{fit:?}");
        assert_eq!(drawing.figures.curves == 0, fit == Fit::Polygon);
    }
}

#[test]
fn a_corner_angle_of_zero_allows_no_corner_and_one_over_180_is_refused() {
    assert_eq!(traced(bar(), |options| options.corner_angle = 0.0).figures.corners, 0);
    let options = with(|options: &mut TraceOptions| options.corner_angle = 181.0);
    let error = trace(&Image::from_grey(WIDTH, HEIGHT, bar()).unwrap(), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
}

#[test]
fn a_centre_line_is_a_stroke_of_the_pens_width() {
    let drawing = traced(bar(), |options| options.mode = Mode::Centerline);
    let Paint::Stroke { width } = drawing.shapes[0].paint else { panic!("{drawing:?}") };
    assert!((width - 4_f64).abs() < 0.1, "{width}");
    assert_ne!(Paint::Stroke { width }, Paint::Fill);
    assert!((drawing.shapes[0].path.bounding_box().center().y - 24.0).abs() < 0.1);
}

#[test]
fn a_palette_gives_the_colours_and_cutouts_tile_the_image() {
    let image = Image::from_rgba(WIDTH, HEIGHT, flag()).unwrap();
    let traced = |palette, layers| {
        let change = |o: &mut TraceOptions| (o.mode, o.layers) = (Mode::Color(palette), layers);
        trace(&image, &with(change)).unwrap()
    };
    let colors = |palette| -> HashSet<Color> {
        traced(palette, Layers::Stacked).shapes.iter().map(|shape| shape.color).collect()
    };
    assert_eq!(colors(Palette::Auto), HashSet::from([WHITE, NAVY, RED]));
    assert_eq!(colors(Palette::Count(2_usize)), HashSet::from([WHITE, NAVY]));
    let given = vec![WHITE, Color::BLACK];
    assert_eq!(colors(Palette::Fixed(given.clone())), HashSet::from_iter(given));
    let whole = f64::from(WIDTH * HEIGHT);
    assert_eq!(area(&traced(Palette::Auto, Layers::Cutout)), whole);
    assert_eq!(area(&traced(Palette::Auto, Layers::Stacked)), whole + 512.0 + 128.0);
}
