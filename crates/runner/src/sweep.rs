//! The sweep file.

use std::path::Path;

use airtime_formats::{InputError, parse_toml, read_text};
use airtime_radio::Radio;
use serde::Deserialize;

use crate::{Job, JobSettings, Point};

const PRESETS: &[(&str, &str)] = &[
    ("quick", include_str!("../presets/quick.toml")),
    ("study", include_str!("../presets/study.toml")),
    ("paper", include_str!("../presets/paper.toml")),
];
const MOST_JOBS: usize = 1_000_000;

/// The jobs that a sweep file asks for.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    text: String,
    jobs: Vec<Job>,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SweepFile {
    seed: u64,
    topologies: u32,
    solver: JobSettings,
    grid: Vec<Grid>,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Grid {
    propagation: Vec<String>,
    nodes: Vec<u32>,
    max_neighbors: Vec<u32>,
    rate_mbps: Vec<f64>,
    gateways: Option<Vec<u32>>,
    topologies: Option<u32>,
}

impl Default for SweepFile {
    fn default() -> Self {
        Self { seed: 0, topologies: 10, solver: JobSettings::default(), grid: Vec::new() }
    }
}

impl Default for Grid {
    fn default() -> Self {
        Self {
            propagation: vec!["two-ray".to_owned()],
            nodes: Vec::new(),
            max_neighbors: vec![6],
            rate_mbps: vec![24.0],
            gateways: None,
            topologies: None,
        }
    }
}

impl Sweep {
    /// The built-in sweep of this name, or else the TOML file at this path.
    ///
    /// # Errors
    /// If it is neither, or the file has a mistake.
    pub fn load(name: &Path) -> Result<Self, InputError> {
        if let Some((_, text)) = PRESETS.iter().find(|(preset, _)| name == Path::new(preset)) {
            return Self::parse(name, text);
        }
        if !name.exists() {
            let presets = PRESETS.iter().map(|(preset, _)| *preset).collect::<Vec<_>>().join(", ");
            return Err(InputError::new(
                name,
                format_args!("is neither a file nor a preset ({presets})"),
            ));
        }
        Self::parse(name, &read_text(name)?)
    }

    /// The sweep that `text` describes. `path` is for messages.
    ///
    /// # Errors
    /// If a key is unknown, a value is out of range, or there is no job.
    pub fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        let file: SweepFile = parse_toml(path, text)?;
        let jobs = file.jobs().map_err(|cause| InputError::new(path, cause))?;
        Ok(Self { text: text.to_owned(), jobs })
    }

    /// The jobs, in a fixed order. Those of one point are adjacent.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

impl SweepFile {
    fn jobs(&self) -> Result<Vec<Job>, String> {
        let JobSettings { gap, time_limit_s, auto_time_limit_s, downtown_km2 } = self.solver;
        if [gap, time_limit_s, auto_time_limit_s].iter().any(|value| !(0.0..=1e9).contains(value))
            || !(0.05..=16.0).contains(&downtown_km2)
        {
            return Err("[solver] needs a gap and time limits from 0 to 1e9, and a downtown_km2 from 0.05 to 16".to_owned());
        }
        // A point that several grids share is run once, with the most topologies that any asks for.
        let mut points: Vec<(Point, u32)> = Vec::new();
        for (grid, number) in self.grid.iter().zip(1..) {
            let topologies = grid.topologies.unwrap_or(self.topologies);
            let own = grid.points();
            if own.is_empty() || topologies == 0 {
                return Err(format!(
                    "[[grid]] {number} has no jobs: it needs nodes, topologies, and no empty list"
                ));
            }
            for point in own {
                let valid = |settings: airtime_topology::Settings| {
                    settings.validate(&Radio::default()).map_err(|cause| cause.to_string())
                };
                point
                    .settings(0)
                    .and_then(valid)
                    .map_err(|cause| format!("[[grid]] {number}: {cause}"))?;
                match points.iter_mut().find(|(known, _)| *known == point) {
                    Some((_, most)) => *most = topologies.max(*most),
                    None => points.push((point, topologies)),
                }
            }
        }
        let count: usize = points.iter().map(|(_, topologies)| *topologies as usize).sum();
        if !(1..=MOST_JOBS).contains(&count) {
            return Err(format!(
                "has {count} jobs, and needs 1 to {MOST_JOBS} under [[grid]] headings"
            ));
        }
        let jobs_at = |(point, topologies): (Point, u32)| {
            (0..topologies).map(move |topology| {
                Job::new(point.clone(), topology, self.seed, self.solver.clone())
            })
        };
        Ok(points.into_iter().flat_map(jobs_at).collect())
    }
}

impl Grid {
    fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for propagation in &self.propagation {
            for &nodes in &self.nodes {
                for &max_neighbors in &self.max_neighbors {
                    for &rate_mbps in &self.rate_mbps {
                        for &gateways in self.gateways.as_deref().unwrap_or(&[(nodes / 16).max(1)])
                        {
                            let propagation = propagation.clone();
                            points.push(Point {
                                propagation,
                                nodes,
                                max_neighbors,
                                rate_mbps,
                                gateways,
                            });
                        }
                    }
                }
            }
        }
        points
    }
}
