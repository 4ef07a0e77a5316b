//! Chooses a contour's knots, and makes from them the spline that the optimiser starts with.

use kurbo::Vec2;
use rayon::prelude::*;

use super::Settings;
use super::join::apex;
use super::search::{self, Link};
use super::spline::{Kind, Node, Spline, along};
use crate::contour::{BySource, Contour, Precision};
use crate::corner::{Role, Site};

/// The share of its weight that a sample keeps when a corner has rounded it off.
const DOUBT: f64 = 0.01;

/// How far a corner that points into the paper starts from its site, at most, in pixels.
const TIP_REACH: BySource<f64> = BySource([0.33, 0.65, 0.54]);

/// The same for a corner that points into the ink, which is more often acute.
const NOTCH_REACH: BySource<f64> = BySource([1.6, 1.2, 2.2]);

/// The most sites that are searched at once. A longer contour is searched in pieces, so that the
/// search stays in the cache and all threads can share it.
const PIECE: usize = 768;

/// A loop of up to this many sites is searched all round even if it has a sure corner. A search
/// that starts at a corner cannot price it, and on so small a loop that one corner matters.
const FEW: usize = 16;

/// The spline whose knots cost least, or `None` if the sites allow none.
/// Samples that a chosen corner has rounded off lose their weight.
pub(super) fn choose_knots(
    contour: &mut Contour,
    sites: &[Site],
    settings: &Settings,
) -> Option<Spline> {
    let start = if contour.closed { best_cut(sites) } else { 0 };
    let links = if !contour.closed {
        in_pieces(contour, sites, settings)?
    } else if sites.len() <= if sites[start].role == Role::Split { FEW } else { PIECE } {
        search::around(contour, sites, settings)?
    } else {
        let again = sites[..=start].iter().map(|site| site.a_lap_on(contour));
        let lap: Vec<Site> = sites[start..].iter().copied().chain(again).collect();
        in_pieces(contour, &lap, settings)?
    };
    let curves = links.iter().filter(|link| link.edge.kind == Kind::Cubic).count();
    if contour.closed && (links.len() < 2 || links.len() + curves < 3) {
        return None;
    }
    let last =
        if contour.closed { links[0].site.a_lap_on(contour) } else { sites[sites.len() - 1] };
    for (k, link) in links.iter().enumerate() {
        let next = links.get(k + 1).map_or(&last, |next| &next.site);
        let kept = link.site.trusted_until(next);
        for index in (link.site.sample..kept.start).chain(kept.end..next.sample) {
            let index = contour.wrap(index as isize);
            contour.samples[index].weight *= DOUBT;
        }
    }
    Some(spline(contour, &links, settings))
}

/// The site that is likeliest to have a knot.
fn best_cut(sites: &[Site]) -> usize {
    let key = |index: usize| (sites[index].role == Role::Split, sites[index].rank);
    (1..sites.len()).fold(0, |best, index| if key(index) > key(best) { index } else { best })
}

fn in_pieces(contour: &Contour, mut sites: &[Site], settings: &Settings) -> Option<Vec<Link>> {
    if sites.len() <= PIECE {
        return search::along(contour, sites, settings);
    }
    let mut pieces = Vec::new();
    while sites.len() > PIECE {
        let cut = PIECE / 2 + best_cut(&sites[PIECE / 2..PIECE - 8]);
        pieces.push(&sites[..=cut]);
        sites = &sites[cut..];
    }
    pieces.push(sites);
    let chains: Option<Vec<Vec<Link>>> =
        pieces.par_iter().map(|piece| search::along(contour, piece, settings)).collect();
    Some(chains?.concat())
}

fn spline(contour: &Contour, links: &[Link], settings: &Settings) -> Spline {
    let (first, last) = (&links[0], &links[links.len() - 1]);
    let before = std::iter::once(last).chain(links);
    let mut nodes: Vec<Node> =
        before.zip(links).map(|(before, link)| node(contour, before, link, settings)).collect();
    if !contour.closed {
        let end = |index: usize, link: &Link, side: usize| Node {
            corner: true,
            pinned: true,
            kind: link.edge.kind,
            handles: [f64::from(link.edge.span.handles[side]); 2],
            ..Node::smooth(
                contour.at(index as isize),
                link.edge.span.ends[side].direction(),
                index as isize,
            )
        };
        nodes[0] = end(0, first, 0);
        nodes.push(end(contour.samples.len(), last, 1));
    }
    let mut spline = Spline { nodes, closed: contour.closed };
    // Two level lines that meet along one axis would fold on to each other.
    for k in 0..spline.count() {
        let (kind, next) = (spline.nodes[k].kind, spline.after(k));
        if matches!(kind, Kind::Level(_))
            && next < spline.count()
            && spline.nodes[next].kind == kind
        {
            (spline.nodes[k].kind, spline.nodes[next].kind) = (Kind::Line, Kind::Line);
        }
    }
    spline.level_lines();
    spline
}

/// The node between a chosen segment and the next.
fn node(contour: &Contour, previous: &Link, link: &Link, settings: &Settings) -> Node {
    let (site, arriving, edge) = (&link.site, &previous.edge, &link.edge);
    let (before, after) = (&previous.arrival.end, &edge.span.ends[0]);
    let sample = site.sample as isize;
    let mut node = Node::smooth(contour.at(sample), after.direction(), sample);
    node.kind = edge.kind;
    node.handles = [arriving.span.handles[1], edge.span.handles[0]].map(f64::from);
    // Sides that cannot meet smoothly are joined only where the search has no other way.
    if site.is_corner() || before.turn_to(after).0 < 0.0 {
        let apex = apex(before, after);
        let Precision { rounding, source, .. } = settings.precision;
        let is_tip = contour.closed && before.turn_to(after).1 > 0.0;
        let far = if is_tip { TIP_REACH.of(source) } else { NOTCH_REACH.of(source) }
            * (1.0 + 0.6 * rounding);
        node.corner = true;
        node.tangents[0] = before.direction();
        node.at +=
            if apex.is_finite() { apex * (far / apex.length()).min(1.0) } else { Vec2::ZERO };
        return node;
    }
    let mut tangent = previous.arrival.shared_tangent(&edge.span);
    if let Role::Extremum(axis) = site.role {
        let level = along(axis.cross(), tangent);
        node.aimed = level.dot(tangent) > 0.9;
        tangent = if node.aimed { level } else { tangent };
    }
    let offset = match (arriving.kind, edge.kind) {
        (Kind::Cubic, Kind::Cubic) => 0.5 * (before.offset + after.offset),
        (Kind::Cubic, _) => after.offset,
        _ => before.offset,
    };
    node.at += tangent.turn_90() * f64::from(offset);
    node.tangents = [tangent; 2];
    node
}
