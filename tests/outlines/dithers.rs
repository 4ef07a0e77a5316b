//! The warning for dithers and halftones, and the pages that must not get it.

use punchcut::Warning;

use crate::common::draw::Coverage;
use crate::trace;

const SIDE: usize = 384;

fn page(mut is_ink: impl FnMut(usize, usize) -> bool) -> Coverage {
    Coverage::from_fn(SIDE, SIDE, |x, y| f32::from(is_ink(x, y)))
}

fn is_warned(page: &Coverage) -> bool {
    trace(page, |_| {}).warnings.contains(&Warning::Dithered)
}

/// A ramp from light to dark.
fn darkness(x: usize) -> f32 {
    0.1 + 0.8 * x as f32 / SIDE as f32
}

fn ordered() -> Coverage {
    const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    page(|x, y| 16.0 * darkness(x) > f32::from(BAYER[y % 4][x % 4]) + 0.5)
}

#[test]
fn dithers_and_halftones_are_warned_of() {
    let mut errors = vec![[0.0; SIDE + 2]; SIDE + 1];
    let diffused = page(|x, y| {
        let wanted = darkness(x) + errors[y][x + 1];
        let error = (wanted - wanted.round()) / 16.0;
        for (i, j, share) in [(2, 0, 7.0), (0, 1, 3.0), (1, 1, 5.0), (2, 1, 1.0)] {
            errors[y + j][x + i] += share * error;
        }
        wanted >= 0.5
    });
    let screened = page(|x, y| {
        let [u, v] = [x as f32 + y as f32, x as f32 - y as f32].map(|along| (0.71 * along).cos());
        darkness(x) > 0.5 + 0.25 * (u + v)
    });
    assert_eq!([ordered(), diffused, screened].each_ref().map(is_warned), [true; 3]);
    assert!(Warning::Dithered.to_string().contains("--despeckle"));
}

#[test]
fn a_user_who_despeckles_is_not_warned() {
    let drawing = trace(&ordered(), |options| options.despeckle = Some(0.0));
    assert!(!drawing.warnings.contains(&Warning::Dithered));
}

#[test]
fn hatching_a_grid_and_small_letters_are_no_dither() {
    let hatching = page(|x, y| (x + y) % 4 == 0);
    let grid = page(|x, y| x % 6 == 0 || y % 6 == 0);
    // The word "toil" in letters three pixels wide, over and over.
    let rows = [
        b".#.......#..##....",
        b"###.###......#....",
        b".#..#.#.##...#....",
        b".#..#.#..#...#....",
        b".##.###.###.###...",
        b"..................",
        b"..................",
        b"..................",
    ];
    let text = page(|x, y| rows[y % 8][x % 18] == b'#');
    assert_eq!([hatching, grid, text].each_ref().map(is_warned), [false; 3]);
}

#[test]
fn the_largest_qr_code_is_no_dither() {
    let mut data = [0; 2900];
    fastrand::Rng::with_seed(1).fill(&mut data);
    let code = qrcodegen::QrCode::encode_binary(&data, qrcodegen::QrCodeEcc::Low).unwrap();
    for module in [1, 2] {
        let is_dark =
            |x: usize, y: usize| code.get_module((x / module) as i32 - 4, (y / module) as i32 - 4);
        assert!(!is_warned(&page(is_dark)), "{module}");
    }
}
