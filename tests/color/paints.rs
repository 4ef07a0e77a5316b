//! Gradients and opacity, and what becomes of them in flat colours.

use punchcut::kurbo::Point;
use punchcut::{Color, GradientKind, Layers, Mode, Palette, TraceOptions, Warning};

use crate::scene::{Scene, colors, traced, traced_with};

const CARD: &str = r#"<rect x="10.3" y="14.6" width="106" height="98" rx="12" fill="url(#g)"/>"#;

fn linear(stops: &str) -> Scene {
    Scene::new(&format!(
        r#"<linearGradient id="g" gradientUnits="userSpaceOnUse" x1="10" y1="20" x2="110" y2="100">{stops}</linearGradient>{CARD}"#
    ))
}

fn sunset() -> Scene {
    linear(r##"<stop stop-color="#f0a020"/><stop offset="1" stop-color="#b02080"/>"##)
}

fn glow(transform: &str) -> Scene {
    Scene::new(&format!(
        r##"<radialGradient id="g" gradientUnits="userSpaceOnUse" cx="50" cy="70" r="60" gradientTransform="{transform}">
        <stop stop-color="#ffe080"/><stop offset="1" stop-color="#c03020"/></radialGradient>{CARD}"##
    ))
}

#[test]
fn a_linear_gradient_is_one_shape_with_few_stops_along_its_direction() {
    let drawing = traced(&sunset().image());
    let [shape] = &drawing.shapes[..] else { panic!("{} shapes", drawing.shapes.len()) };
    let gradient = shape.gradient.as_ref().unwrap();
    let [x, y, ..] = gradient.transform.as_coeffs();
    assert_eq!(gradient.kind, GradientKind::Linear);
    assert!((y / x - 0.8).abs() < 0.01 && gradient.stops.len() <= 4, "{gradient:?}");
    assert!(sunset().area_off(&drawing, 3) < 60.0);
    // The card's centre is about halfway along.
    assert!(
        [(shape.color.r, 0xd0), (shape.color.g, 0x60), (shape.color.b, 0x50)]
            .iter()
            .all(|(a, b)| a.abs_diff(*b) <= 5)
    );
}

#[test]
fn a_gradient_keeps_a_colour_in_its_middle() {
    let scene = linear(
        r##"<stop stop-color="#2040c0"/><stop offset=".4" stop-color="#f0f0f0"/><stop offset="1" stop-color="#c02020"/>"##,
    );
    let drawing = traced(&scene.image());
    assert_eq!(drawing.shapes.len(), 1);
    assert!(scene.area_off(&drawing, 8) < 60.0);
}

#[test]
fn a_radial_gradient_has_its_centre_whether_round_or_oval() {
    for transform in
        ["translate(0)", "translate(50 70) rotate(30) scale(1.3 .7) translate(-50 -70)"]
    {
        let drawing = traced(&glow(transform).image());
        assert_eq!(drawing.shapes.len(), 1, "{transform}");
        let gradient = drawing.shapes[0].gradient.as_ref().unwrap();
        assert_eq!(gradient.kind, GradientKind::Radial);
        assert!((gradient.transform * Point::ZERO).distance(Point::new(50.0, 70.0)) < 0.5);
        assert!(glow(transform).area_off(&drawing, 6) < 60.0, "{transform}");
    }
}

#[test]
fn overlapping_sheer_discs_keep_their_opacities() {
    let scene = Scene::new(
        r##"<circle cx="46" cy="64" r="34" fill="#e02020" opacity=".4"/><circle cx="84" cy="64" r="34" fill="#2040e0" opacity=".7"/>"##,
    );
    let drawing = traced(&scene.image());
    let mut opacities: Vec<f64> = drawing.shapes.iter().map(|shape| shape.opacity).collect();
    opacities.sort_by(f64::total_cmp);
    assert_eq!(opacities.len(), 3);
    assert!(
        opacities.iter().zip([0.4, 0.7, 1.0 - 0.6 * 0.3]).all(|(a, b)| (a - b).abs() < 0.01),
        "{opacities:?}"
    );
    assert!(scene.area_off(&drawing, 48) < 4.0);
}

#[test]
fn nothing_lies_under_a_sheer_window() {
    let scene = Scene::new(
        r##"<path fill="#204080" fill-rule="evenodd" d="M8 8H120V120H8ZM40 40H90V90H40Z"/>
        <rect x="40" y="40" width="50" height="50" fill="#e0a020" opacity=".5"/>"##,
    );
    assert!(scene.area_off(&traced(&scene.image()), 48) < 4.0);
}

#[test]
fn flat_colours_cut_a_gradient_into_smooth_bands_without_holes_and_say_so() {
    let two_colors =
        Palette::Fixed(vec![Color { r: 255, g: 160, b: 0 }, Color { r: 128, g: 0, b: 128 }]);
    let ways: [&dyn Fn(&mut TraceOptions); 4] = [
        &|options| options.gradients = false,
        &|options| options.layers = Layers::Cutout,
        &|options| options.mode = Mode::Color(Palette::Count(4)),
        &|options| options.mode = Mode::Color(two_colors.clone()),
    ];
    for (scene, way) in [sunset(), glow("translate(0)")]
        .iter()
        .flat_map(|scene| ways.iter().map(move |way| (scene, way)))
    {
        let drawing = traced_with(&scene.image(), way);
        assert!(
            drawing.shapes.len() > 1 && drawing.shapes.iter().all(|shape| shape.gradient.is_none())
        );
        assert!(drawing.warnings.contains(&Warning::ShadingFlattened));
        assert!(scene.area_of_holes(&drawing) < 0.5);
        assert!(
            drawing.figures.lines + drawing.figures.curves <= 16 * drawing.shapes.len(),
            "{:?}",
            drawing.figures
        );
    }
}

#[test]
fn a_count_of_colours_is_spread_along_a_gradient() {
    let drawing =
        traced_with(&sunset().image(), |options| options.mode = Mode::Color(Palette::Count(4)));
    assert_eq!(colors(&drawing).len(), 4);
    // Green runs over 128 levels, so four even bands would be off by 16.
    assert!(sunset().area_off(&drawing, 28) < 60.0);
}

#[test]
fn a_count_of_colours_is_opaque_and_says_so() {
    let scene = Scene::new(r##"<circle cx="64" cy="64" r="34" fill="#2040e0" opacity=".7"/>"##);
    let drawing =
        traced_with(&scene.image(), |options| options.mode = Mode::Color(Palette::Count(2)));
    assert_eq!((drawing.shapes.len(), drawing.shapes[0].opacity), (1, 1.0));
    assert_eq!(drawing.warnings, [Warning::OpacityFlattened]);
}

#[test]
fn a_faint_disc_in_a_jpeg_file_is_a_shape_and_no_gradient() {
    let scene = Scene::new(
        r##"<path d="M0 0H128V128H0Z" fill="#d8e0f0"/><circle cx="54" cy="50" r="28" fill="#e6ecf8"/><path d="M0 97L128 110V128H0Z" fill="#406048"/>"##,
    );
    let drawing = traced(&scene.jpeg(75));
    assert_eq!(colors(&drawing).len(), 3, "{}", Scene::of(&drawing).0);
    assert!(drawing.shapes.iter().all(|shape| shape.gradient.is_none()));
}
