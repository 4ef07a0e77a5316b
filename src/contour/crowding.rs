//! Refuses ink that has more contours than memory would hold, before any is followed.

use super::{EdgeRule, Sampling, mask};
use crate::error::{Error, Result};
use crate::image::Bits;
use crate::ink::Ink;
use crate::limits::MAX_TOPS;

/// Checks the ink against [`MAX_TOPS`].
pub(crate) fn refuse_crowded(ink: &Ink, edge: EdgeRule, sampling: &Sampling) -> Result<()> {
    if ink.width as u64 * ink.height as u64 > MAX_TOPS
        && tops(&mask(ink, edge, sampling)) > MAX_TOPS
    {
        return Err(Error::limit(format!(
            "the ink is over the limit of {} million marks and holes; \
             blur or scale down a dithered or noisy image",
            MAX_TOPS / 1_000_000
        )));
    }
    Ok(())
}

/// The runs of ink with only paper above them, and of paper with only ink. Each contour has one.
fn tops(mask: &Bits) -> u64 {
    let blank = vec![0; mask.row(0).len()];
    let in_row = |y: usize, flip: u64| {
        let above = if y == 0 { &blank[..] } else { mask.row(y - 1) };
        let (mut count, mut last, mut carry) = (0, flip >> 63, false);
        for (word, above) in mask.row(y).iter().zip(above) {
            let (own, fresh) = (word ^ flip, (word ^ flip) & !(above ^ flip));
            let starts = own & !(own << 1 | last);
            // A carry from a run's start gets past its end only if all of the run is fresh.
            let sum;
            (sum, carry) = fresh.carrying_add(starts & fresh, carry);
            count += u64::from((sum & !own).count_ones());
            last = own >> 63;
        }
        count + u64::from(carry)
    };
    (0..mask.height()).map(|y| in_row(y, 0) + in_row(y, u64::MAX)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn a_box_and_its_hole_have_a_top_each_however_wide_they_are() {
        for width in [5, 63, 64, 65, 128, 200] {
            let frame = Bits::from_fn(width, 5, |x, y| x == 0 || x == width - 1 || y % 4 == 0);
            assert_eq!(tops(&frame), 2, "{width}");
        }
    }

    #[test]
    fn hatching_has_no_tops_between_its_ends() {
        assert!(tops(&Bits::from_fn(300, 300, |x, y| (x + y) % 10 < 3)) <= 2 * 60);
    }

    #[test]
    fn a_checkerboard_past_the_limit_is_refused() {
        let mut board = Bits::new(6400, 6400);
        (0..6400).for_each(|y| board.row_mut(y).fill(0x5555_5555_5555_5555 << (y % 2)));
        let sampling = Sampling::default();
        let error =
            refuse_crowded(&Ink::bilevel(board), EdgeRule::Coverage, &sampling).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
