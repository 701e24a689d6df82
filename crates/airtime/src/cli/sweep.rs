use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use airtime_runner::{Progress, RunSettings, Shard, Store, Sweep};
use anyhow::bail;

use super::{Output, catch_ctrl_c, figures};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A preset (quick) or a TOML file
    #[arg(value_name = "PRESET|FILE", default_value = "quick")]
    sweep: PathBuf,
    /// The folder for results and figures; a run resumes what is there [default: sweeps/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only the I-th of N equal parts, with I from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Jobs to run at once [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let sweep = Sweep::load(&arguments.sweep)?;
    let by_name = || Path::new("sweeps").join(arguments.sweep.file_stem().unwrap_or_default());
    let store = Store::create(&arguments.out.clone().unwrap_or_else(by_name), &sweep)?;
    let mut settings = RunSettings::default();
    settings.jobs = arguments.jobs;
    settings.shard = arguments.shard;
    settings.interrupt = catch_ctrl_c()?;
    settings.commit = std::env::var("AIRTIME_COMMIT").ok();
    let show = |Progress { done, total, .. }| {
        tracing::info!("sweeping, largest networks first: {done} of {total} jobs done")
    };
    let Progress { done, total, .. } = airtime_runner::run(&store, &settings, show)?;
    if done < total {
        bail!("interrupted with {done} of {total} jobs stored; run the same command to go on");
    }
    figures::report(&store)
}
