//! Tells whether ink that is traced as one has several colours.

use kurbo::{Affine, Point};
use nalgebra::Vector3;

use super::Ink;
use super::tone::{median, over};
use crate::image::{Image, sample};

/// Pixels that are examined at the most.
const SAMPLES: usize = 1 << 14;

/// The distance in levels of red, green and blue at which two colours plainly differ.
const PLAINLY: f32 = 48.0;

/// A second colour counts if it has this share of the ink, and this many of the examined pixels.
const LEAST: (f32, usize) = (0.02, 4);

/// `placement` takes the corners of the ink's pixels to corners of the image's.
pub(super) fn are_several(image: &Image, ink: &Ink, placement: Affine) -> bool {
    if image.is_grey() && ink.noise + ink.blur > 0.0 {
        return false;
    }
    let (mut inks, mut papers) = (Vec::new(), Vec::new());
    let count = ink.width * ink.height;
    for (x, y) in
        sample(count, SAMPLES.min(count / 32 + 256)).map(|i| (i % ink.width, i / ink.width))
    {
        let at = placement * Point::new(x as f64, y as f64);
        let color = || over(image.rgba(at.x as usize, at.y as usize), [255; 3]);
        let is_deep = |(i, j): (i32, i32)| ink.level(x as i32 + i, y as i32 + j) >= 224;
        match ink.level(x as i32, y as i32) {
            0 => papers.push(color()),
            224.. if [(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().all(is_deep) => {
                inks.push(color())
            }
            _ => {}
        }
    }
    if inks.is_empty() || papers.is_empty() {
        return false;
    }
    let vector = |color: [u8; 3]| Vector3::from(color.map(f32::from));
    let (paper, usual) = (vector(median(papers)), vector(median(inks.clone())));
    // A scanned pen comes in every strength, so there only another hue is another colour.
    let strength = (usual - paper).try_normalize(1.0).filter(|_| ink.noise + ink.blur > 0.0);
    let differs = |color: &&[u8; 3]| {
        let gap = vector(**color) - usual;
        strength.map_or(gap.norm(), |strength| gap.cross(&strength).norm()) > PLAINLY
    };
    let others = inks.iter().filter(differs).count();
    others >= LEAST.1 && others as f32 > LEAST.0 * inks.len() as f32
}
