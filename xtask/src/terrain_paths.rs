//! The terrain model against the losses of the ITU's reference code, which outside material holds.

use std::path::Path;

use anyhow::Result;

use crate::measure::{Run, number};
use crate::workspace::Workspace;

/// In the reference folder.
pub(crate) const TILE: &str = "real/N51W115.hgt.gz";
pub(crate) const REQUIRED: &str = "0.1 dB; a median of 0.5 dB and a 90th percentile of 3 dB";

/// The errors in words, and whether they are as required.
pub(crate) fn compare(workspace: &Workspace, reference: &Path) -> Result<(String, bool)> {
    let mut example = workspace.example("reference_paths")?;
    example.arg(reference.join("real/terrain-paths.tsv")).arg(reference.join(TILE));
    let errors = Run::of(&mut example)?.json()?;
    let [on_profiles, median, ninetieth, worst] =
        ["worst_on_profiles", "median", "ninetieth", "worst"].map(|name| number(&errors[name]));
    let words = format!(
        "{on_profiles:.3} dB at worst on its profiles; from the tile {median:.2} dB, {ninetieth:.2} at the 90th percentile, {worst:.2} at worst"
    );
    Ok((words, on_profiles <= 0.1 && median <= 0.5 && ninetieth <= 3.0))
}
