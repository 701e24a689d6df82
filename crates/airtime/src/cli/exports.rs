//! The files that `schedule` can write.

use std::path::{Path, PathBuf};
use std::time::Duration;

use airtime::conflict::{Airspace, LinkId};
use airtime::formats::{
    Guard, GuardError, Recognizer, ScheduleRecord, write_atomically, write_geojson, write_kml,
    write_metis, write_slots,
};
use airtime::{Deadline, Interrupt, Network, TdmaFrame};
use airtime_report::{Surroundings, schedule_page_in};

use super::failure::BadUsage;
use super::own_files;

const ROUNDING_TIME: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(next_help_heading = "Files to write")]
pub(super) struct Exports {
    /// The result as JSON
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// One page with the answer, a map, what would help most, the slots and the links; it needs no network
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The schedule as CSV, with one row for each link of each slot
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// The nodes and links as GeoJSON
    #[arg(long, value_name = "FILE")]
    geojson: Option<PathBuf>,
    /// The nodes and links as KML, for Google Earth and QGIS; the nodes must be in degrees
    #[arg(long, value_name = "FILE")]
    kml: Option<PathBuf>,
    /// The conflict graph of the links as METIS
    #[arg(long, value_name = "FILE")]
    metis: Option<PathBuf>,
    /// The TDMA frame as CSV
    #[arg(long, value_name = "FILE", requires = "frame_slots")]
    frame: Option<PathBuf>,
    /// Find the best TDMA frame of this many equal slots, with its own bound and its delays
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..))]
    frame_slots: Option<u16>,
}

impl Exports {
    pub(super) fn admit(&self, guard: &mut Guard) -> Result<(), GuardError> {
        let outputs: [(_, Recognizer); 7] = [
            (&self.output, own_files::is_result),
            (&self.report, own_files::is_schedule_page),
            (&self.csv, own_files::is_slots),
            (&self.geojson, own_files::is_geojson),
            (&self.kml, own_files::is_kml),
            (&self.metis, own_files::is_metis),
            (&self.frame, own_files::is_slots),
        ];
        let mut named =
            outputs.into_iter().filter_map(|(path, is_own)| Some((path.as_ref()?, is_own)));
        named.try_for_each(|(path, is_own)| guard.writes(path, is_own))
    }

    /// Refuses a file that cannot be made of this network, whatever its schedule.
    pub(super) fn check(&self, network: &Network) -> Result<(), BadUsage> {
        if self.kml.is_some() && network.nodes().projection().is_none() {
            return Err(BadUsage(
                "--kml needs nodes with latitudes and longitudes, and these have none; --geojson takes any nodes",
            ));
        }
        Ok(())
    }

    pub(super) fn round(
        &self,
        network: &Network,
        result: &ScheduleRecord,
        interrupt: &Interrupt,
    ) -> anyhow::Result<Option<TdmaFrame>> {
        let deadline = Deadline::after(ROUNDING_TIME).with_interrupt(interrupt);
        let round = |slots: u16| airtime::tdma_frame(network, result, slots.into(), &deadline);
        Ok(self.frame_slots.map(round).transpose()?)
    }

    /// Tries every file, and returns the first failure.
    pub(super) fn write(
        &self,
        guard: Guard,
        network: &Network,
        result: &ScheduleRecord,
        frame: Option<&TdmaFrame>,
    ) -> anyhow::Result<()> {
        guard.make_room()?;
        let frame = frame.map_or(&[][..], |frame| &frame.slots);
        let outcomes = [
            to(&self.output, |path| write_atomically(path, |file| result.write_json(file))),
            to(&self.report, |path| write_page(path, network, result)),
            to(&self.csv, |path| write_slots(path, result, &result.slots)),
            to(&self.geojson, |path| write_geojson(path, result)),
            to(&self.kml, |path| write_kml(path, result)),
            to(&self.metis, |path| write_conflicts(path, network, result)),
            to(&self.frame, |path| write_slots(path, result, frame)),
        ];
        outcomes.into_iter().collect()
    }
}

fn to<E: Into<anyhow::Error>>(
    path: &Option<PathBuf>,
    write: impl FnOnce(&Path) -> Result<(), E>,
) -> anyhow::Result<()> {
    path.as_deref().map_or(Ok(()), |path| write(path).map_err(Into::into))
}

fn write_page(path: &Path, network: &Network, result: &ScheduleRecord) -> anyhow::Result<()> {
    let page = page(network, result)?;
    Ok(write_atomically(path, |file| file.write_all(page.as_bytes()))?)
}

pub(super) fn page(network: &Network, result: &ScheduleRecord) -> anyhow::Result<String> {
    let airspace = Airspace::new(
        network.radio(),
        network.signals(),
        network.antenna_positions(),
        &result.equipment(network.nodes())?.unwrap_or_default(),
        Default::default(),
    )?;
    let mut surroundings = Surroundings::default();
    surroundings.buildings = network.scene().map_or(&[], |scene| scene.buildings());
    surroundings.ground = network.ground();
    surroundings.airspace = Some(&airspace);
    Ok(schedule_page_in(result, &surroundings))
}

/// METIS wants whole weights, so each is the millionths of the time that the link's load needs.
fn write_conflicts(path: &Path, network: &Network, result: &ScheduleRecord) -> anyhow::Result<()> {
    let problem = airtime::problem_of(network, result)?;
    let loads = result.link_loads().into_iter().zip(&result.links);
    let weights: Vec<f64> =
        loads.map(|(load, link)| (1e6 * load / link.rate_mbps).round()).collect();
    if let Some(airspace) = problem.airspace() {
        let rivals = airspace.rivals(problem.interference().links());
        return Ok(write_metis(path, &weights, |link| {
            rivals[link as usize].iter().map(|other| other.0)
        })?);
    }
    let graph = problem.interference().conflict_graph();
    Ok(write_metis(path, &weights, |link| {
        graph.conflicts(LinkId(link)).iter().map(|other| other.0)
    })?)
}
