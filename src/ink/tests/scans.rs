use super::{InkShares, cover, ink_of, ring};
use crate::image::Image;

/// Normal noise of a standard deviation.
fn noise(sigma: f64) -> impl FnMut() -> f64 {
    let mut random = fastrand::Rng::with_seed(3);
    move || sigma * ((0..12).map(|_| random.f64()).sum::<f64>() - 6.0)
}

/// A picture in ink of some darkness, on paper that dims from 0.9 to 0.6 across the page.
fn scanned(picture: &InkShares, darkness: f64, sigma: f64) -> Image {
    let (mut noise, size) = (noise(sigma), (picture.width + picture.height) as f64);
    picture.grey(|x, y, cover| (0.9 - 0.3 * (x + y) / size) * (1.0 - darkness * cover) + noise())
}

/// Slanting strokes, 4 pixels wide and 24 apart.
fn strokes() -> InkShares {
    let within = |x: f64, y: f64| (20.0..220.0).contains(&x) && (20.0..140.0).contains(&y);
    InkShares::of(240, 160, |x, y| within(x, y) && (x + 0.2 * y) % 24.0 < 4.0).blurred(0.8)
}

#[test]
fn a_scan_gives_an_unbiased_edge_and_its_own_blur_and_noise() {
    for sigma in [0.7, 1.3] {
        let truth = ring().blurred(sigma);
        let ink = ink_of(&scanned(&truth, 0.7, 0.02));
        let near_edge = cover(&ink)
            .zip(ring().cover)
            .zip(&truth.cover)
            .filter(|(_, soft)| (0.1..0.9).contains(*soft));
        let errors: Vec<f64> = near_edge.map(|((seen, sharp), _)| seen - sharp).collect();
        let bias = errors.iter().sum::<f64>() / errors.len() as f64;
        assert!(bias.abs() < 0.01, "{bias}");
        // Undoing the blur leaves 0.7 of it, and raises the noise by a fifth.
        assert!((ink.blur / (0.7 * sigma) - 1.0).abs() < 0.1, "{}", ink.blur);
        assert!((ink.noise / (1.2 * 0.02 / (0.75 * 0.7)) - 1.0).abs() < 0.15, "{}", ink.noise);
    }
}

#[test]
fn blank_noisy_paper_has_no_ink() {
    let ink = ink_of(&scanned(&InkShares::of(300, 200, |_, _| false), 0.0, 0.03));
    assert_eq!(cover(&ink).sum::<f64>(), 0.0);
}

#[test]
fn a_large_solid_stays_solid_wherever_its_edge_falls() {
    for shift in 0..8 {
        let disc = |x: f64, y: f64| {
            (12.0..85.0).contains(&(x - 110.0 - f64::from(shift)).hypot(y - 100.0))
        };
        let truth = InkShares::of(230, 200, disc).blurred(1.0);
        for darkness in [0.3, 0.85] {
            assert_eq!(
                truth.mistakes(&ink_of(&scanned(&truth, darkness, 0.01))),
                0,
                "{shift} {darkness}"
            );
        }
    }
}

#[test]
fn a_shadow_is_not_ink_however_hard_its_edge() {
    for softness in [1.5, 20.0] {
        let mut noise = noise(0.01);
        let light = |x: f64, y: f64| 0.68 - 0.22 * ((x - 0.5 * y - 70.0) / softness).tanh();
        let image = strokes().grey(|x, y, cover| light(x, y) * (1.0 - 0.8 * cover) + noise());
        let (ink, truth) = (ink_of(&image), strokes());
        // Undoing the blur may add a pixel to a stroke where it crosses a hard edge.
        let strays =
            cover(&ink).zip(&truth.cover).filter(|&(seen, &truth)| seen >= 0.5 && truth <= 0.05);
        let strays = strays.count();
        assert!(strays <= if softness < 2.0 { 8 } else { 0 }, "{softness}: {strays}");
        // A stroke thins for a few pixels where it crosses a hard edge.
        assert!(
            (truth.mistakes(&ink) as f64) < 0.01 * truth.cover.iter().sum::<f64>(),
            "{softness}: {}",
            truth.mistakes(&ink) as f64 / truth.cover.iter().sum::<f64>()
        );
    }
}

#[test]
fn pencil_in_a_dim_photograph_gives_the_strokes_and_nothing_else() {
    let mut noise = noise(0.01);
    let glint = |x: f64, y: f64| if x.hypot(y - 80.0) < 2.0 { 0.6 } else { 0.0 };
    let light = |x: f64, y: f64| 0.42 - 0.0004 * x + glint(x, y);
    let ink = ink_of(&strokes().grey(|x, y, cover| light(x, y) * (1.0 - 0.22 * cover) + noise()));
    assert!(!ink.inverted);
    assert_eq!(strokes().mistakes(&ink), 0);
}

#[test]
fn a_pale_pen_survives_beside_black_print_and_reaches_it() {
    let pen = InkShares::of(240, 160, |x, y| (y - 80.3).abs() < 1.5 && (8.0..230.0).contains(&x))
        .blurred(0.8);
    let mut both = strokes();
    both.cover
        .iter_mut()
        .zip(&pen.cover)
        .for_each(|(black, pen)| *black += 0.3 * pen * (1.0 - *black));
    let ink = ink_of(&scanned(&both, 0.9, 0.008));
    let gaps: Vec<_> = (10..228).map(|x| (x, ink.level(x, 80))).filter(|at| at.1 < 128).collect();
    assert_eq!(gaps, []);
    assert!((0..240).all(|x| {
        [74, 86]
            .iter()
            .all(|&y| ink.level(x, y) < 128 || both.cover[240 * y as usize + x as usize] > 0.2)
    }));
}

#[test]
fn dust_is_dropped_but_a_full_stop_is_kept() {
    let dot = |x0: f64, radius: f64| {
        InkShares::of(240, 160, move |x, y| (x - x0).hypot(y - 150.5) < radius).blurred(0.8)
    };
    let mut page = strokes();
    for mark in [dot(60.5, 2.0), dot(160.5, 0.7)] {
        page.cover.iter_mut().zip(mark.cover).for_each(|(cover, mark)| *cover += mark);
    }
    let ink = ink_of(&scanned(&page, 0.85, 0.01));
    assert!(ink.level(60, 150) > 200);
    assert_eq!(ink.level(160, 150), 0);
}

#[test]
fn a_small_noisy_glyph_and_a_dense_pattern_are_not_taken_for_grain() {
    let letter = InkShares::of(18, 18, |x, y| (4.0..6.5).contains(&(x - 9.2).hypot(y - 8.7)));
    let hatching = InkShares::of(120, 120, |x, y| (x + 0.3 * y) % 8.0 < 2.6);
    for truth in [letter, hatching] {
        let ink = ink_of(&scanned(&truth, 0.8, 0.015));
        assert_eq!(truth.mistakes(&ink), 0, "{}", truth.width);
    }
}

#[test]
fn a_grainy_pencil_stroke_stays_in_one_piece() {
    let mut stroke =
        InkShares::of(300, 90, |x, y| (y - 45.5).abs() < 1.5 && (10.0..290.0).contains(&x));
    let (mut tooth, mut noise) = (fastrand::Rng::with_seed(6), noise(0.008));
    let pressures: Vec<f64> = (0..100).map(|_| 0.3 + 0.7 * tooth.f64()).collect();
    for (i, cover) in stroke.cover.iter_mut().enumerate() {
        *cover *= pressures[i % 300 / 3] * 2.0 * tooth.f64();
    }
    let ink = ink_of(&stroke.blurred(0.8).grey(|_, _, cover| 0.4 * (1.0 - 0.3 * cover) + noise()));
    assert!((14..286).all(|x| ink.level(x, 45) >= 128));
    assert!((0..300).all(|x| ink.level(x, 40).max(ink.level(x, 50)) < 128));
}

#[test]
fn grey_strokes_a_few_cells_wide_are_solid_where_they_meet() {
    for width in (6..24).map(f64::from) {
        let letter = |x: f64, y: f64| {
            let stem =
                (20.0..20.0 + width).contains(&x) || (0.0..width).contains(&(x - 8.0 - 0.7 * y));
            stem && (15.0..105.0).contains(&y)
        };
        let truth = InkShares::of(125, 120, letter).blurred(1.0);
        assert_eq!(truth.mistakes(&ink_of(&scanned(&truth, 0.65, 0.02))), 0, "{width}");
    }
}
