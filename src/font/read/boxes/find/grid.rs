//! Finds any grid of drawn boxes: apart from each other, or sharing their lines as in a table.

use kurbo::{ParamCurve, Point, Rect, Size, Vec2};
use nalgebra::{Matrix3, Vector3};

use super::snap::{PALEST, snap};
use super::{Frame, holes};
use crate::error::Result;
use crate::font::read::boxes::photo::Photo;
use crate::font::read::boxes::quad::Quad;
use crate::image::quantile;
use crate::ink::FOCAL_LENGTH;
use crate::numeric::homography::Homography;

/// The most that the sides of one grid's boxes differ by: in a slanted picture, and seen square on.
const ALIKE: (f64, f64) = (1.6, 1.35);

/// The cosine of the most that one grid's boxes are turned against each other in a picture: 25°.
const PARALLEL: f64 = 0.9;

/// Boxes whose sides are within this share of the usual were printed alike, and the paper has bent.
const SAME_SIZE: f64 = 0.08;

/// A neighbour is looked for at so many distances, from one side to two away.
const DISTANCES: usize = 17;

/// The least share of a box's depth of line, and of its paper's brightness, that its neighbour has.
/// A shadow leaves that much, and the grain of a table has not both.
const NEIGHBOURLY: f32 = 0.4;

const UNIT: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

/// The boxes in no order, with their tops towards about the picture's top.
pub(super) fn find(photo: &Photo) -> Result<Vec<Frame>> {
    let mut quads = family(&holes::find(photo)?);
    let mut next = 0;
    // A box whose frame has a gap, or is cut in two by its letter, is no hole.
    while let Some(&quad) = quads.get(next) {
        for step in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
            quads.extend(neighbour(photo, quad, step.into(), &quads));
        }
        holes::check_count(quads.len())?;
        next += 1;
    }
    Ok(square_on(&quads, photo.bounds()).unwrap_or_default())
}

/// The boxes like one of them that have the longest outline together. That prefers a grid both to
/// a border round it and to the counters of its letters.
fn family(quads: &[Quad]) -> Vec<Quad> {
    let like = |model: &Quad| {
        let model = model.facing(Vec2::new(1.0, 0.0));
        let across = model.axes()[0].normalize();
        let is_alike = move |quad: &Quad| {
            mismatch(*quad, model) < ALIKE.0 && quad.axes()[0].normalize().dot(across) > PARALLEL
        };
        quads.iter().map(move |quad| quad.facing(across)).filter(is_alike)
    };
    let outline = |model| like(model).map(|quad| quad.area().sqrt()).sum::<f64>();
    let best = quads.iter().map(|model| (outline(model), model)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or_else(Vec::new, |(_, model)| like(model).collect())
}

/// The greatest ratio between the widths or the heights of two boxes.
fn mismatch(a: Quad, b: Quad) -> f64 {
    let ratios = [0, 1].map(|k| a.axes()[k].length() / b.axes()[k].length());
    ratios.into_iter().map(|ratio| ratio.max(ratio.recip())).fold(1.0, f64::max)
}

/// The box that is drawn next to one in some direction, unless it is `known`.
fn neighbour(photo: &Photo, quad: Quad, step: Vec2, known: &[Quad]) -> Option<Quad> {
    let map = quad.map_from(UNIT)?;
    let is_free = |new: &Quad| {
        !known.iter().any(|old| old.contains(new.middle()) || new.contains(old.middle()))
    };
    let palest = PALEST.max(NEIGHBOURLY * usual(quad, 0.0, |at| photo.depth_at(at)));
    let paper = |quad: Quad| usual(quad, 0.5, |at| photo.grey_at(at));
    let is_on_paper = |new: &Quad| paper(*new) > NEIGHBOURLY * paper(quad);
    let distances = (0..DISTANCES).map(|k| 1.0 + k as f64 / (DISTANCES - 1) as f64);
    let places = distances.map(|distance| Quad::of(UNIT + distance * step).mapped(&map));
    let drawn = places.take_while(is_free).filter_map(|place| {
        let drawn = snap(photo, place, palest).filter(is_free).filter(is_on_paper)?;
        Some((mismatch(drawn, place), drawn))
    });
    drawn.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// The median of some value round a box, at a share of the way from its sides to its middle.
fn usual(quad: Quad, inwards: f64, value: impl Fn(Point) -> f32) -> f32 {
    let points = quad.sides().into_iter().flat_map(|side| [0.2, 0.5, 0.8].map(|t| side.eval(t)));
    quantile(points.map(|at| value(at.lerp(quad.middle(), inwards))), 0.5).unwrap_or(0.0)
}

/// The boxes with their places and sizes on the page, in about the picture's pixels.
fn square_on(quads: &[Quad], picture: Rect) -> Option<Vec<Frame>> {
    let to_page = camera(quads, picture)?.inverse()?;
    let size = |quad: Quad| Size::from(<(f64, f64)>::from(quad.axes().map(Vec2::length)));
    let median = |measure: &dyn Fn(Quad) -> f64| {
        quantile(quads.iter().map(|&quad| measure(quad) as f32), 0.5).map(f64::from)
    };
    let scale = median(&|quad| (quad.area() / quad.mapped(&to_page).area()).abs().sqrt())?;
    let true_size = |quad: Quad| size(quad.mapped(&to_page)) * scale;
    let usual =
        Size::new(median(&|quad| true_size(quad).width)?, median(&|quad| true_size(quad).height)?);
    let frame = |&quad: &Quad| {
        let own = true_size(quad);
        let mismatch = mismatch(Quad::of(own.to_rect()), Quad::of(usual.to_rect()));
        let size = if mismatch < 1.0 + SAME_SIZE { usual } else { own };
        let middle = (to_page.apply(quad.middle()).to_vec2() * scale).to_point();
        (mismatch < ALIKE.1).then(|| Frame { quad, rect: Rect::from_center_size(middle, size) })
    };
    let is_sound = usual.is_finite() && usual.max_side() < 2.0 * picture.size().max_side();
    is_sound.then(|| quads.iter().filter_map(frame).collect())
}

/// The map from the page to the picture, up to scale, for a phone's camera.
///
/// Each side and the lens span a plane, and the page's rows and columns run in the directions that
/// lie most nearly in all their planes. In a scan both are square to the lens's axis.
fn camera(quads: &[Quad], picture: Rect) -> Option<Homography> {
    let (middle, focal) = (picture.center(), FOCAL_LENGTH * picture.size().to_vec2().length());
    let lens = Matrix3::new(focal, 0.0, middle.x, 0.0, focal, middle.y, 0.0, 0.0, 1.0);
    let ray = |at: Point| Vector3::new((at.x - middle.x) / focal, (at.y - middle.y) / focal, 1.0);
    let first = quads.first()?;
    let direction = |axis: usize| {
        let sides = quads.iter().flat_map(|quad| [quad.sides()[axis], quad.sides()[axis + 2]]);
        let normals = sides.map(|side| ray(side.p0).cross(&ray(side.p1)).normalize());
        let scatter: Matrix3<f64> = normals.map(|normal| normal * normal.transpose()).sum();
        let eigen = scatter.try_symmetric_eigen(f64::EPSILON, 256)?;
        let along = eigen.eigenvectors.column(eigen.eigenvalues.imin()).into_owned();
        let moved = along.xy() - ray(first.middle()).xy() * along.z;
        Some(along * first.axes()[axis].dot(Vec2::new(moved.x, moved.y)).signum())
    };
    let page = Matrix3::from_columns(&[direction(0)?, direction(1)?, ray(first.middle())]);
    Some(Homography(lens * page))
}
