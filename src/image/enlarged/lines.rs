//! Some rows or columns of an image, side by side in vectors.

use crate::image::{Image, Pixels, luma, sample};
use crate::numeric::lanes::{Vector, in_turn, vectorized};

/// Rows, and as many columns, that are examined.
pub(super) const LINES: usize = 32;

/// The pixel at one place along each of the lines.
pub(super) type Across = Vector<f32, LINES>;

/// Lines of pixels side by side: `self[i].0[j]` is pixel i of line j.
pub(super) type PixelLines = Vec<Across>;

/// The levels of lines that run along an axis. In an image that has too few, the rest are zero.
pub(super) fn of(image: &Image, axis: usize) -> PixelLines {
    let (sides, strides) = ([image.width, image.height], [1, image.width]);
    let starts: Vec<usize> =
        sample(sides[1 - axis], LINES).map(|j| j * strides[1 - axis]).collect();
    let mut lines = vec![Across::ZERO; sides[axis]];
    for (i, across) in lines.iter_mut().enumerate() {
        let places = across.0.iter_mut().zip(starts.iter().map(|start| start + i * strides[axis]));
        match &image.pixels {
            Pixels::Grey(levels) => places.for_each(|(to, at)| *to = levels[at].into()),
            Pixels::Rgb(bytes) => places.for_each(|(to, at)| *to = luma(&bytes[3 * at..]).into()),
            _ => places.for_each(|(to, at)| {
                let pixel = image.rgba(at % image.width, at / image.width);
                // On mid grey, so that a shape of any colour shows on transparency.
                *to = 128.0 + (f32::from(luma(&pixel)) - 128.0) * f32::from(pixel[3]) / 255.0;
            }),
        }
    }
    lines
}

/// At each place, the sum over the lines of their squared differences of some order from 1 to 3.
pub(super) fn energies(lines: &[Across], order: usize) -> Vec<f32> {
    let weights = [[-1.0, 1.0, 0.0, 0.0], [1.0, -2.0, 1.0, 0.0], [-1.0, 3.0, -3.0, 1.0]][order - 1];
    let mut energies = Vec::with_capacity(lines.len());
    vectorized(
        #[inline(always)]
        || {
            for near in lines.windows(order + 1) {
                let mut difference = Across::ZERO;
                for k in in_turn(near.len()) {
                    difference += near[k] * weights[k];
                }
                energies.push(sum(difference * difference));
            }
        },
    );
    energies
}

/// The sum over the lines.
#[inline(always)]
pub(super) fn sum(Vector(lanes): Across) -> f32 {
    let quarters =
        Vector::<f32, 8>::from_fn(|k| lanes[k] + lanes[k + 8] + (lanes[k + 16] + lanes[k + 24]));
    quarters.0.into_iter().sum()
}
