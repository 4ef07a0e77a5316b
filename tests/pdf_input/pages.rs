//! What each kind of page gives.

use punchcut::kurbo::{Rect, Shape};
use punchcut::{Drawing, Image, ImageKind, Pages, ReadOptions, TraceOptions, Warning};

use crate::file::*;

/// The scan's bar, in its pixels.
const BAR: [f64; 4] = [16.0, 8.0, 56.0, 24.0];

fn traced(file: &[u8]) -> Drawing {
    punchcut::trace(&Image::from_bytes(file).unwrap(), &TraceOptions::default()).unwrap()
}

/// Asserts a drawing's size in pixels, its resolution, and the bounds of its ink.
#[track_caller]
fn assert_shows(drawing: &Drawing, size: (u32, u32), dpi: f64, ink: [f64; 4]) {
    assert_eq!(((drawing.width, drawing.height), drawing.dpi), (size, Some((dpi, dpi).into())));
    let bounds = drawing.shapes.iter().map(|shape| shape.path.bounding_box());
    let Rect { x0, y0, x1, y1 } = bounds.reduce(|a, b| a.union(b)).unwrap();
    let found = [x0, y0, x1, y1];
    assert!(found.iter().zip(ink).all(|(a, b)| (a - b).abs() < 0.5), "{found:?}");
}

#[track_caller]
fn assert_is_the_scan(drawing: &Drawing) {
    assert_shows(drawing, (120, 60), 144.0, BAR);
    assert_eq!((drawing.inverted, &drawing.warnings[..]), (false, &[][..]));
}

const FAX: &str = "/Filter /CCITTFaxDecode /DecodeParms << /K -1 /Columns 120 >>";
const ONE_BIT: &str = "/ColorSpace /DeviceGray /BitsPerComponent 1";

#[test]
fn a_scan_keeps_its_pixels_and_its_size_in_any_colours() {
    let eight = |space| format!("/ColorSpace {space} /BitsPerComponent 8");
    for (entries, data) in [
        (format!("{GREY} /Filter /FlateDecode"), deflated(&samples(&[0], &[255]))),
        (format!("{GREY} /Filter /DCTDecode"), jpeg()),
        (format!("{GREY} /Filter [/FlateDecode /DCTDecode]"), deflated(&jpeg())),
        (format!("{GREY} /Decode [1 0]"), samples(&[255], &[0])),
        (format!("{GREY} /Mask [100 100]"), samples(&[0], &[100])),
        (eight("/DeviceRGB"), samples(&[0, 0, 90], &[255; 3])),
        (eight("/DeviceCMYK"), samples(&[0, 0, 0, 255], &[0; 4])),
        (eight("[/Indexed /DeviceRGB 1 <ffffff000040>]"), samples(&[1], &[0])),
    ] {
        assert_is_the_scan(&traced(&scanned(&image(&entries, &data))));
    }
}

#[test]
fn a_scan_of_one_bit_stays_bilevel() {
    let inverse: Vec<u8> = bits().iter().map(|byte| !byte).collect();
    for (entries, data) in [
        (ONE_BIT.to_owned(), bits()),
        (format!("{ONE_BIT} {FAX}"), fax()),
        (format!("{ONE_BIT} /Filter /JBIG2Decode"), jbig2()),
        (format!("/ImageMask true {FAX}"), fax()),
        ("/ImageMask true /Decode [1 0]".into(), inverse),
        ("/ColorSpace [/Indexed /DeviceRGB 1 <000080fff8e0>] /BitsPerComponent 1".into(), bits()),
    ] {
        let drawing = traced(&scanned(&image(&entries, &data)));
        assert_is_the_scan(&drawing);
        assert_eq!(drawing.kind, ImageKind::Bilevel, "{entries}");
    }
}

#[test]
fn a_blank_scan_has_no_shapes() {
    assert_eq!(traced(&scanned(&image(ONE_BIT, &[255; 15 * 60]))).shapes, []);
}

#[test]
fn a_scan_is_turned_as_its_page_shows_it() {
    let (wide, tall) = ((120, 60), (60, 120));
    let upright = "/MediaBox [0 0 30 60]";
    for (entries, matrix, size, bar) in [
        (format!("{PAGE} /Rotate 90"), "60 0 0 30 0 0", tall, [36.0, 16.0, 52.0, 56.0]),
        (format!("{PAGE} /Rotate 180"), "60 0 0 30 0 0", wide, [64.0, 36.0, 104.0, 52.0]),
        (format!("{PAGE} /Rotate -90"), "60 0 0 30 0 0", tall, [8.0, 64.0, 24.0, 104.0]),
        (PAGE.into(), "-60 0 0 30 60 0", wide, [64.0, 8.0, 104.0, 24.0]),
        (PAGE.into(), "60 0 0 -30 0 30", wide, [16.0, 36.0, 56.0, 52.0]),
        (upright.into(), "0 -60 -30 0 30 60", tall, [8.0, 16.0, 24.0, 56.0]),
        (upright.into(), "0 60 30 0 0 0", tall, [36.0, 64.0, 52.0, 104.0]),
        (format!("{upright} /Rotate 90"), "0 60 -30 0 30 0", wide, BAR),
    ] {
        assert_shows(&traced(&page(&entries, &format!("{matrix} cm /Scan Do"))), size, 144.0, bar);
    }
}

#[test]
fn the_exif_orientation_of_a_jpeg_on_a_page_is_ignored() {
    let turned =
        b"\xFF\xE1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let file = [&jpeg()[..2], turned, &jpeg()[2..]].concat();
    assert_eq!(Image::from_bytes(&file).unwrap().width(), 60);
    assert_is_the_scan(&traced(&scanned(&image(&format!("{GREY} /Filter /DCTDecode"), &file))));
}

#[test]
fn a_jpeg_from_a_sheet_feeder_has_the_height_that_its_page_states() {
    for height in [[0, 0], [0xFF, 0xFF]] {
        let mut file = jpeg();
        let header = file.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
        file[header + 5..][..2].copy_from_slice(&height);
        assert_is_the_scan(&traced(&scanned(&image(&format!("{GREY} /Filter /DCTDecode"), &file))));
    }
}

#[test]
fn a_crop_box_or_a_clip_cuts_the_scan() {
    let cropped = page(&format!("{PAGE} /CropBox [5 10 40 28]"), PLACED);
    for file in [cropped, page(PAGE, &format!("5 10 35 18 re W n {PLACED}"))] {
        assert_shows(&traced(&file), (70, 36), 144.0, [6.0, 4.0, 46.0, 20.0]);
    }
}

#[test]
fn a_user_unit_scales_the_page() {
    assert_shows(&traced(&page(&format!("{PAGE} /UserUnit 2"), PLACED)), (120, 60), 72.0, BAR);
}

#[test]
fn what_cannot_be_seen_does_not_keep_a_page_from_being_its_scan() {
    let words = "BT /Rare 9 Tf 5 5 Td (word) Tj ET";
    for (entries, content) in [
        (PAGE, "/Form Do".to_owned()),
        (PAGE, format!("{PLACED} 3 Tr {words}")),
        (PAGE, format!("{words} {PLACED}")),
        ("/MediaBox [-20 -20 100 100]", format!("1 g -20 -20 120 120 re f {PLACED}")),
    ] {
        assert_is_the_scan(&traced(&page(entries, &content)));
    }
}

#[test]
fn any_other_page_is_drawn_at_300_dpi_with_a_warning() {
    for content in [
        format!("{PLACED} 40 3 8 8 re f"),
        format!("{PLACED} 1 g 0 0 15 30 re f"),
        format!("{PLACED} BT /Sans 9 Tf 5 5 Td (word) Tj ET"),
        format!("0 0 m 60 0 l 0 30 l h W n {PLACED}"),
        "59 3 -3 29 2 0 cm /Scan Do".to_owned(),
        "0.5 0 0 1 0 0 cm /Form Do 1 0 0 1 60 0 cm /Form Do".to_owned(),
    ] {
        let drawing = traced(&page(PAGE, &content));
        assert_eq!((drawing.width, drawing.height), (250, 125), "{content}");
        assert!(drawing.warnings.contains(&Warning::PageDrawn), "{content}");
        assert!(!drawing.warnings.contains(&Warning::PageIncomplete), "{content}");
    }
}

#[test]
fn a_chosen_resolution_is_for_drawn_pages_only() {
    let mut options = ReadOptions::default();
    options.page_dpi = Some(216.0);
    let file = document(&[(PAGE, "10 5 20 10 re f"), (PAGE, PLACED)], &grey_scan(), "");
    let trace = |page: punchcut::Result<_>| {
        punchcut::trace(&page.unwrap(), &TraceOptions::default()).unwrap()
    };
    let pages: Vec<_> = Pages::from_bytes(file, &options).unwrap().map(trace).collect();
    assert_shows(&pages[0], (180, 90), 216.0, [30.0, 45.0, 90.0, 75.0]);
    assert_eq!(pages[0].warnings, []);
    assert_is_the_scan(&pages[1]);
}

#[test]
fn a_font_or_an_image_that_is_missing_from_a_page_is_warned_of() {
    let broken = image(&format!("{GREY} /Filter /JPXDecode"), b"none");
    for content in ["BT /Rare 9 Tf 5 5 Td (word) Tj ET", "/Lost Do", PLACED] {
        let file = document(&[(PAGE, &format!("{content} 40 3 8 8 re f"))], &broken, "");
        assert!(traced(&file).warnings.contains(&Warning::PageIncomplete), "{content}");
    }
}

#[test]
fn the_rows_that_a_scan_lacks_are_blank_and_warned_of() {
    let fax = fax();
    for (entries, data) in [
        (GREY.to_owned(), &samples(&[0], &[255])[..120 * 40]),
        (ONE_BIT.to_owned(), &bits()[..15 * 40]),
        (format!("{ONE_BIT} {FAX}"), &fax[..fax.len() - 5]),
    ] {
        let drawing = traced(&scanned(&image(&entries, data)));
        assert_shows(&drawing, (120, 60), 144.0, BAR);
        assert_eq!(drawing.warnings, [Warning::Damaged], "{entries}");
    }
}

#[test]
fn a_font_tells_of_a_damaged_scan() {
    let file = scanned(&image(ONE_BIT, &bits()[..15 * 40]));
    let mut options = punchcut::font::ReadOptions::default();
    (options.grid, options.chars) = (Some((1, 1)), Some("-".into()));
    let font = punchcut::font::BitmapFont::from_bytes(&file, &options).unwrap();
    assert!(font.warnings().iter().any(|warning| warning.contains("damaged")));
}
