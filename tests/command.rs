//! `punchcut trace` as a user meets it: names, streams, batches, failures and exit statuses.
#![cfg(feature = "cli")]

#[path = "common/desk.rs"]
mod desk;

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use desk::{Desk, Run};
use serde_json::Value;

/// Pixels of 16 by 12, white but for a black box of `width` by 4.
fn pixels(width: usize) -> Vec<u8> {
    let is_ink = |i: usize| (4..4 + width).contains(&(i % 16)) && (4..8).contains(&(i / 16));
    (0..16 * 12).map(|i| if is_ink(i) { 0 } else { 255 }).collect()
}

fn image(width: usize) -> Vec<u8> {
    [b"P5 16 12 255\n".as_slice(), &pixels(width)].concat()
}

impl Desk {
    fn with(images: &[&str]) -> Self {
        let desk = Self::new();
        images.iter().for_each(|name| desk.put(name, &image(6)));
        desk
    }

    fn read(&self, name: impl AsRef<Path>) -> String {
        String::from_utf8_lossy(&fs::read(self.0.path().join(name)).unwrap()).into_owned()
    }

    fn files(&self) -> Vec<String> {
        let tree = walkdir::WalkDir::new(self.0.path()).sort_by_file_name();
        let files = tree.into_iter().flatten().filter(|entry| !entry.file_type().is_dir());
        let name = |path: &Path| path.strip_prefix(self.0.path()).unwrap().display().to_string();
        files.map(|entry| name(entry.path()).replace('\\', "/")).collect()
    }

    fn run(&self, line: &str) -> Run {
        finish(&mut self.command(line))
    }
}

fn finish(command: &mut Command) -> Run {
    command.output().unwrap().into()
}

fn json_lines(run: &Run) -> Vec<Value> {
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn one_input_gives_an_svg_beside_it_in_silence() {
    let desk = Desk::with(&["a.b.pgm"]);
    let run = desk.run("trace a.b.pgm");
    assert_eq!((run.status, run.stdout + &run.stderr), (0, String::new()));
    assert_eq!(desk.files(), ["a.b.pgm", "a.b.svg"]);
    assert!(desk.read("a.b.svg").contains("viewBox=\"0 0 16 12\""));
}

#[test]
fn a_pipe_gives_the_same_bytes_as_a_file() {
    let desk = Desk::with(&["a.pgm"]);
    desk.run("trace a.pgm");
    let stdin = fs::File::open(desk.0.path().join("a.pgm")).unwrap();
    assert_eq!(finish(desk.command("trace -").stdin(stdin)).stdout, desk.read("a.svg"));
    assert_eq!(desk.run("trace a.pgm -o -").stdout, desk.read("a.svg"));
}

#[test]
fn json_counts_a_box_as_four_lines_and_corners() {
    let line = &json_lines(&Desk::with(&["a.pgm"]).run("trace a.pgm --json"))[0];
    let counts = ["contours", "lines", "curves", "corners"].map(|key| line[key].as_u64().unwrap());
    assert_eq!(counts, [1, 4, 0, 4]);
    assert!(line["mean_error"].as_f64().unwrap() <= line["max_error"].as_f64().unwrap());
}

#[test]
fn the_format_comes_from_the_flag_or_else_the_extension() {
    let desk = Desk::with(&["a.pgm"]);
    for (flags, name, start) in [
        ("-o b.PDF", "b.PDF", "%PDF"),
        ("--format eps", "a.eps", "%!PS"),
        ("-o c.cut --format dxf", "c.cut", "  0\nSECTION"),
        ("-o new/", "new/a.svg", "<svg"),
    ] {
        assert_eq!(desk.run(&format!("trace a.pgm {flags}")).status, 0);
        assert!(desk.read(name).starts_with(start), "{flags}");
    }
}

#[test]
fn wrong_usage_is_status_2_and_writes_nothing() {
    let desk = Desk::with(&["a.pgm", "b.pgm"]);
    for flags in [
        "--tolerance 0",
        "--tolerance nan",
        "--corner-angle 181",
        "--threshold 128",
        "--despeckle -1",
        "--range 9:3",
        "--fit bezier",
        "--colors 0",
        "--colors 3 --centerline --layers cutout",
        "--colors 3 --centerline --fill red",
        "--colors 3 --centerline --drop-background",
        "--colors 3 --threshold 0.5",
        "--palette red --no-invert",
        "--drop-background",
        "--drop-background --fill red",
        "--no-gradients",
        "--fit pixel --centerline",
        "--fit pixel --ends round",
        "--colors 3 --palette red,blue",
        "--palette red,nocolour",
        "--layers cutout",
        "--width 80",
        "--dpi 0",
        "--jobs 0",
        "--max-pixels 0",
        "-o out.png",
        "-o - --json",
        "b.pgm -o one.svg",
        "b.pgm -o -",
        "--proof a.svg",
    ] {
        let run = desk.run(&format!("trace a.pgm {flags}"));
        assert_eq!(run.status, 2, "{flags}");
        assert!(run.stderr.starts_with("error: ") && run.stdout.is_empty(), "{flags}");
    }
    assert_eq!(desk.files(), ["a.pgm", "b.pgm"]);
}

#[test]
fn a_bad_input_is_status_1_and_leaves_the_earlier_output() {
    let desk = Desk::with(&["big.pgm"]);
    desk.put("cut.pgm", &image(6)[..40]);
    desk.put("out.svg", b"earlier");
    for (name, flags) in [("cut.pgm", ""), ("absent.png", ""), ("big.pgm", " --max-pixels 100")] {
        let run = desk.run(&format!("trace {name} -o out.svg{flags}"));
        assert_eq!(run.status, 1);
        assert!(run.stderr.starts_with(&format!("error: {name}: ")), "{}", run.stderr);
    }
    assert_eq!(desk.read("out.svg"), "earlier");
}

#[test]
fn an_input_is_never_written_over() {
    let desk = Desk::with(&["a.svg", "b.pgm"]);
    fs::hard_link(desk.0.path().join("b.pgm"), desk.0.path().join("link.svg")).unwrap();
    let mut lines = vec!["a.svg", "b.pgm -o ./b.pgm -f svg", "b.pgm --proof b.pgm"];
    lines.extend(cfg!(unix).then_some("b.pgm -o link.svg"));
    for line in lines {
        let run = desk.run(&format!("trace {line}"));
        assert!(run.status == 2 && run.stderr.contains("write over the input"), "{line}");
    }
    assert!(desk.read("a.svg").starts_with("P5") && desk.read("b.pgm").starts_with("P5"));
}

#[test]
fn inverting_is_announced_unless_it_was_asked_for() {
    let desk = Desk::with(&[]);
    let negative: Vec<u8> = pixels(6).iter().map(|level| !level).collect();
    desk.put("a.pgm", &[b"P5 16 12 255\n".as_slice(), &negative].concat());
    assert!(desk.run("trace a.pgm").stderr.contains("--no-invert"));
    for flag in ["--invert", "--no-invert", "--quiet"] {
        assert_eq!(desk.run(&format!("trace a.pgm {flag}")).stderr, "");
    }
}

#[test]
fn a_batch_mirrors_the_tree_and_skips_what_is_no_image() {
    let desk = Desk::with(&["in/a b.pgm", "in/deep/字.pgm", "in/deep/plain", "in/scan.001"]);
    desk.put("in/notes.txt", b"words");
    desk.put("in/._a.png", b"metadata");
    let run = desk.run("trace in -o out");
    assert_eq!((run.status, run.stdout + &run.stderr), (0, String::new()));
    let written = ["out/a b.svg", "out/deep/plain.svg", "out/deep/字.svg", "out/scan.001.svg"];
    assert_eq!(desk.files()[6..], written);
}

#[test]
fn a_batch_names_a_bad_file_and_goes_on() {
    let desk = Desk::with(&["in/a.pgm", "in/c.pgm"]);
    desk.put("in/b.png", b"words");
    let run = desk.run("trace in -o out --json");
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("b.png: ") && run.stderr.ends_with("2 traced, 1 failed\n"));
    let statuses: Vec<Value> = json_lines(&run).iter().map(|line| line["status"].clone()).collect();
    assert_eq!(statuses, ["traced", "failed", "traced"]);
    assert_eq!(desk.files()[3..], ["out/a.svg", "out/c.svg"]);
}

#[test]
fn inputs_that_would_share_an_output_are_refused_before_any_is_written() {
    let images = ["a/first.pgm", "a/x.pgm", "a/x.pnm", "b/x.pgm"];
    let desk = Desk::with(&images);
    for line in ["a -o out", "a/first.pgm a/x.pgm b/x.pgm -o out", "a/x.pgm b/../a/x.pnm"] {
        let run = desk.run(&format!("trace {line}"));
        assert!(run.status == 2 && run.stderr.contains("would write this file"), "{line}");
    }
    assert_eq!(desk.files(), images);
}

#[test]
fn skip_existing_traces_only_what_is_missing() {
    let desk = Desk::with(&["in/a.pgm", "in/b.pgm"]);
    desk.put("out/a.svg", b"earlier");
    let run = desk.run("trace in -o out --skip-existing --json");
    assert_eq!(json_lines(&run)[0]["status"], "skipped");
    assert!(desk.read("out/a.svg") == "earlier" && desk.read("out/b.svg").starts_with("<svg"));
}

#[test]
fn a_batch_gives_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::with(&[]);
    (0..30).for_each(|index| desk.put(format!("in/{index}.pgm"), &image(index % 9)));
    let [one, five] = [1, 5].map(|jobs| {
        let run = desk.run(&format!("trace in -o out --json --proof proof.html --jobs {jobs}"));
        (run.stdout, desk.files().iter().map(|name| desk.read(name)).collect::<Vec<_>>())
    });
    assert!(one == five && one.1.len() == 61);
}

#[test]
fn a_tiff_gives_every_page() {
    let mut file = std::io::Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
    for width in [0, 6] {
        encoder.write_image::<tiff::encoder::colortype::Gray8>(16, 12, &pixels(width)).unwrap();
    }
    let desk = Desk::with(&[]);
    desk.put("book.tif", file.get_ref());
    assert_eq!(desk.run("trace book.tif").status + desk.run("trace book.tif -f pdf").status, 0);
    assert_eq!(desk.files(), ["book-1.svg", "book-2.svg", "book.pdf", "book.tif"]);
    assert!(
        !desk.read("book-1.svg").contains("<path") && desk.read("book-2.svg").contains("<path")
    );
    assert!(desk.read("book.pdf").contains("/Count 2"));
}

#[test]
fn a_closed_pipe_is_an_error() {
    let desk = Desk::with(&["a.pgm", "b.pgm"]);
    for line in ["trace a.pgm -o -", "trace a.pgm b.pgm --json", "completions bash", "man"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        // Another test's fork may hold the reading end for a moment.
        while std::io::Write::write(&mut &writer, b" ").is_ok() {}
        let run = finish(desk.command(line).stdout(Stdio::from(writer)));
        assert!(run.status == 1 && run.stderr.starts_with("error: standard output: "), "{line}");
    }
}

#[test]
fn help_completions_and_man_pages_know_the_flags() {
    let desk = Desk::with(&[]);
    for command in ["trace", "font", "template", "fit", "completions", "man"] {
        let examples = format!("Examples:\n  punchcut {command} ");
        assert!(desk.run(&format!("{command} --help")).stdout.contains(&examples), "{command}");
    }
    assert!(desk.run("completions fish").stdout.contains("corner-angle"));
    assert_eq!(desk.run("man -o man1").status, 0);
    assert_eq!(desk.read("man1/punchcut-trace.1"), desk.run("man trace").stdout);
    assert!(desk.read("man1/punchcut-trace.1").contains("corner\\-angle"));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_name_need_not_be_utf_8() {
        let desk = Desk::with(&[]);
        desk.put(OsStr::from_bytes(b"in/caf\xe9.pgm"), &image(6));
        assert_eq!(json_lines(&desk.run("trace in -o out --json --proof p.html")).len(), 1);
        assert!(desk.read(OsStr::from_bytes(b"out/caf\xe9.svg")).starts_with("<svg"));
    }

    #[test]
    fn devices_are_written_and_not_replaced() {
        let desk = Desk::with(&["a.pgm"]);
        assert_eq!(desk.run("trace a.pgm -o /dev/null").status, 0);
        assert!(desk.run("trace a.pgm -o /dev/stdout").stdout.starts_with("<svg"));
        let full = desk.run("trace a.pgm -o /dev/full");
        assert!(full.status == 1 && full.stderr.starts_with("error: /dev/full: cannot write"));
    }

    #[test]
    fn an_output_keeps_its_link_and_its_permissions() {
        let desk = Desk::with(&["a.pgm"]);
        let path = |name: &str| desk.0.path().join(name);
        let mode = |name: &str| fs::metadata(path(name)).unwrap().permissions().mode();
        desk.put("real.svg", b"earlier");
        fs::set_permissions(path("real.svg"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real.svg", path("link.svg")).unwrap();
        desk.run("trace a.pgm -o link.svg");
        desk.run("trace a.pgm");
        assert!(path("link.svg").is_symlink() && desk.read("real.svg") == desk.read("a.svg"));
        assert_eq!((mode("real.svg") & 0o777, mode("a.svg")), (0o640, mode("a.pgm")));
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_the_earlier_file_and_no_other() {
        let desk = Desk::with(&["a.pgm"]);
        desk.put("a.dxf", b"earlier");
        let mut shell = Command::new("sh");
        shell.current_dir(desk.0.path()).arg("-c");
        shell.arg("trap '' XFSZ; ulimit -f 1; exec \"$0\" trace a.pgm -o a.dxf");
        let run = finish(shell.arg(env!("CARGO_BIN_EXE_punchcut")));
        assert!(run.status == 1 && run.stderr.starts_with("error: a.dxf: cannot write"));
        assert_eq!(desk.read("a.dxf"), "earlier");
        assert_eq!(desk.files(), ["a.dxf", "a.pgm"]);
    }
}

#[test]
fn a_warning_names_its_option_and_is_in_the_json_with_the_kind() {
    let desk = Desk::with(&["a.pgm"]);
    desk.put("badge.png", include_bytes!("../samples/badge.png"));
    let run = desk.run("trace badge.png --json");
    assert!(run.stderr.contains("badge.png") && run.stderr.contains("--colors auto"));
    assert!(json_lines(&run)[0]["warnings"][0].as_str().unwrap().contains("--colors auto"));
    assert_eq!(desk.run("trace badge.png --quiet").stderr, "");
    assert_eq!(desk.run("trace badge.png --colors auto").stderr, "");

    desk.put("scan.jpg", include_bytes!("../samples/scan.jpg"));
    desk.put("glyph.png", include_bytes!("../samples/glyph.png"));
    let lines = json_lines(&desk.run("trace a.pgm glyph.png scan.jpg --json"));
    let kinds: Vec<_> = lines.iter().map(|line| line["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["bilevel", "render", "scan"]);
    assert_eq!(lines[0]["warnings"], Value::Array(Vec::new()));
}

#[test]
fn a_batch_gives_each_warning_once() {
    let desk = Desk::with(&["a.pgm"]);
    (0..5).for_each(|k| desk.put(format!("blank{k}.pgm"), &image(0)));
    let run = desk.run("trace . -o out/");
    assert_eq!((run.status, run.stderr.matches("nothing was traced").count()), (0, 1));
    assert!(run.stderr.contains("5 images") && run.stderr.contains("blank0.pgm"), "{}", run.stderr);
}

#[test]
fn a_region_cuts_the_drawing_and_a_missing_region_or_sheet_is_an_error() {
    let desk = Desk::with(&["a.pgm"]);
    desk.put("narrow.pgm", &image(3));
    let narrow = desk.run("trace narrow.pgm -o -").stdout;
    assert_eq!(desk.run("trace a.pgm --region 1,1,6,20 -o -").stdout, narrow);
    for (flags, status, cause) in [
        ("--region 16,0,4,4", 2, "outside the image"),
        ("--region 1,2,3", 2, "--region"),
        ("--paper a4", 1, "no sheet of paper"),
        ("--paper 100x150mm", 1, "no sheet of paper"),
        ("--paper foolscap", 2, "--paper"),
        ("--faint some", 2, "keep"),
    ] {
        let run = desk.run(&format!("trace a.pgm {flags}"));
        assert!(run.status == status && run.stderr.contains(cause), "{flags}: {}", run.stderr);
    }
    assert_eq!(desk.files(), ["a.pgm", "narrow.pgm"]);
}

#[test]
fn pens_take_the_ink_flags_and_need_no_warning_about_their_colours() {
    let desk = Desk::with(&[]);
    let pixel = |i: usize| match (i % 64, i / 64) {
        (8..56, 10..15) => [200, 0, 0],
        (8..56, 30..35) => [0, 0, 200],
        _ => [255; 3],
    };
    let pixels: Vec<u8> = (0..64 * 48).flat_map(pixel).collect();
    desk.put("a.ppm", &[b"P6 64 48 255\n".as_slice(), &pixels].concat());
    assert!(desk.run("trace a.ppm --centerline").stderr.contains("--colors auto"));
    for flags in
        ["--colors auto", "--colors 2 --threshold 0.6", "--colors auto --faint keep --no-invert"]
    {
        let run = desk.run(&format!("trace a.ppm --centerline {flags} -o -"));
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{flags}");
        assert_eq!(run.stdout.matches("groupmode=\"layer\"").count(), 2, "{flags}");
    }
}

#[test]
fn a_format_without_opacity_warns_that_it_is_lost() {
    let desk = Desk::with(&[]);
    let glass = image::RgbaImage::from_pixel(4, 4, image::Rgba([0, 0, 200, 102]));
    glass.save(desk.0.path().join("a.png")).unwrap();
    for (format, is_lost) in [("svg", false), ("pdf", false), ("eps", true), ("dxf", true)] {
        let run = desk.run(&format!("trace a.png --colors auto --fit pixel -f {format} --json"));
        assert_eq!((run.status, run.stderr.contains("no opacity")), (0, is_lost), "{format}");
        assert_eq!(run.stdout.contains("no opacity"), is_lost, "{format}");
    }
    assert!(desk.read("a.svg").contains("fill-opacity=\"0.4\""));
}

#[test]
fn dropping_the_background_leaves_only_the_box() {
    let desk = Desk::with(&["a.pgm"]);
    let line = "trace a.pgm --colors auto --no-gradients --fit pixel -o -";
    assert!(desk.run(line).stdout.contains("#ffffff"));
    let dropped = desk.run(&format!("{line} --drop-background")).stdout;
    assert_eq!(dropped, desk.run("trace a.pgm --fit pixel -o -").stdout);
    assert!(dropped.contains("M4 4L10 4L10 8L4 8Z"), "{dropped}");
}
