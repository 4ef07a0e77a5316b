//! Formats that are named, with a command, but not read.

use punchcut::{ErrorKind, Image};

pub const AVIF: &[u8] = b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif";
pub const HEIC: &[u8] = b"\0\0\0\x18ftypheic\0\0\0\0mif1heic";

#[test]
fn a_format_that_is_not_read_is_named_with_a_command() {
    let pcx = [&[10, 5, 1, 8][..], &[0; 61], &[3]].concat();
    let starts: [(&[u8], _); 15] = [
        (AVIF, "AVIF"),
        (HEIC, "HEIC"),
        (b"\xFF\x0A\xFA\x7F", "JPEG XL"),
        (b"\0\0\0\x0CJXL \r\n\x87\n", "JPEG XL"),
        (b"\0\0\0\x0CjP  \r\n\x87\n", "JPEG 2000"),
        (b"8BPS\0\x01", "PSD"),
        (b"gimp xcf v011\0", "XCF"),
        (b"II*\0\x10\0\0\0CR\x02\0", "raw"),
        (b"\0\0\x01\0\x01\0\x10\x10\0\0\x01\0\x20\0\x68\x04\0\0\x16\0\0\0", "ICO"),
        (b"v/1\x01\x02\0\0\0", "EXR"),
        (b"qoif\0\0\0\x10", "QOI"),
        (b"AT&TFORM\0\0\0\x10DJVU", "DjVu"),
        (&pcx, "PCX"),
        (b"\xEF\xBB\xBF<?xml version=\"1.0\"?>\n<svg>", "SVG"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n", "EPS"),
    ];
    for (start, name) in starts {
        let error = Image::from_bytes(start).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.message().contains(name) && error.message().contains("FILE"), "{error}");
    }
}

#[test]
fn a_video_or_a_web_page_is_no_picture() {
    for start in [&b"\0\0\0\x14ftypisom\0\0\0\0mp41\0\0\0\x08avif"[..], b"<html><svg></svg>"] {
        assert!(Image::from_bytes(start).unwrap_err().message().starts_with("not a PNG"));
    }
}
