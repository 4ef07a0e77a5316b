//! `punchcut font --text`.

use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

const PAGE: &str = "samples/printed.jpg";

#[test]
fn the_sample_converts_from_text_as_windows_saves_it() {
    let folder = tempfile::tempdir().unwrap();
    let [text, font] = ["page.txt", "page.otf"].map(|name| folder.path().join(name));
    let typed = format!(
        "\u{FEFF}{}",
        fs::read_to_string("samples/printed.txt").unwrap().replace('\n', " \r\n\r\n")
    );
    fs::write(&text, typed.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    let done = cargo_bin_cmd!()
        .args(["font", PAGE, "--json", "--text"])
        .arg(&text)
        .arg("-o")
        .arg(&font)
        .assert()
        .success();
    let report: Value = serde_json::from_slice(&done.get_output().stdout).unwrap();
    assert_eq!((&report["family"], &report["ligatures"]), (&"printed".into(), &1.into()));
    assert!(!report["warnings"].to_string().contains("left out"), "{report}");
    assert!(
        ttf_parser::Face::parse(&fs::read(font).unwrap(), 0).unwrap().glyph_index('q').is_some()
    );
}

#[test]
fn errors_name_the_file_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let font = folder.path().join("page.otf");
    let cases: [(&[&str], i32, &str); 4] = [
        (&[PAGE, "--text", "missing.txt"], 1, "missing.txt"),
        (&[PAGE, "--text", "samples/glyph.png"], 1, "glyph.png: this is not plain text"),
        (&["samples/punch-14.bdf", "--text", "samples/printed.txt"], 1, "punch-14.bdf"),
        (&[PAGE, "--text", "samples/printed.txt", "--style", "pixel"], 2, "smooth outlines"),
    ];
    for (args, status, words) in cases {
        let done =
            cargo_bin_cmd!().arg("font").args(args).arg("-o").arg(&font).assert().code(status);
        let message = String::from_utf8_lossy(&done.get_output().stderr).into_owned();
        assert!(message.contains(words) && !font.exists(), "{message}");
    }
}
