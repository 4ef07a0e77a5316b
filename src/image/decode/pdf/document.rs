//! A PDF file: opening it, and choosing how each page is read.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use hayro::hayro_syntax::object::Dict;
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};

use super::losses::Losses;
use super::sheet::PdfSheet;
use super::survey::PageSurvey;
use super::{drawn, embedded, stream};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::image::decode::{ReadOptions, corrupt, cut_short};
use crate::output::PRODUCER;
use crate::warning::Warning;

/// A file whose structure is parsed once, for all its pages.
pub(in crate::image::decode) struct Document {
    /// A panic can interrupt nothing in it but the filling of a cache.
    pdf: AssertUnwindSafe<Pdf>,
    /// Whether the file states more pages than were found: hayro skips those that it cannot parse.
    has_lost_pages: bool,
}

impl Document {
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        // A whole file ends with `startxref`. hayro would drop the object that is cut, in silence.
        let last = bytes
            .windows(4)
            .rfind(|word| matches!(word, [b'x', b'r', b'e', b'f'] | [b'o', b'b', b'j', _]));
        if last != Some(b"xref") {
            return Err(cut_short("PDF"));
        }
        guarded(|| {
            let pdf = Pdf::new(bytes).map_err(refusal)?;
            if pdf.pages().is_empty() {
                return Err(Error::input("the PDF file has no pages"));
            }
            let catalog = pdf.xref().get::<Dict>(pdf.xref().root_id());
            let stated = catalog.and_then(|catalog| catalog.get::<Dict>("Pages")?.get("Count"));
            Ok(Self {
                has_lost_pages: stated > Some(pdf.pages().len()),
                pdf: AssertUnwindSafe(pdf),
            })
        })
    }

    pub fn page_count(&self) -> usize {
        self.pdf.pages().len()
    }

    pub fn decode(&self, index: usize, options: &ReadOptions) -> Result<Image> {
        guarded(|| self.read_page(index, options)).map_err(|error| match self.page_count() {
            1 => error,
            _ => Error::new(error.kind(), format!("page {}: {}", index + 1, error.message())),
        })
    }

    fn read_page(&self, index: usize, options: &ReadOptions) -> Result<Image> {
        let sheet = PdfSheet::new(&self.pdf.pages()[index]);
        let survey = PageSurvey::of(&sheet, &mut |_, image| stream::admit(image, options))?;
        let losses = Losses::of(sheet.page);
        if losses.objects && survey.is_blank() {
            return Err(corrupt("PDF", "what the page shows is missing or unreadable"));
        }
        let scan = survey.scan.map(|place| embedded::read(&sheet, place, options)).transpose()?;
        let (mut image, is_faulty) = match scan.flatten() {
            Some(image) => (image, false),
            None => {
                let image = drawn::read(&sheet, survey.coarsest, options)?;
                (image, sheet.take_fault() || losses.fonts && survey.has_text)
            }
        };
        image.warnings.extend((is_faulty || losses.objects).then_some(Warning::PageIncomplete));
        image.warnings.extend(self.has_lost_pages.then_some(Warning::Damaged));
        image.warnings.sort_unstable();
        image.warnings.dedup();
        Ok(image)
    }
}

/// What a batch needs to know of a PDF file before it reads any page.
pub(crate) struct PdfSummary {
    pub pages: usize,
    /// Whether punchcut wrote it.
    pub is_ours: bool,
    /// Whether its first page has an image on it.
    pub starts_with_image: bool,
}

impl PdfSummary {
    pub fn of_file(path: &Path) -> Result<Self> {
        let document = Document::new(std::fs::read(path)?)?;
        let is_ours = document.pdf.metadata().producer.as_deref() == Some(PRODUCER.as_bytes());
        let survey =
            || PageSurvey::of(&PdfSheet::new(&document.pdf.pages()[0]), &mut |_, _| Ok(()));
        let starts_with_image = !is_ours && guarded(survey).is_ok_and(|survey| survey.images > 0);
        Ok(Self { pages: document.page_count(), is_ours, starts_with_image })
    }
}

fn refusal(error: LoadPdfError) -> Error {
    match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Error::unsupported(
            "the PDF file needs a password; remove it with `qpdf --password=WORD --decrypt FILE out.pdf`",
        ),
        LoadPdfError::Decryption(_) => Error::unsupported(
            "the PDF file is encrypted in a way that is not read; print it to a new PDF file",
        ),
        LoadPdfError::Invalid => corrupt("PDF", "no page can be found in it"),
    }
}

/// Runs hayro, which may panic on a corrupt file, and which a [`PageSurvey`] stops by unwinding.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        crate::watch::check();
        Err(cause
            .downcast()
            .map_or_else(|_| corrupt("PDF", "it cannot be interpreted"), |error| *error))
    })
}
