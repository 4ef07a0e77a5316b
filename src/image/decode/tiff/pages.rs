//! Which of a TIFF file's directories are its pages.

use std::collections::HashSet;
use std::io::{Read, Seek, SeekFrom};

use crate::error::Result;
use crate::image::decode::directory::{ByteLayout, Directory, Tag};
use crate::image::decode::{corrupt, cut_short};

/// Child directories that are looked at for each page. A pyramid of 2³² pixels a side has as many.
const MOST_CHILDREN: usize = 32;

/// The image of one directory. Of two, the greater is more likely the picture.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subfile {
    /// Whether it is neither a thumbnail nor a mask.
    is_page: bool,
    pixels: u64,
}

/// The offsets of the directories that are pages, and not thumbnails or masks. A page may be the
/// child (SubIFD) of its thumbnail. A file without pages gives its largest image.
pub(in crate::image::decode) fn pages(file: &mut (impl Read + Seek)) -> Result<Vec<u64>> {
    let mut room = file.seek(SeekFrom::End(0))?;
    let (layout, first) = ByteLayout::read(file).ok_or_else(|| cut_short("TIFF"))?;
    let (mut found, mut seen, mut next) = (Vec::new(), HashSet::new(), first);
    while next != 0 && !seen.contains(&next) {
        let (mut family, mut offsets) = (Vec::new(), vec![std::mem::take(&mut next)]);
        while let Some(offset) = offsets.pop() {
            if offset == 0 || !seen.insert(offset) {
                continue;
            }
            let Some(directory) = Directory::read(file, layout, offset) else {
                // It reports the fault in its turn, unless its parent is a page.
                family.push((Subfile { is_page: true, pixels: 0 }, offset));
                continue;
            };
            room = (room.checked_sub(directory.length))
                .ok_or_else(|| corrupt("TIFF", "its directories overlap"))?;
            if family.is_empty() {
                next = directory.next;
                offsets.extend(directory.numbers(file, Tag::SubIfds).take(MOST_CHILDREN));
            }
            family.push((candidate(file, &directory), offset));
        }
        found.extend(best(&family));
    }
    let pages: Vec<_> = found.iter().filter(|image| image.0.is_page).map(|image| image.1).collect();
    Ok(if pages.is_empty() { vec![best(&found).map_or(first, |image| image.1)] } else { pages })
}

/// The first of the likeliest.
fn best(images: &[(Subfile, u64)]) -> Option<(Subfile, u64)> {
    images.iter().copied().rev().max_by_key(|image| image.0)
}

fn candidate(file: &mut (impl Read + Seek), directory: &Directory) -> Subfile {
    let mut number = |tag| directory.numbers(file, tag).next().unwrap_or(0);
    Subfile {
        is_page: number(Tag::NewSubfileType) & 0b101 == 0 && number(Tag::SubfileType) != 2,
        pixels: number(Tag::ImageWidth).saturating_mul(number(Tag::ImageLength)),
    }
}
