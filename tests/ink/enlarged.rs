//! Images with more pixels than detail.

use image::GrayImage;
use image::imageops::{FilterType, resize};
use punchcut::kurbo::{Affine, PathSeg, Shape};
use punchcut::{Image, Warning};

use crate::common::draw::Coverage;
use crate::common::{glyphs, measure, whole};
use crate::trace;

/// The larger image, and the map from the smaller to it.
fn enlarged(small: &Coverage, factor: f64, filter: FilterType) -> (Image, Affine) {
    let from =
        GrayImage::from_raw(small.width as u32, small.height as u32, small.levels()).unwrap();
    let [width, height] = [small.width, small.height].map(|side| (side as f64 * factor).round());
    let large = resize(&from, width as u32, height as u32, filter);
    let map = Affine::scale_non_uniform(width / small.width as f64, height / small.height as f64);
    (Image::from_grey(large.width(), large.height(), large.into_raw()).unwrap(), map)
}

#[test]
fn an_enlarged_letter_is_traced_as_the_small_one_was() {
    let letter = glyphs::glyph(&glyphs::faces()[1], 'R', 64.0).unwrap();
    let (drawn, small) = glyphs::placed(letter, &mut fastrand::Rng::with_seed(1));
    let segments = whole(&trace(&small.image(), |_| {})).segments().count();
    for filter in
        [FilterType::Nearest, FilterType::Triangle, FilterType::CatmullRom, FilterType::Lanczos3]
    {
        for factor in [1.5, 2.0, 2.7, 5.0] {
            let (image, map) = enlarged(&small, factor, filter);
            let drawing = trace(&image, |_| {});
            let traced = map.inverse() * whole(&drawing);
            let (mean, _) = measure::distance(&drawn, &traced);
            assert!(mean < 0.02, "{filter:?} {factor}: {mean}");
            assert!(traced.segments().count() <= segments + 2, "{filter:?} {factor}");
            assert_eq!(drawing.warnings, [Warning::Reduced], "{filter:?} {factor}");
            assert_eq!(drawing.width, image.width());
        }
    }
    let blocky = enlarged(&small, 5.0, FilterType::Nearest).0;
    let followed = trace(&blocky, |options| options.full_size = true);
    assert!(whole(&followed).segments().count() > segments + 2, "{:?}", followed.figures);
    assert!(!followed.warnings.contains(&Warning::Reduced));
}

#[test]
fn the_blocks_of_a_code_stay_exact_squares() {
    let mut rng = fastrand::Rng::with_seed(1);
    let bars: Vec<bool> = (0..33).map(|_| rng.bool()).collect();
    let is_inner = |x: usize, y: usize| (4..29).contains(&x) && (4..29).contains(&y);
    let matrix = Coverage::from_fn(33, 33, |x, y| f32::from(is_inner(x, y) && rng.bool()));
    let stripes = Coverage::from_fn(33, 33, |x, y| f32::from(is_inner(x, y) && bars[x]));
    for code in [matrix, stripes] {
        let blocks = Coverage::from_fn(231, 231, |x, y| code.at(x / 7, y / 7));
        let repeated = |factor: f64| (factor, enlarged(&code, factor, FilterType::Nearest).0);
        for (factor, image) in [repeated(3.0), repeated(8.0), (7.0, blocks.jpeg())] {
            let traced = whole(&trace(&image, |_| {}));
            let is_on_grid = |value: f64| (value - factor * (value / factor).round()).abs() < 0.05;
            for segment in traced.segments() {
                let PathSeg::Line(line) = segment else { panic!("{segment:?} is curved") };
                assert!(is_on_grid(line.p0.x) && is_on_grid(line.p0.y), "{line:?}");
            }
            let blocks = f64::from(code.shares.iter().sum::<f32>());
            assert!((traced.area().abs() / (factor * factor) - blocks).abs() < 0.01);
        }
    }
}
