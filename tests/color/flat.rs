//! Flat colours, their borders and their layers.

use std::collections::BTreeSet;

use punchcut::kurbo::{BezPath, Circle, ParamCurve, PathSeg, Point, Rect, Shape as _};
use punchcut::{Color, Drawing, Fit, Image, Layers, Mode, Palette, TraceOptions, trace};
use resvg::tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Transform};

type Rgb = [u8; 3];
type Art = Vec<(BezPath, Rgb)>;

const SIDE: u32 = 200;
const CREAM: Rgb = [0xf0, 0xe0, 0xc0];
const BLUE: Rgb = [0x20, 0x40, 0x80];
const GOLD: Rgb = [0xe0, 0xa0, 0x20];

fn polygon(points: &[(f64, f64)]) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(points[0]);
    points[1..].iter().for_each(|&point| path.line_to(point));
    path.close_path();
    path
}

fn ground(color: Rgb) -> (BezPath, Rgb) {
    (Rect::new(0.0, 0.0, SIDE.into(), SIDE.into()).to_path(0.0), color)
}

fn disc(x: f64, y: f64, radius: f64) -> BezPath {
    Circle::new((x, y), radius).to_path(1e-3)
}

fn triangle_over_circle() -> Art {
    let triangle = polygon(&[(70.3, 175.2), (125.0, 22.5), (188.0, 160.0)]);
    vec![ground(CREAM), (disc(85.2, 95.4, 60.0), BLUE), (triangle, GOLD)]
}

fn paint(art: &Art, zoom: u32) -> Pixmap {
    let mut pixmap = Pixmap::new(SIDE * zoom, SIDE * zoom).unwrap();
    for (path, [r, g, b]) in art {
        let mut builder = PathBuilder::new();
        punchcut::kurbo::flatten(path, 0.005, |element| match element {
            punchcut::kurbo::PathEl::MoveTo(p) => builder.move_to(p.x as f32, p.y as f32),
            punchcut::kurbo::PathEl::LineTo(p) => builder.line_to(p.x as f32, p.y as f32),
            _ => builder.close(),
        });
        let mut paint = Paint::default();
        paint.set_color_rgba8(*r, *g, *b, 255);
        let scale = Transform::from_scale(zoom as f32, zoom as f32);
        pixmap.fill_path(&builder.finish().unwrap(), &paint, FillRule::Winding, scale, None);
    }
    pixmap
}

/// The art with exact anti-aliasing.
fn pixels(art: &Art) -> Vec<u8> {
    let fine = paint(art, 8);
    let pixel = |i: u32| {
        let at = |k: u32| fine.pixel(i % SIDE * 8 + k % 8, i / SIDE * 8 + k / 8).unwrap();
        let channels = (0..64).map(at).map(|p| [p.red(), p.green(), p.blue(), p.alpha()]);
        let sums =
            channels.fold([0.0; 4], |sums, p| [0, 1, 2, 3].map(|c| sums[c] + f64::from(p[c])));
        let [r, g, b] = [0, 1, 2].map(|c| 255.0 * sums[c] / sums[3].max(1.0));
        [r, g, b, sums[3] / 64.0].map(|value| value.round() as u8)
    };
    (0..SIDE * SIDE).flat_map(pixel).collect()
}

fn image(art: &Art) -> Image {
    Image::from_rgba(SIDE, SIDE, pixels(art)).unwrap()
}

fn traced(image: &Image, palette: Palette, layers: Layers) -> Drawing {
    let mut options = TraceOptions::default();
    (options.mode, options.layers) = (Mode::Color(palette), layers);
    trace(image, &options).unwrap()
}

fn stacked(art: &Art) -> Drawing {
    traced(&image(art), Palette::Auto, Layers::Stacked)
}

fn art_of(drawing: &Drawing) -> Art {
    drawing.shapes.iter().map(|s| (s.path.clone(), [s.color.r, s.color.g, s.color.b])).collect()
}

fn colors(art: &Art) -> BTreeSet<Rgb> {
    art.iter().map(|shape| shape.1).collect()
}

/// The share of pixels at 4× in which a channel differs by more than an eighth of its range.
fn visibly_different(a: &Art, b: &Art) -> f64 {
    let (a, b) = (paint(a, 4), paint(b, 4));
    let pairs = a.data().chunks(4).zip(b.data().chunks(4));
    let differing = pairs.filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 32));
    differing.count() as f64 / f64::from(16 * SIDE * SIDE)
}

#[test]
fn a_triangle_over_a_circle_is_three_colours_and_few_segments() {
    let (art, drawing) = (triangle_over_circle(), stacked(&triangle_over_circle()));
    assert_eq!(colors(&art_of(&drawing)), colors(&art));
    assert!(drawing.figures.lines + drawing.figures.curves <= 16, "{:?}", drawing.figures);
    assert!(visibly_different(&art_of(&drawing), &art) < 0.0002);
    let top = drawing.shapes.last().unwrap();
    assert_eq!(top.path.segments().filter(|s| matches!(s, PathSeg::Line(_))).count(), 3);
}

#[test]
fn no_seam_shows_between_stacked_shapes() {
    let mut art = triangle_over_circle();
    art.remove(0);
    let (drawn, traced) = (paint(&art, 3), paint(&art_of(&stacked(&art)), 3));
    let deep_inside = |x: u32, y: u32| {
        (0..81).all(|k| drawn.pixel(x + k % 9 - 4, y + k / 9 - 4).unwrap().is_opaque())
    };
    let places = (4..3 * SIDE - 4).flat_map(|y| (4..3 * SIDE - 4).map(move |x| (x, y)));
    let leaks =
        places.filter(|&(x, y)| traced.pixel(x, y).unwrap().alpha() < 240 && deep_inside(x, y));
    assert_eq!(leaks.count(), 0);
}

#[test]
fn cutouts_tile_the_image_and_are_grouped_by_colour() {
    let drawing = traced(&image(&triangle_over_circle()), Palette::Auto, Layers::Cutout);
    let segments: Vec<PathSeg> =
        drawing.shapes.iter().flat_map(|shape| shape.path.segments()).collect();
    let on_frame = |p: Point| [p.x, p.y].iter().any(|&v| v == 0.0 || v == f64::from(SIDE));
    assert!(segments.iter().all(|s| on_frame(s.eval(0.5)) || segments.contains(&s.reverse())));
    let area: f64 = drawing.shapes.iter().map(|shape| shape.path.area()).sum();
    assert!((area - f64::from(SIDE * SIDE)).abs() < 1e-6);
    assert_eq!(drawing.shapes.chunk_by(|a, b| a.color == b.color).count(), 3);
}

#[test]
fn three_regions_meet_in_one_point() {
    let centre = (100.3, 99.6);
    let wedges = [
        (polygon(&[centre, (-50.0, 10.0), (-50.0, -50.0), (230.0, -50.0)]), BLUE),
        (polygon(&[centre, (230.0, -50.0), (300.0, 250.0), (120.0, 250.0)]), GOLD),
    ];
    let art: Art = [ground(CREAM)].into_iter().chain(wedges).collect();
    let drawing = traced(&image(&art), Palette::Auto, Layers::Cutout);
    let near = |shape: &punchcut::Shape| {
        let nodes = shape.path.segments().map(|segment| segment.start());
        nodes.filter(|node| node.distance(centre.into()) < 20.0).collect::<Vec<_>>()
    };
    let nodes: Vec<Point> = drawing.shapes.iter().flat_map(near).collect();
    assert_eq!(nodes, [nodes[0]; 3]);
    assert!(nodes[0].distance(centre.into()) < 0.05);
}

#[test]
fn a_mixed_pixel_is_no_sliver_even_if_the_artwork_uses_its_colour() {
    let (red, yellow, orange) = ([255, 0, 0], [255, 255, 0], [255, 128, 0]);
    let square = Rect::new(20.5, 20.5, 110.5, 110.5).to_path(0.0);
    let drawing = stacked(&vec![ground(red), (square, yellow), (disc(155.0, 155.0, 25.0), orange)]);
    assert_eq!(
        art_of(&drawing).iter().map(|shape| shape.1).collect::<Vec<_>>(),
        [red, yellow, orange]
    );
}

#[test]
fn a_thin_line_keeps_its_own_colour() {
    let line = polygon(&[(10.0, 20.0), (190.0, 60.0), (190.0, 62.0), (10.0, 22.0)]);
    let art = vec![ground(CREAM), (disc(100.0, 140.0, 40.0), GOLD), (line, BLUE)];
    let drawing = stacked(&art);
    assert_eq!((drawing.shapes.len(), colors(&art_of(&drawing))), (3, colors(&art)));
}

#[test]
fn transparency_stays_transparent_inside_holes_too() {
    let mut ring = disc(100.0, 100.0, 80.0);
    ring.extend(disc(100.0, 100.0, 40.0).reverse_subpaths());
    let art = vec![(ring, BLUE), (disc(100.0, 100.0, 15.0), [255; 3])];
    assert!(visibly_different(&art_of(&stacked(&art)), &art) < 0.0002);
}

#[test]
fn jpeg_ringing_makes_no_colour_and_no_shape() {
    let rgb: Vec<u8> =
        pixels(&triangle_over_circle()).chunks(4).flat_map(|p| [p[0], p[1], p[2]]).collect();
    let mut file = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 60);
    encoder.encode(&rgb, SIDE, SIDE, image::ExtendedColorType::Rgb8).unwrap();
    let drawing = traced(&Image::from_bytes(&file).unwrap(), Palette::Auto, Layers::Stacked);
    assert_eq!(colors(&art_of(&drawing)).len(), 3);
    assert_eq!(drawing.shapes.len(), stacked(&triangle_over_circle()).shapes.len());
    assert!(visibly_different(&art_of(&drawing), &triangle_over_circle()) < 0.0004);
}

#[test]
fn a_count_keeps_own_colours_and_a_palette_replaces_them() {
    let (art, source) = (triangle_over_circle(), image(&triangle_over_circle()));
    let with = |palette| art_of(&traced(&source, palette, Layers::Stacked));
    assert_eq!(colors(&with(Palette::Count(2))), BTreeSet::from([CREAM, BLUE]));
    assert_eq!(colors(&with(Palette::Count(8))), colors(&art));
    let given = [[255, 255, 255], [0, 0, 160], [255, 160, 0]];
    let repainted: Art =
        art.into_iter().zip(given).map(|(shape, color)| (shape.0, color)).collect();
    let palette = Palette::Fixed(given.map(|[r, g, b]| Color { r, g, b }).to_vec());
    assert!(visibly_different(&with(palette), &repainted) < 0.0002);
}

#[test]
fn blocks_without_anti_aliasing_keep_their_square_corners() {
    let block = |x0, y0, x1, y1| Rect::new(x0, y0, x1, y1).to_path(0.0);
    let art = vec![
        ground(CREAM),
        (block(20.0, 30.0, 120.0, 90.0), BLUE),
        (block(80.0, 60.0, 170.0, 180.0), GOLD),
    ];
    let drawing = traced(&image(&art), Palette::Auto, Layers::Cutout);
    assert_eq!(drawing.figures.curves, 0);
    assert_eq!(visibly_different(&art_of(&drawing), &art), 0.0);
}

#[test]
fn a_shaded_picture_becomes_a_poster_of_few_shapes() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut pixel = |i: u32| [i % 200, i / 200, 100].map(|level| level as u8 + random.u8(..30));
    let pixels = (0..200 * 200).map(&mut pixel).flat_map(|[r, g, b]| [r, g, b, 255]).collect();
    let drawing =
        traced(&Image::from_rgba(200, 200, pixels).unwrap(), Palette::Count(6), Layers::Stacked);
    assert_eq!(colors(&art_of(&drawing)).len(), 6);
    assert!(drawing.shapes.len() <= 8);
}

#[test]
fn cutouts_of_any_small_image_are_finite_and_add_up_to_its_area() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let (width, height, block) = (random.u32(1..28), random.u32(1..28), random.u32(1..6));
        let (seed, blend) = (random.u64(..), random.bool());
        let color = |x: u32, y: u32| {
            let place = u64::from(x / block + 100 * (y / block));
            [CREAM, BLUE, GOLD][fastrand::Rng::with_seed(seed ^ place).usize(..3)]
        };
        let pixel = |i: u32| {
            let (x, y, step) = (i % width, i / width, u32::from(blend));
            let (a, b) = (color(x, y), color(x + step, y + step));
            [a[0].midpoint(b[0]), a[1].midpoint(b[1]), a[2].midpoint(b[2]), 255]
        };
        let image =
            Image::from_rgba(width, height, (0..width * height).flat_map(pixel).collect()).unwrap();
        let cutouts = traced(&image, Palette::Auto, Layers::Cutout);
        let area: f64 = cutouts.shapes.iter().map(|shape| shape.path.area()).sum();
        assert!((area - f64::from(width * height)).abs() < 1e-6, "{width} x {height}: {area}");
        assert!(
            traced(&image, Palette::Auto, Layers::Stacked)
                .shapes
                .iter()
                .all(|s| s.path.is_finite())
        );
    }
}

#[test]
fn a_small_dot_of_plain_contrast_is_kept_unless_it_is_despeckled() {
    let source = image(&vec![
        ground(CREAM),
        (disc(60.0, 60.0, 40.0), BLUE),
        (disc(150.5, 150.0, 0.9), BLUE),
    ]);
    let mut options = TraceOptions::default();
    options.mode = Mode::Color(Palette::Auto);
    assert_eq!(trace(&source, &options).unwrap().shapes.len(), 3);
    options.despeckle = Some(4.0);
    assert_eq!(trace(&source, &options).unwrap().shapes.len(), 2);
}

#[test]
fn the_sample_badge_has_its_six_colours_and_the_same_picture_stacked_or_cut_out() {
    let badge = Image::open(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/badge.png")).unwrap();
    let [stacked, cutouts] = [Layers::Stacked, Layers::Cutout].map(|layers| {
        let mut art = art_of(&traced(&badge, Palette::Auto, layers));
        let fit = punchcut::kurbo::Affine::scale(f64::from(SIDE) / f64::from(badge.width()));
        art.iter_mut().for_each(|shape| shape.0.apply_affine(fit));
        art
    });
    assert_eq!(colors(&stacked).len(), 6);
    assert!(visibly_different(&stacked, &cutouts) < 0.006);
}

#[test]
fn every_way_of_fitting_draws_the_same_picture() {
    let (art, mut options) = (triangle_over_circle(), TraceOptions::default());
    (options.mode, options.tolerance) = (Mode::Color(Palette::Auto), Some(0.25));
    let source = image(&art);
    for fit in [Fit::Polygon, Fit::Spiral, Fit::Aspline] {
        options.fit = fit;
        let drawing = trace(&source, &options).unwrap();
        assert_eq!(drawing.figures.curves == 0, fit == Fit::Polygon);
        assert!(visibly_different(&art_of(&drawing), &art) < 0.002, "{fit:?}");
    }
}
