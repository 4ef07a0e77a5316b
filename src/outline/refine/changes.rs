//! Says whether anything has changed within a box.

use kurbo::Rect;

use crate::image::Bits;

/// The side in pixels of the cells in which changes are noted: a few segments of fine detail.
const CELL: f64 = 16.0;

/// A bit for each cell that has changed.
pub(super) struct Changes(Bits);

impl Changes {
    pub fn within(boxes: impl Iterator<Item = Rect> + Clone) -> Self {
        let grown = |[x, y]: [usize; 2], [_, _, x1, y1]: [usize; 4]| [x.max(x1), y.max(y1)];
        let [width, height] = boxes.clone().map(cells).fold([0, 0], grown);
        let mut bits = Bits::new(width, height);
        for [x0, y0, x1, y1] in boxes.map(cells) {
            (y0..y1).for_each(|y| bits.fill(y, x0..x1));
        }
        Self(bits)
    }

    /// Whether a box touches a cell that has changed.
    pub fn touch(&self, bounds: Rect) -> bool {
        let [x0, y0, x1, y1] = cells(bounds);
        let (x1, y1) = (x1.min(self.0.width()), y1.min(self.0.height()));
        (x0 / 64..x1.div_ceil(64)).any(|word| {
            let below =
                |x: usize| u64::MAX.unbounded_shr((64 * (word + 1)).saturating_sub(x) as u32);
            let columns = below(x1) & !below(x0);
            (y0..y1).any(|y| self.0.row(y)[word] & columns != 0)
        })
    }
}

/// The corners of the cells that a box touches: least x and y, then greatest.
fn cells(Rect { x0, y0, x1, y1 }: Rect) -> [usize; 4] {
    let [x0, y0, x1, y1] = [x0, y0, x1, y1].map(|side| (side / CELL) as u32 as usize);
    [x0, y0, x1 + 1, y1 + 1]
}
