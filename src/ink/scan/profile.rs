//! Measures the darkness of the main ink, the blur and the noise, from profiles across strokes.
//!
//! Each profile is modelled as a bar with its own two sides, blurred by a Gaussian and by the
//! pixel's box. Darkness and blur are shared, so a stroke too thin to reach full darkness does not
//! bias either. Gauss–Newton solves for them with each profile's sides eliminated.

use nalgebra::{Matrix2, Matrix3, Matrix4, Vector2, Vector3, Vector4};

use super::gauge::{ScanGauge, Transect};
use super::ragged::raggedness;
use crate::image::{Bits, Plane, SMOOTHING_VARIANCE, quantile, sample};
use crate::numeric::gaussian::blurred_step;

/// Profiles that are fitted: enough for the darkness to 0.3% and the blur to 3% at usual noise.
const PROFILES: usize = 160;

/// The fit starts near its end, and has settled after this many steps.
const STEPS: usize = 6;

/// Keeps a side that no sample sees, and a blur that no sample tells, where they are. A pixel on
/// a sharp edge weighs one.
const DAMPING: f32 = 0.02;

/// Blur in pixels under which an edge cannot be told from an exact one.
const LEAST_BLUR: f32 = 0.25;

/// Blur in pixels past which a slope is shading and no edge.
const MOST_BLUR: f32 = 12.0;

/// The ink is at most this many times as dark as its strokes' crests, for strokes of two blurs' width
/// reach 0.7 of it; and the second if it is pale.
const DARKEST: (f32, f32) = (1.4, 1.15);

/// Under this darkness an ink is pale, and its thin strokes are taken at about the depth that they show.
const PALE: f32 = 0.35;

/// Ink is broad where it keeps this share of its depth to both sides, over more than the blur.
const BROAD: f32 = 0.85;

/// Ragged edges scatter the pixels too, by over a third as much. More than that is the letter's shape.
const MOST_RAGGED: f32 = 3.0;

/// What the edges of the main ink have in common.
pub(super) struct Edges {
    /// The share of the paper's light that the ink takes.
    pub darkness: f32,
    /// The levels by which the ink is darker than paper of the usual brightness.
    pub contrast: f32,
    /// Standard deviation of the Gaussian, in pixels.
    pub blur: f32,
    /// Scatter of pixels about the model, as a share of the ink.
    pub noise: f32,
    /// Whether edges step from paper to ink, as in a 1-bit image that was saved as JPEG.
    pub aliased: bool,
}

struct Profile {
    /// Distance along the edge's normal in pixels, and darkness.
    samples: Vec<(f32, f32)>,
    sides: Vector2<f32>,
    blur: f32,
    paper: f32,
}

impl Edges {
    /// `depth` is how much darker than `ground` the smoothed image is, in levels.
    pub fn measure(
        grey: &Plane,
        ground: &Plane,
        depth: &Plane,
        ink: &Bits,
        gauge: &ScanGauge,
    ) -> Self {
        let is_inked = |line: &&Transect| {
            let (x, y) = line.place(line.foot as isize, 0);
            ink.get(x as i32, y as i32)
        };
        let entries: Vec<&Transect> = gauge.entries.iter().filter(is_inked).collect();
        let some = |most: usize| sample(entries.len(), most).map(|i| entries[i]);
        let darkness =
            |line: &Transect| line.read(depth, line.foot) / line.read(ground, line.foot).max(1.0);
        let top = quantile(some(2 * PROFILES).map(darkness), 0.8).unwrap_or(1.0).max(0.01);
        let main = |most: usize| {
            some(most).filter(|line| (0.7 * top..1.25 * top).contains(&darkness(line)))
        };
        let mut profiles: Vec<Profile> = main(3 * PROFILES)
            .filter_map(|line| Profile::along(line, [grey, ground, depth], top))
            .collect();
        let paper = quantile(profiles.iter().map(|profile| profile.paper), 0.5)
            .unwrap_or(ground.extremes().1.into())
            .max(1.0);
        let (darkness, blur, scatter) = fit(&mut profiles, top).unwrap_or((top, 0.0, 0.0));
        let contrast = darkness * paper;
        // An error in level moves an edge by that error over the edge's slope.
        let slope = (1.0 + std::f32::consts::TAU * blur * blur).sqrt().recip();
        let grain = scatter.max(gauge.noise / contrast);
        let ragged = raggedness(depth, main(2 * PROFILES));
        let noise = (ragged * slope).min(MOST_RAGGED * grain).max(grain);
        let levels = profiles.iter().flat_map(|profile| &profile.samples);
        let mixed = levels.filter(|sample| (0.2..0.8).contains(&(sample.1 / darkness))).count();
        // An anti-aliased edge has a pixel between those levels six times in ten.
        let aliased = profiles.len() >= 16 && 25 * mixed < profiles.len();
        let blur = if blur < LEAST_BLUR { 0.0 } else { blur };
        Self { darkness, contrast, blur, noise, aliased }
    }
}

impl Profile {
    /// `None` if the line meets the edge too obliquely, or there is no paper before it.
    fn along(line: &Transect, [grey, ground, depth]: [&Plane; 3], top: f32) -> Option<Self> {
        let is_dark = |i: &usize| line.read(depth, *i) > 0.45 * top * line.read(ground, *i);
        let start = (0..=line.foot).rev().take_while(is_dark).last()?;
        let length = if line.upright { grey.height } else { grey.width };
        let end =
            (start..length).take(256).find(|i| !is_dark(i)).unwrap_or(length.min(start + 256));
        let (along, across) = line.slope(depth, start);
        let (steepness, paper) = (along.hypot(across), line.read(ground, start));
        let cosine = along / steepness;
        // The steepest slope of a blurred step is its height over σ√(2π).
        let whole_blur = line.read(depth, line.foot) / (steepness * std::f32::consts::TAU.sqrt());
        let blur = (whole_blur.powi(2) - SMOOTHING_VARIANCE - 0.25).max(0.1).sqrt();
        if along <= across.abs() || blur > MOST_BLUR {
            return None;
        }
        let reach = ((2.5 * blur + 1.5) / cosine).ceil() as usize;
        // A third of the way to the next stroke is still this one's.
        let room = |places: &mut dyn Iterator<Item = usize>| {
            let clear = places.take(3 * reach).take_while(|i| !is_dark(i)).count();
            if clear < 3 * reach { clear / 3 } else { reach }
        };
        let (before, after) = (room(&mut (0..start).rev()), room(&mut (end..length)));
        let (far_along, far_across) = line.slope(depth, end);
        let parallel = (-far_along / far_along.hypot(far_across) - cosine).abs() < 0.08;
        // A line that runs along a thin stroke stays in it, and never meets the ink's full darkness.
        let is_broad = |i: usize| {
            let [own, left, right] =
                [0, -1, 1].map(|side| line.at(depth, i as isize, side * (blur + 1.5) as isize));
            top < PALE || left.min(right) > BROAD * own
        };
        let last = match end - start {
            length if length >= 3 * reach => Some(start + 2 * reach).filter(|&i| is_broad(i))?,
            _ if parallel => end + after,
            length if length >= 2 * reach && is_broad(start + length / 2) => start + length / 2,
            _ => return None,
        };
        let distance = |i: usize| (i as f32 - start as f32) * cosine;
        let darkness = |i: usize| 1.0 - line.read(grey, i) / line.read(ground, i).max(1.0);
        let samples: Vec<_> =
            (start - before..last).map(|i| (distance(i) + 0.5 * cosine, darkness(i))).collect();
        let sides = Vector2::new(0.0, distance(end));
        (before >= 2 && samples.len() > 3).then_some(Self { samples, sides, blur, paper })
    }

    /// The normal equations in darkness, blur and the two sides, and the variance of the residuals.
    fn linearize(&self, darkness: f32, blur: f32) -> (Matrix4<f32>, Vector4<f32>, f32) {
        let (mut normal, mut gradient, mut squares) = (Matrix4::zeros(), Vector4::zeros(), 0.0);
        for &(at, seen) in &self.samples {
            let [near, far] = [0, 1].map(|side| blurred_step(at - self.sides[side], blur));
            let cover = near.0 - far.0;
            let row = Vector4::new(cover / darkness, near.2 - far.2, -near.1, far.1) * darkness;
            let residual = seen - darkness * cover;
            normal += row * row.transpose();
            gradient += row * residual;
            squares += residual * residual;
        }
        (normal, gradient, squares / self.samples.len() as f32)
    }
}

/// The variance that is left when a profile has its own darkness too, as a pen's varies.
fn scatter(profile: &Profile, darkness: f32, blur: f32) -> f32 {
    let (normal, gradient, variance) = profile.linearize(darkness, blur);
    let (normal, gradient) = (normal.remove_row(1).remove_column(1), gradient.remove_row(1));
    let damping =
        Matrix3::from_diagonal(&Vector3::new(1.0, darkness * darkness, darkness * darkness));
    let inverse = (normal + damping * DAMPING).try_inverse().unwrap_or_default();
    let count = profile.samples.len() as f32;
    (variance * count - gradient.dot(&(inverse * gradient))).max(0.0)
        / (count - (inverse * normal).trace())
}

/// The darkness, the blur, and the scatter as a share of the darkness. `top` is a first darkness.
fn fit(profiles: &mut [Profile], top: f32) -> Option<(f32, f32, f32)> {
    let mut blur = quantile(profiles.iter().map(|profile| profile.blur), 0.5)?;
    let mut darkness = top;
    let peak =
        |profile: &Profile| profile.samples.iter().fold(0.0, |peak, sample| sample.1.max(peak));
    // Thin strokes alone cannot tell darkness from width, so stay near what has been seen.
    let darkest = (if top < PALE { DARKEST.1 } else { DARKEST.0 }
        * quantile(profiles.iter().map(peak), 0.8)?)
    .clamp(top, 1.0);
    let damping = Matrix2::identity() * (DAMPING * top * top);
    for step in 0..STEPS {
        let systems: Vec<_> = profiles.iter().map(|p| p.linearize(darkness, blur)).collect();
        let variance = quantile(systems.iter().map(|system| system.2), 0.5)?;
        let (mut normal, mut gradient) = (damping, Vector2::zeros());
        let mut eliminated = Vec::with_capacity(systems.len());
        for (matrix, vector, own_variance) in &systems {
            let block = |row, column| matrix.fixed_view::<2, 2>(row, column).into_owned();
            let inverse = (block(2, 2) + damping).try_inverse()?;
            let (own_step, coupling) = (inverse * vector.fixed_rows::<2>(2), inverse * block(2, 0));
            // Junctions and other inks fit badly, and must not pull.
            let weight = 1.0 / (1.0 + (own_variance / (4.0 * variance + 1e-6)).powi(2));
            normal += (block(0, 0) - block(0, 2) * coupling) * weight;
            gradient += (vector.fixed_rows::<2>(0) - block(0, 2) * own_step) * weight;
            eliminated.push((own_step, coupling));
        }
        // The sides are only known to a pixel at first, so they move alone.
        let wanted = if step == 0 { Vector2::zeros() } else { normal.try_inverse()? * gradient };
        let next = Vector2::new(
            (darkness + wanted.x).clamp(0.8 * top, darkest),
            (blur + wanted.y).clamp(0.5 * blur, 1.5 * blur).clamp(0.05, MOST_BLUR),
        );
        let moved = next - Vector2::new(darkness, blur);
        (darkness, blur) = (next.x, next.y);
        for (profile, (own_step, coupling)) in profiles.iter_mut().zip(eliminated) {
            let most = 0.5 + blur;
            profile.sides += (own_step - coupling * moved).map(|by| by.clamp(-most, most));
        }
    }
    // The median of variances from about ten samples is 7% under their mean.
    let variances = profiles.iter().map(|profile| scatter(profile, darkness, blur));
    let scatter = (quantile(variances, 0.5)? / 0.93).sqrt() / darkness;
    (blur.is_finite() && scatter.is_finite()).then_some((darkness, blur, scatter))
}
