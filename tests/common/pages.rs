//! Pages of known ink, spoiled as real ones are, and how well their ink is found.

use std::f32::consts::TAU;

use fastrand::Rng;
use punchcut::Image;
use punchcut::kurbo::{Affine, BezPath, Point, Shape};

use super::draw::{Coverage, normal};
use super::{glyphs, measure};

pub const WIDTH: usize = 640;
pub const HEIGHT: usize = 480;

/// Pixels from one baseline to the next, and to the em.
const LEADING: f64 = 56.0;
const EM: f64 = 42.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spoil {
    /// The print on the back, mirrored, pale and soft.
    ShowThrough,
    /// Soft blots, some over the print.
    Stains,
    /// Pale lines from side to side, through the descenders.
    Ruling,
    /// A shadow over one side of the page.
    Shadow,
    /// The page is a sheet that lies askew on grained wood.
    Table,
}

pub const SPOILS: [Spoil; 5] =
    [Spoil::ShowThrough, Spoil::Stains, Spoil::Ruling, Spoil::Shadow, Spoil::Table];

/// The ink as it was drawn, and its picture.
pub struct Page {
    pub ink: BezPath,
    pub image: Image,
}

impl Page {
    /// A page of print with this seed's typeface, words, ink, blur and spoils.
    pub fn new(seed: u64, spoils: &[Spoil]) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (scale, turn) = if spoils.contains(&Spoil::Table) { (0.78, 0.2) } else { (1.0, 0.04) };
        let middle = Point::new(WIDTH as f64, HEIGHT as f64).to_vec2() / 2.0;
        let pose = Affine::translate(middle)
            * Affine::rotate(turn * (rng.f64() - 0.5)).then_scale(scale)
            * Affine::translate(-middle);
        let ink = pose * text(rng);
        let darkness = 0.6 + 0.3 * rng.f32();
        let mut light = cover(&ink).map(|share| 0.88 * (1.0 - darkness * share));
        for &spoil in spoils {
            let mut taken = taken_by(spoil, pose, rng).shares.into_iter();
            light = light.map(|light| light * (1.0 - taken.next().unwrap_or_default()));
        }
        let light = light.blurred(0.6 + 0.5 * rng.f32());
        Self { ink, image: light.map(|light| 1.0 - light + 0.012 * normal(rng)).jpeg() }
    }

    /// The F-measure of a traced outline's pixels, where one beside the ink counts as right, and its
    /// contours over the ink's.
    pub fn score(&self, traced: &BezPath) -> (f64, f64) {
        let (drawn, found) = (cover(&self.ink), cover(traced));
        let (precision, recall) = (share_near(&found, &drawn), share_near(&drawn, &found));
        let contours = |path: &BezPath| measure::contours(path).len() as f64;
        let measure = 2.0 * precision * recall / (precision + recall).max(f64::MIN_POSITIVE);
        (measure, contours(traced) / contours(&self.ink))
    }
}

fn cover(path: &BezPath) -> Coverage {
    Coverage::of(path, WIDTH, HEIGHT)
}

/// Lines of random letters and stops, none touching another.
fn text(rng: &mut Rng) -> BezPath {
    let face = &glyphs::faces()[rng.usize(..3)];
    let letters: Vec<char> = "abcdeghiklmnopqrstuvyzAEHRS.,".chars().collect();
    let mut page = BezPath::new();
    for y in baselines() {
        let mut x = EM;
        while x < WIDTH as f64 - 2.0 * EM {
            let glyph = glyphs::glyph(face, letters[rng.usize(..letters.len())], EM);
            let glyph = glyph.expect("the typeface has the letter");
            let bounds = glyph.bounding_box();
            page.extend(Affine::translate((x - bounds.x0, y)) * glyph);
            x += bounds.width() + EM * if rng.u8(..5) == 0 { 0.5 } else { 0.12 };
        }
    }
    page
}

fn baselines() -> impl Iterator<Item = f64> {
    (0..).map(|k| 2.0 * EM + LEADING * f64::from(k)).take_while(|&y| y < HEIGHT as f64 - EM)
}

/// The share of the light that a spoil takes at each pixel.
fn taken_by(spoil: Spoil, pose: Affine, rng: &mut Rng) -> Coverage {
    let back = pose.inverse();
    let on_sheet = |share: &dyn Fn(f32, f32) -> f32| {
        Coverage::from_fn(WIDTH, HEIGHT, |x, y| {
            let at = back * Point::new(x as f64 + 0.5, y as f64 + 0.5);
            share(at.x as f32, at.y as f32)
        })
    };
    let (width, height, chance) = (WIDTH as f32, HEIGHT as f32, rng.f32());
    match spoil {
        Spoil::ShowThrough => {
            let flip =
                Affine::translate((WIDTH as f64, LEADING * rng.f64() / 2.0)) * Affine::FLIP_X;
            cover(&(pose * flip * text(rng)))
                .blurred(2.0)
                .map(|share| share * (0.2 + 0.15 * chance))
        }
        Spoil::Stains => {
            let blots =
                [(); 6].map(|()| [width * rng.f32(), height * rng.f32(), 8.0 + 60.0 * rng.f32()]);
            on_sheet(&|x, y| {
                let blot = |[cx, cy, radius]: [f32; 3]| {
                    0.3 * (-((x - cx).hypot(y - cy) / radius).powi(4)).exp()
                };
                blots.map(blot).into_iter().fold(0.0, f32::max)
            })
        }
        Spoil::Ruling => on_sheet(&|_, y| {
            let gap = baselines().map(|line| (y - line as f32 - 3.0).abs()).fold(height, f32::min);
            (0.2 + 0.15 * chance) * (1.4 - gap).clamp(0.0, 1.0)
        }),
        Spoil::Shadow => {
            let ((sin, cos), softness) = ((TAU * chance).sin_cos(), 4.0 + 30.0 * rng.f32());
            let across = |x: f32, y: f32| (x - width / 2.0) * cos + (y - height / 2.0) * sin;
            on_sheet(&|x, y| 0.25 * (1.0 + (across(x, y) / softness).tanh()))
        }
        Spoil::Table => on_sheet(&|x, y| {
            let beyond = (-x).max(x - width).max(-y).max(y - height);
            let grain = (0.5 * y + 3.0 * (0.02 * x).sin()).sin() * (0.11 * y).sin();
            (0.4 + 0.3 * chance + 0.12 * grain) * (beyond + 0.5).clamp(0.0, 1.0)
        }),
    }
}

/// The share of one picture's ink pixels that are at or beside one of another's.
fn share_near(own: &Coverage, other: &Coverage) -> f64 {
    let around = |at: usize, end: usize| at.saturating_sub(1)..end.min(at + 2);
    let is_near = |i: &usize| {
        around(i / WIDTH, HEIGHT).any(|y| around(i % WIDTH, WIDTH).any(|x| other.at(x, y) >= 0.5))
    };
    let inked: Vec<usize> = (0..WIDTH * HEIGHT).filter(|&i| own.shares[i] >= 0.5).collect();
    inked.iter().copied().filter(is_near).count() as f64 / inked.len().max(1) as f64
}
