//! `punchcut template` and `punchcut font --boxes` as a user meets them.

use assert_cmd::Command;
use assert_cmd::assert::Assert;

fn run(folder: &tempfile::TempDir, line: &str) -> Assert {
    Command::new(env!("CARGO_BIN_EXE_punchcut")).current_dir(folder).args(line.split(' ')).assert()
}

#[test]
fn a_template_is_the_same_in_a_file_and_through_a_pipe_and_needs_no_font() {
    let folder = tempfile::tempdir().unwrap();
    run(&folder, "template -o a.pdf --chars (a)\\字").success().stderr("a.pdf: 1 page to print\n");
    let file = std::fs::read(folder.path().join("a.pdf")).unwrap();
    assert!(file.starts_with(b"%PDF") && !file.windows(5).any(|word| word == b"/Font"));
    run(&folder, "template -o - --chars (a)\\字").success().stderr("").stdout(file);
}

#[test]
fn wrong_usage_is_status_2_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for rest in ["a.svg", "a.pdf --variants 9", "a.pdf --paper a5", "a.pdf --chars="] {
        run(&folder, &format!("template -o {rest}")).code(2);
    }
    run(&folder, "font a.png --upright").code(2);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_sample_becomes_a_font_without_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy("samples/handwriting.jpg", folder.path().join("a.jpg")).unwrap();
    run(&folder, "font a.jpg --boxes -o hand.ttf").success().stderr("");
    let file = std::fs::read(folder.path().join("hand.ttf")).unwrap();
    let face = ttf_parser::Face::parse(&file, 0).unwrap();
    assert!("Ça, señor?".chars().all(|character| face.glyph_index(character).is_some()));
}
