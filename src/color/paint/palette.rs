//! Finds the colours that artwork was drawn in.
//!
//! Only pixels inside flat areas vote, so a mix along an edge never becomes a colour. A line too
//! thin to have an inside gets a colour only if no mix of the others explains it.

use super::tint::{Tint, Tints, nearest, unmix};
use crate::limits::MAX_COLORS;

/// Pixels that vote. A patch of 1/30000 of a large image is still seen.
const VOTERS: usize = 1 << 17;

/// Clusters that are told apart before any are merged.
const MOST_CLUSTERS: usize = 4 * MAX_COLORS;

/// An image with a smaller share of flat pixels is a photograph, unless it is a small icon.
const FLAT_SHARE: f32 = 0.3;

/// A subject with more than this share of shading is no flat artwork.
const SHADED_SHARE: f32 = 0.1;

/// Pixels in the largest image that may be all edges and still be artwork.
const ICON_PIXELS: usize = 96 * 96;

/// Pixels within which even a blurred edge makes its whole step.
const BORDER_WIDTH: i32 = 8;

/// Pixels on thin lines that are examined.
const RIDGE_VOTERS: usize = 2048;

/// Levels by which a thin line must differ from every mix to have a colour of its own, beyond the
/// noise. Less is the error of a pixel where three colours meet.
const OWN_COLOR: f32 = 16.0;

/// A colour and the number of pixels that voted for it.
#[derive(Clone, Copy)]
pub(super) struct Swatch {
    pub rgba: [u8; 4],
    pub tint: Tint,
    pub votes: usize,
}

/// The colours of flat artwork, the commonest first. `None` for a photograph.
pub(super) fn of_artwork(tints: &Tints) -> Option<Vec<Swatch>> {
    let (mut flat, mut rest) = (Vec::new(), Vec::new());
    let level = 0.5 + 1.5 * tints.noise;
    for (x, y) in tints.places(VOTERS) {
        let color = tints.rgba(x, y);
        let alike = |(dx, dy)| {
            let other = tints.rgba(x + dx, y + dy);
            other == color || (tints.of(other) - tints.of(color)).norm() <= level
        };
        match [(-1, 0), (1, 0), (0, -1), (0, 1)].into_iter().all(alike) {
            true => flat.push(color),
            false => rest.push((x, y)),
        }
    }
    let voters = flat.len() + rest.len();
    if (flat.len() as f32) < FLAT_SHARE * voters as f32 && voters > ICON_PIXELS {
        return None;
    }
    let mut swatches = cluster(tints, flat, 1.25 * tints.tolerance());
    if tints.noise > 0.0 {
        drop_artefacts(&mut swatches, tints.tolerance(), rest.len());
    }
    if swatches.len() > MAX_COLORS || is_shaded(&swatches, tints.tolerance()) {
        return None;
    }
    add_thin_lines(tints, &rest, &mut swatches);
    let is_flat = || !has_shading(tints, &swatches) && !has_soft_borders(tints, &swatches);
    (voters <= ICON_PIXELS || is_flat()).then_some(swatches)
}

/// Whether much of the subject is of no colour in the palette and on no edge between two, as in a
/// photograph on a plain ground.
fn has_shading(tints: &Tints, swatches: &[Swatch]) -> bool {
    let (mut subject, mut shaded) = (0, 0);
    for (x, y) in tints.places(VOTERS / 8) {
        let tint = tints.at(x, y);
        let (index, distance) = nearest(tint, swatches.iter().map(|swatch| swatch.tint));
        let plain = distance <= 1.5 * tints.tolerance();
        let steps = [(-2, 0), (2, 0), (0, -2), (0, 2)]
            .into_iter()
            .map(|(dx, dy)| (tints.at(x + dx, y + dy) - tint).norm());
        subject += usize::from(index > 0 || !plain);
        shaded +=
            usize::from(!plain && steps.fold(0.0, f32::max) < 1.25 * distance + tints.tolerance());
    }
    shaded as f32 > SHADED_SHARE * subject as f32
}

/// Whether most borders part close colours without a step, as the bands of a grainy gradient do.
fn has_soft_borders(tints: &Tints, swatches: &[Swatch]) -> bool {
    let own = |tint: Tint| swatches[nearest(tint, swatches.iter().map(|s| s.tint)).0].tint;
    let (mut borders, mut soft) = (0, 0);
    for (x, y) in tints.places(VOTERS / 16) {
        let (here, there) = (tints.at(x, y), tints.at(x + BORDER_WIDTH, y + BORDER_WIDTH));
        let apart = (own(here) - own(there)).norm();
        borders += usize::from(apart > 0.0);
        soft +=
            usize::from(apart < 4.0 * tints.tolerance() && (here - there).norm() < 0.75 * apart);
    }
    2 * soft > borders
}

/// So many colours that stand for all the pixels of a photograph.
pub(super) fn of_photograph(tints: &Tints, count: usize) -> Vec<Swatch> {
    let solid = |[r, g, b, alpha]: [u8; 4]| if alpha < 128 { [0; 4] } else { [r, g, b, 255] };
    let colors: Vec<_> = tints.places(VOTERS / 8).map(|(x, y)| solid(tints.rgba(x, y))).collect();
    let mut swatches = cluster(tints, colors.clone(), 8.0);
    let kept = reduce(&swatches, count);
    swatches = (0..kept.len()).filter(|&i| kept[i] == i).map(|i| swatches[i]).collect();
    for _ in 0..6 {
        swatches = recentre(tints, &colors, &swatches);
    }
    swatches
}

/// Groups colours within `radius` of the commonest ones.
fn cluster(tints: &Tints, mut colors: Vec<[u8; 4]>, radius: f32) -> Vec<Swatch> {
    colors.sort_unstable();
    let swatch =
        |same: &[[u8; 4]]| Swatch { rgba: same[0], tint: tints.of(same[0]), votes: same.len() };
    let mut distinct: Vec<Swatch> = colors.chunk_by(|a, b| a == b).map(swatch).collect();
    distinct.sort_by_key(|swatch| std::cmp::Reverse(swatch.votes));
    let mut swatches = gather(&distinct, radius);
    if tints.noise > 0.0 {
        swatches = gather(&recentre(tints, &colors, &swatches), radius);
    }
    swatches
}

fn gather(commonest_first: &[Swatch], radius: f32) -> Vec<Swatch> {
    let mut swatches: Vec<Swatch> = Vec::new();
    for swatch in commonest_first {
        let (i, distance) = nearest(swatch.tint, swatches.iter().map(|other| other.tint));
        if distance <= radius {
            swatches[i].votes += swatch.votes;
        } else if swatches.len() < MOST_CLUSTERS {
            swatches.push(*swatch);
        } else {
            return gather(commonest_first, 1.5 * radius);
        }
    }
    swatches.sort_by_key(|swatch| std::cmp::Reverse(swatch.votes));
    swatches
}

/// Moves each swatch to the median of the colours that are nearest to it.
fn recentre(tints: &Tints, colors: &[[u8; 4]], swatches: &[Swatch]) -> Vec<Swatch> {
    let mut members = vec![Vec::new(); swatches.len()];
    for same in colors.chunk_by(|a, b| a == b) {
        members[nearest(tints.of(same[0]), swatches.iter().map(|s| s.tint)).0].extend(same);
    }
    members.retain(|members| !members.is_empty());
    let mut moved: Vec<Swatch> = members.into_iter().map(|colors| median(tints, colors)).collect();
    moved.sort_by_key(|swatch| std::cmp::Reverse(swatch.votes));
    moved
}

fn median(tints: &Tints, mut colors: Vec<[u8; 4]>) -> Swatch {
    let votes = colors.len();
    let rgba = [0, 1, 2, 3].map(|c| colors.select_nth_unstable_by_key(votes / 2, |v| v[c]).1[c]);
    Swatch { rgba, tint: tints.of(rgba), votes }
}

/// The distance from a tint to the nearest mix of two swatches.
fn distance_to_mixes(tint: Tint, swatches: &[Swatch]) -> f32 {
    let pairs =
        swatches.iter().enumerate().flat_map(|(i, a)| swatches[i..].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| unmix(tint, a.tint, b.tint).1).fold(f32::MAX, f32::min)
}

/// Ringing and bleeding colour make small flat patches along edges, close to a true colour or to a
/// mix of two. `edges` counts the voters that were not flat.
fn drop_artefacts(swatches: &mut Vec<Swatch>, tolerance: f32, edges: usize) {
    let mut kept: Vec<Swatch> = Vec::new();
    for swatch in swatches.iter().filter(|swatch| swatch.votes >= 6) {
        let echoes = |true_one: &Swatch| {
            let distance = (true_one.tint - swatch.tint).norm() / tolerance;
            distance < 4.0
                && swatch.votes as f32 * distance * distance < 0.5 * true_one.votes as f32
        };
        let minor = 4 * swatch.votes < edges;
        let mixed =
            25 * swatch.votes < edges && distance_to_mixes(swatch.tint, &kept) < 1.5 * tolerance;
        if !(mixed || minor && kept.iter().any(echoes)) && kept.len() <= MAX_COLORS {
            kept.push(*swatch);
        }
    }
    *swatches = kept;
}

/// Whether many of the colours are neighbours, as the steps of a gradient are.
fn is_shaded(swatches: &[Swatch], tolerance: f32) -> bool {
    let crowded = |a: &&Swatch| {
        swatches.iter().filter(|b| (a.tint - b.tint).norm() < 2.75 * tolerance).count() > 2
    };
    swatches.iter().filter(crowded).count() > 8
}

fn add_thin_lines(tints: &Tints, places: &[(i32, i32)], swatches: &mut Vec<Swatch>) {
    let least = OWN_COLOR + 3.0 * tints.noise;
    let ridges: Vec<_> = places.iter().filter(|&&(x, y)| tints.is_ridge(x, y, least)).collect();
    let ridges = crate::image::sample(ridges.len(), RIDGE_VOTERS).map(|i| ridges[i]);
    let mut strays: Vec<[u8; 4]> = ridges.map(|&(x, y)| tints.rgba(x, y)).collect();
    // Colour bleeds into a thin line in a JPEG file, differently along its length.
    let spread = least * if tints.noise > 0.0 { 1.5 } else { 0.5 };
    let fewest = if tints.noise > 0.0 { 12.max(strays.len() / 25) } else { 4 };
    if swatches.is_empty() {
        let (x, y) = places.first().copied().unwrap_or_default();
        swatches.push(median(tints, vec![tints.rgba(x, y)]));
    }
    // Each round explains some strays or gives up on some, and there are only so many colours.
    for _ in 0..2 * MAX_COLORS {
        strays.retain(|&color| distance_to_mixes(tints.of(color), swatches) > least);
        if strays.len() < fewest || swatches.len() == MAX_COLORS {
            break;
        }
        // The purest pixels of a line are the farthest from the other colours.
        let purity = |color: &[u8; 4]| nearest(tints.of(*color), swatches.iter().map(|s| s.tint)).1;
        strays.sort_by_cached_key(|color| std::cmp::Reverse(purity(color).to_bits()));
        let purest = tints.of(strays[0]);
        let explained = |color: &&[u8; 4]| {
            swatches.iter().any(|other| unmix(tints.of(**color), other.tint, purest).1 <= least)
        };
        let votes = strays.iter().filter(explained).count();
        let alike = strays.extract_if(.., |color| (tints.of(*color) - purest).norm() <= spread);
        let swatch = Swatch { votes, ..median(tints, alike.collect()) };
        if votes >= fewest {
            swatches.push(swatch);
        }
    }
}

/// For each swatch, the one that stands for it when only `count` opaque ones may stay. The merge
/// that changes the picture least comes first (Ward), and keeps the commoner colour.
pub(super) fn reduce(swatches: &[Swatch], count: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..swatches.len()).collect();
    let opaque: Vec<usize> = kept.iter().copied().filter(|&i| swatches[i].rgba[3] >= 128).collect();
    let votes: Vec<f32> = opaque.iter().map(|&i| swatches[i].votes as f32).collect();
    let apart =
        |a: usize, b: usize| (swatches[opaque[a]].tint - swatches[opaque[b]].tint).norm_squared();
    for (&i, leader) in opaque.iter().zip(crate::numeric::ward::leaders(&votes, count, apart)) {
        kept[i] = opaque[leader];
    }
    kept
}
