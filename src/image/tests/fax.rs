//! Faxes with noise, and with runs of no length.

use super::{SIZE, TiffFile, fixture, pixels, read};
use crate::image::{BLACK, Image, WHITE};
use crate::warning::Warning;

/// The coded data of a fixture, which lies between its header and its directory.
fn strip(file: &[u8]) -> std::ops::Range<usize> {
    8..u32::from_le_bytes(file[4..8].try_into().unwrap()) as usize
}

/// A Group 4 page of 8 × 3 pixels, from the codes in the tables of T.4.
fn group4(codes: &str) -> Image {
    let bits: Vec<_> = codes.bytes().filter(|&bit| bit != b' ').map(|bit| bit - b'0').collect();
    let byte = |bits: &[u8]| bits.iter().zip((0..8).rev()).map(|(bit, place)| bit << place).sum();
    let data: Vec<u8> = bits.chunks(8).map(byte).chain([0, 0x10, 1]).collect();
    read(&TiffFile::single((8, 3), &data, &[(259, &[4])]))
}

#[test]
fn one_wrong_bit_spoils_a_few_rows_and_moves_no_other() {
    // A broken end-of-line code takes two lines, and the line that is coded against the second.
    for (name, most) in [("fax-1d.tif", 2), ("fax-2d.tif", 3), ("fax-huffman.tif", 2)] {
        let file = fixture(name);
        let (whole, mut far_off) = (pixels(&read(&file)), 0);
        let bits = 8 * strip(&file).start..8 * strip(&file).end;
        for bit in bits.clone() {
            let mut noisy = file.clone();
            noisy[bit / 8] ^= 0x80 >> (bit % 8);
            let own = pixels(&read(&noisy));
            let rows = own.chunks(SIZE.0).zip(whole.chunks(SIZE.0));
            far_off += usize::from(rows.filter(|(own, whole)| own != whole).count() > most);
        }
        // Noise may also turn one line into two good ones, and nothing then tells which it was.
        assert!(far_off * 50 < bits.len(), "{name}: {far_off} of {}", bits.len());
    }
}

#[test]
fn a_mended_fax_says_so_and_keeps_the_rows_above() {
    for name in ["fax-1d.tif", "fax-2d.tif", "fax-huffman.tif", "fax-group4.tif"] {
        let mut file = fixture(name);
        let (whole, middle) = (read(&file), strip(&file).end / 2);
        file[middle..middle + 4].copy_from_slice(&[0, 0x80, 0x40, 0x20]);
        let mended = read(&file);
        assert_eq!((&whole.warnings[..], &mended.warnings[..]), (&[][..], &[Warning::Damaged][..]));
        assert_eq!(pixels(&mended)[..10 * SIZE.0], pixels(&whole)[..10 * SIZE.0], "{name}");
    }
}

#[test]
fn runs_of_no_length_are_read_whether_or_not_the_next_row_refers_to_them() {
    // White 0, black 0; white 2, black 3; the rest.
    let first = "001 00110101 0000110111  001 0111 10  1";
    let bar = [WHITE, WHITE, BLACK, BLACK, BLACK, WHITE, WHITE, WHITE].repeat(3);
    for second in ["0001 111", "0001 001 0111 10 1", "111"] {
        let image = group4(&format!("{first} {second} 111"));
        assert_eq!((pixels(&image), image.warnings), (bar.clone(), vec![]), "{second}");
    }
}
