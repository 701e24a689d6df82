//! A sweep as a Slurm job array, with one more job that draws the figures once all shards have ended.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use crate::{RunnerError, Store};

/// The ids that Slurm gave.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submission {
    /// The job array.
    pub array: String,
    /// The job that follows it.
    pub merge: String,
}

/// Submits `shards` shards that fill `store`. The store and the `airtime` binary must be at the same
/// paths on every node. `options` go to `sbatch` as they are.
///
/// # Errors
/// If `sbatch` is missing or refuses.
pub fn submit(
    store: &Store,
    airtime: &Path,
    shards: usize,
    options: &[String],
) -> Result<Submission, RunnerError> {
    let failed = |reason: String| RunnerError::Slurm { reason };
    let folder = std::path::absolute(store.folder()).map_err(|error| failed(error.to_string()))?;
    let sweep = folder.join("sweep.toml");
    airtime_formats::write_atomically(&sweep, |file| {
        file.write_all(store.sweep().text().as_bytes())
    })?;
    let sbatch = |own: [String; 3], script: String| {
        let mut command = Command::new("sbatch");
        command
            .current_dir(&folder)
            .arg("--parsable")
            .args(own)
            .args(options)
            .arg("--wrap")
            .arg(script);
        let output =
            command.output().map_err(|error| failed(format!("cannot run sbatch: {error}")))?;
        let said = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
        match output.status.success() {
            true => Ok(said(&output.stdout).split(';').next().unwrap_or_default().to_owned()),
            false => Err(failed(said(&output.stderr))),
        }
    };
    let (airtime, sweep) = (quoted(airtime.as_os_str()), quoted(sweep.as_os_str()));
    let shard = format!(
        "{airtime} sweep {sweep} --out . --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\""
    );
    let array = sbatch(
        [
            "--job-name=airtime-sweep".to_owned(),
            format!("--array=1-{shards}"),
            "--output=shard-%a.log".to_owned(),
        ],
        shard,
    )?;
    let after = [
        "--job-name=airtime-merge".to_owned(),
        format!("--dependency=afterany:{array}"),
        "--output=merge.log".to_owned(),
    ];
    Ok(Submission { merge: sbatch(after, format!("{airtime} figures ."))?, array })
}

fn quoted(word: &OsStr) -> String {
    format!("'{}'", word.to_string_lossy().replace('\'', r"'\''"))
}
