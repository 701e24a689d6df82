//! The links that were put up.

use crate::{Dbm, Mbps, NodeId};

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
}

/// What a link runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Medium {
    /// The air.
    Wireless {
        /// The antennas at `from` and at `to`, by their places in the equipment. `None` is any radio there.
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
        Self { from, to, medium }
    }

    /// A link between any radios of two nodes, with the model's signal.
    pub fn wireless(from: NodeId, to: NodeId) -> Self {
        Self::new(from, to, Medium::Wireless { radios: [None; 2], signal: None })
    }

    /// A wire with this capacity each way, or with no limit.
    pub fn wired(from: NodeId, to: NodeId, capacity: Option<Mbps>) -> Self {
        Self::new(from, to, Medium::Wired { capacity })
    }
}
