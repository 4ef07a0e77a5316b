//! Finds targets, which are rings round a solid core: a form's corner marks, and the three finder
//! patterns of its QR code.

use kurbo::{Point, Rect};

use crate::font::read::boxes::photo::Photo;
use crate::image::{Patches, Plane};

/// The depth out of 255 that a target's ink has at the least, however blurred.
const DARK: u8 = 70;

/// Pixels across the smallest target that can be read: two to a module.
const SMALLEST: f64 = 12.0;

/// The core's width over the ring's. It is 0.4 or 3/7 in print, and blur shrinks or swells it.
const CORE: std::ops::Range<f64> = 0.27..0.6;

/// How far the core's middle may lie from the ring's, as a share of the ring's width.
const ECCENTRIC: f64 = 0.08;

/// The least share of its bounds that a core fills. A square on its corner fills half.
const SOLID: f64 = 0.45;

/// The most targets that are kept, which are the largest. A page has seven.
const MOST: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub middle: Point,
    /// The side of a square with the area of its ring and core together, in pixels.
    pub size: f64,
}

#[derive(Clone, Default)]
struct Patch {
    area: f64,
    moment: kurbo::Vec2,
    bounds: Option<Rect>,
}

impl Patch {
    fn middle(&self) -> Point {
        (self.moment / self.area).to_point()
    }

    fn width(&self) -> f64 {
        self.bounds.unwrap_or_default().area().sqrt()
    }
}

/// The targets, the largest first.
pub(super) fn find(photo: &Photo) -> Vec<Target> {
    let depth = &photo.depth;
    // Half the depth nearby keeps a blurred gap open, and a blurred ring closed.
    let reach = (depth.width.max(depth.height) / 500).max(2);
    let dark = Plane::zip([depth, &depth.dilated(reach)], |[depth, deepest]| {
        u8::from(depth > DARK.max(deepest / 2 + deepest / 8))
    });
    let mut patches =
        Patches::of(&dark.bits(|dark| dark > 0), true).tally(|patch: &mut Patch, run| {
            let own = run.bounds();
            patch.area += own.area();
            patch.moment += own.center().to_vec2() * own.area();
            patch.bounds = Some(patch.bounds.map_or(own, |bounds| bounds.union(own)));
        });
    patches.retain(|patch| patch.width() >= CORE.start * SMALLEST);
    patches.sort_by(|a, b| a.middle().y.total_cmp(&b.middle().y));
    let target = |ring: &Patch| {
        let (middle, slack) = (ring.middle(), ECCENTRIC * ring.width());
        let level = &patches[patches.partition_point(|core| core.middle().y < middle.y - slack)..];
        let mut level = level.iter().take_while(|core| core.middle().y < middle.y + slack);
        let core = level.find(|core| {
            core.middle().distance(middle) < slack
                && CORE.contains(&(core.width() / ring.width()))
                && core.area > SOLID * core.width().powi(2)
                && core.area < 2.0 * ring.area
        })?;
        Some(Target { middle: core.middle(), size: (ring.area + core.area).sqrt() })
    };
    let rings = patches.iter().filter(|ring| ring.width() >= SMALLEST);
    let mut targets: Vec<Target> = rings.filter_map(target).collect();
    targets.sort_by(|a, b| b.size.total_cmp(&a.size));
    targets.truncate(MOST);
    targets
}
