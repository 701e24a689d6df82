//! What a page can show of a network beyond its result.

use airtime_conflict::{Airspace, Beam};
use airtime_radio::{Dbm, Mbps, Meters, NodeId, Rate};
use airtime_records::SimulationRecord;
use airtime_terrain::Ground;
use airtime_urban::Building;

/// The world of a result's nodes, on their plane. The page leaves out whatever is not given.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Surroundings<'a> {
    /// For the map and the profiles.
    pub buildings: &'a [Building],
    /// For the map's shading, the profiles and their losses.
    pub ground: Option<&'a Ground>,
    /// The radios and signals of the result's nodes, in their order. It tells how many decibels a
    /// link lacks.
    pub airspace: Option<&'a Airspace>,
    /// What the result's network delivers. The page then leads with that.
    pub simulation: Option<&'a SimulationRecord>,
}

impl<'a> Surroundings<'a> {
    /// What the best pair of radios of a wireless link receives, with the gains of both antennas.
    pub(crate) fn signal(&self, ends: [usize; 2]) -> Option<Dbm> {
        let (airspace, beam) = self.best_beam(ends)?;
        Some(beam.signal + airspace.radio().both_gains()).filter(|signal| signal.0.is_finite())
    }

    /// The slowest rate that those radios both have and that `is_enough`, with the decibels that they lack for it.
    pub(crate) fn step_up(
        &self,
        ends: [usize; 2],
        is_enough: impl Fn(Mbps) -> bool,
    ) -> Option<(Rate, f64)> {
        let (airspace, beam) = self.best_beam(ends)?;
        let radio = airspace.radio_of(&beam);
        let rate = *radio.rates.rates().iter().find(|rate| is_enough(rate.speed))?;
        Some((rate, (rate.sensitivity + radio.guard - self.signal(ends)?).0))
    }

    /// The decibels that a pair lacks for a link, or 0 if it has one. `None` if no signal would do, as when the
    /// pair is not among the listed links, or if it is not known.
    pub(crate) fn shortfall(&self, ends: [usize; 2]) -> Option<f64> {
        let (airspace, [from, to]) = self.airspace_of(ends)?;
        airspace.lack(from, to).map(|lack| lack.0)
    }

    /// For each link, the wavelength of its signals if that is not the plain radio's.
    pub(crate) fn wavelengths(&self, links: &[[usize; 2]]) -> Vec<Option<Meters>> {
        let others =
            self.airspace.map(|airspace| airspace.equipment().other_bands(airspace.radio()));
        let wavelength = |&ends: &[usize; 2]| {
            let others = others.as_ref().filter(|others| !others.is_empty())?;
            let band = self.best_beam(ends)?.1.tuning?.band;
            Some(others.iter().find(|radio| radio.band() == band)?.wavelength)
        };
        links.iter().map(wavelength).collect()
    }

    fn best_beam(&self, ends: [usize; 2]) -> Option<(&'a Airspace, Beam)> {
        let (airspace, [from, to]) = self.airspace_of(ends)?;
        Some((airspace, airspace.best_beam(from, to)?))
    }

    fn airspace_of(&self, ends: [usize; 2]) -> Option<(&'a Airspace, [NodeId; 2])> {
        let airspace =
            self.airspace.filter(|known| ends[0].max(ends[1]) < known.signals().node_count())?;
        Some((airspace, ends.map(|node| NodeId(node as u32))))
    }
}
