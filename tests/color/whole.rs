//! Shapes that the frame, a cover or the ground must leave whole.

use std::f64::consts::PI;

use punchcut::kurbo::{PathSeg, Shape as _};
use punchcut::{Layers, Mode, Palette, Warning};

use crate::scene::{Scene, colors, traced, traced_with};

const WHITE: &str = r#"<path d="M0 0H128V128H0Z" fill="white"/>"#;

#[test]
fn a_disc_that_touches_the_frame_is_four_curves_on_any_ground() {
    for ground in ["", WHITE] {
        let drawing = traced(
            &Scene::new(&format!(r##"{ground}<circle cx="64" cy="64" r="64" fill="#d03050"/>"##))
                .image(),
        );
        let disc = &drawing.shapes.last().unwrap().path;
        assert_eq!(disc.segments().count(), 4);
        assert!((disc.area() / (PI * 64.0 * 64.0) - 1.0).abs() < 0.002);
    }
}

#[test]
fn a_shape_that_the_frame_cuts_ends_exactly_on_it() {
    let drawing =
        traced(&Scene::new(r##"<path d="M-9 30.4H70.2V140H-9Z" fill="#d03050"/>"##).image());
    let bounds = drawing.shapes[0].path.bounding_box();
    assert_eq!((bounds.x0, bounds.y1, drawing.figures.lines), (0.0, 128.0, 4));
}

#[test]
fn a_disc_under_a_bar_is_one_whole_disc() {
    let scene = Scene::new(
        r##"<circle cx="64" cy="64" r="44" fill="#e0a020"/><path d="M4 48L122 60L120 78L2 66Z" fill="#204080"/>"##,
    );
    let drawing = traced(&scene.image());
    assert_eq!((drawing.shapes.len(), drawing.figures.contours), (2, 2));
    assert!((drawing.shapes[0].path.area() / (PI * 44.0 * 44.0) - 1.0).abs() < 0.005);
    assert!(scene.area_off(&drawing, 96) < 1.0);
}

#[test]
fn a_ring_under_a_bar_keeps_its_hole() {
    let scene = Scene::new(
        r##"<circle cx="64" cy="64" r="40" fill="none" stroke="#e0a020" stroke-width="14"/><path d="M4 57.3H124V70.6H4Z" fill="#204080"/>"##,
    );
    let drawing = traced(&scene.image());
    assert_eq!((drawing.shapes.len(), drawing.figures.contours), (2, 3));
    assert!((drawing.shapes[0].path.area() / (2.0 * PI * 40.0 * 14.0) - 1.0).abs() < 0.01);
}

#[test]
fn a_square_keeps_the_corner_that_a_disc_covers() {
    let scene = Scene::new(
        r##"<path d="M20.3 20.6h60v60h-60Z" fill="#e0a020"/><circle cx="84" cy="82" r="24" fill="#204080"/>"##,
    );
    let square = traced(&scene.image()).shapes[0].path.clone();
    assert!(square.segments().all(|side| matches!(side, PathSeg::Line(_))));
    assert!(
        (square.area() - 3600.0).abs() < 5.0 && square.segments().count() == 4,
        "{}",
        square.to_svg()
    );
}

#[test]
fn the_seam_that_a_renderer_leaves_between_shapes_is_no_sliver() {
    let scene = Scene::new(
        r##"<path d="M10 10H50.5L80.5 118H10Z" fill="#e82028"/><path d="M118 10H50.5L80.5 118H118Z" fill="#589038"/>"##,
    );
    let plain = |[r, g, b, alpha]: [u8; 4]| {
        let [r, g, b] = [r, g, b]
            .map(|level| (255.0 * f64::from(level) / f64::from(alpha.max(1))).round() as u8);
        [r, g, b, alpha]
    };
    let pixels: Vec<u8> = scene.drawn(1).into_iter().flat_map(plain).collect();
    assert!(
        pixels[4 * 128 * 12..4 * 128 * 116].chunks(4).any(|pixel| (180..230).contains(&pixel[3]))
    );
    assert_eq!(traced(&punchcut::Image::from_rgba(128, 128, pixels).unwrap()).figures.contours, 2);
}

#[test]
fn a_knot_of_small_shapes_has_no_hole() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut triangle = |_| {
        let mut corner =
            || format!("{:.2} {:.2}", 50.0 + 28.0 * random.f64(), 50.0 + 28.0 * random.f64());
        let corners = [corner(), corner(), corner()].join("L");
        format!(r##"<path d="M{corners}Z" fill="#{:06x}"/>"##, random.u32(..1 << 24))
    };
    // With a clear hole in it, the disc does not lie under the whole knot.
    let disc =
        r##"<circle cx="64" cy="64" r="24" fill="none" stroke="#806040" stroke-width="42"/>"##;
    let scene = Scene::new(
        &(disc.to_string()
            + &(0..14).map(&mut triangle).collect::<String>()
            + r##"<path d="M64 0H128V64H64Z" fill="#406080"/>"##),
    );
    assert!(scene.area_of_holes(&traced(&scene.image())) < 0.5);
}

#[test]
fn a_dropped_ground_is_clear_inside_holes_too() {
    let ring = r##"<circle cx="64" cy="64" r="40" fill="none" stroke="#2858b8" stroke-width="22"/><circle cx="64" cy="64" r="9" fill="#d83030"/>"##;
    let source = Scene::new(&format!("{WHITE}{ring}"));
    for (image, palette, layers) in [
        (source.image(), Palette::Auto, Layers::Stacked),
        (source.jpeg(80), Palette::Auto, Layers::Stacked),
        (source.image(), Palette::Count(2), Layers::Cutout),
    ] {
        let drawing = traced_with(&image, |o| {
            (o.mode, o.layers, o.drop_background) = (Mode::Color(palette), layers, true)
        });
        assert_eq!((colors(&drawing).len(), &drawing.warnings[..]), (2, &[][..]));
        assert!(Scene::new(ring).area_off(&drawing, 128) < 8.0);
    }
}

#[test]
fn a_picture_with_no_ground_loses_nothing_and_says_so() {
    let scene = Scene::new(
        r##"<path d="M0 0H64V64H0Z" fill="red"/><path d="M64 0h64v64H64Z" fill="lime"/><path d="M0 64h64v64H0Z" fill="blue"/><path d="M64 64h64v64H64Z"/>"##,
    );
    let drawing = traced_with(&scene.image(), |options| options.drop_background = true);
    assert_eq!((drawing.shapes.len(), &drawing.warnings[..]), (4, &[Warning::NoBackground][..]));
}
