//! The normal equations of a whole spline, with its priors, and the step that they call for.

use kurbo::Point;

use super::effort::Effort;
use super::equations::Equations;
use super::handles;
use super::unknowns::{FIXED, Unknowns};
use crate::fit::spline::{Kind, Node, Spline};
use crate::numeric::banded::Banded;

/// The share of its shorter chord by which a node may move in one step.
const ROOM: f64 = 0.3;

/// The normal equations at one set of parameters.
#[derive(Clone, Default)]
pub(super) struct Linearized {
    pub matrix: Banded,
    pub gradient: Vec<f64>,
    pub objective: f64,
}

pub(super) struct Problem<'a> {
    effort: &'a Effort,
    /// Whether handles are kept within a designer's bounds.
    guarded: bool,
    unknowns: Unknowns,
    /// Where each node is anchored, and the weight with which the segment after it holds a smooth one.
    anchors: Vec<(Point, f64)>,
}

impl<'a> Problem<'a> {
    pub fn new(effort: &'a Effort, guarded: bool) -> Self {
        Self { effort, guarded, unknowns: Unknowns::default(), anchors: Vec::new() }
    }

    /// Takes up a spline, which is settled first, and makes `room` for its equations.
    pub fn pose(&mut self, spline: &mut Spline, room: &mut Linearized) {
        settle(spline, self.guarded);
        self.unknowns.number(spline);
        room.matrix.reshape(self.unknowns.count, |first| self.unknowns.envelope(spline, first));
        room.gradient.resize(self.unknowns.count, 0.0);
    }

    /// Anchors the nodes where they are. One may slide the farther, the longer its segments are.
    pub fn anchor(&mut self, spline: &Spline) {
        let Effort { anchor, costs, .. } = self.effort;
        let weight = |k: usize| anchor / (0.5 + costs.slide * spline.chord(k).length()).powi(2);
        self.anchors.clear();
        self.anchors.extend(spline.nodes.iter().enumerate().map(|(k, node)| (node.at, weight(k))));
    }

    /// Adds the priors to the equations that `measure` writes for each segment, and sums them in the
    /// unknowns.
    pub fn assemble(
        &self,
        spline: &Spline,
        into: &mut Linearized,
        measure: &mut dyn FnMut(usize, &mut Equations),
    ) {
        into.matrix.clear();
        into.gradient.fill(0.0);
        into.objective = 0.0;
        let mut equations = Equations::default();
        for k in 0..spline.count() {
            measure(k, &mut equations);
            self.add_priors(spline, k, &mut equations);
            into.objective += equations.error;
            self.unknowns.add(spline, k, &equations, (&mut into.matrix, &mut into.gradient));
        }
    }

    fn add_priors(&self, spline: &Spline, k: usize, equations: &mut Equations) {
        let (effort, next) = (self.effort, spline.after(k));
        let (start, end, chord) = (&spline.nodes[k], &spline.nodes[next], spline.chord(k));
        let mut pull = |parameter: usize, residual: f64, weight: f64| {
            equations.matrix[parameter][parameter] += weight;
            equations.gradient[parameter] += weight * residual;
            equations.error += weight * residual * residual;
        };
        let weights = [self.anchors[k].1, effort.anchor * effort.costs.corner_anchor];
        for (parameter, index, node) in [(0, k, start), (6, next, end)] {
            let (moved, weight) =
                (node.at - self.anchors[index].0, weights[usize::from(node.corner)]);
            pull(parameter, moved.x, weight);
            pull(parameter + 1, moved.y, weight);
        }
        if start.kind != Kind::Cubic {
            return;
        }
        let bend = handles::Bend::new(chord, [start.tangents[1], end.tangents[0]]);
        let lengths = [start.handles[1], end.handles[0]];
        if effort.stiffness > 0.0 {
            let (natural, weight) = (bend.natural(), effort.stiffness / chord.hypot2().max(0.01));
            pull(3, lengths[0] - natural[0], weight);
            pull(4, lengths[1] - natural[1], weight);
            // A tangent that no sample speaks for keeps its direction.
            pull(2, 0.0, effort.anchor);
            pull(5, 0.0, effort.anchor);
        }
        // A handle at its bound sits the step out, or the others would count on its moving.
        let slopes = [equations.gradient[3], equations.gradient[4]];
        let stopped = match self.guarded {
            true => bend.stopped(lengths, slopes),
            false => [0, 1].map(|side| lengths[side] == 0.0 && slopes[side] > 0.0),
        };
        for (parameter, stopped) in [3, 4].into_iter().zip(stopped) {
            equations.matrix[parameter][parameter] *= if stopped { 1e12 } else { 1.0 };
        }
    }

    /// Cuts a step short at the nodes that it would take too near their neighbours.
    fn shorten(&self, spline: &Spline, step: &mut [f64]) {
        for k in 0..spline.count() {
            let most = ROOM * ROOM * spline.chord(k).hypot2();
            for index in [k, spline.after(k)] {
                let position = self.unknowns.slots[index].position;
                let square = |unknown: usize| step.get(unknown).map_or(0.0, |by| by * by);
                let squared = square(position[0]) + square(position[1]);
                if squared > most {
                    let free = position.into_iter().filter(|&unknown| unknown != FIXED);
                    free.for_each(|unknown| step[unknown] *= (most / squared).sqrt());
                }
            }
        }
    }

    /// Takes a step downhill.
    pub fn apply(&self, spline: &mut Spline, step: &mut [f64]) {
        if self.guarded {
            self.shorten(spline, step);
        }
        let change = |unknown: usize| -step.get(unknown).unwrap_or(&0.0);
        for (node, slots) in spline.nodes.iter_mut().zip(&self.unknowns.slots) {
            let Node { at, tangents, handles, .. } = node;
            at.x += change(slots.position[0]);
            at.y += change(slots.position[1]);
            for side in 0..2 {
                handles[side] += change(slots.handles[side]);
                if slots.angles[side] != FIXED {
                    let turned =
                        tangents[side] + tangents[side].turn_90() * change(slots.angles[side]);
                    tangents[side] = turned / turned.length();
                }
            }
        }
        settle(spline, self.guarded);
    }
}

/// Brings what follows from the positions up to date: lent tangents and the bounds on handles.
fn settle(spline: &mut Spline, guarded: bool) {
    spline.lend_directions();
    for k in 0..spline.count() {
        let next = spline.after(k);
        if spline.nodes[k].kind == Kind::Cubic {
            // No sample speaks for a cubic under a pixel long, so one that starts backwards stays so.
            let chord = spline.chord(k);
            for (index, side) in [(k, 1), (next, 0)] {
                let node = &mut spline.nodes[index];
                let is_free = guarded && node.corner && !node.aimed;
                if is_free && node.tangents[side].dot(chord) < 0.0 && chord.hypot2() < 1.0 {
                    node.tangents[side] = chord.normalize();
                }
            }
            let tangents = [spline.nodes[k].tangents[1], spline.nodes[next].tangents[0]];
            let lengths = [spline.nodes[k].handles[1], spline.nodes[next].handles[0]];

            [spline.nodes[k].handles[1], spline.nodes[next].handles[0]] = if guarded {
                handles::Bend::new(chord, tangents).guarded(lengths)
            } else {
                lengths.map(|length| length.max(0.0))
            };
        }
    }
}
