//! The pixels near borders, on which a drawing is compared with the image.

use crate::color::label::Artwork;
use crate::color::source::tint::Tint;
use crate::image::Bits;
use crate::watch;

/// The variances of blur in px² that are tried, in rising order.
const BLURS: [f32; 11] = [0.0, 0.05, 0.12, 0.25, 0.5, 0.8, 1.2, 1.7, 2.2, 2.7, 3.2];

/// The most variance in px² that one pass of three taps adds.
const PASS: f32 = 0.5;

pub(super) struct Band {
    /// Row by row, from left to right.
    pub pixels: Vec<(i32, i32)>,
    /// The place in `pixels` at which each row starts, and then their number.
    pub rows: Vec<usize>,
    /// The colour of each in the image.
    pub seen: Vec<Tint>,
    /// The variance in px² by which each channel of the image is blurred.
    pub blur: Tint,
    /// The pixels to the left and right, and above and below. One at the band's rim is its own neighbour.
    beside: Vec<[[u32; 2]; 2]>,
}

impl Band {
    /// The pixels within `radius` of those that are set.
    pub fn new(artwork: &Artwork, borders: &Bits, radius: usize) -> Self {
        let near = borders.dilated(radius);
        let (mut pixels, mut rows) = (Vec::with_capacity(near.count()), vec![0]);
        for y in 0..near.height() {
            watch::check();
            pixels.extend(near.runs(y).flatten().map(|x| (x as i32, y as i32)));
            rows.push(pixels.len());
        }
        let seen = pixels.iter().map(|&(x, y)| artwork.seen(x, y)).collect();
        Self { pixels, rows, seen, blur: Tint::zeros(), beside: Vec::new() }
    }

    /// Finds the blurs of brightness and of colour that bring a sharp drawing nearest to the image.
    pub fn measure_blur(&mut self, drawn: &[Tint]) {
        self.beside = (0..self.pixels.len() as u32).map(|slot| [[slot; 2]; 2]).collect();
        let mut above = 0;
        for (slot, &(x, y)) in self.pixels.iter().enumerate() {
            watch::check();
            while (self.pixels[above].1, self.pixels[above].0) < (y - 1, x) {
                above += 1;
            }
            for (axis, other, place) in
                [(0, slot.saturating_sub(1), (x - 1, y)), (1, above, (x, y - 1))]
            {
                if self.pixels[other] == place {
                    (self.beside[slot][axis][0], self.beside[other][axis][1]) =
                        (other as u32, slot as u32);
                }
            }
        }
        let (mut blurred, mut before, mut best) = (drawn.to_vec(), 0.0, [(f32::MAX, 0.0); 2]);
        for variance in BLURS {
            self.spread(
                &mut blurred,
                Tint::repeat(variance - std::mem::replace(&mut before, variance)),
            );
            let errors: Tint =
                blurred.iter().zip(&self.seen).map(|(drawn, seen)| (drawn - seen).abs()).sum();
            for (best, error) in best.iter_mut().zip([errors.x + errors.w, errors.y + errors.z]) {
                *best = if error < best.0 { (error, variance) } else { *best };
            }
            if best.iter().all(|best| best.1 < variance) {
                break;
            }
        }
        self.blur = Tint::new(best[0].1, best[1].1, best[1].1, best[0].1);
    }

    /// Blurs a value for each pixel as the image is blurred.
    pub fn blur(&self, values: &mut Vec<Tint>) {
        self.spread(values, self.blur);
    }

    fn spread(&self, values: &mut Vec<Tint>, variance: Tint) {
        let passes = (variance.max() / PASS - 1e-3).ceil().max(0.0) as usize;
        let (share, mut next) = (variance / (2 * passes.max(1)) as f32, Vec::new());
        for axis in (0..2 * passes).map(|pass| pass % 2) {
            watch::check();
            next.clear();
            next.extend(values.iter().zip(&self.beside).map(|(own, beside)| {
                let [a, b] = beside[axis].map(|slot| values[slot as usize]);
                own + share.component_mul(&(a + b - 2.0 * own))
            }));
            std::mem::swap(values, &mut next);
        }
    }
}
