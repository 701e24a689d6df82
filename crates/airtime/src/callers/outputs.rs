//! The files that `schedule` can write.

use std::path::{Path, PathBuf};

use airtime_formats::{
    Guard, GuardError, OutputError, Recognizer, ScheduleRecord, write_atomically, write_geojson,
    write_kml, write_metis, write_routers, write_slots,
};

use super::own_files;
use super::page::page;
use super::surroundings::rivals;
use crate::answer::Answer;
use crate::request::{Prepared, Purpose, Request, RequestError};
use crate::solve::answer;
use crate::stated::problem_of;

/// Where each goes, if it is wanted.
#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Files to write")]
pub struct Outputs {
    /// The result as JSON
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// One page with the answer, a map, what would help most, the slots and the links; it needs no network
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// The schedule as CSV, with one row for each link of each slot
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// One row for each router: whether it is served, its way to a gateway, its signal, its rates and what limits them
    #[arg(long, value_name = "FILE.csv")]
    pub routers: Option<PathBuf>,
    /// The nodes and links as GeoJSON
    #[arg(long, value_name = "FILE")]
    pub geojson: Option<PathBuf>,
    /// The nodes, links and radios as KML, for Google Earth and QGIS; the nodes must be in degrees
    #[arg(long, value_name = "FILE")]
    pub kml: Option<PathBuf>,
    /// The conflict graph of the links as METIS
    #[arg(long, value_name = "FILE")]
    pub metis: Option<PathBuf>,
    /// The TDMA frame as CSV
    #[arg(long, value_name = "FILE", requires = "frame_slots")]
    pub frame: Option<PathBuf>,
}

/// An answer whose files are still to be written.
pub struct Unwritten<'a> {
    outputs: &'a Outputs,
    guard: Guard,
    answer: Answer,
}

impl Outputs {
    /// Solves `request`, once it is known that these files can be written and destroy none of its inputs.
    pub fn solve(&self, request: &Request) -> anyhow::Result<Unwritten<'_>> {
        let refuse = |reason| RequestError::usage(reason, request.spelling);
        request.check(Purpose::Schedule)?;
        if self.frame.is_some() && request.frame_slots.is_none() {
            anyhow::bail!(refuse("`frame` needs `frame_slots`"));
        }
        let mut guard = self.guard(request, &[])?;
        let prepared = Prepared::new(request, Purpose::Schedule)?;
        if self.kml.is_some() && prepared.network.nodes().projection().is_none() {
            anyhow::bail!(refuse(
                "`kml` needs nodes with latitudes and longitudes, and these have none; `geojson` takes any nodes"
            ));
        }
        if !prepared.pattern_files.is_empty() {
            guard = self.guard(request, &prepared.pattern_files)?;
        }
        Ok(Unwritten { outputs: self, guard, answer: answer(prepared)? })
    }

    fn guard(&self, request: &Request, pattern_files: &[PathBuf]) -> Result<Guard, GuardError> {
        let mut guard = guard_of(request);
        for path in pattern_files {
            guard.reads(path);
        }
        let outputs: [(_, Recognizer); 8] = [
            (&self.output, own_files::is_result),
            (&self.report, own_files::is_schedule_page),
            (&self.csv, own_files::is_slots),
            (&self.routers, own_files::is_routers),
            (&self.geojson, own_files::is_geojson),
            (&self.kml, own_files::is_kml),
            (&self.metis, own_files::is_metis),
            (&self.frame, own_files::is_slots),
        ];
        for (path, is_own) in outputs {
            path.as_ref().map_or(Ok(()), |path| guard.writes(path, is_own))?;
        }
        Ok(guard)
    }

    /// Tries every file, and returns the first failure.
    fn write(&self, answer: &Answer, result: &ScheduleRecord) -> anyhow::Result<()> {
        let frame = answer.frame.as_ref().map_or(&[][..], |frame| &frame.slots);
        let outcomes = [
            to(&self.output, |path| write_atomically(path, |file| result.write_json(file))),
            to(&self.report, |path| write_page(path, answer, result)),
            to(&self.csv, |path| write_slots(path, result, &result.slots)),
            to(&self.routers, |path| write_routers(path, result, &answer.plan.airspace)),
            to(&self.geojson, |path| write_geojson(path, result)),
            to(&self.kml, |path| write_kml(path, result)),
            to(&self.metis, |path| write_conflicts(path, answer, result)),
            to(&self.frame, |path| write_slots(path, result, frame)),
        ];
        outcomes.into_iter().collect()
    }
}

impl Unwritten<'_> {
    /// Writes the files. One that cannot be written must not cost the answer too.
    pub fn write(self) -> (ScheduleRecord, anyhow::Result<()>) {
        let result = self.answer.record();
        let room = self.guard.make_room().map_err(Into::into);
        let written = room.and_then(|()| self.outputs.write(&self.answer, &result));
        (result, written)
    }
}

/// A guard that knows the files that `request` reads.
pub(crate) fn guard_of(request: &Request) -> Guard {
    let mut guard = Guard::default();
    for path in request.files() {
        guard.reads(path);
    }
    guard
}

pub(super) fn to<E: Into<anyhow::Error>>(
    path: &Option<PathBuf>,
    write: impl FnOnce(&Path) -> Result<(), E>,
) -> anyhow::Result<()> {
    path.as_deref().map_or(Ok(()), |path| write(path).map_err(Into::into))
}

pub(super) fn write_text(path: &Path, text: &str) -> Result<(), OutputError> {
    write_atomically(path, |file| file.write_all(text.as_bytes()))
}

pub(super) fn write_json(path: &Path, record: &impl serde::Serialize) -> Result<(), OutputError> {
    write_atomically(path, |file| {
        serde_json::to_writer(&mut *file, record)?;
        file.write_all(b"\n")
    })
}

fn write_page(path: &Path, answer: &Answer, result: &ScheduleRecord) -> Result<(), OutputError> {
    write_text(path, &page(&answer.network, &answer.plan.airspace, result, None, None))
}

/// METIS wants whole weights, so each is the millionths of the time that the link's load needs.
fn write_conflicts(path: &Path, answer: &Answer, result: &ScheduleRecord) -> anyhow::Result<()> {
    // The file has a vertex for each of the result's links, and the plan's problem lacks the idle ones. Its
    // uplinks come after those, and conflict with nothing.
    let with_idle_links = (!answer.plan.idle_links.is_empty())
        .then(|| problem_of(&answer.network, result))
        .transpose()?;
    let problem = with_idle_links.as_ref().unwrap_or(&answer.plan.routes.problem);
    let loads = result.link_loads().into_iter().zip(&result.links);
    let weights: Vec<f64> =
        loads.map(|(load, link)| (1e6 * load / link.rate_mbps).round()).collect();
    let rivals = rivals(problem);
    Ok(write_metis(path, &weights, |link| rivals[link as usize].iter().map(|other| other.0))?)
}
