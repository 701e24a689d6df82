use std::path::PathBuf;
use std::time::Instant;

use airtime::formats::InputError;
use airtime::scheduler::{ScheduleError, Settings, Stop, color};
use airtime_report::{counted, decimal, verdict};
use serde::Serialize;

use super::mwis::{self, Members};
use super::options::{GapOption, ThreadOptions, TimeLimit};
use super::output::Output;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A conflict graph, in any format that mwis reads; its weights are the demands
    graph: PathBuf,
    #[command(flatten)]
    gap: GapOption,
    #[command(flatten)]
    time_limit: TimeLimit,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Print the result as JSON in place of the summary
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Record {
    format: u32,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped_by: Option<&'static str>,
    value: f64,
    bound: f64,
    sets: Vec<Set>,
    prices: Vec<f64>,
    /// Whose the prices are, unless the file numbers its vertices from 1.
    #[serde(flatten)]
    priced: Option<Members>,
    seconds: f64,
}

#[derive(Serialize)]
struct Set {
    length: f64,
    #[serde(flatten)]
    members: Members,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let mut settings = Settings::default();
    settings.gap = arguments.gap.gap;
    settings.deadline = arguments.time_limit.start(&super::signals::answer_early()?);
    arguments.threads.start()?;
    let (graph, file) = mwis::read(&arguments.graph)?;
    let started = Instant::now();
    let coloring = match color(&graph, &file.weights.to_reals(), &settings) {
        Err(cause @ ScheduleError::BadDemands) => {
            return Err(InputError::new(&arguments.graph, cause).into());
        }
        other => other.map_err(airtime::Error::from)?,
    };
    let status = coloring.status.name();
    let stopped_by = coloring.stopped_by.map(Stop::name);
    let seconds = started.elapsed().as_secs_f64();
    if !arguments.json {
        let sets = counted(coloring.sets.len(), "set");
        let [value, bound] = [coloring.value, coloring.bound].map(|length| decimal(length, 6));
        let verdict = if stopped_by.is_some() { verdict(status, stopped_by) } else { status };
        let text = format!(
            "Length  {value}, in {sets}\nBound   {bound}: {verdict}\nTime    {seconds:.4} s\n"
        );
        return Ok(text.into());
    }
    let sets = coloring
        .sets
        .into_iter()
        .map(|set| Set { length: set.length, members: Members::new(&file, &set.vertices) });
    let all: Vec<u32> = (0..file.vertex_count() as u32).collect();
    let has_own_labels = file.numbers.is_some() || file.names.is_some();
    Output::json(&Record {
        format: 1,
        status,
        stopped_by,
        value: coloring.value,
        bound: coloring.bound,
        sets: sets.collect(),
        prices: coloring.prices,
        priced: has_own_labels.then(|| Members::new(&file, &all)),
        seconds,
    })
}
