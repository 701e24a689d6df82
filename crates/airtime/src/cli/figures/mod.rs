//! A sweep's tables, figures and page, from its rows alone.

mod charts;
mod paper;
mod tables;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use airtime::formats::write_atomically;
use airtime_report::{Section, figures_page};
use airtime_runner::{Fits, JobRow, PointRows, Store, fit, read_rows, write_rounds, write_rows};

use self::paper::{MODELS, Model};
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

/// The points of a sweep, and each model's fits.
struct Study {
    points: Vec<PointRows>,
    fits: Vec<(&'static Model, Fits)>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    if arguments.source.is_file() {
        anyhow::ensure!(
            arguments.merge.is_empty(),
            super::BadUsage("--merge needs a sweep's folder, and not its CSV")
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
    let points = PointRows::group(rows);
    let study = Study {
        fits: MODELS.iter().filter_map(|model| Some((model, fit(&points, model.name)?))).collect(),
        points,
    };
    let write = |name: &str, text: &str| {
        write_atomically(&folder.join(name), |file| file.write_all(text.as_bytes()))
    };
    let (mut sections, mut names) = (Vec::new(), Vec::new());
    for (name, chart) in charts::all(&study) {
        let svg = chart.to_svg()?;
        write(names.push_mut(format!("figure-{name}.svg")), &svg)?;
        sections.push(Section::Figure(svg));
    }
    let mut text = String::new();
    for (heading, rows) in tables::all(&study) {
        writeln!(text, "{heading}\n\n{}", tables::markdown(&rows))?;
        sections.push(Section::Table(heading.to_owned(), rows));
    }
    write(names.push_mut("report.html".to_owned()), &figures_page("Airtime sweep", &sections))?;
    writeln!(text, "Wrote to {}: {}", folder.display(), names.join(", "))?;
    Ok(text.into())
}
