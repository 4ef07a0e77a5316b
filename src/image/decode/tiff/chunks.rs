//! Puts a page together from its strips or tiles.

use std::borrow::Cow;

use rayon::prelude::*;

use super::codec::{Codec, Health};
use super::format::{Photometric, PixelFormat, unsupported};
use super::predictor::Predictor;
use crate::error::Result;
use crate::image::decode::directory::{Tag, Tags};
use crate::image::decode::{corrupt, cut_short, zeroed};
use crate::watch;

/// Pixels that tiles may have beyond the page's side: tiles 4096 wide down a page 65,536 high.
/// They are unpacked too, so a small page could otherwise cost any amount of work.
const MOST_OVERHANG: usize = 1 << 28;

/// How many times a chunk may be longer than both its pixels and its share of the file. No coding
/// grows so much, and chunks that all claim the whole file would make the work quadratic.
const MOST_GROWTH: usize = 16;

/// The samples of one channel, or of all interleaved, in rows that each start on a byte.
pub(super) struct SamplePlane {
    pub data: Vec<u8>,
    /// Bytes in a row.
    pub stride: usize,
}

/// The strips or tiles of a page.
pub(super) struct Chunks<'a> {
    bytes: &'a [u8],
    offsets: Vec<u64>,
    lengths: Vec<u64>,
    codec: Codec,
    predictor: Predictor,
    /// Whether the first bit of each byte is its lowest.
    is_reversed: bool,
    page: (usize, usize),
    size: (usize, usize),
    /// Samples to a pixel in a chunk: 1 if each channel has chunks of its own.
    samples: usize,
    bits: usize,
}

impl<'a> Chunks<'a> {
    pub fn read(tags: &Tags<'a>, page: (usize, usize), format: &PixelFormat) -> Result<Self> {
        let codec = Codec::read(tags, format)?;
        let is_jpeg = matches!(codec, Codec::Jpeg(_));
        let samples = if format.is_planar { 1 } else { format.stored };
        if format.photometric == Photometric::YCbCr
            && tags.numbers(Tag::YCbCrSubSampling) != [1, 1]
            && (format.is_planar || !is_jpeg)
        {
            return Err(unsupported("with subsampled colour"));
        }
        let side = |tag| tags.number(tag).map(|side| usize::try_from(side).unwrap_or(usize::MAX));
        let (width, height) = match side(Tag::TileWidth).zip(side(Tag::TileLength)) {
            Some(tile) => tile,
            None => (page.0, side(Tag::RowsPerStrip).unwrap_or(page.1).max(1)),
        };
        let is_aligned = width >= page.0 || (width * samples * format.bits).is_multiple_of(8);
        let overhang = width.saturating_sub(page.0).saturating_mul(page.1);
        if width == 0 || height == 0 || overhang > MOST_OVERHANG || !is_aligned {
            return Err(corrupt("TIFF", format!("its tiles cannot be {width} x {height} pixels")));
        }
        let either = |strips, tiles| [strips, tiles].map(|tag| tags.numbers(tag)).concat();
        Ok(Self {
            bytes: tags.bytes,
            offsets: either(Tag::StripOffsets, Tag::TileOffsets),
            lengths: either(Tag::StripByteCounts, Tag::TileByteCounts),
            predictor: Predictor::read(tags, format, &codec)?,
            codec,
            is_reversed: tags.number(Tag::FillOrder) == Some(2) && !is_jpeg,
            page,
            size: (width, height.min(page.1)),
            samples,
            bits: format.bits,
        })
    }

    /// Bytes in a row of so many pixels.
    fn stride(&self, width: usize) -> usize {
        (width * self.samples * self.bits).div_ceil(8)
    }

    /// Unpacks the only layer, or that of one channel.
    pub fn layer(&self, index: usize) -> Result<(SamplePlane, Health)> {
        let (across, down) = (self.page.0.div_ceil(self.size.0), self.page.1.div_ceil(self.size.1));
        if (index + 1).saturating_mul(across * down) > self.offsets.len() {
            return Err(cut_short("TIFF"));
        }
        let stride = self.stride(self.page.0);
        let mut data = zeroed(stride.saturating_mul(self.page.1))?;
        let bands: Vec<_> = (data.par_chunks_mut(stride * self.size.1).enumerate())
            .map(|(band, out)| self.band((index * down + band) * across, out))
            .collect();
        // Taken in order, so that the fault that is named does not depend on the threads.
        let health = bands.into_iter().reduce(|above, below| Ok(above?.and(below?)));
        Ok((SamplePlane { data, stride }, health.unwrap_or(Ok(Health::Whole))?))
    }

    /// Unpacks a strip, or a row of tiles, that starts with the given chunk.
    fn band(&self, first: usize, out: &mut [u8]) -> Result<Health> {
        watch::check();
        let (stride, tile_stride) = (self.stride(self.page.0), self.stride(self.size.0));
        if tile_stride == stride {
            return self.unpack(first, out);
        }
        let (mut tile, mut health) = (zeroed(out.len() / stride * tile_stride)?, None);
        for (index, left) in (first..).zip((0..stride).step_by(tile_stride)) {
            let own = self.unpack(index, &mut tile)?;
            health = Some(own.and(health.unwrap_or(own)));
            let shown = tile_stride.min(stride - left);
            for (to, from) in out.chunks_exact_mut(stride).zip(tile.chunks_exact(tile_stride)) {
                to[left..][..shown].copy_from_slice(&from[..shown]);
            }
        }
        Ok(health.unwrap_or(Health::Whole))
    }

    fn unpack(&self, index: usize, out: &mut [u8]) -> Result<Health> {
        let start = usize::try_from(self.offsets[index]).unwrap_or(usize::MAX);
        let rest = self.bytes.get(start..).ok_or_else(|| cut_short("TIFF"))?;
        let stated = self.lengths.get(index).copied();
        let length = match (&self.codec, stated) {
            // Writers get the length wrong where readers do not need it.
            (Codec::None, Some(1..)) => out.len() as u64,
            (Codec::Deflate, Some(1..)) | (_, None) => u64::MAX,
            (_, Some(length)) => length,
        };
        let most = MOST_GROWTH.saturating_mul(out.len() + self.bytes.len() / self.offsets.len());
        let mut data = Cow::from(&rest[..length.min(most.min(rest.len()) as u64) as usize]);
        if self.is_reversed {
            data.to_mut().iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        let stride = self.stride(self.size.0);
        let health = self.codec.unpack(&data, out, self.size.0, stride)?;
        if health != Health::Whole && stated > Some(rest.len() as u64) {
            return Err(cut_short("TIFF"));
        }
        out.chunks_exact_mut(stride).for_each(|row| self.predictor.undo(row, self.samples));
        Ok(health)
    }
}
