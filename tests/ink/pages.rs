//! Scans and photographs of spoiled pages.

use punchcut::kurbo::{Rect, Shape};
use punchcut::{Faint, ImageKind, Region, Warning};

use crate::common::draw::{Coverage, normal};
use crate::common::pages::{HEIGHT, Page, SPOILS, Spoil, WIDTH};
use crate::common::whole;
use crate::trace;

#[test]
fn only_the_print_of_a_spoiled_page_is_traced() {
    for (seed, spoils) in (100..).zip(SPOILS.chunks(1).chain([&SPOILS[..]])) {
        let page = Page::new(seed, spoils);
        let drawing = trace(&page.image, |_| {});
        let (found, contours) = page.score(&whole(&drawing));
        assert!(found > 0.995 && (contours - 1.0).abs() < 0.02, "{spoils:?}: {found} {contours}");
        assert_eq!(drawing.kind, ImageKind::Scan);
    }
}

#[test]
fn small_pale_lettering_keeps_every_letter_and_dot() {
    let drawing = trace(&punchcut::Image::open("samples/scan.jpg").unwrap(), |_| {});
    let boxes: Vec<Rect> = drawing.shapes.iter().map(|shape| shape.path.bounding_box()).collect();
    // The middles of the d, the dot of the i and the t of "drill first", the 4 of "84", and the i
    // and the comma of "Fig. 1,".
    for middle in [(315, 65), (334, 57), (404, 67), (274, 367), (533, 430), (578, 437)] {
        let holds =
            |part: &Rect| part.width() < 100.0 && part.contains((middle.0 as f64, middle.1 as f64));
        assert!(boxes.iter().any(holds), "{middle:?}");
    }
}

#[test]
fn what_is_left_out_is_named() {
    let warnings = |spoils: &[Spoil]| trace(&Page::new(1, spoils).image, |_| {}).warnings;
    assert_eq!(warnings(&[]), []);
    assert_eq!(warnings(&[Spoil::Ruling]), [Warning::RulingDropped]);
    assert_eq!(warnings(&[Spoil::ShowThrough]), [Warning::MarksDropped]);
    assert_eq!(warnings(&[Spoil::Table]), [Warning::SheetFound]);
}

#[test]
fn faint_keep_keeps_the_ruling_and_still_corrects_the_light() {
    let page = Page::new(2, &[Spoil::Ruling, Spoil::Shadow]);
    let drawing = trace(&page.image, |options| options.faint = Some(Faint::Keep));
    let bounds = drawing.shapes.iter().map(|shape| shape.path.bounding_box());
    let rule_ends = bounds.filter(|bounds| bounds.x0 < 2.0 || bounds.x1 > WIDTH as f64 - 2.0);
    assert!(rule_ends.count() >= 12);
    assert!(whole(&drawing).area().abs() < page.ink.area().abs() + 0.045 * (WIDTH * HEIGHT) as f64);
    assert_eq!(drawing.warnings, []);
}

#[test]
fn faint_drop_leaves_out_a_pale_pen_that_is_kept_by_default() {
    let mut rng = fastrand::Rng::with_seed(1);
    let darkness = |y: usize| [0.85, 0.85, 0.3, 0.85][y / 40];
    let bars = Coverage::from_fn(200, 160, |x, y| {
        darkness(y) * f32::from((20..180).contains(&x) && (18..23).contains(&(y % 40)))
    });
    let image = bars.blurred(0.8).map(|ink| 0.1 + 0.9 * ink + 0.01 * normal(&mut rng)).image();
    assert_eq!(trace(&image, |_| {}).shapes.len(), 4);
    assert_eq!(trace(&image, |options| options.faint = Some(Faint::Drop)).shapes.len(), 3);
}

#[test]
fn a_region_is_traced_alone_where_it_lies() {
    let page = Page::new(3, &[]);
    let region = Region { x: 200, y: 150, width: 9000, height: 160 };
    let drawing = trace(&page.image, |options| options.region = Some(region));
    let (bounds, area) = (whole(&drawing).bounding_box(), Rect::new(200.0, 150.0, 640.0, 310.0));
    assert!(area.inset(0.5).contains_rect(bounds) && bounds.area() > 0.6 * area.area());
    assert_eq!((drawing.width as usize, drawing.height as usize), (WIDTH, HEIGHT));
}

#[test]
fn bare_paper_says_that_nothing_was_traced() {
    let mut rng = fastrand::Rng::with_seed(1);
    let paper = Coverage::from_fn(200, 160, |_, _| 0.0).scanned(&mut rng);
    assert_eq!(trace(&paper.jpeg(), |_| {}).warnings, [Warning::NothingTraced]);
}

#[test]
fn any_small_picture_is_traced_with_any_hint() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let [width, height, cell] =
            [150, 150, 40].map(|most| 1 + rng.usize(..most).min(rng.usize(..most)));
        let levels: Vec<f32> = (0..rng.usize(1..40)).map(|_| rng.f32()).collect();
        let (noise, blur) = (0.1 * rng.f32().powi(4), 0.1 + 3.0 * rng.f32().powi(2));
        let cells = Coverage::from_fn(width, height, |x, y| {
            levels[(x / cell + 7 * (y / cell)) % levels.len()]
        });
        let image = cells.blurred(blur).map(|share| share + noise * normal(&mut rng)).image();
        let faint = [None, Some(Faint::Keep), Some(Faint::Drop)][rng.usize(..3)];
        let drawing = trace(&image, |options| options.faint = faint);
        assert!(whole(&drawing).is_finite());
        assert_eq!(drawing.shapes.is_empty(), drawing.warnings.contains(&Warning::NothingTraced));
    }
}

#[test]
fn a_soft_brush_stroke_has_round_ends() {
    let stroke = Coverage::of(&Rect::new(20.0, 28.0, 100.0, 33.0).to_path(0.01), 120, 60);
    let image = stroke.blurred(2.6).map(|ink| 0.6 * ink).image();
    let figures = trace(&image, |_| {}).figures;
    assert_eq!((figures.contours, figures.corners), (1, 0));
}

#[test]
fn the_dots_of_small_print_stay_and_stay_apart_from_their_stems() {
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [1, 2] {
        let letters = Coverage::from_fn(200, 120, |x, y| {
            f32::from((10..190).contains(&x) && x % 10 < width && matches!(y % 20, 4..=5 | 7..=14))
        });
        let scan = letters.blurred(0.5).map(|ink| 0.05 + 0.9 * ink + 0.008 * normal(&mut rng));
        let drawing = trace(&scan.image(), |_| {});
        assert_eq!((drawing.figures.contours, drawing.warnings), (2 * 18 * 6, vec![]), "{width}");
    }
}
