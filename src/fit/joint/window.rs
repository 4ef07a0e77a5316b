//! Changes a few segments of a spline alone, so that the work depends on their size and not on the
//! contour's.
//!
//! A window is a range of segments, which on a loop may run on past the last one. It is cut out as an
//! open spline whose ends are held, and is spliced back in when it has been changed.

use std::ops::Range;

use rayon::prelude::*;

use super::fitting::Fitting;
use crate::contour::Contour;
use crate::fit::spline::{Kind, Node, Spline};

impl Spline {
    /// A window of a spline over so many `samples`.
    pub fn window(&self, segments: Range<usize>, samples: usize) -> Self {
        let node = |k: usize| {
            let node = self.node_on_laps(k, samples);
            let is_end = !self.closed && (k == 0 || k == self.count());
            let aimed = node.aimed || !node.corner;
            match (k == segments.start || k == segments.end) && !is_end {
                true => Node { corner: true, pinned: true, aimed, ..node },
                false => node,
            }
        };
        Self { nodes: (segments.start..=segments.end).map(node).collect(), closed: false }
    }

    /// Puts changed windows back, in linear time. They are in order and do not overlap, and the first
    /// starts on the first lap. The nodes before them keep their indices.
    pub fn splice(&mut self, windows: &[(Range<usize>, Self)], samples: usize) {
        let (Some((first, _)), Some((last, _))) = (windows.first(), windows.last()) else { return };
        let (start, count) = (if self.closed { first.start } else { 0 }, self.count());
        let old = |k: usize| self.node_on_laps(k, samples);
        let (mut nodes, mut done) = (vec![old(start)], start);
        for (segments, window) in windows {
            nodes.extend((done + 1..=segments.start).map(old));
            let [head, inner @ .., tail] = &window.nodes[..] else { continue };
            if let Some(node) = nodes.last_mut() {
                (node.at, node.kind) = (head.at, head.kind);
                (node.tangents[1], node.handles[1]) = (head.tangents[1], head.handles[1]);
            }
            let mut end = Node { at: tail.at, ..old(segments.end) };
            (end.tangents[0], end.handles[0]) = (tail.tangents[0], tail.handles[0]);
            nodes.extend(inner.iter().chain([&end]));
            done = segments.end;
        }
        nodes.extend((done + 1..=start + count).map(old));
        self.nodes = nodes;
        if self.closed {
            self.weld();
            let length = self.nodes.len();
            let origin = if last.end <= count { length - start } else { count - start };
            self.start_at(origin.min(length), samples);
        }
        self.lend_directions();
    }

    /// Makes node `k` the first of a loop over so many `samples`.
    pub fn start_at(&mut self, k: usize, samples: usize) {
        self.nodes[k..].iter_mut().for_each(|node| node.first -= samples as isize);
        self.nodes.rotate_left(k);
        let laps = self.nodes[0].first.div_euclid(samples.max(1) as isize);
        self.nodes.iter_mut().for_each(|node| node.first -= laps * samples as isize);
    }

    /// Whether the segment on one `side` of node `k` cannot end a window there. A slanting line may
    /// turn, so the segment that it runs into smoothly must move with it.
    pub fn is_tied(&self, k: usize, side: usize) -> bool {
        let k = k % self.nodes.len();
        !self.nodes[k].corner && self.nodes[[self.before(k), k][side]].kind == Kind::Line
    }

    /// The windows that hold the `marked` segments and those beside them.
    pub fn windows_around(&self, marked: &[bool]) -> Vec<Range<usize>> {
        let (count, is) = (self.count(), |marks: &[bool], k: usize| marks.get(k) == Some(&true));
        let near: Vec<bool> = (0..count)
            .map(|k| [self.before(k), k, self.after(k)].into_iter().any(|k| is(marked, k)))
            .collect();
        let is_taken = |k: usize| {
            near[k]
                || is(&near, self.before(k)) && self.is_tied(k, 0)
                || is(&near, self.after(k)) && self.is_tied(k + 1, 1)
        };
        let start = (0..count).find(|&k| self.closed && !is_taken(k)).unwrap_or(0);
        let mut windows: Vec<Range<usize>> = Vec::new();
        for k in (start..start + count).filter(|k| is_taken(k % count)) {
            match windows.last_mut() {
                Some(last) if last.end == k => last.end += 1,
                _ => windows.push(k..k + 1),
            }
        }
        // A window that starts on the second lap is the first of the first.
        let late = windows.partition_point(|window| window.start < count);
        windows[late..].iter_mut().for_each(|late| *late = late.start - count..late.end - count);
        windows.rotate_left(late);
        windows
    }

    /// Windows of about `width` segments that cover the spline, with the first cut after `phase`.
    pub fn windows_across(&self, width: usize, phase: usize) -> Vec<Range<usize>> {
        let mut cuts = if self.closed { Vec::new() } else { vec![0] };
        let mut due = if phase == 0 && !self.closed { width } else { phase };
        for k in 0..self.count() {
            if k >= due && !self.is_tied(k, 0) && !self.is_tied(k, 1) {
                cuts.push(k);
                due = k + width;
            }
        }
        let start = cuts.first().copied().unwrap_or(0);
        let ends = cuts.iter().copied().skip(1).chain([start + self.count()]);
        ends.scan(start, |from, to| Some(std::mem::replace(from, to)..to)).collect()
    }
}

impl Fitting {
    /// A window, with its own samples alone.
    pub fn window(&self, segments: Range<usize>) -> Self {
        let mut spline = self.spline.window(segments, self.contour.samples.len());
        let own = spline.nodes[0].first..spline.nodes[spline.count()].first;
        spline.nodes.iter_mut().for_each(|node| node.first -= own.start);
        let places = own.map(|index| self.contour.wrap(index));
        let (samples, feet) = places.map(|i| (self.contour.samples[i], self.feet[i])).unzip();
        Self { spline, contour: Contour { samples, closed: false }, feet }
    }

    /// Puts changed windows back, as [`Spline::splice`] does.
    pub fn splice(&mut self, windows: Vec<(Range<usize>, Self)>) {
        let samples = self.contour.samples.len();
        let placed = |(segments, mut window): (Range<usize>, Self)| {
            let first = self.spline.node_on_laps(segments.start, samples).first;
            window.spline.nodes.iter_mut().for_each(|node| node.first += first);
            for (index, foot) in (first..).zip(window.feet) {
                self.feet[self.contour.wrap(index)] = foot;
            }
            (segments, window.spline)
        };
        let splines: Vec<_> = windows.into_iter().map(placed).collect();
        self.spline.splice(&splines, samples);
    }

    /// Lets `change` work on each window, in parallel, and returns what it does. A window of all the
    /// segments is the spline itself.
    pub fn in_windows<T: Send>(
        &mut self,
        windows: Vec<Range<usize>>,
        change: impl Fn(&mut Self) -> T + Sync,
    ) -> Vec<T> {
        if windows.iter().any(|window| window.len() == self.spline.count()) {
            return vec![change(self)];
        }
        let changed = |segments: Range<usize>| {
            let mut window = self.window(segments.clone());
            (!window.feet.is_empty()).then(|| (change(&mut window), (segments, window)))
        };
        let (results, windows) = windows.into_par_iter().filter_map(changed).unzip();
        self.splice(windows);
        results
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Point, Vec2};

    use super::*;

    /// A regular polygon with a sample on each node and in the middle of each side.
    fn polygon(sides: usize) -> Fitting {
        let corner = |k: usize| Vec2::from_angle(k as f64 * std::f64::consts::TAU / sides as f64);
        let point = |i: usize| corner(i / 2).lerp(corner(i.div_ceil(2)), 0.5).to_point();
        let nodes = (0..sides).map(|k| Node::vertex(point(2 * k), 2 * k as isize)).collect();
        let mut spline = Spline { nodes, closed: true };
        spline.lend_directions();
        Fitting::new(spline, Contour::new((0..2 * sides).map(point), true))
    }

    #[test]
    fn a_window_that_is_put_back_unchanged_changes_nothing() {
        for segments in [0..3, 2..6, 5..8, 6..10] {
            let mut fitting = polygon(8);
            fitting.in_windows(vec![segments], |_| ());
            assert_eq!(fitting.spline, polygon(8).spline);
        }
    }

    #[test]
    fn every_node_keeps_its_sample_when_a_window_across_the_start_loses_one() {
        let mut fitting = polygon(8);
        fitting.in_windows(Vec::from_iter(Some(6..10)), |window| window.spline.nodes.remove(2));
        let Fitting { spline, contour, .. } = &fitting;
        assert!(spline.nodes.iter().all(|node| contour.at(node.first) == node.at));
        assert!(spline.nodes.iter().all(|node| node.at != Point::new(1.0, 0.0)));
        assert_eq!((0..7).map(|k| fitting.samples(k).len()).sum::<usize>(), 16);
    }

    #[test]
    fn windows_around_the_first_segment_reach_round_the_loop() {
        let marked: Vec<bool> = (0..10).map(|k| k == 0 || k == 4).collect();
        assert_eq!(polygon(10).spline.windows_around(&marked), [3..6, 9..12]);
    }
}
