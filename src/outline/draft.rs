//! One shape, as far as it can be drawn without the others.

use rayon::prelude::*;

use super::borders::Borders;
use super::refine::{self, Fitted, Pixels, Sampler, Vote};
use crate::fit::{self, Sketch};
use crate::options::Fit;

/// The contours of an outline and its holes, and what its turns say of the drawing.
pub(super) struct Draft {
    pub fitted: Vec<Fitted>,
    pub votes: Vec<Vote>,
}

impl Draft {
    /// Fits the borders of a `shape`, and takes the first two steps of [`refine`].
    pub fn of(shape: &[usize], borders: &Borders, pixels: Option<&Pixels>, method: Fit) -> Self {
        let sketch = |&index: &usize| {
            let (contour, settings) = borders.of(index);
            fit::fit(contour, &settings)
        };
        let mut sketches: Vec<Sketch> = shape.par_iter().map(sketch).collect();
        let votes = refine::settle_turns(&mut sketches, pixels);
        let hold = |sketch| refine::hold_tolerance(sketch, method);
        Self { fitted: sketches.into_par_iter().with_min_len(8).map(hold).collect(), votes }
    }
}
