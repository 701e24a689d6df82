//! Which transmissions of a set that was chosen elsewhere are decoded.

use std::collections::HashMap;

use airtime_conflict::{Airspace, End, Interference, LinkId, Mode};
use airtime_radio::NodeId;

use crate::error::SimulationError;

/// `None` if they can all run at once.
pub(super) struct Reception(Option<Interference>);

/// A transmission that fails, and the node that does most to spoil it, if any does.
pub(super) struct Spoilt(pub(super) Option<NodeId>);

impl Reception {
    pub(super) fn new(
        airspace: &Airspace,
        modes: impl Iterator<Item = Mode>,
    ) -> Result<Self, SimulationError> {
        let mut taken: HashMap<End, u32> = HashMap::new();
        let mut radio = |end: End| {
            let count = taken.entry(end).or_default();
            std::mem::replace(count, *count + 1) % airspace.capacity(end)
        };
        let on_radios = |mut mode: Mode| {
            mode.radios = [radio(mode.beam.from), radio(mode.beam.to)];
            mode
        };
        let interference = Interference::among_modes(airspace, modes.map(on_radios).collect())?;
        let all: Vec<LinkId> = (0..interference.links().len() as u32).map(LinkId).collect();
        Ok(Self((!interference.is_feasible(&all)).then_some(interference)))
    }

    /// For one of those that are `sending`, all by their places in the set.
    pub(super) fn judge(&self, own: LinkId, sending: &[LinkId]) -> Result<(), Spoilt> {
        let Some(all) = self.0.as_ref().filter(|all| all.load(own, sending) > 1.0 + 1e-9) else {
            return Ok(());
        };
        let shares = sending.iter().map(|&other| (other, all.share(own, other)));
        let loudest = shares.max_by(|a, b| a.1.total_cmp(&b.1));
        Err(Spoilt(loudest.map(|(other, _)| all.links()[other.index()].from)))
    }
}
