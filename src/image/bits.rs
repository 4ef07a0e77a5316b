//! A plane of one bit a pixel.

use crate::numeric::lanes::in_turn;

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
        for (y, row) in rows.take(height).enumerate() {
            let (whole, rest) = row[..width.div_ceil(8)].as_chunks();
            let last = std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
            for (word, &bytes) in bits.row_mut(y).iter_mut().zip(whole.iter().chain([&last])) {
                *word = u64::from_be_bytes(bytes).reverse_bits();
            }
        }
        bits.clear_padding();
        bits
    }

    /// A plane with the bits set whose bytes, row by row, pass a test.
    #[inline(always)]
    pub fn from_bytes(width: usize, height: usize, bytes: &[u8], set: impl Fn(u8) -> bool) -> Self {
        let mut bits = Self::new(width, height);
        for (y, row) in bytes.chunks_exact(width.max(1)).enumerate() {
            let ((whole, rest), words) = (row.as_chunks::<64>(), bits.row_mut(y));
            let mut last = [0; 64];
            last[..rest.len()].copy_from_slice(rest);
            for i in in_turn(words.len()) {
                let (bytes, mut flags) = (whole.get(i).unwrap_or(&last), [0; 64]);
                for k in 0..64 {
                    flags[k] = u8::from(set(bytes[k]));
                }
                words[i] = Self::word(&flags);
            }
        }
        bits.clear_padding();
        bits
    }

    /// Packs 64 flags of 0 or 1 into a word, the first flag lowest.
    #[inline(always)]
    pub fn word(flags: &[u8; 64]) -> u64 {
        let (eights, mut word) = (flags.as_chunks::<8>().0, [0; 8]);
        for (byte, &eight) in word.iter_mut().zip(eights) {
            // The product gathers the low bits of eight bytes in its top byte.
            *byte = (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        }
        u64::from_le_bytes(word)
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

    /// The number of set pixels.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The plane with every pixel flipped.
    pub fn inverse(mut self) -> Self {
        self.invert();
        self
    }

    /// The pixels within `radius` of a set one, along x and y.
    pub fn dilated(&self, radius: usize) -> Self {
        let mut wide = Self::new(self.width, self.height);
        for y in 0..self.height {
            for run in self.runs(y) {
                wide.fill(y, run.start.saturating_sub(radius)..self.width.min(run.end + radius));
            }
        }
        let mut all = wide.clone();
        for shift in (1..=radius.min(self.height)).map(|rows| rows * self.stride()) {
            all.words.iter_mut().zip(&wide.words[shift..]).for_each(|(to, from)| *to |= from);
            all.words[shift..].iter_mut().zip(&wide.words).for_each(|(to, from)| *to |= from);
        }
        all
    }

    /// The pixels that have no clear one within `radius`, along x and y.
    pub fn eroded(self, radius: usize) -> Self {
        self.inverse().dilated(radius).inverse()
    }

    /// Writes 255 for each set pixel of a row.
    pub fn paint(&self, y: usize, row: &mut [u8]) {
        self.runs(y).for_each(|run| row[run].fill(255));
    }

    /// Sets a run of pixels in one row.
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
    pub fn runs(&self, y: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut carry = 0;
        let mut changes = self.row(y).iter().enumerate().flat_map(move |(i, &word)| {
            let mut changes = word ^ (word << 1 | carry);
            carry = word >> 63;
            std::iter::from_fn(move || {
                let x = (changes != 0).then(|| 64 * i + changes.trailing_zeros() as usize)?;
                changes &= changes - 1;
                Some(x)
            })
        });
        std::iter::from_fn(move || Some(changes.next()?..changes.next().unwrap_or(self.width)))
    }

    fn clear_padding(&mut self) {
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
