//! Routes through points along the edges of their alpha shape.

use kurbo::{Point, Vec2};

/// Chains beyond this many are the mark of noise, and are not strung together.
const MAX_CHAINS: usize = 32;

/// The edges of a growing alpha shape, less those that would close a loop.
pub(super) struct Forest {
    links: Vec<Vec<usize>>,
    /// The number of trees.
    pub parts: usize,
    /// The radius at which the last edge joined.
    pub alpha: f64,
}

impl Forest {
    /// Takes edges in the order given, and at most `max_degree` at each of `count` points.
    pub fn grow(count: usize, edges: &[(f64, [usize; 2])], max_degree: usize) -> Self {
        let mut forest = Self { links: vec![Vec::new(); count], parts: count, alpha: 0.0 };
        let mut leaders: Vec<usize> = (0..count).collect();
        for &(alpha, [a, b]) in edges {
            let [first, second] = [a, b].map(|mut i| {
                while leaders[i] != i {
                    leaders[i] = leaders[leaders[i]];
                    i = leaders[i];
                }
                i
            });
            if first != second && forest.links[a].len().max(forest.links[b].len()) < max_degree {
                leaders[first.max(second)] = first.min(second);
                forest.links[a].push(b);
                forest.links[b].push(a);
                (forest.parts, forest.alpha) = (forest.parts - 1, alpha);
            }
        }
        forest
    }

    /// The sum of the edges' lengths.
    pub fn length(&self, vertices: &[Point]) -> f64 {
        let from = |(i, links): (usize, &Vec<usize>)| -> f64 {
            links.iter().map(|&j| vertices[i].distance(vertices[j])).sum()
        };
        0.5 * self.links.iter().enumerate().map(from).sum::<f64>()
    }

    /// Each point of the tree that holds `root`, after its parent and with it.
    fn spread(&self, root: usize) -> Vec<(usize, usize)> {
        let (mut reached, mut next) = (vec![(root, root)], 0);
        while let Some(&(vertex, parent)) = reached.get(next) {
            reached
                .extend(self.links[vertex].iter().filter(|&&j| j != parent).map(|&j| (j, vertex)));
            next += 1;
        }
        reached
    }

    /// A forest of chains as one route, by joining the nearest two ends again and again.
    pub fn strung(&self, vertices: &[Point]) -> Option<Vec<usize>> {
        if self.parts > MAX_CHAINS {
            return None;
        }
        let mut chains: Vec<Vec<usize>> = Vec::new();
        for end in (0..vertices.len()).filter(|&i| self.links[i].len() < 2) {
            if chains.iter().all(|chain| chain.last() != Some(&end)) {
                chains.push(self.spread(end).into_iter().map(|(vertex, _)| vertex).collect());
            }
        }
        while chains.len() > 1 {
            // End 2c is the start of chain c, and end 2c + 1 its finish.
            let end = |e: usize| vertices[chains[e / 2][e % 2 * (chains[e / 2].len() - 1)]];
            let gap = |(a, b): &(usize, usize)| end(*a).distance(end(*b));
            let pairs = (0..2 * chains.len()).flat_map(|b| (0..b / 2 * 2).map(move |a| (a, b)));
            let (a, b) = pairs.min_by(|x, y| gap(x).total_cmp(&gap(y)))?;
            let mut second = chains.remove(b / 2);
            if a % 2 == 0 {
                chains[a / 2].reverse();
            }
            if b % 2 == 1 {
                second.reverse();
            }
            chains[a / 2].extend(second);
        }
        chains.pop()
    }

    /// A tree as one route: its longest path, with each other point put where it lies along that.
    pub fn along_trunk(&self, vertices: &[Point]) -> Vec<usize> {
        let count = vertices.len();
        let mut parents = vec![0; count];
        let mut furthest = |root: usize| {
            let mut depth = vec![0.0; count];
            for (vertex, parent) in self.spread(root) {
                depth[vertex] = depth[parent] + vertices[vertex].distance(vertices[parent]);
                parents[vertex] = parent;
            }
            (0..count).max_by(|&a, &b| depth[a].total_cmp(&depth[b])).unwrap_or(root)
        };
        let root = furthest(0);
        let leaf = furthest(root);
        let up = |&vertex: &usize| (vertex != root).then(|| parents[vertex]);
        let trunk: Vec<usize> = std::iter::successors(Some(leaf), up).collect();

        // Each point goes with the step of the trunk that is nearest, sought from its parent's.
        let mut steps = vec![usize::MAX; count];
        trunk.iter().enumerate().for_each(|(step, &vertex)| steps[vertex] = step);
        let mut width = 0.0f64;
        for (vertex, parent) in self.spread(root) {
            if steps[vertex] == usize::MAX {
                let distance = |step: usize| vertices[trunk[step]].distance(vertices[vertex]);
                let near = steps[parent].saturating_sub(8)..(steps[parent] + 9).min(trunk.len());
                steps[vertex] =
                    near.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
                width += distance(steps[vertex]);
            }
        }

        // The trunk wanders across the band, so positions are taken along a polygon on every so
        // many of its points, whose sides are several times the band's width.
        let spacing = self.length(vertices) / count as f64;
        let width = width / (count - trunk.len()).max(1) as f64;
        let stride = ((6.0 * width / spacing) as usize).clamp(1, trunk.len().div_ceil(16));
        let corners: Vec<Point> = (0..trunk.len() - 1)
            .step_by(stride)
            .chain([trunk.len() - 1])
            .map(|s| vertices[trunk[s]])
            .collect();
        let sides = corners.len() - 1;
        let position = |vertex: usize| {
            let own = (steps[vertex] / stride).min(sides - 1);
            let on = |side: usize| {
                let (from, way) = (corners[side], corners[side + 1] - corners[side]);
                let share = way.dot(vertices[vertex] - from) / way.hypot2();
                let foot = from + share.clamp(0.0, 1.0) * way;
                (foot.distance_squared(vertices[vertex]), side as f64 + share)
            };
            let near = (own.saturating_sub(1)..(own + 2).min(sides)).map(on);
            near.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, position)| position)
        };
        let mut placed: Vec<(f64, usize)> =
            (0..count).map(|vertex| (position(vertex), vertex)).collect();
        placed.sort_by(|a, b| a.0.total_cmp(&b.0));
        placed.into_iter().map(|(_, vertex)| vertex).collect()
    }
}

/// The direction of a route at one of its steps, from the points `reach` steps either side.
pub(super) fn heading(
    vertices: &[Point],
    route: &[usize],
    step: usize,
    reach: usize,
    closed: bool,
) -> Vec2 {
    let count = route.len();
    let (before, after) = match closed && count > 2 * reach {
        true => ((step + count - reach) % count, (step + reach) % count),
        false => (step.saturating_sub(reach), (step + reach).min(count - 1)),
    };
    vertices[route[after]] - vertices[route[before]]
}

/// How much a route leaps: the sum of its steps' fourth powers, which the longest rule.
pub(super) fn leaps(vertices: &[Point], route: &[usize], closed: bool) -> f64 {
    let step =
        |i: usize| vertices[route[i]].distance_squared(vertices[route[(i + 1) % route.len()]]);
    (0..route.len() - usize::from(!closed)).map(|i| step(i).powi(2)).sum()
}
