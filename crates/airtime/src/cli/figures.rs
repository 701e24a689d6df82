use std::path::{Path, PathBuf};

use airtime::formats::{Guard, GuardError, write_atomically};
use airtime_runner::{JobRow, Store, read_rows, write_rounds, write_rows};

use super::output::Output;
use super::signals;
use crate::callers::own_files;

const JOBS: &str = "jobs.csv";
const ROUNDS: &str = "rounds.csv";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder of a sweep, or its jobs.csv
    #[arg(value_name = "DIR|FILE", default_value = "sweeps/quick")]
    source: PathBuf,
    /// First take the jobs of these folders, which hold other shards of the same sweep
    #[arg(long, value_name = "DIR", num_args = 1..)]
    merge: Vec<PathBuf>,
    /// Where to draw [default: the sweep's folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    signals::quit_cleanly()?;
    if arguments.source.is_file() {
        anyhow::ensure!(
            arguments.merge.is_empty(),
            airtime::Error::BadRequest {
                reason: "--merge needs a sweep's folder, and not its CSV".to_owned()
            }
        );
        let beside = arguments.source.parent().unwrap_or(Path::new(""));
        let folder = arguments.out.as_deref().unwrap_or(beside);
        let mut guard = Guard::default();
        guard.reads(&arguments.source);
        admit_figures(&mut guard, folder)?;
        return draw(&read_rows(&arguments.source)?, folder);
    }
    let store = Store::open(&arguments.source)?;
    let folder = arguments.out.as_deref().unwrap_or(store.folder());
    admit_report(&mut Guard::default(), folder)?;
    for other in &arguments.merge {
        store.merge(&Store::open(other)?)?;
    }
    report(&store, folder)
}

/// Admits all that [`report`] writes.
pub(super) fn admit_report(guard: &mut Guard, folder: &Path) -> Result<(), GuardError> {
    guard.writes_unasked(&folder.join(JOBS), own_files::is_job_rows)?;
    guard.writes_unasked(&folder.join(ROUNDS), own_files::is_round_rows)?;
    admit_figures(guard, folder)
}

fn admit_figures(guard: &mut Guard, folder: &Path) -> Result<(), GuardError> {
    airtime_figures::file_names()
        .try_for_each(|name| guard.writes_unasked(&folder.join(name), own_files::is_figure))
}

pub(super) fn report(store: &Store, folder: &Path) -> anyhow::Result<Output> {
    let rows = store.rows()?;
    write_rows(&folder.join(JOBS), &rows)?;
    write_rounds(store, &folder.join(ROUNDS))?;
    draw(&rows, folder)
}

fn draw(rows: &[JobRow], folder: &Path) -> anyhow::Result<Output> {
    let figures = airtime_figures::draw(rows)?;
    for (name, text) in &figures.files {
        write_atomically(&folder.join(name), |file| file.write_all(text.as_bytes()))?;
    }
    let names: Vec<&str> = figures.files.iter().map(|(name, _)| name.as_str()).collect();
    Ok(format!("{}Wrote to {}: {}\n", figures.tables, folder.display(), names.join(", ")).into())
}
