//! Draws the strokes, and gives a stroke or a fill to the ink that they leave.
//!
//! That is the middle of a blob whose edge a pen has followed, a rung too short to show an edge, or
//! a tick or a blot that thinning has passed over.

mod dash;
mod patch;

use kurbo::{Line, ParamCurve, Point};

use super::arm::unit;
use super::buckets::Buckets;
use super::sampled::{Drafted, Stroke};
use crate::contour::Contour;
use crate::drawing::ImageKind;
use crate::fit::Settings;
use crate::image::Bits;
use crate::ink::Ink;
use dash::{CHORD, Dash};
use patch::{Patch, Pixel};

/// A tick reaches at most this many radii from the stroke that it leaves.
const LONGEST_TICK: f64 = 6.0;

/// The share of a patch that a tick must draw, to stand for it.
const MOSTLY: f64 = 0.9;

/// The share of its radius by which a stroke of one width may fall short of its ink.
const SWELLING: f64 = 0.5;

/// What is too slight to cover, in one kind of image.
#[derive(Clone, Copy)]
struct Leeway {
    /// Ink up to this many pixels from the edge is the fit's to place.
    fringe: usize,
    /// A tick stands out by this many pixels more than a stroke swells.
    tick: f64,
    /// A hole of up to this many pixels is within the error of the strokes around it.
    hole: usize,
    /// The level that some pixel of a patch reaches. The mask also has the pale tips of crevices.
    full: u8,
}

/// For a render, whose edges and levels are exact.
const EXACT: Leeway = Leeway { fringe: 1, tick: 1.0, hole: 0, full: 250 };

/// For a scan or a 1-bit image, whose edges are a pixel rough.
const ROUGH: Leeway = Leeway { fringe: 2, tick: 3.0, hole: 8, full: 224 };

/// The areas that are filled.
pub(super) struct Fills {
    /// Those whose edge shows.
    pub solids: Option<Bits>,
    /// Those whose edge lies under strokes, by two pixels.
    pub plugs: Option<Bits>,
}

/// The strokes as they are drawn.
struct Drawn {
    dashes: Vec<Dash>,
    buckets: Buckets,
    /// The largest radius.
    widest: f64,
}

/// Adds to the `strokes` and the `solids` until they cover the `mask` of some ink, but for its fringe.
pub(super) fn complete(
    strokes: &mut Vec<Drafted>,
    solids: Option<Bits>,
    (ink, mask): (&Ink, &Bits),
    settings: &Settings,
) -> Fills {
    let leeway = if settings.kind == ImageKind::Render { EXACT } else { ROUGH };
    let blank = || Bits::new(mask.width(), mask.height());
    let (drawn, mut pixels) = (Drawn::new(strokes), solids.clone().unwrap_or_else(blank));
    drawn.dashes.iter().for_each(|dash| dash.draw(&mut pixels));
    let mut fills = Fills { solids, plugs: None };
    for patch in Patch::all(mask.clone().eroded(leeway.fringe).without(&pixels)) {
        if patch.grown(0).all(|(x, y)| ink.level(x, y) < leeway.full) {
            continue;
        }
        let is_hole = patch.area() > leeway.hole && patch.is_enclosed(&pixels);
        let is_solid = |(x, y): Pixel| fills.solids.as_ref().is_some_and(|solids| solids.get(x, y));
        let joins_solid = patch.grown(1).any(is_solid);
        let host = drawn.nearest(patch.middle());
        let way = host.filter(|_| !joins_solid).and_then(|host| {
            let draws = |dash: &Dash| {
                let count = patch.points().filter(|&at| dash.miss(at) < 0.0).count();
                count as f64 >= if is_hole { 1.0 } else { MOSTLY } * patch.area() as f64
            };
            let mut ways = drawn.ways(&patch, host, is_hole, leeway).into_iter();
            ways.find(|(dash, _)| draws(dash) && dash.fits(mask))
        });
        let swelling = SWELLING * host.map_or(0.0, |host| host.radius);
        if let Some((Dash { line, radius, .. }, hosts)) = way {
            let (contour, width) = (Contour::new([line.p0, line.p1], false), 2.0 * radius);
            strokes.push(Drafted {
                sketch: Stroke { contour, width, hosts }.fit(settings),
                width,
                hosts,
            });
        } else if is_hole || patch.is_thick((swelling / 2.0) as i32 + leeway.fringe as i32) {
            // It takes back its fringe, and runs on under the strokes so that no seam shows.
            let bits = if is_hole && !joins_solid { &mut fills.plugs } else { &mut fills.solids };
            let bits = bits.get_or_insert_with(blank);
            let grown = patch.grown(leeway.fringe as i32 + 1).filter(|&(x, y)| mask.get(x, y));
            grown.for_each(|(x, y)| bits.set(x as usize, y as usize));
        }
    }
    fills
}

impl Drawn {
    fn new(strokes: &[Drafted]) -> Self {
        let dashes: Vec<Dash> = strokes.iter().enumerate().flat_map(dash::dashes).collect();
        let buckets = Buckets::new(dashes.iter().map(|dash| dash.line.p0), 4.0 * CHORD);
        let widest = dashes.iter().map(|dash| dash.radius).fold(0.0, f64::max);
        Self { dashes, buckets, widest }
    }

    /// The dash whose ink is nearest to a point, if any is within a tick's reach.
    fn nearest(&self, at: Point) -> Option<Dash> {
        let search = |radii: f64| {
            let near = self.buckets.around(at, radii * self.widest + 2.0 * CHORD);
            near.map(|(_, i)| self.dashes[i]).min_by(|a, b| a.miss(at).total_cmp(&b.miss(at)))
        };
        search(1.5).or_else(|| search(LONGEST_TICK))
    }

    /// Straight strokes with the pen of a `host` that may draw a patch, each with the strokes that it
    /// ends on: a rung through the patch to another stroke, a tick to where the ink ends, and a line
    /// along a hole.
    fn ways(
        &self,
        patch: &Patch,
        host: Dash,
        is_hole: bool,
        leeway: Leeway,
    ) -> Vec<(Dash, [Option<usize>; 2])> {
        /// The least cosine of a rung's turn in the middle of the patch (26°).
        const STRAIGHT: f64 = 0.9;
        let (middle, from) = (patch.middle(), Some(host.stroke));
        let start = host.foot(middle);
        let heading = unit(middle - start);
        let mut ways = Vec::new();
        if let Some(beyond) = self.nearest(middle + heading * host.radius)
            && heading.dot(unit(beyond.foot(middle) - middle)) > STRAIGHT
        {
            ways.push((Line::new(start, beyond.foot(middle)), [from, Some(beyond.stroke)]));
        }
        let farthest = patch.points().map(|at| heading.dot(at - start)).fold(0.0, f64::max);
        let length = farthest + 0.5 + leeway.fringe as f64 - host.radius;
        let least = if is_hole { 0.0 } else { SWELLING * host.radius + leeway.tick };
        if (least..LONGEST_TICK * host.radius).contains(&length) {
            ways.push((Line::new(start, start + heading * length), [from, None]));
        }
        if is_hole {
            let span = patch.span();
            let inset = (0.5 * host.radius / span.length()).min(0.5);
            ways.push((span.subsegment(inset..1.0 - inset), [None; 2]));
        }
        ways.into_iter().map(|(line, hosts)| (Dash { line, ..host }, hosts)).collect()
    }
}
