//! Turns a decompressed row into samples in this machine's byte order.

use super::codec::Codec;
use super::format::{Number, PixelFormat, unsupported};
use crate::error::Result;
use crate::image::decode::directory::{Tag, Tags};

/// What was done to the samples before they were compressed.
#[derive(Clone, Copy)]
enum Kind {
    None,
    /// Each is stored as its difference from the pixel before (TIFF 6.0 §14).
    Horizontal,
    /// The highest bytes of a row come first, and each byte is stored as such a difference
    /// (Adobe's TIFF Technical Note 3).
    FloatingPoint,
}

/// A page's predictor and byte order.
pub(super) struct Predictor {
    kind: Kind,
    /// Bytes in a sample, or 1 if samples do not fill whole bytes.
    size: usize,
    is_swapped: bool,
}

impl Predictor {
    pub fn read(tags: &Tags, format: &PixelFormat, codec: &Codec) -> Result<Self> {
        let (bits, is_whole) = (format.bits, format.bits.is_multiple_of(8));
        let kind = match tags.number(Tag::Predictor) {
            _ if matches!(codec, Codec::None | Codec::Fax(..) | Codec::Jpeg(_)) => Kind::None,
            None | Some(1) => Kind::None,
            Some(2) if is_whole => Kind::Horizontal,
            Some(3) if format.number == Number::Float => Kind::FloatingPoint,
            Some(other) => {
                return Err(unsupported(format!("with predictor {other} on {bits}-bit samples")));
            }
        };
        let is_swapped = tags.is_big_endian() != cfg!(target_endian = "big");
        Ok(Self { kind, size: if is_whole { bits / 8 } else { 1 }, is_swapped })
    }

    /// Restores a row of pixels that have so many samples each.
    pub fn undo(&self, row: &mut [u8], samples: usize) {
        if let Kind::FloatingPoint = self.kind {
            accumulate::<1>(row, samples);
            let (planes, count) = (row.to_vec(), row.len() / self.size);
            for (i, sample) in row.chunks_exact_mut(self.size).enumerate() {
                sample.iter_mut().enumerate().for_each(|(k, byte)| *byte = planes[k * count + i]);
                if cfg!(target_endian = "little") {
                    sample.reverse();
                }
            }
            return;
        }
        match self.size {
            1 => self.undo_whole::<1>(row, samples),
            2 => self.undo_whole::<2>(row, samples),
            4 => self.undo_whole::<4>(row, samples),
            _ => self.undo_whole::<8>(row, samples),
        }
    }

    fn undo_whole<const N: usize>(&self, row: &mut [u8], samples: usize) {
        if self.is_swapped {
            row.as_chunks_mut::<N>().0.iter_mut().for_each(|sample| sample.reverse());
        }
        if let Kind::Horizontal = self.kind {
            accumulate::<N>(row, samples);
        }
    }
}

/// Adds to each integer of `N` bytes the one that stands `distance` before it.
fn accumulate<const N: usize>(row: &mut [u8], distance: usize) {
    let low = if cfg!(target_endian = "little") { 0..N } else { 8 - N..8 };
    let values = row.as_chunks_mut::<N>().0;
    for channel in 0..distance {
        let mut sum = 0u64;
        for value in values[channel..].iter_mut().step_by(distance) {
            let mut wide = [0; 8];
            wide[low.clone()].copy_from_slice(value);
            sum = sum.wrapping_add(u64::from_ne_bytes(wide));
            value.copy_from_slice(&sum.to_ne_bytes()[low.clone()]);
        }
    }
}
