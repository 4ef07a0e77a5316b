//! Photographs of a sheet on a table.

use std::f64::consts::PI;

use punchcut::kurbo::{Point, Rect, Shape};
use punchcut::{ErrorKind, Image, Paper, TraceOptions, Warning};

use crate::common::draw::{Coverage, normal};
use crate::common::glyphs::{faces, glyph, placed};
use crate::common::pages::{Page, Spoil};
use crate::common::whole;
use crate::trace;

/// A picture of 600 by 500 pixels, from the darkness at each point.
fn photograph(darkness: impl Fn(Point) -> f32) -> Image {
    let mut rng = fastrand::Rng::with_seed(1);
    let sharp = Coverage::from_fn(600, 500, |x, y| {
        let at =
            |k: usize| Point::new(x as f64 + (k % 3) as f64 / 3.0, y as f64 + (k / 3) as f64 / 3.0);
        (0..9).map(|k| darkness(at(k) + (1.0 / 6.0, 1.0 / 6.0))).sum::<f32>() / 9.0
    });
    sharp.blurred(0.8).map(|share| share + 0.01 * normal(&mut rng)).jpeg()
}

/// An A4 sheet seen at a slant, with a disc of 50 mm radius whose centre is at 90, 120 mm.
fn disc_on_a_table() -> Image {
    photograph(|Point { x, y }| {
        let (u, v) = (x - 300.0 + 0.1 * (y - 250.0), y - 250.0 - 0.1 * (x - 300.0));
        let distance = 0.75 / (1.0 + 0.0005 * v);
        let at = Point::new(105.0 + u * distance, 148.5 + v * distance);
        match Rect::new(0.0, 0.0, 210.0, 297.0).contains(at) {
            false => 0.6 + 0.1 * (0.2 * y + 0.03 * x).sin() as f32,
            true if at.distance(Point::new(90.0, 120.0)) < 50.0 => 0.9,
            true => 0.1,
        }
    })
}

#[test]
fn a_paper_size_gives_a_photographed_part_its_true_shape_and_size() {
    let drawing = trace(&disc_on_a_table(), |options| options.paper = Paper::Size(297.0, 210.0));
    let millimetres = 25.4 / drawing.dpi.unwrap().x;
    let disc = whole(&drawing);
    assert!((f64::from(drawing.width) * millimetres - 210.0).abs() < 0.01);
    assert!((disc.area().abs() * millimetres.powi(2) / (PI * 2500.0) - 1.0).abs() < 0.004);
    let bounds = disc.bounding_box().scale_from_origin(millimetres);
    let sides = [bounds.x0 - 40.0, bounds.y0 - 70.0, bounds.x1 - 140.0, bounds.y1 - 170.0];
    assert!(sides.iter().all(|error| error.abs() < 0.6), "{sides:?}");
}

#[test]
fn without_one_the_part_stays_where_it_is_in_the_picture() {
    let drawing = trace(&disc_on_a_table(), |_| {});
    assert_eq!((drawing.width, drawing.height, drawing.figures.contours), (600, 500, 1));
    assert_eq!(drawing.warnings, [Warning::SheetFound]);
    assert!(whole(&drawing).bounding_box().center().distance(Point::new(284.0, 212.0)) < 1.6);
}

#[test]
fn a_drawn_frame_is_no_sheet() {
    let frame = Rect::new(60.0, 50.0, 540.0, 450.0);
    let is_ink = |at: Point| {
        frame.contains(at) && !frame.inset(-14.0).contains(at) || at.distance(frame.center()) < 40.0
    };
    let image = photograph(|at| if is_ink(at) { 0.9 } else { 0.1 });
    let drawing = trace(&image, |_| {});
    assert_eq!((drawing.figures.contours, drawing.warnings), (3, vec![]));

    let mut options = TraceOptions::default();
    options.paper = Paper::Size(210.0, 297.0);
    let error = punchcut::trace(&image, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert!(error.to_string().contains("no sheet of paper"), "{error}");
}

#[test]
fn a_sheet_whose_side_runs_out_of_the_picture_is_found() {
    let image = photograph(|at @ Point { x, y }| {
        if x < 70.0 - 0.05 * y || x > 570.0 + 0.12 * y || y < 50.0 + 0.05 * x || y > 450.0 {
            0.6 + 0.1 * (0.2 * y + 0.03 * x).sin() as f32
        } else if at.distance(Point::new(300.0, 250.0)) < 60.0 {
            0.9
        } else {
            0.1
        }
    });
    let drawing = trace(&image, |_| {});
    assert_eq!((drawing.figures.contours, drawing.warnings), (1, vec![Warning::SheetFound]));
}

#[test]
fn a_shadow_over_sheet_and_table_hides_no_side_and_makes_none() {
    for seed in [1, 3, 9, 67] {
        let page = Page::new(seed, &[Spoil::Shadow, Spoil::Table]);
        let (found, _) = page.score(&whole(&trace(&page.image, |_| {})));
        assert!(found > 0.997, "{seed}: {found}");
    }
}

#[test]
fn the_paper_between_two_strokes_is_no_sheet_however_it_is_lit() {
    for slope in [-0.25, 0.25] {
        let stem = Rect::new(100.0, 30.0, 170.0, 470.0);
        let foot = Rect::new(100.0, 400.0, 570.0, 470.0);
        let image = photograph(|at| match stem.contains(at) || foot.contains(at) {
            true => 0.9,
            false => 0.3 + slope * (at.x - at.y) as f32 / 600.0,
        });
        let drawing = trace(&image, |_| {});
        let area = stem.area() + foot.area() - stem.intersect(foot).area();
        assert!((whole(&drawing).area().abs() / area - 1.0).abs() < 0.001);
        assert_eq!(drawing.warnings, []);
    }
}

#[test]
fn a_light_letter_on_a_dark_ground_is_no_sheet() {
    let mut rng = fastrand::Rng::with_seed(1);
    for letter in "AVXYn".chars() {
        let (drawn, coverage) = placed(glyph(&faces()[2], letter, 160.0).unwrap(), &mut rng);
        let drawing = trace(&coverage.scanned(&mut rng).map(|share| 1.0 - share).jpeg(), |_| {});
        let error = whole(&drawing).area().abs() / drawn.area().abs() - 1.0;
        assert!(error.abs() < 0.004, "{letter}: {error}");
    }
}
