//! The flags of one fit, and which of them go with which method.

use super::values;
use crate::curve::{Columns, Continuity, Parameters};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Method {
    /// Few cubics near the points, all meeting smoothly
    G1,
    /// Lines and cubics near the points, with corners
    Dp,
    /// Clothoids through the points, with continuous curvature
    Spiral,
    /// Implicit cubics near the points, with continuous curvature
    Aspline,
    /// One polynomial through or near the points
    Bezier,
    /// Cubics through points with derivatives, from rows of x y dx dy
    Hermite,
}

impl Method {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

const PARAMETERS: &[(&str, Parameters)] =
    &[("uniform", Parameters::Uniform), ("chord", Parameters::Chord)];

const CONTINUITIES: &[(&str, Continuity)] = &[("g2", Continuity::G2), ("g3", Continuity::G3)];

#[derive(clap::Args)]
pub(crate) struct FitFlags {
    /// The kind of curve
    #[arg(short, long, value_enum, ignore_case = true, default_value = "g1")]
    pub method: Method,

    /// Lead the curve back to its start
    #[arg(long)]
    pub closed: bool,

    /// The points are in no order: first order them along their alpha shape
    #[arg(long)]
    pub unordered: bool,

    /// How far a point may lie from the curve, in the points' units [default: a thousandth of
    /// their diagonal, or just above their noise]
    #[arg(short, long, value_name = "DISTANCE", value_parser = values::positive)]
    #[arg(help_heading = "g1, dp and aspline", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,

    /// The rows at which knots start, counted from 1 among the points
    #[arg(long, value_name = "ROW,...", value_delimiter = ',', value_parser = count)]
    #[arg(help_heading = "g1", conflicts_with_all = ["segments", "tolerance"])]
    pub knots: Vec<usize>,

    /// The number of cubics
    #[arg(long, value_name = "N", value_parser = count)]
    #[arg(help_heading = "g1", conflicts_with = "tolerance")]
    pub segments: Option<usize>,

    /// A turn whose interior angle is under this is a corner; 0 finds none [default: 135]
    #[arg(long, value_name = "DEG", value_parser = values::corner_angle, help_heading = "dp")]
    pub corner_angle: Option<f64>,

    /// The direction at the first point, from x towards y [default: a natural end]
    #[arg(long, value_name = "DEG", value_parser = finite, allow_hyphen_values = true)]
    #[arg(help_heading = "spiral", conflicts_with_all = ["closed", "start_curvature"])]
    pub start_angle: Option<f64>,

    /// The direction at the last point
    #[arg(long, value_name = "DEG", value_parser = finite, allow_hyphen_values = true)]
    #[arg(help_heading = "spiral", conflicts_with_all = ["closed", "end_curvature"])]
    pub end_angle: Option<f64>,

    /// The curvature at the first point; a turn from x towards y is positive
    #[arg(long, value_name = "1/RADIUS", value_parser = finite, allow_hyphen_values = true)]
    #[arg(help_heading = "spiral", conflicts_with = "closed")]
    pub start_curvature: Option<f64>,

    /// The curvature at the last point
    #[arg(long, value_name = "1/RADIUS", value_parser = finite, allow_hyphen_values = true)]
    #[arg(help_heading = "spiral", conflicts_with = "closed")]
    pub end_curvature: Option<f64>,

    /// Pick the winding: each chord takes the multiple of 360 that brings it nearest its value
    #[arg(long, value_name = "DEG,...", value_delimiter = ',', value_parser = finite)]
    #[arg(help_heading = "spiral", allow_hyphen_values = true)]
    pub chord_angles: Vec<f64>,

    /// Joins keep curvature (g2), or its derivative too (g3) [default: g2]
    #[arg(long, ignore_case = true, value_parser = values::one_of(CONTINUITIES))]
    #[arg(help_heading = "aspline")]
    pub continuity: Option<Continuity>,

    /// The degree of a least-squares polynomial [default: through every point]
    #[arg(long, value_name = "N", value_parser = count, help_heading = "bezier")]
    pub degree: Option<usize>,

    /// The spacing of the points' parameters [default: uniform]
    #[arg(long, ignore_case = true, value_parser = values::one_of(PARAMETERS))]
    #[arg(help_heading = "bezier")]
    pub parameters: Option<Parameters>,
}

impl FitFlags {
    /// What each row of the points must hold.
    pub fn columns(&self) -> Columns {
        if self.method == Method::Hermite { Columns::XyDxDy } else { Columns::Xy }
    }

    /// Refuses a flag that the method would ignore.
    pub fn check_method(&self) -> Result<()> {
        use Method::{Aspline, Bezier, Dp, G1, Spiral};
        let flags: [(&str, bool, &[Method]); _] = [
            ("tolerance", self.tolerance.is_some(), &[G1, Dp, Aspline]),
            ("knots", !self.knots.is_empty(), &[G1]),
            ("segments", self.segments.is_some(), &[G1]),
            ("corner-angle", self.corner_angle.is_some(), &[Dp]),
            ("start-angle", self.start_angle.is_some(), &[Spiral]),
            ("end-angle", self.end_angle.is_some(), &[Spiral]),
            ("start-curvature", self.start_curvature.is_some(), &[Spiral]),
            ("end-curvature", self.end_curvature.is_some(), &[Spiral]),
            ("chord-angles", !self.chord_angles.is_empty(), &[Spiral]),
            ("continuity", self.continuity.is_some(), &[Aspline]),
            ("degree", self.degree.is_some(), &[Bezier]),
            ("parameters", self.parameters.is_some(), &[Bezier]),
        ];
        let stray =
            flags.iter().find(|(_, given, methods)| *given && !methods.contains(&self.method));
        let Some((flag, _, methods)) = stray else { return Ok(()) };
        let names: Vec<String> = methods.iter().map(|method| method.name()).collect();
        let (names, method) = (names.join(" or "), self.method.name());
        Err(Error::option(format!("--{flag} goes with --method {names}, not with {method}")))
    }
}

fn count(text: &str) -> std::result::Result<usize, &'static str> {
    text.trim().parse().ok().filter(|&count| count > 0).ok_or("expected a whole number from 1 up")
}

fn finite(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a number")
}
