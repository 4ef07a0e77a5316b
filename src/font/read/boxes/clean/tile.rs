//! One box seen square on, and which of the marks in and around it are its own.

use image::{GrayImage, Luma};
use imageproc::geometric_transformations::{Border, Interpolation, warp_into_with};
use kurbo::{Point, Rect, Vec2};

use crate::font::read::boxes::find::Frame;
use crate::font::read::boxes::photo::PAPER;
use crate::image::{Bits, Patches, Plane, pixel_noise, quantile};
use crate::watch;

/// How far a stroke is followed outside its box, as a share of the box's shortest side.
const MARGIN: f64 = 0.45;

/// The rim inside a frame in which its remains may lie: as a share of that side, and pixels more.
const RIM: (f64, f64) = (0.025, 2.0);

/// The share of a box from each side beyond which only its own letter comes.
const HEART: f64 = 0.3;

/// What a mark's pixel between the boxes counts against its being this box's, where one in another
/// box counts 1.
const BETWEEN: f64 = 0.25;

/// The share of a box's width and height in which a corner's label lies.
const CORNER: (f64, f64) = (0.45, 0.27);

/// The share of the light that a mark's rim lacks, and its darkest pixel. Hard pencil has twice that.
const FAINTEST: (f32, f32) = (0.1, 0.17);

/// Those two in deviations of the noise, which smoothing has left 3/8 of.
const ABOVE_NOISE: (f32, f32) = (1.5, 3.0);

/// Pixels round a mark that hold the rest of its blurred edge, and those that show the paper too.
const SURROUNDINGS: (usize, usize) = (4, 16);

pub(super) struct Tile {
    levels: Plane<'static>,
    /// The box, in the tile's pixels.
    frame: Rect,
    patches: Patches,
    grain: f32,
    marks: Vec<Mark>,
}

/// The pixels of a letter, on bare paper.
pub(in super::super) struct Cutting {
    pub levels: Plane<'static>,
    /// Its top left corner, from the middle of the box.
    pub corner: Vec2,
    /// Whether the letter ran far out of its box or into another, and was cut at the frame.
    pub is_cut: bool,
    /// How rough its paper is, in levels. Evening out a shadow raises that.
    pub grain: f32,
}

#[derive(Clone, Default)]
struct Mark {
    bounds: Option<Rect>,
    darkest: u8,
    /// Its pixels inside the frame, less those in other boxes and a share of those between.
    balance: f64,
    is_past_rim: bool,
    is_in_heart: bool,
    is_own: bool,
}

impl Tile {
    /// `page` is evenly lit, and has no frames left.
    pub fn new(page: &GrayImage, frame: &Frame, all: &[Frame]) -> Option<Self> {
        watch::check();
        let size = frame.rect.size();
        let margin = (MARGIN * size.min_side()).round();
        let inner = Rect::from_origin_size((margin, margin), size);
        let map = frame.quad.map_from(inner)?;
        let [width, height] = [inner.x1, inner.y1].map(|end| (end + margin) as usize);
        let mut warped = GrayImage::new(width as u32, height as u32);
        // imageproc puts whole numbers at the centres of pixels.
        let source = |x: f32, y: f32| {
            let at = map.apply((f64::from(x) + 0.5, f64::from(y) + 0.5));
            let within = |at: f64, side: u32| (at - 0.5).max(-4.0).min(f64::from(side + 4)) as f32;
            (within(at.x, page.width()), within(at.y, page.height()))
        };
        let paper = Border::Constant(Luma([PAPER as u8]));
        warp_into_with(page, source, Interpolation::Bicubic, paper, &mut warped);
        let near = all.iter().filter(|other| other.rect.overlaps(frame.rect.inset(margin)));
        let others: Vec<Rect> =
            near.map(|other| other.rect + (inner.origin() - frame.rect.origin())).collect();
        Some(Self::of(Plane { width, height, data: warped.into_raw().into() }, inner, &others))
    }

    fn of(levels: Plane<'static>, frame: Rect, others: &[Rect]) -> Self {
        watch::check();
        let (smooth, noise) = (levels.smoothed(), pixel_noise(&levels));
        let rim = PAPER - (FAINTEST.0 * PAPER).max(ABOVE_NOISE.0 * noise);
        let core = (FAINTEST.1 * PAPER).max(ABOVE_NOISE.1 * noise);
        let patches = Patches::of(&smooth.bits(|level| f32::from(level) < rim), true);
        let inside = inside(frame);
        let heart = frame.inflate(-HEART * frame.width(), -HEART * frame.height());
        let mut marks = patches.tally(|mark: &mut Mark, run| {
            for x in run.xs.clone() {
                let pixel = Rect::from_origin_size((x as f64, run.y as f64), (1.0, 1.0));
                mark.bounds = Some(mark.bounds.map_or(pixel, |bounds| bounds.union(pixel)));
                mark.darkest = mark.darkest.max((PAPER as u8).saturating_sub(smooth.row(run.y)[x]));
                mark.balance += match pixel.center() {
                    at if frame.contains(at) => 1.0,
                    at if others.iter().any(|other| other.contains(at)) => -1.0,
                    _ => -BETWEEN,
                };
                mark.is_past_rim |= inside.contains(pixel.center());
                mark.is_in_heart |= heart.contains(pixel.center());
            }
        });
        for mark in &mut marks {
            let is_inside = mark.is_in_heart || mark.is_past_rim && mark.balance > 0.0;
            mark.is_own = is_inside && f32::from(mark.darkest) > core;
        }
        Self { levels, frame, patches, marks, grain: grain(&smooth, inside) }
    }

    /// The room for a label in a corner of the box. They are counted clockwise from the top left.
    fn corner(&self, corner: usize, is_sideways: bool) -> Rect {
        let Rect { x0, y0, x1, y1 } = self.frame;
        let shares = if is_sideways { (CORNER.1, CORNER.0) } else { CORNER };
        let reach = Vec2::new(shares.0 * self.frame.width(), shares.1 * self.frame.height());
        let at = Point::from([(x0, y0), (x1, y0), (x1, y1), (x0, y1)][corner]);
        Rect::from_points(at - reach, at + reach)
    }

    /// Whether a mark of the box lies wholly in the room for a label.
    pub fn has_label(&self, corner: usize, is_sideways: bool) -> bool {
        let room = self.corner(corner, is_sideways);
        self.marks.iter().any(|mark| mark.is_own && mark.lies_in(room))
    }

    pub fn drop_label(&mut self, corner: usize, is_sideways: bool) {
        let room = self.corner(corner, is_sideways);
        self.marks.iter_mut().for_each(|mark| mark.is_own &= !mark.lies_in(room));
    }

    /// The box's own marks, or `None` if it is empty.
    pub fn cutting(&self) -> Option<Cutting> {
        watch::check();
        let Plane { width, height, .. } = self.levels;
        let whole = Rect::new(0.0, 0.0, width as f64, height as f64);
        let within = |rect: Rect| {
            Bits::from_fn(width, height, |x, y| {
                rect.contains(Point::new(x as f64 + 0.5, y as f64 + 0.5))
            })
        };
        let strays = |mark: &Mark| mark.is_own && !mark.lies_in(whole.inset(-1.0));
        let own = self.marks.iter().filter(|mark| mark.is_own);
        let bounds = own.filter_map(|mark| {
            mark.bounds.map(|all| if strays(mark) { all.intersect(self.frame) } else { all })
        });
        let pad = SURROUNDINGS.1 as f64;
        let bounds = bounds.reduce(|a, b| a.union(b))?.inflate(pad, pad).expand();

        let astray = self.patches.select(|i| strays(&self.marks[i])).without(&within(self.frame));
        let own = self.patches.select(|i| self.marks[i].is_own).without(&astray);
        let others = self.patches.select(|i| !self.marks[i].is_own).with(&astray);
        let others = others.dilated(SURROUNDINGS.0 / 2).without(&own.dilated(1));
        let kept = own.dilated(SURROUNDINGS.0).with(&within(inside(self.frame))).without(&others);
        let levels =
            Plane::from_rows(bounds.width() as usize, bounds.height() as usize, |y, row| {
                for (x, level) in row.iter_mut().enumerate() {
                    let (x, y) = (x as i32 + bounds.x0 as i32, y as i32 + bounds.y0 as i32);
                    *level = if kept.get(x, y) {
                        self.levels.at(x as isize, y as isize)
                    } else {
                        PAPER as u8
                    };
                }
            });
        let corner = bounds.origin() - self.frame.center();
        Some(Cutting { levels, corner, is_cut: !astray.is_blank(), grain: self.grain })
    }
}

impl Mark {
    fn lies_in(&self, rect: Rect) -> bool {
        self.bounds.is_some_and(|bounds| rect.contains_rect(bounds))
    }
}

/// The mean by which the lighter half of the pixels in a rectangle, which are paper, exceed the rest.
fn grain(smooth: &Plane, within: Rect) -> f32 {
    let rows = (within.y0 as usize..within.y1 as usize).map(|y| smooth.row(y));
    let levels = rows.flat_map(|row| row.iter().take(within.x1 as usize).skip(within.x0 as usize));
    let levels: Vec<f32> = levels.map(|&level| level.into()).collect();
    let middle = quantile(&levels, 0.5).unwrap_or(0.0);
    2.0 * levels.iter().map(|level| (level - middle).max(0.0)).sum::<f32>()
        / levels.len().max(1) as f32
}

/// A box without its rim.
fn inside(frame: Rect) -> Rect {
    frame.inset(-(RIM.0 * frame.size().min_side() + RIM.1))
}
