//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use airtime::formats::{Guard, InputError, Nodes, Projection, read_radio};
use airtime::radio::{Propagation, Radio};
use airtime::terrain::TerrainError;
use airtime::urban::{City, UrbanError};
use airtime::{Deadline, Error, Interrupt, Network};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::city::CityOptions;
use super::failure::{BadUsage, about};
use super::terrain::TerrainOption;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub(super) struct RadioOptions {
    /// How signals follow from positions
    #[arg(long, default_value = "two-ray", value_parser = choice(Propagation::ALL, Propagation::name))]
    pub(super) propagation: Propagation,
    /// The radio of every node: 802.11g, 802.11n, 802.15.4, 802.11ac-W or 802.11ax-W (W is 20, 40 or 80), or a TOML file
    #[arg(long, value_name = "PRESET|FILE", default_value = "802.11g")]
    radio: PathBuf,
    /// Seeds the shadowing and every random choice. Runs that race on several threads, or against the clock, can still differ
    #[arg(long, default_value_t = 0)]
    pub(super) seed: u64,
    #[command(flatten)]
    pub(super) terrain: TerrainOption,
    #[command(flatten)]
    city: CityOptions,
}

impl RadioOptions {
    /// A guard that knows the files that these flags read.
    pub(super) fn guard(&self) -> Guard {
        let mut guard = Guard::default();
        let radio = self.radio.exists().then_some(&self.radio);
        radio
            .into_iter()
            .chain(&self.city.buildings)
            .chain(&self.terrain.files)
            .for_each(|path| guard.reads(path));
        guard
    }

    /// The city, under urban propagation.
    pub(super) fn city(&self, projection: Option<Projection>) -> anyhow::Result<Option<City>> {
        anyhow::ensure!(
            self.propagation == Propagation::Terrain || !self.terrain.is_given(),
            BadUsage("--terrain needs --propagation terrain")
        );
        if self.propagation != Propagation::Urban {
            anyhow::ensure!(
                self.city.buildings.is_none(),
                BadUsage("--buildings needs --propagation urban")
            );
            return Ok(None);
        }
        if projection.is_some() && self.city.buildings.is_none() {
            anyhow::bail!(BadUsage("nodes in degrees need the real --buildings around them"));
        }
        Ok(Some(self.city.city(projection)?))
    }

    /// The network of nodes that were read from `path`.
    pub(super) fn network(
        &self,
        path: &Path,
        mut nodes: Nodes,
        radio: Radio,
        interrupt: &Interrupt,
    ) -> anyhow::Result<Network> {
        let network = match self.city(nodes.projection())? {
            Some(mut city) => {
                city.tracing.interrupt = interrupt.clone();
                self.city.place(&mut nodes, &city);
                Network::urban(nodes, radio, &city)
            }
            None if self.propagation == Propagation::Terrain => {
                Network::over_terrain(nodes, radio, self.terrain.read()?, interrupt)
            }
            None => Network::modelled(nodes, radio, self.propagation, self.seed),
        };
        network.map_err(|error| match error {
            Error::Urban(UrbanError::Interrupted | UrbanError::OutOfRange { .. })
            | Error::Terrain(TerrainError::Interrupted) => error.into(),
            _ => about(path, &error),
        })
    }

    pub(super) fn radio(&self) -> Result<Radio, InputError> {
        radio_named(&self.radio)
    }
}

/// A preset, or a file.
pub fn radio_named(name: &Path) -> Result<Radio, InputError> {
    match name.to_str().and_then(Radio::preset) {
        Some(preset) => Ok(preset),
        None if name.exists() => read_radio(name),
        None => Err(InputError::new(
            name,
            format_args!("is neither a file nor a radio preset ({})", Radio::PRESETS.join(", ")),
        )),
    }
}

#[derive(clap::Args)]
pub(super) struct ThreadOptions {
    /// Threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadOptions {
    /// The main thread joins the pool, which saves a hand-over at each parallel step.
    pub(super) fn start(&self) -> anyhow::Result<()> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or_else(cores, usize::from));
        Ok(pool.use_current_thread().build_global()?)
    }
}

#[derive(clap::Args)]
pub(super) struct GapOption {
    /// Stop once the value and the bound are this close, relatively; 0 means 1e-6
    #[arg(long, default_value = "0.001", value_parser = non_negative, allow_negative_numbers = true)]
    pub(super) gap: f64,
}

#[derive(clap::Args)]
pub(super) struct TimeLimit {
    /// Seconds for the whole command, after which the best answer so far is given [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl TimeLimit {
    /// The deadline of the search, which Ctrl-C ends too. It leaves time for checking and writing.
    pub(super) fn start(&self, interrupt: &Interrupt) -> Deadline {
        Deadline::after(self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT))
            .fraction(0.98)
            .with_interrupt(interrupt)
    }

    pub(super) fn is_given(&self) -> bool {
        self.time_limit.is_some()
    }
}

/// Parses one of a library's named choices.
pub(super) fn choice<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(move |given| {
        all.iter().copied().find(|&choice| name(choice) == given).ok_or("unknown")
    })
}

fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number >= 0.0).ok_or("expected a number, zero or more")
}

/// `inf` is no limit.
pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    non_negative(text).map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
