//! Mirror images of pixels and of outlines.

use kurbo::{Affine, BezPath, ParamCurve, PathSeg, Point, Shape, Vec2};

use crate::image::Bits;
use crate::numeric::geometry::{mapped, subpaths};

/// How near an axis of symmetry a node is meant to lie on it, in pixels.
const ON_AXIS: f64 = 0.12;

/// The tangent of 20°. A curve that crosses an axis more squarely than that is meant to be smooth.
const NEARLY_SQUARE: f64 = 0.36;

/// Which coordinates are reversed. Reversing both is half a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Flip {
    pub x: bool,
    pub y: bool,
}

impl Flip {
    pub const ALL: [Self; 4] = [
        Self { x: false, y: false },
        Self { x: true, y: false },
        Self { x: false, y: true },
        Self { x: true, y: true },
    ];

    pub fn bits(self, bits: &Bits) -> Bits {
        let (mut flipped, mut words) = (Bits::new(bits.width(), bits.height()), self.words(bits));
        for y in 0..bits.height() {
            flipped.row_mut(y).iter_mut().zip(&mut words).for_each(|(to, word)| *to = word);
        }
        flipped
    }

    /// The words of the mirror image's rows, by which images are compared without making them.
    pub fn words(self, bits: &Bits) -> impl Iterator<Item = u64> {
        let padding = bits.width().wrapping_neg() % 64;
        (0..bits.height()).flat_map(move |y| {
            let row = bits.row(if self.y { bits.height() - 1 - y } else { y });
            let reversed = move |index: usize| {
                row.iter().nth_back(index).map_or(0, |word| u128::from(word.reverse_bits()))
            };
            let mirrored =
                move |index| ((reversed(index + 1) << 64 | reversed(index)) >> padding) as u64;
            (0..row.len()).map(move |index| if self.x { mirrored(index) } else { row[index] })
        })
    }

    /// The mirror image of a picture's contours, with the ink on the same hand.
    pub fn path(self, path: &BezPath, bits: &Bits) -> BezPath {
        let image = self.affine(bits) * path;
        if self.x == self.y { image } else { image.reverse_subpaths() }
    }

    /// The map that takes a picture's points to those of its mirror image.
    pub fn affine(self, bits: &Bits) -> Affine {
        let axis = |flip: bool, size: usize| if flip { (-1.0, size as f64) } else { (1.0, 0.0) };
        let ((a, e), (d, f)) = (axis(self.x, bits.width()), axis(self.y, bits.height()));
        Affine::new([a, 0.0, 0.0, d, e, f])
    }
}

/// The flips that leave some pixels as they are, without those that follow from the others.
pub(super) fn symmetries(bits: &Bits) -> Vec<Flip> {
    let [same, flips @ ..] = Flip::ALL;
    flips.into_iter().filter(|flip| flip.words(bits).eq(same.words(bits))).take(2).collect()
}

/// Closed contours with one half replaced by the image of the other, for each flip.
pub(super) fn symmetric(path: &BezPath, bits: &Bits, flips: &[Flip]) -> BezPath {
    let middle = Vec2::new(bits.width() as f64, bits.height() as f64) / 2.0;
    let mut path = path.clone();
    for flip in flips {
        // The work is done about the origin, and a reflection is made one in x.
        let turn = if flip.x { Affine::IDENTITY } else { Affine::new([0., 1., -1., 0., 0., 0.]) };
        let place = Affine::translate(middle) * turn;
        let centred = place.inverse() * path;
        let contours =
            subpaths(&centred).map(|elements| kurbo::segments(elements.iter().copied()).collect());
        let contours = if flip.x && flip.y {
            turned(&contours.collect::<Vec<_>>())
        } else {
            contours.flat_map(reflected).collect()
        };
        path = BezPath::new();
        for contour in contours.iter().filter(|contour| !contour.is_empty()) {
            path.move_to(place * contour[0].start());
            path.extend(contour.iter().map(|&segment| (place * segment).as_path_el()));
            path.close_path();
        }
    }
    path
}

type Segments = Vec<PathSeg>;

/// A segment with its ends moved, and its handles with them.
fn with_ends(segment: PathSeg, from: Point, to: Point) -> PathSeg {
    let PathSeg::Cubic(curve) = segment else { return kurbo::Line::new(from, to).into() };
    let handles = [curve.p1 + (from - curve.p0), curve.p2 + (to - curve.p3)];
    kurbo::CubicBez::new(from, handles[0], handles[1], to).into()
}

/// What a contour has left of x = 0, with its reflection.
fn reflected(contour: Segments) -> Vec<Segments> {
    let snap = |p: Point| if p.x.abs() < ON_AXIS { Point::new(0.0, p.y) } else { p };
    let mut left = Segments::new();
    for segment in contour {
        let segment = with_ends(segment, snap(segment.start()), snap(segment.end()));
        let (from, to) = (segment.start().x, segment.end().x);
        if from * to < 0.0 {
            let (mut inside, mut outside) = if from < 0.0 { (0.0, 1.0) } else { (1.0, 0.0) };
            for _ in 0..40 {
                let t = (inside + outside) / 2.0;
                *(if segment.eval(t).x < 0.0 { &mut inside } else { &mut outside }) = t;
            }
            let half = segment.subsegment(if from < 0.0 { 0.0..inside } else { inside..1.0 });
            left.push(with_ends(half, snap(half.start()), snap(half.end())));
        } else if from.min(to) < 0.0 {
            left.push(segment);
        }
    }
    let image = |chain: &[PathSeg]| -> Segments {
        chain.iter().rev().map(|s| mapped(s.reverse(), |p| Point::new(-p.x, p.y))).collect()
    };
    let Some(first) = left.iter().position(|segment| segment.start().x == 0.0) else {
        return vec![image(&left), left];
    };
    left.rotate_left(first);
    left.iter_mut().for_each(square_to_axis);
    let chains = left.split_inclusive(|segment| segment.end().x == 0.0);
    chains.map(|chain| [chain, &image(chain)].concat()).collect()
}

/// Makes a curve that nearly does so meet x = 0 at a right angle.
fn square_to_axis(segment: &mut PathSeg) {
    let PathSeg::Cubic(curve) = segment else { return };
    for (end, handle) in [(curve.p0, &mut curve.p1), (curve.p3, &mut curve.p2)] {
        if end.x == 0.0 && (handle.y - end.y).abs() < NEARLY_SQUARE * handle.x.abs() {
            handle.y = end.y;
        }
    }
}

/// Contours that look the same after half a turn about the origin.
fn turned(contours: &[Segments]) -> Vec<Segments> {
    let opposite = |p: Point| Point::new(-p.x, -p.y);
    let image =
        |chain: &[PathSeg]| chain.iter().map(|&s| mapped(s, opposite)).collect::<Segments>();
    let box_of = |contour: &Segments| {
        contour.iter().map(Shape::bounding_box).reduce(|a, b| a.union(b)).unwrap_or_default()
    };
    let boxes: Vec<_> = contours.iter().map(box_of).collect();
    let contour = |(index, contour): (usize, &Segments)| {
        let unlike = |other: usize| {
            let (a, b) = (boxes[index], boxes[other]);
            (a.x0 + b.x1).abs() + (a.x1 + b.x0).abs() + (a.y0 + b.y1).abs() + (a.y1 + b.y0).abs()
        };
        match (0..contours.len()).min_by(|&a, &b| unlike(a).total_cmp(&unlike(b))) {
            Some(partner) if partner < index => return image(&contours[partner]),
            Some(partner) if partner > index => return contour.clone(),
            _ => {}
        }
        // The contour is its own image, so its halves meet at the two nodes that agree best.
        let nodes: Vec<_> = (0..contour.len()).map(|index| node(contour, index)).collect();
        let unlike = |&(i, j): &(usize, usize)| {
            (0..3).map(|k| (nodes[i][k] + nodes[j][k]).length()).sum::<f64>()
        };
        let pairs = (0..contour.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let Some((i, j)) = pairs.min_by(|a, b| unlike(a).total_cmp(&unlike(b))) else {
            return contour.clone();
        };
        let mut half = contour[i..j].to_vec();
        half[j - i - 1] =
            with_ends(contour[j - 1], contour[j - 1].start(), opposite(contour[i].start()));
        [image(&half), half].concat()
    };
    contours.iter().enumerate().map(contour).collect()
}

/// Where a segment starts, and the contour's directions into and out of there, heavily weighted.
fn node(contour: &[PathSeg], index: usize) -> [Vec2; 3] {
    /// Pixels of distance that are as bad as a radian of kink.
    const KINK: f64 = 20.0;
    let before = contour[(index + contour.len() - 1) % contour.len()].to_cubic();
    let here = contour[index].to_cubic();
    let direction = |handle: Vec2, chord: Vec2| {
        KINK * if handle == Vec2::ZERO { chord } else { handle }.normalize()
    };
    let into = direction(before.p3 - before.p2, before.p3 - before.p0);
    [here.p0.to_vec2(), into, direction(here.p1 - here.p0, here.p3 - here.p0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mirror_image_has_each_pixel_at_its_mirrored_place() {
        let ink = |x: usize, y: usize| (x * x + 3 * y) % 7 < 3;
        for width in [1, 5, 63, 64, 65, 128, 150] {
            let bits = Bits::from_fn(width, 3, ink);
            for flip in Flip::ALL {
                let mirrored = |x, y| {
                    ink(if flip.x { width - 1 - x } else { x }, if flip.y { 2 - y } else { y })
                };
                assert_eq!(flip.bits(&bits), Bits::from_fn(width, 3, mirrored), "{width} {flip:?}");
            }
        }
    }
}
