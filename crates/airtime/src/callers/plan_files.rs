//! `airtime plan`, with the files that it can write.

use std::path::{Path, PathBuf};

use airtime_formats::{
    Guard, GuardError, PlanRecord, Recognizer, plan_tables, write_plan_kml, write_routers,
};

use super::outputs::{guard_of, write_json, write_text};
use super::own_files;
use super::page::page;
use crate::plan::{PlanAnswer, PlanRequest, answer, prepare};
use crate::request::Input;

const PLAN: &str = "plan.json";
const REPORT: &str = "report.html";
const KML: &str = "plan.kml";
const ROUTERS: &str = "routers.csv";
/// Any copies of pattern and radio files are known only with the plan.
const TABLES: [&str; 3] = ["radios.csv", "links.csv", "routes.csv"];

/// A plan whose files are still to be written.
pub struct Planned<'a> {
    folder: Option<&'a Path>,
    guard: Guard,
    answer: PlanAnswer,
}

impl<'a> Planned<'a> {
    /// Plans `request`, once it is known that the files of `folder` can be written and destroy nothing of the user's.
    pub fn new(request: &PlanRequest, folder: Option<&'a Path>) -> anyhow::Result<Self> {
        request.check()?;
        guard(request, folder, &[])?;
        let prepared = prepare(request)?;
        let guard = guard(request, folder, &prepared.inputs.pattern_files)?;
        Ok(Self { folder, guard, answer: answer(prepared)? })
    }

    /// Tries every file. One that cannot be written must not cost the answer too.
    pub fn write(self) -> (PlanRecord, anyhow::Result<()>) {
        let Self { folder, guard, answer } = self;
        let written = folder.map_or(Ok(()), |folder| write(folder, guard, &answer));
        (answer.record, written)
    }
}

fn guard(
    request: &PlanRequest,
    folder: Option<&Path>,
    pattern_files: &[PathBuf],
) -> Result<Guard, GuardError> {
    let mut guard = guard_of(&request.network);
    let start = request.start.iter().filter_map(Input::source).filter_map(|source| source.path());
    start.chain(pattern_files.iter().map(PathBuf::as_path)).for_each(|path| guard.reads(path));
    let Some(folder) = folder else { return Ok(guard) };
    // Routes have no header to be known by.
    let holds_a_plan = Guard::finds(&folder.join(PLAN), own_files::is_plan);
    let is_routes: Recognizer = if holds_a_plan { |_| true } else { |_| false };
    let own: [Recognizer; 7] = [
        own_files::is_plan,
        own_files::is_schedule_page,
        own_files::is_kml,
        own_files::is_routers,
        own_files::is_radios,
        own_files::is_links,
        is_routes,
    ];
    for (name, is_own) in [PLAN, REPORT, KML, ROUTERS].into_iter().chain(TABLES).zip(own) {
        guard.writes_unasked(&folder.join(name), is_own)?;
    }
    Ok(guard)
}

fn write(folder: &Path, mut guard: Guard, answer: &PlanAnswer) -> anyhow::Result<()> {
    let PlanAnswer { outcome, network, record } = answer;
    let (result, tables) = (record.as_result(), plan_tables(record, network.nodes())?);
    let mut outcomes = vec![write_json(&folder.join(PLAN), record).map_err(anyhow::Error::from)];
    for (name, text) in &tables {
        let path = folder.join(name);
        let is_copy = !TABLES.contains(&name.as_str());
        let admitted =
            if is_copy { guard.writes_unasked(&path, own_files::is_side_file) } else { Ok(()) };
        outcomes.push(admitted.map_err(Into::into).and_then(|()| Ok(write_text(&path, text)?)));
    }
    let page = page(network, &outcome.airspace, &result, Some(record), None);
    let kml = || record.origin.map_or(Ok(()), |_| write_plan_kml(&folder.join(KML), record));
    let others = [
        write_routers(&folder.join(ROUTERS), &result, &outcome.airspace),
        write_text(&folder.join(REPORT), &page),
        kml(),
    ];
    outcomes.into_iter().chain(others.map(|outcome| Ok(outcome?))).collect()
}
