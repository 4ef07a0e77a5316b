//! Progress and cancelling, for each kind of long work.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use punchcut::export::{self, ExportOptions, Format};
use punchcut::font::{self, BitmapFont, ConvertOptions};
use punchcut::{Drawing, ErrorKind, Fit, Image, Mode, Palette, Result, TraceOptions, Watch};

const _: () = {
    const fn has<T: Clone + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    has::<Watch>();
};

/// What some work gives under a watch that cancels from a share on, and the shares that it reports.
fn watched<T: Send>(
    stop_at: f64,
    work: impl FnOnce() -> Result<T> + Send,
) -> (Result<T>, Vec<f64>) {
    let (stop, shares) = (Watch::new(), Arc::new(Mutex::new(Vec::new())));
    let seen = shares.clone();
    let watch = stop.clone().with_progress(move |share| {
        seen.lock().unwrap().push(share);
        if share >= stop_at {
            stop.cancel();
        }
    });
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let result = pool.install(|| watch.run(work));
    let shares = shares.lock().unwrap().clone();
    (result, shares)
}

/// Asserts that a watch changes nothing, that progress rises in steps to 1, and that work which is
/// cancelled early or halfway reports no more than each thread may have had in hand.
fn assert_is_watched<T: Send + PartialEq>(work: impl Fn() -> Result<T> + Sync) {
    let (result, shares) = watched(2.0, &work);
    assert!(result.unwrap() == work().unwrap());
    assert!(
        shares.len() >= 5 && shares[0] > 0.0 && shares.is_sorted_by(|a, b| a < b),
        "{shares:?}"
    );
    assert_eq!(shares.last(), Some(&1.0));
    for stop_at in [0.0, 0.5] {
        let (result, shares) = watched(stop_at, &work);
        assert_eq!(result.err().map(|error| error.kind()), Some(ErrorKind::Cancelled));
        let late = shares.iter().filter(|&&share| share >= stop_at).count();
        assert!(late <= 4 && !shares.contains(&1.0), "{shares:?}");
    }
}

fn trace(name: &str, change: impl FnOnce(&mut TraceOptions)) -> Result<Drawing> {
    let mut options = TraceOptions::default();
    change(&mut options);
    punchcut::trace(&Image::open(format!("samples/{name}"))?, &options)
}

fn glyphs(name: &str, change: impl FnOnce(&mut font::ReadOptions)) -> Result<Vec<u8>> {
    let mut options = font::ReadOptions::default();
    change(&mut options);
    let source = BitmapFont::open(format!("samples/{name}"), &options)?;
    font::convert(&source, &ConvertOptions::default())?.to_bytes(font::FontFormat::Ttf)
}

#[test]
fn outlines_are_watched() {
    assert_is_watched(|| trace("scan.jpg", |_| {}));
}

#[test]
fn centre_lines_are_watched() {
    assert_is_watched(|| trace("bicycle.png", |options| options.mode = Mode::Centerline));
}

#[test]
fn colour_and_the_pixel_fit_are_watched() {
    for fit in [Fit::G1, Fit::Pixel] {
        let mode = || Mode::Color(Palette::Count(6));
        assert_is_watched(|| {
            trace("badge.png", |options| (options.mode, options.fit) = (mode(), fit))
        });
    }
}

#[test]
fn a_bitmap_font_is_watched() {
    assert_is_watched(|| glyphs("punch-14.bdf", |_| {}));
}

#[test]
fn a_printed_page_is_watched() {
    let text = std::fs::read_to_string("samples/printed.txt").unwrap();
    assert_is_watched(|| glyphs("printed.jpg", |options| options.text = Some(text.clone())));
}

#[test]
fn handwriting_is_watched() {
    assert_is_watched(|| glyphs("handwriting.jpg", |options| options.boxes = true));
}

#[test]
fn each_thread_finishes_at_most_the_glyph_that_it_has_in_hand() {
    let source = BitmapFont::open("samples/punch-14.bdf", &Default::default()).unwrap();
    let (watch, done) = (Watch::new(), AtomicUsize::new(0));
    let count = |glyphs| {
        watch.cancel();
        done.fetch_add(glyphs, Ordering::Relaxed);
    };
    let convert = || font::convert_with_progress(&source, &ConvertOptions::default(), &count);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert_eq!(pool.install(|| watch.run(convert)).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(done.into_inner() < source.glyph_count() / 4);
}

#[test]
fn a_cancelled_export_leaves_the_earlier_file_and_no_other() {
    let board = (0..200 * 200).map(|i| if (i + i / 200) % 2 == 0 { 0 } else { 255 }).collect();
    let image = Image::from_grey(200, 200, board).unwrap();
    let drawing = punchcut::trace(&image, &TraceOptions::default()).unwrap();
    for format in [Format::Svg, Format::Pdf, Format::Eps, Format::Dxf] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("board").with_extension(format.extension());
        std::fs::write(&path, "earlier").unwrap();
        let (result, _) = watched(0.5, || export::save(&drawing, &path, &ExportOptions::default()));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[cfg(feature = "pdf")]
#[test]
fn a_cancelled_pdf_file_is_not_called_corrupt() {
    let drawing = trace("glyph.png", |_| {}).unwrap();
    let pdf = export::to_bytes(&drawing, Format::Pdf, &ExportOptions::default()).unwrap();
    let watch = Watch::new();
    let open = || {
        watch.cancel();
        Image::from_bytes(&pdf)
    };
    assert_eq!(watch.run(open).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn an_error_of_the_work_is_its_own_and_does_not_count_as_done() {
    let (result, shares) = watched(2.0, || trace("missing.png", |_| {}));
    assert_eq!((result.unwrap_err().kind(), shares), (ErrorKind::Io, vec![]));
}

#[test]
#[should_panic(expected = "the caller's own")]
fn a_panic_of_the_work_is_passed_on() {
    let _: Result<()> = Watch::new().run(|| panic!("the caller's own"));
}

#[test]
fn an_outer_watch_stops_an_inner_run_and_no_work_outside() {
    let outer = Watch::new();
    let inner = || {
        outer.cancel();
        trace("glyph.png", |_| {})
    };
    assert_eq!(outer.run(|| Watch::new().run(inner)).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(trace("glyph.png", |_| {}).is_ok());
}
