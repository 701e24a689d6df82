//! A network as it is built: the links that were put up, and who forwards.

use std::ops::RangeInclusive;

use crate::error::check_range;
use crate::{Dbm, Mbps, NodeId, RadioError};

/// A link that exists. It carries traffic in either direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BuiltLink {
    /// One end.
    pub from: NodeId,
    /// The other.
    pub to: NodeId,
    /// What joins them.
    pub medium: Medium,
    /// Of a wireless link in a [graph](crate::LinkGraph). Where there are signals, it follows from those.
    pub rate: Option<Mbps>,
}

/// What a link runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Medium {
    /// The air.
    Wireless {
        /// The antennas at `from` and at `to`, by their places in the equipment. Each stands for all at
        /// its node that have its name, and `None` for any radio there.
        radios: [Option<u32>; 2],
        /// What `to` was measured to hear, antennas included. It holds for the way back too, unless
        /// that is listed with a signal of its own.
        signal: Option<Dbm>,
    },
    /// A cable or a tunnel, which takes no airtime and no radio, and does not interfere.
    Wired {
        /// Each way. `None` is no limit.
        capacity: Option<Mbps>,
    },
}

impl BuiltLink {
    /// A link over `medium`.
    pub fn new(from: NodeId, to: NodeId, medium: Medium) -> Self {
        Self { from, to, medium, rate: None }
    }

    /// A link between any radios of two nodes, with the model's signal.
    pub fn wireless(from: NodeId, to: NodeId) -> Self {
        Self::new(from, to, Medium::Wireless { radios: [None; 2], signal: None })
    }

    /// A link of a graph. Its rate holds for the way back too, unless that is listed with its own.
    pub fn rated(from: NodeId, to: NodeId, rate: Mbps) -> Self {
        Self { rate: Some(rate), ..Self::wireless(from, to) }
    }

    /// A wire with this capacity each way, or with no limit.
    pub fn wired(from: NodeId, to: NodeId, capacity: Option<Mbps>) -> Self {
        Self::new(from, to, Medium::Wired { capacity })
    }
}

/// What a network is held to, beyond its radios and signals. By default, nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Build {
    /// The only links that carry traffic. Default: every pair that has a rate. Beside a
    /// [graph](crate::LinkGraph), which lists its own links, these are only the wires.
    pub links: Option<Vec<BuiltLink>>,
    /// The capacity each way of a node's wire to the outside, which counts if the node is a gateway.
    /// Other gateways have no limit.
    pub uplinks: Vec<(NodeId, Mbps)>,
    /// The only nodes that forward others' traffic, beside the gateways. Default: all.
    pub relays: Option<Vec<NodeId>>,
    /// Wireless links whose top rate is lower are left out.
    pub min_rate: Option<Mbps>,
}

impl Build {
    /// The capacity that stands for no limit, and the greatest that a wire may have: a terabit a second.
    pub const UNLIMITED: Mbps = Mbps(1e6);

    /// The Mbps that a wire, an uplink or a link of a graph may have.
    pub const CAPACITIES: RangeInclusive<f64> = 1e-6..=Self::UNLIMITED.0;

    /// Checks that every number is in range, and that every node is one of so many.
    ///
    /// # Errors
    /// Names the first that is not.
    pub fn validate(&self, nodes: usize) -> Result<(), RadioError> {
        let links = self.links.iter().flatten();
        for link in links.clone() {
            match link.medium {
                Medium::Wired { capacity: Some(capacity) } => {
                    check_rate("a capacity in Mbps", capacity)?
                }
                Medium::Wireless { signal: Some(signal), .. } => {
                    check_range("a signal in dBm", signal.0, -200.0, 100.0)?;
                }
                _ => {}
            }
        }
        self.uplinks
            .iter()
            .try_for_each(|&(_, capacity)| check_rate("an uplink in Mbps", capacity))?;
        let least = self.min_rate.unwrap_or_default();
        check_range("the least rate in Mbps", least.0, 0.0, Self::UNLIMITED.0)?;
        let named = (links.flat_map(|link| [link.from, link.to]))
            .chain(self.uplinks.iter().map(|&(node, _)| node))
            .chain(self.relays.iter().flatten().copied());
        match named.max().filter(|node| node.index() >= nodes) {
            Some(node) => Err(RadioError::StrayNode { node, nodes }),
            None => Ok(()),
        }
    }

    /// Whether some link has a measured signal.
    pub fn has_signals(&self) -> bool {
        let is_measured =
            |link: &BuiltLink| matches!(link.medium, Medium::Wireless { signal: Some(_), .. });
        self.links.iter().flatten().any(is_measured)
    }

    /// By node, whether it forwards others' traffic. Empty if all do. The nodes must be among so many.
    pub fn forwarders(&self, nodes: usize, gateways: &[NodeId]) -> Vec<bool> {
        let Some(relays) = &self.relays else { return Vec::new() };
        let mut forwards = vec![false; nodes];
        for node in relays.iter().chain(gateways) {
            forwards[node.index()] = true;
        }
        forwards
    }

    /// The first of `paths` that passes through a node which is none of these [forwarders](Self::forwarders),
    /// by its place, with that node.
    pub fn first_bypass<'a>(
        forwarders: &[bool],
        paths: impl IntoIterator<Item = &'a [NodeId]>,
    ) -> Option<(usize, NodeId)> {
        let bypass = |(place, path): (usize, &[NodeId])| {
            let mut passed = path.get(1..path.len().saturating_sub(1))?.iter();
            passed
                .find(|node| forwarders.get(node.index()) == Some(&false))
                .map(|&node| (place, node))
        };
        paths.into_iter().enumerate().find_map(bypass)
    }
}

pub(crate) fn check_rate(name: &'static str, rate: Mbps) -> Result<(), RadioError> {
    check_range(name, rate.0, *Build::CAPACITIES.start(), *Build::CAPACITIES.end())
}
