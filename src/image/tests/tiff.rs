//! TIFF's tiles, channels and pages.

use super::{Entry, JPEG_ERROR, SIZE, TiffFile, error, fixture, pixels, read};
use crate::ErrorKind;
use crate::image::{Image, Pages, ReadOptions};

const GREY: [Entry; 2] = [(258, &[8]), (262, &[1])];

fn grey(strip: &[u8], width: usize, entries: &[Entry]) -> Vec<[u8; 4]> {
    pixels(&read(&TiffFile::single((width, 1), strip, &[&GREY, entries].concat())))
}

#[test]
fn tiles_that_overhang_the_page_are_read() {
    assert_eq!(error(&read(&fixture("tiled-lzw.tif"))), 0);
    assert_eq!(error(&read(&fixture("tiled-planar.tif"))), 0);
    assert!(error(&read(&fixture("tiled-jpeg.tif"))) <= JPEG_ERROR);
}

#[test]
fn only_a_channel_that_is_called_alpha_is_alpha() {
    assert_eq!(grey(&[10, 51], 1, &[(277, &[2]), (338, &[0])]), [[10, 10, 10, 255]]);
    assert_eq!(grey(&[10, 51], 1, &[(277, &[2]), (338, &[1])]), [[50, 50, 50, 51]]);
    assert_eq!(grey(&[10, 7, 51], 1, &[(277, &[3]), (338, &[0, 2])]), [[10, 10, 10, 51]]);
}

#[test]
fn a_predictor_steps_over_a_spare_channel() {
    let packed = [3, 10, 99, 5, 99];
    let entries: [Entry; 4] = [(259, &[32773]), (277, &[2]), (317, &[2]), (338, &[0])];
    assert_eq!(grey(&packed, 2, &entries), [[10, 10, 10, 255], [15, 15, 15, 255]]);
}

#[test]
fn samples_need_not_fill_whole_bytes() {
    let colour = TiffFile::single((1, 1), &[0xF8, 0x10], &[(258, &[4]), (262, &[2]), (277, &[3])]);
    assert_eq!(pixels(&read(&colour)), [[255, 136, 17, 255]]);
    let deep = TiffFile::single((2, 1), &[0xFF, 0xF3, 0x33], &[(258, &[12]), (262, &[1])]);
    assert_eq!(pixels(&read(&deep)), [[255; 4], [51, 51, 51, 255]]);
}

#[test]
fn a_thumbnail_is_passed_over_wherever_the_picture_is() {
    let marks: [&[Entry]; 3] = [&[(254, &[1])], &[(255, &[2])], &[]];
    for (mark, is_child) in [(0, true), (0, false), (1, false), (2, true)] {
        let mut file = TiffFile::new();
        let picture = [file.page((4, 2), &[0; 8], &GREY, 0)];
        let (child, next) = if is_child { (&picture, 0) } else { (&[0], picture[0]) };
        file.page((2, 1), &[0; 2], &[&GREY, marks[mark], &[(330, child)]].concat(), next);
        let pages = Pages::from_bytes(file.0, &ReadOptions::default()).unwrap();
        assert_eq!(pages.map(|page| page.unwrap().width).collect::<Vec<_>>(), [4]);
    }
}

#[test]
fn old_style_jpeg_is_read_if_it_is_one_stream_and_else_named() {
    let jpeg = fixture("baseline.jpg");
    let whole = TiffFile::single(SIZE, &jpeg, &[(259, &[6]), (513, &[8])]);
    assert!(error(&read(&whole)) <= JPEG_ERROR);
    let bare = TiffFile::single(SIZE, &jpeg[700..], &[(259, &[6])]);
    let error = Image::from_bytes(&bare).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.message().contains("old-style JPEG") && error.message().contains("magick"));
}
