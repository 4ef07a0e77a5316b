//! The lines of fax data as changes of colour, and where the next starts after a bad one.

use fax::maps::{Mode, mode};

use super::stream::BitStream;

/// Times that the data may be read over in searching for the starts of lines that no code marks.
/// A search reads a line once for each of its bytes, so this allows for many on a page.
const MOST_REREADS: usize = 64;

/// How lines are set apart and coded.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::image::decode) enum Framing {
    /// Run lengths, each line starting on a byte.
    Huffman,
    /// An end-of-line code before each line, and if `mixed` a bit that says how it is coded.
    Group3 { mixed: bool },
    /// Each line as changes to the one above.
    Group4,
}

/// What a run of no length is to the line below. Encoders that write such runs differ.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EmptyRuns {
    /// Two changes of colour in one place, as libtiff reads it.
    Kept,
    /// No change of colour, as T.4 §4.2.1.3.1 has it.
    Merged,
}

/// What came of reading a line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineOutcome {
    Whole,
    /// Its last run passes the width, and makes it this long.
    Overrun(usize),
    Broken,
    /// There is none, as the code that closes a Group 4 block stands here.
    Closed,
    /// There is none, or none that can be found.
    End,
}

/// Reads the lines of one strip or tile.
pub(super) struct Lines<'a> {
    stream: BitStream<'a>,
    framing: Framing,
    width: usize,
    empty_runs: EmptyRuns,
    above: Vec<usize>,
    changes: Vec<usize>,
    /// Bits that searches may still read.
    patience: usize,
    pub has_empty_runs: bool,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8], framing: Framing, width: usize, empty_runs: EmptyRuns) -> Self {
        Self {
            stream: BitStream { bytes, at: 0 },
            framing,
            width,
            empty_runs,
            above: Vec::new(),
            changes: Vec::new(),
            patience: bytes.len().saturating_mul(8 * MOST_REREADS),
            has_empty_runs: false,
        }
    }

    /// In bits.
    pub fn position(&self) -> usize {
        self.stream.at
    }

    /// The places where the colour changes in the last line that was not broken, the first one to
    /// black.
    pub fn last_read(&self) -> &[usize] {
        &self.above
    }

    /// Whether a code other than an end of line comes next.
    pub fn has_more(&self) -> bool {
        !self.stream.is_at_eol()
    }

    pub fn read(&mut self) -> LineOutcome {
        let line = match self.framing {
            Framing::Huffman => self.read_huffman(),
            Framing::Group3 { mixed } => self.read_group3(mixed).unwrap_or(LineOutcome::End),
            Framing::Group4 => self.read_group4(),
        };
        if matches!(line, LineOutcome::Whole | LineOutcome::Overrun(_)) {
            std::mem::swap(&mut self.above, &mut self.changes);
        }
        line
    }

    /// After a broken line, the next starts at the first byte from which two whole ones follow.
    fn read_huffman(&mut self) -> LineOutcome {
        let (start, end) = (self.stream.at.next_multiple_of(8), 8 * self.stream.bytes.len());
        if start >= end {
            return LineOutcome::End;
        }
        let read_from = |lines: &mut Self, at: usize| {
            lines.stream.at = at.next_multiple_of(8);
            lines.read_line(false)
        };
        if read_from(self, start) == LineOutcome::Whole {
            return LineOutcome::Whole;
        }
        let mut next = start + 8;
        while next < end {
            let fits = read_from(self, next) == LineOutcome::Whole
                && (self.stream.at + 8 > end
                    || read_from(self, self.stream.at) == LineOutcome::Whole);
            self.patience = self.patience.saturating_sub(self.stream.at - next);
            if fits {
                break;
            }
            next = if self.patience > 0 { next + 8 } else { end };
        }
        self.stream.at = next;
        LineOutcome::Broken
    }

    /// A line that follows an end-of-line code must end at one. Some encoders write none at all.
    fn read_group3(&mut self, mixed: bool) -> Option<LineOutcome> {
        let (mut is_marked, mut is_relative);
        // Codes with nothing between them close the page, or pad it.
        loop {
            is_marked = self.stream.is_at_eol();
            if is_marked {
                self.stream.pass_eol()?;
            }
            is_relative = mixed && self.stream.bit()? == 0;
            if !self.stream.is_at_eol() {
                break;
            }
        }
        let start = self.stream.at;
        let line = self.read_line(is_relative);
        if line != LineOutcome::Broken && (!is_marked || self.stream.is_at_eol()) {
            return Some(line);
        }
        self.stream.at = start;
        while !self.stream.is_at_eol() {
            self.stream.at += 1;
        }
        Some(LineOutcome::Broken)
    }

    /// Nothing marks the start of a line, so all that follows a broken one is lost.
    fn read_group4(&mut self) -> LineOutcome {
        if self.stream.is_at_eol() {
            let is_closed = self.stream.pass_eol().is_some() && self.stream.is_at_eol();
            return if is_closed { LineOutcome::Closed } else { LineOutcome::End };
        }
        match self.read_line(true) {
            LineOutcome::Broken => LineOutcome::End,
            line => line,
        }
    }

    fn read_line(&mut self, is_relative: bool) -> LineOutcome {
        self.changes.clear();
        match if is_relative { self.read_differences() } else { self.read_runs() } {
            None => LineOutcome::Broken,
            Some(length) if length > self.width => LineOutcome::Overrun(length),
            Some(_) => LineOutcome::Whole,
        }
    }

    /// Gives the length of the line.
    fn read_runs(&mut self) -> Option<usize> {
        let (mut x, mut is_black) = (0, false);
        while x < self.width {
            x += self.stream.run(is_black)?;
            self.change_at(x);
            is_black = !is_black;
        }
        Some(x)
    }

    /// T.4 §4.2.1.3, with its names: a0 is the place reached, and b1 the next change above it
    /// to the other colour. Gives the length of the line.
    fn read_differences(&mut self) -> Option<usize> {
        let (mut a0, mut is_black, mut next) = (None, false, 0);
        while a0 < Some(self.width) {
            while self.above.get(next).is_some_and(|&x| Some(x) <= a0) {
                next += 1;
            }
            let b = next + usize::from((next % 2 == 1) != is_black);
            let [b1, b2] = [b, b + 1].map(|i| self.above.get(i).copied().unwrap_or(self.width));
            let start = a0.unwrap_or(0);
            a0 = Some(match mode::decode(&mut self.stream)? {
                Mode::Pass => b2,
                Mode::Vertical(shift) => {
                    let a1 = b1.checked_add_signed(shift.into()).filter(|&a1| a1 >= start)?;
                    self.change_at(a1);
                    is_black = !is_black;
                    a1
                }
                Mode::Horizontal => {
                    let a1 = start + self.stream.run(is_black)?;
                    let a2 = a1 + self.stream.run(!is_black)?;
                    self.change_at(a1);
                    self.change_at(a2);
                    a2
                }
                Mode::EOF | Mode::Extension => return None,
            });
        }
        a0
    }

    fn change_at(&mut self, x: usize) {
        let is_empty = self.changes.last() == Some(&x);
        self.has_empty_runs |= is_empty;
        if is_empty && self.empty_runs == EmptyRuns::Merged {
            self.changes.pop();
        } else if x < self.width {
            self.changes.push(x);
        }
    }
}
