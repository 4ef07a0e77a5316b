//! The borders of an ink in twelve bytes each, and the steps of each form once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use rayon::prelude::*;

use crate::contour::{self, Border};
use crate::image::Bits;
use crate::watch::{self, Meter};

/// The fewest pixels that one thread follows the borders of: a few lines of text.
const STRIP: usize = 1 << 20;

/// Steps up to which a form is its own key, at two bits a step after a leading one.
const SHORT: usize = 31;

/// The base-2 logarithm of the short forms that are remembered without a search: those of a dither
/// fit, and the table stays in the cache.
const RECENT_BITS: u32 = 8;

/// Borders, each outline followed by its holes.
pub(super) struct Forms {
    /// A border of each form. Its `outline` means nothing.
    pub forms: Vec<Border>,
    pub borders: Vec<Instance>,
    /// The first border of each shape, and then the number of borders.
    starts: Vec<u32>,
}

/// One border.
#[derive(Clone, Copy, Default)]
pub(super) struct Instance {
    pub form: u32,
    pub start: (i32, i32),
}

impl Forms {
    /// The borders of a mask, as [`contour::follow`] finds them. Those that take the same steps have
    /// one form if they `share`. `is_kept` is asked of each, with the steps of its outline; the holes
    /// of an outline that is not kept go with it.
    pub fn follow(
        mask: &Bits,
        joins: impl Fn(i32, i32) -> bool + Sync,
        share: bool,
        is_kept: impl Fn(&Border, usize) -> bool + Sync,
    ) -> Self {
        let meter = Meter::new(mask.height());
        let follow =
            |rows: Range<usize>| Self::of_strip(mask, rows, (&joins, &is_kept), share, &meter);
        let strips = strips(mask);
        if strips.len() == 1 {
            return follow(0..mask.height());
        }
        let strips: Vec<Self> = strips.into_par_iter().with_max_len(1).map(follow).collect();
        let borders = Vec::with_capacity(strips.iter().map(|strip| strip.borders.len()).sum());
        let (mut all, mut known) =
            (Self { forms: Vec::new(), borders, starts: vec![0] }, share.then(Known::new));
        for Self { forms, borders, starts } in strips {
            watch::check();
            let add = |form: Border| {
                let new = all.forms.len() as u32;
                let index = known.as_mut().map_or(new, |known| known.form(&form, &all.forms));
                all.forms.extend((index == new).then_some(form));
                index
            };
            let forms: Vec<u32> = forms.into_iter().map(add).collect();
            all.starts.extend(starts[1..].iter().map(|start| start + all.borders.len() as u32));
            all.borders.extend(
                borders.into_iter().map(|one| Instance { form: forms[one.form as usize], ..one }),
            );
        }
        all
    }

    fn of_strip(
        mask: &Bits,
        rows: Range<usize>,
        (joins, is_kept): (impl Fn(i32, i32) -> bool, impl Fn(&Border, usize) -> bool),
        share: bool,
        meter: &Meter,
    ) -> Self {
        let (mut forms, mut known) = (Vec::new(), share.then(Known::new));
        let (mut borders, mut shapes) = (Vec::new(), Vec::new());
        // For each outline, its steps and how many of its borders are kept.
        let mut outlines: Vec<(u32, u32)> = Vec::new();
        let mut done = rows.start;
        contour::follow_each(mask, rows, joins, |border| {
            let row = border.start.1 as usize;
            if row > done {
                meter.advance(row - std::mem::replace(&mut done, row));
            }
            if border.area > 0 {
                outlines.push((border.headings.len() as u32, 0));
            }
            let (steps, kept) = &mut outlines[border.outline];
            if (border.area > 0 || *kept > 0) && is_kept(border, *steps as usize) {
                let new = forms.len() as u32;
                let form = known.as_mut().map_or(new, |known| known.form(border, &forms));
                if form == new {
                    forms.push(border.clone());
                }
                *kept += 1;
                borders.push(Instance { form, start: border.start });
                shapes.push(border.outline as u32);
            }
        });

        // A counting sort by shape: each count becomes the place of the shape's next border.
        let (mut starts, mut total) = (vec![0], 0);
        for (_, kept) in outlines.iter_mut().filter(|outline| outline.1 > 0) {
            total += std::mem::replace(kept, total);
            starts.push(total);
        }
        if !shapes.is_sorted() {
            let mut sorted = vec![Instance::default(); borders.len()];
            for (border, shape) in borders.into_iter().zip(shapes) {
                watch::check();
                let (_, place) = &mut outlines[shape as usize];
                sorted[*place as usize] = border;
                *place += 1;
            }
            borders = sorted;
        }
        borders.shrink_to_fit();
        Self { forms, borders, starts }
    }

    /// A border that takes the same steps as this one, wherever it starts.
    #[inline]
    pub fn form(&self, index: usize) -> &Border {
        &self.forms[self.borders[index].form as usize]
    }

    /// A border in its place.
    pub fn border(&self, index: usize) -> Cow<'_, Border> {
        let (form, start) = (self.form(index), self.borders[index].start);
        if form.start == start {
            Cow::Borrowed(form)
        } else {
            Cow::Owned(Border { start, ..form.clone() })
        }
    }

    /// The form of each border.
    pub fn each(&self) -> impl Iterator<Item = &Border> + Clone {
        self.borders
            .iter()
            .inspect(|_| watch::check())
            .map(|border| &self.forms[border.form as usize])
    }

    /// The steps of some borders together.
    pub fn steps(&self, borders: Range<usize>) -> usize {
        borders.map(|index| self.form(index).headings.len()).sum()
    }

    /// The indices of each outline and its holes.
    pub fn shapes(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.array_windows().map(|&[start, end]| start as usize..end as usize)
    }
}

/// The rows of a mask in strips that are parted by blank rows, and so share no border.
fn strips(mask: &Bits) -> Vec<Range<usize>> {
    let least = STRIP / mask.width().max(1) + 1;
    let (mut strips, mut start) = (Vec::new(), 0);
    let is_blank = |&y: &usize| mask.row(y).iter().all(|&word| word == 0);
    while let Some(end) = (start + least..mask.height()).find(is_blank) {
        strips.push(std::mem::replace(&mut start, end)..end);
    }
    strips.push(start..mask.height());
    strips
}

/// The forms that have been met.
struct Known {
    /// By the steps of a short form, or by the hash of a long one with its top bit set.
    forms: HashMap<u64, u32>,
    recent: Vec<(u64, u32)>,
    hasher: RandomState,
    /// Room for a long form at two bits a step.
    packed: Vec<u16>,
}

impl Known {
    fn new() -> Self {
        let (forms, recent) = (HashMap::new(), vec![(0, 0); 1 << RECENT_BITS]);
        Self { forms, recent, hasher: RandomState::new(), packed: Vec::new() }
    }

    /// The index among `forms` of a border's form. A new one is to be added at their end.
    fn form(&mut self, Border { headings, .. }: &Border, forms: &[Border]) -> u32 {
        let new = forms.len() as u32;
        let bits = |steps: &[u8]| steps.iter().fold(1, |key, &step| key << 2 | u64::from(step));
        if headings.len() <= SHORT {
            let key = bits(headings);
            // Fibonacci hashing.
            let slot = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - RECENT_BITS);
            let recent = &mut self.recent[slot as usize];
            if recent.0 != key {
                *recent = (key, *self.forms.entry(key).or_insert(new));
            }
            return recent.1;
        }
        let (eights, rest) = headings.as_chunks();
        let pack = |eight: &[u8; 8]| {
            let word = u64::from_le_bytes(*eight);
            let word = word | word >> 30;
            (word | word >> 12) as u16
        };
        self.packed.clear();
        self.packed.extend(eights.iter().map(pack));
        let mut hash = self.hasher.hash_one((&self.packed, bits(rest)));
        loop {
            let form = *self.forms.entry(hash | 1 << 63).or_insert(new);
            if form == new || forms[form as usize].headings == *headings {
                return form;
            }
            hash = hash.wrapping_add(1);
        }
    }
}
