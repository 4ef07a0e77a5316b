//! The `export` module.

use punchcut::export::{self, ExportOptions, Format};

use crate::inputs::{NAVY, RED, bar, disc};
use crate::trace::traced;
use crate::with;

fn svg(levels: Vec<u8>, change: impl FnOnce(&mut ExportOptions)) -> String {
    let bytes = export::to_bytes(&traced(levels, |_| ()), Format::Svg, &with(change));
    String::from_utf8(bytes.unwrap()).unwrap()
}

#[test]
fn each_format_has_its_extension_and_is_saved_by_it() {
    let (folder, drawing) = (tempfile::tempdir().unwrap(), traced(bar(), |_| ()));
    for (format, extension, mark) in [
        (Format::Svg, "svg", "<svg"),
        (Format::Pdf, "pdf", "%PDF-"),
        (Format::Eps, "eps", "%!PS-Adobe"),
        (Format::Dxf, "dxf", "LWPOLYLINE"),
    ] {
        let path = folder.path().join("bar").with_extension(extension.to_uppercase());
        assert_eq!((format.extension(), Format::from_path(&path)), (extension, Some(format)));
        let bytes: Vec<u8> = export::to_bytes(&drawing, format, &Default::default()).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains(mark), "{format:?}");
        export::save(&drawing, &path, &Default::default()).unwrap();
        assert_eq!(std::fs::read(path).unwrap(), bytes);
    }
    assert_eq!((Format::default(), Format::from_path("bar.txt")), (Format::Svg, None));
}

#[test]
fn the_options_paint_crop_size_and_flatten_the_page() {
    type Change = fn(&mut ExportOptions);
    let cases: [(Change, &str); 5] = [
        (|options| options.fill = Some(NAVY), "fill=\"#000080\""),
        (|options| options.background = Some(RED), "fill=\"#ff0000\""),
        (|options| options.crop = true, "viewBox=\"6 22 52 4\""),
        (|options| options.dpi = Some(254_f64), "width=\"6.4mm\""),
        (|options| options.width_mm = Some(80_f64), "height=\"60mm\""),
    ];
    for (change, mark) in cases {
        assert!(svg(bar(), change).contains(mark), "{mark}");
        assert!(!svg(bar(), |_| ()).contains(mark), "{mark}");
    }
    assert!(svg(disc(), |_| ()).contains('C'));
    assert!(!svg(disc(), |options| options.flatten_mm = Some(0.05_f64)).contains('C'));
}
