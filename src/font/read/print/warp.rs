//! Takes out of the strips what the impressions show of the page's perspective and curl.
//!
//! Letters that are wider, taller or more sheared in one part of a page than in another tell how it was
//! seen. Letters that lie high or low together tell where its baselines really run.

use kurbo::{Point, Rect, Vec2};
use nalgebra::{SMatrix, SVector};
use rayon::prelude::*;

use super::course::Course;
use super::line::{Fate, Impression, Line};
use super::strip::{Column, Strip};
use super::template::Template;
use super::verdict::DOUBTFUL;
use crate::image::Plane;

/// The terms of a polynomial over the page: all up to the second degree, and the cube along the
/// lines, which foreshorten fast near a book's gutter.
const TERMS: usize = 7;

/// A strain under this is left: it moves the top of a capital by a thousandth of an em or two.
const LEAST_STRAIN: f64 = 0.004;

/// The most strain that is taken out at a time, as the estimate is linear.
const MOST_STRAIN: f64 = 0.08;

/// A strain counts if it is this many times its own standard error.
const SIGNIFICANT: f64 = 4.0;

/// A baseline that is off by less than this many x-heights is left.
const LEAST_SAG: f64 = 0.03;

/// How the impressions lie off their strips' baselines.
pub(super) struct Sag {
    /// For each line, where its baseline really runs.
    pub courses: Vec<Course>,
    /// For each sort, how far below that its template's origin belongs.
    pub drops: Vec<f64>,
}

impl Sag {
    pub fn of(lines: &[Line], sorts: usize, x_height: f64) -> Self {
        let level = |line: &Line| {
            Course::level(0.0, (0.0, line.strip.columns.len() as f64), 2.0 * x_height)
        };
        let (mut courses, mut drops): (Vec<_>, _) =
            (lines.iter().map(level).collect(), vec![0.0; sorts]);
        for _ in 0..4 {
            let mut sums = vec![(0.0, 0.0); sorts];
            for (line, course) in lines.iter().zip(&mut courses) {
                let sound = || line.impressions.iter().filter(|one| one.fate != Fate::LeftOut);
                let points: Vec<_> = sound()
                    .map(|one| Point::new(one.at.x, one.at.y - drops[one.letter.sort]))
                    .collect();
                *course = course.clone().fitted(&points, [0.25 * x_height]);
                for one in sound() {
                    let sum = &mut sums[one.letter.sort];
                    *sum = (sum.0 + one.at.y - course.at(one.at.x), sum.1 + 1.0);
                }
            }
            drops = sums.into_iter().map(|(sum, count)| sum / f64::max(count, 1.0)).collect();
        }
        Self { courses, drops }
    }
}

/// The three strains over one page.
pub(super) struct Field {
    page: Rect,
    polynomials: [SVector<f64, TERMS>; 3],
}

impl Field {
    fn terms(page: Rect, at: Point) -> SVector<f64, TERMS> {
        let Vec2 { x, y } = (at - page.center()) * (2.0 / page.size().max_side());
        [
            1.0,
            x,
            y,
            x * x,
            x * y,
            y * y,
            if page.width() > page.height() / 2.0 { x * x * x } else { 0.0 },
        ]
        .into()
    }

    /// The field of each page, unless its strains are slight or no more than their noise. The templates
    /// follow the strips, so what all impressions have in common is left.
    pub fn of_pages(lines: &[Line], templates: &[Template]) -> Vec<Option<Self>> {
        let telling = |line: &Line| -> Vec<(Point, [(f64, f64); 3])> {
            let sure = line
                .impressions
                .iter()
                .filter(|one| templates[one.letter.sort].words >= 3 && one.excess.is_finite());
            let weighed = |one: &Impression| {
                one.strain.map(|(strain, weight)| {
                    (strain, weight / (1.0 + f64::from(one.excess / DOUBTFUL).powi(6)))
                })
            };
            sure.map(|one| (line.strip.column(one.at.x).foot, weighed(one))).collect()
        };
        let pages = lines.chunk_by(|a, b| a.page == b.page);
        let pages: Vec<Vec<_>> =
            pages.map(|lines| lines.iter().flat_map(telling).collect()).collect();
        let common = [0, 1, 2].map(|mode| {
            let all = pages.iter().flatten().map(|(_, strains)| strains[mode]);
            all.clone().map(|(strain, weight)| strain * weight).sum::<f64>()
                / all.map(|(_, weight)| weight).sum::<f64>()
        });
        pages.iter().map(|telling| Self::of(telling, common)).collect()
    }

    /// From some places, each with its three strains and their weights.
    fn of(telling: &[(Point, [(f64, f64); 3])], common: [f64; 3]) -> Option<Self> {
        let page = telling
            .iter()
            .map(|&(at, _)| Rect::from_center_size(at, (1.0, 1.0)))
            .reduce(|a, b| a.union(b))?;
        let polynomials = [0, 1, 2].map(|mode| {
            let (mut normal, mut sums, mut squares, mut total) =
                (SMatrix::<f64, TERMS, TERMS>::zeros(), SVector::zeros(), 0.0, 0.0);
            for &(at, strains) in telling {
                let (strain, weight) = (strains[mode].0 - common[mode], strains[mode].1);
                let terms = Self::terms(page, at);
                normal += terms * terms.transpose() * weight;
                sums += terms * (weight * strain);
                (squares, total) = (squares + weight * strain * strain, total + weight);
            }
            let fit =
                (normal + SMatrix::identity() * (1e-3 * total)).try_inverse().unwrap_or_default()
                    * sums;
            let (explained, count) = (fit.dot(&sums), telling.len() as f64);
            let noise = (squares - explained) / (count - TERMS as f64).max(1.0);
            let counts = explained > SIGNIFICANT * TERMS as f64 * noise
                && explained > total * (LEAST_STRAIN / 2.0).powi(2);
            if counts && count > 5.0 * TERMS as f64 { fit } else { SVector::zeros() }
        });
        polynomials.iter().any(|fit| fit.norm() > 0.0).then_some(Self { page, polynomials })
    }

    fn at(&self, at: Point) -> [f64; 3] {
        let terms = Self::terms(self.page, at);
        self.polynomials.map(|fit| fit.dot(&terms).clamp(-MOST_STRAIN, MOST_STRAIN))
    }
}

/// Cuts the lines of one page from it again where they need that: along their `courses`, and without
/// the strains of a field or a slant.
pub(super) fn straighten(
    page: &Plane,
    lines: &mut [Line],
    courses: &[Course],
    field: Option<&Field>,
    slant: f64,
) {
    lines.par_iter_mut().zip(courses).for_each(|(line, course)| {
        let (old, (high, low)) = (&line.strip, course.extremes());
        if field.is_none() && slant == 0.0 && high.abs().max(low.abs()) < LEAST_SAG * old.x_height {
            return;
        }
        let (mut columns, mut x) = (Vec::new(), 0.5);
        while x < old.columns.len() as f64 || columns.len() < 2 {
            let Column { foot, down } = old.column(x);
            let [wider, taller, sheared] = field.map_or([0.0; 3], |field| field.at(foot));
            let along = old.column(x + 1.0).foot - foot;
            // The impressions were placed by their middles, about half an x-height up.
            let drop = course.at(x) + taller * 0.5 * old.x_height;
            columns.push(Column {
                foot: foot + down * drop,
                down: down * (1.0 + taller) + along * (sheared - slant),
            });
            x += 1.0 + wider;
        }
        line.strip = Strip::new(page, columns, old.x_height);
    });
}
