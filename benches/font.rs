//! Times the conversion of a large font to TTF in both styles, and reports the peak memory.
//!
//!     cargo bench --bench font [-- FONT]
//!
//! The default font is GNU Unifont, where Debian's `unifont` package puts it.

use std::error::Error;
use std::time::Instant;

use punchcut::font::{self, BitmapFont, ConvertOptions, FontFormat, ReadOptions, Style};

const UNIFONT: &str = "/usr/share/unifont/unifont.hex";

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let path = path.as_deref().unwrap_or(UNIFONT);
    let folder = tempfile::tempdir()?;
    let output = folder.path().join("font.ttf");
    println!("{path} on {} threads", rayon::current_num_threads());
    println!("style   glyphs  seconds  peak MiB  file MiB  segments a glyph");
    // The peak only rises, so the smaller job comes first.
    for style in [Style::Pixel, Style::Smooth] {
        let mut options = ConvertOptions::default();
        options.style = style;
        let start = Instant::now();
        let font = font::convert(&BitmapFont::open(path, &ReadOptions::default())?, &options)?;
        font.save(&output, FontFormat::Ttf)?;
        let (seconds, figures) = (start.elapsed().as_secs_f64(), font.figures());
        println!(
            "{:6} {:7} {seconds:8.2} {:>9} {:9.1} {:17.1}",
            format!("{style:?}").to_lowercase(),
            font.glyph_count(),
            peak_mebibytes().map_or("unknown".into(), |peak| peak.to_string()),
            output.metadata()?.len() as f64 / f64::from(1 << 20),
            (figures.lines + figures.curves) as f64 / font.glyph_count() as f64,
        );
    }
    Ok(())
}

/// The most memory that this process has held, on Linux.
fn peak_mebibytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}
