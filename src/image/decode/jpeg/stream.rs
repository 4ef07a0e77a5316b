//! The samples of a JPEG stream, and whether all of them are there.

use super::decoders::{self, JpegColors};
use super::markers::{END_OF_IMAGE, FrameHeader, Markers};
use crate::error::{Error, Result};
use crate::image::decode::{corrupt, cut_short, reserve};

/// Each block of 8 × 8 pixels takes a bit at the least.
const MOST_PIXELS_IN_A_BYTE: usize = 512;

/// Bytes of set bits that are put after the last scan. Decoders make up zeros for a scan that ends
/// early, but must fail on these, as no Huffman code is all ones (T.81 annex C). They outlast the
/// 1000 uncoded bits that libjpeg may write in a row.
const TRIPWIRE: usize = 256;

/// A JPEG stream that has a frame of a kind that is read, and a scan.
pub(in crate::image::decode) struct JpegStream<'a> {
    bytes: &'a [u8],
    pub(super) markers: Markers<'a>,
}

/// Interleaved samples of 8 bits.
pub(in crate::image::decode) struct Decoded {
    pub samples: Vec<u8>,
    pub channels: usize,
    pub is_damaged: bool,
}

impl<'a> JpegStream<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let markers = Markers::read(bytes);
        markers.data_start.ok_or_else(|| cut_short("JPEG"))?;
        check(&markers.frame)?;
        Ok(Self { bytes, markers })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> (usize, usize) {
        self.markers.frame.size
    }

    /// Whether a place in the stream lies no further on than the start of the coded data.
    pub fn is_in_header(&self, place: usize) -> bool {
        Some(place) <= self.markers.data_start
    }

    /// Decodes the stream. One that has its end marker is filled in where data is lost; one that
    /// has none must be whole.
    pub fn decode(&self, colors: JpegColors) -> Result<Decoded> {
        let (markers, pixels) = (&self.markers, self.size().0 * self.size().1);
        if pixels / MOST_PIXELS_IN_A_BYTE > self.bytes.len() {
            return Err(cut_short("JPEG"));
        }
        // The decoders hold up to twice the image again, and abort if they cannot.
        reserve(pixels.saturating_mul(3 * markers.frame.components.len()))?;
        let strictly = || decoders::decode(&self.with_tripwire(), markers, colors, true).ok();
        let (samples, is_damaged) = match markers.are_complete().then(strictly).flatten() {
            Some(samples) => (samples, false),
            None if markers.end.is_none() => return Err(cut_short("JPEG")),
            None => (decoders::decode(self.bytes, markers, colors, false)?, true),
        };
        Ok(Decoded { channels: samples.len() / pixels, samples, is_damaged })
    }

    /// The stream with the [`TRIPWIRE`], and then an end marker.
    fn with_tripwire(&self) -> Vec<u8> {
        let mut data = &self.bytes[..self.markers.end.unwrap_or(self.bytes.len())];
        while let [before @ .., 0xFF] = data {
            data = before;
        }
        [data, &[0xFF, 0].repeat(TRIPWIRE), &[0xFF, END_OF_IMAGE]].concat()
    }
}

/// Refuses a frame that the decoders would call corrupt, though it is only of another kind.
fn check(frame: &FrameHeader) -> Result<()> {
    const DJPEG: &str = "`djpeg -outfile out.pnm FILE`, from libjpeg-turbo 3 or later";
    const JPEG: &str = "`jpeg FILE out.pnm`, from libjpeg-tools";
    let (kind, command) = match (frame.process, frame.bits) {
        _ if frame.components.is_empty() => return Err(corrupt("JPEG", "it has no frame header")),
        _ if frame.size.0 * frame.size.1 == 0 => ("JPEG that states no size", JPEG),
        (0..=2, 8) => return Ok(()),
        (9 | 10, 8) => ("arithmetic-coded JPEG", "`jpegtran -copy all -outfile out.jpg FILE`"),
        (0..=2 | 9 | 10, 12) => ("12-bit JPEG", DJPEG),
        (0..=2 | 9 | 10, bits) => {
            return Err(corrupt("JPEG", format!("it has {bits}-bit samples")));
        }
        (3, _) => ("lossless JPEG", DJPEG),
        (11, _) => ("arithmetic-coded lossless JPEG", JPEG),
        _ => ("hierarchical JPEG", JPEG),
    };
    Err(Error::unsupported(format!("{kind} is not read; convert it with {command}")))
}
