//! Measures how long work goes on once it has been cancelled.

use std::path::Path;
use std::time::Instant;

use punchcut::export::{self, ExportOptions};
use punchcut::font::{self, BitmapFont, FontFormat};
use punchcut::{Image, Mode, Palette, TraceOptions, Watch};

use crate::Result;

/// Times at which each job is cancelled, spread evenly over it.
const STOPS: u32 = 12;

/// Where Debian's `unifont` package puts the font.
const UNIFONT: &str = "/usr/share/unifont/unifont.hex";

/// Prints the delays for each of some images in its mode, from reading to writing, and for Unifont.
pub fn report(folder: &Path) -> Result<()> {
    println!("job                    s   median ms  longest ms");
    let colors = Mode::Color(Palette::Count(4));
    for (name, file, mode) in [
        ("page", "page.pbm", Mode::Outline),
        ("type", "type.pgm", Mode::Outline),
        ("drawing", "drawing.pgm", Mode::Outline),
        ("photo", "photo.ppm", Mode::Outline),
        ("centre lines", "drawing.pgm", Mode::Centerline),
        ("colour", "drawing.pgm", colors),
    ] {
        let mut options = TraceOptions::default();
        options.mode = mode;
        delays(name, || {
            let drawing = punchcut::trace(&Image::open(folder.join(file))?, &options)?;
            export::save(&drawing, folder.join("stopped.svg"), &ExportOptions::default())
        })?;
    }
    delays("Unifont", || {
        let source = BitmapFont::open(UNIFONT, &Default::default())?;
        font::convert(&source, &Default::default())?
            .save(folder.join("stopped.ttf"), FontFormat::Ttf)
    })
}

fn delays(name: &str, work: impl Fn() -> punchcut::Result<()> + Sync) -> Result<()> {
    let start = Instant::now();
    Watch::new().run(&work)?;
    let whole = start.elapsed();
    let delay = |stop: u32| {
        let watch = Watch::new();
        std::thread::scope(|scope| {
            let run = scope.spawn(|| watch.run(&work));
            std::thread::sleep(whole * stop / (STOPS + 1));
            let cancelled = Instant::now();
            watch.cancel();
            drop(run.join());
            cancelled.elapsed().as_millis()
        })
    };
    let mut delays: Vec<u128> = (1..=STOPS).map(delay).collect();
    delays.sort_unstable();
    let (median, longest) = (delays[delays.len() / 2], delays[delays.len() - 1]);
    println!("{name:18}{:6.2} {median:11} {longest:11}", whole.as_secs_f64());
    Ok(())
}
