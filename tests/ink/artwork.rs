//! Pictures of several colours, traced as one ink.

use std::f64::consts::PI;

use punchcut::kurbo::{Circle, Shape};
use punchcut::{Image, Warning};

use crate::common::draw::{Coverage, normal};
use crate::common::{measure, whole};
use crate::trace;

/// Discs laid one over another on a ground, in a picture of 320 by 160 pixels.
fn painted(
    discs: &[(Circle, [f32; 3])],
    mut ground: impl FnMut(usize, usize) -> [f32; 3],
) -> Image {
    let covers: Vec<_> =
        discs.iter().map(|disc| Coverage::of(&disc.0.to_path(0.001), 320, 160)).collect();
    let pixel = |i: usize| {
        let color =
            discs.iter().zip(&covers).fold(ground(i % 320, i / 320), |under, (disc, cover)| {
                [0, 1, 2].map(|c| under[c] + (disc.1[c] - under[c]) * cover.shares[i])
            });
        [color[0], color[1], color[2], 255.0].map(|value| value.round() as u8)
    };
    Image::from_rgba(320, 160, (0..320 * 160).flat_map(pixel).collect()).unwrap()
}

#[test]
fn discs_of_any_colour_are_whole_and_the_flattening_is_named() {
    let colors = [[200.0, 20.0, 30.0], [255.0, 220.0, 40.0], [20.0, 30.0, 110.0]];
    let discs = [0, 1, 2].map(|k| (Circle::new((55.3 + 105.0 * k as f64, 80.2), 45.0), colors[k]));
    let drawing = trace(&painted(&discs, |_, _| [255.0; 3]), |_| {});
    assert_eq!((drawing.figures.contours, &drawing.warnings), (3, &vec![Warning::ColorsFlattened]));
    for shape in &drawing.shapes {
        assert!((shape.path.area().abs() / (PI * 45.0 * 45.0) - 1.0).abs() < 0.001);
    }
}

#[test]
fn colours_that_lie_on_each_other_give_one_silhouette() {
    let face = Circle::new((160.4, 80.1), 70.0);
    let eye = |x: f64| (Circle::new((x, 60.0), 9.0), [60.0, 40.0, 0.0]);
    let discs = [(face, [255.0, 204.0, 77.0]), eye(135.0), eye(185.0)];
    let traced = whole(&trace(&painted(&discs, |_, _| [255.0; 3]), |_| {}));
    let (mean, worst) = measure::distance(&face.to_path(0.001), &traced);
    assert!(mean < 0.015 && worst < 0.05, "{mean} {worst}");
}

#[test]
fn a_chequer_that_stands_for_transparency_neither_shows_nor_bends_the_edge() {
    let disc = Circle::new((160.4, 80.1), 60.0);
    let chequer =
        |x: usize, y: usize| [if (x / 10 + y / 10).is_multiple_of(2) { 255.0 } else { 204.0 }; 3];
    let drawing = trace(&painted(&[(disc, [30.0, 60.0, 140.0])], chequer), |_| {});
    let (mean, worst) = measure::distance(&disc.to_path(0.001), &whole(&drawing));
    assert!(mean < 0.015 && worst < 0.05, "{mean} {worst}");
    assert_eq!(drawing.warnings, [Warning::ChequerDropped]);
}

#[test]
fn light_and_dark_marks_on_coloured_card_are_both_ink() {
    let mut rng = fastrand::Rng::with_seed(1);
    let card = |_, _| [200.0, 70.0, 60.0].map(|value| value + 3.0 * normal(&mut rng));
    let discs = [
        (Circle::new((80.0, 80.0), 30.0), [245.0; 3]),
        (Circle::new((240.0, 80.0), 30.0), [25.0; 3]),
    ];
    let drawing = trace(&painted(&discs, card), |_| {});
    assert_eq!(drawing.figures.contours, 2);
    let error = whole(&drawing).area().abs() / (2.0 * PI * 900.0) - 1.0;
    assert!(error.abs() < 0.004, "{error}");
}

#[test]
fn a_dark_drop_shadow_neither_shows_nor_bends_the_edge() {
    let disc = Circle::new((160.4, 76.1), 55.0);
    let shadow =
        Coverage::of(&Circle::new((168.0, 84.0), 55.0).to_path(0.01), 320, 160).blurred(5.0);
    for color in [[20.0; 3], [30.0, 120.0, 200.0]] {
        let image = painted(&[(disc, color)], |x, y| [255.0 * (1.0 - 0.5 * shadow.at(x, y)); 3]);
        let (mean, worst) = measure::distance(&disc.to_path(0.001), &whole(&trace(&image, |_| {})));
        assert!(mean < 0.1 && worst < 0.5, "{color:?}: {mean} {worst}");
    }
}

#[test]
fn a_broad_pale_shape_beside_dark_ones_is_not_taken_for_the_grain() {
    let mut rng = fastrand::Rng::with_seed(1);
    let dark = |k: u8| {
        Circle::new((120.0 + 34.0 * f64::from(k / 4), 28.0 + 34.0 * f64::from(k % 4)), 12.0)
    };
    let mut discs: Vec<_> = (0..24).map(|k| (dark(k), [20.0; 3])).collect();
    discs.push((Circle::new((50.0, 80.0), 30.0), [150.0; 3]));
    let image = painted(&discs, |_, _| [230.0 + 3.0 * normal(&mut rng); 3]);
    assert_eq!(trace(&image, |_| {}).figures.contours, 25);
}
