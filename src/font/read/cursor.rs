//! Reads numbers from a binary file, and says at which offset it ran out.

use std::fmt::Display;

use crate::error::{Error, Result};

/// A position in a file.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    data: &'a [u8],
    pub offset: usize,
    pub big_endian: bool,
}

impl<'a> Cursor<'a> {
    pub fn big_endian(data: &'a [u8]) -> Self {
        Self { data, offset: 0, big_endian: true }
    }

    pub fn little_endian(data: &'a [u8]) -> Self {
        Self { data, offset: 0, big_endian: false }
    }

    /// A cursor at another offset in the file.
    pub fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// A cursor `count` bytes further on.
    pub fn ahead(self, count: usize) -> Self {
        self.at(self.offset.saturating_add(count))
    }

    pub fn rest(&self) -> &'a [u8] {
        self.data.get(self.offset..).unwrap_or_default()
    }

    /// A fault in the data at this offset.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(format!("offset {}: {cause}", self.offset))
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        let Some(bytes) = self.rest().get(..count) else {
            let (unit, end) = (if count == 1 { "byte" } else { "bytes" }, self.data.len());
            return Err(self.error(format!(
                "cut short or corrupt: expected {count} {unit} here, but the data ends at {end}"
            )));
        };
        self.offset += count;
        Ok(bytes)
    }

    pub fn skip(&mut self, count: usize) -> Result<()> {
        self.bytes(count).map(drop)
    }

    /// Splits off the next `count` bytes as a cursor that keeps the file's offsets.
    pub fn take(&mut self, count: usize) -> Result<Self> {
        let start = *self;
        self.skip(count)?;
        Ok(Self { data: &self.data[..self.offset.min(self.data.len())], ..start })
    }

    /// An unsigned number of 1 to 4 bytes.
    pub fn unsigned(&mut self, size: usize) -> Result<u32> {
        let bytes = self.bytes(size)?.iter();
        let push = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        Ok(if self.big_endian { bytes.fold(0, push) } else { bytes.rev().fold(0, push) })
    }

    /// A two's complement number of 1 to 4 bytes.
    pub fn signed(&mut self, size: usize) -> Result<i32> {
        let unused = 32 - 8 * size;
        Ok((self.unsigned(size)? << unused).cast_signed() >> unused)
    }

    /// A count or an offset of 1 to 4 bytes.
    pub fn size(&mut self, size: usize) -> Result<usize> {
        Ok(self.unsigned(size)? as usize)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }
}

/// The bytes before the first zero, and at most `most` of them.
pub(super) fn until_nul(bytes: &[u8], most: usize) -> &[u8] {
    &bytes[..bytes.iter().take(most).take_while(|&&byte| byte != 0).count()]
}

/// Says which glyph or table an error arose in.
pub(super) trait Within<T> {
    fn within<D: Display>(self, part: impl FnOnce() -> D) -> Result<T>;
}

impl<T> Within<T> for Result<T> {
    fn within<D: Display>(self, part: impl FnOnce() -> D) -> Result<T> {
        self.map_err(|error| error.in_part(part()))
    }
}
