//! What the markers of a JPEG stream say, without decoding it (ITU-T T.81, annex B).

use std::io::BufRead;

// Markers, by the byte that follows 0xFF (table B.1).
pub(super) const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const RESTART_INTERVAL: u8 = 0xDD;
const JFIF: u8 = 0xE0;
const APP1: u8 = 0xE1;

/// It heads the frames of a hierarchical image, and reads as a frame of one such process, SOF14.
const HIERARCHY: u8 = 0xDE;

/// Samples along a side of a block.
const BLOCK: usize = 8;

/// The header of a frame.
#[derive(Default)]
pub(super) struct FrameHeader {
    /// The number n of its marker, SOFn, which names the coding process (table B.1).
    pub process: u8,
    pub bits: u8,
    pub size: (usize, usize),
    pub components: Vec<Component>,
}

pub(super) struct Component {
    name: u8,
    /// Its blocks in a coded unit, along x and y.
    pub sampling: (usize, usize),
    /// A bit for each coefficient that no scan has completed.
    missing: u64,
}

impl FrameHeader {
    pub fn is_progressive(&self) -> bool {
        self.process & 3 == 2
    }

    /// The coded units in a scan that has one block of a component for a unit, or else all (§A.2).
    fn units(&self, blocks: (usize, usize)) -> usize {
        let samplings = self.components.iter().map(|component| component.sampling);
        let most = samplings.fold((1, 1), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        (self.size.0 * blocks.0).div_ceil(BLOCK * most.0)
            * (self.size.1 * blocks.1).div_ceil(BLOCK * most.1)
    }
}

/// The outline of one image's stream.
#[derive(Default)]
pub(super) struct Markers<'a> {
    /// It has no components if the stream has no frame.
    pub frame: FrameHeader,
    /// JFIF's unit, and its densities along x and y.
    pub density: Option<(u8, [u16; 2])>,
    /// The EXIF block, which is empty if there is none.
    pub exif: &'a [u8],
    /// Where the coded data of the first scan starts.
    pub data_start: Option<usize>,
    /// Whether any scan leaves out a component.
    pub has_partial_scan: bool,
    /// Where the end marker stands.
    pub end: Option<usize>,
    /// Coded units from one restart marker to the next, or zero.
    interval: usize,
    /// Restart markers that the scans so far call for, and that have not come.
    restarts_due: usize,
}

impl<'a> Markers<'a> {
    pub fn read(bytes: &'a [u8]) -> Self {
        let (mut markers, mut rest) = (Self::default(), bytes);
        while let (Ok(1..), &[marker, ref tail @ ..]) = (rest.skip_until(0xFF), rest) {
            let place = |rest: &[u8]| bytes.len() - rest.len();
            match (marker, tail) {
                (END_OF_IMAGE, _) if markers.data_start.is_some() => {
                    markers.end = Some(place(rest) - 1);
                    break;
                }
                (0xD0..=0xD7, _) => markers.restarts_due = markers.restarts_due.saturating_sub(1),
                // Stuffing, fill, and the other markers that have no segment.
                (..0xC0 | 0xD8 | END_OF_IMAGE | 0xFF, _) => {}
                (_, &[high, low, ..]) => {
                    let length = usize::from(u16::from_be_bytes([high, low])).max(2);
                    let Some((segment, after)) = tail.split_at_checked(length) else { break };
                    rest = after;
                    markers.note(marker, &segment[2..], place(rest));
                }
                _ => break,
            }
        }
        markers
    }

    /// Whether there is a scan for every bit of every coefficient, each with all its intervals.
    pub fn are_complete(&self) -> bool {
        self.restarts_due == 0 && self.frame.components.iter().all(|own| own.missing == 0)
    }

    fn note(&mut self, marker: u8, segment: &'a [u8], end: usize) {
        let word = |high, low| u16::from_be_bytes([high, low]);
        match (marker, segment) {
            (JFIF, &[b'J', b'F', b'I', b'F', 0, _, _, unit, a, b, c, d, ..]) => {
                self.density = Some((unit, [word(a, b), word(c, d)]));
            }
            (APP1, [b'E', b'x', b'i', b'f', 0, 0, block @ ..]) => self.exif = block,
            (RESTART_INTERVAL, &[high, low]) => self.interval = word(high, low).into(),
            // Three markers in this range are not frames.
            (0xC0..=0xCF | HIERARCHY, &[bits, a, b, c, d, count, ref components @ ..])
                if !matches!(marker, 0xC4 | 0xC8 | 0xCC) && self.frame.components.is_empty() =>
            {
                let components = components.as_chunks().0.iter().take(count.into());
                let components = components.map(|&[name, factors, _]| Component {
                    name,
                    sampling: ((factors >> 4).into(), (factors & 15).into()),
                    missing: u64::MAX,
                });
                let size = (word(c, d).into(), word(a, b).into());
                self.frame = FrameHeader {
                    process: marker & 15,
                    bits,
                    size,
                    components: components.collect(),
                };
            }
            (START_OF_SCAN, &[_, ref selectors @ .., first, last, approximation]) => {
                self.data_start.get_or_insert(end);
                let completed = match approximation & 15 {
                    _ if !self.frame.is_progressive() => u64::MAX,
                    0 => u64::MAX << first.min(63) & u64::MAX >> (63 - last.min(63)),
                    _ => 0,
                };
                self.note_scan(selectors.as_chunks().0, completed);
            }
            _ => {}
        }
    }

    /// Notes a scan, from the names and tables of its components.
    fn note_scan(&mut self, selectors: &[[u8; 2]], completed: u64) {
        // Some cameras misname the components, and decoders then take them in order.
        let has_all = selectors.len() >= self.frame.components.len();
        let mut blocks = (1, 1);
        for component in &mut self.frame.components {
            if has_all || selectors.iter().any(|&[name, _]| name == component.name) {
                component.missing &= !completed;
                blocks = if selectors.len() == 1 { component.sampling } else { blocks };
            }
        }
        self.has_partial_scan |= !has_all;
        let due = self.frame.units(blocks).saturating_sub(1).checked_div(self.interval);
        self.restarts_due = self.restarts_due.saturating_add(due.unwrap_or(0));
    }
}
