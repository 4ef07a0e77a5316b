//! TIFF: its pages, fax compression, and the meaning of its samples.
//!
//! The `tiff` crate unpacks the strips and tiles. It refuses palettes, so it is shown a file that
//! starts at the wanted page and calls palette indices grey.

use std::collections::HashSet;
use std::io::{Cursor, Read, Seek, SeekFrom};

use tiff::decoder::{Decoder, Limits};
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::directory::{ByteLayout, Directory};
use super::fax::{FaxDecoder, Framing};
use super::samples::{Samples, grey_ramp, indexed};
use super::{ReadOptions, corrupt, cut_short, reserve, zeroed};
use crate::error::{Error, Result};
use crate::image::{Bits, Image, Pixels};

/// Values of the tag PhotometricInterpretation.
const WHITE_IS_ZERO: u64 = 0;
const BLACK_IS_ZERO: u64 = 1;
const PALETTE: u64 = 3;

/// The tag whose lowest bit says that Group 3 rows may be coded against the row above.
const T4_OPTIONS: Tag = Tag::Unknown(292);

/// The offsets of the directories that are pages, and not thumbnails or masks.
pub(super) fn pages(file: &mut (impl Read + Seek)) -> Result<Vec<u64>> {
    let mut room = file.seek(SeekFrom::End(0))?;
    let (layout, first) = ByteLayout::read(file).ok_or_else(|| cut_short("TIFF"))?;
    let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), first);
    while offset != 0 && seen.insert(offset) {
        let Some(directory) = Directory::read(file, layout, offset) else {
            // The pages before it are whole; this one reports the fault in its turn.
            pages.push(offset);
            break;
        };
        room = (room.checked_sub(directory.length))
            .ok_or_else(|| corrupt("TIFF", "its directories overlap"))?;
        if directory.number(file, Tag::NewSubfileType).unwrap_or(0) & 0b101 == 0 {
            pages.push(offset);
        }
        offset = directory.next;
    }
    Ok(if pages.is_empty() { vec![first] } else { pages })
}

pub(super) fn decode(bytes: &mut [u8], offset: u64, options: &ReadOptions) -> Result<Image> {
    let file = &mut Cursor::new(&*bytes);
    let (layout, _) = ByteLayout::read(file).ok_or_else(|| cut_short("TIFF"))?;
    let directory = Directory::read(file, layout, offset).ok_or_else(|| cut_short("TIFF"))?;
    let mut number = |tag| directory.number(file, tag);
    let (Some(width), Some(height)) = (number(Tag::ImageWidth), number(Tag::ImageLength)) else {
        return Err(corrupt("TIFF", "it states no size"));
    };
    let size = options.admit(width, height)?;
    let chunk = match number(Tag::TileWidth).zip(number(Tag::TileLength)) {
        Some((width, height)) => ReadOptions::default().admit(width, height)?,
        None => (size.0, number(Tag::RowsPerStrip).unwrap_or(height).clamp(1, height) as usize),
    };
    let framing = match number(Tag::Compression) {
        Some(2) => Some(Framing::Huffman),
        Some(3) => Some(Framing::Group3 { mixed: number(T4_OPTIONS).unwrap_or(0) & 1 == 1 }),
        Some(4) => Some(Framing::Group4),
        _ => None,
    };
    let page = TiffPage {
        size,
        chunk,
        photometric: number(Tag::PhotometricInterpretation).unwrap_or(WHITE_IS_ZERO),
        reversed: number(Tag::FillOrder) == Some(2),
        premultiplied: number(Tag::ExtraSamples) == Some(1),
        directory,
    };
    let mut image = match framing {
        Some(framing) => page.decode_fax(bytes, framing)?,
        None => {
            layout.write(bytes, layout.offset_size, layout.offset_size, offset);
            page.decode_samples(bytes)?
        }
    };
    let exif = page.directory.exif(bytes);
    image.dpi = exif.dpi;
    Ok(image.upright(exif.orientation))
}

struct TiffPage {
    directory: Directory,
    size: (usize, usize),
    /// The size of a strip or tile.
    chunk: (usize, usize),
    photometric: u64,
    /// Whether the first bit of each byte is its lowest.
    reversed: bool,
    premultiplied: bool,
}

impl TiffPage {
    /// Where each strip or tile lies in the file.
    fn chunks(&self, bytes: &[u8]) -> Vec<std::ops::Range<usize>> {
        let either = |strips, tiles| {
            [strips, tiles].map(|tag| self.directory.numbers(bytes, tag)).concat().into_iter()
        };
        let lengths = either(Tag::StripByteCounts, Tag::TileByteCounts).chain([u64::MAX]);
        let within = |at: u64| at.min(bytes.len() as u64) as usize;
        (either(Tag::StripOffsets, Tag::TileOffsets).zip(lengths))
            .map(|(start, length)| within(start)..within(start.saturating_add(length)))
            .collect()
    }

    /// The colours of the values of a single sample of up to 8 bits.
    fn palette(&self, bytes: &[u8], bits: usize) -> Result<Vec<[u8; 4]>> {
        let (mut colors, map) = (grey_ramp(bits), self.directory.numbers(bytes, Tag::ColorMap));
        let count = colors.len();
        if self.photometric == WHITE_IS_ZERO {
            colors.reverse();
        } else if self.photometric == PALETTE {
            if map.len() < 3 * count {
                return Err(corrupt("TIFF", "its palette is missing or cut short"));
            }
            // Old programs write 8-bit colours where 16 are due.
            let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
            for (i, color) in colors.iter_mut().enumerate() {
                (0..3).for_each(|c| color[c] = (map[c * count + i] >> shift) as u8);
            }
        }
        Ok(colors)
    }

    fn decode_fax(&self, bytes: &[u8], framing: Framing) -> Result<Image> {
        let (width, height) = self.size;
        reserve(width.div_ceil(64) * 8 * height)?;
        let mut bits = Bits::new(width, height);
        let mut chunks = self.chunks(bytes).into_iter();
        for top in (0..height).step_by(self.chunk.1) {
            for left in (0..width).step_by(self.chunk.0) {
                let data = &bytes[chunks.next().ok_or_else(|| cut_short("TIFF"))?];
                let mut rows = FaxDecoder::new(data, self.reversed, framing, self.chunk.0);
                for y in top..height.min(top + self.chunk.1) {
                    let broken =
                        || corrupt("TIFF", format!("its fax coding breaks off in row {y}"));
                    for run in rows.next_row().ok_or_else(broken)?.chunks(2) {
                        let end = run.get(1).unwrap_or(&self.chunk.0);
                        bits.fill(y, left + run[0]..width.min(left + end));
                    }
                }
            }
        }
        let palette = self.palette(bytes, 1)?;
        Ok(Image::new(width, height, Pixels::Bilevel(bits, [palette[0], palette[1]])))
    }

    fn decode_samples(&self, bytes: &mut [u8]) -> Result<Image> {
        if matches!(self.photometric, WHITE_IS_ZERO | PALETTE) {
            self.directory.set(bytes, Tag::PhotometricInterpretation, BLACK_IS_ZERO);
        }
        if self.reversed {
            // Strips that overlap must not make the work quadratic.
            let (mut chunks, mut done) = (self.chunks(bytes), 0);
            chunks.sort_by_key(|chunk| chunk.start);
            for chunk in chunks {
                let fresh = chunk.start.max(done)..chunk.end.max(done);
                done = fresh.end;
                bytes[fresh].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            }
        }
        let mut limits = Limits::default();
        limits.intermediate_buffer_size = bytes.len();
        let mut decoder = Decoder::new(Cursor::new(&*bytes)).map_err(fault)?.with_limits(limits);
        let color = decoder.colortype().map_err(fault)?;
        let layout = decoder.image_buffer_layout().map_err(fault)?;
        let (bits, channels) = (usize::from(color.bit_depth()), usize::from(color.num_samples()));
        let readable = match color {
            ColorType::Gray(bits) => bits.is_power_of_two(),
            ColorType::Lab(_) => false,
            _ => matches!(bits, 8 | 16 | 32 | 64) && channels <= 5,
        };
        if !readable || self.photometric == PALETTE && bits > 8 {
            return Err(Error::unsupported(format!("TIFF samples of type {color:?} are not read")));
        }
        reserve(layout.complete_len.saturating_mul(if bits > 1 { 3 } else { 2 }))?;
        let mut data = zeroed(layout.complete_len)?;
        decoder.read_image_bytes(&mut data).map_err(fault)?;
        if channels == 1 && bits <= 8 {
            let rows = data.chunks_exact((self.size.0 * bits).div_ceil(8));
            return indexed(self.size, bits, rows, &self.palette(bytes, bits)?);
        }
        if layout.planes > 1 {
            data = interleave(&data, layout.planes, bits / 8);
        }
        let mut samples = widen(data, bits, layout.sample_format)?;
        let channels = match &mut samples {
            Samples::Bytes(values) => self.to_rgb(values, color, 255.0, |v| (v + 0.5) as u8),
            Samples::Words(values, _) => self.to_rgb(values, color, 65535.0, |v| (v + 0.5) as u16),
        };
        samples.into_image(self.size.0, self.size.1, channels)
    }

    /// Converts to grey or RGB with plain alpha, in place. Gives the number of channels left.
    fn to_rgb<T: Copy + Into<f32>>(
        &self,
        values: &mut Vec<T>,
        color: ColorType,
        full: f32,
        round: impl Fn(f32) -> T,
    ) -> usize {
        let stored = usize::from(color.num_samples());
        let (inks, ycc) = (
            matches!(color, ColorType::CMYK(_) | ColorType::CMYKA(_)),
            matches!(color, ColorType::YCbCr(_)),
        );
        let kept = match color {
            ColorType::Multiband { .. } => 2,
            _ => stored - usize::from(inks),
        };
        let negative = self.photometric == WHITE_IS_ZERO;
        if kept == stored && !(ycc || negative || self.premultiplied) {
            return kept;
        }
        let count = values.len() / stored;
        for i in 0..count {
            let mut p = [0.0; 5];
            (0..stored).for_each(|c| p[c] = values[i * stored + c].into());
            if inks {
                let [r, g, b] = [0, 1, 2].map(|c| (full - p[c]) * (full - p[3]) / full);
                p = [r, g, b, p[4], 0.0];
            } else if ycc {
                let (y, cb, cr) = (p[0], p[1] - (full + 1.0) / 2.0, p[2] - (full + 1.0) / 2.0);
                p = [y + 1.402 * cr, y - 0.344_136 * cb - 0.714_136 * cr, y + 1.772 * cb, 0.0, 0.0];
            } else if negative {
                p[0] = full - p[0];
            } else if self.premultiplied && kept % 2 == 0 {
                (0..kept - 1).for_each(|c| p[c] *= full / p[kept - 1].max(1.0));
            }
            (0..kept).for_each(|c| values[i * kept + c] = round(p[c]));
        }
        values.truncate(count * kept);
        kept
    }
}

fn interleave(data: &[u8], planes: usize, sample_size: usize) -> Vec<u8> {
    let plane = data.len() / planes;
    let starts = (0..plane).step_by(sample_size);
    let starts = starts.flat_map(|at| (0..planes).map(move |p| p * plane + at));
    starts.flat_map(|at| &data[at..at + sample_size]).copied().collect()
}

/// Brings samples of any type to 8 or 16 bits. Signed, wide and floating-point values are
/// spread over the range that they use, which takes in 0 and 1.
fn widen(data: Vec<u8>, bits: usize, format: SampleFormat) -> Result<Samples> {
    fn spread<const N: usize>(data: &[u8], read: impl Fn([u8; N]) -> f64) -> Samples {
        let values = || data.as_chunks().0.iter().map(|&bytes| read(bytes));
        let (low, high) = (values().filter(|value| value.is_finite()))
            .fold((0.0, 1.0), |(low, high), value| (value.min(low), value.max(high)));
        let words = values().map(|value| ((value - low) / (high - low) * 65535.0 + 0.5) as u16);
        Samples::Words(words.collect(), (low, high))
    }
    Ok(match (format, bits) {
        (SampleFormat::Uint, 8) => Samples::Bytes(data),
        (SampleFormat::Uint, 16) => Samples::words(&data, u16::from_ne_bytes),
        (SampleFormat::Uint, 32) => spread(&data, |bytes| u32::from_ne_bytes(bytes).into()),
        (SampleFormat::Int, 16) => spread(&data, |bytes| i16::from_ne_bytes(bytes).into()),
        (SampleFormat::Int, 32) => spread(&data, |bytes| i32::from_ne_bytes(bytes).into()),
        (SampleFormat::IEEEFP, 32) => spread(&data, |bytes| f32::from_ne_bytes(bytes).into()),
        (SampleFormat::IEEEFP, 64) => spread(&data, f64::from_ne_bytes),
        _ => {
            let cause = format!("TIFF samples of {bits} bits and type {format:?} are not read");
            return Err(Error::unsupported(cause));
        }
    })
}

fn fault(error: TiffError) -> Error {
    match error {
        TiffError::IoError(cause) if cause.kind() != std::io::ErrorKind::UnexpectedEof => {
            corrupt("TIFF", cause)
        }
        TiffError::IoError(_) | TiffError::LimitsExceeded => cut_short("TIFF"),
        TiffError::UnsupportedError(cause) => {
            Error::unsupported(format!("this kind of TIFF is not read: {cause}"))
        }
        TiffError::FormatError(cause) => corrupt("TIFF", cause),
        cause => corrupt("TIFF", cause),
    }
}
