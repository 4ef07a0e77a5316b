//! Runs a loop over pixels in bands of rows, on all threads and in vector instructions.

use std::ops::Range;

use rayon::prelude::*;

use crate::numeric::lanes::vectorized;

/// Pixels from which a plane is worth the cost of waking other threads.
const PARALLEL_PIXELS: usize = 1 << 19;

/// Rows in one share of parallel work: few enough for a band's planes to stay in the cache.
pub(super) const BAND_ROWS: usize = 64;

/// Bytes that are zipped at a time.
const BLOCK: usize = 256;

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

/// Replaces each byte, by its own value and those at its place in some others. `byte` is also
/// given zeros, for nothing.
#[inline(always)]
pub(super) fn zip_onto<const N: usize>(
    own: &mut [u8],
    others: [&[u8]; N],
    byte: impl Fn(u8, [u8; N]) -> u8,
) {
    // With blocks of its own, the compiler needs no checks on bounds or overlaps, nor a scalar tail.
    let (mut block, mut blocks) = ([0; BLOCK], [[0; BLOCK]; N]);
    for (start, own) in (0..).step_by(BLOCK).zip(own.chunks_mut(BLOCK)) {
        copy(&mut block, own);
        for (block, other) in blocks.iter_mut().zip(others) {
            copy(block, &other[start..][..own.len()]);
        }
        for i in 0..BLOCK {
            let mut bytes = [0; N];
            for k in 0..N {
                bytes[k] = blocks[k][i];
            }
            block[i] = byte(block[i], bytes);
        }
        copy(own, &block);
    }
}

/// Copies as many bytes as both have. A whole block takes no call.
#[inline(always)]
fn copy(to: &mut [u8], from: &[u8]) {
    if let (Some(to), Some(from)) = (to.first_chunk_mut::<BLOCK>(), from.first_chunk()) {
        *to = *from;
    } else {
        let count = to.len().min(from.len());
        to[..count].copy_from_slice(&from[..count]);
    }
}
