//! Ward's method: merges weighted points, the pair that adds the least squared error first.

/// For each point, the one that stands for it when only `count` may stay. Of two that merge, the
/// heavier stays. `apart` gives the squared distance between two points. The time is cubic, so this
/// is for a few hundred at most.
pub(crate) fn leaders(
    weights: &[f32],
    count: usize,
    apart: impl Fn(usize, usize) -> f32,
) -> Vec<usize> {
    let mut leaders: Vec<usize> = (0..weights.len()).collect();
    let mut left: Vec<(usize, f32)> = weights.iter().copied().enumerate().collect();
    while left.len() > count.max(1) {
        let cost = |&(i, j): &(usize, usize)| {
            let (a, b) = (left[i], left[j]);
            (a.1 * b.1 / (a.1 + b.1).max(f32::MIN_POSITIVE) * apart(a.0, b.0)).to_bits()
        };
        let pairs = (0..left.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let Some((i, j)) = pairs.min_by_key(cost) else { break };
        let (stays, goes) = if left[i].1 >= left[j].1 { (i, j) } else { (j, i) };
        left[stays].1 += left[goes].1;
        leaders.iter_mut().filter(|to| **to == left[goes].0).for_each(|to| *to = left[stays].0);
        left.remove(goes);
    }
    leaders
}
