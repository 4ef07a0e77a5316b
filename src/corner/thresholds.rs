//! The numbers that decide where a knot may go.

/// The part of the cost model that says which samples are candidate knots. Lengths are in pixels
/// and turns in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Thresholds {
    /// How far a contour must fall back from an extremum, in units of the noise.
    pub extremum_depth: f64,
    /// The polygon's tolerance, as a share of the smallest feature.
    pub polygon: f64,
    /// How far a straight stretch may drift from its line, in units of the noise.
    pub drift: f64,
    /// Share of a side of the polygon that must be straight. Less is straight on any arc.
    pub straight_share: f64,
    /// Samples that must lie between a vertex and the end of a straight stretch.
    pub clearance: f64,
    /// Rank of the end of a straight stretch, for each sample of its length.
    pub straight_rank: f64,
    /// A turn is measured between samples this far beyond the rounding.
    pub arm: f64,
    /// A vertex is surely a corner if it turns this many times as much as the corner angle asks.
    pub sure_turn: f64,
    /// The sides of a sure corner are this much longer than twice the rounding.
    pub sure_side: f64,
    /// A vertex may be a corner if it turns this share of what the corner angle asks.
    pub possible_turn: f64,
    /// How many times over each radian of turn raises the rank of a possible corner.
    pub corner_rank: f64,
    /// Turn past which one vertex may be the two corners of a thin stroke's end.
    pub blunt_turn: f64,
}
