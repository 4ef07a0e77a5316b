//! Gives each pixel its colour: its own, or the nearest of a few.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::labels::{CLEAR, Labels, Rgba, ground, visible};
use crate::drawing::Color;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::limits::MAX_PIXEL_COLORS;
use crate::numeric::ward;
use crate::options::Palette;
use crate::warning::Warning;
use crate::watch;

/// Colours that Ward's method chooses from. Its time is cubic: these take 22 million distances.
const CANDIDATES: usize = 512;

/// The least alpha that is opaque where all colours are flat: half.
const OPAQUE: u8 = 128;

/// Labels the pixels. With `keeps_ground`, the ground's colour joins a given palette, so that
/// dropping it does not take the nearest ink along.
pub(super) fn label(
    image: &Image,
    palette: &Palette,
    keeps_ground: bool,
) -> Result<(Labels, Vec<Warning>)> {
    let (mut colors, given) = match palette {
        Palette::Auto => return Ok((exact(image)?, Vec::new())),
        Palette::Count(count) => (own_colors(image, *count), 0),
        Palette::Fixed(given) if !(1..=MAX_PIXEL_COLORS).contains(&given.len()) => {
            let cause = format!("a palette must have from 1 to {MAX_PIXEL_COLORS} colours");
            return Err(Error::option(cause));
        }
        Palette::Fixed(given) => {
            (given.iter().map(|&Color { r, g, b }| [r, g, b, 255]).collect(), given.len())
        }
    };
    if keeps_ground && given > 0 {
        let ground = ground(image.width, image.height, |x, y| flat(image.rgba(x, y)));
        colors.extend(ground.flatten());
    }
    let (mut is_flattened, mut used) = (false, vec![false; colors.len()]);
    let pixels = labelled(image, |color| {
        is_flattened |= !matches!(color[3], 0 | 255);
        let nearest = (0..colors.len()).min_by_key(|&index| apart(colors[index], color));
        let Some(nearest) = nearest.filter(|_| color[3] >= OPAQUE) else { return Ok(CLEAR) };
        used[nearest] = true;
        Ok(nearest as u16 + 1)
    })?;
    // A colour that is given twice is used as its first.
    let is_unused = (0..given).any(|k| !used[k] && !colors[..k].contains(&colors[k]));
    let warnings = [(is_flattened, Warning::OpacityFlattened), (is_unused, Warning::ColorUnused)];
    let warnings = warnings.into_iter().filter_map(|(holds, warning)| holds.then_some(warning));
    colors.insert(0, [0; 4]);
    Ok((Labels { width: image.width, height: image.height, pixels, colors }, warnings.collect()))
}

fn exact(image: &Image) -> Result<Labels> {
    let mut colors = vec![[0; 4]];
    let pixels = labelled(image, |color| {
        if color[3] == 0 {
            return Ok(CLEAR);
        }
        if colors.len() > MAX_PIXEL_COLORS {
            return Err(Error::limit(format!(
                "the image is over the limit of {MAX_PIXEL_COLORS} exact colours for --fit pixel; \
                 --colors N or --palette reduces them"
            )));
        }
        colors.push(color);
        Ok(colors.len() as u16 - 1)
    })?;
    Ok(Labels { width: image.width, height: image.height, pixels, colors })
}

/// Each pixel's label, which `choose` is asked for once for each colour.
fn labelled(image: &Image, mut choose: impl FnMut(Rgba) -> Result<u16>) -> Result<Vec<u16>> {
    let (mut known, mut labels) = (HashMap::new(), Vec::new());
    for (color, length) in runs(image) {
        watch::check();
        let label = known.get(&color).map_or_else(|| choose(color), |&label| Ok(label))?;
        known.insert(color, label);
        labels.resize(labels.len() + length, label);
    }
    Ok(labels)
}

/// Each run of one colour in reading order, with its length.
fn runs(image: &Image) -> impl Iterator<Item = (Rgba, usize)> {
    let row = move |y| (0..image.width).map(move |x| visible(image, x, y));
    let mut pixels = (0..image.height).flat_map(row).peekable();
    std::iter::from_fn(move || {
        let color = pixels.next()?;
        Some((color, 1 + std::iter::from_fn(|| pixels.next_if_eq(&color)).count()))
    })
}

/// At most `count` of the image's own colours, made opaque.
fn own_colors(image: &Image, count: usize) -> Vec<Rgba> {
    let mut areas: HashMap<Rgba, usize> = HashMap::new();
    for (color, length) in runs(image).filter_map(|run| Some((flat(run.0)?, run.1))) {
        *areas.entry(color).or_default() += length;
    }
    let mut colors: Vec<(Rgba, usize)> = areas.into_iter().collect();
    colors.sort_unstable_by_key(|&(color, area)| (Reverse(area), color));
    // Ever larger cubes of colours are pooled in their commonest, until few enough are left.
    let mut shift = 0;
    while colors.len() > CANDIDATES {
        shift += 1;
        let mut cubes = BTreeMap::new();
        for (color, area) in colors {
            cubes.entry(color.map(|value| value >> shift)).or_insert((color, 0)).1 += area;
        }
        colors = cubes.into_values().collect();
        colors.sort_unstable_by_key(|&(color, area)| (Reverse(area), color));
    }
    let weights: Vec<f32> = colors.iter().map(|color| color.1 as f32).collect();
    let leaders = ward::leaders(&weights, count, |a, b| apart(colors[a].0, colors[b].0) as f32);
    (0..colors.len()).filter(|&index| leaders[index] == index).map(|k| colors[k].0).collect()
}

/// A colour made opaque, unless it is nearer to clear.
fn flat([r, g, b, alpha]: Rgba) -> Option<Rgba> {
    (alpha >= OPAQUE).then_some([r, g, b, 255])
}

/// The squared distance between two colours, in levels of red, green and blue.
fn apart(a: Rgba, b: Rgba) -> u32 {
    (0..3).map(|c| u32::from(a[c].abs_diff(b[c])).pow(2)).sum()
}
