//! A sweep as a Slurm job array, with one more job that draws the figures once all shards have ended.

mod commands;
mod options;

use std::path::Path;

use airtime_formats::{InputError, write_atomically};

use self::commands::{QueuedJob, most_shards};
use self::options::Options;
use crate::{Export, RunnerError, Store, Sweep, command};

/// What Slurm took.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submission {
    /// The job array.
    pub array: String,
    /// The job that follows it.
    pub merge: String,
    /// The shards in the array: those asked for, or as many as the cluster allows.
    pub shards: usize,
}

/// Submits up to `shards` shards that fill `store`. The store and the `airtime` binary must be at the
/// same paths on every node.
///
/// `options` go to `sbatch` for both jobs, but `--dependency`, `--job-name`, `--output` and `--error`
/// are for the array alone. `--array` may only limit how many shards run at once, as `--array=%4`.
///
/// # Errors
/// If an option would change what runs, the folder has another `sweep.toml`, or `sbatch` is missing
/// or refuses. If it refuses the merge job, the array is cancelled.
pub fn submit(
    store: &Store,
    airtime: &Path,
    shards: usize,
    options: &[String],
) -> Result<Submission, RunnerError> {
    submit_with_export(store, None, airtime, shards, options)
}

/// As [`submit`], but with an `export` each shard then writes its jobs to that folder, which every node must
/// have too.
///
/// # Errors
/// As [`submit`].
pub fn submit_with_export(
    store: &Store,
    export: Option<&Export<'_>>,
    airtime: &Path,
    shards: usize,
    options: &[String],
) -> Result<Submission, RunnerError> {
    let failed = |reason: String| RunnerError::Slurm { reason };
    let Options { for_both, for_array, throttle } =
        Options::sort(options, shards).map_err(failed)?;
    // Every path is absolute, so that a user's --chdir moves nothing.
    let absolute = |path| std::path::absolute(path).map_err(|error| failed(error.to_string()));
    let folder = absolute(store.folder())?;
    let export = export.map(|export| absolute(export.folder())).transpose()?;
    let sweep_file = folder.join("sweep.toml");
    provide_sweep_file(&sweep_file, store.sweep())?;
    let shards = match most_shards() {
        0 => return Err(failed("this cluster allows no job arrays".to_owned())),
        most => shards.min(most),
    };

    let airtime = quoted(airtime);
    let out = quoted(&folder);
    let export = export.map(|to| format!(" --export {}", quoted(&to))).unwrap_or_default();
    let run_shard = format!(
        "{airtime} sweep {} --out {out}{export} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" --jobs \"${{SLURM_CPUS_PER_TASK:-1}}\"",
        quoted(&sweep_file)
    );
    // Of an option that is given twice, sbatch takes the last.
    let array_options = [
        defaults("airtime-sweep", &folder, "shard-%a.log"),
        for_both.clone(),
        for_array,
        vec![format!("--array=1-{shards}{throttle}")],
    ];
    let array = QueuedJob::submit(&folder, &array_options.concat(), &run_shard).map_err(failed)?;
    let merge_options = [
        defaults("airtime-merge", &folder, "merge.log"),
        for_both,
        vec![format!("--dependency=afterany:{}", array.id)],
    ];
    let merge =
        QueuedJob::submit(&folder, &merge_options.concat(), &format!("{airtime} figures {out}"))
            .map_err(|cause| failed(withdraw(&array, &cause)))?;
    Ok(Submission { array: array.id, merge: merge.id, shards })
}

/// A file that is there is left as it is, since it may be the user's own.
fn provide_sweep_file(path: &Path, sweep: &Sweep) -> Result<(), RunnerError> {
    if !path.exists() {
        return Ok(write_atomically(path, |file| file.write_all(sweep.text().as_bytes()))?);
    }
    if Sweep::load(path).is_ok_and(|found| found.jobs() == sweep.jobs()) {
        return Ok(());
    }
    let cause =
        "is not this sweep, which the shards would read there; move it, or choose another folder";
    Err(InputError::new(path, cause).into())
}

fn defaults(name: &str, folder: &Path, log: &str) -> Vec<String> {
    let folder = folder.to_string_lossy().replace('%', "%%");
    vec![
        format!("--job-name={name}"),
        format!("--output={folder}/{log}"),
        "--open-mode=append".to_owned(),
    ]
}

/// Cancels an array whose merge job was refused, and says how that went.
fn withdraw(array: &QueuedJob, cause: &str) -> String {
    let id = &array.id;
    let fate = match array.cancel() {
        Ok(()) => "was cancelled".to_owned(),
        Err(why) => format!(
            "runs on, as it could not be cancelled ({why}); end it with `scancel {id}`, or draw the figures once it has ended"
        ),
    };
    format!("the merge job was refused ({cause}). The array, job {id}, {fate}")
}

fn quoted(path: &Path) -> String {
    command::quoted(&path.to_string_lossy())
}
