//! Arcs, offsets and hairlines at their true size.

use std::f64::consts::{FRAC_PI_8, PI};

use kurbo::{Affine, BezPath, Circle, ParamCurve, Point, Rect, Shape as _, Vec2};

use super::{attributes, drawing, read, text};
use crate::drawing::{Color, Drawing};
use crate::export::{ExportOptions, Format, to_bytes};
use crate::numeric::geometry::{angle, segments_with_length, subpaths, tangents};

const HOLE: Circle = Circle { center: Point::new(300.0, 400.0), radius: 87.5 };

/// A plate of 80 by 40 mm with corners of 5 mm and a hole, and a disc beside it.
fn plate() -> Drawing {
    let mut plate = Rect::new(100.0, 200.0, 900.0, 600.0).to_rounded_rect(50.0).to_path(0.01);
    plate.extend(HOLE.to_path(0.01).reverse_subpaths());
    drawing([plate, Circle::new((50.0, 50.0), 20.0).to_path(0.01)])
}

/// The kind and the tags of each entity of a DXF.
fn entities(dxf: &str) -> Vec<(&str, Vec<(u16, f64)>)> {
    let section = dxf.split_once("ENTITIES\n").unwrap().1.split_once("  0\nENDSEC").unwrap().0;
    let mut entities: Vec<(&str, Vec<_>)> = Vec::new();
    for &[code, value] in section.lines().collect::<Vec<_>>().as_chunks().0 {
        match (code.trim().parse().unwrap(), value.parse()) {
            (0, _) => entities.push((value, Vec::new())),
            (code, Ok(number)) => entities.last_mut().unwrap().1.push((code, number)),
            _ => {}
        }
    }
    entities
}

fn values(tags: &[(u16, f64)], code: u16) -> Vec<f64> {
    tags.iter().filter(|tag| tag.0 == code).map(|tag| tag.1).collect()
}

fn is_near(found: &[f64], wanted: &[f64], within: f64) -> bool {
    found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= within)
}

fn view_box(svg: &str) -> Vec<f64> {
    attributes(svg, "viewBox")[0].split(' ').map(|number| number.parse().unwrap()).collect()
}

#[test]
fn a_closed_spline_ends_where_it_starts_and_is_not_flagged_closed() {
    let dxf = text(&plate(), Format::Dxf, |_| ());
    for (kind, tags) in entities(&dxf) {
        assert_eq!((kind, values(&tags, 70)), ("SPLINE", vec![8.0]));
        assert!(
            [10, 20].iter().all(|&axis| values(&tags, axis).first() == values(&tags, axis).last())
        );
    }
}

#[test]
fn arcs_in_dxf_are_circles_and_bulges_with_the_hole_first() {
    let dxf = text(&plate(), Format::Dxf, |options| options.arcs = true);
    let [("CIRCLE", hole), ("LWPOLYLINE", outline), ("CIRCLE", _)] = &entities(&dxf)[..] else {
        panic!("{dxf}")
    };
    assert!(is_near(&[10, 20, 40].map(|code| values(hole, code)[0]), &[30.0, 40.0, 8.75], 1e-3));
    assert_eq!((values(outline, 90), values(outline, 70)), (vec![8.0], vec![1.0]));
    // The outline runs clockwise on the page, by quarter turns.
    assert!(is_near(&values(outline, 42), &[-FRAC_PI_8.tan(); 4], 1e-6));
}

#[test]
fn arcs_in_svg_draw_the_same_smooth_shapes_in_any_pixels() {
    for (dpi, element) in [((254.0, 254.0), "<circle "), ((254.0, 127.0), "<ellipse ")] {
        let mut plate = Drawing { dpi: Some(dpi.into()), ..plate() };
        let squeezed = Affine::scale_non_uniform(1.0, dpi.1 / dpi.0);
        plate
            .shapes
            .iter_mut()
            .for_each(|shape| shape.path.apply_affine(squeezed * Affine::rotate(0.1)));
        for compact in [false, true] {
            let svg = text(&plate, Format::Svg, |options| {
                (options.arcs, options.compact) = (true, compact)
            });
            assert_eq!(svg.matches(element).count(), 1, "{svg}");
            assert!(!attributes(&svg, "d")[0].contains(['C', 'c']));
            let path = read(&svg);
            assert!((path.area() / plate.shapes[0].path.area() - 1.0).abs() < 1e-3, "{svg}");
            for segments in subpaths(&path).map(segments_with_length) {
                let mut pairs = segments.iter().zip(segments.iter().cycle().skip(1));
                assert!(
                    pairs.all(|(a, b)| angle(tangents(a)[1], tangents(b)[0]).abs() < 0.01),
                    "{svg}"
                );
            }
        }
    }
}

#[test]
fn an_arc_of_nearly_a_whole_turn_stays_on_its_circle() {
    let mut open = kurbo::Arc::new(HOLE.center, (300.0, 300.0), 0.3, 1.99 * PI, 0.0).to_path(0.01);
    open.close_path();
    let svg = text(&drawing([open]), Format::Svg, |options| options.arcs = true);
    assert!(
        read(&svg)
            .segments()
            .all(|segment| (segment.eval(0.5).distance(HOLE.center) - 300.0).abs() < 0.15),
        "{svg}"
    );
}

#[test]
fn an_offset_is_the_same_length_along_both_axes_and_the_page_grows_to_hold_it() {
    let fax = Drawing {
        dpi: Some(Vec2::new(254.0, 127.0)),
        ..drawing([Rect::new(10.0, 100.0, 200.0, 795.0).to_path(0.1)])
    };
    let svg = text(&fax, Format::Svg, |options| options.offset_mm = Some(2.0));
    let Rect { x0, y0, x1, y1 } = read(&svg).bounding_box();
    assert!(is_near(&[x0, y0, x1, y1], &[-10.0, 90.0, 220.0, 805.0], 0.01), "{svg}");
    assert!(is_near(&view_box(&svg), &[-10.0, 0.0, 1010.0, 805.0], 0.01), "{svg}");
}

#[test]
fn a_width_is_that_of_the_part_before_its_offset() {
    let part = drawing([Rect::new(100.0, 100.0, 500.0, 300.0).to_path(0.1)]);
    for (offset, width) in [(0.1, "80.2mm"), (-0.1, "79.8mm"), (0.0, "80mm")] {
        let svg = text(&part, Format::Svg, |options| {
            (options.crop, options.width_mm, options.offset_mm) = (true, Some(80.0), Some(offset))
        });
        assert_eq!(attributes(&svg, "width"), [width]);
    }
}

#[test]
fn a_silhouette_has_no_hole_where_its_offset_closes_a_gap() {
    let open_frame =
        BezPath::from_svg("M100 100H400V240H380V120H120V380H380V260H400V400H100Z").unwrap();
    let contours = |silhouette| {
        let change = |options: &mut ExportOptions| {
            (options.silhouette, options.offset_mm) = (silhouette, Some(1.5))
        };
        subpaths(&read(&text(&drawing([open_frame.clone()]), Format::Svg, change))).count()
    };
    assert_eq!([false, true].map(contours), [2, 1]);
}

#[test]
fn a_hairline_is_unfilled_and_under_a_thousandth_of_an_inch_at_any_scale() {
    for dpi in [1.0, 96.0, 2400.0] {
        let change = |options: &mut ExportOptions| {
            (options.stroke, options.dpi) = (Some(Color { r: 255, g: 0, b: 0 }), Some(dpi))
        };
        let svg = text(&plate(), Format::Svg, change);
        assert_eq!([attributes(&svg, "fill"), attributes(&svg, "stroke")], [["none"], ["#ff0000"]]);
        let inches = attributes(&svg, "stroke-width")[0].parse::<f64>().unwrap() / dpi;
        assert!((0.00095..=0.001).contains(&inches), "{inches}");
        assert!(text(&plate(), Format::Eps, change).lines().all(|line| line != "f"));
        assert!(text(&plate(), Format::Dxf, change).contains("COLOR_FF0000\n370\n0\n"));
    }
}

#[test]
fn sizes_out_of_range_and_arcs_that_are_flattened_are_refused() {
    let plain = ExportOptions::default;
    for options in [
        ExportOptions { offset_mm: Some(f64::NAN), ..plain() },
        ExportOptions { offset_mm: Some(-1e5), ..plain() },
        ExportOptions { arcs: true, arc_tolerance_mm: Some(0.0), ..plain() },
        ExportOptions { arcs: true, flatten_mm: Some(0.1), ..plain() },
    ] {
        assert!(to_bytes(&plate(), Format::Svg, &options).is_err(), "{options:?}");
    }
}
