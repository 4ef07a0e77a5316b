//! Fitted contours, of which those of one form share a fit. Each then takes twelve bytes.

use kurbo::Vec2;
use rayon::prelude::*;

use super::fitted::{Fitted, Sampler};
use super::packed::Packed;
use super::{ContourFigures, finish_one};
use crate::drawing::Figures;
use crate::options::Fit;
use crate::watch::Meter;

/// Fits, and the places at which they are drawn.
#[derive(Default)]
pub(crate) struct Placed {
    pub fits: Vec<SharedFit>,
    pub contours: Vec<Placement>,
}

/// The fit of one or more contours.
#[derive(Default)]
pub(crate) struct SharedFit {
    pub packed: Packed,
    /// The contour on whose samples it lies.
    pub source: u32,
    /// Whether any other contour has it.
    pub is_shared: bool,
}

/// Where a contour lies.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub fit: u32,
    /// From the fit to the contour, in pixels.
    pub offset: [i32; 2],
}

impl Placed {
    /// Contours that share nothing.
    pub fn new(fitted: &[Fitted]) -> Self {
        let fit = |(index, fitted): (usize, &Fitted)| SharedFit {
            packed: Packed::new(fitted),
            source: index as u32,
            is_shared: false,
        };
        Self {
            fits: fitted.par_iter().enumerate().with_min_len(64).map(fit).collect(),
            contours: (0..fitted.len() as u32)
                .map(|fit| Placement { fit, offset: [0; 2] })
                .collect(),
        }
    }

    /// The fit of a contour, and the offset that takes it there.
    #[inline]
    pub fn get(&self, index: usize) -> (&Packed, Vec2) {
        let Placement { fit, offset: [x, y] } = self.contours[index];
        (&self.fits[fit as usize].packed, Vec2::new(x.into(), y.into()))
    }

    /// A contour in its place.
    pub fn fitted(&self, index: usize) -> Fitted {
        let (packed, offset) = self.get(index);
        packed.unpack(offset)
    }

    /// Every contour in its place.
    pub fn unpack(&self) -> impl Iterator<Item = Fitted> {
        (0..self.contours.len()).map(|index| self.fitted(index))
    }

    /// Gives a contour a fit of its own.
    pub fn replace(&mut self, index: usize, packed: Packed) {
        let own = SharedFit { packed, source: index as u32, is_shared: false };
        let fit = &mut self.fits[self.contours[index].fit as usize];
        if fit.is_shared {
            self.contours[index] = Placement { fit: self.fits.len() as u32, offset: [0; 2] };
            self.fits.push(own);
        } else {
            *fit = own;
        }
    }

    /// Takes the [last step](super::finish) once for each fit, and gives the figures of all the contours.
    pub fn finish(&mut self, samples: &impl Sampler, method: Fit) -> Figures {
        let meter = Meter::new(self.fits.iter().map(|fit| fit.packed.samples).sum());
        let finish = |SharedFit { packed, source, .. }: &mut SharedFit| {
            meter.advance(packed.samples);
            let mut fitted = packed.unpack(Vec2::ZERO);
            if finish_one(&mut fitted, (samples, *source as usize), method) {
                *packed = Packed::new(&fitted);
            }
            packed.errors = fitted.errors;
            ContourFigures::of(&fitted)
        };
        let tallies: Vec<ContourFigures> =
            self.fits.par_iter_mut().with_min_len(16).map(finish).collect();
        ContourFigures::sum(self.contours.iter().map(|contour| tallies[contour.fit as usize]))
    }
}
