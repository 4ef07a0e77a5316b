//! Draws `samples/handwriting.jpg`: a form, filled in with a simulated pen and photographed in simulation.
//!
//!     cargo run --release --example handwriting

#[path = "../tests/common/mod.rs"]
mod common;

use std::error::Error;

use common::camera::Camera;
use common::forms::Sheet;
use punchcut::font::{Form, FormOptions};
use punchcut::kurbo::{self, Affine, BezPath, PathEl, Point, Shape, Vec2};

const CHARS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz.,!?'-´`ˆ˜¨¸";

/// The centre lines that label the form, with capitals 14 units high.
const SKELETONS: &str = include_str!("../src/font/skeletons.txt");

fn main() -> Result<(), Box<dyn Error>> {
    let mut options = FormOptions::default();
    options.chars = Some(CHARS.into());
    let mut sheet = Sheet::printed(&Form::new(&options)?.pages()[0]);
    let (rng, mut writing) = (&mut fastrand::Rng::with_seed(1), BezPath::new());
    for (index, character) in CHARS.chars().enumerate() {
        let data = SKELETONS.lines().find_map(|line| line.strip_prefix(character));
        let strokes = BezPath::from_svg(data.ok_or("a character has no skeleton")?.trim())?;
        let place = Affine::translate(sheet.baseline(index).to_vec2());
        writing.extend(place * by_hand(&strokes, rng));
    }
    sheet.write(&writing, 0.7);
    let camera = Camera { width: 1350, height: 1800, turn: 4.0, tilt: 10.0, noise: 0.006 };
    Ok(std::fs::write("samples/handwriting.jpg", camera.photograph(&sheet.darkness, 1))?)
}

/// A skeleton in millimetres about the middle of its baseline: leaning, bent and a little astray.
fn by_hand(strokes: &BezPath, rng: &mut fastrand::Rng) -> BezPath {
    let mut chance = |most: f64| most * (2.0 * rng.f64() - 1.0);
    let (size, phases) = (0.66 + chance(0.025), [chance(3.0), chance(3.0)]);
    let pose = Affine::translate((-strokes.bounding_box().center().x, 0.0))
        .then_scale_non_uniform(0.95 * size, -size)
        .then_rotate(chance(0.04))
        .then_translate(Vec2::new(chance(1.5), chance(0.5)));
    let moved = |at: Point| {
        let bend = Vec2::new((0.35 * at.y + phases[0]).sin(), (0.45 * at.x + phases[1]).sin());
        pose * (at + 0.3 * bend + (0.16 * at.y, 0.0))
    };
    let (mut path, mut last) = (BezPath::new(), Point::ZERO);
    kurbo::flatten(strokes, 0.01, |element| {
        let Some(to) = element.end_point() else { return };
        if let PathEl::MoveTo(_) = element {
            path.move_to(moved(to));
        } else {
            let steps = (2.0 * last.distance(to)).ceil();
            (1..=steps as u32)
                .for_each(|k| path.line_to(moved(last.lerp(to, f64::from(k) / steps))));
        }
        last = to;
    });
    path
}
