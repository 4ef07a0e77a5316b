//! Finds the pale printed lines of ruled and squared paper, and takes them out of the image.
//!
//! A rule is a ridge that can be followed across the page without a break. It may lean and bow,
//! as in a photograph. Ink over it darkens it further, so dividing by the rule leaves the ink.

use rayon::prelude::*;

use super::gauge::ScanGauge;
use super::paper::DepthMap;
use super::ridges::{Ridge, follow, near};
use crate::image::{Bits, Plane, quantile, sample, to_byte};

/// Lines across the rules on which their ridges are looked for.
const STATIONS: usize = 128;

/// The steepest lean of a rule, as a tangent.
const STEEPEST: f32 = 0.4;

/// The shares of the page that a line spans: if it is a rule alone, and among others like it.
const SPANS: (f32, f32) = (0.96, 0.7);

/// A rule has less than this share of the depth of the darkest ink.
const PALE: f32 = 0.65;

/// Parts of a rule that each have their own darkness.
const STRETCHES: usize = 24;

pub(super) struct Rule {
    upright: bool,
    /// The first pixel along it, and its middle at each pixel from there on.
    start: usize,
    middles: Vec<f32>,
    /// Pixels from its middle to bare paper.
    reach: usize,
    /// The share of the page that it spans, and its usual depth.
    span: f32,
    depth: f32,
}

/// A plane's value by the place along a rule and across it.
fn read(plane: &Plane, upright: bool, along: f32, across: f32) -> f32 {
    if upright { plane.interpolate(across, along) } else { plane.interpolate(along, across) }
}

pub(super) fn find(page_depth: &DepthMap, gauge: &ScanGauge, page: &Bits) -> Vec<Rule> {
    let mut rules = Vec::new();
    let along = |upright: bool| lines(page_depth, gauge, page, upright);
    for mut lines in <[_; 2]>::from(rayon::join(|| along(false), || along(true))) {
        lines.sort_by(|a, b| a.middle().total_cmp(&b.middle()));
        let gaps: Vec<f32> = lines.windows(2).map(|w| w[1].middle() - w[0].middle()).collect();
        let even = gaps.windows(2).filter(|w| (w[0] - w[1]).abs() < 0.1 * w[0]).count();
        let is_ruled = even > 0 && 3 * even >= gaps.len();
        rules.extend(lines.into_iter().filter(|line| is_ruled || line.span > SPANS.0));
    }
    let feet = gauge.entries.iter().map(|at| at.place(at.foot as isize, 0));
    let feet = feet.filter(|&(x, y)| !rules.iter().any(|rule| rule.covers(x, y)));
    let feet: Vec<f32> = feet.map(|(x, y)| page_depth.depth.at(x, y).into()).collect();
    // With nothing else on the page, the lines are the drawing.
    let darkest =
        quantile(&feet, 0.8).filter(|_| 20 * feet.len() > gauge.entries.len()).unwrap_or(0.0);
    let is_printed = |rule: &Rule| rule.depth < PALE * darkest;
    let is_lined = rules.iter().filter(|rule| is_printed(rule)).count() > 2;
    // The margin of lined paper may be as dark as pencil.
    rules.retain(|rule| {
        is_printed(rule) || is_lined && rule.span > SPANS.0 && rule.depth < PALE * 255.0
    });
    rules
}

/// The unbroken thin lines that span most of the page one way.
fn lines(page_depth: &DepthMap, gauge: &ScanGauge, page: &Bits, upright: bool) -> Vec<Rule> {
    let depth = &page_depth.depth;
    let length = if upright { depth.height } else { depth.width };
    let (stations, reach) = (STATIONS.min(length / 4), gauge.reach() + 2);
    let spacing = length as f32 / stations as f32;
    if stations < STATIONS / 4 {
        return Vec::new();
    }
    let place = |station: usize| ((station as f32 + 0.5) * spacing).floor();
    let pixel =
        |along: isize, across: isize| if upright { (across, along) } else { (along, across) };
    let mut ridges: Vec<Vec<Ridge>> = (0..stations)
        .into_par_iter()
        .with_min_len(16)
        .map(|station| Ridge::all(page_depth, upright, (station, place(station) as usize), reach))
        .collect();
    let mut found = Vec::new();
    for first in (0..stations / 2).step_by(3) {
        for seed in ridges[first].clone() {
            crate::watch::check();
            let seconds = near(&ridges[first + 1], seed.middle, STEEPEST * spacing, seed.depth);
            let chains = seconds.map(|second| follow(&ridges, vec![seed, second], gauge.blur));
            let chain = chains.max_by_key(Vec::len).unwrap_or_default();
            if 4 * chain.len() < stations {
                continue;
            }
            let points: Vec<_> =
                chain.iter().map(|ridge| (place(ridge.station), ridge.middle)).collect();
            let inside = |along: usize, across: f32| {
                let (x, y) = pixel(along as isize, across.round() as isize);
                page.get(x as i32, y as i32)
            };
            if let Some(rule) = Rule::through(&points, depth, upright, reach, length, inside) {
                for (station, ridges) in ridges.iter_mut().enumerate() {
                    let middle =
                        rule.middles.get((place(station) as usize).wrapping_sub(rule.start));
                    ridges.retain(|ridge| {
                        middle.is_none_or(|middle| (ridge.middle - middle).abs() > reach as f32)
                    });
                }
                found.push(rule);
            }
        }
    }
    found
}

impl Rule {
    /// The line through some points, carried on as far as it goes, if it is unbroken and long.
    fn through(
        points: &[(f32, f32)],
        depth: &Plane,
        upright: bool,
        reach: usize,
        length: usize,
        inside: impl Fn(usize, f32) -> bool,
    ) -> Option<Self> {
        let at = |along: usize, across: f32| read(depth, upright, along as f32, across);
        let between = |pair: &[(f32, f32)]| {
            let (a, b) = (pair[0], pair[1]);
            (0..(b.0 - a.0) as usize).map(move |i| a.1 + (b.1 - a.1) * i as f32 / (b.0 - a.0))
        };
        let (first, known): (_, Vec<f32>) =
            (points[0].0 as usize, points.windows(2).flat_map(between).collect());
        let depths: Vec<f32> = sample(known.len(), 256).map(|i| at(first + i, known[i])).collect();
        let least = quantile(&depths, 0.1)?;
        let usual = quantile(&depths, 0.4).filter(|usual| least > 0.4 * usual)?;
        // The page may curl at its sides, so each end is steered by the ridge itself.
        let beyond = |from: usize, back: usize, step: isize| {
            let (mut middle, mut lean) =
                (known[from], (known[from] - known[back]) / from.abs_diff(back) as f32);
            let (at, inside) = (&at, &inside);
            (1..).map_while(move |k| {
                let along =
                    (first + from).checked_add_signed(k * step).filter(|&along| along < length)?;
                let [before, own, after] = [-1.0, 0.0, 1.0].map(|aside| at(along, middle + aside));
                let pull = if own < 1.5 * usual { (after - before) / usual } else { 0.0 };
                (middle, lean) = (middle + lean + 0.3 * pull, lean + 0.02 * pull);
                let shows = |k: usize| at((along + k).saturating_sub(3), middle) > 0.25 * usual;
                ([0, 3, 6].into_iter().any(shows) && inside(along, middle)).then_some(middle)
            })
        };
        let (last, base) = (known.len() - 1, known.len() / 16);
        let mut middles: Vec<f32> = beyond(0, base, -1).collect();
        let start = first - middles.len();
        middles.reverse();
        middles.extend(known.iter().copied().chain(beyond(last, last - base, 1)));
        let on_page = |along: &usize| {
            inside(*along, middles[along.saturating_sub(start).min(middles.len() - 1)])
        };
        let span = middles.len() as f32 / (0..length).filter(on_page).count() as f32;
        (span > SPANS.1).then_some(Self { upright, start, middles, reach, span, depth: usual })
    }

    fn middle(&self) -> f32 {
        self.middles[self.middles.len() / 2]
    }

    fn covers(&self, x: isize, y: isize) -> bool {
        let (along, across) = if self.upright { (y, x) } else { (x, y) };
        let middle = self.middles.get((along as usize).wrapping_sub(self.start));
        middle.is_some_and(|middle| (middle - across as f32).abs() < self.reach as f32)
    }

    /// Divides the rule out of the image, and adds its pixels to `bands`.
    pub fn erase(&self, grey: &mut Plane, bands: &mut Bits) {
        let (upright, reach) = (self.upright, self.reach as f32);
        // The share of the paper's light that is left at each half pixel across, in each stretch.
        let stretch = self.middles.len().div_ceil(STRETCHES).max(12 * self.reach);
        let profile = |from: usize, count: usize| -> Vec<f32> {
            let places = (from..self.middles.len().min(from + count)).step_by(count / 32 + 1);
            let share = |k: usize| {
                let shares = places.clone().map(|i| {
                    let at = |aside: f32| {
                        read(grey, upright, (self.start + i) as f32, self.middles[i] + aside)
                    };
                    at(k as f32 / 2.0 - reach) / at(reach + 1.0).max(at(-reach - 1.0)).max(1.0)
                });
                quantile(shares, 0.6).unwrap_or(1.0).clamp(0.1, 1.0)
            };
            (0..=4 * self.reach + 1).map(share).collect()
        };
        // Where it seems much darker than elsewhere, a stroke runs along it.
        let usual = profile(0, self.middles.len());
        let local = |k: usize| -> Vec<f32> {
            let shares =
                profile(k.saturating_sub(1) * stretch, 2 * stretch).into_iter().zip(&usual);
            shares.map(|(share, usual)| share.max(usual.powi(2))).collect()
        };
        let profiles: Vec<_> = (0..=self.middles.len().div_ceil(stretch)).map(local).collect();
        let (width, breadth) = (grey.width, if upright { grey.width } else { grey.height });
        for (i, &middle) in self.middles.iter().enumerate() {
            let place = i as f32 / stretch as f32;
            let first = (middle - reach).ceil().max(0.0) as usize;
            for across in first..breadth.min((middle + reach).ceil() as usize) {
                let k = 2.0 * (across as f32 - middle + reach);
                let [a, b] = [0, 1].map(|j| {
                    let shares = &profiles[place as usize + j][k as usize..];
                    shares[0] + (shares[1] - shares[0]) * k.fract()
                });
                let share = a + (b - a) * place.fract();
                let (x, y) =
                    if upright { (across, self.start + i) } else { (self.start + i, across) };
                let level = &mut grey.data.to_mut()[y * width + x];
                *level = to_byte(f32::from(*level) / share);
                if 255.0 * (1.0 - share) > self.depth / 4.0 {
                    bands.set(x, y);
                }
            }
        }
    }
}
