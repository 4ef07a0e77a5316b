//! Undoes the compression of one strip or tile.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use weezl::{BitOrder, LzwStatus};

use super::format::{Photometric, PixelFormat, unsupported};
use crate::error::Result;
use crate::image::decode::directory::{Tag, Tags};
use crate::image::decode::fax::{Fax, Framing};
use crate::image::decode::jpeg::{JpegColors, JpegStream};
use crate::image::decode::{ReadOptions, corrupt, cut_short};

/// How much of a strip, tile or page could be read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Health {
    Whole,
    Damaged,
    Lost,
}

impl Health {
    /// That of two parts together.
    pub fn and(self, other: Self) -> Self {
        if self == other { self } else { Self::Damaged }
    }
}

/// A page's compression.
pub(super) enum Codec {
    None,
    /// With a byte of white pixels.
    Fax(Framing, u8),
    Lzw,
    /// With the start of a stream that has the tables, where the strips leave them out.
    Jpeg(Vec<u8>),
    Deflate,
    PackBits,
}

impl Codec {
    pub fn read(tags: &Tags, format: &PixelFormat) -> Result<Self> {
        let fax = |framing| match (format.bits * format.stored, format.photometric) {
            (1, Photometric::BlackIsZero) => Ok(Self::Fax(framing, 0xFF)),
            (1, _) => Ok(Self::Fax(framing, 0)),
            (bits, _) => Err(corrupt("TIFF", format!("it is a fax with {bits} bits a pixel"))),
        };
        let named = |name| Err(unsupported(format!("with {name} compression")));
        match tags.number(Tag::Compression).unwrap_or(1) {
            1 => Ok(Self::None),
            2 => fax(Framing::Huffman),
            3 => fax(Framing::Group3 { mixed: tags.number(Tag::T4Options).unwrap_or(0) & 1 == 1 }),
            4 => fax(Framing::Group4),
            5 => Ok(Self::Lzw),
            7 if format.bits != 8 => named(format!("{}-bit JPEG", format.bits)),
            7 if !format.is_planar && !matches!(format.stored, 1 | 3 | 4) => {
                named(format!("{}-channel JPEG", format.stored))
            }
            7 => {
                let mut tables = tags.numbers(Tag::JpegTables);
                tables.truncate(tables.len().saturating_sub(2));
                Ok(Self::Jpeg(tables.into_iter().map(|byte| byte as u8).collect()))
            }
            8 | 32946 => Ok(Self::Deflate),
            32773 => Ok(Self::PackBits),
            33003 | 33005 | 34712 => named("JPEG 2000".into()),
            34661 => named("JBIG".into()),
            34887 => named("LERC".into()),
            34925 => named("LZMA".into()),
            50000 => named("Zstandard".into()),
            50001 => named("WebP".into()),
            other => named(format!("type {other}")),
        }
    }

    /// Fills `out` with rows that are `width` pixels and `stride` bytes long.
    pub fn unpack(
        &self,
        data: &[u8],
        out: &mut [u8],
        width: usize,
        stride: usize,
    ) -> Result<Health> {
        let short = || cut_short("TIFF");
        match self {
            Self::None => out.copy_from_slice(data.get(..out.len()).ok_or_else(short)?),
            Self::Lzw => unpack_lzw(data, out)?,
            Self::PackBits => unpack_runs(data, out).ok_or_else(short)?,
            Self::Deflate => flate2::bufread::ZlibDecoder::new(data).read_exact(out).map_err(
                |cause| match cause.kind() {
                    ErrorKind::UnexpectedEof => short(),
                    _ => corrupt("TIFF", cause),
                },
            )?,
            Self::Jpeg(tables) => return unpack_jpeg(tables, data, out, width, stride),
            &Self::Fax(framing, paper) => {
                return Ok(match (Fax { bytes: data, framing, width }).unpack(out, paper) {
                    0 => Health::Whole,
                    lost if lost * stride < out.len() => Health::Damaged,
                    _ => Health::Lost,
                });
            }
        }
        Ok(Health::Whole)
    }
}

fn unpack_lzw(mut data: &[u8], mut out: &mut [u8]) -> Result<()> {
    // What follows the last pixel is not looked at: some encoders write no end code.
    let mut decoder = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
        .with_yield_on_full_buffer(true)
        .build();
    loop {
        let step = decoder.decode_bytes(data, out);
        (data, out) = (&data[step.consumed_in..], &mut out[step.consumed_out..]);
        match step.status {
            _ if out.is_empty() => return Ok(()),
            Ok(LzwStatus::Ok) => {}
            Ok(_) => return Err(cut_short("TIFF")),
            Err(cause) => return Err(corrupt("TIFF", cause)),
        }
    }
}

/// PackBits (TIFF 6.0 §9). `None` if the data runs out.
fn unpack_runs(mut data: &[u8], mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        let header = data.split_off_first()?.cast_signed();
        if header == i8::MIN {
            continue;
        }
        let run = out.split_off_mut(..out.len().min(usize::from(header.unsigned_abs()) + 1))?;
        match header {
            0.. => run.copy_from_slice(data.split_off(..run.len())?),
            _ => run.fill(*data.split_off_first()?),
        }
    }
    Some(())
}

fn unpack_jpeg(
    tables: &[u8],
    data: &[u8],
    out: &mut [u8],
    width: usize,
    stride: usize,
) -> Result<Health> {
    let bytes: Cow<[u8]> = match data {
        [_, _, rest @ ..] if !tables.is_empty() => [tables, rest].concat().into(),
        _ => data.into(),
    };
    let stream = JpegStream::new(&bytes)?;
    let unlike = || corrupt("TIFF", "its JPEG data is not of the size that it states");
    let (coded_width, coded_height) = stream.size();
    ReadOptions::default().admit(coded_width as u64, coded_height as u64)?;
    if coded_width != width {
        return Err(unlike());
    }
    let decoded = stream.decode(JpegColors::AsStored)?;
    let rows = decoded.samples.get(..out.len()).filter(|_| width * decoded.channels == stride);
    out.copy_from_slice(rows.ok_or_else(unlike)?);
    Ok(if decoded.is_damaged { Health::Damaged } else { Health::Whole })
}
