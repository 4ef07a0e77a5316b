//! Small fonts in the binary formats. In each, `F` is [`FLAG`] with one row below the baseline.

use super::{AsciiRows, FLAG};

/// Appends numbers, each given as its size in bytes and its value.
pub fn put(data: &mut Vec<u8>, big_endian: bool, fields: &[(usize, i64)]) {
    for &(size, value) in fields {
        let mut bytes = value.to_le_bytes()[..size].to_vec();
        if big_endian {
            bytes.reverse();
        }
        data.extend(bytes);
    }
}

pub fn be(fields: &[(usize, i64)]) -> Vec<u8> {
    let mut data = Vec::new();
    put(&mut data, true, fields);
    data
}

pub fn le(fields: &[(usize, i64)]) -> Vec<u8> {
    let mut data = Vec::new();
    put(&mut data, false, fields);
    data
}

/// The rows' bits, highest first, with a row every `pitch` bits.
pub fn bits(rows: AsciiRows, pitch: usize) -> Vec<u8> {
    let mut data = vec![0; (rows.len() * pitch).div_ceil(8)];
    for (y, row) in rows.iter().enumerate() {
        for bit in row.match_indices('#').map(|(x, _)| y * pitch + x) {
            data[bit / 8] |= 0x80 >> (bit % 8);
        }
    }
    data
}

pub fn png(width: usize, height: usize, color: impl Fn(usize, usize) -> [u8; 4]) -> Vec<u8> {
    let pixel = |x, y| image::Rgba(color(x as usize, y as usize));
    let mut data = std::io::Cursor::new(Vec::new());
    let picture = image::RgbaImage::from_fn(width as u32, height as u32, pixel);
    picture.write_to(&mut data, image::ImageFormat::Png).unwrap();
    data.into_inner()
}

/// Rows as a PNG in two colours.
pub fn picture(rows: &[&str], ink: [u8; 4], paper: [u8; 4]) -> Vec<u8> {
    png(rows[0].len(), rows.len(), |x, y| if rows[y].as_bytes()[x] == b'#' { ink } else { paper })
}

pub fn gzip(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, data).unwrap();
    encoder.finish().unwrap()
}

/// `unit` and `pad` are powers of two, as the format stores them.
pub fn pcf(high_byte: bool, high_bit: bool, unit: i64, pad: i64, compressed: bool) -> Vec<u8> {
    let format = pad | i64::from(high_byte) << 2 | i64::from(high_bit) << 3 | unit << 4;
    let table = |extra: i64, fields: &[(usize, i64)], tail: &[u8]| {
        let mut data = le(&[(4, format | extra)]);
        put(&mut data, high_byte, fields);
        [&data, tail].concat()
    };
    let mut rows = bits(FLAG, 16_usize.next_multiple_of(8 << pad));
    if !high_bit {
        rows.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
    if high_bit != high_byte {
        rows.chunks_mut(1 << unit).for_each(<[u8]>::reverse);
    }
    let size = rows.len() as i64;
    let metrics = if compressed {
        table(0x100, &[(2, 1)], &[0x81, 0x8B, 0x8C, 0x85, 0x81])
    } else {
        table(0, &[(4, 1), (2, 1), (2, 11), (2, 12), (2, 5), (2, 1), (2, 0)], &[])
    };
    let name = b"FONT\0-x-Flags-Bold-I-Normal--7-70-72-72-P-80-ISO8859-1\0";
    let tables = [
        (1, table(0, &[(4, 1), (4, 0), (1, 1), (4, 5), (3, 0), (4, name.len() as i64)], name)),
        (4, metrics),
        (8, table(0, &[(4, 1), (4, 0), (4, size), (4, size), (4, size), (4, size)], &rows)),
        (32, table(0, &[(2, 70), (2, 72), (4, 0), (2, 70), (2, 0), (2, -1), (2, 0)], &[])),
        (128, table(0, &[(4, 1), (4, 0), (4, 5)], b"flag\0")),
        (2, table(0, &[(8, 0), (4, 5), (4, 2)], &[0; 28])),
    ];
    let mut data = [b"\x01fcp".to_vec(), le(&[(4, 6)])].concat();
    let mut offset = 8 + 16 * 6;
    for (kind, table) in &tables {
        data.extend(le(&[(4, *kind), (4, format), (4, table.len() as i64), (4, offset)]));
        offset += table.len() as i64;
    }
    data.extend(tables.into_iter().flat_map(|(_, table)| table));
    data
}

/// One glyph, which draws `F` and `🚩`, and also `F` with an accent after it.
pub fn psf2() -> Vec<u8> {
    let header = le(&[(4, 0), (4, 32), (4, 1), (4, 1), (4, 12), (4, 6), (4, 10)]);
    let table = ["F🚩".as_bytes(), b"\xFE", "F\u{307}".as_bytes(), b"\xFF"].concat();
    [b"\x72\xb5\x4a\x86".to_vec(), header, bits(FLAG, 16), table].concat()
}

/// A bold Cyrillic font in which the glyph has code 0xD4, which is `Ф`.
pub fn fnt(version: i64, leading: i64) -> Vec<u8> {
    let rows = bits(FLAG, 16);
    let columns: Vec<u8> = (0..12).map(|i| rows[i % 6 * 2 + i / 6]).collect();
    let (table, bitmap) = match version {
        1 => (le(&[(2, 0), (2, 10)]), rows),
        2 => (le(&[(1, 0), (2, 10), (2, 126), (4, 0)]), columns),
        _ => ([vec![0; 31], le(&[(2, 10), (4, 160), (6, 0)])].concat(), columns),
    };
    let start = 117 + table.len() as i64;
    let mut data = le(&[(2, version << 8), (4, start + 18)]);
    data.extend(format!("{:\0<60}", "Nobody").bytes());
    data.extend(le(&[(2, 0), (2, 6), (2, 96), (2, 96), (2, 5), (2, leading), (2, 1), (3, 0)]));
    data.extend(le(&[(2, 700), (1, 204), (2, 0), (2, 6), (1, 1), (2, 10), (2, 10)]));
    data.extend(le(&[(1, 0xD4), (1, 0xD4), (2, 0), (2, 2), (4, 0), (4, start + 12), (4, 0)]));
    [data, le(&[(4, start)]), table, bitmap, b"Flags\0".to_vec()].concat()
}

/// A library with two fonts, at 0x200 and 0x300, whose ems have 4 and 6 pixels.
pub fn fon(portable: bool) -> Vec<u8> {
    let mut data = vec![0; 0x400];
    let mut at = |offset: usize, bytes: &[u8]| data[offset..][..bytes.len()].copy_from_slice(bytes);
    at(0, b"MZ");
    at(0x3C, &[0x40]);
    at(0x200, &fnt(2, 2));
    at(0x300, &fnt(3, 0));
    if portable {
        at(0x40, &[b'P', b'E', 0, 0, 0x4C, 1, 1]);
        at(0x54, &le(&[(2, 120), (2, 0), (2, 0x10B)]));
        at(0x58 + 112, &le(&[(4, 0x1000)]));
        at(0x58 + 120 + 12, &le(&[(4, 0x1000), (4, 0x300), (4, 0x100)]));
        at(0x100 + 14, &le(&[(2, 1), (4, 8), (4, 0x8000_0018)]));
        at(0x118 + 14, &le(&[(2, 2), (4, 1), (4, 0x8000_0038), (4, 2), (4, 0x8000_0050)]));
        at(0x138 + 14, &le(&[(2, 1), (4, 0), (4, 0x70)]));
        at(0x150 + 14, &le(&[(2, 1), (4, 0), (4, 0x80)]));
        at(0x170, &le(&[(4, 0x1100)]));
        at(0x180, &le(&[(4, 0x1200)]));
    } else {
        at(0x40, b"NE");
        at(0x64, &[0x40]);
        at(0x80, &le(&[(2, 4), (2, 0x8007), (2, 1), (8, 0), (8, 0), (2, 0x8008), (2, 2), (4, 0)]));
        at(0x9E, &le(&[(2, 0x20), (2, 0x10), (8, 0), (2, 0x30), (2, 0x10), (8, 0)]));
    }
    data
}

/// 10 pt at 2 pixels a point. The glyph is `F` in run lengths, `G` in plain bits with the extended
/// header, and code 12 (`ﬁ`) in run lengths with the long header.
pub fn pk() -> Vec<u8> {
    // With dyn_f = 8 and the second row repeated, the runs are 11, 8, 8, 3, 1, 9, 2 and 8.
    let runs = [0x92, 0xF8, 0x83, 0x19, 0x02, 0x80];
    let mut data = be(&[(2, 0xF759), (1, 0), (4, 10 << 20), (4, 7), (4, 2 << 16), (4, 2 << 16)]);
    data.extend(be(&[
        (1, 0x88),
        (1, 14),
        (1, 70),
        (3, 0),
        (1, 12),
        (1, 10),
        (1, 6),
        (1, -1),
        (1, 4),
    ]));
    data.extend(runs);
    data.extend([240, 2, b'h', b'i', 244, 0, 0, 0, 0, 246]);
    data.extend(be(&[
        (1, 0xE4),
        (2, 21),
        (1, 71),
        (3, 0),
        (2, 12),
        (2, 10),
        (2, 6),
        (2, -1),
        (2, 4),
    ]));
    data.extend(bits(FLAG, 10));
    data.extend(be(&[(1, 0x8F), (4, 34), (4, 12), (4, 0), (4, 12 << 16), (4, 0)]));
    data.extend(be(&[(4, 10), (4, 6), (4, -1), (4, 4)]));
    [data, runs.to_vec(), vec![245]].concat()
}

/// `F` and `G` are 5/8 em wide. `FF` is a ligature, `FG` is kerned by −1/8 em, and the slant is 1/4.
pub fn tfm() -> Vec<u8> {
    let sizes = [21, 2, 70, 71, 2, 1, 1, 1, 3, 1, 0, 2].map(|size| (2, size));
    let words = [7, 10 << 20, 0x0100_0100, 0x0100_0000, 0, 5 << 17, 0, 0, 0];
    let steps = [0x0046_000B, 0x0046_8000, 0x8047_8000];
    let rest = [-1 << 17, 1 << 18, 1 << 19];
    let words: Vec<_> =
        [&words[..], &steps, &rest].concat().iter().map(|&word| (4, word)).collect();
    [be(&sizes), be(&words)].concat()
}

/// Strikes of 8 and 16 pixels, in which `F` has these formats. `G` has no bitmap, and `FF` is
/// kerned by −1/8 em.
pub fn otb(index_format: i64, image_format: i64) -> Vec<u8> {
    let big = be(&[(1, 6), (1, 10), (1, 1), (1, 5), (1, 12), (3, 0)]);
    let image = match image_format {
        1 => [&big[..5], &bits(FLAG, 16)].concat(),
        2 => [&big[..5], &bits(FLAG, 10)].concat(),
        5 => bits(FLAG, 10),
        6 => [big.clone(), bits(FLAG, 16)].concat(),
        7 => [big.clone(), bits(FLAG, 10)].concat(),
        // Made of glyph 3 alone.
        8 => [&big[..6], &[0, 1, 0, 3, 0, 0]].concat(),
        _ => [&big[..], &[0, 1, 0, 3, 0, 0]].concat(),
    };
    let size = image.len() as i64;
    let (last, index) = match index_format {
        1 => (2, be(&[(4, 0), (4, size), (4, size)])),
        2 => (1, [be(&[(4, size)]), big.clone()].concat()),
        3 => (2, be(&[(2, 0), (2, size), (2, size)])),
        4 => (2, be(&[(4, 1), (2, 1), (2, 0), (2, 0), (2, size)])),
        _ => (2, [be(&[(4, size)]), big.clone(), be(&[(4, 1), (2, 1)])].concat()),
    };
    let mut locations = be(&[(4, 0x20000), (4, 2)]);
    for em in [8, 16] {
        locations.extend(be(&[(4, 104), (4, 0), (4, 2), (4, 0), (1, 5), (1, -2)]));
        locations.extend([0; 22]);
        locations.extend(be(&[(2, 1), (2, 3), (1, em), (1, em), (1, 1), (1, 1)]));
    }
    locations.extend(be(&[(2, 3), (2, 3), (4, 16), (2, 1), (2, last), (4, 32)]));
    locations.extend(be(&[(2, 1), (2, 2), (4, 4 + size), (4, 0), (4, 13)]));
    locations.extend([be(&[(2, index_format), (2, image_format), (4, 4)]), index].concat());
    let bitmaps = [&[0, 2, 0, 0], &image[..], &big[..5], &bits(FLAG, 10)].concat();
    let cmap = [0, 1, 3, 1, 0, 12, 6, 14, 0, 70, 2, 1, 2].map(|word| (2, word));
    let kern = [0, 1, 0, 20, 1, 1, 6, 0, 0, 1, 1, -128].map(|word| (2, word));
    let head = [vec![0; 18], be(&[(2, 1024)]), vec![0; 34]].concat();
    let tables = [
        (b"EBDT", bitmaps),
        (b"EBLC", locations),
        (b"cmap", be(&cmap)),
        (b"head", head),
        (b"kern", be(&kern)),
    ];
    let mut data = be(&[(4, 0x10000), (2, 5), (6, 0)]);
    let mut offset = 12 + 16 * 5;
    for (tag, table) in &tables {
        data.extend([tag.to_vec(), be(&[(4, 0), (4, offset), (4, table.len() as i64)])].concat());
        offset += table.len() as i64;
    }
    data.extend(tables.into_iter().flat_map(|(_, table)| table));
    data
}
