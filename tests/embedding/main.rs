//! What a program needs that has its inputs in memory, and no use for the command.

mod documents;
mod errors;
mod fonts;
mod images;
mod options;

use punchcut::Image;

/// A white image with a black rectangle from (x0, y0) to (x1, y1), as its levels.
fn levels(width: u32, height: u32, [x0, y0, x1, y1]: [u32; 4]) -> Vec<u8> {
    let is_ink = |i: u32| (x0..x1).contains(&(i % width)) && (y0..y1).contains(&(i / width));
    (0..width * height).map(|i| if is_ink(i) { 0 } else { 255 }).collect()
}

fn block(width: u32, height: u32, ink: [u32; 4]) -> Image {
    Image::from_grey(width, height, levels(width, height, ink)).unwrap()
}
