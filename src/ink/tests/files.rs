use std::path::PathBuf;

use kurbo::Vec2;

use super::{InkShares, cover, ink_of};
use crate::ErrorKind;
use crate::image::{FileKind, Image, Pages, ReadOptions, is_image, page_count};
use crate::ink::Coverage;

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fixtures", "images", name].iter().collect()
}

/// The name and content of each fixture whose name starts so.
fn files(prefix: &str) -> Vec<(String, Vec<u8>)> {
    let names = std::fs::read_dir(fixture("")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
    names.retain(|name| name.starts_with(prefix) && name != "make.py");
    names.sort();
    assert!(!names.is_empty());
    names.into_iter().map(|name| (name.clone(), std::fs::read(fixture(&name)).unwrap())).collect()
}

fn shape() -> InkShares {
    let grey = image::open(fixture("shape.png")).unwrap().into_luma8();
    InkShares {
        width: 70,
        height: 44,
        cover: grey.iter().map(|&v| 1.0 - f64::from(v) / 255.0).collect(),
    }
}

#[test]
fn lossless_files_give_the_coverage_of_the_grey_png() {
    for (name, bytes) in files("exact") {
        let ink = ink_of(&Image::from_bytes(&bytes).unwrap());
        assert!(shape().distance(&ink) < 0.01, "{name}");
        assert_eq!((ink.noise, ink.blur), (0.0, 0.0), "{name}");
    }
}

#[test]
fn lossy_files_come_out_upright_with_the_same_amount_of_ink() {
    for (name, bytes) in files("lossy") {
        let ink = ink_of(&Image::from_bytes(&bytes).unwrap());
        assert!(shape().distance(&ink) < 0.12, "{name}");
        let share = cover(&ink).sum::<f64>() / shape().cover.iter().sum::<f64>();
        assert!((share - 1.0).abs() < 0.01, "{name}: {share}");
    }
}

#[test]
fn one_bit_files_give_their_exact_bits() {
    let mut shape = shape();
    shape.cover.iter_mut().for_each(|cover| *cover = cover.round());
    for (name, bytes) in files("bilevel") {
        let ink = ink_of(&Image::from_bytes(&bytes).unwrap());
        assert!(matches!(ink.coverage, Coverage::Bilevel(_)), "{name}");
        assert_eq!(shape.distance(&ink), 0.0, "{name}");
    }
}

#[test]
fn a_stated_resolution_is_read_exactly() {
    for (name, bytes) in files("").into_iter().filter(|(name, _)| name.contains("dpi")) {
        assert_eq!(
            Image::from_bytes(&bytes).unwrap().dpi(),
            Some(Vec2::new(300.0, 600.0)),
            "{name}"
        );
    }
    assert_eq!(Image::open(fixture("shape.png")).unwrap().dpi(), None);
}

#[test]
fn a_tiff_gives_every_page() {
    let count = |name| page_count(&fixture(name), FileKind::of_file(&fixture(name)).unwrap());
    assert_eq!((count("pages.tif"), count("shape.png")), (3, 1));
    let pages = Pages::open(fixture("pages.tif"), &ReadOptions::default()).unwrap();
    let close = |page: crate::Result<Image>| shape().distance(&ink_of(&page.unwrap())) < 0.01;
    assert_eq!(pages.map(close).collect::<Vec<_>>(), [false, true, true]);
}

#[test]
fn images_are_told_from_text_by_their_content() {
    assert!(files("").iter().all(|(name, _)| is_image(&fixture(name))));
    assert!(!is_image(&fixture("make.py")));
    for text in [
        "BMW parts list, with prices",
        "P1 is the first point",
        "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
    ] {
        assert_eq!(Image::from_bytes(text.as_bytes()).unwrap_err().kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn every_format_keeps_to_the_pixel_limit() {
    for (name, bytes) in files("") {
        let first = |max_pixels| {
            Pages::from_bytes(bytes.clone(), &ReadOptions { max_pixels, page_dpi: None })
                .unwrap()
                .next()
                .unwrap()
        };
        assert!(first(70 * 44).is_ok(), "{name}");
        let error = first(70 * 44 - 1).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.message().contains("--max-pixels"),
            "{name}"
        );
    }
}

#[test]
fn a_file_cut_in_half_is_an_error() {
    for (name, bytes) in files("").into_iter().filter(|(name, _)| name != "pages.tif") {
        assert!(Image::from_bytes(&bytes[..bytes.len() / 2]).is_err(), "{name}");
    }
}

#[test]
fn a_damaged_file_is_an_error_or_an_image_within_the_limit() {
    let mut random = fastrand::Rng::with_seed(1);
    for (_, whole) in files("") {
        for _ in 0..40 {
            let mut bytes = whole.clone();
            for _ in 0..3 {
                // Headers are at the start of most files, and at the end of a TIFF.
                let near = random.usize(..bytes.len().min(200));
                let at =
                    [near, bytes.len() - 1 - near, random.usize(..bytes.len())][random.usize(..3)];
                bytes[at] = [0, 1, 255, random.u8(..)][random.usize(..4)];
            }
            let pages =
                Pages::from_bytes(bytes, &ReadOptions { max_pixels: 50_000, page_dpi: None });
            for image in pages.into_iter().flatten().flatten() {
                assert!(cover(&ink_of(&image)).count() <= 50_000);
            }
        }
    }
}

#[test]
fn a_pgm_may_have_comments_windows_line_ends_and_any_largest_value() {
    let image = Image::from_bytes(b"P5 # by hand\r\n3 1\r\n10\r\n\x00\x05\x0a").unwrap();
    assert_eq!([0, 1, 2].map(|x| image.rgba(x, 0)[0]), [0, 128, 255]);
}
