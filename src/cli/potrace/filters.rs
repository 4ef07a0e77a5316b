//! The filters that pack a page of PostScript or PDF.

use std::io::Write;

use flate2::write::ZlibEncoder;
use weezl::BitOrder;
use weezl::encode::Encoder;

use crate::error::Result;

/// Groups of five characters in a line of ASCII85. Structured PostScript allows 255 characters.
const GROUPS_IN_A_LINE: usize = 15;

/// How a page is packed. PDF has Flate for both levels.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Packing {
    Clear,
    /// LZW, which PostScript Level 2 unpacks.
    Level2,
    /// Flate, which needs Level 3.
    Level3,
}

pub(super) fn deflated(text: &str) -> Result<Vec<u8>> {
    let mut packer = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(text.as_bytes())?;
    Ok(packer.finish()?)
}

/// PostScript that does what `program` does.
pub(super) fn packed(program: String, packing: Packing) -> Result<String> {
    let (filter, bytes) = match packing {
        Packing::Clear => return Ok(program),
        Packing::Level2 => {
            // TIFF's LZW is PostScript's.
            let mut bytes = Vec::new();
            let mut packer = Encoder::with_tiff_size_switch(BitOrder::Msb, 8);
            packer.into_stream(&mut bytes).encode_all(program.as_bytes()).status?;
            ("LZWDecode", bytes)
        }
        Packing::Level3 => ("FlateDecode", deflated(&program)?),
    };
    // The inner filter may stop short of the end mark, so the outer one is read to its end.
    Ok(format!(
        "{{currentfile /ASCII85Decode filter dup /{filter} filter cvx exec flushfile}} exec\n{}",
        ascii85(&bytes)
    ))
}

fn ascii85(bytes: &[u8]) -> String {
    let mut out = String::new();
    for line in bytes.chunks(4 * GROUPS_IN_A_LINE) {
        // A line that started with % would pass for a comment.
        out.push_str(if out.is_empty() { " " } else { "\n " });
        for group in line.chunks(4) {
            let word = u32::from_be_bytes(std::array::from_fn(|i| *group.get(i).unwrap_or(&0)));
            let digits = (0..5).rev().map(|place| (word / 85u32.pow(place) % 85) as u8);
            out.extend(digits.take(group.len() + 1).map(|digit| char::from(b'!' + digit)));
        }
    }
    out + "~>\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn four_bytes_are_five_digits_in_base_85_and_fewer_are_one_more_than_their_count() {
        assert_eq!(super::ascii85(&[0, 0, 0, 86, 255, 255, 255, 255, 0]), " !!!\"\"s8W-!!!~>\n");
    }
}
