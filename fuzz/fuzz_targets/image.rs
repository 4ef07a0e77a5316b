//! The headers and metadata that are read beside the decoders of PNG, JPEG and BMP.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::image(data, &[b"\x89PNG", b"\xff\xd8", b"BM"]));
