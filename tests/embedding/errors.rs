//! The errors behind an error.

use std::error::Error as _;
use std::io;

use punchcut::export::{self, ExportOptions};
use punchcut::{Drawing, Error, Image};

fn io_kind(error: &Error) -> io::ErrorKind {
    error.source().unwrap().downcast_ref::<io::Error>().unwrap().kind()
}

#[test]
fn a_missing_file_or_folder_keeps_the_systems_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("nowhere/a.svg");
    assert_eq!(io_kind(&Image::open(&path).unwrap_err()), io::ErrorKind::NotFound);
    let unsaved = export::save(&Drawing::default(), &path, &ExportOptions::default()).unwrap_err();
    assert_eq!((io_kind(&unsaved), unsaved.path()), (io::ErrorKind::NotFound, Some(&*path)));
}

#[test]
fn a_corrupt_image_keeps_the_decoders_error() {
    let mut file = std::fs::read("samples/glyph.png").unwrap();
    // The bit depth in the header, which no PNG file has as 3.
    file[24] = 3;
    assert!(Image::from_bytes(&file).unwrap_err().source().unwrap().is::<png::DecodingError>());
}

#[test]
fn a_refusal_of_our_own_has_no_source() {
    assert!(Image::from_bytes(b"text").unwrap_err().source().is_none());
}
