//! The kernels that are written here, against imageproc's.

use image::{GrayImage, Luma};
use imageproc::distance_transform::Norm;
use imageproc::morphology::{Mask, dilate, grayscale_dilate, grayscale_erode};
use imageproc::region_labelling::{Connectivity, connected_components};

use crate::image::{Bits, Patches, Plane};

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
