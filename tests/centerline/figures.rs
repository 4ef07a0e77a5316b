//! Figures of one fine pen, at many angles.

use super::*;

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
