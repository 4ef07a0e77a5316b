//! A pen that is about as wide as the details that it draws.

use super::*;

/// The segments of a drawing, or of its outlines.
fn segments(drawing: &Drawing) -> usize {
    drawing.figures.lines + drawing.figures.curves
}

/// The pixels of some levels that a drawing gets wrong by over a third.
fn wrong(drawing: &Drawing, levels: &[u8]) -> usize {
    let element = |shape: &Shape| match shape.paint {
        Paint::Stroke { width } => pen(&shape.path, width, ROUND),
        _ => format!("<path d='{}'/>", shape.path.to_svg()),
    };
    let redrawn = draw(&drawing.shapes.iter().map(element).collect::<String>());
    levels.iter().zip(redrawn).filter(|(a, b)| a.abs_diff(*b) > 85).count()
}

/// Traces a figure at four angles. It must come out as so many `strokes` of the pen's width, that lie
/// `within` some pixels of the true paths and draw the same pixels.
fn follows(data: &str, pen_width: f64, strokes: usize, within: f64) -> Vec<Drawing> {
    let at_angle = |angle: f64| {
        let placed = Affine::rotate_about(angle, Point::new(100.2, 100.3)) * path(data);
        let levels = draw(&pen(&placed, pen_width, ROUND));
        let drawing = trace(levels.clone());
        let paths: Vec<String> = drawing.shapes.iter().map(|shape| shape.path.to_svg()).collect();
        let largest = distances(&drawing, &placed).1;
        assert!(paths.len() == strokes && largest < within, "at {angle}, {largest}: {paths:#?}");
        assert!(drawing.shapes.iter().all(|shape| (width(shape) - pen_width).abs() < 0.05));
        assert_eq!(wrong(&drawing, &levels), 0, "at {angle}");
        drawing
    };
    [0.0, 0.4, 0.9, 2.5].map(at_angle).into()
}

#[test]
fn ticks_that_stick_out_by_less_than_the_pen_is_wide_are_strokes() {
    assert!(follows("M50 100H150M80 93V107M120 93V107", 10.0, 3, 0.3).iter().all(has_lines(3)));
    assert!(follows("M50 100H150M100 100V104", 10.0, 2, 0.3).iter().all(has_lines(2)));
}

#[test]
fn legs_as_long_as_the_pen_is_wide_keep_their_corners() {
    assert!(follows("M56 110V100H144V110", 10.0, 1, 0.2).iter().all(has_lines(3)));
}

#[test]
fn an_arc_curves_up_to_the_centres_of_its_caps() {
    assert!(follows("M110 76A24 24 0 0 0 110 124", 12.0, 1, 0.2).iter().all(is_smooth));
}

#[test]
fn a_tight_tip_is_two_lines_and_a_turn() {
    // The turn may have a node at each of two extrema.
    for drawing in follows("M55 135L95 76A6 6 0 0 1 105 76L145 135", 24.0, 1, 0.3) {
        assert!(drawing.figures.lines == 2 && segments(&drawing) <= 5, "{:?}", drawing.figures);
    }
}

#[test]
fn a_line_along_the_pixels_reaches_the_centres_of_its_small_caps() {
    for pen_width in [4.0, 5.0, 6.0] {
        let line = path("M14 30H114");
        let largest = distances(&trace(draw(&pen(&line, pen_width, ROUND))), &line).1;
        assert!(largest < 0.15, "{pen_width} px: {largest}");
    }
}

#[test]
fn a_small_cross_is_two_lines() {
    assert!(follows("M92 100H108M100 92V108", 10.0, 2, 0.3).iter().all(has_lines(2)));
}

#[test]
fn a_rung_joins_two_strokes_that_nearly_touch() {
    for angle in [0.0, 0.4, 0.9] {
        let ladder = Affine::rotate(angle) * path("M-50 -6.5H50M-50 6.5H50M0 -6.5V6.5");
        let ladder = Affine::translate((100.2, 100.3)) * ladder;
        let drawing = trace(draw(&pen(&ladder, 10.0, ROUND)));
        assert!(has_lines(3)(&drawing) && distances(&drawing, &ladder).1 < 1.0, "{drawing:?}");
    }
}

#[test]
fn a_shaft_that_runs_into_a_narrow_tip_leaves_it_whole() {
    follows("M40 70L160 100L40 130M60 100H160", 12.0, 2, 1.0);
}

#[test]
fn dots_have_the_width_of_their_pen() {
    let drawing = trace(draw(&pen(&path("M30 50H170M60 90h0.01M100.4 90.3h0.01"), 11.0, ROUND)));
    assert!(drawing.shapes.iter().all(|shape| width(shape) == width(&drawing.shapes[0])));
    let dots = drawing.shapes.iter().filter(|shape| shape.path.perimeter(0.1) < 0.1);
    assert_eq!((drawing.shapes.len(), dots.count()), (3, 2));
}

#[test]
fn one_pen_has_one_width_whether_its_ends_are_round_or_flat() {
    let figure = path("M20 20H180M20 50L180 80M30 170C60 90 140 210 170 120");
    for (pen_width, style) in [(6.0, ROUND), (6.0, FLAT), (1.5, ROUND)] {
        let drawing = trace(draw(&pen(&figure, pen_width, style)));
        let widths: Vec<f64> = drawing.shapes.iter().map(width).collect();
        assert!(widths == [widths[0]; 3] && (widths[0] - pen_width).abs() < 0.05, "{widths:?}");
    }
}

#[test]
fn a_wave_takes_no_more_segments_than_a_side_of_its_outline() {
    for data in ["M20 100C70 -20 130 220 180 100", "M10 100Q32 40 55 100T100 100T145 100T190 100"] {
        for pen_width in [2.0, 5.0, 10.0] {
            let levels = draw(&pen(&path(data), pen_width, ROUND));
            let image = Image::from_grey(SIDE, SIDE, levels.clone()).unwrap();
            let outline = punchcut::trace(&image, &TraceOptions::default()).unwrap();
            // Each cap takes a segment at the least.
            let (stroke, side) = (segments(&trace(levels)), (segments(&outline) - 2) / 2);
            assert!(stroke <= side, "{data} at {pen_width}: {stroke} against {side}");
        }
    }
}

#[test]
fn a_blob_that_a_pen_has_filled_has_no_hole() {
    for radius in [7.0, 11.0, 12.0] {
        let blob = format!("<circle cx='100' cy='100' r='{radius}'/>");
        let levels = draw(&(pen(&path("M20 60H180M100 60V100"), 10.0, ROUND) + &blob));
        assert_eq!(wrong(&trace(levels.clone()), &levels), 0, "{radius}");
    }
}

#[test]
fn a_tick_on_a_line_with_flat_ends_is_a_stroke() {
    let (line, tick) = (path("M30 100H170"), path("M100 100V106"));
    let drawing = trace(draw(&(pen(&line, 10.0, FLAT) + &pen(&tick, 10.0, ROUND))));
    let both: BezPath = line.iter().chain(&tick).collect();
    assert!(drawing.shapes.len() == 2 && distances(&drawing, &both).1 < 1.0, "{drawing:?}");
}

#[test]
fn a_tick_on_a_fine_line_beside_a_broad_one_is_not_lost() {
    let fine = pen(&path("M30 100H170M100 100V106"), 6.0, ROUND);
    let levels = draw(&(fine + &pen(&path("M30 20V180"), 12.0, ROUND)));
    assert!(wrong(&trace(levels.clone()), &levels) < 8);
}

#[test]
fn a_stroke_that_the_frame_cuts_off_keeps_its_ticks() {
    let figure = path("M0 100H200M80 93V107");
    let drawing = trace(draw(&pen(&figure, 10.0, ROUND)));
    assert!(has_lines(2)(&drawing) && distances(&drawing, &figure).1 < 3.0, "{drawing:?}");
}

#[test]
fn a_branch_that_leaves_along_a_stem_is_followed_where_no_corner_is_allowed() {
    let figure =
        path("M50 20V120M50 120A70 70 0 0 1 120 50M50 120A24 24 0 0 0 50 168A24 24 0 0 0 50 120");
    let levels = draw(&pen(&figure, 11.0, ROUND));
    let mut options = centerline();
    options.corner_angle = 0.0;
    let image = Image::from_grey(SIDE, SIDE, levels.clone()).unwrap();
    let drawing = punchcut::trace(&image, &options).unwrap();
    assert!(segments(&drawing) < 16 && wrong(&drawing, &levels) < 8, "{drawing:?}");
}

#[test]
fn scribbles_of_a_broad_pen_are_drawn_whole_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(5);
    let one = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut exact = 0;
    for case in 0..24 {
        let mut point =
            || format!("{} {} ", 40.0 + 120.0 * random.f64(), 40.0 + 120.0 * random.f64());
        let stroke = |_| format!("M{}C{}{}{}L{}", point(), point(), point(), point(), point());
        let data: String = (0..3).map(stroke).collect();
        let levels = draw(&pen(&path(&data), f64::from(5 + case % 8), ROUND));
        let drawing = trace(levels.clone());
        let (wrong, ink) =
            (wrong(&drawing, &levels), levels.iter().filter(|&&level| level < 128).count());
        assert!(30 * wrong < ink, "case {case}: {wrong} of {ink} pixels");
        assert_eq!(drawing, one.install(|| trace(levels)));
        exact += usize::from(200 * wrong < ink);
    }
    // One that runs together into a solid is thinned, which is rougher.
    assert!(exact >= 21, "{exact}");
}
