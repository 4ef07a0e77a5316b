//! Finds a sheet of paper that lies on a table.
//!
//! A sheet is a light rectangle whose sides are straight, sharp steps, beyond which it is darker
//! or more coloured all the way to the image's border. A drawn frame has paper beyond it.

mod outline;
mod side;

use image::{GrayImage, Luma};
use kurbo::{Line, Point, Rect, TranslateScale, Vec2};

use super::polarity::LEAST_CONTRAST;
use super::tone::over;
use crate::image::{Bits, Image, Pixels, luma, quantile, sample};

/// The long side in pixels of the thumbnail in which the sheet is looked for.
const THUMBNAIL: usize = 160;

/// The sheet and the table each take at least this share of the image.
const LEAST_AREA: f64 = 0.08;

/// The share of a side that must be seen as a straight step. What lies on the sheet may cover the rest.
const LEAST_SEEN: f64 = 0.65;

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
        let (width, height) = (image.width, image.height);
        let factor = width.max(height).div_ceil(THUMBNAIL);
        if width.min(height) < (THUMBNAIL / 2).max(factor * THUMBNAIL / 16) {
            return None;
        }
        // They agree on grey.
        let repeats = usize::from(matches!(image.pixels, Pixels::Grey(_)));
        LIKENESSES.into_iter().skip(repeats).find_map(|likeness| {
            let level = |x: usize, y: usize| likeness(over(image.rgba(x, y), [255; 3]));
            let rim = sample(width, 16).flat_map(|x| [level(x, 0), level(x, height - 1)]);
            let rim =
                rim.chain(sample(height, 16).flat_map(|y| [level(0, y), level(width - 1, y)]));
            let least = quantile(rim.map(f32::from), 0.25)? + f32::from(LEAST_CONTRAST);
            let all = sample(width * height, 256).map(|i| f32::from(level(i % width, i / width)));
            if least > 255.0 || quantile(all, 0.95)? < least {
                return None;
            }
            let thumbnail =
                GrayImage::from_fn((width / factor) as u32, (height / factor) as u32, |x, y| {
                    let places = sample(factor * factor, 9).map(|i| (i % factor, i / factor));
                    let levels = places.map(|(i, j)| {
                        usize::from(level(x as usize * factor + i, y as usize * factor + j))
                    });
                    Luma([(levels.clone().sum::<usize>() / levels.count()) as u8])
                });
            let rough = outline::sides(&thumbnail)?;
            let bounds = on_table(&rough, &thumbnail, is_sure)?;
            let scale = TranslateScale::scale(factor as f64);
            let fitted = rough.into_iter().map(|rough| side::fit(scale * rough, image, &level));
            let (sides, margins): (_, Vec<f64>) = fitted.collect::<Option<_>>()?;
            let margin = margins.into_iter().fold(0.0, f64::max);
            Some(Self { sides, margin, bounds: (scale * bounds).expand() })
        })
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
        let part = image.gather_runs(width, height, |x, y| {
            if spans[y].contains(&x) {
                return ((left + x, top + y), spans[y].end - x);
            }
            let mirror = |at: Vec2, &(normal, offset): &(Vec2, f64)| {
                let beyond = offset - normal.dot(at);
                if beyond > 0.0 { at + normal * 2.0 * beyond } else { at }
            };
            let at = normals.iter().chain(&normals).fold(centre(x, y), mirror);
            (((at.x as usize).min(image.width - 1), (at.y as usize).min(image.height - 1)), 1)
        });
        (part, bounds.origin().to_vec2(), page)
    }
}

/// The box round what some sides enclose in a thumbnail, if that is paper and the rest is a table.
fn on_table(sides: &[Line], thumbnail: &GrayImage, is_sure: bool) -> Option<Rect> {
    let (mut table, mut sheet, mut bounds) = (Vec::new(), Vec::new(), None::<Rect>);
    for (x, y, &Luma([level])) in thumbnail.enumerate_pixels() {
        let at = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        if sides.iter().all(|side| inside(side, at) > -1.5) {
            sheet.push(f32::from(level));
            bounds = Some(bounds.unwrap_or(Rect::from_points(at, at)).union_pt(at));
        } else {
            table.push(f32::from(level));
        }
    }
    let level = |at: Point| {
        let pixel = thumbnail.get_pixel_checked(at.x as u32, at.y as u32)?;
        (at.x.min(at.y) >= 0.0).then_some(f32::from(pixel[0]))
    };
    let has_table_beyond = |side: &&Line| {
        let outward = -(side.p1 - side.p0).normalize().turn_90();
        let ray = |k: u8| {
            let at = side.p0.lerp(side.p1, f64::from(k) / 16.0);
            let ray: Vec<f32> = (-2..).map_while(|i| level(at + outward * f64::from(i))).collect();
            Some([*ray.first()?, *ray.get(4).or(ray.last())?, *ray.last()?])
        };
        let rays: Vec<[f32; 3]> = (1..16).filter_map(ray).collect();
        // Beyond the edge of a stroke, the paper comes back before the border.
        let recovery = rays.iter().map(|[paper, near, far]| (far - near) / (paper - near).max(1.0));
        let changes = rays.windows(2).filter(|pair| pair[0][2] != pair[1][2]).count();
        quantile(recovery, 0.5).is_some_and(|share| share < 0.5) && (is_sure || changes > 2)
    };
    let is_large = |part: &[f32]| part.len() as f64 > LEAST_AREA * thumbnail.len() as f64;
    let is_textured = quantile(&table, 0.2)? < quantile(&table, 0.8)? - 1.0;
    let is_sheet = is_large(&sheet)
        && quantile(&sheet, 0.6)? > quantile(&table, 0.6)? + f32::from(LEAST_CONTRAST)
        // The table may end on one side of four.
        && sides.iter().filter(has_table_beyond).count() >= sides.len().min(3)
        && (is_sure || is_large(&table) && is_textured);
    Some(bounds?.inset(1.0)).filter(|_| is_sheet)
}

/// How far a point lies to the right of a line.
fn inside(side: &Line, at: Point) -> f64 {
    (side.p1 - side.p0).normalize().cross(at - side.p0)
}
