//! `punchcut potrace` as potrace's callers meet it. `.ci/checks/potrace.py` compares it with potrace itself.
#![cfg(feature = "cli")]

#[path = "common/desk.rs"]
mod desk;

use std::io::Cursor;

use assert_cmd::Command;
use desk::{Desk, Run};
use punchcut::kurbo::{Affine, BezPath, PathSeg, Rect, Shape};

/// A raw PGM image of 100 by 60 pixels, from the level at each pixel's centre.
fn image(level: impl Fn(f64, f64) -> u8) -> Vec<u8> {
    let pixels = (0..6000).map(|i| level(f64::from(i % 100) + 0.5, f64::from(i / 100) + 0.5));
    b"P5 100 60 255\n".iter().copied().chain(pixels).collect()
}

/// The boxes, of which each flips the pixels in it between white and black.
fn boxes(all: &[[f64; 4]]) -> Vec<u8> {
    let holds = |&[x0, y0, x1, y1]: &[f64; 4], x, y| Rect::new(x0, y0, x1, y1).contains((x, y));
    image(|x, y| [255, 0][all.iter().filter(|one| holds(one, x, y)).count() % 2])
}

/// A black box of 40 by 20 pixels, 10 from the left and 30 from the bottom.
fn bar() -> Vec<u8> {
    boxes(&[[10.0, 10.0, 50.0, 30.0]])
}

/// A frame with an island in its hole, and a box beside it.
fn nest() -> Vec<u8> {
    boxes(&[[5., 5., 55., 55.], [15., 15., 45., 45.], [25., 25., 35., 35.], [70., 20., 90., 40.]])
}

impl Desk {
    fn with(names: &[&str]) -> Self {
        let desk = Self::new();
        names.iter().for_each(|name| desk.put(name, &bar()));
        desk
    }

    fn run(&self, flags: &str, input: &[u8]) -> Run {
        let words: Vec<&str> = ["potrace"].into_iter().chain(flags.split_whitespace()).collect();
        self.feed(&words.join(" "), input)
    }
}

fn run(flags: &str, input: &[u8]) -> Run {
    Desk::with(&[]).run(flags, input)
}

/// What a run prints, which must succeed without a word.
fn print(flags: &str, input: &[u8]) -> String {
    let run = run(flags, input);
    assert_eq!((run.status, &*run.stderr), (0, ""), "{flags}");
    run.stdout
}

/// An SVG page's size and its paths, in points with y down.
fn page(flags: &str, input: &[u8]) -> ([f64; 2], Vec<BezPath>) {
    let text = print(&format!("-s {flags}"), input);
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let svg = roxmltree::Document::parse_with_options(&text, options).unwrap();
    let values = |name| svg.descendants().filter_map(move |node| node.attribute(name));
    let side = |name| values(name).next().unwrap().strip_suffix("pt").unwrap().parse().unwrap();
    let svgtypes::Transform { a, b, c, d, e, f } =
        values("transform").next().unwrap().parse().unwrap();
    let placed = |data| Affine::new([a, b, c, d, e, f]) * BezPath::from_svg(data).unwrap();
    (["width", "height"].map(side), values("d").map(placed).collect())
}

fn area(flags: &str, input: &[u8]) -> f64 {
    page(flags, input).1.iter().map(|path| path.area().abs()).sum::<f64>().round()
}

#[test]
fn a_filter_writes_eps_with_one_operator_a_line_and_whole_units() {
    let eps = print("-u 1 -q -c --eps", &bar());
    assert!(
        eps.starts_with("%!PS-Adobe-3.0 EPSF-3.0\n") && eps.contains("BoundingBox: 0 0 100 60\n")
    );
    let lines: Vec<&str> = eps.split_once("\n0 setgray\n").unwrap().1.lines().collect();
    assert!(["10 30", "50 30", "50 50", "10 50"].contains(&lines[0].trim_end_matches(" moveto")));
    let anticlockwise = "40 0 rlineto,0 20 rlineto,-40 0 rlineto,0 -20 rlineto,".repeat(2);
    assert!(anticlockwise.contains(&lines[1..5].join(",")), "{eps}");
    assert_eq!(lines[5..], ["closepath", "fill", "restore", "%%EOF"]);
}

#[cfg(unix)]
#[test]
fn any_name_with_potrace_in_it_takes_these_flags() {
    let desk = Desk::with(&[]);
    for name in ["potrace", "my-Potrace.exe"] {
        let link = desk.0.path().join(name);
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_punchcut"), &link).unwrap();
        let output = Command::new(link).arg("-s").write_stdin(bar()).output().unwrap();
        assert_eq!(output.stdout, print("-s", &bar()).as_bytes());
    }
}

#[test]
fn flags_are_read_as_getopt_reads_them() {
    for (line, plain) in [
        ("-sit5", "-s -i -t 5"),
        ("--sv --res=36 --output -", "-s -r 36"),
        ("-bSV - -M-5pt", "-s --margin -5pt"),
        ("-s -b pdf -p -e", ""),
        ("-e -b svg -r 9 -r 36", "-s -r 36"),
        ("-c -3 -2", ""),
        ("-3 -c", "-c"),
        ("-s --group --flat", "-s --flat"),
        ("-s --flat --group", "-s --group"),
        ("-s -L 2 -M 1", "-s -M 1"),
        ("-z min -t 2 -a 1 -O 0.2 -u 10 -k 0.5 -d 0 -G 2.2 --tty dumb -C #000000 -P Letter", ""),
    ] {
        assert_eq!(print(line, &nest()), print(plain, &nest()), "{line}");
    }
}

#[test]
fn the_picture_is_sized_then_turned_then_given_margins() {
    for (flags, size, bounds) in [
        ("", [100.0, 60.0], [10.0, 10.0, 50.0, 30.0]),
        ("-r 36x144", [200.0, 30.0], [20.0, 5.0, 100.0, 15.0]),
        ("-W 2.54cm", [72.0, 43.2], [7.2, 7.2, 36.0, 21.6]),
        ("-H 60pt -S 2", [50.0, 60.0], [5.0, 10.0, 25.0, 30.0]),
        ("-W 200pt -A 90", [120.0, 200.0], [20.0, 100.0, 60.0, 180.0]),
        ("-M 1 -T -5pt", [244.0, 127.0], [82.0, 5.0, 122.0, 25.0]),
        ("--tight -W 80pt -L 1", [152.0, 40.0], [72.0, 0.0, 152.0, 40.0]),
        ("-u 7000 -r 7200", [1.0, 0.6], [0.1, 0.1, 0.5, 0.3]),
    ] {
        let (found, paths) = page(flags, &bar());
        let Rect { x0, y0, x1, y1 } = paths[0].bounding_box();
        let mut pairs =
            found.into_iter().chain([x0, y0, x1, y1]).zip([&size[..], &bounds].concat());
        assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-5), "{flags}: {found:?} {paths:?}");
    }
}

#[test]
fn on_a_fixed_page_the_picture_fills_the_margins_and_is_centred() {
    let ps = print("-p -c -P 300ptx400 -M 50pt -u 1", &bar());
    for line in
        ["%%BoundingBox: 0 0 300 400", "50.000000 140.000000 translate", "2.000000 2.000000 scale"]
    {
        assert!(ps.contains(line), "{line}");
    }
    assert!(print("-b pdfpage -P a4", &bar()).contains("/MediaBox [0 0 595 842]"));
}

#[test]
fn dxf_is_in_pixels_times_the_scale() {
    let dxf = print("-b dxf -x 3 -r 300", &bar());
    let lines: Vec<&str> = dxf.split_once("ENTITIES\n").unwrap().1.lines().map(str::trim).collect();
    for (code, wanted) in [("10", ["30", "150"]), ("20", ["90", "150"])] {
        let values: Vec<_> =
            lines.chunks(2).filter(|tag| tag[0] == code).map(|tag| tag[1]).collect();
        assert_eq!(wanted.map(|one| values.iter().filter(|&&value| value == one).count()), [2, 2]);
    }
}

#[test]
fn what_is_darker_than_the_level_is_ink_however_much_of_it_there_is() {
    let steps = image(|x, _| [0, 127, 128, 200, 255][x as usize / 20]);
    for (flags, columns) in [("", 40), ("-k 0.25", 20), ("-k 0.9", 80), ("-k 1", 100), ("-i", 60)] {
        assert_eq!(area(flags, &steps), f64::from(columns * 60), "{flags}");
    }
    assert_eq!(area("", &boxes(&[[0., 0., 100., 60.], [40., 20., 60., 40.]])), 5600.0);
    // Green has a third of white's brightness, and these deep levels are nearly black.
    assert_eq!(area("-t 0", b"P3 2 1 255 0 255 0 255 0 255"), 1.0);
    assert_eq!(area("-t 0", b"P2 2 1 65535 0 4000"), 2.0);
}

#[test]
fn of_two_palette_colours_the_darker_is_ink_and_a_stated_resolution_is_not_used() {
    let header: [u32; 13] = [70, 0, 62, 40, 8, 2, 0x1_0001, 0, 8, 3000, 3000, 2, 0];
    let (palette, rows) = ([0x80_8080, 0xb0_b0b0], [0b0001_1111; 2]);
    let words = header.into_iter().chain(palette).chain(rows).flat_map(u32::to_le_bytes);
    let bmp: Vec<u8> = b"BM".iter().copied().chain(words).collect();
    assert_eq!((page("", &bmp).0, area("-k 0.1", &bmp)), ([8.0, 2.0], 6.0));
    assert_eq!(print("-p", &bmp.repeat(2)).matches("%%Page:").count(), 2);
}

#[test]
fn transparency_is_white() {
    let pixel = |x, _| image::Rgba([0, 0, 0, if x < 5 { 255 } else { 0 }]);
    let mut png = Cursor::new(Vec::new());
    image::RgbaImage::from_fn(20, 10, pixel).write_to(&mut png, image::ImageFormat::Png).unwrap();
    assert_eq!(area("", png.get_ref()), 50.0);
}

#[test]
fn specks_of_up_to_the_given_area_are_dropped() {
    let specks = boxes(&[[5., 5., 7., 6.], [15., 5., 18., 6.], [25., 5., 27., 7.]]);
    assert_eq!(
        ["-t 0", "", "-t 3", "-t 4"].map(|flags| page(flags, &specks).1.len()),
        [3, 2, 1, 0]
    );
}

#[test]
fn alphamax_runs_from_a_polygon_to_no_corners() {
    let half_disc =
        image(|x, y| if (x - 50.0).hypot(y - 5.0) < 45.0 && y > 10.0 { 0 } else { 255 });
    let segments = |flags| page(flags, &half_disc).1[0].segments().collect::<Vec<_>>();
    assert!(segments("-a 0").iter().all(|segment| matches!(segment, PathSeg::Line(_))));
    let corners = |flags| {
        let arms = segments(flags).into_iter().map(|segment| match segment {
            PathSeg::Cubic(curve) => [curve.p1 - curve.p0, curve.p3 - curve.p2],
            _ => [segment.to_cubic().p3 - segment.to_cubic().p0; 2],
        });
        let arms: Vec<_> = arms.collect();
        let nodes = arms.iter().zip(arms.iter().cycle().skip(1));
        nodes.filter(|(a, b)| a[1].normalize().dot(b[0].normalize()) < 0.98).count()
    };
    assert_eq!(["-a 1", "-a 1.34"].map(corners), [2, 0]);
}

#[test]
fn a_larger_tolerance_gives_fewer_segments() {
    let wave = image(|x, y| if y > 30.0 + 2.0 * (x / 3.0).sin() { 0 } else { 255 });
    let count = |flags| page(flags, &wave).1[0].segments().count();
    assert!(count("-O 3") < count("") && count("") <= count("-n"));
}

#[test]
fn svg_shapes_are_apart_flat_or_nested_and_holes_may_be_painted() {
    for (flags, outline) in [
        ("", "(ppp)"),
        ("--flat", "(p)"),
        ("--group", "((p(p))(p))"),
        ("--flat --opaque", "(pwpp)"),
        ("--group --fillcolor #ffffff", "(((pw)((p)))((p)))"),
    ] {
        let svg = print(&format!("-s {flags}"), &nest());
        let sign = |tag: &str| match tag.as_bytes() {
            _ if tag.starts_with("path fill=\"#ffffff\"") => Some('w'),
            [b'p', ..] => Some('p'),
            [b'g', ..] => Some('('),
            [b'/', b'g', ..] => Some(')'),
            _ => None,
        };
        assert_eq!(svg.split('<').filter_map(sign).collect::<String>(), outline, "{flags}");
    }
    assert_eq!(area("--flat", &nest()), 2500.0 - 900.0 + 100.0 + 400.0);
}

#[test]
fn pages_are_packed_unless_cleartext_is_asked_for() {
    for (flags, mark) in [("", "/LZWDecode"), ("-3", "/FlateDecode"), ("-b pdf", "/FlateDecode")] {
        assert!(print(flags, &bar()).contains(mark), "{flags}");
        assert!(!print(&format!("{flags} -c"), &bar()).contains("Decode"), "{flags}");
    }
}

#[test]
fn an_outline_that_rounding_loses_is_warned_of() {
    let run = run("-s -u 0.1", &boxes(&[[11.0, 11.0, 14.0, 14.0]]));
    assert!(run.status == 0 && run.stderr.contains("raise -u") && !run.stdout.contains("<path"));
}

#[test]
fn each_input_gets_an_output_named_after_it() {
    let desk = Desk::with(&["-c.pgm", "a.b.pgm", "bare", "x.eps"]);
    assert_eq!(desk.run("a.b.pgm bare x.eps -- -c.pgm", b"").status, 0);
    let files =
        ["-c.eps", "-c.pgm", "a.b.eps", "a.b.pgm", "bare", "bare.eps", "x.eps", "x.eps-out"];
    assert_eq!(desk.entries(), files);
    assert_eq!(print("-s --", &bar()), "");
}

#[test]
fn every_image_of_every_input_is_a_page() {
    let plain = b"P1 2 2 # four pixels\n1101\n# between\nP2 1 1 9 0\nP4 9 1\n\xff\x80";
    let stream = [&bar(), &plain[..], b"P6 1 1 999\nP5P5P5", &bar(), b"\n"].concat();
    let run = Desk::with(&["a"]).run("-p --progress -o - a -", &stream);
    assert_eq!(run.stdout.matches("%%Page:").count(), 7);
    assert!(run.stderr.ends_with("standard input: image 6 of 6\n"), "{}", run.stderr);
    assert!(print("-b pdf", &stream).contains("/Count 6"));
}

#[test]
fn what_follows_the_images_that_are_traced_is_warned_of() {
    for (rest, warning) in [(bar(), "only the first"), (b"junk".to_vec(), "not an image")] {
        let run = run("-s", &[bar(), rest].concat());
        assert!(run.status == 0 && run.stderr.contains(warning), "{}", run.stderr);
        assert_eq!(run.stdout, print("-s", &bar()));
    }
}

#[test]
fn what_cannot_be_honoured_is_status_1_with_a_remedy_and_writes_nothing() {
    let desk = Desk::with(&["a.pbm", "a.pgm", "b.eps", "b.pbm"]);
    for (flags, remedy) in [
        ("-z black", "-z minority"),
        ("-d 1", "--proof"),
        ("-g", "pdftoppm"),
        ("-b gimp", "-s --flat"),
        ("-b p", "pdfpage"),
        ("--op", "--op"),
        ("-t many", "a number"),
        ("-W 3px", "in, cm, mm or pt"),
        ("-r 0", "other than 0"),
        ("-u 0", "from 0.001"),
        ("-P le", "legal"),
        ("-W 0 a.pbm", "check -W"),
        ("-W 1e308 -A 30 --tight a.pbm", "check -W"),
        ("-M -1 a.pbm", "the margins"),
        ("-p -M 5 a.pbm", "no room"),
        ("-p -L 1e300 a.pbm", "off the page"),
        ("-o out --", "needs an input"),
        ("-o out a.pbm b.pbm", "-b pdf"),
        ("-o a.pbm a.pbm", "write over"),
        ("b.pbm b.eps", "write over"),
        ("a.pbm a.pgm", "both"),
    ] {
        let run = desk.run(flags, b"");
        assert!(run.status == 1 && run.stderr.contains(remedy), "{flags}: {}", run.stderr);
        assert_eq!((&*run.stdout, desk.entries().len()), ("", 4), "{flags}");
    }
}

#[test]
fn a_bad_file_is_status_2_and_leaves_no_part_of_a_document() {
    let desk = Desk::with(&["a"]);
    let huge = b"P5 99999999999 99999999999 255 ";
    for input in [&b""[..], b"text", &bar()[..99], &bar().repeat(2)[..9000], huge, b"P1 9 9 1"] {
        let run = desk.run("-b pdf -o out a -", input);
        assert!(
            run.status == 2 && run.stderr.starts_with("error: standard input: "),
            "{}",
            run.stderr
        );
    }
    assert_eq!(["missing", "-o no/out a"].map(|flags| desk.run(flags, b"").status), [2, 2]);
    assert_eq!(desk.entries(), ["a"]);
}

#[test]
fn it_says_that_it_is_punchcut() {
    for flag in ["-v", "-V", "--version", "-l", "--help"] {
        assert!(print(flag, b"").contains("punchcut "), "{flag}");
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_punchcut"));
    let page = command.args(["man", "potrace"]).output().unwrap().stdout;
    assert!(String::from_utf8_lossy(&page).contains("turdsize"));
}
