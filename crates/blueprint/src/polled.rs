//! The formula of polled access, worked out from a plan's own airspace. It shares no table with the search.

use airtime_conflict::{Airspace, Beam, End, Mode};
use airtime_radio::{Decibels, Mbps, Milliwatts, Tuning};
use rayon::prelude::*;

use crate::plan::Plan;

/// Against the noise. A radio that could not be louder even if both antennas faced each other counts as if
/// they did, which saves working out their directions.
const FAINT: Decibels = Decibels(-50.0);

/// A plan's cells, and what each radio has to bear from the others.
pub(crate) struct Cells<'a> {
    airspace: &'a Airspace,
    /// By radio, the one that hands out the turns of its cell.
    hubs: Vec<usize>,
    /// By radio.
    interference: Vec<Milliwatts>,
}

struct Member {
    end: End,
    tuning: Tuning,
    /// What it adds at most to a signal that it sends, and to one that it hears.
    peaks: [f64; 2],
}

impl<'a> Cells<'a> {
    /// The plan has been [checked](Plan::check), and `airspace` is its own.
    pub(crate) fn new(plan: &Plan, airspace: &'a Airspace) -> Self {
        let peers = plan.peers();
        let hub = |(radio, own): (usize, &Vec<usize>)| match own[..] {
            [peer] if peers[peer].len() > 1 || peer < radio => peer,
            _ => radio,
        };
        let hubs: Vec<usize> = peers.iter().enumerate().map(hub).collect();
        let members = members(airspace);
        let mut cells = vec![Vec::new(); hubs.len()];
        hubs.iter().zip(&members).for_each(|(&hub, member)| cells[hub].push(member));
        let heard_at = |(listener, &hub): (&Member, &usize)| {
            let others = cells.iter().enumerate().filter(|&(other, cell)| {
                other != hub && cell.first().is_some_and(|it| it.tuning.overlaps(&listener.tuning))
            });
            Milliwatts(others.map(|(_, cell)| loudest(airspace, cell, listener)).sum())
        };
        let interference = members.par_iter().zip(&hubs).map(heard_at).collect();
        Self { airspace, hubs, interference }
    }

    pub(crate) fn count(&self) -> usize {
        self.hubs.len()
    }

    pub(crate) fn cell_of(&self, beam: &Beam) -> usize {
        self.hubs[place(beam.from)]
    }

    /// The highest rate, up to its top rate, that the other cells leave it.
    pub(crate) fn rate(&self, beam: &Beam) -> Option<Mbps> {
        let rates = self.airspace.radio_of(beam).rates.rates().iter().rev();
        let mut mode = Mode::new(*beam, 0);
        rates.filter(|rate| rate.speed <= beam.top.speed).map(|rate| (rate.speed, *rate)).find_map(
            |(speed, rate)| {
                mode.rate = rate;
                (mode.tolerance(self.airspace) >= self.interference[place(beam.to)])
                    .then_some(speed)
            },
        )
    }

    pub(crate) fn sinr(&self, beam: &Beam) -> Decibels {
        let noise = self.airspace.radio_of(beam).plain_noise();
        beam.signal - Milliwatts(noise.0 + self.interference[place(beam.to)].0).to_dbm()
    }
}

fn place(end: End) -> usize {
    end.antenna.expect("a plan's radios are antennas") as usize
}

fn members(airspace: &Airspace) -> Vec<Member> {
    let plain = airspace.radio();
    let member = |(antenna, place): (&airtime_radio::Antenna, u32)| {
        let gain = antenna.gain.0 - plain.antenna_gain.0;
        let power = antenna.power.map_or(0.0, |power| (power - plain.power).0);
        Member {
            end: End { node: antenna.node, antenna: Some(place) },
            tuning: antenna.tuning(plain).expect("a plan's radios have channels"),
            peaks: [gain + power, gain].map(|boost| Decibels(boost).to_ratio()),
        }
    };
    airspace.equipment().antennas.iter().zip(0..).map(member).collect()
}

fn loudest(airspace: &Airspace, cell: &[&Member], listener: &Member) -> f64 {
    let band = listener.tuning.band;
    let faint = airspace.radio().plain_noise().0 * FAINT.to_ratio();
    let heard = |talker: &&Member| {
        let plain = airspace.signals().in_band(band).power(talker.end.node, listener.end.node);
        let most = plain.0 * talker.peaks[0] * listener.peaks[1];
        if most < faint { most } else { airspace.heard(band, talker.end, listener.end).0 }
    };
    cell.iter().map(heard).fold(0.0, f64::max)
}
