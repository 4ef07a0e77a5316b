//! A place where a knot may go.

use kurbo::Axis;

use crate::contour::Contour;

/// What a knot at a candidate would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A smooth node.
    Smooth,
    /// A smooth node at an extremum of the coordinate along this axis.
    Extremum(Axis),
    /// A corner, if the fitted sides bear it out.
    Corner,
    /// A corner beyond doubt, or the end of an open contour. It splits the contour into runs.
    Split,
}

/// A sample at which the knot search may put a knot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub sample: usize,
    pub role: Role,
    /// The size in pixels of the feature that it marks. Long segments join high ranks only.
    pub rank: f64,
    /// How many samples a corner here has rounded off, back from the candidate and on from it, its own
    /// included.
    pub(super) trims: [u8; 2],
}

impl Candidate {
    /// A candidate that has rounded no samples off.
    pub fn new(sample: usize, role: Role, rank: f64) -> Self {
        Self { sample, role, rank, trims: [0; 2] }
    }

    pub fn is_corner(&self) -> bool {
        matches!(self.role, Role::Corner | Role::Split)
    }

    /// The same candidate when the contour comes round to it again.
    pub fn a_lap_on(&self, contour: &Contour) -> Self {
        Self { sample: self.sample + contour.samples.len(), ..*self }
    }

    /// The samples up to a later candidate that no corner has rounded off; at least the middle ones.
    #[inline]
    pub fn trusted_until(&self, later: &Self) -> std::ops::Range<usize> {
        let most = (later.sample - self.sample) / 2;
        let [first, last] = [self.trims[1], later.trims[0]].map(|trim| most.min(trim.into()));
        self.sample + first..later.sample + 1 - last
    }
}
