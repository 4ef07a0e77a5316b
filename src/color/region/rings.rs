//! Follows the borders of a map from junction to junction, and round each region.

use std::collections::HashMap;

use super::map::{Map, OUTSIDE};
use crate::contour::{RIGHT, STEPS, walk};
use crate::image::Bits;
use crate::watch;

/// A point of the grid of pixel sides.
pub(super) type GridPoint = (i32, i32);

/// A border between two regions, along the sides of pixels.
pub(crate) struct Frontier {
    pub(super) start: GridPoint,
    /// An index into [`STEPS`] for each step.
    pub(super) headings: Vec<u8>,
    /// The regions on its right and on its left, with y down.
    pub sides: [u32; 2],
    /// The junctions at its start and its end, unless it is a loop without any.
    pub ends: Option<[usize; 2]>,
}

/// A frontier as one of its two regions sees it, which has that region on its right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Half {
    pub frontier: usize,
    pub reversed: bool,
}

/// A closed walk with one region on its right.
pub(crate) struct Ring {
    pub region: u32,
    pub halves: Vec<Half>,
    /// The pixels inside: positive for an outline, negative for a hole.
    pub area: i64,
}

/// All the borders of a map.
#[derive(Default)]
pub(crate) struct Network {
    pub frontiers: Vec<Frontier>,
    /// The grid points where three or four regions meet, and the corners of the frame.
    pub(super) junctions: Vec<GridPoint>,
    /// From the top down, so a region's outline comes before its holes.
    pub rings: Vec<Ring>,
}

impl Half {
    pub fn twin(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// A dense index: twice the frontier's, and one more if reversed.
    pub fn index(self) -> usize {
        2 * self.frontier + usize::from(self.reversed)
    }
}

impl Frontier {
    /// Each step as its starting grid point and heading.
    pub(super) fn steps(&self) -> impl Iterator<Item = (GridPoint, usize)> + '_ {
        self.headings.iter().scan(self.start, |at, &heading| {
            let step = (*at, usize::from(heading));
            *at = ahead(*at, step.1);
            Some(step)
        })
    }

    /// Whether it runs along the image's frame.
    pub fn is_frame(&self) -> bool {
        self.sides.contains(&OUTSIDE)
    }
}

impl Network {
    pub fn new(map: &Map) -> Self {
        watch::check();
        let mut walker = Walker {
            map,
            network: Self::default(),
            junctions: HashMap::new(),
            twins: HashMap::new(),
            walked: Bits::new(map.width as usize, map.height as usize),
        };
        for y in 0..map.height {
            watch::check();
            for x in 0..map.width {
                if map.region(x, y) != map.region(x, y - 1) && !walker.walked.get(x, y) {
                    walker.ring((x, y));
                }
            }
        }
        walker.network
    }

    /// The pixels on both sides of the frontiers whose indices pass a test. None may be the frame.
    pub fn pixels(&self, map: &Map, test: impl Fn(usize) -> bool) -> Bits {
        let mut pixels = Bits::new(map.width as usize, map.height as usize);
        let frontiers = self.frontiers.iter().enumerate().filter(|(index, _)| test(*index));
        for ((x, y), heading) in frontiers.flat_map(|(_, frontier)| frontier.steps()) {
            for (dx, dy) in [RIGHT[heading], RIGHT[(heading + 3) & 3]] {
                pixels.set((x + dx) as usize, (y + dy) as usize);
            }
        }
        pixels
    }

    /// The pixel sides of all borders but the frame.
    pub fn length(&self) -> usize {
        self.frontiers
            .iter()
            .filter(|frontier| !frontier.is_frame())
            .map(|frontier| frontier.headings.len())
            .sum()
    }

    /// The region on the right of a half.
    pub fn region(&self, half: Half) -> u32 {
        self.frontiers[half.frontier].sides[usize::from(half.reversed)]
    }

    /// The junction at which a half starts.
    pub fn origin(&self, half: Half) -> Option<usize> {
        Some(self.frontiers[half.frontier].ends?[usize::from(half.reversed)])
    }
}

struct Walker<'a> {
    map: &'a Map,
    network: Network,
    junctions: HashMap<GridPoint, usize>,
    /// The frontiers that have been walked one way, by the first step of the way back.
    twins: HashMap<(GridPoint, u8), usize>,
    /// The pixels whose top sides have been walked eastwards.
    walked: Bits,
}

impl Walker<'_> {
    /// Walks the ring along the top of a pixel.
    fn ring(&mut self, start: GridPoint) {
        let (map, region) = (self.map, self.map.region(start.0, start.1));
        let (mut steps, mut area) = (Vec::new(), 0);
        let inside = |x, y| map.region(x, y) == region;
        let joins = |x, y, heading: usize| map.diagonal(x, y) == Some(heading % 2 == 1);
        walk(start, 0, inside, joins, |x, y, heading| {
            steps.push(((x, y), heading as u8));
            if heading == 0 {
                self.walked.set(x as usize, y as usize);
            }
            area += i64::from(x) * i64::from(STEPS[heading].1);
        });
        let halves = match steps.iter().position(|step| is_junction(map, step.0)) {
            Some(first) => {
                steps.rotate_left(first);
                let pieces = steps.chunk_by(|_, next| !is_junction(map, next.0));
                pieces.map(|piece| self.half(piece, true)).collect()
            }
            None => {
                // Both regions must start a loop at the same point, and the walk turns at this one.
                let first = (0..steps.len()).min_by_key(|&i| steps[i].0).unwrap_or(0);
                steps.rotate_left(first);
                vec![self.half(&steps, false)]
            }
        };
        self.network.rings.push(Ring { region, halves, area });
    }

    fn half(&mut self, steps: &[(GridPoint, u8)], has_junctions: bool) -> Half {
        if let Some(frontier) = self.twins.remove(&steps[0]) {
            return Half { frontier, reversed: true };
        }
        let ((start, first), (before_end, last)) = (steps[0], steps[steps.len() - 1]);
        let (end, frontier) = (ahead(before_end, last.into()), self.network.frontiers.len());
        self.twins.insert((end, (last + 2) & 3), frontier);
        let mut junction = |at: GridPoint| {
            *self.junctions.entry(at).or_insert_with(|| {
                self.network.junctions.push(at);
                self.network.junctions.len() - 1
            })
        };
        let ends = has_junctions.then(|| [junction(start), junction(end)]);
        let sides = [first, (first + 3) & 3].map(|side| on_right(self.map, start, side.into()));
        let headings = steps.iter().map(|step| step.1).collect();
        self.network.frontiers.push(Frontier { start, headings, sides, ends });
        Half { frontier, reversed: false }
    }
}

pub(super) fn ahead((x, y): GridPoint, heading: usize) -> GridPoint {
    (x + STEPS[heading].0, y + STEPS[heading].1)
}

/// The region on the right of the step that leaves a grid point.
fn on_right(map: &Map, (x, y): GridPoint, heading: usize) -> u32 {
    map.region(x + RIGHT[heading].0, y + RIGHT[heading].1)
}

fn is_junction(map: &Map, at: GridPoint) -> bool {
    let around = [0, 1, 2, 3].map(|heading| on_right(map, at, heading));
    match (0..4).filter(|&i| around[i] != around[(i + 1) & 3]).count() {
        4 => map.diagonal(at.0, at.1).is_none(),
        3 => true,
        _ => around.iter().filter(|&&region| region == OUTSIDE).count() == 3,
    }
}
