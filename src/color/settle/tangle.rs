//! Keeps the sides of a mesh from passing through each other.

use kurbo::Point;

use super::draw::Piece;
use super::mesh::Mesh;

/// Puts back where they were `before` the ends of the sides that have come to cross. `pieces` are those of
/// the mesh as it now is.
pub(super) fn undo(mesh: &mut Mesh, before: &[Point], pieces: &[Piece]) {
    let mut tangled = Vec::new();
    for same in pieces.chunk_by(|a, b| (a.x, a.y) == (b.x, b.y)) {
        for (a, b) in (1..same.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let ends = [a, b].map(|k| mesh.sides[same[k].side as usize].ends);
            let are_apart = !ends[0].iter().any(|end| ends[1].contains(end));
            if are_apart && cross(ends, &mesh.points) && !cross(ends, before) {
                tangled.extend(ends.into_iter().flatten());
            }
        }
    }
    tangled.iter().for_each(|&point| mesh.points[point as usize] = before[point as usize]);
}

fn cross(ends: [[u32; 2]; 2], points: &[Point]) -> bool {
    let [one, other] = ends.map(|side| side.map(|end| points[end as usize]));
    let parts =
        |[a, b]: [Point; 2], [c, d]: [Point; 2]| (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0;
    parts(one, other) && parts(other, one)
}
