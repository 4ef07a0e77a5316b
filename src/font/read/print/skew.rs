//! The way that a page's lines run, and the size of its letters.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use kurbo::{Affine, Point, Rect, Vec2};

use crate::image::{Bits, Patches, quantile, sample};

/// The pixels of ink that the direction is measured on: some twenty for each letter of a page.
const POINTS: usize = 40_000;

/// The first step between the angles that are tried, in radians. Over it a line of a hundred letters
/// strays by under half their height.
const STEP: f64 = 0.008;

/// A mark that is this many letters tall is a picture or a border.
const TALLEST: f64 = 4.0;

/// A mark of under the first share of a letter's height and over the second is a rule.
const RULE: (f64, f64) = (0.4, 5.0);

/// The marks of a page.
pub(super) struct Marks {
    patches: Patches,
    areas: Vec<f32>,
}

/// The ink of the marks that may be letters, turned so that the lines run along x.
pub(super) struct Lettering {
    /// The middle of each pixel.
    pub points: Vec<[f32; 2]>,
    /// The usual height of a mark, in pixels.
    pub size: f64,
}

impl Marks {
    pub fn of(ink: &Bits) -> Self {
        let patches = Patches::of(ink, true);
        let areas = patches.tally(|area: &mut f32, run| *area += run.xs.len() as f32);
        Self { patches, areas }
    }

    /// The box of each mark after a turn.
    fn boxes(&self, turn: Affine) -> Vec<Rect> {
        let boxes = self.patches.tally(|bounds: &mut Option<Rect>, run| {
            let y = run.y as f64;
            let own = turn.transform_rect_bbox(Rect::new(
                run.xs.start as f64,
                y,
                run.xs.end as f64,
                y + 1.0,
            ));
            *bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
        });
        boxes.into_iter().flatten().collect()
    }

    /// The median of a length over the marks. Each counts by its area, up to that of a large letter,
    /// so that neither specks nor a picture decide.
    fn usual(&self, lengths: impl Iterator<Item = f64>) -> f64 {
        let most = quantile(&self.areas, 0.9).unwrap_or(1.0);
        let mut all: Vec<_> = lengths.zip(self.areas.iter().map(|area| area.min(most))).collect();
        all.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = all.iter().map(|mark| f64::from(mark.1)).sum::<f64>() / 2.0;
        let middle = all.iter().find(|mark| {
            left -= f64::from(mark.1);
            left <= 0.0
        });
        middle.map_or(1.0, |mark| mark.0)
    }

    /// The angle of the lines if they run across the image, and that if they run down it: those at
    /// which the ink is gathered most sharply into rows.
    pub fn directions(&self) -> [f64; 2] {
        let boxes = self.boxes(Affine::IDENTITY);
        let size = self.usual(boxes.iter().map(|bounds| bounds.size().min_side()));
        let small = |run: &&crate::image::Run| boxes[run.patch].size().min_side() < TALLEST * size;
        let runs: Vec<_> = self.patches.runs.iter().filter(small).collect();
        // The ends of runs lie along the letters' edges, whichever way the lines run.
        let end = |i: usize| {
            Point::new(
                [runs[i / 2].xs.start, runs[i / 2].xs.end][i % 2] as f64,
                runs[i / 2].y as f64,
            )
        };
        let points: Vec<_> = sample(2 * runs.len(), POINTS).map(end).collect();
        let reach = points.iter().fold(0.0, |reach, point| point.to_vec2().hypot().max(reach));
        let bin = (size / 3.0).max(2.0);
        let sharpness = |angle: f64| {
            let (down, mut rows) =
                (Vec2::from_angle(angle + FRAC_PI_2), vec![0.0; (2.0 * reach / bin) as usize + 3]);
            for point in &points {
                let row = (point.to_vec2().dot(down) + reach) / bin;
                rows[row as usize] += 1.0 - row.fract();
                rows[row as usize + 1] += row.fract();
            }
            rows.windows(3).map(|rows| (rows[2] - rows[0]).powi(2)).sum::<f64>()
        };
        let best = |middle: f64, step: f64, steps: i32| {
            let tried = (-steps..=steps)
                .map(|k| middle + step * f64::from(k))
                .map(|at| (at, sharpness(at)));
            tried.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(middle, |best| best.0)
        };
        [0.0, FRAC_PI_2]
            .map(|axis| best(best(axis, STEP, (FRAC_PI_4 / STEP) as i32), STEP / 16.0, 16))
    }

    /// The letters' ink, for lines that run at an angle.
    pub fn lettering(&self, angle: f64) -> Lettering {
        let turn = Affine::rotate(-angle);
        let boxes = self.boxes(turn);
        let size = self.usual(boxes.iter().map(Rect::height));
        let is_letter = |bounds: Rect| {
            let is_rule = bounds.height() < RULE.0 * size && bounds.width() > RULE.1 * size;
            bounds.height() < TALLEST * size && !is_rule
        };
        let runs = self.patches.runs.iter().filter(|run| is_letter(boxes[run.patch]));
        let pixels = runs
            .flat_map(|run| run.xs.clone().map(|x| Point::new(x as f64 + 0.5, run.y as f64 + 0.5)));
        Lettering {
            points: pixels.map(|at| turn * at).map(|at| [at.x as f32, at.y as f32]).collect(),
            size,
        }
    }
}
