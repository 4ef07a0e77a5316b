//! Draws the borders, compares the drawing with the pixels, and moves borders and colours by the difference.
//!
//! Samples along a row are exact on a plain edge. They are not where a line is thin, a wedge ends or three
//! areas meet, and the colour of a thin part shows in none of its pixels alone. All of those are
//! settled here at once, by the one model.

mod band;
mod colors;
mod draw;
mod mesh;
mod step;
mod tangle;

use self::band::Band;
use self::colors::Colors;
use self::draw::Drawn;
use self::mesh::Mesh;
use self::step::Pull;
use super::label::Artwork;
use super::label::revise::Misses;
use super::region::{Borders, Map, Network, OUTSIDE};
use super::source::tint::Tint;
use crate::watch;

/// Pixels beyond those beside a border that are compared, in a sharp image and in a blurred or noisy one.
const RADIUS: (usize, usize) = (2, 3);

/// The weight of colour differences after JPEG, which keeps them more coarsely.
const NOISY_CHROMA: f32 = 0.5;

/// The share of a step that is taken where blur makes the two sides of a thin part pull together.
const BLURRED_STEP: f32 = 0.7;

/// Squared standard deviations up to which a pixel's error is not reported.
const SLIGHT: f32 = 4.0;

/// Takes so many `steps` with the borders, and with the colours that no inside shows for certain. Gives what
/// the drawing then misses.
pub(super) fn settle(
    artwork: &mut Artwork,
    map: &Map,
    network: &Network,
    borders: &mut Borders,
    steps: usize,
) -> Misses {
    let all = network.frontiers.iter().zip(&borders.measured);
    let fixed: Vec<bool> =
        all.map(|(frontier, measured)| frontier.is_frame() || measured.is_vague()).collect();
    let is_soft =
        !artwork.source.is_clean() || borders.measured.iter().any(|measured| measured.blur > 0.0);
    let beside = network.pixels(map, |frontier| !fixed[frontier]);
    let mut band = Band::new(artwork, &beside, if is_soft { RADIUS.1 } else { RADIUS.0 });
    if band.pixels.is_empty() {
        return Misses::new();
    }
    let chroma = if artwork.source.is_clean() { 1.0 } else { NOISY_CHROMA };
    let weights = Tint::new(1.0, chroma, chroma, 1.0) / artwork.source.ringing().powi(2);
    let colors = Colors::new(artwork, &band);
    let (mut drawn, mut lacks) = (Drawn::default(), Vec::new());
    for step in 0..=steps {
        let mut mesh = Mesh::new(map, network, borders, &fixed);
        drawn.draw(artwork, &band, &mesh, &colors.is_free, &mut lacks);
        if step == 0 && is_soft {
            band.measure_blur(&lacks);
        }
        band.blur(&mut lacks);
        lacks.iter_mut().zip(&band.seen).for_each(|(color, seen)| *color = seen - *color);
        if step == steps {
            break;
        }
        // Blurring again takes each difference back to where it may have come from.
        band.blur(&mut lacks);
        let (pulls, before) =
            (pulls(artwork, &band, &mesh, &drawn, &lacks, weights), mesh.points.clone());
        step::take(&mut mesh, &pulls);
        drawn.cut(&mesh);
        tangle::undo(&mut mesh, &before, &drawn.pieces);
        mesh.store(borders);
        if step > 0 {
            colors.step(artwork, &drawn, &lacks);
        }
    }
    let source = &artwork.source;
    let error = |(&(x, y), off): (&(i32, i32), &Tint)| {
        (source.index(x, y), off.component_mul(&source.weights(x, y)).norm_squared())
    };
    band.pixels.iter().zip(&lacks).map(error).filter(|miss| miss.1 > SLIGHT).collect()
}

/// The pull on each side of a drawing, by what it `lacks` in each pixel.
fn pulls(
    artwork: &Artwork,
    band: &Band,
    mesh: &Mesh,
    drawn: &Drawn,
    lacks: &[Tint],
    weights: Tint,
) -> Vec<Pull> {
    watch::check();
    let lengths: Vec<f32> =
        mesh.sides.iter().map(|side| mesh.along(side).length() as f32).collect();
    // Blur spreads an edge's movement over more pixels, each of which changes less.
    let kept = band.blur.map(|variance| 1.0 / (1.0 + 4.0 * std::f32::consts::PI * variance).sqrt());
    let kept = kept.map(|kept| (kept / BLURRED_STEP).min(1.0));
    let mut pulls = vec![Pull::default(); mesh.sides.len()];
    for same in drawn.pieces.chunk_by(|a, b| a.slot == b.slot) {
        watch::check();
        let Some(slot) = same[0].slot else { continue };
        let (x, y) = band.pixels[slot as usize];
        let all: f32 = same.iter().map(|piece| piece.share * lengths[piece.side as usize]).sum();
        for piece in same {
            let (side, pull) = (&mesh.sides[piece.side as usize], &mut pulls[piece.side as usize]);
            if side.labels.contains(&OUTSIDE) {
                continue;
            }
            let contrast =
                artwork.fill(side.labels[0]).at(x, y) - artwork.fill(side.labels[1]).at(x, y);
            let weighted = contrast.component_mul(&weights);
            pull.contrast = weighted.dot(&contrast.component_mul(&kept));
            let force = weighted.dot(&lacks[slot as usize]);
            let stiffness =
                pull.contrast * if band.blur.x > 0.0 { all.max(1.0) } else { all.max(0.5) };
            for (end, share) in [1.0 - piece.middle, piece.middle].into_iter().enumerate() {
                let length = share * piece.share * lengths[piece.side as usize];
                pull.force[end] += length * force;
                pull.stiffness[end] += length * stiffness;
            }
        }
    }
    pulls
}
