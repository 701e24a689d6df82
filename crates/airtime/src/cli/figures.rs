use std::path::{Path, PathBuf};

use airtime::formats::write_atomically;
use airtime_runner::{JobRow, Store, read_rows, write_rounds, write_rows};

use super::Output;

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
    if arguments.source.is_file() {
        anyhow::ensure!(
            arguments.merge.is_empty(),
            super::failure::BadUsage("--merge needs a sweep's folder, and not its CSV")
        );
        let beside = arguments.source.parent().unwrap_or(Path::new(""));
        return draw(&read_rows(&arguments.source)?, arguments.out.as_deref().unwrap_or(beside));
    }
    let store = Store::open(&arguments.source)?;
    for other in &arguments.merge {
        store.merge(&Store::open(other)?)?;
    }
    report(&store, arguments.out.as_deref().unwrap_or(store.folder()))
}

pub(super) fn report(store: &Store, folder: &Path) -> anyhow::Result<Output> {
    let rows = store.rows()?;
    write_rows(&folder.join("jobs.csv"), &rows)?;
    write_rounds(store, &folder.join("rounds.csv"))?;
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
