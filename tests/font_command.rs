//! `punchcut font` as a user meets it: names, streams, warnings, failures and exit statuses.
#![cfg(feature = "cli")]

use std::fs;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::TempDir;
use ttf_parser::Face;

const FONT: &str = include_str!("../samples/punch-14.bdf");
const SHEET: &[u8] = include_bytes!("../samples/punch-digits.png");

/// Runs the command in a new folder with one file, whose content is also the standard input.
fn run(name: &str, content: impl AsRef<[u8]>, line: &str) -> (TempDir, Assert) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), &content).unwrap();
    let outcome = run_in(&folder, content.as_ref(), line);
    (folder, outcome)
}

fn run_in(folder: &TempDir, input: &[u8], line: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_punchcut"));
    command.current_dir(folder).args(["font", "--style", "pixel"]).args(line.split(' '));
    command.write_stdin(input).assert()
}

fn json(outcome: Assert) -> Value {
    serde_json::from_slice(&outcome.success().get_output().stdout).unwrap()
}

fn messages(outcome: &Assert) -> String {
    String::from_utf8_lossy(&outcome.get_output().stderr).into_owned()
}

#[test]
fn the_default_output_is_a_ttf_beside_the_input_and_the_same_as_through_pipes() {
    let (folder, outcome) = run("a.bdf", FONT, "a.bdf");
    outcome.success().stdout("").stderr("");
    let file = fs::read(folder.path().join("a.ttf")).unwrap();
    assert!(Face::parse(&file, 0).unwrap().glyph_index('&').is_some());
    run_in(&folder, FONT.as_bytes(), "-").success().stdout(file);
}

#[test]
fn flags_reach_the_font_and_the_json() {
    let flags = "--family Mine --weight bold --slant italic --chars ab --unicodes U+30-39,41";
    let (folder, outcome) = run("a.bdf", FONT, &format!("a.bdf -o b.otf --json {flags}"));
    let report = json(outcome);
    assert_eq!(report["family"], "Mine");
    assert_eq!(report["subfamily"], "Bold Italic");
    assert_eq!(report["characters"], 13);
    let file = fs::read(folder.path().join("b.otf")).unwrap();
    let face = Face::parse(&file, 0).unwrap();
    assert!(face.is_bold() && face.is_italic() && face.tables().cff.is_some());
    assert_eq!(['A', 'B'].map(|c| face.glyph_index(c).is_some()), [true, false]);
}

#[test]
fn a_sheet_gives_its_characters_and_a_space() {
    let report = json(run("s.png", SHEET, "s.png --grid 5x2 --chars 0123456789 --json").1);
    assert_eq!(report["characters"], 11);
    assert_eq!([&report["ascent"], &report["descent"]], [11, 3]);
}

#[test]
fn a_folder_of_svgs_that_was_written_reads_back() {
    let (folder, outcome) = run("a.bdf", FONT, "a.bdf -o glyphs --json");
    let (first, second) = (json(outcome), json(run_in(&folder, b"", "glyphs --json")));
    for field in ["characters", "pixel_size", "ascent", "descent"] {
        assert_eq!(first[field], second[field], "{field}");
    }
}

#[test]
fn a_warning_names_the_file_unless_quiet() {
    let (folder, outcome) = run("a.bdf", FONT, "a.bdf --chars aЖ");
    assert!(messages(&outcome.success()).starts_with("warning: a.bdf: the font lacks"));
    run_in(&folder, b"", "a.bdf --chars aЖ -q").success().stderr("");
}

#[test]
fn a_cut_font_names_its_file_line_and_glyph_and_leaves_earlier_output() {
    let cut = &FONT[..FONT.find("STARTCHAR numbersign").unwrap() - "ENDCHAR\n".len()];
    let (folder, outcome) = run("a.ttf", "earlier", "missing.bdf -o a.ttf");
    assert!(messages(&outcome.code(1)).starts_with("error: missing.bdf: "));
    fs::write(folder.path().join("a.bdf"), cut).unwrap();
    let start = format!("error: a.bdf:{}: glyph \"quotedbl\"", cut.lines().count());
    assert!(messages(&run_in(&folder, b"", "a.bdf").code(1)).starts_with(&start));
    assert_eq!(fs::read(folder.path().join("a.ttf")).unwrap(), b"earlier");
}

#[test]
fn too_many_glyphs_point_to_a_subset_which_then_converts() {
    let blank = "0".repeat(32);
    let lines: Vec<_> = (0x10000..0x20000).map(|code| format!("{code:X}:{blank}")).collect();
    let (folder, outcome) = run("big.hex", lines.join("\n"), "big.hex");
    assert!(messages(&outcome.code(1)).contains("--chars or --unicodes"));
    assert_eq!(json(run_in(&folder, b"", "big.hex --unicodes 1F600-1F60F --json"))["glyphs"], 16);
}

#[test]
fn wrong_usage_exits_with_2_and_writes_nothing() {
    let lines =
        ["-o a.bdf -f ttf", "-o a.doc", "--encoding elvish", "--unicodes 7E-20", "--grid 4"];
    for line in lines {
        let (folder, outcome) = run("a.bdf", FONT, &format!("a.bdf {line}"));
        outcome.code(2);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1, "{line}");
        assert_eq!(fs::read_to_string(folder.path().join("a.bdf")).unwrap(), FONT);
    }
}
