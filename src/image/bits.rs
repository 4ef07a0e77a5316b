//! A plane of one bit a pixel.

use super::bands::{BAND_ROWS, each_band, zip_onto};
use crate::numeric::lanes::vectorized;

/// Each byte's bits as eight bytes of 0 or 255, the lowest first.
const MASKS: [u64; 256] = {
    let (mut masks, mut byte) = ([0; 256], 1);
    while byte < 256 {
        masks[byte] = masks[byte / 2] << 8 | (255 * (byte as u64 & 1));
        byte += 1;
    }
    masks
};

/// Rows of 64-bit words. Pixel x is bit `x % 64` of word `x / 64`; bits past the width are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bits {
    width: usize,
    height: usize,
    words: Vec<u64>,
}

impl Bits {
    /// A plane with no bit set.
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, words: vec![0; width.div_ceil(64) * height] }
    }

    /// A plane with the bits set for which `set(x, y)` holds.
    pub fn from_fn(width: usize, height: usize, set: impl Fn(usize, usize) -> bool) -> Self {
        let mut bits = Self::new(width, height);
        for y in 0..height {
            crate::watch::check();
            for x in (0..width).filter(|&x| set(x, y)) {
                bits.set(x, y);
            }
        }
        bits
    }

    /// A plane from rows of bytes whose highest bit is the leftmost pixel, as files pack them.
    pub fn from_packed<'a>(
        width: usize,
        height: usize,
        rows: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        let mut bits = Self::new(width, height);
        vectorized(
            #[inline(always)]
            || {
                let word = |bytes: [u8; 8]| u64::from_be_bytes(bytes).reverse_bits();
                for (y, row) in rows.take(height).enumerate() {
                    let ((whole, rest), words) =
                        (row[..width.div_ceil(8)].as_chunks(), bits.row_mut(y));
                    words.iter_mut().zip(whole).for_each(|(to, &bytes)| *to = word(bytes));
                    if let Some(last) = words.get_mut(whole.len()) {
                        *last = word(std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
                    }
                }
            },
        );
        bits.clear_padding();
        bits
    }

    /// A plane with the bits set whose bytes, row by row, pass a test.
    pub fn from_bytes(
        width: usize,
        height: usize,
        bytes: &[u8],
        set: impl Fn(u8) -> bool + Sync,
    ) -> Self {
        Self::zip(
            width,
            height,
            [bytes],
            #[inline(always)]
            |[byte]| set(byte),
        )
    }

    /// As [`Self::from_bytes`], with a byte of each of several planes.
    pub(super) fn zip<const N: usize>(
        width: usize,
        height: usize,
        planes: [&[u8]; N],
        set: impl Fn([u8; N]) -> bool + Sync,
    ) -> Self {
        let mut bits = Self::new(width, height);
        let stride = bits.stride();
        each_band(
            &mut bits.words,
            [width, height],
            BAND_ROWS,
            #[inline(always)]
            |rows, band| {
                let (mut flags, mut bytes) = (vec![0; 64 * stride], vec![0; 8 * stride]);
                for (y, words) in rows.zip(band.chunks_exact_mut(stride.max(1))) {
                    zip_onto(
                        &mut flags[..width],
                        planes.map(|plane| &plane[y * width..]),
                        #[inline(always)]
                        |_, bytes| u8::from(set(bytes)),
                    );
                    Self::pack(&flags, &mut bytes, words);
                }
            },
        );
        bits
    }

    /// Packs flags of 0 or 1 into words, the first flag lowest, by way of a byte for each eight.
    #[inline(always)]
    pub fn pack(flags: &[u8], bytes: &mut [u8], words: &mut [u64]) {
        for (byte, &eight) in bytes.iter_mut().zip(flags.as_chunks().0) {
            let ones = u64::from_le_bytes(eight);
            let twos = ones | ones >> 7;
            let fours = twos | twos >> 14;
            *byte = (fours | fours >> 28) as u8;
        }
        for (word, &eight) in words.iter_mut().zip(bytes.as_chunks().0) {
            *word = u64::from_le_bytes(eight);
        }
    }

    /// Flips every pixel.
    pub fn invert(&mut self) {
        self.words.iter_mut().for_each(|word| *word = !*word);
        self.clear_padding();
    }

    /// The pixels that are set here or in a plane of this size.
    pub fn with(self, other: &Self) -> Self {
        self.merged(other, |own, other| own | other)
    }

    /// The pixels that are set both here and in a plane of this size.
    pub fn within(self, other: &Self) -> Self {
        self.merged(other, |own, other| own & other)
    }

    /// The pixels that are set here and not in a plane of this size.
    pub fn without(self, other: &Self) -> Self {
        self.merged(other, |own, other| own & !other)
    }

    fn merged(mut self, other: &Self, word: impl Fn(u64, u64) -> u64) -> Self {
        self.words.iter_mut().zip(&other.words).for_each(|(own, &other)| *own = word(*own, other));
        self
    }

    /// Whether no pixel is set.
    pub fn is_blank(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// The number of set pixels.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The plane with every pixel flipped.
    pub fn inverse(mut self) -> Self {
        self.invert();
        self
    }

    /// Writes 255 for each set pixel of a row.
    #[inline]
    pub fn paint(&self, y: usize, row: &mut [u8]) {
        self.blend(y, row, |own, mask| own | mask);
    }

    /// Writes `rest` for each clear pixel of a row.
    #[inline]
    pub fn keep(&self, y: usize, row: &mut [u8], rest: u8) {
        self.blend(y, row, |own, mask| own & mask | u64::from_le_bytes([rest; 8]) & !mask);
    }

    /// Replaces eight bytes of a row at a time, by their own value and their bits' mask.
    #[inline(always)]
    fn blend(&self, y: usize, row: &mut [u8], eight: impl Fn(u64, u64) -> u64) {
        let blend = |bytes: &mut [u8; 64], word: u64| {
            let eights = bytes.as_chunks_mut().0.iter_mut();
            let put =
                |to: &mut [u8; 8], mask| *to = eight(u64::from_le_bytes(*to), mask).to_le_bytes();
            match word {
                0 | u64::MAX => eights.for_each(|to| put(to, word)),
                _ => eights
                    .zip(word.to_le_bytes())
                    .for_each(|(to, byte)| put(to, MASKS[byte as usize])),
            }
        };
        let (words, (whole, rest)) = (self.row(y), row[..self.width].as_chunks_mut());
        whole.iter_mut().zip(words).for_each(|(bytes, &word)| blend(bytes, word));
        if let Some(&word) = words.get(whole.len()) {
            let mut last = [0; 64];
            last[..rest.len()].copy_from_slice(rest);
            blend(&mut last, word);
            rest.copy_from_slice(&last[..rest.len()]);
        }
    }

    /// Sets a run of pixels in one row.
    #[inline]
    pub fn fill(&mut self, y: usize, run: std::ops::Range<usize>) {
        let row = self.row_mut(y);
        let mut x = run.start;
        while x < run.end {
            let count = (64 - x % 64).min(run.end - x);
            row[x / 64] |= u64::MAX >> (64 - count) << (x % 64);
            x += count;
        }
    }

    /// The runs of set pixels in one row, from left to right.
    #[inline]
    pub fn runs(&self, y: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
        let (row, mut next, mut changes, mut carry) = (self.row(y), 0, 0u64, 0);
        let mut change = move || {
            while changes == 0 {
                let word = *row.get(next)?;
                (changes, carry, next) = (word ^ (word << 1 | carry), word >> 63, next + 1);
            }
            let x = 64 * (next - 1) + changes.trailing_zeros() as usize;
            changes &= changes - 1;
            Some(x)
        };
        std::iter::from_fn(move || Some(change()?..change().unwrap_or(self.width)))
    }

    pub(super) fn clear_padding(&mut self) {
        let (stride, used) = (self.stride(), self.width % 64);
        if used > 0 {
            self.words.chunks_exact_mut(stride).for_each(|row| row[stride - 1] &= (1 << used) - 1);
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// Whether a pixel is set. Nothing outside the plane is.
    #[inline]
    pub fn get(&self, x: i32, y: i32) -> bool {
        let (x, y) = (x as usize, y as usize);
        x < self.width
            && y < self.height
            && self.words[y * self.stride() + x / 64] >> (x % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, x: usize, y: usize) {
        self.row_mut(y)[x / 64] |= 1 << (x % 64);
    }

    #[inline]
    pub fn row(&self, y: usize) -> &[u64] {
        &self.words[y * self.stride()..][..self.stride()]
    }

    #[inline]
    pub fn row_mut(&mut self, y: usize) -> &mut [u64] {
        let stride = self.stride();
        &mut self.words[y * stride..][..stride]
    }

    #[inline]
    fn stride(&self) -> usize {
        self.width.div_ceil(64)
    }
}
