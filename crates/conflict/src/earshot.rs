//! Who may be heard at a radio, without asking every pair.

use airtime_radio::{Band, Milliwatts, NodeId};

use crate::{Airspace, End};

/// Finds the nodes that a radio of an airspace may hear.
#[derive(Clone, Copy, Debug)]
pub struct Earshot<'a> {
    airspace: &'a Airspace,
    /// The most that any radio sends in any direction, over a plain radio.
    loudest: f64,
}

impl<'a> Earshot<'a> {
    /// It takes one pass over the antennas.
    pub fn new(airspace: &'a Airspace) -> Self {
        let antennas = airspace.equipment().antennas.iter().zip(0..);
        let ends =
            antennas.map(|(antenna, place)| End { node: antenna.node, antenna: Some(place) });
        let loudest = ends.map(|end| airspace.peak_sent(end)).fold(1.0, f64::max);
        Self { airspace, loudest }
    }

    /// Every other node with a radio that is [heard](Airspace::heard) at `floor` or above, and some more.
    /// They are ascending.
    pub fn nodes(&self, band: Band, listener: End, floor: Milliwatts) -> Vec<NodeId> {
        let Self { airspace, loudest } = *self;
        let floor = Milliwatts(floor.0 / (loudest * airspace.gain_bound(listener).peak));
        let audible = airspace.signals().in_band(band).audible_at(listener.node, floor);
        let mut nodes: Vec<NodeId> = audible.into_iter().map(|(node, _)| node).collect();
        if airspace.roll().has_signals() {
            nodes.extend(airspace.roll().surveyed_at(listener));
            nodes.sort_unstable();
            nodes.dedup();
        }
        nodes
    }
}
