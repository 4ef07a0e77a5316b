//! Each case in `fixtures/traces` still gives the geometry of the SVG beside it.
//!
//!     cargo test --test traces                     compare, and draw what changed
//!     PUNCHCUT_RENEW=1 cargo test --test traces    and take the changes as the new expectation
#![cfg(feature = "cli")]

mod case;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod page;
mod picture;

use std::error::Error;
use std::fs;
use std::path::Path;

use case::Case;
use page::Page;
use rayon::prelude::*;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// How a case's output differs from its expected SVG, if it does. A case that differs is drawn into
/// `pictures`, and with `renew` its output becomes the expected SVG.
fn check(case: &Case, pictures: &Path, renew: bool) -> Result<Option<String>> {
    let svg = case.run(&[])?;
    let found = Page::parse(&svg)?;
    let expected = match case.expected.exists() {
        true => Some(Page::parse(&fs::read_to_string(&case.expected)?)?),
        false => None,
    };
    let changes = match &expected {
        Some(expected) => compare::changes(expected, &found),
        None => vec!["no expected SVG".into()],
    };
    if changes.is_empty() {
        return Ok(None);
    }
    let pages: Vec<&Page> = expected.iter().chain([&found]).collect();
    let file = pictures.join(case.name.replace('/', "-") + ".png");
    picture::side_by_side(case, &pages)?.save(file)?;
    if renew {
        fs::write(&case.expected, svg)?;
    }
    Ok(Some(changes.join("; ")))
}

#[test]
fn every_case_gives_its_expected_geometry() {
    let renew = std::env::var_os("PUNCHCUT_RENEW").is_some_and(|value| value == "1");
    let pictures = Path::new(env!("CARGO_TARGET_TMPDIR")).join("traces");
    if pictures.exists() {
        fs::remove_dir_all(&pictures).unwrap();
    }
    fs::create_dir_all(&pictures).unwrap();
    let cases = Case::all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/traces")).unwrap();
    assert!(!cases.is_empty());

    let failure = |case: &Case| match check(case, &pictures, renew) {
        Ok(None) => None,
        Ok(Some(changes)) if renew => {
            println!("renewed {}: {changes}", case.name);
            None
        }
        Ok(Some(changes)) => Some(format!("{}: {changes}", case.name)),
        Err(error) => Some(format!("{}: {error}", case.name)),
    };
    let failures: Vec<String> = cases.par_iter().filter_map(failure).collect();
    assert!(
        failures.is_empty(),
        "{} of {} cases failed:\n{}\nSee before and after in {}; PUNCHCUT_RENEW=1 accepts them.",
        failures.len(),
        cases.len(),
        failures.join("\n"),
        pictures.display()
    );
}

#[test]
fn a_changed_case_is_drawn_and_fails_until_it_is_renewed() {
    let [root, pictures] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let folder = root.path().join("bilevel");
    fs::create_dir(&folder).unwrap();
    let draw_box = |right: u32| {
        let is_ink = |x, y| (4..right).contains(&x) && (4..8).contains(&y);
        let pixel = |x, y| image::Luma([if is_ink(x, y) { 0 } else { 255 }]);
        image::GrayImage::from_fn(16, 12, pixel).save(folder.join("box.png")).unwrap();
    };
    draw_box(10);
    let case = Case::all(root.path()).unwrap().remove(0);
    let check = |renew| check(&case, pictures.path(), renew).unwrap();
    assert_eq!(check(true).unwrap(), "no expected SVG");
    assert_eq!(check(false), None);

    draw_box(12);
    let picture = pictures.path().join("bilevel-box.png");
    fs::remove_file(&picture).unwrap();
    for renew in [false, false, true] {
        assert!(check(renew).unwrap().starts_with("moved 2.000 px"));
    }
    assert!(picture.exists());
    assert_eq!(check(false), None);
}
