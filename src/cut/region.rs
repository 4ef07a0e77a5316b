//! The area that a tangle of curves winds around, as outlines and holes that do not cross.
//!
//! The sweep is i_overlay's, on polygons with whole coordinates. linesweeper takes curves, but it
//! panics on some parallel curves, and takes a hole that touches itself for an outline.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use kurbo::{BezPath, Rect, Shape as _};
use rayon::prelude::*;

use super::flattened::{FLATNESS, Flattened, GridPoint};
use super::tidy::contour;
use crate::watch;

/// One connected area: a closed outline of positive area, and then its holes, of negative area.
pub(super) type Island = Vec<BezPath>;

/// The area that some closed contours wind around positively.
pub(super) fn wound(contours: &[BezPath]) -> Vec<Island> {
    let flattened = Flattened::new(contours);
    let found =
        Overlay::from_subj(&flattened.polygons).overlay(OverlayRule::Subject, FillRule::Positive);
    let curved = |polygon: Vec<GridPoint>| {
        // Between two curves that all but coincide, their errors enclose slivers.
        contour(flattened.curves(polygon), FLATNESS)
            .filter(|path| path.area().abs() > FLATNESS * path.perimeter(FLATNESS))
    };
    let island = |polygons: Vec<Vec<GridPoint>>| {
        let contours: Vec<_> = polygons.into_par_iter().map(curved).collect();
        contours.first()?.is_some().then(|| contours.into_iter().flatten().collect())
    };
    found.into_par_iter().filter_map(island).collect()
}

/// The area that some islands cover together. It is gathered half by half, since a crowd of large
/// islands crosses itself far more often than what is left of its halves.
pub(super) fn union(islands: Vec<Island>) -> Vec<Island> {
    watch::check();
    let boxed = islands.into_iter().map(|island| (island[0].control_box(), island));
    gathered(boxed.collect()).into_iter().map(|(_, island)| island).collect()
}

fn gathered(mut islands: Vec<(Rect, Island)>) -> Vec<(Rect, Island)> {
    watch::check();
    let bounds = |islands: &[(Rect, Island)]| {
        islands.iter().map(|island| island.0).reduce(|a, b| a.union(b)).unwrap_or_default()
    };
    if islands.len() < 2 {
        return islands;
    }
    let (all, half) = (bounds(&islands), islands.len() / 2);
    let place =
        |rect: Rect| if all.width() > all.height() { rect.center().x } else { rect.center().y };
    islands.sort_by(|a, b| place(a.0).total_cmp(&place(b.0)));
    let second = islands.split_off(half);
    let (first, second) = rayon::join(|| gathered(islands), || gathered(second));
    let shared = [bounds(&first), bounds(&second)];
    let (meeting, mut apart): (Vec<_>, Vec<_>) = first
        .into_iter()
        .chain(second)
        .partition(|(own, _)| shared.iter().all(|half| half.overlaps(*own)));
    let contours: Vec<BezPath> = meeting.into_iter().flat_map(|(_, island)| island).collect();
    apart.extend(wound(&contours).into_iter().map(|island| (island[0].control_box(), island)));
    apart
}
