//! Paths as text, rounded so that smooth nodes stay smooth and axis-aligned handles stay so.
//!
//! A node is rounded to a fixed number of decimals. A handle is rounded as an offset from its
//! node, with as many more decimals as its direction needs. Both depend on nothing but the segment,
//! so a border that two shapes share is written alike in both.

use std::borrow::Cow;

use kurbo::{BezPath, PathEl, Point};

use super::text::{MAX_DECIMALS, millionths, push_millionths};

/// A handle spans at least this many units of its last decimal, so that rounding turns it by no
/// more than 0.71 / 300 radians, or 0.14°.
const MIN_HANDLE_UNITS: f64 = 300.0;

/// Appends SVG path data: absolute `M`, `L`, `C` and `Z`, and `Q` if the path has quadratics.
/// Nodes have at most `decimals` (up to 6) places.
pub(crate) fn push_path_data(out: &mut String, path: &BezPath, decimals: u32) {
    round(path, decimals, |command, points| {
        out.push(command);
        push_points(out, points);
    });
}

/// Appends a path with PDF's operators `m`, `l`, `c` and `h`, one a line.
pub(super) fn push_operators(out: &mut String, path: &BezPath, decimals: u32) {
    round(&without_quadratics(path), decimals, |command, points| {
        push_points(out, points);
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

/// A point in millionths.
type Rounded = [i64; 2];

fn push_points(out: &mut String, points: &[Rounded]) {
    for (index, &value) in points.as_flattened().iter().enumerate() {
        if index > 0 {
            out.push(' ');
        }
        push_millionths(out, value);
    }
}

/// Calls `emit` with each SVG command and its points. A line that `Z` draws anyway is left out.
fn round(path: &BezPath, decimals: u32, mut emit: impl FnMut(char, &[Rounded])) {
    let node = |point: Point| [millionths(point.x, decimals), millionths(point.y, decimals)];
    let handle = |from: Point, to: Point| {
        let (base, offset) = (node(from), to - from);
        let mut places = decimals;
        let mut units = offset.x.abs().max(offset.y.abs()) * f64::from(10u32.pow(decimals));
        while units < MIN_HANDLE_UNITS && places < MAX_DECIMALS {
            units *= 10.0;
            places += 1;
        }
        [
            base[0].saturating_add(millionths(offset.x, places)),
            base[1].saturating_add(millionths(offset.y, places)),
        ]
    };
    let (mut start, mut current) = (Point::ZERO, Point::ZERO);
    let elements = path.elements();
    for (index, &element) in elements.iter().enumerate() {
        let closes = || elements.get(index + 1) == Some(&PathEl::ClosePath);
        match element {
            PathEl::MoveTo(point) => {
                start = point;
                emit('M', &[node(point)]);
            }
            PathEl::LineTo(point) if closes() && node(point) == node(start) => {}
            PathEl::LineTo(point) => emit('L', &[node(point)]),
            PathEl::QuadTo(a, point) => emit('Q', &[node(a), node(point)]),
            PathEl::CurveTo(a, b, point) => {
                emit('C', &[handle(current, a), handle(point, b), node(point)]);
            }
            PathEl::ClosePath => emit('Z', &[]),
        }
        current = element.end_point().unwrap_or(start);
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{PathSeg, Vec2};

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
        push_operators(&mut out, &BezPath::from_svg("M0 0Q3 6 9 0Z").unwrap(), 2);
        assert_eq!(out, "0 0 m\n2 4 5 4 9 0 c\nh\n");
    }

    #[test]
    fn the_closing_line_is_not_written_twice() {
        let path = BezPath::from_svg("M1 1L4.5 1L1 3.254L1 1Z").unwrap();
        assert_eq!(written(&path), "M1 1L4.5 1L1 3.25Z");
    }
}
