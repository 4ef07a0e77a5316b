//! PDF files that are over a limit, locked or corrupt.

use punchcut::{ErrorKind, Pages, ReadOptions};

use crate::file::*;

/// Asserts that a file, or one of its pages, is refused under a limit on pixels.
#[track_caller]
fn assert_refused(file: Vec<u8>, max_pixels: u64, kind: ErrorKind, words: &str) {
    let mut options = ReadOptions::default();
    options.max_pixels = max_pixels;
    let pages = Pages::from_bytes(file, &options).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let error = pages.unwrap_err();
    assert!(error.kind() == kind && error.message().contains(words), "{error:?}");
}

/// Pixels that admit any page here.
const AMPLE: u64 = 1_000_000;

fn replaced(file: &[u8], old: &str, new: &str) -> Vec<u8> {
    let at = file.windows(old.len()).position(|word| word == old.as_bytes()).unwrap();
    [&file[..at], new.as_bytes(), &file[at + old.len()..]].concat()
}

#[test]
fn every_size_that_a_page_claims_keeps_to_the_pixel_limit() {
    let huge = stream(&format!("/Subtype /Image /Width 90000 /Height 90000 {GREY}"), b"");
    let jpx = [&[0xFF, 0x4F, 0xFF, 0x51, 0, 41, 0, 0][..], &[0, 1, 0, 0].repeat(2)].concat();
    let jbig2 = [&[0, 0, 0, 0, 48, 0, 1, 0, 0, 0, 19][..], &[0, 0, 200, 0].repeat(2)].concat();
    for file in [
        scanned(&huge),
        document(&[(PAGE, "/Form Do 1 1 5 5 re f")], &huge, PLACED),
        scanned(&image("/Filter /CCITTFaxDecode /DecodeParms << /Columns 900000000 >>", b"")),
        scanned(&image("/Filter /JPXDecode", &jpx)),
        scanned(&image("/Filter /JBIG2Decode", &jbig2)),
        page("/MediaBox [0 0 600 600]", ""),
    ] {
        assert_refused(file, AMPLE, ErrorKind::Limit, "--max-pixels");
    }
    assert_refused(scanned(&grey_scan()), 120 * 60 - 1, ErrorKind::Limit, "120 x 60");
    assert_refused(page("/MediaBox [0 0 20000 3]", ""), u64::MAX, ErrorKind::Limit, "--dpi");
}

#[test]
fn a_form_that_draws_itself_is_stopped() {
    let file = document(&[(PAGE, "/Form Do")], &grey_scan(), "/Form Do /Form Do");
    assert_refused(file, AMPLE, ErrorKind::Limit, "paths");
}

#[test]
fn a_file_with_a_password_is_refused_for_that() {
    let key = "5a".repeat(32);
    let lock = format!(
        "/Root 1 0 R /ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{key}> /U <{key}> >>"
    );
    let file = replaced(&scanned(&grey_scan()), "/Root 1 0 R", &lock);
    assert_refused(file, AMPLE, ErrorKind::Unsupported, "password");
}

#[test]
fn a_corrupt_file_is_refused_with_its_cause() {
    let whole = scanned(&grey_scan());
    let undecodable = image(&format!("{GREY} /Filter /JPXDecode"), b"none");
    for (file, cause) in [
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (b"%PDF-1.4\nstartxref\n0\n%%EOF".to_vec(), "no page"),
        (document(&[], &grey_scan(), ""), "no pages"),
        (replaced(&whole, "/Width", "/Wiath"), "missing"),
        (replaced(&whole, "/Contents 6", "/Contents 9"), "missing"),
        (document(&[(PAGE, ""), (PAGE, PLACED)], &undecodable, ""), "page 2: corrupt"),
    ] {
        assert_refused(file, AMPLE, ErrorKind::InvalidInput, cause);
    }
}

#[test]
fn a_damaged_file_is_an_error_or_an_image_within_the_limit() {
    let mut options = ReadOptions::default();
    options.max_pixels = 50_000;
    let scan = image(
        "/ImageMask true /Filter /CCITTFaxDecode /DecodeParms << /K -1 /Columns 120 >>",
        &fax(),
    );
    let whole = document(&[(PAGE, PLACED), (PAGE, "/Form Do 1 1 5 5 re f")], &scan, PLACED);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut file = whole.clone();
        for _ in 0..3 {
            file[random.usize(..whole.len())] =
                [b'0', b'9', b'-', random.u8(..)][random.usize(..4)];
        }
        for image in Pages::from_bytes(file, &options).into_iter().flatten().flatten() {
            assert!(image.width() * image.height() <= 50_000);
        }
    }
}
