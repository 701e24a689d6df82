//! The rates of all kinds of radio, in one numbering.
//!
//! *Level* 0 is silence. Then come the ladders, each with the rates of a pairing that no faster one makes
//! useless, slowest first. The last level is that of a wire.

use std::ops::RangeInclusive;

use airtime_conflict::{Airspace, Beam, ladder};
use airtime_radio::{Mbps, Radio, Rate, Rates};

/// Lets a load that is on a threshold decode, however its sum was rounded.
const ON_THE_LINE: f64 = 1.0 + 1e-11;

#[derive(Clone)]
pub(crate) struct Levels {
    /// By level. A wire's is 1, as its airtime counts in units of its capacity.
    pub(crate) speeds: Vec<f64>,
    /// The most load at each level at full power. Within a ladder they fall.
    pub(crate) limits: Vec<f64>,
    /// The greatest of those, but for silence's.
    pub(crate) most_load: f64,
    /// By pairing.
    ladders: Vec<RangeInclusive<usize>>,
}

impl Levels {
    pub(crate) fn new(airspace: &Airspace) -> Self {
        let mut rungs = vec![(0.0, f64::INFINITY)];
        let mut ladders: Vec<RangeInclusive<usize>> = Vec::new();
        for radio in airspace.pairings() {
            let own = rungs_of(radio);
            let known = ladders.iter().find(|&known| rungs[known.clone()] == own).cloned();
            ladders.push(known.unwrap_or_else(|| {
                rungs.extend(&own);
                rungs.len() - own.len()..=rungs.len() - 1
            }));
        }
        let most_load = rungs[1..].iter().map(|&(_, limit)| limit).fold(0.0, f64::max);
        let (speeds, limits) = rungs.into_iter().chain([(1.0, most_load)]).unzip();
        Self { speeds, limits, most_load, ladders }
    }

    /// Without silence and the wire.
    pub(crate) fn rate_count(&self) -> usize {
        self.speeds.len() - 2
    }

    /// The slowest level of the beam's ladder.
    pub(crate) fn slowest(&self, beam: &Beam) -> u8 {
        *self.ladder(beam).start() as u8
    }

    /// The beam's slowest level that has at least this speed.
    pub(crate) fn at_speed(&self, beam: &Beam, speed: Mbps) -> u8 {
        let ladder = self.ladder(beam);
        let slower = self.speeds[ladder.clone()].partition_point(|&own| own < speed.0);
        (ladder.start() + slower).min(*ladder.end()) as u8
    }

    pub(crate) fn rate(&self, airspace: &Airspace, beam: &Beam, level: u8) -> Rate {
        let speed = Mbps(self.speeds[usize::from(level)]);
        airspace.radio_of(beam).rates.find(speed).filter(|_| !beam.is_wired()).unwrap_or(beam.top)
    }

    fn ladder(&self, beam: &Beam) -> RangeInclusive<usize> {
        let wire = self.speeds.len() - 1;
        beam.pairing.map_or(wire..=wire, |pairing| self.ladders[usize::from(pairing)].clone())
    }
}

/// Each useful rate's speed and limit.
fn rungs_of(radio: &Radio) -> Vec<(f64, f64)> {
    let rung =
        |rate: Rate| (rate.speed.0, (radio.noise - rate.sensitivity).to_ratio() * ON_THE_LINE);
    ladder(radio, Mbps(f64::INFINITY), Rates::Adaptive).into_iter().map(rung).collect()
}
