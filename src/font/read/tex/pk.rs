//! TeX's packed bitmap format.

use crate::error::Result;
use crate::font::model::Glyph;
use crate::font::read::cursor::{Cursor, Within};
use crate::font::read::draft::{Codes, FontDraft, check_metric, raster};
use crate::font::read::pixels::packed;
use crate::image::Bits;
use crate::ink::Ink;

/// The preamble command and the format's number.
pub(in crate::font::read) const MAGIC: &[u8] = &[247, 89];

/// TeX's points in an inch.
const POINTS_PER_INCH: f64 = 72.27;

/// The value of `dyn_f` that marks plain bits instead of run lengths.
const PLAIN: u8 = 14;

pub(super) struct Preamble {
    pub checksum: u32,
    /// The design size in pixels along a line of text.
    pub em: f64,
}

pub(super) fn read(data: &[u8]) -> Result<(FontDraft, Preamble)> {
    let mut file = Cursor::big_endian(data).at(MAGIC.len());
    let mut draft = FontDraft::new(Codes::Unstated);
    let preamble = preamble(&mut file, &mut draft).within(|| "preamble")?;
    loop {
        let place = file;
        let last = draft.codes.last().map(|&(code, _)| code);
        let after =
            || last.map_or("first glyph".into(), |code| format!("after glyph 0x{code:02X}"));
        match file.byte().within(after)? {
            flag @ 0..=239 => {
                let (code, length) = packet(&mut file, flag).within(after)?;
                let read = file.take(length).and_then(|body| glyph(body, flag, &mut draft));
                let added = read.and_then(|glyph| draft.push(Some(code), glyph));
                added.within(|| format!("glyph 0x{code:02X}"))?;
            }
            special @ 240..=243 => {
                file.size(usize::from(special - 239)).and_then(|n| file.skip(n)).within(after)?;
            }
            244 => file.skip(4).within(after)?,
            245 => return Ok((draft, preamble)),
            246 => {}
            other => return Err(place.error(format!("{other} is not a command"))).within(after),
        }
    }
}

fn preamble(file: &mut Cursor, draft: &mut FontDraft) -> Result<Preamble> {
    let comment = file.size(1)?;
    file.skip(comment)?;
    let place = *file;
    let points = f64::from(file.signed(4)?) / f64::from(1 << 20);
    let checksum = file.unsigned(4)?;
    let mut pixels_per_point = || Result::Ok(f64::from(file.signed(4)?) / f64::from(1 << 16));
    let (across, down) = (pixels_per_point()?, pixels_per_point()?);
    let em = points * across;
    if em < 1.0 {
        return Err(place.error("the design size is under one pixel"));
    }
    check_metric("em", em.round())?;
    draft.font.pixel_size = em.round() as u32;
    draft.check_resolution(across * POINTS_PER_INCH, down * POINTS_PER_INCH);
    Ok(Preamble { checksum, em })
}

/// Bytes in most fields of a glyph: 1 in the short form, 2 in the extended and 4 in the long.
fn field_size(flag: u8) -> usize {
    match flag & 7 {
        0..=3 => 1,
        4..=6 => 2,
        _ => 4,
    }
}

/// A glyph's code, and the number of bytes that follow it.
fn packet(file: &mut Cursor, flag: u8) -> Result<(u32, usize)> {
    let size = field_size(flag);
    let length = file.size(size)?;
    if size == 4 {
        return Ok((file.unsigned(4)?, length));
    }
    Ok((file.unsigned(1)?, usize::from(flag & 3) << (8 * size) | length))
}

fn glyph(mut body: Cursor, flag: u8, draft: &mut FontDraft) -> Result<Glyph> {
    let size = field_size(flag);
    let advance = if size == 4 {
        (f64::from(body.take(12)?.ahead(4).signed(4)?) / f64::from(1 << 16)).round()
    } else {
        f64::from(body.take(3 + size)?.ahead(3).unsigned(size)?)
    };
    let (width, height) = (body.size(size)?, body.size(size)?);
    // These lead from the top left pixel to the one just above and to the right of the origin.
    let (right, down) = (body.signed(size)?, body.signed(size)?);
    draft.reserve(width, height)?;
    let ink = match flag >> 4 {
        _ if width * height == 0 => Ink::bilevel(Bits::default()),
        PLAIN => packed(body.bytes((width * height).div_ceil(8))?, width, height, width, 1),
        dyn_f => {
            let runs = Runs { body, low_nybble: None, dyn_f: dyn_f.into() };
            Ink::bilevel(runs.paint(width, height, flag & 8 != 0)?)
        }
    };
    Ok(raster(ink, right.saturating_neg(), down.saturating_add(1), advance))
}

/// Lengths of alternate black and white runs, packed in nybbles.
struct Runs<'a> {
    body: Cursor<'a>,
    low_nybble: Option<u8>,
    /// The longest run that takes one nybble.
    dyn_f: u64,
}

impl Runs<'_> {
    fn nybble(&mut self) -> Result<u64> {
        if let Some(low) = self.low_nybble.take() {
            return Ok(low.into());
        }
        let byte = self.body.byte()?;
        self.low_nybble = Some(byte & 15);
        Ok((byte >> 4).into())
    }

    /// The number that starts with the nybble `first`.
    fn number(&mut self, first: u64) -> Result<u64> {
        match first {
            // As many more nybbles follow the first that is not zero as zeros came before it.
            0 => {
                for zeros in 1..8 {
                    if let lead @ 1.. = self.nybble()? {
                        let value =
                            (0..zeros).try_fold(lead, |v, _| self.nybble().map(|n| v * 16 + n));
                        return Ok(value? - 15 + (13 - self.dyn_f) * 16 + self.dyn_f);
                    }
                }
                Err(self.body.error("a run is longer than any glyph"))
            }
            14.. => Err(self.body.error("a row has two repeat counts")),
            _ if first <= self.dyn_f => Ok(first),
            _ => Ok((first - self.dyn_f - 1) * 16 + self.nybble()? + self.dyn_f + 1),
        }
    }

    fn paint(mut self, width: usize, height: usize, mut black: bool) -> Result<Bits> {
        let mut bits = Bits::new(width, height);
        let (mut x, mut y, mut repeats) = (0, 0, 0);
        while y < height {
            let mut first = self.nybble()?;
            if first >= 14 {
                repeats =
                    if first == 15 { 1 } else { self.nybble().and_then(|n| self.number(n))? };
                first = self.nybble()?;
            }
            let mut left = self.number(first)?;
            while left > 0 {
                if y as u64 + repeats >= height as u64 {
                    return Err(self.body.error("the runs hold more pixels than the glyph"));
                }
                let end = x + left.min((width - x) as u64) as usize;
                if black {
                    bits.fill(y, x..end);
                }
                left -= (end - x) as u64;
                x = end % width;
                if x == 0 {
                    let copies = std::mem::take(&mut repeats) as usize;
                    let row = if copies > 0 { bits.row(y).to_vec() } else { Vec::new() };
                    (1..=copies).for_each(|copy| bits.row_mut(y + copy).copy_from_slice(&row));
                    y += copies + 1;
                }
            }
            black = !black;
        }
        Ok(bits)
    }
}
