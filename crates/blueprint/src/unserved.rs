use airtime_radio::{Decibels, NodeId};

/// A router that gets nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unserved {
    /// The router, or the destination of a flow between two nodes.
    pub node: NodeId,
    /// Why.
    pub lack: Lack,
    /// A node that is served and that it could link to, but that cannot pass its traffic on.
    pub bystander: Option<Bystander>,
}

/// A node that cannot relay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bystander {
    /// Its one radio takes one peer.
    OnePeer(NodeId),
    /// It is none of the relays.
    NoRelay(NodeId),
}

/// What a router lacks. `via` is the node that would be its way in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant documents its fields")]
pub enum Lack {
    /// So much more `signal`, which is the least for any node that is served and forwards.
    Signal { via: NodeId, signal: Decibels },
    /// The radios there have no room for another peer, or no channel for it.
    Room { via: NodeId },
    /// Other cells drown a link of its path, or an antenna faces elsewhere.
    Clarity { via: NodeId },
    /// No node that is served is heard, is tuned alike, is listed with it, or has the least rate with it.
    Link,
    /// The routes are given, and it has none.
    Route,
}

impl Lack {
    /// How far the router is from being served.
    pub(crate) fn size(&self) -> f64 {
        match self {
            Self::Room { .. } | Self::Clarity { .. } => 0.0,
            Self::Signal { signal, .. } => signal.0,
            Self::Link | Self::Route => f64::INFINITY,
        }
    }
}
