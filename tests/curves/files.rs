//! Files of points, as people save them.

use punchcut::curve::{Columns, Points};
use punchcut::kurbo::Vec2;

use crate::shapes::points;

fn read(bytes: impl AsRef<[u8]>) -> punchcut::Result<Points> {
    Points::from_bytes(bytes.as_ref(), Columns::Xy)
}

#[test]
fn every_usual_spelling_gives_the_same_points() {
    let texts = [
        "1.5,-2\n30,0.25",
        "1.5\t-2\r\n30\t.25\r\n",
        "  1.5   -2\r  3e1   0.25\r",
        "Hull, station 3\n\nx,y\n1.5, -2\n,\n30, 0.25\n\n",
        "# measured\n1.5 -2 # first\n// gap\n+30 0.25\n",
        "\u{feff}x;y\n1,5;-2\n30;0,25\n",
        "sep=;\n1,5;\u{2212}2;\n30;0,25;\n",
        "x, y\n1.5, -2\n30, 0.25\n",
        "Run 3\nx y\n1.5 -2\n30\t0.25\n",
        "1,5 -2\n30 0,25\n",
        "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"30\",\"0,25\"\n",
        "name,Y (mm),X (mm)\nbow,-2,1.5\nstern,0.25,30\n",
        ",x,y\n0,1.5,-2\n1,30,0.25\n",
        "(1.5, -2),\n(30, 0.25)\n",
    ];
    for text in texts {
        let units = || text.encode_utf16();
        let encodings: [Vec<u8>; 4] = [
            text.into(),
            units().flat_map(u16::to_le_bytes).collect(),
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
        ];
        for bytes in encodings {
            let file = read(bytes).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(file.points, points(&[(1.5, -2.0), (30.0, 0.25)]), "{text:?}");
        }
    }
}

#[test]
fn no_name_costs_a_point() {
    let names = [
        "\"A\nsecond line\"",
        "\"\r\n7,8\r\n\r\n# \"\"9\"\"\"",
        " \"Smith, J\"",
        "Smith; J",
        "A|B\tC",
        "5\" pipe",
        "Hole #1",
        "https://example.org",
    ];
    for name in names {
        for text in [
            format!("name,x,y\n{name},1,2\n{name},3,4\n"),
            format!("x,name; in full,y\n1,{name},2\n3,B,4\n"),
            format!("x,y,name\n1,2,{name}\n3,4,{name}"),
        ] {
            let file = read(&text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(file.points, points(&[(1.0, 2.0), (3.0, 4.0)]), "{text:?}");
            assert_eq!(file.lines, [2, 3 + name.matches('\n').count()], "{text:?}");
        }
    }
}

#[test]
fn a_stray_quote_swallows_no_row() {
    for text in ["\"Hull\n1,2\n3,4\n", "6\" pipe\n1 2\n3 4\n", "#\n1,2 # \"a\n3,4 # b\"\n"] {
        assert_eq!(read(text).unwrap().lines, [2, 3], "{text:?}");
    }
}

#[test]
fn a_title_may_be_in_a_code_page() {
    assert_eq!(read(b"H\xf6he\n1 2\n\n3 4\n").unwrap().lines, [2, 4]);
}

#[test]
fn a_fault_is_named_with_its_line() {
    let cases = [
        ("x,y\n1,2\nnan,3\n", 3, "not finite"),
        ("1 2\n3 1e999\n", 2, "not finite"),
        ("1,2\n#DIV/0!,3\n5,6\n", 2, "not a number"),
        ("x,y\nabout 1,2\n3,4\n5,6\n", 2, "not a number"),
        ("1,2\n3,\n5,6\n", 2, "y is missing"),
        ("1,2\n3,four\n", 2, "not a number"),
        ("1,2x\n3,4\n5,6\n", 1, "not a number"),
        ("\n1,5,2,5\n3,5,4,5\n", 2, "ambiguous"),
        ("1,234\t5\n6\t7\n", 1, "ambiguous"),
        ("1,5;2\n3.25;4\n", 2, "ambiguous"),
        ("n,x,y\n\"A\nB\",1,2\nC,3,four\n", 4, "not a number"),
        ("n,x,y\n\"A,1,2\nB,3,4\nC,5,6\n", 2, "unlike the next"),
        ("1 2\n3 4 5\n", 2, "3 values"),
        ("x,y\n1,2\n", 2, "too few"),
        ("", 1, "too few"),
    ];
    for (text, line, cause) in cases {
        let error = read(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{text:?}: {error}");
        assert_eq!(error.line(), Some(line), "{text:?}");
    }
}

#[test]
fn derivatives_come_from_the_third_and_fourth_columns() {
    let file = Points::from_bytes(b"0 0 1 2\n5 5 3 4\n", Columns::XyDxDy).unwrap();
    assert_eq!(file.derivatives, [Vec2::new(1.0, 2.0), Vec2::new(3.0, 4.0)]);
    assert!(Points::from_bytes(b"0 0\n5 5\n", Columns::XyDxDy).is_err());
}

#[test]
fn damaged_text_gives_finite_points_or_an_error() {
    let parts = [
        "1", "23", ".", ",", ";", "\t", " ", "\n", "\n4,5\n", "\r", "-", "e", "\"", "#", "x", "y",
        "(", ")", "é", "\u{2212}", "\u{a0}", "inf",
    ];
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(..14)).map(|_| parts[rng.usize(..parts.len())]).collect();
        match read(&text) {
            Ok(file) => assert!(file.points.iter().all(|point| point.is_finite()), "{text:?}"),
            Err(error) => assert!(error.line().is_some(), "{text:?}"),
        }
    }
}
