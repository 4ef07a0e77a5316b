//! Lays the templates over a line to a fraction of a pixel, and shares out the ink that is left.

use kurbo::Vec2;
use nalgebra::{Matrix2, SMatrix, SVector, Vector2};

use super::line::{Impression, Line};
use super::patch::{Frame, Patch};
use super::template::{Template, View, misfit, through_lens};
use crate::watch;

/// The most steps that an impression takes, and the step in pixels at which it has arrived.
const STEPS: (usize, f64) = (8, 0.02);

/// The farthest that an impression moves from where it was found, in x-heights.
const ROAM: f64 = 0.15;

/// The halo at which half of the ink is nobody's: that of a stem some five lenses away.
const UNOWNED: f32 = 4e-4;

/// The halo of a neighbour at which a pixel is half clear of it: about a stem's width from its ink.
const BESIDE: f32 = 2e-3;

/// The ink of a stray letter, in square x-heights: about half that of an `i`.
const STRAY: f32 = 0.06;

/// How far the edge of a sound impression spreads or shrinks, in x-heights, and the share by which
/// it is darker or paler. A bold face spreads twice as far.
const INKING: (f32, f32) = (0.025, 0.2);

/// The ways in which an impression differs from its template and is still sound: a shift along x
/// and along y, more ink, and the three strains.
const MODES: usize = 6;

/// The templates, with what comparing needs of them.
pub(super) struct Comparer<'a> {
    pub templates: &'a [Template],
    pub x_height: f64,
    modes: Vec<Modes>,
}

/// How a template, seen through the lens, changes in each mode.
struct Modes {
    changes: [Patch; MODES],
    /// The template itself, which is how it changes with darker ink.
    seen: Patch,
    /// The inverse of their products with one another.
    covariance: SMatrix<f64, MODES, MODES>,
}

/// A line with its templates laid over it.
pub(super) struct Overlay {
    /// The ink that they do not account for.
    rest: Patch,
    /// The sum of their halos.
    halos: Patch,
}

impl Modes {
    fn of(template: &Template, x_height: f64) -> Self {
        let seen = through_lens(&template.ink, x_height);
        let ([across, down], middle) = (seen.gradient(), seen.centre());
        let lever = |slope: &Patch, [a, b]: [f64; 2]| {
            let arm = |x: i32, y: i32| {
                a * (f64::from(x) + 0.5 - middle.x) + b * (f64::from(y) + 0.5 - middle.y)
            };
            Patch::from_fn(seen.frame, |x, y| -slope.at(x, y) * arm(x, y) as f32)
        };
        let [wider, taller, sheared] =
            [lever(&across, [1.0, 0.0]), lever(&down, [0.0, 1.0]), lever(&across, [0.0, 1.0])];
        let changes = [across, down, seen.steepness(), wider, taller, sheared];
        let products =
            SMatrix::<f64, MODES, MODES>::from_fn(|i, j| f64::from(changes[i].dot(&changes[j])));
        Self {
            covariance: (products + SMatrix::identity() * 1e-3).try_inverse().unwrap_or_default(),
            changes,
            seen,
        }
    }

    /// The misfit of a difference from the template, apart from what the inking explains.
    fn misfit(&self, mut difference: Patch, template: &Template, x_height: f64) -> f32 {
        let (bolder, darker) = (&self.changes[2], &self.seen);
        let normal = Matrix2::from_fn(|i, j| [bolder, darker][i].dot([bolder, darker][j]));
        let products = Vector2::new(bolder.dot(&difference), darker.dot(&difference));
        let amounts = normal.try_inverse().unwrap_or_default() * products;
        let most = INKING.0 * x_height as f32;
        difference.add(bolder, -amounts.x.clamp(-most, most));
        difference.add(darker, -amounts.y.clamp(-INKING.1, INKING.1));
        misfit(difference.values.into_iter(), template.edge, x_height)
    }
}

impl<'a> Comparer<'a> {
    pub fn new(templates: &'a [Template], x_height: f64) -> Self {
        let modes = templates.iter().map(|template| Modes::of(template, x_height)).collect();
        Self { templates, modes, x_height }
    }

    /// Moves each impression to where it fits best, measures it, and finds the line's strays.
    pub fn settle(&self, line: &mut Line, ink: &Patch) -> Overlay {
        watch::check();
        let mut rest = ink.clone();
        let mut placed: Vec<_> = line.impressions.iter().map(|one| self.placed(one)).collect();
        placed.iter().for_each(|template| rest.add(template, -1.0));
        let found: Vec<_> = line.impressions.iter().map(|one| one.at).collect();
        let mut is_moving = vec![true; placed.len()];
        for _ in 0..STEPS.0 {
            for (k, impression) in line
                .impressions
                .iter_mut()
                .enumerate()
                .filter(|(k, _)| is_moving[*k])
                .collect::<Vec<_>>()
            {
                let away = impression.at + step(&placed[k], &rest) - found[k];
                let at = found[k] + away * (ROAM * self.x_height / away.hypot()).min(1.0);
                is_moving[k] = (at - impression.at).hypot() > STEPS.1;
                impression.at = at;
                rest.add(&placed[k], 1.0);
                placed[k] = self.placed(impression);
                rest.add(&placed[k], -1.0);
            }
        }
        let overlay = self.overlay(line, ink, &placed);
        line.strays = self.strays(ink, &overlay.rest);
        line.impressions.iter_mut().for_each(|impression| self.measure(impression, &overlay));
        overlay
    }

    /// The overlay of a line whose impressions stay where they are.
    pub fn lay(&self, line: &Line) -> Overlay {
        let placed: Vec<_> = line.impressions.iter().map(|one| self.placed(one)).collect();
        self.overlay(line, &line.strip.patch(), &placed)
    }

    fn placed(&self, impression: &Impression) -> Patch {
        let (ink, whole) = (&self.templates[impression.letter.sort].ink, impression.at.round());
        ink.shifted(impression.at, ink.frame.moved(whole.x as i32, whole.y as i32))
    }

    fn overlay(&self, line: &Line, ink: &Patch, placed: &[Patch]) -> Overlay {
        let [mut sum, mut most, mut halos] = [(); 3].map(|()| Patch::new(ink.frame));
        for (impression, placed) in line.impressions.iter().zip(placed) {
            let whole = impression.at.round();
            let halo = self.templates[impression.letter.sort].halo.clone();
            halos.add(&halo.moved(whole.x as i32, whole.y as i32), 1.0);
            sum.add(placed, 1.0);
            most.add(
                &most.framed(placed.frame).zip(placed, |most, own| (own - most).max(0.0)),
                1.0,
            );
        }
        // Where letters overlap, the ink is no darker than it is in one.
        let drawn = sum.zip(&most, |sum, most| sum.min(most.max(1.0)));
        Overlay { rest: drawn.zip(ink, |drawn, ink| ink - drawn), halos }
    }

    /// An impression against its template.
    pub fn view(&self, impression: &Impression, overlay: &Overlay) -> View {
        watch::check();
        let halo = &self.templates[impression.letter.sort].halo;
        let (frame, whole) = (halo.frame, impression.at.round());
        let (x, y) = (whole.x as i32, whole.y as i32);
        let all = overlay.halos.framed(frame.moved(x, y)).moved(-x, -y);
        let clear = all.clone().zip(halo, |all, own| BESIDE / (BESIDE + (all - own).max(0.0)));
        let share = all.zip(halo, |all, own| own / (all.max(own) + UNOWNED));
        View {
            rest: overlay
                .rest
                .shifted(-impression.at, frame)
                .zip(&share, |rest, share| rest * share),
            share,
            clear,
        }
    }

    fn measure(&self, impression: &mut Impression, overlay: &Overlay) {
        let (template, modes) =
            (&self.templates[impression.letter.sort], &self.modes[impression.letter.sort]);
        if template.ink.values.is_empty() {
            impression.misfit = f32::INFINITY;
            return;
        }
        let rest = through_lens(&self.view(impression, overlay).rest, self.x_height);
        let products = SVector::<f64, MODES>::from_fn(|i, _| modes.changes[i].dot(&rest).into());
        let amounts = modes.covariance * products;
        impression.strain = [3, 4, 5].map(|i| (amounts[i], modes.covariance[(i, i)].recip()));
        impression.misfit = modes.misfit(rest, template, self.x_height);
    }

    /// The misfit of a picture on any template, where it lies best.
    pub fn distance(&self, picture: &Patch, sort: usize) -> f32 {
        let template = &self.templates[sort];
        let (own, other) = (picture.bounds(0.5).unwrap_or_default(), template.bounds);
        let offs = [
            own.top - other.top,
            own.bottom - other.bottom,
            own.width() as i32 - other.width() as i32,
        ];
        if template.ink.values.is_empty()
            || offs.iter().any(|off| f64::from(off.abs()) > ROAM * self.x_height)
        {
            return f32::INFINITY;
        }
        let (mut at, mut rest) = (picture.centre() - template.ink.centre(), Patch::default());
        for _ in 0..3 {
            rest = picture
                .shifted(-at, template.ink.frame)
                .zip(&template.ink, |own, other| own - other);
            at += step(&template.ink, &rest);
        }
        self.modes[sort].misfit(through_lens(&rest, self.x_height), template, self.x_height)
    }

    /// The x of each stretch of the small letters' height that has much ink where no template has.
    fn strays(&self, ink: &Patch, rest: &Patch) -> Vec<f64> {
        let body = Frame { top: -self.x_height as i32, bottom: 0, ..ink.frame };
        let is_stray = |x: i32, y: i32| rest.at(x, y) > 0.5 && ink.at(x, y) - rest.at(x, y) < 0.1;
        let columns: Vec<_> = (body.left..body.right)
            .map(|x| (x, (body.top..0).filter(|&y| is_stray(x, y)).count()))
            .collect();
        let marks = columns.split(|column| column.1 == 0);
        let area = |mark: &[(i32, usize)]| mark.iter().map(|column| column.1).sum::<usize>() as f32;
        let letters = marks.filter(|mark| area(mark) > STRAY * self.x_height.powi(2) as f32);
        letters.map(|mark| mark[mark.len() / 2].0.into()).collect()
    }
}

/// The step of Gauss and Newton that moves a placed template towards the ink that is left.
fn step(placed: &Patch, rest: &Patch) -> Vec2 {
    let slopes = placed.gradient();
    let normal = Matrix2::from_fn(|i, j| slopes[i].dot(&slopes[j])) + Matrix2::identity() * 0.01;
    let pull = Vector2::from_fn(|i, _| -slopes[i].dot(rest));
    // Central differences understate a sharp edge's slope, so a whole step would overshoot.
    let step =
        (normal.try_inverse().unwrap_or_default() * pull * 0.9).map(|by| by.clamp(-1.0, 1.0));
    Vec2::new(step.x.into(), step.y.into())
}
