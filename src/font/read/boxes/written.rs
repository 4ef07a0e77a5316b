//! The ink of what was written in each box, as the tracer's ink stage finds it.

use kurbo::{Affine, Point, Rect};

use super::clean::Cutting;
use super::photo::PAPER;
use crate::error::Result;
use crate::fit::model::PRESETS;
use crate::image::{Image, Pixels, quantile};
use crate::ink::{Ink, Paper};
use crate::options::{Ends, TraceOptions};
use crate::warning::Warning;
use crate::{contour, outline, trace};

/// The most that a box is noisier than its page, as a factor: that of a deep shadow.
const NOISIEST: f32 = 3.0;

/// The grain in levels under which paper is as good as flat, and boxes differ only by rounding.
const LEAST_GRAIN: f32 = 1.0;

/// What one box holds.
#[derive(Clone)]
pub(super) struct Written {
    pub ink: Ink,
    /// From the ink's pixels to the page's, measured from the middle of the box.
    pub placement: Affine,
    pub is_cut: bool,
}

impl Written {
    /// As it is seen after its page has been turned clockwise by some quarters.
    pub fn turned(mut self, quarters: usize) -> Self {
        for _ in 0..quarters {
            let Ink { width, height, .. } = self.ink;
            let back = Affine::translate((0.0, height as f64)) * quarter_turns(3);
            self.placement = quarter_turns(1) * self.placement * back;
            self.ink = self.ink.gathered(height, width, |x, y| Some((y, height - 1 - x)));
        }
        self
    }

    /// The middles of the inked pixels, from the middle of the box.
    pub fn points(&self) -> Vec<Point> {
        let bits = self.ink.half_covered();
        let pixels = (0..bits.height()).flat_map(|y| bits.runs(y).flatten().map(move |x| (x, y)));
        pixels.map(|(x, y)| self.placement * Point::new(x as f64 + 0.5, y as f64 + 0.5)).collect()
    }
}

/// An exact clockwise turn, where y runs down.
pub(super) fn quarter_turns(quarters: usize) -> Affine {
    let (cos, sin) = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)][quarters % 4];
    Affine::new([cos, sin, -sin, cos, 0.0, 0.0])
}

/// The ink of one page.
pub(super) struct Writing {
    /// What each box holds.
    pub boxes: Vec<Option<Written>>,
    /// How it is fitted.
    pub fitting: TraceOptions,
    /// Whether much in the boxes was too faint or soft to be ink.
    pub has_dropped: bool,
}

/// The cuttings are laid side by side and read as one image, so that the pen, the blur and the manner
/// of drawing are measured on all of them.
pub(super) fn separate(cuttings: &[Option<Cutting>], threshold: Option<f64>) -> Result<Writing> {
    let mut options = TraceOptions {
        threshold: threshold.map(|level| level * f64::from(PAPER) / 255.0),
        invert: Some(false),
        paper: Paper::None,
        ..TraceOptions::default()
    };
    let (image, places) = side_by_side(cuttings);
    let found = trace::find_ink(&image, &options);
    let model = PRESETS.of(found.ink.kind());
    contour::refuse_crowded(&found.ink, outline::edge_rule(&options), &model.sampling)?;
    options.ends = outline::looks_freehand(&found.ink, &options, model).then_some(Ends::Round);

    // The noise that was measured is that of the quieter boxes.
    let grains = cuttings.iter().flatten().map(|cutting| cutting.grain);
    let usual_grain = quantile(grains, 0.25).unwrap_or(0.0).max(LEAST_GRAIN);
    let written = |(cutting, place): (&Option<Cutting>, Rect)| {
        let Cutting { corner, is_cut, grain, .. } = *cutting.as_ref()?;
        let part = found.placement.inverse().transform_rect_bbox(place).expand();
        let [left, top, width, height] =
            [part.x0, part.y0, part.width(), part.height()].map(|at| at as usize);
        let mut ink = found.ink.gathered(width, height, |x, y| Some((left + x, top + y)));
        ink.noise *= f64::from((grain / usual_grain).clamp(1.0, NOISIEST));
        let placement = Affine::translate(corner - place.origin().to_vec2())
            * found.placement
            * Affine::translate(part.origin().to_vec2());
        (!ink.is_blank()).then_some(Written { ink, placement, is_cut })
    };
    let boxes = cuttings.iter().zip(places).map(written).collect();
    Ok(Writing {
        boxes,
        fitting: options,
        has_dropped: found.warnings.contains(&Warning::MarksDropped),
    })
}

/// A squarish image of the cuttings in rows, the tallest first, and the place of each.
fn side_by_side(cuttings: &[Option<Cutting>]) -> (Image, Vec<Rect>) {
    let mut planes: Vec<_> = cuttings
        .iter()
        .enumerate()
        .filter_map(|(i, one)| Some((i, &one.as_ref()?.levels)))
        .collect();
    planes.sort_by_key(|(_, plane)| std::cmp::Reverse(plane.height));
    let area: usize = planes.iter().map(|(_, plane)| plane.data.len()).sum();
    let width = planes.iter().map(|(_, plane)| plane.width).fold(area.isqrt().max(1), usize::max);
    let (mut levels, mut places) = (Vec::new(), vec![Rect::ZERO; cuttings.len()]);
    let (mut left, mut top) = (0, 0);
    for (index, plane) in planes {
        if left + plane.width > width {
            (left, top) = (0, levels.len() / width);
        }
        levels.resize(levels.len().max((top + plane.height) * width), PAPER as u8);
        for y in 0..plane.height {
            levels[(top + y) * width + left..][..plane.width].copy_from_slice(plane.row(y));
        }
        let size = (plane.width as f64, plane.height as f64);
        places[index] = Rect::from_origin_size((left as f64, top as f64), size);
        left += plane.width;
    }
    (Image::new(width, levels.len() / width, Pixels::Grey(levels)), places)
}
