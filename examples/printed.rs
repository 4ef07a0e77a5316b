//! Draws `samples/printed.jpg`, a simulated scan of some lines of DejaVu Serif, and writes its text.
//!
//!     cargo run --release --example printed

#[path = "../tests/common/mod.rs"]
mod common;

use common::press::{self, PROSE, Press};

fn main() -> std::io::Result<()> {
    let lines = [&PROSE[..], &["To file the first fine edge takes a firm hand."]].concat();
    let text = lines.join("\n") + "\n";
    let joined = text.replace("fi", "\u{FB01}");
    let press = Press { kerning: vec![("To", -0.1)], ..Press::new(dejavu::serif::regular(), 48.0) };
    let rng = &mut fastrand::Rng::with_seed(1);
    let type_set = press.set(&joined.lines().collect::<Vec<_>>(), 0, rng);
    let scan = press.print(&type_set, rng).scanned(rng);
    std::fs::write("samples/printed.jpg", press::file(&scan, 60))?;
    std::fs::write("samples/printed.txt", text)
}
