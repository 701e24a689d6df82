//! The calls to Slurm's commands.

use std::path::Path;
use std::process::Command;

/// Slurm's own default, for when `scontrol` does not say.
const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;

pub(super) struct QueuedJob {
    pub(super) id: String,
    cluster: Option<String>,
}

impl QueuedJob {
    pub(super) fn submit(folder: &Path, options: &[String], script: &str) -> Result<Self, String> {
        let mut sbatch = Command::new("sbatch");
        // The variable would make an array of the merge job.
        sbatch.current_dir(folder).env_remove("SBATCH_ARRAY_INX");
        let said = output_of(sbatch.arg("--parsable").args(options).args(["--wrap", script]))?;
        let mut parts = said.lines().last().unwrap_or_default().split(';').map(str::to_owned);
        let id = parts.next().filter(|id| id.parse::<u64>().is_ok());
        let id = id.ok_or_else(|| format!("sbatch gave no job id, but said {said:?}; `squeue` shows whether the job is queued all the same"))?;
        Ok(Self { id, cluster: parts.next() })
    }

    pub(super) fn cancel(&self) -> Result<(), String> {
        let cluster = self.cluster.iter().map(|name| format!("--clusters={name}"));
        output_of(Command::new("scancel").args(cluster).arg(&self.id)).map(drop)
    }
}

/// The most tasks in an array that is numbered from 1.
pub(super) fn most_shards() -> usize {
    let config = output_of(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let setting = |name: &str| -> Option<usize> {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '\t', '=']);
        value.split([',', '\n']).next()?.trim().parse().ok()
    };
    let highest_index = setting("MaxArraySize").unwrap_or(DEFAULT_MAX_ARRAY_SIZE).saturating_sub(1);
    highest_index.min(setting("max_array_tasks").unwrap_or(usize::MAX))
}

fn output_of(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    let said = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    match (output.status.success(), said(&output.stderr)) {
        (true, _) => Ok(said(&output.stdout)),
        (false, cause) if cause.is_empty() => Err(format!("{name} ended with {}", output.status)),
        (false, cause) => Err(cause),
    }
}
