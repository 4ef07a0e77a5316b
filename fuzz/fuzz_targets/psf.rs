//! PSF 1 and 2 fonts.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::font(data, &[b"\x36\x04", b"\x72\xb5\x4a\x86"]));
