//! The tag directories of TIFF and BigTIFF, which EXIF uses too.

use std::io::{Cursor, Read, Seek, SeekFrom};

use kurbo::Vec2;
use tiff::tags::Tag;

/// How a file writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct ByteLayout {
    big_endian: bool,
    /// Bytes in an offset: 4, or 8 in BigTIFF. The first offset stands at this position too.
    pub offset_size: usize,
}

impl ByteLayout {
    /// Reads the file's header. Gives the offset of the first directory too.
    pub fn read(file: &mut (impl Read + Seek)) -> Option<(Self, u64)> {
        let mut head = [0; 4];
        file.rewind().and_then(|()| file.read_exact(&mut head)).ok()?;
        let offset_size = if head[2..].contains(&43) { 8 } else { 4 };
        let layout = Self { big_endian: head[0] == b'M', offset_size };
        file.seek(SeekFrom::Start(offset_size as u64)).ok()?;
        Some((layout, layout.next(file, offset_size)?))
    }

    fn next(self, file: &mut impl Read, size: usize) -> Option<u64> {
        let bytes = &mut [0; 8][..size];
        file.read_exact(bytes).ok()?;
        if !self.big_endian {
            bytes.reverse();
        }
        Some(bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    /// Overwrites a number.
    pub fn write(self, bytes: &mut [u8], at: usize, size: usize, value: u64) {
        if let Some(place) = bytes.get_mut(at..at.saturating_add(size)) {
            place.copy_from_slice(&value.to_le_bytes()[..size]);
            if self.big_endian {
                place.reverse();
            }
        }
    }
}

struct IfdEntry {
    tag: u16,
    /// Bytes in each number. A fraction is two numbers.
    size: usize,
    count: u64,
    at: u64,
}

/// The tags of one image that hold unsigned numbers or fractions.
pub(super) struct Directory {
    layout: ByteLayout,
    entries: Vec<IfdEntry>,
    /// The offset of the next directory, or zero.
    pub next: u64,
    /// Bytes that the directory takes up.
    pub length: u64,
}

impl Directory {
    pub fn read(file: &mut (impl Read + Seek), layout: ByteLayout, offset: u64) -> Option<Self> {
        let word = layout.offset_size;
        let count_size = if word == 8 { 8 } else { 2 };
        file.seek(SeekFrom::Start(offset)).ok()?;
        let count = layout.next(file, count_size)?;
        let (mut entries, mut end) = (Vec::new(), offset + count_size as u64);
        for _ in 0..count {
            let (tag, kind) = (layout.next(file, 2)? as u16, layout.next(file, 2)?);
            let (count, value) = (layout.next(file, word)?, layout.next(file, word)?);
            end += 4 + 2 * word as u64;
            let (size, count) = match kind {
                1 => (1, count),
                3 => (2, count),
                4 => (4, count),
                5 => (4, count.saturating_mul(2)),
                16 => (8, count),
                _ => continue,
            };
            let inline = count.saturating_mul(size as u64) <= word as u64;
            let at = if inline { end - word as u64 } else { value };
            entries.push(IfdEntry { tag, size, count, at });
        }
        let next = layout.next(file, word).unwrap_or(0);
        Some(Self { layout, entries, next, length: end - offset })
    }

    fn entry(&self, tag: Tag) -> Option<&IfdEntry> {
        self.entries.iter().find(|entry| entry.tag == tag.to_u16())
    }

    /// A tag's first number.
    pub fn number(&self, file: &mut (impl Read + Seek), tag: Tag) -> Option<u64> {
        let entry = self.entry(tag)?;
        file.seek(SeekFrom::Start(entry.at)).ok()?;
        self.layout.next(file, entry.size)
    }

    /// As many of a tag's numbers as the file holds.
    pub fn numbers(&self, bytes: &[u8], tag: Tag) -> Vec<u64> {
        let Some(entry) = self.entry(tag) else { return Vec::new() };
        let mut rest = bytes.get(entry.at as usize..).unwrap_or(&[]);
        (0..entry.count).map_while(|_| self.layout.next(&mut rest, entry.size)).collect()
    }

    /// Overwrites a tag's first number, if the tag is there.
    pub fn set(&self, bytes: &mut [u8], tag: Tag, value: u64) {
        if let Some(entry) = self.entry(tag) {
            self.layout.write(bytes, entry.at as usize, entry.size, value);
        }
    }

    pub fn exif(&self, bytes: &[u8]) -> Exif {
        let number = |tag| self.number(&mut Cursor::new(bytes), tag);
        let fraction = |tag| match self.numbers(bytes, tag)[..] {
            [whole] => Some(whole as f64),
            [above, below] => Some(above as f64 / below as f64),
            _ => None,
        };
        let dpi = || {
            let per_inch = match number(Tag::ResolutionUnit) {
                None | Some(2) => 1.0,
                Some(3) => 2.54,
                _ => return None,
            };
            let x = fraction(Tag::XResolution)?;
            super::dpi(x, fraction(Tag::YResolution).unwrap_or(x), per_inch)
        };
        Exif { orientation: number(Tag::Orientation).unwrap_or(1), dpi: dpi() }
    }
}

/// What a directory says of an image's way up and size.
#[derive(Default)]
pub(super) struct Exif {
    pub orientation: u64,
    pub dpi: Option<Vec2>,
}

impl Exif {
    /// Reads an EXIF block. A broken one says nothing.
    pub fn read(block: &[u8]) -> Self {
        let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
        let file = &mut Cursor::new(block);
        let first =
            ByteLayout::read(file).and_then(|(layout, at)| Directory::read(file, layout, at));
        first.map(|directory| directory.exif(block)).unwrap_or_default()
    }
}
