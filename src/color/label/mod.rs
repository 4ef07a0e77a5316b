//! Reads an image as areas with paints.
//!
//! The areas are found by their edges, and each is given its paint after. The pixels on edges are then
//! read as mixes of those paints, and a part that no mix explains gets a paint of its own.

mod artwork;
mod bands;
mod blend;
mod cores;
mod grow;
mod merge;
mod mixes;
mod painted;
mod palette;
pub(crate) mod poster;
pub(crate) mod repaint;
pub(crate) mod revise;
mod same;
mod seeds;

use self::artwork::NONE;
pub(crate) use self::artwork::{Artwork, Mix, Origin, Paint};
pub(crate) use self::same::same_colors;
use self::seeds::Edges;
use super::source::{Source, tint};
use crate::image::Bits;
use crate::options::Palette;
use crate::watch;

/// An image is a poster as a whole if over this share of it is painted.
const PAINTED: f32 = 0.8;

/// Times that paints which touch take pixels from each other and are fitted again.
const CONTESTS: usize = 2;

/// Reads artwork. `None` if it is a painting or a photograph throughout.
pub(crate) fn read(mut source: Source, palette: &Palette) -> Option<Artwork> {
    let mut cores = cores::find(&source, &Bits::new(source.width, source.height));
    watch::passed(0.3);
    let painted = painted::find(&source, &cores);
    if painted.count() as f32 > PAINTED * source.pixels.len() as f32 {
        return None;
    } else if !painted.is_blank() {
        source.measure_noise(&painted);
        cores = cores::find(&source, &painted);
    }
    let mut artwork = Artwork::new(source);
    cores.into_iter().for_each(|core| grow::paint(&mut artwork, core));
    watch::passed(0.3);
    for _ in 0..CONTESTS {
        let sides = merge::sides(&artwork).concat();
        if !sides.is_empty() {
            let changed = grow::compete(&mut artwork, sides);
            merge::neighbours(&mut artwork, &changed);
        }
    }
    artwork.reach = mixes::reach(&artwork);
    poster::paint(&mut artwork, &painted, palette);
    watch::passed(0.4);
    let (width, height) = (artwork.source.width, artwork.source.height);
    artwork.inside = Bits::from_fn(width, height, |x, y| artwork.labels[y * width + x] != NONE);
    let pixels: Vec<usize> =
        (0..artwork.labels.len()).filter(|&i| artwork.labels[i] == NONE).collect();
    let wanted: Vec<_> = match palette {
        Palette::Fixed(colors) => colors.iter().copied().map(tint::of_color).collect(),
        _ => Vec::new(),
    };
    Edges::new(&mut artwork, &pixels, &wanted).sow(&pixels);
    watch::passed(0.6);
    let none = vec![false; artwork.paints.len()];
    merge::neighbours(&mut artwork, &none);
    same_colors(&mut artwork);
    mixes::keep_hairlines(&mut artwork, &pixels);
    Some(artwork)
}

/// Reads all of an image as a poster.
pub(crate) fn read_poster(source: Source, palette: &Palette) -> Artwork {
    let mut artwork = Artwork::new(source);
    artwork.inside.invert();
    let all = artwork.inside.clone();
    poster::paint(&mut artwork, &all, palette);
    artwork
}
