//! Keeps the PDF files that lie among the images of a batch from getting in their way.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{InputRole, TraceJob};
use crate::cli::batch::Places;
use crate::cli::left_out::LeftOut;

/// Leaves out each PDF file that is an image over again, or whose output would have the batch
/// refused or replace a drawing. Without images, PDF files are inputs like any other.
pub(super) fn yield_to_images(
    jobs: &mut Vec<TraceJob>,
    proof: Option<&Path>,
    left_out: &mut LeftOut,
) {
    let images = || jobs.iter().filter(|job| job.role == InputRole::Image);
    if [0, jobs.len()].contains(&images().count()) {
        return;
    }
    let mut places = Places::default();
    let stem = |job: &TraceJob| job.input.with_extension("");
    let stems: HashSet<_> = images().map(|job| places.key(&stem(job))).collect();
    let files = jobs.iter().map(|job| &job.input).chain(images().flat_map(|job| &job.outputs));
    let mut taken: HashSet<_> =
        files.map(PathBuf::as_path).chain(proof).map(|path| places.key(path)).collect();
    jobs.retain(|job| {
        if job.role == InputRole::Image {
            return true;
        }
        let outputs: Vec<_> = job.outputs.iter().map(|output| places.key(output)).collect();
        // Artwork is often kept as PDF beside its original in SVG or EPS.
        let is_original =
            |output: &PathBuf| output.parent() == job.input.parent() && output.exists();
        let cause = if stems.contains(&places.key(&stem(job))) {
            "an image has the same name; trace it alone, with -o"
        } else if outputs.iter().any(|output| taken.contains(output)) {
            "its output would be an input or another's output; trace it alone, with -o"
        } else if job.role == InputRole::Artwork && job.outputs.iter().any(is_original) {
            "not a scan, and its output would replace a file beside it; trace it alone"
        } else {
            taken.extend(outputs);
            return true;
        };
        left_out.add(&job.input, cause);
        false
    });
}
