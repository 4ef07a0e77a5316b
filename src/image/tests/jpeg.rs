//! JPEG's scans, and files that lack their ends.

use super::{JPEG_ERROR, error, fixture, pixels, read};
use crate::ErrorKind;
use crate::image::Image;
use crate::warning::Warning;

const JPEGS: [&str; 7] = [
    "baseline.jpg",
    "restarts.jpg",
    "progressive.jpg",
    "progressive-restarts.jpg",
    "three-scans.jpg",
    "two-scans-restarts.jpg",
    "sampled-in-thirds.jpg",
];

fn marker(file: &[u8], code: u8) -> usize {
    file.windows(2).position(|pair| pair == [0xFF, code]).unwrap()
}

#[test]
fn every_order_of_scans_and_every_sampling_gives_the_picture() {
    for name in JPEGS {
        let image = read(&fixture(name));
        assert!(error(&image) <= JPEG_ERROR && image.warnings.is_empty(), "{name}");
    }
}

#[test]
fn a_file_that_lacks_only_its_end_marker_is_read() {
    for (name, marker) in JPEGS.map(|name| (name, 2)).into_iter().chain([("picture.png", 12)]) {
        let file = fixture(name);
        for missing in 1..=marker {
            let image = read(&file[..file.len() - missing]);
            assert!(pixels(&image) == pixels(&read(&file)) && image.warnings.is_empty(), "{name}");
        }
    }
}

#[test]
fn a_jpeg_that_is_cut_short_is_refused_or_if_closed_called_damaged() {
    for name in JPEGS {
        let file = fixture(name);
        let cuts = marker(&file, 0xDA)..file.len() - 4;
        for cut in cuts.filter(|&at| at % 13 == 0 || file[at] == 0xFF) {
            let open = Image::from_bytes(&file[..cut]).unwrap_err();
            assert!(open.message().contains("cut short"), "{name} at {cut}: {open}");
            if let Ok(closed) = Image::from_bytes(&[&file[..cut], &[0xFF, 0xD9]].concat()) {
                assert_eq!(closed.warnings, [Warning::Damaged], "{name} at {cut}");
            }
        }
    }
}

#[test]
fn a_png_that_is_cut_short_is_refused_even_if_closed() {
    let file = fixture("picture.png");
    let (half, end) = (&file[..file.len() / 2], &file[file.len() - 12..]);
    assert!(Image::from_bytes(&[half, end].concat()).is_err());
}

#[test]
fn a_coding_that_is_not_read_is_named_with_a_command() {
    // The markers and depths of T.81, tables B.1 and B.2.
    let kinds = [(0xC9, 8, "arithmetic"), (0xC1, 12, "12-bit"), (0xC3, 8, "lossless")];
    for (code, bits, name) in kinds.into_iter().chain([(0xDE, 8, "hierarchical")]) {
        let mut file = fixture("baseline.jpg");
        let frame = marker(&file, 0xC0);
        (file[frame + 1], file[frame + 4]) = (code, bits);
        let error = Image::from_bytes(&file).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.message().starts_with(name) && error.message().contains('`'), "{error}");
    }
}
