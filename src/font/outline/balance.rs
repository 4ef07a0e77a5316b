//! Moves the corners of a hypothesis until its straight strokes are even and it lies in its frame.
//!
//! A hypothesis chooses each side on its own, from slopes with short periods. Here the two sides of
//! a stroke are taken together, and may have any slope. It is a least-squares problem in the
//! corners' coordinates, with the pixels' centres and the frame as constraints.

use std::borrow::Cow;

use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Rect, Vec2};

use super::boundary::centre;
use super::character::Design;
use super::priors::{PEN, PartPriors};
use crate::image::Bits;
use crate::numeric::bounded::{self, Row};
use crate::numeric::geometry::{arms, hull, mapped, nearest_in, proper_segments, subpaths};

/// Weights of a pixel by which a slanted line's end moves across it, a corner moves at all, a stroke
/// tapers, and a stroke differs from the pen.
const SHIFT: f64 = 1.0;
const SLIDE: f64 = 0.2;
const TAPER: f64 = 4.0;
const WIDTH: f64 = 2.0;

/// The weight of a pixel by which a corner passes the frame, where it may: as a rule, and where it
/// is meant as a point.
const OUTSIDE: [f64; 2] = [0.5, 3.0];

/// The weight of a pixel by which the axis-aligned end of a stroke leaves the grid, which it does
/// only if nothing else will do, and the most pixels by which it does.
const OFF_GRID: f64 = 200.0;
const MOST_OFF_GRID: f64 = 0.12;

/// The cosine of 22°, within which two lines may be the sides of one stroke.
const OPPOSED: f64 = 0.927;

/// The widths, in stems, between which two lines may be the sides of one stroke.
const STROKE_WIDTHS: std::ops::Range<f64> = 0.3..1.8;

/// How far from a line a centre can come into play, in pixels.
const NEAR: f64 = 0.9;

/// The share of its length that a line keeps at least.
const SHORTEST: f64 = 0.4;

/// Times that the problem is stated anew for the lines' changed directions.
const ROUNDS: usize = 3;

/// The most unknowns, which bounds the work. A glyph with more is no set of plain strokes.
const MOST_UNKNOWNS: usize = 120;

/// The start of a segment.
struct Node {
    segment: PathSeg,
    /// The indices of the nodes before it and at the segment's end.
    previous: usize,
    next: usize,
    smooth: bool,
    /// The direction into the ink, at the bottom of a sharp notch.
    notch: Option<Vec2>,
    /// The unknowns by which x and y move. Nodes on one axis-aligned line share one.
    unknowns: [Option<usize>; 2],
}

/// Two lines that are the sides of one stroke.
struct Stroke {
    sides: [usize; 2],
    /// The ends of the stretch of centre line along which they face each other.
    ends: [Point; 2],
    /// The width that it should have.
    width: f64,
}

struct Problem<'a> {
    nodes: Vec<Node>,
    /// The current values of the unknowns.
    moves: Vec<f64>,
    bits: &'a Bits,
    priors: &'a PartPriors,
}

/// Closed contours with even strokes that pass the frame by at most `slack`, unless the pixels
/// leave no room for that.
pub(super) fn balanced<'a>(
    path: &'a BezPath,
    bits: &Bits,
    priors: &PartPriors,
    slack: f64,
) -> Option<Cow<'a, BezPath>> {
    let frame = priors.frame.inflate(slack, slack);
    let framed = is_inside(path, frame);
    if framed && !priors.clues.even {
        return Some(Cow::Borrowed(path));
    }
    let mut problem = Problem::new(path, bits, priors);
    if problem.moves.len() > MOST_UNKNOWNS {
        return framed.then_some(Cow::Borrowed(path));
    }
    let strokes = if priors.clues.even { problem.strokes() } else { Vec::new() };
    if framed && strokes.is_empty() {
        return Some(Cow::Borrowed(path));
    }
    let centres = problem.centres();
    for _ in 0..ROUNDS {
        let (residuals, mut constraints) = problem.rows(&strokes, frame);
        constraints.extend(centres.iter().filter_map(|&(line, at)| problem.clearance(line, at)));
        let steps = bounded::solve(problem.moves.len(), &residuals, &constraints)?;
        problem.moves.iter_mut().zip(&steps).for_each(|(total, step)| *total += step);
        if steps.iter().all(|step| step.abs() < priors.margin) {
            break;
        }
    }
    Some(Cow::Owned(problem.path(frame)))
}

/// The axis, as the index of the coordinate that is constant, along which a segment is a line.
fn constant_axis(segment: &PathSeg) -> Option<usize> {
    let PathSeg::Line(Line { p0, p1 }) = segment else { return None };
    [p0.x - p1.x, p0.y - p1.y].iter().position(|change| change.abs() < 1e-9)
}

/// Whether a path's nodes and handles lie in a frame.
pub(super) fn is_inside(path: &BezPath, frame: Rect) -> bool {
    frame.inflate(1e-6, 1e-6).contains_rect(path.control_box())
}

/// The nodes of closed contours, none of which can move yet.
fn nodes(path: &BezPath) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    for segments in subpaths(path).map(proper_segments) {
        let (first, count) = (nodes.len(), segments.len());
        nodes.extend(segments.iter().enumerate().map(|(index, &segment)| {
            let before = (index + count - 1) % count;
            let [into, onward] =
                [arms(&segments[before])[1], arms(&segment)[0]].map(Vec2::normalize);
            let acute = into.cross(onward) > 0.0 && into.dot(onward) < -1e-6;
            Node {
                segment,
                previous: first + before,
                next: first + (index + 1) % count,
                smooth: into.dot(onward) > 1.0 - 1e-6,
                notch: acute.then(|| (into - onward).normalize()),
                unknowns: [None; 2],
            }
        }));
    }
    nodes
}

impl<'a> Problem<'a> {
    /// Corners move, but not off a stem. Unless strokes are to be evened, only those do that lie
    /// outside the frame or beside one that does.
    fn new(path: &BezPath, bits: &'a Bits, priors: &'a PartPriors) -> Self {
        let mut nodes = nodes(path);
        let outside = |index: usize| {
            let at = nodes[index].segment.start();
            at.distance_squared(nearest_in(priors.frame, at)) > 1e-12
        };
        let moves = |(index, node): (usize, &Node)| {
            let wanted =
                priors.clues.even || [node.previous, index, node.next].into_iter().any(outside);
            [wanted && !node.smooth; 2]
        };
        let mut free: Vec<[bool; 2]> = nodes.iter().enumerate().map(moves).collect();
        let mut shared = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let Some(axis) = constant_axis(&node.segment) else { continue };
            let short =
                node.segment.start().distance(node.segment.end()) < f64::from(priors.stem + 1);
            let end = short
                && [node.previous, node.next]
                    .iter()
                    .all(|&n| constant_axis(&nodes[n].segment).is_none());
            free[index][axis] &= end && free[node.next][axis];
            free[node.next][axis] = false;
            shared.push((index, axis));
        }
        let mut count = 0;
        for (node, free) in nodes.iter_mut().zip(free) {
            node.unknowns = free.map(|free| {
                count += usize::from(free);
                free.then(|| count - 1)
            });
        }
        for (index, axis) in shared {
            let next = nodes[index].next;
            nodes[next].unknowns[axis] = nodes[index].unknowns[axis];
        }
        Self { nodes, moves: vec![0.0; count], bits, priors }
    }

    /// How far a node has moved.
    fn shift(&self, node: usize) -> Vec2 {
        let [x, y] = self.nodes[node].unknowns.map(|index| index.map_or(0.0, |i| self.moves[i]));
        Vec2::new(x, y)
    }

    /// The chord of a node's segment, as it now lies.
    fn line(&self, node: usize) -> Line {
        let Node { segment, next, .. } = &self.nodes[node];
        Line::new(segment.start() + self.shift(node), segment.end() + self.shift(*next))
    }

    /// Whether either end of a node's segment can move.
    fn can_move(&self, node: usize) -> bool {
        [node, self.nodes[node].next].iter().any(|&end| self.nodes[end].unknowns != [None; 2])
    }

    /// The slanted lines that can move.
    fn slanted_lines(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.nodes.len()).filter(|&index| {
            let segment = &self.nodes[index].segment;
            self.can_move(index)
                && matches!(segment, PathSeg::Line(_))
                && constant_axis(segment).is_none()
        })
    }

    /// The further move of a node along a direction, plus a constant.
    fn step(&self, node: usize, direction: Vec2, constant: f64) -> Row {
        let terms = self.nodes[node].unknowns.into_iter().zip([direction.x, direction.y]);
        Row { terms: terms.filter_map(|(index, by)| Some((index?, by))).collect(), constant }
    }

    /// The whole move of a node along a direction.
    fn moved(&self, node: usize, direction: Vec2) -> Row {
        self.step(node, direction, self.shift(node).dot(direction))
    }

    /// How far a line lies outside a point, and where along the line that is, from 0 to 1.
    fn beyond(&self, node: usize, point: Point) -> (Row, f64) {
        let Line { p0, p1 } = self.line(node);
        let (out, t) =
            ((p1 - p0).normalize().turn_90(), (point - p0).dot(p1 - p0) / p0.distance_squared(p1));
        let start = self.step(node, out * (1.0 - t), (p0 - point).dot(out));
        (start.plus(&self.step(self.nodes[node].next, out * t, 0.0)), t)
    }

    fn strokes(&self) -> Vec<Stroke> {
        let lines = self.slanted_lines();
        let pairs = lines
            .clone()
            .flat_map(|a| lines.clone().take_while(move |&b| b < a).map(move |b| [a, b]));
        let stroke = |sides: [usize; 2]| {
            let [a, b] = sides.map(|side| self.line(side));
            let [u, v] = [a, b].map(|line| (line.p1 - line.p0).normalize());
            let along = (u - v).normalize();
            let place = |point: Point| point.to_vec2().dot(along);
            let span = [place(a.p0).max(place(b.p1)), place(a.p1).min(place(b.p0))];
            let at = |line: Line, s: f64| {
                line.eval((s - place(line.p0)) / (place(line.p1) - place(line.p0)))
            };
            let stem = f64::from(self.priors.stem);
            let width = |s: f64| (at(a, s) - at(b, s)).dot(along.turn_90()) / stem;
            let faces = u.dot(v) < -OPPOSED && span[1] - span[0] > 0.5 * stem;
            (faces && span.iter().all(|&s| STROKE_WIDTHS.contains(&width(s)))).then(|| Stroke {
                sides,
                ends: span.map(|s| at(a, s).midpoint(at(b, s))),
                // In a bolder font the diagonals may be hairlines, so they keep their width.
                width: if stem == 1.0 { PEN } else { stem * width(span[0].midpoint(span[1])) },
            })
        };
        pairs.filter_map(stroke).collect()
    }

    /// The centres that each slanted line must pass on the proper side: those that are there
    /// already, and those to which it is the nearest of all.
    fn centres(&self) -> Vec<(usize, Point)> {
        let distance = |node: usize, to: Point| {
            let segment = self.nodes[node].segment;
            let near = hull(&segment.to_cubic()).inflate(NEAR, NEAR).contains(to);
            if near { segment.nearest(to, 1e-3).distance_sq } else { f64::INFINITY }
        };
        let mut centres = Vec::new();
        for node in self.slanted_lines() {
            let Line { p0, p1 } = self.line(node);
            let area = Rect::from_points(p0, p1).inflate(NEAR - 0.5, NEAR - 0.5).expand();
            for y in area.y0 as i32..area.y1 as i32 {
                for x in area.x0 as i32..area.x1 as i32 {
                    let centre = centre([x, y]);
                    let own = distance(node, centre);
                    let proper = ((p1 - p0).cross(centre - p0) < 0.0) == self.bits.get(x, y);
                    let nearest =
                        || (0..self.nodes.len()).all(|n| distance(n, centre) >= own - 1e-9);
                    if own < NEAR * NEAR && (proper || nearest()) {
                        centres.push((node, centre));
                    }
                }
            }
        }
        centres
    }

    /// By how much more than the margin a line passes a centre, if it runs past it at all.
    fn clearance(&self, node: usize, centre: Point) -> Option<Row> {
        let (row, t) = self.beyond(node, centre);
        let ink = self.bits.get(centre.x.floor() as i32, centre.y.floor() as i32);
        let mut row = row.scaled(if ink { 1.0 } else { -1.0 });
        row.constant -= 1.1 * self.priors.margin;
        ((0.0..=1.0).contains(&t) && !row.terms.is_empty()).then_some(row)
    }

    /// The residuals, and all constraints but those of the centres.
    fn rows(&self, strokes: &[Stroke], frame: Rect) -> (Vec<Row>, Vec<Row>) {
        let (mut residuals, mut constraints) = (Vec::new(), Vec::new());
        let outside = OUTSIDE[usize::from(self.priors.design() == Design::Pointed)];
        let at_most =
            |row: Row, most: f64| Row { constant: most - row.constant, ..row.scaled(-1.0) };
        for (index, node) in
            self.nodes.iter().enumerate().filter(|&(index, _)| self.can_move(index))
        {
            let (at, chord) = (self.line(index).p0, node.segment.end() - node.segment.start());
            let outside_by =
                node.segment.start() - nearest_in(self.priors.frame, node.segment.start());
            for (axis, low, high) in [
                (Vec2::new(1.0, 0.0), frame.x0, frame.x1),
                (Vec2::new(0.0, 1.0), frame.y0, frame.y1),
            ] {
                let coordinate = self.step(index, axis, at.to_vec2().dot(axis));
                residuals.push(self.moved(index, axis * SLIDE));
                let excess = outside_by.dot(axis);
                if excess.abs() > 1e-6 && frame != self.priors.frame {
                    let row = self.moved(index, axis);
                    residuals.push(Row { constant: row.constant + excess, ..row }.scaled(outside));
                }
                constraints.push(at_most(coordinate.clone().scaled(-1.0), -low));
                constraints.push(at_most(coordinate, high));
            }
            constraints.extend(node.notch.map(|deeper| self.moved(index, -deeper)));
            let (along, out) = (chord.normalize(), chord.normalize().turn_90());
            let shrinkage = self.moved(index, along).plus(&self.moved(node.next, -along));
            constraints.push(at_most(shrinkage, (1.0 - SHORTEST) * chord.length()));
            let ends = [index, node.next].map(|end| self.moved(end, out));
            let tangent = node.smooth || self.nodes[node.next].smooth;
            let (weight, most) = match (node.segment, constant_axis(&node.segment)) {
                (PathSeg::Line(_), Some(_)) => (OFF_GRID, Some(MOST_OFF_GRID)),
                // Turning a line would kink the curve that it runs into.
                (PathSeg::Line(_), None) => (SHIFT, tangent.then_some(0.0)),
                _ => (SHIFT, None),
            };
            for end in ends {
                let bounds =
                    most.map(|most| [1.0, -1.0].map(|way| at_most(end.clone().scaled(way), most)));
                constraints.extend(bounds.into_iter().flatten());
                residuals.push(end.scaled(weight));
            }
        }
        for &Stroke { sides: [a, b], ends, width: pen } in strokes {
            let widths = ends.map(|end| self.beyond(a, end).0.plus(&self.beyond(b, end).0));
            residuals.push(widths[0].clone().scaled(-1.0).plus(&widths[1]).scaled(TAPER));
            for width in widths {
                residuals.push(Row { constant: width.constant - pen, ..width }.scaled(WIDTH));
            }
        }
        constraints.retain(|row| !row.terms.is_empty());
        (residuals, constraints)
    }

    /// The contours as they now lie. What a curve has outside the frame is pressed into it.
    fn path(&self, frame: Rect) -> BezPath {
        let press = |point: Point| nearest_in(frame, point);
        let mut path = BezPath::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let Line { p0, p1 } = self.line(index);
            if index == 0 || self.nodes[index - 1].next != index {
                path.move_to(press(p0));
            }
            let segment = match node.segment {
                PathSeg::Cubic(curve) => kurbo::CubicBez { p0, p3: p1, ..curve }.into(),
                _ => Line::new(p0, p1).into(),
            };
            path.push(mapped(segment, press).as_path_el());
            if node.next != index + 1 {
                path.close_path();
            }
        }
        path
    }
}
