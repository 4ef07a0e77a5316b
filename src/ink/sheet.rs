//! Finds a sheet of paper that lies on a table.
//!
//! A sheet is a light convex patch whose sides are straight, sharp steps, beyond which it is darker
//! or more coloured all the way to the image's border. A drawn frame has paper beyond it.

use image::{GrayImage, Luma};
use imageproc::contrast::otsu_level;
use imageproc::distance_transform::Norm;
use imageproc::geometry::{approximate_polygon_dp, convex_hull};
use imageproc::morphology::open;
use imageproc::point::Point as Pixel;
use imageproc::region_labelling::{Connectivity, connected_components};
use kurbo::{Line, Point, Rect, Vec2};

use super::polarity::LEAST_CONTRAST;
use super::tone::over;
use crate::image::{Bits, Image, luma, quantile, sample};

/// The long side in pixels of the thumbnail in which the sheet is looked for.
const THUMBNAIL: usize = 160;

/// The sheet and the table each take at least this share of the image.
const LEAST_AREA: f64 = 0.08;

/// A side's place is known this well from the thumbnail, as a share of the image's diagonal.
const ROUGHLY: f64 = 0.02;

/// Places along a side at which it is measured, and the share of them that must lie on a line.
/// What lies on the sheet may cover the rest.
const PROBES: (usize, f64) = (24, 0.65);

/// A sheet, as the sides of it that are in the picture.
pub(super) struct Sheet {
    /// Clockwise, so that the sheet is to the right of each.
    sides: Vec<Line>,
    /// Pixels inside the sides at which the paper is clear of their blur and curl.
    pub margin: f64,
    bounds: Rect,
}

/// How like paper a colour is. White paper shows best by its weakest channel, and coloured paper by
/// its brightness.
type Likeness = fn([u8; 3]) -> u8;
const LIKENESSES: [Likeness; 2] = [|[r, g, b]| r.min(g).min(b), |color| luma(&color)];

impl Sheet {
    /// Unless the user `is_sure` that there is one, a table must be seen as a camera sees it: a flat
    /// colour round a light rectangle is part of a drawing.
    pub fn find(image: &Image, is_sure: bool) -> Option<Self> {
        LIKENESSES.into_iter().find_map(|likeness| {
            let level = |x: usize, y: usize| likeness(over(image.rgba(x, y), [255; 3]));
            let (width, height) = (image.width, image.height);
            let rim = sample(width, 16).flat_map(|x| [level(x, 0), level(x, height - 1)]);
            let rim =
                rim.chain(sample(height, 16).flat_map(|y| [level(0, y), level(width - 1, y)]));
            let rim: Vec<f32> = rim.map(f32::from).collect();
            let all: Vec<f32> =
                sample(width * height, 256).map(|i| level(i % width, i / width).into()).collect();
            let step = quantile(&all, 0.95)? - quantile(&rim, 0.25)?;
            if step < LEAST_CONTRAST.into() || width.min(height) < THUMBNAIL / 2 {
                return None;
            }
            let factor = width.max(height).div_ceil(THUMBNAIL);
            let thumbnail =
                GrayImage::from_fn((width / factor) as u32, (height / factor) as u32, |x, y| {
                    let places = sample(factor * factor, 9).map(|i| (i % factor, i / factor));
                    let levels = places.map(|(i, j)| {
                        usize::from(level(x as usize * factor + i, y as usize * factor + j))
                    });
                    Luma([(levels.clone().sum::<usize>() / levels.count()) as u8])
                });
            // Otsu's level may part the ink from the rest, or the lit half of the sheet from the other.
            let (otsu, top) = (otsu_level(&thumbnail), quantile(&all, 0.95)? as u8);
            let cuts = [
                otsu,
                otsu.midpoint(top),
                otsu.midpoint(quantile(&rim, 0.5)? as u8),
                top - (step / 2.0) as u8,
            ];
            cuts.into_iter().find_map(|cut| {
                let sheet =
                    Self::around(&outline(&thumbnail, cut)?, &thumbnail, factor, image, &level)?;
                sheet.lies_on_table(&thumbnail, factor, cut, is_sure).then_some(sheet)
            })
        })
    }

    /// The sheet whose rough outline in the thumbnail is given, if all its long sides are sharp.
    fn around(
        outline: &[Point],
        thumbnail: &GrayImage,
        factor: usize,
        image: &Image,
        level: &impl Fn(usize, usize) -> u8,
    ) -> Option<Self> {
        let inner =
            Rect::new(0.0, 0.0, thumbnail.width().into(), thumbnail.height().into()).inset(-1.5);
        let diagonal = inner.size().to_vec2().hypot();
        let rough =
            outline.iter().zip(outline.iter().cycle().skip(1)).map(|(&a, &b)| Line::new(a, b));
        // Short sides are worn corners.
        let rough = rough.filter(|side| {
            side.length() > 4.0 * ROUGHLY * diagonal && inner.contains(side.midpoint())
        });
        let scale = kurbo::TranslateScale::scale(factor as f64);
        let fitted: Vec<_> =
            rough.map(|side| fit_side(scale * side, image, level)).collect::<Option<_>>()?;
        let bounds =
            outline.iter().fold(Rect::from_points(outline[0], outline[0]), |r, &p| r.union_pt(p));
        (2..=4).contains(&fitted.len()).then(|| Self {
            margin: fitted.iter().fold(0.0, |most, side| side.1.max(most)),
            sides: fitted.into_iter().map(|side| side.0).collect(),
            bounds: (scale * bounds.inset(1.5)).expand(),
        })
    }

    fn lies_on_table(&self, thumbnail: &GrayImage, factor: usize, cut: u8, is_sure: bool) -> bool {
        let (mut table, mut rim, mut sheet) = (Vec::new(), Vec::new(), Vec::new());
        for (x, y, &Luma([level])) in thumbnail.enumerate_pixels() {
            let at = Point::new(
                (f64::from(x) + 0.5) * factor as f64,
                (f64::from(y) + 0.5) * factor as f64,
            );
            if self.sides.iter().all(|side| inside(side, at) > -(factor as f64)) {
                sheet.push(f32::from(level));
                continue;
            }
            table.push(f32::from(level));
            if x == 0 || y == 0 || x + 1 == thumbnail.width() || y + 1 == thumbnail.height() {
                rim.push(f32::from(level));
            }
        }
        let is_large = |part: &[f32]| part.len() as f64 > LEAST_AREA * thumbnail.len() as f64;
        let is_dark = |part: &[f32], share| quantile(part, share).is_some_and(|l| l <= cut.into());
        let is_textured = quantile(&table, 0.2) < quantile(&table, 0.8).map(|l| l - 1.0);
        is_large(&sheet)
            && !is_dark(&sheet, 0.6)
            && is_dark(&rim, 0.6)
            && (is_sure || is_large(&table) && is_textured)
    }

    /// The four corners, clockwise from the one that starts the topmost side, if all sides are seen.
    pub fn corners(&self) -> Option<[Point; 4]> {
        let sides: [Line; 4] = self.sides.as_slice().try_into().ok()?;
        let rightward = |&k: &usize| (sides[k].p1 - sides[k].p0).normalize().x;
        let top = (0..4).max_by(|a, b| rightward(a).total_cmp(&rightward(b)))?;
        let corners = (top..top + 4).map(|k| sides[(k + 3) % 4].crossing_point(sides[k % 4]));
        corners.collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// The part of the image around the sheet, its top left corner, and which of its pixels are
    /// paper. Beyond the sides the paper is mirrored, so that measures of it are not disturbed.
    pub fn cut_from(&self, image: &Image) -> (Image, Vec2, Bits) {
        let whole = Rect::new(0.0, 0.0, image.width as f64, image.height as f64);
        let bounds = self.bounds.intersect(whole);
        let (width, height) = (bounds.width() as usize, bounds.height() as usize);
        let normals = self.sides.iter().map(|side| {
            let normal = (side.p1 - side.p0).normalize().turn_90();
            (normal, normal.dot(side.p0.to_vec2()) + self.margin)
        });
        let normals: Vec<(Vec2, f64)> = normals.collect();
        let centre =
            |x: usize, y: usize| Vec2::new(bounds.x0 + x as f64 + 0.5, bounds.y0 + y as f64 + 0.5);
        let mut page = Bits::new(width, height);
        let spans = (0..height).map(|y| {
            let (mut from, mut to) = (0f64, width as f64);
            for &(normal, offset) in &normals {
                let x = (offset - normal.dot(centre(0, y))) / normal.x;
                if normal.x.is_sign_positive() { from = from.max(x) } else { to = to.min(x) }
            }
            from.ceil() as usize..to as usize
        });
        let spans: Vec<_> = spans.collect();
        spans.iter().enumerate().for_each(|(y, span)| page.fill(y, span.clone()));
        let (left, top) = (bounds.x0 as usize, bounds.y0 as usize);
        let part = image.gather(width, height, |x, y| {
            if spans[y].contains(&x) {
                return (left + x, top + y);
            }
            let mirror = |at: Vec2, &(normal, offset): &(Vec2, f64)| {
                at + normal * 2.0 * (offset - normal.dot(at)).max(0.0)
            };
            let at = normals.iter().chain(&normals).fold(centre(x, y), mirror);
            ((at.x as usize).min(image.width - 1), (at.y as usize).min(image.height - 1))
        });
        (part, bounds.origin().to_vec2(), page)
    }
}

/// How far a point lies to the right of a line.
fn inside(side: &Line, at: Point) -> f64 {
    (side.p1 - side.p0).normalize().cross(at - side.p0)
}

/// The corners of the hull of the widest patch that is lighter than `cut`, clockwise.
fn outline(thumbnail: &GrayImage, cut: u8) -> Option<Vec<Point>> {
    let mut light = thumbnail.clone();
    light.iter_mut().for_each(|level| *level = 255 * u8::from(*level > cut));
    let labels = connected_components(&open(&light, Norm::LInf, 1), Connectivity::Four, Luma([0]));
    let mut patches = vec![Vec::new(); *labels.iter().max()? as usize + 1];
    // The ends of each run are enough for a hull.
    for (y, row) in labels.chunks(labels.width() as usize).enumerate() {
        for (x, &label) in row.iter().enumerate() {
            if label > 0 && (x == 0 || row[x - 1] != label || row.get(x + 1) != Some(&label)) {
                patches[label as usize].push(Pixel::new(x as i32, y as i32));
            }
        }
    }
    let area = |hull: &Vec<Pixel<i32>>| imageproc::geometry::contour_area(hull) as u64;
    let mut hull = patches.into_iter().map(convex_hull).max_by_key(area)?;
    if (area(&hull) as f64) < LEAST_AREA * thumbnail.len() as f64 {
        return None;
    }
    // Douglas and Peucker's method keeps the ends of a chain, so those must be corners.
    let farthest = |hull: &[Pixel<i32>]| {
        (0..hull.len())
            .max_by_key(|&i| (hull[i].x - hull[0].x).pow(2) + (hull[i].y - hull[0].y).pow(2))
    };
    let first = farthest(&hull)?;
    hull.rotate_left(first);
    let opposite = farthest(&hull)?;
    hull.push(hull[0]);
    let tolerance = ROUGHLY * f64::from(thumbnail.width()).hypot(thumbnail.height().into());
    let halves = [&hull[..=opposite], &hull[opposite..]]
        .map(|half| approximate_polygon_dp(half, tolerance, false));
    let corners = halves.iter().flat_map(|half| &half[1..]);
    Some(corners.map(|p| Point::new(f64::from(p.x) + 0.5, f64::from(p.y) + 0.5)).collect())
}

/// The straight step near a rough side, and the margin that keeps clear of it.
fn fit_side(
    rough: Line,
    image: &Image,
    level: &impl Fn(usize, usize) -> u8,
) -> Option<(Line, f64)> {
    let diagonal = (image.width as f64).hypot(image.height as f64);
    // A photograph's edges are blurred over about a thousandth of its size.
    let (blur, reach) = ((diagonal / 1000.0).ceil() as usize + 1, 1.5 * ROUGHLY * diagonal);
    let along = (rough.p1 - rough.p0).normalize();
    let place = |k: usize| 0.05 + 0.9 * k as f64 / (PROBES.0 - 1) as f64;
    let probe = |t: f64| {
        let mean = |inward: f64| {
            let at = rough.p0.lerp(rough.p1, t) + along.turn_90() * inward;
            let near = (-3..=3).map(|j| at + along * f64::from(j));
            let near = near.map(|p| {
                level((p.x as usize).min(image.width - 1), (p.y as usize).min(image.height - 1))
            });
            near.map(f64::from).sum::<f64>() / 7.0
        };
        let line: Vec<f64> = (0..(2.0 * reach) as usize + 6 * blur)
            .map(|i| mean((i as f64) - reach - 3.0 * blur as f64))
            .collect();
        let rise = |i: usize, by: usize| line[i + by] - line[i - by];
        let places = 3 * blur..line.len() - 3 * blur;
        let most = places.clone().map(|i| rise(i, blur)).fold(0.0, f64::max);
        // The outermost strong step: one further in may be the far side of a drawn line.
        let first = places.clone().find(|&i| rise(i, blur) > 0.6 * most)?;
        let i = (first..places.end.min(first + 2 * blur))
            .max_by(|&a, &b| rise(a, blur).total_cmp(&rise(b, blur)))?;
        let light: f64 = line[i - blur..=i + blur]
            .iter()
            .map(|level| (level - line[i - blur]) / rise(i, blur))
            .sum();
        let is_step = rise(i, blur) > f64::from(LEAST_CONTRAST).max(0.5 * rise(i, 3 * blur));
        is_step.then_some((t, (i + blur) as f64 + 0.5 - light - reach - 3.0 * blur as f64))
    };
    let found: Vec<(f64, f64)> = (0..PROBES.0).map(place).filter_map(probe).collect();
    // Theil and Sen's line: the median of the slopes between all pairs.
    let slopes = found
        .iter()
        .enumerate()
        .flat_map(|(i, a)| found[..i].iter().map(move |b| (a.1 - b.1) / (a.0 - b.0)));
    let median = |values: &mut dyn Iterator<Item = f64>| {
        quantile(values.map(|v| v as f32), 0.5).map(f64::from)
    };
    let slope = median(&mut { slopes })?;
    let offset = median(&mut found.iter().map(|(t, at)| at - slope * t))?;
    let curls = found.iter().map(|(t, at)| at - offset - slope * t);
    let curls: Vec<f64> = curls.filter(|curl| curl.abs() < 1.0 + rough.length() / 100.0).collect();
    let side = Line::new(
        rough.p0 + along.turn_90() * offset,
        rough.p1 + along.turn_90() * (offset + slope),
    );
    let margin = 2.0 * (blur as f64 + curls.iter().fold(0.0, |most, curl| curl.max(most)));
    // A side may run out of the picture.
    let picture = Rect::new(0.0, 0.0, image.width as f64, image.height as f64);
    let is_seen =
        |&k: &usize| picture.inset(-2.0 * blur as f64).contains(side.p0.lerp(side.p1, place(k)));
    let seen = (0..PROBES.0).filter(is_seen).count().max(PROBES.0 / 3);
    (curls.len() as f64 >= PROBES.1 * seen as f64).then_some((side, margin))
}
