//! A small picture of shares of ink, with its place in some plane. Outside its frame it is zero.

use std::ops::Range;

use kurbo::{Point, Vec2};

use crate::image::{Bits, Patches};
use crate::watch;

/// Whole pixels: column x covers the plane from x to x + 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Frame {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Frame {
    pub fn width(self) -> usize {
        (self.right - self.left).max(0) as usize
    }

    pub fn height(self) -> usize {
        (self.bottom - self.top).max(0) as usize
    }

    pub fn grown(self, by: i32) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left - by, top: top - by, right: right + by, bottom: bottom + by }
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left + x, top: top + y, right: right + x, bottom: bottom + y }
    }

    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self {
            left,
            top,
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// The columns and the rows that lie in both frames.
    fn shared(self, other: Self) -> (Range<i32>, Range<i32>) {
        let columns = self.left.max(other.left)..self.right.min(other.right);
        let rows = self.top.max(other.top)..self.bottom.min(other.bottom);
        if columns.is_empty() { (0..0, 0..0) } else { (columns, rows) }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Patch {
    pub frame: Frame,
    /// Row by row.
    pub values: Vec<f32>,
}

/// The weights of a filter along one axis, and the offset of the first.
type Taps = (i32, Vec<f32>);

impl Patch {
    pub fn new(frame: Frame) -> Self {
        Self { frame, values: vec![0.0; frame.width() * frame.height()] }
    }

    pub fn from_fn(frame: Frame, mut value: impl FnMut(i32, i32) -> f32) -> Self {
        let mut values = Vec::with_capacity(frame.width() * frame.height());
        for y in frame.top..frame.bottom {
            values.extend((frame.left..frame.right).map(|x| value(x, y)));
        }
        Self { frame, values }
    }

    #[inline]
    pub fn at(&self, x: i32, y: i32) -> f32 {
        let Frame { left, top, right, bottom } = self.frame;
        let is_inside = (left..right).contains(&x) && (top..bottom).contains(&y);
        if is_inside { self.values[self.index(x, y)] } else { 0.0 }
    }

    #[inline]
    fn index(&self, x: i32, y: i32) -> usize {
        (y - self.frame.top) as usize * self.frame.width() + (x - self.frame.left) as usize
    }

    #[inline]
    fn row(&self, y: i32, columns: &Range<i32>) -> &[f32] {
        &self.values[self.index(columns.start, y)..][..columns.len()]
    }

    /// Each pixel's column, row and value.
    pub fn pixels(&self) -> impl Iterator<Item = (i32, i32, f32)> {
        let rows = (self.frame.top..).zip(self.values.chunks(self.frame.width().max(1)));
        rows.flat_map(|(y, row)| (self.frame.left..).zip(row).map(move |(x, &v)| (x, y, v)))
    }

    pub fn map(mut self, change: impl Fn(f32) -> f32) -> Self {
        self.values.iter_mut().for_each(|value| *value = change(*value));
        self
    }

    /// Combines it with a patch of the same frame.
    pub fn zip(mut self, other: &Self, both: impl Fn(f32, f32) -> f32) -> Self {
        debug_assert_eq!(self.frame, other.frame);
        self.values.iter_mut().zip(&other.values).for_each(|(own, &v)| *own = both(*own, v));
        self
    }

    /// Adds a multiple of another patch, as far as that lies in the frame.
    pub fn add(&mut self, other: &Self, factor: f32) {
        let (columns, rows) = self.frame.shared(other.frame);
        for y in rows {
            let start = self.index(columns.start, y);
            let own = self.values[start..].iter_mut();
            own.zip(other.row(y, &columns)).for_each(|(own, value)| *own += factor * value);
        }
    }

    /// The same picture in another frame.
    pub fn framed(&self, frame: Frame) -> Self {
        let mut framed = Self::new(frame);
        framed.add(self, 1.0);
        framed
    }

    pub fn moved(self, x: i32, y: i32) -> Self {
        Self { frame: self.frame.moved(x, y), ..self }
    }

    pub fn sum(&self) -> f32 {
        self.values.iter().sum()
    }

    pub fn dot(&self, other: &Self) -> f32 {
        self.dot_moved(0, other)
    }

    /// The sum of its products with another patch, once it is moved `x` to the right.
    pub fn dot_moved(&self, x: i32, other: &Self) -> f32 {
        let (columns, rows) = self.frame.moved(x, 0).shared(other.frame);
        let own = columns.start - x..columns.end - x;
        // Several running sums let the compiler use vector instructions.
        let mut sums = [0.0; 8];
        for y in rows {
            let ((a, a_rest), (b, b_rest)) =
                (self.row(y, &own).as_chunks::<8>(), other.row(y, &columns).as_chunks::<8>());
            for (a, b) in a.iter().zip(b) {
                (0..8).for_each(|i| sums[i] += a[i] * b[i]);
            }
            sums[0] += a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>();
        }
        sums.iter().sum()
    }

    /// The pixels in a frame of the picture moved by any distance, through Lanczos's window.
    pub fn shifted(&self, by: Vec2, frame: Frame) -> Self {
        self.filtered(frame, &lanczos(-by.x), &lanczos(-by.y))
    }

    /// The picture moved down by some pixels, and with stems upright that had some slant.
    pub fn righted(&self, drop: f64, slant: f64) -> Self {
        let lowered = self.shifted(Vec2::new(0.0, drop), self.frame);
        if slant == 0.0 {
            return lowered;
        }
        let row = |y: i32| {
            let frame = Frame { top: y, bottom: y + 1, ..self.frame };
            lowered.filtered(frame, &lanczos(-slant * (f64::from(y) + 0.5)), &(0, vec![1.0])).values
        };
        Self {
            frame: self.frame,
            values: (self.frame.top..self.frame.bottom).flat_map(row).collect(),
        }
    }

    /// The pixels that are over a level, counted from the frame's corner.
    pub fn marks(&self, level: f32) -> Patches {
        let (width, height) = (self.frame.width(), self.frame.height());
        Patches::of(&Bits::from_fn(width, height, |x, y| self.values[y * width + x] > level), true)
    }

    /// The picture under a Gaussian blur, in the same frame.
    pub fn blurred(&self, deviation: f32) -> Self {
        let taps = gaussian(deviation);
        self.filtered(self.frame, &taps, &taps)
    }

    /// Its derivatives along x and y.
    pub fn gradient(&self) -> [Self; 2] {
        let (slope, same) = ((-1, vec![-0.5, 0.0, 0.5]), (0, vec![1.0]));
        [self.filtered(self.frame, &slope, &same), self.filtered(self.frame, &same, &slope)]
    }

    /// The length of its gradient, which is also how it changes as its ink spreads.
    pub fn steepness(&self) -> Self {
        let [across, down] = self.gradient();
        across.zip(&down, |a, b| (a * a + b * b).sqrt())
    }

    fn filtered(&self, frame: Frame, across: &Taps, down: &Taps) -> Self {
        watch::check();
        if frame.width() * frame.height() == 0 {
            return Self::new(frame);
        }
        let (left, top) = (frame.left + across.0, frame.top + down.0);
        let [wide, high] = [frame.width() + across.1.len(), frame.height() + down.1.len()];
        let from =
            self.framed(Frame { left, top, right: left + wide as i32, bottom: top + high as i32 });
        // Each pass runs over the rows end to end, and the columns that wrap round are cut off.
        let pass = |from: &[f32], taps: &[f32], step: usize, length: usize| {
            let mut sums = vec![0.0; length];
            for (k, weight) in taps.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
                sums.iter_mut().zip(&from[k * step..]).for_each(|(sum, v)| *sum += weight * v);
            }
            sums
        };
        let columns = pass(&from.values, &down.1, wide, frame.height() * wide);
        let both = pass(&columns, &across.1, 1, columns.len());
        let rows: Vec<_> = both.chunks(wide).map(|row| &row[..frame.width()]).collect();
        Self { frame, values: rows.concat() }
    }

    /// The picture with each square of `factor` pixels a side averaged into one.
    pub fn reduced(&self, factor: i32) -> Self {
        let Frame { left, top, right, bottom } = self.frame;
        let [left, top] = [left, top].map(|side| side.div_euclid(factor));
        let [right, bottom] = [right, bottom].map(|side| (side + factor - 1).div_euclid(factor));
        let mut small = Self::new(Frame { left, top, right, bottom });
        let share = 1.0 / (factor * factor) as f32;
        let whole = self.framed(Frame {
            left: left * factor,
            top: top * factor,
            right: right * factor,
            bottom: bottom * factor,
        });
        let (factor, width) = (factor as usize, small.frame.width().max(1));
        for (y, row) in whole.values.chunks(width * factor).enumerate() {
            for (to, part) in small.values[y / factor * width..].iter_mut().zip(row.chunks(factor))
            {
                *to += share * part.iter().sum::<f32>();
            }
        }
        small
    }

    /// The frame around the pixels that are over a level.
    pub fn bounds(&self, level: f32) -> Option<Frame> {
        let over = self.pixels().filter(|pixel| pixel.2 > level);
        over.map(|(x, y, _)| Frame { left: x, top: y, right: x + 1, bottom: y + 1 })
            .reduce(Frame::union)
    }

    /// The centre of its ink. Squares count, so that noise hardly does.
    pub fn centre(&self) -> Point {
        let (mut moment, mut total) = (Vec2::ZERO, f64::MIN_POSITIVE);
        for (x, y, value) in self.pixels() {
            let weight = f64::from(value * value);
            moment += weight * Vec2::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            total += weight;
        }
        (moment / total).to_point()
    }
}

/// The taps that read a row at some distance from each pixel.
fn lanczos(distance: f64) -> Taps {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { x.sin() / x };
    let weight = |k: i32| {
        let angle = std::f64::consts::PI * (f64::from(k) - distance.rem_euclid(1.0));
        (sinc(angle) * sinc(angle / 3.0)) as f32
    };
    normalized(distance.floor() as i32 - 2, (-2..=3).map(weight).collect())
}

fn gaussian(deviation: f32) -> Taps {
    let (deviation, reach) = (deviation.max(0.1), (3.0 * deviation).ceil() as i32);
    let weight = |k: i32| (-0.5 * (k as f32 / deviation).powi(2)).exp();
    normalized(-reach, (-reach..=reach).map(weight).collect())
}

fn normalized(first: i32, weights: Vec<f32>) -> Taps {
    let total: f32 = weights.iter().sum();
    (first, weights.into_iter().map(|weight| weight / total).collect())
}
