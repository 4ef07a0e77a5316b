//! The rules by which pixels become samples.

/// How grey levels place the edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeRule {
    /// Where it encloses the ink that the pixels hold, so that hairlines keep their width.
    Coverage,
    /// Where the levels cross one half, for a level that the user chose.
    Level,
}

/// The part of the cost model that says how an edge is sampled. Lengths are in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sampling {
    /// Share of full ink, besides four times the noise, by which a pale hairline must stand out.
    pub ridge: f64,
    /// Share of full ink, besides four times the noise, by which a thin gap must sink. The neck of
    /// a junction is a shallow valley, and must not be cut.
    pub valley: f64,
    /// A row faces across an edge if the slope along it is this share of the slope sideways.
    pub oblique: f64,
    /// Tangent of the angle from a blurred edge's normal at which a row grazes it.
    pub grazing: f64,
    /// Levels that keep this share of their peak are the body of a pale ink, not a crest.
    pub plateau: f64,
    /// Contrast across an edge at which its sample is fully certain.
    pub full_contrast: f64,
    /// Certainty of a sample on the faintest hairline.
    pub least_certainty: f64,
    /// Certainty of the middle of a straight 1-bit run, which may lie anywhere in its row.
    pub flat_certainty: f64,
    /// A 1-bit step's ramp is straight up to this share of the run beyond it.
    pub ramp: f64,
    /// Pixels added to the length of a straight ramp.
    pub ramp_slack: f64,
    /// Length over which a straight 1-bit edge bends into its step, in straight ramps.
    pub bend: f64,
    /// Roughness of a 1-bit edge, over the root of its wiggles for each step.
    pub wiggle: f64,
    /// Tangent of the least turn between two samples that hides a tip.
    pub tip_turn: f64,
    /// How near a hidden tip may lie to the samples beside it.
    pub nearest_tip: f64,
    /// How far a hidden tip may lie from the samples beside it.
    pub farthest_tip: f64,
}
