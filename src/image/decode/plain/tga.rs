//! What a TGA file says of its alpha and of its pixels' shape (Truevision TGA 2.0).
//!
//! The `image` crate takes every fourth byte for alpha, and reads no extension area.

use crate::image::decode::directory::Resolution;
use crate::image::{Image, Pixels};

/// What ends a file that may have an extension area. Its offset stands eight bytes before.
const SIGNATURE: &[u8] = b"TRUEVISION-XFILE.\0";

/// Bytes in the extension area.
const EXTENSION: usize = 495;

/// The place in that area of a pixel's width and height, as two words.
const ASPECT: usize = 474;

/// The place in that area of the byte that says what the fourth channel holds: 0 nothing, 1 and 2
/// something else, 3 and 4 alpha.
const ATTRIBUTES: usize = 494;

/// The place in the header of the byte whose lower half counts the bits of alpha.
const DESCRIPTOR: usize = 17;

/// The mean step in levels from one pixel to the next, above which a channel is leftover memory and
/// no mask. Random bytes have 85, and a mask has this much if every fourth pixel is on an edge.
const NOISE_STEP: u64 = 64;

/// Amends a decoded image by what its file says.
pub(super) fn amend(image: &mut Image, bytes: &[u8]) {
    let extension = extension(bytes);
    if let Some(area) = extension {
        let word = |at: usize| f64::from(u16::from_le_bytes([area[at], area[at + 1]]));
        image.dpi = Resolution::new(word(ASPECT + 2), word(ASPECT), None).map(Resolution::dpi);
    }
    let Pixels::Rgba(data) = &mut image.pixels else { return };
    let pixels = data.as_chunks_mut().0;
    let has_alpha = match (extension.map(|area| area[ATTRIBUTES]), bytes[DESCRIPTOR] & 15) {
        (Some(1 | 2), _) => false,
        // Some programs write alpha and leave these fields at zero.
        (Some(0), _) | (None, 0) => is_mask(pixels),
        _ => true,
    };
    if !has_alpha {
        pixels.iter_mut().for_each(|pixel| pixel[3] = 255);
    }
}

fn extension(bytes: &[u8]) -> Option<&[u8; EXTENSION]> {
    let &[a, b, c, d, ..] = bytes.strip_suffix(SIGNATURE)?.last_chunk::<8>()?;
    let offset = u32::from_le_bytes([a, b, c, d]) as usize;
    bytes.get(offset..).filter(|_| offset > 0)?.first_chunk()
}

/// Whether the fourth channel shows a shape, being neither one level nor noise.
fn is_mask(pixels: &[[u8; 4]]) -> bool {
    let steps = pixels.windows(2).map(|pair| u64::from(pair[0][3].abs_diff(pair[1][3])));
    (1..NOISE_STEP * pixels.len() as u64).contains(&steps.sum())
}
