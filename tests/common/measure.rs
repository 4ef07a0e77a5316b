//! Compares a traced outline with the one that was drawn.

use punchcut::kurbo::{
    BezPath, Line, ParamCurve, ParamCurveExtrema, ParamCurveNearest, PathEl, PathSeg, Point, Rect,
    Vec2,
};

/// The closed contours of a path, without segments of no length.
pub fn contours(path: &BezPath) -> Vec<Vec<PathSeg>> {
    let subpaths = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    let segments = |elements: &[PathEl]| -> Vec<PathSeg> {
        let segments = punchcut::kurbo::segments(elements.iter().copied());
        segments.filter(|segment| segment.bounding_box().size().max_side() > 1e-9).collect()
    };
    subpaths.map(segments).filter(|contour| !contour.is_empty()).collect()
}

/// The directions in which a segment starts and ends.
pub fn tangents(segment: &PathSeg) -> [Vec2; 2] {
    let c = segment.to_cubic();
    let first =
        |offsets: [Vec2; 3]| offsets.into_iter().find(|v| v.length() > 1e-9).unwrap_or_default();
    [first([c.p1 - c.p0, c.p2 - c.p0, c.p3 - c.p0]), first([c.p3 - c.p2, c.p3 - c.p1, c.p3 - c.p0])]
}

/// An on-curve point.
pub struct Node {
    pub at: Point,
    /// The jump in direction, in degrees.
    pub turn: f64,
    /// The shorter of the two chords that meet here.
    pub chord: f64,
}

pub fn nodes(path: &BezPath) -> Vec<Node> {
    let mut nodes = Vec::new();
    for contour in contours(path) {
        for (before, after) in contour.iter().zip(contour.iter().cycle().skip(1)) {
            let (a, b) = (tangents(before)[1], tangents(after)[0]);
            let turn = a.cross(b).abs().atan2(a.dot(b)).to_degrees();
            let chord =
                before.start().distance(before.end()).min(after.start().distance(after.end()));
            nodes.push(Node { at: after.start(), turn, chord });
        }
    }
    nodes
}

/// A segment as lines of at most a quarter of a pixel.
pub fn pieces(segment: &PathSeg) -> Vec<Line> {
    let c = segment.to_cubic();
    let count =
        (4.0 * (c.p0.distance(c.p1) + c.p1.distance(c.p2) + c.p2.distance(c.p3))) as usize + 2;
    let at = |k: usize| segment.eval(k as f64 / count as f64);
    (0..count).map(|k| Line::new(at(k), at(k + 1))).collect()
}

/// The mean and the largest distance between two outlines, measured both ways.
pub fn distance(a: &BezPath, b: &BezPath) -> (f64, f64) {
    let [a, b] =
        [a, b].map(|path| contours(path).iter().flatten().flat_map(pieces).collect::<Vec<Line>>());
    let (mut sum, mut length, mut most) = (0.0, 0.0, 0.0_f64);
    for (from, to) in [(&a, &b), (&b, &a)] {
        let bounds = |lines: &[Line]| {
            lines.iter().fold(Rect::from_points(lines[0].p0, lines[0].p0), |r, l| {
                r.union_pt(l.p0).union_pt(l.p1)
            })
        };
        let boxes: Vec<Rect> = to.chunks(32).map(bounds).collect();
        let mut nearest = 0;
        for piece in from {
            let p = piece.p0;
            let squared = |index: usize| to[index].nearest(p, 0.0).distance_sq;
            let mut least = squared(nearest);
            for (k, r) in boxes.iter().enumerate() {
                if (p - Point::new(p.x.clamp(r.x0, r.x1), p.y.clamp(r.y0, r.y1))).hypot2() < least {
                    for index in 32 * k..to.len().min(32 * k + 32) {
                        if squared(index) < least {
                            (least, nearest) = (squared(index), index);
                        }
                    }
                }
            }
            let step = (piece.p1 - p).length();
            (sum, length, most) =
                (sum + least.sqrt() * step, length + step, most.max(least.sqrt()));
        }
    }
    (sum / length, most)
}

/// The chords of the lines, and of the curves whose handles lie on their chords.
pub fn straight(path: &BezPath) -> Vec<Line> {
    let is_straight = |segment: &PathSeg| {
        let c = segment.to_cubic();
        [c.p1, c.p2]
            .iter()
            .all(|&p| (c.p3 - c.p0).cross(p - c.p0).abs() < 0.01 * c.p0.distance(c.p3))
    };
    contours(path)
        .into_iter()
        .flatten()
        .filter(is_straight)
        .map(|s| Line::new(s.start(), s.end()))
        .collect()
}

/// Whether `found` lies within 0.75 px of `drawn` and covers 70% of it.
pub fn covers(found: &Line, drawn: &Line) -> bool {
    let length = drawn.p0.distance(drawn.p1);
    let unit = (drawn.p1 - drawn.p0) / length;
    let ends = [found.p0 - drawn.p0, found.p1 - drawn.p0];
    let [from, to] = ends.map(|end| end.dot(unit).clamp(0.0, length));
    ends.iter().all(|end| end.cross(unit).abs() <= 0.75) && (to - from).abs() >= 0.7 * length
}

/// The sums over some shapes from which the figures of `docs/quality.md` follow.
#[derive(Clone, Debug, Default)]
pub struct Score {
    shapes: f64,
    mean: f64,
    worst: f64,
    kinks: f64,
    topology: f64,
    /// Each is a count in the traced outlines, and the count in the drawn ones.
    segments: [f64; 2],
    corners: [f64; 2],
    lines: [f64; 2],
}

impl Score {
    pub const COLUMNS: [&str; 7] =
        ["mean", "worst", "segments", "corners", "kinks", "lines", "topology"];

    pub fn add(&mut self, drawn: &BezPath, traced: &BezPath) {
        self.add_measured(drawn, traced, distance(drawn, traced));
    }

    /// Adds a shape whose mean and largest distance are known.
    pub fn add_measured(&mut self, drawn: &BezPath, traced: &BezPath, (mean, worst): (f64, f64)) {
        let (real, found) = (nodes(drawn), nodes(traced));
        let near = |node: &Node, others: &[Node], turn: f64, radius: f64| {
            others.iter().any(|other| other.turn >= turn && other.at.distance(node.at) <= radius)
        };
        self.shapes += 1.0;
        self.mean += mean;
        self.worst += worst;
        self.kinks +=
            found.iter().filter(|node| node.turn >= 5.0 && !near(node, &real, 3.0, 2.0)).count()
                as f64;
        self.topology += f64::from(contours(drawn).len() == contours(traced).len());
        self.segments =
            [self.segments[0] + found.len() as f64, self.segments[1] + real.len() as f64];
        for corner in real.iter().filter(|node| node.turn >= 45.0 && node.chord >= 1.5) {
            self.corners = [
                self.corners[0] + f64::from(near(corner, &found, 20.0, 0.75)),
                self.corners[1] + 1.0,
            ];
        }
        let lines = straight(traced);
        for line in straight(drawn).iter().filter(|line| line.p0.distance(line.p1) >= 6.0) {
            let kept = lines.iter().any(|found| covers(found, line));
            self.lines = [self.lines[0] + f64::from(kept), self.lines[1] + 1.0];
        }
    }

    /// For each of [`COLUMNS`](Self::COLUMNS), a sum and the count by which it is divided.
    pub fn sums(&self) -> [[f64; 2]; 7] {
        let [mean, worst, kinks, topology] =
            [self.mean, self.worst, self.kinks, self.topology].map(|sum| [sum, self.shapes]);
        [mean, worst, self.segments, self.corners, kinks, self.lines, topology]
    }

    /// The figures, in the order of [`COLUMNS`](Self::COLUMNS).
    pub fn figures(&self) -> [f64; 7] {
        self.sums().map(|[sum, count]| if count > 0.0 { sum / count } else { 1.0 })
    }
}
