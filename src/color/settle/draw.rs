//! Draws polygons that share their sides, with the exact share that each has of each pixel.

use kurbo::Point;

use super::band::Band;
use super::mesh::Mesh;
use crate::color::label::Artwork;
use crate::color::region::OUTSIDE;
use crate::color::source::tint::Tint;
use crate::numeric::raster;
use crate::watch;

/// A share of a pixel that is only the error of rounding.
const NOTHING: f32 = 1e-4;

/// The part of a side that lies in one pixel.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    pub x: i32,
    pub y: i32,
    /// Its place in the band, if it has one.
    pub slot: Option<u32>,
    pub side: u32,
    /// Its middle and its length, as shares of the side.
    pub middle: f32,
    pub share: f32,
    /// The height by which it falls, and the share of the pixel's width to its right.
    fall: f32,
    right: f32,
}

/// A drawing on the pixels of a band.
#[derive(Default)]
pub(super) struct Drawn {
    /// In the order of the pixels.
    pub pieces: Vec<Piece>,
    /// A place in the band, a paint that is asked for, and its share there.
    pub shares: Vec<(u32, u32, f32)>,
}

impl Drawn {
    /// Gives the `colors` of the pixels. `is_asked` says of each paint whether its shares are wanted.
    pub fn draw(
        &mut self,
        artwork: &Artwork,
        band: &Band,
        mesh: &Mesh,
        is_asked: &[bool],
        colors: &mut Vec<Tint>,
    ) {
        watch::check();
        self.cut(mesh);
        colors.clear();
        self.shares.clear();
        // The paints that the row has entered and not left, and those of the pixel at hand.
        let (mut entered, mut here) = (Vec::<(u32, f32)>::new(), Vec::new());
        let mut next = 0;
        for (slot, &(x, y)) in band.pixels.iter().enumerate() {
            if slot == band.rows[y as usize] {
                watch::check();
                entered.clear();
                next += self.pieces[next..].iter().take_while(|piece| piece.y < y).count();
            }
            let add = |shares: &mut Vec<(u32, f32)>, piece: &Piece, amount: f32| {
                for (label, sign) in
                    mesh.sides[piece.side as usize].labels.into_iter().zip([-1.0, 1.0])
                {
                    match shares.iter_mut().find(|known| known.0 == label) {
                        Some(known) => known.1 += sign * amount,
                        None if label != OUTSIDE => shares.push((label, sign * amount)),
                        None => {}
                    }
                }
            };
            while let Some(piece) =
                self.pieces.get(next).filter(|piece| piece.y == y && piece.x < x)
            {
                add(&mut entered, piece, piece.fall);
                entered.retain(|share| share.1.abs() > NOTHING);
                next += 1;
            }
            let is_crossed =
                self.pieces.get(next).is_some_and(|piece| (piece.x, piece.y) == (x, y));
            if let (false, &[(label, _)]) = (is_crossed, &entered[..])
                && !is_asked[label as usize]
            {
                colors.push(artwork.fill(label).at(x, y));
                continue;
            }
            here.clone_from(&entered);
            for piece in
                self.pieces[next..].iter_mut().take_while(|piece| (piece.x, piece.y) == (x, y))
            {
                add(&mut here, piece, piece.fall * piece.right);
                piece.slot = Some(slot as u32);
            }
            colors.push(
                here.iter().map(|&(label, share)| artwork.fill(label).at(x, y) * share).sum(),
            );
            let asked = here.iter().filter(|share| is_asked[share.0 as usize]);
            self.shares.extend(asked.map(|&(label, share)| (slot as u32, label, share)));
        }
    }

    /// Cuts the sides at the pixels' borders, and sorts the pieces.
    pub fn cut(&mut self, mesh: &Mesh) {
        watch::check();
        let rows = mesh.limit.y as usize;
        let mut pieces = Vec::with_capacity(self.pieces.len());
        for (index, side) in mesh.sides.iter().enumerate() {
            watch::check();
            let [from, to]: [Point; 2] = side.ends.map(|end| mesh.points[end as usize]);
            raster::cut(from, to, |start, end| {
                let (middle, share) = (0.5 * (start + end), end - start);
                let at = from.lerp(to, middle);
                pieces.push(Piece {
                    x: at.x as i32,
                    y: (at.y as i32).min(rows as i32 - 1),
                    slot: None,
                    side: index as u32,
                    middle: middle as f32,
                    share: share as f32,
                    fall: ((to.y - from.y) * share) as f32,
                    right: (1.0 - (at.x - f64::from(at.x as i32))) as f32,
                });
            });
        }
        let mut starts = vec![0; rows + 1];
        pieces.iter().for_each(|piece| starts[piece.y as usize + 1] += 1);
        (1..=rows).for_each(|y| starts[y] += starts[y - 1]);
        self.pieces.resize(pieces.len(), Piece::default());
        for piece in pieces {
            self.pieces[starts[piece.y as usize]] = piece;
            starts[piece.y as usize] += 1;
        }
        self.pieces
            .chunk_by_mut(|a, b| a.y == b.y)
            .for_each(|row| row.sort_by_key(|piece| piece.x));
    }
}
