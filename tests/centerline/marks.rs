//! Solids, pale and 1-bit ink, options, order and odd images.

use super::*;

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
