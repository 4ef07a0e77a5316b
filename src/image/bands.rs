//! Runs a loop over pixels in bands of rows, on all threads and in vector instructions.

use std::ops::Range;

use rayon::prelude::*;

use crate::numeric::lanes::vectorized;

/// Pixels from which a plane is worth the cost of waking other threads.
const PARALLEL_PIXELS: usize = 1 << 19;

/// Rows in one share of parallel work: few enough for a band's planes to stay in the cache.
pub(super) const BAND_ROWS: usize = 64;

/// Bytes that are zipped at a time.
const BLOCK: usize = 512;

/// Gives `work` some rows of a plane of some size at a time, and their part of `data`. If it is
/// always inlined, it gets the widest vector instructions.
pub(super) fn each_band<T: Send>(
    data: &mut [T],
    [width, height]: [usize; 2],
    band_rows: usize,
    work: impl Fn(Range<usize>, &mut [T]) + Sync,
) {
    let work = |rows, band: &mut [T]| {
        crate::watch::check();
        vectorized(
            #[inline(always)]
            || work(rows, band),
        )
    };
    if width * height < PARALLEL_PIXELS || height <= 2 * band_rows {
        return work(0..height, data);
    }
    let stride = data.len() / height;
    data.par_chunks_mut(stride * band_rows).enumerate().for_each(|(i, band)| {
        work(i * band_rows..i * band_rows + band.len() / stride, band);
    });
}

/// Replaces each byte, by its own value and those at its place in some others.
#[inline(always)]
pub(super) fn zip_onto<const N: usize>(
    own: &mut [u8],
    mut others: [&[u8]; N],
    byte: impl Fn(u8, [u8; N]) -> u8,
) {
    // The compiler knows that writing here changes nothing that `byte` reads.
    let mut block = [0; BLOCK];
    for own in own.chunks_mut(BLOCK) {
        let (count, mut parts) = (own.len().min(BLOCK), others);
        for k in 0..N {
            (parts[k], others[k]) = others[k].split_at(count);
        }
        for i in 0..count {
            let mut bytes = [0; N];
            for k in 0..N {
                bytes[k] = parts[k][i];
            }
            block[i] = byte(own[i], bytes);
        }
        own.copy_from_slice(&block[..count]);
    }
}
