//! Says how two pages differ as geometry.
//!
//! Where a contour starts, which way a stroke runs, and the order of contours within a run of one
//! colour are not compared.

use punchcut::kurbo::{BezPath, PathSeg, Point, Rect, Shape};

use crate::common::measure;
use crate::page::{CORNER_TURN, Contour, Page};

/// How far any point of a contour may move, in pixels: twice a large render's worst error.
const MAX_DISTANCE: f64 = 0.1;
/// How far a contour may move on average, in pixels. It shows ink that grows or shrinks all round.
const MAX_MEAN_DISTANCE: f64 = 0.03;
/// How much a stroke's width may change, in pixels. Each edge then moves by [`MAX_MEAN_DISTANCE`].
const MAX_WIDTH_CHANGE: f64 = 2.0 * MAX_MEAN_DISTANCE;
/// How much a side of the page may change, as a share of its length.
const MAX_SIZE_CHANGE: f64 = 1e-4;

/// What differs, beginning with how far the outlines moved. It is empty if the pages agree.
pub fn changes(old: &Page, new: &Page) -> Vec<String> {
    let (mut changes, pairs) = (page_changes(old, new), pairs(old, new));
    let (mut mean, mut worst) = (0.0_f64, (0.0, Point::ZERO));
    for (old, new) in pairs.into_iter().filter(|(old, new)| old != new) {
        let place = old.path.bounding_box().center();
        let distances = distance(&old.path, &new.path);
        mean = mean.max(distances.0);
        if distances.1 > worst.0 {
            worst = (distances.1, place);
        }
        let own = contour_changes(old, new);
        if !own.is_empty() {
            changes.push(format!("at {place:.0} {}", own.join(", ")));
        }
    }
    let (worst, place) = worst;
    if worst > MAX_DISTANCE || mean > MAX_MEAN_DISTANCE || !changes.is_empty() {
        let moved = match worst > 0.0 {
            true => format!("moved {worst:.3} px at {place:.0}, {mean:.3} on average"),
            false => "moved 0 px".into(),
        };
        changes.insert(0, moved);
    }
    changes
}

fn page_changes(old: &Page, new: &Page) -> Vec<String> {
    let mut changes = Vec::new();
    for (name, a, b) in [("view", old.pixels, new.pixels), ("page", old.printed, new.printed)] {
        let changed = |a: f64, b: f64| (b / a - 1.0).abs() > MAX_SIZE_CHANGE;
        if changed(a.width, b.width) || changed(a.height, b.height) {
            changes.push(format!("{name} {a:.2} -> {b:.2}"));
        }
    }
    if old.contours.len() != new.contours.len() {
        changes.push(format!("contours {} -> {}", old.contours.len(), new.contours.len()));
    }
    let [a, b] = [old, new].map(|page| {
        let runs = page.contours.chunk_by(|a, b| a.color == b.color);
        runs.map(|run| hex(run[0].color)).collect::<Vec<_>>().join(" ")
    });
    if a != b {
        changes.push(format!("colours {a} -> {b}"));
    }
    changes
}

/// Contours of the two pages, paired one to one by their bounding boxes, the most alike first.
fn pairs<'a>(old: &'a Page, new: &'a Page) -> Vec<(&'a Contour, &'a Contour)> {
    let [a, b] = [old, new].map(|page| {
        page.contours.iter().map(|contour| contour.path.bounding_box()).collect::<Vec<Rect>>()
    });
    let unlikeness = |(i, j): (usize, usize)| {
        let sides = [a[i].x0 - b[j].x0, a[i].y0 - b[j].y0, a[i].x1 - b[j].x1, a[i].y1 - b[j].y1];
        let (old, new) = (&old.contours[i], &new.contours[j]);
        // A hole and the shape that fills it share a box, and so do the strokes of an X.
        let ties = f64::from(old.color != new.color)
            + f64::from(kind(old) != kind(new))
            + (slant(&old.path) - slant(&new.path)).abs();
        sides.iter().map(|side| side.abs()).sum::<f64>() + ties
    };
    let all = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j)));
    let mut candidates: Vec<_> = all.map(|pair| (unlikeness(pair), pair)).collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut olds, mut news): (Vec<_>, Vec<_>) =
        (old.contours.iter().map(Some).collect(), new.contours.iter().map(Some).collect());
    let take = |(_, (i, j)): (f64, (usize, usize))| {
        let pair = olds[i].zip(news[j])?;
        (olds[i], news[j]) = (None, None);
        Some(pair)
    };
    candidates.into_iter().filter_map(take).collect()
}

/// How an open path's ends lie, from -1 on one diagonal to 1 on the other. It is 0 for a closed one.
fn slant(path: &BezPath) -> f64 {
    let [first, last] = [path.elements().first(), path.elements().last()]
        .map(|element| element.and_then(|element| element.end_point()));
    first.zip(last).map_or(0.0, |(first, last)| (2.0 * (last - first).atan2()).sin())
}

/// The mean and the largest distance. Each path is walked from both ends, so that both are measured.
fn distance(a: &BezPath, b: &BezPath) -> (f64, f64) {
    let (mean, forwards) = measure::distance(a, b);
    let (_, backwards) = measure::distance(&a.reverse_subpaths(), &b.reverse_subpaths());
    (mean, forwards.max(backwards))
}

fn contour_changes(old: &Contour, new: &Contour) -> Vec<String> {
    let mut changes = Vec::new();
    if kind(old) != kind(new) {
        changes.push(format!("{} -> {}", kind(old), kind(new)));
    }
    if old.color != new.color {
        changes.push(format!("{} -> {}", hex(old.color), hex(new.color)));
    }
    if let Some((a, b)) = old.width.zip(new.width).filter(|(a, b)| (a - b).abs() > MAX_WIDTH_CHANGE)
    {
        changes.push(format!("width {a:.2} -> {b:.2}"));
    }
    for ((name, a), (_, b)) in counts(old).into_iter().zip(counts(new)) {
        if a != b {
            changes.push(format!("{name} {a} -> {b}"));
        }
    }
    changes
}

/// A hole runs against its outline, so a fill's direction decides what is painted.
fn kind(contour: &Contour) -> &'static str {
    match (contour.width, contour.is_closed()) {
        (Some(_), true) => "closed stroke",
        (Some(_), false) => "open stroke",
        (None, false) => "open fill",
        (None, true) if contour.path.area() > 0.0 => "clockwise",
        (None, true) => "anticlockwise",
    }
}

fn counts(contour: &Contour) -> [(&'static str, usize); 3] {
    let lines = contour.path.segments().filter(|s| matches!(s, PathSeg::Line(_))).count();
    let corners = contour.joins().iter().filter(|node| node.turn >= CORNER_TURN).count();
    [("lines", lines), ("curves", contour.path.segments().count() - lines), ("corners", corners)]
}

fn hex(color: [u8; 4]) -> String {
    format!("#{:08x}", u32::from_be_bytes(color))
}

mod tests {
    use super::*;

    const BOX: &str = "<path d='M10 10H30V30H10Z'/>";
    const DOT: &str = "<path d='M2 2H4V4H2Z'/>";

    fn page(root: &str, body: &str) -> Page {
        Page::parse(&format!("<svg xmlns='http://www.w3.org/2000/svg' {root}>{body}</svg>"))
            .unwrap()
    }

    fn between(old: &str, new: &str) -> String {
        let root = "viewBox='0 0 40 40'";
        changes(&page(root, old), &page(root, new)).join("; ")
    }

    #[track_caller]
    fn assert_named(old: &str, new: &str, change: &str) {
        let changes = between(old, new);
        assert!(changes.contains(change), "{changes:?}");
    }

    fn stroke(data: &str, width: f64) -> String {
        format!("<path d='{data}' fill='none' stroke='#000' stroke-width='{width}'/>")
    }

    #[test]
    fn another_spelling_start_or_order_is_no_change() {
        assert_eq!(between(BOX, "<path transform='translate(5)' d='M25 30h-20v-20h20z'/>"), "");
        assert_eq!(between(&[BOX, DOT].concat(), &[DOT, BOX].concat()), "");
        let old = stroke("M5 5L35 35", 2.0) + &stroke("M5 35L35 5", 2.0);
        assert_eq!(between(&old, &(stroke("M35 5L5 35", 2.0) + &stroke("M5 5L35 35", 2.0))), "");
    }

    #[test]
    fn a_corner_may_move_by_a_tenth_of_a_pixel_and_no_more() {
        assert_eq!(between(BOX, "<path d='M10 10H30.09L30 30H10Z'/>"), "");
        assert_named(BOX, "<path d='M10 10H30.11L30 30H10Z'/>", "moved 0.110 px at (20, 20)");
        assert_named("<path d='M10 10H30.11L30 30H10Z'/>", BOX, "moved 0.110 px");
    }

    #[test]
    fn a_shape_that_swells_by_a_twentieth_of_a_pixel_has_changed() {
        assert_named(BOX, "<path d='M9.95 9.95H30.05V30.05H9.95Z'/>", "0.050 on average");
    }

    #[test]
    fn a_surplus_node_is_a_change_though_nothing_moves() {
        assert_named(BOX, "<path d='M10 10H20H30V30H10Z'/>", "lines 4 -> 5");
        assert_named(BOX, "<path d='M10 10C15 10 25 10 30 10V30H10Z'/>", "curves 0 -> 1");
    }

    #[test]
    fn a_lost_corner_is_a_change_though_the_nodes_stay() {
        let [kinked, smooth] =
            [20.1, 20.0].map(|y| stroke(&format!("M5 20H20C20.2 {y} 30 20 35 25"), 1.0));
        assert_named(&kinked, &smooth, "corners 1 -> 0");
    }

    #[test]
    fn a_lost_or_a_new_contour_is_a_change() {
        assert_named(&[BOX, DOT].concat(), BOX, "contours 2 -> 1");
        assert_named("", BOX, "contours 0 -> 1");
    }

    #[test]
    fn a_hole_that_fills_is_a_change() {
        let [hole, filled] =
            ["V25H25V15", "H25V25H15"].map(|d| format!("<path d='M10 10H30V30H10ZM15 15{d}Z'/>"));
        assert_named(&hole, &filled, "anticlockwise -> clockwise");
    }

    #[test]
    fn another_colour_or_order_of_colours_is_a_change() {
        let red = BOX.replace("<path", "<path fill='red'");
        assert_named(BOX, &red, "#000000ff -> #ff0000ff");
        assert_named(&[&red, DOT].concat(), &[DOT, &red].concat(), "colours #ff0000ff #000000ff");
    }

    #[test]
    fn a_stroke_keeps_its_width_its_ends_and_its_closure() {
        let line = stroke("M5 5H35", 2.0);
        assert_eq!(between(&line, &stroke("M5 5H35", 2.05)), "");
        assert_named(&line, &stroke("M5 5H35", 2.07), "width 2.00 -> 2.07");
        assert_named(&line, &stroke("M5 5H35.15", 2.0), "moved 0.150 px");
        let [closed, open] = ["Z", "V10"].map(|end| stroke(&format!("M10 10H30V30H10{end}"), 2.0));
        assert_named(&closed, &open, "closed stroke -> open stroke");
        assert_named(&closed, BOX, "closed stroke -> clockwise");
    }

    #[test]
    fn another_true_size_is_a_change_though_the_pixels_stay() {
        let [old, new] = [1, 2].map(|side| {
            page(&format!("width='{side}in' height='{side}in' viewBox='0 0 48 48'"), BOX)
        });
        assert_eq!(changes(&old, &new), ["moved 0 px", "page (96.00×96.00) -> (192.00×192.00)"]);
    }
}
