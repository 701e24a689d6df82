//! A job's network, as the files that `airtime schedule` reads.

use std::path::Path;

use airtime_conflict::Link;
use airtime_formats::{Nodes, OutputError, write_atomically, write_nodes, write_signals};
use airtime_planner::Routing;
use airtime_radio::NodeId;
use airtime_scheduler::Problem;
use itertools::Itertools;
use serde::Serialize;

use crate::Job;
use crate::routed::Routed;
use crate::tables::write_csv;
use crate::timed::Fallible;

const NODES: &str = "nodes.csv";
const SIGNALS: &str = "rss.csv";
const RADIO: &str = "radio.toml";
const ROUTES: &str = "routes.csv";
const LINKS: &str = "links.csv";

/// Returns the problem on its routes. Joint routing has none, as the routes are part of the answer.
pub(super) fn write(folder: &Path, routed: &Routed<'_>) -> Fallible<Option<Problem>> {
    let Routed { job, topology, paths, .. } = routed;
    let nodes = Nodes::generated(&topology.positions, &topology.gateways)?;
    write_nodes(&folder.join(NODES), &nodes)?;
    if job.point.needs_signals() {
        write_signals(&folder.join(SIGNALS), &nodes, &topology.signals)?;
    }
    if let Some(keys) = &job.radio_file {
        write_atomically(&folder.join(RADIO), |file| file.write_all(keys.as_bytes()))?;
    }
    if !has_routes(job) {
        return Ok(None);
    }
    let line = |path: &Vec<NodeId>| path.iter().map(|&node| nodes.id(node)).join(",");
    write_atomically(&folder.join(ROUTES), |file| {
        paths.iter().try_for_each(|path| writeln!(file, "{}", line(path)))
    })?;
    let problem = routed.own_problem()?;
    write_links(&folder.join(LINKS), &nodes, problem.interference().links())?;
    Ok(Some(problem))
}

/// The files that are written here for `job`.
pub(super) fn file_names(job: &Job) -> impl Iterator<Item = &'static str> {
    let files = [
        (NODES, true),
        (SIGNALS, job.point.needs_signals()),
        (RADIO, job.radio_file.is_some()),
        (ROUTES, has_routes(job)),
        (LINKS, has_routes(job)),
    ];
    files.into_iter().filter_map(|(name, is_written)| is_written.then_some(name))
}

fn has_routes(job: &Job) -> bool {
    job.point.setup_in_force().routing() != Ok(Routing::Joint)
}

fn write_links(path: &Path, nodes: &Nodes, links: &[Link]) -> Result<(), OutputError> {
    #[derive(Serialize)]
    struct Row<'a> {
        vertex: usize,
        from: &'a str,
        to: &'a str,
        rate_mbps: f64,
    }
    let row = |(link, vertex): (&Link, usize)| Row {
        vertex,
        from: nodes.id(link.from),
        to: nodes.id(link.to),
        rate_mbps: link.rate.0,
    };
    write_csv(path, links.iter().zip(1..).map(row))
}
