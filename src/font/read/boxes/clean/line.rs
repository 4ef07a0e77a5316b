//! Takes one printed line out of an evenly lit picture, and leaves the strokes that cross it.
//!
//! Ink darkens a line further, so dividing by the line's cross-section leaves the ink. Where the line
//! is too dark for that, strokes are carried across it from both sides.

use std::ops::Range;

use kurbo::{Line, Point, Rect};

use crate::font::read::boxes::photo::{PAPER, level_at};
use crate::font::read::boxes::ridge::{self, STATIONS, STEP, Strip};
use crate::image::{Plane, quantile, to_byte};
use crate::watch;

/// The palest line that is taken out, as a share of the light.
pub(super) const PALEST: f32 = 0.02;

/// The share of the stations at which a line is paler than its cross-section: for a frame, and for a
/// guide. A letter may lie along all the others.
const PALER: (f32, f32) = (0.4, 0.12);

/// How much a line may vary along its length: in darkness as a factor, and in place in steps of its
/// cross-section. What that explains is not ink.
const VARIES: (f32, usize) = (1.3, 2);

/// The most that a line is darker as a rule than where it is pale, as a factor.
const GUIDE_VARIES: f32 = 1.7;

/// The share of the light by which a pixel must be darker than the line can be, to count in full.
const CLEARLY: f32 = 0.12;

/// Ink cannot be told on a line that takes the first share of the light. Strokes are then carried
/// across all of it that takes the second.
const OPAQUE: (f32, f32) = (0.48, 0.12);

/// The slopes at which a stroke is tried across a line, as tangents, the squarest first.
const SLOPES: [f64; 11] = [0.0, 0.25, -0.25, 0.5, -0.5, 0.8, -0.8, 1.2, -1.2, 1.8, -1.8];

/// A line as it was measured.
struct Printed {
    strip: Strip,
    /// How far across the strip its middle lies at each station.
    middles: [f64; STATIONS],
    /// The share of the light that it takes across the strip: as a rule, and at the most.
    usual: Vec<f32>,
    most: Vec<f32>,
    /// The values of those that are the line.
    span: Range<usize>,
}

/// Erases the line that lies within `reach` pixels of `line`, if there is one. A frame is followed
/// where it wavers. A guide is taken to be straight, as letters would lead astray.
pub(super) fn erase(page: &mut Plane, line: Line, reach: f64, is_frame: bool) {
    watch::check();
    let Some(printed) = Printed::measure(page, Strip::new(line, reach), is_frame) else { return };
    let opaque = printed.opaque();
    for (index, _, across) in printed.pixels(page, &printed.span) {
        let k = printed.index(across);
        if !opaque.contains(&k) {
            let level = &mut page.data.to_mut()[index];
            *level = without(*level, printed.usual[k], printed.most[k].min(VARIES.0 * OPAQUE.0));
        }
    }
    if !opaque.is_empty() {
        printed.bridge(page, &opaque);
    }
}

/// A level with print taken out of it that takes the `usual` share of the light, or at `most` another.
pub(super) fn without(level: u8, usual: f32, most: f32) -> u8 {
    let light = f32::from(level) / PAPER;
    let certainty = ((1.0 - light / (1.0 - most)) / CLEARLY).clamp(0.0, 1.0);
    to_byte(PAPER * (1.0 - certainty * (1.0 - light / (1.0 - usual)))).max(level)
}

/// The share of the light that is lacking at a point.
pub(super) fn depth_at(page: &Plane, point: Point) -> f32 {
    1.0 - level_at(page, point) / PAPER
}

impl Printed {
    fn measure(page: &Plane, strip: Strip, is_frame: bool) -> Option<Self> {
        let section = |k: usize, shift: f64| strip.section(k, shift, |at| depth_at(page, at));
        let typical = |middles: &[f64; STATIONS], paler: f32| -> Vec<f32> {
            let sections: Vec<_> = (0..STATIONS).map(|k| section(k, middles[k])).collect();
            let value = |i: usize| quantile(sections.iter().map(|section| section[i]), paler);
            (0..sections[0].len()).filter_map(value).collect()
        };
        let mut middles = [0.0; STATIONS];
        if is_frame {
            let highest = typical(&middles, PALER.0).into_iter().fold(0.0, f32::max);
            let middle =
                |k| ridge::nearest(strip.ridges(&section(k, 0.0), PALEST.max(highest / 2.0)));
            let seen: Vec<_> =
                (0..STATIONS).map(|k| middle(k).map(|ridge| ridge.offset as f32)).collect();
            // The median of five leaves out the stations that a stroke has led astray.
            middles = std::array::from_fn(|k| {
                let reach = k.min(STATIONS - 1 - k).clamp(1, 2);
                let near = &seen[k.saturating_sub(reach)..STATIONS.min(k + reach + 1)];
                quantile(near.iter().flatten(), 0.5).unwrap_or(0.0).into()
            });
        }
        let section = typical(&middles, if is_frame { PALER.0 } else { PALER.1 });
        let highest = section.iter().copied().fold(0.0, f32::max);
        let ridge = ridge::nearest(strip.ridges(&section, PALEST.max(highest / 3.0)))?;
        let floor = quantile(&section, 0.2)?.max(0.0);
        let (mut start, mut end) = (ridge.span.start, ridge.span.end);
        while start > 0 && (floor..section[start]).contains(&section[start - 1]) {
            start -= 1;
        }
        while end < section.len() && (floor..section[end - 1]).contains(&section[end]) {
            end += 1;
        }
        let own =
            |i: usize| if (start..end).contains(&i) { (section[i] - floor).max(0.0) } else { 0.0 };
        let usual: Vec<f32> = (0..section.len()).map(own).collect();
        let around = |span: Range<usize>| {
            span.start.saturating_sub(VARIES.1)..usual.len().min(span.end + VARIES.1)
        };
        // A dashed or bent guide is darker at most stations than at its palest, and so is a wide letter.
        let (middling, limit) = (typical(&middles, 0.5), GUIDE_VARIES * ridge.height);
        let darker = |i: usize| usual[i].max((middling[i] - floor).min(limit));
        let most = |i: usize| VARIES.0 * around(i..i + 1).map(darker).fold(0.0, f32::max);
        let (most, span) = ((0..usual.len()).map(most).collect(), around(start..end));
        Some(Self { strip, middles, usual, most, span })
    }

    /// The values of the cross-section under which ink cannot be told.
    fn opaque(&self) -> Range<usize> {
        let is_dark = |&usual: &f32| usual > OPAQUE.1;
        let ends = self.usual.iter().position(is_dark).zip(self.usual.iter().rposition(is_dark));
        let is_opaque = self.usual.iter().any(|&usual| usual > OPAQUE.0);
        ends.filter(|_| is_opaque).map_or(0..0, |(first, last)| first..last + 1)
    }

    /// How far across the strip the line's middle lies, some way along.
    fn middle(&self, along: f64) -> f64 {
        let last = STATIONS - 1;
        let place = (along / self.strip.length * STATIONS as f64 - 0.5).clamp(0.0, last as f64);
        let (from, to) = (self.middles[place as usize], self.middles[last.min(place as usize + 1)]);
        from + (to - from) * place.fract()
    }

    /// The value of the cross-section that is nearest to a distance from the line's middle.
    fn index(&self, across: f64) -> usize {
        (((across + self.strip.reach()) / STEP).round() as usize).min(self.usual.len() - 1)
    }

    /// The edges of some values of the cross-section, from the line's middle.
    fn edges(&self, span: &Range<usize>) -> [f64; 2] {
        [span.start, span.end].map(|index| self.strip.offset(index) - STEP / 2.0)
    }

    /// Pixels by which the line may run on past its ends, as it does at a corner.
    fn overrun(&self) -> f64 {
        self.span.len() as f64 * STEP / 2.0
    }

    /// The index of each pixel under some values of the cross-section, and how far it lies along
    /// the line and from its middle.
    fn pixels(&self, page: &Plane, span: &Range<usize>) -> Vec<(usize, f64, f64)> {
        let ([near, far], strip) = (self.edges(span), &self.strip);
        let ends = -self.overrun()..strip.length + self.overrun();
        let reach = 2.0 * strip.reach();
        let bounds = Rect::from_points(strip.point(ends.start, 0.0), strip.point(ends.end, 0.0));
        let bounds = bounds.inflate(reach, reach).expand();
        let rows = bounds.y0 as usize..page.height.min(bounds.y1 as usize);
        let columns = bounds.x0 as usize..page.width.min(bounds.x1 as usize);
        let under = |(x, y): (usize, usize)| {
            let (along, across) = strip.place(Point::new(x as f64 + 0.5, y as f64 + 0.5));
            let across = (across.abs() < reach).then(|| across - self.middle(along))?;
            (ends.contains(&along) && (near..far).contains(&across)).then_some((
                y * page.width + x,
                along,
                across,
            ))
        };
        rows.flat_map(|y| columns.clone().map(move |x| (x, y))).filter_map(under).collect()
    }

    /// Fills the opaque part with a blend of its two banks, along the slope at which they agree best.
    fn bridge(&self, page: &mut Plane, opaque: &Range<usize>) {
        let [near, far] = self.edges(opaque);
        // A pixel out, so that interpolation reads none of the line.
        let banks = [near - 1.0, far + 1.0];
        let (width, start) = (banks[1] - banks[0], -self.overrun());
        let bank = |side: usize, along: f64| {
            level_at(page, self.strip.point(along, self.middle(along) + banks[side]))
        };
        let steps = (self.strip.length - 2.0 * start) as usize + 1;
        let mismatches = SLOPES.map(|slope| -> Vec<f32> {
            let shift = slope * width / 2.0;
            let at = |along: f64| (bank(0, along - shift) - bank(1, along + shift)).powi(2);
            (0..steps).map(|k| at(start + k as f64)).collect()
        });
        // The window takes in both ends of a stroke at any of the slopes.
        let window = (2.0 * width) as usize;
        let slope = |k: usize| {
            let near = k.saturating_sub(window)..steps.min(k + window + 1);
            let costs = mismatches.iter().map(|all| all[near.clone()].iter().sum::<f32>());
            costs.zip(SLOPES).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
        };
        let slopes: Vec<f64> = (0..steps).map(slope).collect();
        let blend = |(index, along, across): (usize, f64, f64)| {
            let slope = slopes[((along - start) as usize).min(steps - 1)];
            let [a, b] = [0, 1].map(|side| bank(side, along + slope * (banks[side] - across)));
            (index, to_byte(a + (b - a) * ((across - banks[0]) / width) as f32))
        };
        let blends: Vec<_> = self.pixels(page, opaque).into_iter().map(blend).collect();
        let levels = page.data.to_mut();
        blends.into_iter().for_each(|(index, level)| levels[index] = levels[index].max(level));
    }
}
