//! A shape that is too large for one batch.

use kurbo::{BezPath, Rect, Shape as _};

use super::{attributes, drawing, read, text};
use crate::export::Format;

/// The holes of the [`sieve`]: several batches' worth.
const HOLES: u32 = 3000;

fn sieve() -> BezPath {
    let hole = |k: u32| {
        let corner = (f64::from(5 + k % 100 * 9), f64::from(5 + k / 100 * 9));
        Rect::from_origin_size(corner, (4.0, 4.0)).to_path(0.1).reverse_subpaths()
    };
    Rect::new(0.0, 0.0, 950.0, 300.0).path_elements(0.1).chain((0..HOLES).flat_map(hole)).collect()
}

#[test]
fn a_large_shape_is_one_path_with_every_hole_in_its_place() {
    for is_compact in [false, true] {
        let svg = text(&drawing([sieve()]), Format::Svg, |options| options.compact = is_compact);
        assert_eq!(attributes(&svg, "d").len(), 1);
        assert!(read(&svg).segments().eq(sieve().segments()));
    }
}

#[test]
fn a_large_shape_is_filled_once() {
    let eps = text(&drawing([sieve()]), Format::Eps, |_| {});
    let count = |operator: &str| eps.lines().filter(|&line| line == operator).count() as u32;
    assert_eq!((count("h"), count("f")), (HOLES + 1, 1));
}

#[test]
fn a_large_shape_has_its_outline_cut_last_and_a_handle_for_each_contour() {
    let dxf = text(&drawing([sieve()]), Format::Dxf, |_| {});
    let lines: Vec<&str> = dxf.lines().collect();
    let tags = || lines.as_chunks::<2>().0.iter();
    let handles = tags().filter(|tag| tag[0] == "  5").map(|tag| u32::from_str_radix(tag[1], 16));
    let mut handles: Vec<u32> = handles.map(Result::unwrap).collect();
    let seed = handles.remove(0);
    handles.sort_unstable();
    assert!(handles.is_sorted_by(|a, b| a < b) && handles.last() == Some(&(seed - 1)));
    let entities: Vec<&str> = dxf.split("LWPOLYLINE").skip(1).collect();
    assert_eq!(entities.len() as u32, HOLES + 1);
    // Only the outline reaches 95 mm.
    assert_eq!(entities.iter().position(|one| one.contains(" 10\n95\n")), Some(HOLES as usize));
}
