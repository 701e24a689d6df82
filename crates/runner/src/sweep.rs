//! The sweep file.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use airtime_formats::{InputError, parse_toml, read_text};
use serde::Deserialize;
use toml::{Spanned, Table};

use crate::grid::{Grid, Mistake};
use crate::radios::Radios;
use crate::{Job, JobSettings, Point};

const PRESETS: &[(&str, &str)] = &[
    ("quick", include_str!("../presets/quick.toml")),
    ("study", include_str!("../presets/study.toml")),
    ("paper", PAPER),
    ("paper-100", PAPER_100),
    ("radios", include_str!("../presets/radios.toml")),
    ("wifi", include_str!("../presets/wifi.toml")),
];
const PAPER: &str = include_str!("../presets/paper.toml");
const PAPER_100: &str = include_str!("../presets/paper-100.toml");
const LIMITS: RangeInclusive<f64> = 0.0..=1e9;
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
    solver: Option<Spanned<JobSettings>>,
    grid: Vec<Spanned<Grid>>,
    radio_file: BTreeMap<String, Table>,
}

/// What the grids ask for at one point.
struct Wanted {
    point: Point,
    topologies: u32,
    auto_time_limit_s: f64,
}

impl Default for SweepFile {
    fn default() -> Self {
        Self {
            seed: 0,
            topologies: 10,
            solver: None,
            grid: Vec::new(),
            radio_file: BTreeMap::new(),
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

    /// The sweep that `text` describes. `path` is for messages, and radio files are looked for beside it.
    ///
    /// # Errors
    /// If a key is unknown, a value is out of range, or there is no job.
    pub fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        let file: SweepFile = parse_toml(path, text)?;
        let mut radios = Radios::new(path, file.radio_file.clone());
        let jobs = file.jobs(&mut radios).map_err(|Mistake { place, cause }| match place {
            Some(byte) => InputError::at(path, text[..byte].split('\n').count() as u64, cause),
            None => InputError::new(path, cause),
        })?;
        Ok(Self { text: text.to_owned() + &radios.appendix(), jobs })
    }

    /// The jobs, in a fixed order. Those of one point are adjacent.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The jobs that this preset had in a release, if they differ from today's.
    pub(crate) fn earlier_edition(&self) -> Option<Self> {
        (self.text == PAPER).then(|| Self::parse(Path::new("paper-100"), PAPER_100).ok())?
    }
}

impl SweepFile {
    fn jobs(&self, radios: &mut Radios) -> Result<Vec<Job>, Mistake> {
        let solver = self.solver.clone().map(Spanned::into_inner).unwrap_or_default();
        let JobSettings { gap, time_limit_s, auto_time_limit_s, downtown_km2 } = solver;
        if [gap, time_limit_s, auto_time_limit_s].iter().any(|value| !LIMITS.contains(value))
            || !(0.05..=16.0).contains(&downtown_km2)
        {
            let cause = "[solver] needs a gap and time limits from 0 to 1e9, and a downtown_km2 from 0.05 to 16";
            return Err(Mistake::in_key(&self.solver, cause));
        }
        let points = self.points(auto_time_limit_s, radios)?;
        let count: usize = points.iter().map(|wanted| wanted.topologies as usize).sum();
        if !(1..=MOST_JOBS).contains(&count) {
            let cause =
                format!("has {count} jobs, and needs 1 to {MOST_JOBS} under [[grid]] headings");
            return Err(Mistake { place: None, cause });
        }
        let jobs_at = |Wanted { point, topologies, auto_time_limit_s }| {
            let settings = JobSettings { auto_time_limit_s, ..solver.clone() };
            let radio_file = point.setup.as_ref().and_then(|setup| radios.file(&setup.radio));
            (0..topologies).map(move |topology| Job {
                radio_file: radio_file.clone(),
                ..Job::new(point.clone(), topology, self.seed, settings.clone())
            })
        };
        Ok(points.into_iter().flat_map(jobs_at).collect())
    }

    /// A point that several grids share is run once, with the most topologies and time that any asks for.
    fn points(&self, usual_limit_s: f64, radios: &mut Radios) -> Result<Vec<Wanted>, Mistake> {
        let mut points: Vec<Wanted> = Vec::new();
        for (heading, number) in self.grid.iter().zip(1..) {
            let grid = heading.get_ref();
            let in_grid = |Mistake { place, cause }| Mistake {
                place: place.or(Some(heading.span().start)),
                cause: format!("[[grid]] {number}: {cause}"),
            };
            let topologies = grid.topologies.unwrap_or(self.topologies);
            let limit = &grid.auto_time_limit_s;
            let auto_time_limit_s = limit.as_ref().map_or(usual_limit_s, |own| *own.get_ref());
            if !LIMITS.contains(&auto_time_limit_s) {
                let cause = "it needs an auto_time_limit_s from 0 to 1e9";
                return Err(in_grid(Mistake::in_key(limit, cause)));
            }
            let own = grid.points(radios).map_err(in_grid)?;
            if own.is_empty() || topologies == 0 {
                let cause = "it has no jobs, and needs nodes, topologies, and no empty list";
                return Err(in_grid(Mistake { place: None, cause: cause.to_owned() }));
            }
            for point in own {
                match points.iter_mut().find(|known| known.point == point) {
                    Some(known) => {
                        known.topologies = known.topologies.max(topologies);
                        known.auto_time_limit_s = known.auto_time_limit_s.max(auto_time_limit_s);
                    }
                    None => points.push(Wanted { point, topologies, auto_time_limit_s }),
                }
            }
        }
        Ok(points)
    }
}
