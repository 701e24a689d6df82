//! Signals that were measured. Decibels are kept as given, since a rate can hang on a tie.

use crate::error::check_range;
use crate::{Dbm, Milliwatts, NodeId, RadioError};

/// One measured signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The transmitter.
    pub from: NodeId,
    /// The receiver.
    pub to: NodeId,
    /// The strength at the receiver.
    pub signal: Dbm,
}

impl Reading {
    /// What `to` hears when `from` transmits.
    pub fn new(from: NodeId, to: NodeId, signal: Dbm) -> Self {
        Self { from, to, signal }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Heard {
    pub(crate) sender: NodeId,
    pub(crate) signal: Dbm,
    pub(crate) power: Milliwatts,
    mirrored: bool,
}

#[derive(Debug)]
pub(crate) struct Measured {
    /// For each receiver, sorted by sender.
    heard: Vec<Vec<Heard>>,
}

impl Measured {
    pub(crate) fn new(
        nodes: usize,
        readings: impl IntoIterator<Item = Reading>,
    ) -> Result<Self, RadioError> {
        let mut heard = vec![Vec::new(); nodes];
        for Reading { from, to, signal } in readings {
            if let Some(node) = [from, to].into_iter().find(|node| node.index() >= nodes) {
                return Err(RadioError::UnknownNode { node, nodes });
            }
            if from == to {
                return Err(RadioError::ReadingToSelf { node: from });
            }
            check_range("a signal in dBm", signal.0, f64::NEG_INFINITY, 100.0)?;
            let power = signal.to_milliwatts();
            heard[to.index()].push(Heard { sender: from, signal, power, mirrored: false });
            heard[from.index()].push(Heard { sender: to, signal, power, mirrored: true });
        }
        for (row, to) in heard.iter_mut().zip((0..).map(NodeId)) {
            row.sort_by_key(|entry| (entry.sender, entry.mirrored));
            let repeats = |pair: &&[Heard]| pair[0].sender == pair[1].sender && !pair[1].mirrored;
            if let Some(pair) = row.windows(2).find(repeats) {
                return Err(RadioError::RepeatedReading { from: pair[0].sender, to });
            }
            row.dedup_by_key(|entry| entry.sender);
        }
        Ok(Self { heard })
    }

    pub(crate) fn silent(nodes: usize) -> Self {
        Self { heard: vec![Vec::new(); nodes] }
    }

    /// `nodes` is ascending.
    pub(crate) fn among(&self, nodes: &[NodeId]) -> Self {
        let renamed = |heard: &Heard| {
            let place = nodes.binary_search(&heard.sender).ok()?;
            Some(Heard { sender: NodeId(place as u32), ..*heard })
        };
        let row = |&node: &NodeId| self.heard_at(node).iter().filter_map(renamed).collect();
        Self { heard: nodes.iter().map(row).collect() }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.heard.len()
    }

    pub(crate) fn heard_at(&self, receiver: NodeId) -> &[Heard] {
        &self.heard[receiver.index()]
    }

    pub(crate) fn find(&self, from: NodeId, to: NodeId) -> Option<&Heard> {
        let row = self.heard_at(to);
        row.binary_search_by_key(&from, |entry| entry.sender).ok().map(|place| &row[place])
    }
}
