//! Gradients, opacity and pens, in drawings that are built here rather than traced.

use std::io::Read;

use kurbo::{Affine, Point, Rect, Shape as _, Vec2};
use resvg::tiny_skia::{Pixmap, Transform};

use crate::drawing::{Color, Drawing, Gradient, GradientKind, Paint, Shape, Stop};
use crate::export::{ExportOptions, Format, to_bytes};
use crate::image::Image;

const RED: Color = Color { r: 220, g: 20, b: 40 };
const BLUE: Color = Color { r: 0, g: 60, b: 200 };
const GOLD: Color = Color { r: 240, g: 200, b: 0 };

/// The one shape of most drawings, on a page of 80 by 60 pixels.
const BOX: Rect = Rect::new(10.0, 6.0, 70.0, 56.0);

fn flat(color: Color, opacity: f64) -> Shape {
    Shape { opacity, ..Shape::new(BOX.to_path(0.1), Paint::Fill, color) }
}

fn shaded(kind: GradientKind, transform: [f64; 6], stops: &[(f64, Color, f64)]) -> Shape {
    let stops = stops.iter().map(|&(offset, color, opacity)| Stop { offset, color, opacity });
    let gradient = Gradient { kind, transform: Affine::new(transform), stops: stops.collect() };
    Shape { gradient: Some(gradient), ..flat(GOLD, 0.5) }
}

fn drawing(shapes: &[Shape]) -> Drawing {
    Drawing { width: 80, height: 60, shapes: shapes.to_vec(), ..Drawing::default() }
}

/// A translucent colour; linear, sheared, round and elliptical gradients; and one that fades.
fn paints() -> [Shape; 6] {
    use GradientKind::{Linear, Radial};
    let two = [(0.0, RED, 1.0), (1.0, BLUE, 1.0)];
    let three = [(0.2, RED, 0.6), (0.5, GOLD, 0.6), (0.9, BLUE, 0.6)];
    [
        flat(RED, 0.4),
        shaded(Linear, [40.0, 30.0, -30.0, 40.0, 20.0, 15.0], &two),
        shaded(Linear, [50.0, 10.0, 25.0, 30.0, 15.0, 20.0], &three),
        shaded(Radial, [18.0, 24.0, -24.0, 18.0, 35.0, 25.0], &two),
        shaded(Radial, [36.0, 12.0, -6.0, 22.0, 40.0, 30.0], &three),
        shaded(Radial, [36.0, 12.0, -6.0, 22.0, 30.0, 20.0], &[(0.0, RED, 1.0), (1.0, BLUE, 0.0)]),
    ]
}

/// Red, green, blue and alpha from 0 to 255 at a point, by the definition of a gradient.
fn paint_at(shape: &Shape, at: Point) -> [f64; 4] {
    let rgba = |Color { r, g, b }, opacity: f64| [r.into(), g.into(), b.into(), 255.0 * opacity];
    let Some(gradient) = &shape.gradient else { return rgba(shape.color, shape.opacity) };
    let unit = (gradient.transform.inverse() * at).to_vec2();
    let offset = if gradient.kind == GradientKind::Linear { unit.x } else { unit.hypot() };
    let passed = gradient.stops.iter().filter(|stop| stop.offset < offset).count();
    let [from, to] =
        [0, 1].map(|k| gradient.stops[passed.clamp(1, gradient.stops.len() - 1) - 1 + k]);
    let share = ((offset - from.offset) / (to.offset - from.offset)).clamp(0.0, 1.0);
    let [from, to] = [from, to].map(|stop| rgba(stop.color, stop.opacity));
    [0, 1, 2, 3].map(|c| from[c] + share * (to[c] - from[c]))
}

/// The bitmap of a shape that is the box.
fn bitmap(shape: &Shape) -> Image {
    let pixel = |i: u32| {
        let at = Point::new(f64::from(i % 80) + 0.5, f64::from(i / 80) + 0.5);
        if BOX.contains(at) { paint_at(shape, at).map(|value| value.round() as u8) } else { [0; 4] }
    };
    Image::from_rgba(80, 60, (0..80 * 60).flat_map(pixel).collect()).unwrap()
}

fn text(shapes: &[Shape], format: Format, options: &ExportOptions) -> String {
    String::from_utf8_lossy(&to_bytes(&drawing(shapes), format, options).unwrap()).into_owned()
}

fn svg(shapes: &[Shape]) -> String {
    text(shapes, Format::Svg, &ExportOptions::default())
}

#[test]
fn resvg_draws_each_paint_as_it_is_defined_on_any_page() {
    let plain = ExportOptions::default;
    let cropped =
        ExportOptions { crop: true, width_mm: Some(33.0), flatten_mm: Some(0.1), ..plain() };
    for (index, shape) in paints().into_iter().enumerate() {
        for (options, view) in [(plain(), Rect::new(0.0, 0.0, 80.0, 60.0)), (cropped.clone(), BOX)]
        {
            let fax = Some(Vec2::new(204.0, 98.0));
            let drawing = Drawing { dpi: fax, ..drawing(std::slice::from_ref(&shape)) };
            let file = to_bytes(&drawing, Format::Svg, &options).unwrap();
            let tree =
                usvg::Tree::from_data(&file, &Default::default(), &Default::default()).unwrap();
            let (width, height) = (view.width() as f32, view.height() as f32);
            let mut drawn = Pixmap::new(width as u32, height as u32).unwrap();
            let fit =
                Transform::from_scale(width / tree.size().width(), height / tree.size().height());
            resvg::render(&tree, fit, &mut drawn.as_mut());
            let bitmap = bitmap(&shape);
            for (x, y) in (11..69).flat_map(|x| (7..55).map(move |y| (x, y))) {
                let got = drawn.pixel(x - view.x0 as u32, y - view.y0 as u32).unwrap();
                let got = [got.red(), got.green(), got.blue(), got.alpha()].map(f64::from);
                let [r, g, b, a] = bitmap.rgba(x as usize, y as usize).map(f64::from);
                let want = [r * a / 255.0, g * a / 255.0, b * a / 255.0, a];
                assert!(
                    (0..4).all(|c| (got[c] - want[c]).abs() <= 2.0),
                    "{index}: {got:?} {want:?}"
                );
            }
        }
    }
}

#[test]
fn only_an_ellipse_needs_a_gradient_transform() {
    let [_, linear, sheared, circle, ellipse, _] = paints().map(|shape| svg(&[shape]));
    assert!(linear.contains(r#"x1="20" y1="15" x2="60" y2="45""#), "{linear}");
    assert!(circle.contains(r#"cx="35" cy="25" r="30""#), "{circle}");
    let has_transform = [linear, sheared, circle, ellipse].map(|svg| svg.contains("Transform"));
    assert_eq!(has_transform, [false, false, false, true]);
}

#[test]
fn equal_gradients_share_an_id_and_others_do_not_even_across_files() {
    let [flat, first, second, ..] = paints();
    let ids = |shapes: &[Shape]| -> Vec<String> {
        svg(shapes).split(" id=").skip(1).map(|rest| rest.split(' ').take(1).collect()).collect()
    };
    assert_eq!(ids(&[first.clone(), flat, first.clone()]).len(), 1);
    assert_ne!(ids(&[first]), ids(&[second]));
}

#[test]
fn a_fill_replaces_the_gradient_and_keeps_the_opacity() {
    let options = ExportOptions { fill: Some(BLUE), ..ExportOptions::default() };
    for format in [Format::Svg, Format::Pdf] {
        assert_eq!(
            text(&paints()[5..], format, &options),
            text(&[flat(BLUE, 0.5)], format, &options)
        );
    }
    assert!(
        text(&paints()[5..], Format::Svg, &options).contains(r##""#003cc8" fill-opacity="0.5""##)
    );
}

#[test]
fn eps_blends_the_stand_in_colour_with_the_page_and_dxf_takes_it_whole() {
    let on = |background| ExportOptions { background, ..ExportOptions::default() };
    for (format, options, color) in [
        (Format::Eps, on(None), Color { r: 248, g: 228, b: 128 }),
        (Format::Eps, on(Some(BLUE)), Color { r: 120, g: 130, b: 100 }),
        (Format::Dxf, on(Some(BLUE)), GOLD),
    ] {
        assert_eq!(
            text(&paints()[5..], format, &options),
            text(&[flat(color, 1.0)], format, &options)
        );
    }
}

#[test]
fn a_pdf_has_a_mask_only_where_the_opacity_varies() {
    let marks = paints().map(|shape| {
        let pdf = text(&[shape], Format::Pdf, &ExportOptions::default());
        ["/ShadingType 2", "/ShadingType 3", "/ca ", "/SMask"].map(|key| pdf.matches(key).count())
    });
    let expected =
        [[0, 0, 1, 0], [1, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 1, 1, 0], [0, 2, 0, 1]];
    assert_eq!(marks, expected);
}

#[test]
fn a_pdfs_opacity_ends_with_its_shape() {
    let shapes = [flat(RED, 0.4), flat(BLUE, 1.0)];
    let pdf = to_bytes(&drawing(&shapes), Format::Pdf, &ExportOptions::default()).unwrap();
    let start = pdf.windows(7).position(|word| word == b"stream\n").unwrap() + 7;
    let mut content = String::new();
    flate2::read::ZlibDecoder::new(&pdf[start..]).read_to_string(&mut content).unwrap();
    let words = content.split_whitespace().filter(|word| ["q", "gs", "f", "Q"].contains(word));
    assert_eq!(words.collect::<Vec<_>>(), ["q", "gs", "f", "Q", "f"]);
}

#[test]
fn stops_at_one_offset_get_rising_bounds_in_a_pdf() {
    let stops = [(0.0, RED, 1.0), (0.5, RED, 1.0), (0.5, BLUE, 1.0), (1.0, BLUE, 1.0)];
    let shape = shaded(GradientKind::Linear, [60.0, 0.0, 0.0, 60.0, 10.0, 0.0], &stops);
    let pdf = text(&[shape], Format::Pdf, &ExportOptions::default());
    let bounds = pdf.split_once("/Bounds [").unwrap().1.split_once(']').unwrap().0;
    let bounds: Vec<f64> = bounds.split(' ').map(|word| word.parse().unwrap()).collect();
    assert!(0.4999 < bounds[0] && bounds[0] < bounds[1] && bounds[1] < 0.5001, "{bounds:?}");
}

#[test]
fn a_gradient_that_cannot_be_drawn_gives_way_to_its_stand_in() {
    let (stops, plain) = ([(0.0, RED, 1.0), (1.0, BLUE, 1.0)], ExportOptions::default());
    for (scale, stops) in [(0.0, &stops[..]), (f64::NAN, &stops), (1e200, &stops), (9.0, &[])] {
        let shape = [shaded(GradientKind::Radial, [scale, 0.0, 0.0, scale, 0.0, 0.0], stops)];
        for format in [Format::Svg, Format::Pdf] {
            assert_eq!(text(&shape, format, &plain), text(&[flat(GOLD, 0.5)], format, &plain));
        }
    }
}

#[test]
fn several_pens_are_a_numbered_layer_each_and_one_pen_is_none() {
    let stroke = |color| Shape { paint: Paint::Stroke { width: 2.0 }, ..flat(color, 1.0) };
    let shapes = [stroke(RED), stroke(RED), stroke(BLUE), flat(RED, 1.0)];
    let file = svg(&shapes);
    let document = roxmltree::Document::parse(&file).unwrap();
    let layers = document.root_element().children().filter(|node| node.is_element()).map(|layer| {
        let inkscape =
            |name| layer.attribute(("http://www.inkscape.org/namespaces/inkscape", name));
        let paths = layer.descendants().filter(|node| node.has_tag_name("path")).count();
        (inkscape("groupmode").unwrap(), inkscape("label").unwrap(), paths)
    });
    assert_eq!(layers.collect::<Vec<_>>(), [("layer", "1 #dc1428", 3), ("layer", "2 #003cc8", 1)]);
    assert!(!svg(&shapes[..2]).contains("inkscape"));
    assert!(!svg(&[flat(RED, 1.0), flat(BLUE, 1.0)]).contains("inkscape"));
}

#[cfg(feature = "proof")]
#[test]
fn the_proof_finds_a_paint_like_its_bitmap_and_unlike_another() {
    let unlike = |shape: &Shape, image: Image| {
        let (drawing, page) =
            (drawing(std::slice::from_ref(shape)), std::borrow::Cow::Owned(image));
        let traced = crate::trace::Traced { drawing, filled: None, page, found: None };
        let page =
            crate::export::Page::new(&traced.drawing, Format::Svg, &ExportOptions::default())
                .unwrap();
        let html = crate::export::proof::image_page(
            "",
            vec![crate::export::proof::ProofEntry::image("", &traced, &page, 1)],
        );
        html.split_once("\"unlike\":").unwrap().1.split_once(',').unwrap().0.parse::<f64>().unwrap()
    };
    for shape in paints() {
        // One level is 0.4%.
        assert!(unlike(&shape, bitmap(&shape)) < 0.4);
        assert!(unlike(&shape, bitmap(&flat(GOLD, 0.5))) > 5.0);
    }
}
