//! The tag directories of TIFF and BigTIFF, which EXIF uses too.

mod resolution;
mod tag;

use std::io::{Cursor, Read, Seek, SeekFrom};

pub(super) use resolution::Resolution;
pub(super) use tag::Tag;

/// How a file writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct ByteLayout {
    big_endian: bool,
    /// Bytes in an offset: 4, or 8 in BigTIFF. The first offset stands at this position too.
    offset_size: usize,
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
}

struct IfdEntry {
    tag: u16,
    /// Bytes in each number. A fraction is two numbers.
    size: usize,
    count: u64,
    at: u64,
}

/// The tags of one image that hold bytes, unsigned numbers or fractions.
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
                1 | 7 => (1, count),
                3 => (2, count),
                4 | 13 => (4, count),
                5 => (4, count.saturating_mul(2)),
                16 | 18 => (8, count),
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
        self.entries.iter().find(|entry| entry.tag == tag as u16)
    }

    /// As many of a tag's numbers as the file holds.
    pub fn numbers<F: Read + Seek>(&self, file: &mut F, tag: Tag) -> impl Iterator<Item = u64> {
        let entry = self.entry(tag).filter(|entry| file.seek(SeekFrom::Start(entry.at)).is_ok());
        let (count, size) = entry.map_or((0, 0), |entry| (entry.count, entry.size));
        (0..count).map_while(move |_| self.layout.next(file, size))
    }
}

/// A directory, in a file that is in memory.
pub(super) struct Tags<'a> {
    pub bytes: &'a [u8],
    directory: Directory,
}

impl<'a> Tags<'a> {
    /// Reads the directory at an offset, or else the first.
    pub fn read(bytes: &'a [u8], offset: Option<u64>) -> Option<Self> {
        let file = &mut Cursor::new(bytes);
        let (layout, first) = ByteLayout::read(file)?;
        Some(Self { bytes, directory: Directory::read(file, layout, offset.unwrap_or(first))? })
    }

    pub fn is_big_endian(&self) -> bool {
        self.directory.layout.big_endian
    }

    /// A tag's first number.
    pub fn number(&self, tag: Tag) -> Option<u64> {
        self.directory.numbers(&mut Cursor::new(self.bytes), tag).next()
    }

    pub fn numbers(&self, tag: Tag) -> Vec<u64> {
        self.directory.numbers(&mut Cursor::new(self.bytes), tag).collect()
    }

    pub fn exif(&self) -> Exif {
        let fraction = |tag| match self.numbers(tag)[..] {
            [whole] => Some(whole as f64),
            [above, below] => Some(above as f64 / below as f64),
            _ => None,
        };
        let per_inch = match self.number(Tag::ResolutionUnit) {
            None | Some(2) => Some(1.0),
            Some(3) => Some(2.54),
            _ => None,
        };
        let resolution = fraction(Tag::XResolution)
            .and_then(|x| Resolution::new(x, fraction(Tag::YResolution).unwrap_or(x), per_inch));
        Exif { orientation: self.number(Tag::Orientation).unwrap_or(1), resolution }
    }
}

/// What a directory says of an image's way up and size.
#[derive(Default)]
pub(super) struct Exif {
    pub orientation: u64,
    pub resolution: Option<Resolution>,
}

impl Exif {
    /// Reads an EXIF block. A broken one says nothing.
    pub fn read(block: &[u8]) -> Self {
        let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block);
        Tags::read(block, None).map(|tags| tags.exif()).unwrap_or_default()
    }
}
