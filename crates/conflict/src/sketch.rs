//! Antennas and graphs for methods that know only nodes.

use std::collections::BTreeMap;

use airtime_radio::{
    Antenna, Dbm, Decibels, LinkGraph, Milliwatts, NodeId, Reading, Signals, Spread,
};
use rayon::prelude::*;

use crate::{Airspace, ConflictError, Link};

/// A sketch of the signals leaves out those this far below the noise.
const INAUDIBLE: Decibels = Decibels(10.0);
/// In a sketch of a graph, the most times over that one node uses the tolerance of another.
const DROWNED: f64 = 100.0;
const SILENCE: Dbm = Dbm(f64::NEG_INFINITY);

impl Airspace {
    /// Signals between nodes as their best radios hear them, for methods that know only nodes. The
    /// interference is an estimate. The links and their rates are exact if all radios are of one kind, and no
    /// links are listed. Those of a graph estimate its conflicts, and say nothing of its links.
    ///
    /// # Errors
    /// If some signal would be absurdly strong.
    pub fn sketch(&self) -> Result<Signals, ConflictError> {
        if let Some(graph) = self.signals().graph() {
            let readings = sketch_of(graph, self.radio().plain_noise());
            return Ok(Signals::measured(graph.node_count(), readings)?);
        }
        let antennas = &self.equipment().antennas;
        if antennas.is_empty() {
            return Ok(self.signals().clone());
        }
        let radio = self.radio();
        let most = |boost: &dyn Fn(&Antenna) -> f64| antennas.iter().map(boost).fold(0.0, f64::max);
        let gain = most(&|antenna| antenna.gain.0 - radio.antenna_gain.0);
        let power = most(&|antenna| antenna.power.map_or(0.0, |power| power.0 - radio.power.0));
        let floor = Dbm((radio.plain_noise().to_dbm() - INAUDIBLE).0.min(radio.link_threshold().0));
        let mut spread = Spread::new(self.signals(), floor - Decibels(2.0 * gain + power));
        let mut readings = Vec::new();
        for node in (0..self.signals().node_count() as u32).map(NodeId) {
            spread.step(node, |other| {
                if other > node {
                    let pair = [(node, other), (other, node)];
                    let both = pair.map(|(from, to)| {
                        Reading::new(from, to, self.loudest(from, to).unwrap_or(SILENCE))
                    });
                    if both.iter().any(|reading| reading.signal > floor) {
                        readings.extend(both);
                    }
                }
                other > node
            });
        }
        Ok(Signals::measured(self.signals().node_count(), readings)?)
    }

    /// The strongest [signal](Self::signal) from one node to another, among the radios that have a
    /// channel in common. `None` if no two have.
    pub fn loudest(&self, from: NodeId, to: NodeId) -> Option<Dbm> {
        let tuned =
            self.pairs(from, to).filter(|&[from, to]| self.tunings(from, to).next().is_some());
        tuned.map(|[sender, at]| self.signal(sender, at).0).reduce(f64::max).map(Dbm)
    }

    /// By receiver, every wireless link, ordered by transmitter.
    pub fn links_by_receiver(&self) -> Vec<Vec<Link>> {
        let nodes = self.signals().node_count();
        let wireless = |from, to| self.link(from, to).filter(|link| !link.is_wired());
        if let Some(graph) = self.signals().graph() {
            let into = |to| graph.neighbors(to).filter_map(|from| wireless(from, to)).collect();
            return (0..nodes as u32).map(NodeId).map(into).collect();
        }
        if let Some(listed) = &self.roll().listed {
            let mut links = vec![Vec::new(); nodes];
            for &[to, from] in listed.keys() {
                links[to.index()].extend(wireless(from, to));
            }
            return links;
        }
        let radio = self.radio();
        // By node, the most that any of its radios adds to a signal that it receives.
        let mut receiving = vec![0.0_f64; nodes];
        let mut loudest_sender = 0.0_f64;
        for antenna in &self.equipment().antennas {
            let node = antenna.node.index();
            let gain = antenna.gain.0 - radio.antenna_gain.0;
            receiving[node] = receiving[node].max(gain);
            let power = antenna.power.map_or(0.0, |power| power.0 - radio.power.0);
            loudest_sender = loudest_sender.max(gain + power);
        }
        let thresholds = self.pairings().iter().map(|paired| paired.link_threshold().0);
        let weakest = Dbm(thresholds.fold(f64::INFINITY, f64::min) - loudest_sender - 1e-6);
        let others = self.equipment().other_bands(radio);
        let links_into = |to: NodeId| {
            let floor = (weakest - Decibels(receiving[to.index()])).to_milliwatts();
            let bands = others.iter().chain([radio]).map(|own| self.signals().in_band(own.band()));
            let near = bands.flat_map(|signals| signals.audible_at(to, floor));
            let mut senders: Vec<NodeId> = near.map(|(from, _)| from).collect();
            senders.sort_unstable();
            senders.dedup();
            senders.into_iter().filter_map(|from| self.link(from, to)).collect()
        };
        (0..nodes as u32).into_par_iter().map(NodeId).map(links_into).collect()
    }
}

/// One node uses another's `tolerance` by the odds that a link of the one conflicts with a link of the other.
fn sketch_of(graph: &LinkGraph, tolerance: Milliwatts) -> impl Iterator<Item = Reading> {
    let heard_at = move |node: NodeId| {
        let degree = |node| graph.neighbors(node).len() as f64;
        let mut chances = BTreeMap::new();
        for peer in graph.neighbors(node) {
            let listed = graph.listed_against([node, peer]).as_flattened().iter();
            let near = graph.near(peer).iter().map(|&other| (other, 1.0));
            for (other, part) in listed.map(|&other| (other, degree(other).recip())).chain(near) {
                *chances.entry(other).or_insert(0.0) += part / degree(node);
            }
        }
        chances.remove(&node);
        chances.into_iter().map(move |(other, chance): (NodeId, f64)| {
            let odds = chance.min(1.0) / (1.0 - chance).max(DROWNED.recip());
            Reading::new(other, node, Milliwatts(odds * tolerance.0).to_dbm())
        })
    };
    (0..graph.node_count() as u32).map(NodeId).flat_map(heard_at)
}
