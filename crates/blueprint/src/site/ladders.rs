//! The rates that two kinds of radio have, in the terms in which the search compares them.

use airtime_conflict::{Airspace, Beam, Mode};
use airtime_radio::{Decibels, Rate, Standard};
use airtime_simulator::Occupancy;

use crate::access::Access;
use crate::error::BlueprintError;

/// The search reckons in single precision. This keeps it on the safe side of each threshold.
const SAFETY: Decibels = Decibels(0.002);

/// Signals are on the scale of those between nodes.
pub(crate) struct Ladder {
    /// The fastest first.
    pub(crate) rungs: Vec<Rung>,
    /// The receiver's, in milliwatts.
    pub(crate) noise: f64,
    /// The signal in dBm that a link must exceed to be built.
    pub(crate) threshold: f32,
    kind: Kind,
}

#[derive(Clone, Copy)]
pub(crate) struct Rung {
    /// The signal in dBm that it must exceed to be a link's top rate.
    pub(crate) needs: f32,
    /// The least signal over the noise and the interference, as a ratio.
    pub(crate) sinr: f64,
    /// The share of the time that one Mbps takes.
    pub(crate) time: f64,
    /// Under contention, the parts of that.
    pub(crate) occupancy: Option<Occupancy>,
}

/// The pairing, and the standard by which the two talk.
type Kind = (Option<u16>, Standard);

#[derive(Default)]
pub(crate) struct Ladders(pub(crate) Vec<Ladder>);

impl Ladders {
    /// The place of the beam's ladder.
    pub(super) fn add(
        &mut self,
        airspace: &Airspace,
        beam: &Beam,
        access: Access,
    ) -> Result<u16, BlueprintError> {
        let [one, other] = [beam.from, beam.to].map(|end| airspace.radio_at(end).standard);
        let kind = (beam.pairing, one.min(other));
        if let Some(known) = self.0.iter().position(|ladder| ladder.kind == kind) {
            return Ok(known as u16);
        }
        let radio = airspace.radio_of(beam);
        let rung = |&rate: &Rate| -> Result<Rung, BlueprintError> {
            let mut mode = Mode::new(*beam, 0);
            mode.rate = rate;
            let (time, occupancy) = match access.efficiency() {
                Some(efficiency) => ((efficiency * rate.speed.0).recip(), None),
                None => {
                    let own = Occupancy::of(airspace, &mode, &Default::default())?;
                    (own.data + own.answers + own.waiting, Some(own))
                }
            };
            let needs = rate.sensitivity + radio.guard - radio.both_gains() + SAFETY;
            let sinr = Decibels((rate.sensitivity - radio.noise).0 + 5.0 * SAFETY.0).to_ratio();
            Ok(Rung { needs: needs.0 as f32, sinr, time, occupancy })
        };
        let threshold = radio.threshold_for(airspace.build().min_rate.unwrap_or_default());
        self.0.push(Ladder {
            rungs: radio.rates.rates().iter().rev().map(rung).collect::<Result<_, _>>()?,
            noise: radio.plain_noise().0,
            threshold: threshold.map_or(f32::INFINITY, |least| (least + SAFETY).0 as f32),
            kind,
        });
        Ok(self.0.len() as u16 - 1)
    }
}

impl Ladder {
    /// The top rate of `signal` and all below it. There are none if it is too weak for a link.
    #[inline]
    pub(crate) fn up_to(&self, signal: f32) -> &[Rung] {
        let top = self.rungs.iter().position(|rung| signal > rung.needs);
        top.filter(|_| signal > self.threshold).map_or(&[], |top| &self.rungs[top..])
    }
}
