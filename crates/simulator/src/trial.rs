//! One run at one load, and whether every flow delivers enough.

use std::time::Duration;

use airtime_radio::Mbps;
use rand::SeedableRng;

use crate::engine::{Access, Rng, Slotting};
use crate::error::SimulationError;
use crate::ledger::FlowTally;
use crate::run::{DELIVERY, Run};
use crate::scenario::Scenario;
use crate::settings::Settings;

const LOSS: f64 = 1.0 - DELIVERY;
const WARM_UP_US: u64 = 1_000_000;
/// In slots, queues take longer to settle: at least this share of a trial.
const SETTLING: f64 = 0.2;
/// Queues in slots are as many times longer as a link sends packets in one, beyond so many.
const SMALL_BATCH: f64 = 16.0;
/// A trial of 1,000 packets lasts 50 times as long as a timetable may lag, up to so many times its usual length.
const LAGS_PER_PACKET: f64 = 0.05;
const LONGEST_FOR_LAG: f64 = 8.0;
const SHORTEST_TRIAL_S: f64 = 1.0;
/// No trial has fewer for a usual flow. One that offers fewer may lose as many as if it had these.
const FEWEST_PACKETS: f64 = 100.0;
/// A trial looks this often whether its outcome is clear.
const LOOKS: u64 = 50;
/// It is clear when the losses are so many standard deviations above or below the limit. They come in
/// bursts, which is why it takes so many.
const CLEARLY_ABOVE: f64 = 4.0;
const CLEARLY_BELOW: f64 = 3.0;
/// No trial passes before this share of it has run.
const EARLIEST_PASS: f64 = 0.25;
const ANNOUNCEMENTS: Duration = Duration::from_millis(250);

/// Runs trials on one network.
#[derive(Clone, Copy)]
pub(crate) struct Lab<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) access: &'a dyn Access,
    pub(crate) settings: &'a Settings,
}

pub(crate) struct Trial {
    pub(crate) run: Run,
    /// `None` if the deadline came first.
    pub(crate) holds: Option<bool>,
}

impl Lab<'_> {
    /// Runs to the end, and reports progress if it is `announced`.
    pub(crate) fn run(
        &self,
        load: Mbps,
        seconds: f64,
        is_announced: bool,
    ) -> Result<Trial, SimulationError> {
        let announce = |done: f64| {
            if is_announced {
                tracing::info!(progress = "overall", "simulated {done:.1} of {seconds} s");
            }
        };
        let times = [WARM_UP_US, (seconds * 1e6) as u64];
        self.count(load, times, 0, announce, |_, done| (done == 1.0).then_some(true))
    }

    /// Runs until it is clear whether `load` is sustained, on about so many `packets` a flow.
    pub(crate) fn trial(
        &self,
        load: Mbps,
        packets: f64,
        stream: u64,
    ) -> Result<Trial, SimulationError> {
        let us = 1e6 * self.trial_seconds(load, packets);
        let settling = self.access.slot().map_or(0.0, |_| SETTLING * us);
        let times = [WARM_UP_US.max(settling as u64), us as u64];
        self.count(load, times, stream, |_| {}, verdict)
    }

    fn trial_seconds(&self, load: Mbps, packets: f64) -> f64 {
        let usual = self.seconds_for(load, packets);
        let in_slots = |slot: Slotting| {
            let lags = LAGS_PER_PACKET * packets * slot.lag * slot.us as f64 / 1e6;
            (usual * slot.batch as f64 / SMALL_BATCH).max(lags.min(LONGEST_FOR_LAG * usual))
        };
        let own = || self.access.slot().map_or(0.0, in_slots).max(usual);
        let least = self.seconds_for(load, FEWEST_PACKETS).max(SHORTEST_TRIAL_S);
        self.settings.seconds.unwrap_or_else(own).max(least)
    }

    /// The time in which the flows offer so many packets each. Those with far less than the mean demand
    /// offer fewer.
    pub(crate) fn seconds_for(&self, load: Mbps, packets: f64) -> f64 {
        let demands = self.scenario.flows.iter().map(|flow| flow.demand);
        let mean = self.scenario.demand() / self.scenario.flows.len() as f64;
        let demand = demands.fold(f64::INFINITY, f64::min).max(mean / 4.0);
        packets * self.settings.packet_bits() / (1e6 * load.0 * demand)
    }

    /// `announce` is given the seconds counted. `judge` is given the counts and the share that is done, until
    /// it has an outcome.
    fn count(
        &self,
        load: Mbps,
        [warm_up, length]: [u64; 2],
        stream: u64,
        announce: impl Fn(f64),
        judge: impl Fn(&[FlowTally], f64) -> Option<bool>,
    ) -> Result<Trial, SimulationError> {
        let Settings { seed, deadline, packet_bytes, .. } = self.settings;
        let rng = Rng::seed_from_u64(seed.wrapping_add(stream.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        let mut engine = self.access.start(load, rng);
        let start = engine.run_until(warm_up, deadline)?;
        engine.ledger().clear();
        let (mut now, mut holds) = (start, None);
        for look in (1..=LOOKS).take_while(|_| start >= warm_up) {
            let due = start + (u128::from(length) * u128::from(look) / u128::from(LOOKS)) as u64;
            while now < due && !deadline.has_passed() {
                announce((now - start) as f64 / 1e6);
                now = engine.run_until(due, &deadline.within(ANNOUNCEMENTS))?;
            }
            if now >= due {
                holds = judge(&engine.ledger().flows, look as f64 / LOOKS as f64);
            }
            if now < due || holds.is_some() {
                break;
            }
        }
        Ok(Trial { run: engine.ledger().run(load, now - start, *packet_bytes), holds })
    }
}

fn verdict(flows: &[FlowTally], done: f64) -> Option<bool> {
    let (mut is_clearly_met, mut is_met) = (done >= EARLIEST_PASS, true);
    for flow in flows {
        let allowed = LOSS * (flow.offered as f64).max(FEWEST_PACKETS * done);
        let lacking = flow.offered.saturating_sub(flow.delivered) as f64;
        let deviation = (allowed * (1.0 - done)).sqrt();
        // Packets that still wait may yet arrive, unless they are very many.
        let in_all = allowed / done;
        if flow.dropped as f64 > allowed + CLEARLY_ABOVE * (deviation + 1.0)
            || lacking > 2.0 * in_all + CLEARLY_ABOVE
        {
            return Some(false);
        }
        is_met &= lacking <= allowed;
        is_clearly_met &= lacking <= (allowed - CLEARLY_BELOW * deviation).max(0.0);
    }
    if done == 1.0 { Some(is_met) } else { is_clearly_met.then_some(true) }
}
