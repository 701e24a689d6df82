use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use airtime::formats::Guard;
use airtime_report::counted;
use airtime_runner::{
    Export, Outcome, Progress, RunSettings, Shard, Store, Submission, Sweep, submit_with_export,
};
use anyhow::{anyhow, bail};

use super::output::Output;
use super::{figures, signals};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A preset (quick, study, paper, paper-100, radios or wifi) or a TOML file
    #[arg(value_name = "PRESET|FILE", default_value = "quick")]
    sweep: PathBuf,
    /// The folder for results and figures; a run resumes what is there [default: sweeps/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also write each job's network, and each round's weighted graph with its optimum, to this folder
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    /// Run only the I-th of N equal parts, with I from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Jobs to run at once [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Count the jobs, and run none
    #[arg(long)]
    dry_run: bool,
    /// Submit the sweep to Slurm as an array of this many shards, and the merge after it
    #[arg(long, value_name = "SHARDS", num_args = 0..=1, default_missing_value = "16", conflicts_with_all = ["shard", "jobs"])]
    slurm: Option<NonZeroUsize>,
    /// An option for sbatch, as in --sbatch=--partition=long; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

pub(super) fn run(arguments: &Arguments, program: Option<&Path>) -> anyhow::Result<Output> {
    let sweep = Sweep::load(&arguments.sweep)?;
    if arguments.dry_run {
        let points = sweep.jobs().chunk_by(|a, b| a.point == b.point).count();
        return Ok(format!(
            "{} at {}\n",
            counted(sweep.jobs().len(), "job"),
            counted(points, "point")
        )
        .into());
    }
    let by_name = || Path::new("sweeps").join(arguments.sweep.file_stem().unwrap_or_default());
    let folder = arguments.out.clone().unwrap_or_else(by_name);
    let mut guard = Guard::default();
    if arguments.sweep.is_file() {
        guard.reads(&arguments.sweep);
    }
    figures::admit_report(&mut guard, &folder)?;
    let store = Store::create(&folder, &sweep)?;
    let mut settings = RunSettings::default();
    settings.jobs = arguments.jobs;
    settings.shard = arguments.shard;
    settings.commit = std::env::var("AIRTIME_COMMIT").ok();
    if arguments.slurm.is_none() {
        settings.interrupt = signals::answer_early()?;
    }
    let export = arguments.export.as_deref().map(|to| Export::new(&store, to, &settings));
    let export = export.transpose()?;
    if let Some(shards) = arguments.slurm {
        let shards = shards.get().min(store.sweep().jobs().len());
        let program =
            program.map_or_else(std::env::current_exe, |program| Ok(program.to_owned()))?;
        let Submission { array, merge, shards, .. } =
            submit_with_export(&store, export.as_ref(), &program, shards, &arguments.sbatch)?;
        let folder = store.folder().display();
        return Ok(format!(
            "Submitted {} as job {array}, and the merge as job {merge}. Results go to {folder}\n",
            counted(shards, "shard")
        )
        .into());
    }

    let progress = airtime_runner::run(&store, &settings, |progress| show(progress, "done"))?;
    let done = completed(progress, "stored")?;
    let mut output = if arguments.shard.is_some() {
        let jobs = counted(done, "job");
        format!("Stored {jobs}. When all shards have run: airtime figures {}\n", folder.display())
            .into()
    } else {
        figures::report(&store, &folder)?
    };
    output.failure = total_failure(&store)?;
    if let Some(export) = export.filter(|_| output.failure.is_none()) {
        // A failure here must not cost the tables.
        match write_export(&export) {
            Ok(line) => output.text.extend(line.bytes()),
            Err(error) => output.failure = Some(error),
        }
    }
    Ok(output)
}

fn write_export(export: &Export<'_>) -> anyhow::Result<String> {
    let done = completed(export.write(|progress| show(progress, "exported"))?, "exported")?;
    let hint = if done > 0 { "; see index.csv" } else { "" };
    Ok(format!("Exported {} to {}{hint}\n", counted(done, "job"), export.folder().display()))
}

fn show(Progress { done, total, time_left, .. }: Progress, verb: &str) {
    let left = time_left
        .map(|left| format!(", about {} left", indicatif::HumanDuration(left)))
        .unwrap_or_default();
    tracing::info!(progress = "overall", "{done} of {total} jobs {verb}{left}");
}

/// The number of jobs, unless some are left.
fn completed(Progress { done, total, .. }: Progress, verb: &str) -> anyhow::Result<usize> {
    if done < total {
        bail!("interrupted with {done} of {total} jobs {verb}; run the same command to go on");
    }
    Ok(done)
}

/// An error if jobs have run and every one of them failed.
fn total_failure(store: &Store) -> anyhow::Result<Option<anyhow::Error>> {
    let mut first = None;
    for job in store.sweep().jobs() {
        match store.record(job)?.map(|record| record.outcome) {
            Some(Outcome::Failed(cause)) => first = first.or(Some((job, cause))),
            Some(_) => return Ok(None),
            None => {}
        }
    }
    Ok(first.map(|(job, cause)| anyhow!("every job failed; {}: {cause}", job.name())))
}
