//! Images, pages and errors.

use std::path::Path;

use punchcut::curve::{Columns, Points};
use punchcut::kurbo::Vec2;
use punchcut::{Error, ErrorKind, Image, Pages, ReadOptions};

use crate::inputs::{HEIGHT, WIDTH, disc, file, flag, pgm};
use crate::with;

#[test]
fn an_image_comes_from_pixels_bytes_or_a_file() -> punchcut::Result<()> {
    let (grey, rgba) =
        (Image::from_grey(WIDTH, HEIGHT, disc())?, Image::from_rgba(WIDTH, HEIGHT, flag())?);
    for image in [grey, rgba, Image::from_bytes(&pgm(&disc()))?] {
        let size: (u32, u32) = (image.width(), image.height());
        assert_eq!((size, image.dpi()), ((WIDTH, HEIGHT), None));
    }
    let stated = Image::open(file("fixtures/images/exact-lzw-dpi.tif"))?;
    assert_eq!(stated.dpi(), Some(Vec2::new(300.0, 600.0)));
    Ok(())
}

#[test]
fn pages_are_counted_and_kept_to_the_limit() {
    let ReadOptions { max_pixels, .. } = ReadOptions::default();
    assert_eq!(max_pixels, 1_000_000_000_u64);
    let pages = Pages::open(file("fixtures/images/pages.tif"), &ReadOptions::default()).unwrap();
    assert_eq!((pages.len(), pages.flatten().count()), (3, 3));

    let limited = with(|options: &mut ReadOptions| options.max_pixels = 100);
    let first = Pages::from_bytes(pgm(&disc()), &limited).unwrap().next().unwrap();
    assert_eq!(first.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_error_gives_its_kind_file_line_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("points.csv");
    std::fs::write(&path, "0,0\n1,1\n2,oops\n3,3\n").unwrap();
    let error: Error = Points::open(&path, Columns::Xy).unwrap_err();
    let parts: (ErrorKind, Option<&Path>, Option<usize>) =
        (error.kind(), error.path(), error.line());
    assert_eq!(parts, (ErrorKind::InvalidInput, Some(path.as_path()), Some(3)));
    let message: &str = error.message();
    assert_eq!(error.to_string(), format!("{}:3: {message}", path.display()));

    assert_eq!(Image::open(folder.path().join("none.png")).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Error::from(std::io::Error::other("full")).kind(), ErrorKind::Io);
    assert_eq!(Image::from_bytes(b"only some words").unwrap_err().kind(), ErrorKind::Unsupported);
}
