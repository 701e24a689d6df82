//! What a page can show of a network beyond its result.

use airtime_conflict::Airspace;
use airtime_radio::{Dbm, NodeId};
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
}

impl Surroundings<'_> {
    /// What the best pair of radios receives, with the gains of both antennas.
    pub(crate) fn signal(&self, from: usize, to: usize) -> Option<Dbm> {
        let airspace = self.airspace.filter(|known| from.max(to) < known.signals().node_count())?;
        let signal = airspace.loudest(NodeId(from as u32), NodeId(to as u32))?;
        Some(signal + airspace.radio().both_gains()).filter(|signal| signal.0.is_finite())
    }

    /// The decibels that a pair lacks for a rate of this sensitivity.
    pub(crate) fn shortfall(&self, from: usize, to: usize, sensitivity: Dbm) -> Option<f64> {
        Some((sensitivity + self.airspace?.radio().guard - self.signal(from, to)?).0)
    }
}
