//! The pages of a PDF file, whether they are one image or are drawn.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::image(data, &[b"%PDF-"]));
