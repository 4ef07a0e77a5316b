//! A BMFont description in any of its three forms.

#![no_main]

libfuzzer_sys::fuzz_target!(init: punchcut_fuzz::one_thread(), |data: &[u8]| punchcut_fuzz::bmfont(data));
