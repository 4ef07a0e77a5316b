//! The pixel fit: exactly the pixels, in one ink or in colour, and the hint that leads to it.

use std::collections::HashSet;

use punchcut::export::{self, Format};
use punchcut::kurbo::{Point, Shape as _};
use punchcut::{
    Color, Drawing, ErrorKind, Fit, Image, Layers, Mode, Palette, Region, TraceOptions, Warning,
};
use resvg::tiny_skia::{Pixmap, Transform};

type Rgba = [u8; 4];

/// The colour that a letter of a picture stands for. A space is clear, and `?` is glass.
fn color(letter: u8) -> Rgba {
    match letter {
        b'#' => [0, 0, 0, 255],
        b'.' => [255; 4],
        b'r' => [200, 0, 0, 255],
        b's' => [210, 10, 0, 255],
        b'g' => [0, 160, 0, 255],
        b'b' => [0, 0, 220, 255],
        b'?' => [0, 90, 200, 77],
        _ => [0; 4],
    }
}

fn opaque(letter: u8) -> Color {
    let [r, g, b, _] = color(letter);
    Color { r, g, b }
}

fn pixels(rows: &[impl AsRef<str>]) -> Vec<Rgba> {
    rows.iter().flat_map(|row| row.as_ref().bytes()).map(color).collect()
}

fn image(rows: &[impl AsRef<str>]) -> Image {
    let width = rows[0].as_ref().len() as u32;
    Image::from_rgba(width, rows.len() as u32, pixels(rows).concat()).unwrap()
}

fn noise(seed: u64, (width, height): (usize, usize), letters: &str) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut letter = || char::from(*random.choice(letters.as_bytes()).unwrap());
    (0..height).map(|_| (0..width).map(|_| letter()).collect()).collect()
}

fn attempt(image: &Image, change: impl FnOnce(&mut TraceOptions)) -> punchcut::Result<Drawing> {
    let mut options = TraceOptions::default();
    options.fit = Fit::Pixel;
    change(&mut options);
    punchcut::trace(image, &options)
}

fn traced(rows: &[impl AsRef<str>], change: impl FnOnce(&mut TraceOptions)) -> Drawing {
    attempt(&image(rows), change).unwrap()
}

fn in_color(options: &mut TraceOptions) {
    options.mode = Mode::Color(Palette::Auto);
}

/// The paints over the centre of each pixel, from the bottom up.
fn layers(drawing: &Drawing) -> Vec<Vec<Rgba>> {
    let over = |i: u32| {
        let at =
            Point::new(f64::from(i % drawing.width), f64::from(i / drawing.width)) + (0.5, 0.5);
        let shapes = drawing.shapes.iter().filter(|shape| shape.path.contains(at));
        shapes
            .map(|s| [s.color.r, s.color.g, s.color.b, (255.0 * s.opacity).round() as u8])
            .collect()
    };
    (0..drawing.width * drawing.height).map(over).collect()
}

/// The colour of each pixel. Nothing may lie under one that lets light through.
fn seen(drawing: &Drawing) -> Vec<Rgba> {
    let top = |paints: Vec<Rgba>| {
        let top = paints.last().copied().unwrap_or_default();
        assert!(paints.len() < 2 || top[3] == 255);
        top
    };
    layers(drawing).into_iter().map(top).collect()
}

#[test]
fn one_ink_is_exactly_the_dark_pixels_with_a_node_only_at_corners() {
    for (seed, size) in [(1, 9), (9, 1), (21, 21), (64, 5), (70, 9)].into_iter().enumerate() {
        let rows = noise(seed as u64, size, "#.");
        let drawing = traced(&rows, |options| options.invert = Some(false));
        let ink: Vec<String> = rows.iter().map(|row| row.replace('.', " ")).collect();
        assert_eq!(seen(&drawing), pixels(&ink));
        // A grid point is one corner if an odd number of its pixels are ink, and two if chequered.
        let is_ink = |x: usize, y: usize| {
            rows.get(y.wrapping_sub(1)).and_then(|row| row.get(x.checked_sub(1)?..x)) == Some("#")
        };
        let corners = (0..=size.0).flat_map(|x| (0..=size.1).map(move |y| (x, y))).map(|(x, y)| {
            let [a, b, c, d] = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| is_ink(x + i, y + j));
            usize::from(a ^ b ^ c ^ d) + 2 * usize::from(a == d && b == c && a != b)
        });
        assert_eq!((drawing.figures.lines, drawing.figures.curves), (corners.sum(), 0));
    }
}

#[test]
fn threshold_range_invert_and_region_choose_whole_pixels() {
    let ramp = Image::from_grey(6, 1, vec![0, 50, 100, 150, 200, 250]).unwrap();
    type Change = fn(&mut TraceOptions);
    let cases: [(Change, &str); 7] = [
        (|_| (), "###   "),
        (|o| o.threshold = Some(0.3), "##    "),
        (|o| o.invert = Some(true), "   ###"),
        (|o| (o.threshold, o.invert) = (Some(0.3), Some(true)), "  ####"),
        (|o| o.range = Some((100.0, 100.0)), "  #   "),
        (|o| (o.range, o.invert) = (Some((50.0, 150.0)), Some(true)), "#   ##"),
        (|o| o.region = Some(Region { x: 2, y: 0, width: 4, height: 1 }), "  ##  "),
    ];
    for (change, ink) in cases {
        assert_eq!(seen(&attempt(&ramp, change).unwrap()), pixels(&[ink]), "{ink:?}");
    }
}

#[test]
fn an_enlarged_image_is_not_reduced() {
    let twice = |row: &String| row.chars().flat_map(|letter| [letter; 2]).collect::<String>();
    let rows: Vec<String> =
        noise(3, (16, 16), "rgb").iter().flat_map(|row| [twice(row), twice(row)]).collect();
    let drawing = traced(&rows, in_color);
    assert_eq!((seen(&drawing), drawing.warnings), (pixels(&rows), Vec::new()));
}

#[test]
fn every_colour_and_opacity_is_kept_and_cutouts_do_not_overlap() {
    for seed in 0..40 {
        let rows = noise(
            seed,
            (1 + seed as usize % 13, 11),
            ["rgb#.", "rrrrgb? ", "gg?  "][seed as usize % 3],
        );
        assert_eq!(seen(&traced(&rows, in_color)), pixels(&rows), "{seed}");
        let cut =
            traced(&rows, |o| (o.mode, o.layers) = (Mode::Color(Palette::Auto), Layers::Cutout));
        assert_eq!(seen(&cut), pixels(&rows), "{seed}");
        assert!(layers(&cut).iter().all(|paints| paints.len() < 2), "{seed}");
    }
}

#[test]
fn stacked_colours_show_no_seam_at_any_zoom_where_cutouts_do() {
    let least_alpha = |layers, zoom: f32| {
        let change =
            |o: &mut TraceOptions| (o.mode, o.layers) = (Mode::Color(Palette::Auto), layers);
        let drawing = traced(&noise(5, (24, 24), "rgb#."), change);
        let svg = export::to_bytes(&drawing, Format::Svg, &Default::default()).unwrap();
        let tree = usvg::Tree::from_data(&svg, &Default::default(), &Default::default()).unwrap();
        let mut drawn = Pixmap::new((24.0 * zoom) as u32, (24.0 * zoom) as u32).unwrap();
        resvg::render(&tree, Transform::from_scale(zoom, zoom), &mut drawn.as_mut());
        drawn.pixels().iter().map(|pixel| pixel.alpha()).min().unwrap()
    };
    for zoom in [0.3, 0.7, 1.3, 2.5, 7.7] {
        assert!(least_alpha(Layers::Stacked, zoom) >= 254, "{zoom}");
        assert!(least_alpha(Layers::Cutout, zoom) < 220, "{zoom}");
    }
}

#[test]
fn nested_squares_stack_as_one_square_each() {
    let ring = |x: i32, y: i32| char::from(b"bgr"[x.abs().max(y.abs()) as usize / 3]);
    let rows: Vec<String> = (-8..=8).map(|y| (-8..=8).map(|x| ring(x, y)).collect()).collect();
    let figures = traced(&rows, in_color).figures;
    assert_eq!((figures.contours, figures.lines), (3, 12));
}

#[test]
fn specks_stay_unless_despeckling_is_asked_for() {
    let rows = ["......", ".###.#", ".#.#..", ".###..", "......"];
    assert_eq!(traced(&rows, |_| ()).figures.contours, 3);
    let clean = traced(&rows, |options| options.despeckle = Some(1.0));
    assert_eq!(seen(&clean), pixels(&["      ", " ###  ", " ###  ", " ###  ", "      "]));
    let change =
        |o: &mut TraceOptions| (o.mode, o.despeckle) = (Mode::Color(Palette::Auto), Some(2.0));
    let clean = traced(&["rrrrggg", "rb rg#g", "rrrrggg"], change);
    assert_eq!(seen(&clean), pixels(&["rrrrggg"; 3]));
}

#[test]
fn a_count_keeps_the_commoner_of_two_near_colours_and_a_palette_takes_the_nearest() {
    let rows = ["rrsbb?"];
    let two = traced(&rows, |options| options.mode = Mode::Color(Palette::Count(2)));
    assert_eq!((seen(&two), two.warnings), (pixels(&["rrrbb "]), vec![Warning::OpacityFlattened]));
    let palette = Palette::Fixed(b"sb.".map(opaque).to_vec());
    let given = traced(&["rrsbb"], |options| options.mode = Mode::Color(palette));
    assert_eq!((seen(&given), given.warnings), (pixels(&["sssbb"]), vec![Warning::ColorUnused]));
}

#[test]
fn the_ground_is_dropped_inside_holes_too_if_it_has_most_of_the_frame() {
    let dropped = |rows: &[&str], palette| {
        let drawing = traced(rows, |o| (o.mode, o.drop_background) = (Mode::Color(palette), true));
        (seen(&drawing), drawing.warnings)
    };
    let ring = [".....", ".rrr.", ".r.r.", ".rrr.", "....."];
    for palette in [Palette::Auto, Palette::Count(2), Palette::Fixed(vec![opaque(b'r')])] {
        assert_eq!(
            dropped(&ring, palette),
            (pixels(&ring.map(|row| row.replace('.', " "))), vec![])
        );
    }
    let halves = ["rrbb"; 3];
    assert_eq!(dropped(&halves, Palette::Auto), (pixels(&halves), vec![Warning::NoBackground]));
}

#[test]
fn over_1024_exact_colours_are_refused_but_can_be_reduced() {
    let ramp = |count: u32| {
        let pixels = (0..count).flat_map(|i| [i as u8, (i >> 8) as u8 * 60, 0, 255]);
        Image::from_rgba(count, 1, pixels.collect()).unwrap()
    };
    let colors =
        |drawing: Drawing| drawing.shapes.iter().map(|s| s.color).collect::<HashSet<_>>().len();
    assert_eq!(colors(attempt(&ramp(1024), in_color).unwrap()), 1024);
    assert_eq!(attempt(&ramp(1025), in_color).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(
        colors(attempt(&ramp(1025), |o| o.mode = Mode::Color(Palette::Count(9))).unwrap()),
        9
    );
}

#[test]
fn over_four_million_runs_are_refused() {
    let stripes = Image::from_grey(4002, 2000, [0, 255].repeat(2001 * 2000)).unwrap();
    assert_eq!(attempt(&stripes, |_| ()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn centre_lines_have_no_pixel_fit() {
    for mode in [Mode::Centerline, Mode::ColorCenterline(Palette::Auto)] {
        let error = attempt(&image(&["#."]), |options| options.mode = mode).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidOption);
    }
}

#[test]
fn a_sprite_and_a_code_get_the_hint_and_smooth_shapes_do_not() {
    let is_hinted = |image: &Image, fit| {
        attempt(image, |options| options.fit = fit).unwrap().warnings.contains(&Warning::PixelArt)
    };
    let mushroom = [
        "   ######   ",
        "  #rr..rr#  ",
        " #rrr..rrr# ",
        "#r.rrrrrr.r#",
        "#..rrrrrr..#",
        "############",
        "  #.b..b.#  ",
        "  #......#  ",
        "   ######   ",
    ];
    for art in [image(&mushroom), image(&noise(7, (25, 25), "#."))] {
        assert!(is_hinted(&art, Fit::G1) && !is_hinted(&art, Fit::Pixel));
    }
    // A ring with a stroke of one pixel and of four, as 1-bit and anti-aliased.
    for (stroke, softness) in [(1.0, 1e-6), (4.0, 1e-6), (1.0, 1.0), (4.0, 1.0)] {
        let level = |i: i32| {
            let off = (f64::from(i % 24 - 12).hypot(f64::from(i / 24 - 12)) - 9.0).abs();
            (255.0 * (0.5 + (off - stroke / 2.0) / softness)) as u8
        };
        let ring = Image::from_grey(24, 24, (0..24 * 24).map(level).collect()).unwrap();
        assert!(!is_hinted(&ring, Fit::G1), "{stroke} {softness}");
    }
}
