//! The command, on PDF files alone and among images.

use std::fs;

use crate::desk::Desk;
use crate::file::*;
use crate::foreign::{AVIF, HEIC};

impl Desk {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let desk = Self::new();
        files.iter().for_each(|(name, bytes)| desk.put(name, bytes));
        desk
    }

    /// What a run, which must end with this status, says. Its standard input is `a.pdf`, if any.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> String {
        let run = self.feed(line, &self.read("a.pdf"));
        assert_eq!(run.status, status, "{}", run.stderr);
        run.stderr
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap_or_default()
    }

    fn has(&self, name: &str, words: &str) -> bool {
        String::from_utf8_lossy(&self.read(name)).contains(words)
    }
}

fn pgm() -> Vec<u8> {
    [b"P5 120 60 255\n".to_vec(), samples(&[0], &[255])].concat()
}

fn book() -> Vec<u8> {
    document(&[(PAGE, PLACED), (PAGE, "10 5 20 10 re f")], &grey_scan(), "")
}

#[test]
fn every_page_is_traced_from_a_file_or_a_pipe() {
    let desk = Desk::with(&[("a.pdf", &book())]);
    assert!(desk.run("trace a.pdf", 0).contains("a.pdf page 2: the page is not one scanned image"));
    desk.run("trace - -o b.svg", 0);
    assert_eq!(desk.entries(), ["a-1.svg", "a-2.svg", "a.pdf", "b-1.svg", "b-2.svg"]);
    assert!(
        desk.read("a-1.svg") == desk.read("b-1.svg")
            && desk.read("a-2.svg") == desk.read("b-2.svg")
    );
}

#[test]
fn dpi_draws_a_page_at_its_true_size_and_rescales_a_scan() {
    let desk = Desk::with(&[("a.pdf", &book())]);
    assert_eq!(desk.run("trace a.pdf --dpi 72", 0), "");
    // 120 and 60 points.
    assert!(desk.has("a-1.svg", "width=\"42.33") && desk.has("a-2.svg", "width=\"21.16"));
}

#[test]
fn a_pdf_is_never_written_over_by_its_own_trace() {
    let desk = Desk::with(&[("a.pdf", &book())]);
    for inputs in ["a.pdf", "."] {
        assert!(desk.run(&format!("trace {inputs} -f pdf"), 2).contains("write over the input"));
    }
    let mixed = Desk::with(&[("a.pdf", &book()), ("b.pgm", &pgm())]);
    assert!(mixed.run("trace . -f pdf", 0).contains("a.pdf"));
    assert!(desk.read("a.pdf") == book() && mixed.read("a.pdf") == book());
}

#[test]
fn a_batch_passes_over_what_punchcut_wrote() {
    let desk = Desk::with(&[("a.pgm", &pgm())]);
    desk.run("template -o form.pdf --chars a", 0);
    desk.run("trace a.pgm -o b.pdf", 0);
    for line in ["trace . -f pdf", "trace . -f pdf", "trace . -f eps", "trace .", "trace ."] {
        assert_eq!(desk.run(line, 0), "");
    }
    assert!(desk.run("trace a.pdf a.pgm b.pdf -f pdf", 0).contains("b.pdf: written by punchcut"));
    assert_eq!(desk.entries(), ["a.eps", "a.pdf", "a.pgm", "a.svg", "b.pdf", "form.pdf"]);
}

#[test]
fn a_pdf_among_images_is_traced_unless_it_is_in_their_way() {
    let (pgm, book, logo) = (pgm(), book(), page(PAGE, "10 5 20 10 re f"));
    let desk = Desk::with(&[
        ("a.pdf", &book),
        ("a.pgm", &pgm),
        ("b-2.pgm", &pgm),
        ("b.pdf", &book),
        ("c.pdf", &book),
        ("d.pdf", &logo),
        ("d.svg", b"original"),
    ]);
    let before = desk.entries();
    for _ in 0..2 {
        let said = desk.run("trace .", 0);
        assert!(
            ["left out 3 files", "a.pdf", "b.pdf", "d.pdf"]
                .iter()
                .all(|words| said.contains(words)),
            "{said}"
        );
    }
    let written: Vec<_> =
        desk.entries().into_iter().filter(|name| !before.contains(name)).collect();
    assert_eq!(written, ["a.svg", "b-2.svg", "c-1.svg", "c-2.svg"]);
    assert_eq!(desk.read("d.svg"), b"original");
}

#[test]
fn a_pdf_that_cannot_be_traced_fails_only_a_batch_without_images() {
    let poster = page("/MediaBox [0 0 20000 3]", "");
    let desk = Desk::with(&[("a.pgm", &pgm()), ("b.pdf", b"%PDF-1.4\n"), ("c.pdf", &poster)]);
    for inputs in [".", "a.pgm b.pdf c.pdf"] {
        let said = desk.run(&format!("trace {inputs}"), 0);
        assert!(
            said.contains("b.pdf: the PDF data is cut short") && said.contains("c.pdf: drawn"),
            "{said}"
        );
    }
    assert!(desk.run("trace b.pdf c.pdf", 1).ends_with("0 traced, 2 failed\n"));
}

#[test]
fn a_batch_lists_the_pictures_that_it_left_out_in_one_warning() {
    let desk = Desk::with(&[("a.pgm", &pgm()), ("b", AVIF), ("c.heic", HEIC), ("d.txt", b"words")]);
    let said = desk.run("trace .", 0);
    assert!(said.matches("warning").count() == 1 && !said.contains("d.txt"), "{said}");
    assert!(said.contains("b: the AVIF") && said.contains("c.heic: the HEIC"), "{said}");
    assert_eq!(desk.run("trace . -q", 0), "");
    assert!(desk.run("trace b c.heic", 1).contains("heif-convert"));
}

#[test]
fn a_folder_with_a_scanned_form_and_its_blank_gives_a_font_of_the_scan() {
    let photo = fs::read("fixtures/forms/version-1.jpg").unwrap();
    let size = punchcut::Image::from_bytes(&photo).unwrap();
    let (width, height) = (size.width(), size.height());
    let entries =
        format!("/Subtype /Image /Width {width} /Height {height} {GREY} /Filter /DCTDecode");
    let (sheet, placed) = (
        format!("/MediaBox [0 0 {width} {height}]"),
        format!("{width} 0 0 {height} 0 0 cm /Scan Do"),
    );
    let desk =
        Desk::with(&[("scan.pdf", &document(&[(&sheet, &placed)], &stream(&entries, &photo), ""))]);
    desk.run("template -o form.pdf", 0);
    assert!(!desk.run("font . --boxes -o hand.ttf", 0).contains("form.pdf"));
    assert!(ttf_parser::Face::parse(&desk.read("hand.ttf"), 0).unwrap().glyph_index('Q').is_some());
}

#[test]
fn a_folder_of_glyphs_takes_no_pdf_for_one() {
    let desk = Desk::with(&[("A.pgm", &pgm()), ("B.pdf", &book())]);
    assert!(desk.run("font . -o out.ttf", 0).contains("cannot be a glyph: \"B.pdf\""));
}
