//! Paths as text: SVG's absolute commands, and PDF's operators.

use std::borrow::Cow;

use kurbo::{BezPath, PathEl};

use super::rounding::{Rounding, round};
use super::text::push_numbers;

/// Appends SVG path data: absolute `M`, `L`, `C` and `Z`, and `Q` if the path has quadratics.
/// Nodes have at most `decimals` (up to 6) places.
pub(crate) fn push_path_data(out: &mut String, path: &BezPath, decimals: u32) {
    let rounding = Rounding { decimals, is_sparing: false };
    round(path, rounding, &mut |command, numbers| push_command(out, command, numbers));
}

/// Appends an SVG command with its numbers, which are in millionths.
pub(super) fn push_command(out: &mut String, command: char, numbers: &[i64]) {
    out.push(command);
    push_numbers(out, numbers);
}

/// Appends a path with PDF's operators `m`, `l`, `c` and `h`, one a line.
pub(super) fn push_operators(out: &mut String, path: &BezPath, rounding: Rounding) {
    round(&without_quadratics(path), rounding, &mut |command, numbers| {
        push_numbers(out, numbers);
        out.push_str(match command {
            'M' => " m\n",
            'L' => " l\n",
            'C' => " c\n",
            _ => "h\n",
        });
    });
}

/// The same path with cubics for its quadratics, which PDF and PostScript lack.
fn without_quadratics(path: &BezPath) -> Cow<'_, BezPath> {
    let mut raised = Cow::Borrowed(path);
    for (index, element) in path.iter().enumerate() {
        if let (PathEl::QuadTo(..), Some(segment)) = (element, path.get_seg(index)) {
            let cubic = segment.to_cubic();
            raised.to_mut().elements_mut()[index] = PathEl::CurveTo(cubic.p1, cubic.p2, cubic.p3);
        }
    }
    raised
}

#[cfg(test)]
mod tests {
    use kurbo::{PathSeg, Point, Vec2};

    use super::*;

    fn written(path: &BezPath) -> String {
        let mut out = String::new();
        push_path_data(&mut out, path, 2);
        out
    }

    /// The two handles at a smooth node, after writing and reading back.
    fn handles_after_rounding(node: Point, before: Vec2, after: Vec2) -> (Vec2, Vec2) {
        let mut path = BezPath::new();
        path.move_to((0.0, 0.0));
        path.curve_to(Point::new(9.0, 9.0), node - before, node);
        path.curve_to(node + after, Point::new(5.0, 1.0), Point::new(3.0, 0.0));
        let read = BezPath::from_svg(&written(&path)).unwrap();
        let segments: Vec<PathSeg> = read.segments().collect();
        let (a, b) = (segments[0].to_cubic(), segments[1].to_cubic());
        assert!(a.p3.distance(node) < 0.0071 && b.p1.distance(node + after) < 0.015);
        (a.p3 - a.p2, b.p1 - b.p0)
    }

    #[test]
    fn a_smooth_node_stays_smooth_however_short_its_handles() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let node = Point::new(random.f64() * 900.0, random.f64() * 900.0);
            let direction = Vec2::from_angle(random.f64() * 7.0);
            let mut handle = || direction * 10f64.powf(random.f64() * 5.0 - 3.0);
            let (a, b) = handles_after_rounding(node, handle(), handle());
            assert!(a.cross(b).atan2(a.dot(b)).abs().to_degrees() < 0.28);
        }
    }

    #[test]
    fn an_axis_aligned_handle_stays_axis_aligned() {
        let node = Point::new(10.005, 20.12499);
        let (a, b) = handles_after_rounding(node, Vec2::new(0.0123, 0.0), Vec2::new(31.0, 0.0));
        assert_eq!((a.y, b.y), (0.0, 0.0));
    }

    #[test]
    fn a_quadratic_is_printed_as_the_same_cubic() {
        let mut out = String::new();
        let rounding = Rounding { decimals: 2, is_sparing: false };
        push_operators(&mut out, &BezPath::from_svg("M0 0Q3 6 9 0Z").unwrap(), rounding);
        assert_eq!(out, "0 0 m\n2 4 5 4 9 0 c\nh\n");
    }

    #[test]
    fn the_closing_line_is_not_written_twice() {
        let path = BezPath::from_svg("M1 1L4.5 1L1 3.254L1 1Z").unwrap();
        assert_eq!(written(&path), "M1 1L4.5 1L1 3.25Z");
    }
}
