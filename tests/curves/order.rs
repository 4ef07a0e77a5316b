//! Scattered points put in order by their alpha shape.

use fastrand::Rng;
use punchcut::curve::{self, OrderOptions};
use punchcut::kurbo::{Point, Vec2};

use crate::shapes::*;

fn ordered(points: &[Point], closed: bool) -> Vec<Point> {
    let points = shuffled(points, 5);
    let order = curve::order(&points, &with(|o: &mut OrderOptions| o.closed = closed)).unwrap();
    order.into_iter().map(|index| points[index]).collect()
}

#[test]
fn a_shuffled_loop_runs_anticlockwise_from_its_leftmost_point() {
    let mut peanut = polar(300, |angle| 50.0 + 35.0 * (2.0 * angle).cos());
    let found = ordered(&peanut, true);
    peanut.rotate_left(150);
    assert_eq!(found, peanut);
}

#[test]
fn a_shuffled_coil_is_followed_from_its_left_end() {
    let coil = sampled(500, |t| (Vec2::from_angle(19.0 * t) * (5.0 + 30.0 * t)).to_point());
    assert_eq!(ordered(&coil, false), coil);
}

#[test]
fn points_in_a_line_are_sorted_along_it() {
    let line = sampled(50, |t| Point::new(t * t, 2.0 * t * t));
    assert_eq!(ordered(&line, false), line);
}

#[test]
fn a_noisy_ring_is_gone_round_once_with_every_point() {
    let ring = ordered(&jittered(&polar(2000, |_| 50.0), 0.7, &mut Rng::with_seed(6)), true);
    let turn = |pair: &[Point]| {
        let (a, b) = (pair[0].to_vec2(), pair[1].to_vec2());
        a.cross(b).atan2(a.dot(b))
    };
    assert_eq!(ring.len(), 2000);
    assert!(ring.windows(2).map(turn).all(|turn| turn.abs() < 0.05));
    assert!((ring.windows(2).map(turn).sum::<f64>() - std::f64::consts::TAU).abs() < 0.05);
}

#[test]
fn a_filled_square_gives_its_outline() {
    let grid: Vec<Point> = (0..900).map(|i| Point::new((i % 30).into(), (i / 30).into())).collect();
    let outline = ordered(&grid, true);
    assert_eq!(outline.len(), 4 * 29);
    assert!(outline.windows(2).all(|pair| pair[0].distance(pair[1]) == 1.0));
}
