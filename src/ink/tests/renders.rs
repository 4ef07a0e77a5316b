use super::{InkShares, cover, ink_of, ring};
use crate::image::Image;
use crate::ink::{Coverage, Hints, separate};

#[test]
fn any_ink_on_any_paper_keeps_its_exact_coverage() {
    let (white, yellow, navy) = ([255.0; 3], [255.0, 255.0, 0.0], [0.0, 0.0, 128.0]);
    let equally_bright = ([255.0, 0.0, 0.0], [0.0, 130.0, 0.0]);
    let greys = ([120.0; 3], [230.0; 3]);
    for (ink, paper) in [(yellow, white), (navy, yellow), (yellow, navy), equally_bright, greys] {
        let mix = |c: usize, cover: f64| paper[c] + (ink[c] - paper[c]) * cover;
        let found =
            ink_of(&ring().colored(|cover| [mix(0, cover), mix(1, cover), mix(2, cover), 255.0]));
        assert!(ring().distance(&found) < 0.01, "{ink:?} on {paper:?}");
        assert_eq!((found.noise, found.blur), (0.0, 0.0));
    }
}

#[test]
fn a_shape_of_any_colour_on_transparency_is_ink() {
    for [r, g, b] in [[0.0; 3], [255.0; 3], [255.0, 230.0, 0.0]] {
        let ink = ink_of(&ring().colored(|cover| [r, g, b, 255.0 * cover]));
        assert!(ring().distance(&ink) < 0.005 && !ink.inverted);
    }
}

#[test]
fn the_white_fill_of_line_art_on_transparency_is_paper() {
    let disc = InkShares::of(96, 80, |x, y| (x - 47.3).hypot(y - 40.6) < 30.0);
    let pixel = |(&disc, &ring): (&f64, &f64)| {
        let grey = (255.0 * (disc - ring) / disc.max(1e-9)) as u8;
        [grey, grey, grey, (255.0 * disc) as u8]
    };
    let pixels = disc.cover.iter().zip(&ring().cover).flat_map(pixel).collect();
    assert!(ring().distance(&ink_of(&Image::from_rgba(96, 80, pixels).unwrap())) < 0.01);
}

#[test]
fn hairlines_that_never_reach_full_ink_are_not_stretched() {
    let cross =
        InkShares::of(14, 14, |x, y| (x - y).abs() < 0.4 || (x - 10.6).abs() < 0.25 && y < 7.0);
    assert!(cross.distance(&ink_of(&cross.grey(|_, _, cover| 1.0 - cover))) < 0.005);
}

#[test]
fn two_levels_are_bits() {
    let ink = ink_of(&ring().grey(|_, _, cover| if cover > 0.5 { 0.3 } else { 0.9 }));
    assert!(matches!(ink.coverage, Coverage::Bilevel(_)));
    assert_eq!(ring().mistakes(&ink), 0);
}

#[test]
fn light_on_dark_is_inverted_but_a_frame_and_a_cropped_letter_are_not() {
    let ink = ink_of(&ring().grey(|_, _, cover| cover));
    assert!(ink.inverted && ring().distance(&ink) < 0.005);
    let frame = InkShares::of(90, 90, |x, y| (x - 45.0).abs().max((y - 45.0).abs()) > 38.5);
    let bold_h = InkShares::of(60, 70, |x, y| (x - 30.0).abs() > 9.5 || (y - 35.0).abs() < 8.5);
    for picture in [frame, bold_h] {
        let ink = ink_of(&picture.grey(|_, _, cover| 1.0 - cover));
        assert!(!ink.inverted && picture.distance(&ink) < 0.005);
    }
}

#[test]
fn an_image_of_one_level_is_blank_unless_its_darkness_is_called_ink() {
    let amount = |level: u8, invert| {
        let image = Image::from_grey(3, 2, vec![level; 6]).unwrap();
        cover(&separate(&image, Hints { invert, ..Hints::default() }).0).sum::<f64>()
    };
    assert_eq!([amount(255, None), amount(0, None), amount(0, Some(false))], [0.0, 0.0, 6.0]);
}

#[test]
fn a_threshold_puts_the_edge_at_that_brightness() {
    let ramp = Image::from_grey(256, 8, (0..2048).map(|i| i as u8).collect()).unwrap();
    for (invert, dark_side) in [(false, 255), (true, 0)] {
        let (ink, _) = separate(
            &ramp,
            Hints { threshold: Some(0.3), invert: Some(invert), ..Hints::default() },
        );
        assert_eq!([ink.level(76, 4) >= 128, ink.level(77, 4) >= 128], [!invert, invert]);
        assert_eq!([ink.level(20, 4), ink.level(130, 4)], [dark_side, !dark_side]);
    }
}

#[test]
fn a_range_is_cut_at_full_depth_between_pixels() {
    // A cone that rises by 10 a pixel, which is under one level of 8 bits in the whole band.
    let height =
        |i: usize| 30_000.0 + 10.0 * ((i % 64) as f64 - 31.5).hypot((i / 64) as f64 - 31.5);
    let samples = (0..64 * 64).flat_map(|i| (height(i).round() as u16).to_be_bytes());
    let file: Vec<u8> = b"P5 64 64 65535\n".iter().copied().chain(samples).collect();
    let hints = Hints { range: Some((30_100.5, 30_249.5)), ..Hints::default() };
    let band = InkShares::of(64, 64, |x, y| (10.0..25.0).contains(&(x - 32.0).hypot(y - 32.0)));
    assert!(band.distance(&separate(&Image::from_bytes(&file).unwrap(), hints).0) < 0.1);
}

#[test]
fn any_small_image_gives_ink_of_its_size_with_finite_measures() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..1500 {
        let (width, height, block) =
            (random.usize(1..70), random.usize(1..70), random.usize(1..20));
        let (seed, noise) = (random.u64(..), random.u8(1..) >> random.u8(..8));
        let level = |i: usize| {
            let place = (i % width / block + 100 * (i / width / block)) as u64;
            fastrand::Rng::with_seed(seed ^ place).u8(..).saturating_add(random.u8(..=noise))
        };
        let image =
            Image::from_grey(width as u32, height as u32, (0..width * height).map(level).collect());
        let threshold = (random.u8(..4) == 0).then(|| random.f64());
        let (ink, _) = separate(&image.unwrap(), Hints { threshold, ..Hints::default() });
        assert_eq!(cover(&ink).count(), width * height);
        assert!(ink.noise.is_finite() && ink.blur.is_finite());
    }
}

#[test]
fn a_gamma_encoded_render_gives_the_coverage_it_came_from() {
    for exponent in [1.0 / 2.2, 1.0 / 1.45, 1.45] {
        let dark = ring().grey(|_, _, cover| (1.0 - cover).powf(exponent));
        let light = ring().grey(|_, _, cover| cover.powf(exponent));
        for image in [dark, light] {
            assert!(ring().distance(&ink_of(&image)) < 0.04, "{exponent}");
        }
    }
}

#[test]
fn the_fringes_of_a_screen_neither_move_nor_thicken_a_shape() {
    let stripe = |shift: f64| {
        InkShares::of(96, 80, |x, y| (15.0..30.0).contains(&(x + shift - 47.3).hypot(y - 40.6)))
            .cover
    };
    for shift in [-1.0 / 3.0, 1.0 / 3.0] {
        let stripes = [-shift, 0.0, shift].map(stripe);
        let level =
            |i: usize, c: usize| stripes.get(c).map_or(255.0, |s| 255.5 - 255.0 * s[i]) as u8;
        let pixels = (0..4 * 96 * 80).map(|k| level(k / 4, k % 4)).collect();
        assert!(ring().distance(&ink_of(&Image::from_rgba(96, 80, pixels).unwrap())) < 0.005);
    }
}
