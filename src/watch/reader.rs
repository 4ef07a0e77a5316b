//! Puts checkpoints into another crate's decoder, by way of its input.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};

use super::check;

/// The most bytes that are read between checkpoints. Deflate makes at most 16 MB of them.
const PIECE: usize = 16 << 10;

/// Bytes in memory, each read of which is a checkpoint.
pub(crate) struct CheckedReader<'a>(Cursor<&'a [u8]>);

impl<'a> CheckedReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Cursor::new(bytes))
    }
}

impl Read for CheckedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        check();
        self.0.read(buffer)
    }
}

impl BufRead for CheckedReader<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        check();
        self.0.fill_buf().map(|rest| &rest[..rest.len().min(PIECE)])
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

impl Seek for CheckedReader<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}
