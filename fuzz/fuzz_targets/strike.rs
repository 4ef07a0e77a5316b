//! Bitmap strikes and kerning in OTB and TTF fonts.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::font(data, &[b"\0\x01\0\0", b"true", b"ttcf"]));
