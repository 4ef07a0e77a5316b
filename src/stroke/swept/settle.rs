//! Moves the fitted strokes of a mark, and its pen's radius, until they draw its edge.

use kurbo::{ParamCurve, ParamCurveArclen, ParamCurveDeriv, Point, Vec2};
use rayon::prelude::*;

use super::misfit::{self, Contact};
use super::revise::Scene;
use super::{Swept, flat};
use crate::contour::Contour;
use crate::fit::joint::{Fitting, Tolerance};
use crate::fit::{Sketch, Spline};
use crate::numeric::geometry::{foot, hull};
use crate::stroke::arm::unit;
use crate::stroke::gauge::Gauge;
use crate::stroke::sampled::{DOT_LENGTH, Drafted, Stroke};

/// An end that has settled farther from its host than the tolerance is left there, for moving it
/// would tilt what shows of its stroke. For this, the tolerance is kept within these pixels.
const JOINT: [f64; 2] = [0.2, 0.7];

/// For each edge, the two least residuals that different strokes leave, and the stroke of the least.
struct Nearest(Vec<([f64; 2], usize)>);

impl Nearest {
    fn new(contacts: &[Vec<Contact>], edges: usize) -> Self {
        let mut nearest = vec![([f64::INFINITY; 2], usize::MAX); edges];
        for (stroke, contacts) in contacts.iter().enumerate() {
            for near in contacts.chunk_by(|a, b| a.edge == b.edge) {
                let own = near.iter().map(|contact| contact.residual).fold(f64::INFINITY, f64::min);
                let ([least, next], owner) = &mut nearest[near[0].edge];
                *next = next.min(own.max(*least));
                if own < *least {
                    (*least, *owner) = (own, stroke);
                }
            }
        }
        Self(nearest)
    }

    /// The residual at an edge without one stroke.
    fn without(&self, stroke: usize, edge: usize) -> f64 {
        self.0[edge].0[usize::from(self.0[edge].1 == stroke)]
    }
}

/// The strokes of a mark while they are settled.
pub(super) struct Settling {
    pub mark: Swept,
    splines: Vec<Spline>,
    /// The edges near each spline.
    contacts: Vec<Vec<Contact>>,
}

impl Settling {
    /// Fits the strokes to their samples, and settles them once.
    pub fn new(mark: Swept) -> Self {
        let fit = |stroke: &Stroke| {
            let Sketch { mut fitting, settings, .. } = stroke.fit(&mark.settings);
            // The edge only draws a stroke that is near it already.
            Tolerance::of(&settings).hold(&mut fitting);
            let mut spline = fitting.spline;
            let is_dot = stroke.length() <= DOT_LENGTH;
            spline.nodes.iter_mut().for_each(|node| node.pinned = is_dot);
            let contacts = misfit::contacts(&spline, &mark.rim, mark.nib);
            (spline, contacts)
        };
        let (splines, contacts) = mark.strokes.par_iter().map(fit).unzip();
        let mut this = Self { mark, splines, contacts };
        this.settle(false);
        this.prune();
        this
    }

    /// Settles each spline among the others, as they were.
    fn settle(&mut self, revises: bool) {
        let Swept { rim, nib, settings, .. } = &self.mark;
        let nearest = Nearest::new(&self.contacts, rim.edges.len());
        let strokes = self.splines.par_iter_mut().zip(&mut self.contacts).enumerate();
        strokes.for_each(|(stroke, (spline, contacts))| {
            let others = |edge| nearest.without(stroke, edge);
            let scene = Scene { rim, nib: *nib, settings, others };
            if spline.nodes.iter().any(|node| !node.pinned) {
                scene.settle(spline, contacts);
                if revises {
                    scene.revise(spline, contacts);
                }
            }
        });
    }

    /// Drops the strokes that gain less on the edge than they cost, the least useful first.
    fn prune(&mut self) {
        /// The cost of a stroke, in the units of the fit: a line, and a lift of the pen.
        const COST: f64 = 4.0;
        let Swept { rim, nib, settings, strokes } = &mut self.mark;
        let mut taken = vec![false; rim.edges.len()];
        let nearest = Nearest::new(&self.contacts, rim.edges.len());
        let gain = |stroke: usize| {
            let drawn = misfit::drawn(&self.contacts[stroke], (rim, *nib), |edge| {
                nearest.without(stroke, edge)
            });
            (-drawn.map(|(_, error)| error).sum::<f64>(), stroke)
        };
        let mut idle: Vec<_> =
            (0..strokes.len()).map(gain).filter(|gain| gain.0 < COST * settings.unit).collect();
        idle.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_kept = vec![true; strokes.len()];
        for (_, stroke) in idle.into_iter().take(strokes.len() - 1) {
            // Two strokes that draw the same edge each seem idle.
            let edges = self.contacts[stroke].iter().map(|contact| contact.edge);
            if !edges.clone().any(|edge| taken[edge]) {
                edges.for_each(|edge| taken[edge] = true);
                is_kept[stroke] = false;
            }
        }
        let places: Vec<usize> = is_kept
            .iter()
            .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
            .collect();
        for host in strokes.iter_mut().flat_map(|stroke| &mut stroke.hosts) {
            *host = host.filter(|&host| is_kept[host]).map(|host| places[host]);
        }
        retain(strokes, &is_kept);
        retain(&mut self.splines, &is_kept);
        retain(&mut self.contacts, &is_kept);
    }

    /// The radius that suits the edge best.
    pub fn radius(&self) -> f64 {
        let Swept { rim, nib, .. } = &self.mark;
        let nearest = Nearest::new(&self.contacts, rim.edges.len());
        let edges = rim.edges.iter().zip(&nearest.0).filter(|(edge, _)| edge.is_clear);
        let step = |change: f64, _| {
            let (mut sum, mut total) = (0.0, f64::MIN_POSITIVE);
            for (edge, ([residual, _], _)) in edges.clone().filter(|near| near.1.0[0].is_finite()) {
                let weight = edge.weight * misfit::loss(residual - change, *nib).1;
                (sum, total) = (sum + weight * residual, total + weight);
            }
            sum / total
        };
        nib.radius + (0..3).fold(0.0, step)
    }

    /// The strokes as a pen of this `radius` draws them best.
    pub fn finish(mut self, radius: f64, gauge: &Gauge) -> Vec<Drafted> {
        let change = radius - std::mem::replace(&mut self.mark.nib.radius, radius);
        self.contacts.iter_mut().flatten().for_each(|contact| contact.residual -= change);
        self.settle(true);
        let Swept { rim, nib, settings, strokes } = &self.mark;
        let nearest = Nearest::new(&self.contacts, rim.edges.len());
        let reach = settings.precision.tolerance.clamp(JOINT[0], JOINT[1]);
        let drafted = |(stroke, spline): (usize, &Spline)| {
            let others = |edge| nearest.without(stroke, edge);
            let drawn: Vec<_> =
                misfit::drawn(&self.contacts[stroke], (rim, *nib), others).collect();
            // An end that shows beyond its host is not to be drawn back on to it.
            let is_hidden = |side: usize| {
                let end = (side * (spline.count() - 1), side as f64);
                let cap = drawn.iter().filter(|(contact, _)| (contact.segment, contact.t) == end);
                -cap.map(|(_, error)| error).sum::<f64>() < settings.unit
            };
            let host = |side: usize| {
                let end = spline.nodes[side * (spline.nodes.len() - 1)].at;
                let is_near = |&host: &usize| {
                    self.splines[host].segments().any(|segment| {
                        hull(&segment.to_cubic()).inflate(reach, reach).contains(end)
                            && foot(&segment, end).distance(end) < reach
                    })
                };
                strokes[stroke].hosts[side].filter(|_| is_hidden(side)).filter(is_near)
            };
            let (hosts, mut spline) = ([0, 1].map(host), spline.clone());
            if !spline.closed && !spline.nodes[0].pinned {
                let free = [0, 1].into_iter().filter(|&side| hosts[side].is_none());
                free.for_each(|side| flat::square_off(&mut spline, side, radius, gauge));
            }
            let clear = drawn
                .iter()
                .map(|drawn| drawn.0)
                .filter(|contact| rim.edges[contact.edge].is_clear);
            let fitting =
                measured(spline, clear.map(|contact| (contact, rim.edges[contact.edge].at)));
            let settings = settings.for_samples(fitting.contour.samples.len());
            Drafted {
                sketch: Sketch { fitting, settings, candidates: 0 },
                width: 2.0 * radius,
                hosts,
            }
        };
        self.splines.iter().enumerate().map(drafted).collect()
    }
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}

/// A spline with a sample for each pixel of its length, which is as far off it as the edges are that
/// it draws there. Each edge is given with its contact.
fn measured(mut spline: Spline, edges: impl Iterator<Item = (Contact, Point)>) -> Fitting {
    let mut places = Vec::new();
    for k in 0..spline.count() {
        let curve = spline.curve(k);
        let count = curve.arclen(0.1).ceil().max(1.0);
        spline.nodes[k].first = places.len() as isize;
        let ts = (0..count as usize).map(|step| step as f64 / count);
        places.extend(ts.map(|t| (curve.eval(t), unit(curve.deriv().eval(t).to_vec2()).turn_90())));
    }
    let (inner, last) = (places.len(), spline.count());
    if !spline.closed {
        places.push((spline.nodes[last].at, Vec2::ZERO));
        spline.nodes[last].first = places.len() as isize;
        (spline.nodes[0].pinned, spline.nodes[last].pinned) = (true, true);
    }
    let mut offsets = vec![(0.0, f64::MIN_POSITIVE); places.len()];
    for (Contact { segment, t, residual, .. }, edge) in edges {
        let samples = spline.samples(segment, inner);
        let index = (samples.start as usize + (t * samples.len() as f64) as usize).min(inner - 1);
        let ((at, across), (sum, count)) = (places[index], &mut offsets[index]);
        (*sum, *count) = (*sum + residual * across.dot(unit(edge - at)), *count + 1.0);
    }
    let points =
        places.iter().zip(offsets).map(|(&(at, across), (sum, count))| at + across * (sum / count));
    let contour = Contour::new(points, spline.closed);
    Fitting::projected(spline, contour)
}
