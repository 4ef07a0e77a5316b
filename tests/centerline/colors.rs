//! Pens of several colours.

use punchcut::{Color, Palette, Warning};

use super::*;

const RED: Color = Color { r: 208, g: 32, b: 32 };
const BLUE: Color = Color { r: 32, g: 64, b: 208 };
const NAVY: Color = Color { r: 16, g: 32, b: 112 };
const GREY: Color = Color { r: 128, g: 128, b: 128 };

/// Black elements in another colour.
fn painted(Color { r, g, b }: Color, elements: &str) -> String {
    let color = format!("rgb({r},{g},{b})");
    format!("<g fill='{color}'>{}</g>", elements.replace("#000", &color))
}

fn stroke(color: Color, data: &str) -> String {
    painted(color, &pen(&path(data), 6.0, ROUND))
}

/// Traces elements on white, with up to so many levels of `noise`.
fn trace_pens(elements: &[String], noise: i16, palette: Palette) -> Drawing {
    let white = format!("<rect width='{SIDE}' height='{SIDE}' fill='#fff'/>");
    let (pixmap, mut random) =
        (render(&(white + &elements.concat()), 1), fastrand::Rng::with_seed(1));
    let mut noisy = |level: u8| (i16::from(level) + random.i16(-noise..=noise)).clamp(0, 255) as u8;
    let pixels = pixmap
        .pixels()
        .iter()
        .flat_map(|pixel| [noisy(pixel.red()), noisy(pixel.green()), noisy(pixel.blue()), 255]);
    let mut options = centerline();
    options.mode = Mode::ColorCenterline(palette);
    punchcut::trace(&Image::from_rgba(SIDE, SIDE, pixels.collect()).unwrap(), &options).unwrap()
}

/// The colour of each run of shapes that have one.
fn runs(drawing: &Drawing) -> Vec<Color> {
    drawing.shapes.chunk_by(|a, b| a.color == b.color).map(|run| run[0].color).collect()
}

/// The shapes of about one colour.
fn of_pen(drawing: &Drawing, pen: Color) -> Drawing {
    let is_like = |Color { r, g, b }: Color| {
        r.abs_diff(pen.r).max(g.abs_diff(pen.g)).max(b.abs_diff(pen.b)) < 16
    };
    let mut own = drawing.clone();
    own.shapes.retain(|shape| is_like(shape.color));
    own
}

/// Each of the `strokes` must be one path of its colour, `within` some pixels.
fn keeps(strokes: &[(Color, &str)], noise: i16, within: f64) -> Drawing {
    let elements: Vec<String> = strokes.iter().map(|&(color, data)| stroke(color, data)).collect();
    let drawing = trace_pens(&elements, noise, Palette::Auto);
    assert_eq!(drawing.shapes.len(), strokes.len(), "{drawing:?}");
    for &(color, data) in strokes {
        let largest = distances(&of_pen(&drawing, color), &path(data)).1;
        assert!(largest < within, "{color:?} is {largest} off: {drawing:?}");
    }
    drawing
}

#[test]
fn strokes_that_cross_keep_their_colours_and_the_lower_comes_first() {
    for (under, over) in
        [("M30 40L170 160", "M170 50L30 150"), ("M20 70L180 130", "M20 120L180 80")]
    {
        assert_eq!(runs(&keeps(&[(RED, under), (BLUE, over)], 0, 0.5)), [RED, BLUE]);
        assert_eq!(runs(&keeps(&[(BLUE, under), (RED, over)], 0, 0.5)), [BLUE, RED]);
        keeps(&[(RED, under), (BLUE, over)], 12, 1.0);
    }
}

#[test]
fn strokes_that_touch_keep_their_colours() {
    keeps(&[(RED, "M30 97H170"), (BLUE, "M30 103H170")], 0, 1.5);
    // The stem is hidden under half the bar, and the first of the pair under the second's cap.
    keeps(&[(RED, "M100 50V170"), (BLUE, "M40 50H160")], 0, 6.5);
    keeps(&[(RED, "M20 90L100 100"), (BLUE, "M100 100L180 110")], 0, 6.5);
}

#[test]
fn a_grey_pen_is_not_a_black_one() {
    keeps(&[(GREY, "M30 40L170 160"), (Color::BLACK, "M170 50L30 150")], 0, 1.0);
}

#[test]
fn solids_that_touch_keep_their_colours() {
    let [left, right] = [(RED, 40), (BLUE, 100)]
        .map(|(color, x)| painted(color, &format!("<path d='M{x} 90h60v60h-60z'/>")));
    let drawing = trace_pens(&[left, right, stroke(RED, "M20 40H180")], 0, Palette::Auto);
    for (color, shapes) in [(RED, 2), (BLUE, 1)] {
        let own = of_pen(&drawing, color).shapes;
        let area: f64 = own
            .iter()
            .filter(|shape| shape.paint == Paint::Fill)
            .map(|shape| shape.path.area().abs())
            .sum();
        assert!(own.len() == shapes && (area / 3600.0 - 1.0).abs() < 0.02, "{color:?}: {area}");
    }
}

/// Six lines, in three colours by turns.
fn ruled() -> Vec<String> {
    let colors = [RED, BLUE, NAVY].into_iter().cycle();
    (1..=6)
        .zip(colors)
        .map(|(row, color)| stroke(color, &format!("M20 {}h160", 28 * row)))
        .collect()
}

#[test]
fn each_pen_is_picked_up_once() {
    let drawing = trace_pens(&ruled(), 0, Palette::Auto);
    let colors = runs(&drawing);
    assert!(drawing.shapes.len() == 6 && colors.len() == 3, "{colors:?}");
    assert!([RED, BLUE, NAVY].iter().all(|color| colors.contains(color)), "{colors:?}");
}

#[test]
fn a_count_merges_the_pens_that_are_most_alike() {
    let drawing = trace_pens(&ruled(), 0, Palette::Count(2));
    assert_eq!(
        (drawing.shapes.len(), runs(&drawing).len(), of_pen(&drawing, RED).shapes.len()),
        (6, 2, 2)
    );
    for count in [0, 1] {
        assert_eq!(runs(&trace_pens(&ruled(), 0, Palette::Count(count))).len(), 1);
    }
}

#[test]
fn a_palette_names_the_pens_and_one_that_is_not_used_is_reported() {
    let [red, green, blue] =
        [[255, 0, 0], [0, 255, 0], [0, 0, 255]].map(|[r, g, b]| Color { r, g, b });
    let drawing = trace_pens(&ruled(), 0, Palette::Fixed(vec![red, green, blue]));
    assert_eq!([red, green, blue].map(|color| of_pen(&drawing, color).shapes.len()), [2, 0, 4]);
    assert!(drawing.warnings.contains(&Warning::ColorUnused));
}

#[test]
fn a_pen_on_a_clear_ground_keeps_its_colour_even_if_that_is_white() {
    for color in [RED, Color::BLACK, Color { r: 255, g: 255, b: 255 }] {
        let pixmap = render(&stroke(color, "M30 40L170 160"), 1);
        let pixels =
            pixmap.pixels().iter().flat_map(|pixel| [color.r, color.g, color.b, pixel.alpha()]);
        let mut options = TraceOptions::default();
        options.mode = Mode::ColorCenterline(Palette::Auto);
        let image = Image::from_rgba(SIDE, SIDE, pixels.collect()).unwrap();
        assert_eq!(runs(&punchcut::trace(&image, &options).unwrap()), [color]);
    }
}

#[test]
fn any_picture_gives_finite_strokes() {
    let mut random = fastrand::Rng::with_seed(4);
    for case in 0..120 {
        let (columns, rows, zoom) = (random.u32(1..12), random.u32(1..12), random.u32(1..7));
        let mut cell = |_| match random.u8(..4) {
            0 | 1 => [255; 4],
            _ => [
                random.u8(..),
                random.u8(..),
                random.u8(..),
                if case % 4 == 0 { random.u8(..) } else { 255 },
            ],
        };
        let cells: Vec<[u8; 4]> = (0..columns * rows).map(&mut cell).collect();
        let (wide, high) = (columns * zoom, rows * zoom);
        let pixels = (0..wide * high)
            .flat_map(|i| cells[(i / wide / zoom * columns + i % wide / zoom) as usize]);
        let mut options = centerline();
        let palettes = [Palette::Auto, Palette::Count(3), Palette::Fixed(Vec::new())];
        options.mode = Mode::ColorCenterline(palettes[case % 3].clone());
        let drawing =
            punchcut::trace(&Image::from_rgba(wide, high, pixels.collect()).unwrap(), &options)
                .unwrap();
        assert!(drawing.shapes.iter().all(|shape| shape.path.is_finite()), "case {case}");
    }
}
