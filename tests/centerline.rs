//! Centre lines of strokes whose true paths are known.

use punchcut::kurbo::{
    Affine, BezPath, Circle, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point, Shape as _,
};
use punchcut::{Drawing, ErrorKind, Fit, Image, Mode, Paint, Shape, TraceOptions};
use resvg::{tiny_skia, usvg};

const SIDE: u32 = 200;
const ROUND: &str = "stroke-linecap='round' stroke-linejoin='round'";
const FLAT: &str = "stroke-linecap='butt' stroke-linejoin='miter' stroke-miterlimit='10'";

/// Grey levels of SVG elements in black on white. resvg places edges to a quarter of a pixel, so
/// they are drawn four times as large and averaged.
fn draw(elements: &str) -> Vec<u8> {
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{SIDE}' height='{SIDE}'>{elements}</svg>"
    );
    let tree = usvg::Tree::from_str(&svg, &Default::default(), &Default::default()).unwrap();
    let mut pixmap = tiny_skia::Pixmap::new(4 * SIDE, 4 * SIDE).unwrap();
    resvg::render(&tree, tiny_skia::Transform::from_scale(4.0, 4.0), &mut pixmap.as_mut());
    let mut sums = vec![0; (SIDE * SIDE) as usize];
    for (i, pixel) in (0..).zip(pixmap.pixels()) {
        sums[(i / (16 * SIDE) * SIDE + i / 4 % SIDE) as usize] += u32::from(pixel.alpha());
    }
    sums.into_iter().map(|sum| 255 - ((sum + 8) / 16) as u8).collect()
}

fn pen(path: &BezPath, width: f64, style: &str) -> String {
    format!(
        "<path d='{}' fill='none' stroke='#000' stroke-width='{width}' {style}/>",
        path.to_svg()
    )
}

fn centerline() -> TraceOptions {
    let mut options = TraceOptions::default();
    (options.mode, options.invert) = (Mode::Centerline, Some(false));
    options
}

fn trace(levels: Vec<u8>) -> Drawing {
    punchcut::trace(&Image::from_grey(SIDE, SIDE, levels).unwrap(), &centerline()).unwrap()
}

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn distance(point: Point, segments: &[PathSeg]) -> f64 {
    let squares = segments.iter().map(|segment| segment.nearest(point, 1e-6).distance_sq);
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

/// The mean and largest distance between the traced and the true paths, measured from both.
fn distances(drawing: &Drawing, truth: &BezPath) -> (f64, f64) {
    let traced: Vec<PathSeg> =
        drawing.shapes.iter().flat_map(|shape| shape.path.segments()).collect();
    let truth: Vec<PathSeg> = truth.segments().collect();
    let mut all = Vec::new();
    for (from, to) in [(&traced, &truth), (&truth, &traced)] {
        for segment in from {
            let steps = segment.perimeter(0.1) as usize / 2 + 1;
            all.extend(
                (0..=steps).map(|step| distance(segment.eval(step as f64 / steps as f64), to)),
            );
        }
    }
    (all.iter().sum::<f64>() / all.len() as f64, all.iter().copied().fold(0.0, f64::max))
}

fn width(shape: &Shape) -> f64 {
    let Paint::Stroke { width } = shape.paint else { panic!("a fill, not a stroke") };
    width
}

/// Traces a figure at widths of 3 to 6 px, each at several angles, and checks the strokes' number,
/// width and distance. `more` makes further claims.
fn check(
    name: &str,
    figure: &BezPath,
    style: &str,
    strokes: usize,
    more: impl Fn(&Drawing) -> bool,
) {
    let mut random = fastrand::Rng::with_seed(7);
    let (mut worst, mut failures) = ((0.0f64, 0.0f64), Vec::new());
    for turn in 0..16 {
        let (angle, pen_width) =
            (if turn < 4 { 0.0 } else { random.f64() * 6.3 }, f64::from(3 + turn % 4));
        let placed = Affine::translate((random.f64(), random.f64()))
            * Affine::rotate_about(angle, Point::new(100.0, 100.0))
            * figure;
        let drawing = trace(draw(&pen(&placed, pen_width, style)));
        let (mean, largest) = distances(&drawing, &placed);
        worst = (worst.0.max(mean), worst.1.max(largest));
        let even = drawing.shapes.iter().all(|shape| (width(shape) - pen_width).abs() < 0.2);
        if !(drawing.shapes.len() == strokes
            && mean < 0.1
            && largest < 1.0
            && even
            && more(&drawing))
        {
            let (widths, figures) =
                (drawing.shapes.iter().map(width).collect::<Vec<_>>(), drawing.figures);
            failures.push(format!(
                "{pen_width} px at {angle:.2}: {mean:.2}, {largest:.2}, {widths:.2?}, {figures:.2?}"
            ));
        }
    }
    println!("{name}: mean distance up to {:.3} px, largest {:.2} px", worst.0, worst.1);
    assert!(failures.is_empty(), "{name}:\n{}", failures.join("\n"));
}

fn has_lines(count: usize) -> impl Fn(&Drawing) -> bool {
    move |drawing| (drawing.figures.lines, drawing.figures.curves) == (count, 0)
}

fn is_smooth(drawing: &Drawing) -> bool {
    drawing.figures.corners == 0
}

#[test]
fn a_line_reaches_its_ends_whether_round_or_flat() {
    check("line", &path("M30 100L170 100"), ROUND, 1, has_lines(1));
    check("flat line", &path("M30 100L170 100"), FLAT, 1, has_lines(1));
}

#[test]
fn a_wave_is_one_smooth_stroke() {
    check("wave", &path("M20 100C70 -20 130 220 180 100"), ROUND, 1, is_smooth);
}

#[test]
fn an_x_is_two_lines_even_at_a_shallow_angle() {
    check("X", &path("M40 40L160 160M160 40L40 160"), ROUND, 2, has_lines(2));
    check("shallow X", &path("M20 86L180 114M20 114L180 86"), ROUND, 2, has_lines(2));
}

#[test]
fn three_strokes_go_through_one_point() {
    check("star", &path("M20 100L180 100M60 31L140 169M140 31L60 169"), ROUND, 3, has_lines(3));
}

#[test]
fn a_loop_that_crosses_itself_is_one_smooth_stroke() {
    check("loop", &path("M35 150C260 10 -60 10 165 150"), ROUND, 1, is_smooth);
}

#[test]
fn a_figure_of_eight_is_one_closed_stroke() {
    let eight = path("M100 100C200 0 200 200 100 100C0 0 0 200 100 100Z");
    let is_closed =
        |drawing: &Drawing| drawing.shapes[0].path.elements().contains(&PathEl::ClosePath);
    check("eight", &eight, ROUND, 1, |drawing| is_closed(drawing) && is_smooth(drawing));
}

#[test]
fn a_zigzag_is_one_stroke_of_three_lines() {
    check("zigzag", &path("M35 150L75 50L120 150L165 50"), ROUND, 1, has_lines(3));
    check("acute zigzag", &path("M60 165L85 35L110 165L135 35"), ROUND, 1, has_lines(3));
    check("mitred zigzag", &path("M35 150L75 50L120 150L165 50"), FLAT, 1, has_lines(3));
}

#[test]
fn a_box_is_four_lines_and_a_rounded_turn_stays_round() {
    check("box", &path("M45 55H155V145H45Z"), ROUND, 1, has_lines(4));
    check("mitred box", &path("M45 55H155V145H45Z"), FLAT, 1, has_lines(4));
    check("bend", &path("M45 55H140A10 10 0 0 1 150 65V150"), ROUND, 1, is_smooth);
}

#[test]
fn a_t_stays_joined() {
    let is_joined = |drawing: &Drawing| {
        let [a, b] = [0, 1].map(|index| drawing.shapes[index].path.segments().collect::<Vec<_>>());
        [(&a, &b), (&b, &a)].into_iter().any(|(stem, bar)| {
            [stem[0].start(), stem[stem.len() - 1].end()]
                .into_iter()
                .any(|end| distance(end, bar) < 1e-3)
        })
    };
    for (name, data) in [("T", "M40 50H160M100 50V170"), ("slanted T", "M30 70H170M80 70L160 130")]
    {
        check(name, &path(data), ROUND, 2, |drawing| has_lines(2)(drawing) && is_joined(drawing));
    }
    let mut lolly = Circle::new((100.0, 70.0), 35.0).to_path(1e-3);
    lolly.extend(path("M100 105V180"));
    check("ring on a stem", &lolly, ROUND, 2, |drawing| is_smooth(drawing) && is_joined(drawing));
}

#[test]
fn an_arrow_keeps_its_shaft() {
    check("arrow", &path("M25 100H170M140 80L170 100L140 120"), ROUND, 2, has_lines(3));
}

#[test]
fn a_thin_stroke_goes_on_from_the_point_of_a_v() {
    let (v, thin) = (path("M30 70L110 100L30 130"), path("M110 100L185 105"));
    let drawing = trace(draw(&(pen(&v, 6.0, ROUND) + &pen(&thin, 2.0, ROUND))));
    let both: BezPath = v.iter().chain(&thin).collect();
    assert!(drawing.shapes.len() == 2 && distances(&drawing, &both).1 < 0.3);
}

#[test]
fn a_stroke_ends_where_a_wider_pen_takes_over() {
    for [thin, thick] in [
        ["M20 90L100 100", "M100 100L180 110"],
        ["M30 160L50 40", "M50 40L170 60"],
        ["M40 160V40H160", "M160 40V160H40"],
    ] {
        let drawing = trace(draw(&(pen(&path(thin), 2.0, ROUND) + &pen(&path(thick), 6.0, ROUND))));
        let mut widths: Vec<f64> =
            drawing.shapes.iter().map(|shape| width(shape).round()).collect();
        widths.sort_by(f64::total_cmp);
        let (mean, largest) = distances(&drawing, &path(&[thin, thick].concat()));
        assert!(
            widths == [2.0, 6.0] && mean < 0.03 && largest < 0.3,
            "{thin}: {widths:?}, {mean}, {largest}"
        );
    }
}

#[test]
fn a_ring_is_a_closed_path_of_four_curves() {
    check("ring", &Circle::new((100.0, 100.0), 60.0).to_path(1e-3), ROUND, 1, |drawing| {
        let is_closed = drawing.shapes[0].path.elements().contains(&PathEl::ClosePath);
        is_closed && is_smooth(drawing) && drawing.figures.curves + drawing.figures.lines <= 4
    });
}

#[test]
fn a_dot_stays_a_dot_and_a_dash_a_dash() {
    let is_dot = |drawing: &Drawing| drawing.shapes[0].path.perimeter(0.1) < 0.1;
    check("dot", &path("M90 90h0.001"), ROUND, 1, is_dot);
    check("dash", &path("M90 90h5"), ROUND, 1, |drawing| !is_dot(drawing));
}

#[test]
fn a_solid_area_is_filled_and_its_stroke_reaches_it() {
    let line = path("M20 60H120");
    let solids = "<circle cx='140' cy='60' r='25'/><path d='M30 120h90v40h-90z'/>";
    let drawing = trace(draw(&(pen(&line, 4.0, ROUND) + solids)));
    let (fills, strokes): (Vec<&Shape>, Vec<&Shape>) =
        drawing.shapes.iter().partition(|shape| shape.paint == Paint::Fill);
    assert_eq!((fills.len(), strokes.len(), drawing.figures.contours), (2, 1, 3));
    for area in [std::f64::consts::PI * 625.0, 3600.0] {
        assert!(fills.iter().any(|fill| (fill.path.area().abs() / area - 1.0).abs() < 0.01));
    }
    let reach = strokes[0].path.bounding_box();
    assert!((reach.x0 - 20.0).abs() < 0.2 && (114.0..120.0).contains(&reach.x1), "{reach:?}");
}

#[test]
fn a_stroke_takes_no_bite_out_of_the_solid_that_it_enters() {
    for turn in 0..12 {
        let line = path("M100 185L110 110");
        let blob = "<ellipse cx='100' cy='100' rx='40' ry='16'/>";
        let figure = pen(&line, 4.0, ROUND) + blob;
        let levels = draw(&format!("<g transform='rotate({} 100 100)'>{figure}</g>", 31 * turn));
        let drawing = trace(levels.clone());
        let redrawn = |shape: &Shape| match shape.paint {
            Paint::Stroke { width } => pen(&shape.path, width, ROUND),
            _ => format!("<path d='{}'/>", shape.path.to_svg()),
        };
        let redrawn = draw(&drawing.shapes.iter().map(redrawn).collect::<String>());
        let wrong = levels.iter().zip(redrawn).filter(|(a, b)| a.abs_diff(*b) > 160).count();
        assert_eq!((drawing.shapes.len(), wrong), (2, 0), "turn {turn}");
    }
}

#[test]
fn pens_of_different_widths_keep_their_own() {
    let lines = [(1.0, "M20 30L180 50"), (3.0, "M20 170L180 70"), (7.0, "M20 70L180 170")];
    let drawing = trace(draw(&lines.map(|(width, data)| pen(&path(data), width, ROUND)).concat()));
    let mut widths: Vec<f64> = drawing.shapes.iter().map(width).collect();
    widths.sort_by(f64::total_cmp);
    assert_eq!(widths.len(), 3);
    assert!(
        widths.iter().zip(lines).all(|(found, (drawn, _))| (found - drawn).abs() < 0.05),
        "{widths:?}"
    );
}

#[test]
fn a_1_bit_grid_is_its_lines() {
    let rule = |at: u32| format!("M15 {at}H185M{at} 15V185");
    let grid = Affine::rotate_about(0.1, Point::new(100.0, 100.0))
        * path(&[40, 80, 120, 160].map(rule).concat());
    let levels = draw(&pen(&grid, 4.0, ROUND))
        .iter()
        .map(|&level| if level < 128 { 0 } else { 255 })
        .collect();
    let drawing = trace(levels);
    let (mean, largest) = distances(&drawing, &grid);
    assert!(drawing.shapes.len() == 8 && has_lines(8)(&drawing), "{:?}", drawing.figures);
    assert!(mean < 0.04 && largest < 0.6, "{mean}, {largest}");
}

#[test]
fn a_pale_stretch_is_part_of_its_stroke_and_dashes_stay_apart() {
    let dashes = pen(&path("M20 50L100 58M107 58.7L180 66"), 3.0, ROUND);
    assert_eq!(trace(draw(&dashes)).shapes.len(), 2);

    let pale = pen(&path("M100 58L107 58.7"), 6.0, "stroke-opacity='0.3'");
    assert_eq!(trace(draw(&(dashes + &pale))).shapes.len(), 1);
}

#[test]
fn a_pale_turn_is_part_of_its_stroke_and_an_open_one_is_not() {
    let legs = pen(&path("M20 50L96 145M104 145L180 50"), 3.0, ROUND);
    assert_eq!(trace(draw(&legs)).shapes.len(), 2);

    let turn = pen(&path("M96 145L100 150L104 145"), 7.0, "stroke-opacity='0.3'");
    assert_eq!(trace(draw(&(legs + &turn))).shapes.len(), 1);
}

#[test]
fn strokes_can_be_drawn_as_polygons() {
    let ring = Circle::new((100.0, 100.0), 60.0).to_path(1e-3);
    let image = Image::from_grey(SIDE, SIDE, draw(&pen(&ring, 4.0, ROUND))).unwrap();
    let mut options = centerline();
    (options.fit, options.tolerance) = (Fit::Polygon, Some(0.5));
    let drawing = punchcut::trace(&image, &options).unwrap();
    assert!(drawing.figures.curves == 0 && distances(&drawing, &ring).1 < 0.55);
}

#[test]
fn too_many_junctions_are_refused_by_the_limit() {
    const WIDE: u32 = 1500;
    let levels = (0..WIDE * WIDE).map(|i| 255 * ((i / WIDE + i % WIDE) % 2) as u8).collect();
    let image = Image::from_grey(WIDE, WIDE, levels).unwrap();
    assert_eq!(punchcut::trace(&image, &centerline()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn hatching_is_drawn_to_and_fro() {
    let lines: String = (0..18).map(|row| format!("M10 {}h180", 12 + 10 * row)).collect();
    let drawing = trace(draw(&pen(&path(&lines), 3.0, ROUND)));
    let segments: Vec<PathSeg> =
        drawing.shapes.iter().flat_map(|shape| shape.path.segments()).collect();
    let travel: f64 = segments.windows(2).map(|pair| pair[0].end().distance(pair[1].start())).sum();
    assert!(segments.len() == 18 && travel < 17.0 * 10.1, "{travel}");
}

#[test]
fn any_bitmap_gives_finite_strokes_near_the_image() {
    let mut random = fastrand::Rng::with_seed(3);
    for case in 0..400 {
        let (columns, rows, zoom) = (random.u32(1..20), random.u32(1..20), random.u32(1..5));
        let density = random.f64();
        let mut level =
            || if case % 3 == 0 { random.u8(..) } else { 255 * u8::from(random.f64() > density) };
        let cells: Vec<u8> = (0..columns * rows).map(|_| level()).collect();
        let (wide, high) = (columns * zoom, rows * zoom);
        let levels =
            (0..wide * high).map(|i| cells[(i / wide / zoom * columns + i % wide / zoom) as usize]);
        let image = Image::from_grey(wide, high, levels.collect()).unwrap();
        let frame = punchcut::kurbo::Rect::new(0.0, 0.0, wide.into(), high.into());
        let frame = frame.inset(3.0 * f64::from(zoom));
        for shape in punchcut::trace(&image, &centerline()).unwrap().shapes {
            assert!(shape.path.is_finite() && shape.path.segments().count() > 0, "case {case}");
            if let Paint::Stroke { width } = shape.paint {
                let is_near = frame.contains_rect(shape.path.bounding_box());
                assert!(is_near && width > 0.005, "case {case}: {}", shape.path.to_svg());
            }
        }
    }
}
