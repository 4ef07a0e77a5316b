//! Windows FON and FNT fonts.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::font(data, &[b"MZ", b"\0\x01", b"\0\x02", b"\0\x03"]));
