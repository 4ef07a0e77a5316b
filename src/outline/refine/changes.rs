//! Says in constant time whether anything has changed within a box.

use kurbo::Rect;

/// The side in pixels of the cells in which changes are noted: a few segments of fine detail.
const CELL: f64 = 16.0;

/// For each corner of a cell, the number of changed cells above it and to its left.
pub(super) struct Changes {
    sums: Vec<u32>,
    /// Corners along x and y.
    size: [usize; 2],
}

impl Changes {
    pub fn within(boxes: impl Iterator<Item = Rect> + Clone) -> Self {
        let grown = |[x, y]: [usize; 2], [_, _, x1, y1]: [usize; 4]| [x.max(x1 + 1), y.max(y1 + 1)];
        let size @ [width, height] = boxes.clone().map(cells).fold([1, 1], grown);
        let mut sums = vec![0; width * height];
        for [x0, y0, x1, y1] in boxes.map(cells) {
            (y0..y1).for_each(|y| sums[(y + 1) * width..][x0 + 1..=x1].fill(1));
        }
        for y in 1..height {
            let mut in_row = 0;
            for index in y * width..(y + 1) * width {
                in_row += sums[index];
                sums[index] = in_row + sums[index - width];
            }
        }
        Self { sums, size }
    }

    /// Whether a box touches a cell that has changed.
    pub fn touch(&self, bounds: Rect) -> bool {
        let ([x0, y0, x1, y1], [width, height]) = (cells(bounds), self.size);
        let sum = |x: usize, y: usize| self.sums[y.min(height - 1) * width + x.min(width - 1)];
        sum(x1, y1) + sum(x0, y0) > sum(x0, y1) + sum(x1, y0)
    }
}

/// The corners of the cells that a box touches: least x and y, then greatest.
fn cells(Rect { x0, y0, x1, y1 }: Rect) -> [usize; 4] {
    let [x0, y0, x1, y1] = [x0, y0, x1, y1].map(|side| (side / CELL) as u32 as usize);
    [x0, y0, x1 + 1, y1 + 1]
}
