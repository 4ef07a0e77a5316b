//! Measures how far an image's edges are from exact ones.
//!
//! Few renderers give exact coverage. Some encode it with a gamma, which can be undone. Others
//! sample it coarsely, and a 1-bit scan frays its edges; that is noise, and must not become nodes.

use std::borrow::Cow;

use super::Border;
use super::follow::{RIGHT, STEPS};
use crate::ink::{Coverage, Ink};
use crate::tune::t;

/// About how many places on the edges of a grey image are examined.
const PLACES: usize = 160;

/// The fewest usable places that say anything.
const FEWEST: usize = 10;

/// The weights of a fourth difference, which is zero along a cubic.
const FOURTH: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];

/// The ink with its gamma undone, and the standard deviation in pixels of its edges about a smooth
/// curve, beyond what is known of the image already.
pub(crate) fn survey<'a>(ink: &'a Ink, borders: &[Border]) -> (Cow<'a, Ink>, f64) {
    let levels = match &ink.coverage {
        Coverage::Bilevel(_) => return (Cow::Borrowed(ink), fraying(borders)),
        Coverage::Grey(_) if ink.noise + ink.blur > 0.0 => return (Cow::Borrowed(ink), 0.0),
        Coverage::Grey(levels) => levels,
    };
    let length: usize = borders.iter().map(|border| border.headings.len()).sum();
    let steps = borders.iter().flat_map(Border::steps).step_by(length / PLACES + 1);
    let mut places: Vec<[f64; 2]> = steps.filter_map(|step| differences(ink, step)).collect();
    if places.len() < FEWEST {
        return (Cow::Borrowed(ink), 0.0);
    }
    let bow = likeliest_bow(&mut places);
    let [plain, bowed] = [0.0, bow].map(|bow| roughness(&places, bow));
    if bow.abs() < t!("_bowmin", 0.15) || bowed > t!("_bowgain", 0.6) * plain {
        return (Cow::Borrowed(ink), plain);
    }
    let table: [u8; 256] = std::array::from_fn(|level| {
        let share = level as f64 / 255.0;
        (255.0 * (share + bow * share * (1.0 - share))).round() as u8
    });
    let coverage = Coverage::Grey(levels.iter().map(|&level| table[usize::from(level)]).collect());
    (Cow::Owned(Ink { coverage, ..*ink }), bowed)
}

/// Over five rows that cross a slanting edge, the fourth differences of their sums of `level` and of
/// `level × (1 − level)`.
fn differences(ink: &Ink, (x, y, heading): (i32, i32, usize)) -> Option<[f64; 2]> {
    let (x, y) = (x + RIGHT[heading].0, y + RIGHT[heading].1);
    let (along, out) = (STEPS[heading], STEPS[(heading + 3) & 3]);
    let mut rows = [[0.0; 2]; 5];
    for (side, row) in (-2..).zip(&mut rows) {
        let level =
            |k: i32| ink.level(x + k * out.0 + side * along.0, y + k * out.1 + side * along.1);
        let full = [0, -1, -2, -3].into_iter().find(|&k| level(k) == 255)?;
        let bare = (full + 1..=4).find(|&k| level(k) == 0)?;
        let shares = (full + 1..bare).map(|k| f64::from(level(k)) / 255.0);
        *row = shares.fold([f64::from(full), 0.0], |[a, b], v| [a + v, b + v * (1.0 - v)]);
    }
    let difference = |k: usize| rows.iter().zip(FOURTH).map(|(row, weight)| row[k] * weight).sum();
    (0.5..4.0).contains(&(rows[4][0] - rows[0][0]).abs()).then(|| [difference(0), difference(1)])
}

/// The `bow` for which `level + bow × level × (1 − level)` gives the smoothest edges: a weighted
/// median. A bow of ±1 undoes a gamma of 2.
fn likeliest_bow(places: &mut [[f64; 2]]) -> f64 {
    let bow = |[plain, bowed]: &[f64; 2]| -plain / (bowed + 1e-9_f64.copysign(*bowed));
    places.sort_unstable_by(|a, b| bow(a).total_cmp(&bow(b)));
    let mut left = 0.5 * places.iter().map(|place| place[1].abs()).sum::<f64>();
    let median = places.iter().find(|place| {
        left -= place[1].abs();
        left < 0.0
    });
    median.map_or(0.0, bow).clamp(-1.0, 1.0)
}

fn roughness(places: &[[f64; 2]], bow: f64) -> f64 {
    let mut sizes: Vec<f64> =
        places.iter().map(|[plain, bowed]| (plain + bow * bowed).abs()).collect();
    // The weights have a norm of √70, and the median of a normal size is 0.674 deviations.
    *sizes.select_nth_unstable_by(places.len() / 2, f64::total_cmp).1 / (0.674 * 70_f64.sqrt())
}

/// The roughness of 1-bit edges, from how often a step to one side is undone at once and then
/// taken again, which a smooth edge does not do.
fn fraying(borders: &[Border]) -> f64 {
    /// Steps in a border under which it may be a letter drawn pixel by pixel.
    const SHORTEST: usize = 64;
    /// Steps that are examined at the most.
    const EXAMINED: usize = 1 << 16;
    let long = || borders.iter().filter(|border| border.headings.len() >= SHORTEST);
    let stride = long().map(|border| border.headings.len()).sum::<usize>() / EXAMINED + 1;
    let (mut wiggles, mut length) = (0, SHORTEST);
    for border in long().step_by(stride) {
        let headings = &border.headings[..border.headings.len().min(EXAMINED)];
        let runs: Vec<(u8, usize)> =
            headings.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        let wiggles_at = |r: &&[(u8, usize)]| {
            let steps = r[0].1 + r[2].1 + r[4].1 == 3 && r[0].0 == r[4].0 && r[0].0 != r[2].0;
            steps && r[1].0 == r[3].0 && r[1].1 + r[3].1 <= t!("_wig", 10.0) as usize
        };
        wiggles += runs.windows(5).filter(wiggles_at).count();
        length += headings.len();
    }
    (t!("fray", 1.4) * (wiggles as f64 / length as f64).sqrt()).min(t!("fraymax", 0.2))
}
