//! `airtime simulate`, with the files that it can write.

use std::path::{Path, PathBuf};

use airtime_formats::{Guard, GuardError, SimulationRecord, Stored};
use airtime_radio::Mbps;
use airtime_simulator::{Mac, Ns3Program, Settings, ns3_program};

use super::checks::stated_network;
use super::outputs::{guard_of, to, write_json, write_text};
use super::own_files;
use super::page::stated_page;
use crate::error::Error;
use crate::request::{Request, RequestError};
use crate::simulate::{Subject, named};

/// Where each goes, if it is wanted.
#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Files to write")]
pub struct SimulationOutputs {
    /// The simulation as JSON
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// One page with what is delivered, who starves and why, and a map; it needs no network
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// A program that runs the same network in ns-3, with its data and a script that builds it
    #[arg(long, value_name = "DIR")]
    pub ns3: Option<PathBuf>,
}

/// A simulation whose files are still to be written.
pub struct Simulated<'a> {
    /// The simulation.
    pub record: SimulationRecord,
    outputs: &'a SimulationOutputs,
    guard: Guard,
    page: String,
    program: Option<Ns3Program>,
}

impl SimulationOutputs {
    /// Simulates a result or a plan, once it is known that these files can be made. The request gives what the result
    /// does not hold, and errors call that `name`.
    pub fn simulate(
        &self,
        name: &Path,
        stored: &Stored,
        request: &Request,
        settings: &Settings,
    ) -> anyhow::Result<Simulated<'_>> {
        settings.validate().map_err(Error::Simulation)?;
        if self.ns3.is_some() && !matches!(settings.mac, Mac::Csma) {
            let reason = "`ns3` writes a program for 802.11, so it needs `mac` csma";
            anyhow::bail!(RequestError::usage(reason, request.spelling));
        }
        let guard = self.guard(name, request)?;
        let about = |cause| RequestError::about(name, cause, request.spelling);
        let result = &*stored.as_result();
        let network = stated_network(name, result, request)?;
        let subject = match stored.plan() {
            Some(plan) => Subject::of_plan(&network, plan, settings),
            None => Subject::of_result(&network, result, settings),
        };
        let subject = subject.map_err(about)?;
        // What ns-3 lacks is said before a long search.
        let program =
            self.ns3.as_ref().map(|_| ns3_program(&subject.scenario, settings, Mbps(1.0)));
        let program = program.transpose().map_err(|cause| about(named(cause, result)))?;
        let record = subject.simulate(result).map_err(about)?;
        let program = program.map(|program| program.at_load(Mbps(record.load_mbps)));
        let page = self.report.as_ref().map(|_| stated_page(&network, stored, Some(&record)));
        let page = page.transpose()?.unwrap_or_default();
        Ok(Simulated { record, outputs: self, guard, page, program })
    }

    fn guard(&self, name: &Path, request: &Request) -> Result<Guard, GuardError> {
        let mut guard = guard_of(request);
        guard.reads(name);
        self.output.iter().try_for_each(|path| guard.writes(path, own_files::is_simulation))?;
        self.report.iter().try_for_each(|path| guard.writes(path, own_files::is_schedule_page))?;
        for path in
            self.ns3.iter().flat_map(|folder| Ns3Program::FILES.map(|file| folder.join(file)))
        {
            guard.writes_unasked(&path, own_files::is_of_ns3)?;
        }
        Ok(guard)
    }
}

impl Simulated<'_> {
    /// Tries every file. One that cannot be written must not cost the answer too.
    pub fn write(self) -> (SimulationRecord, anyhow::Result<()>) {
        let Self { record, outputs, guard, page, program } = self;
        let write = || {
            let mut files =
                program.iter().flat_map(|it| Ns3Program::FILES.into_iter().zip(it.texts()));
            let outcomes = [
                to(&outputs.output, |path| write_json(path, &record)),
                to(&outputs.report, |path| write_text(path, &page)),
                to(&outputs.ns3, |folder| {
                    files.try_for_each(|(name, text)| write_text(&folder.join(name), text))
                }),
            ];
            outcomes.into_iter().collect()
        };
        let written = guard.make_room().map_err(Into::into).and_then(|()| write());
        (record, written)
    }
}
