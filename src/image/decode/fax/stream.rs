//! The bits and codes of fax data.

use std::convert::Infallible;

use fax::BitReader;
use fax::maps::{black, white};

/// The zeros that start an end-of-line code. No other codes in a row make so many.
const EOL_ZEROS: u8 = 11;

/// Bits, the highest of each byte first.
pub(super) struct BitStream<'a> {
    pub bytes: &'a [u8],
    /// In bits.
    pub at: usize,
}

impl BitStream<'_> {
    pub fn bit(&mut self) -> Option<u16> {
        let bit = self.peek(1)?;
        self.at += 1;
        Some(bit)
    }

    /// Codes for multiples of 64, then one for the rest.
    pub fn run(&mut self, is_black: bool) -> Option<usize> {
        let mut length = 0;
        loop {
            let part = if is_black { black::decode(self) } else { white::decode(self) }?;
            length += usize::from(part);
            if part < 64 {
                return Some(length);
            }
        }
    }

    /// Whether an end-of-line code comes next, or the end of the data.
    pub fn is_at_eol(&self) -> bool {
        self.peek(EOL_ZEROS).is_none_or(|bits| bits == 0)
    }

    /// Passes the end-of-line code that comes next, with its fill. `None` if the data ends first.
    pub fn pass_eol(&mut self) -> Option<()> {
        while self.bit()? == 0 {}
        Some(())
    }
}

impl BitReader for BitStream<'_> {
    type Error = Infallible;

    fn peek(&self, bits: u8) -> Option<u16> {
        let rest = self.bytes.get(self.at / 8..).filter(|rest| !rest.is_empty())?;
        let padded = || std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
        let word = u32::from_be_bytes(rest.first_chunk().copied().unwrap_or_else(padded));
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
