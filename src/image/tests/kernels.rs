//! The kernels that are written here, against imageproc's or against their definitions.

use image::{GrayImage, Luma};
use imageproc::distance_transform::Norm;
use imageproc::morphology::{Mask, dilate, grayscale_dilate, grayscale_erode};
use imageproc::region_labelling::{Connectivity, connected_components};

use crate::image::{Bits, Patches, Plane, Region};

/// Random levels, in sizes on both sides of a word of bits.
fn pictures() -> impl Iterator<Item = (GrayImage, Plane<'static>)> {
    let mut rng = fastrand::Rng::with_seed(1);
    [(1, 7), (9, 1), (63, 20), (64, 33), (131, 70)].into_iter().map(move |(width, height)| {
        let data: Vec<u8> = (0..width * height).map(|_| rng.u8(..)).collect();
        let image = GrayImage::from_raw(width as u32, height as u32, data.clone()).unwrap();
        (image, Plane { width, height, data: data.into() })
    })
}

fn painted(bits: &Bits) -> GrayImage {
    let level = |x: u32, y: u32| Luma([255 * u8::from(bits.get(x as i32, y as i32))]);
    GrayImage::from_fn(bits.width() as u32, bits.height() as u32, level)
}

#[test]
fn morphology_is_imageprocs() {
    for (image, plane) in pictures() {
        for radius in [1, 2, 5, 14] {
            let mask = Mask::square(radius);
            assert_eq!(*plane.dilated(radius.into()).data, *grayscale_dilate(&image, &mask));
            assert_eq!(*plane.eroded(radius.into()).data, *grayscale_erode(&image, &mask));
            let bits = plane.bits(|level| level > 250 || level == plane.data[0]);
            let wide = painted(&bits.dilated(radius.into()));
            assert_eq!(wide, dilate(&painted(&bits), Norm::LInf, radius));
        }
    }
}

#[test]
fn patches_are_imageprocs_components() {
    for (_, plane) in pictures() {
        for (diagonals, connectivity) in [(false, Connectivity::Four), (true, Connectivity::Eight)]
        {
            let bits = plane.bits(|level| level > 135);
            let mut labels = vec![0; plane.data.len()];
            for run in Patches::of(&bits, diagonals).runs {
                labels[run.y * plane.width..][run.xs].fill(run.patch as u32 + 1);
            }
            assert_eq!(labels, *connected_components(&painted(&bits), connectivity, Luma([0])));
        }
    }
}

#[test]
fn a_surface_spans_what_is_unknown_with_what_is_around_it() {
    let is_hidden = |x: usize, y: usize| (40..160).contains(&x) && (30..90).contains(&y);
    let plane = Plane::from_rows(200, 120, |y, row| {
        (0..200).for_each(|x| row[x] = if is_hidden(x, y) { 0 } else { 180 });
    });
    let known = Bits::from_fn(200, 120, |x, y| !is_hidden(x, y));
    assert_eq!(plane.surface(6, |y, row| known.paint(y, row)).extremes(), (180, 180));
}

/// Random levels, in a plane that is worked on in bands and in tiles.
fn large() -> Plane<'static> {
    let mut rng = fastrand::Rng::with_seed(2);
    Plane { width: 1003, height: 601, data: (0..1003 * 601).map(|_| rng.u8(..)).collect() }
}

#[test]
fn a_lone_pixel_dilates_to_a_square_of_any_radius() {
    for (x, y) in [(0, 0), (2, 598), (63, 64), (640, 127), (1002, 300)] {
        let dot = Bits::from_fn(1003, 601, |i, j| (i, j) == (x, y));
        let plane = Plane::from_rows(1003, 601, |y, row| dot.paint(y, row));
        for radius in [0, 3, 20, 64, 200] {
            let square =
                Bits::from_fn(1003, 601, |i, j| i.abs_diff(x).max(j.abs_diff(y)) <= radius);
            assert!(dot.dilated(radius) == square, "{x} {y} {radius}");
            assert!(plane.dilated(radius).bits(|level| level > 0) == square, "{x} {y} {radius}");
        }
    }
}

#[test]
fn words_of_bits_do_what_single_pixels_would() {
    for plane in pictures().map(|picture| picture.1).chain([large()]) {
        let (width, height, bits) = (plane.width, plane.height, plane.bits(|level| level > 40));
        let set = |x: usize, y: usize| x < width && y < height && plane.row(y)[x] > 40;
        assert!(bits == Bits::from_fn(width, height, set));
        let around = |x: usize, y: usize| {
            [(x, y), (x + 1, y), (x.wrapping_sub(1), y), (x, y + 1), (x, y.wrapping_sub(1))]
        };
        assert!(
            bits.inner()
                == Bits::from_fn(width, height, |x, y| around(x, y)
                    .iter()
                    .all(|&(x, y)| set(x, y)))
        );
        assert!(
            bits.picked(3)
                == Bits::from_fn(width.div_ceil(3), height.div_ceil(3), |x, y| set(3 * x, 3 * y))
        );
        let kept: Vec<u8> =
            plane.data.iter().map(|&level| if level > 40 { level } else { 7 }).collect();
        assert!(*plane.borrowed().within(&bits, 7).data == kept);
        let (x, y) = (width as u32 / 3, height as u32 / 2);
        let region = Region { x, y, width: width as u32 - x, height: height as u32 - y };
        assert!(bits.part(region) == plane.part(region).bits(|level| level > 40));
    }
}

#[test]
fn tiles_that_overlap_by_a_filters_reach_leave_no_seam() {
    let (plane, filter) = (large(), |plane: &Plane| plane.smoothed().eroded(2));
    let tiled = |margin| {
        Plane::from_tiles([1003, 601], (margin, 1), |region| Some(filter(&plane.part(region))))
    };
    assert!(tiled(3).data == filter(&plane).data && tiled(2).data != filter(&plane).data);
}

#[test]
fn a_surface_through_a_slope_is_that_slope_whatever_the_size_of_its_cells() {
    let slope = |x: usize, y: usize| 20.0 + 0.3 * x as f32 + 0.2 * y as f32;
    let plane = Plane::from_rows(420, 420, |y, row| {
        (0..420).for_each(|x| row[x] = (slope(x, y) + 0.5) as u8)
    });
    for side in [1, 2, 3, 4, 5, 6, 7, 21] {
        let surface = plane.surface(side, |_, known| known.fill(255));
        let inner = (120..300).flat_map(|y| (120..300).map(move |x| (x, y)));
        let errors = inner.map(|(x, y)| (f32::from(surface.row(y)[x]) - slope(x, y)).abs());
        assert!(errors.fold(0.0, f32::max) < 1.0, "{side}");
    }
}
