//! Flags that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use airtime::callers::radio_named;
use airtime::formats::InputError;
use airtime::radio::Propagation;
use airtime::{Deadline, Interrupt, Request, Spelling};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::city::CityOptions;
use super::terrain::TerrainOption;
use crate::request::search_deadline;

/// A request whose messages name flags.
pub(super) fn request_by_flags() -> Request {
    Request { spelling: Spelling::Flags, ..Request::default() }
}

#[derive(clap::Args)]
pub(super) struct RadioOptions {
    /// How signals follow from positions
    #[arg(long, default_value = "two-ray", value_parser = choice(Propagation::ALL, Propagation::name))]
    propagation: Propagation,
    /// The radio of every node: 802.11g, 802.11n, 802.15.4, 802.11ac-W, 802.11ax-W or 802.11be-W (W is 20, 40, 80 or 160, or 320 for be), or a TOML file
    #[arg(long, value_name = "PRESET|FILE", default_value = "802.11g")]
    radio: PathBuf,
    /// Seeds the shadowing and every random choice. Runs that race on several threads, or against the clock, can still differ
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    terrain: TerrainOption,
    #[command(flatten)]
    city: CityOptions,
}

impl RadioOptions {
    pub(super) fn apply(&self, request: &mut Request) -> Result<(), InputError> {
        request.propagation = self.propagation;
        request.radio = radio_named(&self.radio)?;
        request.seed = self.seed;
        self.terrain.apply(request);
        self.city.apply(request);
        Ok(())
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
    pub(super) time_limit: Option<Duration>,
}

impl TimeLimit {
    /// The deadline of the search, which Ctrl-C ends too. It leaves time for checking and writing.
    pub(super) fn start(&self, interrupt: &Interrupt) -> Deadline {
        search_deadline(self.time_limit).with_interrupt(interrupt)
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
