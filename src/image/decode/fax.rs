//! The rows of CCITT Group 3 and Group 4 data (ITU-T T.4 and T.6), as runs.
//!
//! The code tables are the `fax` crate's. Its own decoders stop at 65535 pixels and lack two of
//! the four framings that TIFF allows.

use std::convert::Infallible;

use fax::BitReader;
use fax::maps::{EDFB_HALF, Mode, black, mode, white};

/// How rows are set apart and coded.
#[derive(Clone, Copy)]
pub(super) enum Framing {
    /// Run lengths, each row starting on a byte.
    Huffman,
    /// An end-of-line code before each row, and if `mixed` a bit that says how it is coded.
    Group3 { mixed: bool },
    /// Each row as changes to the one above.
    Group4,
}

/// Decodes the rows of one strip or tile.
pub(super) struct FaxDecoder<'a> {
    stream: Stream<'a>,
    framing: Framing,
    width: usize,
    above: Vec<usize>,
    changes: Vec<usize>,
}

impl<'a> FaxDecoder<'a> {
    /// `reversed` says that each byte's first bit is its lowest.
    pub fn new(bytes: &'a [u8], reversed: bool, framing: Framing, width: usize) -> Self {
        let stream = Stream { bytes, reversed, at: 0 };
        Self { stream, framing, width, above: Vec::new(), changes: Vec::new() }
    }

    /// The places in the next row where the colour changes, the first one to black.
    /// `None` if the data is corrupt or has run out.
    pub fn next_row(&mut self) -> Option<&[usize]> {
        std::mem::swap(&mut self.above, &mut self.changes);
        self.changes.clear();
        match self.framing {
            Framing::Huffman => {
                self.stream.at = self.stream.at.next_multiple_of(8);
                self.read_runs()?;
            }
            Framing::Group3 { mixed } => {
                if self.stream.peek(11)? == 0 {
                    while self.stream.bit()? == 0 {}
                }
                if mixed && self.stream.bit()? == 0 {
                    self.read_differences()?;
                } else {
                    self.read_runs()?;
                }
            }
            Framing::Group4 => self.read_differences()?,
        }
        Some(&self.changes)
    }

    fn read_runs(&mut self) -> Option<()> {
        let (mut x, mut is_black) = (0, false);
        while x < self.width {
            x += self.stream.run(is_black)?;
            self.change_at(x);
            is_black = !is_black;
        }
        Some(())
    }

    /// T.4 §4.2.1.3, with its names: a0 is the place reached, and b1 the next change above it
    /// to the other colour.
    fn read_differences(&mut self) -> Option<()> {
        let (mut a0, mut is_black, mut next) = (None, false, 0);
        while a0 < Some(self.width) {
            while self.above.get(next).is_some_and(|&x| Some(x) <= a0) {
                next += 1;
            }
            let b = next + usize::from((next % 2 == 1) != is_black);
            let [b1, b2] = [b, b + 1].map(|i| self.above.get(i).copied().unwrap_or(self.width));
            let start = a0.unwrap_or(0);
            a0 = Some(match mode::decode(&mut self.stream)? {
                Mode::Pass => b2,
                Mode::Vertical(shift) => {
                    let a1 = b1.checked_add_signed(shift.into()).filter(|&a1| a1 >= start)?;
                    self.change_at(a1);
                    is_black = !is_black;
                    a1
                }
                Mode::Horizontal => {
                    let a1 = start + self.stream.run(is_black)?;
                    let a2 = a1 + self.stream.run(!is_black)?;
                    self.change_at(a1);
                    self.change_at(a2);
                    a2
                }
                // Some encoders end the block early and leave the rest white.
                Mode::EOF if a0.is_none() => {
                    self.stream.at -= usize::from(EDFB_HALF.len);
                    self.width
                }
                Mode::EOF | Mode::Extension => return None,
            });
        }
        Some(())
    }

    fn change_at(&mut self, x: usize) {
        if self.changes.last() == Some(&x) {
            self.changes.pop();
        } else if x < self.width {
            self.changes.push(x);
        }
    }
}

struct Stream<'a> {
    bytes: &'a [u8],
    reversed: bool,
    /// In bits.
    at: usize,
}

impl Stream<'_> {
    fn bit(&mut self) -> Option<u16> {
        let bit = self.peek(1);
        self.at += 1;
        bit
    }

    /// Codes for multiples of 64, then one for the rest.
    fn run(&mut self, is_black: bool) -> Option<usize> {
        let mut length = 0;
        loop {
            let part = if is_black { black::decode(self) } else { white::decode(self) }?;
            length += usize::from(part);
            if part < 64 {
                return Some(length);
            }
        }
    }
}

impl BitReader for Stream<'_> {
    type Error = Infallible;

    fn peek(&self, bits: u8) -> Option<u16> {
        let rest = self.bytes.get(self.at / 8..).filter(|rest| !rest.is_empty())?;
        let bytes = std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
        let word = match self.reversed {
            true => u32::from_le_bytes(bytes).reverse_bits(),
            false => u32::from_be_bytes(bytes),
        };
        Some((u64::from(word << (self.at % 8)) >> (32 - bits)) as u16)
    }

    fn consume(&mut self, bits: u8) -> Result<(), Infallible> {
        self.at += usize::from(bits);
        Ok(())
    }

    fn bits_to_byte_boundary(&self) -> u8 {
        (self.at.next_multiple_of(8) - self.at) as u8
    }
}
