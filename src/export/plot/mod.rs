//! A fitted curve as SVG: alone, or in a plot that shows how it fits.

mod comb;
mod view;

use kurbo::{BezPath, ParamCurve, PathSeg, Point, Rect, Shape, Size, Vec2};

use super::{escape_xml, number, push_path_data};
use crate::curve::{Curve, bounds};
use view::Viewport;

/// The most points, knots or handles that are marked. More would only blacken the page.
const MAX_MARKS: usize = 2000;

const CURVE: &str = "#1a1a1a";
const POINTS: &str = "#0072b2";
const KNOTS: &str = "#d55e00";
const HANDLES: &str = "#8c8c8c";
const RESIDUALS: &str = "#cc3399";
const COMB: &str = "#5fbf9f";

/// The curve alone, on a page up to 800 px wide and high.
///
/// The path keeps the points' own coordinates, under a transform. Viewers work in single
/// precision, so a curve that is tiny, huge or far from the origin is given in the page's instead.
pub(crate) fn curve_svg(curve: &Curve) -> String {
    const PEN: f64 = 1.5;
    let sizes = [Size::ZERO, Size::new(800.0, 800.0)];
    let view = Viewport::new(curve.path.bounding_box(), 10.0, Point::ZERO, sizes);
    let [a, _, _, d, e, f] = view.affine().as_coeffs();
    let path = if (1e-3..1e3).contains(&view.scale) && e.abs().max(f.abs()) < 1e5 {
        let (pen, data) = (PEN / view.scale, curve.path.to_svg());
        format!(r#"transform="matrix({a} 0 0 {d} {e} {f})" stroke-width="{pen}" d="{data}""#)
    } else {
        format!(r#"stroke-width="{PEN}" d="{}""#, placed(&curve.path, &view).to_svg())
    };
    let style = r#"fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round""#;
    format!("{}<path {style} {path}/>\n</svg>\n", opening(view.page.size()))
}

/// A curve with the points that it was fitted to.
pub(crate) struct Plot<'a> {
    pub title: &'a str,
    pub points: &'a [Point],
    pub curve: &'a Curve,
    /// Polygons that control the curve. Without any, the path's own handles are drawn.
    pub frames: &'a [Vec<Point>],
}

impl Plot<'_> {
    /// The curve in its own coordinates, above a chart of each point's distance from it.
    pub fn to_svg(&self) -> String {
        let frames = self.frames();
        let subject = self.curve.path.bounding_box().union(bounds(self.points.iter().copied()));
        // Handles may reach far beyond the curve, and must not shrink it to a speck.
        let reach = subject.size().max_side() / 2.0;
        let handles = bounds(frames.iter().flatten().copied().chain([subject.center()]));
        let subject = subject.union(handles.intersect(subject.inflate(reach, reach)));
        let sizes = [Size::new(700.0, 160.0), Size::new(700.0, 520.0)];
        let view = Viewport::new(subject, comb::LENGTH, Point::new(84.0, 58.0), sizes);
        let chart = Rect::from_origin_size((view.page.x0, view.page.y1 + 34.0), (700.0, 70.0));
        let size = Size::new(800.0, chart.y1 + 26.0);

        let mut page = PlotSvg(opening(size));
        page.0 += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
        page.0 += "<g font-family=\"sans-serif\" font-size=\"12\">\n";
        self.heading(&mut page, view.page);
        axes(&mut page, &view);
        self.chart(&mut page, chart);
        let Rect { x0, y0, .. } = view.page;
        let (width, height) = (view.page.width(), view.page.height());
        page.0 += &format!(
            "</g>\n<clipPath id=\"view\"><rect x=\"{x0}\" y=\"{y0}\" width=\"{width}\" \
             height=\"{height}\"/></clipPath>\n<g clip-path=\"url(#view)\">\n"
        );
        self.marks(&mut page, &view, &frames);
        page.0 + "</g>\n</svg>\n"
    }

    fn frames(&self) -> Vec<Vec<Point>> {
        let handles = |segment: PathSeg| match segment {
            PathSeg::Cubic(cubic) => vec![vec![cubic.p0, cubic.p1], vec![cubic.p3, cubic.p2]],
            _ => Vec::new(),
        };
        match self.frames {
            _ if self.curve.knots.len() > MAX_MARKS => Vec::new(),
            [] => self.curve.path.segments().flat_map(handles).collect(),
            frames => frames.to_vec(),
        }
    }

    fn heading(&self, page: &mut PlotSvg, frame: Rect) {
        let Curve { segments, rms, max, .. } = *self.curve;
        let (count, plural) = (self.points.len(), if segments == 1 { "" } else { "s" });
        let (rms, max) = (short(rms), short(max));
        let figures = format!("{count} points, {segments} segment{plural}, rms {rms}, max {max}");
        page.text(Point::new(frame.x0, 24.0), "start", &format!("{}: {figures}", self.title));
        let keys = [
            ("points", POINTS),
            ("curve", CURVE),
            ("knots", KNOTS),
            ("handles", HANDLES),
            ("residuals", RESIDUALS),
            ("curvature comb", COMB),
        ];
        for (index, (name, color)) in keys.into_iter().enumerate() {
            let at = Point::new(frame.x0 + 92.0 * index as f64, 42.0);
            page.stroke(None, &lines([[at, at + (14.0, 0.0)]]), color, 3.0);
            page.text(at + (20.0, 4.0), "start", name);
        }
    }

    fn marks(&self, page: &mut PlotSvg, view: &Viewport, frames: &[Vec<Point>]) {
        let path = placed(&self.curve.path, view);
        page.stroke(Some("comb"), &comb::comb(&path), COMB, 0.6);
        let place = |frame: &Vec<Point>| frame.iter().map(|&at| view.place(at)).collect::<Vec<_>>();
        let mut handles = lines(frames.iter().map(place));
        for tip in frames.iter().flat_map(place) {
            handles.extend(Rect::from_center_size(tip, (3.0, 3.0)).path_elements(0.0));
        }
        page.stroke(Some("handles"), &handles, HANDLES, 0.8);
        let pairs = || thinned(self.points).zip(thinned(&self.curve.nearest));
        let residuals = lines(pairs().map(|(&at, &foot)| [view.place(at), view.place(foot)]));
        page.stroke(Some("residuals"), &residuals, RESIDUALS, 1.0);
        page.stroke(Some("curve"), &coarsened(path), CURVE, 1.4);
        let radius = if self.curve.knots.len() > 200 { 2.0 } else { 4.5 };
        let knots = thinned(&self.curve.knots).map(|&knot| view.place(knot));
        page.dots(
            "knots",
            knots,
            radius,
            &format!(r#"fill="white" stroke="{KNOTS}" stroke-width="1.5""#),
        );
        let radius = if self.points.len() > 200 { 1.2 } else { 2.2 };
        let points = thinned(self.points).map(|&point| view.place(point));
        page.dots("points", points, radius, &format!(r#"fill="{POINTS}""#));
    }

    /// Bars for the distances, in the order of the points. A bar for several shows their largest.
    fn chart(&self, page: &mut PlotSvg, chart: Rect) {
        page.stroke(None, &chart.to_path(0.0), HANDLES, 1.0);
        page.text(Point::new(chart.x0 - 6.0, chart.y1 + 4.0), "end", "0");
        page.text(Point::new(chart.x0 - 6.0, chart.y0 + 4.0), "end", &short(self.curve.max));
        let caption = "distance from the curve, point by point";
        page.text(Point::new(chart.center().x, chart.y1 + 16.0), "middle", caption);
        let each = self.points.len().div_ceil(chart.width() as usize);
        let groups = self.points.chunks(each).zip(self.curve.nearest.chunks(each));
        let step = chart.width() / groups.len() as f64;
        let bars = groups.enumerate().map(|(index, (points, feet))| {
            let distance = points.iter().zip(feet).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
            let share =
                if self.curve.max > 0.0 { (distance / self.curve.max).min(1.0) } else { 0.0 };
            let base = Point::new(chart.x0 + step * (index as f64 + 0.5), chart.y1);
            [base, base - Vec2::new(0.0, share * chart.height())]
        });
        page.stroke(Some("distances"), &lines(bars), RESIDUALS, (0.6 * step).clamp(1.0, 4.0));
    }
}

fn axes(page: &mut PlotSvg, view: &Viewport) {
    let (world, frame, mut grid) = (view.world, view.page, Vec::new());
    let across = view.ticks(world.x0, world.x1);
    let crowded = across.iter().any(|(_, label)| label.len() > 9);
    for (index, (x, label)) in across.iter().enumerate() {
        let x = view.place(Point::new(*x, world.y0)).x;
        grid.push([Point::new(x, frame.y0), Point::new(x, frame.y1)]);
        if !crowded || index % 2 == 0 {
            page.text(Point::new(x, frame.y1 + 16.0), "middle", label);
        }
    }
    for (y, label) in view.ticks(world.y0, world.y1) {
        let y = view.place(Point::new(world.x0, y)).y;
        grid.push([Point::new(frame.x0, y), Point::new(frame.x1, y)]);
        match label.len() {
            ..=10 => page.text(Point::new(frame.x0 - 6.0, y + 4.0), "end", &label),
            _ => page.text(Point::new(2.0, y - 2.0), "start", &label),
        }
    }
    page.stroke(None, &lines(grid), "#ececec", 1.0);
    page.stroke(None, &frame.to_path(0.0), HANDLES, 1.0);
}

/// SVG text in the making.
struct PlotSvg(String);

impl PlotSvg {
    fn stroke(&mut self, id: Option<&str>, path: &BezPath, color: &str, width: f64) {
        let (id, width) =
            (id.map(|id| format!(r#"id="{id}" "#)).unwrap_or_default(), number(width, 1));
        self.0 += &format!(r#"<path {id}fill="none" stroke="{color}" stroke-width="{width}" d=""#);
        push_path_data(&mut self.0, path, 2);
        self.0 += "\"/>\n";
    }

    fn dots(&mut self, id: &str, centres: impl Iterator<Item = Point>, radius: f64, style: &str) {
        self.0 += &format!("<g id=\"{id}\" {style}>\n");
        for centre in centres {
            let (x, y) = (number(centre.x, 2), number(centre.y, 2));
            self.0 += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>\n");
        }
        self.0 += "</g>\n";
    }

    fn text(&mut self, at: Point, anchor: &str, text: &str) {
        let (x, y, text) = (number(at.x, 1), number(at.y, 1), escape_xml(text));
        self.0 += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{text}</text>\n");
    }
}

fn opening(Size { width, height }: Size) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n"
    )
}

fn placed(path: &BezPath, view: &Viewport) -> BezPath {
    let (centre, scale) = (view.world.center().to_vec2(), view.scale);
    let shifted = kurbo::Affine::translate(-centre) * path;
    kurbo::Affine::scale_non_uniform(scale, -scale).then_translate(view.page.center().to_vec2())
        * shifted
}

/// The path, with runs of segments that are smaller than a pixel drawn as single lines.
fn coarsened(path: BezPath) -> BezPath {
    let (mut out, mut pen) = (BezPath::new(), None);
    for segment in path.segments() {
        let from = *pen.get_or_insert_with(|| {
            out.move_to(segment.start());
            segment.start()
        });
        if segment.bounding_box().size().max_side() >= 0.5 {
            out.push(segment.as_path_el());
        } else if from.distance(segment.end()) >= 0.5 {
            out.line_to(segment.end());
        } else {
            continue;
        }
        pen = Some(segment.end());
    }
    out
}

fn thinned<T>(all: &[T]) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(MAX_MARKS).max(1))
}

fn lines<P: AsRef<[Point]>>(polylines: impl IntoIterator<Item = P>) -> BezPath {
    let mut path = BezPath::new();
    for polyline in polylines {
        if let [first, rest @ ..] = polyline.as_ref() {
            path.move_to(*first);
            rest.iter().for_each(|&point| path.line_to(point));
        }
    }
    path
}

/// A distance to three significant digits.
fn short(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        1e-3..1e5 => number(value, (2.0 - value.log10().floor()).max(0.0) as u32),
        _ => format!("{value:.2e}"),
    }
}
