//! An image whose every pixel is one paint, or a mix of paints.

use crate::color::paint::{Fill, Sample};
use crate::color::source::Source;
use crate::color::source::tint::Tint;
use crate::image::Bits;
use crate::limits::MAX_COLORS;
use crate::watch;

/// The label of a pixel that has no paint yet.
pub(super) const NONE: u32 = u32::MAX;

/// A pixel is of one paint if an opaque other has at most this share of it, out of 255.
const PURE: u8 = 10;

/// How a paint was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// From the inside of an area.
    Core,
    /// From a part too thin to have an inside.
    Seed,
    /// It stands for the colours near it in a painted or photographic patch.
    Poster,
}

#[derive(Clone, Debug)]
pub(crate) struct Paint {
    pub fill: Fill,
    pub origin: Origin,
}

/// A pixel as the two paints that cover most of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mix {
    pub major: u32,
    pub minor: u32,
    /// The share of `minor`, out of 255.
    pub share: u8,
}

impl Mix {
    pub fn plain(label: u32) -> Self {
        Self { major: label, minor: label, share: 0 }
    }

    /// With a share, from 0 to 1, of the second paint.
    pub fn of(first: u32, second: u32, share: f32) -> Self {
        let (major, minor) = if share > 0.5 { (second, first) } else { (first, second) };
        Self { major, minor, share: (255.0 * share.min(1.0 - share) + 0.5) as u8 }
    }

    pub fn share_of(self, label: u32) -> u8 {
        match label {
            _ if label == self.major => !self.share,
            _ if label == self.minor => self.share,
            _ => 0,
        }
    }
}

pub(crate) struct Artwork {
    pub source: Source,
    pub paints: Vec<Paint>,
    /// The major paint of each pixel.
    pub labels: Vec<u32>,
    /// The minor paint of each pixel, above a byte for its share.
    minors: Vec<u32>,
    /// The pixels that lie inside an area or in a poster.
    pub inside: Bits,
    /// The pixels from an edge within which the insides on both sides are found.
    pub reach: i32,
    /// Whether the paints are the flat colours that the user asked for, and not the pixels' own.
    pub is_repainted: bool,
}

impl Artwork {
    pub(super) fn new(source: Source) -> Self {
        let (count, inside) = (source.pixels.len(), Bits::new(source.width, source.height));
        let (labels, minors) = (vec![NONE; count], vec![0; count]);
        Self { source, paints: Vec::new(), labels, minors, inside, reach: 0, is_repainted: false }
    }

    /// Adds a paint, and gives its label.
    pub(super) fn add(&mut self, fill: Fill, origin: Origin) -> u32 {
        self.paints.push(Paint { fill, origin });
        self.paints.len() as u32 - 1
    }

    #[inline]
    pub fn fill(&self, label: u32) -> &Fill {
        &self.paints[label as usize].fill
    }

    #[inline]
    pub fn is_poster(&self, label: u32) -> bool {
        self.paints[label as usize].origin == Origin::Poster
    }

    pub fn is_inside(&self, index: usize) -> bool {
        let (x, y) = self.source.place(index);
        self.inside.get(x, y)
    }

    #[inline]
    pub fn mix(&self, index: usize) -> Mix {
        match (self.labels[index], self.minors[index]) {
            (major, 0) => Mix::plain(major),
            (major, packed) => Mix { major, minor: packed >> 8, share: packed as u8 },
        }
    }

    #[inline]
    pub fn set(&mut self, index: usize, Mix { major, minor, share }: Mix) {
        self.labels[index] = major;
        self.minors[index] =
            if share == 0 || minor == major { 0 } else { minor << 8 | u32::from(share) };
    }

    /// Gives each pixel of a paint the label at that paint's place in `labels`.
    pub(super) fn relabel(&mut self, labels: &[u32]) {
        watch::check();
        for label in self.labels.iter_mut().filter(|label| **label != NONE) {
            *label = labels[*label as usize];
        }
        for (packed, &major) in self.minors.iter_mut().zip(&self.labels).filter(|pair| *pair.0 != 0)
        {
            let minor = labels[(*packed >> 8) as usize];
            *packed = if minor == major { 0 } else { minor << 8 | *packed & 0xff };
        }
    }

    /// The colour of a pixel, or of the nearest one to a place outside, as it would be in these paints.
    #[inline]
    pub fn seen(&self, x: i32, y: i32) -> Tint {
        let Mix { major, minor, share } = self.mix(self.source.index(x, y));
        match self.is_repainted || self.is_poster(major) {
            true => {
                self.fill(major).at(x, y).lerp(&self.fill(minor).at(x, y), f32::from(share) / 255.0)
            }
            false => self.source.at(x, y),
        }
    }

    /// The pixels that each paint is the major one of.
    pub fn areas(&self) -> Vec<usize> {
        watch::check();
        let mut areas = vec![0; self.paints.len()];
        for same in self.labels.chunk_by(|a, b| a == b).filter(|same| same[0] != NONE) {
            areas[same[0] as usize] += same.len();
        }
        areas
    }

    fn is_pure(&self, index: usize) -> bool {
        let Mix { minor, share, .. } = self.mix(index);
        share == 0 || share <= PURE && self.fill(minor).is_opaque()
    }

    /// Samples of the unmixed pixels of each paint that is `wanted`. They stand for its mixed pixels too.
    pub(super) fn samples(&self, wanted: impl Fn(u32) -> bool) -> Vec<Vec<Sample>> {
        let (mut pure, mut start) = (vec![Vec::new(); self.paints.len()], 0);
        for same in self.labels.chunk_by(|a, b| a == b) {
            watch::check();
            if same[0] != NONE && wanted(same[0]) {
                let own = (start..start + same.len()).filter(|&i| self.is_pure(i));
                pure[same[0] as usize].extend(own.map(|i| i as u32));
            }
            start += same.len();
        }
        let samples = |(pixels, area): (&Vec<u32>, usize)| {
            let mut samples = Sample::some(&self.source, pixels.len(), |k| pixels[k] as usize);
            samples.iter_mut().for_each(|sample| sample.area *= area as f32 / pixels.len() as f32);
            samples
        };
        pure.iter().zip(self.areas()).map(samples).collect()
    }

    /// Whether any of it is a poster, or is noisy and has more paints than a designer uses, which comes to
    /// the same.
    pub fn has_poster(&self) -> bool {
        let has_many = || self.areas().iter().filter(|&&area| area > 0).count() > MAX_COLORS;
        self.paints.iter().any(|paint| paint.origin == Origin::Poster)
            || !self.source.is_clean() && has_many()
    }

    /// Whether edges step from one paint to the next with no mixed pixel between.
    pub fn is_aliased(&self) -> bool {
        let margin = self.source.margin;
        let rows =
            self.labels.chunks(self.source.width).map(|row| &row[margin..row.len() - margin]);
        let edges: usize =
            rows.map(|row| row.windows(2).filter(|pair| pair[0] != pair[1]).count()).sum();
        let mixed =
            self.minors.iter().filter(|&&packed| (52..204).contains(&(packed as u8))).count();
        25 * mixed <= edges && self.source.is_clean()
    }
}
