//! Small, thin and pale parts, and painted patches.

use punchcut::{Color, Image, Mode, Palette, Warning};

use crate::scene::{SIDE, Scene, colors, traced, traced_with};

const WHITE: &str = r#"<path d="M0 0H128V128H0Z" fill="white"/>"#;

#[test]
fn a_short_thin_line_on_a_face_keeps_its_colour() {
    let scene = Scene::new(
        r##"<circle cx="64" cy="64" r="50" fill="#ffc848"/><circle cx="44" cy="50" r="7" fill="#282c30"/>
        <path d="M56 80L64 77L72 80" fill="none" stroke="#687480" stroke-width="1.8"/>"##,
    );
    assert!(scene.share_kept(&traced(&scene.image()), [0x68, 0x74, 0x80], 12) > 0.9);
}

#[test]
fn a_narrow_band_between_two_colours_is_not_taken_for_their_edge() {
    let scene = Scene::new(
        r##"<path d="M0 0H128V128H0Z" fill="#e0e0e0"/><path d="M0 0H51.8L81.8 128H0Z" fill="#808080"/><path d="M0 0H50L80 128H0Z" fill="#202020"/>
        <circle cx="104" cy="40" r="20" fill="#202020"/><circle cx="28" cy="90" r="20" fill="#e0e0e0"/>"##,
    );
    assert!(scene.share_kept(&traced(&scene.image()), [0x80; 3], 16) > 0.8);
}

#[test]
fn a_wedge_keeps_its_tip() {
    let scene =
        Scene::new(&format!(r##"{WHITE}<path d="M10 30L118 52L118 60Z" fill="#204080"/>"##));
    assert!(scene.area_off(&traced(&scene.image()), 96) < 1.0);
}

#[test]
fn a_narrow_stripe_and_a_pale_dot_survive_jpeg() {
    let scene = Scene::new(&format!(
        r##"{WHITE}<path d="M14 14H114V114H14Z" fill="#ffe4b4"/><path d="M50.4 14h4v100h-4Z" fill="#ffc848"/>
        <path d="M70 60H114V114H70Z" fill="#94a8b4"/><circle cx="92" cy="86" r="5" fill="#e0e6ec"/>"##
    ));
    let drawing = traced(&scene.jpeg(75));
    assert!(scene.share_kept(&drawing, [0xff, 0xc8, 0x48], 24) > 0.85);
    assert!(scene.share_kept(&drawing, [0xe0, 0xe6, 0xec], 14) > 0.85);
    assert_eq!(colors(&drawing).len(), 5);
}

#[test]
fn the_arms_of_a_small_cross_stay() {
    let scene = Scene::new(&format!(
        r##"{WHITE}<path d="M60 60l7 8.5m0-8.5l-7 8.5" stroke="#2050a0" stroke-width="1.5"/>"##
    ));
    assert!(scene.share_kept(&traced(&scene.image()), [0x20, 0x50, 0xa0], 64) > 0.85);
}

#[test]
fn a_colour_of_the_palette_is_found_in_a_hairline_that_no_pixel_shows_whole() {
    let scene = Scene::new(&format!(
        r##"{WHITE}<path d="M10 40.3L118 70.3" stroke="#000080" stroke-width=".6"/>"##
    ));
    let given = [[255; 3], [0, 0, 128]].map(|[r, g, b]| Color { r, g, b });
    let drawing = traced_with(&scene.image(), |options| {
        options.mode = Mode::Color(Palette::Fixed(given.to_vec()))
    });
    assert_eq!(colors(&drawing), [[255; 3], [0, 0, 128]].into());
    assert!(drawing.warnings.is_empty(), "{:?}", drawing.warnings);
}

#[test]
fn a_colour_of_the_palette_that_nothing_takes_is_reported() {
    let scene = Scene::new(&format!(r##"{WHITE}<circle cx="64" cy="64" r="30" fill="#000080"/>"##));
    let given = [[255; 3], [0, 0, 128], [0, 255, 0]].map(|[r, g, b]| Color { r, g, b });
    let drawing = traced_with(&scene.image(), |options| {
        options.mode = Mode::Color(Palette::Fixed(given.to_vec()))
    });
    assert_eq!(drawing.warnings, [Warning::ColorUnused]);
}

#[test]
fn a_painted_patch_is_a_poster_on_its_own_and_is_announced() {
    let scene = Scene::new(
        r##"<path d="M0 0H128V128H0Z" fill="#384c6c"/><path d="M12.4 8v20h9m8-20v20h9m8-20v20h9" fill="none" stroke="white" stroke-width="2"/>"##,
    );
    let (mut pixels, mut random) = (scene.pixels(), fastrand::Rng::with_seed(7));
    for (x, y) in (40..124).flat_map(|y| (8..120).map(move |x| (x, y))) {
        let base = [x * 2, y * 2, 255 - x - y].map(|level| level.min(200) as u8);
        pixels[4 * (y * SIDE as usize + x)..][..3]
            .copy_from_slice(&base.map(|level| level + random.u8(..50)));
    }
    let drawing = traced(&Image::from_rgba(SIDE, SIDE, pixels).unwrap());
    assert_eq!(drawing.warnings, [Warning::Poster]);
    assert!(scene.share_kept(&drawing, [255; 3], 16) > 0.9);
    assert!(drawing.shapes.len() < 40, "{} shapes", drawing.shapes.len());
}

#[test]
fn a_sharp_drawing_on_a_grid_is_not_taken_for_an_enlargement() {
    let windows = (0..12).map(|k| {
        format!(r##"<path d="M{} {}h4v4h-4Z" fill="#55acee"/>"##, 10 + 6 * (k % 3), 8 + 6 * (k / 3))
    });
    let scene = Scene::new(&format!(
        r##"<g transform="scale(3.5556)"><path d="M7 5H31V36H7Z" fill="#fed4dd"/><path d="M7 1H31V5H7Z" fill="#be1931"/>{}</g>"##,
        windows.collect::<String>()
    ));
    let drawing = traced(&scene.image());
    assert_eq!((colors(&drawing).len(), &drawing.warnings[..]), (3, &[][..]));
    assert!(scene.area_off(&drawing, 64) < 1.0);
}
