//! What a trial asks of a way of access. Times are whole microseconds from the start of a run, so that a
//! rate in Mbps is one in bits for each unit of time.

use airtime_deadline::Deadline;
use airtime_radio::Mbps;
use rand::RngExt;
use rand_distr::{Exp1, Poisson};

use crate::error::SimulationError;
use crate::ledger::Ledger;

pub(crate) type Rng = rand::rngs::Xoshiro256PlusPlus;

/// A network under one way of access: all that its runs share.
pub(crate) trait Access: Sync {
    fn start(&self, load: Mbps, rng: Rng) -> Box<dyn Engine<'_> + '_>;

    /// No greater load can be delivered whole.
    fn capacity(&self) -> Mbps;

    fn slot(&self) -> Option<Slotting>;
}

/// What makes a network in slots slow to show what it delivers.
#[derive(Clone, Copy)]
pub(crate) struct Slotting {
    /// The length of a slot.
    pub(crate) us: u64,
    /// The most packets that a wireless link sends in one.
    pub(crate) batch: u64,
    /// The slots by which a timetable may leave a link behind its share.
    pub(crate) lag: f64,
}

/// One run.
pub(crate) trait Engine<'a> {
    /// Runs to `time` or just past it, unless the deadline comes first. Returns the time reached.
    fn run_until(&mut self, time: u64, deadline: &Deadline) -> Result<u64, SimulationError>;

    /// The counts up to now.
    fn ledger(&mut self) -> &mut Ledger<'a>;
}

/// The time to the next of Poisson arrivals.
#[inline]
pub(crate) fn gap(rng: &mut Rng, packets_per_us: f64) -> f64 {
    rng.sample::<f64, _>(Exp1) / packets_per_us
}

/// The number of Poisson arrivals, of which `mean` are expected.
pub(crate) fn arrivals(rng: &mut Rng, mean: f64) -> u64 {
    /// Keeps the sums of counts within 64 bits.
    const MOST: f64 = 1e13;
    Poisson::new(mean.min(MOST)).map_or(0, |count| rng.sample(count) as u64)
}
