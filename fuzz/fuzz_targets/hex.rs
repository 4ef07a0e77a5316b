//! Unifont hex, plain or in UTF-16.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::font(data, &[b"0", b"#", b"\xff\xfe"]));
